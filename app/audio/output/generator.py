"""Synthesized sources: the generator, the demo piece and a looped clip."""

from dataclasses import dataclass
from functools import cache

import numpy as np

from app.audio.output.paced import PacedSource
from app.resource_tables import parse_strings, read_table
from dspcore import midi_to_hz
from dspcore.arrays import FloatArray
from dspcore.synth import Patch, Sinusoid, Synth, pluck

RATE_HZ = 48000
QUIET_VOLUME = 0.12  # -18 dB: a room's loudspeakers may be turned well up
_DEMO_PEAK = 0.3
_DEMO_NOISE_RMS = 1e-4  # gives the spectrum a noise floor, as a real input has
_DEMO_REST_S = 0.25


@dataclass(frozen=True)
class Preset:
    title: str
    patch: Patch
    rate_hz: int
    size: int | None  # the transform length that the example is about


@cache
def presets() -> tuple[Preset, ...]:
    return tuple(
        Preset(
            row["title"],
            Patch(
                tuple(Sinusoid(*values) for values in row["sinusoids"]),
                row.get("wave", "sinusoids"),
            ),
            row.get("rate_hz", RATE_HZ),
            row.get("size"),
        )
        for row in read_table("presets")["preset"]
    )


class Generator(PacedSource):
    def __init__(self, patch: Patch, rate_hz: int = RATE_HZ) -> None:
        super().__init__("Generator", rate_hz)
        self.synth = Synth(rate_hz, patch)

    def _render(self, count: int) -> FloatArray:
        return self.synth.process(count)[:, np.newaxis]

    def _gain(self) -> float:
        return self.volume / max(self.synth.patch.peak, 1)  # analysis sees the true amplitude


class Demo(PacedSource):
    def __init__(self) -> None:
        super().__init__("Demo", RATE_HZ)
        self._steps = read_table("presets")["demo"]
        self._step = self._position = 0
        self._random = np.random.default_rng(0)

    def _render(self, count: int) -> FloatArray:
        step = self._steps[self._step]
        time_s = (self._position + np.arange(count)) / self.rate_hz
        notes = parse_strings(step["notes"])
        block = _DEMO_NOISE_RMS * self._random.standard_normal(count)
        for midi in notes:
            hz = midi_to_hz(midi + step.get("cents", 0) / 100)
            note = pluck(hz, time_s, length_s=step["seconds"], rate_hz=self.rate_hz)
            block += _DEMO_PEAK / len(notes) ** 0.5 * note
        self._position += count
        if self._position >= (step["seconds"] + _DEMO_REST_S) * self.rate_hz:
            self._step, self._position = (self._step + 1) % len(self._steps), 0
        return block[:, np.newaxis]


class Loop(PacedSource):
    """Repeats a clip at full scale times `volume`."""

    def __init__(self, clip: FloatArray, rate_hz: int) -> None:
        super().__init__("Loop", rate_hz)
        self._clip = clip / (np.abs(clip).max() or 1)
        self._position = 0

    def _render(self, count: int) -> FloatArray:
        index = self._position + np.arange(count)
        self._position += count
        return self._clip[index % len(self._clip), np.newaxis]
