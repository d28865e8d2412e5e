"""What the Measure panel shows, kept in step with the picture."""

from dataclasses import dataclass, replace
from functools import partial

from app.errors import UserError
from app.session.calibrations import Calibrations
from app.session.events import Event
from app.session.inputs import Inputs
from app.session.notifications import Notifications
from app.session.preferences import Preferences
from app.session.screen import Screen
from app.worker import Display
from app.worker.metering import MeterReading
from dspcore.arrays import FloatArray
from dspcore.fourier.sizes import fast_size
from dspcore.measure.summary import is_clipped, summarise
from dspcore.measure.tones import ToneMeter, Tones
from dspcore.measure.weighting import CALIBRATOR_DB_SPL, Calibration

_WINDOW_S = 1.4  # parts tones 4 Hz apart, and a frame holds this much
_EVERY_S = 0.3
_CLEAN_PERCENT = 10.0  # of THD+N: a calibrator that sits well is far cleaner
_STEADY = 1.03  # the level of a calibrator that has been on for the whole window moves far less


def _is_steady(shown: Display) -> bool:
    frame = shown.frame
    quarter = round(_WINDOW_S * frame.rate_hz / 4)
    levels = frame.samples[-4 * quarter :].reshape(4, quarter).std(axis=1)
    return bool(levels.max() <= _STEADY * levels.min())


@dataclass(frozen=True)
class Measurement:
    calibration: Calibration
    tones: Tones
    dc: float
    clipped: bool  # the sound behind `tones`
    meter: MeterReading | None


class Measurements:
    def __init__(
        self,
        preferences: Preferences,
        notifications: Notifications,
        inputs: Inputs,
        screen: Screen,
        calibrations: Calibrations,
    ) -> None:
        self._preferences, self._notifications, self._inputs = preferences, notifications, inputs
        self._screen, self._calibrations = screen, calibrations
        self.current: Measurement | None = None
        self.current_changed = Event()
        self._measured: Display | None = None
        self._busy = False

    def poll(self) -> None:
        """Measure the frame on screen, while the panel shows, at a pace that people can read."""
        settings, shown, last = self._preferences.settings, self._screen.shown, self._measured
        if settings.view != "analyzer" or not settings.shows("measure"):
            return
        if shown == last or self._busy:
            return
        if shown is None:
            self._measured = None
            self._publish(None)
        elif self._screen.frozen or not last or abs(shown.time_s - last.time_s) >= _EVERY_S:
            self._measured, past = shown, self._screen.past
            recent = self._of_moment(shown)
            if past and not shown.meter:
                self._busy, sound = True, past.sound(past.selection or range(past.moment + 1))
                job = partial(self._add_past, recent, shown, sound)
                self._notifications.compute(job, self._publish)
            else:
                self._publish(recent)
        elif self.current:
            self._publish(replace(self.current, meter=shown.meter))

    def sensitivity_dbfs(self, calibrator_db_spl: float) -> float:
        """Return the input's sensitivity, if what sounds now is a calibrator of this level."""
        now = self._of_moment(self._screen.shown) if self._screen.shown else None
        if now and now.clipped:
            raise UserError("The input clips. Lower its gain, and calibrate again.")
        pure = now and (now.tones.thd_n_percent or _CLEAN_PERCENT) < _CLEAN_PERCENT
        if not (now and pure and self._screen.shown and _is_steady(self._screen.shown)):
            raise UserError("No steady, pure tone sounds. Fit the calibrator and switch it on.")
        tone = min(now.tones.peaks, key=lambda one: abs(one.hz - (now.tones.fundamental_hz or 0)))
        return round(tone.level_dbfs + CALIBRATOR_DB_SPL - calibrator_db_spl, 2)

    def _publish(self, measurement: Measurement | None) -> None:
        self.current = measurement
        self.current_changed.emit()

    def _of_moment(self, shown: Display) -> Measurement:
        frame, calibration = shown.frame, self._calibrations.calibration
        heard = round(frame.time_s * frame.rate_hz) + 1
        samples = frame.samples[-fast_size(min(round(_WINDOW_S * frame.rate_hz), heard)) :]
        meter = ToneMeter(frame.rate_hz, len(samples), calibration)
        meter.add(samples)
        clipped = is_clipped(samples, converter=self._inputs.microphone is not None)
        return Measurement(calibration, meter.read(), meter.dc, clipped, shown.meter)

    def _add_past(self, recent: Measurement, shown: Display, sound: FloatArray) -> Measurement:
        """Levels need all the sound up to the moment, which takes too long for the GUI thread."""
        try:
            whole = summarise([sound], shown.frame.rate_hz, recent.calibration)
            clipped = is_clipped(sound, converter=self._inputs.microphone is not None)
            if shown.span_s:
                recent = replace(recent, tones=whole.tones, dc=whole.dc, clipped=clipped)
            meter = MeterReading(whole.levels, recent.clipped, clipped)
            return replace(recent, meter=meter)
        finally:
            self._busy = False
