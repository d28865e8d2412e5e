"""The two things that overrule the network: a lone sine, and a piano key that is sought."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from dspcore.arrays import Float32Array
from dspcore.detect.track import Candidate
from dspcore.fourier.windows import noise_bins
from dspcore.music.cents import hz_to_cents
from dspcore.sinusoids.lazy_peaks import PeakSource
from dspcore.sinusoids.picker import FIRST_BIN, WINDOW, Sinusoids, Spectra
from dspcore.tuner.key_search import KEY_SEARCH, seek_key

# A lone, clean sine in this range is always a note. It overrules a network that is not sure of a
# lead, and any network below BLURRED_HZ, where a sine is many bins wide in the features.
SINES_HZ = (26.0, 4400.0)
SURE_PROBABILITY = 0.9
BLURRED_HZ = 80.0
PURE_SHARE = 0.996  # the share of the power that a lone sine has
LEAST_BIN_SHARE = 0.3  # of the power; even between two bins, such a sine gives one of them 0.4
BRIEF_HZ = 1000.0  # a piano key above this is over too soon to be sought in the long window


class Evidence(NamedTuple):
    """One step's two windows. All but `short_power` is computed only if it is called."""

    short_power: Float32Array
    short: PeakSource
    long: PeakSource
    long_spectrum: Callable[[], Spectra]


class Overrides:
    """`short_bin_hz` is the short window's resolution. Peaks below `faintest` are ignored."""

    def __init__(self, short_bin_hz: float, faintest: float) -> None:
        self.key_hz: float | None = None  # a note to seek even where the network misses it
        self._blurred_bins = BLURRED_HZ / short_bin_hz + 1
        self._faintest = faintest
        self.reset()

    def reset(self) -> None:
        """Go back to the state before any sound."""
        self._sine_hz: float | None = None
        self._key_found_hz: float | None = None

    def process(self, candidates: list[Candidate], evidence: Evidence | None) -> list[Candidate]:
        """Return the candidates, or one in their place. With no evidence, the last holds."""
        is_unsure = sum(candidate.leads for candidate in candidates) < SURE_PROBABILITY
        if not self.key_hz or _probability_near(candidates, self.key_hz) > SURE_PROBABILITY:
            self._key_found_hz = None
        elif evidence:
            peaks = (evidence.short() if self.key_hz > BRIEF_HZ else evidence.long()).sound
            audible = peaks.select(peaks.amplitude > self._faintest)
            self._key_found_hz = seek_key(audible, self.key_hz)
        if evidence:
            self._sine_hz = None
            if self._may_find_sine(evidence.short_power, is_unsure=is_unsure):
                self._sine_hz = self._lone_sine_hz(evidence.long().sound, evidence.long_spectrum())
        if self._key_found_hz:
            return [Candidate(hz_to_cents(self._key_found_hz), 1.0, 1.0)]
        if self._sine_hz and (is_unsure or self._sine_hz < BLURRED_HZ):
            return [Candidate(hz_to_cents(self._sine_hz), 1.0, 1.0)]
        return candidates

    def _may_find_sine(self, power: Float32Array, *, is_unsure: bool) -> bool:
        """A cheap test that spares most steps the long window."""
        top = FIRST_BIN + int(power[FIRST_BIN:].argmax())
        may_matter = is_unsure or top < self._blurred_bins
        return may_matter and bool(power[top] > LEAST_BIN_SHARE * power[FIRST_BIN:].sum())

    def _lone_sine_hz(self, peaks: Sinusoids, spectrum: Spectra) -> float | None:
        """Return the strongest peak's frequency, if it is in range and is all of the sound."""
        if not len(peaks.hz):
            return None
        top = peaks.amplitude.argmax()
        hz, amplitude = peaks.hz.item(top), peaks.amplitude.item(top)
        if amplitude <= self._faintest or not SINES_HZ[0] < hz < SINES_HZ[1]:
            return None
        bins = spectrum[..., FIRST_BIN:]
        power = np.vdot(bins, bins).real / noise_bins(WINDOW)
        return hz if amplitude**2 > PURE_SHARE * power else None


def _probability_near(candidates: list[Candidate], key_hz: float) -> float:
    """Return the network's probability that the tuner's note is within reach of a key."""
    key_cents, reach = hz_to_cents(key_hz), KEY_SEARCH.reach_cents
    return sum(leads for cents, _, leads in candidates if abs(cents - key_cents) < reach)
