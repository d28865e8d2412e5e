"""Every step, on sounds that the talk was not made for."""

import re
from itertools import combinations

import numpy as np
import pytest
from PySide6.QtCore import QRectF

from app.formats.moments import Moment
from app.ui.explain.scene import Shot
from app.ui.explain.slide import PLACES, Slide, step_at
from app.ui.explain.story import Story
from app.ui.paint.figure import render_image
from app.ui.paint.painter import Painter
from dspcore import midi_to_hz
from dspcore.frame import Note
from tests.app.ui.explain.slides import STYLE, texts
from tests.signals import noise, rich, sine

SIZE = (480, 270)  # as the back row sees it


def story_of(samples, rate, *midis):
    notes = tuple(Note(midi, midi_to_hz(midi), 0.0, 0.1) for midi in midis)
    return Story(Moment(samples, rate, notes, None))


def chord(*midis, rate=22050):
    return story_of(sum(rich(midi_to_hz(m), 1.5, rate) for m in midis) / 5, rate, *midis)


def speech():
    """A voice whose pitch never rests."""
    turns = np.cumsum(120 + 40 * sine(3, 1.5, 16000)) / 16000
    return sum(0.1 / n * np.sin(2 * np.pi * n * turns) for n in range(1, 20))


STORIES = {
    "silence": lambda: story_of(np.zeros(72000), 48000),
    "offset": lambda: story_of(np.ones(12000), 8000),
    "noise": lambda: story_of(noise(1.5, 8000, 3), 8000),
    "speech": lambda: story_of(speech(), 16000),
    "lowest note": lambda: chord(21, rate=96000),
    "highest note": lambda: story_of(sine(midi_to_hz(108), 1.5), 48000, 108),
    "slowest rate": lambda: story_of(sine(440, 1.5, 1000), 1000, 69),
    "note that has ended": lambda: story_of(np.zeros(12000), 8000, 60),
    "six strings": lambda: chord(40, 47, 52, 56, 59, 64),
    "semitones": lambda: chord(36, 37, 38),
    "both hands": lambda: chord(30, 42, 49, 54, 58, 66, 73, 90),
}


@pytest.fixture
def written(application, monkeypatch):
    """The text that is drawn, with the box around each piece and its size in pixels."""
    pieces, draw = [], Painter.text

    def text(painter, x, y, words, colour, size=1.0, align=0.0, **options):
        width, height = (
            draw(painter, x, y, words, colour, size, align, **options),
            0.7 * size * painter.em,
        )
        if words.strip():
            box = QRectF(x - align * width, y - height / 2, width, height)
            pieces.append((words, box.adjusted(0.5, 0, -0.5, 0), size * painter.em))
        return width

    monkeypatch.setattr(Painter, "text", text)
    return pieces


def draw_tidily(slide, written):
    written.clear()
    render_image(slide, SIZE, STYLE)
    assert not [words for words, box, _ in written if not QRectF(0, 0, *SIZE).contains(box)]
    assert not [(a[0], b[0]) for a, b in combinations(written, 2) if a[1].intersects(b[1])]
    return " ".join(words for words, *_ in written)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("sound", STORIES)
def test_every_step_draws_any_sound_and_says_what_to_play(written, sound):
    story = STORIES[sound]()
    for place in range(len(PLACES)):
        words = draw_tidily(Slide.still(place, story), written)
        assert ("Play a chord" in words) == (len(story.notes) < 2)
        assert not {"nan", "inf"} & set(words.split())
        start = Shot(story)
        for knob in step_at(place).knobs:
            for end in (0, -1):
                draw_tidily(Slide(place, Shot(story, 0, {knob: knob.values(start)[end]})), written)


def test_the_back_row_can_read_every_word_of_a_triad(written):
    story = chord(55, 59, 62)
    for place in range(len(PLACES)):
        draw_tidily(Slide.still(place, story), written)
        assert not [words for words, _, size_px in written if size_px < 8.5]


@pytest.mark.parametrize(
    ("symbol", "said"),
    [
        ("Hz", "hertz"),
        ("N", "Call that number N"),
        ("bin", "called a bin"),
        ("sine", "is the sine"),
    ],
)
def test_no_symbol_comes_before_it_is_said_in_words(application, symbol, said):
    story = chord(55, 59, 62)
    slides = (" ".join(texts(Slide.still(place, story))) for place in range(len(PLACES)))
    assert said in next(words for words in slides if re.search(rf"\b{symbol}\b", words))


def test_a_note_has_its_period_marked_and_a_chord_has_none(application):
    assert "one period" in texts(Slide.still(0, chord(57)))
    assert "one period" not in texts(Slide.still(0, chord(57, 60, 64)))
