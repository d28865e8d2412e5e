"""A snapshot's curves by name. The plot, cursor, markers, pin, pictures and data all use them."""

import math
from functools import cached_property, lru_cache
from typing import NamedTuple

import numpy as np

from app.formats.spectrum import Curve, Snapshot
from app.text_format import number, printable
from dspcore import Spectrum
from dspcore.arrays import FLOOR_DBFS, FloatArray, power_to_dbfs
from dspcore.measure.curve_reader import CurveReader, ScaledCurve
from dspcore.measure.scaling import Scaler, Scaling

MAIN, HELD, REFERENCE, DIFFERENCE = "shown", "held", "reference", "difference"
_LONGEST_TITLE = 100


def channel_name(channel: int) -> str:
    return f"channel_{channel}"


class Curves:
    """All lie on the snapshot's bins but the reference, and all are under its scaling."""

    def __init__(self, snapshot: Snapshot) -> None:
        self.snapshot = snapshot
        self.main = self._reader(snapshot.power)  # the live curve, or its average
        self.held = None if snapshot.held_power is None else self._reader(snapshot.held_power)
        self.channels = (
            list(map(self._reader, snapshot.channels.power)) if snapshot.channels else []
        )
        self.reference: ScaledCurve | None = None
        if snapshot.reference:
            self.reference = scaled_reference(
                snapshot.reference, snapshot.scaling, snapshot.spectrum
            )

    @property
    def primary(self) -> CurveReader:
        """The curve that is pointed at, pinned, and compared with the reference."""
        return self.held or self.main

    @property
    def main_name(self) -> str:
        """Beside other channels, the main curve goes by its channel's name."""
        channel = self.snapshot.channel or 0
        return channel_name(channel) if 0 < channel <= len(self.channels) else MAIN

    @cached_property
    def by_name(self) -> dict[str, ScaledCurve]:
        """Those that are drawn."""
        channels = {channel_name(n): curve for n, curve in enumerate(self.channels, 1)}
        curves = {**channels, self.main_name: self.main, HELD: self.held, REFERENCE: self.reference}
        return {name: curve for name, curve in curves.items() if curve}

    @property
    def shows_difference(self) -> bool:
        return self.snapshot.shows_difference and self.reference is not None

    def range_db(self, range_hz: tuple[float, float]) -> tuple[float, float] | None:
        """Return the levels that the curves span between two frequencies, if any is there."""
        spans = [span for curve in self.by_name.values() if (span := curve.range_db(range_hz))]
        return (min(low for low, _ in spans), max(high for _, high in spans)) if spans else None

    def reference_power(self) -> FloatArray:
        """Return the reference at the primary curve's points, and NaN where it has none."""
        assert self.reference
        return _resampled(self.reference, self.primary.scaler)

    def difference_db(self, hz: float) -> float | None:
        """Return how far the primary curve lies above the reference, where both hold sound.

        Both are read from their bins, so a tone that lies between two is missed by both alike.
        """
        if not self.reference:
            return None
        own = self.primary.point(hz)
        other_db = float(self.reference.levels_db(np.array([own.hz]))[0])
        has_sound = own.level_db > FLOOR_DBFS and other_db > FLOOR_DBFS
        return own.level_db - other_db if has_sound else None

    def pinned(self, time_of_day: str = "") -> Curve:
        """Return the primary curve without its scaling, to be kept as a reference.

        For live sound, a `time_of_day` says more than the seconds since the input opened.
        """
        snapshot = self.snapshot.on_bins()
        if snapshot.held_power is None:
            power = snapshot.power
            kind = _average_words(snapshot) if time_of_day else snapshot.when
        else:
            power = snapshot.held_power
            kind = _held_words(snapshot)
        channel = f"channel {snapshot.channel}" if snapshot.channel else ""
        title = ", ".join(filter(None, (snapshot.source, channel, kind, time_of_day)))
        return Curve(title, snapshot.spectrum.frequency_hz, power_to_dbfs(power))

    def titles(self, *, moving: bool = False) -> dict[str, str]:
        """Return the words for each curve, and under `MAIN` those for the sound.

        The time of a `moving` picture would only flicker, and is left out.
        """
        snapshot = self.snapshot
        when = (_average_words(snapshot) or "live") if moving else snapshot.when
        titles = {MAIN: f"{printable(snapshot.origin)[:_LONGEST_TITLE]}, {when}"}
        if snapshot.channels:
            calibration = snapshot.scaling.calibration
            for channel, dbfs in enumerate(snapshot.channels.levels_dbfs, 1):
                level = f"{number(dbfs + calibration.offset_db)} {calibration.unit}"
                words = level if dbfs > FLOOR_DBFS else "silence"
                titles[channel_name(channel)] = f"channel {channel}: {words}"
        if self.held:
            titles[HELD] = _held_words(snapshot)
        if snapshot.reference:
            titles[REFERENCE] = reference_title(snapshot.reference)
        if self.shows_difference:
            titles[DIFFERENCE] = "difference from the reference, in dB at the right"
        return titles

    def _reader(self, power: FloatArray) -> CurveReader:
        snapshot = self.snapshot
        return CurveReader(snapshot.spectrum, power, snapshot.scaling, snapshot.windows)


def known_hertz(hz: float, error_hz: float) -> str:
    """Write a frequency without the digits that are finer than its standard error."""
    digits = known_digits(hz, error_hz)
    return f"{round(hz, digits):.{max(digits, 0)}f} Hz"


def known_digits(hz: float, error_hz: float) -> int:
    """Return how many decimals of a frequency are known. Under 0, not even its units are."""
    most = 2 if round(hz, 2) < 1000 else 1
    if error_hz <= 10**-most:
        return most
    # Zeros before the point look like known digits, so they come only with a tenfold error.
    return -(math.ceil if error_hz < 1 else math.floor)(math.log10(error_hz))


def reference_title(curve: Curve) -> str:
    return f"reference: {printable(curve.title)[:_LONGEST_TITLE]}"


class _Window(NamedTuple):
    """A window's widths, in spacings of the spectrum's points."""

    noise_bandwidth: float = 1.0
    lobe: float = 1.0


def scaled_reference(curve: Curve, scaling: Scaling, like: Spectrum | None) -> ScaledCurve:
    """Scale a stored curve, which is taken to have the window that `like` has."""
    if not like:
        return _scaled_reference(curve, scaling, _Window())
    spacing_hz = like.rate_hz / like.fft_size
    window = _Window(like.noise_bandwidth_hz / spacing_hz, like.lobe_hz / spacing_hz)
    return _scaled_reference(curve, scaling, window)


@lru_cache(maxsize=2)
def _scaled_reference(curve: Curve, scaling: Scaling, window: _Window) -> ScaledCurve:
    hz = curve.frequency_hz
    spacing_hz = float(np.median(np.diff(hz))) or 1.0
    scaler = Scaler(scaling, hz, spacing_hz * window.noise_bandwidth, spacing_hz * window.lobe)
    return ScaledCurve(scaler, 10 ** (curve.level_dbfs / 10))


@lru_cache(maxsize=2)
def _resampled(curve: ScaledCurve, scaler: Scaler) -> FloatArray:
    return np.asarray(10 ** (curve.levels_db(scaler.hz) / 10))


def _average_words(snapshot: Snapshot) -> str:
    return f"average of {_seconds(snapshot.average_s)}" if snapshot.average_s else ""


def _held_words(snapshot: Snapshot) -> str:
    return f"peak hold of {_seconds(snapshot.held_s)}"


def _seconds(duration_s: float) -> str:
    return f"{duration_s:.1f} s" if duration_s < 10 else f"{math.floor(duration_s)} s"
