"""A slow fit of a recorded string's partials, to check the live meter. It shares no code with it.

It is told the key, takes two seconds in one finely sampled spectrum, and climbs the series one
partial at a time, fitting the law anew at each.
"""

import numpy as np
from scipy.optimize import least_squares
from scipy.signal import get_window

SKIP_S, LENGTH_S = 0.05, 2.0  # past the hammer's knock
PADDED = 2**20
TOP_HZ, TOP_ORDER = 10_000, 30
CLEAR_DB = 18  # above the median of the spectrum around it
RANGE_DB = 75
MISSES = 4  # in a row, and the series has ended


def law(orders, hz, b):
    return orders * hz * np.sqrt(1 + b * orders**2)


def fit(orders, found_hz, hz, b):
    def cents(values):
        return 1200 * np.log2(law(orders, values[0], values[1] * 1e-4) / found_hz)

    start = [hz, max(b * 1e4, 0.01)]
    hz, b = least_squares(cents, start, bounds=(0, np.inf), loss="soft_l1", f_scale=0.5).x
    return hz, b * 1e-4


def offline_fit(sound, rate_hz, midi):
    """Return B, or None if fewer than three partials show."""
    start = np.argmax(np.abs(sound) > 0.1 * np.abs(sound).max()) + round(SKIP_S * rate_hz)
    sound = sound[start : start + round(LENGTH_S * rate_hz)]
    taper = get_window(("tukey", 0.1), len(sound)) * np.linspace(1, 0, len(sound))
    power = np.abs(np.fft.rfft(sound * taper, PADDED)) ** 2
    axis_hz = np.fft.rfftfreq(PADDED, 1 / rate_hz)
    key_hz = 440 * 2 ** ((midi - 69) / 12)

    def band(centre_hz, within_hz):
        return slice(*np.searchsorted(axis_hz, [centre_hz - within_hz, centre_hz + within_hz]))

    def partial(centre_hz, within_hz):
        """The centre of power of the strongest peak, which may be split among three strings."""
        near = band(centre_hz, within_hz)
        floor = np.median(power[band(centre_hz, key_hz / 2)])
        least = max(floor * 10 ** (CLEAR_DB / 10), power.max() * 10 ** (-RANGE_DB / 10))
        if power[near].max() < least:
            return None
        top_hz = axis_hz[near][power[near].argmax()]
        peak = band(top_hz, 1 + 0.001 * top_hz)
        return np.average(axis_hz[peak], weights=power[peak] ** 2)

    found, hz, b, misses = {}, key_hz, 0.0, 0
    for order in range(1, TOP_ORDER + 1):
        expected_hz = law(order, hz, b)
        if expected_hz > min(TOP_HZ, 0.45 * rate_hz) or misses == MISSES:
            break
        within_hz = 0.03 * expected_hz if len(found) < 4 else 0.008 * expected_hz
        if (heard_hz := partial(expected_hz, min(within_hz, 0.15 * key_hz))) is None:
            misses += 1
            continue
        found[order], misses = heard_hz, 0
        orders, found_hz = np.array(list(found)), np.array(list(found.values()))
        hz, b = fit(orders, found_hz, hz, b) if len(found) > 2 else (heard_hz / order, b)
    return b if len(found) > 2 else None
