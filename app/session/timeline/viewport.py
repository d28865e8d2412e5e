"""The span of the time axis that is in view."""

from app.audio.sound import Span
from app.formats.spectrogram import SHORTEST_SPAN_S
from app.session.events import Evented

NARROWEST_S = 5 * SHORTEST_SPAN_S
_ROUNDING = 1e-9  # a zoom in and out again returns to the limits
_SHORTEST_MOVING_S = 1.0  # a narrower view would move faster than it can be read
_LEAD_SHARE = 0.05  # of the view, before the playhead on a new page


class Viewport:
    """Its times are those on the axis. Adding `Timeline.origin_s` gives the sound's own."""

    span_s, span_s_changed = Evented[Span]()
    limits_s, limits_s_changed = Evented[Span]()  # how far it can be zoomed out

    def __init__(self) -> None:
        self.span_s = (-1.0, 0.0)
        self.limits_s = self.span_s
        self.usual_s = self.span_s  # where a reset of the zoom goes
        self.is_anchored = False  # it ends at the newest sound

    @property
    def length_s(self) -> float:
        return self.span_s[1] - self.span_s[0]

    def contains(self, time_s: float) -> bool:
        return self.span_s[0] <= time_s <= self.span_s[1]

    def set_span(self, start_s: float, end_s: float) -> None:
        """A span that reaches outside the limits is moved inside, and keeps its length."""
        first_s, last_s = self.limits_s
        if self.is_anchored:
            start_s, end_s = last_s - max(end_s - start_s, _SHORTEST_MOVING_S), last_s
        elif (missing_s := NARROWEST_S - (end_s - start_s)) > 0:
            start_s, end_s = start_s - missing_s / 2, end_s + missing_s / 2
        length_s = end_s - start_s
        if length_s >= (last_s - first_s) * (1 - _ROUNDING):
            start_s, end_s = self.limits_s
        elif start_s < first_s:
            start_s, end_s = first_s, first_s + length_s
        elif end_s > last_s:
            start_s, end_s = last_s - length_s, last_s
        self.span_s = start_s, end_s

    def set_anchored(self, is_anchored: bool) -> None:
        if is_anchored != self.is_anchored:
            self.is_anchored = is_anchored
            self.set_span(*self.span_s)

    def zoom(self, factor: float, fixed_s: float) -> None:
        """Multiply the length by `factor`, while `fixed_s` keeps its place on the screen."""
        factor = max(factor, min(NARROWEST_S / self.length_s, 1))
        self.set_span(*(fixed_s + (end_s - fixed_s) * factor for end_s in self.span_s))

    def reveal(self, time_s: float) -> None:
        """Put a time that is out of view in the middle."""
        if not self.contains(time_s):
            self.set_span(time_s - self.length_s / 2, time_s + self.length_s / 2)

    def turn_page(self, before_s: float, now_s: float) -> None:
        """Go along with a playhead that has just run out of view."""
        has_left = self.contains(before_s) and not self.contains(now_s)
        if has_left and self.length_s >= _SHORTEST_MOVING_S:
            start_s = now_s - _LEAD_SHARE * self.length_s
            self.set_span(start_s, start_s + self.length_s)
