"""What the Measure panel shows, kept in step with the picture."""

from dataclasses import dataclass, replace

from app.errors import UserError
from app.session.session import Session
from app.worker import Display
from app.worker.metering import MeterReading
from dspcore.arrays import FloatArray
from dspcore.fourier.sizes import fast_size
from dspcore.measure.clipping import is_clipped
from dspcore.measure.summary import summarise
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


class Measurements:
    def __init__(self, session: Session) -> None:
        self.current: Measurement | None = None
        self._session = session
        self._measured: Display | None = None
        self._busy = False

    def follow(self) -> None:
        session, shown, last = self._session, self._session.shown, self._measured
        if shown is last or self._busy:
            return
        if shown is None:
            self.current = self._measured = None
        elif session.frozen or not last or abs(shown.time_s - last.time_s) >= _EVERY_S:
            self._measured, self._busy, sound = shown, True, self._past_sound(shown)
            session.notifications.run(lambda: self._update(shown, sound))
        elif self.current:
            self.current = replace(self.current, meter=shown.meter)

    def of_shown_frame(self) -> Measurement | None:
        """Return the figures of exactly the frame on screen. `current` may be of an earlier one."""
        shown = self._session.shown
        if shown is self._measured and not self._busy:
            return self.current
        return self._measure(shown, self._past_sound(shown)) if shown else None

    def sensitivity_dbfs(self, calibrator_db_spl: float) -> float:
        """Return the input's sensitivity, if what sounds now is a calibrator of this level."""
        now = self._of_moment(self._session.shown) if self._session.shown else None
        if now and now.clipped:
            raise UserError("The input clips. Lower its gain, and calibrate again.")
        pure = now and (now.tones.thd_n_percent or _CLEAN_PERCENT) < _CLEAN_PERCENT
        if not (now and pure and self._session.shown and _is_steady(self._session.shown)):
            raise UserError("No steady, pure tone sounds. Fit the calibrator and switch it on.")
        tone = min(now.tones.peaks, key=lambda one: abs(one.hz - (now.tones.fundamental_hz or 0)))
        return round(tone.level_dbfs + CALIBRATOR_DB_SPL - calibrator_db_spl, 2)

    def _of_moment(self, shown: Display) -> Measurement:
        frame, session = shown.frame, self._session
        heard = round(frame.time_s * frame.rate_hz) + 1
        samples = frame.samples[-fast_size(min(round(_WINDOW_S * frame.rate_hz), heard)) :]
        meter = ToneMeter(frame.rate_hz, len(samples), session.calibration)
        meter.add(samples)
        clipped = is_clipped(samples, converter=session.inputs.microphone is not None)
        return Measurement(session.calibration, meter.read(), meter.dc, clipped, shown.meter)

    def _past_sound(self, shown: Display) -> FloatArray | None:
        """Return the sound that the levels cover, in a look back."""
        past = self._session.screen.past
        if not past or shown.meter:
            return None
        return past.sound(past.selection or range(past.moment + 1))

    def _update(self, shown: Display, sound: FloatArray | None) -> None:
        """Runs in the background, since it takes longer than a frame of the screen."""
        try:
            self.current = self._measure(shown, sound)
        finally:
            self._busy = False

    def _measure(self, shown: Display, sound: FloatArray | None) -> Measurement:
        now = self._of_moment(shown)
        if sound is None:
            return now
        whole = summarise([sound], shown.frame.rate_hz, now.calibration)
        is_converter = self._session.inputs.microphone is not None
        clipped = whole.clipped or (is_converter and is_clipped(sound, converter=True))
        if shown.span_s:
            now = replace(now, tones=whole.tones, dc=whole.dc, clipped=clipped, of_selection=True)
        return replace(now, meter=MeterReading(whole.levels, now.clipped, clipped))
