"""A row of controls that takes a second line rather than cut their text."""

from PySide6.QtCore import QEvent, Qt
from PySide6.QtWidgets import QWidget

from app.ui.widgets.controls import GAP_PX

_CHOSEN = Qt.WidgetAttribute.WA_WState_ExplicitShowHide  # a new widget is hidden, but not by choice


class WrappingRow(QWidget):
    """None is empty space, and the place where the row breaks first."""

    def __init__(self, *items: QWidget | None) -> None:
        super().__init__()
        self._groups: list[list[QWidget]] = [[]]
        for item in items:
            if item is None:
                self._groups.append([])
            else:
                self.add(item)

    def add(self, item: QWidget) -> None:
        self._groups[-1].append(item)
        hidden = item.isHidden() and item.testAttribute(_CHOSEN)
        item.setParent(self)
        item.setHidden(hidden)

    def event(self, event: QEvent) -> bool:
        if event.type() in (QEvent.Type.LayoutRequest, QEvent.Type.Resize, QEvent.Type.Show):
            self._arrange()
        return super().event(event)

    def _arrange(self) -> None:
        groups = [[item for item in group if not item.isHidden()] for group in self._groups]
        height = max((item.sizeHint().height() for group in groups for item in group), default=0)
        room = self.width() + GAP_PX
        spans = [sum(_width(item) + GAP_PX for item in group) for group in groups]
        spare = max(room - sum(spans), 0) // max(len(groups) - 1, 1)
        x = y = 0
        for group, span in zip(groups, spans, strict=True):
            for index, item in enumerate(group):
                if x and x + (_width(item) + GAP_PX if index else span) > room:
                    x, y = 0, y + height + GAP_PX
                item.setGeometry(x, y, _width(item), height)
                x += _width(item) + GAP_PX
            x += spare
        self.setFixedHeight(y + height)


def _width(widget: QWidget) -> int:
    return min(max(widget.sizeHint().width(), widget.minimumWidth()), widget.maximumWidth())
