"""N samples at a rate low enough to draw, and their transform term by term."""

from dataclasses import dataclass, replace
from functools import cached_property, lru_cache

import numpy as np

from dspcore.arrays import ComplexArray, FloatArray
from dspcore.fourier.resample import PASSBAND, resampled
from dspcore.fourier.transform import basis, fft
from dspcore.lessons.sound import SHORTEST_S, Sound

OVERSAMPLING = 16  # points of the interpolated wave for each sample
_RATES_HZ = (500, 1000, 1500, 2000, 3000, 4000, 6000, 8000, 12000, 16000)  # easy to divide by
_NOTELESS_TOP_HZ = 1500.0  # most of speech
_RINGING_SAMPLES = 12  # samples at the end that the filter spoils


@dataclass(frozen=True, eq=False)
class Excerpt:
    """`size` samples, which can begin anywhere along a smooth wave."""

    smooth: FloatArray
    rate_hz: float
    start: int  # in `smooth`
    size: int

    @property
    def curve(self) -> FloatArray:
        """The smooth wave from the first sample to the last."""
        return self.smooth[self.start : self.start + (self.size - 1) * OVERSAMPLING + 1]

    @property
    def samples(self) -> FloatArray:
        return self.curve[::OVERSAMPLING]

    @property
    def bin_hz(self) -> float:
        return self.rate_hz / self.size

    @cached_property
    def bins(self) -> ComplexArray:
        return fft(self.samples)

    @cached_property
    def magnitudes(self) -> FloatArray:
        """Of the bins from DC to Nyquist."""
        return np.abs(self.bins[: self.size // 2 + 1])

    def bin_of(self, hz: float) -> int:
        return min(round(hz / self.bin_hz), self.size // 2)

    def amplitude(self, index: int) -> float:
        """Return 2|X|/N, or |X|/N for DC and Nyquist, which are their own mirror images."""
        return float(abs(self.bins[index])) * (2 if 2 * index % self.size else 1) / self.size

    def terms(self, index: int) -> ComplexArray:
        """Return each sample times the cosine, plus i times each sample times the sine.

        Their sum is the conjugate of the bin, whose definition subtracts the sine.
        """
        return np.asarray(self.samples * _test_waves(index, self.size))

    def delayed(self, points: float) -> "Excerpt":
        """Return the excerpt with the sound shifted to the right."""
        return replace(self, start=max(self.start - round(points), 0))

    def delay_to(self, index: int, phase_rad: float) -> float:
        """Return the least delay that brings a steady wave in bin `index` to a phase."""
        if not 2 * index % self.size:  # such a bin has a sign, but no phase
            return 0.0
        points_a_radian = OVERSAMPLING * self.size / index / (2 * np.pi)
        delay = (np.angle(self.bins[index]) - phase_rad + 1e-6) % (2 * np.pi) * points_a_radian
        # Leakage from other partials shifts the bin's phase too, so one more step corrects it.
        miss_rad = np.angle(self.delayed(delay).bins[index] * np.exp(-1j * phase_rad))
        return float(max(delay + miss_rad * points_a_radian, 0))

    def resized(self, size: int) -> "Excerpt":
        """Return `size` samples from the same start, or from as much earlier as they need."""
        size = min(size, len(self.smooth) // OVERSAMPLING)
        return replace(
            self, start=min(self.start, len(self.smooth) - size * OVERSAMPLING), size=size
        )


@lru_cache(maxsize=4)  # a moving picture asks for the same ones in every frame
def _test_waves(index: int, size: int) -> ComplexArray:
    return basis(index, size, sign=+1)


def as_sampled(sound: Sound, start: int, size: int) -> Excerpt:
    smooth = resampled(sound.samples, OVERSAMPLING * len(sound.samples))
    return Excerpt(smooth, sound.rate_hz, OVERSAMPLING * start, size)


def downsampled(sound: Sound) -> Excerpt:
    """Return the sound's last sample at the lowest rate that holds its notes' first overtones."""
    notes_hz = sound.notes_hz
    top_hz = max(3 * notes_hz[0], 2 * notes_hz[-1]) if notes_hz else _NOTELESS_TOP_HZ
    enough = [rate_hz for rate_hz in _RATES_HZ if PASSBAND * rate_hz >= top_hz]
    rate_hz = min([*enough, sound.rate_hz])
    count = round(SHORTEST_S * rate_hz)
    band = count if rate_hz < sound.rate_hz else None
    smooth = resampled(sound.last(SHORTEST_S), OVERSAMPLING * count, band=band)[
        : -_RINGING_SAMPLES * OVERSAMPLING
    ]
    return Excerpt(smooth, rate_hz, len(smooth) - OVERSAMPLING, 1)
