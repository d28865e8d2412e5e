"""Scene 6: resolution and leakage."""

import numpy as np
from PySide6.QtCore import QRectF

from app.ui.explain.scene import QUIET, SIZE_KNOB, Knob, Moment, Scene, summary
from app.ui.paint.axes import Axes, linear_ticks
from app.ui.paint.ink import CENTRE, Ink
from app.ui.paint.theme import faded
from app.words import hertz, number, window_title
from dspcore.arrays import amplitude_to_dbfs
from dspcore.fourier.windows import WINDOWS
from dspcore.lessons import leakage

_REACH_HZ = 250.0  # either side of the tone: room for the rest of a chord
_REACH_BINS = (10, 70)
_RANGE_DB = 80


def _draw(ink: Ink, rect: QRectF, moment: Moment) -> None:
    knobs, theme, em = moment.knobs, ink.theme, ink.em
    found = leakage(moment.frame, knobs.size, knobs.window, knobs.offset)
    home = int(found.tone_bin - (knobs.offset or 0) + 1e-6)
    wide = int(np.clip(_REACH_HZ / found.bin_hz, *_REACH_BINS))
    low, high = max(home - wide, 0), min(home + wide + 1, found.fine_bins[-1])
    top = 10 * np.ceil(max(found.tone_dbfs, amplitude_to_dbfs(QUIET)) / 10 + 0.5)
    plot = rect.adjusted(5 * em, 1.7 * em, -2 * em, -3.8 * em)
    span_hz = ((low - 0.5) * found.bin_hz, (high + 0.5) * found.bin_hz)
    axes = Axes(plot, span_hz, (top - _RANGE_DB, top))
    x_ticks = [(x, f"{s} Hz") for x, s in linear_ticks(*span_hz, plot.width() / (7 * em))]
    y_ticks = [(y, f"{s} dB") for y, s in linear_ticks(*axes.y_range, plot.height() / (2.5 * em))]
    ink.frame(axes, x_ticks, y_ticks)
    visible = (found.fine_bins >= low) & (found.fine_bins <= high)
    x, y = axes.x(found.fine_bins * found.bin_hz), axes.y(found.fine_dbfs.clip(*axes.y_range))
    ink.curve(x[visible], y[visible], faded(theme.muted, 0.55), 0.7)
    bins = visible[found.whole]
    gap = plot.width() / (high - low + 1)
    ink.stems(x[found.whole][bins], y[found.whole][bins], plot.bottom(), theme.accent, gap)
    words = f"{window_title(knobs.window)} window, bins {found.bin_hz:.4g} Hz apart."
    if found.tone_dbfs > axes.y_range[0]:
        tone_hz = found.tone_bin * found.bin_hz
        tone_x = axes.x(tone_hz)
        ink.line(tone_x, plot.top(), tone_x, plot.bottom(), theme.note, ink.look.scale, dashed=True)
        ink.dot(tone_x, axes.y(found.tone_dbfs), 0.35 * em, theme.note)
        name = f"the tone: {hertz(tone_hz)}, at bin {found.tone_bin:.2f}"
        half = ink.width(name, bold=True) / 2
        name_x = min(max(tone_x, plot.left() + half), plot.right() - half)
        ink.text(name_x, plot.top() - 0.8 * em, name, theme.note, align=CENTRE, bold=True)
        levels = found.fine_dbfs[found.whole]
        miss = levels[min(round(found.tone_bin), len(levels) - 1)] - found.tone_dbfs
        words += f" The nearest is off by {number(miss, signed=True)} dB."
    summary(ink, rect, words)


LEAKAGE = Scene(
    "Resolution and leakage",
    "More samples give finer bins; a tone between bins leaks, and a window tames the leak.",
    (
        Knob(
            "offset",
            lambda _: [None, *(step / 20 for step in range(21))],
            lambda bins: "As played" if bins is None else f"Bin + {bins:.2f}",
        ),
        SIZE_KNOB,
        Knob("window", lambda _: WINDOWS, window_title, True),
    ),
    _draw,
)
