"""The tuner's face on screen, repainted only where it has changed."""

from functools import partial

from PySide6.QtCore import QRect, QRectF
from PySide6.QtGui import QHideEvent, QRegion, QResizeEvent

from app.session.tuning.reading import Reading
from app.text_format import hertz, number
from app.ui.paint.announcer import Announcer
from app.ui.paint.canvas import Canvas
from app.ui.paint.layer import Layer
from app.ui.paint.painter import Painter
from app.ui.tuner.face import SIDE_SHARE, DialFace


class Dial(Canvas):
    def __init__(self) -> None:
        super().__init__()
        self.face = DialFace()
        self._announcer = Announcer(self, "Tuner dial")
        self._scale = Layer(self)
        self._needle = QRectF()  # where it was last asked for
        self._digits: tuple[str, str] | None = None
        self._upper = self._words = QRect()  # all above the needle, and the middle of that

    @property
    def reading(self) -> Reading | None:
        return self.face.reading

    def show_face(self, face: DialFace) -> None:
        if face == self.face:
            return
        self.face, reading = face, face.reading
        self._announce()
        advice = face.words(self.paint_style.naming)
        words = (reading.target, reading.live, advice) if reading else face.prompt
        self.redraw_for((words, face.tolerance_cents, face.overlay, face.lock, face.is_wide))
        digits = (number(reading.cents), hertz(reading.hz)) if reading else None
        if digits != self._digits:
            self._digits = digits
            self.update(QRegion(self._upper) - QRegion(self._words))
        if (needle := face.needle_box(QRectF(self.rect()))) != self._needle:
            self.update((needle | self._needle).toAlignedRect().adjusted(-2, -1, 2, 1))
            self._needle = needle

    def _announce(self) -> None:
        if (reading := self.face.reading) is None:
            self._announcer.say(". ".join(filter(None, self.face.prompt)))
            return
        naming = self.paint_style.naming
        words = f"{naming.note(reading.target.midi)}, {self.face.words(naming)}"
        figures = f"{number(reading.cents, signed=True)} cents, {hertz(reading.hz)}"
        self._announcer.say(words, "" if reading.in_attack else figures)

    def resizeEvent(self, _event: QResizeEvent) -> None:
        self._needle = self.face.needle_box(QRectF(self.rect()))
        side = int(SIDE_SHARE * self.width())
        height = int(self._needle.top()) - 2
        self._upper = QRect(0, 0, self.width(), height)
        self._words = self._upper.adjusted(side, 0, -side, 0)

    def hideEvent(self, _event: QHideEvent) -> None:
        self._scale = Layer(self)  # which frees its pixmap

    def draw(self, painter: Painter, rect: QRectF) -> None:
        """Most frames move the needle or the digits alone, over a scale that is kept.

        Repainting only those saves the Tuner 3.5% of its CPU, and keeping the scale 6%.
        """
        face = self.face
        if self._scale.renew(
            self.paint_style, (face.tolerance_cents, face.is_wide), self.background()
        ):
            self._scale.add(self.paint_style, partial(face.draw_scale, rect=rect))
        if self.exposed.boundingRect().bottom() > self._upper.bottom():
            self._scale.show(painter)
            face.draw_needle(painter, rect)
        if self.exposed.intersects(self._words if face.reading else self._upper):
            face.draw_words(painter, rect)
        if self.exposed.intersects(self._upper):
            face.draw_digits(painter, rect)
        if face.overlay:
            face.overlay(painter, rect)
