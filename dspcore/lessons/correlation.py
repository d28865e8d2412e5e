"""The correlation of an excerpt with a test wave, and the choice of a right and a wrong guess."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from dspcore.arrays import ComplexArray, FloatArray
from dspcore.lessons.excerpt import LONGEST_S, POINTS, Waveform, WaveformExcerpt
from dspcore.lessons.partials import Partial
from dspcore.lessons.sinusoidal_model import SinusoidalModel

# Of the sought wave in the excerpt, best first. With fewer a wrong guess hardly cancels, and more
# cannot be told apart from the back row.
_CYCLES = (10, 9, 11, 8, 12, 13, 14, 7, 6, 5, 4, 3)
_NOMINAL_HZ = 200.0  # is sought in a sound without any partial
_MOST_CANDIDATES = 4
_WEAK_SHARE = 0.5  # of the strongest partial: a weaker fundamental is a poor first example
_PILED_RATIO = 2.5  # of the products above zero to those below
_CANCELLED_RATIO = 1.2  # the same, for two heaps that look alike
_SHORT_SHARE = 0.2  # of the tallest bin, for a total that is nearly nothing
_CURLED_SHARE = 0.45  # of the right guess's total, within which a walk may stray
_NEAR_OCTAVES = 0.6  # from the right guess: a wrong one is then a near miss


@dataclass(frozen=True, eq=False)
class Correlation:
    """The test wave is a cosine of so many `cycles` in the excerpt, which starts at `phase_rad`."""

    excerpt: WaveformExcerpt
    cycles: float
    phase_rad: float

    @classmethod
    def aligned(cls, excerpt: WaveformExcerpt, index: int, lag_rad: float = 0.0) -> "Correlation":
        """Start the test wave in step with the sound, so that the total is the bin's magnitude."""
        return cls(excerpt, index, excerpt.phase_rad(index) - lag_rad)

    def _angles(self, shares: FloatArray) -> FloatArray:
        return 2 * np.pi * self.cycles * shares + self.phase_rad

    @property
    def test_curve(self) -> FloatArray:
        return np.cos(self._angles(np.linspace(0, 1, POINTS)))

    @cached_property
    def test_samples(self) -> FloatArray:
        return np.cos(self._angles(np.arange(self.excerpt.size) / self.excerpt.size))

    @cached_property
    def products(self) -> FloatArray:
        return self.excerpt.samples * self.test_samples

    @property
    def total(self) -> float:
        return float(self.products.sum())

    def heaps(self, share: float = 1.0) -> tuple[float, float]:
        """Return the sums of the positive and of the negative products, over the first `share`."""
        products = self.products[: round(share * self.excerpt.size)]
        return float(products.clip(min=0).sum()), -float(products.clip(max=0).sum())

    def walk(self) -> ComplexArray:
        """Return the running totals of the cosine, plus i times those of the sine."""
        size = self.excerpt.size
        steps = self.excerpt.samples * np.exp(1j * self._angles(np.arange(size) / size))
        places = np.linspace(0, size, min(POINTS, size + 1)).round().astype(int)
        return np.asarray(np.append(0, steps.cumsum())[places])

    @property
    def piles_up(self) -> bool:
        above, below = self.heaps()
        return above > _PILED_RATIO * below and self.total > _SHORT_SHARE * self.excerpt.tallest

    @property
    def cancels(self) -> bool:
        small, large = sorted(self.heaps())
        is_short = abs(self.total) <= _SHORT_SHARE * self.excerpt.tallest
        return is_short and large <= _CANCELLED_RATIO * small + 1e-6 * self.excerpt.tallest


@dataclass(frozen=True, eq=False)
class Probe:
    """An excerpt, the partial that is sought in it, and the bins of two guesses."""

    excerpt: WaveformExcerpt
    sought: Partial
    partials: Sequence[Partial]  # all that the sound has

    @property
    def right(self) -> int:
        return max(self.excerpt.bin_of(self.sought.hz), 1)

    @cached_property
    def wrong(self) -> int:
        """The smallest bin near the right one, or failing that the smallest of all."""
        magnitudes = self.excerpt.magnitudes
        others = [index for index in range(1, len(magnitudes)) if index != self.right]
        others.sort(key=lambda index: round(float(magnitudes[index]) / self.excerpt.tallest, 6))
        for index in others:
            if abs(np.log2(index / self.right)) < _NEAR_OCTAVES:
                if self.is_wrong(index):
                    return index
                break
        return next(iter(others), 0)

    def is_right(self, index: int) -> bool:
        return Correlation.aligned(self.excerpt, index).piles_up

    def is_wrong(self, index: int) -> bool:
        """Whether a guess cancels at every phase, and ends far short of the right one."""
        magnitudes = self.excerpt.magnitudes
        is_short = magnitudes[index] <= _SHORT_SHARE * magnitudes[self.right]
        return bool(is_short) and Correlation.aligned(self.excerpt, index).cancels

    def walks_away(self, index: int) -> bool:
        """Whether a right guess walks nearly straight, and far beyond the wrong one's reach."""
        right, wrong = (Correlation.aligned(self.excerpt, k).walk() for k in (index, self.wrong))
        reach = max(np.ptp(right.imag), np.ptp(wrong.imag), np.abs(wrong).max())
        return self.is_right(index) and bool(reach < _CURLED_SHARE * abs(right[-1]))

    @cached_property
    def model(self) -> SinusoidalModel:
        return SinusoidalModel(self.excerpt, self.partials)

    @cached_property
    def is_clear(self) -> bool:
        """Whether the sought wave is seen in the sound, and both guesses do as the talk says."""
        guesses_tell = self.is_wrong(self.wrong) and self.walks_away(self.right)
        return guesses_tell and self.model.is_present(self.sought)

    @property
    def merit(self) -> tuple[bool, ...]:
        is_near = abs(np.log2(max(self.wrong, 1) / self.right)) < _NEAR_OCTAVES
        return self.is_clear, self.is_right(self.right), self.is_wrong(self.wrong), bool(is_near)


def choose_probe(waveform: Waveform, partials: Sequence[Partial]) -> Probe:
    """Return whole cycles of a strong partial, in which one guess piles up and a near one cancels.

    A worked example that is written out keeps its own samples.
    """
    candidates = _candidates(waveform, partials)
    if waveform.sound.is_written_out:
        return Probe(WaveformExcerpt(waveform, waveform.example_s), candidates[0], partials)
    tried = []
    for sought in candidates:
        spans_s = [cycles / sought.hz for cycles in _CYCLES if cycles / sought.hz <= LONGEST_S / 2]
        for span_s in spans_s:
            tried.append(probe := Probe(WaveformExcerpt(waveform, span_s), sought, partials))
            if all(probe.merit) or not waveform.sound.notes_hz:
                return probe
    return max(tried, key=lambda probe: probe.merit)


def _candidates(waveform: Waveform, partials: Sequence[Partial]) -> list[Partial]:
    """Return the strong fundamentals, and then the other partials, each by strength."""
    lowest_hz = min(_CYCLES) / (LONGEST_S / 2)
    shown = [partial for partial in partials if lowest_hz < partial.hz <= waveform.top_hz]
    strongest = max((partial.amplitude for partial in shown), default=0.0) or 1.0

    def rank(partial: Partial) -> tuple[bool, float]:
        share = partial.amplitude / strongest
        return partial.order > 1 or share < _WEAK_SHARE, -round(share, 1)

    return sorted(shown, key=rank)[:_MOST_CANDIDATES] or [Partial(_NOMINAL_HZ, None, 1)]
