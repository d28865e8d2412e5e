"""Peaks whose truth is known, for the fits to work on."""

import numpy as np

from dspcore.sinusoids.picker import Sinusoids
from dspcore.sinusoids.series import partial_ratio


def peaks_at(hz, amplitude=0.1, error_hz=0.01, snr=1000.0):
    columns = np.array(np.broadcast_arrays(hz, error_hz, amplitude, snr), dtype=float)
    return Sinusoids(*columns[:, np.argsort(hz)])


def partials_hz(first_hz, b=0.0, count=10, cents=0.0):
    return first_hz * partial_ratio(np.arange(1.0, count + 1), b) * 2 ** (np.array(cents) / 1200)
