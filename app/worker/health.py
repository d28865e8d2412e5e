"""Noticing an input that delivers samples, but bad ones."""

import math

import numpy as np

from app.audio.recording.recorder import CLIP_LEVEL
from app.audio.ring import Samples
from dspcore import Frame
from dspcore.arrays import amplitude_to_dbfs
from dspcore.measure.clipping import LOWEST_TOP, clipped_channels

# This much exact silence means a dead input. A noise gate is seldom closed for so long.
_ZEROS_S = 3.0
# Clipping is reported for this long, so that it can be seen.
_REMEMBER_S = 2.0
# A DC offset over this share of full scale gets a warning.
_OFFSET_LIMIT = 0.05
# The offset is averaged over this time, which holds many periods of the lowest sound.
_OFFSET_MEMORY_S = 1.0


class InputHealth:
    def __init__(self) -> None:
        self._offset = 0.0
        self._peak = 0.0
        self._peak_age_s = 0.0
        self._zeros_s = 0.0
        self._since_clip_s = self._since_nan_s = math.inf

    @property
    def clipping(self) -> bool:
        return self._since_clip_s < _REMEMBER_S

    @property
    def peak_dbfs(self) -> float:
        """The highest recent sample of any channel, which is held for two seconds."""
        return amplitude_to_dbfs(self._peak)

    @property
    def is_silent(self) -> bool:
        return self._zeros_s > _ZEROS_S

    @property
    def warning(self) -> str | None:
        if self._since_nan_s < _REMEMBER_S:
            return "The input delivers invalid samples (NaN), read as silence. Reconnect it."
        if self.is_silent:
            return (
                "The input is completely silent. Check that it is not muted, and that the "
                "system's privacy settings give Tonescope permission to use the microphone."
            )
        if abs(self._offset) > _OFFSET_LIMIT:
            return (
                "The input has a DC offset. Notes and levels are read rightly, but it clips "
                "sooner. Try another cable or input."
            )
        return None

    def update(self, block: Samples, frames: list[Frame], hop: int, rate_hz: float) -> None:
        """`block` holds the channel that the user chose, or else all."""
        duration_s = len(block) / rate_hz
        peak = float(np.abs(block).max())
        if invalid := not math.isfinite(peak):
            block = np.nan_to_num(block, posinf=0, neginf=0)
            peak = float(np.abs(block).max())
        self._since_nan_s = 0.0 if invalid else self._since_nan_s + duration_s
        clips = peak >= CLIP_LEVEL or (peak >= LOWEST_TOP and clipped_channels(block.astype(float)))
        self._since_clip_s = 0.0 if clips else self._since_clip_s + duration_s
        self._peak_age_s += duration_s
        if peak >= self._peak or self._peak_age_s >= _REMEMBER_S:
            self._peak = peak
            self._peak_age_s = 0.0
        self._zeros_s = 0.0 if peak else self._zeros_s + duration_s
        mean = float(frames[-1].samples[-hop * len(frames) :].sum()) / (hop * len(frames))
        self._offset += (mean - self._offset) * min(duration_s / _OFFSET_MEMORY_S, 1)
