"""The spectrum with its note labels, reference curve and cursor."""

import numpy as np
from PySide6.QtCore import QEvent, QObject, QRectF
from PySide6.QtGui import QMouseEvent

from app.session.session import Session
from app.ui.paint.axes import Axes, Ticks, hz_ticks, linear_ticks, note_ticks, with_hz
from app.ui.paint.figure import LOWEST_HZ
from app.ui.paint.ink import RIGHT, Ink
from app.ui.paint.labels import Label, draw_labels
from app.ui.paint.plot import Plot
from app.ui.paint.theme import faded
from app.words import hertz, number, printable
from app.worker import Display
from dspcore import Tuning
from dspcore.arrays import FloatArray, power_to_dbfs
from dspcore.fourier.reduce import PixelGroups
from dspcore.music.notes import cents_between

_RANGE_DBFS = (-120.0, 0.0)
_LABEL_ROW_EM = 2.6  # kept free above full scale
_NARROWEST = 1.02  # the top of the deepest zoom over its bottom: a third of a semitone
_NARROWEST_HZ = 10.0
_ZOOM_STEP = 0.6


class SpectrumPlot(Plot):
    """The wheel zooms, a drag pans and a double click resets."""

    def __init__(self, session: Session) -> None:
        super().__init__()
        self.labels: list[Label] = []
        self.cursor_text = ""
        self.zoom_hz: tuple[float, float] | None = None
        self._session = session
        self._display: Display | None = None
        self._nyquist_hz = 24000.0
        self._cursor_x: float | None = None
        self._groups: dict[object, PixelGroups] = {}  # by frequency grid; until the axes change
        self.box.setMouseEnabled(x=True, y=False)
        self.box.sigRangeChangedManually.connect(self._take_zoom)
        self.graph.viewport().installEventFilter(self)

    @property
    def range_hz(self) -> tuple[float, float]:
        lowest = LOWEST_HZ if self._session.settings.log_axis else 0.0
        low, high = self.zoom_hz or (lowest, self._nyquist_hz)
        low = max(min(low, self._nyquist_hz / _NARROWEST - _NARROWEST_HZ), lowest)
        narrowest = low * _NARROWEST if lowest else low + _NARROWEST_HZ
        return low, min(max(high, narrowest), self._nyquist_hz)

    def show_display(self, display: Display | None) -> None:
        self._display = display
        if display and display.frame.rate_hz != 2 * self._nyquist_hz:
            self._nyquist_hz = display.frame.rate_hz / 2
            self.reset_zoom()
        self.face.update()

    def zoom(self, steps: int) -> None:
        """Zoom in or out around the current note, or else the middle."""
        pitch_hz = self._display.frame.pitch_hz if self._display else None
        width = self.axes.rect.width()
        centre = min(max(self.axes.x(pitch_hz), 0), width) if pitch_hz else width / 2
        factor = _ZOOM_STEP**steps
        left, right = centre - centre * factor, centre + (width - centre) * factor
        self.zoom_hz = (self.axes.x_at(left), self.axes.x_at(right))
        self.relayout()

    def reset_zoom(self) -> None:
        self.zoom_hz = None
        self.relayout()

    def layout_axes(self, rect: QRectF, em: float) -> tuple[Axes, Ticks, Ticks]:
        settings, (low_db, high_db) = self._session.settings, _RANGE_DBFS
        label_share = min(_LABEL_ROW_EM * em / rect.height(), 0.5)
        top_db = low_db + (high_db - low_db) / (1 - label_share)
        axes = Axes(rect, self.range_hz, (low_db, top_db), settings.log_axis)
        if settings.note_ticks:
            x_ticks = note_ticks(axes, 3.4 * em, self._session.config.tuning, self.look.naming)
        else:
            x_ticks = with_hz(hz_ticks(*axes.x_range, rect.width() / (6 * em), log=axes.log_x))
        y_ticks = linear_ticks(low_db, high_db, rect.height() * (1 - label_share) / (1.8 * em))
        y_ticks = [(db, "" if db == low_db else text if db else "0 dBFS") for db, text in y_ticks]
        self._groups.clear()
        return axes, x_ticks, y_ticks

    def draw(self, ink: Ink) -> None:
        self.draw_grid(ink)
        display, theme, rect = self._display, ink.theme, self.axes.rect
        if reference := self._session.reference:
            groups = self._groups.get(reference) or self._group(reference, reference.frequency_hz)
            self._draw_trace(ink, groups, groups.maxima(reference.level_dbfs), theme.reference)
            title = f"Reference: {printable(reference.title)[:60]}"
            ink.text(rect.right() - ink.em / 2, 3.4 * ink.em, title, theme.reference, 0.9, RIGHT)
        if display is None:
            self.labels, self.cursor_text = [], ""
            return
        grid = (display.spectrum.fft_size, display.spectrum.rate_hz)
        groups = self._groups.get(grid) or self._group(grid, display.spectrum.frequency_hz)
        if display.held_power is not None:
            self._draw_trace(
                ink, groups, power_to_dbfs(groups.maxima(display.held_power)), theme.sharp
            )
        level_dbfs = power_to_dbfs(groups.maxima(display.power))
        self._draw_trace(ink, groups, level_dbfs, theme.accent, fill=True)
        self.labels = draw_labels(ink, self.axes, display.frame.notes)
        if display.frame.chord:
            chord = ink.look.naming.chord(display.frame.chord)
            ink.text(
                rect.right() - ink.em / 2, 1.1 * ink.em, chord, theme.note, 1.7, RIGHT, bold=True
            )
        self._draw_cursor(ink, groups, level_dbfs)

    def eventFilter(self, _watched: QObject, event: QEvent) -> bool:
        if event.type() == QEvent.Type.MouseButtonDblClick:
            self.reset_zoom()
        elif isinstance(event, QMouseEvent):
            self._cursor_x = event.position().x() - self.face.x()
            self.face.update()
        elif event.type() == QEvent.Type.Leave:
            self._cursor_x = None
            self.face.update()
        return False

    def _group(self, key: object, frequency_hz: FloatArray) -> PixelGroups:
        if len(self._groups) > 2:  # the live grid and the reference are all that is ever in use
            self._groups.clear()
        self._groups[key] = PixelGroups(self.axes.x(frequency_hz), self.axes.rect.width())
        return self._groups[key]

    def _draw_trace(
        self, ink: Ink, groups: PixelGroups, dbfs: FloatArray, colour: str, *, fill: bool = False
    ) -> None:
        bottom = self.axes.rect.bottom()
        y = np.minimum(self.axes.y(dbfs), bottom - 1)
        if fill:
            ink.area(groups.position_px, y, bottom, faded(colour, 0.16))
        ink.curve(groups.position_px, y, colour)

    def _draw_cursor(self, ink: Ink, groups: PixelGroups, level_dbfs: FloatArray) -> None:
        x, rect, self.cursor_text = self._cursor_x, self.axes.rect, ""
        if x is None or not 0 < x <= rect.width():
            return
        hz, level = self.axes.x_at(x), float(np.interp(x, groups.position_px, level_dbfs))
        tuning = self._session.config.tuning
        target = Tuning(a4_hz=tuning.a4_hz, scale=tuning.scale, root=tuning.root).target(hz)
        cents = number(cents_between(hz, target.hz), 0, signed=True)
        name = ink.look.naming.note(target.midi)
        self.cursor_text = f"{hertz(hz)}   {name} {cents} ¢   {number(level)} dBFS"
        width = ink.width(self.cursor_text) + ink.em
        left = x + ink.em / 2 if x + width + ink.em < rect.width() else x - width - ink.em / 2
        chip = QRectF(left, _LABEL_ROW_EM * ink.em, width, 1.8 * ink.em)
        ink.line(x, rect.top(), x, rect.bottom(), ink.theme.muted)
        ink.dot(x, self.axes.y(level), 0.25 * ink.em, ink.theme.text)
        ink.box(chip, ink.theme.control, 0.3 * ink.em)
        ink.text(left + ink.em / 2, chip.center().y(), self.cursor_text, ink.theme.text)

    def _take_zoom(self, *_: object) -> None:
        low, high = self.box.viewRange()[0]
        to_hz = (lambda x: 10 ** min(x, 9)) if self.axes.log_x else float
        lowest = LOWEST_HZ if self.axes.log_x else 0.0
        # A pan stops at either end; it does not squeeze the view.
        shift = max(self._to_box(lowest) - low, 0) or min(self._to_box(self._nyquist_hz) - high, 0)
        self.zoom_hz = (to_hz(low + shift), to_hz(high + shift))
        self.relayout()
