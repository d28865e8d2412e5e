"""Where the window stands: its remembered place, and the full screen of a presentation."""

from PySide6.QtCore import QRect
from PySide6.QtWidgets import QWidget


class Placement:
    def __init__(self, window: QWidget) -> None:
        self._window = window
        self._normal = QRect()

    def fill_screen(self, *, keep_size: bool = False) -> None:
        window = self._window
        self._normal, screen = window.geometry(), window.screen().geometry()
        # With no window manager nothing else would make the window fill the screen.
        window.setGeometry(window.rect().translated(screen.topLeft()) if keep_size else screen)
        window.showFullScreen()

    def leave_screen(self) -> None:
        self._window.showNormal()
        self._window.setGeometry(self._normal)
