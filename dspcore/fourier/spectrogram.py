"""Streaming spectrograms: what they all share, and the plain one with a single window length.

Sample n lies at n / rate seconds, and column i reaches from start_s + i * column_s to the next.
Every window is drawn at its centre. Power is squared amplitude: a full-scale sine reads 1.
"""

import math
from collections.abc import Sequence
from typing import Protocol

import numpy as np
from numpy.typing import ArrayLike

from dspcore.arrays import FloatArray, as_samples, without_damage
from dspcore.fourier.framer import Framer
from dspcore.fourier.grid import Float32Array, FrequencyAxis, triangle_weights
from dspcore.fourier.spectrum import SpectrumSettings, bin_frequencies
from dspcore.fourier.windows import make_window

_PIECE_SAMPLES = 2**17  # taken at a time, which bounds the memory
_BATCH_SAMPLES = 2**17  # of frames transformed at once, so that they stay in the processor's cache
_BATCH_FRAMES = 128  # the matrix from frames to columns grows with the square of this
LEAST_OVERLAPS = 2  # no sound is missed: a click between two Hann windows reads under 2 dB low
_PLAIN_MOST_OVERLAPS = 16  # closer windows of a plain transform show nothing new


class Band(Protocol):
    """The rows that one window length serves."""

    framer: Framer
    rows: slice
    reach: int  # how many frames earlier or later a frame's power may land

    def transform(self, frames: Float32Array, edges: FloatArray) -> Sequence[Float32Array]:
        """Return each layer's power as (columns, rows), summed over the frames in each column.

        The columns lie between `edges`, which count frames from `reach` before the first.
        """


class StreamingSpectrogram:
    """Adds its bands' power into columns, and hands out those that no later sound can change.

    The bands run from treble to bass, and each takes its samples at the rate of the one before.
    """

    def __init__(
        self,
        rate_hz: float,
        axis: FrequencyAxis,
        bands: Sequence[Band],
        *,
        layers: int,
        column_s: float,
        start_s: float,
        columns: int | None,
    ) -> None:
        self.rate_hz = rate_hz
        self.axis = axis
        self.column_s = column_s
        self.start_s = start_s
        self._bands = bands
        self._limit = math.inf if columns is None else columns
        self._samples = self._finished = 0
        self._sums = np.zeros((layers, 0, axis.rows), np.float32)  # from column `_finished` on

    @property
    def context_s(self) -> float:
        """How much sound before and after a column can change it."""
        frames_s = max(
            (band.framer.size / 2 / band.framer.hop + band.reach + 2) * band.framer.hop_s
            for band in self._bands
        )
        return frames_s + sum(band.framer.filter_delay_s for band in self._bands)

    def process(self, samples: ArrayLike) -> Float32Array:
        """Take one channel's next samples. Return the finished power as (columns, rows)."""
        block = as_samples(samples)
        if block.ndim != 1:
            raise ValueError(f"expected one channel, such as sound[:, 0]; got shape {block.shape}")
        self._samples += len(block)
        finished = [np.zeros((0, self.axis.rows), np.float32)]
        for start in range(0, len(block), _PIECE_SAMPLES):
            piece = _as_float32(block[start : start + _PIECE_SAMPLES])
            for band in self._bands:
                piece = band.framer.decimate(piece)
                self._add(band, piece)
            final_s = min((b.framer.next_index - b.reach - 1) * b.framer.hop_s for b in self._bands)
            finished.append(self._take(math.floor(self._column_at(final_s))))
        return np.concatenate(finished)

    def pending(self) -> Float32Array:
        """Return the unfinished columns as they stand. Long windows have yet to add to them."""
        return self._combine(self._sums)

    def flush(self) -> Float32Array:
        """End the stream. Return the rest of `columns`, or else of those that hold a sample."""
        if self._limit == math.inf:
            self._limit = max(math.ceil(round(self._column_at(self._samples / self.rate_hz), 6)), 0)
        last = self.process(np.zeros(math.ceil(2 * self.context_s * self.rate_hz)))
        return np.concatenate((last, self._take(int(self._limit))))

    def _combine(self, layers: Float32Array) -> Float32Array:
        return np.asarray(layers.sum(axis=0))

    def _column_at(self, time_s: float) -> float:
        return (time_s - self.start_s) / self.column_s

    def _add(self, band: Band, piece: Float32Array) -> None:
        framer, hop_s = band.framer, band.framer.hop_s
        first_index, frames = framer.next_index, framer.cut(piece)
        count = min(max(_BATCH_SAMPLES // framer.size, 1), _BATCH_FRAMES)
        for start in range(0, len(frames), count):
            batch, origin = frames[start : start + count], first_index + start - band.reach
            end_s = (origin + len(batch) + 2 * band.reach) * hop_s
            first = max(math.floor(self._column_at((origin - 1) * hop_s)), self._finished)
            end = int(min(math.ceil(self._column_at(end_s)), self._limit))
            if end <= first:
                continue
            edges = (self.start_s + np.arange(first, end + 1) * self.column_s) / hop_s - origin
            self._extend(end)
            columns = slice(first - self._finished, end - self._finished)
            for sums, power in zip(self._sums, band.transform(batch, edges), strict=True):
                sums[columns, band.rows] += power * (hop_s / self.column_s)

    def _extend(self, end: int) -> None:
        layers, held, rows = self._sums.shape
        if (missing := end - self._finished - held) > 0:
            more = np.zeros((layers, missing, rows), np.float32)
            self._sums = np.concatenate((self._sums, more), axis=1)

    def _take(self, end: int) -> Float32Array:
        count = max(int(min(end, self._limit)) - self._finished, 0)
        self._extend(self._finished + count)
        taken, self._sums = self._sums[:, :count], self._sums[:, count:]
        self._finished += count
        return self._combine(taken)


def _as_float32(samples: FloatArray) -> Float32Array:
    is_ordinary = samples.min() >= -1 and samples.max() <= 1  # which is false of NaN
    return (samples if is_ordinary else without_damage(samples)).astype(np.float32)


def check_grid(rate_hz: float, axis: FrequencyAxis, column_s: float) -> None:
    if not axis.high_hz <= rate_hz / 2 < math.inf:
        raise ValueError(f"the axis must end by {rate_hz / 2:g} Hz; got {axis.high_hz:g}")
    if not 0 < column_s < math.inf:
        raise ValueError(f"expected a column_s above 0, such as 0.01; got {column_s}")


class PlainSpectrogram(StreamingSpectrogram):
    """The short-time Fourier transform. A row reads the strongest of its bins."""

    def __init__(
        self,
        rate_hz: float,
        axis: FrequencyAxis,
        settings: SpectrumSettings,
        *,
        column_s: float,
        start_s: float = 0.0,
        columns: int | None = None,
    ) -> None:
        check_grid(rate_hz, axis, column_s)
        bands = [_PlainBand(rate_hz, axis, settings, column_s)]
        super().__init__(
            rate_hz, axis, bands, layers=1, column_s=column_s, start_s=start_s, columns=columns
        )


class _PlainBand:
    reach = 0
    rows = slice(None)

    def __init__(
        self, rate_hz: float, axis: FrequencyAxis, settings: SpectrumSettings, column_s: float
    ) -> None:
        size, self._fft_size = settings.size, settings.size * settings.padding
        hop = min(max(column_s * rate_hz, size / _PLAIN_MOST_OVERLAPS), size / LEAST_OVERLAPS)
        self.framer = Framer(rate_hz, size, int(hop))
        window = make_window(settings.window, size)
        self._window = (window * 2 * self._fft_size / window.sum()).astype(np.float32)
        bins_hz = bin_frequencies(self._fft_size, rate_hz)
        self._starts = np.minimum(np.searchsorted(bins_hz, axis.edges_hz), len(bins_hz) - 1)
        self._between = np.flatnonzero(np.diff(self._starts) == 0)  # rows that hold no bin
        place = axis.centres_hz[self._between] / bins_hz[1]
        self._below = np.minimum(place.astype(int), len(bins_hz) - 2)
        self._share = np.minimum(place - self._below, 1).astype(np.float32)

    def transform(self, frames: Float32Array, edges: FloatArray) -> Sequence[Float32Array]:
        bins = np.fft.rfft(frames * self._window, self._fft_size, norm="forward")
        amplitude = np.abs(bins[:, : self._starts[-1] + 2])
        amplitude[:, 0] /= 2  # DC has no mirror image to share its amplitude with
        rows = np.maximum.reduceat(amplitude, self._starts, axis=1)[:, :-1]
        lower, upper = amplitude[:, self._below], amplitude[:, self._below + 1]
        rows[:, self._between] = lower + (upper - lower) * self._share
        return [triangle_weights(edges, len(frames)) @ rows**2]
