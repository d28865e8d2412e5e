"""Finding the part of a stream in which one tone holds its frequency and level."""

from dataclasses import dataclass, field

import numpy as np

from dspcore.arrays import FloatArray
from dspcore.fourier.sizes import fast_size
from dspcore.fourier.spectrum import bin_frequencies
from dspcore.fourier.windows import make_window
from dspcore.measure.segments import Segments
from dspcore.measure.weighting import AUDIBLE_HZ

LONGEST_S = 20.0  # no more of a steady part is kept, which bounds the memory
_FRAME_S = 0.17  # over three cycles of 20 Hz
_STEPS = 3  # frames start this many times a length
_DRIFT = 0.04  # a tone may drift by this share of its frequency; tapes and turntables drift less
_LOBE_BINS = 2  # of the Hann window
_LEVEL_STEP = 1.12  # 0.5 dB: a tone whose power changes more from frame to frame is not steady
_FRAME_SHARE = 0.4  # the tone must have this share of the power of a frame
_STREAM_SHARE = 1 / 3  # the tone must have this share of all energy; a hum in pauses has less
# A part must last this long or hold this share of its tone's energy. The crest of a beat does not.
_SURE_S, _SURE_SHARE = 0.5, 0.05


@dataclass
class SteadyPart:
    start: int  # in samples of the stream
    hz: float  # within a few hertz, at the start
    energy: float = 0.0
    pieces: list[FloatArray] = field(default_factory=list)


class SteadyPartFinder:
    """Keeps the steady part with the most energy. The stream has `shortest` samples or more."""

    def __init__(self, rate_hz: float, shortest: int) -> None:
        size = fast_size(max(min(_FRAME_S * rate_hz, shortest / 3), 4 * _STEPS))
        self._segments = Segments(size, size // _STEPS)
        self._step_s = self._segments.step / rate_hz
        self._bin_hz = rate_hz / size
        hz = bin_frequencies(size, rate_hz)
        low_hz, high_hz = AUDIBLE_HZ
        self._audible = (hz > low_hz - self._bin_hz / 2) & (hz < high_hz + self._bin_hz)
        self._audible[:_LOBE_BINS] = False  # DC fills these
        self._energy_by_bin = np.zeros(len(hz))  # of the frames' strongest tones
        self._energy = 0.0
        self._frames = 0
        self._last_power = 0.0
        self._current: SteadyPart | None = None
        self._best = SteadyPart(0, 0.0)

    def add(self, samples: FloatArray) -> None:
        for frame in self._segments.add(samples):
            bins = np.fft.rfft(frame * make_window("hann", len(frame)))
            power = (bins.real**2 + bins.imag**2) * self._audible
            top, total = int(power.argmax()), float(power.sum())
            reach = _LOBE_BINS + round(_DRIFT * top)
            tone = float(power[max(top - reach, 0) : top + reach + 1].sum())
            self._energy += total
            if tone > _FRAME_SHARE * total:
                self._energy_by_bin[top] += tone
                self._extend(frame, top * self._bin_hz, tone)
            else:
                self._current = None
            self._frames += 1

    @property
    def has_dominant_tone(self) -> bool:
        """Whether one tone, steady or not, has much of the stream's energy."""
        return self._dominates(self._bin_hz * int(self._energy_by_bin.argmax()))

    @property
    def part(self) -> SteadyPart | None:
        best = self._best
        if not (best.pieces and self._dominates(best.hz)):
            return None
        is_long = len(best.pieces) * self._step_s >= _SURE_S
        return best if is_long or best.energy >= _SURE_SHARE * self._energy_near(best.hz) else None

    def _extend(self, frame: FloatArray, hz: float, power: float) -> None:
        """A part runs between the centres of frames, so it excludes an onset that one touches."""
        part, centre, step = self._current, len(frame) // 2, self._segments.step
        last = self._last_power
        self._last_power = power
        holds_level = max(power, last) < _LEVEL_STEP * min(power, last)
        if not (part and holds_level and abs(hz - part.hz) <= self._tolerance_hz(part.hz)):
            self._current = SteadyPart(self._frames * step + centre, hz)
            return
        part.energy += power
        if len(part.pieces) * self._step_s < LONGEST_S:
            part.pieces.append(frame[centre - step : centre].copy())
        if part.energy > self._best.energy:
            self._best = part

    def _tolerance_hz(self, hz: float) -> float:
        return _DRIFT * hz + self._bin_hz

    def _energy_near(self, hz: float) -> float:
        distances_hz = np.abs(np.arange(len(self._energy_by_bin)) * self._bin_hz - hz)
        return float(self._energy_by_bin[distances_hz <= self._tolerance_hz(hz)].sum())

    def _dominates(self, hz: float) -> bool:
        return self._energy_near(hz) > _STREAM_SHARE * self._energy
