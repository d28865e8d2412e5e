"""What a scene is: steps, each of which draws one idea and says it in words."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property

from PySide6.QtCore import QRectF

from app.ui.explain.story import Story
from app.ui.paint.colours import mixed, note_colour
from app.ui.paint.painter import Painter
from dspcore.arrays import FloatArray
from dspcore.lessons.mix import Partial


def listed(names: Sequence[str]) -> str:
    return " and ".join(filter(None, [", ".join(names[:-1]), *names[-1:]]))


@dataclass(frozen=True, eq=False)
class Knob:
    """Something that the arrow keys turn. Until they do, the story chooses its value."""

    values: Callable[["Shot"], Sequence[int]]
    default: Callable[["Shot"], int]
    text: Callable[[int], str]
    lasting: bool = False  # it keeps its value from step to step


@dataclass(frozen=True)
class Shot:
    """All that one picture of a step depends on."""

    story: Story
    clock_s: float = 0.0  # since the step began
    turned: Mapping[Knob, int] = field(default_factory=dict)
    heard: int | None = None  # which of the step's two sounds is playing

    def __getitem__(self, knob: Knob) -> int:
        if knob not in self.turned:
            return knob.default(self)
        values = knob.values(self)  # they may have changed with another knob
        return min(max(self.turned[knob], values[0]), values[-1])

    def eased(self, start_s: float, end_s: float) -> float:
        """Return a share that goes smoothly from 0 to 1 between two times."""
        share = min(max((self.clock_s - start_s) / (end_s - start_s), 0.0), 1.0)
        return share * share * (3 - 2 * share)


@dataclass(frozen=True)
class Words:
    headline: str
    first: str = ""  # the two lines under the picture
    second: str = ""


class Page:
    """Where a step draws, and the names and colours of its notes."""

    def __init__(self, painter: Painter, rect: QRectF, shot: Shot) -> None:
        self.painter, self.rect, self.shot = painter, rect, shot
        self.story, self.theme, self.em = shot.story, painter.theme, painter.em
        self.naming = painter.style.naming.in_chord(shot.story.moment.chord)
        self.grey = mixed(painter.theme.text, painter.theme.panel, 0.45)

    @cached_property
    def spare(self) -> str:
        """For what belongs to no note: the hue farthest from all of theirs."""
        taken = [note.midi for note in self.story.notes] or [1]
        free = max(range(60, 72), key=lambda m: min(abs((m - t + 6) % 12 - 6) for t in taken))
        return note_colour(self.theme, free)

    def colour(self, note: int | None) -> str:
        return self.spare if note is None else note_colour(self.theme, self.story.notes[note].midi)

    def name(self, note: int) -> str:
        return self.naming.note(self.story.notes[note].midi)

    @property
    def names(self) -> str:
        return listed([self.name(note) for note in range(len(self.story.notes))])

    def title(self, partial: Partial) -> str:
        if partial.note is None:
            return f"{partial.hz:.0f} Hz"
        return ("an overtone of " if partial.order > 1 else "") + self.name(partial.note)


@dataclass(frozen=True)
class Step:
    draw: Callable[[Page], Words]
    moves_s: float = 0.0  # after this the picture stands still
    knobs: tuple[Knob, ...] = ()  # for Left and Right, then for Up and Down
    still_s: Callable[[Story], float] | None = None  # for paper, if the end is not the best time
    sound: Callable[[Shot], FloatArray] | None = None
    plays_at_once: bool = False


@dataclass(frozen=True)
class Scene:
    title: str
    steps: tuple[Step, ...]
