"""Scene 8: from each peak to its bin, its frequency and its key, and the chord's name."""

from dataclasses import dataclass

import numpy as np
from PySide6.QtCore import QRectF

from app.ui.explain.plots import columns, figure, rows, write
from app.ui.explain.scene import Page, Scene, Step, Words, listed
from app.ui.explain.spectra import (
    SIZE,
    draw_scale,
    draw_spectrum,
    name_partials,
    name_peaks,
    probe_in,
)
from app.ui.paint.axes import Axes
from app.ui.paint.colours import mixed
from app.ui.paint.painter import LEFT
from dspcore.music.notes import SHARP_NAMES, split_chord

_KINDS = {
    "": "major",
    "m": "minor",
    "dim": "diminished",
    "aug": "augmented",
    "6": "sixth",  # C6 and C7 would read as notes
    "7": "seventh",
    "9": "ninth",
}
_WHITE_KEYS = [step for step, name in enumerate(SHARP_NAMES) if "#" not in name]
_NOTELESS_PEAKS = 3


@dataclass(frozen=True)
class _Finding:
    colour: str
    index: int
    hz: float
    midi: int | None  # the nearest key
    key_hz: float
    amplitude: float


def _findings(page: Page) -> list[_Finding]:
    """Work each note out from its bin alone. Without notes, give the tallest bins."""
    probe, story, found = probe_in(page.shot), page.story, []
    excerpt = probe.excerpt
    tallest = sorted(np.argsort(-excerpt.lengths)[:_NOTELESS_PEAKS].tolist())
    for note, index in enumerate(probe.note_bins or tallest):
        hz, midi, key_hz = index * excerpt.bin_hz, None, 0.0
        if story.notes and index:
            steps = round(12 * np.log2(hz / story.sound.keys_hz[note]))
            midi, key_hz = (
                story.notes[note].midi + steps,
                story.sound.keys_hz[note] * 2 ** (steps / 12),
            )
        colour = page.colour(note if story.notes else None)
        found.append(_Finding(colour, index, hz, midi, key_hz, excerpt.amplitude(index)))
    return found


def _draw_table(page: Page, rect: QRectF, count: int) -> None:
    """Write the first `count` rows of the working, with a column for each note."""
    excerpt, found, naming = probe_in(page.shot).excerpt, _findings(page), page.naming
    strongest = max(page.story.floor, *(one.amplitude for one in found))
    table = {
        "peak at bin": [str(one.index) for one in found],
        f"× {excerpt.rate_hz:.0f} ÷ {excerpt.size} =": [f"{one.hz:.1f} Hz" for one in found],
        "nearest key": ["–" if one.midi is None else naming.note(one.midi) for one in found],
        "which is tuned to": [f"{one.key_hz:.1f} Hz" if one.key_hz else "–" for one in found],
        "strength (wave height)": [figure(one.amplitude, strongest, 2) for one in found],
    }
    for row, (name, cells) in zip(rows(rect, *[1] * count), table.items(), strict=False):
        label, rest = columns(row, 1, 2.2, gap=0.5 * page.em)
        page.painter.line(row.left(), row.top(), row.right(), row.top(), page.theme.line)
        write(page.painter, label, name, page.theme.text, 1.2, LEFT)
        places = columns(rest, *[1] * len(cells), gap=1.4 * page.em)
        for place, cell, one in zip(places, cells, found, strict=True):
            write(page.painter, place, cell, one.colour, 1.5)


def _draw_peaks(page: Page, rect: QRectF, *, numbered: bool = False) -> None:
    probe = probe_in(page.shot)
    axes = draw_spectrum(page, rect, probe)
    draw_scale(page, axes, "bin")
    name_partials(
        page, axes, probe, text=(lambda n: f"bin {probe.note_bins[n]}") if numbered else None
    )


def _draw_keys(page: Page, rect: QRectF) -> None:
    painter, theme = page.painter, page.theme
    lit = {one.midi: one.colour for one in _findings(page) if one.midi is not None}
    low, high = min(lit, default=60) - 7, max(lit, default=67) + 7
    whites = [midi for midi in range(low, high + 1) if midi % 12 in _WHITE_KEYS]
    dark, light = sorted((theme.panel, theme.text))
    keys = dict(zip(whites, columns(rect, *[1] * len(whites)), strict=True))
    for midi in range(whites[0], whites[-1]):
        if midi not in keys:
            left, width = keys[midi - 1].right(), 0.7 * keys[midi - 1].width()
            keys[midi] = QRectF(left - width / 2, rect.top(), width, 0.6 * rect.height())
    for midi, key in keys.items():
        edge = painter.stroke / 4
        painter.box(key.adjusted(-edge, -edge, edge, edge), dark)
        face = lit.get(midi, mixed(light, dark, 0.12) if midi in whites else dark)
        painter.box(key.adjusted(edge, edge, -edge, -edge), face)
    named = {n: one.midi for n, one in enumerate(_findings(page)) if one.midi is not None}
    axes = Axes(rect, (rect.left(), rect.right()), (0, 1))
    places = {note: (keys[midi].center().x(), 1.0) for note, midi in named.items()}
    name_peaks(page, axes, places, text=lambda note: page.naming.note(named[note]))


def _peaks(page: Page) -> Words:
    _draw_peaks(page, page.rect)
    probe = probe_in(page.shot)
    if not page.story.notes:
        return Words("Which peaks are notes?", "None here: no peak is steady enough to be one.")
    overtones = any(partial.order > 1 for partial in probe.owners.values())
    return Words(
        "The transform found the peaks. Which are notes?",
        "A peak at 2, 3, 4… times a lower one is taken as its overtone, and set aside."
        if overtones
        else "Here, all of them. A real instrument adds overtones, which must be set aside.",
        "That rule misses a note that hides on an overtone, such as the same key an octave up.",
    )


def _hertz(page: Page) -> Words:
    upper, lower = rows(page.rect, 2.4, 1, gap=0.3 * page.em)
    _draw_peaks(page, upper, numbered=True)
    _draw_table(page, lower, 2)
    excerpt = probe_in(page.shot).excerpt
    return Words(
        "A peak's bin number gives its frequency",
        f"The bin number is the swings in N = {excerpt.size:,} samples. "
        f"A second has {excerpt.rate_hz:,.0f}: the rate.",
        "So bin number, times the rate, divided by N, is swings a second: hertz.",
    )


def _chord_words(page: Page, chord: str) -> str:
    """Return "A minor" for Am. A symbol that is said as it is written stays as it is."""
    (root, kind), naming = split_chord(chord), page.naming
    return f"{naming.pitch_class(root)} {_KINDS[kind]}" if kind in _KINDS else naming.chord(chord)


def _answer(page: Page) -> Words:
    upper, lower = rows(page.rect, 3.2, 1, gap=2.3 * page.em)
    _draw_table(page, upper, 5)
    _draw_keys(page, lower)
    notes, chord, found = page.story.notes, page.story.moment.chord, _findings(page)
    if not notes:
        return Words(
            "The answer: no note", "These are the tallest bins, but none is a steady peak."
        )
    headline = f"The answer: {page.names}"
    first = "Multiply by test waves, add up, find the peaks, and look up the nearest keys."
    if chord:
        first = (
            f"Each peak gave a key. Musicians call these keys together {_chord_words(page, chord)}."
        )
    if [one.midi for one in found] != [note.midi for note in notes]:
        first = "These bins are too wide to give every key. More samples would."
    elif faint := [page.name(note) for note in probe_in(page.shot).faint_notes]:
        first = f"There is hardly a peak for {listed(faint)}: too faint, or mostly overtones."
    return Words(
        headline + (f" make {_chord_words(page, chord)}" if chord else ""),
        first,
        "The live labels use more: a step trained on many sounds tells notes from overtones.",
    )


ANSWER = Scene("Answer", tuple(Step(draw, knobs=(SIZE,)) for draw in (_peaks, _hertz, _answer)))
