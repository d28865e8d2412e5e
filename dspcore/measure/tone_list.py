"""The tones in an averaged spectrum, each with its mean power over the whole sound."""

from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from dspcore.arrays import FloatArray
from dspcore.fourier.windows import KAISER, KAISER_LOBE_BINS
from dspcore.measure.peak_search import (
    CLEAR_RATIO,
    WIDEST_CELL,
    BinPeak,
    floor_beside,
    least_power,
    search_peaks,
)
from dspcore.measure.welch import WelchAverage
from dspcore.sinusoids.interpolation import interpolate_peaks, neighbourhoods, offset_errors
from dspcore.sinusoids.noise_floor import noise_quantile, prominent_bins

_FAR_ABOVE = 30.0  # 15 dB: with a floor this far down, a peak's power and place can be read
_SAME_LEVEL = 0.02  # 0.09 dB, by which the weights of the samples ripple


def power_above(power: FloatArray, floor: float) -> float:
    """Return the power of these bins less the noise's, and at least the highest bin's excess."""
    return float(max(power.sum() - floor * len(power), power.max() - floor, 0))


def noise_power(power: FloatArray, averages: float, band: NDArray[np.bool_]) -> float | None:
    """Return the noise's power in a bin, from the median of the bins of `band` between tones."""
    tops, _ = prominent_bins(power, KAISER_LOBE_BINS, averages, least_power(power))
    between = band.copy()
    lobes = tops[:, np.newaxis] + np.arange(-KAISER_LOBE_BINS, KAISER_LOBE_BINS + 1)
    between[np.minimum(lobes, len(power) - 1)] = False
    if not between.any():
        return None
    return float(np.median(power[between]) / noise_quantile(0, averages))


def list_tones(average: WelchAverage) -> tuple[FloatArray, FloatArray, FloatArray]:
    """Return each tone's frequency and the standard error of that, in bins, and its mean power.

    The total spectrum decides, or the faded one for a tone that is not far above the total's
    leakage. But where that agrees with the inner spectrum, within what the leakage from the sound's
    ends can explain, the tone is steady and the inner spectrum is more exact.
    """
    inner = average.inner_power
    averages = average.averages
    total, faded = average.total_power(faded=False), average.total_power(faded=True)
    tops, floors = prominent_bins(
        inner, KAISER_LOBE_BINS, average.averages_by_bin, least_power(inner)
    )
    inner_floors = dict(zip(tops.tolist(), floors.tolist(), strict=True))
    peaks = search_peaks(inner, tops, faded)
    if not peaks:
        return np.zeros(0), np.zeros(0), np.zeros(0)
    tops = np.array([peak.top for peak in peaks])
    places, errors, powers = np.zeros((3, len(peaks)))
    regions = zip(peaks, _regions(faded, tops), _regions(inner, tops), strict=True)
    for index, (peak, region, inner_region) in enumerate(regions):
        in_total = peak._replace(floor=floor_beside(total, peak))
        # Further out, a tone's own leakage has died away, and that of other tones has not.
        further = floor_beside(total, peak._replace(lobe_bins=4 * peak.lobe_bins))
        height, leakage = total[peak.top], min(in_total.floor, further)
        is_masked = height < _FAR_ABOVE * leakage and _agree(height, faded[peak.top], leakage)
        power, peak = (faded, peak) if is_masked else (total, in_total)
        places[index], errors[index] = _mean_bin(power, peak, region)
        powers[index] = _power(power, peak, region)
        if peak.top not in inner_floors:
            continue
        lobe = _within(inner_region, peak.top, KAISER_LOBE_BINS)
        steady = power_above(inner[lobe], inner_floors[peak.top])
        leakage = max(peak.floor - inner_floors[peak.top], 0) * (2 * KAISER_LOBE_BINS + 1)
        is_on_skirt = max(faded[lobe.start], faded[lobe.stop - 1]) > faded[peak.top]
        if is_on_skirt or _agree(powers[index], steady, leakage):
            magnitudes = np.sqrt(neighbourhoods(inner, tops[index : index + 1]))
            places[index] = peak.top + interpolate_peaks(magnitudes, KAISER)[0][0]
            noise = np.sqrt([inner_floors[peak.top] / averages])
            errors[index] = offset_errors(magnitudes, noise, KAISER)[0]
            powers[index] = steady
    return places, errors, powers


def _agree(disturbed: float, clean: float, leakage: float) -> bool:
    """Return whether leakage of this power, at any phase, can explain the difference."""
    tolerance = max(2 * np.sqrt(clean * leakage) + leakage, _SAME_LEVEL * clean)
    return bool(abs(disturbed - clean) <= tolerance)


def _regions(power: FloatArray, tops: NDArray[np.intp]) -> list[slice]:
    """Divide the spectrum among the peaks, at the lowest bin between each two."""
    dips = [low + 1 + int(power[low + 1 : high + 1].argmin()) for low, high in pairwise(tops)]
    return [slice(start, stop) for start, stop in pairwise([0, *dips, len(power)])]


def _within(region: slice, top: int, reach: int) -> slice:
    return slice(max(region.start, top - reach), min(region.stop, top + reach + 1))


def _mean_bin(power: FloatArray, peak: BinPeak, region: slice) -> tuple[float, float]:
    """Return the centroid of the peak's upper part, and the standard error that noise gives it.

    A broad peak has no window's shape to fit.
    """
    height = power[peak.top]
    wander = round(WIDEST_CELL * peak.top) if height > _FAR_ABOVE * peak.floor else 0
    bins = _within(region, peak.top, peak.lobe_bins + wander)
    upper = np.maximum(power[bins] - height / CLEAR_RATIO, 0)
    places = np.arange(bins.start, bins.stop)
    centroid = float(upper @ places / upper.sum())
    variances = 2 * power[bins] * peak.floor * (upper > 0)  # of a tone's power plus noise
    return centroid, float(np.sqrt(variances @ (places - centroid) ** 2) / upper.sum())


def _power(power: FloatArray, peak: BinPeak, region: slice) -> float:
    """Return the power of a peak and of its two skirts, less the noise under them."""
    below, above = power[region.start : peak.top + 1][::-1], power[peak.top : region.stop]
    top = float(power[peak.top])
    return max(_skirt(below, peak) + _skirt(above, peak) - top, top - peak.floor, 0.0)


def _skirt(side: FloatArray, peak: BinPeak) -> float:
    """Return a peak's power on one side, from its top to where it meets the noise.

    At each doubling of the distance, a skirt adds less power than before, and noise adds more.
    """
    reach, floor = min(peak.lobe_bins + 1, len(side)), peak.floor
    last = side[:reach].sum()
    while len(further := side[reach : 2 * reach]):
        mean = float(further.mean())
        floor = min(floor, mean)
        if mean * reach >= last and mean < CLEAR_RATIO * peak.floor:
            break
        last, reach = mean * reach, reach + len(further)
    return float(side[:reach].sum() - floor * (reach - 1))
