"""A new piano's guided start: six notes to play, each ticked once it is measured well."""

from PySide6.QtCore import QRectF

from app.session.tuning.reading import Verdict
from app.ui.paint.canvas import Canvas
from app.ui.paint.painter import CENTRE, Painter
from app.ui.tuner.face import draw_verdict
from dspcore.music.stretch import GUIDE_KEYS

_WIDEST = 1.9  # a note's card, in its heights


class PianoGuide(Canvas):
    def __init__(self) -> None:
        super().__init__()
        self.setAccessibleName("Notes to measure on the piano")
        self.measured: list[int | None] = [None] * len(GUIDE_KEYS)
        self._enough = False

    def show_progress(self, measured: list[int | None], *, enough: bool) -> None:
        self.measured, self._enough = measured, enough
        self.redraw_for(measured)

    def draw(self, painter: Painter, rect: QRectF) -> None:
        if None not in self.measured:
            return
        theme = painter.theme
        height = rect.height()
        naming = painter.style.naming
        asked = GUIDE_KEYS[self.measured.index(None)]
        advice = "If it gets no tick, play a key beside it, or mute all but one of its strings."
        if self._enough:
            advice = "Five notes will do: if this one gets no tick, press Start tuning."
        for text, y, size, colour in (
            (
                f"Play {naming.note(asked)} firmly and hold it until it is ticked",
                0.15,
                0.11,
                theme.text,
            ),
            (advice, 0.88, 0.075, theme.muted),
        ):
            size = painter.fit(text, max(size * height / painter.em, 1), 0.94 * rect.width())
            painter.text(rect.center().x(), y * height, text, colour, size, CENTRE)
        side, count = 0.44 * height, len(GUIDE_KEYS)
        width = min(0.96 * rect.width() / count, _WIDEST * side)
        for index, (key, midi) in enumerate(zip(GUIDE_KEYS, self.measured, strict=True)):
            left = rect.center().x() + (index - count / 2 + 0.04) * width
            card = QRectF(left, 0.3 * height, 0.92 * width, side)
            painter.box(card, theme.control, 0.14 * side)
            if key == asked:
                painter.outline(card, theme.accent, 3 * painter.style.scale, 0.14 * side)
            name = naming.note(midi or key)
            centre = card.center()
            tick = 0.13 * card.width()
            size = painter.fit(name, 0.4 * side / painter.em, 0.52 * card.width(), bold=True)
            x = centre.x() - 1.3 * tick * bool(midi)
            x += painter.text(x, centre.y(), name, theme.text, size, CENTRE, bold=True) / 2
            if midi:
                draw_verdict(painter, x + 1.6 * tick, centre.y(), tick, Verdict.IN_TUNE, theme.good)
