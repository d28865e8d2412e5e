"""Scene 2: the strongest components, stacked above their sum."""

import numpy as np
from PySide6.QtCore import QRectF

from app.ui.explain.scene import (
    COMPONENTS_KNOB,
    SPAN_KNOB,
    Moment,
    Scene,
    draw_wave,
    part,
    pitch_words,
    reach,
    wave_axes,
)
from app.ui.paint.ink import CENTRE, Ink
from app.ui.paint.theme import faded
from app.words import number
from dspcore.lessons import arms, components

_LABELS_EM = 14.5
_SUM_SHARE = 0.3  # of the height


def _draw(ink: Ink, rect: QRectF, moment: Moment) -> None:
    theme, em, knobs = ink.theme, ink.em, moment.knobs
    sinusoids, sound = components(moment.frame, knobs.components, knobs.span_ms / 1000)
    time_s = np.linspace(0, knobs.span_ms / 1000, max(len(sound.samples), round(rect.width() / 2)))
    waves = arms(sinusoids, time_s).real
    plots = rect.adjusted((_LABELS_EM + 1.5) * em, 0, 0, 0)
    share, limit = (1 - _SUM_SHARE) / max(len(sinusoids), 2), reach(waves)
    for index, (sinusoid, wave) in enumerate(zip(sinusoids, waves, strict=True)):
        row, colour = part(plots, 0, index * share, 1, 0.92 * share), theme.series[index]
        draw_wave(ink, wave_axes(ink, row, (0, 1), limit), wave, colour)
        y, size = row.center().y(), min(1, row.height() / (2.4 * em))
        name = pitch_words(ink, moment, sinusoid.hz)
        ink.text(rect.left(), y - 0.65 * size * em, name, colour, 1.15 * size, bold=True)
        words = f"amplitude {sinusoid.amplitude:#.2g}, phase {number(sinusoid.phase_rad, 2)}"
        fitted = ink.fit(words, size, (_LABELS_EM - 0.5) * em)
        ink.text(rect.left(), y + 0.65 * size * em, words, theme.muted, fitted)
        if index:
            ink.text(plots.left() - em, y, "+", theme.text, 1.4, CENTRE)
    row, total = part(plots, 0, 1 - _SUM_SHARE, 1, _SUM_SHARE), waves.sum(axis=0)
    axes, y = wave_axes(ink, row, (0, 1), reach(total, sound.samples)), row.center().y()
    draw_wave(ink, axes, sound.samples, faded(theme.muted, 0.55), 0.7)
    draw_wave(ink, axes, total, theme.text)
    ink.text(plots.left() - em, y, "=", theme.text, 1.4, CENTRE)
    ink.text(rect.left(), y - 0.65 * em, "Their sum", theme.text, 1.15, bold=True)
    ink.text(rect.left(), y + 0.65 * em, "over the real sound, in grey", theme.muted, 0.95)


SINUSOIDS = Scene(
    "Sum of sinusoids",
    "Any sound is a sum of plain waves, each with its own frequency, amplitude and phase.",
    (COMPONENTS_KNOB, SPAN_KNOB),
    _draw,
)
