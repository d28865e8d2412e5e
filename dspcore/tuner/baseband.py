"""One partial of a stream, moved down to 0 Hz and kept at a low rate: its complex envelope."""

import numpy as np

from dspcore.arrays import ComplexArray, FloatArray

_OVERLAP = 4  # a Hann window of four steps has its zeros on the neighbouring partials


class Baseband:
    """The last `keep_s` of the sound around `centre_hz`, from sample `start` of the stream on.

    It has one value for each step. A step is the greatest whole number of periods of `pitch_hz`
    that still gives `least_rate_hz` steps a second.
    """

    def __init__(
        self,
        centre_hz: float,
        pitch_hz: float,
        *,
        least_rate_hz: float,
        keep_s: float,
        start: int,
        rate_hz: float,
    ) -> None:
        self.centre_hz = centre_hz
        self._step = step = round(max(1, pitch_hz // least_rate_hz) * rate_hz / pitch_hz)
        self.step_s = step / rate_hz
        self.values: ComplexArray = np.zeros(0, dtype=complex)
        self._keep = round(keep_s / self.step_s)
        self._next = start
        self._rate_hz = rate_hz
        self._turn = -2j * np.pi * centre_hz * self.step_s  # the oscillator's phase in a step
        # Single precision makes the cosines ten times as fast, and errs by under -80 dB.
        at = np.arange(_OVERLAP * step, dtype=np.float32) / step
        window, angle = 1 - np.cos(2 * np.pi / _OVERLAP * at), self._turn.imag * at
        weights = np.empty((_OVERLAP, 2, step))  # real and imaginary, so the sound can stay real
        weights[:, 0] = (window * np.cos(angle)).reshape(_OVERLAP, step)
        weights[:, 1] = (window * np.sin(angle)).reshape(_OVERLAP, step)
        self._weights = weights.reshape(-1, step).T
        self._steps = 0

    @property
    def newest_s(self) -> float:
        """The stream's time in the middle of the newest value's window."""
        return self._next / self._rate_hz + (_OVERLAP / 2 - 1) * self.step_s

    def extend(self, samples: FloatArray, end: int) -> None:
        """Take what is new in `samples`, which end just before sample `end` of the stream."""
        steps = (end - self._next) // self._step
        count = steps - _OVERLAP + 1
        if count < 1:
            return
        rows = samples[self._next - end :][: steps * self._step].reshape(steps, self._step)
        parts = (rows @ self._weights).view(np.complex128)
        new = sum(parts[part : part + count, part] for part in range(_OVERLAP))
        new = new * np.exp(self._turn * np.arange(self._steps, self._steps + count))
        self.values = np.concatenate((self.values, new))[-self._keep :]
        self._steps += count
        self._next += count * self._step
