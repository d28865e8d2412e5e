"""The tones in an averaged spectrum, each with its mean power over the whole sound.

A steady tone is a narrow peak. A beep, a pluck or a wandering tone is a broad one, which stands
clear of its surroundings only when neighbouring bins are pooled. Frequencies here are in bins.
"""

from itertools import pairwise
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from dspcore.arrays import FloatArray
from dspcore.fourier.windows import KAISER, KAISER_LOBE_BINS
from dspcore.measure.welch import WelchAverage
from dspcore.sinusoids.interpolation import interpolate_peaks, neighbourhoods
from dspcore.sinusoids.noise_floor import mean_noise, noise_quantile, prominent_bins, side_quartiles

_ABOVE_LEAKAGE = 1e-13  # of the strongest bin: a weaker peak may be its side lobe
_QUIETEST = 1e-17  # -170 dBFS: under any converter's noise, above the arithmetic's
_FIRST_CELL_BINS, _LOBE_CELLS = 4, 2  # bins are pooled into cells, in which a peak has this lobe
_WIDEST_CELL = 0.05  # of the frequency: with more, a third octave of noise would pass for a tone
_CLEAR_RATIO = 4.0  # 6 dB: a power this many times another is clearly above it
_BEEP_WIDTH_BINS = 3.2  # a peak's power over its height; a lasting tone's is from 2.4 to 2.9
_SAME_LEVEL = 0.02  # 0.09 dB, by which the weights of the samples ripple
_MOST_CANDIDATES = 128  # only the highest peaks are measured, which bounds the cost


class _Peak(NamedTuple):
    top: int
    lobe_bins: int  # at the finest resolution at which it stands clear
    floor: float  # the noise's power in a bin


def least_power(power: FloatArray) -> float:
    """Return the power under which a peak may be an artefact of the window or of rounding."""
    return float(max(_ABOVE_LEAKAGE * power.max(), _QUIETEST))


def pooled(power: FloatArray, cell_bins: int) -> FloatArray:
    """Return the mean of each whole cell of `cell_bins` bins."""
    cells = len(power) // cell_bins
    return np.asarray(power[: cells * cell_bins].reshape(cells, cell_bins).mean(axis=1))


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


def list_tones(average: WelchAverage) -> tuple[FloatArray, FloatArray]:
    """Return each tone's frequency in bins, and its mean power.

    The total spectrum decides. But where it agrees with the inner one, within what the leakage
    from the sound's ends can explain, the tone is steady and the inner one is more exact.
    """
    inner, total = average.inner_power, average.total_power
    tops, floors = prominent_bins(
        inner, KAISER_LOBE_BINS, average.averages_by_bin, least_power(inner)
    )
    inner_floors = dict(zip(tops.tolist(), floors.tolist(), strict=True))
    peaks = _peaks(total, tops)
    if not peaks:
        return np.zeros(0), np.zeros(0)
    tops = np.array([peak.top for peak in peaks])
    places, powers = np.zeros((2, len(peaks)))
    regions = zip(peaks, _regions(total, tops), _regions(inner, tops), strict=True)
    for index, (peak, region, inner_region) in enumerate(regions):
        places[index], powers[index] = _mean_bin(total, peak, region), _power(total, peak, region)
        if peak.top not in inner_floors:
            continue
        lobe = _within(inner_region, peak.top, KAISER_LOBE_BINS)
        steady = power_above(inner[lobe], inner_floors[peak.top])
        leakage = max(peak.floor - inner_floors[peak.top], 0) * (2 * KAISER_LOBE_BINS + 1)
        tolerance = max(2 * np.sqrt(steady * leakage) + leakage, _SAME_LEVEL * steady)
        if abs(powers[index] - steady) <= tolerance:
            magnitudes = np.sqrt(neighbourhoods(inner, tops[index : index + 1]))
            places[index] = peak.top + interpolate_peaks(magnitudes, KAISER)[0][0]
            powers[index] = steady
    return places, powers


def _peaks(total: FloatArray, inner_tops: NDArray[np.intp]) -> list[_Peak]:
    """Return the inner spectrum's peaks and the total one's at every resolution, low to high.

    The total spectrum is tested as a single window, since one short event may be all of a peak.
    """
    least = least_power(total)
    floors = mean_noise(side_quartiles(total, inner_tops, KAISER_LOBE_BINS))
    peaks = [
        _Peak(top, KAISER_LOBE_BINS, floor)
        for top, floor in zip(inner_tops.tolist(), floors.tolist(), strict=True)
    ]
    cell_bins, lobe_cells = 1, KAISER_LOBE_BINS
    while cell_bins == 1 or cell_bins < _WIDEST_CELL * len(total):
        cells, lobe_bins = pooled(total, cell_bins), lobe_cells * cell_bins
        tops, floors = prominent_bins(cells, lobe_cells, 1.0, least)
        if cell_bins > 1:
            sides = np.maximum(cells[tops - lobe_cells], cells.take(tops + lobe_cells, mode="clip"))
            narrow = (cells[tops] > _CLEAR_RATIO * sides) & (tops * _WIDEST_CELL >= 1)
            tops, floors = tops[narrow], floors[narrow]
        known = np.array([peak.top for peak in peaks], dtype=np.intp)
        for index in np.argsort(-cells[tops])[:_MOST_CANDIDATES]:
            start = (tops[index] - 1) * cell_bins
            top = int(start + total[start : start + 3 * cell_bins].argmax())
            near = total[known[np.abs(known - top) <= lobe_bins]]
            if top not in known and not np.any(_CLEAR_RATIO * near > total[top]):
                peaks.append(_Peak(top, lobe_bins, float(floors[index])))
                known = np.append(known, top)
        cell_bins, lobe_cells = max(2 * cell_bins, _FIRST_CELL_BINS), _LOBE_CELLS
    highest = sorted(peaks, key=lambda peak: -total[peak.top])[:_MOST_CANDIDATES]
    return sorted(_without_side_lobes(total, highest))


def _without_side_lobes(total: FloatArray, highest_first: list[_Peak]) -> list[_Peak]:
    """Drop the ripples beside a tone that starts and stops.

    A beep whose peak is W wide has side lobes W apart, which fall off as (W / pi distance)^2.
    """
    tops = np.array([peak.top for peak in highest_first], dtype=np.intp)
    kept = np.ones(len(tops), dtype=bool)
    for index, (top, lobe_bins, _) in enumerate(highest_first):
        width = total[max(top - lobe_bins, 0) : top + lobe_bins + 1].sum() / total[top]
        if not kept[index] or width < _BEEP_WIDTH_BINS:
            continue
        envelope = total[top] * (width / np.pi / np.maximum(np.abs(tops - top), 1)) ** 2
        for other in np.flatnonzero(total[tops] < _CLEAR_RATIO * envelope):
            place, reach = tops[other], round(2 * width)
            nearer = total[place : place + reach] if place < top else total[:place][-reach:]
            kept[other] &= other <= index or nearer.max() <= total[place]
    return [peak for peak, keep in zip(highest_first, kept, strict=True) if keep]


def _regions(power: FloatArray, tops: NDArray[np.intp]) -> list[slice]:
    """Divide the spectrum among the peaks, at the lowest bin between each two."""
    dips = [low + 1 + int(power[low + 1 : high + 1].argmin()) for low, high in pairwise(tops)]
    return [slice(start, stop) for start, stop in pairwise([0, *dips, len(power)])]


def _within(region: slice, top: int, reach: int) -> slice:
    return slice(max(region.start, top - reach), min(region.stop, top + reach + 1))


def _mean_bin(power: FloatArray, peak: _Peak, region: slice) -> float:
    """Return the centroid of the peak's upper half. A broad peak has no window's shape to fit."""
    lobe = _within(region, peak.top, peak.lobe_bins)
    upper = np.maximum(power[lobe] - power[peak.top] / 2, 0)
    return float(upper @ np.arange(lobe.start, lobe.stop) / upper.sum())


def _power(power: FloatArray, peak: _Peak, region: slice) -> float:
    """Return the power of a peak and of its two skirts, less the noise under them."""
    below, above = power[region.start : peak.top + 1][::-1], power[peak.top : region.stop]
    top = float(power[peak.top])
    return max(_skirt(below, peak) + _skirt(above, peak) - top, top - peak.floor, 0.0)


def _skirt(side: FloatArray, peak: _Peak) -> float:
    """Return a peak's power on one side, from its top to where it meets the noise.

    At each doubling of the distance, a skirt adds less power than before, and noise adds more.
    """
    reach, floor = min(peak.lobe_bins + 1, len(side)), peak.floor
    last = side[:reach].sum()
    while len(further := side[reach : 2 * reach]):
        mean = float(further.mean())
        floor = min(floor, mean)
        if mean * reach >= last and mean < _CLEAR_RATIO * peak.floor:
            break
        last, reach = mean * reach, reach + len(further)
    return float(side[:reach].sum() - floor * (reach - 1))
