"""The ranges that the Analyzer shows. Spectrum, keys and spectrogram share the frequencies."""

import math
from collections.abc import Callable

from app.session.session import Session
from app.session.settings import LEVEL_SPAN_RANGE_DB, LEVEL_TOP_RANGE_DBFS, Settings
from app.ui.paint.spectrum_figure import LOWEST_HZ

STEP = 0.6  # of the range that one key press leaves
_NARROWEST = 1.02  # the top of the deepest zoom over its bottom: a third of a semitone
_NARROWEST_HZ = 10.0

Range = tuple[float, float]


def scaled(span: Range, centre: float, factor: float) -> Range:
    return centre + (span[0] - centre) * factor, centre + (span[1] - centre) * factor


def within(span: Range, limits: Range, narrowest: float) -> Range:
    """A pan stops at either end; it does not squeeze the view."""
    width = min(max(span[1] - span[0], narrowest), limits[1] - limits[0])
    low = min(max((span[0] + span[1] - width) / 2, limits[0]), limits[1] - width)
    return low, low + width


class FrequencyZoom:
    def __init__(self, session: Session, changed: Callable[[], None]) -> None:
        self._session, self._changed = session, changed
        self._chosen: Range | None = None
        self._rate_hz = 48000.0

    @property
    def log(self) -> bool:
        return self._session.settings.log_axis

    @property
    def zoomed(self) -> bool:
        return self._chosen is not None

    @property
    def range_hz(self) -> Range:
        if self._chosen is None:
            return self._whole_hz
        narrowest = math.log(_NARROWEST) if self.log else _NARROWEST_HZ
        return self._hz(within(self._even(self._chosen), self._even(self._whole_hz), narrowest))

    def follow_rate(self, rate_hz: float) -> None:
        if rate_hz != self._rate_hz:
            self._rate_hz = rate_hz
            self.reset()

    def scale(self, steps: float, centre_hz: float | None) -> None:
        """Zoom in or out around a frequency, or else the middle."""
        low, high = self._even(self.range_hz)
        centre = self._even((centre_hz, centre_hz))[0] if centre_hz else (low + high) / 2
        narrowest = math.log(_NARROWEST) if self.log else _NARROWEST_HZ
        factor = max(STEP**steps, narrowest / (high - low))
        self._choose(scaled((low, high), min(max(centre, low), high), factor))

    def pan(self, share: float) -> None:
        low, high = self._even(self.range_hz)
        self._choose((low + share * (high - low), high + share * (high - low)))

    def reset(self) -> None:
        self._chosen = None
        self._changed()

    @property
    def _whole_hz(self) -> Range:
        settings = self._session.settings
        first_hz = self._rate_hz / (settings.fft_size * settings.padding)
        lowest_hz = min(first_hz, LOWEST_HZ) if settings.from_first_bin else LOWEST_HZ
        return lowest_hz * self.log, self._rate_hz / 2

    def _choose(self, span: Range) -> None:
        whole = self._even(self._whole_hz)
        is_whole = span[1] - span[0] >= (whole[1] - whole[0]) * (1 - 1e-9)
        self._chosen = None if is_whole else self._hz(within(span, whole, 0))
        self._changed()

    def _even(self, span_hz: Range) -> Range:
        """Return it on the scale that the axis shows evenly."""
        low, high = (max(hz, self._whole_hz[0]) for hz in span_hz)
        return (math.log(low), math.log(high)) if self.log else (low, high)

    def _hz(self, span: Range) -> Range:
        return (math.exp(span[0]), math.exp(span[1])) if self.log else span


class LevelZoom:
    """The spectrum's level axis, in the unit that it shows. The settings keep it in dBFS."""

    def __init__(self, session: Session) -> None:
        self._session = session

    @property
    def zoomed(self) -> bool:
        now = self._session.settings
        usual = Settings.level_top_dbfs, Settings.level_span_db
        return (now.level_top_dbfs, now.level_span_db) != usual

    @property
    def range_db(self) -> Range:
        settings = self._session.settings
        top_db = settings.level_top_dbfs + self._session.calibration.offset_db
        return top_db - settings.level_span_db, top_db

    def scale(self, steps: float, centre_db: float | None = None) -> None:
        (low, high), (least, most) = self.range_db, LEVEL_SPAN_RANGE_DB
        factor = min(max(STEP**steps, least / (high - low)), most / (high - low))
        self.choose(scaled((low, high), high if centre_db is None else centre_db, factor))

    def pan(self, share: float) -> None:
        low, high = self.range_db
        self.choose((low + share * (high - low), high + share * (high - low)))

    def choose(self, range_db: Range) -> None:
        top_dbfs = range_db[1] - self._session.calibration.offset_db
        self._session.preferences.change(
            level_top_dbfs=_clamped(top_dbfs, LEVEL_TOP_RANGE_DBFS),
            level_span_db=_clamped(range_db[1] - range_db[0], LEVEL_SPAN_RANGE_DB),
        )

    def reset(self) -> None:
        self._session.preferences.change(
            level_top_dbfs=Settings.level_top_dbfs, level_span_db=Settings.level_span_db
        )


def _clamped(value: float, limits: Range) -> float:
    return float(min(max(round(value, 3), limits[0]), limits[1]))
