"""Where the spectrum's cursor and its two markers stand, and what they read."""

import math
from collections.abc import Sequence

from app.text_format import hertz, number
from app.ui.paint.axes import Axes
from dspcore import Tuning
from dspcore.measure.spots import Spot, Spots
from dspcore.music.notes import Naming, cents_between

REACH_EM = 0.8  # from the pointer, that a peak attracts it
_MOST_STOPS = 24  # for the keys: the strongest peaks in view


def pitch_words(hz: float, tuning: Tuning, naming: Naming) -> str:
    """Such as "440.00 Hz   A4 0 ¢"."""
    if hz < 8:  # below the lowest note that has a name
        return hertz(hz)
    target = Tuning(a4_hz=tuning.a4_hz, scale=tuning.scale, root=tuning.root).target(hz)
    cents = number(cents_between(hz, target.hz), 0, signed=True)
    return f"{hertz(hz)}   {naming.note(target.midi)} {cents} ¢"


def spot_words(spot: Spot, unit: str, tuning: Tuning, naming: Naming) -> str:
    level = f"{number(spot.level_db)} {unit}"
    if not spot.is_band:
        return f"{pitch_words(spot.hz, tuning, naming)}   {level}"
    return f"{spot.hz:g} Hz band   " + ("— too narrow" if math.isnan(spot.level_db) else level)


def spot_near(spots: Spots, axes: Axes, x: float, em: float) -> Spot:
    low, high = (max(axes.x_at(x + way * REACH_EM * em), axes.x_range[0]) for way in (-1, 1))
    return spots.snapped(axes.x_at(x), low, min(high, axes.x_range[1]))


def read_markers(places_hz: Sequence[float], spots: Spots) -> tuple[Spot, ...]:
    """Each reads the peak within a bin of where it was set, as that changes."""
    return tuple(spots.snapped(hz, hz - spots.bin_hz, hz + spots.bin_hz) for hz in places_hz)


def marker_lines(found: Sequence[Spot], unit: str, tuning: Tuning, naming: Naming) -> list[str]:
    """Return what each marker reads, and the difference between two."""
    lines = [
        f"{index}:  {spot_words(spot, unit, tuning, naming)}" for index, spot in enumerate(found, 1)
    ]
    if len(found) == 2 and min(spot.hz for spot in found) > 0:
        one, two = found
        hz = number(two.hz - one.hz, 2 if max(one.hz, two.hz) < 1000 else 1, signed=True)
        cents = number(cents_between(two.hz, one.hz), 1, signed=True)
        rise_db = two.level_db - one.level_db
        rise = "—" if math.isnan(rise_db) else number(rise_db, signed=True)
        lines.append(f"2 − 1:  {hz} Hz   {cents} ¢   {rise} dB")
    return lines


class Markers:
    """Where the markers were set."""

    def __init__(self) -> None:
        self.places_hz: list[float] = []

    def toggle(self, hz: float, axes: Axes, em: float) -> None:
        """Lift the marker that stands here; or else set one, moving the second if both are out."""
        others = [
            old for old in self.places_hz if abs(axes.x(old) - axes.x(hz)) > REACH_EM * em / 2
        ]
        self.places_hz = others if others != self.places_hz else [*others[:1], hz]

    def step(self, way: int, spots: Spots, range_hz: tuple[float, float]) -> None:
        """Move the newest marker to the next peak or band, or start at the strongest."""
        if spots.scaler.bands:
            found = spots.scaler.hz[(-spots.drawn).argsort()].tolist()
        else:
            found = [tone.hz for tone in spots.tones]
        stops = [hz for hz in found if range_hz[0] <= hz <= range_hz[1]]
        stops = stops if spots.scaler.bands else stops[:_MOST_STOPS]
        if not self.places_hz:
            self.places_hz = stops[:1]
        elif ahead := [hz for hz in stops if way * (hz - self.places_hz[-1]) > spots.bin_hz]:
            self.places_hz[-1] = min(ahead) if way > 0 else max(ahead)
