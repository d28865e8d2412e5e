"""Pictures for a slide or a paper, as PNG or vector SVG. Safe off the GUI thread."""

import math
import sys
from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np
from PySide6.QtCore import QBuffer, QRect, QRectF, QSize
from PySide6.QtGui import QGuiApplication, QImage, QPainter
from PySide6.QtSvg import QSvgGenerator

from app.formats.spectrum import Curve, Snapshot
from app.ui.paint.axes import Axes, hz_ticks, linear_ticks
from app.ui.paint.ink import CENTRE, RIGHT, Ink, Medium
from app.ui.paint.labels import draw_labels
from app.ui.paint.theme import Look, faded, load_theme
from app.words import printable
from dspcore.fourier.reduce import PixelGroups

PICTURE_FORMATS = (".png", ".svg")
LOWEST_HZ = 20.0
_DESIGN_SIZE = (960, 540)  # the size at which a picture's text is as large as the window's
_RANGE_DB = 120

Drawing = Callable[[Ink, QRectF], None]


@dataclass(frozen=True)
class SpectrumFigure:
    """A Drawing of a snapshot."""

    snapshot: Snapshot
    range_hz: tuple[float, float] | None = None
    log: bool = True
    behind: tuple[Curve, ...] = ()  # the reference and the held peaks

    def __call__(self, ink: Ink, rect: QRectF) -> None:
        snapshot, theme, em = self.snapshot, ink.theme, ink.em
        curve = snapshot.curve
        plot = rect.adjusted(6 * em, 3.6 * em, -2.2 * em, -6 * em)
        range_hz = self.range_hz or (LOWEST_HZ * self.log, snapshot.spectrum.rate_hz / 2)
        top_db = max(10, 10 * math.ceil(curve.level_dbfs.max() / 10 + 1))
        bottom_db = min(-_RANGE_DB, 20 * math.floor(curve.level_dbfs.max() / 20 - 2))
        axes = Axes(plot, range_hz, (bottom_db, top_db), self.log)
        x_ticks = hz_ticks(*range_hz, plot.width() / (4.5 * em), log=self.log)
        ink.frame(axes, x_ticks, linear_ticks(*axes.y_range, plot.height() / (2.5 * em)))
        for index, other in enumerate(self.behind):
            colour = (theme.reference, theme.muted)[index]
            _draw_curve(ink, axes, other, colour, fill=False)
            y = plot.top() + (1 + 1.4 * index) * em
            ink.text(plot.right() - em / 2, y, printable(other.title)[:60], colour, 0.9, RIGHT)
        _draw_curve(ink, axes, curve, theme.accent, fill=True)
        draw_labels(ink, axes, snapshot.notes)

        title = printable(snapshot.source)
        if snapshot.chord:
            title += f" — {ink.look.naming.chord(snapshot.chord)}"
        size = ink.fit(title, 1.4, plot.width(), bold=True)
        ink.text(plot.left(), rect.top() + 2 * em, title, theme.text, size, bold=True)
        middle = plot.center()
        ink.text(middle.x(), plot.bottom() + 2.6 * em, "Frequency (Hz)", theme.text, align=CENTRE)
        ink.upright_text(rect.left() + 1.7 * em, middle.y(), "Level (dBFS)", theme.text)
        size = ink.fit(snapshot.caption, 0.95, plot.width())
        ink.text(plot.left(), rect.bottom() - 1.5 * em, snapshot.caption, theme.muted, size)


def _draw_curve(ink: Ink, axes: Axes, curve: Curve, colour: str, *, fill: bool) -> None:
    rect = axes.rect
    groups = PixelGroups(axes.x(curve.frequency_hz) - rect.left(), rect.width())
    x = groups.position_px + rect.left()
    if len(x) < 2:
        return
    y = axes.y(groups.maxima(curve.level_dbfs)).clip(rect.top(), rect.bottom())
    # The curve is cut by hand, since not every Qt writes a clip path into SVG.
    inside = x.clip(rect.left(), rect.right())
    x, y = inside, np.interp(inside, x, y)
    if fill:
        ink.area(x, y, rect.bottom(), faded(colour, 0.14))
    ink.curve(x, y, colour, 0.7)


def render_image(drawing: Drawing, size: tuple[int, int], look: Look) -> QImage:
    image = QImage(*size, QImage.Format.Format_RGB32)
    with QPainter(image) as painter:
        paint_picture(painter, drawing, size, look, medium="png")
    return image


def render(drawing: Drawing, suffix: str, size: tuple[int, int], look: Look) -> bytes:
    """Return the bytes of a .png or .svg file."""
    buffer = QBuffer()
    buffer.open(QBuffer.OpenModeFlag.WriteOnly)
    if suffix == ".png":
        render_image(drawing, size, look).save(buffer, "PNG")  # type: ignore[call-overload]
    else:
        svg = QSvgGenerator()
        svg.setOutputDevice(buffer)
        svg.setSize(QSize(*size))
        svg.setViewBox(QRect(0, 0, *size))
        svg.setResolution(96)  # CSS's, so that a pixel of ours is one of the reader's
        svg.setTitle("Tonescope snapshot")
        svg.setDescription("")
        with QPainter(svg) as painter:
            paint_picture(painter, drawing, size, look, medium="svg")
    return bytes(buffer.data().data())


def offscreen_picture(snapshot: Snapshot, suffix: str, size: tuple[int, int], theme: str) -> bytes:
    """Render without a display, for the command line."""
    if not QGuiApplication.instance():
        # Elsewhere there is always a window system, and only it knows the system's fonts.
        platform = ["-platform", "offscreen"] if sys.platform == "linux" else []
        QGuiApplication(["tonescope", *platform])
    return render(SpectrumFigure(snapshot), suffix, size, Look(load_theme(theme)))


def paint_picture(
    painter: QPainter, drawing: Drawing, size: tuple[int, int], look: Look, *, medium: Medium
) -> None:
    scale = min(side / design for side, design in zip(size, _DESIGN_SIZE, strict=True))
    ink = Ink(painter, replace(look, scale=scale, bold=True), medium=medium)
    rect = QRectF(0, 0, *size)
    ink.box(rect, look.theme.panel)
    if words := look.departures:
        fitted = ink.fit(words, 1.05, rect.width() - 3 * ink.em, bold=True)
        ink.text(rect.center().x(), 1.2 * ink.em, words, look.theme.note, fitted, CENTRE, bold=True)
        rect.setTop(1.8 * ink.em)
    drawing(ink, rect)
