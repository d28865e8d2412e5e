"""The reassigned spectrogram, with windows that shorten towards the treble.

Each bin's power moves to its instantaneous frequency and its group delay (Auger and Flandrin,
"Improving the readability of time-frequency and time-scale representations by the reassignment
method", 1995). Reassigned noise forms a web of lines that are not in the sound. So power moves in
frequency only towards a peak that stands above the noise, and the rest moves in time only where
neighbouring bins agree on the delay, as they do for a click. These two parts are the tonal and the
residual layer. No power is lost or gained.
"""

import math
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from dspcore.arrays import FloatArray
from dspcore.fourier.framer import PASSBAND, Framer
from dspcore.fourier.grid import Float32Array, FrequencyAxis, box_weights, triangle_weights
from dspcore.fourier.sizes import fast_size
from dspcore.fourier.spectrogram import LEAST_OVERLAPS, StreamingSpectrogram, check_grid

# Each window serves its band alone, and crossfades with its neighbours between the bands. The
# longest parts bass notes a minor third apart, the third follows a vibrato and still parts the
# overtones of a chord, and the shortest parts clicks 20 ms apart.
WINDOWS_S = (0.4, 0.16, 0.064, 0.024)
_BANDS_HZ = ((20, 80), (200, 300), (800, 2500), (4500, 20000))
_MOST_OVERLAPS = 128  # at the deepest zoom: a click is then placed to 0.2 ms
_LOBE_BINS = 4  # beyond a band's rows, bins this near still hold much of a tone inside them
_NEIGHBOUR_BINS = 12  # a local mean takes in about this many bins to each side
# Above the local geometric mean. Noise passes the first in 6% of its bins, and hardly ever the
# second. A peak in between has a part of its power moved.
_PROMINENCE_DB = (7.0, 12.0)
_LEAST_COHERENCE = 0.8  # of neighbouring delays: 1 for a click, and about 0.1 for noise
_TINY_POWER = 1e-24  # keeps silence out of divisions and logarithms
_HANN_POWER = 2 / 3  # makes the squares of a sine's `_hann` bins add up to its squared amplitude


class ReassignedSpectrogram(StreamingSpectrogram):
    """A sharp spectrogram of a stream, in memory that does not grow with its length.

    `process` returns the columns that are finished, about 0.5 s behind the sound, and `flush` the
    rest. A cell holds its mean power, so a steady sine's cell reads its squared amplitude.
    The first column begins `start_s` after the first sample, and at most `columns` are made.

    >>> import numpy as np
    >>> axis = FrequencyAxis(20, 4000, rows=500)
    >>> spectrogram = ReassignedSpectrogram(8000, axis, column_s=0.01)
    >>> sine = 0.5 * np.sin(2 * np.pi * 440 * np.arange(16000) / 8000)
    >>> power = np.concatenate([spectrogram.process(sine), spectrogram.flush()])
    >>> power.shape
    (200, 500)
    >>> round(axis.centres_hz[power[100].argmax()]), round(float(power[100].max()), 3)
    (439, 0.25)
    """

    def __init__(
        self,
        rate_hz: float,
        axis: FrequencyAxis,
        *,
        column_s: float,
        start_s: float = 0.0,
        columns: int | None = None,
    ) -> None:
        check_grid(rate_hz, axis, column_s)
        places = np.log(axis.centres_hz), np.log(_BANDS_HZ).ravel()
        shares = [np.interp(*places, own.repeat(2)) for own in np.eye(len(WINDOWS_S))]
        bands: list[_ReassignedBand] = []
        for share, window_s in reversed(list(zip(shares, WINDOWS_S, strict=True))):
            if share.any():
                input_hz = bands[-1].framer.rate_hz if bands else rate_hz
                bands.append(_ReassignedBand(input_hz, axis, share, window_s, column_s))
        super().__init__(
            rate_hz, axis, bands, layers=2, column_s=column_s, start_s=start_s, columns=columns
        )

    def _combine(self, layers: Float32Array) -> Float32Array:
        tonal, residual = layers
        return np.asarray(_merged_into_peaks(tonal) + residual)


class _ReassignedBand:
    """One window length, at the lowest sample rate that holds the rows in which it has a share."""

    def __init__(
        self,
        rate_hz: float,
        axis: FrequencyAxis,
        share: FloatArray,
        window_s: float,
        column_s: float,
    ) -> None:
        served = np.flatnonzero(share)
        self.rows = slice(int(served[0]), int(served[-1]) + 1)
        self._axis = axis
        self._share = share[self.rows].astype(np.float32)
        edges_hz = axis.edges_hz[self.rows.start : self.rows.stop + 1]
        factor = max(int(PASSBAND * rate_hz / (edges_hz[-1] + _LOBE_BINS / window_s)), 1)
        size = 2 * fast_size(max(window_s * rate_hz / factor / 2, _NEIGHBOUR_BINS))
        hop = min(max(column_s * rate_hz / factor, size / _MOST_OVERLAPS, 1), size / LEAST_OVERLAPS)
        self.framer = Framer(rate_hz, size, int(hop), factor)
        # Sharpening in time cannot be seen in a column that is half a window long.
        self.reach = math.ceil(size / 2 / int(hop)) if column_s < window_s / 2 else 0
        self._ramp = ((np.arange(size) - size / 2) / int(hop)).astype(np.float32)

        self._bin_hz = rate_hz / factor / size
        edges = edges_hz / self._bin_hz
        self._first_bin = max(int(edges[0]) - _NEIGHBOUR_BINS, 1)
        count = min(int(edges[-1]) + _NEIGHBOUR_BINS, size // 2) - self._first_bin
        self._bins = np.arange(count, dtype=np.float32)  # counted from the first
        to_rows = triangle_weights(edges - self._first_bin, count).T * self._share
        self._to_rows = np.ascontiguousarray(to_rows)
        # Local means are taken at a few knots and interpolated, as two small matrix products.
        knots = np.linspace(0, count - 1, math.ceil(count / _NEIGHBOUR_BINS) + 1)
        tents = np.maximum(1 - np.abs(knots[:, np.newaxis] - self._bins) / knots[1], 0)
        self._from_knots = tents.astype(np.float32)
        self._to_knots = (tents.T / tents.sum(axis=1)).astype(np.float32, order="C")

    def transform(self, frames: Float32Array, edges: FloatArray) -> Sequence[Float32Array]:
        plain, derived = self._hann(frames)
        power = np.abs(plain)
        power *= power  # in place, here and below: these are the largest arrays
        divisor, conjugate = power + _TINY_POWER, np.conjugate(plain, out=plain)
        derived *= conjugate
        target = derived.real / divisor
        target += self._bins
        delay = None
        if self.reach:
            ramped, _ = self._hann(frames * self._ramp)
            delay = np.clip((ramped * conjugate).real / divisor, -self.reach, self.reach)
        moved, share = self._find_tonal(np.log(divisor, out=divisor), target)
        moved_power = power.take(moved) * share
        tonal = self._move_tones(moved, moved_power, target, delay)
        residual = power
        residual.ravel()[moved] -= moved_power
        if delay is not None:
            residual = self._move_clicks(residual, delay)
        # Deep in a zoom, most of the frames that the power may reach lie outside the columns.
        used = slice(max(math.floor(edges[0]), 0), max(math.ceil(edges[-1]) + 1, 0))
        tonal, residual = tonal[used], residual[used]
        to_columns = box_weights(edges - used.start, len(residual)) * _HANN_POWER
        return (
            to_columns @ tonal * self._share,
            np.linalg.multi_dot((to_columns, residual, self._to_rows)),
        )

    def _hann(self, frames: Float32Array) -> tuple[NDArray[np.complexfloating], ...]:
        """Return the bins under a Hann window, and under its derivative, from one transform.

        The real part of the second over the first is a tone's distance from the bin, in bins.
        """
        first, end = self._first_bin, self._first_bin + len(self._bins)
        bins = np.fft.rfft(frames, norm="forward")  # with no scaling, numpy would use float64
        lower, own, upper = (bins[:, first + step : end + step] for step in (-1, 0, 1))
        plain = own + own
        plain -= lower
        plain -= upper
        return plain, lower - upper

    def _find_tonal(
        self, level: Float32Array, target: Float32Array
    ) -> tuple[NDArray[np.intp], Float32Array]:
        """Return the flat indices of the bins that point at a peak, and the share of each to move.

        `level` is the natural logarithm of power, and is overwritten. Every bin needs a floor here,
        so it is a local mean, which costs far less than the quartiles of `sinusoids.noise_floor`.
        """
        low, high = (math.log(10) * level_db / 10 for level_db in _PROMINENCE_DB)
        level -= (level @ self._to_knots + low) @ self._from_knots
        nearest = np.clip(target, 0, len(self._bins) - 1)
        nearest += np.arange(0.5, level.size, len(self._bins), dtype=np.float32)[:, np.newaxis]
        excess = level.take(nearest.astype(np.intp))
        moved = np.flatnonzero(excess > 0)
        return moved, np.minimum(excess.take(moved) / (high - low), 1)

    def _move_tones(
        self,
        moved: NDArray[np.intp],
        weight: Float32Array,
        target: Float32Array,
        delay: Float32Array | None,
    ) -> Float32Array:
        """Return those bins' power as (frames, rows), with `reach` more frames at each end."""
        count, rows = len(target) + 2 * self.reach, len(self._share)
        hz = (target.take(moved) + self._first_bin) * self._bin_hz
        # What lands outside the band goes to one spare row on each side.
        row = np.clip(self._axis.position(hz) + (1 - self.rows.start), 0, rows + 1).astype(np.intp)
        frame = moved // len(self._bins)
        if delay is not None:  # shared between two frames, or a line would come out dotted
            time = frame + self.reach + delay.take(moved)
            frame = time.astype(np.intp)
            later = weight * (time - frame)
            frame, row = np.concatenate((frame, frame + 1)), np.concatenate((row, row))
            weight = np.concatenate((weight - later, later))
        sums = np.bincount(frame * (rows + 2) + row, weight, (count + 1) * (rows + 2))
        return sums.reshape(count + 1, rows + 2)[:-1, 1:-1].astype(np.float32)

    def _move_clicks(self, power: Float32Array, delay: Float32Array) -> Float32Array:
        """Return the power as (frames, bins), with `reach` more frames at each end."""
        total, weighted = power @ self._to_knots + _TINY_POWER, power * delay
        mean = weighted @ self._to_knots / total
        mean_square = (weighted * delay) @ self._to_knots / total
        coherence = mean**2 / (mean_square + _TINY_POWER)
        share = np.maximum(coherence - _LEAST_COHERENCE, 0) / (1 - _LEAST_COHERENCE)
        clicks = power * np.minimum(share @ self._from_knots, 1)
        moved, (frames, bins) = np.flatnonzero(clicks > _TINY_POWER), power.shape
        later = np.rint((mean @ self._from_knots).take(moved)).astype(np.intp) + self.reach
        sums = np.bincount(
            moved + later * bins, clicks.take(moved), (frames + 2 * self.reach) * bins
        )
        placed = sums.reshape(-1, bins).astype(np.float32)
        placed[self.reach : -self.reach] += power - clicks
        return placed


def _merged_into_peaks(power: Float32Array) -> Float32Array:
    """Give each row's power to its strongest neighbour, if that is stronger than the row itself.

    A tone on the edge between two rows then reads its whole level in one of them.
    """
    padded = np.zeros((len(power), power.shape[1] + 2), np.float32)
    padded[:, 1:-1] = power
    lower, upper = padded[:, :-2], padded[:, 2:]
    up = power * ((upper >= power) & (upper >= lower))
    down = power * ((lower > power) & (lower > upper))
    merged = power - up - down
    merged[:, 1:] += up[:, :-1]
    merged[:, :-1] += down[:, 1:]
    return merged
