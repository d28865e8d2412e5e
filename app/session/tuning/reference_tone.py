"""The tuner's reference tone: which note it plays, and how loudly."""

from app.audio.output.tone import Tone, series_hz
from app.session.events import Evented, connect, observe
from app.session.settings.preferences import Preferences
from app.session.sound.inputs import Inputs
from app.session.tuning.targets import Targets
from dspcore.music.notes import A4_MIDI
from dspcore.music.tuning import Target, Tuning


class ReferenceTone:
    """It keeps to its note through a change of A4 or temperament, and moves to each new lock."""

    target, target_changed = Evented[Target]()
    is_playing, is_playing_changed = Evented[bool]()
    # The base of its harmonic series, while the microphone may pick it up.
    leak_hz, leak_hz_changed = Evented[float | None]()

    def __init__(self, preferences: Preferences, inputs: Inputs, targets: Targets) -> None:
        self._preferences = preferences
        self._inputs = inputs
        self._targets = targets
        self._locked: Target | None = None
        self.target = Target(A4_MIDI, Tuning().a4_hz)
        self.is_playing = False
        self.leak_hz = None
        observe(self._on_tuning_changed, targets.tuning_changed)
        connect(
            self._update_output,
            self.target_changed,
            inputs.cue_changed,
            inputs.source_changed,
            preferences.changed("tone_volume_db", "tone_fifth", "headphones"),
        )

    def play(self, target: Target) -> None:
        self.target = self._retuned(target)
        if not self.is_playing:
            tone = Tone(self.target.hz, with_fifth=self._preferences.settings.tone_fifth)
            self._inputs.play_cue(tone, volume=self._volume)

    def stop(self) -> None:
        self._inputs.play_cue(None)

    @property
    def _volume(self) -> float:
        return 10 ** (self._preferences.settings.tone_volume_db / 20)

    def _on_tuning_changed(self) -> None:
        old, locked = self._locked, self._targets.tuning.locked_target
        self._locked = locked
        if locked and not (old and (old.midi, old.string) == (locked.midi, locked.string)):
            self.target = self._retuned(locked)
        else:
            self.target = self._retuned(self.target)

    def _retuned(self, target: Target) -> Target:
        """Return the same string, degree or note in the present tuning."""
        tuning = self._targets.tuning
        if target.string is not None and target.string < len(tuning.strings):
            return tuning.string_targets[target.string]
        if target.degree is not None:  # several degrees of a fine scale share one note's name
            return tuning.nearest_note(target.hz)
        return Target(target.midi, tuning.note_hz(target.midi))

    def _update_output(self) -> None:
        cue, with_fifth = self._inputs.cue, self._preferences.settings.tone_fifth
        if isinstance(cue, Tone):
            cue.tune(self.target.hz, with_fifth=with_fifth)
            cue.volume = self._volume
        self.is_playing = isinstance(cue, Tone)
        can_leak = self._inputs.microphone and not self._preferences.settings.headphones
        hz = series_hz(self.target.hz, with_fifth=with_fifth)
        self.leak_hz = hz if self.is_playing and can_leak else None
