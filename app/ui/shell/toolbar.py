"""The top row: views, the source and channel pickers, and the main buttons."""

from collections.abc import Callable, Mapping
from functools import partial

from PySide6.QtGui import QAction
from PySide6.QtWidgets import QComboBox, QHBoxLayout, QWidget

from app.audio.devices import Device
from app.audio.generator import Demo
from app.session.session import Session
from app.session.settings import VIEWS
from app.ui.widgets.controls import button, combo, fill_combo, label, lay_out, prepare_combo
from app.words import printable

_SOURCE_PX = 205


class SourcePicker(QComboBox):
    def __init__(self, session: Session, actions: Mapping[str, QAction]) -> None:
        super().__init__()
        self._session, self._actions = session, actions
        self._choices: list[Callable[[], None]] = []
        prepare_combo(self, "Source")
        self.setFixedWidth(_SOURCE_PX)
        self.activated.connect(lambda index: self._choices[index]())

    def showPopup(self) -> None:
        self._session.inputs.refresh_devices(interrupt=False)
        super().showPopup()

    def refresh(self) -> None:
        inputs, actions = self._session.inputs, self._actions
        names = [device.name for device in inputs.devices]
        current = inputs.microphone.device if inputs.microphone else None
        rows: list[tuple[str, Callable[[], None], bool]] = [
            (
                device.title + f" ({device.host})" * (names.count(device.name) > 1),
                partial(self._choose, device),
                current is not None and (device.name, device.host) == (current.name, current.host),
            )
            for device in inputs.devices
        ]
        if inputs.microphone and not any(chosen for _, _, chosen in rows):
            rows.append((inputs.microphone.title, lambda: None, True))
        elif not rows:
            rows.append(("Microphone", actions["microphone"].trigger, False))
        rows += [(inputs.player.title, lambda: None, True)] if inputs.player else []
        rows += [
            ("Generator", partial(inputs.use_preset, inputs.preset), inputs.generator is not None),
            ("Demo", actions["demo"].trigger, isinstance(inputs.source, Demo)),
            ("Open a sound file…", actions["open"].trigger, False),
            ("Look for new inputs", actions["rescan"].trigger, False),
        ]
        self._choices = [choose for _, choose, _ in rows]
        count, index = self.count(), [chosen for _, _, chosen in rows].index(True)
        fill_combo(self, [printable(title) for title, _, _ in rows], index)
        if self.view().isVisible() and self.count() != count:
            super().showPopup()  # to fit a device that has just been found

    def _choose(self, device: Device) -> None:
        session = self._session
        microphone = session.inputs.microphone
        session.preferences.change(device_name=device.name, device_host=device.host)
        if not (microphone and microphone.device == device and not microphone.problem):
            session.use_microphone()


class ToolBar(QWidget):
    def __init__(self, session: Session, actions: Mapping[str, QAction]) -> None:
        super().__init__()
        self._session = session
        self.source, self.channel = SourcePicker(session, actions), combo("Channel")
        self.channel.activated.connect(lambda index: session.preferences.change(channel=index))
        self.badge = label(style="badge")
        buttons = {
            name: button(actions[name]) for name in ("freeze", "record", "snapshot", "present")
        }
        buttons["record"].setObjectName("record")
        tabs = [button(actions[view]) for view in VIEWS]
        lay_out(
            QHBoxLayout(self),
            (*tabs, None, self.badge, self.source, self.channel, None, *buttons.values()),
        )

    def refresh(self) -> None:
        inputs, chosen = self._session.inputs, self._session.settings.channel
        self.source.refresh()
        count = inputs.source.ring.channels if inputs.source.ring else 1
        titles = ["Any channel", *(f"Channel {n}" for n in range(1, count + 1))]
        fill_combo(self.channel, titles, chosen if chosen <= count else 0)
        self.channel.setVisible(count > 1)
        demo = isinstance(inputs.source, Demo)
        self.badge.setText("DEMO: synthesized sound" if demo else "")
        self.badge.setVisible(demo)
