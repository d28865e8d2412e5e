"""Watch one partial of a note for two sources, in a short window and in a long one."""

import math

import numpy as np

from dspcore.arrays import ComplexArray, FloatArray
from dspcore.sinusoids.picker import Sinusoids
from dspcore.sinusoids.series import partial_ratio
from dspcore.tuner.baseband import Baseband
from dspcore.tuner.beats import Beat, find_beat

FAST_S = 1.25  # the short window, which keeps up with a turning pin
_SLOW_S = 3.4  # the long window, which holds a slow beat
_SLOW_STEPS = 3  # the long window sums so many values of the envelope into one
_QUICK_HZ = 2.0  # only the short window may report a quicker beat; every vibrato is quicker too
_RATE_HZ = 45.0  # the sample rate of the first partial's envelope, for beats up to a third of it
_OFF_CENTRE = 0.25  # the envelope starts again once the pitch has moved by this share of its rate
_ORDERS = np.arange(1.0, 7)
_HEARD = 0.2  # the beat is read from the lowest partial with this share of the strongest's level
_CHECKED = 0.03  # it is checked for vibrato on the next partial that has this share
_SAME_SWING = 0.4  # in a vibrato, that partial's level swings by at least this share of the first's


class BeatMeter:
    """Measures the note at `pitch_hz`, of inharmonicity `b`. `peaks` are those of its start."""

    def __init__(self, peaks: Sinusoids, pitch_hz: float, b: float, rate_hz: float) -> None:
        self._rate_hz = rate_hz
        ratios = partial_ratio(_ORDERS, b)
        heights = peaks.strongest_near(ratios * pitch_hz, pitch_hz / 4).amplitude
        self._order = int((heights >= _HEARD * heights.max()).argmax()) + 1
        self._ratio = float(ratios[self._order - 1])
        above = ratios[(ratios > self._ratio) & (heights > _CHECKED * heights.max())]
        self._upper_ratio = float(above[0]) if len(above) else None
        self._envelope: Baseband | None = None

    def measure(self, pitch_hz: float, b: float, samples: FloatArray, count: int) -> Beat | None:
        """Take the newest sound of a stream of `count` samples, and the surest `b` by now."""
        envelope, ratio = self._envelope, self._ratio
        if (
            not envelope
            or abs(ratio * pitch_hz - envelope.centre_hz) * envelope.step_s > _OFF_CENTRE
        ):
            self._envelope = envelope = self._start(ratio, pitch_hz, count)
        envelope.extend(samples, count)
        recent = envelope.values[-round(FAST_S / envelope.step_s) :]
        beat = find_beat(recent, envelope.step_s)
        if not beat and len(envelope.values) > len(recent):
            beat = _find_slow_beat(envelope.values, envelope.step_s)
        if not beat:
            return None
        if self._upper_ratio and beat.hz > _QUICK_HZ:
            # Two sources beat faster in a higher partial. Vibrato swings them all at one rate.
            upper = self._start(self._upper_ratio, pitch_hz, count)
            upper.extend(samples, count)
            rates_hz = (beat.hz, beat.hz * self._upper_ratio / ratio)
            same, faster = (_swing(upper.values, hz * upper.step_s) for hz in rates_hz)
            if same > max(faster, _SAME_SWING * _swing(recent, beat.hz * envelope.step_s)):
                return None
        return beat.moved(
            envelope.centre_hz, envelope.newest_s, float(partial_ratio(self._order, b))
        )

    def _start(self, ratio: float, pitch_hz: float, count: int) -> Baseband:
        return Baseband(
            ratio * pitch_hz,
            pitch_hz,
            least_rate_hz=ratio * _RATE_HZ,
            keep_s=_SLOW_S,
            start=count - round(FAST_S * self._rate_hz),
            rate_hz=self._rate_hz,
        )


def _find_slow_beat(envelope: ComplexArray, step_s: float) -> Beat | None:
    turn = float(np.angle(np.vdot(envelope[:-1], envelope[1:])))
    envelope = envelope[len(envelope) % _SLOW_STEPS :]
    centred = envelope * np.exp(-1j * turn * np.arange(len(envelope)))
    beat = find_beat(centred.reshape(-1, _SLOW_STEPS).sum(axis=1), _SLOW_STEPS * step_s)
    if not beat or beat.hz > _QUICK_HZ:
        return None
    return beat.moved(turn / (math.tau * step_s), -(_SLOW_STEPS - 1) / 2 * step_s)


def _swing(envelope: ComplexArray, turns: float) -> float:
    """Return how far the level swings, in nepers, at a rate of `turns` a step."""
    size = len(envelope)
    level = np.log(np.abs(envelope) + np.finfo(float).tiny)
    window = np.hanning(size)
    level -= level @ window / window.sum()
    return float(abs(level * window @ np.exp(1j * math.tau * turns * np.arange(size))) / size)
