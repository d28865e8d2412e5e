"""Tell what has just been played from what was already ringing."""

from typing import NamedTuple

import numpy as np

from dspcore.arrays import FloatArray
from dspcore.detect.partials import TINY, PartialTable

PAST_HOPS = 9  # a partial is new if it has risen since the short window last held other sound...
WAVER = 1.2  # ...by more than this factor...
NOISE_WAVER = 1.5  # ...and this many noise floors
DOUBT = 1.5  # the noise counts as this many old partials, so that it makes no attack itself
ATTACK = 0.2  # the share of new sound at which something has been struck
# A partial that is no louder than before the last attack keeps this weight after a mere waver,
# and next to none after a stroke. Only then can a note beat one whose overtones it lies on.
RINGING = 0.6
STROKE = 0.19  # the share of new sound that lies halfway between a waver and a stroke...
STROKE_DOUBT = 6.0  # ...with more doubt than DOUBT, so that a stroke has to be clear of the noise
STROKE_SHARPNESS = 6  # a stroke of twice STROKE leaves a ringing partial 1% of its weight


class Background(NamedTuple):
    """For each hop, the spectrum from before the last attack, and the weight left to it."""

    spectra: FloatArray
    ringing: FloatArray

    def every(self, step: int, first: int) -> "Background":
        """Every `step`th hop."""
        return Background(self.spectra[first::step], self.ringing[first::step])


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
        self._stroke = 0.0

    def process(self, partials: PartialTable, spectra: FloatArray) -> tuple[FloatArray, Background]:
        """Return each hop's share of new sound, and what was ringing before the last attack."""
        memory = np.concatenate((self._memory, spectra))
        rise = self._rise(partials, memory[1 : 1 + len(spectra)])
        novelty = (partials.shares(partials.weight, DOUBT) * rise).sum(axis=1)
        force = (partials.shares(partials.weight, STROKE_DOUBT) * rise).sum(axis=1)
        row, rows, strokes = 0, [], []
        for hop, (share, stroke) in enumerate(np.column_stack((novelty, force)).tolist(), 1):
            if share > ATTACK and not self._in_attack:
                row, self._stroke = hop, 0.0
            self._in_attack = share > ATTACK
            self._stroke = max(self._stroke, stroke)
            rows.append(row)
            strokes.append(self._stroke)
        self._memory = memory[-1 - PAST_HOPS :].copy()
        self._memory[0] = memory[row]
        ringing = RINGING / (1 + (np.array(strokes) / STROKE) ** STROKE_SHARPNESS)
        return novelty, Background(memory[rows], ringing[:, None])

    def favour_new(self, partials: PartialTable, background: Background) -> FloatArray:
        """The weights, with their total kept but moved to what has risen above the background."""
        spectra, ringing = background
        weight = partials.weight * (ringing + (1 - ringing) * self._rise(partials, spectra))
        kept = partials.weight.sum(axis=1) / (weight.sum(axis=1) + TINY)
        favoured: FloatArray = weight * kept[:, None]
        return favoured

    def _rise(self, partials: PartialTable, before: FloatArray) -> FloatArray:
        old = WAVER * level_at(before, partials.hz, self._bin_hz) + NOISE_WAVER * partials.noise
        return np.maximum(1 - old / (partials.amplitude + TINY), 0)
