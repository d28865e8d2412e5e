"""The tuner's reference tone: which note it plays, and how loudly."""

from collections.abc import Callable

from app.audio.tone import Tone
from app.session.inputs import Inputs
from app.session.settings import Settings
from dspcore.music.notes import A4_MIDI
from dspcore.music.tuning import Target, Tuning


class ReferenceTone:
    """It keeps to its note through a change of A4 or temperament, and moves to each new lock."""

    def __init__(self, inputs: Inputs, changed: Callable[[], None]) -> None:
        self.target = Target(A4_MIDI, Tuning().a4_hz)
        self._inputs, self._changed = inputs, changed
        self._locked: Target | None = None

    @property
    def is_playing(self) -> bool:
        return isinstance(self._inputs.cue, Tone)

    def play(self, target: Target) -> None:
        self.target = target
        if not self.is_playing:
            self._inputs.play_cue(Tone(target.hz), volume=0.0)  # until `update` sets it
        self._changed()

    def stop(self) -> None:
        self._inputs.play_cue(None)
        self._changed()

    def update(self, tuning: Tuning, settings: Settings) -> None:
        locked, old = tuning.locked_target, self._locked
        self._locked, target = locked, self.target
        if locked and not (old and (old.midi, old.string) == (locked.midi, locked.string)):
            target = locked
        if target.string is not None and target.string < len(tuning.strings):
            self.target = tuning.string_targets[target.string]
        elif target.degree is not None:  # several degrees of a fine scale share one note's name
            self.target = tuning.nearest_note(target.hz)
        else:
            self.target = Target(target.midi, tuning.note_hz(target.midi))
        if isinstance(tone := self._inputs.cue, Tone):
            tone.tune(self.target.hz)
            tone.volume = 10 ** (settings.tone_volume_db / 20)
