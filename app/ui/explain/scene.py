"""What a scene is: steps, each of which draws one idea and says it in words."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property

from PySide6.QtCore import QRectF

from app.ui.explain.lesson import Lesson
from app.ui.paint.colours import mixed, note_colour
from app.ui.paint.painter import Painter
from dspcore.arrays import FloatArray
from dspcore.lessons.sinusoidal_model import Partial


def listed(names: Sequence[str]) -> str:
    return " and ".join(filter(None, [", ".join(names[:-1]), *names[-1:]]))


@dataclass(frozen=True, eq=False)
class Parameter:
    """A whole number that the arrow keys or a slider set. Until then it has its `default`."""

    values: Callable[["SlideState"], Sequence[int]]
    default: Callable[["SlideState"], int]
    text: Callable[[int], str]
    persistent: bool = False  # it keeps its value from step to step


@dataclass(frozen=True)
class SlideState:
    """All that one picture of a step depends on."""

    lesson: Lesson
    clock_s: float = 0.0  # since the step began
    overrides: Mapping[Parameter, int] = field(default_factory=dict)
    playing_part: int | None = None  # which of the step's two sounds is playing

    def __getitem__(self, parameter: Parameter) -> int:
        if parameter not in self.overrides:
            return parameter.default(self)
        values = parameter.values(self)  # they may have changed with another parameter
        return min(max(self.overrides[parameter], values[0]), values[-1])

    def eased(self, start_s: float, end_s: float) -> float:
        """Return a value that rises from 0 to 1 between two times, by the smoothstep function."""
        share = min(max((self.clock_s - start_s) / (end_s - start_s), 0.0), 1.0)
        return share * share * (3 - 2 * share)


@dataclass(frozen=True)
class Caption:
    headline: str
    first: str = ""  # the two lines under the picture
    second: str = ""


class Page:
    """Where a step draws, and the names and colours of its notes."""

    def __init__(self, painter: Painter, rect: QRectF, state: SlideState) -> None:
        self.painter, self.rect, self.state = painter, rect, state
        self.lesson, self.theme, self.em = state.lesson, painter.theme, painter.em
        self.naming = painter.style.naming.in_chord(state.lesson.moment.chord)
        self.grey = mixed(painter.theme.text, painter.theme.panel, 0.45)

    @cached_property
    def spare(self) -> str:
        """For what belongs to no note: the hue farthest from all of theirs."""
        taken = [note.midi for note in self.lesson.notes] or [1]
        free = max(range(60, 72), key=lambda m: min(abs((m - t + 6) % 12 - 6) for t in taken))
        return note_colour(self.theme, free)

    def colour(self, note: int | None) -> str:
        return self.spare if note is None else note_colour(self.theme, self.lesson.notes[note].midi)

    def name(self, note: int) -> str:
        return self.naming.note(self.lesson.notes[note].midi)

    @property
    def names(self) -> str:
        return listed([self.name(note) for note in range(len(self.lesson.notes))])

    def title(self, partial: Partial) -> str:
        if partial.note is None:
            return f"{partial.hz:.0f} Hz"
        return ("an overtone of " if partial.order > 1 else "") + self.name(partial.note)


@dataclass(frozen=True)
class Step:
    draw: Callable[[Page], Caption]
    moves_s: float = 0.0  # the length of its animation
    parameters: tuple[Parameter, ...] = ()  # for Left and Right, then for Up and Down
    still_s: Callable[[Lesson], float] | None = None  # the time to print, if not the end
    sound: Callable[[SlideState], FloatArray] | None = None
    plays_at_once: bool = False


@dataclass(frozen=True)
class Scene:
    title: str
    steps: tuple[Step, ...]
