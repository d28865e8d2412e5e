"""The contour of a melody: pitch and loudness, both dated by the sound."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from dspcore.arrays import FloatArray
from dspcore.fourier.sizes import fast_size
from dspcore.fourier.windows import make_window
from dspcore.frame import Frame, Note
from dspcore.music.cents import CENTS_PER_NEPER, hz_to_cents

STEP_S = 0.01  # from frame to frame, near enough for counting them at any sample rate
PITCH_LAG_S = 0.05  # a frame's pitch is that of the sound this long before it
LOUDNESS_EXPONENT = 0.3  # of power: Stevens's law, so that a weak band counts as the ear counts it
_WINDOW_S = 0.04  # shows a tongued gap, yet holds two periods of a low note
# Above the last edge lies the hiss of consonants, and a sung note begins with its vowel.
_BAND_EDGES_HZ = np.array([30, 300, 600, 1200, 2400, 4000])
_HARMONICS = np.arange(1, 5)  # a pitch that is a whole tone off still finds these
_ATTACK_LAG_S, _ATTACK_REACH_S = 0.02, 0.03  # a frame's onset is so late, give or take so much
_RESOLVED_HZ = 3.5 / _WINDOW_S  # the harmonics of a lower note merge in the window
_NEIGHBOUR_SEMITONES = 4  # the detector may list both ends of a swing or a slide this wide
_STALE_CENTS = 120.0  # a reading this far from the sound is still that of the note before
_FLOOR_POWER = 1e-20


@dataclass(slots=True)
class Point:
    """One moment of the contour. Pitches are in cents above 1 Hz."""

    time_s: float
    cents: float | None
    quick_cents: float  # less exact, but it keeps the shape of a fast movement
    loudness: float
    is_attack: bool  # the analyzer found an onset about here
    notes: tuple[Note, ...]
    # Later stages fill in the rest.
    centre_cents: float = 0.0  # the pitch without its vibrato
    vibrato: tuple[float, float] | None = None  # its rate in Hz and its extent in cents
    onset: float = 0.0  # the evidence that a note begins here; 1 is enough alone
    attack_s: float = 0.0  # how long before an onset's steepest point its rise began
    is_sounding: bool = False  # it has a pitch, and is not the echo of a note that has ended
    weight: float = 0.0  # 1 where a note is held, and less in a glide or a consonant


def contour_points(frames: Sequence[Frame]) -> list[Point]:
    """Return a point for each of some frames of one stream. Each costs one short transform."""
    rate_hz = frames[0].rate_hz
    size = fast_size(_WINDOW_S * rate_hz)
    end = size // 2 - round(PITCH_LAG_S * rate_hz)
    windows = np.array([frame.samples[end - size : end] for frame in frames])
    windows -= windows.mean(axis=1, keepdims=True)
    bin_hz = rate_hz / size
    bins = np.fft.rfft(windows * make_window("hann", size))
    power = np.abs(bins[:, : round(_BAND_EDGES_HZ[-1] / bin_hz)] / size) ** 2 + _FLOOR_POWER
    edges = np.unique(np.round(_BAND_EDGES_HZ[:-1] / bin_hz).astype(int))
    bands = np.add.reduceat(power, edges[edges < power.shape[1]], axis=1)
    loudness = (bands**LOUDNESS_EXPONENT).sum(axis=1)
    pitch_bins = np.array([frame.pitch_hz or bin_hz for frame in frames]) / bin_hz
    offsets_cents = _centroid_offsets_cents(power, pitch_bins)
    return list(map(_point, frames, loudness.tolist(), offsets_cents.tolist()))


def _centroid_offsets_cents(power: FloatArray, pitch_bins: FloatArray) -> FloatArray:
    """Return how far above each pitch its first harmonics have their centre of power."""
    multiples = np.arange(power.shape[1]) / pitch_bins[:, np.newaxis]
    orders = np.clip(np.round(multiples), _HARMONICS[0], _HARMONICS[-1])
    near = power * (np.abs(multiples - orders) < 1 / 2)
    shift = np.vecdot(near, multiples / orders - 1) / (near.sum(axis=1) + _FLOOR_POWER)
    return np.asarray(CENTS_PER_NEPER * np.log1p(shift))


def _is_resolved(frame: Frame) -> bool:
    """Whether the short window shows this note's harmonics apart, and no other note's."""
    is_alone = not frame.notes or frame.notes[-1].midi - frame.notes[0].midi <= _NEIGHBOUR_SEMITONES
    return is_alone and (frame.pitch_hz or 0.0) > _RESOLVED_HZ


def _point(frame: Frame, loudness: float, offset_cents: float) -> Point:
    time_s = frame.time_s - PITCH_LAG_S
    cents = hz_to_cents(frame.pitch_hz) if frame.pitch_hz else None
    is_attack = (
        frame.onset_s is not None and abs(frame.onset_s - _ATTACK_LAG_S - time_s) < _ATTACK_REACH_S
    )
    quick_cents = (cents or 0.0) + offset_cents * _is_resolved(frame)
    if cents and abs(quick_cents - cents) > _STALE_CENTS:
        cents = quick_cents
    return Point(time_s, cents, quick_cents, loudness, is_attack, frame.notes, cents or 0.0)
