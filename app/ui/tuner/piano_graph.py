"""The keyboard-wide graph: a piano's targets, and where each key was last measured."""

import math
from dataclasses import dataclass

import numpy as np
from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QMouseEvent

from app.formats.piano import Piano, from_equal_cents
from app.session.tuning.pianos import Pianos
from app.session.tuning.reading import Verdict, judge
from app.text_format import number, printable
from app.ui.paint.axes import Axes, linear_ticks
from app.ui.paint.canvas import Canvas
from app.ui.paint.painter import CENTRE, Painter
from app.ui.paint.reading import verdict_colour
from app.ui.paint.theme import BASE_FONT_PX, faded
from app.ui.tuner.face import draw_verdict
from dspcore import Tuning
from dspcore.music.notes import cents_between
from dspcore.music.stretch import KEYS

_BLACK_KEYS = (1, 3, 6, 8, 10)
_X_RANGE = (KEYS[0] - 0.5, KEYS[-1] + 0.5)
_RANGE_STEP_CENTS = 10
_KEYS_EM = 1.5  # the height of the keyboard under the plot


def plot_area(rect: QRectF, em: float) -> QRectF:
    return rect.adjusted(4.3 * em, 0.9 * em, -1.4 * em, -(_KEYS_EM + 1.9) * em)


@dataclass(frozen=True)
class PianoFigure:
    """A Drawing. Heights are cents from equal temperament."""

    piano: Piano
    tuning: Tuning
    tolerance_cents: float
    playing: int | None = None

    def __call__(self, painter: Painter, rect: QRectF) -> None:
        theme, tuning, keys = painter.theme, self.tuning, self.piano.keys
        targets = np.array([from_equal_cents(tuning.note_hz(m), m, tuning) for m in KEYS])
        heard = {midi: from_equal_cents(key.hz, midi, tuning) for midi, key in keys.items()}
        every = [*targets.tolist(), *heard.values()]
        low, high = (
            _RANGE_STEP_CENTS * outwards(end(every) / _RANGE_STEP_CENTS + margin)
            for outwards, end, margin in ((math.floor, min, -0.3), (math.ceil, max, 0.3))
        )
        axes = Axes(plot_area(rect, painter.em), _X_RANGE, (low, high))
        plot, key_px = axes.rect, axes.rect.width() / len(KEYS)
        ticks = linear_ticks(low, high, max(plot.height() / (1.6 * painter.em), 2))
        painter.frame(
            axes,
            [(midi, "") for midi in KEYS if midi % 12 == 0],
            [(cents, f"{number(cents, 0, signed=True)} ¢") for cents, _ in ticks],
        )
        painter.line(plot.left(), axes.y(0.0), plot.right(), axes.y(0.0), theme.line)
        self._draw_keyboard(painter, axes)
        painter.curve(axes.x(np.array(KEYS, dtype=float)), axes.y(targets), theme.accent, 2)
        radius = min(0.42 * key_px, 0.4 * painter.em)
        for midi, cents in heard.items():
            verdict = judge(
                cents_between(keys[midi].hz, tuning.note_hz(midi)), self.tolerance_cents
            )
            _draw_key_mark(painter, axes.x(float(midi)), axes.y(cents), radius, verdict)

    def _draw_keyboard(self, painter: Painter, axes: Axes) -> None:
        theme, plot, locked = painter.theme, axes.rect, self.tuning.locked_key
        width = plot.width() / len(KEYS)
        height = _KEYS_EM * painter.em
        for midi in KEYS:
            key = QRectF(axes.x(midi - 0.5) + 0.5, plot.bottom() + 2, width - 1, height)
            colour = theme.note if midi == locked else theme.accent if midi == self.playing else ""
            if colour:
                column = QRectF(key.left(), plot.top(), key.width(), plot.height())
                painter.box(column, faded(colour, 0.18))
            painter.box(key, "#d4d7dc")  # ivory and ebony, in either theme
            if midi % 12 in _BLACK_KEYS:
                painter.box(key.adjusted(0, 0, 0, -0.3 * height), "#2b2e34")
            if colour:
                painter.box(key, colour)
            if midi % 12 == 0:
                name = painter.style.naming.note(midi)
                y = key.bottom() + 0.9 * painter.em
                painter.text(key.center().x(), y, name, theme.muted, 0.9, CENTRE)


def _draw_key_mark(painter: Painter, x: float, y: float, radius: float, verdict: Verdict) -> None:
    if verdict is Verdict.IN_TUNE:
        painter.dot(x, y, 0.85 * radius, verdict_colour(verdict, painter.theme))
    else:
        draw_verdict(painter, x, y, radius, verdict, verdict_colour(verdict, painter.theme))


@dataclass(frozen=True)
class PianoPage:
    """The figure with a title and a key to its marks, for a picture."""

    figure: PianoFigure

    def __call__(self, painter: Painter, rect: QRectF) -> None:
        em, theme, piano = painter.em, painter.theme, self.figure.piano
        page = rect.adjusted(2 * em, 3 * em, -em, -3 * em)
        self.figure(painter, page)
        plot = plot_area(page, em)
        title = f"{printable(piano.name)} · stretch {piano.stretch_percent:g}%"
        size = painter.fit(title, 1.4, 0.6 * plot.width(), bold=True)
        painter.text(plot.left(), rect.top() + 2 * em, title, theme.text, size, bold=True)
        axis = "Cents from equal temperament"
        painter.upright_text(rect.left() + 1.5 * em, plot.center().y(), axis, theme.text)
        x, y = plot.left(), rect.bottom() - 1.7 * em
        painter.line(x, y, x + 1.5 * em, y, theme.accent, 2 * painter.stroke)
        x += 4 * em + painter.text(x + 2 * em, y, "target", theme.muted)
        for verdict in Verdict:
            _draw_key_mark(painter, x, y, 0.4 * em, verdict)
            x += 3 * em + painter.text(x + em, y, f"measured {verdict.value.lower()}", theme.muted)


class PianoGraph(Canvas):
    """A click locks a key; a second click goes back to picking automatically."""

    def __init__(self, pianos: Pianos) -> None:
        super().__init__()
        self.figure: PianoFigure | None = None
        self._pianos = pianos
        self.setCursor(Qt.CursorShape.PointingHandCursor)
        self.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        self.setAccessibleName("Keyboard: Up and Down step the locked key")
        self.setToolTip(
            "Targets, and each key as last measured. Click a key to lock or release it."
        )

    def show_figure(self, figure: PianoFigure) -> None:
        self.figure = figure
        self.redraw_for(figure)

    def key_axes(self) -> Axes:
        area = plot_area(QRectF(self.rect()), BASE_FONT_PX * self.paint_style.scale)
        return Axes(area, _X_RANGE, (0, 1))

    def mousePressEvent(self, event: QMouseEvent) -> None:
        if (midi := round(self.key_axes().x_at(event.position().x()))) in KEYS:
            self._pianos.lock(None if midi == self._pianos.locked_key else midi)

    def draw(self, painter: Painter, rect: QRectF) -> None:
        if self.figure:
            self.figure(painter, rect)
