"""The huge note, the verdict in shape and words, and the needle."""

import math
from dataclasses import dataclass
from functools import partial

from PySide6.QtCore import QRectF

from app.session.tuning.reading import Reading, Verdict
from app.text_format import hertz, number
from app.ui.paint.painter import CENTRE, Painter
from app.ui.paint.reading import draw_note, reading_colour
from app.ui.paint.theme import faded
from app.ui.tuner.beat import DialOverlay
from app.ui.tuner.prompts import Prompt
from dspcore.music.notes import Naming

_SCALE_CENTS = 50
_KNEE_CENTS = 10  # the scale is widest within this of the centre, where the fine work is done
_MARKS_CENTS = (0, 5, 10, 20, 30, 50)
_FAR_MARKS_CENTS = (100, 300, 1200)
_MINOR_MARKS_CENTS = (5, 20, 30, 100)  # a wide scale labels these only if it has room
_ALL_LABELS_EM = 70
_FAR_SHARE = 0.36  # of a wide scale lies beyond _SCALE_CENTS
_SEMITONE_CENTS = 100
SIDE_SHARE = 0.24  # of the width, at each end, holds digits and no words


def needle_share(cents: float, *, is_wide: bool = False) -> float:
    """Return where the needle stands, from -1 to 1. A wide scale goes on to an octave."""
    share = min(math.asinh(abs(cents) / _KNEE_CENTS) / math.asinh(_SCALE_CENTS / _KNEE_CENTS), 1)
    if is_wide:
        far_cents = min(max(abs(cents), _SCALE_CENTS), _FAR_MARKS_CENTS[-1])
        far = math.log(far_cents / _SCALE_CENTS, _FAR_MARKS_CENTS[-1] / _SCALE_CENTS)
        share = (1 - _FAR_SHARE) * share + _FAR_SHARE * far
    return math.copysign(share, cents)


def advice(reading: Reading, if_note: str = "") -> str:
    """With `if_note`, the advice holds only if the sound is that string or key."""
    if reading.in_attack:
        return "listening…"
    if reading.verdict is Verdict.IN_TUNE:
        return str(reading.verdict.value)
    way = "up" if reading.verdict is Verdict.FLAT else "down"
    semitones = round(abs(reading.cents) / _SEMITONE_CENTS)
    far = abs(reading.cents) >= 0.75 * _SEMITONE_CENTS
    distance = f" {semitones} semitone{'s' * (semitones > 1)}" if far else ""
    start = f"If this is {if_note}," if if_note else f"{reading.verdict.value} ·"
    return f"{start} tune {way}{distance}"


def draw_verdict(
    painter: Painter, x: float, y: float, radius: float, verdict: Verdict, colour: str
) -> None:
    """A tick, or an arrowhead that points the way to turn."""
    if verdict is Verdict.IN_TUNE:
        corners = (
            (-1, 0.1),
            (-0.35, 0.75),
            (1, -0.55),
            (0.72, -0.83),
            (-0.35, 0.2),
            (-0.72, -0.18),
        )
        painter.shape([(x + dx * radius, y + dy * radius) for dx, dy in corners], colour)
    else:
        tip = 0.8 * radius * (-1 if verdict is Verdict.FLAT else 1)
        painter.shape([(x - radius, y - tip), (x + radius, y - tip), (x, y + tip)], colour)


@dataclass(frozen=True)
class DialFace:
    """A Drawing of a reading."""

    reading: Reading | None = None
    tolerance_cents: float = 0.0
    prompt: Prompt = Prompt()  # noqa: RUF009 - immutable; it stands in place of a reading
    overlay: DialOverlay | None = None
    lock: str = ""  # names the locked string or key
    is_conditional: bool = False  # the reading may be of another string or key
    is_wide: bool = False  # the scale is for a string or a key, which may be semitones away

    def words(self, naming: Naming) -> str:
        """Return the advice for the reading, if there is one."""
        if not (reading := self.reading):
            return ""
        return advice(reading, naming.note(reading.target.midi) if self.is_conditional else "")

    @property
    def needle_cents(self) -> float | None:
        return self.reading.cents if self.reading and not self.reading.in_attack else None

    def __call__(self, painter: Painter, rect: QRectF) -> None:
        painter.qpainter.save()
        painter.qpainter.translate(rect.topLeft())
        self._draw(painter, rect.translated(-rect.topLeft()))
        painter.qpainter.restore()
        if self.overlay:
            self.overlay(painter, rect)

    def _draw(self, painter: Painter, rect: QRectF) -> None:
        self.draw_scale(painter, rect)
        self.draw_needle(painter, rect)
        self.draw_words(painter, rect)
        self.draw_digits(painter, rect)

    def draw_words(self, painter: Painter, rect: QRectF) -> None:
        theme, reading = painter.theme, self.reading
        height = rect.height()
        width = rect.width()
        x = rect.center().x()
        y, unit = 0.3 * height, _unit(painter, rect)
        if reading is None:
            headline, detail = self.prompt
            size = painter.fit(headline, 0.16 * unit, 0.9 * width)
            painter.text(x, y + 0.05 * height, headline, theme.muted, size, CENTRE)
            size = painter.fit(detail, max(0.06 * unit, 1), 0.94 * width)
            painter.text(x, 0.56 * height, detail, theme.muted, size, CENTRE)
            return
        colour = reading_colour(reading, theme)
        text = theme.text if reading.live else theme.dimmed
        good = reading.verdict is Verdict.IN_TUNE and not reading.in_attack
        draw_note(
            painter, x, y, reading.target.midi, colour if good else text, 0.62 * unit, 0.3 * width
        )
        for side in () if reading.in_attack else (-1, 1):
            if good or (side < 0) == (reading.verdict is Verdict.FLAT):
                draw_verdict(
                    painter, x + side * 0.205 * width, y, 0.04 * width, reading.verdict, colour
                )
        words = self.words(painter.style.naming)
        size = painter.fit(words, 0.1 * unit, (0.98 - 2 * SIDE_SHARE) * width, bold=True)
        painter.text(x, 0.63 * height, words, colour, size, CENTRE, bold=True)

    def draw_digits(self, painter: Painter, rect: QRectF) -> None:
        """They keep to the sides, and change more often than the words."""
        theme = painter.theme
        width = rect.width()
        y = 0.3 * rect.height()
        unit = _unit(painter, rect)
        size = painter.fit(self.lock, 0.07 * unit, 0.21 * width)
        painter.text(0.13 * width, 0.1 * rect.height(), self.lock, theme.note, size, CENTRE)
        if (reading := self.reading) is None or reading.in_attack:
            return
        colour = reading_colour(reading, theme)
        text = theme.text if reading.live else theme.dimmed
        cents = number(reading.cents, signed=True)
        room = 0.21 * width
        size = painter.fit(cents, 0.2 * unit, room, bold=True)
        painter.text(0.13 * width, y, cents, colour, size, CENTRE, bold=True)
        hz = hertz(reading.hz)
        painter.text(0.87 * width, y, hz, text, painter.fit(hz, 0.11 * unit, room), CENTRE)
        target = f"target {hertz(reading.target.hz)}"
        if reading.target.degree is not None:
            target = f"degree {reading.target.degree}: {hertz(reading.target.hz)}"
        muted = theme.muted if reading.live else theme.dimmed
        below = y + 0.15 * unit * painter.em
        painter.text(0.13 * width, below, "cents", muted, 0.06 * unit, CENTRE)
        painter.text(
            0.87 * width, below, target, muted, painter.fit(target, 0.06 * unit, room), CENTRE
        )

    def draw_scale(self, painter: Painter, rect: QRectF) -> None:
        scale = _scale_in(rect)
        bottom = rect.height()
        theme = painter.theme
        middle = scale.center().y()
        x = partial(self._x_on, scale)
        zone = x(self.tolerance_cents) - x(0)
        painter.box(
            QRectF(x(0) - zone, scale.top(), 2 * zone, scale.height()), faded(theme.good, 0.2)
        )
        has_room = not self.is_wide or scale.width() > _ALL_LABELS_EM * painter.em
        marks = (*_MARKS_CENTS, *_FAR_MARKS_CENTS)
        far = range(_SEMITONE_CENTS, marks[-1] + 1, _SEMITONE_CENTS) if self.is_wide else ()
        for cents in sorted({*range(-_SCALE_CENTS, _SCALE_CENTS + 1), *far, *(-c for c in far)}):
            marked = abs(cents) in marks
            if marked or abs(cents) < _KNEE_CENTS or cents % 5 == 0:
                reach = scale.height() * (0.5 if cents == 0 else 0.32 if marked else 0.16)
                colour = theme.muted if marked else theme.line
                painter.line(
                    x(cents),
                    middle - reach,
                    x(cents),
                    middle + reach,
                    colour,
                    2 * painter.style.scale,
                )
            if marked and (has_room or abs(cents) not in _MINOR_MARKS_CENTS):
                y = (scale.bottom() + bottom) / 2
                painter.text(x(cents), y, number(cents, 0, signed=True), theme.muted, 1, CENTRE)

    def needle_box(self, rect: QRectF) -> QRectF:
        scale = _scale_in(rect)
        # It moves by half pixels, so that a smaller change needs no repaint.
        tip = round(2 * self._x_on(scale, self.needle_cents or 0.0)) / 2
        half = 0.07 * scale.height()
        return QRectF(tip - 3 * half, scale.top() - 2 * half, 6 * half, scale.height() + 2 * half)

    def draw_needle(self, painter: Painter, rect: QRectF) -> None:
        if self.reading and not self.reading.in_attack:
            box = self.needle_box(rect)
            colour = reading_colour(self.reading, painter.theme)
            half, top = box.width() / 6, box.top()
            painter.box(box.adjusted(2 * half, 0, -2 * half, 0), colour, half)
            point = (box.center().x(), top + 5 * half)
            painter.shape([(box.left(), top), (box.right(), top), point], colour)

    def _x_on(self, scale: QRectF, cents: float) -> float:
        return scale.center().x() + needle_share(cents, is_wide=self.is_wide) * scale.width() / 2


def _unit(painter: Painter, rect: QRectF) -> float:
    """Every size is a share of the panel."""
    return min(rect.height(), rect.width() / 2.6) / painter.em


def _scale_in(rect: QRectF) -> QRectF:
    width, height = rect.width(), rect.height()
    return QRectF(0.05 * width, 0.73 * height, 0.9 * width, 0.16 * height)
