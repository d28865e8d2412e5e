"""Level by frequency: the curve, those behind it, the labels and the markers."""

from dataclasses import dataclass

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QMarginsF
from PySide6.QtGui import QColor

from app.formats.spectrum import Curve
from app.ui.paint.axes import Ticks, hz_ticks, linear_ticks, note_ticks
from app.ui.paint.painter import Medium
from app.ui.paint.theme import faded
from app.ui.plots.curve import CurveItem
from app.ui.plots.frequency_plot import FrequencyPlot
from app.ui.plots.labels import ROW_EM, Label, LabelItems, place_labels, same_places
from app.ui.plots.marker_items import MarkerItems
from app.ui.plots.plot import Plot, Range
from app.ui.plots.tags import Tag
from app.ui.plots.trace import Points, Trace, curve_scaler
from app.ui.plots.view_box import ViewBox, X
from dspcore import Tuning
from dspcore.arrays import FloatArray
from dspcore.measure.scaling import PLAIN, Scaling
from dspcore.measure.spots import Spot, Spots


@dataclass(frozen=True, eq=False)
class SpectrumData:
    """One picture's contents. The tags and the markers are measured on `spots`."""

    scaling: Scaling = PLAIN
    spots: Spots | None = None
    tags: tuple[Tag, ...] = ()
    chord: str | None = None
    held_power: FloatArray | None = None  # on the bins of `spots`
    reference: Curve | None = None
    markers: tuple[Spot, ...] = ()
    harmonics: bool = False  # of the first marker
    smooth: bool = True  # or else straight from bin to bin


class SpectrumPlot(FrequencyPlot):
    margins_em = Plot.margins_em + QMarginsF(0, ROW_EM - Plot.margins_em.top(), 0, 0)

    def __init__(self, medium: Medium = "screen") -> None:
        super().__init__(medium, ViewBox(), X)
        self.setAccessibleName("Spectrum plot")
        self.data = SpectrumData()
        self.labels: list[Label] = []
        self.label_items: dict[object, LabelItems] = {}  # by their tags' keys
        self._spare_items: list[LabelItems] = []
        self.row_end_em = 0.0  # kept free at the right of the labels
        self._tick_tuning: Tuning | None = None
        self._trace: Trace | None = None
        self._reference_of: object = None
        self.reference, self.held = CurveItem(medium), CurveItem(medium)
        self.curve, self._dashes = CurveItem(medium, filled=True), pg.PlotCurveItem(connect="pairs")
        for item in (self.curve, self.reference, self.held, self._dashes):
            self.box.addItem(item, ignoreBounds=True)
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

    def set_data(self, data: SpectrumData) -> None:
        old, self.data = self.data, data
        if data.chord != old.chord or not data.spots:  # the notes may be spelled anew
            self.labels = []
        if data.smooth != old.smooth:
            self._trace = self._reference_of = None
        self._draw_curves()
        self._draw_reference()
        if not (labels := same_places(self.labels, old.tags, data.tags)):
            labels = self._place_labels()
        self.labels = labels
        for label in labels:
            self.label_items[label.tag.key].show(label, self.paint_style, self.axes)
        if data.markers or old.markers:
            self._markers.show(data.markers, harmonics=data.harmonics)

    def ticks(self) -> tuple[Ticks, Ticks]:
        axes, em = self.axes, self.paint_style.em
        if self._tick_tuning:
            x_ticks = note_ticks(axes, 3.6 * em, self._tick_tuning, self.paint_style.naming)
        else:
            most = axes.rect.width() / (6.5 * em)
            x_ticks = self.with_unit(hz_ticks(*axes.x_range, most, log=self.log), "Hz")
        room = self.width() - 2 * em  # half a label
        x_ticks = [(hz, text if axes.x(hz) < room else "") for hz, text in x_ticks]
        y_ticks = linear_ticks(*axes.y_range, axes.rect.height() / (1.55 * em))
        lowest = axes.rect.bottom() - em / 2
        return x_ticks, [(db, text if axes.y(db) < lowest else "") for db, text in y_ticks]

    def restyle(self) -> None:
        style, theme = self.paint_style, self.paint_style.theme
        self.curve.set_style(style, theme.accent)
        self.reference.set_style(style, theme.reference)
        self.held.set_style(style, theme.sharp)
        self._dashes.setPen(theme.muted, width=2 * style.scale)
        self._markers.restyle()
        self.box.rbScaleBox.setPen(pg.mkPen(theme.text))
        self.box.rbScaleBox.setBrush(QColor(faded(theme.text, 0.12)))

    def redraw(self) -> None:
        self._trace = self._reference_of = None
        self.labels = []
        self.set_data(self.data)

    def _draw_curves(self) -> None:
        data, spots = self.data, self.data.spots
        if not spots:
            self._trace = None
            for item in (self.curve, self.held, self._dashes):
                item.setVisible(False)
            return
        if not self._trace or self._trace.scaler is not spots.scaler:
            self._trace = Trace(spots.scaler, self.axes, smooth=data.smooth)
            dashes = self._trace.unresolved_x()
            level_db = self.axes.y_at(self.axes.rect.bottom() - self.paint_style.em)
            self._dashes.setData(self._box_x(dashes), np.full(len(dashes), level_db))
            self._dashes.setVisible(len(dashes) > 0)
        peaks = [*(tag.peak for tag in data.tags if tag.peak), *data.markers]
        self._plot(self.curve, self._trace.points(spots.drawn, peaks))
        if data.held_power is None:
            self.held.setVisible(False)
        else:
            self._plot(self.held, self._trace.points(spots.scaler.apply(data.held_power)))

    def _draw_reference(self) -> None:
        data, curve = self.data, self.data.reference
        like = data.spots.spectrum if data.spots else None
        state = curve and (curve, data.scaling, like and (like.noise_bandwidth_hz, like.fft_size))
        if curve and state != self._reference_of:
            scaler = curve_scaler(curve, like, data.scaling)
            power = scaler.apply(10 ** (curve.level_dbfs / 10))
            self._plot(self.reference, Trace(scaler, self.axes, smooth=data.smooth).points(power))
        self._reference_of = state
        self.reference.setVisible(curve is not None)

    def _place_labels(self) -> list[Label]:
        """Return the labels laid out anew, and give each its items."""
        style, data = self.paint_style, self.data
        right = self.axes.rect.right() - self.row_end_em * style.em
        labels = (
            place_labels(style.in_chord(data.chord), self.axes, data.tags, right)
            if data.tags
            else []
        )
        # A label keeps its items, since new text costs far more than a new place.
        before, self.label_items = self.label_items, {}
        for label in labels:
            if items := before.pop(label.tag.key, None):
                self.label_items[label.tag.key] = items
        for items in before.values():
            items.hide()
            self._spare_items.append(items)
        for label in labels:
            if label.tag.key not in self.label_items:
                items = self._spare_items.pop() if self._spare_items else LabelItems(self)
                self.label_items[label.tag.key] = items
        return labels

    def _plot(self, item: CurveItem, points: Points) -> None:
        item.setVisible(len(points[0]) > 0)
        if len(points[0]):
            item.set_points(self._box_x(points[0]), points[1])

    def _box_x(self, x_px: FloatArray) -> FloatArray:
        (low, high), rect = self.box.viewRange()[X], self.axes.rect
        return np.asarray(low + (x_px - rect.left()) * ((high - low) / rect.width()))
