"""The part of a file that is in view."""

from app.formats.spectrogram import SHORTEST_SPAN_S
from app.session.events import Event, Field
from app.session.sound.inputs import Inputs

Span = tuple[float, float]

_NARROWEST_S = 5 * SHORTEST_SPAN_S
_ROUNDING = 1e-9  # a zoom in and out again returns to the whole file
_SHORTEST_PAGED_S = 1.0  # a narrower view would turn its page faster than it can be read
_LEAD_SHARE = 0.05  # of the view, before the playhead on a new page


class TimeRange:
    span_s = Field[Span]()

    def __init__(self, inputs: Inputs) -> None:
        self._inputs = inputs
        self.whole_s: Span = (0.0, 0.0)
        self.span_s, self.span_s_changed = self.whole_s, Event()
        self._playhead_s, self._seek_count = 0.0, 0  # at the last update
        inputs.source_changed.connect(self._on_source_changed)

    @property
    def length_s(self) -> float:
        return self.span_s[1] - self.span_s[0]

    @property
    def is_zoomed(self) -> bool:
        return self.span_s != self.whole_s

    def contains(self, time_s: float) -> bool:
        return self.span_s[0] <= time_s <= self.span_s[1]

    def set_span(self, start_s: float, end_s: float) -> None:
        """A span that reaches outside the file is moved inside, and keeps its length."""
        if (missing_s := _NARROWEST_S - (end_s - start_s)) > 0:
            start_s, end_s = start_s - missing_s / 2, end_s + missing_s / 2
        duration_s, length_s = self.whole_s[1], end_s - start_s
        if length_s >= duration_s * (1 - _ROUNDING):
            start_s, end_s = self.whole_s
        elif start_s < 0:
            start_s, end_s = 0.0, length_s
        elif end_s > duration_s:
            start_s, end_s = duration_s - length_s, duration_s
        self.span_s = start_s, end_s

    def zoom(self, factor: float, fixed_s: float) -> None:
        """Multiply the length by `factor`, while `fixed_s` keeps its place on the screen."""
        factor = max(factor, min(_NARROWEST_S / self.length_s, 1))
        self.set_span(*(fixed_s + (end_s - fixed_s) * factor for end_s in self.span_s))

    def pan(self, shift_s: float) -> None:
        if self.is_zoomed:
            self.set_span(*(end_s + shift_s for end_s in self.span_s))

    def show_whole(self) -> None:
        self.span_s = self.whole_s

    def update(self, *, stays: bool) -> None:
        """Unless the view `stays`, go where a seek went, and turn the page as the file plays."""
        if not (player := self._inputs.player):
            return
        before_s, self._playhead_s = self._playhead_s, player.position_s
        is_seek, self._seek_count = self._seek_count != player.seek_count, player.seek_count
        if stays or self.contains(self._playhead_s):
            return
        if is_seek:
            self.pan(self._playhead_s - sum(self.span_s) / 2)
        elif self.contains(before_s) and self.length_s >= _SHORTEST_PAGED_S:
            self.pan(self._playhead_s - self.span_s[0] - _LEAD_SHARE * self.length_s)

    def _on_source_changed(self) -> None:
        player = self._inputs.player
        self.whole_s = (0.0, player.duration_s if player else 0.0)
        self.show_whole()
