"""Scene 4, middle: the two totals as one arrow, and the walk that leads to its tip."""

from itertools import pairwise

import numpy as np
from PySide6.QtCore import QRectF

from app.ui.explain.plots import columns, draw_arrow, rows, titled, write
from app.ui.explain.scene import Page, Step, Words
from app.ui.explain.spectra import (
    SIZE,
    probe_in,
)
from app.ui.explain.story import BY_HAND
from app.ui.explain.trial import (
    RIGHT,
    slid,
    total_text,
    wave_colour,
    wave_name,
)
from dspcore.arrays import ComplexArray
from dspcore.lessons.excerpt import Excerpt

_SLIDE_S, _WALK_S = 3.0, 3.0
_MOST_STEPS = 600  # of a walk that are drawn
_LENGTH_EM = 5.5


def walk_of(excerpt: Excerpt, index: int, share: float = 1.0) -> ComplexArray:
    walk = np.append(0, excerpt.terms(index)[: round(share * excerpt.size)].cumsum())
    return np.append(walk[: -1 : -(-len(walk) // _MOST_STEPS)], walk[-1])


def draw_walk(page: Page, origin: complex, scale: float, walk: ComplexArray, colour: str) -> None:

    points = origin + scale * walk.conj()
    page.painter.curve(points.real, points.imag, page.theme.text, 0.6)
    draw_arrow(page.painter, origin, complex(points[-1]), colour, 2)
    page.painter.dot(origin.real, origin.imag, 0.25 * page.em, colour)


def _draw_cross(page: Page, rect: QRectF, origin: complex) -> None:
    colour, width = page.theme.line, page.painter.stroke / 2
    page.painter.line(rect.left(), origin.imag, rect.right(), origin.imag, colour, width)
    page.painter.line(origin.real, rect.top(), origin.real, rect.bottom(), colour, width)


def _halfway(page: Page, share: float = 1.0) -> Excerpt:
    """Return the slid sound, `share` of the way to halfway back. Small examples stay unslid."""
    probe = probe_in(page.shot)
    return slid(probe, page.shot[RIGHT], 0 if probe.excerpt.size <= BY_HAND else 1 - share / 2)


def _framed(page: Page, room: QRectF, points: ComplexArray) -> tuple[complex, float]:
    """Return the origin and scale at which `points` fill `room`."""
    least = page.story.floor * page.shot[SIZE] / 2
    low, size = (
        complex(points.real.min(), points.imag.min()),
        complex(np.ptp(points.real), np.ptp(points.imag)),
    )
    scale = min(room.width() / max(size.real, least), room.height() / max(size.imag, least))
    return complex(room.center().x(), room.center().y()) - scale * (
        low + size / 2
    ).conjugate(), scale


def _arrow(page: Page) -> Words:
    painter, em, probe, index = page.painter, page.em, probe_in(page.shot), page.shot[RIGHT]
    shares = (0.0, page.shot.eased(1.0, _SLIDE_S), 1.0)
    before, now, end = (complex(_halfway(page, share).terms(index).sum()) for share in shares)
    plane, aside = columns(page.rect, 1, 1, gap=2 * em)
    origin, scale = _framed(
        page, plane.adjusted(em, em, -em, -em), np.array([0, before, end, abs(end)])
    )
    colour, text = wave_colour(page, probe, index), page.theme.text
    _draw_cross(page, plane, origin)
    arc = origin + scale * abs(now) * np.exp(-1j * np.linspace(np.angle(before), np.angle(now), 30))
    painter.curve(arc.real, arc.imag, page.grey, 0.6)
    draw_arrow(painter, origin, origin + scale * before.conjugate(), page.grey)
    tip = origin + scale * now.conjugate()
    for start, stop in pairwise((origin, complex(tip.real, origin.imag), tip)):
        draw_arrow(painter, start, stop, text)
    draw_arrow(painter, origin, tip, colour, 2.2)
    lines = (
        ("→ cosine total", before.real, now.real, text),
        ("↑ sine total", before.imag, now.imag, text),
        ("arrow's length", abs(before), abs(now), colour),
    )
    table = [(("", "before", "now"), text)]
    table += [
        ((name, total_text(page, old), total_text(page, new)), pen) for name, old, new, pen in lines
    ]
    for row, (cells, pen) in zip(rows(aside, 1, 1, 1, 1), table, strict=True):
        places = columns(row, 2.2, 1, 1, gap=em / 2)
        for place, cell, shade in zip(places, cells, (pen, page.grey, pen), strict=True):
            write(painter, place, cell, shade, 1.3)
    return Words(
        "Two totals make one arrow",
        "Go across by the cosine's total, and up by the sine's. Slide the sound back a bit:",
        "the totals change and the arrow turns, but its length stays. Measure that length.",
    )


def _walks(page: Page) -> Words:
    painter, em, probe, excerpt = page.painter, page.em, probe_in(page.shot), _halfway(page)
    indices, walked = (page.shot[RIGHT], probe.wrong_bin), min(page.shot.clock_s / _WALK_S, 1)
    whole = np.concatenate([walk_of(excerpt, index) for index in indices])
    kinds = {probe.right_bin: "right guess", probe.wrong_bin: "wrong guess"}
    for index, rect in zip(indices, columns(page.rect, 1, 1, gap=2 * em), strict=True):
        colour, walk = wave_colour(page, probe, index), walk_of(excerpt, index, walked)
        title = f"{kinds.get(index, 'guess')}: {wave_name(page, probe, index)}"
        plane = titled(page, rect, (title, colour))
        room = plane.adjusted(em, em, -(_LENGTH_EM + 1) * em, -em)
        origin, scale = _framed(page, room, whole)
        _draw_cross(page, room, origin)
        draw_walk(page, origin, scale, walk, colour)
        aside = QRectF(room.right() + em, room.center().y() - 2 * em, _LENGTH_EM * em, 4 * em)
        for place, words in zip(
            rows(aside, 1, 1), ("length", total_text(page, abs(walk[-1]))), strict=True
        ):
            write(painter, place, words, colour, 1.4)
    return Words(
        "A right guess walks away. A wrong one curls up",
        "The thin path shows the two totals growing, one small step for each sample.",
        "The arrow points from where it starts to where it ends.",
    )


ARROW_STEPS = (Step(_arrow, _SLIDE_S, (RIGHT, SIZE)), Step(_walks, _WALK_S, (RIGHT, SIZE)))
