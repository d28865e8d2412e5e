"""The Explain view: the scenes in order, their knobs, and the slide that frames them."""

import time
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

from PySide6.QtCore import QRectF, QSignalBlocker, Qt
from PySide6.QtWidgets import QVBoxLayout

from app.audio.generator import Loop
from app.session.session import Session
from app.ui.actions.action import Action, Section
from app.ui.explain.circles import CIRCLES
from app.ui.explain.leakage import LEAKAGE
from app.ui.explain.mirror import MIRROR
from app.ui.explain.probe import PROBE
from app.ui.explain.rebuild import REBUILD
from app.ui.explain.samples import SAMPLES
from app.ui.explain.scene import Knob, Knobs, Moment, Scene
from app.ui.explain.sinusoids import SINUSOIDS
from app.ui.paint.canvas import Canvas
from app.ui.paint.ink import CENTRE, RIGHT, Ink
from app.ui.paint.theme import Look
from app.ui.view import View
from app.ui.widgets.controls import label, lay_out, row, slider, tool_button
from app.ui.widgets.pictures import Picture, spectrum_data
from app.worker import Display
from dspcore.lessons import rebuild

SCENES = (SAMPLES, SINUSOIDS, CIRCLES, PROBE, MIRROR, LEAKAGE, REBUILD)
_TABS = ("Samples", "Sinusoids", "Circles", "Probe", "Mirror", "Leakage", "Rebuild")
_SLIDER_KEYS = ("← →", "↑ ↓")
_SMALLEST_EM = 10  # of a stage on which anything can be drawn


@dataclass(frozen=True)
class Slide:
    """A Drawing of a scene under its title and caption."""

    scene: Scene
    moment: Moment | None
    hints: tuple[str, ...] = ()

    def __call__(self, ink: Ink, rect: QRectF) -> None:
        scene, theme, em = self.scene, ink.theme, ink.em
        page = rect.adjusted(1.5 * em, 0.8 * em, -1.5 * em, -0.6 * em)
        title = f"{SCENES.index(scene) + 1}  {scene.title}"
        used = ink.text(page.left(), page.top() + em, title, theme.text, 1.7, bold=True)
        hints = "     ".join(self.hints)
        size = ink.fit(hints, 0.9, page.width() - used - 2 * em)
        ink.text(page.right(), page.top() + em, hints, theme.accent, size, RIGHT)
        size = ink.fit(scene.caption, 1.15, page.width())
        ink.text(page.left(), page.top() + 3 * em, scene.caption, theme.muted, size)
        stage = page.adjusted(0, 4.5 * em, 0, 0)
        if self.moment is None:
            words = "No sound is arriving. Press G for the generator."
            ink.text(stage.center().x(), stage.center().y(), words, theme.muted, 1.3, CENTRE)
        elif min(stage.width(), stage.height()) > _SMALLEST_EM * em:
            scene.draw(ink, stage, self.moment)


class _Stage(Canvas):
    slide = Slide(SCENES[0], None)

    def draw(self, ink: Ink, rect: QRectF) -> None:
        self.slide(ink, rect)


class ExplainView(View):
    name = "explain"

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self.index = 0
        self.knobs = Knobs()
        self.stage = _Stage()
        self._display: Display | None = None
        self._presenting = False
        self._preset: object = None
        self._started_s = time.monotonic()
        self._tabs = [tool_button(f"{n} {title}") for n, title in enumerate(_TABS, 1)]
        for index, tab in enumerate(self._tabs):
            tab.setCheckable(True)
            tab.clicked.connect(lambda _=False, index=index: self.show_scene(index))
        self._names = [label() for _ in _SLIDER_KEYS]
        self._sliders = [
            slider(keys, partial(self._slide, i)) for i, keys in enumerate(_SLIDER_KEYS)
        ]
        self._button = tool_button("")
        self._button.setToolTip("Enter")
        self._button.clicked.connect(self.press)
        for name in self._names:
            name.setMinimumWidth(140)
            name.setAlignment(Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter)
        pairs = zip(self._names, self._sliders, strict=True)
        self._controls = (
            row(*self._tabs, None),
            row(*(item for name, bar in pairs for item in (name, (bar, 1))), self._button),
        )
        lay_out(
            QVBoxLayout(self),
            (self._controls[0], self.departures, (self.stage, 1), self._controls[1]),
        )
        scenes = [
            Action(title, partial(self._open, n), str(n + 1), hint="A scene", anywhere=True)
            for n, title in enumerate(_TABS)
        ]
        arrows = {"Left": (-1, 0), "Right": (1, 0), "Up": (0, 1), "Down": (0, -1)}
        nudges = [
            Action(key, partial(self.nudge, *way), key, hint="The scene's sliders", repeats=True)
            for key, way in arrows.items()
        ]
        press = Action("The scene's button", self.press, "Return Enter")
        self.sections.append(Section("", *scenes, *nudges, press))
        self.show_scene(0)

    @property
    def scene(self) -> Scene:
        return SCENES[self.index]

    def show_scene(self, index: int) -> None:
        self.index, self._started_s = index, time.monotonic()
        self._turn(listening=False)

    def configure(self, look: Look, *, presenting: bool) -> None:
        self._presenting = presenting
        # The scenes are slides, so their text grows with the window even outside a presentation.
        grown = min(self.window().width() / 1000, self.window().height() / 560)
        self.stage.set_look(replace(look, scale=max(look.scale, round(grown, 1)), bold=True))
        for controls in self._controls:
            controls.setVisible(not presenting)
        self._refresh()

    def show_display(self, display: Display | None) -> None:
        self._display, inputs = display, self.session.inputs
        if inputs.generator and inputs.preset is not self._preset:
            self._preset = inputs.preset
            if inputs.preset.size:
                self._turn(size=inputs.preset.size, bin=None)
        if self.knobs.listening and not (inputs.cue and self.session.frozen):
            self._turn(listening=False)
        self._refresh()

    def animate(self) -> bool:
        moving = self._display is not None and self.scene.moves(self.knobs)
        if moving:
            self._refresh()
        return moving

    def nudge(self, across: int, up: int) -> None:
        for knob, steps in zip(self._slider_knobs(), (across, up), strict=False):
            if steps:
                if knob.stands_at and (moment := self.stage.slide.moment):
                    self._turn(**{knob.key: knob.stands_at(moment)})
                self._set(knob, min(max(self._position(knob) + steps, 0), self._last(knob)))

    def press(self) -> None:
        """Move the scene's button on to its next value."""
        if knob := self._button_knob():
            self._set(knob, (self._position(knob) + 1) % (self._last(knob) + 1))

    def step(self, steps: int) -> bool:
        if inside := 0 <= self.index + steps < len(SCENES):
            self.show_scene(self.index + steps)
        return inside

    def rewind(self) -> None:
        self.show_scene(0)

    def picture(self) -> Picture:
        hints = tuple(self._text(knob) for knob in self._slider_knobs())
        data = spectrum_data(self.session.snapshot())
        return Picture(replace(self.stage.slide, hints=hints), data)

    def _open(self, index: int) -> None:
        self.reveal()
        self.show_scene(index)

    def _slider_knobs(self) -> list[Knob]:
        return [knob for knob in self.scene.knobs if not knob.cycles]

    def _button_knob(self) -> Knob | None:
        return next((knob for knob in self.scene.knobs if knob.cycles), None)

    def _text(self, knob: Knob) -> str:
        return knob.text(getattr(self.knobs, knob.key))

    def _last(self, knob: Knob) -> int:
        return len(knob.values(self.knobs)) - 1

    def _position(self, knob: Knob) -> int:
        values, value = knob.values(self.knobs), getattr(self.knobs, knob.key)
        return values.index(value) if value in values else len(values) - 1

    def _slide(self, which: int, position: int) -> None:
        self._set(self._slider_knobs()[which], position)

    def _set(self, knob: Knob, position: int) -> None:
        self._turn(**{knob.key: knob.values(self.knobs)[position]})

    def _turn(self, **values: Any) -> None:
        old = self.knobs
        new = self.knobs = replace(old, **values)
        if new.sweeping and not old.sweeping:
            self._started_s = time.monotonic()
        if new.bin != old.bin:
            self.knobs = replace(new, sweeping=False)
        if new.listening and self._display:
            self.session.set_frozen(True)  # so that what is heard is what is seen
            frame = self._display.frame
            self.session.inputs.play_cue(
                Loop(rebuild(frame, new.kept).samples, round(frame.rate_hz))
            )
        elif old.listening:
            self.session.inputs.play_cue(None)
        self._show_knobs()
        self._refresh()

    def _show_knobs(self) -> None:
        for index, tab in enumerate(self._tabs):
            tab.setChecked(index == self.index)
        knobs = self._slider_knobs()
        for index, (name, bar) in enumerate(zip(self._names, self._sliders, strict=True)):
            name.setVisible(index < len(knobs))
            bar.setVisible(index < len(knobs))
            if index < len(knobs):
                name.setText(self._text(knobs[index]))
                with QSignalBlocker(bar):
                    bar.setMaximum(self._last(knobs[index]))
                    bar.setValue(self._position(knobs[index]))
        knob = self._button_knob()
        self._button.setVisible(knob is not None)
        self._button.setText(self._text(knob) if knob else "")

    def _refresh(self) -> None:
        moment, hints = None, []
        if self._display:
            clock_s = time.monotonic() - self._started_s
            moment = Moment(self._display.frame, self.knobs, clock_s, self.session.settings.a4_hz)
        if self._presenting:
            pairs = zip(_SLIDER_KEYS, self._slider_knobs(), strict=False)
            hints = [f"{keys} {self._text(knob)}" for keys, knob in pairs]
            hints += [f"↵ {self._text(knob)}"] if (knob := self._button_knob()) else []
        self.stage.slide = Slide(self.scene, moment, tuple(hints))
        self.stage.update()
