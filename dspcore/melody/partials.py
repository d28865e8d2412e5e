"""A short spectrum for each frame, and what it says of one note's own partials.

A spectrum is a row of powers up to `TOP_HZ`. A pitch is given in that row's bins.
"""

from collections.abc import Sequence
from functools import cache

import numpy as np

from dspcore.arrays import FloatArray
from dspcore.fourier.sizes import fast_size
from dspcore.fourier.windows import make_window, noise_bins
from dspcore.frame import Frame
from dspcore.music.cents import CENTS_PER_NEPER

PITCH_LAG_S = 0.05  # a frame's pitch is that of the sound this long before it
WINDOW_S = 0.04  # shows a tongued gap, yet holds two periods of a low note
TOP_HZ = 4000.0  # above it lies the hiss of consonants, and a sung note begins with its vowel
LOUDNESS_EXPONENT = 0.3  # of power: Stevens's law, so that a weak band counts as the ear counts it
FLOOR_POWER = 1e-20
CANDIDATE_BINS = np.geomspace(3.2, 60, 205)  # pitches of 80 to 1500 Hz, in steps of 25 cents
_ORDERS = np.arange(1, 13)
_CENTROID_ORDERS = 4  # a pitch that is a whole tone off still finds so many partials
_LEAST_PERIODS = 2.5  # a window that holds fewer cannot show whether the sound repeats


def short_spectra(frames: Sequence[Frame]) -> tuple[FloatArray, float]:
    """Return the spectra around the times of the frames' pitches, and the width of a bin in Hz.

    The bins of a full-scale sine add up to 1.
    """
    rate_hz = frames[0].rate_hz
    size = fast_size(WINDOW_S * rate_hz)
    end = size // 2 - round(PITCH_LAG_S * rate_hz)
    windows = np.array([frame.samples[end - size : end] for frame in frames])
    windows -= windows.mean(axis=1, keepdims=True)
    window = make_window("hann", size)
    bin_hz = rate_hz / size
    bins = np.fft.rfft(windows * window)[:, : round(TOP_HZ / bin_hz)]
    return np.abs(bins * (2 / window.sum())) ** 2 / noise_bins("hann") + FLOOR_POWER, bin_hz


def partial_powers(spectra: FloatArray, pitch_bins: FloatArray) -> FloatArray:
    """Return the power of the first partials of each row's pitch, shaped (rows, partials)."""
    centres = np.rint(pitch_bins[:, np.newaxis] * _ORDERS).astype(int)
    rows, count = spectra.shape
    three_bins = np.full((rows, count + 1), FLOOR_POWER)  # the last stands for all above the top
    three_bins[:, 1 : count - 1] = spectra[:, :-2] + spectra[:, 1:-1] + spectra[:, 2:]
    return np.asarray(three_bins[np.arange(rows)[:, np.newaxis], np.minimum(centres, count)])


def centroid_offsets_cents(spectra: FloatArray, pitch_bins: FloatArray) -> FloatArray:
    """Return how far above each pitch its first partials have their centre of power."""
    multiples = np.arange(spectra.shape[1]) / pitch_bins[:, np.newaxis]
    orders = np.clip(np.round(multiples), 1, _CENTROID_ORDERS)
    near = spectra * (np.abs(multiples - orders) < 1 / 2)
    shift = np.vecdot(near, multiples / orders - 1) / (near.sum(axis=1) + FLOOR_POWER)
    return np.asarray(CENTS_PER_NEPER * np.log1p(shift))


def periodicities(spectra: FloatArray, pitch_bins: FloatArray) -> FloatArray:
    """Return the share of the sound that repeats at each pitch: 1 for a note, and 0 for noise.

    It is the autocorrelation at one period, over the window's own (Boersma, 1993). Rumble below
    the note is left out. A pitch that the spectrum cannot show gets 1.
    """
    multiples = np.arange(spectra.shape[1]) / pitch_bins[:, np.newaxis]
    power = spectra * (multiples > 1 / 2)
    repeating = np.vecdot(power, np.cos(2 * np.pi * multiples)) / (power.sum(axis=1) + FLOOR_POWER)
    is_shown = (pitch_bins > _LEAST_PERIODS) & (pitch_bins < spectra.shape[1] - 1)
    return np.where(is_shown, repeating / _window_correlation(pitch_bins), 1.0)


@cache
def autocorrelation_table(count: int) -> FloatArray:
    """Return a row for each candidate, which gives a spectrum's autocorrelation at its period."""
    cosines = np.cos(2 * np.pi * np.arange(count) / CANDIDATE_BINS[:, np.newaxis])
    return np.asarray(cosines / _window_correlation(CANDIDATE_BINS)[:, np.newaxis])


def _window_correlation(pitch_bins: FloatArray) -> FloatArray:
    """Return the Hann window's autocorrelation at the period of each pitch."""
    lag = 1 / np.maximum(pitch_bins, _LEAST_PERIODS)  # in windows
    turn = 2 * np.pi * lag
    return np.asarray((1 - lag) * (2 + np.cos(turn)) / 3 + np.sin(turn) / (2 * np.pi))
