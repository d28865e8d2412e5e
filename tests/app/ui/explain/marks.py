"""Reading a slide as its audience does: from the shapes and words on it, and nothing else."""

import re

import numpy as np
from scipy.signal import find_peaks

from app.ui.explain.marks import Text
from app.ui.explain.script import STEPS
from app.ui.explain.slide import SIZE_EM, Slide
from tests.app.ui.explain.slides import STYLE

PLACES = {step.name: place for place, step in enumerate(STEPS)}


class Seen:
    """One step, at rest."""

    def __init__(self, name, lesson):
        self.marks = Slide.still(PLACES[name], lesson).marks(SIZE_EM, STYLE)
        self.footnote = self.marks["footnote"].words
        self.is_made_example = self.footnote.startswith("A made example")
        self.headline, self.line = self.marks["headline"].words, self.marks["line"].words

    def __getitem__(self, key):
        return self.marks[key]

    def starting(self, prefix):
        return [mark for key, mark in self.marks.items() if key.startswith(prefix)]

    @property
    def words(self):
        return [mark.words for mark in self.marks.values() if isinstance(mark, Text)]

    def figure(self, key):
        return numbers(self[key].words)[0]

    def wave(self, key):
        """Return a curve's height above its zero line, or else above its mean."""
        zero = self.marks.get(f"{key} zero")
        return (zero.start.imag if zero else self[key].y.mean()) - self[key].y

    def hz_at(self, x):
        """Read the scale under a spectrum."""
        ticks = [(tick.place.real, float(tick.words)) for tick in self.starting("Hz ")]
        (x0, hz0), (x1, hz1) = ticks[0], ticks[-1]
        return hz0 + (x - x0) * (hz1 - hz0) / (x1 - x0)

    def peaks(self, least):
        """Return the bars of this height that stand well above the dips beside them."""
        heights = np.pad(self["bars"].heights, 1)
        tops, found = find_peaks(heights, height=least, prominence=0)
        return tops[found["prominences"] >= 0.4 * heights[tops]] - 1

    def bar_under(self, x):
        return int(np.abs(self["bars"].x - x).argmin())


def numbers(words):
    return [float(one.replace("−", "-")) for one in re.findall(r"−?\d+\.?\d*", words)]


def cycles(wave):
    """Return how often a sinusoid swings, having checked that it is one."""
    steps = np.diff(wave)  # which lose any offset
    middle, sides = steps[1:-1], steps[:-2] + steps[2:]
    cosine = middle @ sides / (2 * middle @ middle)
    np.testing.assert_allclose(sides, 2 * cosine * middle, atol=1e-6)
    return np.arccos(cosine) / (2 * np.pi) * (len(wave) - 1)


def likeness(one, two):
    return np.corrcoef(one, two)[0, 1]


def share_copied(wave, copy):
    return 1 - np.sum((wave - copy) ** 2) / np.sum(wave**2)
