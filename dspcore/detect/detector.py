"""The detector: samples in, one reading out for every hop."""

from dataclasses import dataclass

import numpy as np

from dspcore.arrays import FloatArray
from dspcore.chords import name_chord
from dspcore.detect.decimator import Decimator, frames
from dspcore.detect.partials import PartialFinder
from dspcore.detect.salience import GRID_HZ, salience
from dspcore.notes import hz_to_midi

HOP_S = 0.01
WINDOW_S = 0.12
CLEAR = 8.0  # a note's best partial stands this many times above the noise
PLAUSIBLE = 0.35  # and its series has this salience


@dataclass(frozen=True, slots=True)
class DetectedNote:
    """A sounding note. `amplitude` is its fundamental's, linear, with 1.0 at full scale."""

    midi: int
    hz: float
    amplitude: float


@dataclass(frozen=True, slots=True)
class Detection:
    """The tuner's reading, every sounding note from low to high, and their chord."""

    pitch_hz: float | None
    notes: tuple[DetectedNote, ...]
    chord: str | None


class Detector:
    """Reads a stream of mono samples, `hop` at a time."""

    def __init__(self, rate_hz: float, *, a4_hz: float = 440.0) -> None:
        self.a4_hz = a4_hz
        self._decimator = Decimator(rate_hz)
        self._step = round(HOP_S * self._decimator.rate_hz)
        self.hop = self._step * self._decimator.factor
        self._finder = PartialFinder(self._decimator.rate_hz, WINDOW_S, 20)
        self._history = np.zeros(self._finder.size - self._step)

    def process(self, samples: FloatArray) -> list[Detection]:
        """Return one Detection for each hop in `samples`, a whole number of hops."""
        if not len(samples):
            return []
        sound = np.concatenate((self._history, self._decimator.process(samples)))
        self._history = sound[-len(self._history) :]
        windows = frames(sound, self._finder.size, self._step)
        partials = self._finder.find(self._finder.spectra(windows))
        found = []
        for scores, hz, amplitude, noise, weight in zip(salience(partials), *partials, strict=True):
            ratio = hz / GRID_HZ[scores.argmax()]
            number = np.maximum(np.rint(ratio), 1)
            own = (abs(ratio / number - 1) < 0.02) & (weight > 0)
            if scores.max() < PLAUSIBLE or not (amplitude > CLEAR * noise)[own].any():
                found.append(Detection(None, (), None))
                continue
            first = own.argmax()
            pitch_hz = float(hz[first] / number[first])
            midi = round(hz_to_midi(pitch_hz, a4_hz=self.a4_hz))
            note = DetectedNote(midi, pitch_hz, float(amplitude[first] * (number[first] == 1)))
            found.append(Detection(pitch_hz, (note,), name_chord([midi])))
        return found
