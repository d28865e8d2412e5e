"""Keeps the reference tone out of the readings, by echo cancellation and a gate.

`ToneEcho` subtracts the tone. A pitch in the residual that is related to the tone is passed on
only once it has lasted longer than an error of the cancellation would. A tune over a drone is full
of such pitches and cannot wait, so there only what is too faint to be a player is held back.
"""

import math
from dataclasses import replace

import numpy as np

from app.audio.ring import Samples
from dspcore import Analyzer, Frame
from dspcore.arrays import amplitude_to_dbfs, without_damage
from dspcore.measure.echo import ToneEcho
from dspcore.music.notes import cents_between
from dspcore.tuner.strum import Strum

_RELATED_CENTS = 50  # a pitch this near a partial of the tone, or an undertone, may be the tone
_SAME_CENTS, _LEAP_CENTS = 1.5, 5.0
# A change of volume leaves a residual that resembles a note. It reads off pitch only while the room
# settles, and on pitch only until the canceller has adapted. What lasts longer is an instrument.
_OFF_PITCH_S, _ON_PITCH_S = 0.35, 1.1
LONGEST_DELAY_S = _ON_PITCH_S  # by which the tone holds a reading back
_TAIL_S = 1.2  # the output's latency and a room's reverberation
_FAINT_TAIL_S = 3.0  # how long a hall's faint reverberation may last
_CONVERGENCE_S = 1.0  # by when a tone that can be heard at all has reached the microphone
# Subtracting the tone leaves at most this share of its amplitude.
_RESIDUAL_SHARE = 0.04
_TRANSIENT_S = 0.045  # as the tone starts or stops, it may read far off its pitch for this long
_SHORTEST_GAP_S = 0.15  # nothing shorter begins or ends a note
# A sound that has gone unread for this long is reported as masked by the tone.
_MASKED_S = 0.5


def _distance_cents(frame: Frame, echo: ToneEcho) -> float:
    if not frame.pitch_hz:
        return math.inf
    ratio = max(frame.pitch_hz / echo.hz, echo.hz / frame.pitch_hz)
    return abs(cents_between(ratio, round(ratio)))


class ToneCanceller:
    """Feeds the analyzer the stream without the tone. With no tone it only passes it on."""

    def __init__(self, analyzer: Analyzer) -> None:
        self.is_drone = False  # whether a tune is played over the tone
        self._analyzer = analyzer
        self._hop_s = analyzer.hop / analyzer.rate_hz
        self._echo: ToneEcho | None = None
        self._stopped: list[tuple[ToneEcho, float]] = []  # earlier tones, each with its end
        self._is_converged = False
        self._pitch_hz: float | None = None
        self._time_s = self._audible_s = self._began_s = 0.0
        self._unrelated_s = self._gap_s = 0.0
        self._residual_s = self._on_pitch_s = self._off_pitch_s = self._recent_cents = 0.0
        self._is_confirmed = False
        self._masked_s = 0.0
        self._strum: Strum | None = None  # the analyzer's latest
        self._is_strum_trusted = True

    @property
    def is_masking(self) -> bool:
        """Whether a sound beside the tone has gone unread for a while, as it may be the tone."""
        return self._echo is not None and self._masked_s > _MASKED_S

    def process(self, block: Samples, tone_hz: float | None) -> list[Frame]:
        """Analyse whole hops, heard while a tone of this frequency plays."""
        frames = self._read(block, tone_hz)
        if frames and frames[-1].strum is not self._strum:
            self._strum, self._is_strum_trusted = frames[-1].strum, not self._may_hold_tone()
        return frames if self._is_strum_trusted else [replace(f, strum=None) for f in frames]

    def _may_hold_tone(self) -> bool:
        """Whether the frames' samples may still hold the tone."""
        ringing = any(self._time_s < end_s + _TAIL_S for _, end_s in self._stopped)
        return ringing or (self._echo is not None and not self._is_converged)

    def _read(self, block: Samples, tone_hz: float | None) -> list[Frame]:
        analyzer = self._analyzer
        if self._echo and self._echo.hz != tone_hz:
            self._stopped.append((self._echo, self._time_s))
            self._echo = None
        if tone_hz and not self._echo:
            self._echo = ToneEcho(tone_hz, analyzer.rate_hz, analyzer.hop, block.shape[1])
            self._is_converged, self._unrelated_s = False, 0.0
            self._reset_confirmation()
        if not (echo := self._echo):
            frames = analyzer.process(block)
            return (
                [self._gate_reverberation(frame) for frame in frames] if self._stopped else frames
            )
        sound = without_damage(np.asarray(block, dtype=np.float64))
        hops, disturbed = [], []
        for hop in sound.reshape(-1, analyzer.hop, sound.shape[1]):
            hops.append(echo.process(hop))
            disturbed.append(echo.disturbed)
        return [
            self._gate_reverberation(
                frame if self._is_played(frame, echo, more) else _without_pitch(frame)
            )
            for frame, more in zip(analyzer.process(np.concatenate(hops)), disturbed, strict=True)
        ]

    def _is_played(self, frame: Frame, echo: ToneEcho, disturbed: bool) -> bool:
        cents = _distance_cents(frame, echo)
        related = cents < _RELATED_CENTS
        self._unrelated_s = 0.0 if related else self._unrelated_s + self._hop_s
        self._is_converged |= max(echo.learned_s or 0, self._unrelated_s) >= _CONVERGENCE_S
        if related and disturbed and self._is_converged:
            self._gap_s = 0.0
            self._residual_s += self._hop_s
            self._update_pitch_timers(cents)
            self._is_confirmed |= self._residual_s > _ON_PITCH_S or self._off_pitch_s > _OFF_PITCH_S
        else:
            self._gap_s += self._hop_s
            if self._gap_s > _SHORTEST_GAP_S:
                self._reset_confirmation()
        self._audible_s = 0.0 if _is_faint(frame, echo) else self._audible_s + self._hop_s
        if self.is_drone:
            return self._audible_s > 0 and (self._is_converged or not related)
        is_played = self._audible_s > _SHORTEST_GAP_S and (self._is_confirmed or not related)
        is_masked = self._is_converged and disturbed and not is_played
        self._masked_s = self._masked_s + self._hop_s if is_masked else 0.0
        return is_played

    def _update_pitch_timers(self, cents: float) -> None:
        """Time how long the residual stays on or off the tone's pitch.

        A string that is being tuned glides onto it. A jump means that only the tone is left.
        """
        if cents > _SAME_CENTS:
            self._on_pitch_s, self._off_pitch_s = 0.0, self._off_pitch_s + self._hop_s
            self._recent_cents += (cents - self._recent_cents) * self._hop_s / _OFF_PITCH_S
            return
        self._on_pitch_s, self._off_pitch_s = self._on_pitch_s + self._hop_s, 0.0
        if self._on_pitch_s > _SHORTEST_GAP_S / 2 and self._recent_cents > _LEAP_CENTS:
            self._reset_confirmation()

    def _reset_confirmation(self) -> None:
        self._is_confirmed = False
        self._residual_s = self._on_pitch_s = self._off_pitch_s = self._recent_cents = 0.0

    def _gate_reverberation(self, frame: Frame) -> Frame:
        self._time_s = now_s = frame.time_s
        self._stopped = [(echo, s) for echo, s in self._stopped if now_s < s + _FAINT_TAIL_S]
        before_hz, self._pitch_hz = self._pitch_hz, frame.pitch_hz
        moved = (
            cents_between(frame.pitch_hz, before_hz) if frame.pitch_hz and before_hz else math.inf
        )
        if abs(moved) > _RELATED_CENTS:
            self._began_s = now_s
        if now_s - self._began_s < _TRANSIENT_S and not self.is_drone:
            return _without_pitch(frame)
        for echo, end_s in self._stopped:
            related = _distance_cents(frame, echo) < _RELATED_CENTS
            if _is_faint(frame, echo) or (related and now_s < end_s + _TAIL_S):
                return _without_pitch(frame)
        return frame


def _is_faint(frame: Frame, echo: ToneEcho) -> bool:
    return bool(frame.level_dbfs < amplitude_to_dbfs(_RESIDUAL_SHARE * echo.amplitude))


def _without_pitch(frame: Frame) -> Frame:
    return replace(frame, pitch_hz=None, target=None, notes=(), chord=None)
