"""A piano's stretch: a curve of inharmonicity from a few keys, and the targets that follow from it.

The curve is that of Rigaud, David and Daudet (2013): B is the sum of two exponentials over the
keyboard, one for the bass bridge and one for the treble's.
"""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from dspcore.arrays import FloatArray
from dspcore.music.notes import A4_MIDI

KEYS = range(21, 109)  # A0 to C8
GUIDE_KEYS = range(24, 85, 12)  # C1 to C6: higher strings have too few partials to measure well
STRETCH_RANGE_PERCENT = (0, 200)
# An octave's type is the pair of partials that should meet, by the highest lower key that has it.
_OCTAVE_TYPES = ((47, (6, 3)), (68, (4, 2)), (KEYS[-1], (2, 1)))
_TUNED_PARTIALS = ((47, 6), (56, 4), (68, 2), (KEYS[-1], 1))  # all between 160 and 840 Hz

# The bass bridge's ln B at A0 and its slope a key; the treble's at A4 and its slope. Pianos differ
# far more in the bass, where their size tells, than in the treble.
_PRIOR_MEAN = np.array([-8.3, -0.06, -7.25, 0.09])
_PRIOR_DEVIATION = np.array([1.0, 0.03, 0.5, 0.015])
_KEY_DEVIATION = 0.08  # of ln B: how far a key usually lies from its piano's curve
_OUTLIER_LIMIT = 2.0  # ln B is clipped this far from the prior: a factor of about seven
_FIT_STEPS = 40
_SMOOTHNESS = 30.0  # the weight of the targets' second difference in the least-squares fit


@dataclass(frozen=True)
class Stretch:
    """For each key, its string's B, and its first partial's cents from the temperament."""

    inharmonicity: tuple[float, ...]
    cents: tuple[float, ...]

    def __post_init__(self) -> None:
        if not len(self.inharmonicity) == len(self.cents) == len(KEYS):
            raise ValueError(f"a stretch needs values for {len(KEYS)} keys")

    def b(self, midi: int) -> float:
        return self.inharmonicity[_index(midi)]

    def factor(self, midi: int) -> float:
        return float(2 ** (self.cents[_index(midi)] / 1200))


def _index(midi: int) -> int:
    return min(max(midi, KEYS[0]), KEYS[-1]) - KEYS[0]


def octave_type(lower_midi: int) -> tuple[int, int]:
    """Return the partials of a key and of its octave above that are tuned to meet."""
    return next(pair for top, pair in _OCTAVE_TYPES if min(lower_midi, KEYS[-1]) <= top)


def tuned_partial(midi: int) -> int:
    """Return the partial by which a key is best tuned."""
    return next(order for top, order in _TUNED_PARTIALS if min(midi, KEYS[-1]) <= top)


def octave_cents(lower_midi: int, lower_b: float, upper_b: float) -> float:
    """Return how much wider than 2/1 the first partials stand when the octave does not beat."""
    low, high = octave_type(lower_midi)
    sharp = (1 + lower_b * low**2) / (1 + lower_b) * (1 + upper_b) / (1 + upper_b * high**2)
    return float(600 * np.log2(sharp))


def _bridges(values: FloatArray, midis: FloatArray) -> tuple[FloatArray, FloatArray]:
    """Return ln B at each key, and its slope against each of the four `values`."""
    from_a0 = midis - KEYS[0]
    from_a4 = midis - A4_MIDI
    bass = values[0] + values[1] * from_a0
    log_b = np.logaddexp(bass, values[2] + values[3] * from_a4)
    share = np.exp(bass - log_b)
    return log_b, np.stack([share, share * from_a0, 1 - share, (1 - share) * from_a4], axis=1)


def fit_curve(measured: Mapping[int, float]) -> tuple[float, ...]:
    """Return B for all 88 keys from that of some, by a robust fit with a Gaussian prior."""
    midis = np.array(list(measured), dtype=float)
    log_b = np.log(list(measured.values()))
    values = _PRIOR_MEAN.copy()
    usual = _bridges(_PRIOR_MEAN, midis)[0]
    log_b = log_b.clip(usual - _OUTLIER_LIMIT, usual + _OUTLIER_LIMIT)
    for _ in range(_FIT_STEPS):  # Gauss-Newton steps, halved so that none overshoots
        fitted, jacobian = _bridges(values, midis)
        residuals = log_b - fitted
        weighted = jacobian.T / (_KEY_DEVIATION**2 + residuals**2 / 4)
        gradient = weighted @ residuals + (_PRIOR_MEAN - values) / _PRIOR_DEVIATION**2
        values += np.linalg.solve(weighted @ jacobian + np.diag(_PRIOR_DEVIATION**-2), gradient) / 2
    return tuple(np.exp(_bridges(values, np.array(KEYS, dtype=float))[0]).tolist())


def derive_stretch(curve: tuple[float, ...], percent: float = 100) -> Stretch:
    """Return the smooth targets that best meet every octave, with A4 unmoved.

    `percent` scales them: 0 is equal temperament.
    """
    identity = np.eye(len(KEYS))
    rows = np.vstack(
        [identity[12:] - identity[:-12], _SMOOTHNESS**0.5 * np.diff(identity, 2, axis=0)]
    )
    wanted = np.zeros(len(rows))
    wanted[: len(KEYS) - 12] = [*map(octave_cents, KEYS, curve, curve[12:])]
    rows = np.delete(rows, _index(A4_MIDI), axis=1)
    cents = np.insert(np.linalg.solve(rows.T @ rows, rows.T @ wanted), _index(A4_MIDI), 0)
    return Stretch(curve, tuple((cents * percent / 100).tolist()))
