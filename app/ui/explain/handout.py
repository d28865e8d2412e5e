"""The talk as a PDF, drawn by the code that draws the slides. Safe off the GUI thread."""

import math
from dataclasses import replace
from functools import partial

from PySide6.QtCore import QBuffer, QLocale, QMarginsF, QRectF, Qt
from PySide6.QtGui import QColor, QPageSize, QPainter, QPdfWriter

from app.formats.moments import Moment
from app.ui.explain.lesson import Lesson
from app.ui.explain.plots import rows
from app.ui.explain.script import STEPS
from app.ui.explain.sentences import INTRODUCTION, SENTENCES, TITLE
from app.ui.explain.slide import SIZE_EM, Slide
from app.ui.paint.figure import paint_picture
from app.ui.paint.painter import font
from app.ui.paint.theme import Style, load_theme

_DOTS_PER_INCH = 360
_POINT = _DOTS_PER_INCH // 72
_MARGIN = 44 * _POINT
_GAP = 14 * _POINT
_SLIDES_PER_PAGE = 4  # the title takes the place of one
_TITLE_PT, _TEXT_PT, _FOOT_PT = 26, 11, 9
_Align = Qt.AlignmentFlag


def handout_places(*, deeper: bool) -> list[int]:
    """Return the steps that are printed, in the order of the talk."""
    printed = [place for place, step in enumerate(STEPS) if step.name in SENTENCES]
    return [place for place in printed if deeper or not STEPS[place].is_deeper]


def handout(moment: Moment, style: Style, *, deeper: bool = False) -> bytes:
    """Return numbered pages of slides, each beside a sentence. `deeper` adds the deeper steps."""
    lesson, places = Lesson(moment), handout_places(deeper=deeper)
    buffer = QBuffer()
    buffer.open(QBuffer.OpenModeFlag.WriteOnly)
    writer = _writer(buffer)
    sheet = QRectF(0, 0, writer.width(), writer.height()).marginsRemoved(QMarginsF() + _MARGIN)
    slots = rows(sheet, *[1] * _SLIDES_PER_PAGE, gap=_GAP)
    page_count = math.ceil((1 + len(places)) / _SLIDES_PER_PAGE)
    with QPainter(writer) as qpainter:
        _draw_title(qpainter, slots[0], style.non_default_text)
        _draw_foot(qpainter, sheet, 1, page_count)
        style = replace(style, non_default_text="")
        for number, place in enumerate(places, 1):
            page, slot = divmod(number, _SLIDES_PER_PAGE)
            if slot == 0:
                writer.newPage()
                _draw_foot(qpainter, sheet, page + 1, page_count)
            _draw_step(qpainter, slots[slot], Slide.still(place, lesson), style)
    return bytes(buffer.data().data())


def _writer(buffer: QBuffer) -> QPdfWriter:
    writer = QPdfWriter(buffer)
    writer.setTitle(TITLE)
    writer.setCreator("Tonescope")
    writer.setResolution(_DOTS_PER_INCH)
    is_letter = QLocale().measurementSystem() == QLocale.MeasurementSystem.ImperialUSSystem
    sizes = QPageSize.PageSizeId
    writer.setPageSize(QPageSize(sizes.Letter if is_letter else sizes.A4))
    writer.setPageMargins(QMarginsF())
    return writer


def _write(
    qpainter: QPainter, rect: QRectF, words: str, size_pt: int, align: Qt.AlignmentFlag
) -> None:
    """The paper is white in every theme."""
    qpainter.setFont(font(size_pt * _POINT, bold=size_pt == _TITLE_PT))
    qpainter.setPen(QColor(load_theme("light").text))
    qpainter.drawText(rect, align | Qt.TextFlag.TextWordWrap, words)


def _draw_title(qpainter: QPainter, rect: QRectF, settings_text: str) -> None:
    above, below = rows(rect, 2, 3, gap=_GAP)
    _write(qpainter, above, TITLE, _TITLE_PT, _Align.AlignBottom)
    _write(qpainter, below, f"{INTRODUCTION}\n\n{settings_text}", _TEXT_PT, _Align.AlignTop)


def _draw_foot(qpainter: QPainter, sheet: QRectF, page: int, page_count: int) -> None:
    write = partial(_write, qpainter, QRectF(sheet.left(), sheet.bottom(), sheet.width(), _MARGIN))
    write(TITLE, _FOOT_PT, _Align.AlignVCenter)
    write(f"Page {page} of {page_count}", _FOOT_PT, _Align.AlignVCenter | _Align.AlignRight)


def _draw_step(qpainter: QPainter, rect: QRectF, slide: Slide, style: Style) -> None:
    size = round(rect.height() * SIZE_EM.width() / SIZE_EM.height()), round(rect.height())
    qpainter.save()
    qpainter.translate(rect.topLeft())
    paint_picture(qpainter, slide, size, style, medium="svg")
    qpainter.setPen(QColor(style.theme.line))
    qpainter.setBrush(Qt.BrushStyle.NoBrush)
    qpainter.drawRect(0, 0, *size)
    qpainter.restore()
    step = STEPS[slide.place]
    words = "Going deeper: " * step.is_deeper + SENTENCES[step.name]
    _write(qpainter, rect.adjusted(size[0] + _GAP, 0, 0, 0), words, _TEXT_PT, _Align.AlignVCenter)
