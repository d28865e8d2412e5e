"""The notes that were played, as bars with names over the spectrogram."""

from PySide6.QtCore import QRectF

from app.session.timeline.chart import Chart
from app.ui.paint.painter import CENTRE, Painter
from app.ui.plots.image_plot import ImagePlot
from app.ui.timeline.chart_item import ChartItem
from dspcore import NoteEvent
from dspcore.music.notes import Naming

_HALF_SEMITONE = 2 ** (1 / 24)
_BAR_EM = (0.25, 1.3)  # the least and the greatest height of a bar
_NAME_SIZE = 0.8  # in ems
_REPEAT_EM = 10  # a note that is played again within this distance is not named again
_MOST_DRAWN = 3000  # more are too small to read, and slow to draw


class PianoRoll(ChartItem):
    """A bar has its pitch class's colour. A name that would overlap another is left out."""

    plot: ImagePlot

    def __init__(self, plot: ImagePlot, chart: Chart) -> None:
        super().__init__(plot, chart)
        self.setCacheMode(self.CacheMode.DeviceCoordinateCache)  # the playhead moves over it

    def has_content(self) -> bool:
        return bool(self.chart.notes.during(self.span_s))

    def draw(self, painter: Painter, area: QRectF) -> None:
        theme, notes = painter.theme, self.chart.notes.during(self.span_s)
        if len(notes) > _MOST_DRAWN:
            middle = area.center()
            painter.text(middle.x(), middle.y(), "Zoom in to see the notes", theme.text, 1, CENTRE)
            return
        bars = [self._bar(note, painter.em) for note in notes]
        painter.boxes([bar.adjusted(-1, -1, 1, 1) for bar in bars], theme.panel)  # their outlines
        for note, bar in zip(notes, bars, strict=True):
            painter.box(bar, theme.pitches[note.midi % 12])
        self._write_names(painter, notes, [bar & area for bar in bars])

    def _bar(self, note: NoteEvent, em: float) -> QRectF:
        plot = self.plot
        top, bottom = (plot.axes.y(plot.from_hz(note.hz * _HALF_SEMITONE**way)) for way in (1, -1))
        height = round(min(max(bottom - top, _BAR_EM[0] * em), _BAR_EM[1] * em))
        left, right = self.left_of(note.start_s), self.left_of(note.end_s)
        return QRectF(left, round((top + bottom - height) / 2), max(right - left - 1, 1), height)

    def _name(self, note: NoteEvent, naming: Naming) -> str:
        middle_s = (note.start_s + note.end_s) / 2
        chords = self.chart.chords.during((middle_s, middle_s))
        return naming.in_chord(chords[0].chord if chords else None).note(note.midi)

    def _write_names(self, painter: Painter, notes: list[NoteEvent], bars: list[QRectF]) -> None:
        naming, em = self.naming, painter.em
        tags: dict[int, QRectF] = {}  # the latest of each note
        for note, bar in zip(notes, bars, strict=True):
            before = tags.get(note.midi)
            if bar.width() < em / 2 or (before and bar.left() - before.left() < _REPEAT_EM * em):
                continue
            name, height, y = self._name(note, naming), _NAME_SIZE * em, bar.center().y()
            tag = QRectF(bar.left(), y - height / 2, painter.width(name, _NAME_SIZE) + 2, height)
            if not any(map(tag.intersects, tags.values())):
                tags[note.midi] = tag
                painter.box(tag, painter.theme.panel)
                painter.text(tag.left() + 1, y, name, painter.theme.text, _NAME_SIZE)
                self.names.append(name)
