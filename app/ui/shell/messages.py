"""Telling the user without stopping them: the banner and the toast. Neither is ever modal."""

from PySide6.QtCore import Qt, QTimer, Signal
from PySide6.QtGui import QAction, QMouseEvent
from PySide6.QtWidgets import QFrame, QHBoxLayout, QLabel

from app.session.notifications import Notification
from app.text_format import printable
from app.ui.paint.announcer import Announcer
from app.ui.paint.painter import font
from app.ui.paint.theme import BASE_FONT_PX
from app.ui.widgets.controls import GAP_PX, button, label, lay_out

_TOAST_MS, _PROBLEM_MS = 5000, 20000
_MOST_PROBLEMS = 3
_SHARE_OF_TWO_LINES = 0.6  # of a text's length, since a line breaks only between words
_MOST_OF_WINDOW = 0.45  # of its width


class Banner(QFrame):
    """What is wrong with the input, for as long as it is."""

    def __init__(self, demo: QAction) -> None:
        super().__init__()
        self.setObjectName("banner")
        self.message = label()
        self._announcer = Announcer(self, "Problem with the input")
        self.demo = button(demo)
        self.message.setWordWrap(True)
        layout = QHBoxLayout(self)
        lay_out(layout, ((self.message, 1), self.demo))
        layout.setContentsMargins(2 * GAP_PX, GAP_PX, GAP_PX, GAP_PX)
        self.hide()

    def show_problem(self, problem: str | None, scale: float, *, presenting: bool) -> None:
        if problem:
            self.message.setText(printable(problem) + " Press G for the generator." * presenting)
            self.message.setFont(font(round(BASE_FONT_PX * max(0.75 * scale, 1))))
            self.demo.setVisible(not presenting)
        self.setVisible(problem is not None)
        self._announcer.say(printable(problem or ""))


class Toast(QLabel):
    """News, for a while or until it is clicked. It lies in the status bar, off the view."""

    visibility_changed = Signal(bool)

    def __init__(self) -> None:
        super().__init__()
        self.setObjectName("toast")
        self.setTextFormat(Qt.TextFormat.PlainText)
        self.setWordWrap(True)
        self.setMinimumWidth(1)  # a long path must not widen the window
        self._problems: dict[str, Notification] = {}  # by their text
        self._news = ""
        self._left_out = ""
        self._announcer = Announcer(self, "Message")
        self._timer = QTimer(self, singleShot=True)
        self._timer.timeout.connect(self.hide)
        self.hide()

    def show_notification(self, notification: Notification) -> None:
        """Good news replaces good news, but never hides a problem that is still showing."""
        if notification.is_withdrawn:
            return
        if self.isHidden():
            self._problems.clear()
        text = printable(notification.text)
        self._news = "" if notification.is_problem else text
        if notification.is_problem:
            others = [pair for pair in self._problems.items() if pair[0] != text]
            self._problems = dict([*others, (text, notification)][-_MOST_PROBLEMS:])
        if notification.is_problem or not self._problems:
            self._timer.start(_PROBLEM_MS if notification.is_problem else _TOAST_MS)
        self._show_text()

    def setVisible(self, visible: bool) -> None:
        if visible:  # first, so that it has its room and does not wrap for a moment
            self.visibility_changed.emit(True)
        super().setVisible(visible)
        if not visible:
            self.visibility_changed.emit(False)
        self._announcer.say(self.text() * visible)

    def leave_out(self, text: str | None) -> None:
        """Do not repeat `text`, which the banner shows."""
        self._left_out = printable(text or "")
        if not self.isHidden():
            self._show_text()

    def remove_withdrawn(self) -> None:
        left = {text: n for text, n in self._problems.items() if not n.is_withdrawn}
        if self.isHidden() or len(left) == len(self._problems):
            return
        self._problems = left
        if not left:
            self._timer.start(_TOAST_MS)
        self._show_text()

    def _show_text(self) -> None:
        lines = (*self._problems, self._news)
        self.setText("\n".join(line for line in lines if line not in ("", self._left_out)))
        self.setProperty("problem", bool(self._problems))
        chosen = self.font()
        self.style().polish(self)  # for the border; it resets the font too
        self.setFont(chosen)
        # Long news takes room from its neighbours before it takes a third line.
        half_px = self.fontMetrics().horizontalAdvance(self.text()) * _SHARE_OF_TWO_LINES
        self.setMinimumWidth(round(min(half_px, _MOST_OF_WINDOW * self.window().width())))
        self.setVisible(bool(self.text()))

    def mousePressEvent(self, _event: QMouseEvent) -> None:
        self.hide()
