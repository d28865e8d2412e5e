"""The steady part of a sound as a function of time, and the DFT of any span from its start."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from dspcore.arrays import ComplexArray, FloatArray
from dspcore.fourier.resample import resampled
from dspcore.fourier.sizes import fast_size
from dspcore.fourier.windows import make_window
from dspcore.lessons.sound import STEADY_S, Sound

POINTS = 640  # of every wave that is drawn
LONGEST_S = 0.85 * STEADY_S  # of an excerpt
_END_S = 0.02  # is left out, since interpolation spoils the last samples
_MARGIN_S = 0.1  # is kept around the excerpts, for fits that reach beyond them
_POINTS_PER_CYCLE = 32  # straight lines between so many follow a sinusoid within 0.5%
_NOTELESS_TOP_HZ = 1500.0  # most of speech
_LEAST_TOP_HZ = 200.0
_ROLL_OFF = 0.5  # of the cutoff: so far above it, the filter leaves nothing
_SILENT_AMPLITUDE = 1e-3  # -60 dBFS: a fainter sound with no note is not scaled up
_LEAST_NOTE_AMPLITUDE = 1e-5  # the same limit for a sound with a note


class Waveform:
    """A sound that can be read between its samples. Every excerpt begins at its time 0.

    Unless it is `unfiltered` or a worked example, what lies above `top_hz` is faded out. No bin
    that is drawn changes, and the back row can follow the wave.
    """

    def __init__(self, sound: Sound, *, unfiltered: bool = False) -> None:
        self.sound = sound
        rate_hz = sound.rate_hz
        example = sound.example
        self.top_hz = _top_hz(sound)
        self.floor = _LEAST_NOTE_AMPLITUDE if sound.notes_hz else _SILENT_AMPLITUDE
        self.example_s = example.size / rate_hz if example else 0.0
        self.longest_s = max(LONGEST_S, self.example_s)
        newest = len(sound.samples) - round((LONGEST_S + _END_S) * rate_hz)
        self.start = example.start if example else newest  # among the sound's samples
        margin = round(_MARGIN_S * rate_hz)
        end = self.start + round(self.longest_s * rate_hz) + margin
        samples = sound.samples[self.start - margin : end]
        if not example:
            samples = samples - samples[margin:].mean()  # an offset is not sound
            samples = samples if unfiltered else _low_passed(samples, self.top_hz / rate_hz)
        factor = math.ceil(_POINTS_PER_CYCLE * self.top_hz / rate_hz)
        self._points = resampled(samples, factor * len(samples)) if factor > 1 else samples
        self._points_hz = factor * rate_hz
        self._zero = factor * margin

    def at(self, time_s: FloatArray) -> FloatArray:
        place = (self._zero + time_s * self._points_hz).clip(0, len(self._points) - 1)
        before = np.minimum(place.astype(int), len(self._points) - 2)
        share = place - before
        return np.asarray(self._points[before] * (1 - share) + self._points[before + 1] * share)


def _low_passed(samples: FloatArray, cutoff: float) -> FloatArray:
    """The cutoff is in cycles a sample. The end is mirrored first, so that it does not ring."""
    size = 2 * fast_size(len(samples))
    roll_off = (np.fft.rfftfreq(size) / cutoff - 1) / _ROLL_OFF
    bins = np.fft.rfft(np.pad(samples, (0, size - len(samples)), "reflect"))
    return np.fft.irfft(bins * np.cos(np.pi / 2 * roll_off.clip(0, 1)) ** 2, size)[: len(samples)]


def _top_hz(sound: Sound) -> float:
    """Return a limit above the top note's second partial and the bottom note's third."""
    if sound.is_written_out:
        return sound.rate_hz / 2
    notes_hz = sound.notes_hz
    top_hz = max(3.3 * notes_hz[0], 2.2 * notes_hz[-1]) if notes_hz else _NOTELESS_TOP_HZ
    return min(max(top_hz, _LEAST_TOP_HZ), sound.rate_hz / 2)


@dataclass(frozen=True, eq=False)
class WaveformExcerpt:
    """The first `span_s` of a waveform. Its bin k is the wave of k cycles in that time.

    The span need not be a whole number of the sound's samples, so any frequency can lie exactly
    on a bin. The excerpt is then sampled anew, at nearly the sound's rate.
    """

    waveform: Waveform
    span_s: float

    @cached_property
    def size(self) -> int:
        sound = self.waveform.sound
        size = max(round(self.span_s * sound.rate_hz), 2)
        return size if sound.example else fast_size(size)

    @cached_property
    def samples(self) -> FloatArray:
        return self.waveform.at(np.linspace(0, self.span_s, self.size, endpoint=False))

    @cached_property
    def curve(self) -> FloatArray:
        """The wave as it is drawn."""
        return self.waveform.at(np.linspace(0, self.span_s, POINTS))

    @property
    def count(self) -> int:
        """How many bins there are from DC to the waveform's `top_hz`."""
        return min(int(self.waveform.top_hz * self.span_s + 1e-6), self.size // 2) + 1

    @cached_property
    def bins(self) -> ComplexArray:
        return np.fft.rfft(self.samples)[: self.count].copy()

    @cached_property
    def magnitudes(self) -> FloatArray:
        return np.abs(self.bins)

    @property
    def tallest(self) -> float:
        """The magnitude that fills a plot."""
        return max(float(self.magnitudes.max()), self.waveform.floor * self.size / 2)

    def windowed(self, window: str) -> FloatArray:
        """Return the magnitudes under a window, scaled so that a tone on a bin keeps its own."""
        taper = make_window(window, self.size)
        return np.asarray(np.abs(np.fft.rfft(self.samples * taper)[: self.count]) / taper.mean())

    def whole_dft(self) -> FloatArray:
        """Return the magnitudes of all N bins, with N the fewest samples that hold `bins`."""
        size = min(2 * self.count - 1, self.size)
        return np.abs(np.fft.fft(np.fft.irfft(self.bins, size)))

    def bin_of(self, hz: float) -> int:
        return min(round(hz * self.span_s), self.count - 1)

    def amplitude(self, index: int) -> float:
        """Return 2|X|/N, or |X|/N for DC and Nyquist, which are their own mirror images."""
        return float(self.magnitudes[index]) * (2 if 2 * index % self.size else 1) / self.size

    def phase_rad(self, index: int) -> float:
        """Return a bin's phase, as a cosine's at the first sample. An empty bin has 0."""
        is_empty = self.magnitudes[index] < 1e-6 * self.tallest
        return 0.0 if is_empty else float(np.angle(self.bins[index]))
