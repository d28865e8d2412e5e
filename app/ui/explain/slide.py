"""One step with its caption, as it is drawn on screen, in pictures and on paper."""

from dataclasses import dataclass, field

from PySide6.QtCore import QRectF

from app.ui.explain.lesson import Lesson
from app.ui.explain.marks import Box, Mark, Text
from app.ui.explain.scene import MARGIN_EM, Page, SlideState
from app.ui.explain.script import PATH, STEPS
from app.ui.explain.transition import transition
from app.ui.paint.colours import mixed
from app.ui.paint.painter import LEFT, Painter
from app.ui.paint.theme import Style

# A slide's least size, in ems. On a slide that is 480 pixels wide, an em is then 10 pixels.
SIZE_EM = QRectF(0, 0, 48, 27)
_SMALLEST_EM_PX = 3
_HEADLINE_SIZE, _LINE_SIZE = 2.0, 1.3
_PROGRESS_EM = 0.14
_FOOTNOTE_SIZE = 1.05


@dataclass(frozen=True)
class Slide:
    """A Drawing of one step, which may still be growing out of the slide before."""

    place: int
    state: SlideState
    before: "Slide | None" = None
    arrival: float = 1.0  # the share of the way from `before`
    _composed: dict[object, dict[str, Mark]] = field(default_factory=dict, compare=False)

    @classmethod
    def still(cls, place: int, lesson: Lesson) -> "Slide":
        """Return the step at the time that tells it best in one picture."""
        step = STEPS[place]
        lesson = step.subject(lesson)
        clock_s = step.still_s(lesson) if step.still_s else step.moves_s
        return cls(place, SlideState(lesson, clock_s))

    def marks(self, whole: QRectF, style: Style) -> dict[str, Mark]:
        """Return all that the step shows on a slide of this size in ems, by key."""
        if (layout := (whole.width(), whole.height(), style)) not in self._composed:
            self._composed.clear()
            self._composed[layout] = self._compose(whole, style)
        return self._composed[layout]

    @property
    def caption_words(self) -> str:
        """What the slide said when it was last drawn, for a screen reader."""
        keys = ("answer", "headline", "line", "footnote")
        marks = (marks.get(key) for marks in self._composed.values() for key in keys)
        texts = [mark.words for mark in marks if isinstance(mark, Text) and mark.words]
        return " ".join(words if words[-1] in ".?!" else f"{words}." for words in texts)

    def _compose(self, whole: QRectF, style: Style) -> dict[str, Mark]:
        page = Page(whole, style, self.state)
        theme = style.theme
        caption = STEPS[self.place].compose(page)
        footnote = caption.footnote or self._origin()
        room = whole.width() - 2 * MARGIN_EM
        left = complex(MARGIN_EM)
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
            Text(
                "footnote", quiet, footnote, foot + left - 0.7j, LEFT, _FOOTNOTE_SIZE, room, False
            ),
            Box("progress", theme.line, foot, complex(done * whole.width(), _PROGRESS_EM)),
        )
        return page.marks | {mark.key: mark for mark in frame}

    def _origin(self) -> str:
        """Say whose sound it is, unless it is the speaker's own chord."""
        if not isinstance(lesson := self.state.subject, Lesson):
            return ""
        if lesson.is_stand_in:
            return "A made example: our own sound does not show this clearly."
        if lesson.is_built_in:
            return "No chord was heard, so this is a built-in one."
        return "" if lesson.notes or lesson.sound.example else "No note yet. Play a chord."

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
        is_moving = self.state.clock_s < STEPS[self.place].moves_s
        painter.is_animating = is_moving or self.before is not None
        painter.qpainter.save()
        painter.qpainter.setClipRect(rect)
        painter.qpainter.translate(rect.topLeft())
        try:
            for mark in shown:
                mark.draw(painter)
        finally:
            painter.qpainter.restore()
