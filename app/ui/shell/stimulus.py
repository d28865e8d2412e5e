"""The test signal's actions, and the bar that shows while it plays."""

from functools import partial

from PySide6.QtWidgets import QWidget

from app.session.events import observe
from app.session.settings.preferences import Preferences
from app.session.settings.values import SINCE_RESET_S
from app.session.sound.stimulus import VOLUME_RANGE_DB, WAVES, Stimulus
from app.ui.actions.action import Action, Item, Pick, Section
from app.ui.shell.generator import HZ_RANGE
from app.ui.widgets.controls import Picker, button, label, row, set_quietly, spin
from app.ui.widgets.wrapping import WrappingRow

_VOLUME_STEP_DB = 3
# The settings under which a flat system shows as a level line. The tilt undoes pink noise's slope.
_RESPONSE = {"average_s": SINCE_RESET_S, "smoothing": 6, "bars": 0, "tilt_db": 3.0}
_PLAIN = {"average_s": 0.0, "smoothing": 0, "bars": 0, "tilt_db": 0.0}


class StimulusControls(WrappingRow):
    def __init__(self, parent: QWidget, preferences: Preferences, stimulus: Stimulus) -> None:
        super().__init__()
        self.setParent(parent)
        self.stop = stimulus.stop
        self._preferences = preferences
        self._stimulus = stimulus
        stop = Action(
            "Stop the test signal",
            stimulus.stop,
            enabled=lambda: stimulus.wave is not None,
            updated_by=[stimulus.wave_changed],
            short="Stop (Esc)",
        )
        response = Action(
            "Show the frequency response",
            self._swap_response,
            checked=self._shows_response,
            updated_by=[preferences.changed(*_RESPONSE)],
            short="Show the response",
        )
        starts = [Action(title, partial(stimulus.play, wave)) for wave, title in WAVES.items()]
        self.section = Section("Source/Play a test signal aloud", *starts, stop, response)
        self._hz = spin("Test signal's frequency", HZ_RANGE, 1, " Hz")
        self._hz.valueChanged.connect(partial(setattr, stimulus, "hz"))
        self._volume = spin("Test signal's volume", VOLUME_RANGE_DB, 0, " dB")
        self._volume.setSingleStep(_VOLUME_STEP_DB)
        self._volume.valueChanged.connect(partial(setattr, stimulus, "volume_db"))
        self._response = button(response)
        waves = Picker(Pick("Test signal", self._waves, [stimulus.wave_changed]))
        self.add(row(label("PLAYING ALOUD", "badge"), waves, self._hz))
        self.add(row(label("Volume", "muted"), self._volume))
        self.add(row(self._response, button(stop)))
        observe(self._update, stimulus.changed)

    def _update(self) -> None:
        stimulus = self._stimulus
        set_quietly(self._hz, stimulus.hz)
        set_quietly(self._volume, stimulus.volume_db)
        self._hz.setVisible(stimulus.wave == "sinusoids")
        self._response.setVisible(stimulus.wave == "pink noise")
        self.setVisible(stimulus.wave is not None)

    def _waves(self) -> list[Item]:
        stimulus = self._stimulus
        return [
            Item(title, partial(stimulus.play, wave), wave == stimulus.wave)
            for wave, title in WAVES.items()
        ]

    def _shows_response(self) -> bool:
        settings = self._preferences.settings
        return all(getattr(settings, key) == value for key, value in _RESPONSE.items())

    def _swap_response(self) -> None:
        self._preferences.change(**(_PLAIN if self._shows_response() else _RESPONSE))
