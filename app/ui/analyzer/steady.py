"""The live spectrum's tags, renewed no faster than they can be read."""

from dataclasses import replace

from app.ui.paint.tags import MOST_PEAKS, Tag, is_same, leading, note_tags, peak_tags
from app.worker import Display
from dspcore.measure.spots import Spot, Spots

_EVERY_S = 0.25
_STRUCK = 2.0  # a note whose amplitude has grown this much is read again at once
_SPARE_RANKS, _LOYALTY_DB = 2, 2.0  # in favour of a marked peak, so that near equals do not swap


class SteadyTags:
    def __init__(self) -> None:
        self.tags: list[Tag] = []
        self.strongest: Spot | None = None
        self.renewals = 0
        self._at_s = -_EVERY_S
        self._amplitudes: dict[int, float] = {}  # of the notes, when they were read
        self._earlier: list[Spot] = []
        self._peaks: list[Tag] = []

    def clear(self) -> None:
        self.tags, self._peaks, self._earlier, self.strongest = [], [], [], None
        self._amplitudes = {}

    def follow(
        self,
        display: Display,
        spots: Spots,
        range_hz: tuple[float, float],
        *,
        peaks: bool,
        frozen: bool,
    ) -> None:
        notes, time_s = display.frame.notes, display.frame.time_s
        read = self._amplitudes
        struck = {n.midi for n in notes if n.amplitude > _STRUCK * read.get(n.midi, -1)}
        if frozen or abs(time_s - self._at_s) >= _EVERY_S:
            self._at_s, self.renewals = time_s, self.renewals + 1
            found = spots.tones if peaks or not notes else []
            earlier, self._earlier = self._earlier, found[: 4 * MOST_PEAKS]
            # A chance peak, or a passing one, is not there twice running.
            tones = found if frozen else [one for one in self._earlier if _among(one, earlier)]
            self.strongest = tones[0] if tones else None
            in_view = leading(found, range_hz, (MOST_PEAKS + _SPARE_RANKS) * peaks)
            self._earlier = self._earlier + in_view
            lasting = [one for one in in_view if frozen or _among(one, earlier)]
            self._peaks = self._keep(lasting, [] if frozen else self._peaks)
            self._amplitudes = {note.midi: note.amplitude for note in notes}
            tags = note_tags(notes, found[: 4 * MOST_PEAKS], spots.scaling)
        elif struck or len(notes) != len(read):
            self._amplitudes = {n.midi: max(n.amplitude, read.get(n.midi, 0)) for n in notes}
            old = {tag.midi: tag for tag in self.tags if tag.midi not in struck}
            tags = [old.get(tag.midi, tag) for tag in note_tags(notes, (), spots.scaling)]
        else:
            return
        self.tags = tags + [one for one in self._peaks if not _among(one, tags)]

    @staticmethod
    def _keep(tones: list[Spot], marked: list[Tag]) -> list[Tag]:
        """The marked come first, at their old homes, so that no label moves for a new one."""
        fresh, kept = peak_tags(tones, ()), []
        for old in marked:
            if new := next((one for one in fresh if is_same(one.hz, old.home_hz)), None):
                fresh.remove(new)
                kept.append(replace(new, home_hz=old.home_hz))
        ranked = sorted(kept + fresh, key=lambda tag: -tag.level_db - _LOYALTY_DB * (tag in kept))
        return [tag for tag in kept + fresh if tag in ranked[:MOST_PEAKS]]


def _among(tone: Spot | Tag, others: list[Spot] | list[Tag]) -> bool:
    return any(is_same(tone.hz, other.hz) for other in others)
