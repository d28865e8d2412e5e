"""The pitch of the loudest line, where the tuner follows a drone or an accompaniment instead.

The tuner is slow to leave a note that still sounds, however faintly. The limits here were set on
synthesized drones under one recorded singer, and checked on recorded single notes.
"""

import numpy as np

from dspcore.arrays import FloatArray
from dspcore.melody.partials import (
    CANDIDATE_BINS,
    LOUDNESS_EXPONENT,
    autocorrelation_table,
    centroid_offsets_cents,
    partial_powers,
    periodicities,
)

_SURE_PERIODICITY = 0.9  # Another pitch takes the tuner's place if it is this periodic,
_BETTER_PERIODICITY = 0.25  # and more so than the tuner's by this much.
_FIRST_PEAK_SHARE = 0.9  # the highest pitch that is this near to the best is taken (McLeod, 2005)
_LEAST_FUNDAMENTAL = 0.003  # of the power; the common root of a chord has none
_MULTIPLES = (2, 3, 4)
_UNDERTONE_LOUDNESS = 0.36  # an undertone's own partials are 15 dB weaker than those above it


def predominant_bins(spectra: FloatArray, tuner_bins: FloatArray) -> FloatArray:
    """Return each row's predominant pitch. Where the tuner's is right, it is returned unchanged."""
    pitch_bins = tuner_bins.copy()
    of_tuner = periodicities(spectra, _refined(spectra, tuner_bins))
    rows = np.flatnonzero(of_tuner < 1 - _BETTER_PERIODICITY)
    if len(rows):
        found = _refined(spectra[rows], _most_periodic(spectra[rows]))
        fundamentals = partial_powers(spectra[rows], found)[:, 0]
        needed = np.maximum(of_tuner[rows] + _BETTER_PERIODICITY, _SURE_PERIODICITY)
        is_sure = periodicities(spectra[rows], found) > needed
        is_sure &= fundamentals > _LEAST_FUNDAMENTAL * spectra[rows].sum(axis=1)
        pitch_bins[rows[is_sure]] = found[is_sure]
    multiples = _true_multiples(partial_powers(spectra, _refined(spectra, pitch_bins)))
    if len(rows := np.flatnonzero(multiples > 1)):
        found = _refined(spectra[rows], multiples[rows] * pitch_bins[rows])
        is_sure = periodicities(spectra[rows], found) > _SURE_PERIODICITY
        pitch_bins[rows[is_sure]] = found[is_sure]
    return pitch_bins


def _refined(spectra: FloatArray, pitch_bins: FloatArray) -> FloatArray:
    return pitch_bins * np.exp2(centroid_offsets_cents(spectra, pitch_bins) / 1200)


def _most_periodic(spectra: FloatArray) -> FloatArray:
    correlations = np.vecdot(spectra[:, np.newaxis], autocorrelation_table(spectra.shape[1]))
    middle = correlations[:, 1:-1]
    is_peak = (middle >= correlations[:, :-2]) & (middle >= correlations[:, 2:])
    peaks = middle * is_peak
    is_good = peaks >= _FIRST_PEAK_SHARE * peaks.max(axis=1, keepdims=True)
    return np.asarray((is_good * CANDIDATE_BINS[1:-1]).max(axis=1))


def _true_multiples(partials: FloatArray) -> FloatArray:
    """Return 2 for a row that has hardly any but every second partial, and so on; else 1."""
    loudness = partials**LOUDNESS_EXPONENT
    multiples = np.ones(len(partials))
    for multiple in _MULTIPLES:
        shared = loudness[:, multiple - 1 :: multiple].sum(axis=1)
        own = (loudness.sum(axis=1) - shared) / (multiple - 1)
        multiples[own < _UNDERTONE_LOUDNESS * shared] = multiple
    return multiples
