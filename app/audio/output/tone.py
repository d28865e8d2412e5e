"""The tuner's reference tone."""

from app.audio.output.generator import Generator
from dspcore.synth import Patch, Sinusoid

_PARTIALS = (0.5, 0.25, 0.15, 0.1)  # overtones let a laptop's speaker play a bass note


class Tone(Generator):
    def __init__(self, hz: float) -> None:
        super().__init__(_patch(hz))
        self._hz = hz

    def tune(self, hz: float) -> None:
        if hz != self._hz:
            self._hz, self.synth.patch = hz, _patch(hz)


def _patch(hz: float) -> Patch:
    return Patch(tuple(Sinusoid(n * hz, share) for n, share in enumerate(_PARTIALS, 1)))
