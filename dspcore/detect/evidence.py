"""Look at the sound through a short and a long window, and pool what the two say of the pitch.

This is all the array work. It runs on many hops at once, and no row depends on which others
share its call.
"""

from typing import NamedTuple

import numpy as np

from dspcore.arrays import FloatArray
from dspcore.detect.decimator import frames
from dspcore.detect.hum import drop_hum
from dspcore.detect.novelty import Background, Novelty, level_at
from dspcore.detect.partials import TINY, Partial, PartialFinder
from dspcore.detect.salience import GRID_HZ, salience
from dspcore.detect.tracker import START

SHORT_S = 0.087  # follows a singer, and resolves the harmonics of E1
LONG_S = 0.28  # resolves A0 and the notes of a low chord, yet forgets within 300 ms
LONG_HOPS = 4  # the long window moves on once in this many hops
SHORT_PARTIALS = 16
LONG_PARTIALS = 40
ALL_NEW = 0.67  # the novelty at which the long window has nothing to say
DECAY_ALLOWED = 1.5  # a long-window partial counts in full until it has fallen by this factor...
GONE = 0.25  # ...and has stopped when the short window holds less than this share of it
BLURRED_HZ = 35.0  # the short window loses its say when the long one hears a pitch below this
_SHORT_SAY = 1 / (1 + (BLURRED_HZ / GRID_HZ) ** 6)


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
        self._novelty = Novelty(self._short.bins, self.short_bin_hz)
        self._newest_long: list[FloatArray] = []

    def process(self, samples: FloatArray) -> list[Evidence]:
        """Take one hop or more."""
        sound = np.concatenate((self._history, samples))
        self._history = sound[len(samples) :]
        windows = frames(sound, self._long.size, self._hop)
        spectra = self._spectra(self._short, windows, 0, 1)
        short = drop_hum(self._short.find(spectra), self.short_bin_hz)
        novelty, background = self._novelty.process(short, spectra)
        short_scores = salience(short, self._novelty.favour_new(short, background))

        longs, (hz, amplitude, share, long_scores, short_say) = self._look_long(
            windows, spectra, background
        )
        # The long window is heeded as far as nothing has begun and its partials still sound.
        remaining = np.minimum(
            DECAY_ALLOWED * level_at(spectra, hz, self.short_bin_hz) / amplitude, 1
        )
        long_say = np.maximum(1 - novelty / ALL_NEW, 0)[:, None]
        long_scores = long_scores * (long_say * (share * remaining).sum(axis=1, keepdims=True))
        scores = (short_say * short_scores + long_scores) / (short_say + long_say)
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

    def _look_long(
        self, windows: FloatArray, spectra: FloatArray, background: Background
    ) -> tuple[list[list[Partial] | None], list[FloatArray]]:
        """Analyse the long windows that are due.

        Returns, for every hop, the new partials if any, and the newest window's frequencies,
        amplitudes, shares of the weight, scores, and the say that it leaves to the short window.
        """
        first = -self._hops % LONG_HOPS
        longs: list[list[Partial] | None] = [None] * len(windows)
        if first >= len(windows):
            return longs, self._newest_long  # one row, which broadcasts
        long = self._long.find(self._spectra(self._long, windows, first, LONG_HOPS))
        long = drop_hum(long, self.long_bin_hz)
        sounding = (
            level_at(spectra[first::LONG_HOPS], long.hz, self.short_bin_hz) > GONE * long.amplitude
        )
        longs[first::LONG_HOPS] = long._replace(weight=long.weight * sounding).rows()
        weight = self._novelty.favour_new(long, background.every(LONG_HOPS, first))
        share = weight / (weight.sum(axis=1, keepdims=True) + TINY)
        scores = salience(long, weight, stiff=True)
        heard = scores.max(axis=1, keepdims=True) > START
        short_say = np.where(heard, _SHORT_SAY[scores.argmax(axis=1, keepdims=True)], 1.0)
        columns = [long.hz, long.amplitude + TINY, share, scores, short_say]
        if first:
            columns = [
                np.concatenate(pair) for pair in zip(self._newest_long, columns, strict=True)
            ]
        self._newest_long = [column[-1:] for column in columns]
        newest = (np.arange(len(windows)) + self._hops % LONG_HOPS) // LONG_HOPS
        return longs, [column[newest] for column in columns]
