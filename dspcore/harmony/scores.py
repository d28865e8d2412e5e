"""The hidden Markov model of a chart: how well a step fits each chord, and what a change costs.

A state is an index into `TEMPLATES`, or `NO_CHORD`. Scores and costs are in one unit: a chord gains
about 1 in a step for each of its pitch classes that surely sounds.
"""

import numpy as np

from dspcore.arrays import FloatArray
from dspcore.harmony.steps import MIDIS, Step
from dspcore.music.chords import MEMBERS, RARITIES, TEMPLATES

NO_CHORD = len(TEMPLATES)

# What a note counts at each pitch. A melody lies high, and so do the overtones among the peaks.
_NOTE_WEIGHTS = np.interp(MIDIS, (64, 112), (1.0, 0.2))
_PEAK_WEIGHTS = np.interp(MIDIS, (27, 28, 60, 84), (0.0, 0.3, 0.3, 0.0))
_BASS_WEIGHTS = np.interp(MIDIS, (38, 54), (0.65, 0.13))  # the lowest note's, for being the root
_DOUBLING_WEIGHT = 0.25  # of a pitch class's further octaves
# A chord pays this share of all the evidence for each note beyond three, and for its rarity.
_PRICES = 0.06 * (MEMBERS.sum(axis=1) - 3) + 0.04 * RARITIES
_ROOTS = np.array([template.root for template in TEMPLATES])

# How far "no chord" is ahead of the best chord in silence, and what notes take from that lead.
_SILENCE_LEAD, _NOTE_LOSS, _POLYPHONY_LOSS = 0.1, 0.2, 2.0

# A change is cheaper at an onset, and cheaper still if the chord before it was damped.
_CHANGE_COST, _LEAST_CHANGE_COST = 13.5, 0.7
_ONSET_DISCOUNT, _DIP_DISCOUNT = 0.3, 0.7
_FULL_FLUX, _FLUX_EXPONENT = 0.7, 1.5


def chroma(by_midi: FloatArray) -> FloatArray:
    """Fold values at each of MIDIS into the greatest of each pitch class."""
    return np.asarray(by_midi.reshape(-1, 12).max(axis=0))


def state_scores(step: Step) -> FloatArray:
    notes = step.probabilities * _NOTE_WEIGHTS
    evidence = (1 - _DOUBLING_WEIGHT) * chroma(notes) + _DOUBLING_WEIGHT * _class_sums(notes)
    presence = min(float(evidence.sum()), 1.0)  # peaks count only while some note sounds
    evidence += presence * chroma(step.peaks * _PEAK_WEIGHTS)
    none_lower = np.cumprod(1 - step.probabilities[:-1])
    is_lowest = step.probabilities * np.append(1.0, none_lower)
    bass = _class_sums(is_lowest * _BASS_WEIGHTS)
    chords = MEMBERS @ evidence + bass[_ROOTS] - _PRICES * evidence.sum()
    lead = _SILENCE_LEAD - _NOTE_LOSS * presence - _POLYPHONY_LOSS * step.polyphony
    return np.append(chords, chords.max() + lead)


def change_cost(step: Step) -> float:
    """Return what it costs to begin another state at this step."""
    onset = float(min(step.flux / _FULL_FLUX, 1.0) ** _FLUX_EXPONENT)
    discount = onset * (_ONSET_DISCOUNT + _DIP_DISCOUNT * step.dip)
    return max(_CHANGE_COST * (1 - discount), _LEAST_CHANGE_COST)


def _class_sums(by_midi: FloatArray) -> FloatArray:
    return np.asarray(by_midi.reshape(-1, 12).sum(axis=0))
