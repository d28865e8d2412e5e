"""Take mains hum out of the partials, by its exact frequency, without learning anything."""

import numpy as np

from dspcore.detect.partials import PartialTable

MAINS_HZ = (50.0, 60.0)  # 35 and 49 cents from the nearest notes, G1 and B1
DRIFT = 0.002  # a power grid keeps its frequency within this fraction
SIGMAS = 4.0  # noise moves a peak by up to this many standard errors...
MOST_BINS = 0.3  # ...but not beyond this
# The loudest first, second and third harmonic that are taken for hum. Instruments are often tuned
# through 100 to 180 Hz, so a buzz without a fundamental has to be faint.
CEILINGS = np.array([0, 0.1, 0.005, 0.005, 0])
OVERTONE = 4.0  # a partial this much louder than those is music, wherever it lies


def drop_hum(partials: PartialTable, bin_hz: float) -> PartialTable:
    """Zero the weight of mains harmonics in each window that holds one of the first three."""
    hz, amplitude, noise, weight = partials
    if not weight[hz < 3.1 * MAINS_HZ[1]].any():
        return partials
    slack_hz = bin_hz * np.minimum(SIGMAS * noise / (amplitude + noise), MOST_BINS)
    mains_hz = np.reshape(MAINS_HZ, (-1, 1, 1))
    number = np.rint(hz / mains_hz)
    near = (abs(hz - number * mains_hz) < slack_hz + DRIFT * hz) & (weight > 0)
    proof = near & (amplitude < CEILINGS.take(number.astype(np.intp), mode="clip"))
    level = (amplitude * proof).max(axis=2, keepdims=True)
    is_hum = (near & (amplitude < OVERTONE * level)).any(axis=0)
    return PartialTable(hz, amplitude, noise, weight * ~is_hum)
