"""A span of sound as a spectrogram: what was asked for, its caption, and its data formats."""

import io
import math
from dataclasses import dataclass, replace

import numpy as np

from app.errors import UserError
from app.text_format import window_title
from dspcore import FrequencyAxis, SpectrumSettings
from dspcore.arrays import FloatArray, power_to_dbfs
from dspcore.fourier.grid import Float32Array
from dspcore.fourier.reassigned import WINDOWS_S

FORMAT_VERSION = 1
MOST_CELLS = 4096 * 4096  # of a picture or a table; it then takes under a gigabyte to make
SHORTEST_SPAN_S = 0.001
NARROWEST_RATIO = 1.02  # the top of a log axis over its bottom: a third of a semitone
NARROWEST_HZ = 10.0  # the height of a linear axis
LONGEST_CELL_S = 0.1  # a longer column shows the loudest of its parts, so that a beep stays visible


@dataclass(frozen=True)
class SpectrogramSpec:
    span_s: tuple[float, float]  # in the sound's own time
    columns: int
    axis: FrequencyAxis
    plain: SpectrumSettings | None = None  # None asks for the reassigned spectrogram

    @property
    def column_s(self) -> float:
        return (self.span_s[1] - self.span_s[0]) / self.columns

    @property
    def time_s(self) -> FloatArray:
        """The columns' centres."""
        return self.span_s[0] + (np.arange(self.columns) + 0.5) * self.column_s

    def column_at(self, time_s: float) -> int:
        return math.floor((time_s - self.span_s[0]) / self.column_s)

    def from_column(self, column: int) -> "SpectrogramSpec":
        """Return the same cells without the columns before this one."""
        start_s = self.span_s[0] + column * self.column_s
        return replace(self, span_s=(start_s, self.span_s[1]), columns=self.columns - column)

    def caption(self, rate_hz: float, channel: int | None) -> str:
        """`channel` counts from 1, and is None where there was only one."""
        parts = ["{:.3f} to {:.3f} s".format(*self.span_s), f"{rate_hz:.0f} Hz sample rate"]
        if channel:
            parts.append(f"channel {channel}")
        if plain := self.plain:
            size = f"FFT size {plain.size * plain.padding}"
            size += f" ({plain.size} samples, zero-padded)" * (plain.padding > 1)
            parts += [size, f"{window_title(plain.window)} window"]
        else:
            shortest_ms, longest_ms = 1000 * min(WINDOWS_S), 1000 * max(WINDOWS_S)
            parts.append(f"reassigned, Hann windows of about {shortest_ms:g} to {longest_ms:g} ms")
        if self.column_s > LONGEST_CELL_S:
            parts.append(f"peaks of each {self.column_s:.3g} s")
        return " · ".join(parts)


@dataclass(frozen=True, eq=False)
class SpectrogramData:
    source: str
    caption: str
    spec: SpectrogramSpec
    power: Float32Array  # (columns, rows)


def check_size(size: tuple[int, int]) -> None:
    if size[0] * size[1] > MOST_CELLS:
        raise UserError(
            f"a spectrogram of {size[0]}x{size[1]} is over the limit of {MOST_CELLS} cells; "
            "choose a smaller size, such as 4096x4096"
        )


def to_npz(data: SpectrogramData) -> bytes:
    file = io.BytesIO()
    np.savez(
        file,
        version=FORMAT_VERSION,
        time_s=data.spec.time_s,
        frequency_hz=data.spec.axis.centres_hz,
        level_dbfs=power_to_dbfs(data.power).astype(np.float32, copy=False),
        caption=data.caption,
    )
    return file.getvalue()


def to_csv(data: SpectrogramData) -> bytes:
    """A line for each time, and a column of levels under each frequency."""
    file, centres_hz = io.BytesIO(), data.spec.axis.centres_hz
    file.write(b"time_s" + b"".join(b",%.6f" % hz for hz in centres_hz) + b"\n")
    line = b"%.9f" + b",%.2f" * len(centres_hz) + b"\n"
    for time_s, power in zip(data.spec.time_s, data.power, strict=True):
        file.write(line % (time_s, *power_to_dbfs(power).tolist()))
    return file.getvalue()


DATA_FORMATS = {".npz": to_npz, ".csv": to_csv}
