"""A plot whose main axis shows frequency, in hertz or in their logarithm."""

import math

from PySide6.QtCore import Signal

from app.formats.spectrogram import NARROWEST_HZ, NARROWEST_RATIO
from app.ui.paint.painter import Medium
from app.ui.plots.plot import Plot, Range
from app.ui.plots.view_box import ViewBox, X

LOWEST_HZ = 20.0
# Frequencies are rounded to this many decimals, which hides the error of log and exp.
_DIGITS = 6


class FrequencyPlot(Plot):
    range_hz_changed = Signal(tuple)

    def __init__(self, medium: Medium, box: ViewBox, axis: int) -> None:
        # While the scale changes between log and linear, the view box still has the old range.
        self._rescaling = False
        super().__init__(medium, box)
        self.limits_hz: Range = (0.0, 1.0)
        self.log = False
        self._name = "x" if axis == X else "y"
        box.main_axis = axis
        box.setMouseEnabled(**{self._name: True})
        changed = box.sigXRangeChanged if axis == X else box.sigYRangeChanged
        changed.connect(self._on_range_changed)

    @property
    def range_hz(self) -> Range:
        low, high = (self.to_hz(end) for end in self.box.viewRange()[self.box.main_axis])
        return round(low, _DIGITS), round(high, _DIGITS)

    @property
    def is_zoomed(self) -> bool:
        return self.range_hz != tuple(round(hz, _DIGITS) for hz in self.limits_hz)

    def to_hz(self, value: float) -> float:
        return math.exp(value) if self.log else value

    def from_hz(self, hz: float) -> float:
        return math.log(max(hz, self.limits_hz[0])) if self.log else hz

    def set_frequency_limits(self, limits_hz: Range, *, log: bool) -> None:
        """A zoom is kept, unless the top changes, as it does with the sample rate."""
        if (limits_hz, log) == (self.limits_hz, self.log):
            return
        kept = self.is_zoomed and limits_hz[1] == self.limits_hz[1]
        range_hz = self.range_hz if kept else limits_hz
        self.limits_hz, self.log, self.log_x = limits_hz, log, log and self._name == "x"
        low, high = map(self.from_hz, limits_hz)
        narrowest = math.log(NARROWEST_RATIO) if log else NARROWEST_HZ
        name = self._name
        self._rescaling = True
        self.box.setLimits(
            **{f"{name}Min": low, f"{name}Max": high, f"min{name.upper()}Range": narrowest}
        )
        self._show_hz(range_hz)
        self._rescaling = False
        self.update_axes()

    def set_range_hz(self, range_hz: Range) -> None:
        if range_hz != self.range_hz:
            self._show_hz(range_hz)

    def update_axes(self, *_: object) -> None:
        if not self._rescaling:
            super().update_axes()

    def _show_hz(self, range_hz: Range) -> None:
        self.box.setRange(**{f"{self._name}Range": [self.from_hz(hz) for hz in range_hz]})

    def _on_range_changed(self) -> None:
        if not self._rescaling:
            self.range_hz_changed.emit(self.range_hz)
