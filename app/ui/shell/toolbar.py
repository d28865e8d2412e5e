"""The top row: views, the source and channel pickers, and the main buttons."""

from collections.abc import Sequence

from PySide6.QtWidgets import QHBoxLayout, QWidget

from app.ui.actions.action import Action
from app.ui.shell.sources import SourcePicker, Sources
from app.ui.widgets.controls import Picker, button, lay_out

_SOURCE_PX = 205


class ToolBar(QWidget):
    def __init__(self, sources: Sources, tabs: Sequence[Action], actions: Sequence[Action]) -> None:
        super().__init__()
        self.source, self.channel = SourcePicker(sources), Picker(sources.channel)
        self.source.setFixedWidth(_SOURCE_PX)
        buttons = [button(action) for action in actions if action.in_toolbar]
        items = (*map(button, tabs), None, self.source, self.channel, None, *buttons)
        lay_out(QHBoxLayout(self), items)

    def refresh(self) -> None:
        self.source.refresh()
        self.channel.refresh()
        self.channel.setVisible(self.channel.count() > 2)  # "any" and more than one
