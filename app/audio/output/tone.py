"""The tuner's reference tone."""

from app.audio.output.generator import Generator
from dspcore.synth import Patch, Sinusoid

_PARTIALS = (0.5, 0.25, 0.15, 0.1)  # overtones let a laptop's speaker play a bass note


class Tone(Generator):
    def __init__(self, hz: float, *, with_fifth: bool = False) -> None:
        super().__init__(_patch(hz, with_fifth))

    def tune(self, hz: float, *, with_fifth: bool = False) -> None:
        if (patch := _patch(hz, with_fifth)) != self.synth.patch:
            self.synth.patch = patch


def series_hz(hz: float, *, with_fifth: bool) -> float:
    """Return the frequency that all of a tone's partials are multiples of."""
    return hz / 2 if with_fifth else hz


def _patch(hz: float, with_fifth: bool) -> Patch:
    """The fifth is pure, so that it does not beat. The two notes share the one's amplitude."""
    notes_hz = (hz, hz * 3 / 2) if with_fifth else (hz,)
    return Patch(
        tuple(
            Sinusoid(order * note_hz, share / len(notes_hz))
            for note_hz in notes_hz
            for order, share in enumerate(_PARTIALS, 1)
        )
    )
