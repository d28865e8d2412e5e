"""The live spectrum: from each frame's snapshot to the plot's data, and the cursor and markers."""

from dataclasses import replace

from PySide6.QtCore import QPointF, QRectF

from app.errors import NoSoundError
from app.formats.curves import Curves, reference_title, scaled_reference
from app.formats.spectrum import Curve, Snapshot
from app.session.events import Event
from app.session.settings.values import Settings
from app.session.spectrum.steadied import SteadiedSpectrum
from app.text_format import printable
from app.ui.analyzer.tag_tracker import TagTracker
from app.ui.analyzer.zoom import levels_are_zoomed
from app.ui.plots.items import PointerText
from app.ui.plots.legend import Line, curve_lines
from app.ui.plots.marker_items import NUMBERS_EM, MarkerItem
from app.ui.plots.markers import Markers, marker_lines, point_near, point_words, read_markers
from app.ui.plots.spectrum import SpectrumData, SpectrumPlot
from dspcore import Tuning
from dspcore.measure.curve_reader import CurvePoint
from dspcore.measure.scaling import Scaling

_CHORD_EM = 2.2  # the size of its name, when the spectrum shows alone
_CHORD_WIDTH_EM = 10.0


class LiveSpectrum(SpectrumPlot):
    # The settings that `configure` must be called for.
    DEPENDS_ON = (
        *("solo", "show_spectrum", "note_ticks", "interpolate", "steady_noise"),
        *("mark_peaks", "marker_harmonics", "level_top_dbfs", "level_span_db", "show_difference"),
    )

    def __init__(self) -> None:
        super().__init__()
        self.markers = Markers()
        self.markers_changed = Event()
        self.tracker = TagTracker()
        self.cursor_text = ""
        self._settings = Settings()
        self._tuning = Tuning()
        self._steadied = SteadiedSpectrum()
        self._reference_curve: Curve | None = None
        self._frozen = False
        self._markers_before: list[float] = []
        self._cursor = MarkerItem(self)
        self._cursor_words = PointerText(self.item)
        self._unit = self.add_text((0, 0))
        self._chord = self.add_text((0, 0))
        self.box.clicked.connect(self._on_clicked)
        # The first half of a double click has set a marker.
        self.double_clicked.connect(lambda: self.set_markers(self._markers_before))
        self.range_hz_changed.connect(self._on_range_hz_changed)

    @property
    def curves(self) -> Curves:
        """Those on screen, to be pinned or saved."""
        if not self.data.curves:
            raise NoSoundError("There is no sound on screen yet. Choose an input and try again.")
        return self.data.curves

    def configure(self, settings: Settings, tuning: Tuning) -> None:
        self._settings = settings
        self._tuning = tuning
        self.set_note_ticks(tuning if settings.note_ticks else None)
        self.redraw()

    def clear(self) -> None:
        """Forget all that came from earlier sound."""
        self.tracker = TagTracker()
        self._steadied.reset()

    def show_no_sound(self, scaling: Scaling, reference: Curve | None) -> None:
        self.clear()
        self._reference_curve = reference
        scaled = scaled_reference(reference, scaling, None) if reference else None
        self._show(SpectrumData(scaling, reference=scaled), renew=True)

    def show_snapshot(
        self, snapshot: Snapshot, time_s: float, reference: Curve | None, *, frozen: bool
    ) -> None:
        settings, old = self._settings, self.data
        renew = reference is not self._reference_curve or snapshot.scaling != old.scaling
        self._reference_curve = reference
        self._frozen = frozen
        if reference:
            snapshot = replace(
                snapshot, reference=reference, shows_difference=settings.show_difference
            )
        if settings.shows("spectrum"):
            snapshot = self._steadied.process(snapshot, time_s, settings, frozen=frozen)
        curves = Curves(snapshot)
        notes, peaks = snapshot.notes, settings.mark_peaks
        if frozen:
            self.tracker.freeze(notes, curves.main, self.range_hz, peaks=peaks)
        else:
            self.tracker.update(notes, curves.main, time_s, self.range_hz, peaks=peaks)
        data = SpectrumData(
            snapshot.scaling,
            curves,
            curves.reference,
            tuple(self.tracker.tags),
            read_markers(self.markers.places_hz, curves.primary),
            old.legend,
            old.readings,
            settings.marker_harmonics,
            settings.interpolate,
        )
        self._show(data, renew=renew or self.tracker.renewed or data.chord != old.chord)

    def step_marker(self, way: int) -> None:
        if self.data.curves:
            self.markers.step(way, self.data.curves.primary, self.range_hz)
            self.set_markers(self.markers.places_hz)

    def set_markers(self, places_hz: list[float]) -> None:
        self.markers.places_hz = places_hz
        if curves := self.data.curves:
            markers = read_markers(places_hz, curves.primary)
            self._show(replace(self.data, markers=markers), renew=True)
        self.markers_changed.emit()

    def corner_text(self) -> QRectF:
        corner: QRectF = self._unit.mapRectToParent(self._unit.boundingRect())
        corner.setTopLeft(self.axes.rect.topLeft())
        if self._settings.solo:
            em = self.paint_style.em
            corner.setWidth(max(corner.width(), _CHORD_WIDTH_EM * em))
            corner.setHeight(corner.height() + 1.3 * _CHORD_EM * em)
        return corner

    def restyle(self) -> None:
        super().restyle()
        self._cursor.set_colour(self.paint_style.theme.text)

    def redraw(self) -> None:
        self.data = self._with_words(self.data)
        super().redraw()
        self._read_cursor(digits=True)

    def on_pointer_moved(self) -> None:
        self._read_cursor(digits=True)

    def _show(self, data: SpectrumData, *, renew: bool) -> None:
        """Draw the curves. Words change only on `renew`, so that they can be read."""
        if not self._settings.shows("spectrum"):
            # Nothing is drawn, but keys still step the markers and fit the levels.
            self.data = replace(data, markers=self.data.markers)
            self.labels = []
            return
        self.set_data(self._with_words(data) if renew else data, arrange=renew)
        self._read_cursor(digits=renew)

    def _on_range_hz_changed(self) -> None:
        # Other peaks have come into view, and no new frame will label them.
        if self._frozen and (curves := self.data.curves):
            notes, peaks = curves.snapshot.notes, self._settings.mark_peaks
            self.tracker.freeze(notes, curves.main, self.range_hz, peaks=peaks)
            self._show(replace(self.data, tags=tuple(self.tracker.tags)), renew=True)

    def _on_clicked(self, place: QPointF) -> None:
        self._markers_before = list(self.markers.places_hz)
        if point := self._point_near(place):
            self.markers.toggle(point.hz, self.axes, self.paint_style.em)
            self.set_markers(self.markers.places_hz)

    def _point_near(self, place: QPointF | None) -> CurvePoint | None:
        if place is None or not self.data.curves:
            return None
        return point_near(self.data.curves.primary, self.axes, place.x(), self.paint_style.em)

    def _read_cursor(self, *, digits: bool) -> None:
        if point := self._point_near(self.pointer):
            self._cursor.show(point)
            if digits:
                style, rect = self.paint_style, self.axes.rect
                self.cursor_text = point_words(point, self.curves, self._tuning, style.naming)
                foot = (
                    self.readings.top
                    if self.readings.lines
                    else rect.bottom() - NUMBERS_EM * style.em
                )
                x, y = self.axes.x(point.hz), foot - 1.2 * style.em
                self._cursor_words.show_beside(self.cursor_text, x, y, rect, style)
        elif self.cursor_text:
            self.cursor_text = ""
            self._cursor.show(None)
            self._cursor_words.set_text("")

    def _with_words(self, data: SpectrumData) -> SpectrumData:
        """Write the unit and the chord in the corner, and return the data with its words."""
        style, theme, corner = self.paint_style, self.paint_style.theme, self.axes.rect.topLeft()
        self._unit.set_text(data.scaling.axis_unit, theme.muted, 0.92 * style.em)
        self._unit.setPos(corner + QPointF(0.4, 0.2) * style.em)
        chord = style.naming.chord(data.chord) if data.chord and self._settings.solo else ""
        self._chord.set_text(chord, theme.note, _CHORD_EM * style.em, bold=True)
        self._chord.setPos(corner + QPointF(0.4, 1.4) * style.em)
        readings = (
            marker_lines(data.markers, data.curves, self._tuning, style.naming)
            if data.curves
            else []
        )
        return replace(data, legend=self._legend(data), readings=readings)

    def _legend(self, data: SpectrumData) -> list[Line]:
        theme = self.paint_style.theme
        lines: list[Line] = []
        if curves := data.curves:
            lines = curve_lines(curves, theme, moving=not self._frozen)
            if len(curves.by_name) == 1 and not curves.snapshot.average_s:
                del lines[0]  # a plain, lone curve needs no name
        elif self._reference_curve:
            lines = [[(reference_title(self._reference_curve), theme.reference)]]
        if data.scaling.remarks:
            lines.append([(printable(" · ".join(data.scaling.remarks)), theme.text)])
        if self.is_zoomed or levels_are_zoomed(self._settings):
            lines.append([("0 resets the zoom", theme.muted)])
        return lines
