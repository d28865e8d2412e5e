"""Know mains hum by its exact frequency, which the network's grid is too coarse to see."""

from collections.abc import Callable

from dspcore.detect.series import Partial

MAINS_HZ = (50.0, 60.0)  # 35 and 49 cents from the nearest notes, G1 and B1
DRIFT = 0.002  # a power grid keeps its frequency within this fraction
SIGMAS = 4.0  # noise moves a peak by up to this many standard errors...
MOST_BINS = 0.3  # ...but not beyond this
# The loudest first, second and third harmonic that are taken for hum. Instruments are often tuned
# through 100 to 180 Hz, so a buzz without a fundamental has to be faint.
CEILINGS = (0.1, 0.005, 0.005)
OVERTONE = 4.0  # a partial this much louder than those is music, wherever it lies


def is_hum(
    partial: Partial, partial_near: Callable[[float], Partial | None], bin_hz: float
) -> bool:
    """Whether `partial` is a harmonic of the mains, in a window with one of the first three."""
    for mains_hz in MAINS_HZ:
        if _lies_on(partial, mains_hz, bin_hz):
            for number, ceiling in enumerate(CEILINGS, 1):
                proof = partial_near(number * mains_hz)
                if (
                    proof
                    and partial.amplitude / OVERTONE < proof.amplitude < ceiling
                    and _lies_on(proof, mains_hz, bin_hz)
                ):
                    return True
    return False


def _lies_on(partial: Partial, mains_hz: float, bin_hz: float) -> bool:
    hz, amplitude, noise = partial
    slack_hz = bin_hz * min(SIGMAS * noise / amplitude, MOST_BINS) + DRIFT * hz
    return abs(hz - round(hz / mains_hz) * mains_hz) < slack_hz
