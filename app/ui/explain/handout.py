"""The whole talk as a PDF, drawn by the code that draws the slides. Safe off the GUI thread."""

from PySide6.QtCore import QBuffer, QMarginsF, QSizeF
from PySide6.QtGui import QPageSize, QPainter, QPdfWriter

from app.formats.moments import Moment
from app.ui.explain.lesson import Lesson
from app.ui.explain.script import STEPS
from app.ui.explain.slide import Slide
from app.ui.paint.figure import paint_picture
from app.ui.paint.theme import Style

HANDOUT_PLACES = [place for place, step in enumerate(STEPS) if not step.is_live]
_SIZE_PX = (1920, 1080)
_DOTS_PER_INCH = 144  # 13.33 by 7.5 inches, the usual size of a wide slide


def handout(moment: Moment, style: Style) -> bytes:
    """Return a page for every step but those of the live opening."""
    lesson, buffer = Lesson(moment), QBuffer()
    buffer.open(QBuffer.OpenModeFlag.WriteOnly)
    writer = QPdfWriter(buffer)
    writer.setTitle("How the notes were found")
    writer.setCreator("Tonescope")
    writer.setResolution(_DOTS_PER_INCH)
    writer.setPageSize(QPageSize(QSizeF(*_SIZE_PX) / _DOTS_PER_INCH, QPageSize.Unit.Inch))
    writer.setPageMargins(QMarginsF())
    with QPainter(writer) as qpainter:
        for page, place in enumerate(HANDOUT_PLACES):
            if page:
                writer.newPage()
            paint_picture(qpainter, Slide.still(place, lesson), _SIZE_PX, style, medium="svg")
    return bytes(buffer.data().data())
