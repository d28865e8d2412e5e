"""Playing one note of a practice again."""

import time

import numpy as np
from numpy.typing import ArrayLike

from app.audio.files.reader import SoundFile
from app.audio.output.clip import Clip
from app.audio.output.replay import faded_ends
from app.audio.ring import KEPT_S
from app.errors import UserError
from app.session.events import Event, Field
from app.session.melody.practice import Practice
from app.session.sound.inputs import Inputs
from app.session.timeline.screen import Screen
from dspcore import NoteEvent
from dspcore.arrays import FloatArray, without_damage

_MARGIN_S = 0.02  # before and after the note, for the fades
_LONGEST_S = 10.0  # of a longer note, the start is enough
_ECHO_S = 0.5  # the output's latency and a room's reverberation


class NotePlayer:
    note = Field[NoteEvent | None]()  # that is being played

    def __init__(self, inputs: Inputs, screen: Screen) -> None:
        self._inputs, self._screen = inputs, screen
        self.note, self.note_changed = None, Event()
        self._clip: Clip | None = None
        self._silent_s = 0.0  # the time from which nothing of it can be heard

    @property
    def is_audible(self) -> bool:
        return self._clip is not None or time.perf_counter() < self._silent_s

    def play(self, note: NoteEvent, practice: Practice) -> None:
        """Raises UserError if its sound is gone. A file that is playing pauses."""
        start_s = max(note.start_s - _MARGIN_S, 0.0)
        end_s = min(note.end_s + _MARGIN_S, start_s + _LONGEST_S)
        sound: tuple[ArrayLike, int] | None
        if player := self._inputs.player:
            sound = _file_sound(player.sound.path, start_s, end_s)
            self._screen.set_frozen(True)
        elif not (sound := practice.live_sound(start_s, end_s)):
            raise UserError(
                f"Only the last {KEPT_S:g} s of sound are held, so that note cannot be played. "
                "Record (R) to keep a whole practice."
            )
        samples, rate_hz = without_damage(np.asarray(sound[0], dtype=np.float64)), sound[1]
        loudest = samples[:, np.square(samples).sum(axis=0).argmax()]
        self._clip = Clip([faded_ends(loudest, rate_hz)], rate_hz)
        self._inputs.play_cue(self._clip)
        self.note = note

    def poll(self) -> None:
        if self._clip and self._clip.finished and self._inputs.cue is self._clip:
            self._inputs.play_cue(None)
        if self._clip and self._inputs.cue is not self._clip:
            self._clip, self._silent_s = None, time.perf_counter() + _ECHO_S
            self.note = None


def _file_sound(path: str, start_s: float, end_s: float) -> tuple[FloatArray, int]:
    with SoundFile(path) as sound:
        sound.seek(round(start_s * sound.rate_hz))
        return sound.read(round((end_s - start_s) * sound.rate_hz)), sound.rate_hz
