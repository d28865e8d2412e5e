"""All the array work: from samples to the network's opinions and two spectra, step by step.

It runs on many steps at once, and no step depends on which others share its call.
"""

import math
from itertools import groupby
from typing import NamedTuple

import numpy as np

from dspcore.arrays import FloatArray
from dspcore.detect.candidates import Scout, Weights
from dspcore.detect.gauge import Gauge, HannWindow
from dspcore.detect.network import Network
from dspcore.detect.picture import BINS_PER_SEMITONE, GRID_HZ, Floats, Painter
from dspcore.detect.series import to_cents
from dspcore.fourier.resample import frames

SHORT_S = 0.087  # follows a singer, and resolves the harmonics of E1
LONG_S = 0.28  # resolves A0 and the notes of a low chord, yet forgets within 300 ms
LONG_STEPS = 2  # the long window moves on once in this many steps
# A lone, clean sine is always a note. It is measured when the network's chances of leading add up
# to less than FOLLOWED, and below PLACED_HZ, where it is many bins wide in the picture.
SINES_HZ = (26.0, 4400.0)
FOLLOWED, PLACED_HZ = 0.9, 80.0
SILENCE = 2.5e-4  # an RMS of -69 dBFS; once a whole long window is fainter, nothing is computed
_LOWEST_CENTS = to_cents(float(GRID_HZ[0]))


class Heard(NamedTuple):
    """One step. A window that reaches back before the stream is None."""

    opinions: list[tuple[float, float, float]]  # cents above 1 Hz, and the two chances
    level: float  # the amplitude of the short window's strongest bin; infinite without one
    short: Gauge | None = None
    long: Gauge | None = None


_SILENT = Heard([], SILENCE / 4)


class Listener:
    """Takes samples at the working rate, and hears them every `step` samples."""

    def __init__(self, rate_hz: float, step: int, weights: Weights) -> None:
        self._step = step
        self._painter, self._scout, self._network = (
            Painter(rate_hz),
            Scout(weights),
            Network(weights),
        )
        self._short, self._long = HannWindow(rate_hz, SHORT_S), HannWindow(rate_hz, LONG_S)
        self._size = max(self._painter.size, self._long.size)
        self._sound = np.zeros(self._size - step, np.float32)
        self._steps = 0
        self._silent_steps = self._window_steps = -(-self._size // step)
        self._long_gauge: Gauge | None = None
        self._sine_hz: float | None = None

    def process(self, samples: FloatArray) -> list[Heard]:
        """Return what is heard at each step that ends within `samples`."""
        sound = np.concatenate((self._sound, samples), dtype=np.float32)
        windows = frames(sound, self._size, self._step)
        self._sound = sound[len(windows) * self._step :]
        heard: list[Heard] = []
        for awake, run in groupby(self._wakefulness(windows)):
            count = len(list(run))
            if awake:
                heard += self._hear(windows[len(heard) : len(heard) + count])
            else:
                heard += [_SILENT] * count
                self._sleep()
            self._steps += count
        return heard

    def _wakefulness(self, windows: Floats) -> list[bool]:
        if not len(windows):
            return []
        newest, awake = windows[:, -self._step :], []
        swings = newest - np.add.reduce(newest, axis=1, keepdims=True) / self._step
        for energy in np.vecdot(swings, swings).tolist():
            self._silent_steps = self._silent_steps + 1 if energy < self._step * SILENCE**2 else 0
            awake.append(self._silent_steps < self._window_steps)
        return awake

    def _sleep(self) -> None:
        self._long_gauge = self._sine_hz = None
        for part in (self._painter, self._scout, self._network):
            part.reset()

    def _hear(self, windows: Floats) -> list[Heard]:
        bins, sounds, leads = self._network.process(
            self._scout.process(self._painter.process(windows))
        )
        cents = _LOWEST_CENTS + bins.astype(np.float64) * (100 / BINS_PER_SEMITONE)
        opinions = zip(cents.tolist(), sounds.tolist(), leads.tolist(), strict=True)
        longs = iter(self._long.gauges(windows[-self._steps % LONG_STEPS :: LONG_STEPS]))
        heard: list[Heard] = []
        for step, (row, short) in enumerate(
            zip(opinions, self._short.gauges(windows), strict=True), self._steps
        ):
            filled = (step + 1) * self._step
            if step % LONG_STEPS == 0:
                long = next(longs)
                self._long_gauge = long if filled >= self._long.size else None
                self._sine_hz = (
                    long.pure_hz(*SINES_HZ)
                    if self._long_gauge and long.strongest > SILENCE
                    else None
                )
            each = list(zip(*row, strict=True))
            if self._sine_hz and (self._sine_hz < PLACED_HZ or sum(row[2]) < FOLLOWED):
                each = [(to_cents(self._sine_hz), 1.0, 1.0)]
            if filled < self._short.size:
                heard.append(Heard(each, math.inf))
            else:
                heard.append(
                    Heard(each, max(short.strongest, _SILENT.level), short, self._long_gauge)
                )
        return heard
