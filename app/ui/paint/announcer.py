"""Words for a screen reader, in place of what a widget paints."""

from PySide6.QtCore import QTimer
from PySide6.QtGui import QAccessible, QAccessibleAnnouncementEvent
from PySide6.QtWidgets import QWidget

_SETTLE_MS = 400  # speech cannot keep up with words that last less long


class Announcer:
    """Keeps a widget's accessible description, and has changes spoken.

    A screen reader speaks unasked only about the control that has the keyboard's focus, which
    a dial or a slide never has.
    """

    def __init__(self, widget: QWidget, name: str) -> None:
        widget.setAccessibleName(name)
        self._widget = widget
        self._words = ""
        self._timer = QTimer(widget, interval=_SETTLE_MS, singleShot=True)
        self._timer.timeout.connect(self._announce)

    def say(self, words: str, figures: str = "") -> None:
        """Have `words` spoken once they have settled. `figures` are read only on request."""
        self._widget.setAccessibleDescription(", ".join(filter(None, (words, figures))))
        if words != self._words:
            self._words = words
            if QAccessible.isActive():
                self._timer.start()

    def _announce(self) -> None:
        if self._words and self._widget.isVisible():
            QAccessible.updateAccessibility(QAccessibleAnnouncementEvent(self._widget, self._words))
