"""The spectrum's cursor and its two markers."""

import math
from dataclasses import dataclass

from PySide6.QtCore import QRectF

from app.ui.paint.axes import Axes
from app.ui.paint.ink import CENTRE, Ink
from app.ui.paint.theme import faded
from app.words import hertz, number
from dspcore import Tuning
from dspcore.measure.spots import Spot, Spots
from dspcore.music.notes import Naming, cents_between

REACH_EM = 0.8  # from the pointer, that a peak attracts it
_MOST_HARMONICS = 64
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


def draw_chip(ink: Ink, plot: QRectF, x: float, y: float, text: str) -> None:
    """Write beside `x`, on whichever side has room."""
    size = ink.fit(text, 1.0, plot.width() - 2 * ink.em)
    width = ink.width(text, size) + ink.em
    left = x + ink.em if x + width + ink.em < plot.right() else x - width - ink.em
    chip = QRectF(max(left, plot.left()), y - 0.9 * ink.em, width, 1.8 * ink.em)
    ink.box(chip, ink.theme.control, 0.3 * ink.em)
    ink.text(chip.left() + ink.em / 2, y, text, ink.theme.text, size)


@dataclass(frozen=True)
class Marks:
    """The markers as they read now. An Overlay."""

    spots: tuple[Spot, ...] = ()
    lines: tuple[str, ...] = ()
    harmonics: bool = False

    def __call__(self, ink: Ink, axes: Axes, top: float) -> None:
        rect, theme, em = axes.rect, ink.theme, ink.em
        if self.harmonics and self.spots:
            self._draw_harmonics(ink, axes, top)
        for index, spot in enumerate(self.spots):
            if rect.left() <= (x := axes.x(spot.hz)) <= rect.right():
                y = rect.bottom() if math.isnan(spot.level_db) else axes.y(spot.level_db)
                y = min(max(y, top + 0.5 * em), rect.bottom() - 0.5 * em)
                ink.line(x, y, x, rect.bottom(), faded(theme.good, 0.7), ink.look.scale)
                ink.ring(x, y, 0.4 * em, theme.good, 1.6 * ink.look.scale)
                # To opposite sides, so that the two never meet.
                side = -1 if (spot.hz, index) < (self.spots[index - 1].hz, 1 - index) else 1
                x = min(max(x + side * em, rect.left() + em / 2), rect.right() - em / 2)
                ink.text(x, y + 0.1 * em, str(index + 1), theme.good, 1, CENTRE, bold=True)

    def _draw_harmonics(self, ink: Ink, axes: Axes, top: float) -> None:
        rect, last_x, colour = axes.rect, -math.inf, ink.theme.good
        for order in range(2, _MOST_HARMONICS + 1):
            x = axes.x(order * self.spots[0].hz)
            if x > rect.right() - ink.em or x - last_x < 0.4 * ink.em:
                break
            if x > rect.left() + ink.em:
                head = top + 1.3 * ink.em
                ink.line(
                    x, head, x, rect.bottom(), faded(colour, 0.45), ink.look.scale, dashed=True
                )
                if x - last_x > 1.4 * ink.em:
                    ink.text(x + 0.2 * ink.em, top + 0.7 * ink.em, str(order), colour, 0.8)
            last_x = x


class Markers:
    """Each reads the peak within a bin of where it was set, as that changes."""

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

    def read(self, spots: Spots, tuning: Tuning, naming: Naming, *, harmonics: bool) -> Marks:
        reach = spots.bin_hz
        found = [spots.snapped(hz, hz - reach, hz + reach) for hz in self.places_hz]
        lines = [
            f"{index}:  {spot_words(spot, spots.scaling.unit, tuning, naming)}"
            for index, spot in enumerate(found, 1)
        ]
        if len(found) == 2 and min(spot.hz for spot in found) > 0:
            one, two = found
            hz = number(two.hz - one.hz, 2 if max(one.hz, two.hz) < 1000 else 1, signed=True)
            cents = number(cents_between(two.hz, one.hz), 1, signed=True)
            rise_db = two.level_db - one.level_db
            rise = "—" if math.isnan(rise_db) else number(rise_db, signed=True)
            lines.append(f"2 − 1:  {hz} Hz   {cents} ¢   {rise} dB")
        return Marks(tuple(found), tuple(lines), harmonics)
