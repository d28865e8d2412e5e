"""The contour of a melody: pitch and loudness, both dated by the sound."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from dspcore.arrays import FloatArray
from dspcore.frame import Frame, Note
from dspcore.melody.partials import (
    LOUDNESS_EXPONENT,
    PITCH_LAG_S,
    WINDOW_S,
    centroid_offsets_cents,
    partial_powers,
    periodicities,
    short_spectra,
)
from dspcore.melody.predominant import predominant_bins
from dspcore.music.cents import hz_to_cents

STEP_S = 0.01  # from frame to frame, near enough for counting them at any sample rate
_BAND_STARTS_HZ = np.array([30, 300, 600, 1200, 2400])
_ENERGIES = 4  # in each step, so that a lost packet's edge is seen within 2.5 ms
_ATTACK_LAG_S = 0.02  # a frame's onset is this late
_ATTACK_REACH_S = 0.03  # the uncertainty of that lag
_RESOLVED_HZ = 3.5 / WINDOW_S  # the harmonics of a lower note merge in the window
_NEIGHBOUR_SEMITONES = 4  # the detector may list both ends of a swing or a slide this wide
CLEAR_PERIODICITY = 0.9  # beside a note this periodic, other sounds are too faint to matter
_KEPT_LOUDNESS = 0.9  # of a pitch's partials, which a true correction of it keeps
_STALE_CENTS = 120.0  # a reading this far from the sound is still that of the note before
_CLEAR_STALE_CENTS = 50.0  # the same, where the sound's own pitch is clear


@dataclass(slots=True)
class Point:
    """One moment of the contour. Pitches are in cents above 1 Hz."""

    time_s: float
    cents: float | None
    quick_cents: float  # less exact, but it keeps the shape of a fast movement
    power: float  # of the whole sound, with a full-scale sine at 1
    periodicity: float  # the share of that power which repeats at the pitch
    partials: list[float]  # the powers of the pitch's first partials
    bands: list[float]  # the loudness of each octave band
    energies: list[float]  # the mean squares of the samples in each quarter of the step
    is_attack: bool  # the analyzer found an onset about here
    notes: tuple[Note, ...]
    # Later stages fill in the rest.
    centre_cents: float = 0.0  # the pitch without its vibrato
    loudness: float = 0.0  # of the line, without clicks and lost packets
    is_masked: bool = False  # a click, a beep or a lost packet hides the line
    vibrato: tuple[float, float] | None = None  # its rate in Hz and its extent in cents
    onset: float = 0.0  # the evidence that a note begins here; 1 is enough alone
    attack_s: float = 0.0  # how long before an onset's steepest point its rise began
    is_sounding: bool = False  # it has a pitch, and is not a breath or the echo of a note
    weight: float = 0.0  # 1 where a note is held, and less in a glide or a consonant


def contour_points(frames: Sequence[Frame]) -> list[Point]:
    """Return a point for each of some frames of one stream. Each costs one short transform."""
    spectra, bin_hz = short_spectra(frames)
    starts = np.unique(np.round(_BAND_STARTS_HZ / bin_hz).astype(int))
    bands = np.add.reduceat(spectra, starts[starts < spectra.shape[1]], axis=1)
    pitches_hz = np.array([frame.pitch_hz or bin_hz for frame in frames])
    pitches_hz = bin_hz * predominant_bins(spectra, pitches_hz / bin_hz)
    offsets_cents = _offsets_cents(spectra, pitches_hz / bin_hz) * (pitches_hz > _RESOLVED_HZ)
    pitch_bins = pitches_hz / bin_hz * np.exp2(offsets_cents / 1200)
    columns = (
        pitches_hz,
        offsets_cents,
        bands.sum(axis=1),
        periodicities(spectra, pitch_bins),
        partial_powers(spectra, pitch_bins),
        bands**LOUDNESS_EXPONENT,
        _energies(frames),
    )
    return list(map(_point, frames, *(column.tolist() for column in columns)))


def _offsets_cents(spectra: FloatArray, pitch_bins: FloatArray) -> FloatArray:
    """Return each pitch's centroid offset, or 0 where another sound pulls it off its partials."""
    offsets_cents = centroid_offsets_cents(spectra, pitch_bins)
    here, there = (
        (partial_powers(spectra, bins) ** LOUDNESS_EXPONENT).sum(axis=1)
        for bins in (pitch_bins, pitch_bins * np.exp2(offsets_cents / 1200))
    )
    return np.where(there > _KEPT_LOUDNESS * here, offsets_cents, 0.0)


def _energies(frames: Sequence[Frame]) -> FloatArray:
    size = round(STEP_S * frames[0].rate_hz / _ENERGIES)
    start = -round((PITCH_LAG_S + STEP_S / 2) * frames[0].rate_hz)
    steps = np.array([frame.samples[start : start + _ENERGIES * size] for frame in frames])
    quarters = steps.reshape(len(frames), _ENERGIES, size)
    return np.asarray(np.vecdot(quarters, quarters) / size)


def _point(
    frame: Frame,
    pitch_hz: float,
    offset_cents: float,
    power: float,
    periodicity: float,
    partials: list[float],
    bands: list[float],
    energies: list[float],
) -> Point:
    time_s = frame.time_s - PITCH_LAG_S
    cents = hz_to_cents(pitch_hz) if frame.pitch_hz else None
    is_attack = (
        frame.onset_s is not None and abs(frame.onset_s - _ATTACK_LAG_S - time_s) < _ATTACK_REACH_S
    )
    notes = frame.notes
    has_others = bool(notes) and notes[-1].midi - notes[0].midi > _NEIGHBOUR_SEMITONES
    is_alone = not has_others or periodicity > CLEAR_PERIODICITY
    quick_cents = (cents or 0.0) + offset_cents * is_alone
    stale_cents = _CLEAR_STALE_CENTS if periodicity > CLEAR_PERIODICITY else _STALE_CENTS
    if cents and abs(quick_cents - cents) > stale_cents:
        cents = quick_cents
    measured = power, periodicity, partials, bands, energies
    return Point(time_s, cents, quick_cents, *measured, is_attack, notes, cents or 0.0)
