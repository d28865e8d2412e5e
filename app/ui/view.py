"""All that the shell knows of a view."""

from collections.abc import Callable
from typing import ClassVar

from PySide6.QtWidgets import QWidget

from app.session.events import connect
from app.session.notifications import Notifications
from app.session.settings.preferences import Preferences
from app.session.timeline.timeline import Timeline
from app.ui.actions.action import Section
from app.ui.paint.appearance import Appearance
from app.ui.widgets.dialogs import Dialogs
from app.ui.widgets.non_default import NonDefaultChips
from app.ui.widgets.pictures import Picture
from app.worker import Display


class View(QWidget):
    """It connects to the events of its own models. Only frames come to it by timer."""

    name: ClassVar[str]  # as in the settings and `--view`
    is_slide: ClassVar[bool] = False  # a still picture is then no news to a room

    def __init__(
        self,
        preferences: Preferences,
        notifications: Notifications,
        appearance: Appearance,
        timeline: Timeline,
    ) -> None:
        super().__init__()
        self._preferences = preferences
        self._notifications = notifications
        self._appearance = appearance
        self._timeline = timeline
        self.dialogs = Dialogs(self, notifications)
        self.sections: list[Section] = []  # its actions; the shell reads them once
        self.openers: dict[str, Callable[[str], object]] = {}  # for dropped files, by suffix
        # A subclass lays these out beside its reading.
        self.non_default_chips = NonDefaultChips(preferences, appearance, self)
        self.is_stale = True  # `show_display` is due
        connect(self.invalidate, timeline.shown_changed, timeline.frozen_changed)

    def reveal(self) -> None:
        self._preferences.change(view=self.name)

    def invalidate(self) -> None:
        """Ask for one `show_display` at the next frame time, or when the view next shows."""
        self.is_stale = True

    def show_display(self, display: Display | None) -> None:
        """Show the screen's frame, or that there is none. The same frame may come again."""
        raise NotImplementedError

    def picture(self) -> Picture:
        """Return what a snapshot of this view holds now."""
        raise NotImplementedError

    def animate(self) -> bool:
        """Move what moves even on a frozen frame. Return whether anything did."""
        return False

    def step(self, steps: int) -> bool:
        """Answer a clicker's 1 or -1. Return False to pass on to another view."""
        return False

    def rewind(self) -> None:
        """Go to the first step, as a clicker arrives."""

    def cancel(self) -> bool:
        """Answer Esc. Return whether the view was waiting for something, and has stopped."""
        return False

    def leave(self) -> None:
        """Stop what should not go on unseen."""
