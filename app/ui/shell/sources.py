"""Choosing what is heard: the inputs, a file, the generator or the demo, and the channel."""

from functools import partial

from app.audio.files.reader import SOUND_SUFFIXES
from app.audio.inputs.devices import Device
from app.audio.output.generator import Demo
from app.errors import UserError
from app.session.notifications import Notifications
from app.session.settings.preferences import Preferences
from app.session.sound.inputs import Inputs
from app.session.sound.takes import Takes
from app.text_format import printable
from app.ui.actions.action import Action, Item, Pick, Section
from app.ui.shell.recent import RecentFiles
from app.ui.widgets.controls import Picker
from app.ui.widgets.dialogs import Dialogs

_SOUND_FILES = f"Sound ({' '.join(f'*.{suffix}' for suffix in SOUND_SUFFIXES)})"


class Sources:
    def __init__(
        self,
        preferences: Preferences,
        notifications: Notifications,
        inputs: Inputs,
        takes: Takes,
        dialogs: Dialogs,
        recent: RecentFiles,
    ) -> None:
        self._preferences = preferences
        self._notifications = notifications
        self._inputs = inputs
        self._takes = takes
        self.open = Action(
            "Open a sound file…",
            lambda: dialogs.file(
                "Open a sound file", _SOUND_FILES, inputs.open_file, recent.folder
            ),
            "Ctrl+O",
            opens_dialog=True,
            essential=True,
        )
        self.demo = Action("Demo", lambda: inputs.use(Demo()), "D", short="Play the demo")
        self._microphone = Action(
            "Microphone", lambda: None if inputs.microphone else inputs.use_microphone(), "M"
        )
        self._rescan = Action("Look for new inputs", self._rescan_devices)
        self.channel = Pick(
            "Channel",
            self._channels,
            [inputs.channels_changed, preferences.changed("channel", "all_channels")],
        )
        self.everything = Pick(
            "Source",
            self._everything,
            [
                inputs.source_changed,
                inputs.title_changed,
                inputs.device_changed,
                inputs.devices_changed,
            ],
        )
        self.section = Section(
            "Source",
            Pick("Input", self._microphones),
            self.channel,
            self._rescan,
            self._microphone,
            Action("Swap microphone and generator", self._swap, "G"),
            self.demo,
        )

    def _everything(self) -> list[Item]:
        inputs = self._inputs
        return [
            *self._microphones(),
            *([Item(printable(inputs.player.title), lambda: None, True)] if inputs.player else []),
            Item("Generator", partial(inputs.use_preset, inputs.preset), bool(inputs.generator)),
            Item("Demo", self.demo.trigger, isinstance(inputs.source, Demo)),
            *(Item(action.title, action.trigger) for action in (self.open, self._rescan)),
        ]

    def _microphones(self) -> list[Item]:
        inputs = self._inputs
        names = [device.name for device in inputs.devices]
        current = inputs.device
        items = [
            Item(
                printable(device.title + f" ({device.host})" * (names.count(device.name) > 1)),
                partial(self._choose, device),
                current is not None and (device.name, device.host) == (current.name, current.host),
            )
            for device in inputs.devices
        ]
        if inputs.microphone and not any(item.chosen for item in items):
            items.append(Item(printable(inputs.title), lambda: None, True))
        return items or [Item("Microphone", self._microphone.trigger)]

    def _channels(self) -> list[Item]:
        count, settings = self._inputs.channels, self._preferences.settings
        chosen = settings.channel if settings.channel <= count else 0
        shows_all = settings.all_channels and count > 1
        change = self._preferences.change
        items = [
            Item(
                f"Channel {n}" if n else "Any channel",
                partial(change, channel=n, all_channels=False),
                n == chosen and not shows_all,
            )
            for n in range(count + 1)
        ]
        if count > 1:
            every = Item("All channels", partial(change, channel=0, all_channels=True), shows_all)
            items.insert(1, every)
        return items

    def _choose(self, device: Device) -> None:
        microphone = self._inputs.microphone
        self._preferences.change(device_name=device.name, device_host=device.host)
        if not (microphone and microphone.device == device and not microphone.problem):
            self._inputs.use_microphone()

    def _swap(self) -> None:
        inputs = self._inputs
        if inputs.generator:
            inputs.use_microphone()
        else:
            inputs.use_preset(inputs.preset)

    def _rescan_devices(self) -> None:
        recording = self._takes.active
        self._inputs.rescan_devices(interrupt=not recording)
        if recording:
            raise UserError(
                "A full search would interrupt the recording. Stop it, then look again."
            )
        self._notifications.notify("Looking for inputs. They are listed in the source picker.")


class SourcePicker(Picker):
    def __init__(self, sources: Sources, inputs: Inputs) -> None:
        super().__init__(sources.everything)
        self._inputs = inputs

    def showPopup(self) -> None:
        self._inputs.rescan_devices(interrupt=False)
        super().showPopup()

    def update_items(self) -> None:
        count = self.count()
        super().update_items()
        if self.view().isVisible() and self.count() != count:
            super().showPopup()  # to fit a device that has just been found
