"""Which notes and peaks of a spectrum get a label. Its numbers are measured on that spectrum."""

import math
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from app.formats.curves import known_hertz
from app.text_format import number
from dspcore.frame import Note
from dspcore.measure.curve_reader import CurvePoint, CurveReader

MOST_PEAKS = 4  # notes included, so that a chord is not buried under its overtones
_RANGE_DB = 80  # under the strongest peak
_TOWERING_DB = 6
# Frequencies within this share of each other, a quarter of a semitone, are one peak.
_SAME_SHARE = 0.015
_NOTE_REACH = 0.029  # half a semitone, within which a steady note's peak lies
_GLIDE_REACH = 0.09  # the window lags behind a gliding voice by up to a semitone and a half
_ENDED_POWER = 0.01  # a spectrum 20 dB under a note's level is from before or after the note
_AVERAGE_WINDOWS = 2  # in an average of this many, a brief note rightly reads low


class Tag(NamedTuple):
    home_hz: float  # its label stands near here, so that a wavering pitch does not shake it
    peak: CurvePoint | None  # a note that is known by its overtones alone has none
    midi: int | None = None  # for a note
    digits: CurvePoint | None = None  # the reading that is written; on a live label, an earlier one

    @property
    def key(self) -> tuple[int | None, int]:
        """A value that identifies this tag from frame to frame."""
        return self.midi, round(100 * self.home_hz)

    @property
    def details(self) -> tuple[str, ...]:
        if not (point := self.digits or self.peak):
            return ("no peak",)
        if math.isnan(point.level_db):  # its band is too narrow to be drawn
            return (known_hertz(point.hz, point.error_hz),)
        return known_hertz(point.hz, point.error_hz), f"{number(point.level_db)} dB"


def is_same(hz: float, other_hz: float) -> bool:
    return abs(hz - other_hz) < _SAME_SHARE * hz


def note_tags(notes: Sequence[Note], reader: CurveReader) -> list[Tag]:
    """Leave out a note that has gone from the spectrum. A peak belongs to the nearest note."""
    spans_hz = [_span_hz(note, reader, _NOTE_REACH) for note in notes]
    tags = []
    for note, span_hz, peak in zip(notes, spans_hz, reader.peaks_within(spans_hz), strict=True):
        ended = reader.unscaled_power(*span_hz) < _ENDED_POWER * note.amplitude**2
        if ended and reader.windows < _AVERAGE_WINDOWS:
            continue
        if not (peak and note.amplitude):  # only a clear tone will do, since noise has peaks too
            tone = reader.clear_tone(*_span_hz(note, reader, _GLIDE_REACH))
            peak = tone and reader.on_curve(tone)
        own = peak if peak and _nearest(notes, peak.hz) is note else None
        tags.append(Tag(note.hz / 2 ** (note.cents / 1200), own, note.midi))
    return tags


def leading(
    tones: Iterable[CurvePoint], range_hz: tuple[float, float], count: int
) -> list[CurvePoint]:
    """Return the first of the tones in view, which come strongest first."""
    seen = [tone for tone in tones if range_hz[0] <= tone.hz <= range_hz[1]][:count]
    return [tone for tone in seen if tone.level_db > seen[0].level_db - _RANGE_DB]


def exact_tags(
    notes: Sequence[Note], reader: CurveReader, range_hz: tuple[float, float], *, peaks: bool
) -> list[Tag]:
    """Return the tags of a picture that stands still.

    It has time to be read, so a further peak that towers over a labelled note gets a label too.
    """
    tags = note_tags(notes, reader)
    weakest_db = min((tag.peak.level_db for tag in tags if tag.peak), default=math.inf)
    tones = map(reader.on_curve, leading(reader.tones, range_hz, 2 * MOST_PEAKS * peaks))
    others = [
        Tag(tone.hz, tone)
        for rank, tone in enumerate(tones)
        if rank < MOST_PEAKS or tone.level_db > weakest_db + _TOWERING_DB
    ]
    return with_digits(joined(tags, others), reader)


def with_digits(tags: list[Tag], reader: CurveReader) -> list[Tag]:
    """Give digits to the tags that have a peak and none yet."""
    peaks = [tag.peak for tag in tags if tag.peak and not tag.digits]
    if not peaks:
        return tags
    digits = iter(reader.with_errors(peaks))
    return [
        tag._replace(digits=next(digits)) if tag.peak and not tag.digits else tag for tag in tags
    ]


def joined(notes: list[Tag], others: Iterable[Tag]) -> list[Tag]:
    """Add the peaks that are no note's own."""
    taken_hz = [tag.peak.hz for tag in notes if tag.peak]
    return notes + [
        tag for tag in others if tag.peak and not any(is_same(hz, tag.peak.hz) for hz in taken_hz)
    ]


def _span_hz(note: Note, reader: CurveReader, reach: float) -> tuple[float, float]:
    reach_hz = max(reach * note.hz, reader.bin_hz / 2)
    return note.hz - reach_hz, note.hz + reach_hz


def _nearest(notes: Sequence[Note], hz: float) -> Note:
    return min(notes, key=lambda note: abs(note.hz - hz))
