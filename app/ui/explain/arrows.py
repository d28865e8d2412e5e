"""Scene 4, middle: a bin as a vector in the complex plane, and the walk of its partial sums."""

import cmath
import math

import numpy as np

from app.ui.explain.guesses import (
    CYCLES,
    RIGHT,
    guess_hertz,
    probe_of,
    probe_step,
    sound_axes,
    total_decimals,
    total_text,
    walk_marks,
)
from app.ui.explain.marks import Arrow, Curve, Dots, Line, Text
from app.ui.explain.plots import add_label, add_sound, beside_labels, rows
from app.ui.explain.products import QUARTER_RAD
from app.ui.explain.scene import Caption, Page
from app.ui.paint.painter import RIGHT as RIGHT_ALIGNED
from dspcore.lessons.correlation import Correlation

_TURN_S, _WALK_S = 2.5, 4.0
_RESTING_RAD = math.atan2(4, 3)  # a 3-4-5 triangle, whose two totals are plainly different
_TOTAL_EM = 7.5  # beside the walks
_LANE_MARGIN = 0.06  # of the longest arrow, above and below a walk


def _arrow(page: Page) -> Caption:
    """The test waves slide back, and the arrow turns."""
    excerpt, rect, colour = probe_of(page.state).excerpt, page.rect, page.test_colour
    length = float(excerpt.magnitudes[page.state[RIGHT]])
    angle_rad = QUARTER_RAD + page.state.eased(0.3, _TURN_S) * (_RESTING_RAD - QUARTER_RAD)
    scale = (rect.height() - 1) / max(length, 0.3 * excerpt.tallest)
    origin = complex(rect.left() + 2, rect.bottom() - 0.5)
    tip = origin + scale * cmath.rect(length, -angle_rad)
    arc = origin + scale * length * np.exp(-1j * np.linspace(0, QUARTER_RAD, 30))
    corner = complex(tip.real, origin.imag)
    page.add(Curve("arc", page.theme.line, arc.real, arc.imag, 0.7))
    page.add(
        Arrow("across", page.grey, origin, corner, 1.6), Arrow("up", page.grey, corner, tip, 1.6)
    )
    page.add(Arrow("right arrow", colour, origin, tip, 2.6))

    # One side is worked out from the two other figures, so that the three agree as written.
    digits = total_decimals(page)
    across, written = round(length * math.cos(angle_rad), digits), round(length, digits)
    table = {
        "→ first total": (across, page.grey),
        "↑ second total": (math.sqrt(max(written**2 - across**2, 0)), page.grey),
        "length": (written, colour),
    }
    for row, (name, (total, pen)) in zip(rows(rect, 1, 1, 1), table.items(), strict=True):
        left, right = (complex(x, row.center().y()) for x in (rect.center().x() + 1, rect.right()))
        page.add(Text(name, pen, name, left, size=1.6))
        page.add(Text(f"{name} figure", pen, total_text(page, total), right, RIGHT_ALIGNED, 2, 6.5))
    return Caption(
        "Two totals make one arrow", "Slide the test waves: it turns, but keeps its length."
    )


def _walks(page: Page) -> Caption:
    probe, share = probe_of(page.state), min(page.state.clock_s / _WALK_S, 1)
    excerpt = probe.excerpt
    guesses = {"right": page.state[RIGHT], "wrong": probe.wrong}
    top, rest = rows(page.rect, 1, 3.6, gap=0.6)
    axes = sound_axes(page, beside_labels(top))
    add_sound(page, axes, excerpt.curve)
    add_label(page, "sound", page.sound_colour, "the sound", top.center().y())
    if share < 1:
        start, end = (complex(axes.x(share), y) for y in (top.top(), top.bottom()))
        page.add(Line("cursor", page.test_colour, start, end, 1.0))

    # Both walks have one scale and start at one x, and each is centred in its lane.
    walks = [Correlation.aligned(excerpt, index).walk().conj() for index in guesses.values()]
    room = beside_labels(page.rect).adjusted(0, 0, -_TOTAL_EM - 1, 0)
    reach = np.concatenate(walks).real
    heights = [np.ptp(walk.imag) + _LANE_MARGIN * excerpt.tallest for walk in walks]
    lanes = rows(rest, *heights)
    width = max(np.ptp(reach), excerpt.tallest / 2)
    scale = min(room.width() / width, rest.height() / sum(heights))
    for (key, index), walk, lane in zip(guesses.items(), walks, lanes, strict=True):
        y = lane.center().y()
        colour = page.test_colour
        middle = complex(reach.min(), (walk.imag.min() + walk.imag.max()) / 2)
        whole = complex(room.left(), y) + scale * (walk - middle)
        last = round(share * (len(walk) - 1))
        points = whole[: last + 1]
        faint = page.dimmed(colour, 0.7)
        if share < 1:  # the test wave winds itself into the way ahead
            page.add(Curve(f"{key} way", faint, whole.real, whole.imag, 0.7, origins=("test",)))
        page.add(*walk_marks(page, key, points))
        page.add(Dots(f"{key} start", colour, points.real[:1], points.imag[:1], 0.3))
        add_label(
            page, "guess" if key == "right" else key, colour, guess_hertz(page, index), y, 1.5
        )
        total = f"total {total_text(page, abs(walk[last]))}"
        place = complex(page.rect.right(), y)
        page.add(Text(f"{key} total", colour, total, place, RIGHT_ALIGNED, 1.6, _TOTAL_EM))
    line = "Each sample is a step, and the guess does the steering."
    if probe.walks_away(guesses["right"]) and probe.is_wrong(probe.wrong):
        return Caption("Right walks away, wrong curls up", line)
    return Caption("Each guess goes for a walk", line)


ARROW_STEPS = (
    probe_step("arrow", _arrow, _TURN_S, (RIGHT, CYCLES), is_deeper=True),
    probe_step("walks", _walks, _WALK_S, (RIGHT, CYCLES)),
)
