"""What each of the window's actions does."""

from argparse import ArgumentTypeError
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtCore import QUrl
from PySide6.QtGui import QDesktopServices

from app import __version__, arguments
from app.audio.generator import Demo, presets
from app.errors import UserError
from app.formats.reference import read_reference
from app.formats.scala import read_scala
from app.session.settings import VIEWS
from app.storage import make_folder
from app.tables import CHROMATIC, instruments, parse_strings, temperaments
from app.ui.shell import exports
from app.ui.shell.generator import HZ_RANGE
from app.ui.widgets import dialogs
from app.words import printable
from dspcore import note_name

if TYPE_CHECKING:
    from app.ui.shell.window import MainWindow

_SOUND_FILES = "Sound (*.wav *.aif *.aiff *.aifc *.flac *.ogg *.oga *.opus *.mp3)"
_SEEK_S = 5.0
_LONGEST_NAME = 48


class Commands:
    def __init__(self, window: "MainWindow") -> None:
        self._window, self._session = window, window.session
        self._inputs, self._notices = window.session.inputs, window.session.notices
        self._change = window.session.preferences.change
        for name, handler in self._handlers().items():
            window.actions_by_name[name].triggered.connect(lambda _=False, h=handler: self.run(h))

    def run(self, handler: Callable[[], object]) -> None:
        try:
            handler()
        except UserError as error:
            self._notices.warn(str(error))
        self._window.refresh()

    def open_path(self, path: str) -> None:
        """Take a dropped file as what its name says that it is, and otherwise as sound."""
        readers = {
            ".scl": self.import_scala,
            ".csv": self.load_reference,
            ".txt": self.load_reference,
        }
        self.run(partial(readers.get(Path(path).suffix.lower(), self._session.open_file), path))

    def load_reference(self, path: str) -> None:
        def load() -> str:
            self._session.reference = read_reference(Path(path))
            return f"Loaded {path} as the reference curve."

        self._notices.run(load)

    def import_scala(self, path: str) -> None:
        scale, own = read_scala(Path(path)), self._session.settings.own_scales
        stem, cents = printable(Path(path).stem)[:_LONGEST_NAME], list(scale.cents)
        names = (stem if n == 1 else f"{stem} ({n})" for n in range(1, len(own) + 3))
        name = next(n for n in names if n not in temperaments() and own.get(n, cents) == cents)
        self._change(own_scales=own | {name: cents}, temperament=name)
        self._notices.tell(f"Imported “{scale.name[:120]}”: {len(cents)} pitches.")

    def _handlers(self) -> dict[str, Callable[[], object]]:
        window, session, inputs = self._window, self._session, self._inputs
        spectrum = window.analyzer.spectrum

        def ask(title: str, kinds: str, then: Callable[[str], None]) -> Callable[[], None]:
            return lambda: dialogs.ask_file(
                window, title, kinds, lambda p: self.run(partial(then, p))
            )

        return {
            "open": ask("Open a sound file", _SOUND_FILES, session.open_file),
            "record": self._record,
            "save_recent": lambda: session.takes.save_recent(session.settings),
            "snapshot": partial(exports.save_snapshot, window),
            "export": partial(exports.export_snapshot, window),
            "copy": partial(exports.copy_picture, window),
            "picture_size": self._ask_picture_size,
            "choose_folder": self._choose_folder,
            "open_folder": self._open_folder,
            "quit": window.close,
            "freeze": lambda: session.set_frozen(not session.frozen),
            "loop": self._loop,
            "microphone": lambda: None if inputs.microphone else session.use_microphone(),
            "swap": self._swap,
            "demo": lambda: session.use(Demo()),
            "rescan": self._rescan,
            "next_preset": partial(self._step_preset, 1),
            "previous_preset": partial(self._step_preset, -1),
            "higher": partial(self._transpose_generator, 1),
            "lower": partial(self._transpose_generator, -1),
            "aloud": lambda: inputs.set_aloud(not inputs.aloud, inputs.volume),
            **{view: partial(self._change, view=view) for view in VIEWS},
            "next": partial(window.step, 1),
            "previous": partial(window.step, -1),
            **{f"scene_{n}": partial(window.show_scene, n - 1) for n in range(1, 8)},
            "swap_theme": lambda: self._change(
                theme="light" if session.settings.theme == "dark" else "dark"
            ),
            "present": lambda: window.set_presenting(not window.presenting),
            "zoom_in": partial(spectrum.zoom, 1),
            "zoom_out": partial(spectrum.zoom, -1),
            "zoom_reset": spectrum.reset_zoom,
            "pin": self._pin,
            "load_reference": ask("Load a reference", "Spectra (*.csv *.txt)", self.load_reference),
            "edit_tuning": self._edit_tuning,
            "strum": self._strum,
            "tone": self._tone,
            "import_scala": ask("Import a scale", "Scala scales (*.scl)", self.import_scala),
            "help": lambda: window.help.setVisible(window.help.isHidden()),
            "about": partial(self._notices.tell, f"Tonescope {__version__}"),
            "escape": self._escape,
            "left": partial(self._nudge, -1, 0),
            "right": partial(self._nudge, 1, 0),
            "up": partial(self._nudge, 0, 1),
            "down": partial(self._nudge, 0, -1),
            "press": lambda: window.view.press(),
        }

    def _record(self) -> None:
        takes = self._session.takes
        if takes.active:
            takes.stop()
        else:
            takes.start(self._session.settings)

    def _ask_picture_size(self) -> None:
        def submit(text: str) -> None:
            try:
                width, height = arguments.size(text.replace(" ", ""))
            except ArgumentTypeError as error:
                raise ValueError(str(error)) from None
            self._change(picture_width=width, picture_height=height)

        settings = self._session.settings
        fields = {"Pixels": f"{settings.picture_width}x{settings.picture_height}"}
        dialogs.Form(self._window, "Picture size", "Text and lines scale with it.", fields, submit)

    def _choose_folder(self) -> None:
        start, title = self._session.settings.output_folder, "Folder for recordings and snapshots"
        dialogs.ask_folder(self._window, title, start, lambda path: self._change(folder=path))

    def _open_folder(self) -> None:
        folder = self._session.settings.output_folder
        make_folder(folder)
        if not QDesktopServices.openUrl(QUrl.fromLocalFile(folder)):
            raise UserError(f"No file manager answered. The folder is {folder}")

    def _loop(self) -> None:
        if player := self._inputs.player:
            player.looping = not player.looping

    def _swap(self) -> None:
        if self._inputs.generator:
            self._session.use_microphone()
        else:
            self._inputs.use_preset(self._inputs.preset)

    def _rescan(self) -> None:
        recording = self._session.takes.active
        self._inputs.refresh_devices(interrupt=not recording)
        if recording:
            raise UserError(
                "A full search would interrupt the recording. Stop it, then look again."
            )
        self._notices.tell("Looking for inputs. They are listed in the source picker.")

    def _step_preset(self, steps: int) -> None:
        inputs = self._inputs
        index = presets().index(inputs.preset) if inputs.preset in presets() else -1
        inputs.use_preset(presets()[(index + steps * bool(inputs.generator)) % len(presets())])
        self._notices.tell(inputs.preset.title)

    def _transpose_generator(self, semitones: int) -> None:
        patch, (low, high) = self._inputs.preset.patch, HZ_RANGE
        moved = tuple(replace(s, hz=s.hz * 2 ** (semitones / 12)) for s in patch.sinusoids)
        if self._inputs.generator and all(low <= sinusoid.hz <= high for sinusoid in moved):
            self._inputs.set_patch(replace(patch, sinusoids=moved))

    def _pin(self) -> None:
        self._session.reference = (
            None if self._session.reference else self._session.snapshot().curve
        )

    def _edit_tuning(self) -> None:
        def submit(name: str, notes: str) -> None:
            own = dict(self._session.settings.own_tunings)
            if not 0 < len(name) <= _LONGEST_NAME or name in instruments():
                raise ValueError(f"Give it a name of its own, up to {_LONGEST_NAME} letters long.")
            if not notes and name in own:
                del own[name]
                self._change(own_tunings=own, instrument=CHROMATIC)
            else:
                parse_strings(notes)
                self._change(own_tunings=own | {name: notes}, instrument=name, view="tuner")

        settings = self._session.settings
        strings = " ".join(map(note_name, settings.tuning.strings or instruments()["guitar"][1]))
        name = settings.instrument if settings.instrument in settings.own_tunings else ""
        hint = "English names with octaves, such as D2 A2 F#3. Empty them to delete the tuning."
        dialogs.Form(
            self._window, "Your own tuning", hint, {"Name": name, "Strings": strings}, submit
        )

    def _strum(self) -> None:
        session, wanted = self._session, not self._session.config.strum
        if not session.settings.tuning.strings:
            self._change(instrument="guitar")
        self._change(view="tuner")
        session.set_strum(wanted)

    def _tone(self) -> None:
        self._change(view="tuner")
        self._window.view.press()

    def _escape(self) -> None:
        window = self._window
        if window.help.isHidden():
            window.toast.hide()
            window.set_presenting(False)
        window.help.hide()

    def _nudge(self, across: int, up: int) -> None:
        if not self._window.view.nudge(across, up) and across and (player := self._inputs.player):
            player.seek(player.position_s + across * min(_SEEK_S, player.duration_s / 10))
