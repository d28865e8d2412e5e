"""Strum check: one settled answer for each strum of an instrument's open strings."""

from dataclasses import dataclass

from dspcore.arrays import FloatArray
from dspcore.music.tuning import Target
from dspcore.sinusoids.picker import PeakPicker
from dspcore.tuner.open_strings import measure_strings


@dataclass(frozen=True)
class StrumTiming:
    """Times from the first onset of a strum."""

    stroke_s: float = 0.3  # by then the hand has crossed the strings, and the window begins
    shortest_s: float = 0.9  # if the strings are struck again sooner, there is no answer
    longest_s: float = 1.35  # the answer comes now at the latest


TIMING = StrumTiming()
_TOP_HZ = 4500.0  # a string's partials above this die within the window


@dataclass(frozen=True)
class Strum:
    """The one answer to a strum: each string's cents from its target, or None where unsure.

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


class StrumMeter:
    """Waits for the strings to ring after an onset, and then measures them once."""

    def __init__(self, rate_hz: float) -> None:
        self._rate_hz = rate_hz
        self._strum: Strum | None = None
        self._start_s: float | None = None  # of the strum that is ringing and not yet measured

    def update(
        self, targets: tuple[Target, ...], samples: FloatArray, time_s: float, *, is_onset: bool
    ) -> Strum | None:
        """Take the last `longest_s` or more of the sound, and return the latest answer."""
        if self._strum and self._strum.targets != targets:
            self._strum = None
        if self._start_s is not None:
            age_s = time_s - self._start_s
            is_cut = is_onset and age_s > TIMING.stroke_s
            if is_cut or age_s >= TIMING.longest_s:
                if targets and age_s >= TIMING.shortest_s:
                    self._measure(targets, samples, self._start_s, age_s)
                self._start_s = None
        if is_onset and self._start_s is None:
            self._start_s = time_s
        return self._strum

    def _measure(
        self, targets: tuple[Target, ...], samples: FloatArray, start_s: float, age_s: float
    ) -> None:
        picker = PeakPicker(self._rate_hz, age_s - TIMING.stroke_s, _TOP_HZ)
        if cents := measure_strings(picker.find(samples), picker.bin_hz, [t.hz for t in targets]):
            self._strum = Strum(start_s, targets, cents)
