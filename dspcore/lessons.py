"""The numbers behind the Explain view's scenes."""

from dataclasses import dataclass

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from dspcore.arrays import ComplexArray, FloatArray, power_to_dbfs
from dspcore.fourier.peaks import find_peaks
from dspcore.fourier.phase import chord_delay, trigger_delay
from dspcore.fourier.spectrum import Spectrum
from dspcore.fourier.transform import basis, fft
from dspcore.fourier.windows import make_window
from dspcore.frame import Frame
from dspcore.synth import Sinusoid

# At this rate a few hundred samples resolve a chord, and music fills the bins up to Nyquist.
TEACHING_RATE_HZ = 8000
_TAPS_PER_STEP = 16  # of the low-pass filter: flat to 3 kHz, and 40 dB down where it would alias
_TINY_SIZE = 16  # so few samples hold no period to trigger on
_WINDOW_S = 0.17  # separates semitones from middle C up
_COMPONENT_RANGE_DB = 40.0  # anything weaker would draw as a flat line
_FINE_STEPS = 16  # points to a bin, on the curve between bins


@dataclass(frozen=True, eq=False)
class Excerpt:
    samples: FloatArray
    rate_hz: float


def steady_start(frame: Frame, latest: int) -> int:
    """Return an index up to `latest` from which a steady sound looks alike in every frame."""
    before = frame.samples[: latest + 1]
    if len(before) < _WINDOW_S * frame.rate_hz:
        return latest
    if len(frame.notes) > 1:
        delay = chord_delay(before, [note.hz for note in frame.notes], frame.rate_hz)
    else:
        delay = trigger_delay(before, frame.pitch_hz, frame.rate_hz)
    return max(latest - round(delay), 0)


def _steady_window(frame: Frame) -> FloatArray:
    """Return recent sound whose middle is a steady start."""
    half = len(_recent(frame)) // 2
    middle = steady_start(frame, len(frame.samples) - half)
    return frame.samples[middle - half : middle + half]


def excerpt(frame: Frame, size: int) -> Excerpt:
    """Return the newest `size` samples at about the teaching rate, or as many as the frame has."""
    step = max(round(frame.rate_hz / TEACHING_RATE_HZ), 1)
    taps = _low_pass(step)
    size = min(size, (len(frame.samples) - len(taps)) // step)
    start = len(frame.samples) - (size - 1) * step - len(taps)
    if size <= _TINY_SIZE:
        ended = round(frame.time_s * frame.rate_hz) + 1
        start -= (ended - len(frame.samples) + start) % (2 * size * step)
    else:
        start = steady_start(frame, start)
    windows = sliding_window_view(frame.samples[max(start, 0) :], len(taps))[::step][:size]
    return Excerpt(np.einsum("nt,t->n", windows, taps), frame.rate_hz / step)


def _low_pass(step: int) -> FloatArray:
    if step == 1:
        return np.ones(1)
    offsets = np.arange(_TAPS_PER_STEP * step + 1) - _TAPS_PER_STEP * step // 2
    taps = np.sinc(0.9 * offsets / step) * np.hamming(len(offsets))
    return np.asarray(taps / taps.sum())


def _recent(frame: Frame) -> FloatArray:
    return frame.samples[-(2 ** round(np.log2(_WINDOW_S * frame.rate_hz))) :]


def components(frame: Frame, count: int, span_s: float) -> tuple[list[Sinusoid], Excerpt]:
    """Return the strongest sinusoids, low to high, and `span_s` of the sound that they make up.

    Their phases are those at the excerpt's first sample.
    """
    recent, rate_hz = _steady_window(frame), frame.rate_hz
    start, length = len(recent) // 2, round(span_s * rate_hz) + 1
    peaks = find_peaks(Spectrum(recent, rate_hz), count=count, range_db=_COMPONENT_RANGE_DB)
    sinusoids = [
        Sinusoid(
            peak.hz,
            peak.amplitude,
            (peak.phase_rad + 2 * np.pi * peak.hz * start / rate_hz + np.pi) % (2 * np.pi) - np.pi,
        )
        for peak in sorted(peaks, key=lambda peak: peak.hz)
    ]
    return sinusoids, Excerpt(recent[start : start + length], rate_hz)


def arms(sinusoids: list[Sinusoid], time_s: FloatArray) -> ComplexArray:
    """Return each sinusoid as a turning arrow, shaped (sinusoids, times).

    A row's real part is that sinusoid. Laid end to end the rows are epicycles, and the real part
    of their tip is the sum.
    """
    rows = [s.amplitude * np.exp(1j * (2 * np.pi * s.hz * time_s + s.phase_rad)) for s in sinusoids]
    return np.array(rows, dtype=complex).reshape(len(sinusoids), len(time_s))


def probe(samples: FloatArray, index: int) -> tuple[ComplexArray, ComplexArray]:
    """Return the terms of bin `index`'s defining sum, and the running sum from 0 to the bin."""
    terms = samples * basis(index, len(samples))
    return terms, np.concatenate([[0], np.cumsum(terms)])


def amplitudes(bins: ComplexArray) -> FloatArray:
    """Return 2|X|/N for all N bins of a real sequence, and |X|/N at DC and Nyquist."""
    size = len(bins)
    own_mirror = 2 * np.arange(size) % size == 0
    return np.asarray(np.abs(bins) * np.where(own_mirror, 1, 2) / size)


@dataclass(frozen=True, eq=False)
class Leakage:
    bin_hz: float
    tone_bin: float  # where the strongest tone lies
    tone_dbfs: float  # its true level
    fine_bins: FloatArray  # fractional bins; every whole one is among them
    fine_dbfs: FloatArray

    @property
    def whole(self) -> slice:
        return slice(None, None, _FINE_STEPS)


def leakage(frame: Frame, size: int, window: str, offset_bins: float | None) -> Leakage:
    """Return the spectrum up to Nyquist, with the sound shifted in frequency so that its strongest
    tone lies `offset_bins` above a bin. None leaves it where it is."""
    sound = excerpt(frame, size)
    size = len(sound.samples)
    bin_hz = sound.rate_hz / size
    peaks = find_peaks(Spectrum(_recent(frame), frame.rate_hz))
    tone = next((peak for peak in peaks if peak.hz < sound.rate_hz / 2), None)
    tone_bin = tone.hz / bin_hz if tone else size / 4
    shift = 0.0 if offset_bins is None else np.floor(tone_bin) + offset_bins - tone_bin
    taper = make_window(window, size)
    shifted = sound.samples * taper * np.exp(2j * np.pi * shift * np.arange(size) / size)
    fine = fft(np.pad(shifted, (0, (_FINE_STEPS - 1) * size)))[: size * _FINE_STEPS // 2 + 1]
    return Leakage(
        bin_hz,
        tone_bin + shift,
        float(power_to_dbfs(tone.amplitude**2 if tone else 0)),
        np.arange(len(fine)) / _FINE_STEPS,
        power_to_dbfs(np.abs(2 * fine / taper.sum()) ** 2),
    )


@dataclass(frozen=True, eq=False)
class Rebuilt:
    original: FloatArray
    samples: FloatArray
    kept: int
    bins: int  # from DC to Nyquist; each stands for its mirror image too

    @property
    def error(self) -> FloatArray:
        return self.original - self.samples

    @property
    def energy_kept(self) -> float:
        total = float(np.sum(self.original**2))
        return 1 - float(np.sum(self.error**2)) / total if total else 1.0


def rebuild(frame: Frame, count: int) -> Rebuilt:
    """Keep the `count` strongest bins of the recent sound, and invert."""
    original = _steady_window(frame)
    bins = np.fft.rfft(original)
    dropped = max(len(bins) - count, 0)
    bins[np.argpartition(np.abs(bins), dropped)[:dropped]] = 0
    return Rebuilt(original, np.fft.irfft(bins), len(bins) - dropped, len(bins))
