"""Choosing what is heard: the inputs, a file, the generator or the demo, and the channel."""

from functools import partial

from app.audio.devices import Device
from app.audio.files import SOUND_SUFFIXES
from app.audio.generator import Demo
from app.errors import UserError
from app.session.session import Session
from app.text_format import printable
from app.ui.actions.action import Action, Item, Pick, Section
from app.ui.shell.recent import RecentFiles
from app.ui.widgets.controls import Picker
from app.ui.widgets.dialogs import Dialogs

_SOUND_FILES = f"Sound ({' '.join(f'*.{suffix}' for suffix in SOUND_SUFFIXES)})"


class Sources:
    def __init__(self, session: Session, dialogs: Dialogs, recent: RecentFiles) -> None:
        self.session, inputs = session, session.inputs
        self.open = Action(
            "Open a sound file…",
            lambda: dialogs.file(
                "Open a sound file", _SOUND_FILES, session.open_file, recent.folder
            ),
            "Ctrl+O",
        )
        self.demo = Action("Demo", lambda: session.use(Demo()), "D", short="Play the demo")
        self._microphone = Action(
            "Microphone", lambda: None if inputs.microphone else session.use_microphone(), "M"
        )
        self._rescan = Action("Look for new inputs", self._look)
        self.channel = Pick("Channel", self._channels)
        self.section = Section(
            "Source",
            Pick("Input", self._inputs),
            self.channel,
            self._rescan,
            self._microphone,
            Action("Swap microphone and generator", self._swap, "G"),
            self.demo,
        )

    def everything(self) -> list[Item]:
        inputs = self.session.inputs
        return [
            *self._inputs(),
            *([Item(printable(inputs.player.title), lambda: None, True)] if inputs.player else []),
            Item("Generator", partial(inputs.use_preset, inputs.preset), bool(inputs.generator)),
            Item("Demo", self.demo.trigger, isinstance(inputs.source, Demo)),
            *(Item(action.title, action.trigger) for action in (self.open, self._rescan)),
        ]

    def _inputs(self) -> list[Item]:
        inputs = self.session.inputs
        names = [device.name for device in inputs.devices]
        current = inputs.microphone.device if inputs.microphone else None
        items = [
            Item(
                printable(device.title + f" ({device.host})" * (names.count(device.name) > 1)),
                partial(self._choose, device),
                current is not None and (device.name, device.host) == (current.name, current.host),
            )
            for device in inputs.devices
        ]
        if inputs.microphone and not any(item.chosen for item in items):
            items.append(Item(printable(inputs.microphone.title), lambda: None, True))
        return items or [Item("Microphone", self._microphone.trigger)]

    def _channels(self) -> list[Item]:
        session, ring = self.session, self.session.inputs.source.ring
        count = ring.channels if ring else 1
        chosen = session.settings.channel if session.settings.channel <= count else 0
        return [
            Item(
                f"Channel {n}" if n else "Any channel",
                partial(session.preferences.change, channel=n),
                n == chosen,
            )
            for n in range(count + 1)
        ]

    def _choose(self, device: Device) -> None:
        session, microphone = self.session, self.session.inputs.microphone
        session.preferences.change(device_name=device.name, device_host=device.host)
        if not (microphone and microphone.device == device and not microphone.problem):
            session.use_microphone()

    def _swap(self) -> None:
        inputs = self.session.inputs
        if inputs.generator:
            self.session.use_microphone()
        else:
            inputs.use_preset(inputs.preset)

    def _look(self) -> None:
        recording = self.session.takes.active
        self.session.inputs.refresh_devices(interrupt=not recording)
        if recording:
            raise UserError(
                "A full search would interrupt the recording. Stop it, then look again."
            )
        self.session.notifications.notify(
            "Looking for inputs. They are listed in the source picker."
        )


class SourcePicker(Picker):
    def __init__(self, sources: Sources) -> None:
        super().__init__(Pick("Source", sources.everything))
        self._inputs = sources.session.inputs

    def showPopup(self) -> None:
        self._inputs.refresh_devices(interrupt=False)
        super().showPopup()

    def refresh(self) -> None:
        count = self.count()
        super().refresh()
        if self.view().isVisible() and self.count() != count:
            super().showPopup()  # to fit a device that has just been found
