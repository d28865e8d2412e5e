"""The live spectrum's tags. Each follows its peak, and its digits change at a readable pace."""

from collections.abc import Sequence

from app.ui.plots.plot import Range
from app.ui.plots.tags import MOST_PEAKS, Tag, exact_tags, is_same, joined, leading, note_tags
from dspcore.frame import Note
from dspcore.measure.spots import Spot, Spots

_EVERY_S = 0.25
_STALE_DB = 1.5  # digits that are further from their peak are renewed at once
_ENDED_DB = 10.0  # a peak that has fallen this far since it was chosen has gone
_REACH_BINS = 2  # that a peak may move from one frame to the next
_SPARE_RANKS, _HYSTERESIS_DB = 2, 2.0  # in favour of a marked peak, so near equals do not swap
_MOST_CANDIDATES = 4 * MOST_PEAKS


class TagTracker:
    def __init__(self) -> None:
        self.tags: list[Tag] = []
        self.strongest: Spot | None = None
        self.renewed = False  # by the last update: it is time for other digits too
        self._renewed_s = -_EVERY_S
        self._candidates: list[Spot] = []  # the tones at the last renewal
        self._peaks: list[tuple[Tag, float]] = []  # those marked, each with its level then

    def freeze(self, notes: Sequence[Note], spots: Spots, range_hz: Range, *, peaks: bool) -> None:
        self.tags = exact_tags(notes, spots, range_hz, peaks=peaks)
        self.strongest, self.renewed = spots.strongest, True
        self._candidates, self._peaks = [], []

    def update(
        self, notes: Sequence[Note], spots: Spots, time_s: float, range_hz: Range, *, peaks: bool
    ) -> None:
        self.renewed = abs(time_s - self._renewed_s) >= _EVERY_S
        if self.renewed:
            self._renewed_s = time_s
            self._choose_peaks(spots, range_hz, peaks=peaks)
        else:
            self._follow_peaks(spots)
        tags = joined(note_tags(notes, spots), (tag for tag, _ in self._peaks))
        before = {} if self.renewed else {tag.key: tag.digits or tag.peak for tag in self.tags}
        self.tags = [_steadied(tag, before.get(tag.key)) for tag in tags]

    def _choose_peaks(self, spots: Spots, range_hz: Range, *, peaks: bool) -> None:
        in_view = leading(spots.tones, range_hz, (MOST_PEAKS + _SPARE_RANKS) * peaks)
        earlier, self._candidates = self._candidates, spots.tones[:_MOST_CANDIDATES] + in_view

        def lasts(
            tone: Spot,
        ) -> bool:  # a chance peak, or a passing one, is not there twice running
            return any(is_same(tone.hz, other.hz) for other in earlier)

        strongest = spots.strongest
        self._candidates += [strongest] if strongest else []
        self.strongest = strongest if strongest and lasts(strongest) else None
        fresh, kept = [spots.on_curve(tone) for tone in in_view if lasts(tone)], []
        # The marked come first, at their old homes, so that no label moves for a new one.
        for old, _ in self._peaks:
            if new := next((one for one in fresh if is_same(one.hz, old.home_hz)), None):
                fresh.remove(new)
                kept.append((Tag(old.home_hz, new), new.level_db))
        found = kept + [(Tag(one.hz, one), one.level_db) for one in fresh]
        ranked = sorted(found, key=lambda pair: -pair[1] - _HYSTERESIS_DB * (pair in kept))
        self._peaks = [pair for pair in found if pair in ranked[:MOST_PEAKS]]

    def _follow_peaks(self, spots: Spots) -> None:
        reach_hz = _REACH_BINS * spots.bin_hz
        places_hz = [tag.peak.hz for tag, _ in self._peaks if tag.peak]
        found = spots.peaks_within([(hz - reach_hz, hz + reach_hz) for hz in places_hz])
        self._peaks = [
            (Tag(tag.home_hz, peak), chosen_db)
            for (tag, chosen_db), peak in zip(self._peaks, found, strict=True)
            if peak and not peak.level_db < chosen_db - _ENDED_DB
        ]


def _steadied(tag: Tag, digits: Spot | None) -> Tag:
    if tag.peak and digits and is_same(tag.peak.hz, digits.hz):
        near = abs(tag.peak.level_db - digits.level_db) < _STALE_DB
        return Tag(tag.home_hz, tag.peak, tag.midi, digits) if near else tag
    return tag
