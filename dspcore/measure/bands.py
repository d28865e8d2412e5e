"""The base-ten octave and third-octave bands of IEC 61260-1, and fractional-octave smoothing."""

from dataclasses import dataclass

import numpy as np

from dspcore.arrays import FloatArray
from dspcore.fourier.windows import make_window
from dspcore.measure.segments import Segments, fade_in

_NOMINAL = (10, 12.5, 16, 20, 25, 31.5, 40, 50, 63, 80)  # one decade of third octaves
_NUMBERS = range(13, 44)  # band n lies at 10^(n/10) Hz: 20 Hz to 20 kHz


@dataclass(frozen=True, eq=False)
class Bands:
    nominal_hz: FloatArray
    low_hz: FloatArray
    high_hz: FloatArray


def bands(per_octave: int, nyquist_hz: float) -> Bands:
    """Return the audible octaves (1) or third octaves (3) whose centres lie below Nyquist."""
    thirds = 3 // per_octave
    numbers = [n for n in _NUMBERS if n % thirds == 0 and 10 ** (n / 10) < nyquist_hz]
    nominal = np.array([_NOMINAL[n % 10] * 10.0 ** (n // 10 - 1) for n in numbers])
    centre, half = 10 ** (np.array(numbers) / 10), 10 ** (thirds / 20)
    return Bands(nominal, centre / half, centre * half)


class BandSums:
    """Sums a spectrum over fixed frequency bands. A bin on an edge is shared between two."""

    def __init__(self, hz: FloatArray, low_hz: FloatArray, high_hz: FloatArray) -> None:
        edges_hz = np.concatenate([hz[:1], (hz[:-1] + hz[1:]) / 2, hz[-1:]])
        where = np.interp([low_hz, high_hz], edges_hz, np.arange(len(edges_hz)))
        self._index = np.minimum(where.astype(int), len(hz) - 1)
        self._share = where - self._index
        self.bins: FloatArray = where[1] - where[0]

    def sums(self, power: FloatArray) -> FloatArray:
        # The running sum starts at the top, where sound is usually weakest. Its rounding error in
        # a band is then 150 dB below the power above that band.
        above = np.cumsum(power[::-1])[::-1]
        low, high = above[self._index] - self._share * power[self._index]
        return np.asarray(np.maximum(low - high, 0))


def smoothing(hz: FloatArray, per_octave: int) -> BandSums:
    """Return a band of 1 / `per_octave` octaves around each point, at least a bin wide."""
    half, gap = 2 ** (0.5 / per_octave), np.gradient(hz) / 2
    return BandSums(hz, np.minimum(hz / half, hz - gap), np.maximum(hz * half, hz + gap))


class EnergySpectrum:
    """How a whole stream's power is spread over frequency, with every sample weighted equally.

    Squared Hann windows a third apart sum to a constant. The stream's ends are faded, or the cuts
    would spill into every band, and the result is scaled back up to the stream's true power.
    """

    def __init__(self, size: int, fade: int, offset: float) -> None:
        """`size` is a multiple of 3. `offset` is near the stream's DC."""
        self._segments = Segments(size, size // 3)
        self._segments.add(np.zeros(size - size // 3))
        self._fade = fade_in(fade)
        self._offset = offset
        self._held = np.zeros(0)  # the newest samples, which are faded if the stream ends
        self._count = 0
        self._energy = 0.0
        self._power = np.zeros(size // 2 + 1)

    def add(self, samples: FloatArray) -> None:
        samples, fade = samples - self._offset, self._fade
        self._energy += float(samples @ samples)
        rising = fade[self._count : self._count + len(samples)]
        samples[: len(rising)] *= rising
        self._count += len(samples)
        joined = np.concatenate([self._held, samples])
        self._held = joined[-len(fade) :]
        self._transform(joined[: -len(fade)])

    def finish(self) -> FloatArray:
        """Return each bin's part of the power, on the scale where a full-scale sine has 1."""
        self._transform(self._held * self._fade[::-1])
        self._transform(np.zeros(self._segments.size))
        self._power[0] /= 2  # DC has no mirror image
        total = self._power.sum()
        return self._power * (2 * self._energy / self._count / total if total else 0.0)

    def _transform(self, samples: FloatArray) -> None:
        for segment in self._segments.add(samples):
            bins = np.fft.rfft(segment * make_window("hann", len(segment)))
            self._power += bins.real**2 + bins.imag**2
