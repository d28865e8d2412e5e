"""The spectrogram and the waveform as pictures."""

from dataclasses import dataclass

import numpy as np
from PySide6.QtCore import QRectF
from PySide6.QtGui import QImage

from app.formats.spectrum import Snapshot
from app.session.settings import Settings
from app.ui.analyzer.raster import Raster, Shades, colour_table
from app.ui.paint.axes import Axes, linear_ticks, upright_hz_ticks
from app.ui.paint.figure import draw_sheet
from app.ui.paint.ink import Ink
from app.worker import Column
from app.worker.spectra import SHADE_RANGE_DBFS, SHADES_PER_DB
from dspcore.arrays import FloatArray
from dspcore.fourier.reduce import envelope

_SCALE_EM = 5.5  # at the right, for the colour scale


@dataclass(frozen=True)
class SpectrogramFigure:
    snapshot: Snapshot  # for the title and the caption
    columns: list[Column]
    range_hz: tuple[float, float]
    settings: Settings

    def __call__(self, ink: Ink, rect: QRectF) -> None:
        settings, em, last = self.settings, ink.em, self.columns[-1]
        caption = f"ends at {last.time_s:.3f} s · {self.snapshot.settings_words}"
        caption += " · with the pitch line" * settings.pitch_line
        titles = "Time before the end (s)", "Frequency (Hz)"
        sheet = rect.adjusted(0, 0, -_SCALE_EM * em, 0)
        plot = QRectF(draw_sheet(ink, sheet, self.snapshot.source, titles, caption).toRect())
        count, width, log = len(self.columns), round(plot.width()), settings.log_axis
        range_s = (-count * last.duration_s, 0.0)
        y_range, y_ticks = upright_hz_ticks(self.range_hz, plot.height() / (2.2 * em), log=log)
        ink.frame(Axes(plot, range_s, y_range), linear_ticks(*range_s, width / (5 * em)), y_ticks)
        height, pitch = round(plot.height()), settings.pitch_line
        raster = Raster(self.range_hz, height, count / width, log=log, pitch=pitch)
        self._paint(ink, plot, raster.shades(self.columns, count, range(width)))
        bar = QRectF(plot.right() + em, plot.top(), em, plot.height())
        levels = np.linspace(*settings.shade_range_dbfs, height)
        shades = ((levels - SHADE_RANGE_DBFS[0]) * SHADES_PER_DB).clip(0).astype(np.uint8)
        self._paint(ink, bar, np.array([shades, shades]))
        scale = Axes(bar, (0, 1), settings.shade_range_dbfs)
        for level, text in linear_ticks(*scale.y_range, bar.height() / (2.5 * em)):
            ink.text(bar.right() + 0.4 * em, scale.y(level), text, ink.theme.muted, 0.9)
        ink.upright_text(bar.right() + 4.2 * em, bar.center().y(), "Level (dBFS)", ink.theme.text)

    def _paint(self, ink: Ink, rect: QRectF, shades: Shades) -> None:
        table = colour_table(ink.theme, self.settings.shade_range_dbfs)
        pixels = np.ascontiguousarray(table[shades.T[::-1]])
        width, height = shades.shape
        image = QImage(pixels.data, width, height, QImage.Format.Format_RGB32)
        ink.painter.drawImage(rect, image.copy())


@dataclass(frozen=True, eq=False)
class WaveformFigure:
    source: str
    caption: str
    time_ms: FloatArray
    values: FloatArray
    limit: float

    def __call__(self, ink: Ink, rect: QRectF) -> None:
        titles = "Time (ms)", "Amplitude (1 is full scale)"
        plot = draw_sheet(ink, rect, self.source, titles, self.caption)
        limit = max(self.limit, float(np.abs(self.values).max()))
        axes = Axes(plot, (0, float(self.time_ms[-1])), (-limit, limit))
        x_ticks = linear_ticks(*axes.x_range, plot.width() / (5 * ink.em))
        ink.frame(axes, x_ticks, linear_ticks(-limit, limit, plot.height() / (2.5 * ink.em)))
        time_ms, values = envelope(self.time_ms, self.values, round(plot.width()))
        ink.curve(axes.x(time_ms.clip(0)), axes.y(values), ink.theme.good, 0.8)
