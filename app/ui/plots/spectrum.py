"""Level by frequency: the curves, and inside the plot their labels, markers and legend."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QRectF
from PySide6.QtGui import QColor

from app.formats.curves import DIFFERENCE, HELD, MAIN, REFERENCE, Curves
from app.ui.paint.axes import Ticks, hz_ticks, linear_ticks, note_ticks
from app.ui.paint.painter import Medium
from app.ui.paint.theme import faded
from app.ui.plots import difference_axis
from app.ui.plots.clearance import Clearance
from app.ui.plots.curve import CurveItem
from app.ui.plots.frequency_plot import FrequencyPlot
from app.ui.plots.labels import Label, LabelItems, place_labels
from app.ui.plots.legend import Legend, Line, curve_colours
from app.ui.plots.marker_items import NUMBERS_EM, MarkerItems
from app.ui.plots.plot import Range
from app.ui.plots.tags import Tag
from app.ui.plots.trace import Points, Trace
from app.ui.plots.view_box import ViewBox, X
from dspcore import Tuning
from dspcore.arrays import FloatArray
from dspcore.measure.curve_reader import CurvePoint, ScaledCurve
from dspcore.measure.scaling import PLAIN, Scaling

_TICK_EM = (4.5, 6.5)  # the room for a frequency in a picture, and on screen with its unit


@dataclass(frozen=True, eq=False)
class SpectrumData:
    """One picture's contents. Tags lie on the main curve, and markers on the primary one."""

    scaling: Scaling = PLAIN
    curves: Curves | None = None
    reference: ScaledCurve | None = None  # it is drawn also while there is no sound
    tags: tuple[Tag, ...] = ()
    markers: tuple[CurvePoint, ...] = ()
    legend: Sequence[Line] = ()
    readings: Sequence[str] = ()  # of the markers
    harmonics: bool = False  # of the first marker
    smooth: bool = True  # or else straight from bin to bin

    @property
    def chord(self) -> str | None:
        return self.curves.snapshot.chord if self.curves else None


class SpectrumPlot(FrequencyPlot):
    def __init__(self, medium: Medium = "screen") -> None:
        super().__init__(medium, ViewBox(), X)
        self.setAccessibleName("Spectrum plot")
        self.data = SpectrumData()
        self.labels: list[Label] = []
        self.label_items: dict[object, LabelItems] = {}  # by their tags' keys
        self.legend = Legend(self)
        self.readings = Legend(self, at_foot=True)
        self.curve_items: dict[str, CurveItem] = {}  # by name; each is made when it is first drawn
        self._points: dict[str, Points] = {}  # of those that show
        self._spare_items: list[LabelItems] = []
        self._tick_tuning: Tuning | None = None
        self._trace: Trace | None = None
        self._reference: ScaledCurve | None = None  # as it was last drawn
        self._difference_axis = difference_axis.DifferenceAxis(self)
        self.curve = self._curve_item(MAIN)
        self._dashes = pg.PlotCurveItem(connect="pairs")
        self.box.addItem(self._dashes, ignoreBounds=True)
        self._markers = MarkerItems(self)
        self.box.setMouseEnabled(y=True)
        # `Trace` cuts the curves, and a clip would halve a line that runs along the edge.
        self.box.setFlag(self.box.GraphicsItemFlag.ItemClipsChildrenToShape, False)

    @property
    def range_db(self) -> Range:
        low, high = self.box.viewRange()[1]
        return low, high

    def set_note_ticks(self, tuning: Tuning | None) -> None:
        """Name this tuning's notes along the axis, or with None, hertz."""
        if tuning != self._tick_tuning:
            self._tick_tuning = tuning
            self.update_axes()

    def set_data(self, data: SpectrumData, *, arrange: bool = True) -> None:
        """Without `arrange`, text stays where it is unless a label or a curve has come or gone."""
        old, self.data = self.data, data
        if data.smooth != old.smooth:
            self._trace = self._reference = None
        names = self._points.keys()
        self._draw_curves()
        tags = {tag.key: tag for tag in data.tags}
        is_alike = list(tags) == [tag.key for tag in old.tags] and names == self._points.keys()
        if arrange or not is_alike or data.chord != old.chord:  # a chord respells its notes
            self._arrange_text()
        else:
            self.labels = [one._replace(tag=tags[one.tag.key]) for one in self.labels]
        for label in self.labels:
            self.label_items[label.tag.key].show(label, self.paint_style, self.axes)
        if data.markers or old.markers:
            self._markers.show(data.markers, harmonics=data.harmonics)

    def corner_text(self) -> QRectF:
        """Return the room that a subclass's own text takes at the top left."""
        return QRectF(self.axes.rect.topLeft(), self.axes.rect.topLeft())

    def ticks(self) -> tuple[Ticks, Ticks]:
        axes, em = self.axes, self.paint_style.em
        if self._tick_tuning:
            x_ticks = note_ticks(axes, 3.6 * em, self._tick_tuning, self.paint_style.naming)
        else:
            most = axes.rect.width() / (_TICK_EM[self.medium == "screen"] * em)
            x_ticks = self.with_unit(hz_ticks(*axes.x_range, most, log=self.log), "Hz")
        room = self.width() - 2 * em  # half a label
        x_ticks = [(hz, text if axes.x(hz) < room else "") for hz, text in x_ticks]
        y_ticks = linear_ticks(*axes.y_range, axes.rect.height() / (1.55 * em))
        lowest = axes.rect.bottom() - em / 2
        return x_ticks, [(db, text if axes.y(db) < lowest else "") for db, text in y_ticks]

    def restyle(self) -> None:
        style, theme = self.paint_style, self.paint_style.theme
        for name, item in self.curve_items.items():
            item.set_style(style, curve_colours(theme)[name])
        self._dashes.setPen(theme.muted, width=2 * style.scale)
        self._markers.restyle()
        self.box.rbScaleBox.setPen(pg.mkPen(theme.text))
        self.box.rbScaleBox.setBrush(QColor(faded(theme.text, 0.12)))

    def redraw(self) -> None:
        self._trace = self._reference = None
        self._points = {}
        self._difference_axis.hide()
        self.labels = []
        self.set_data(self.data)

    def _draw_curves(self) -> None:
        data, old = self.data, self._points
        self._points = {}
        if data.curves:
            self._trace_curves(data.curves, is_new=DIFFERENCE not in old)
        else:
            self._trace = None
            self._dashes.setVisible(False)
        if data.reference is self._reference and REFERENCE in old:
            self._points[REFERENCE] = old[REFERENCE]
        elif data.reference and len(data.reference.drawn):  # one that ends under 20 Hz has no bars
            trace = Trace(data.reference.scaler, self.axes, smooth=data.smooth)
            self._points[REFERENCE] = trace.points(data.reference.drawn)
        self._reference = data.reference
        if DIFFERENCE in old and DIFFERENCE not in self._points:
            self._difference_axis.hide()
        for name in self._points.keys() | self.curve_items.keys():
            self._plot(name, old.get(name))

    def _trace_curves(self, curves: Curves, *, is_new: bool) -> None:
        data, scaler = self.data, curves.main.scaler
        if not self._trace or self._trace.scaler is not scaler:
            self._trace = Trace(scaler, self.axes, smooth=data.smooth)
            dashes = self._trace.unresolved_x()
            level_db = self.axes.y_at(self.axes.rect.bottom() - self.paint_style.em)
            self._dashes.setData(self._box_x(dashes), np.full(len(dashes), level_db))
            self._dashes.setVisible(len(dashes) > 0)
        # Peaks lie between bins, and a curve is led through those that are marked on it.
        peaks = {curves.main_name: [tag.peak for tag in data.tags if tag.peak]}
        peaks.setdefault(HELD if curves.held else curves.main_name, []).extend(data.markers)
        for name, curve in curves.by_name.items():
            if name != REFERENCE:
                self._points[name] = self._trace.points(curve.drawn, peaks.get(name, ()))
        if curves.shows_difference:
            axis = self._difference_axis
            if is_new:
                axis.show(self.ticks()[1], curve_colours(self.paint_style.theme)[DIFFERENCE])
            powers = curves.primary.drawn, curves.reference_power()
            self._points[DIFFERENCE] = self._trace.difference(*powers, axis.zero_db)

    def _plot(self, name: str, before: Points | None) -> None:
        item, points = self._curve_item(name), self._points.get(name)
        item.setVisible(points is not None and len(points[0]) > 0)
        if points is not None and points is not before and len(points[0]):
            item.set_points(self._box_x(points[0]), points[1])

    def _curve_item(self, name: str) -> CurveItem:
        if name not in self.curve_items:
            item = self.curve_items[name] = CurveItem(self.medium, filled=name == MAIN)
            item.set_style(self.paint_style, curve_colours(self.paint_style.theme)[name])
            self.box.addItem(item, ignoreBounds=True)
            item.viewRangeChanged()
        return self.curve_items[name]

    def _arrange_text(self) -> None:
        """Place the legend and the readings, and then the labels in the room that is left."""
        style, data, area = self.paint_style, self.data, self.axes.rect
        room = Clearance(self.axes, self._points.values())
        corner = self.corner_text()
        side_px = difference_axis.WIDTH_EM * style.em * (DIFFERENCE in self._points)
        room.taken += [corner, area.adjusted(area.width() - side_px, 0, 0, 0)]
        self.legend.show(data.legend, area.adjusted(corner.width(), 0, -side_px, 0), room)
        readings = [[(words, style.theme.good)] for words in data.readings]
        self.readings.show(readings, area.adjusted(0, 0, -side_px, -NUMBERS_EM * style.em), room)
        self.setAccessibleDescription("\n".join((self.legend.text, *data.readings)))
        self.labels = place_labels(
            style.in_chord(data.chord), self.axes, data.tags, room, self.labels
        )
        # A label keeps its items, since new text costs far more than a new place.
        keys = [label.tag.key for label in self.labels]
        for key in self.label_items.keys() - keys:
            self._spare_items.append(self.label_items.pop(key))
            self._spare_items[-1].hide()
        for key in keys:
            if key not in self.label_items:
                spare = self._spare_items
                self.label_items[key] = spare.pop() if spare else LabelItems(self)

    def _box_x(self, x_px: FloatArray) -> FloatArray:
        (low, high), rect = self.box.viewRange()[X], self.axes.rect
        return np.asarray(low + (x_px - rect.left()) * ((high - low) / rect.width()))
