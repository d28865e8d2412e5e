"""Learn where one note's overtones lie, so that they can stand in for a noisy first partial.

On real instruments they are several cents from any formula, but they keep their distance from
the first partial, even while a peg turns. Averaged over the note, that distance is known well.
"""

from typing import NamedTuple

from dspcore.detect.series import Series, error_cents, fit_stretch, to_cents

UNKNOWN_CENTS = 2.5  # how far an overtone may lie from a stiff string's, before it is learned
STRETCH_CENTS = 0.6  # as in `series`, but wide enough for a piano's lowest strings
WOBBLE_CENTS = 1.5  # and how far it moves by itself, as the string's two planes beat
OUTLIER_CENTS = 15.0  # a distance this large is as likely another sound's as this one's
FRESH = 0.5  # overlapping windows each bring this share of a new measurement
KEPT = 0.97  # the share of what is learned that outlasts a window: about a second's worth


class Measure(NamedTuple):
    """What one window says of a note's first partial."""

    cents: float  # above 1 Hz
    error_cents: float
    amplitude: float  # 0 if it is missing


class Overtones:
    def __init__(self) -> None:
        self._learned: dict[int, tuple[float, float]] = {}  # weight, and weight times distance

    def learn(self, series: Series, bin_hz: float) -> None:
        """Take a long window's partials."""
        if first := series.get(1):
            first_variance = error_cents(first, bin_hz) ** 2 + WOBBLE_CENTS**2
            for number, partial in series.items():
                apart = to_cents(partial.hz / number / first.hz)
                variance = first_variance + error_cents(partial, bin_hz) ** 2
                weight = FRESH / variance / (1 + (apart / OUTLIER_CENTS) ** 4)
                total, moment = self._learned.get(number, (0.0, 0.0))
                self._learned[number] = (KEPT * total + weight, KEPT * moment + weight * apart)

    def measure(self, series: Series, bin_hz: float) -> Measure | None:
        """Where `series` puts the first partial; None if it is empty."""
        if not series:
            return None
        if len(series) == 1 and (first := series.get(1)):
            return Measure(to_cents(first.hz), error_cents(first, bin_hz), first.amplitude)
        points = []
        for number, partial in series.items():
            total, moment = self._learned.get(number, (0.0, 0.0))
            doubt = 1 / (total + UNKNOWN_CENTS**-2)  # the variance of the distance
            cents = to_cents(partial.hz / number) - moment * doubt
            variance = error_cents(partial, bin_hz) ** 2 + (number > 1) * max(
                doubt, WOBBLE_CENTS**2
            )
            points.append(((number * number - 1) * doubt / UNKNOWN_CENTS**2, cents, variance))
        cents, error, _ = fit_stretch(points, STRETCH_CENTS)
        return Measure(cents, error, series[1].amplitude if 1 in series else 0.0)
