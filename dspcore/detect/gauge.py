"""Find the partials of a note that the network has named: their exact frequency and amplitude."""

import math
from functools import cache
from typing import NamedTuple

import numpy as np

from dspcore.detect.hum import is_hum
from dspcore.detect.picture import Floats
from dspcore.detect.series import Partial, Series, error_cents

MATCH = 0.025  # a harmonic lies within this fraction (43 cents) of its place...
MATCH_BINS = 0.7  # ...or this many bins...
MATCH_HZ = 4.5  # ...or this, since the network places a low note no better
SWING = 0.09  # the network may trail a vibrato or a slide by a semitone and a half
PURE = 0.997  # the share of the power that lies in a lone sine's five bins
FITTED = 5  # the lowest partials, which stiffness has moved least, give the reading
HIGHEST = 12  # and they are sought no higher than this
LONGEST_GAP = 2  # nor after more than this many are missing in a row
RESOLVED_BINS = 3.5  # closer than this, the harmonics of a note blur into each other
AROUND_BINS = 7  # the noise is measured this far each way...
NOISE_RANK = 4  # ...by the fifth weakest bin, which lies between partials even in a low note
LEAKAGE = 0.003  # it is never less than this share of the strongest bin
CLEARANCE = 3.2  # a partial is this many floors high, as only one bin of noise in fifty is


@cache
def fast_size(size: float) -> int:
    """The nearest length that the FFT handles quickly."""
    sizes = (odd << shift for odd in (1, 3, 5, 7, 9, 15) for shift in range(3, 20))
    return min(sizes, key=lambda candidate: abs(candidate - size))


class Gauge(NamedTuple):
    """The amplitude spectrum of one Hann window. It is only looked at where a note should be."""

    amplitudes: Floats
    strongest: float
    strongest_bin: int
    bin_hz: float

    def harmonics(self, hz: float, enough_cents: float = 0) -> tuple[Series, bool]:
        """The lowest partials of the note near `hz` but for hum, and whether it is mostly hum.

        A first partial whose standard error is under `enough_cents` is given alone.
        """
        series: Series = {}
        hum_power = 0.0
        highest = min(HIGHEST, int(len(self.amplitudes) * self.bin_hz / hz))
        for number in range(1, highest + 1 if hz > RESOLVED_BINS * self.bin_hz else 1):
            if series and number - max(series) > LONGEST_GAP + 1:
                break
            if not (partial := self.partial_near(number * hz)):
                continue
            if is_hum(partial, self.partial_near, self.bin_hz):
                hum_power += partial.amplitude**2
                continue
            series[number] = partial
            if len(series) == FITTED or (
                number == 1 and error_cents(partial, self.bin_hz) < enough_cents
            ):
                break
        return series, hum_power > 0 and hum_power > sum(p.amplitude**2 for p in series.values())

    def pure_hz(self, low_hz: float, high_hz: float) -> float | None:
        """The frequency of the sound, if it is one sine in this range and next to nothing else."""
        top = self.strongest_bin
        if not low_hz - self.bin_hz < top * self.bin_hz < high_hz:
            return None
        peak, whole = self.amplitudes[top - 2 : top + 3], self.amplitudes[2:]
        partial = self.partial_near(top * self.bin_hz)
        is_pure = partial and partial.hz > low_hz and peak @ peak > PURE * (whole @ whole)
        return partial.hz if partial and is_pure else None

    def swung(self, hz: float) -> float:
        """Where a note near `hz` is just now, if its first partial is the strongest peak."""
        peak_hz = self.strongest_bin * self.bin_hz
        is_first = MATCH_BINS * self.bin_hz < abs(peak_hz - hz) < SWING * hz
        return peak_hz if is_first else hz

    def partial_near(self, hz: float) -> Partial | None:
        """The highest peak within MATCH of `hz`, if it stands clear of the noise."""
        place = hz / self.bin_hz
        reach = max(MATCH * place, MATCH_BINS, MATCH_HZ / self.bin_hz)
        low = max(2, int(place - reach))  # an offset fills bins 0 and 1
        nearby = self.amplitudes[low : min(int(place + reach) + 2, len(self.amplitudes) - 1)]
        if not len(nearby):
            return None
        index = low + int(nearby.argmax())
        first = max(0, index - AROUND_BINS)
        around = self.amplitudes[first : index + AROUND_BINS + 1].tolist()
        below, peak, above = around[index - first - 1 : index - first + 2]
        around.sort()
        noise = max(around[NOISE_RANK], LEAKAGE * self.strongest)
        if peak <= CLEARANCE * noise or peak < below or peak < above:
            return None
        # Both formulas are exact for a steady sinusoid under a Hann window.
        offset = 2 * (above - below) / (below + 2 * peak + above)
        angle = math.pi * offset or 1e-9
        if abs(index + offset - place) > reach:
            return None
        amplitude = peak * (1 - offset * offset) * angle / math.sin(angle)
        return Partial((index + offset) * self.bin_hz, amplitude, noise)


class HannWindow:
    """Makes gauges from the newest `size` samples, about `window_s`, of rows of sound."""

    def __init__(self, rate_hz: float, window_s: float) -> None:
        self.size = fast_size(window_s * rate_hz)
        self._bin_hz = rate_hz / self.size
        hann = 1 - np.cos(2 * np.pi * np.arange(self.size) / self.size)
        self._window = (2 * hann).astype(np.float32)

    def gauges(self, rows: Floats) -> list[Gauge]:
        """One for each row."""
        if not len(rows):
            return []
        spectra = np.abs(np.fft.rfft(rows[:, -self.size :] * self._window, norm="forward"))
        tops = (spectra[:, 2:].argmax(axis=1) + 2).tolist()  # an offset fills bins 0 and 1
        return [
            Gauge(row, row.item(top), top, self._bin_hz)
            for row, top in zip(spectra, tops, strict=True)
        ]
