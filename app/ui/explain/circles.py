"""Scene 3: the same waves as turning arrows, whose tip draws the sound."""

import functools
import math
from collections.abc import Callable, Sequence

import numpy as np
from PySide6.QtCore import QRectF

from app.ui.explain.plots import draw_arrow, draw_wave, reach, titled, traced, wave_axes
from app.ui.explain.scene import Page, Scene, Step, Words
from app.ui.explain.story import Story
from app.ui.paint.colours import mixed
from dspcore.lessons.mix import Partial, arms

_LAP_S = 16.0  # in which the pen crosses the plot
_SHORT_CHAIN, _MOST_ARROWS = 3, 10
_LOOKS = 400  # times in a lap at which the chain's reach is measured


def _chain(story: Story) -> list[Partial]:
    """Return every fundamental and then the strongest overtones."""
    partials = sorted(story.mix.partials, key=lambda p: (p.order > 1, -round(p.amplitude, 4)))
    return partials[: max(_MOST_ARROWS, len(story.notes))]


def _firsts(story: Story) -> list[Partial]:
    """Return the fundamentals; for one note, its strongest overtones make up a chain."""
    return _chain(story)[: len(story.notes) if len(story.notes) > 1 else _SHORT_CHAIN]


def _draw(page: Page, rect: QRectF, partials: Sequence[Partial], pen: str, *, real: bool) -> None:
    painter, mix, em = page.painter, page.story.mix, page.em
    time_s = np.linspace(0, mix.span_s, _LOOKS)
    turning = arms(partials, time_s)
    joints = turning.cumsum(axis=0)
    limit = reach(page, np.abs(joints), mix.wave * real)
    side = min(rect.height(), 0.4 * rect.width())
    plot = QRectF(rect.left() + side + em, rect.center().y() - side / 2, 0, side)
    plot.setRight(rect.right())
    axes, share = wave_axes(page, plot, limit), page.shot.clock_s % _LAP_S / _LAP_S
    if real:
        draw_wave(page, axes, mix.wave, mixed(page.grey, page.theme.panel, 0.3), 0.7)
    x, y = traced(page, axes, turning.real.sum(axis=0))
    drawn = x <= axes.x(share)
    painter.curve(x[drawn], y[drawn], pen, 1.3)

    # The plane is turned a quarter, so that the real part is height, as on the plot.
    now = arms(partials, np.array([share * mix.span_s]))[:, 0]
    tip = complex(rect.left() + side / 2, rect.center().y())
    for partial, arm in zip(partials, (-1j * now.conj() * side / 2 / limit).tolist(), strict=True):
        colour, weight = page.colour(partial.note), 1.0 if partial.order == 1 else 0.8
        if partial.order == 1:  # the overtones' small rings would run together
            ring = mixed(colour, page.theme.panel, 0.3)
            painter.ring(tip.real, tip.imag, abs(arm), ring, 0.6 * painter.stroke)
        draw_arrow(painter, tip, tip + arm, colour, 1.6 * weight)
        tip += arm
    painter.line(
        tip.real, tip.imag, axes.x(share), tip.imag, page.grey, painter.stroke / 2, dashed=True
    )
    painter.dot(axes.x(share), tip.imag, 0.35 * em, pen)


def _one(page: Page) -> Words:
    lead = page.story.lead
    colour = page.colour(lead.note if lead else None)
    rect = titled(page, page.rect, (f"{page.title(lead)}, in slow motion" if lead else "", colour))
    _draw(page, rect, [lead] if lead else [], colour, real=False)
    return Words(
        "A plain wave is the height of a turning arrow",
        "One turn draws one swing. A higher note turns faster,",
        "and a stronger note has a longer arrow.",
    )


def _notes(page: Page) -> Words:
    rect = titled(page, page.rect, ("the last tip draws their sum", page.theme.text))
    _draw(page, rect, _firsts(page.story), page.theme.text, real=False)
    return Words(
        "Chain the arrows, and their waves add up",
        "Each arrow, in its note's colour, rides on the tip of the one before",
        "and turns at its own speed.",
    )


def _all(page: Page) -> Words:
    parts = ("the last tip draws,", page.theme.text), ("over the real sound, in grey", page.grey)
    _draw(page, titled(page, page.rect, *parts), _chain(page.story), page.theme.text, real=True)
    return Words(
        "Chain on the overtones, and they draw the sound",
        "With an arrow for every plain wave, the drawing is the wiggle itself.",
        "So the puzzle is: given only the drawing, find the arrows.",
    )


def _open_s(chain: Callable[[Story], list[Partial]], story: Story) -> float:
    """Return a time late in the lap at which the chain is stretched out, and so easy to read."""
    shares = np.linspace(0.55, 0.85, _LOOKS)
    tips = arms(chain(story), shares * story.mix.span_s).sum(axis=0)
    return float(_LAP_S * shares[(np.abs(tips) + np.abs(tips.real)).argmax()])


CIRCLES = Scene(
    "Circles",
    tuple(
        Step(draw, math.inf, still_s=functools.partial(_open_s, chain))
        for draw, chain in ((_one, _firsts), (_notes, _firsts), (_all, _chain))
    ),
)
