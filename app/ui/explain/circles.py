"""Scene 3: the same sinusoids as rotating phasors, whose sum draws the sound."""

import math
from collections.abc import Callable, Sequence
from functools import partial

import numpy as np
from PySide6.QtCore import QRectF

from app.ui.explain.lesson import Lesson
from app.ui.explain.marks import Arrow, Curve, Dots, Line
from app.ui.explain.plots import across, add_sound, add_zero_line, amplitude_limit, wave_axes
from app.ui.explain.scene import Caption, Page, Scene, TalkStep
from app.ui.explain.sinusoids import groups
from dspcore.arrays import ComplexArray
from dspcore.lessons.excerpt import POINTS
from dspcore.lessons.partials import Partial

_LAP_S = 20.0  # in which the pen crosses the plot
_CHAINED = 3  # arrows; more of them knot
_RING = np.exp(2j * np.pi * np.linspace(0, 1, 49))

Chain = list[list[Partial]]  # the partials that each arrow stands for


def _one(lesson: Lesson) -> Chain:
    return [[lesson.probe.sought]]


def _strongest(lesson: Lesson) -> Chain:
    """Return the strongest partial of each of the strongest notes, or of the one note."""
    amplitude = lesson.model.amplitude
    leaders = [max(partials, key=amplitude) for partials in groups(lesson)]
    ranked = sorted(leaders if len(leaders) > 1 else lesson.partials, key=amplitude, reverse=True)
    return [[one] for one in ranked[:_CHAINED]] or _one(lesson)


def _whole(lesson: Lesson) -> Chain:
    """Return an arrow for each note with all of its overtones, the longest first."""
    chain = sorted(groups(lesson), key=lambda group: -max(map(lesson.model.amplitude, group)))
    return chain or _one(lesson)


def _phasors(lesson: Lesson, chain: Chain) -> ComplexArray:
    return np.array([lesson.model.phasor_sum(partials) for partials in chain])


def _add_chain(page: Page, chain: Chain, pen: str, key: str, *, over_sound: bool = False) -> None:
    rect = page.rect
    sound = page.lesson.probe.excerpt.curve
    phasors = _phasors(page.lesson, chain)
    limit = amplitude_limit(page, np.abs(phasors.cumsum(axis=0)), sound * over_sound)
    side = min(rect.height(), 0.4 * rect.width())
    plot = QRectF(
        rect.left() + side + 1, rect.center().y() - side / 2, rect.width() - side - 1, side
    )
    axes = wave_axes(plot, limit)
    add_zero_line(page, "sound", axes)
    place = page.state.clock_s % _LAP_S / _LAP_S * (POINTS - 1)
    x, y = across(axes, POINTS), axes.y(phasors.real.sum(axis=0))
    drawn = np.minimum(np.arange(int(place) + 2), place)
    pen_x, pen_y = (np.interp(drawn, range(POINTS), values) for values in (x, y))
    page.add(Curve(f"{key} ahead", page.dimmed(pen, 0.75), x, y, 0.8, origins=(key, "sound")))
    ink, weight = (page.dimmed(pen, 0.35), 3.2) if over_sound else (pen, 1.6)
    page.add(Curve("pen", ink, pen_x, pen_y, weight))
    if over_sound:
        add_sound(page, axes, sound, 0.8)

    # The plane is turned a quarter, so that the real part is height, as on the plot.
    tip = complex(rect.left() + side / 2, rect.center().y())
    page.add(Dots("hub", page.grey, np.array([tip.real]), np.array([tip.imag]), 0.25))
    for index, (partials, turning) in enumerate(zip(chain, phasors, strict=True)):
        colour = page.colour(partials[0].note)
        arm = complex(-1j * np.interp(place, range(POINTS), turning).conjugate() * side / 2 / limit)
        if not over_sound:
            ring = tip + abs(arm) * _RING
            page.add(Curve(f"ring {index}", page.dimmed(colour), ring.real, ring.imag, 0.6))
        page.add(Arrow(f"arrow {index}", colour, tip, tip + arm))
        tip += arm
    nib = complex(pen_x[-1], pen_y[-1])
    page.add(Line("level", page.grey, tip, nib, dashed=True))
    page.add(Dots("nib", pen, pen_x[-1:], pen_y[-1:], 0.35))


def _turning(page: Page) -> Caption:
    sought = page.lesson.probe.sought
    key = f"partial {sought.note} {sought.order}"
    _add_chain(page, _one(page.lesson), page.colour(sought.note), key)
    if page.lesson.is_flat:
        return Caption("A flat line has no arrow to turn")
    return Caption("A turning arrow draws a plain wave", "One turn makes one swing.")


def _chained(page: Page) -> Caption:
    chain = _strongest(page.lesson)
    _add_chain(page, chain, page.copy_colour, "copy")
    if len(chain) < 2:
        return Caption("This sound needs no second arrow")
    return Caption("Chain arrows, and their waves add up", "Each one turns at its own speed.")


def _drawing(page: Page) -> Caption:
    _add_chain(page, _whole(page.lesson), page.copy_colour, "copy", over_sound=True)
    line = "Each arrow is a whole note, overtones and all." * bool(page.notes)
    if page.lesson.model.matches:
        return Caption("Together they draw the sound", line)
    return Caption("They draw only a part of the sound", line)


def _is_drawn(lesson: Lesson) -> bool:
    return lesson.model.matches and len(_strongest(lesson)) > 1


def _open_s(chain: Callable[[Lesson], Chain], lesson: Lesson) -> float:
    """Return a time late in the lap at which the arrows are long, and so easy to tell apart."""
    late = np.arange(round(0.55 * POINTS), round(0.85 * POINTS))
    phasors = _phasors(lesson, chain(lesson))[:, late]
    spread = np.abs(phasors.sum(axis=0)) + len(phasors) * np.abs(phasors).min(axis=0)
    return float(_LAP_S * late[spread.argmax()] / (POINTS - 1))


_STEPS: Sequence[tuple[str, Callable[[Page], Caption], Callable[[Lesson], Chain]]] = (
    ("turning", _turning, _strongest),
    ("chained", _chained, _strongest),
    ("drawing", _drawing, _whole),
)
CIRCLES = Scene(
    "Circles",
    tuple(
        TalkStep(
            name,
            compose,
            math.inf,
            is_deeper=True,
            shows_idea=_is_drawn,
            still_s=partial(_open_s, chain),
        )
        for name, compose, chain in _STEPS
    ),
)
