"""The Analyzer's ranges: shared by the view boxes, moved by keys, remembered and undone."""

import math
from collections import deque

from app.session.events import Event, observe
from app.session.settings.preferences import Preferences
from app.session.settings.values import LEVEL_SPAN_RANGE_DB, LEVEL_TOP_RANGE_DBFS, Settings
from app.session.sound.calibrations import Calibrations
from app.session.timeline.timeline import Timeline
from app.ui.plots.frequency_plot import LOWEST_HZ
from app.ui.plots.plot import Range
from app.ui.plots.spectrum import SpectrumPlot
from app.ui.timeline.panel import TimePanel

# One key press zooms in to this share of the range.
_STEP = 0.6
_FIT_STEP_DB = 5
_MOST_UNDONE = 100
_USUAL_LEVELS = Settings.level_top_dbfs, Settings.level_span_db

_State = tuple[Range, tuple[float, float], Range]  # frequencies; the levels' top and span; times


def levels_are_zoomed(settings: Settings) -> bool:
    return (settings.level_top_dbfs, settings.level_span_db) != _USUAL_LEVELS


class Zoom:
    """The settings keep the level axis, in dBFS whatever unit it shows."""

    def __init__(
        self,
        preferences: Preferences,
        timeline: Timeline,
        calibrations: Calibrations,
        spectrum: SpectrumPlot,
        panel: TimePanel,
    ) -> None:
        self._preferences = preferences
        self._timeline = timeline
        self._viewport = timeline.viewport
        self._calibrations = calibrations
        self._spectrum = spectrum
        self._spectrogram = panel.spectrogram
        self.changed = Event()  # the ranges, or those that `undo` would go back to
        self._history: deque[_State] = deque(maxlen=_MOST_UNDONE)
        timeline.viewport.span_s_changed.connect(self.changed.emit)
        panel.spectrogram.range_hz_changed.connect(spectrum.set_range_hz)
        spectrum.range_hz_changed.connect(panel.spectrogram.set_range_hz)
        spectrum.box.zoom_started.connect(self.remember)
        panel.zoom_started.connect(self.remember)
        spectrum.box.sigRangeChangedManually.connect(lambda: self._keep_levels(spectrum.range_db))
        spectrum.range_hz_changed.connect(lambda _range_hz: self.changed.emit())
        observe(
            self._update_frequency_limits,
            preferences.changed("fft_size", "padding", "from_first_bin", "log_axis"),
            timeline.rate_hz_changed,
        )
        observe(
            self._update_levels,
            preferences.changed("level_top_dbfs", "level_span_db"),
            calibrations.calibration_changed,
        )

    @property
    def _offset_db(self) -> float:
        return self._calibrations.calibration.offset_db

    def _update_frequency_limits(self) -> None:
        settings, rate_hz = self._preferences.settings, self._timeline.rate_hz
        first_hz = rate_hz / (settings.fft_size * settings.padding)
        lowest_hz = min(first_hz, LOWEST_HZ) if settings.from_first_bin else LOWEST_HZ
        limits_hz = (lowest_hz if settings.log_axis else 0.0, rate_hz / 2)
        for plot in (self._spectrogram, self._spectrum):
            plot.set_frequency_limits(limits_hz, log=settings.log_axis)
        self.changed.emit()

    def _update_levels(self) -> None:
        settings, box, offset_db = self._preferences.settings, self._spectrum.box, self._offset_db
        (least_db, most_db), (low_top, high_top) = LEVEL_SPAN_RANGE_DB, LEVEL_TOP_RANGE_DBFS
        box.setLimits(
            yMin=low_top - most_db + offset_db,
            yMax=high_top + offset_db,
            minYRange=least_db,
            maxYRange=most_db,
        )
        top_db = settings.level_top_dbfs + offset_db
        box.setYRange(top_db - settings.level_span_db, top_db)
        box.pans_both_axes = levels_are_zoomed(settings)
        self.changed.emit()

    def scale_frequencies(self, steps: int, centre_hz: float | None) -> None:
        """Zoom in or out around a frequency, or else the middle."""
        self.remember()
        plot, (low_hz, high_hz) = self._spectrum, self._spectrum.range_hz
        centre = (plot.from_hz(min(max(centre_hz, low_hz), high_hz)), 0) if centre_hz else None
        plot.box.scaleBy(x=_STEP**steps, center=centre)

    def scale_levels(self, steps: int) -> None:
        """Zoom the level axis, keeping its top where it is."""
        self.remember()
        low, high = self._spectrum.range_db
        self._keep_levels((high - (high - low) * _STEP**steps, high))

    def pan_levels(self, share: float) -> None:
        self.remember()
        low, high = self._spectrum.range_db
        self._keep_levels((low + share * (high - low), high + share * (high - low)))

    def fit_levels(self) -> None:
        curves = self._spectrum.data.curves
        if curves and (found := curves.range_db(self._spectrum.range_hz)):
            self.remember()
            low, high = (level / _FIT_STEP_DB for level in found)
            self._keep_levels(
                (_FIT_STEP_DB * math.floor(low - 1), _FIT_STEP_DB * math.ceil(high + 0.5))
            )

    def reset(self) -> None:
        self.remember()
        self._go_to(self._spectrum.limits_hz, _USUAL_LEVELS, self._viewport.usual_s)

    def forget(self) -> None:
        """Drop the steps to undo, as for another source."""
        self._history.clear()
        self.changed.emit()

    def can_undo(self) -> bool:
        return any(state != self._state for state in self._history)

    def undo(self) -> None:
        """Go back to the last ranges that differ: a zoom at its limit changed nothing."""
        while self._history:
            if (state := self._history.pop()) != self._state:
                self._go_to(*state)
                return

    @property
    def _state(self) -> _State:
        settings = self._preferences.settings
        levels = settings.level_top_dbfs, settings.level_span_db
        return self._spectrum.range_hz, levels, self._viewport.span_s

    def remember(self) -> None:
        self._history.append(self._state)

    def _go_to(self, range_hz: Range, levels: tuple[float, float], span_s: Range) -> None:
        self._viewport.set_span(*span_s)
        self._spectrum.set_range_hz(range_hz)
        self._preferences.change(level_top_dbfs=levels[0], level_span_db=levels[1])

    def _keep_levels(self, range_db: Range) -> None:
        self._preferences.change(
            level_top_dbfs=_clamped(range_db[1] - self._offset_db, LEVEL_TOP_RANGE_DBFS),
            level_span_db=_clamped(range_db[1] - range_db[0], LEVEL_SPAN_RANGE_DB),
        )


def _clamped(value: float, limits: Range) -> float:
    return float(min(max(round(value, 3), limits[0]), limits[1]))
