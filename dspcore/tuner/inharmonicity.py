"""A string's inharmonicity B, as exactly as a piano's stretch needs it."""

from dataclasses import dataclass, replace

from dspcore.arrays import FloatArray
from dspcore.sinusoids.comb import comb_search
from dspcore.sinusoids.fit import FEWEST_PARTIALS, fit_series
from dspcore.sinusoids.picker import PeakPicker, Sinusoids
from dspcore.sinusoids.series import PartialModel, Series


@dataclass(frozen=True)
class PartialRange:
    """Which partials of a piano's string are of use, and the window that shows them."""

    count: int = 30  # a wound string's higher partials depart from the stiff-string law
    top_hz: float = 9000.0  # higher peaks are mostly combination tones, which are harmonic
    periods: float = 13.0  # a window this long has eight bins between two partials' main lobes
    shortest_s: float = 0.13  # a treble string's upper partials last little longer
    reach_cents: float = 30.0  # the series is sought this far from the tuner's reading


RANGE = PartialRange()
_SEARCHED = PartialModel(count=16, stray_cents=0.4)
_FITTED = replace(_SEARCHED, count=RANGE.count)


def shortest_window_s(pitch_hz: float) -> float:
    """Return the shortest window that shows a note's partials well."""
    return max(RANGE.shortest_s, RANGE.periods / pitch_hz)


def string_peaks(samples: FloatArray, rate_hz: float, window_s: float, hz: float) -> Sinusoids:
    """Return the peaks at the end of `samples` that may be partials of a string at `hz`."""
    top_hz = min((RANGE.count + 1) * hz, max(RANGE.top_hz, (FEWEST_PARTIALS + 1) * hz))
    return PeakPicker(rate_hz, min(window_s, len(samples) / rate_hz), top_hz).find(samples)


def fit_stiffness(peaks: Sinusoids, pitch_hz: float) -> Series | None:
    """Return the series of the note near `pitch_hz`, if its peaks show one."""
    if len(peaks.hz) < FEWEST_PARTIALS:
        return None
    rough = comb_search(peaks, pitch_hz, RANGE.reach_cents, _SEARCHED).best()
    lower = fit_series(peaks, rough, _SEARCHED)
    return lower and fit_series(peaks, lower, _FITTED)
