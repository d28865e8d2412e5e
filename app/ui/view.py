"""What the window asks of each of its three views."""

from PySide6.QtWidgets import QWidget

from app.ui.paint.figure import Drawing
from app.ui.paint.theme import Look
from app.worker import Display


class View(QWidget):
    def configure(self, look: Look, *, presenting: bool) -> None:
        """Follow a change of settings, size or mode."""
        raise NotImplementedError

    def show_display(self, display: Display | None) -> None:
        """Show a new frame, or that there is none."""
        raise NotImplementedError

    def animate(self) -> bool:
        """Move what moves even on a frozen frame. Return whether anything did."""
        return False

    def nudge(self, across: int, up: int) -> bool:
        """Answer an arrow key. Return whether it meant anything here."""
        return False

    def press(self) -> None:
        """Answer the Enter key."""

    def drawing(self) -> Drawing | None:
        """Return this view's own picture for a snapshot, if the spectrum is not it."""
        return None
