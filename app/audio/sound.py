"""Sound that can be read at any place: a file, or a copy of what a ring held."""

from abc import ABC, abstractmethod
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import chain

import numpy as np

from app.audio.files.channels import channel_blocks, span_blocks
from app.audio.files.reader import SoundFile
from app.audio.ring import Samples
from dspcore.arrays import FloatArray, without_damage
from dspcore.fourier.bandpass import BandPass

Span = tuple[float, float]

_BLOCK_SAMPLES = 2**16  # a job that reads a block at a time can stop within milliseconds


class Sound(ABC):
    """It holds the samples from `first` up to `end`. Any thread may read it."""

    def __init__(self, rate_hz: int, channels: int, first: int, end: int) -> None:
        self.rate_hz = rate_hz
        self.channels = channels
        self.first = first
        self.end = end
        self.path: str | None = None  # of a file, which nothing may be saved over

    @property
    def span_s(self) -> Span:
        return self.first / self.rate_hz, self.end / self.rate_hz

    @abstractmethod
    def read(self, channel: int, start: int, end: int) -> Iterator[FloatArray]:
        """Yield one channel in blocks, until `end` or the sound's end. Channels count from 1.

        What lies before `first` is silence. Reading may raise UserError.
        """

    @abstractmethod
    def read_channels(self, start: int, end: int) -> Iterator[FloatArray]:
        """Yield all channels together, in blocks shaped (count, channels)."""


class FileSound(Sound):
    """Each reading opens the file for itself."""

    path: str

    def __init__(self, file: SoundFile) -> None:
        super().__init__(file.rate_hz, file.channels, 0, file.length)
        self.path = file.path
        self._watch = file.watch

    def read(self, channel: int, start: int, end: int) -> Iterator[FloatArray]:
        with self._opened() as file:
            yield from channel_blocks(file, channel, start, end)

    def read_channels(self, start: int, end: int) -> Iterator[FloatArray]:
        with self._opened() as file:
            yield from map(without_damage, span_blocks(file, start, end))

    def _opened(self) -> SoundFile:
        self._watch.check(must_exist=True)  # or another sound would be read under the same name
        return SoundFile(self.path)


class CopiedSound(Sound):
    """A copy from a ring, which goes on filling. To `read`, every channel is the analysed one."""

    def __init__(
        self, samples: Samples, rate_hz: int, channels: int, end: int, every: Samples | None = None
    ) -> None:
        """`every` holds all channels up to `end`. Without it, `read_channels` gives only one."""
        super().__init__(rate_hz, channels, end - len(samples), end)
        self._samples = samples
        self._every = samples[:, np.newaxis] if every is None else every

    def read_channels(self, start: int, end: int) -> Iterator[FloatArray]:
        first = self.end - len(self._every)
        held = self._every[max(start - first, 0) : max(end - first, 0)]
        for position in range(0, len(held), _BLOCK_SAMPLES):
            yield without_damage(held[position : position + _BLOCK_SAMPLES].astype(np.float64))

    def read(self, channel: int, start: int, end: int) -> Iterator[FloatArray]:
        end = min(end, self.end)
        for position in range(start, end, _BLOCK_SAMPLES):
            yield self.between(position, min(position + _BLOCK_SAMPLES, end))

    def between(self, start: int, end: int) -> FloatArray:
        """Return the samples from `start` to `end` at once."""
        held = self._samples[max(start - self.first, 0) : max(end - self.first, 0)]
        missing = max(min(self.first, end) - start, 0)
        return without_damage(np.pad(held.astype(np.float64), (missing, 0)))


@dataclass(frozen=True)
class Excerpt:
    """One channel of a part of a sound, whole or in one band of frequencies."""

    sound: Sound
    channel: int  # counting from 1
    start: int
    end: int
    band_hz: Span | None = None

    @property
    def rate_hz(self) -> int:
        return self.sound.rate_hz

    @property
    def span_s(self) -> Span:
        return self.start / self.rate_hz, self.end / self.rate_hz

    def blocks(self) -> Iterator[FloatArray]:
        if self.band_hz:
            return self._filtered(BandPass(self.rate_hz, *self.band_hz))
        return self.sound.read(self.channel, self.start, self.end)

    def _filtered(self, band: BandPass) -> Iterator[FloatArray]:
        """The filter is given the sound around the excerpt too, and its delay is taken out."""
        first = max(self.start - band.delay, 0)
        blocks = self.sound.read(self.channel, first, self.end + band.delay)
        position = first - band.delay
        for block in chain(blocks, [np.zeros(band.delay)]):
            yield band.process(block)[max(self.start - position, 0) : max(self.end - position, 0)]
            position += len(block)
