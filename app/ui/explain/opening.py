"""The opening: the live spectrogram, first for a whistle and then held on the chord."""

import numpy as np
from PySide6.QtCore import QRectF

from app.ui.explain.marks import Curve, Image, Line, Text
from app.ui.explain.scene import Caption, Page, Scene, TalkStep
from app.ui.explain.spectrogram_image import RANGE_HZ
from app.ui.paint.axes import spread

_NAMES_EM = 8.0  # beside the spectrogram
_LEADER_EM = 1.8  # from a note's line to its name
_CHIP_SIZE, _CHIP_PITCH = 1.7, 1.65  # in ems, and in sizes from one chip to the next
_CROPPED_SHARES = (0.08, 0.27)  # of the slide's height, which brings a whistle to its middle
_STILL = "This is a picture of a sound"
_HIGHER = "Higher sounds draw higher lines."


def _add_spectrogram(page: Page, rect: QRectF) -> None:
    size, image = complex(rect.width(), rect.height()), page.state.spectrogram.image(page.theme)
    page.add(Image("spectrogram", page.theme.panel, 1j * rect.top(), size, image))


def _whistle(page: Page) -> Caption:
    above, below = (share * page.whole.height() for share in _CROPPED_SHARES)
    _add_spectrogram(page, page.whole.adjusted(0, -above, 0, below))
    if page.notes:
        return Caption(_STILL, _HIGHER, "No sound is arriving from the microphone.")
    if page.state.spectrogram.is_still:
        return Caption(_STILL, _HIGHER)
    return Caption("Whistle, and see yourself!", _HIGHER)


def _chord(page: Page) -> Caption:
    rect = page.whole.adjusted(0, 0, -_NAMES_EM, 0)
    room = page.rect
    notes = page.notes
    _add_spectrogram(page, rect)
    edge = np.full(2, rect.right()), np.array([room.bottom(), room.top()])
    page.add(Curve("now", page.sound_colour, *edge, 0.7))
    size = min(_CHIP_SIZE, room.height() / max(len(notes), 1) / _CHIP_PITCH)
    shares = np.log([RANGE_HZ[1] / note.hz for note in notes]) / np.log(RANGE_HZ[1] / RANGE_HZ[0])
    homes = (shares * rect.height()).tolist()
    heights = spread(homes[::-1], _CHIP_PITCH * size, room.top(), room.bottom())[::-1]
    for note, (home, y) in enumerate(zip(homes, heights, strict=True)):
        place, colour = complex(rect.right() + _LEADER_EM, y), page.colour(note)
        name = page.name(note)
        width = _NAMES_EM - _LEADER_EM - 0.5
        page.add(Line(f"pitch {note}", colour, complex(rect.right(), home), place, 0.8))
        page.add(Text(f"name {note}", colour, name, place, size=size, room=width, is_chip=True))
    if len(notes) > 1:
        return Caption("How did it find these notes?")
    if notes:
        return Caption("How did it find this note?")
    return Caption("Now play a chord")


OPENING = Scene(
    "Opening",
    (
        TalkStep("whistle", _whistle, is_live=True),
        TalkStep("chord", _chord, is_live=True, holds_chord=True),
    ),
)
