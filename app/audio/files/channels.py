"""One channel of a file, read in blocks."""

from collections.abc import Iterator

from app.audio.files.reader import SoundFile
from dspcore.arrays import FloatArray, without_damage
from dspcore.channels import loudest_channel

_BLOCK_VALUES = 2**17  # a megabyte at a time, whatever the channel count
_PROBES, _PROBE_S = 24, 0.25  # how many places tell the loudest channel, and how long each is


def channel_blocks(sound: SoundFile, channel: int, start: int, end: int) -> Iterator[FloatArray]:
    """Yield samples `start` to `end` of a channel, counting from 1; fewer if the file ends."""
    for block in span_blocks(sound, start, end):
        yield without_damage(block[:, channel - 1])


def probe_loudest_channel(sound: SoundFile) -> int:
    """Return the loudest channel at places spread over the file, at once however long it is."""
    return 1 if sound.channels == 1 else loudest_channel(_probes(sound))


def _probes(sound: SoundFile) -> Iterator[FloatArray]:
    count = round(_PROBE_S * sound.rate_hz)
    for start in range(0, sound.length, max(sound.length // _PROBES, count)):
        yield from span_blocks(sound, start, start + count)
        if sound.damage:
            return


def span_blocks(sound: SoundFile, start: int, end: int) -> Iterator[FloatArray]:
    sound.seek(start)
    while start < end and not sound.damage:
        block = sound.read(min(max(_BLOCK_VALUES // sound.channels, 1), end - start))
        if not len(block):
            return
        start += len(block)
        yield block
