"""What the Measure panel shows, kept in step with the picture."""

from dataclasses import dataclass, replace
from functools import partial

from app.audio.ring import KEPT_S
from app.audio.sound import Excerpt
from app.errors import UserError
from app.session.events import Event
from app.session.notifications import Notifications
from app.session.settings.preferences import Preferences
from app.session.sound.calibrations import Calibrations
from app.session.sound.inputs import Inputs
from app.session.timeline.timeline import Timeline
from app.worker import Display
from app.worker.metering import MeterConfig, MeterReading
from app.worker.selection_analysis import SelectionDisplay, summarise_excerpt
from dspcore.fourier.sizes import fast_size
from dspcore.measure.clipping import is_clipped
from dspcore.measure.tones import ToneMeter, Tones
from dspcore.measure.weighting import CALIBRATOR_DB_SPL, Calibration

_WINDOW_S = 1.4  # parts tones 4 Hz apart, and a frame holds this much
_EVERY_S = 0.5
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
    of_selection: bool = False  # otherwise `tones` are of the last `_WINDOW_S`


def _of_selection(shown: SelectionDisplay) -> Measurement | None:
    if not ((whole := shown.summary) and shown.config.meter):
        return None
    meter = MeterReading(whole.levels, whole.clipped, whole.clipped, whole.loudness)
    calibration = shown.config.meter.calibration
    return Measurement(calibration, whole.tones, whole.dc, whole.clipped, meter, of_selection=True)


class Measurements:
    def __init__(
        self,
        preferences: Preferences,
        notifications: Notifications,
        inputs: Inputs,
        timeline: Timeline,
        calibrations: Calibrations,
    ) -> None:
        self._preferences = preferences
        self._notifications = notifications
        self._inputs = inputs
        self._timeline = timeline
        self._calibrations = calibrations
        self.current: Measurement | None = None
        self.current_changed = Event()
        self._measured: Display | None = None
        self._busy = False

    def poll(self) -> None:
        """Measure the frame on screen, while the panel shows, at a pace that people can read."""
        settings, shown, last = self._preferences.settings, self._timeline.shown, self._measured
        if settings.view != "analyzer" or not settings.shows("measure"):
            return
        if shown == last or self._busy:
            return
        if shown is None:
            self._measured = None
            self._publish(None)
        elif isinstance(shown, SelectionDisplay):
            self._measured = shown
            self._publish(_of_selection(shown))
        elif self._timeline.frozen or not last or abs(shown.time_s - last.time_s) >= _EVERY_S:
            self._measured = shown
            self._busy = True
            job = partial(self._measure_in_background, shown, self._past_sound(shown))
            self._notifications.compute(job, self._publish)
        elif self.current:
            self._publish(replace(self.current, meter=shown.meter))

    def of_shown_frame(self) -> Measurement | None:
        """Return the figures of exactly the frame on screen. `current` may be of an earlier one."""
        shown = self._timeline.shown
        if isinstance(shown, SelectionDisplay):
            return _of_selection(shown)
        return self._measure(shown, self._past_sound(shown)) if shown else None

    def sensitivity_dbfs(self, calibrator_db_spl: float) -> float:
        """Return the input's sensitivity, if what sounds now is a calibrator of this level."""
        now = self._of_moment(self._timeline.shown) if self._timeline.shown else None
        if now and now.clipped:
            raise UserError("The input clips. Lower its gain, and calibrate again.")
        pure = now and (now.tones.thd_n_percent or _CLEAN_PERCENT) < _CLEAN_PERCENT
        if not (now and pure and self._timeline.shown and _is_steady(self._timeline.shown)):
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

    def _past_sound(self, shown: Display) -> Excerpt | None:
        """Return the sound that the levels cover, for a frozen frame that was not metered."""
        if shown.meter or not self._timeline.frozen:
            return None
        return self._timeline.excerpt((shown.time_s - KEPT_S, shown.time_s))

    def _measure_in_background(self, shown: Display, sound: Excerpt | None) -> Measurement:
        """Measuring takes longer than a frame of the screen."""
        try:
            return self._measure(shown, sound)
        finally:
            self._busy = False

    def _measure(self, shown: Display, sound: Excerpt | None) -> Measurement:
        now = self._of_moment(shown)
        if sound is None:
            return now
        is_converter = self._inputs.microphone is not None
        whole = summarise_excerpt(
            sound, MeterConfig(now.calibration, is_converter), shown.config.channel
        )
        meter = MeterReading(whole.levels, now.clipped, whole.clipped, whole.loudness)
        return replace(now, meter=meter)
