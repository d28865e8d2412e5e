"""Pictures for a slide or a paper, as PNG or vector SVG."""

import sys
from collections.abc import Callable
from dataclasses import dataclass, replace

from PySide6.QtCore import QBuffer, QRect, QRectF, QSize
from PySide6.QtGui import QImage, QPainter
from PySide6.QtSvg import QSvgGenerator
from PySide6.QtWidgets import QApplication

from app.text_format import printable
from app.ui.paint.painter import CENTRE, Medium, Painter
from app.ui.paint.theme import Style, load_theme

PICTURE_FORMATS = (".png", ".svg")
_DESIGN_SIZE = (960, 540)  # the size at which a picture's text is as large as the window's
_SIDE_SHARE = 0.27  # of a picture's width, for a table beside the plot

Drawing = Callable[[Painter, QRectF], None]


@dataclass(frozen=True, eq=False, kw_only=True)
class Sheet:
    """A drawing with a title of its own, which `title` replaces if it is given."""

    title: str = ""

    def __call__(self, painter: Painter, rect: QRectF) -> None:
        raise NotImplementedError


def with_title(drawing: Drawing, title: str) -> Drawing:
    """Replace a sheet's title, or write one above any other drawing."""
    if not title:
        return drawing
    if isinstance(drawing, Sheet):
        return replace(drawing, title=title)

    def draw(painter: Painter, rect: QRectF) -> None:
        words, em = printable(title), painter.em
        size = painter.fit(words, 1.4, rect.width() - 3 * em, bold=True)
        painter.text(
            rect.center().x(),
            rect.top() + 2 * em,
            words,
            painter.theme.text,
            size,
            CENTRE,
            bold=True,
        )
        drawing(painter, rect.adjusted(0, 3 * em, 0, 0))

    return draw


def side_by_side(main: Drawing, side: Drawing) -> Drawing:
    def draw(painter: Painter, rect: QRectF) -> None:
        width, em = _SIDE_SHARE * rect.width(), painter.em
        main(painter, rect.adjusted(0, 0, -width, 0))
        side(painter, rect.adjusted(rect.width() - width - em, 0.8 * em, -0.5 * em, -0.5 * em))

    return draw


def draw_sheet(
    painter: Painter, rect: QRectF, title: str, names: tuple[str, str], caption: str
) -> QRectF:
    """Write a plot's title, the names of its axes and its caption, and return where it goes."""
    theme, em, title, caption = painter.theme, painter.em, printable(title), printable(caption)
    plot = rect.adjusted(6 * em, 3.6 * em, -2.2 * em, -6 * em)
    size, middle = painter.fit(title, 1.4, plot.width(), bold=True), plot.center()
    painter.text(plot.left(), rect.top() + 2 * em, title, theme.text, size, bold=True)
    painter.text(middle.x(), plot.bottom() + 2.6 * em, names[0], theme.text, align=CENTRE)
    painter.upright_text(rect.left() + 1.7 * em, middle.y(), names[1], theme.text)
    size = painter.fit(caption, 0.95, plot.width())
    painter.text(plot.left(), rect.bottom() - 1.5 * em, caption, theme.muted, size)
    return plot


def render_image(drawing: Drawing, size: tuple[int, int], style: Style) -> QImage:
    image = QImage(*size, QImage.Format.Format_RGB32)
    with QPainter(image) as qpainter:
        paint_picture(qpainter, drawing, size, style, medium="png")
    return image


def encode_png(image: QImage) -> bytes:
    buffer = QBuffer()
    buffer.open(QBuffer.OpenModeFlag.WriteOnly)
    image.save(buffer, "PNG")  # type: ignore[call-overload]
    return bytes(buffer.data().data())


def render(drawing: Drawing, suffix: str, size: tuple[int, int], style: Style) -> bytes:
    """Return the bytes of a .png or .svg file."""
    if suffix == ".png":
        return encode_png(render_image(drawing, size, style))
    buffer, svg = QBuffer(), QSvgGenerator()
    buffer.open(QBuffer.OpenModeFlag.WriteOnly)
    svg.setOutputDevice(buffer)
    svg.setSize(QSize(*size))
    svg.setViewBox(QRect(0, 0, *size))
    svg.setResolution(96)  # CSS's, so that a pixel of ours is one of the reader's
    svg.setTitle("Tonescope snapshot")
    svg.setDescription("")
    with QPainter(svg) as qpainter:
        paint_picture(qpainter, drawing, size, style, medium="svg")
    return bytes(buffer.data().data())


def offscreen_picture(drawing: Drawing, suffix: str, size: tuple[int, int], theme: str) -> bytes:
    """Render without a display, for the command line."""
    if not QApplication.instance():
        # Elsewhere there is always a window system, and only it knows the system's fonts.
        platform = ["-platform", "offscreen"] if sys.platform == "linux" else []
        QApplication(["tonescope", *platform])
    return render(drawing, suffix, size, Style(load_theme(theme)))


def paint_picture(
    qpainter: QPainter, drawing: Drawing, size: tuple[int, int], style: Style, *, medium: Medium
) -> None:
    scale = min(side / design for side, design in zip(size, _DESIGN_SIZE, strict=True))
    painter = Painter(qpainter, replace(style, scale=scale, bold=True), medium=medium)
    rect = QRectF(0, 0, *size)
    painter.box(rect, style.theme.panel)
    if words := style.non_default_text:
        fitted = painter.fit(words, 1.05, rect.width() - 3 * painter.em, bold=True)
        painter.text(
            rect.center().x(), 1.2 * painter.em, words, style.theme.note, fitted, CENTRE, bold=True
        )
        rect.setTop(1.8 * painter.em)
    drawing(painter, rect)
