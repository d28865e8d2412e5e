"""The reference tone's controls, which show only while it plays."""

from functools import partial

from PySide6.QtCore import QSignalBlocker
from PySide6.QtWidgets import QWidget

from app.session.events import observe
from app.session.settings.preferences import Preferences
from app.session.settings.values import TONE_VOLUME_RANGE_DB
from app.session.tuning.reference_tone import ReferenceTone
from app.session.tuning.targets import Targets
from app.ui.actions.action import Item, Pick, Section, switch
from app.ui.paint.appearance import Appearance
from app.ui.widgets.controls import Picker, button, label, row, set_quietly, slider
from app.ui.widgets.wrapping import WrappingRow
from dspcore.music.stretch import KEYS
from dspcore.music.tuning import Target

_VOLUME_PX = 160


class ToneControls(WrappingRow):
    def __init__(
        self,
        parent: QWidget,
        preferences: Preferences,
        appearance: Appearance,
        targets: Targets,
        tone: ReferenceTone,
    ) -> None:
        super().__init__()
        self.setParent(parent)
        self._preferences = preferences
        self._appearance = appearance
        self._targets = targets
        self._tone = tone
        headphones = switch(preferences, "headphones", "Headphones")
        headphones.setToolTip("The microphone cannot hear the tone, so nothing is subtracted")
        fifth = switch(preferences, "tone_fifth", "With its fifth")
        fifth.setToolTip("Add the pure fifth above the tone, as a drone has")
        self.section = Section("", fifth, headphones)
        self._notes = Picker(Pick("Tone's note", self._items))
        self._volume = slider("Tone's volume", lambda db: preferences.change(tone_volume_db=db))
        with QSignalBlocker(self._volume):
            self._volume.setRange(*TONE_VOLUME_RANGE_DB)
        self._volume.setFixedWidth(_VOLUME_PX)
        self.add(row(label("Note", "muted"), self._notes))
        self.add(row(label("Volume", "muted"), self._volume))
        self.add(button(fifth))
        self.add(button(headphones))
        observe(
            self._update,
            preferences.changed("naming", "tone_volume_db"),
            appearance.presenting_changed,
            targets.tuning_changed,
            tone.is_playing_changed,
            tone.target_changed,
        )

    def _update(self) -> None:
        self.setVisible(self._tone.is_playing and not self._appearance.presenting)
        if not self.isHidden():
            self._notes.update_items()
            set_quietly(self._volume, self._preferences.settings.tone_volume_db)

    def _items(self) -> list[Item]:
        """The instrument's strings, and then every key of a piano."""
        tuning, naming, tone = self._targets.tuning, self._preferences.settings.naming, self._tone
        notes = (Target(midi, tuning.note_hz(midi)) for midi in KEYS)
        return [
            Item(
                naming.note(target.midi) + " string" * (target.string is not None),
                partial(tone.play, target),
                (target.midi, target.string) == (tone.target.midi, tone.target.string),
            )
            for target in (*tuning.string_targets, *notes)
        ]
