"""Every step, on sounds that the talk was not made for."""

import re
from itertools import combinations, pairwise

import numpy as np
import pytest
from PySide6.QtCore import QRectF
from PySide6.QtGui import QColor

from app.formats.moments import Moment
from app.ui.explain.handout import handout_places
from app.ui.explain.lesson import Lesson
from app.ui.explain.marks import Curve, Text
from app.ui.explain.scene import SlideState
from app.ui.explain.script import PATH, STEPS
from app.ui.explain.slide import SIZE_EM, Slide
from app.ui.explain.transition import transition
from app.ui.paint.figure import render_image
from app.ui.paint.painter import Painter
from app.ui.paint.theme import Style, load_theme
from dspcore import midi_to_hz
from dspcore.frame import Note
from tests.app.ui.explain.marks import PLACES, Seen
from tests.app.ui.explain.slides import STYLE
from tests.signals import noise, rich, sine

STILL_PLACES = [place for place, step in enumerate(STEPS) if not step.is_live]
SIZE = (480, 270)  # as the back row sees it


def lesson_of(samples, rate, *midis):
    notes = tuple(Note(midi, midi_to_hz(midi), 0.0, 0.1) for midi in midis)
    return Lesson(Moment(samples, rate, notes, None))


def chord(*midis, rate=22050):
    return lesson_of(sum(rich(midi_to_hz(m), 1.5, rate) for m in midis) / 5, rate, *midis)


def speech():
    """A voice whose pitch never rests."""
    turns = np.cumsum(120 + 40 * sine(3, 1.5, 16000)) / 16000
    return sum(0.1 / n * np.sin(2 * np.pi * n * turns) for n in range(1, 20))


LESSONS = {
    "silence": lambda: lesson_of(np.zeros(72000), 48000),
    "offset": lambda: lesson_of(np.ones(12000), 8000),
    "noise": lambda: lesson_of(noise(1.5, 8000, 3), 8000),
    "speech": lambda: lesson_of(speech(), 16000),
    "lowest note": lambda: chord(21, rate=96000),
    "highest note": lambda: lesson_of(sine(midi_to_hz(108), 1.5), 48000, 108),
    "slowest rate": lambda: lesson_of(sine(440, 1.5, 1000), 1000, 69),
    "note that has ended": lambda: lesson_of(np.zeros(12000), 8000, 60),
    "six strings": lambda: chord(40, 47, 52, 56, 59, 64),
    "two notes": lambda: chord(60, 67),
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
    assert written
    assert not [words for words, box, _ in written if not QRectF(0, 0, *SIZE).contains(box)]
    assert not [(a[0], b[0]) for a, b in combinations(written, 2) if a[1].intersects(b[1])]
    return " ".join(words for words, *_ in written)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("sound", LESSONS)
def test_every_step_draws_any_sound_and_says_what_to_play(written, sound):
    lesson = LESSONS[sound]()
    for place in STILL_PLACES:
        words = draw_tidily(Slide.still(place, lesson), written)
        assert ("Play a chord" in words) == (not lesson.notes)
        assert not {"nan", "inf"} & set(words.split())
        end = Slide.still(place, lesson).state
        for parameter in STEPS[place].parameters:
            for value in np.take(parameter.values(end), [0, -1]).tolist():
                state = SlideState(end.lesson, end.clock_s, {parameter: value})
                draw_tidily(Slide(place, state), written)
        moving = SlideState(end.lesson, 0.6 * end.clock_s)
        render_image(Slide(place, moving, Slide.still(max(place - 1, 2), lesson), 0.5), SIZE, STYLE)


@pytest.mark.parametrize("sound", ["silence", "noise", "note that has ended"])
def test_nothing_is_claimed_of_a_sound_that_does_not_bear_it_out(sound):
    lesson = LESSONS[sound]()
    slides = [Seen(STEPS[place].name, lesson) for place in STILL_PLACES]
    said = " ".join(" ".join(seen.words) for seen in slides if not seen.is_made_example)
    claims = "hides inside|brings faster|is back|piles up|walks away|sharpen|merge|leaks|are notes$"
    assert not re.findall(claims, said)


def test_pure_sines_learn_of_overtones_from_a_made_example():
    lesson = lesson_of(sum(sine(midi_to_hz(m), 1.5) for m in (60, 64, 67)), 48000, 60, 64, 67)
    path = {STEPS[place].name: Seen(STEPS[place].name, lesson) for place in PATH[2:]}
    assert [name for name, seen in path.items() if seen.is_made_example] == ["overtones"]
    assert path["overtones"].headline == "A note brings faster waves with it"


def test_six_strings_are_taught_as_three_notes_and_the_doubled_ones_are_told():
    seen = Seen("notes", LESSONS["six strings"]())
    assert seen.headline == "These three are notes"
    assert [name.words for name in seen.starting("name ")] == ["E2", "B2", "G♯3"]
    assert seen.footnote.startswith("Also heard: E3, B3 and E4, the same notes higher up")


def test_a_note_that_was_not_heard_is_added_as_the_rest_and_its_peak_is_answered():
    samples = sum(rich(midi_to_hz(m), 1.5) for m in (55, 59, 62, 65)) / 5
    lesson = lesson_of(samples, 48000, 55, 59, 62)
    assert {"Add it all, and the wiggle is back", "+ the rest"} <= set(Seen("sum", lesson).words)
    assert "other" in Seen("notes", lesson).words


def test_the_handout_has_a_sentence_for_every_step_but_the_whistle():
    assert handout_places(deeper=True) == list(range(1, len(STEPS)))
    assert handout_places(deeper=False) == list(PATH[1:])


def test_the_back_row_can_read_every_word_of_a_triad(written):
    lesson = chord(55, 59, 62)
    for place in STILL_PLACES:
        draw_tidily(Slide.still(place, lesson), written)
        assert not [words for words, _, size_px in written if size_px < 9.5]


def test_the_path_is_short_and_says_each_word_before_it_uses_it():
    lesson = chord(55, 59, 62)
    path = [Seen(STEPS[place].name, lesson) for place in PATH if place in STILL_PLACES]
    assert len(PATH) <= 16
    assert not [seen.line for seen in path if len(seen.headline) > 38 or len(seen.line) > 64]
    slides = [" ".join(seen.words) for seen in path]
    for word, said in (("Hz", "hertz"), ("sample", "These are samples"), ("bar", "becomes a bar")):
        assert said in next(words for words in slides if re.search(rf"\b{word}", words))
    assert not re.findall(r"\b(?:bins?|N|sine|cosine|press|←|→)\b", " ".join(slides))


def test_each_picture_on_the_path_grows_out_of_the_one_before():
    lesson = chord(55, 59, 62)
    for one, two in pairwise(place for place in PATH if place in STILL_PLACES):
        old = Slide.still(one, lesson).marks(SIZE_EM, STYLE)
        new = Slide(two, SlideState(lesson)).marks(SIZE_EM, STYLE)
        halfway = transition(old, new, 0.5, STYLE.theme.panel)
        carried = {mark.key for mark in halfway if not isinstance(mark, Text)} - {"progress"}
        assert carried & {"sound", "bars", "lit key 55"}
        for share, marks in ((0.0, old), (1.0, new)):  # no curve jumps at either end
            curves = [m for m in transition(old, new, share, "#000000") if isinstance(m, Curve)]
            assert set(curves) == {mark for mark in marks.values() if isinstance(mark, Curve)}


def test_the_sound_the_test_wave_and_each_note_keep_a_colour_of_their_own():
    lesson = chord(55, 59, 62)
    slides = [Seen(STEPS[place].name, lesson).marks for place in STILL_PLACES]
    things = (("sound",), ("test", "right arrow"), *((f"name {n}", f"note {n}") for n in range(3)))
    colours = [{m[key].colour for m in slides for key in keys if key in m} for keys in things]
    assert [len(one) for one in colours] == [1] * 5
    assert len(set.union(*colours)) == 5


@pytest.mark.parametrize("theme", ["dark", "light"])
def test_both_kinds_of_key_are_parted_from_the_background(theme):
    style = Style(load_theme(theme))
    marks = Slide.still(PLACES["answer"], chord(55, 59, 62)).marks(SIZE_EM, style)
    case = QColor(marks["case"].colour).lightnessF()
    for colour in (style.theme.panel, marks["key 60"].colour, marks["key 61"].colour):
        assert abs(QColor(colour).lightnessF() - case) > 0.25
