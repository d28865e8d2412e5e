"""A test signal that plays aloud while the microphone listens, as for checking a loudspeaker."""

from app.audio.output.generator import Generator
from app.errors import UserError
from app.session.events import Event, Evented, connect
from app.session.sound.inputs import Inputs
from dspcore.synth import Patch, Sinusoid

WAVES = {"pink noise": "Pink noise", "sinusoids": "Sine", "sweep": "Sweep"}  # and their titles
VOLUME_RANGE_DB = (-60, 0)
_QUIET_DB = -30  # nothing is known of the amplifier's gain, and a sine can burn a tweeter
_USUAL_HZ = 1000.0


class Stimulus:
    """It starts quietly each time, and ends when the microphone is no longer the source."""

    wave, wave_changed = Evented[str | None]()  # one of `WAVES`, while it plays
    hz, hz_changed = Evented[float]()  # of the sine
    volume_db, volume_db_changed = Evented[float]()

    def __init__(self, inputs: Inputs) -> None:
        self._inputs = inputs
        self._generator: Generator | None = None
        self.wave = None
        self.hz = _USUAL_HZ
        self.volume_db = _QUIET_DB
        self.changed = Event()  # in any of those three
        connect(self._on_changed, self.wave_changed, self.hz_changed, self.volume_db_changed)
        connect(self._on_inputs_changed, inputs.source_changed, inputs.cue_changed)

    def play(self, wave: str) -> None:
        if not self._inputs.microphone:
            raise UserError("A test signal is for the microphone to hear. Press M, and try again.")
        if not self._generator:
            self.volume_db = _QUIET_DB
            self._generator = Generator(Patch(()))
            self._inputs.play_cue(self._generator, volume=0.0)
        self.wave = wave

    def stop(self) -> bool:
        """Return whether it was playing."""
        if was_playing := self._generator is not None:
            self._inputs.play_cue(None)
        return was_playing

    def _on_changed(self) -> None:
        if self._generator and self.wave:
            self._generator.synth.patch = Patch((Sinusoid(self.hz, 1.0),), self.wave)
            self._generator.volume = 10 ** (self.volume_db / 20)
        self.changed.emit()

    def _on_inputs_changed(self) -> None:
        if self._inputs.cue is not self._generator:  # it has been stopped, or another sound plays
            self._generator = None
            self.wave = None
        elif not self._inputs.microphone:
            self.stop()
