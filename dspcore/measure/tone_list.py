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
_FAR_ABOVE = 30.0  # 15 dB: with a floor this far down, a peak's power and place can be read
_PLATEAU = 0.05  # of the lower of two peaks: the least power between them that joins them
_STRONG_RANGE = 1e-3  # a strong peak is within 30 dB of the highest tone, and 30 dB over the median
_STRONG_AVERAGES = 3.0  # it must stand 12 dB over its surroundings, where others need 20 dB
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

    The total spectrum decides, or the faded one for a tone that is not far above the total's
    leakage. But where that agrees with the inner spectrum, within what the leakage from the sound's
    ends can explain, the tone is steady and the inner spectrum is more exact.
    """
    inner = average.inner_power
    total, faded = average.total_power(faded=False), average.total_power(faded=True)
    tops, floors = prominent_bins(
        inner, KAISER_LOBE_BINS, average.averages_by_bin, least_power(inner)
    )
    inner_floors = dict(zip(tops.tolist(), floors.tolist(), strict=True))
    peaks = _merged(_peaks(faded, tops), inner, faded)
    if not peaks:
        return np.zeros(0), np.zeros(0)
    tops = np.array([peak.top for peak in peaks])
    places, powers = np.zeros((2, len(peaks)))
    regions = zip(peaks, _regions(faded, tops), _regions(inner, tops), strict=True)
    for index, (peak, region, inner_region) in enumerate(regions):
        in_total = peak._replace(floor=_floor(total, peak))
        height, leakage = total[peak.top], max(in_total.floor - peak.floor, 0)
        is_masked = height < _FAR_ABOVE * leakage and _agree(height, faded[peak.top], leakage)
        power, peak = (faded, peak) if is_masked else (total, in_total)
        places[index], powers[index] = _mean_bin(power, peak, region), _power(power, peak, region)
        if peak.top not in inner_floors:
            continue
        lobe = _within(inner_region, peak.top, KAISER_LOBE_BINS)
        steady = power_above(inner[lobe], inner_floors[peak.top])
        leakage = max(peak.floor - inner_floors[peak.top], 0) * (2 * KAISER_LOBE_BINS + 1)
        is_on_skirt = max(faded[lobe.start], faded[lobe.stop - 1]) > faded[peak.top]
        if is_on_skirt or _agree(powers[index], steady, leakage):
            magnitudes = np.sqrt(neighbourhoods(inner, tops[index : index + 1]))
            places[index] = peak.top + interpolate_peaks(magnitudes, KAISER)[0][0]
            powers[index] = steady
    return places, powers


def _agree(disturbed: float, clean: float, leakage: float) -> bool:
    """Return whether leakage of this power, at any phase, can explain the difference."""
    tolerance = max(2 * np.sqrt(clean * leakage) + leakage, _SAME_LEVEL * clean)
    return bool(abs(disturbed - clean) <= tolerance)


def _merged(peaks: list[_Peak], inner: FloatArray, total: FloatArray) -> list[_Peak]:
    """Keep only the higher of two peaks on one plateau, such as a wandering tone's extremes."""
    kept = peaks[:1]
    for peak in peaks[1:]:
        between, floor = slice(kept[-1].top, peak.top + 1), max(kept[-1].floor, peak.floor)
        is_plateau = total[between].min() > _CLEAR_RATIO * floor and all(
            power.min() > _PLATEAU * min(power[0], power[-1])
            for power in (inner[between], total[between])
        )
        if not is_plateau:
            kept.append(peak)
        elif total[peak.top] > total[kept[-1].top]:
            kept[-1] = peak
    return kept


def _peaks(total: FloatArray, inner_tops: NDArray[np.intp]) -> list[_Peak]:
    """Return the inner spectrum's peaks and those of a total one, low to high.

    The total spectrum is tested as a single window, since one short event may be all of a peak.
    In dense music the strongest peaks can fail that test, so they get an easier one.
    """
    floors = mean_noise(side_quartiles(total, inner_tops, KAISER_LOBE_BINS))
    peaks = [
        _Peak(top, KAISER_LOBE_BINS, floor)
        for top, floor in zip(inner_tops.tolist(), floors.tolist(), strict=True)
    ]
    _add_peaks(peaks, total, 1.0, least_power(total))
    if peaks:
        strong = _STRONG_RANGE * max(total[peak.top] for peak in peaks)
        least = max(strong, float(np.median(total)) / _STRONG_RANGE)
        _add_peaks(peaks, total, _STRONG_AVERAGES, least)
    highest = sorted(peaks, key=lambda peak: -total[peak.top])[:_MOST_CANDIDATES]
    return sorted(_without_side_lobes(total, highest))


def _add_peaks(peaks: list[_Peak], total: FloatArray, averages: float, least: float) -> None:
    """Add the peaks above `least` that are not yet known, from the finest resolution on."""
    cell_bins, lobe_cells = 1, KAISER_LOBE_BINS
    while cell_bins == 1 or cell_bins < _WIDEST_CELL * len(total):
        cells, lobe_bins = pooled(total, cell_bins), lobe_cells * cell_bins
        tops, floors = prominent_bins(cells, lobe_cells, averages, least)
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


def _floor(power: FloatArray, peak: _Peak) -> float:
    """Return the noise's power in a bin beside a peak, at the resolution at which it was found."""
    lobe_cells = KAISER_LOBE_BINS if peak.lobe_bins == KAISER_LOBE_BINS else _LOBE_CELLS
    cell_bins = peak.lobe_bins // lobe_cells
    cells = pooled(power, cell_bins) if cell_bins > 1 else power
    top = np.array([min(peak.top // cell_bins, len(cells) - 1)])
    return float(mean_noise(side_quartiles(cells, top, lobe_cells))[0])


def _regions(power: FloatArray, tops: NDArray[np.intp]) -> list[slice]:
    """Divide the spectrum among the peaks, at the lowest bin between each two."""
    dips = [low + 1 + int(power[low + 1 : high + 1].argmin()) for low, high in pairwise(tops)]
    return [slice(start, stop) for start, stop in pairwise([0, *dips, len(power)])]


def _within(region: slice, top: int, reach: int) -> slice:
    return slice(max(region.start, top - reach), min(region.stop, top + reach + 1))


def _mean_bin(power: FloatArray, peak: _Peak, region: slice) -> float:
    """Return the centroid of the peak's upper part. A broad peak has no window's shape to fit."""
    height = power[peak.top]
    wander = round(_WIDEST_CELL * peak.top) if height > _FAR_ABOVE * peak.floor else 0
    bins = _within(region, peak.top, peak.lobe_bins + wander)
    upper = np.maximum(power[bins] - height / _CLEAR_RATIO, 0)
    return float(upper @ np.arange(bins.start, bins.stop) / upper.sum())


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
