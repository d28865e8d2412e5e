"""The span of a practice that the lanes show, which follows the sound until it is moved away."""

import math

from app.session.melody.mode import Melody
from app.session.timeline.viewport import Viewport

_USUAL_S = 10.0
_BEHIND_SHARE = 0.7  # of the view, before a playhead that has more of the sound after it
_STEPS_IN_VIEW = 250  # of scrolling: more would cost time and not be seen
_SEEK_S = 1.5  # the playhead has been moved by hand if it goes back, or on by more than this


class LanesViewport(Viewport):
    """Its times are the practice's."""

    def __init__(self, melody: Melody) -> None:
        super().__init__()
        self._melody = melody
        self._now_s = 0.0
        self._is_following = True
        melody.practice_changed.connect(self.reset)
        melody.now_s_changed.connect(self._on_now_changed)
        self.reset()

    def reset(self) -> None:
        """Go back to the usual length, at the sound."""
        self._update_limits()
        self.set_span(self.limits_s[0], self.limits_s[0] + _USUAL_S)
        self.follow()

    def follow(self) -> None:
        """Bring the sound into view, and keep it there."""
        self._is_following = True
        now_s, length_s = self._melody.now_s, self.length_s
        start_s = self.span_s[0]
        if not start_s <= now_s <= start_s + _BEHIND_SHARE * length_s:
            step_s = length_s / _STEPS_IN_VIEW
            start_s = math.ceil((now_s - _BEHIND_SHARE * length_s) / step_s) * step_s
            self.set_span(start_s, start_s + length_s)

    def show_span(self, start_s: float, end_s: float) -> None:
        """Zoom or pan. A zoom of the newest sound stays with it."""
        is_zoom = not math.isclose(end_s - start_s, self.length_s)
        is_newest = self._is_following and self.span_s[1] >= self.limits_s[1]
        self.set_span(start_s, end_s)
        if is_zoom and is_newest and self._melody.now_s >= self._melody.extent_s[1]:
            self.follow()
        self._is_following = self.contains(self._melody.now_s)

    def _on_now_changed(self) -> None:
        before_s, self._now_s = self._now_s, self._melody.now_s
        self._update_limits()
        has_jumped = self._now_s < before_s or self._now_s > before_s + _SEEK_S
        if self._is_following or has_jumped:
            self.follow()

    def _update_limits(self) -> None:
        first_s, last_s = self._melody.extent_s
        step_s = _USUAL_S / _STEPS_IN_VIEW
        self.limits_s = first_s, max(math.ceil(last_s / step_s) * step_s, first_s + _USUAL_S)
