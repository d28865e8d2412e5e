"""Which notes and peaks of a spectrum get a label. Its numbers are measured on that spectrum."""

import math
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from app.text_format import hertz, number
from dspcore.frame import Note
from dspcore.measure.spots import Spot, Spots

MOST_PEAKS = 4  # notes included, so that a chord is not buried under its overtones
_RANGE_DB = 80
_SAME_SHARE = 0.015  # a quarter of a semitone
_NOTE_REACH = 0.029  # half a semitone, within which a steady note's peak lies
_GLIDE_REACH = 0.09  # the window lags behind a gliding voice by up to a semitone and a half
_ENDED_POWER = 0.01  # 20 dB under the note's level, the window no longer holds it, or not yet
_AVERAGE_WINDOWS = 2  # in an average of this many, a brief note rightly reads low


class Tag(NamedTuple):
    home_hz: float  # its label stands here, so that a wavering pitch does not shake it
    peak: Spot | None  # a note that is known by its overtones alone has none
    midi: int | None = None  # for a note
    digits: Spot | None = None  # an earlier reading of the peak, which a live label still shows

    @property
    def key(self) -> tuple[int | None, int]:
        """What stays the same from frame to frame."""
        return self.midi, round(100 * self.home_hz)

    @property
    def details(self) -> tuple[str, ...]:
        if not (spot := self.digits or self.peak):
            return ("no peak",)
        if math.isnan(spot.level_db):  # its band is too narrow to be drawn
            return (hertz(spot.hz),)
        return hertz(spot.hz), f"{number(spot.level_db)} dB"


def is_same(hz: float, other_hz: float) -> bool:
    return abs(hz - other_hz) < _SAME_SHARE * hz


def note_tags(notes: Sequence[Note], spots: Spots) -> list[Tag]:
    """Leave out a note that has gone from the spectrum. A peak belongs to the nearest note."""
    spans_hz = [_span_hz(note, spots, _NOTE_REACH) for note in notes]
    tags = []
    for note, span_hz, peak in zip(notes, spans_hz, spots.peaks_within(spans_hz), strict=True):
        ended = spots.unscaled_power(*span_hz) < _ENDED_POWER * note.amplitude**2
        if ended and spots.windows < _AVERAGE_WINDOWS:
            continue
        if not (peak and note.amplitude):  # only a clear tone will do, since noise has peaks too
            tones = leading(spots.tones, _span_hz(note, spots, _GLIDE_REACH), 1)
            peak = spots.on_curve(tones[0]) if tones else None
        own = peak if peak and _nearest(notes, peak.hz) is note else None
        tags.append(Tag(note.hz / 2 ** (note.cents / 1200), own, note.midi))
    return tags


def leading(tones: Iterable[Spot], range_hz: tuple[float, float], count: int) -> list[Spot]:
    """Return the first of the tones in view, which come strongest first."""
    seen = [tone for tone in tones if range_hz[0] <= tone.hz <= range_hz[1]][:count]
    return [tone for tone in seen if tone.level_db > seen[0].level_db - _RANGE_DB]


def exact_tags(
    notes: Sequence[Note], spots: Spots, range_hz: tuple[float, float], *, peaks: bool
) -> list[Tag]:
    """Return the tags of a picture that stands still."""
    tones = leading(spots.tones, range_hz, MOST_PEAKS) if peaks else []
    others = [Tag(tone.hz, spots.on_curve(tone)) for tone in tones]
    return joined(note_tags(notes, spots), others)


def joined(notes: list[Tag], others: Iterable[Tag]) -> list[Tag]:
    """Add the peaks that are no note's own."""
    taken_hz = [tag.peak.hz for tag in notes if tag.peak]
    return notes + [
        tag for tag in others if tag.peak and not any(is_same(hz, tag.peak.hz) for hz in taken_hz)
    ]


def _span_hz(note: Note, spots: Spots, reach: float) -> tuple[float, float]:
    reach_hz = max(reach * note.hz, spots.bin_hz / 2)
    return note.hz - reach_hz, note.hz + reach_hz


def _nearest(notes: Sequence[Note], hz: float) -> Note:
    return min(notes, key=lambda note: abs(note.hz - hz))
