"""The reference tone's controls, which show only while it plays."""

from functools import partial

from PySide6.QtCore import QSignalBlocker

from app.session.session import Session
from app.session.settings import TONE_VOLUME_RANGE_DB
from app.ui.actions.action import Item, Pick, Section, switch
from app.ui.widgets.controls import Picker, button, label, row, set_quietly, slider
from app.ui.widgets.wrapping import WrappingRow
from dspcore.music.stretch import KEYS
from dspcore.music.tuning import Target

_VOLUME_PX = 160


class ToneControls(WrappingRow):
    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session, preferences = session, session.preferences
        headphones = switch(preferences, "headphones", "Headphones")
        headphones.setToolTip("The microphone cannot hear the tone, so nothing is subtracted")
        self.section = Section("", headphones)
        self._notes = Picker(Pick("Tone's note", self._items))
        self._volume = slider("Tone's volume", lambda db: preferences.change(tone_volume_db=db))
        with QSignalBlocker(self._volume):
            self._volume.setRange(*TONE_VOLUME_RANGE_DB)
        self._volume.setFixedWidth(_VOLUME_PX)
        self.add(row(label("Note", "muted"), self._notes))
        self.add(row(label("Volume", "muted"), self._volume))
        self.add(button(headphones))

    def refresh(self, *, presenting: bool) -> None:
        self.setVisible(self._session.tone.is_playing and not presenting)
        if not self.isHidden():
            self._notes.refresh()
            set_quietly(self._volume, self._session.settings.tone_volume_db)

    def _items(self) -> list[Item]:
        """The instrument's strings, and then every key of a piano."""
        session = self._session
        tuning, naming, tone = session.config.tuning, session.settings.naming, session.tone
        notes = (Target(midi, tuning.note_hz(midi)) for midi in KEYS)
        return [
            Item(
                naming.note(target.midi) + " string" * (target.string is not None),
                partial(tone.play, target),
                (target.midi, target.string) == (tone.target.midi, tone.target.string),
            )
            for target in (*tuning.string_targets, *notes)
        ]
