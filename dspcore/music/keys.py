"""Major and minor keys, and finding the key from how often each pitch class was played."""

import re
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

SHARP_NAMES = ("C", "C#", "D", "D#", "E", "F", "F#", "G", "G#", "A", "A#", "B")
ACCIDENTAL_SEMITONES = {"#": 1, "♯": 1, "b": -1, "♭": -1, "": 0}

_MAJOR_SCALE = (0, 2, 4, 5, 7, 9, 11)
_MINOR_SCALE = (0, 2, 3, 5, 7, 8, 10, 11)  # with the leading note
# The percentage of a piece's notes at each semitone above the tonic. They are round figures from
# theory, fitted to no music: the tonic triad first, then the rest of the scale, then other notes.
_MAJOR_PROFILE = (20, 0.4, 13, 0.6, 16, 10, 1, 19, 0.6, 10, 1, 8.4)
_MINOR_PROFILE = (20, 0.5, 12, 16, 0.6, 11, 0.6, 19, 7.8, 2, 6.5, 4)
_MOST_NOTES = 60  # Music repeats itself, so further notes are no further evidence.
_SURE_ABOVE = 0.8


@dataclass(frozen=True)
class Key:
    """A key. `tonic` is a pitch class, with C at 0. It prints with sharps, as data files do.

    >>> str(Key.parse("Bb minor"))
    'A# minor'
    """

    tonic: int
    is_minor: bool = False

    @classmethod
    def parse(cls, text: str) -> "Key":
        """Read "F major", "f# minor", "Bb" or "Am"."""
        match = re.fullmatch(r"([A-Ga-g])([#♯b♭]?)\s*((?i:major|minor)|m|)", text.strip())
        if not match:
            raise ValueError(f"“{text}” is not a key; write one such as “F major” or “F# minor”")
        letter, accidental, mode = match.groups()
        tonic = SHARP_NAMES.index(letter.upper()) + ACCIDENTAL_SEMITONES[accidental]
        return cls(tonic % 12, mode.lower() in ("minor", "m"))

    def __str__(self) -> str:
        return f"{SHARP_NAMES[self.tonic]} {self.mode}"

    @property
    def mode(self) -> str:
        return "minor" if self.is_minor else "major"

    @property
    def scale(self) -> frozenset[int]:
        """The pitch classes of the scale. A minor one has both of its sevenths."""
        steps = _MINOR_SCALE if self.is_minor else _MAJOR_SCALE
        return frozenset((self.tonic + step) % 12 for step in steps)

    @property
    def profile(self) -> tuple[float, ...]:
        """The probability that a note in this key is a C, a C#, and so on."""
        percents = _MINOR_PROFILE if self.is_minor else _MAJOR_PROFILE
        return tuple(percents[(number - self.tonic) % 12] / 100 for number in range(12))


KEYS = tuple(Key(tonic, is_minor) for is_minor in (False, True) for tonic in range(12))
# The last row is music in no key, in which all twelve pitch classes are equally likely.
_LOG_PROFILES = np.log([*(key.profile for key in KEYS), [1 / 12] * 12])
_PRIORS = np.array([1.0] * len(KEYS) + [len(KEYS) / 4])


class KeyEstimate(NamedTuple):
    """The likeliest key, and the probability that it is the right one.

    An unsure key is still good for spelling, since its rivals have nearly the same signature.
    """

    key: Key
    confidence: float

    @property
    def sure_key(self) -> Key | None:
        return self.key if self.confidence > _SURE_ABOVE else None


def find_key(weights: ArrayLike) -> KeyEstimate:
    """Find the key by Bayes' rule, from how many notes were a C, a C#, and so on.

    A weight of 1 is the evidence of one ordinary note. Give a long or final note more.

    >>> str(find_key([6, 0, 3, 0, 1, 8, 0, 4, 0, 6, 3, 0]).sure_key)
    'F major'
    """
    counts = np.asarray(weights, dtype=np.float64)
    log_likelihoods = _LOG_PROFILES @ counts * (_MOST_NOTES / max(counts.sum(), _MOST_NOTES))
    posteriors = _PRIORS * np.exp(log_likelihoods - log_likelihoods.max())
    best = int(log_likelihoods[: len(KEYS)].argmax())
    return KeyEstimate(KEYS[best], float(posteriors[best] / posteriors.sum()))
