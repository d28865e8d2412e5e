"""Which source is heard, which could be, and what is played aloud beside it."""

import contextlib
import threading
from dataclasses import replace

from app.audio.drivers import portaudio
from app.audio.inputs.devices import Device, list_inputs
from app.audio.inputs.microphone import Microphone
from app.audio.output.generator import QUIET_VOLUME, RATE_HZ, Demo, Generator, Preset, presets
from app.audio.output.paced import PacedSource
from app.audio.output.player import FilePlayer
from app.audio.source import Source
from app.errors import UserError
from app.session.events import Event, Evented
from app.session.notifications import Notifications
from app.session.settings.preferences import Preferences
from dspcore.synth import Patch


class Inputs:
    source, source_changed = Evented[Source]()
    devices, devices_changed = Evented[list[Device]]()
    preset, preset_changed = Evented[Preset]()
    aloud, aloud_changed = Evented[
        bool
    ]()  # for the generator and the demo; a file always plays aloud
    volume, volume_changed = Evented[float]()
    cue, cue_changed = Evented[
        PacedSource | None
    ]()  # played but not analysed, such as the reference tone
    # The source's own thread changes these four, and `poll` copies them.
    title, title_changed = Evented[str]()
    device, device_changed = Evented[Device | None]()  # the one that a microphone has opened
    channels, channels_changed = Evented[int]()
    rate_hz, rate_hz_changed = Evented[int]()

    def __init__(self, preferences: Preferences, notifications: Notifications) -> None:
        self._preferences = preferences
        self._notifications = notifications
        # This microphone is never started: a `use` method comes first.
        self.source = Microphone()
        self.devices = []
        self.preset = presets()[0]
        self.aloud = False
        self.volume = QUIET_VOLUME
        self.cue = None
        self.title = self.source.title
        self.device = None
        self.channels = 1
        self.rate_hz = RATE_HZ
        self._output_found = Event()
        self._threads: list[threading.Thread] = []
        self._last_listing: tuple[Microphone, list[Device]] | None = None
        self._scans: list[list[Device]] = []  # finished in the background, and not yet read
        self.source_changed.connect(self._read_source)

    @property
    def player(self) -> FilePlayer | None:
        return self.source if isinstance(self.source, FilePlayer) else None

    @property
    def generator(self) -> Generator | None:
        return self.source if isinstance(self.source, Generator) else None

    @property
    def microphone(self) -> Microphone | None:
        return self.source if isinstance(self.source, Microphone) else None

    def use(self, source: Source) -> None:
        self.source.stop()
        self.source = source
        self.set_aloud(self.aloud, self.volume)
        self._start(source)

    def chosen_microphone(self, *, held: bool = False) -> Microphone:
        """Return the input that the settings name, not yet started."""
        settings = self._preferences.settings
        return Microphone(settings.device_name, settings.device_host, held=held)

    def use_microphone(self) -> None:
        self.use(self.chosen_microphone())

    def open_file(self, path: str) -> None:
        try:
            self.use(FilePlayer(path))
        except UserError as error:
            self._notifications.refuse(error)

    def use_preset(self, preset: Preset) -> None:
        self.preset = preset
        if self.generator and self.generator.rate_hz == preset.rate_hz:
            self.generator.synth.patch = preset.patch
        else:
            self.use(Generator(preset.patch, preset.rate_hz))

    def set_patch(self, patch: Patch) -> None:
        self.use_preset(replace(self.preset, title="Custom", patch=patch, size=None))

    def set_aloud(self, aloud: bool, volume: float) -> None:
        self.aloud, self.volume = aloud, volume
        if isinstance(self.source, Generator | Demo):
            self.source.volume = volume if aloud else 0.0

    def play_cue(self, cue: PacedSource | None, volume: float | None = None) -> None:
        if self.cue:
            self.cue.stop()
        if cue:
            cue.volume = max(self.volume, QUIET_VOLUME) if volume is None else volume
            self._start(cue)
        self.cue = cue

    def rescan_devices(self, *, interrupt: bool) -> None:
        """Renew `devices` in the background. Without a sound server that needs an interruption."""

        def rescan() -> None:
            with contextlib.suppress(UserError):  # the microphone reports these causes itself
                portaudio.rescan(interrupt=interrupt)
                self._scans.append(list_inputs())

        self._track(threading.Thread(target=rescan, name="devices", daemon=True))
        self._threads[-1].start()

    def poll(self) -> None:
        if self.player and self.player.needs_reload:
            self._reload(self.player)
        self._read_source()
        self._read_devices()
        if self.cue and self.cue.is_audible:
            self._output_found.emit()
        elif self.cue and self.cue.has_no_output:
            self.play_cue(None)
            self._notifications.warn(
                "There is no sound output to play on. Connect one and try again.",
                until=[self._output_found],
            )

    def stop(self) -> list[threading.Thread]:
        """Stop all sound, and return the threads that may still be letting go of a device."""
        self.play_cue(None)
        self.source.stop()
        return self._threads

    def _reload(self, player: FilePlayer) -> None:
        try:
            self.use(player.reloaded())
        except UserError as error:
            self._notifications.warn(f"The file has changed. {error}", until=[self.source_changed])
        else:
            self._notifications.notify(f"“{player.title}” has changed, and was loaded again.")

    def _read_source(self) -> None:
        ring = self.source.ring
        self.title = self.source.title
        self.device = self.microphone.device if self.microphone else None
        self.channels = ring.channels if ring else 1
        self.rate_hz = ring.rate_hz if ring else self.rate_hz

    def _read_devices(self) -> None:
        """A microphone lists the devices whenever it opens one, and so does `rescan_devices`."""
        microphone = self.microphone
        if microphone and (microphone.devices or microphone.problem):
            listing = (microphone, microphone.devices)
            if listing != self._last_listing:
                self._last_listing, self.devices = listing, listing[1]
        while self._scans:
            self.devices = self._scans.pop(0)

    def _start(self, source: Source) -> None:
        source.warn = self._notifications.warn
        source.notify = self._notifications.notify
        self._track(source.thread)
        source.start()

    def _track(self, thread: threading.Thread) -> None:
        self._threads = [*filter(threading.Thread.is_alive, self._threads), thread]
