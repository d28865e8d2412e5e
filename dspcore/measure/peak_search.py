"""Finding the peaks of an averaged spectrum, narrow and broad. Frequencies here are in bins.

A steady tone is a narrow peak. A beep, a pluck or a wandering tone is a broad one, which stands
clear of its surroundings only when neighbouring bins are pooled.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from dspcore.arrays import FloatArray
from dspcore.fourier.windows import KAISER_LOBE_BINS
from dspcore.sinusoids.noise_floor import mean_noise, prominent_bins, side_quartiles

_ABOVE_LEAKAGE = 1e-13  # of the strongest bin: a weaker peak may be its side lobe
_QUIETEST = 1e-17  # -170 dBFS: under any converter's noise, above the arithmetic's
_FIRST_CELL_BINS, _LOBE_CELLS = 4, 2  # bins are pooled into cells, in which a peak has this lobe
WIDEST_CELL = 0.05  # of the frequency: with more, a third octave of noise would pass for a tone
CLEAR_RATIO = 4.0  # 6 dB: a power this many times another is clearly above it
_PLATEAU = 0.05  # of the lower of two peaks: the least power between them that joins them
_STRONG_RANGE = 1e-3  # a strong peak is within 30 dB of the highest tone, and 30 dB over the median
_STRONG_AVERAGES = 3.0  # it must stand 12 dB over its surroundings, where others need 20 dB
_BEEP_WIDTH_BINS = 3.2  # a peak's power over its height; a lasting tone's is from 2.4 to 2.9
_MOST_CANDIDATES = 128  # only the highest peaks are measured, which bounds the cost


class BinPeak(NamedTuple):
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


def search_peaks(
    inner: FloatArray, inner_tops: NDArray[np.intp], total: FloatArray
) -> list[BinPeak]:
    """Return the inner spectrum's peaks and those of a total one, low to high.

    The total spectrum is tested as a single window, since one short event may be all of a peak.
    In dense music the strongest peaks can fail that test, so they get an easier one.
    """
    floors = mean_noise(side_quartiles(total, inner_tops, KAISER_LOBE_BINS))
    peaks = [
        BinPeak(top, KAISER_LOBE_BINS, floor)
        for top, floor in zip(inner_tops.tolist(), floors.tolist(), strict=True)
    ]
    _add_peaks(peaks, total, 1.0, least_power(total))
    if peaks:
        strong = _STRONG_RANGE * max(total[peak.top] for peak in peaks)
        least = max(strong, float(np.median(total)) / _STRONG_RANGE)
        _add_peaks(peaks, total, _STRONG_AVERAGES, least)
    highest = sorted(peaks, key=lambda peak: -total[peak.top])[:_MOST_CANDIDATES]
    return _merged(sorted(_without_side_lobes(total, highest)), inner, total)


def floor_beside(power: FloatArray, peak: BinPeak) -> float:
    """Return the noise's power in a bin beside a peak, at the resolution at which it was found."""
    lobe_cells = KAISER_LOBE_BINS if peak.lobe_bins == KAISER_LOBE_BINS else _LOBE_CELLS
    cell_bins = peak.lobe_bins // lobe_cells
    cells = pooled(power, cell_bins) if cell_bins > 1 else power
    top = np.array([min(peak.top // cell_bins, len(cells) - 1)])
    return float(mean_noise(side_quartiles(cells, top, lobe_cells))[0])


def _add_peaks(peaks: list[BinPeak], total: FloatArray, averages: float, least: float) -> None:
    """Add the peaks above `least` that are not yet known, from the finest resolution on."""
    cell_bins, lobe_cells = 1, KAISER_LOBE_BINS
    while cell_bins == 1 or cell_bins < WIDEST_CELL * len(total):
        cells, lobe_bins = pooled(total, cell_bins), lobe_cells * cell_bins
        tops, floors = prominent_bins(cells, lobe_cells, averages, least)
        sides = np.maximum(cells[tops - lobe_cells], cells.take(tops + lobe_cells, mode="clip"))
        narrow = (cells[tops] > CLEAR_RATIO * sides) & (tops * WIDEST_CELL >= 1)
        tops, floors = tops[narrow], floors[narrow]
        known = np.array([peak.top for peak in peaks], dtype=np.intp)
        for index in np.argsort(-cells[tops])[:_MOST_CANDIDATES]:
            start = (tops[index] - 1) * cell_bins
            top = int(start + total[start : start + 3 * cell_bins].argmax())
            near = total[known[np.abs(known - top) <= lobe_bins]]
            if top not in known and not np.any(CLEAR_RATIO * near > total[top]):
                peaks.append(BinPeak(top, lobe_bins, float(floors[index])))
                known = np.append(known, top)
        cell_bins, lobe_cells = max(2 * cell_bins, _FIRST_CELL_BINS), _LOBE_CELLS


def _without_side_lobes(total: FloatArray, highest_first: list[BinPeak]) -> list[BinPeak]:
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
        for other in np.flatnonzero(total[tops] < CLEAR_RATIO * envelope):
            place, reach = tops[other], round(2 * width)
            nearer = total[place : place + reach] if place < top else total[:place][-reach:]
            kept[other] &= other <= index or nearer.max() <= total[place]
    return [peak for peak, keep in zip(highest_first, kept, strict=True) if keep]


def _merged(peaks: list[BinPeak], inner: FloatArray, total: FloatArray) -> list[BinPeak]:
    """Keep only the higher of two peaks on one plateau, such as a wandering tone's extremes."""
    kept = peaks[:1]
    for peak in peaks[1:]:
        between, floor = slice(kept[-1].top, peak.top + 1), max(kept[-1].floor, peak.floor)
        is_plateau = total[between].min() > CLEAR_RATIO * floor and all(
            power.min() > _PLATEAU * min(power[0], power[-1])
            for power in (inner[between], total[between])
        )
        if not is_plateau:
            kept.append(peak)
        elif total[peak.top] > total[kept[-1].top]:
            kept[-1] = peak
    return kept
