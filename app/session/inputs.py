"""Which source is heard, which could be, and what is played aloud beside it."""

import contextlib
import threading
from dataclasses import replace

from app.audio import portaudio
from app.audio.devices import Device, list_inputs
from app.audio.generator import QUIET_VOLUME, Demo, Generator, Preset, presets
from app.audio.microphone import Microphone
from app.audio.paced import PacedSource
from app.audio.player import FilePlayer
from app.audio.source import Source
from app.errors import UserError
from dspcore.synth import Patch


class Inputs:
    def __init__(self) -> None:
        self.source: Source = Microphone()  # not started: a `use_` method comes first
        self.devices: list[Device] = []
        self.preset: Preset = presets()[0]
        self.aloud = False  # for the generator and the demo; a file always plays aloud
        self.volume = QUIET_VOLUME
        self.cue: PacedSource | None = None  # heard but not analysed, such as the reference tone
        self._threads: list[threading.Thread] = []
        self._listed_by_microphone: list[Device] | None = None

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
        self.cue = cue
        if cue:
            cue.volume = max(self.volume, QUIET_VOLUME) if volume is None else volume
            self._start(cue)

    def refresh_devices(self, *, interrupt: bool) -> None:
        """Renew `devices` in the background. Without a sound server that needs an interruption."""

        def refresh() -> None:
            with contextlib.suppress(UserError):  # the microphone reports these causes itself
                portaudio.rescan(interrupt=interrupt)
                self.devices = list_inputs()

        self._track(threading.Thread(target=refresh, name="devices", daemon=True))
        self._threads[-1].start()

    def poll(self) -> None:
        if self.microphone and self.microphone.devices is not self._listed_by_microphone:
            self._listed_by_microphone = self.microphone.devices
            if self.microphone.devices or self.microphone.problem:
                self.devices = self.microphone.devices

    def stop(self) -> list[threading.Thread]:
        """Stop all sound, and return the threads that may still be letting go of a device."""
        self.play_cue(None)
        self.source.stop()
        return self._threads

    def _start(self, source: Source) -> None:
        self._track(source.thread)
        source.start()

    def _track(self, thread: threading.Thread) -> None:
        self._threads = [*filter(threading.Thread.is_alive, self._threads), thread]
