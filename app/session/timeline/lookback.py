"""The seconds before a frozen picture: any moment of them, or a span, as a `Display`."""

from collections.abc import Iterable
from dataclasses import replace
from itertools import groupby

import numpy as np

from app.audio.ring import KEPT_S, RingBuffer
from app.worker import Column, Config, Display
from dspcore.arrays import FloatArray, without_damage
from dspcore.note_summary import NoteSummary

_COPIED_S = 1.0  # at a time, since the ring holds every channel and we want one


class LookBack:
    """Keeps its own copy of the analysed channel, since a microphone goes on filling the ring.

    Places are indices into `columns`, which end with the frozen picture's.
    """

    def __init__(self, newest: Display, columns: Iterable[Column], ring: RingBuffer) -> None:
        self.newest, self.rate_hz = newest, ring.rate_hz
        end, lead = newest.position, len(newest.frame.samples)
        kept = min(round(KEPT_S * ring.rate_hz), ring.capacity)
        self.columns = [one for one in columns if end - kept < one.position <= end]
        self.moment = len(self.columns) - 1
        self.selection: range | None = None
        self._start = end - kept - lead  # the ring position of the first sample
        self._sound = np.zeros(kept + lead, dtype=np.float32)
        done, piece = max(self._start, 0), round(_COPIED_S * ring.rate_hz)
        for (channel, _), run in groupby(
            self.columns, lambda one: (one.frame.channel, one.position // piece)
        ):
            until = max(one.position for one in run)
            samples = ring.copy(done, until)[:, channel - 1]
            self._sound[until - self._start - len(samples) : until - self._start] = samples
            done = until

    @property
    def step_s(self) -> float:
        return self.columns[0].duration_s

    @property
    def looked_back(self) -> bool:
        return bool(self.selection) or self.moment < len(self.columns) - 1

    def age_s(self, place: int) -> float:
        return (len(self.columns) - 1 - place) * self.step_s

    def sound(self, places: range) -> FloatArray:
        first = self.columns[places[0]].position - round(self.step_s * self.rate_hz)
        return self.between(first, self.columns[places[-1]].position)

    def between(self, start: int, end: int) -> FloatArray:
        """Return the sound between two positions in the ring. What came before ours is silence."""
        part = self._sound[max(start - self._start, 0) : max(end - self._start, 0)]
        return without_damage(np.pad(part.astype(np.float64), (max(self._start - start, 0), 0)))

    def span_s(self, places: range) -> tuple[float, float]:
        """Return the times of a selection's ends."""
        tick_s = 1 / self.rate_hz
        start_s = max(self.columns[places[0]].time_s + tick_s - self.step_s, 0)
        return start_s, self.columns[places[-1]].time_s + tick_s

    def go_to(self, place: int) -> None:
        self.moment, self.selection = self._inside(place), None

    def find(self, position: int) -> bool:
        """Go to the moment at this place in the ring, if it is one of ours."""
        places = [place for place, one in enumerate(self.columns) if one.position == position]
        if places:
            self.go_to(places[0])
        return bool(places)

    def select(self, one: int, other: int) -> None:
        first, self.moment = sorted((self._inside(one), self._inside(other)))
        self.selection = range(first, self.moment + 1)

    def display(self, config: Config) -> Display:
        """Return the chosen moment with the notes that were read then, or the selection's mean."""
        newest, column = self.newest, self.columns[self.moment]
        if self.selection is None and column.position == newest.position:
            return newest.under(config)
        samples = self.between(column.position - len(newest.frame.samples), column.position)
        frame = replace(column.frame, samples=samples)
        averaged_sound = span_s = None
        if self.selection:
            averaged_sound, span_s, summary = (
                self.sound(self.selection),
                self.span_s(self.selection),
                NoteSummary(),
            )
            for place in self.selection:
                summary.add(self.columns[place].frame)
            frame = summary.applied_to(frame)
        elif config.average_s:
            first = max(self.moment - round(config.average_s / self.step_s), 0)
            averaged_sound = self.sound(range(first, self.moment + 1))
            averaged_sound = averaged_sound if len(averaged_sound) > config.spectrum.size else None
        past = replace(
            newest,
            frame=frame,
            time_s=column.time_s,
            position=column.position,
            meter=None,
            settled_hz=None,
            masked_by_tone=False,
            averaged_sound=averaged_sound,
            span_s=span_s,
        )
        return past.transformed(config)

    def _inside(self, place: int) -> int:
        return min(max(place, 0), len(self.columns) - 1)
