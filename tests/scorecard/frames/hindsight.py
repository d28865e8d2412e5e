"""The true pitch of a recorded note, from long windows that look ahead as a tuner cannot."""

import warnings

import numpy as np

from tests.scorecard.signals import cents_between

RIGHT_CENTS = 60  # labels are nominal notes, and real instruments sit up to half a semitone off
_ORDERS = np.arange(1, 11)
_LEAST_SNR = 12  # of a partial's amplitude, over the noise beside it
_FEWEST_PARTIALS = 4
_AGREEMENT_CENTS = 1.5


def _instantaneous_hz(analytic, at, rate_hz):
    return np.angle(analytic[at + 1] * analytic[at].conj()) * rate_hz / (2 * np.pi)


def first_partial_hz(sound, rate_hz, nominal_hz, times_s):
    """Return the first partial by its phase through a centred 0.3 s window. None if it is weak."""
    size = 1 << 18
    spectrum = np.abs(np.fft.rfft(sound * np.hanning(len(sound)), size))
    bins_hz = np.fft.rfftfreq(size, 1 / rate_hz) + 1e-9
    near = spectrum * (cents_between(bins_hz, nominal_hz) < RIGHT_CENTS)
    if near.max() < 0.1 * spectrum.max():
        return None
    hz = near.argmax() * rate_hz / size
    window = np.hanning(int(0.3 * rate_hz))
    mixed = sound * np.exp(-2j * np.pi * hz * np.arange(len(sound)) / rate_hz)
    slow = np.fft.ifft(np.fft.fft(mixed, size) * np.fft.fft(window, size))[len(window) // 2 :]
    return hz + _instantaneous_hz(slow, (times_s * rate_hz).astype(int), rate_hz)


def _partial_cents(sound, rate_hz, nominal_hz):
    """Return each partial's cents from its multiple, through a centred 0.6 s window."""
    size = 1 << (len(sound) + rate_hz).bit_length()
    spectrum = np.fft.fft(sound, size)
    bins_hz = np.fft.fftfreq(size, 1 / rate_hz)
    window = np.hanning(int(0.6 * rate_hz))
    response = np.fft.fft(np.roll(np.pad(window, (0, size - len(window))), -(len(window) // 2)))
    hop = rate_hz / 100
    at = (np.arange(len(sound) // hop) * hop).astype(int)

    def band_around(centre):
        return np.fft.ifft(spectrum * np.roll(response, centre))

    tracks, spacing_hz = [], nominal_hz
    for order in _ORDERS:
        is_near = np.abs(bins_hz / (order * spacing_hz) - 1) < (0.03 if order < 4 else 0.012)
        centre = np.argmax(np.abs(spectrum) * is_near)
        partial = band_around(centre)
        hz = _instantaneous_hz(partial, at, rate_hz)
        beside = band_around(centre + round(0.3 * nominal_hz * size / rate_hz))
        is_loud = np.abs(partial[at]) > _LEAST_SNR * np.median(np.abs(beside[at]))
        is_clear = is_loud & (order * nominal_hz < 0.4 * rate_hz) & (hz > 0)
        cents = 1200 * np.log2(np.abs(hz) / (order * nominal_hz) + 1e-9)
        tracks.append(np.where(is_clear, cents, np.nan))
        if order > 1 and is_clear.any():
            spacing_hz = bins_hz[centre] / order
    return np.array(tracks)


def string_cents(sound, rate_hz, nominal_hz):
    """Return a plucked string's cents from nominal every 10 ms, or NaN where it is in doubt.

    It is the median of up to ten partials, less the string's stiffness. It counts only where the
    odd and the even partials, taken apart, agree.
    """
    tracks = _partial_cents(sound, rate_hz, nominal_hz)
    with warnings.catch_warnings(action="ignore"):  # medians of nothing
        slopes = [
            np.nanmedian(tracks[high - 1] - tracks[low - 1]) / (high**2 - low**2)
            for low in _ORDERS
            for high in _ORDERS[low + 1 :]
        ]
        stiffness = max(np.nan_to_num(np.nanmedian(slopes)), 0)
        tracks -= stiffness * (_ORDERS[:, np.newaxis] ** 2 - 1)
        cents, odd, even = (np.nanmedian(t, axis=0) for t in (tracks, tracks[::2], tracks[1::2]))
    has_enough = np.isfinite(tracks).sum(axis=0) >= _FEWEST_PARTIALS
    return np.where(has_enough & (np.abs(odd - even) < _AGREEMENT_CENTS), cents, np.nan)
