"""Calibrating the input: its response from a file, and dB SPL from a tone or a number."""

from dataclasses import replace
from functools import partial
from pathlib import Path

from app.formats.calibration import SENSITIVITY_RANGE_DBFS, read_calibration
from app.session.notifications import Notifications
from app.session.sound.calibrations import Calibrations
from app.session.spectrum.measurements import Measurements
from app.text_format import number
from app.ui.actions.action import Action, Section
from app.ui.widgets.dialogs import Dialogs
from dspcore.measure.weighting import CALIBRATOR_DB_SPL, UNCALIBRATED

_CALIBRATOR_RANGE_DB_SPL = (40.0, 140.0)
_KEEP_GAIN = "It holds for as long as the input's gain is not changed."


class CalibrationActions:
    def __init__(
        self,
        notifications: Notifications,
        calibrations: Calibrations,
        measurements: Measurements,
        dialogs: Dialogs,
    ) -> None:
        self._notifications = notifications
        self._calibrations = calibrations
        self._measurements = measurements
        self._dialogs = dialogs
        possible = partial(
            Action,
            enabled=lambda: calibrations.input_key is not None,
            updated_by=[calibrations.input_key_changed],
            opens_dialog=True,
        )
        kinds = "Calibration files (*.txt *.cal *.frd *.csv *.mic)"
        load = partial(dialogs.file, "Load a microphone's calibration", kinds, self.load)
        self.section = Section(
            "Analysis/Measure",
            possible("Load a microphone's calibration…", load),
            possible("Set dB SPL from a calibrator…", self._ask_calibrator),
            possible("Set dB SPL from a sensitivity…", self._ask_sensitivity),
            Action(
                "Forget this input's calibration",
                partial(calibrations.calibrate, UNCALIBRATED),
                enabled=lambda: calibrations.calibration != UNCALIBRATED,
                updated_by=[calibrations.calibration_changed],
            ),
        )

    def load(self, path: str) -> None:
        (found, warning), before = read_calibration(Path(path)), self._calibrations.calibration
        if found.sensitivity_dbfs is None:
            found = replace(found, sensitivity_dbfs=before.sensitivity_dbfs)
        self._calibrations.calibrate(found)
        rest = " For dB SPL, use a calibrator or type a sensitivity."
        self._notifications.notify(
            f"{found.title} now corrects this input." + rest * (found.sensitivity_dbfs is None)
        )
        if warning:
            self._notifications.warn(warning)

    def _ask_calibrator(self) -> None:
        self._dialogs.number(
            "The calibrator's level",
            "dB SPL",
            CALIBRATOR_DB_SPL,
            _CALIBRATOR_RANGE_DB_SPL,
            lambda db_spl: self._set(self._measurements.sensitivity_dbfs(db_spl)),
        )

    def _ask_sensitivity(self) -> None:
        known = self._calibrations.calibration.sensitivity_dbfs
        hint = f"The level that {CALIBRATOR_DB_SPL:g} dB SPL (1 Pa) gives on this input."
        # The field starts empty: an example there would become a made-up calibration.
        field = {"Sensitivity in dBFS": "" if known is None else f"{known:g}"}
        self._dialogs.form("The microphone's sensitivity", hint, field, self._take_typed)

    def _take_typed(self, text: str) -> None:
        try:
            typed = float(text.lower().removesuffix("dbfs").replace(",", ".").replace("−", "-"))
        except ValueError:
            raise ValueError("Type a level in dBFS, such as -26.5.") from None
        self._set(typed)

    def _set(self, sensitivity_dbfs: float) -> None:
        low, high = SENSITIVITY_RANGE_DBFS
        if not low <= sensitivity_dbfs <= high:
            raise ValueError(f"A sensitivity lies from {low:g} to {high:g} dBFS. Check the level.")
        calibrations = self._calibrations
        calibrations.calibrate(replace(calibrations.calibration, sensitivity_dbfs=sensitivity_dbfs))
        level = f"{CALIBRATOR_DB_SPL:g} dB SPL is {number(sensitivity_dbfs, 2)} dBFS"
        self._notifications.notify(f"On this input {level}. {_KEEP_GAIN}")
