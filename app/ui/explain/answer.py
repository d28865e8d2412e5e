"""Scene 8: which peaks are notes, where they lie, and the chord that their keys make."""

import numpy as np
from PySide6.QtCore import QRectF

from app.ui.explain.guesses import probe_step
from app.ui.explain.keyboard import add_keyboard
from app.ui.explain.marks import Line, Text
from app.ui.explain.scene import Caption, Page, Scene, TalkStep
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
from dspcore.lessons.excerpt import WaveformExcerpt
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
_MOST_LISTED = 4  # notes in one sentence
_OTHER = "other"  # on a peak that is neither a note nor an overtone
_TAG_SIZE, _OTHER_SIZE = 1.35, 1.0  # of the words on a peak
_TAG_EM = 1.3  # a tag's height
_TAG_LETTER_EM = 1.0
_OTHER_EM = 3.1
_TAG_GAP_EM = 0.3
_FOOTNOTE_GAP_EM = 0.5
# Where a tag may go, in ems from just above its peak, nearest first.
_TAG_MOVES = sorted(
    (complex(x / 2, -y / 2) for x in range(-12, 13) for y in range(-3, 16)), key=abs
)


def _axes(page: Page) -> Axes:
    """Leave room for the names, for a tag on the tallest peak, and for the footnote."""
    return hertz_axes(page, page.rect.adjusted(0, NAMES_EM + _TAG_EM, 0, -_FOOTNOTE_GAP_EM))


def _tag_box(words: str, centre: complex) -> QRectF:
    width = (_OTHER_EM if words == _OTHER else _TAG_LETTER_EM * len(words)) + _TAG_GAP_EM
    return QRectF(centre.real - width / 2, centre.imag - _TAG_EM / 2, width, _TAG_EM)


def _add_tags(page: Page, axes: Axes, dft: LabelledDft, tags: dict[int, tuple[str, str]]) -> None:
    """Write words of a colour at these bins' peaks, tallest first, each in the nearest free place.

    A tag covers neither another tag nor a peak, and one that had to move gets a line to its own.
    """
    excerpt = dft.excerpt
    room = axes.rect.adjusted(0, -_TAG_EM - _TAG_GAP_EM, 0, 0)
    tops = {index: peak_top(axes, excerpt, index) for index in dft.peaks}
    taken = [QRectF(top.real - 0.1, top.imag, 0.2, room.bottom()) for top in tops.values()]
    for index in sorted(tags, key=lambda index: -excerpt.magnitudes[index]):
        (words, colour), top = tags[index], tops[index]
        home = top - 1j * (_TAG_EM / 2 + _TAG_GAP_EM / 2)
        boxes = ((home + move, _tag_box(words, home + move)) for move in _TAG_MOVES)
        free = (
            at for at, box in boxes if room.contains(box) and not any(map(box.intersects, taken))
        )
        place = next(free, home)
        box = _tag_box(words, place)
        if place != home:
            x, y = np.clip(
                [top.real, top.imag], (box.left(), box.top()), (box.right(), box.bottom())
            )
            page.add(Line(f"pointer {index}", colour, complex(x, y), top))
        size = _TAG_SIZE if words != _OTHER else _OTHER_SIZE
        page.add(Text(f"tag {index}", colour, words, place, CENTRE, size))
        taken.append(box)


def _question(page: Page) -> Caption:
    dft = dft_of(page.state)
    axes = _axes(page)
    colour = page.test_colour
    page.add(spectrum_bars("bars", page.dimmed(colour), axes, dft.excerpt))
    for index in dft.peaks:
        add_peak(page, f"peak at {index}", colour, axes, dft.excerpt, index)
    _add_tags(page, axes, dft, dict.fromkeys(dft.peaks, ("?", colour)))
    if not dft.peaks:
        return Caption("Which are notes?", "No peak stands out.")
    if len(dft.peaks) == 1:
        return Caption("Is it a note?", "Just one peak stands out.")
    return Caption("Which are notes?", f"Choose among these {spelled(len(dft.peaks))} peaks.")


def _notes(page: Page) -> Caption:
    """Every peak of the question gets a name, a multiple, or the word for neither."""
    dft, axes = dft_of(page.state), _axes(page)
    add_owned_peaks(page, axes, dft)
    tags = {k: (f"×{order}", page.colour(note)) for k, (order, note) in dft.overtones.items()}
    for index in dft.strays:
        add_peak(page, f"peak at {index}", page.grey, axes, dft.excerpt, index)
        tags[index] = _OTHER, page.grey
    names = {note: page.name(note) for note in range(len(page.notes))}
    for note in dft.hidden_notes:
        names[note] += ", faint" if dft.is_faint(note) else ", blurred"
    add_names(page, axes.rect.adjusted(0, -_TAG_EM, 0, 0), note_targets(page, axes, dft), names)
    _add_tags(page, axes, dft, tags)
    line = "Peaks marked × are overtones: 2, 3 or more times as fast." * bool(dft.overtones)
    return Caption(_count_words(page, dft), line, _doubled_words(page) or _faint_words(page, dft))


def _count_words(page: Page, dft: LabelledDft) -> str:
    """The count is that of the labels."""
    count = len(page.notes)
    if not count:
        return "No steady note was heard"
    if not dft.note_peaks and not dft.overtones:
        return "The notes have no peaks here"
    if count == 1:
        return "This one is a note"
    is_all = count == len(dft.note_peaks) == len(dft.peaks)
    if is_all and count == 2:
        return "Both are notes"
    return f"{'All' if is_all else 'These'} {spelled(count)} are notes"


def _some(names: list[str]) -> str:
    return listed(names) if len(names) <= _MOST_LISTED else f"{spelled(len(names))} more"


def _doubled_words(page: Page) -> str:
    if not (doubled := page.lesson.doubled):
        return ""
    names = _some([page.naming.note(note.midi) for note in doubled])
    taught = {note.midi % 12: note.midi for note in page.notes}
    same = "the same notes" if len({note.midi % 12 for note in doubled}) > 1 else "the same note"
    if all(note.midi > taught[note.midi % 12] for note in doubled):
        return f"Also heard: {names}, {same} higher up, adding to the overtones."
    return f"Also heard: {names}, {same} in {'other octaves' if doubled[1:] else 'a lower octave'}."


def _faint_words(page: Page, dft: LabelledDft) -> str:
    names = [page.name(note) for note in dft.hidden_notes if dft.shows_only_overtones(note)]
    return f"A faint note is known by its overtones: {_some(names)}." if names else ""


def _step_words(page: Page, excerpt: WaveformExcerpt, indices: list[int]) -> str:
    """Write the bins' spacing with the fewest digits that give these bins their frequencies."""
    wanted = [page.hertz(index / excerpt.span_s) for index in indices]
    for digits in range(2, 10):
        step_hz = float(f"{1 / excerpt.span_s:.{digits}g}")
        if [page.hertz(index * step_hz) for index in indices] == wanted:
            break
    return f"{step_hz:.{digits + 4}g}"


def _counting(page: Page) -> Caption:
    """Number the bins that lie on their partial, to the last digit that the talk gives it."""
    dft = dft_of(page.state)
    axes = _axes(page)
    sought = page.lesson.probe.sought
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
        TalkStep("question", _question, parameters=(LENGTH,)),
        TalkStep("notes", _notes, parameters=(LENGTH,)),
        probe_step("counting", _counting, parameters=(LENGTH,), is_deeper=True),
        TalkStep("answer", _chord),
    ),
)
