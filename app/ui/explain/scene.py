"""What a scene is: steps, each of which lays out one idea as marks and says it in words."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property

from PySide6.QtCore import QRectF

from app.ui.explain.lesson import Lesson
from app.ui.explain.marks import Mark
from app.ui.explain.spectrogram_image import SpectrogramImage
from app.ui.explain.transition import smoothstep
from app.ui.paint.colours import mixed, note_colour
from app.ui.paint.theme import Style
from dspcore.arrays import FloatArray
from dspcore.music.chords import name_keys

MARGIN_EM = 1.5
_CAPTION_EM = 6.3  # the height of the headline and its line
_FOOT_EM = 1.4  # under the picture, for the talk's progress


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

    subject: Lesson | SpectrogramImage  # the image is of the live sound
    clock_s: float = 0.0  # since the step's picture arrived
    overrides: Mapping[Parameter, int] = field(default_factory=dict)
    playing_part: int | None = None  # which of the step's two sounds is playing

    @property
    def lesson(self) -> Lesson:
        assert isinstance(self.subject, Lesson)
        return self.subject

    @property
    def spectrogram(self) -> SpectrogramImage:
        return self.subject.spectrogram if isinstance(self.subject, Lesson) else self.subject

    def __getitem__(self, parameter: Parameter) -> int:
        if parameter not in self.overrides:
            return parameter.default(self)
        values = parameter.values(self)  # they may have changed with another parameter
        return min(max(self.overrides[parameter], values[0]), values[-1])

    def eased(self, start_s: float, end_s: float) -> float:
        """Return a value that rises smoothly from 0 to 1 between two times."""
        return smoothstep((self.clock_s - start_s) / (end_s - start_s))


@dataclass(frozen=True)
class Caption:
    headline: str
    line: str = ""
    footnote: str = ""


class Page:
    """Collects a step's marks. It gives each thing its one colour, name and number."""

    def __init__(self, whole: QRectF, style: Style, state: SlideState) -> None:
        self.whole = whole
        self.state = state
        self.theme = style.theme
        self.rect = whole.adjusted(MARGIN_EM, _CAPTION_EM, -MARGIN_EM, -_FOOT_EM)
        self.marks: dict[str, Mark] = {}
        lesson = state.subject if isinstance(state.subject, Lesson) else None
        self.notes = lesson.notes if lesson else ()
        self.chord = name_keys([note.midi for note in lesson.moment.notes]) if lesson else None
        self.naming = style.naming.in_chord(self.chord)
        self.sound_colour = self.theme.text
        self.grey = mixed(self.theme.text, self.theme.panel, 0.45)

    @property
    def lesson(self) -> Lesson:
        return self.state.lesson

    def add(self, *marks: Mark) -> None:
        self.marks.update((mark.key, mark) for mark in marks)

    @cached_property
    def _spare_keys(self) -> list[int]:
        """The two keys whose hues are farthest from the notes' and from each other."""
        taken = [note.midi for note in self.notes] or [61]
        for _ in range(2):
            taken.append(
                max(range(60, 72), key=lambda m: min(abs((m - t + 6) % 12 - 6) for t in taken))
            )
        return taken[-2:]

    @property
    def test_colour(self) -> str:
        """Of every test wave, and of its totals: heaps, arrows and bars."""
        return note_colour(self.theme, self._spare_keys[0])

    @property
    def copy_colour(self) -> str:
        """Of plain waves that are added up to copy the sound."""
        return note_colour(self.theme, self._spare_keys[1])

    def colour(self, note: int | None) -> str:
        return self.copy_colour if note is None else note_colour(self.theme, self.notes[note].midi)

    def dimmed(self, colour: str, share: float = 0.5) -> str:
        return mixed(colour, self.theme.panel, share)

    def name(self, note: int) -> str:
        return self.naming.note(self.notes[note].midi)

    def hertz(self, hz: float) -> str:
        """Write whole hertz, or for a worked example the tenths too."""
        return f"{round(hz, 1 if self.lesson.sound.example else 0):g} Hz"


@dataclass(frozen=True)
class TalkStep:
    name: str
    compose: Callable[[Page], Caption]
    moves_s: float = 0.0  # the length of its animation
    parameters: tuple[Parameter, ...] = ()  # for Left and Right, then for Up and Down
    is_deeper: bool = False  # PageDown passes it by
    is_live: bool = False  # it can show the sound that arrives now
    holds_chord: bool = False  # it is live only until a chord has been heard
    shows_idea: Callable[[Lesson], bool] = lambda _: True
    still_s: Callable[[Lesson], float] | None = None  # the time to print, if not the end
    sound: Callable[[SlideState], FloatArray] | None = None
    plays_at_once: bool = False

    def subject(self, lesson: Lesson) -> Lesson:
        """Return this lesson, or its stand-in if the step would teach nothing on its notes.

        Worked examples and sounds without notes are chosen to be seen as they are.
        """
        is_kept = lesson.sound.example or not lesson.notes or self.shows_idea(lesson)
        return lesson if is_kept else lesson.stand_in


@dataclass(frozen=True)
class Scene:
    title: str
    steps: tuple[TalkStep, ...]
