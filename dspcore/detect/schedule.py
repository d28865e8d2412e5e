"""When the network runs: at every step after the sound has changed, and ever less often after that.

The short window's band amplitudes are compared with those at the network's last run. The sound has
changed if their cosine similarity is low, or if they have grown. A decaying note is thus unchanged.
Noise changes all the time, so a note that is hard to hear gets every step.
"""

from bisect import bisect
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from dspcore.arrays import Float32Array
from dspcore.fourier.grid import triangle_weights
from dspcore.sinusoids.picker import FIRST_BIN


@dataclass(frozen=True)
class Backoff:
    band_semitones: float = 1.0  # a small vibrato stays within a band, and the next note leaves it
    least_similarity: float = 0.97  # a new sound 12 dB below the old one brings it down to this
    greatest_rise: float = 1.2  # in amplitude; a string that is plucked again rises by more
    # The interval doubles at each of these counts of unchanged steps. By the first, the change has
    # filled the features' long window. After the last, a faint new note waits up to 8 steps.
    doubling_steps: tuple[int, ...] = (10, 12, 14)


BACKOFF = Backoff()


@lru_cache(maxsize=8)
def _band_weights(bins: int) -> Float32Array:
    """Return each bin's share in each band, as (bins, bands). A band is at least a bin wide."""
    ratio = 2 ** (BACKOFF.band_semitones / 12)
    edges = [FIRST_BIN - 0.5]
    while edges[-1] < bins:
        edges.append(max(edges[-1] + 1, edges[-1] * ratio))
    weights = np.ascontiguousarray(triangle_weights(np.array(edges), bins).T)
    weights[:FIRST_BIN] = 0
    return weights


class NetworkSchedule:
    """Takes power spectra of `bins` bins. Changes below the amplitude `floor` do not count."""

    def __init__(self, bins: int, floor: float) -> None:
        self._to_bands = _band_weights(bins)
        self._floor = floor
        self.reset()

    def reset(self) -> None:
        """Go back to the state before any sound."""
        self._last_bands = np.zeros(self._to_bands.shape[1], np.float32)
        self._last_norm = 0.0
        self._unchanged_steps = 0

    def process(self, power: Float32Array, first_step: int) -> list[int]:
        """Return an interval for each step. The network is due if it divides the step's number."""
        each_bands = np.sqrt((power[:, np.newaxis] @ self._to_bands)[:, 0] + self._floor**2)
        norms = np.sqrt(np.vecdot(each_bands, each_bands)).tolist()
        intervals = []
        for step, (bands, norm) in enumerate(zip(each_bands, norms, strict=True), first_step):
            is_unchanged = (
                norm < BACKOFF.greatest_rise * self._last_norm
                and bands.dot(self._last_bands) > BACKOFF.least_similarity * norm * self._last_norm
            )
            self._unchanged_steps = self._unchanged_steps + 1 if is_unchanged else 0
            interval = 2 ** bisect(BACKOFF.doubling_steps, self._unchanged_steps)
            if step % interval == 0:
                self._last_bands, self._last_norm = bands, norm
            intervals.append(interval)
        return intervals
