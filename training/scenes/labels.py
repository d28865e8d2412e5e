"""What the detector should say of a scene. This is where the tuner's manners are laid down.

Between what must be heard and what must not lies a margin that is not scored.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from dspcore.arrays import FloatArray
from dspcore.detect.features import BINS_PER_SEMITONE, LOWEST_MIDI, STEP_S
from training.scenes.signals import STEPS, gain, to_hz

Flags = NDArray[np.bool_]

TRACKS = 24  # the most notes in a scene
LAG_STEPS = 1.5  # a moving pitch is labelled where it was this long ago, as the windows see it
NO, YES, EITHER = 0, 1, 2

CLEAR = 0.4  # a note this loud against the background must be heard...
TRACE = 0.04  # ...and one fainter than this must not
LISTED_DB, UNLISTED_DB = -15, -30  # the same, against the loudest note
NEWEST_DB = 14  # the tuner prefers the note played last, by this much
TIE_DB = 3.5  # and of notes this close, it may follow any
STOPPED = 0.2  # a note that falls to this share within FADE_STEPS has been damped
FADE_STEPS = 5
SECOND_BEST = 0.3  # the worth of an answer that is late, or gives up early, but is not wrong

IDLE, INTRUDING = 0.9, 0.05  # the worth of following talk or hum: before any note, and over one

LABELS = np.dtype(
    [
        ("bins", "f2", (STEPS, TRACKS)),  # each track's place on the grid
        ("sounds", "u1", (STEPS, TRACKS)),  # NO, YES or EITHER
        ("leads", "f2", (STEPS, TRACKS)),  # the worth of following it, 0 to 1
        ("blank", "f2", STEPS),  # the worth of following nothing
        ("scored", "?", STEPS),
    ]
)


class Track(NamedTuple):
    """A note, step by step."""

    midis: FloatArray
    dry: FloatArray  # its RMS
    wet: FloatArray  # with the room's echoes
    turn: int


def _recent(values: FloatArray, steps: int) -> FloatArray:
    """The greatest of each value and the `steps` before it."""
    padded = np.pad(values, ((0, 0), (steps, 0)))
    return np.asarray(np.lib.stride_tricks.sliding_window_view(padded, steps + 1, 1).max(axis=2))


def _bins(midis: FloatArray) -> FloatArray:
    steps = np.arange(STEPS)
    late = np.nan_to_num(np.interp(steps - LAG_STEPS, steps, midis), nan=-100)
    return np.asarray((late - LOWEST_MIDI) * BINS_PER_SEMITONE)


def _young(tracks: list[Track], audible: Flags) -> Flags:
    """The first 40 ms and two periods after a note becomes audible, when it may be missed."""
    young = np.zeros_like(audible)
    for row, track, heard in zip(young, tracks, audible, strict=True):
        steps = 2 + round(2 / float(to_hz(np.nanmedian(track.midis))) / STEP_S)
        row[:] = heard & (np.convolve(heard, np.ones(steps + 1))[:STEPS] < steps + 1)
    return young


def label(notes: list[Track], bystanders: list[FloatArray], floor: FloatArray) -> np.void:
    """Label `notes` over a background whose RMS is `floor`.

    `bystanders` are the pitches of talk and hum. They may be followed only while nothing is played.
    """
    labels: np.void = np.zeros(1, LABELS)[0]
    labels["scored"], labels["blank"], labels["bins"] = True, 1, -100
    idle = np.full(STEPS, IDLE)
    if notes:
        idle = _label_notes(labels, notes, floor)
    for index, midis in enumerate(bystanders, len(notes)):
        labels["bins"][:, index] = _bins(midis)
        labels["sounds"][:, index] = np.where(idle > 0, EITHER, NO)
        labels["leads"][:, index] = idle
    return labels


def _label_notes(labels: np.void, notes: list[Track], floor: FloatArray) -> FloatArray:
    """Fill in the notes; return the worth of following a bystander."""
    dry, wet = np.array([n.dry for n in notes]), np.array([n.wet for n in notes])
    turns, top = np.array([[n.turn] for n in notes]), dry.max(axis=0)
    voiced = np.array([_bins(n.midis) >= 0 for n in notes])
    stopped = dry < STOPPED * _recent(dry, FADE_STEPS)
    risen = np.maximum.accumulate(dry > 0.15 * dry.max(axis=1, keepdims=True), axis=1)
    audible = voiced & risen & (dry > CLEAR * floor) & ~stopped
    young = _young(notes, audible)
    clear = audible & ~young & (dry > gain(UNLISTED_DB) * top)
    begun = np.maximum.accumulate(dry > TRACE * floor, axis=1)
    lingers = begun & (_recent(wet, FADE_STEPS) > TRACE * floor)

    newest = np.where(clear, turns, -1).max(axis=0)
    claims = np.where(clear, 20 * np.log10(dry) + NEWEST_DB * (turns == newest), -np.inf)
    leads = (clear & (claims >= claims.max(axis=0) - TIE_DB)).astype(float)
    playing = clear.any(axis=0)
    for step in np.flatnonzero(~playing[1:]) + 1:  # the last note is kept for as long as it rings
        leads[:, step] = (leads[:, step - 1] > 0) & lingers[:, step] & voiced[:, step]
    ringing = ((leads > 0) & (wet > TRACE * floor * 2)).any(axis=0)
    coming = begun & voiced & ~np.maximum.accumulate(clear, axis=1) & lingers | young
    leads = np.maximum(leads, SECOND_BEST * _recent(leads, 3) * lingers)
    leads = np.maximum(leads, np.where(young, 1, SECOND_BEST * (coming | lingers & ~playing)))
    labels["blank"] = np.where(playing, 0, np.where(ringing | young.any(axis=0), SECOND_BEST, 1))

    listed = clear & (dry > gain(LISTED_DB) * top)
    near = _recent(dry, FADE_STEPS) > np.maximum(gain(UNLISTED_DB) * top, TRACE * floor)
    sounds = np.where(listed, YES, np.where(near | lingers & ~playing, EITHER, NO))
    count = len(notes)
    labels["bins"][:, :count] = np.transpose([_bins(n.midis) for n in notes])
    labels["sounds"][:, :count], labels["leads"][:, :count] = sounds.T, leads.T
    labels["scored"] = (voiced | (dry < CLEAR * floor)).all(axis=0)
    played = np.maximum.accumulate(playing)
    return np.where(playing, 0, np.where(ringing, INTRUDING, np.where(played, SECOND_BEST, IDLE)))
