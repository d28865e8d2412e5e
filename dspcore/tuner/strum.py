"""Strum check: one settled answer for each strum of an instrument's open strings."""

import math
from dataclasses import dataclass

from dspcore.arrays import FloatArray
from dspcore.music.tuning import Target
from dspcore.sinusoids.picker import PeakPicker
from dspcore.tuner.open_strings import measure_strings
from dspcore.tuner.uneven_strings import measure_uneven_strings


@dataclass(frozen=True)
class StrumTiming:
    """Times from the first onset of a strum. They were tuned on mixed guitar and ukulele plucks."""

    stroke_s: float = 0.3  # by then the hand has crossed the strings, and the window begins
    stroke_share: float = 0.25  # in a short strum, the window begins after this share of it
    shortest_s: float = 0.5  # if the strings are struck again sooner, the two strums count as one
    longest_s: float = 1.35  # the answer comes now at the latest
    decay_db: float = 25.0  # it comes sooner if the sound has fallen this far


TIMING = StrumTiming()
_TOP_HZ = 4500.0  # a string's partials above this die within the window
_FEWEST_NOTES = 2  # that must be detected at once, for a sound that matches no strings to count


@dataclass(frozen=True)
class Strum:
    """The one answer to a strum: each string's cents from its target, or None where unsure.

    All are None for several notes that could not be matched to the strings.

    >>> import numpy as np
    >>> tuning, time_s = Tuning(strings=(55, 62, 69)), np.arange(16000) / 8000
    >>> sound = sum(0.2 * np.sin(2 * np.pi * hz * time_s) for hz in (196.0, 293.66, 445.0))
    >>> strum = Analyzer(8000, tuning=tuning).process(sound)[-1].strum
    >>> [round(cents) for cents in strum.cents]
    [0, 0, 20]
    """

    time_s: float  # when it was strummed
    targets: tuple[Target, ...]
    cents: tuple[float | None, ...]
    is_rough: bool = False  # the cents may be 8 off, as a ukulele's are


@dataclass
class _Ringing:
    """A sound that has begun and is not yet measured."""

    start_s: float
    loudest_dbfs: float = -math.inf
    most_notes: int = 0


class StrumMeter:
    """Waits for the strings to ring after an onset, and then measures them once."""

    def __init__(self, rate_hz: float) -> None:
        self._rate_hz = rate_hz
        self._strum: Strum | None = None
        self._ringing: _Ringing | None = None

    def update(
        self,
        targets: tuple[Target, ...],
        samples: FloatArray,
        time_s: float,
        level_dbfs: float,
        note_count: int,
        *,
        is_onset: bool,
    ) -> Strum | None:
        """Take the last `longest_s` or more of the sound, and return the latest answer."""
        if self._strum and self._strum.targets != targets:
            self._strum = None
        if ringing := self._ringing:
            age_s = time_s - ringing.start_s
            ringing.loudest_dbfs = max(ringing.loudest_dbfs, level_dbfs)
            ringing.most_notes = max(ringing.most_notes, note_count)
            is_cut = is_onset and age_s > TIMING.stroke_s
            has_died = level_dbfs < ringing.loudest_dbfs - TIMING.decay_db
            if is_cut and age_s < TIMING.shortest_s:
                self._ringing = None  # the sound that begins now gets the answer
            elif is_cut or age_s >= (TIMING.stroke_s if has_died else TIMING.longest_s):
                self._measure(targets, samples, ringing, age_s)
                self._ringing = None
        if targets and is_onset and not self._ringing:
            self._ringing = _Ringing(time_s)
        return self._strum

    def _measure(
        self, targets: tuple[Target, ...], samples: FloatArray, ringing: _Ringing, age_s: float
    ) -> None:
        window_s = age_s - min(TIMING.stroke_s, TIMING.stroke_share * age_s)
        picker = PeakPicker(self._rate_hz, window_s, _TOP_HZ)
        peaks = picker.find(samples)
        targets_hz = [target.hz for target in targets]
        cents = measure_strings(peaks, picker.bin_hz, targets_hz)
        is_whole = cents and None not in cents
        if not is_whole and (rough := measure_uneven_strings(peaks, targets_hz)):
            self._strum = Strum(ringing.start_s, targets, rough, is_rough=True)
        elif cents or (targets and ringing.most_notes >= _FEWEST_NOTES):
            self._strum = Strum(ringing.start_s, targets, cents or (None,) * len(targets))
