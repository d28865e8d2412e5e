"""The live spectrum's tags. Each follows its peak, and its digits change at a readable pace."""

from collections.abc import Sequence

from app.ui.plots.plot import Range
from app.ui.plots.tags import (
    MOST_PEAKS,
    Tag,
    exact_tags,
    is_same,
    joined,
    leading,
    note_tags,
    with_digits,
)
from dspcore.frame import Note
from dspcore.measure.curve_reader import CurvePoint, CurveReader
from dspcore.music.notes import cents_between

_EVERY_S = 0.25
# Digits that are further from their peak, in level or in frequency, are renewed at once.
_STALE_DB = 1.5
_STALE_CENTS = 15.0  # under two pixels of the whole axis
_ENDED_DB = 10.0  # a peak that has fallen this far since it was chosen has gone
# A peak is the same one if it has moved by at most this many bins since the last frame.
_REACH_BINS = 2
_HYSTERESIS_DB = 2.0  # in favour of a labelled peak, so that near equals do not swap
_SPARE_RANKS = 2  # how far such a peak may fall in the order and still be considered
_MOST_CANDIDATES = 4 * MOST_PEAKS


class TagTracker:
    def __init__(self) -> None:
        self.tags: list[Tag] = []
        self.strongest: CurvePoint | None = None
        self.renewed = False  # whether the last update renewed all digits
        self._renewed_s = -_EVERY_S
        self._candidates: list[CurvePoint] = []  # the tones at the last renewal
        self._peaks: list[tuple[Tag, float]] = []  # those marked, each with its level then

    def freeze(
        self, notes: Sequence[Note], reader: CurveReader, range_hz: Range, *, peaks: bool
    ) -> None:
        self.tags = exact_tags(notes, reader, range_hz, peaks=peaks)
        self.strongest = reader.strongest
        self.renewed = True
        self._candidates = []
        self._peaks = []

    def update(
        self,
        notes: Sequence[Note],
        reader: CurveReader,
        time_s: float,
        range_hz: Range,
        *,
        peaks: bool,
    ) -> None:
        self.renewed = abs(time_s - self._renewed_s) >= _EVERY_S
        if self.renewed:
            self._renewed_s = time_s
            self._choose_peaks(reader, range_hz, peaks=peaks)
        else:
            self._track_peaks(reader)
        tags = joined(note_tags(notes, reader), (tag for tag, _ in self._peaks))
        before = {} if self.renewed else {tag.key: tag.digits for tag in self.tags}
        self.tags = with_digits([_steadied(tag, before.get(tag.key)) for tag in tags], reader)

    def _choose_peaks(self, reader: CurveReader, range_hz: Range, *, peaks: bool) -> None:
        in_view = leading(reader.tones, range_hz, (MOST_PEAKS + _SPARE_RANKS) * peaks)
        earlier = self._candidates
        self._candidates = reader.tones[:_MOST_CANDIDATES] + in_view

        def lasts(tone: CurvePoint) -> bool:
            """A peak of noise, or a passing one, is not found in two updates in a row."""
            return any(is_same(tone.hz, other.hz) for other in earlier)

        strongest = reader.strongest
        self._candidates += [strongest] if strongest else []
        self.strongest = strongest if strongest and lasts(strongest) else None
        fresh = [reader.on_curve(tone) for tone in in_view if lasts(tone)]
        kept = []
        # Peaks that have a label come first and keep its place, so that none moves for a new one.
        for old, _ in self._peaks:
            if new := next((one for one in fresh if is_same(one.hz, old.home_hz)), None):
                fresh.remove(new)
                kept.append((Tag(old.home_hz, new), new.level_db))
        found = kept + [(Tag(one.hz, one), one.level_db) for one in fresh]
        ranked = sorted(found, key=lambda pair: -pair[1] - _HYSTERESIS_DB * (pair in kept))
        self._peaks = [pair for pair in found if pair in ranked[:MOST_PEAKS]]

    def _track_peaks(self, reader: CurveReader) -> None:
        reach_hz = _REACH_BINS * reader.bin_hz
        places_hz = [tag.peak.hz for tag, _ in self._peaks if tag.peak]
        found = reader.peaks_within([(hz - reach_hz, hz + reach_hz) for hz in places_hz])
        self._peaks = [
            (Tag(tag.home_hz, peak), chosen_db)
            for (tag, chosen_db), peak in zip(self._peaks, found, strict=True)
            if peak and not peak.level_db < chosen_db - _ENDED_DB
        ]


def _steadied(tag: Tag, digits: CurvePoint | None) -> Tag:
    """Return the tag with its earlier digits, or with as many new ones if those are stale."""
    if not (tag.peak and digits and is_same(tag.peak.hz, digits.hz)):
        return tag
    if (
        abs(tag.peak.level_db - digits.level_db) >= _STALE_DB
        or abs(cents_between(tag.peak.hz, digits.hz)) >= _STALE_CENTS
    ):
        digits = tag.peak._replace(error_hz=digits.error_hz)
    return Tag(tag.home_hz, tag.peak, tag.midi, digits)
