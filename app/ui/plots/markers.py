"""Where the spectrum's cursor and its two markers stand, and what they read."""

import math
from collections.abc import Sequence

from app.formats.curves import Curves, known_digits, known_hertz
from app.text_format import number
from app.ui.paint.axes import Axes
from dspcore import Tuning
from dspcore.arrays import FLOOR_DBFS
from dspcore.measure.curve_reader import CurvePoint, CurveReader
from dspcore.music.notes import Naming, cents_between

# The pointer snaps to a peak within this distance.
REACH_EM = 0.8
# The keys step a marker through at most this many of the strongest peaks in view.
_MOST_STOPS = 24


def pitch_words(hz: float, tuning: Tuning, naming: Naming, error_hz: float = 0.0) -> str:
    """Such as "440.00 Hz   A4 0 ¢"."""
    if hz < 8:  # below the lowest note that has a name
        return known_hertz(hz, error_hz)
    target = Tuning(a4_hz=tuning.a4_hz, scale=tuning.scale, root=tuning.root).target(hz)
    cents = number(cents_between(hz, target.hz), 0, signed=True)
    return f"{known_hertz(hz, error_hz)}   {naming.note(target.midi)} {cents} ¢"


def point_words(point: CurvePoint, curves: Curves, tuning: Tuning, naming: Naming) -> str:
    """Return what a point of the primary curve reads, and what the other curves read there."""
    if point.is_band:
        place = f"{point.hz:g} Hz band"
    else:
        place = pitch_words(point.hz, tuning, naming, curves.primary.with_error(point).error_hz)
    if math.isnan(point.level_db):
        return f"{place}   — too narrow"
    words = [place]
    if curves.held or not curves.channels:
        words.append(
            _level_words(point, curves.snapshot.scaling.unit) + " held" * bool(curves.held)
        )
    if curves.channels:
        words += [
            f"ch {channel}: {_level_words(reader.near(point.hz), 'dB')}"
            for channel, reader in enumerate(curves.channels, 1)
        ]
    elif curves.held:
        words.append(f"{_level_words(curves.main.near(point.hz), 'dB')} now")
    if (difference_db := curves.difference_db(point.hz)) is not None:
        words.append(f"{number(difference_db, signed=True)} dB from the reference")
    return "   ".join(words)


def _level_words(point: CurvePoint, unit: str) -> str:
    return "silence" if point.level_db <= FLOOR_DBFS else f"{number(point.level_db)} {unit}"


def point_near(reader: CurveReader, axes: Axes, x: float, em: float) -> CurvePoint:
    low, high = (max(axes.x_at(x + way * REACH_EM * em), axes.x_range[0]) for way in (-1, 1))
    return reader.snapped(axes.x_at(x), low, min(high, axes.x_range[1]))


def read_markers(places_hz: Sequence[float], reader: CurveReader) -> tuple[CurvePoint, ...]:
    """Return what each marker reads: the peak that now lies within a bin of its place."""
    return tuple(map(reader.near, places_hz))


def marker_lines(
    found: Sequence[CurvePoint], curves: Curves, tuning: Tuning, naming: Naming
) -> list[str]:
    """Return what each marker reads, and the difference between two."""
    lines = [
        f"{index}:  {point_words(point, curves, tuning, naming)}"
        for index, point in enumerate(found, 1)
    ]
    if len(found) == 2 and min(point.hz for point in found) > 0:
        one, two = map(curves.primary.with_error, found)
        digits = max(min(known_digits(point.hz, point.error_hz) for point in (one, two)), 0)
        hz = number(two.hz - one.hz, digits, signed=True)
        cents = number(cents_between(two.hz, one.hz), min(digits, 1), signed=True)
        rise_db = two.level_db - one.level_db
        rise = "—" if math.isnan(rise_db) else number(rise_db, signed=True)
        lines.append(f"2 − 1:  {hz} Hz   {cents} ¢   {rise} dB")
    return lines


class Markers:
    """Where the markers were set."""

    def __init__(self) -> None:
        self.places_hz: list[float] = []

    def toggle(self, hz: float, axes: Axes, em: float) -> None:
        """Remove the marker here, or else set one. If there are two already, the second moves."""
        others = [
            old for old in self.places_hz if abs(axes.x(old) - axes.x(hz)) > REACH_EM * em / 2
        ]
        self.places_hz = others if others != self.places_hz else [*others[:1], hz]

    def step(self, way: int, reader: CurveReader, range_hz: tuple[float, float]) -> None:
        """Move the newest marker to the next peak or band, or start at the strongest."""
        if reader.scaler.bands:
            found = reader.scaler.hz[(-reader.drawn).argsort()].tolist()
        else:
            found = [tone.hz for tone in reader.tones]
        stops = [hz for hz in found if range_hz[0] <= hz <= range_hz[1]]
        stops = stops if reader.scaler.bands else stops[:_MOST_STOPS]
        if not self.places_hz:
            self.places_hz = stops[:1]
        elif ahead := [hz for hz in stops if way * (hz - self.places_hz[-1]) > reader.bin_hz]:
            self.places_hz[-1] = min(ahead) if way > 0 else max(ahead)
