"""A piano keyboard with the notes' keys lit, and those of doubled notes tinted."""

from collections.abc import Mapping
from dataclasses import replace

from PySide6.QtCore import QRectF

from app.ui.explain.marks import Box
from app.ui.explain.plots import columns
from app.ui.explain.scene import Page
from app.ui.paint.colours import mixed, note_colour
from dspcore.music.notes import SHARP_NAMES

_WHITE_KEYS = [step for step, name in enumerate(SHARP_NAMES) if "#" not in name]
_FEWEST_KEYS, _SPARE_KEYS = 25, 3  # in all, and beyond the outer notes
_BLACK_WIDTH, _BLACK_LENGTH = 0.62, 0.6  # of a white key's
_CASE_EM, _GAP_EM = 0.35, 0.07
_DOUBLED_FADE = 0.55  # from a note's colour towards the plain key's


def add_keyboard(page: Page, rect: QRectF, origins: Mapping[int, str]) -> dict[int, complex]:
    """Return the top of each note's key. A lit key grows out of the mark that `origins` names."""
    lit = {note.midi: index for index, note in enumerate(page.notes)}
    heard = [note.midi for note in page.lesson.moment.notes]
    low, high = min(heard, default=60), max(heard, default=71)
    spare = max((_FEWEST_KEYS - (high - low)) // 2, _SPARE_KEYS)
    whites = [m for m in range(low - spare, high + spare + 1) if m % 12 in _WHITE_KEYS]
    inside = rect.adjusted(_CASE_EM, _CASE_EM, -_CASE_EM, -_CASE_EM)
    keys = dict(zip(whites, columns(inside, *[1] * len(whites), gap=2 * _GAP_EM), strict=True))
    for midi in range(whites[0], whites[-1]):
        if midi not in keys:
            width = _BLACK_WIDTH * keys[midi - 1].width()
            left = keys[midi - 1].right() + _GAP_EM - width / 2
            keys[midi] = QRectF(left, inside.top(), width, _BLACK_LENGTH * inside.height())

    # The case is grey in both themes, so that neither kind of key runs into the background.
    dark, light = sorted((page.theme.panel, page.theme.text))
    page.add(Box.of("case", mixed(dark, light, 0.42), rect, _CASE_EM))
    for midi, key in keys.items():
        face = mixed(light, dark, 0.06) if midi in whites else mixed(dark, light, 0.1)
        if midi not in whites:
            edge = key.adjusted(-2 * _GAP_EM, 0, 2 * _GAP_EM, 2 * _GAP_EM)
            page.add(Box.of(f"key {midi} edge", face, edge))
        if midi in lit:
            box = Box.of(f"lit key {midi}", page.colour(lit[midi]), key)
            page.add(replace(box, origins=(origins.get(lit[midi], ""),)))
        else:
            if midi in heard:  # a doubled note
                face = mixed(note_colour(page.theme, midi), face, _DOUBLED_FADE)
            page.add(Box.of(f"key {midi}", face, key))
    return {note: complex(keys[midi].center().x(), rect.top()) for midi, note in lit.items()}
