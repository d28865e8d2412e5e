"""Scene 8: which peaks are notes, where they lie, and the chord that their keys make."""

import numpy as np
from PySide6.QtCore import QRectF

from app.ui.explain.keyboard import add_keyboard
from app.ui.explain.marks import Text
from app.ui.explain.scene import Caption, Page, Scene, Step
from app.ui.explain.spectra import (
    LENGTH,
    NAMES_EM,
    add_names,
    add_owned_peaks,
    add_peak,
    dft_of,
    hertz_axes,
    note_targets,
    peak_top,
    spectrum_bars,
)
from app.ui.explain.wording import figure, listed, spelled
from app.ui.paint.axes import Axes
from app.ui.paint.painter import CENTRE
from dspcore.lessons.excerpt import Excerpt
from dspcore.lessons.peaks import LabelledDft
from dspcore.music.notes import split_chord

_KINDS = {
    "": "major",
    "m": "minor",
    "dim": "diminished",
    "aug": "augmented",
    "6": "sixth",  # C6 and C7 would read as notes
    "7": "seventh",
    "9": "ninth",
    "m6": "minor sixth",
    "m7": "minor seventh",
    "m9": "minor ninth",
    "maj7": "major seventh",
    "maj9": "major ninth",
    "dim7": "diminished seventh",
}
_NAME_SIZE = 5.0  # ems, of the chord's name
_KEYS_SHARE = 0.42  # of the slide's height
_MOST_LISTED = 3  # notes in one sentence
_TAG_SIZE = complex(2.4, 1.4)  # ems, of an overtone's multiple


def _axes(page: Page) -> Axes:
    return hertz_axes(page, page.rect.adjusted(0, NAMES_EM + 0.4, 0, 0))


def _add_tags(page: Page, axes: Axes, dft: LabelledDft, tags: dict[int, tuple[str, str]]) -> None:
    """Write words of a colour above these bins' peaks, tallest first, wherever they have room."""
    excerpt, taken = dft.excerpt, list[QRectF]()
    for index in sorted(tags, key=lambda index: -excerpt.magnitudes[index]):
        (words, colour), place = tags[index], peak_top(axes, excerpt, index) - 0.9j
        width = _TAG_SIZE.real * len(words) / 2
        box = QRectF(place.real - width / 2, place.imag - 0.7, width, _TAG_SIZE.imag)
        if not any(map(box.intersects, taken)):
            page.add(Text(f"tag {index}", colour, words, place, CENTRE, 1.35))
            taken.append(box)


def _question(page: Page) -> Caption:
    dft, axes, colour = dft_of(page.state), _axes(page), page.test_colour
    page.add(spectrum_bars("bars", page.dimmed(colour), axes, dft.excerpt))
    for index in dft.peaks:
        add_peak(page, f"peak at {index}", colour, axes, dft.excerpt, index)
    _add_tags(page, axes, dft, dict.fromkeys(dft.peaks, ("?", colour)))
    if not dft.peaks:
        return Caption("Which are notes?", "No peak stands out.")
    if len(dft.peaks) == 1:
        return Caption("Is it a note?", "Just one peak stands out.")
    return Caption("Which are notes?", f"{spelled(len(dft.peaks)).capitalize()} peaks stand out.")


def _notes(page: Page) -> Caption:
    dft, axes = dft_of(page.state), _axes(page)
    add_owned_peaks(page, axes, dft)
    tags = {k: (f"×{order}", page.colour(note)) for k, (order, note) in dft.overtones.items()}
    _add_tags(page, axes, dft, tags)
    add_names(page, axes.rect, note_targets(page, axes, dft))
    return Caption(_count_words(page, dft), _rest_words(page, dft))


def _count_words(page: Page, dft: LabelledDft) -> str:
    count = len(dft.note_peaks)
    if not count:
        return "The notes have no peaks here" if page.notes else "No steady note was heard"
    if count == 1:
        return "This one is a note"
    return f"{'All' if count == len(dft.peaks) else 'These'} {spelled(count)} are notes"


def _rest_words(page: Page, dft: LabelledDft) -> str:
    """Say what a note without a peak is known by, or else what the other peaks are."""
    if hidden := dft.hidden_notes:
        names = listed([page.name(note) for note in hidden])
        who = names if len(hidden) <= _MOST_LISTED else f"{spelled(len(hidden)).capitalize()} more"
        shows = "show" + "s" * (len(hidden) == 1)
        if all(map(dft.shows_only_overtones, hidden)):
            return f"{who} {shows} only by overtones."
        return f"{who} {shows} no clear peak."
    if not page.notes or not (dft.overtones or dft.strays):
        return ""
    if not dft.strays:
        return "Peaks marked × are overtones: 2, 3 or more times as fast."
    overtones = "Peaks marked × are overtones. " * bool(dft.overtones)
    return overtones + "Grey peaks are left over."


def _step_words(page: Page, excerpt: Excerpt, indices: list[int]) -> str:
    """Write the bins' spacing with the fewest digits that give these bins their frequencies."""
    wanted = [page.hertz(index / excerpt.span_s) for index in indices]
    for digits in range(2, 10):
        step_hz = float(f"{1 / excerpt.span_s:.{digits}g}")
        if [page.hertz(index * step_hz) for index in indices] == wanted:
            break
    return f"{step_hz:.{digits + 4}g}"


def _counting(page: Page) -> Caption:
    """Number the bins that lie on their partial, to the last digit that the talk gives it."""
    dft, axes, sought = dft_of(page.state), _axes(page), page.lesson.probe.sought
    excerpt = dft.excerpt
    add_owned_peaks(page, axes, dft)
    exact = {}
    for note, index in sorted(dft.note_peaks.items()):
        if page.hertz(index / excerpt.span_s) == page.hertz(page.notes[note].hz):
            exact[note] = index
    if sought.note is not None and not (exact and page.lesson.sound.example):
        exact = {sought.note: excerpt.bin_of(sought.hz)}
    targets = {note: peak_top(axes, excerpt, index) for note, index in exact.items()}
    words = {note: f"bar {k}: {page.hertz(k / excerpt.span_s)}" for note, k in exact.items()}
    add_names(page, axes.rect, targets, words)
    line = f"Each bar, or bin, adds {_step_words(page, excerpt, list(exact.values()))} Hz."
    if page.lesson.sound.example and exact:
        amplitudes = [excerpt.amplitude(index) for index in exact.values()]
        heights = listed([figure(one, max(amplitudes), 2) for one in amplitudes])
        line += f" Wave height{'s' * (len(exact) > 1)}: {heights}."
    return Caption("Count the bars to get the hertz", line)


def _chord_words(page: Page) -> str:
    """Return "A minor" for Am, or the notes' names where they make no chord."""
    if not page.chord:
        return listed([page.name(note) for note in range(len(page.notes))]) or "No note"
    root, kind = split_chord(page.chord)
    if kind in _KINDS:
        return f"{page.naming.pitch_class(root)} {_KINDS[kind]}"
    return page.naming.chord(page.chord)


def _chord(page: Page) -> Caption:
    """The name is the slide's headline, but it is drawn here, much larger than the others."""
    rect, peaks = page.rect, dft_of(page.state).note_peaks
    keys = rect.adjusted(0, rect.height() - _KEYS_SHARE * page.whole.height(), 0, 0)
    targets = add_keyboard(page, keys, {note: f"peak at {k}" for note, k in peaks.items()})
    size = float(np.clip(rect.width() / max(len(targets), 1) / 4.5, 1.2, 2.0))
    add_names(page, keys, targets, size=size)
    place = complex(rect.center().x(), (keys.top() - 1.5 * size) / 2 + 0.2)
    page.add(
        Text("answer", page.theme.text, _chord_words(page), place, CENTRE, _NAME_SIZE, rect.width())
    )
    return Caption("")


ANSWER = Scene(
    "Answer",
    (
        Step("question", _question, parameters=(LENGTH,)),
        Step("notes", _notes, parameters=(LENGTH,)),
        Step("counting", _counting, parameters=(LENGTH,), is_deeper=True),
        Step("answer", _chord),
    ),
)
