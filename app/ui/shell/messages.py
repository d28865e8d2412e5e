"""Telling the user without stopping them: the banner and the toast. Neither is ever modal."""

from PySide6.QtCore import Qt, QTimer
from PySide6.QtGui import QAction, QMouseEvent
from PySide6.QtWidgets import QFrame, QHBoxLayout, QLabel, QWidget

from app.session.notices import Notice
from app.ui.paint.ink import font
from app.ui.paint.theme import BASE_FONT_PX
from app.ui.widgets.controls import GAP_PX, button, label, lay_out
from app.words import printable

_TOAST_MS, _PROBLEM_MS = 3500, 20000
_MOST_PROBLEMS = 3
_CLEARANCE_PX = 100  # above the window's foot, where the status bar and a file's controls are


class Banner(QFrame):
    """What is wrong with the input, for as long as it is."""

    def __init__(self, demo: QAction) -> None:
        super().__init__()
        self.setObjectName("banner")
        self.message, self.demo = label(), button(demo)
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


class Toast(QLabel):
    """News that floats over the view for a while, or until it is clicked."""

    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        self.setObjectName("toast")
        self.setTextFormat(Qt.TextFormat.PlainText)
        self.setWordWrap(True)
        self._problems: list[str] = []
        self._timer = QTimer(self, singleShot=True)
        self._timer.timeout.connect(self.hide)
        self.hide()

    def tell(self, notice: Notice, scale: float) -> None:
        """Good news replaces good news, but never hides a problem that is still showing."""
        if self.isHidden():
            self._problems.clear()
        text = printable(notice.text)
        if notice.is_problem:
            self._problems = [*(p for p in self._problems if p != text), text][-_MOST_PROBLEMS:]
        if notice.is_problem or not self._problems:
            self._timer.start(_PROBLEM_MS if notice.is_problem else _TOAST_MS)
        self.setText("\n".join(self._problems if notice.is_problem else [*self._problems, text]))
        self.setProperty("problem", bool(self._problems))
        self.style().polish(self)
        self.setFont(font(round(BASE_FONT_PX * max(0.8 * scale, 1))))
        self.place()
        self.show()
        self.raise_()

    def place(self) -> None:
        parent = self.parentWidget()
        assert parent
        longest = max(map(self.fontMetrics().horizontalAdvance, self.text().split("\n")))
        width = min(longest + 8 * GAP_PX, parent.width() - 8 * GAP_PX)
        height = self.heightForWidth(width)
        self.setGeometry(
            (parent.width() - width) // 2, parent.height() - height - _CLEARANCE_PX, width, height
        )

    def mousePressEvent(self, _event: QMouseEvent) -> None:
        self.hide()
