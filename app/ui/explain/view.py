"""The Explain view: the step that shows, its parameters, and the talk's actions."""

import math
import time
from bisect import bisect_left
from dataclasses import replace
from functools import partial

from PySide6.QtCore import QRectF, QSignalBlocker, Qt
from PySide6.QtWidgets import QVBoxLayout

from app.audio.output.generator import Loop
from app.session.events import Event, observe
from app.session.notifications import Notifications
from app.session.settings.preferences import Preferences
from app.session.sound.inputs import Inputs
from app.session.talk.moments import Moments
from app.session.timeline.timeline import Timeline
from app.ui.actions.action import Action, Section
from app.ui.explain.lesson import Lesson
from app.ui.explain.live_spectrogram import LiveSpectrogram
from app.ui.explain.moment_actions import MENU, moment_sections
from app.ui.explain.rebuild import PLAY_EACH_S
from app.ui.explain.scene import Parameter, SlideState
from app.ui.explain.script import SCENES, STARTS, STEPS, deeper, neighbour
from app.ui.explain.slide import Slide
from app.ui.explain.spectrogram_image import SpectrogramImage
from app.ui.paint.announcer import Announcer
from app.ui.paint.appearance import Appearance
from app.ui.paint.canvas import Canvas
from app.ui.paint.change_detector import ChangeDetector
from app.ui.paint.painter import Painter
from app.ui.view import View
from app.ui.widgets.controls import button, label, lay_out, row, slider
from app.ui.widgets.pictures import Picture, spectrum_data
from app.ui.widgets.wrapping import WrappingRow
from app.worker import Display

_TRANSITION_S = 1.1  # in which a picture grows out of the one before
_PARAMETER_KEYS = ("← →", "↑ ↓")
_ARROWS = {"Left": (0, -1), "Right": (0, 1), "Up": (1, 1), "Down": (1, -1)}  # parameter and way


class _SlideCanvas(Canvas):
    def __init__(self) -> None:
        super().__init__()
        self.slide: Slide | None = None
        self._announcer = Announcer(self, "Slide")

    def show_slide(self, slide: Slide | None) -> None:
        self.slide = slide
        self.redraw_for(slide)

    def draw(self, painter: Painter, rect: QRectF) -> None:
        if self.slide:
            self.slide(painter, rect)
            self._announcer.say(self.slide.caption_words)


class ExplainView(View):
    name = "explain"
    is_slide = True

    def __init__(
        self,
        preferences: Preferences,
        notifications: Notifications,
        appearance: Appearance,
        timeline: Timeline,
        *,
        inputs: Inputs,
        moments: Moments,
    ) -> None:
        super().__init__(preferences, notifications, appearance, timeline)
        self._inputs = inputs
        self.moments = moments
        self.place = 0  # among all the steps
        self._place_changed = Event()
        self.canvas = _SlideCanvas()
        self._lesson: Lesson | None = None
        self._spectrogram: LiveSpectrogram | None = None
        self._before: Slide | None = None  # while the step grows out of it
        self._overrides: dict[Parameter, int] = {}
        self._started_s = time.perf_counter()  # the step's own clock starts after its transition
        self._playing = False
        self._played_s = 0.0
        self._sliders_show = ChangeDetector()  # what they were last set from
        of_place = partial(Action, updated_by=[self._place_changed])
        tabs = [
            of_place(
                scene.title,
                partial(self._open, index),
                str(index),
                checked=partial(self._is_in, index),
                short=f"{index} {scene.title}",
                hint="A scene of the talk",
                essential=True,
            )
            for index, scene in enumerate(SCENES)
        ]
        back, on = (
            of_place(
                title,
                partial(self.step, way),
                key,
                enabled=partial(self._has_neighbour, way),
                hint="Back, next",
                essential=True,
            )
            for title, way, key in (("Back", -1, "PgUp"), ("Next", 1, "PgDown"))
        )
        more = of_place(
            "Go to the next deeper step",
            self._go_deeper,
            "X",
            enabled=lambda: deeper(self.place) is not None,
            short="Deeper",
            essential=True,
        )
        again = of_place(
            "Play the step again, or stop its sound",
            self._again,
            "Return Enter",
            enabled=lambda: bool(STEPS[self.place].moves_s or STEPS[self.place].sound),
            short="Play",
            essential=True,
        )
        finish = Action("Skip to the end of the step's movement", self._finish, "End")
        nudges = [
            Action(
                key,
                partial(self._nudge, *way),
                key,
                hint="The step's sliders",
                repeats=True,
                essential=True,
            )
            for key, way in _ARROWS.items()
        ]
        capture, sections = moment_sections(self, preferences, notifications, inputs, moments)
        self.sections += [Section(MENU, *tabs), *sections]
        self.sections.append(Section("", back, on, more, again, finish, *nudges))
        self._names = [label() for _ in _PARAMETER_KEYS]
        self._sliders = [
            slider(keys, partial(self._set_slider, i)) for i, keys in enumerate(_PARAMETER_KEYS)
        ]
        for name in self._names:
            name.setMinimumWidth(110)
            name.setAlignment(Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter)
        pairs = zip(self._names, self._sliders, strict=True)
        parameters = row(*(item for name, bar in pairs for item in (name, (bar, 1))))
        self._controls = above, below = (
            WrappingRow(*map(button, tabs)),
            row((parameters, 1), *map(button, (capture, again, more, back, on))),
        )
        lay_out(QVBoxLayout(self), (above, self.non_default_chips, (self.canvas, 1), below))
        observe(
            self._on_appearance_changed, appearance.style_changed, appearance.presenting_changed
        )
        inputs.cue_changed.connect(self._on_cue_changed)
        self._update_sliders()

    def show_display(self, _display: Display | None) -> None:
        self.animate()

    def animate(self) -> bool:
        old = self.canvas.slide
        state = self._slide_state()
        arrival = 1 + min(time.perf_counter() - self._started_s, 0) / _TRANSITION_S
        if arrival == 1:
            self._before = None
        slide = Slide(self.place, state, self._before, arrival)
        if old and (old.place, old.state) == (self.place, state):  # keep its laid-out marks
            slide = replace(old, before=self._before, arrival=arrival)
        self.canvas.show_slide(slide)
        self._update_sliders()
        return slide != old

    def _on_appearance_changed(self) -> None:
        self.canvas.set_paint_style(self._appearance.style)
        for controls in self._controls:
            controls.setVisible(not self._appearance.presenting)
        self.invalidate()

    def _on_cue_changed(self) -> None:
        if self._inputs.cue is None:  # there may be no loudspeaker
            self._playing = False

    def _update_sliders(self) -> None:
        state = self.canvas.slide.state if self.canvas.slide else None
        parameters = (
            STEPS[self.place].parameters if state and not self._appearance.presenting else ()
        )
        shown = (parameters, self.place, self._lesson, self._overrides)
        if not self._sliders_show.has_changed(*shown):
            return  # an animation changes only the slide's clock
        for index, (name, bar) in enumerate(zip(self._names, self._sliders, strict=True)):
            name.setVisible(index < len(parameters))
            bar.setVisible(index < len(parameters))
            if state and index < len(parameters):
                values = parameters[index].values(state)
                value = state[parameters[index]]
                name.setText(parameters[index].text(value))
                with QSignalBlocker(bar):
                    bar.setMaximum(len(values) - 1)
                    bar.setValue(bisect_left(values, value))

    def step(self, steps: int) -> bool:
        if (place := neighbour(self.place, steps)) is not None:
            self._go(place)
        return place is not None

    def rewind(self) -> None:
        self._go(0)

    def leave(self) -> None:
        """Free the lesson's arrays and the spectrogram, too."""
        self._playing = False
        self.moments.forget()
        self._lesson = self._spectrogram = self._before = None
        self._sliders_show.forget()
        self.canvas.show_slide(None)

    def picture(self) -> Picture:
        """The built-in chord has no measured spectrum to go with its picture."""
        slide, chosen = Slide(self.place, self._slide_state()), self.moments.choose()
        subject = slide.state.subject
        if chosen is None or (isinstance(subject, Lesson) and subject.is_built_in):
            return Picture(slide)
        return Picture(slide, spectrum_data(self._timeline.snapshot(chosen[0])))

    def _slide_state(self) -> SlideState:
        step = STEPS[self.place]
        subject = self._opening_subject() if step.is_live else step.subject(self._current_lesson())
        clock_s = max(time.perf_counter() - self._started_s, 0)
        playing_part = int((time.perf_counter() - self._played_s) / PLAY_EACH_S) % 2
        return SlideState(
            subject,
            min(clock_s, step.moves_s),
            self._overrides,
            playing_part if self._playing else None,
        )

    def _opening_subject(self) -> Lesson | SpectrogramImage:
        """Return the live picture, or a lesson whose still picture stands in its place."""
        self.moments.follow()
        if self.moments.hears_nothing:
            return self._current_lesson()
        if STEPS[self.place].holds_chord:
            lesson = self._current_lesson()
            if lesson.notes and not lesson.is_built_in:
                return lesson
        self._spectrogram = self._spectrogram or LiveSpectrogram(self._timeline)
        return self._spectrogram.update()

    def _current_lesson(self) -> Lesson:
        moment = self.moments.for_talk()
        old = self._lesson
        if old and old.moment is moment:
            return old
        self._lesson = lesson = Lesson(moment)
        if old is None or old.subject != lesson.subject:
            self._overrides = {}
            self._started_s = max(self._started_s, time.perf_counter())
            self._play(on=False)
        return lesson

    def _is_in(self, scene: int) -> bool:
        return STARTS[scene] <= self.place < STARTS[scene + 1]

    def _has_neighbour(self, way: int) -> bool:
        return neighbour(self.place, way) is not None

    def _open(self, scene: int) -> None:
        self.reveal()
        self._go(STARTS[scene])

    def _go_deeper(self) -> None:
        if (place := deeper(self.place)) is not None:
            self._go(place)

    def _go(self, place: int) -> None:
        shown = self.canvas.slide
        self.place = place
        self._before = Slide(shown.place, shown.state) if shown else None
        self._started_s = time.perf_counter() + _TRANSITION_S * bool(self._before)
        self._overrides = {
            parameter: value for parameter, value in self._overrides.items() if parameter.persistent
        }
        self._play(on=STEPS[place].plays_at_once)
        self._place_changed.emit()
        self.animate()

    def _again(self) -> None:
        if STEPS[self.place].sound:
            self._play(on=not self._playing)
        else:
            self._go(self.place)

    def _finish(self) -> None:
        self._slide_state()  # a new lesson would start the clock again
        moves_s = STEPS[self.place].moves_s
        self._started_s = time.perf_counter() - (moves_s if math.isfinite(moves_s) else 0)
        self.animate()

    def _play(self, *, on: bool) -> None:
        sound = STEPS[self.place].sound
        state = self._slide_state() if on else None
        if sound and state:
            self._inputs.play_cue(Loop(sound(state), round(state.lesson.sound.rate_hz)))
            self._played_s = time.perf_counter()
        elif self._playing:
            self._inputs.play_cue(None)
        self._playing = bool(sound and state)

    def _nudge(self, which: int, steps: int) -> None:
        if which < len(parameters := STEPS[self.place].parameters):
            state = self._slide_state()
            parameter = parameters[which]
            self._set_slider(which, bisect_left(parameter.values(state), state[parameter]) + steps)

    def _set_slider(self, which: int, position: int) -> None:
        if which < len(parameters := STEPS[self.place].parameters):
            values = parameters[which].values(self._slide_state())
            value = values[min(max(position, 0), len(values) - 1)]
            self._overrides = self._overrides | {parameters[which]: value}
            self._play(on=self._playing)
            self.animate()
