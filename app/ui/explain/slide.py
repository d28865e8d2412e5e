"""One step with its caption, as it is drawn on screen, in pictures and on paper."""

from dataclasses import dataclass, field

from PySide6.QtCore import QRectF

from app.ui.explain.lesson import Lesson
from app.ui.explain.marks import Box, Mark, Text
from app.ui.explain.scene import MARGIN_EM, Caption, Page, SlideState
from app.ui.explain.script import PATH, STEPS
from app.ui.explain.transition import transition
from app.ui.paint.colours import mixed
from app.ui.paint.painter import RIGHT, Painter
from app.ui.paint.theme import Style

# A slide's least size, in ems. On a slide that is 480 pixels wide, an em is then 10 pixels.
SIZE_EM = QRectF(0, 0, 48, 27)
_SMALLEST_EM_PX = 3
_HEADLINE_SIZE, _LINE_SIZE = 2.0, 1.3
_PROGRESS_EM = 0.14
_NO_SOUND = Caption("No sound is arriving", "Check the microphone, or use the generator.")


@dataclass(frozen=True)
class Slide:
    """A Drawing of one step, which may still be growing out of the slide before."""

    place: int
    state: SlideState | None
    before: "Slide | None" = None
    arrival: float = 1.0  # the share of the way from `before`
    _composed: dict[object, dict[str, Mark]] = field(default_factory=dict, compare=False)

    @classmethod
    def still(cls, place: int, lesson: Lesson) -> "Slide":
        """Return the step at the time that tells it best in one picture."""
        step = STEPS[place]
        return cls(
            place, SlideState(lesson, step.still_s(lesson) if step.still_s else step.moves_s)
        )

    def marks(self, whole: QRectF, style: Style) -> dict[str, Mark]:
        """Return all that the step shows on a slide of this size in ems, by key."""
        if (layout := (whole.width(), whole.height(), style)) not in self._composed:
            self._composed.clear()
            self._composed[layout] = self._compose(whole, style)
        return self._composed[layout]

    def _compose(self, whole: QRectF, style: Style) -> dict[str, Mark]:
        marks: dict[str, Mark] = {}
        caption, theme = _NO_SOUND, style.theme
        if self.state:
            page = Page(whole, style, self.state)
            caption, marks = STEPS[self.place].compose(page), page.marks
        room, left = whole.width() - 2 * MARGIN_EM, complex(MARGIN_EM)
        quiet = mixed(theme.text, theme.panel, 0.2)
        done = sum(place <= self.place for place in PATH) / len(PATH)
        foot = complex(0, whole.height() - _PROGRESS_EM)
        frame = (
            Text(
                "headline",
                theme.text,
                caption.headline,
                left + 2.2j,
                size=_HEADLINE_SIZE,
                room=room,
            ),
            Text("line", quiet, caption.line, left + 4.6j, size=_LINE_SIZE, room=room, bold=False),
            Text("advice", theme.note, self._advice(), foot + left + room - 0.7j, RIGHT, 0.9),
            Box("progress", theme.line, foot, complex(done * whole.width(), _PROGRESS_EM)),
        )
        return marks | {mark.key: mark for mark in frame}

    def _advice(self) -> str:
        lesson = self.state.subject if self.state else None
        if not isinstance(lesson, Lesson) or lesson.notes or lesson.sound.example:
            return ""
        return "No note yet. Play a chord."

    def __call__(self, painter: Painter, rect: QRectF) -> None:
        em = min(rect.width() / SIZE_EM.width(), rect.height() / SIZE_EM.height())
        if em < _SMALLEST_EM_PX:
            return
        painter, whole = painter.resized(em), QRectF(0, 0, rect.width() / em, rect.height() / em)
        marks = self.marks(whole, painter.style)
        shown = list(marks.values())
        if self.before:
            old = self.before.marks(whole, painter.style)
            shown = transition(old, marks, self.arrival, painter.theme.panel)
        is_moving = self.state is not None and self.state.clock_s < STEPS[self.place].moves_s
        painter.is_animating = is_moving or self.before is not None
        painter.qpainter.save()
        painter.qpainter.setClipRect(rect)
        painter.qpainter.translate(rect.topLeft())
        try:
            for mark in shown:
                mark.draw(painter)
        finally:
            painter.qpainter.restore()
