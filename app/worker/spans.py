"""The spectrogram of any span of sound at a given size, in memory that the size alone decides."""

import math
from collections.abc import Callable, Iterable, Iterator

import numpy as np

from app.formats.spectrogram import LONGEST_CELL_S, SpectrogramSpec
from dspcore import FrequencyAxis, ReassignedSpectrogram, SpectrumSettings
from dspcore.arrays import FloatArray
from dspcore.fourier.grid import Float32Array
from dspcore.fourier.spectrogram import PlainSpectrogram, StreamingSpectrogram

# Yields one channel from a first sample up to an end, or until the sound ends.
Reader = Callable[[int, int], Iterable[FloatArray]]


def make_spectrogram(
    rate_hz: float,
    axis: FrequencyAxis,
    plain: SpectrumSettings | None,
    column_s: float,
    start_s: float = 0.0,
    columns: int | None = None,
) -> StreamingSpectrogram:
    if plain:
        return PlainSpectrogram(
            rate_hz, axis, plain, column_s=column_s, start_s=start_s, columns=columns
        )
    return ReassignedSpectrogram(rate_hz, axis, column_s=column_s, start_s=start_s, columns=columns)


def span_columns(spec: SpectrogramSpec, rate_hz: float, read: Reader) -> Iterator[Float32Array]:
    """Yield the power as (columns, rows), from left to right: a piece, maybe empty, per block."""
    parts = max(math.ceil(round(spec.column_s / LONGEST_CELL_S, 6)), 1)
    loudest, held = np.zeros(spec.axis.rows, np.float32), 0  # of the column that is under way
    for cells in _cells(spec, parts, rate_hz, read):
        if parts == 1:
            yield cells
            continue
        columns = []
        while len(cells):
            part, cells = cells[: parts - held], cells[parts - held :]
            loudest, held = np.maximum(loudest, part.max(axis=0)), held + len(part)
            if held == parts:
                columns.append(loudest)
                loudest, held = np.zeros_like(loudest), 0
        yield np.array(columns, np.float32).reshape(-1, spec.axis.rows)


def span_power(spec: SpectrogramSpec, rate_hz: float, read: Reader) -> Float32Array:
    """Return the whole of what `span_columns` yields."""
    power, filled = np.zeros((spec.columns, spec.axis.rows), np.float32), 0
    for columns in span_columns(spec, rate_hz, read):
        power[filled : filled + len(columns)] = columns
        filled += len(columns)
    return power


def _cells(
    spec: SpectrogramSpec, parts: int, rate_hz: float, read: Reader
) -> Iterator[Float32Array]:
    (start_s, end_s), cell_s = spec.span_s, spec.column_s / parts
    stream = make_spectrogram(rate_hz, spec.axis, spec.plain, cell_s, columns=spec.columns * parts)
    first = max(math.floor((start_s - stream.context_s) * rate_hz), 0)
    stream.start_s = start_s - first / rate_hz
    for block in read(first, math.ceil((end_s + stream.context_s) * rate_hz)):
        yield stream.process(block)
    yield stream.flush()
