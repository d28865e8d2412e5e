"""A spectrogram as a picture, with its axes, colour bar and caption."""

from dataclasses import dataclass
from typing import Self

from PySide6.QtCore import QRectF

from app.formats.spectrogram import SpectrogramData, SpectrogramSpec
from app.text_format import MINUTE_S
from app.ui.paint.figure import Sheet, draw_sheet, picture_scale, sheet_area
from app.ui.paint.painter import Painter
from app.ui.paint.theme import BASE_FONT_PX
from app.ui.plots.colour_bar import WIDTH_EM
from app.ui.plots.plot import Range
from app.ui.plots.span_plot import SpanPlot
from app.worker.level_codes import LevelCodes, for_display, power_to_codes
from dspcore.arrays import FloatArray

Pitch = tuple[FloatArray, FloatArray]  # times, and frequencies that are NaN where there is none


def image_size(size: tuple[int, int]) -> tuple[int, int]:
    """Return how many columns and rows a picture of this size has room for."""
    em = BASE_FONT_PX * picture_scale(size)
    area = sheet_area(QRectF(0, 0, size[0] - WIDTH_EM * em, size[1]), em)
    return round(area.width()), round(area.height())


@dataclass(frozen=True, eq=False)
class SpectrogramFigure(Sheet):
    source: str
    caption: str
    spec: SpectrogramSpec
    level_codes: LevelCodes
    range_dbfs: Range
    pitch: Pitch | None = None

    @classmethod
    def of(cls, data: SpectrogramData, range_dbfs: Range, pitch: Pitch | None = None) -> Self:
        return cls(
            data.source, data.caption, data.spec, power_to_codes(data.power), range_dbfs, pitch
        )

    def __call__(self, painter: Painter, rect: QRectF) -> None:
        span_s, axis = self.spec.span_s, self.spec.axis
        caption = self.caption + " · with the pitch line" * bool(self.pitch)
        unit = ("s", "min:s", "h:min:s")[(span_s[1] >= MINUTE_S) + (span_s[1] >= 60 * MINUTE_S)]
        titles = f"Time ({unit})", "Frequency (Hz)"
        sheet = rect.adjusted(0, 0, -WIDTH_EM * painter.em, 0)
        area = draw_sheet(painter, sheet, self.title or self.source, titles, caption)
        right = area.right() + (WIDTH_EM + 0.6) * painter.em
        painter.upright_text(right, area.center().y(), "Level (dBFS)", painter.theme.text)
        plot = SpanPlot(painter.medium)
        plot.set_frequency_limits((axis.low_hz, axis.high_hz), log=axis.log)
        plot.box.setXRange(*span_s)
        plot.set_range_dbfs(self.range_dbfs)
        plot.set_paint_style(painter.style)
        whole = plot.fit_around(area)
        plot.show_codes(for_display(self.level_codes, plot.image_size))
        if self.pitch:
            plot.pitch_line.show()
            plot.show_pitch(*self.pitch)
        plot.paint_once(painter.qpainter, whole)
