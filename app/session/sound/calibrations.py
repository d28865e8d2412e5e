"""Which input a calibration belongs to, and the scaling that the spectrum is drawn under."""

import os

from app.audio.drivers.hosts import without_card_number
from app.audio.inputs.microphone import Microphone
from app.audio.output.player import FilePlayer
from app.audio.source import Source
from app.errors import UserError
from app.formats.calibration import from_stored, to_stored
from app.session.events import Evented, observe
from app.session.settings.preferences import Preferences
from app.session.settings.values import Settings
from app.session.sound.inputs import Inputs
from dspcore.measure.scaling import Scaling
from dspcore.measure.weighting import UNCALIBRATED, Calibration


def input_key(source: Source, settings: Settings) -> str | None:
    """Name the physical input, so that "the default" never carries one's figures to another.

    A chosen channel counts as an input of its own. Synthesized sound has nothing to calibrate.
    """
    if isinstance(source, Microphone) and source.device:
        name = source.device.identity
    elif isinstance(source, FilePlayer):
        name = os.path.abspath(source.sound.path)
    else:
        return None
    key = f"{name}, channel {settings.channel}" if settings.channel else name
    # Settings from earlier releases name an ALSA card with the number that it had then.
    stored = [one for one in settings.calibrations if without_card_number(one) == key]
    return stored[0] if len(stored) == 1 else key


def scaling_for(settings: Settings, key: str | None) -> Scaling:
    return Scaling(
        weighting=settings.weighting,
        density=settings.density,
        smoothing=settings.smoothing,
        bars=settings.bars,
        tilt_db=settings.tilt_db,
        calibration=from_stored(settings.calibrations.get(key or "", {})),
    )


class Calibrations:
    input_key, input_key_changed = Evented[str | None]()
    calibration, calibration_changed = Evented[Calibration]()  # of the present input
    scaling, scaling_changed = Evented[Scaling]()

    def __init__(self, preferences: Preferences, inputs: Inputs) -> None:
        self._preferences = preferences
        self._inputs = inputs
        observe(
            self._update,
            preferences.changed("weighting", "density", "smoothing", "bars", "tilt_db"),
            preferences.changed("channel", "calibrations"),
            inputs.source_changed,
            inputs.device_changed,
        )

    def calibrate(self, calibration: Calibration) -> None:
        """Keep this for the present input."""
        if self.input_key is None:
            raise UserError("Only a microphone or a file can be calibrated. Choose one first.")
        stored = self._preferences.settings.calibrations | {self.input_key: to_stored(calibration)}
        if calibration == UNCALIBRATED:
            del stored[self.input_key]
        self._preferences.change(calibrations=stored)

    def _update(self) -> None:
        settings = self._preferences.settings
        self.input_key = input_key(self._inputs.source, settings)
        self.scaling = scaling_for(settings, self.input_key)
        self.calibration = self.scaling.calibration
