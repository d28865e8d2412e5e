"""Finding text that is cut off or lies on other text, in widgets, plots and Ink's drawings."""

import contextlib
from dataclasses import dataclass
from itertools import combinations
from unittest import mock

from PySide6.QtCore import QPoint, QPointF, QRect, QRectF, Qt
from PySide6.QtGui import QFontMetricsF, QPainter, QPixmap
from PySide6.QtWidgets import (
    QAbstractButton,
    QAbstractScrollArea,
    QAbstractSpinBox,
    QComboBox,
    QGraphicsTextItem,
    QLabel,
    QLineEdit,
    QStyle,
    QStyleOptionComboBox,
    QWidget,
)

from app.ui.plots.items import AxisItem
from app.ui.plots.plot import Plot

SLACK_PX = 1.0  # antialiasing
SMALLEST_PX = 7  # text shrunk below this to fit is as lost as text cut off


@dataclass
class Text:
    words: str
    rect: QRectF  # of its ink, in the widget
    widget: QWidget
    size_px: float


@contextlib.contextmanager
def _overhearing(texts):
    """Note all that Ink writes."""
    from app.ui.paint.painter import Painter

    def note(qpainter, rect, words, widget):
        if words.strip() and isinstance(widget, QWidget):
            place = qpainter.worldTransform().mapRect(rect)
            texts.append(Text(words, place, widget, qpainter.font().pixelSize()))

    class Listener:
        def __init__(self, qpainter):
            self._painter = qpainter

        def __getattr__(self, name):
            return getattr(self._painter, name)

        def drawText(self, point, words):
            qpainter = self._painter
            rect = QFontMetricsF(qpainter.font()).tightBoundingRect(words).translated(point)
            note(qpainter, rect, words, qpainter.device())
            qpainter.drawText(point, words)

    painter_text = Painter.text

    def text(painter, *args, **options):
        qpainter, painter.qpainter = painter.qpainter, Listener(painter.qpainter)
        try:
            return painter_text(painter, *args, **options)
        finally:
            painter.qpainter = qpainter

    with mock.patch.object(Painter, "text", text):
        yield


def _plot_texts(plot):
    """Yield the ticks' labels, and each line of each text item."""
    for item in plot.scene().items():
        if isinstance(item, AxisItem) and item.isVisible() and item.style["tickFont"]:
            font, pixmap = item.style["tickFont"], QPixmap(1, 1)
            with QPainter(pixmap) as qpainter:
                _, _, lines = item.generateDrawSpecs(qpainter) or (None, None, [])
        elif isinstance(item, QGraphicsTextItem) and item.isVisible():
            font, rows = item.font(), item.toPlainText().split("\n")
            box = item.boundingRect()
            box.setHeight(box.height() / len(rows))
            centred = Qt.AlignmentFlag.AlignCenter
            lines = [
                (box.translated(0, i * box.height()), centred, one) for i, one in enumerate(rows)
            ]
        else:
            continue
        metrics = QFontMetricsF(font)
        for box, flags, words in lines:
            line = metrics.boundingRect(box, int(flags), words)
            rect = metrics.tightBoundingRect(words).translated(
                line.left(), line.top() + metrics.ascent()
            )
            yield Text(words, item.mapRectToScene(rect), plot.viewport(), font.pixelSize())


def drawn(widget):
    texts = []
    with _overhearing(texts):
        widget.grab()
    for plot in (widget, *widget.findChildren(Plot)):
        if isinstance(plot, Plot) and plot.isVisible():
            texts += _plot_texts(plot)
    return texts


def written(widget):
    """Return the words that a widget paints, in order."""
    return [text.words for text in drawn(widget)]


def _is_scrolled(widget):
    while widget := widget.parentWidget():
        if isinstance(widget, QAbstractScrollArea):
            bars = widget.horizontalScrollBar(), widget.verticalScrollBar()
            return any(bar.isVisible() for bar in bars)
    return False


def _shown_part(widget):
    """Return the part of a widget that its ancestors leave room for."""
    rect, parent = widget.rect(), widget
    while not parent.isWindow():
        parent = parent.parentWidget()
        rect &= QRect(widget.mapFrom(parent, QPoint()), parent.size())
    return rect


def _words_and_fit(widget):
    """Return a control's text, and whether the control is large enough for it."""
    metrics, hint = widget.fontMetrics(), widget.sizeHint()
    if isinstance(widget, QComboBox):
        option = QStyleOptionComboBox()
        widget.initStyleOption(option)
        room = widget.style().subControlRect(
            QStyle.ComplexControl.CC_ComboBox,
            option,
            QStyle.SubControl.SC_ComboBoxEditField,
            widget,
        )
        return option.currentText, metrics.horizontalAdvance(option.currentText) <= room.width()
    if isinstance(widget, QAbstractSpinBox):
        room = widget.findChild(QLineEdit).width() - 4  # the cursor's margins
        return widget.text(), metrics.horizontalAdvance(widget.text()) <= room
    if isinstance(widget, QLabel) and widget.wordWrap():
        room = widget.contentsRect()
        need = metrics.boundingRect(room, Qt.TextFlag.TextWordWrap, widget.text())
        return widget.text(), need.width() <= room.width() and need.height() <= room.height()
    return widget.text(), hint.width() <= widget.width() and metrics.height() <= widget.height()


def flaws(window):
    """Return a line for each text in `window` that cannot be read whole."""
    found, places = [], []
    for widget in window.findChildren(QWidget):
        kinds = (QLabel, QAbstractButton, QComboBox, QAbstractSpinBox)
        if isinstance(widget, kinds) and widget.isVisible() and widget.window() is window.window():
            words, fits = _words_and_fit(widget)
            if not words or _is_scrolled(widget):
                continue
            if not fits or _shown_part(widget) != widget.rect():
                found.append(f"{words!r} is cut in its {type(widget).__name__}")
            places.append((words, QRectF(widget.rect().translated(widget.mapToGlobal(QPoint())))))
    for text in drawn(window):
        name, inner = (
            type(text.widget).__name__,
            text.rect.adjusted(*[SLACK_PX] * 2, *[-SLACK_PX] * 2),
        )
        if _is_scrolled(text.widget) or not inner.isValid():
            continue
        if not QRectF(_shown_part(text.widget)).contains(inner):
            found.append(f"{text.words!r} is cut at the edge of {name}")
        if 0 < text.size_px < SMALLEST_PX:
            found.append(f"{text.words!r} is only {text.size_px} px high in {name}")
        places.append((text.words, inner.translated(text.widget.mapToGlobal(QPointF()))))
    for (words, rect), (other, other_rect) in combinations(places, 2):
        if rect.intersects(other_rect) and (words, rect) != (other, other_rect):
            found.append(f"{words!r} overlaps {other!r}")
    return found
