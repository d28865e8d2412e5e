"""The live spectrum: from each display to the plot's data, and the cursor and markers."""

from dataclasses import replace

from PySide6.QtCore import QPointF

from app.formats.spectrum import Curve
from app.session.events import Event
from app.session.settings.values import Settings
from app.text_format import printable
from app.ui.analyzer.legend import LegendStrip
from app.ui.analyzer.tag_tracker import TagTracker
from app.ui.analyzer.zoom import levels_are_zoomed
from app.ui.plots.items import PointerText
from app.ui.plots.labels import ROW_EM
from app.ui.plots.legend import reference_title, without_blanks
from app.ui.plots.marker_items import MarkerItem
from app.ui.plots.markers import Markers, marker_lines, read_markers, spot_near, spot_words
from app.ui.plots.spectrum import SpectrumData, SpectrumPlot
from app.ui.plots.trace import unresolved_words
from app.worker import Display
from dspcore import Tuning
from dspcore.fourier.spectrum import single_precision_power
from dspcore.measure import noise_smoothing
from dspcore.measure.scaling import Scaling
from dspcore.measure.spots import MOVING_FFT_SIZE, Spots, zero_padded

_CHORD_EM, _CHORD_WIDTH_EM = 2.2, 10.0  # its size and its room, when the spectrum shows alone
_LARGEST_STEADIED = 32768  # a larger transform costs too much for it, and its noise moves slowly
_SINGLE_PRECISION_DBFS = -130  # an axis that reaches lower might show its rounding


class LiveSpectrum(SpectrumPlot):
    """Its `legend` is a widget of its own, to be laid out below."""

    # The settings that `configure` must be called for.
    DEPENDS_ON = (
        *("solo", "show_spectrum", "note_ticks", "interpolate", "steady_noise"),
        *("mark_peaks", "marker_harmonics", "level_top_dbfs", "level_span_db"),
    )

    def __init__(self) -> None:
        super().__init__()
        self.markers, self.tracker, self.legend = Markers(), TagTracker(), LegendStrip()
        self.markers_changed = Event()
        self.cursor_text = ""
        self._settings, self._tuning = Settings(), Tuning()
        self._smoother = noise_smoothing.NoiseSmoother()
        self._display: Display | None = None
        self._frozen = False
        self._markers_before: list[float] = []
        self._cursor, self._cursor_words = MarkerItem(self), PointerText(self.item)
        self._unit, self._hint = self.add_text((0, 0)), self.add_text((1, 0))
        self._chord = self.add_text((1, 0.5))
        self.box.clicked.connect(self._on_clicked)
        # The first half of a double click has set a marker.
        self.double_clicked.connect(lambda: self.set_markers(self._markers_before))
        self.range_hz_changed.connect(self._on_range_hz_changed)

    def configure(self, settings: Settings, tuning: Tuning) -> None:
        self._settings, self._tuning = settings, tuning
        self.row_end_em = _CHORD_WIDTH_EM * bool(settings.solo)
        self.set_note_ticks(tuning if settings.note_ticks else None)
        self.redraw()

    def clear(self) -> None:
        """Forget all that came from earlier sound."""
        self.tracker = TagTracker()
        self._smoother.reset()

    def show_display(
        self, display: Display | None, scaling: Scaling, reference: Curve | None, *, frozen: bool
    ) -> None:
        settings, old = self._settings, self.data
        self._display, self._frozen = display, frozen
        if display:
            spots = self._spots(display, scaling, compared=reference is not None)
            self._track(display, spots)
            data = SpectrumData(
                scaling,
                spots=spots,
                tags=tuple(self.tracker.tags),
                chord=display.frame.chord,
                held_power=display.held_power,
                markers=read_markers(self.markers.places_hz, spots),
                harmonics=settings.marker_harmonics,
                reference=reference,
                smooth=settings.interpolate,
            )
        else:
            data = SpectrumData(scaling, reference=reference, smooth=settings.interpolate)
            self.clear()
        if not settings.shows("spectrum"):
            # Nothing is drawn, but keys still step the markers and fit the levels.
            self.data, self.labels = replace(data, markers=old.markers), []
            return
        self.set_data(data)
        changed = (data.scaling, data.reference, data.chord) != (
            old.scaling,
            old.reference,
            old.chord,
        )
        if renew := self.tracker.renewed or changed or not display:
            self._write_captions()
        self._read_cursor(digits=renew)

    def step_marker(self, way: int) -> None:
        if self.data.spots:
            self.markers.step(way, self.data.spots, self.range_hz)
            self.set_markers(self.markers.places_hz)

    def set_markers(self, places_hz: list[float]) -> None:
        self.markers.places_hz = places_hz
        if self.data.spots:
            self.set_data(replace(self.data, markers=read_markers(places_hz, self.data.spots)))
        self._write_captions()
        self.markers_changed.emit()

    def restyle(self) -> None:
        super().restyle()
        self.legend.set_paint_style(self.paint_style)
        self._cursor.set_colour(self.paint_style.theme.text)

    def redraw(self) -> None:
        super().redraw()
        self._write_captions()
        self._read_cursor(digits=True)

    def on_pointer_moved(self) -> None:
        self._read_cursor(digits=True)

    def _spots(self, display: Display, scaling: Scaling, *, compared: bool) -> Spots:
        spectrum, settings = display.spectrum, self._settings
        if display.mean_power is not None or not settings.shows("spectrum"):
            return Spots(spectrum, display.power, scaling, display.windows)
        # A held or stored curve has only its bins, so one that is compared with it keeps to them.
        if settings.interpolate and not compared and display.held_power is None:
            spectrum = (
                zero_padded(spectrum) if self._frozen else zero_padded(spectrum, MOVING_FFT_SIZE)
            )
        if self._frozen or not settings.steady_noise or spectrum.fft_size > _LARGEST_STEADIED:
            self._smoother.reset()
            return Spots(spectrum, spectrum.power, scaling)
        padding = spectrum.fft_size // len(spectrum.samples)
        is_deep = settings.level_top_dbfs - settings.level_span_db < _SINGLE_PRECISION_DBFS
        raw = spectrum.power if is_deep else single_precision_power(spectrum)
        power = self._smoother.process(raw, display.frame.time_s, padding)
        return Spots(spectrum, power, scaling, noise_smoothing.WINDOWS)

    def _track(self, display: Display, spots: Spots) -> None:
        frame, peaks = display.frame, self._settings.mark_peaks
        if self._frozen:
            self.tracker.freeze(frame.notes, spots, self.range_hz, peaks=peaks)
        else:
            self.tracker.update(frame.notes, spots, frame.time_s, self.range_hz, peaks=peaks)

    def _on_range_hz_changed(self) -> None:
        if self._frozen:  # other peaks have come into view, and no new frame will label them
            self.show_display(self._display, self.data.scaling, self.data.reference, frozen=True)

    def _on_clicked(self, point: QPointF) -> None:
        self._markers_before = list(self.markers.places_hz)
        if self.data.spots:
            spot = spot_near(self.data.spots, self.axes, point.x(), self.paint_style.em)
            self.markers.toggle(spot.hz, self.axes, self.paint_style.em)
            self.set_markers(self.markers.places_hz)

    def _read_cursor(self, *, digits: bool) -> None:
        spots, style, rect = self.data.spots, self.paint_style, self.axes.rect
        if spots and self.pointer is not None:
            spot = spot_near(spots, self.axes, self.pointer.x(), style.em)
            self._cursor.show(spot)
            if digits:
                unit = spots.scaling.unit
                self.cursor_text = spot_words(spot, unit, self._tuning, style.naming)
                y = rect.bottom() - 2.8 * style.em
                self._cursor_words.show_beside(
                    self.cursor_text, self.axes.x(spot.hz), y, rect, style
                )
        elif self.cursor_text:
            self.cursor_text = ""
            self._cursor.show(None)
            self._cursor_words.set_text("")

    def _write_captions(self) -> None:
        """Renew the words in the plot's corners and below it."""
        data, style, rect, theme = (
            self.data,
            self.paint_style,
            self.axes.rect,
            self.paint_style.theme,
        )
        self._unit.set_text(data.scaling.axis_unit, theme.muted, 0.92 * style.em)
        self._unit.setPos(rect.topLeft() + QPointF(0.4, 0.2) * style.em)
        zoomed = self.is_zoomed or levels_are_zoomed(self._settings)
        self._hint.set_text("0 resets the zoom" * zoomed, theme.muted, 0.92 * style.em)
        self._hint.setPos(rect.topRight() + QPointF(-0.4, 1.4) * style.em)
        chord = style.naming.chord(data.chord) if data.chord and self.row_end_em else ""
        self._chord.set_text(chord, theme.note, _CHORD_EM * style.em, bold=True)
        self._chord.setPos(rect.right(), rect.top() - ROW_EM * style.em / 2)
        remarks = [(printable(" · ".join(data.scaling.remarks)), theme.text)]
        if data.spots:
            remarks.append((unresolved_words(data.spots.scaler), theme.muted))
        if (display := self._display) and display.span_s:
            remarks.append((f"average of the selected {display.average_s:.2f} s", theme.text))
        remarks.append((reference_title(data.reference), theme.reference))
        readings = marker_lines(data.markers, data.scaling.unit, self._tuning, style.naming)
        self.legend.show_lines(without_blanks([(words, theme.good) for words in readings], remarks))
