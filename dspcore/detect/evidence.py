"""Look at the sound through a short and a long window, and pool what the two say of the pitch.

This is all the array work. It runs on many hops at once, and no row depends on which others
share its call.
"""

from typing import NamedTuple

import numpy as np

from dspcore.arrays import FloatArray
from dspcore.detect.decimator import frames
from dspcore.detect.hum import drop_hum
from dspcore.detect.partials import TINY, Partial, PartialFinder, PartialTable
from dspcore.detect.salience import salience

SHORT_S = 0.087  # follows a singer, and resolves the harmonics of E1
LONG_S = 0.28  # resolves A0 and the notes of a low chord, yet forgets within 300 ms
LONG_HOPS = 4  # the long window moves on once in this many hops
SHORT_PARTIALS = 20
LONG_PARTIALS = 40
PAST_HOPS = 9  # a partial is new if it has risen since the short window last held other sound...
WAVER = 1.3  # ...by more than this factor...
NOISE_WAVER = 3.0  # ...and this many noise floors
NEW_BONUS = 0.5  # the extra weight of a new partial, by which a note wins over a ringing one
DECAY_ALLOWED = 1.5  # a long-window partial counts in full until it has fallen by this factor...
GONE = 0.25  # ...and has stopped when the short window holds less than this share of it


class Evidence(NamedTuple):
    """What was heard at one hop."""

    scores: FloatArray  # the salience of each pitch in GRID_HZ
    novelty: float  # the share of the sound that has just begun, 0 to 1
    short: list[Partial]
    long: list[Partial] | None  # None while the long window has not moved


class Listener:
    """Turns samples at the working rate into Evidence, one for each `hop` samples."""

    def __init__(self, rate_hz: float, hop: int) -> None:
        self._hop = hop
        self._short = PartialFinder(rate_hz, SHORT_S, SHORT_PARTIALS)
        self._long = PartialFinder(rate_hz, LONG_S, LONG_PARTIALS)
        self.short_bin_hz, self.long_bin_hz = self._short.bin_hz, self._long.bin_hz
        self._hops = 0
        self._history = np.zeros(self._long.size - hop)
        self._past_spectra = np.zeros((PAST_HOPS, self._short.bins))
        self._newest_long: list[FloatArray] = []

    def process(self, samples: FloatArray) -> list[Evidence]:
        """Take one hop or more."""
        sound = np.concatenate((self._history, samples))
        self._history = sound[len(samples) :]
        windows = frames(sound, self._long.size, self._hop)
        spectra = self._spectra(self._short, windows, 0, 1)
        short = drop_hum(self._short.find(spectra), self.short_bin_hz)
        rise = self._rise(short, spectra) * short.weight
        novelty = rise.sum(axis=1) / (short.weight.sum(axis=1) + TINY)
        short_scores = salience(short, short.weight + NEW_BONUS * rise)

        longs, (hz, amplitude, share, long_scores) = self._look_long(windows, spectra)
        # The long window is heeded as far as nothing has begun and its partials still sound.
        remaining = np.minimum(DECAY_ALLOWED * self._at(spectra, hz) / amplitude, 1)
        long_say = (1 - novelty)[:, None]
        long_scores = long_scores * (long_say * (share * remaining).sum(axis=1, keepdims=True))
        scores = (short_scores + long_scores) / (1 + long_say)
        self._hops += len(windows)
        return list(map(Evidence, scores, novelty.tolist(), short.rows(), longs))

    def _spectra(
        self, finder: PartialFinder, windows: FloatArray, first: int, step: int
    ) -> FloatArray:
        """Spectra of every `step`th window. One that reaches back before the stream is blank."""
        spectra = finder.spectra(windows[first::step, -finder.size :])
        unfilled = (finder.size - 1) // self._hop - self._hops - first
        if unfilled > 0:
            spectra[: -(-unfilled // step)] = 0
        return spectra

    def _at(self, spectra: FloatArray, hz: FloatArray) -> FloatArray:
        """Each short spectrum's level at its row of frequencies."""
        bins = np.minimum(hz / self.short_bin_hz + 0.5, self._short.bins - 1).astype(np.intp)
        return spectra[np.arange(len(hz))[:, None], bins]

    def _rise(self, short: PartialTable, spectra: FloatArray) -> FloatArray:
        """The share of each partial that is new."""
        past = np.concatenate((self._past_spectra, spectra))
        self._past_spectra = past[-PAST_HOPS:]
        before = WAVER * self._at(past, short.hz) + NOISE_WAVER * short.noise
        return np.maximum(1 - before / (short.amplitude + TINY), 0)

    def _look_long(
        self, windows: FloatArray, spectra: FloatArray
    ) -> tuple[list[list[Partial] | None], list[FloatArray]]:
        """Analyse the long windows that are due.

        Returns, for every hop, the new partials if any, and the newest window's frequencies,
        amplitudes, shares of the weight, and scores.
        """
        first = -self._hops % LONG_HOPS
        longs: list[list[Partial] | None] = [None] * len(windows)
        if first >= len(windows):
            return longs, [column.repeat(len(windows), axis=0) for column in self._newest_long]
        long = self._long.find(self._spectra(self._long, windows, first, LONG_HOPS))
        long = drop_hum(long, self.long_bin_hz)
        sounding = self._at(spectra[first::LONG_HOPS], long.hz) > GONE * long.amplitude
        longs[first::LONG_HOPS] = long._replace(weight=long.weight * sounding).rows()
        share = long.weight / (long.weight.sum(axis=1, keepdims=True) + TINY)
        columns = [long.hz, long.amplitude + TINY, share, salience(long, long.weight, stiff=True)]
        if first:
            columns = [
                np.concatenate(pair) for pair in zip(self._newest_long, columns, strict=True)
            ]
        self._newest_long = [column[-1:] for column in columns]
        newest = (np.arange(len(windows)) + self._hops % LONG_HOPS) // LONG_HOPS
        return longs, [column[newest] for column in columns]
