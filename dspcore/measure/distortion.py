"""THD, THD+N and the noise density of a steady tone, whose frequency may wander.

As in a distortion analyzer, a notch around the tone parts it from the residue. Noise and other
tones inside the notch still count: they modulate the tone's envelope, and wow and flutter do not.
"""

from typing import NamedTuple

import numpy as np

from dspcore.arrays import ComplexArray, FloatArray
from dspcore.fourier.sizes import fast_size
from dspcore.fourier.spectrum import bin_frequencies
from dspcore.fourier.windows import KAISER_LOBE_BINS
from dspcore.measure.peak_search import least_power, pooled
from dspcore.measure.tone_list import noise_power, power_above
from dspcore.measure.weighting import AUDIBLE_HZ, Calibration
from dspcore.measure.welch import STEPS, independent_windows, scaled_window, windowed_mean
from dspcore.sinusoids.noise_floor import prominent_bins

_WINDOW_S = 1.0  # changes of level up to about 6 Hz then count as the tone's own
_USUAL_CYCLES, _FEWEST_CYCLES = 24, 2 * KAISER_LOBE_BINS + 1  # with fewer, harmonics overlap
_NOTCH = 0.15  # of the tone's frequency, on each side
_SHALLOW = 0.1  # of the notch's power: up to this, the envelope tells the residue's power truly
_DISTURBED = 2.0  # a window with this many times the median residue holds a click or a step
_DOMINANCE = 1.25  # a tone dominates with 1 dB more power than all else; a sawtooth's first does
_TAIL_SHARE, _TAIL_BINS = 0.01, 3  # a fixed tone has less than this share further from its centre
_SPREAD_MARGIN = 1.5  # a harmonic's band is this much wider than the measured wander implies


class Distortion(NamedTuple):
    span: range  # the samples that were measured
    fundamental_hz: float
    thd_percent: float
    thd_n_percent: float
    noise_per_hz: float | None
    inaudible_ratio: float  # of the power outside the audible range to the tone's

    @property
    def dominates(self) -> bool:
        return _DOMINANCE * (self.thd_n_percent / 100) ** 2 < 1


def measure_distortion(
    samples: FloatArray, rate_hz: float, rough_hz: float, calibration: Calibration
) -> Distortion | None:
    """Measure the tone near `rough_hz`. Return None if the samples hold too few of its cycles."""
    cycle = rate_hz / rough_hz
    wanted = max(min(len(samples) / 2, _WINDOW_S * rate_hz), _USUAL_CYCLES * cycle)
    size = fast_size(min(wanted, len(samples)))
    if size < _FEWEST_CYCLES * cycle:
        return None
    notch = _Notch(size, rate_hz, rough_hz, calibration)
    starts = range(0, len(samples) - size + 1, size // STEPS)
    readings = [notch.process(samples[start : start + size]) for start in starts]
    kept = _undisturbed(np.array([reading.residue / reading.tone for reading in readings]))
    readings, starts = readings[kept], starts[kept]
    power = sum((reading.power for reading in readings), np.zeros(size // 2 + 1)) / len(readings)
    tone, residue = np.mean([(reading.tone, reading.residue) for reading in readings], axis=0)
    averages, bin_hz = independent_windows(size, len(readings)), rate_hz / size
    centre, spread = _centre_and_spread(power, notch.bins)
    top = int(np.flatnonzero(notch.audible)[-1])
    harmonics = min(_harmonic_power(power, centre, spread, top, averages), residue)
    noise = noise_power(power, averages, notch.outside)
    return Distortion(
        span=range(starts[0], starts[-1] + size),
        fundamental_hz=centre * bin_hz,
        thd_percent=100 * float(np.sqrt(harmonics / tone)),
        thd_n_percent=100 * float(np.sqrt(residue / tone)),
        noise_per_hz=None if noise is None else noise / bin_hz,
        inaudible_ratio=float((power.sum() - tone - residue) / tone),
    )


class _Reading(NamedTuple):
    power: FloatArray
    tone: float
    residue: float


class _Notch:
    """Parts one window's power into the tone and the audible residue."""

    def __init__(
        self, size: int, rate_hz: float, rough_hz: float, calibration: Calibration
    ) -> None:
        hz = bin_frequencies(size, rate_hz)
        centre = round(rough_hz * size / rate_hz)
        reach = min(round(_NOTCH * centre) + 2 * KAISER_LOBE_BINS, centre // 2 + 1)
        self.bins = slice(centre - reach, min(centre + reach + 1, len(hz)))
        self.audible = (hz >= AUDIBLE_HZ[0]) & (hz <= AUDIBLE_HZ[1])
        self.outside = self.audible.copy()
        self.outside[self.bins] = False
        self._gain = calibration.gain(hz)

    def process(self, samples: FloatArray) -> _Reading:
        bins = np.fft.rfft((samples - windowed_mean(samples)) * scaled_window(len(samples)))
        power = (bins.real**2 + bins.imag**2) * self._gain
        inside = power[self.bins]
        total, top = float(inside.sum()), int(inside.argmax())
        beside = np.abs(np.arange(len(inside)) - top) > KAISER_LOBE_BINS
        beside_power = float(inside[beside].sum())
        residue = float(inside[beside & self.audible[self.bins]].sum())
        if (share := 2 * _amplitude_modulation(bins[self.bins])) < _SHALLOW:
            # Added sound puts half of its power into the envelope, and half into the phase.
            residue, beside_power = min(residue, share * total), min(beside_power, share * total)
        tone = max(total - beside_power, np.finfo(float).tiny)
        return _Reading(power, tone, residue + float(power[self.outside].sum()))


def _amplitude_modulation(band: ComplexArray) -> float:
    """Return the share of a windowed band's power that lies in quick changes of its envelope."""
    envelope = np.abs(np.fft.ifft(band, fast_size(4 * len(band))))
    power = np.abs(np.fft.rfft(envelope)) ** 2
    total = 2 * power.sum() - power[0]
    return float(2 * power[KAISER_LOBE_BINS + 1 :].sum() / total) if total else 0.0


def _undisturbed(ratios: FloatArray) -> slice:
    """Return the longest run of windows whose residue is near the usual one."""
    usual = np.concatenate([[False], ratios <= _DISTURBED * np.median(ratios), [False]])
    starts, stops = np.flatnonzero(np.diff(usual)).reshape(-1, 2).T
    longest = (stops - starts).argmax()
    start, stop = int(starts[longest]), int(stops[longest])
    if stop - start > 2:  # the window next to a disturbed one holds a little of the disturbance
        start, stop = start + (start > 0), stop - (stop < len(ratios))
    return slice(start, stop)


def _centre_and_spread(power: FloatArray, notch: slice) -> tuple[float, float]:
    """Return the tone's mean frequency, and how far it wanders from that, in bins."""
    shares = np.cumsum(power[notch]) / power[notch].sum()
    low, high = notch.start + np.searchsorted(shares, [_TAIL_SHARE, 1 - _TAIL_SHARE])
    bins = np.arange(max(low - _TAIL_BINS, notch.start), min(high + _TAIL_BINS + 1, notch.stop))
    centre = float(np.average(bins, weights=power[bins]))
    return centre, float(max(centre - low - _TAIL_BINS, high - centre - _TAIL_BINS, 0))


def _harmonic_power(
    power: FloatArray, centre: float, spread: float, top: int, averages: float
) -> float:
    """Sum the harmonics up to bin `top` that stand clear of the noise.

    Harmonic n wanders n times as far as the tone. So it is sought in cells of pooled bins, in
    which it is no wider than a fixed tone is in single bins.
    """
    total, least = 0.0, least_power(power)
    peaks_by_cell_size = {}
    for order in range(2, int((top + 0.5) / centre) + 1):
        wander = min(_SPREAD_MARGIN * order * spread, centre / 2 - KAISER_LOBE_BINS)
        cell_bins = 2 ** int(max(wander, 0) / KAISER_LOBE_BINS * 2).bit_length()
        if cell_bins not in peaks_by_cell_size:
            cells = pooled(power, cell_bins)
            peaks_by_cell_size[cell_bins] = prominent_bins(cells, KAISER_LOBE_BINS, averages, least)
        tops, floors = peaks_by_cell_size[cell_bins]
        distances = np.abs((tops + 0.5) * cell_bins - 0.5 - order * centre)
        if np.any(distances <= max(wander, 0) + KAISER_LOBE_BINS / 2):
            start, stop = (round(order * centre + s * (wander + KAISER_LOBE_BINS)) for s in (-1, 1))
            total += power_above(power[start : stop + 1], floors[distances.argmin()])
    return total
