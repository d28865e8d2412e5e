"""The top row: views, the source and channel pickers, and the main buttons."""

from collections.abc import Collection, Sequence

from PySide6.QtWidgets import QHBoxLayout, QWidget

from app.session.events import observe
from app.session.sound.inputs import Inputs
from app.ui.actions.action import Action
from app.ui.shell.sources import SourcePicker, Sources
from app.ui.widgets.controls import Picker, button, lay_out

_SOURCE_PX = 250
_STEREO_ITEMS = 4  # "any", "all" and two channels: so few are left to the menu


class ToolBar(QWidget):
    def __init__(
        self, sources: Sources, inputs: Inputs, tabs: Sequence[Action], actions: Sequence[Action]
    ) -> None:
        super().__init__()
        self.source = SourcePicker(sources, inputs)
        self.channel = Picker(sources.channel)
        self.source.setFixedWidth(_SOURCE_PX)
        self._buttons = {action: button(action) for action in actions if action.in_toolbar}
        items = (*map(button, tabs), None, self.source, self.channel, *self._buttons.values())
        lay_out(QHBoxLayout(self), items)
        observe(self._place_channel_picker, *sources.channel.updated_by)
        self.channel.currentIndexChanged.connect(lambda _index: self._place_channel_picker())

    def show_only(self, actions: Collection[Action]) -> None:
        """Hide the buttons that belong to other views."""
        for action, widget in self._buttons.items():
            widget.setVisible(action in actions)

    def _place_channel_picker(self) -> None:
        many = self.channel.count() > _STEREO_ITEMS
        self.channel.setVisible(many or self.channel.currentIndex() > 0)
