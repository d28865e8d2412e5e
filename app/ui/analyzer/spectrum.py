"""The spectrum with its labels, reference curve, cursor and markers."""

import math
from functools import partial

import numpy as np
from PySide6.QtCore import QPointF, QRect, QRectF

from app.session.session import Session
from app.ui.analyzer.handled import HandledPlot
from app.ui.analyzer.legend import LegendStrip
from app.ui.analyzer.markers import Markers, Marks, draw_chip, spot_near, spot_words
from app.ui.analyzer.steady import SteadyTags
from app.ui.analyzer.zoom import FrequencyZoom, LevelZoom
from app.ui.paint.axes import Axes, Ticks, hz_ticks, level_axes, linear_ticks, note_ticks, with_hz
from app.ui.paint.ink import RIGHT, Ink
from app.ui.paint.labels import ROW_EM, Label, draw_labels, draw_leaders, place_labels
from app.ui.paint.legend import without_blanks
from app.ui.paint.theme import BASE_FONT_PX, Look
from app.ui.paint.trace import Trace, curve_trace, unresolved_words
from app.ui.widgets.controls import layout_of
from app.words import printable
from app.worker import Display
from dspcore.arrays import FloatArray
from dspcore.measure.spots import Spot, Spots

_CHORD_EM = 6.5  # kept free at the right of the labels
_FIT_STEP_DB = 5


class SpectrumPlot(HandledPlot):
    """A frame repaints what it changed: seldom the row of labels, and in silence nothing."""

    def __init__(self, session: Session, zoom: FrequencyZoom, steady: SteadyTags) -> None:
        super().__init__()
        self.levels, self.markers, self.marks = LevelZoom(session), Markers(), Marks()
        self.labels: list[Label] = []
        self.cursor_text, self.legend = "", LegendStrip()
        layout_of(self).setSpacing(0)
        layout_of(self).addWidget(self.legend)
        self._session, self._zoom, self._steady = session, zoom, steady
        self._shown: tuple[Display, Spots] | None = None
        self._scaling = session.scaling
        self._cursor: Spot | None = None
        self._top = 0.0  # of the curves
        self._trace: Trace | None = None
        self._reference: tuple[object, Trace, FloatArray] | None = None
        self._y = self._held_y = np.zeros(0)
        self._row: object = None  # stand for what each part last showed
        self._body: object = None
        self._read = -1
        self._markers_before: list[float] = []

    @property
    def range_hz(self) -> tuple[float, float]:
        return self._zoom.range_hz

    def set_look(self, look: Look) -> None:
        self.legend.set_look(look)
        super().set_look(look)

    def show_spots(self, shown: tuple[Display, Spots] | None) -> None:
        self._shown = shown
        if self._scaling is not self._session.scaling:  # another input may have another unit
            self.relayout()
        self._prepare()

    def step_marker(self, way: int) -> None:
        if self._shown:
            self.markers.step(way, self._shown[1], self.range_hz)
            self.hover()

    def set_markers(self, places_hz: list[float]) -> None:
        self.markers.places_hz = places_hz
        self.hover()

    def fit_levels(self) -> None:
        if self._shown and (found := self._shown[1].range_db(self.range_hz)):
            low, high = (level / _FIT_STEP_DB for level in found)
            self.levels.choose(
                (_FIT_STEP_DB * math.floor(low - 1), _FIT_STEP_DB * math.ceil(high + 0.5))
            )

    def hover(self) -> None:
        self._read = -1
        self._prepare()

    def click(self, point: QPointF) -> None:
        self._markers_before = list(self.markers.places_hz)
        if self._shown:
            spot = spot_near(self._shown[1], self.axes, point.x(), self._em)
            self.markers.toggle(spot.hz, self.axes, self._em)

    def undo_click(self) -> None:
        self.set_markers(self._markers_before)

    def drag(self, start: QPointF, before: QPointF, now: QPointF, *, done: bool) -> None:
        rect = self.axes.rect
        if start.x() >= 0:
            self._zoom.pan((before.x() - now.x()) / rect.width())
        if start.x() < 0 or self.levels.zoomed:
            self.levels.pan((now.y() - before.y()) / (rect.bottom() - self._top))

    def wheel(self, point: QPointF, steps: float, *, modified: bool) -> None:
        if modified or point.x() < 0:
            self.levels.scale(steps, self.axes.y_at(point.y()))
        else:
            self._zoom.scale(steps, self.axes.x_at(point.x()))

    def layout_axes(self, rect: QRectF, em: float) -> tuple[Axes, Ticks, Ticks]:
        range_db, log, self._scaling = self.levels.range_db, self._zoom.log, self._session.scaling
        axes, self._top = level_axes(rect, self.range_hz, range_db, (ROW_EM + 0.3) * em, log=log)
        if self._session.settings.note_ticks:
            x_ticks = note_ticks(axes, 3.4 * em, self._session.config.tuning, self.look.naming)
        else:
            x_ticks = with_hz(hz_ticks(*axes.x_range, rect.width() / (6 * em), log=log))
        y_ticks = linear_ticks(*range_db, (rect.bottom() - self._top) / (1.8 * em))
        y_ticks = [(db, text * (axes.y(db) < rect.bottom() - em / 2)) for db, text in y_ticks]
        self.axes, self._trace, self._reference, self._row = axes, None, None, None
        self.hover()
        return axes, x_ticks, y_ticks

    def draw(self, ink: Ink) -> None:
        self.draw_grid(ink)
        theme, rect = ink.theme, self.axes.rect
        if self.face.exposed.boundingRect().top() < self._row_px:
            self._draw_row(ink)
        if self._reference:
            self._reference[1].draw(ink, self._reference[2], theme.reference, fill=False)
        if trace := self._shown and self._trace:
            if len(self._held_y):
                trace.draw(ink, self._held_y, theme.sharp, fill=False)
            trace.draw(ink, self._y, theme.accent, fill=True)
            draw_leaders(ink, self.axes, self.labels, partial(trace.height_near, self._y))
        self.marks(ink, self.axes, self._top)
        if self._zoom.zoomed or self.levels.zoomed:
            x, y = rect.right() - ink.em / 2, self._top + 1.8 * ink.em
            ink.text(x, y, "0 resets the zoom", theme.muted, 0.85, RIGHT)
        if spot := self._cursor:
            x, y = self.axes.x(spot.hz), self.axes.y(spot.level_db)
            ink.line(x, self._top, x, rect.bottom(), theme.muted)
            if self._top <= y <= rect.bottom():
                ink.dot(x, y, 0.25 * ink.em, theme.text)
            draw_chip(ink, rect, x, rect.bottom() - 1.2 * ink.em, self.cursor_text)

    @property
    def _em(self) -> float:
        return BASE_FONT_PX * self.look.scale

    @property
    def _row_px(self) -> int:
        return int(ROW_EM * self._em)

    @property
    def _unit_px(self) -> float:
        return (0.65 * len(self._session.scaling.unit) + 1) * self._em

    def _draw_row(self, ink: Ink) -> None:
        y, unit = ROW_EM * ink.em / 2, self._session.scaling.unit
        ink.text(0.4 * ink.em, y, unit, ink.theme.muted, 0.9)
        draw_labels(ink, self.labels)
        if self._shown and (name := self._shown[0].frame.chord):
            chord, right = ink.look.naming.chord(name), self.axes.rect.right() - ink.em / 2
            size = ink.fit(chord, 1.7, (_CHORD_EM - 1) * ink.em, bold=True)
            ink.text(right, y, chord, ink.theme.note, size, RIGHT, bold=True)

    def _write_legend(self) -> None:
        session, theme = self._session, self.look.theme
        remarks = [(printable(" · ".join(session.scaling.remarks)), theme.text)]
        if self._shown:
            display, spots = self._shown
            remarks.append((unresolved_words(spots.scaler), theme.muted))
            if display.span_s:
                remarks.append((f"average of the selected {display.average_s:.2f} s", theme.text))
        if reference := session.reference:
            remarks.append((f"reference: {printable(reference.title)[:60]}", theme.reference))
        readings = [(words, theme.good) for words in self.marks.lines]
        self.legend.show_lines(without_blanks(readings, remarks))

    def _prepare(self) -> None:
        """Work out all that `draw` shows, and ask for the parts that differ."""
        display, spots = self._shown or (None, None)
        tags, chord = (self._steady.tags, display.frame.chord) if display else ([], None)
        if self._row != (tags, chord):
            self._row, right = (
                (tags, chord),
                self.axes.rect.right() - _CHORD_EM * self._em * bool(chord),
            )
            look = self.look.in_chord(chord)
            self.labels = place_labels(look, self.axes, tags, self._unit_px, right)
            self.face.update()
        self._prepare_reference(display)
        if display and spots:
            if not self._trace or self._trace.scaler is not spots.scaler:
                self._trace = Trace(spots.scaler, self.axes, self._top)
            self._y, held = self._trace.heights(spots.drawn), display.held_power
            self._held_y = (
                self._y[:0] if held is None else self._trace.heights(spots.scaler.apply(held))
            )
        if self._read != self._steady.renewals or not spots:
            self._read = self._steady.renewals
            self._read_out(spots)
            self._write_legend()
        curves = display and (self._y.tobytes(), self._held_y.tobytes())
        body = curves, self.marks, self.cursor_text, self._session.reference
        if body != self._body:
            self._body = body
            self.face.update(QRect(0, self._row_px, self.face.width(), self.face.height()))

    def _prepare_reference(self, display: Display | None) -> None:
        curve, scaling = self._session.reference, self._session.scaling
        key = curve, display and (display.spectrum.noise_bandwidth_hz, display.spectrum.fft_size)
        if not curve:
            self._reference = None
        elif not self._reference or self._reference[0] != key:
            like = display.spectrum if display else None
            self._reference = (key, *curve_trace(curve, like, scaling, self.axes, self._top))

    def _read_out(self, spots: Spots | None) -> None:
        self._cursor, self.cursor_text, self.marks = None, "", Marks()
        if spots:
            tuning, naming = self._session.config.tuning, self.look.naming
            harmonics = self._session.settings.marker_harmonics
            self.marks = self.markers.read(spots, tuning, naming, harmonics=harmonics)
            if self.pointer is not None:
                self._cursor = spot_near(spots, self.axes, self.pointer.x(), self._em)
                self.cursor_text = spot_words(self._cursor, spots.scaling.unit, tuning, naming)
