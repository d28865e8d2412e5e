"""The last seconds of live sound, kept while the source goes on."""

import bisect
from collections.abc import Iterable
from dataclasses import replace
from itertools import groupby

import numpy as np

from app.audio.ring import KEPT_S, RingBuffer
from app.audio.sound import CopiedSound
from app.worker import Column, Config, Display
from dspcore.measure.channel_spectra import MOST_CHANNELS

_COPIED_S = 1.0  # at a time, since the ring holds every channel and we want one


class LookBack:
    """It ends with the frame `newest`. Times are those of the ring."""

    def __init__(self, newest: Display, columns: Iterable[Column], ring: RingBuffer) -> None:
        self.newest = newest
        end, lead = newest.position, len(newest.frame.samples)
        kept = min(round(KEPT_S * ring.rate_hz), ring.capacity)
        self._columns = [one for one in columns if end - kept < one.position <= end]
        start = end
        if self._columns:
            start = self._columns[0].position - round(self._columns[0].duration_s * ring.rate_hz)
        self.extent_s = start / ring.rate_hz, end / ring.rate_hz
        # The oldest moment's frame holds sound from before it, too.
        self.sound = _copy_analysed_channel(ring, self._columns, max(start - lead, 0), end)

    def display(self, time_s: float, config: Config) -> Display:
        """Return the moment at a time, with the notes that were read then."""
        newest, sound = self.newest, self.sound
        index = bisect.bisect(self._columns, time_s, key=lambda c: c.time_s + c.duration_s / 2)
        if index >= len(self._columns) - 1:
            return newest
        column = self._columns[index]
        end = column.position
        averaged_sound = None
        first = max(end - round(min(config.average_s, KEPT_S) * sound.rate_hz), sound.first)
        if end - first > config.spectrum.size:
            averaged_sound = sound.between(first, end)
        samples = sound.between(end - len(newest.frame.samples), end)
        moment = replace(
            newest,
            frame=replace(column.frame, samples=samples),
            time_s=column.time_s,
            position=end,
            meter=None,
            settled_hz=None,
            masked_by_tone=False,
            averaged_sound=averaged_sound,
        )
        return moment.transformed(config)


def _copy_analysed_channel(
    ring: RingBuffer, columns: list[Column], start: int, end: int
) -> CopiedSound:
    """Each column's sound comes from the channel that was the loudest then."""
    samples = np.zeros(end - start, np.float32)
    done, piece = start, round(_COPIED_S * ring.rate_hz)
    for (channel, _), run in groupby(columns, lambda c: (c.frame.channel, c.position // piece)):
        until = max(column.position for column in run)
        copied = ring.copy(done, until)[:, channel - 1]
        samples[until - start - len(copied) : until - start] = copied
        done = until
    every = ring.copy(start, end) if 1 < ring.channels <= MOST_CHANNELS else None
    return CopiedSound(samples, ring.rate_hz, ring.channels, end, every)
