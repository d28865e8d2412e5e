"""Where the window stands: its remembered place, and the full screen of a presentation."""

from PySide6.QtCore import QObject, QPoint, QRect, QSize, QTimer, Signal
from PySide6.QtGui import QGuiApplication
from PySide6.QtWidgets import QWidget

from app.session.settings.preferences import Preferences
from app.session.settings.values import PICTURE_SIDE_RANGE

# A window manager adds its frame, and may move the window, a moment after Qt has shown it.
_SETTLE_CHECKS, _CHECK_MS = 10, 100


class Placement(QObject):
    left_screen = Signal()  # the desktop has ended the full screen that `fill_screen` began

    def __init__(self, window: QWidget, preferences: Preferences) -> None:
        super().__init__(window)
        self._window = window
        self._preferences = preferences
        self._size_is_given = False  # by a flag: it is neither cut to the screen nor remembered
        self._wanted = QRect()  # such a rectangle has the frame's corner and the inside's size
        self._checks_left = 0
        self._fills_screen = False
        self._returning = False  # from the full screen, whose place a window manager may keep
        self._normal, self._maximized = QRect(), False  # as last seen outside a presentation
        self._timer = QTimer(self, interval=_CHECK_MS, singleShot=True)
        self._timer.timeout.connect(self.check)

    def check_soon(self) -> None:
        """Call when the window has moved, or has changed its size or state."""
        self._timer.start()

    def restore(self, size: tuple[int, int] | None) -> None:
        """Go where the window was last time, or else to the middle of the screen."""
        settings, self._size_is_given = self._preferences.settings, size is not None
        rect = QRect(0, 0, *(size or (settings.window_width, settings.window_height)))
        if settings.window_place:
            rect.moveTo(*settings.window_place)
        else:
            rect.moveCenter(self._window.screen().availableGeometry().center())
        self._maximized = settings.window_maximized and not size
        self._go(rect)

    def show(self) -> None:
        self._checks_left = _SETTLE_CHECKS
        self._timer.start()
        if self._maximized:
            self._window.showMaximized()
        else:
            self._window.showNormal()

    def fill_screen(self) -> None:
        self.check()
        window, screen = self._window, self._window.screen().geometry()
        keep_size = self._size_is_given and not window.isVisible()
        # With no window manager nothing else would make the window fill the screen.
        window.setGeometry(window.rect().translated(screen.topLeft()) if keep_size else screen)
        window.showFullScreen()
        self._fills_screen = True

    def leave_screen(self) -> None:
        self._fills_screen = False
        self._window.showNormal()
        self._go(self._normal)
        self._returning = True
        self.show()

    def check(self) -> None:
        """Bring a newly placed window wholly onto the screen. Later, remember where it is put."""
        window = self._window
        if window.isFullScreen() or window.isMinimized() or not window.isVisible():
            return
        if self._fills_screen:
            self.left_screen.emit()
            return
        now = QRect(window.pos(), window.size())
        maximized = window.isMaximized()
        if self._checks_left:
            self._checks_left -= 1
            self._timer.start()
            astray = self._returning and now != self._normal
            if not maximized and (astray or not self._room(now).contains(window.frameGeometry())):
                self._go(self._wanted)
            return
        if maximized != self._maximized:
            self._maximized = maximized
            self._preferences.change(window_maximized=maximized)
        if not maximized and now != self._normal:
            self._normal = now
            self._preferences.change(window_place=[now.x(), now.y()])
            if not self._size_is_given:
                low, high = PICTURE_SIDE_RANGE
                width, height = (min(max(side, low), high) for side in (now.width(), now.height()))
                self._preferences.change(window_width=width, window_height=height)

    def _room(self, rect: QRect) -> QRect:
        screen = QGuiApplication.screenAt(rect.center()) or self._window.screen()
        return screen.availableGeometry()

    def _go(self, rect: QRect) -> None:
        window, room = self._window, self._room(rect)
        border: QSize = window.frameSize() - window.size()
        size = rect.size() if self._size_is_given else rect.size().boundedTo(room.size() - border)
        spare = room.size() - size - border
        corner = QPoint(
            room.x() + max(min(rect.x() - room.x(), spare.width()), 0),
            room.y() + max(min(rect.y() - room.y(), spare.height()), 0),
        )
        self._wanted, self._normal = rect, QRect(corner, size)
        window.resize(size)
        window.move(corner)
