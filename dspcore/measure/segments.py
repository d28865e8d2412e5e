"""Cutting a stream into overlapping segments, and continuing it past its ends."""

import numpy as np

from dspcore.arrays import FloatArray

_PREDICTOR_ORDER = 24  # a dozen tones


class Segments:
    """Returns `size` samples after every `step`, however the stream is cut into blocks."""

    def __init__(self, size: int, step: int) -> None:
        self.size = size
        self.step = step
        self.pending = np.zeros(0)  # from the start of the next segment on

    def add(self, samples: FloatArray) -> list[FloatArray]:
        joined = np.concatenate([self.pending, samples])
        starts = range(0, len(joined) - self.size + 1, self.step)
        self.pending = joined[len(starts) * self.step :]
        return [joined[start : start + self.size] for start in starts]


def fade_in(count: int) -> FloatArray:
    """Return gains that rise from 0 to 1 as a raised cosine."""
    return np.asarray(np.sin(np.pi / 2 * (np.arange(count) + 0.5) / count) ** 2)


def predict(samples: FloatArray, count: int) -> FloatArray:
    """Return the `count` samples that would most plausibly follow, by Burg's linear prediction.

    Silence there would be a click, which a filter would count as sound: cut off, a 20 Hz tone of
    some seconds reads 10 dB high under A weighting. Burg's predictor never grows without bound.
    """
    mean = samples.mean()
    forward = backward = samples - mean
    taps = np.ones(1)
    for _ in range(min(_PREDICTOR_ORDER, len(samples) // 2)):
        forward, backward = forward[1:], backward[:-1]
        energy = forward @ forward + backward @ backward
        if energy <= 1e-12 * (samples @ samples):  # what is left is rounding
            break
        reflection = -2 * (forward @ backward) / energy
        forward, backward = forward + reflection * backward, backward + reflection * forward
        taps = np.append(taps, 0.0)
        taps = taps + reflection * taps[::-1]
    order, weights = len(taps) - 1, -taps[:0:-1]
    result = np.concatenate([samples[len(samples) - order :] - mean, np.zeros(count)])
    for index in range(count):
        result[index + order] = weights @ result[index : index + order]
    return np.asarray(result[order:] + mean)
