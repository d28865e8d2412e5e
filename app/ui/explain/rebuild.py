"""Scene 7: the sound again, from its strongest bins."""

from PySide6.QtCore import QRectF

from app.ui.explain.scene import (
    Knob,
    Moment,
    Scene,
    draw_wave,
    heading,
    part,
    reach,
    summary,
    wave_axes,
)
from app.ui.paint.ink import Ink
from dspcore.lessons import rebuild

_SHOWN_S = 0.02
_ALL = 10**6
_COUNTS = (1, 2, 3, 4, 6, 10, 15, 25, 50, 100, 300, 1000, _ALL)


def _draw(ink: Ink, rect: QRectF, moment: Moment) -> None:
    found, theme = rebuild(moment.frame, moment.knobs.kept), ink.theme
    middle = len(found.original) // 2
    shown = slice(middle, middle + round(_SHOWN_S * moment.frame.rate_hz))
    stage = rect.adjusted(0, 1.7 * ink.em, 0, -2 * ink.em)
    limit = reach(found.original[shown], found.samples[shown], 2 * found.error[shown])
    upper = wave_axes(ink, part(stage, 0, 0, 1, 0.6), (0, 1), limit)
    heading(
        ink, upper.rect, "rebuilt", theme.accent, f"over {1000 * _SHOWN_S:.0f} ms of the original"
    )
    draw_wave(ink, upper, found.original[shown], theme.muted, 0.7)
    draw_wave(ink, upper, found.samples[shown], theme.accent, 1.3)
    lower = wave_axes(ink, part(stage, 0, 0.7, 1, 0.3), (0, 1), limit / 2)
    heading(ink, lower.rect, "error", theme.bad, "to the same scale")
    draw_wave(ink, lower, found.error[shown], theme.bad)
    share = f"{100 * found.energy_kept:.1f}%"
    summary(ink, rect, f"Keeping {found.kept} of {found.bins} bins keeps {share} of the energy")


REBUILD = Scene(
    "Rebuild",
    "The inverse transform turns bins back into sound, and a few strong ones carry most of it.",
    (
        Knob("kept", lambda _: _COUNTS, lambda k: "K: all bins" if k == _ALL else f"K = {k}"),
        Knob("listening", lambda _: (False, True), lambda on: "Stop" if on else "Listen", True),
    ),
    _draw,
)
