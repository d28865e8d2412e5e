"""The talk's steps in order, and the slide that frames each on screen, in pictures and on paper."""

from dataclasses import dataclass

from PySide6.QtCore import QRectF

from app.ui.explain.answer import ANSWER
from app.ui.explain.circles import CIRCLES
from app.ui.explain.mirror import MIRROR
from app.ui.explain.plots import chip
from app.ui.explain.probe import PROBE
from app.ui.explain.rebuild import REBUILD
from app.ui.explain.resolution import RESOLUTION
from app.ui.explain.samples import SAMPLES
from app.ui.explain.scene import Page, Shot, Step, Words
from app.ui.explain.sinusoids import SINUSOIDS
from app.ui.explain.story import Story
from app.ui.paint.painter import CENTRE, RIGHT, Painter

SCENES = (SAMPLES, SINUSOIDS, CIRCLES, PROBE, MIRROR, RESOLUTION, REBUILD, ANSWER)
PLACES = tuple((s, step) for s, scene in enumerate(SCENES) for step in range(len(scene.steps)))
# The least room, in ems. Shrunk to 480 pixels wide, as the back row sees it, an em is still 10.
_WIDTH_EM, _HEIGHT_EM = 48, 27
_SMALLEST_EM_PX = 3


def step_at(place: int) -> Step:
    scene, step = PLACES[place]
    return SCENES[scene].steps[step]


def advice(story: Story) -> str:
    """Say what to play, unless the sound is one that the story suits."""
    if len(story.notes) > 1 or story.sound.example:
        return ""
    if story.notes:
        return "One note. Play a chord, then press C."
    return ("It is quiet." if story.silent else "Noise or speech.") + " Play a chord, or press G."


@dataclass(frozen=True)
class Slide:
    """A Drawing of one step."""

    place: int
    shot: Shot | None
    hints: str = ""  # for the speaker

    @classmethod
    def still(cls, place: int, story: Story) -> "Slide":
        """Return the step at the time that tells it best in one picture."""
        step = step_at(place)
        return cls(place, Shot(story, step.still_s(story) if step.still_s else step.moves_s))

    def __call__(self, painter: Painter, rect: QRectF) -> None:
        em = min(rect.width() / _WIDTH_EM, rect.height() / _HEIGHT_EM)
        if em < _SMALLEST_EM_PX:
            return
        painter, theme, (scene, step) = painter.resized(em), painter.theme, PLACES[self.place]
        page = rect.adjusted(1.5 * em, 0, -1.5 * em, 0)
        top, bottom, left = page.top(), page.bottom(), page.left()
        title = f"{scene + 1}  {SCENES[scene].title}"
        x = left + painter.text(left, top + 1.6 * em, title, theme.muted, bold=True) + em
        for index in range(len(SCENES[scene].steps)):
            colour = theme.text if index <= step else theme.line
            painter.dot(x + 0.8 * em * index, top + 1.6 * em, 0.22 * em, colour)
        if self.shot is None:
            words = (
                "No sound is arriving. Press G for the generator, or Shift+V for a saved moment."
            )
            size = painter.fit(words, 1.2, page.width())
            painter.text(page.center().x(), page.center().y(), words, theme.text, size, CENTRE)
            return
        painter.hurried = self.shot.clock_s < step_at(self.place).moves_s
        stage = Page(painter, page.adjusted(0, 5 * em, 0, -4.3 * em), self.shot)
        self._draw_words(painter, page, step_at(self.place).draw(stage))
        x = page.right()
        for note in reversed(range(len(stage.story.notes))):
            label = chip(painter, x, top + 1.6 * em, stage.name(note), stage.colour(note), RIGHT)
            x = label.left() - 0.3 * em
        painter.text(
            x - 0.5 * em, top + 1.6 * em, advice(stage.story), theme.note, 1, RIGHT, bold=True
        )
        painter.text(page.right(), bottom - 0.5 * em, self.hints, stage.grey, 0.55, RIGHT)

    @staticmethod
    def _draw_words(painter: Painter, page: QRectF, words: Words) -> None:
        em, colour = painter.em, painter.theme.text
        size = painter.fit(words.headline, 1.55, page.width(), bold=True)
        painter.text(page.left(), page.top() + 3.6 * em, words.headline, colour, size, bold=True)
        size = min(painter.fit(line, 1.1, page.width()) for line in (words.first, words.second))
        painter.text(page.left(), page.bottom() - 3.1 * em, words.first, colour, size)
        painter.text(page.left(), page.bottom() - 1.6 * em, words.second, colour, size)
