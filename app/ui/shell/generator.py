"""The generator's actions and its panel."""

import math
from dataclasses import replace
from functools import partial

from PySide6.QtCore import QSignalBlocker
from PySide6.QtWidgets import QDoubleSpinBox, QGridLayout, QToolButton, QVBoxLayout, QWidget

from app.audio.output.generator import presets
from app.session.events import observe
from app.session.notifications import Notifications
from app.session.sound.inputs import Inputs
from app.ui.actions.action import Action, Section
from app.ui.widgets.controls import (
    button,
    combo,
    fill_combo,
    label,
    lay_out,
    row,
    set_quietly,
    slider,
    spin,
    tool_button,
)
from dspcore.synth import MAX_SINUSOIDS, WAVES, Sinusoid

HZ_RANGE = (10.0, 20000.0)
_WIDTH_PX = 262
_VOLUME_RANGE_DB = (-48, 0)
_FIELDS = (  # of Sinusoid: name, title, range, decimals, step, and what one shown unit is worth
    ("hz", "Hz", HZ_RANGE, 2, 1.0, 1.0),
    ("amplitude", "Amplitude", (0.0, 2.0), 2, 0.05, 1.0),
    ("phase_rad", "Phase °", (-180.0, 180.0), 0, 15.0, math.pi / 180),
)


def generator_actions(inputs: Inputs, notifications: Notifications) -> tuple[Section, Action]:
    """Return them all, and the one that the panel shows as a button."""

    def step(steps: int) -> None:
        index = presets().index(inputs.preset) if inputs.preset in presets() else -1
        inputs.use_preset(presets()[(index + steps * bool(inputs.generator)) % len(presets())])
        notifications.notify(inputs.preset.title)

    def transpose(semitones: int) -> None:
        patch = inputs.preset.patch
        low, high = HZ_RANGE
        moved = tuple(replace(s, hz=s.hz * 2 ** (semitones / 12)) for s in patch.sinusoids)
        if all(low <= sinusoid.hz <= high for sinusoid in moved):
            inputs.set_patch(replace(patch, sinusoids=moved))

    preset = partial(Action, hint="Next or previous generator preset")
    semitone = partial(
        Action,
        enabled=lambda: inputs.generator is not None,
        updated_by=[inputs.source_changed],
        hint="Generator down or up a semitone",
        repeats=True,
    )
    aloud = Action(
        "Play the generator or demo aloud",
        lambda: inputs.set_aloud(not inputs.aloud, inputs.volume),
        "A",
        checked=lambda: inputs.aloud,
        updated_by=[inputs.aloud_changed],
        short="Aloud",
    )
    return Section(
        "Source",
        preset("Next generator preset", partial(step, 1), "N"),
        preset("Previous generator preset", partial(step, -1), "Shift+N"),
        semitone("Generator a semitone lower", partial(transpose, -1), "["),
        semitone("Generator a semitone higher", partial(transpose, 1), "]"),
        aloud,
    ), aloud


class GeneratorPanel(QWidget):
    def __init__(self, inputs: Inputs, aloud: Action) -> None:
        super().__init__()
        self._inputs = inputs
        self.preset = combo("Preset")
        self.wave = combo("Wave")
        self.preset.activated.connect(self._choose_preset)
        self.wave.activated.connect(
            lambda index: inputs.set_patch(replace(inputs.preset.patch, wave=WAVES[index]))
        )
        self.volume = slider("Volume", lambda db: inputs.set_aloud(inputs.aloud, 10 ** (db / 20)))
        with QSignalBlocker(self.volume):
            self.volume.setRange(*_VOLUME_RANGE_DB)
        table = QWidget()
        grid = QGridLayout(table)
        grid.setContentsMargins(0, 0, 0, 0)
        grid.setSpacing(4)
        for column, (_, title, *_) in enumerate(_FIELDS):
            grid.addWidget(label(title, "muted"), 0, column)
            grid.setColumnStretch(column, (5, 4, 4)[column])
        self.boxes = [self._add_row(grid, index) for index in range(MAX_SINUSOIDS)]
        self.add = self._count_button("Add", 1)
        self.remove = self._count_button("Remove", -1)
        self.setFixedWidth(_WIDTH_PX)
        sound = row(button(aloud), (self.volume, 1))
        items = (self.preset, self.wave, sound, table, row(self.add, self.remove, None), None)
        lay_out(QVBoxLayout(self), items)
        observe(self._on_preset_changed, inputs.preset_changed)

    def _on_preset_changed(self) -> None:
        preset = self._inputs.preset
        patch = preset.patch
        titles = [other.title for other in presets()] + ["Custom"] * (preset not in presets())
        fill_combo(self.preset, titles, titles.index(preset.title))
        fill_combo(self.wave, [wave.capitalize() for wave in WAVES], WAVES.index(patch.wave))
        set_quietly(self.volume, round(20 * math.log10(self._inputs.volume)))
        plain = patch.wave == "sinusoids"
        count = len(patch.sinusoids) if plain else 1
        for index, boxes in enumerate(self.boxes):
            for box, (name, *_, unit) in zip(boxes, _FIELDS, strict=True):
                box.setVisible(index < count)
                box.setEnabled(patch.wave in ("sinusoids", "square", "saw") or name == "amplitude")
                if index < count:
                    set_quietly(box, getattr(patch.sinusoids[index], name) / unit)
        self.add.setEnabled(plain and count < MAX_SINUSOIDS)
        self.remove.setEnabled(count > 1)

    def _add_row(self, grid: QGridLayout, index: int) -> list[QDoubleSpinBox]:
        boxes = []
        for column, (name, title, limits, digits, step, unit) in enumerate(_FIELDS):
            box = spin(f"{title} of sinusoid {index + 1}", limits, digits, "")
            box.setSingleStep(step)
            box.setAccelerated(True)
            box.setMinimumWidth(1)
            box.valueChanged.connect(partial(self._edit, index, name, unit))
            grid.addWidget(box, index + 1, column)
            boxes.append(box)
        return boxes

    def _count_button(self, text: str, change: int) -> QToolButton:
        widget = tool_button(text)
        widget.clicked.connect(lambda: self._resize(change))
        return widget

    def _choose_preset(self, index: int) -> None:
        if index < len(presets()):
            self._inputs.use_preset(presets()[index])

    def _edit(self, index: int, name: str, unit: float, value: float) -> None:
        sinusoids = list(self._inputs.preset.patch.sinusoids)
        if index < len(sinusoids):
            sinusoids[index] = replace(sinusoids[index], **{name: value * unit})
            self._set(sinusoids)

    def _resize(self, change: int) -> None:
        """A new sinusoid starts as the next harmonic of the first."""
        sinusoids = self._inputs.preset.patch.sinusoids
        first, order = sinusoids[0], len(sinusoids) + 1
        harmonic = Sinusoid(min(first.hz * order, HZ_RANGE[1]), round(first.amplitude / order, 2))
        self._set([*sinusoids, harmonic][: min(max(len(sinusoids) + change, 1), MAX_SINUSOIDS)])

    def _set(self, sinusoids: list[Sinusoid]) -> None:
        self._inputs.set_patch(replace(self._inputs.preset.patch, sinusoids=tuple(sinusoids)))
