"""Learn a sounding note's inharmonicity B well enough to read its pitch from its upper partials."""

import math
from collections import deque
from dataclasses import dataclass

import numpy as np

from dspcore.sinusoids.comb import comb_search
from dspcore.sinusoids.fit import FEWEST_PARTIALS, fit_series
from dspcore.sinusoids.picker import Sinusoids
from dspcore.sinusoids.series import PartialModel, greatest_b


@dataclass(frozen=True)
class StiffnessLearning:
    first_s: float = 0.14  # the note's age at the first fit
    growth: float = 1.4  # each later fit comes at this many times the age of the one before
    every_s: float = 0.8  # the longest time between two fits
    kept_fits: int = 9
    reach_cents: float = 30.0  # the series is sought this far from the tuner's reading
    usual_share: float = 0.15  # B stays 0 until a fit errs by under this share of the greatest B


LEARNING = StiffnessLearning()


class StiffnessTracker:
    """`b` is the median of a few fits, weighted by precision. With none, `error` is infinite."""

    def __init__(self, window_s: float, model: PartialModel) -> None:
        self.b = 0.0
        self.error = math.inf
        self._window_s = window_s
        self._model = model
        self._fits: deque[tuple[float, float]] = deque(maxlen=LEARNING.kept_fits)
        self._due_s = LEARNING.first_s

    def is_due(self, age_s: float) -> bool:
        """Whether to `update` at this age of the note. Most windows are passed over."""
        return age_s >= self._due_s

    def update(self, peaks: Sinusoids, hz: float, age_s: float) -> None:
        """Take the peaks of a window of `window_s`."""
        if len(peaks.hz) < FEWEST_PARTIALS:
            return
        self._due_s = min(age_s * LEARNING.growth, age_s + LEARNING.every_s)
        rough = comb_search(peaks, hz, LEARNING.reach_cents, self._model).best()
        if not (fit := fit_series(peaks, rough, self._model)):
            return
        filled = min(age_s / self._window_s, 1)  # an attack within the window bends its peaks
        self._fits.append((fit.b, fit.b_error / filled**2))
        harmonic = (0.0, LEARNING.usual_share * greatest_b(hz))
        each_b, errors = np.transpose(sorted([harmonic, *self._fits]))
        weights = errors**-2 / (errors**-2).sum()
        self.b = float(each_b[weights.cumsum().searchsorted(1 / 2)])
        # The median of several fits errs by about half as much as one of them does.
        self.error = math.hypot(errors.min(), weights @ np.abs(each_b - self.b)) / 2
