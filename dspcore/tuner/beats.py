"""Two sources on one note, found as two decaying sinusoids in a partial's complex envelope.

The method is ESPRIT (Roy and Kailath, 1989). Shifted copies of a sum of two complex exponentials
span a plane. The matrix that shifts that plane by one step has the two exponentials' poles as its
eigenvalues. This tells them apart after about one beat. Vibrato and tremolo put a sideband on both
sides of a tone, so two sinusoids fit them badly.
"""

import cmath
import math
from dataclasses import dataclass
from functools import cache

import numpy as np
from numpy.typing import NDArray

from dspcore.arrays import ComplexArray


@dataclass(frozen=True)
class BeatLimits:
    """What it takes to believe in a second source. Every share is one of energy."""

    fewest_beats: float = 1.1  # over fewer, a swell or a bend of one source looks the same
    fewest_shared_beats: float = 0.6  # both sources must sound together for so many beats
    second_share: float = 4e-5  # the least ratio of the second eigenvalue to the first
    third_share: float = 0.5  # the greatest ratio of the third eigenvalue to the second
    weakest_share: float = 0.004  # of the stronger source; the level then swings by 1 dB
    # The fit may leave this share of the weaker source unexplained. A vibrato leaves all of it.
    residual_share: float = 0.4
    plain_beats: float = 3.0  # over fewer, two sinusoids fit many sounds, so less may be left
    # A vibrato has a second sideband, mirrored about the stronger tone. This much of one may show.
    mirrored_share: float = 0.04
    # The least squared correlation of the two levels. A glide fits as one fading into the other.
    envelope_likeness: float = 0.6
    error_hz: float = 0.04  # the largest standard error of the rate


LIMITS = BeatLimits()
_SHIFTS = 12  # the copies of the envelope that are compared


@dataclass(frozen=True)
class Beat:
    """Two sources that sound one note, each by its first partial.

    >>> Beat(low_hz=440.0, high_hz=441.5, loudest_s=0.0).hz
    1.5
    """

    low_hz: float
    high_hz: float
    loudest_s: float  # a time at which they were in phase

    @property
    def hz(self) -> float:
        return self.high_hz - self.low_hz

    def moved(self, hz: float, time_s: float, ratio: float = 1.0) -> "Beat":
        """Add `hz` and `time_s`, then divide the frequencies by the partial's `ratio`."""
        low_hz, high_hz = (hz + self.low_hz) / ratio, (hz + self.high_hz) / ratio
        return Beat(low_hz, high_hz, time_s + self.loudest_s)

    def swell(self, time_s: float) -> float:
        """Return the pulse of the beat: 1 when the sources add, 0 when they cancel."""
        return math.cos(math.pi * self.hz * (time_s - self.loudest_s)) ** 2


@cache
def _shifted(count: int) -> NDArray[np.intp]:
    return np.arange(count - _SHIFTS + 1)[:, np.newaxis] + np.arange(_SHIFTS)


def find_beat(envelope: ComplexArray, step_s: float) -> Beat | None:
    """Return the two sinusoids that make up `envelope`, if two do. Its last value is at time 0."""
    try:
        return _fit_pair(envelope, step_s) if len(envelope) >= 2 * _SHIFTS else None
    except np.linalg.LinAlgError:  # as for a click in digital silence
        return None


def _fit_pair(envelope: ComplexArray, step_s: float) -> Beat | None:
    count = len(envelope)
    copies = envelope[_shifted(count)]
    energies, vectors = np.linalg.eigh(copies.T @ copies.conj())
    third, second, first = energies[-3:].tolist()
    if not second > max(third / LIMITS.third_share, LIMITS.second_share * first):
        return None  # there is one source, or there are more than two
    poles = _poles(vectors[:, -2:])
    turns = [cmath.phase(pole) / math.tau for pole in poles]  # cycles in a step
    if abs(turns[0] - turns[1]) * count < LIMITS.fewest_beats or not all(
        0.5 < abs(p) < 1.2 for p in poles
    ):
        return None
    steps = np.arange(count)
    waves = np.exp(np.log(poles)[:, np.newaxis] * steps)
    sizes = np.linalg.solve(waves.conj() @ waves.T, waves.conj() @ envelope)
    waves *= sizes[:, np.newaxis]
    strong, weak = waves if _energy(waves[0]) > _energy(waves[1]) else waves[::-1]
    if not _is_second_source(weak, strong, envelope - weak - strong, step_s):
        return None
    low, high = (0, 1) if turns[0] < turns[1] else (1, 0)
    low_hz, high_hz = turns[low] / step_s, turns[high] / step_s
    lead = cmath.phase(waves[high, -1] * waves[low, -1].conjugate()) / math.tau
    return Beat(low_hz, high_hz, -lead / (high_hz - low_hz))


def _poles(plane: ComplexArray) -> tuple[complex, complex]:
    """Return the factors by which the two sinusoids in `plane` turn and shrink in a step."""
    before = plane[:-1].conj().T
    (a, b), (c, d) = np.linalg.solve(before @ plane[:-1], before @ plane[1:]).tolist()
    apart = cmath.sqrt((a - d) ** 2 + 4 * b * c)
    return (a + d + apart) / 2, (a + d - apart) / 2


def _energy(wave: ComplexArray) -> float:
    return float(np.vdot(wave, wave).real)


def _is_second_source(
    weak: ComplexArray, strong: ComplexArray, rest: ComplexArray, step_s: float
) -> bool:
    energy, left_over = _energy(weak), _energy(rest)
    mirrored = abs(np.vdot(weak.conj() * strong / strong.conj(), rest)) ** 2 / energy
    if energy < LIMITS.weakest_share * _energy(strong) or mirrored > LIMITS.mirrored_share * energy:
        return False
    # Only while both sound do they beat, and a short overlap leaves the rate vague.
    both = np.abs(weak * strong)
    if both.sum() ** 2 < LIMITS.envelope_likeness * energy * _energy(strong):
        return False
    steps = np.arange(len(both))
    spread = math.sqrt(both @ (steps - both @ steps / both.sum()) ** 2 / both.sum())
    turn = abs(cmath.phase(weak[1] * strong[0] / (weak[0] * strong[1]))) / math.tau
    error_hz = math.sqrt(left_over / len(both) / energy) / (math.tau * spread * step_s)
    shared = math.sqrt(12) * spread * turn  # the number of beats while both sound
    allowed = LIMITS.residual_share * min(shared / LIMITS.plain_beats, 1) ** 2
    return (
        shared >= LIMITS.fewest_shared_beats
        and left_over <= allowed * energy
        and error_hz <= LIMITS.error_hz
    )
