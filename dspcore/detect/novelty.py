"""Tell what has just been played from what was already ringing."""

import numpy as np

from dspcore.arrays import FloatArray
from dspcore.detect.partials import TINY, PartialTable

PAST_HOPS = 9  # a partial is new if it has risen since the short window last held other sound...
WAVER = 1.2  # ...by more than this factor...
NOISE_WAVER = 1.5  # ...and this many noise floors
DOUBT = 1.5  # the noise counts as this many old partials, so that it makes no attack itself
ATTACK = 0.2  # the share of new sound at which something has been struck
RINGING = 0.2  # the weight left to a partial that is no louder than before the last attack


def level_at(spectra: FloatArray, hz: FloatArray, bin_hz: float) -> FloatArray:
    """Each spectrum's level at its row of frequencies, or all at a single row."""
    bins = np.minimum(hz / bin_hz + 0.5, spectra.shape[1] - 1).astype(np.intp)
    levels: FloatArray = spectra[np.arange(len(spectra))[:, None], bins]
    return levels


class Novelty:
    """Finds attacks in the short window, and remembers the spectrum from before the last one."""

    def __init__(self, bins: int, bin_hz: float) -> None:
        self._bin_hz = bin_hz
        self._memory = np.zeros((1 + PAST_HOPS, bins))  # the background, then the newest spectra
        self._in_attack = False

    def process(self, partials: PartialTable, spectra: FloatArray) -> tuple[FloatArray, FloatArray]:
        """Return each hop's share of new sound, and its spectrum from before the last attack."""
        memory = np.concatenate((self._memory, spectra))
        shares = partials.shares(partials.weight, DOUBT)
        novelty = (shares * self._rise(partials, memory[1 : 1 + len(spectra)])).sum(axis=1)
        row, rows = 0, []
        for hop, share in enumerate(novelty.tolist(), 1):
            if share > ATTACK and not self._in_attack:
                row = hop
            self._in_attack = share > ATTACK
            rows.append(row)
        self._memory = memory[-1 - PAST_HOPS :].copy()
        self._memory[0] = memory[row]
        return novelty, memory[rows]

    def favour_new(self, partials: PartialTable, background: FloatArray) -> FloatArray:
        """The weights, with their total kept but moved to what has risen above the background."""
        weight = partials.weight * (RINGING + (1 - RINGING) * self._rise(partials, background))
        kept = partials.weight.sum(axis=1) / (weight.sum(axis=1) + TINY)
        favoured: FloatArray = weight * kept[:, None]
        return favoured

    def _rise(self, partials: PartialTable, before: FloatArray) -> FloatArray:
        old = WAVER * level_at(before, partials.hz, self._bin_hz) + NOISE_WAVER * partials.noise
        return np.maximum(1 - old / (partials.amplitude + TINY), 0)
