"""The Explain view: the step that shows, its knobs, and the talk's actions."""

import time
from bisect import bisect_left
from dataclasses import replace
from functools import partial

from PySide6.QtCore import QRectF, QSignalBlocker, Qt
from PySide6.QtWidgets import QVBoxLayout

from app.audio.generator import Loop
from app.session.events import Event, observe
from app.session.inputs import Inputs
from app.session.moments import Moments
from app.session.notifications import Notifications
from app.session.preferences import Preferences
from app.session.screen import Screen
from app.ui.actions.action import Action, Section
from app.ui.explain.keeping import keeping_sections
from app.ui.explain.rebuild import TURN_S
from app.ui.explain.scene import Knob, Shot
from app.ui.explain.slide import PLACES, SCENES, Slide, step_at
from app.ui.explain.story import Story
from app.ui.paint.appearance import Appearance
from app.ui.paint.canvas import Canvas
from app.ui.paint.painter import Painter
from app.ui.view import View
from app.ui.widgets.controls import button, label, lay_out, row, slider
from app.ui.widgets.pictures import Picture, spectrum_data
from app.ui.widgets.wrapping import WrappingRow
from app.worker import Display

_KNOB_KEYS = ("← →", "↑ ↓")
_ARROWS = {"Left": (0, -1), "Right": (0, 1), "Up": (1, 1), "Down": (1, -1)}  # knob and way


class _Stage(Canvas):
    slide = Slide(0, None)

    def draw(self, painter: Painter, rect: QRectF) -> None:
        self.slide(painter, rect)


class ExplainView(View):
    name = "explain"

    def __init__(
        self,
        preferences: Preferences,
        notifications: Notifications,
        appearance: Appearance,
        screen: Screen,
        *,
        inputs: Inputs,
        moments: Moments,
    ) -> None:
        super().__init__(preferences, notifications, appearance, screen)
        self._inputs, self.moments = inputs, moments
        self.place = 0  # among all the steps
        self._place_changed = Event()
        self.stage = _Stage()
        self._story: Story | None = None
        self._turned: dict[Knob, int] = {}
        self._started_s = time.monotonic()
        self._playing = False
        self._sliders_state: object = None  # what they were last set from
        of_place = partial(Action, updated_by=[self._place_changed])
        tabs = [
            of_place(
                scene.title,
                partial(self._open, index),
                str(index + 1),
                checked=partial(self._is_in, index),
                short=f"{index + 1} {scene.title}",
                hint="A scene of the talk",
                anywhere=True,
            )
            for index, scene in enumerate(SCENES)
        ]
        back = of_place("Back", partial(self.step, -1), enabled=lambda: self.place > 0)
        on = of_place("Next", partial(self.step, 1), enabled=lambda: self.place < len(PLACES) - 1)
        again = of_place(
            "Play the step again, or stop its sound",
            self._again,
            "Return Enter",
            enabled=lambda: bool(step_at(self.place).moves_s or step_at(self.place).sound),
            short="Play",
        )
        nudges = [
            Action(key, partial(self._nudge, *way), key, hint="The step's sliders", repeats=True)
            for key, way in _ARROWS.items()
        ]
        capture, sections = keeping_sections(self, preferences, notifications, inputs, moments)
        self.sections += [*sections, Section("", *tabs, back, on, again, *nudges)]
        self._names = [label() for _ in _KNOB_KEYS]
        self._sliders = [slider(keys, partial(self._turn, i)) for i, keys in enumerate(_KNOB_KEYS)]
        for name in self._names:
            name.setMinimumWidth(110)
            name.setAlignment(Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter)
        pairs = zip(self._names, self._sliders, strict=True)
        knobs = row(*(item for name, bar in pairs for item in (name, (bar, 1))))
        self._controls = above, below = (
            WrappingRow(*map(button, tabs)),
            row((knobs, 1), *map(button, (capture, again, back, on))),
        )
        lay_out(QVBoxLayout(self), (above, self.non_default_chips, (self.stage, 1), below))
        observe(
            self._on_appearance_changed, appearance.style_changed, appearance.presenting_changed
        )
        inputs.cue_changed.connect(self._on_cue_changed)
        self._update_sliders()

    def show_display(self, _display: Display | None) -> None:
        self.animate()

    @property
    def needs_input(self) -> bool:
        return super().needs_input and not (self._story and self._story.notes)

    def animate(self) -> bool:
        old, slide = self.stage.slide, Slide(self.place, self._shot())
        if self._appearance.presenting and slide.shot:
            pairs = zip(_KNOB_KEYS, step_at(self.place).knobs, strict=False)
            hints = [f"{keys} {knob.text(slide.shot[knob])}" for keys, knob in pairs]
            slide = replace(slide, hints="     ".join(hints))
        self.stage.slide = slide
        self.stage.redraw_for(slide)
        self._update_sliders()
        return slide != old

    def _on_appearance_changed(self) -> None:
        self.stage.set_paint_style(self._appearance.style)
        for controls in self._controls:
            controls.setVisible(not self._appearance.presenting)
        self.invalidate()

    def _on_cue_changed(self) -> None:
        if self._inputs.cue is None:  # there may be no loudspeaker
            self._playing = False

    def _update_sliders(self) -> None:
        shot = self.stage.slide.shot
        knobs = step_at(self.place).knobs if shot and not self._appearance.presenting else ()
        state = (knobs, self.place, self._story, self._turned)
        if state == self._sliders_state:  # an animation changes only the slide's clock
            return
        self._sliders_state = state
        for index, (name, bar) in enumerate(zip(self._names, self._sliders, strict=True)):
            name.setVisible(index < len(knobs))
            bar.setVisible(index < len(knobs))
            if shot and index < len(knobs):
                values, value = knobs[index].values(shot), shot[knobs[index]]
                name.setText(knobs[index].text(value))
                with QSignalBlocker(bar):
                    bar.setMaximum(len(values) - 1)
                    bar.setValue(bisect_left(values, value))

    def step(self, steps: int) -> bool:
        if inside := 0 <= self.place + steps < len(PLACES):
            self._go(self.place + steps)
        return inside

    def rewind(self) -> None:
        self._go(0)

    def leave(self) -> None:
        self._playing = False
        self.moments.forget()

    def picture(self) -> Picture:
        chosen, shot = self.moments.choose(), self._shot()
        snapshot = self._screen.snapshot(chosen[0] if chosen else None)
        return Picture(Slide(self.place, shot), spectrum_data(snapshot))

    def _shot(self) -> Shot | None:
        chosen, old = self.moments.choose(), self._story
        if chosen is None:
            self._set_story(None)
            return None
        if (story := old) is None or story.moment is not chosen[1]:
            story = Story(chosen[1])
            self._set_story(story)
            if old is None or old.subject != story.subject:
                self._turned, self._started_s = {}, time.monotonic()
                self._play(on=False)
        clock_s = time.monotonic() - self._started_s
        heard = int(clock_s / TURN_S) % 2 if self._playing else None
        return Shot(story, min(clock_s, step_at(self.place).moves_s), self._turned, heard)

    def _set_story(self, story: Story | None) -> None:
        needed_input, self._story = self.needs_input, story
        if self.needs_input != needed_input:
            self.needs_input_changed.emit()

    def _is_in(self, scene: int) -> bool:
        return PLACES[self.place][0] == scene

    def _open(self, scene: int) -> None:
        self.reveal()
        self._go(PLACES.index((scene, 0)))

    def _go(self, place: int) -> None:
        self.place, self._started_s = place, time.monotonic()
        self._turned = {knob: value for knob, value in self._turned.items() if knob.lasting}
        self._play(on=step_at(place).plays_at_once)
        self._place_changed.emit()
        self.animate()

    def _again(self) -> None:
        if step_at(self.place).sound:
            self._play(on=not self._playing)
        else:
            self._go(self.place)

    def _play(self, *, on: bool) -> None:
        sound, shot = step_at(self.place).sound, self._shot() if on else None
        if sound and shot:
            self._inputs.play_cue(Loop(sound(shot), round(shot.story.sound.rate_hz)))
            self._started_s = time.monotonic()
        elif self._playing:
            self._inputs.play_cue(None)
        self._playing = bool(sound and shot)

    def _nudge(self, which: int, steps: int) -> None:
        if (shot := self._shot()) and which < len(knobs := step_at(self.place).knobs):
            self._turn(which, bisect_left(knobs[which].values(shot), shot[knobs[which]]) + steps)

    def _turn(self, which: int, position: int) -> None:
        if (shot := self._shot()) and which < len(knobs := step_at(self.place).knobs):
            values = knobs[which].values(shot)
            value = values[min(max(position, 0), len(values) - 1)]
            self._turned = self._turned | {knobs[which]: value}
            self._play(on=self._playing)
            self.animate()
