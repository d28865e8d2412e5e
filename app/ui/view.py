"""All that the shell knows of a view."""

from collections.abc import Callable
from typing import ClassVar

from PySide6.QtWidgets import QWidget

from app.session.session import Session
from app.ui.actions.action import Section
from app.ui.paint.theme import Style
from app.ui.widgets.dialogs import Dialogs
from app.ui.widgets.non_default import NonDefaultChips
from app.ui.widgets.pictures import Picture
from app.worker import Display


class View(QWidget):
    name: ClassVar[str]  # as in the settings and `--view`

    def __init__(self, session: Session) -> None:
        super().__init__()
        self.session = session
        self.dialogs = Dialogs(self, session.notifications)
        self.sections: list[Section] = []  # its actions; the shell reads them once
        self.openers: dict[str, Callable[[str], object]] = {}  # for dropped files, by suffix
        self.non_default_chips = NonDefaultChips(
            session.preferences, self
        )  # lay it beside the reading

    def reveal(self) -> None:
        self.session.preferences.change(view=self.name)

    def configure(self, style: Style, *, presenting: bool) -> None:
        """Follow a change of settings, size or mode. Only the view that shows is told."""
        raise NotImplementedError

    def show_display(self, display: Display | None) -> None:
        """Show a new frame, or that there is none."""
        raise NotImplementedError

    def picture(self) -> Picture:
        """Return what a snapshot of this view holds now."""
        raise NotImplementedError

    @property
    def needs_input(self) -> bool:
        """Whether what it shows depends on the sound that arrives now."""
        return not self.session.frozen

    def on_source_changed(self) -> None:
        """Forget what lingers of the old source's sound. Every view is told."""

    def refresh(self) -> None:
        """Renew what people read rather than watch: ten times a second, and after each action."""

    def animate(self) -> bool:
        """Move what moves even on a frozen frame. Return whether anything did."""
        return False

    def step(self, steps: int) -> bool:
        """Answer a clicker's 1 or -1. Return False to pass on to the neighbouring view."""
        return False

    def rewind(self) -> None:
        """Go to the first step, as a clicker arrives."""

    def cancel(self) -> bool:
        """Answer Esc. Return whether the view was waiting for something, and has stopped."""
        return False

    def leave(self) -> None:
        """Stop what should not go on unseen."""
