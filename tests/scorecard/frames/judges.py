"""Each judge turns a clip and its frames into figures, or into none if too little can be scored."""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from tests.scorecard.frames.clips import LEAD_S
from tests.scorecard.frames.hindsight import RIGHT_CENTS
from tests.scorecard.signals import cents_between

_STEP_S = 0.01  # from one reading to the next
SETTLE_S = 0.25  # the attack is not scored, except by lock_ms
_CHORD_SETTLE_S = 0.4
_HELD_READINGS = 10  # a right note counts as locked when it stays so long
_NEVER_LOCKED_MS = 1500.0


def _shown(frames, times_s):
    """Return the newest frame at each time."""
    counts = np.searchsorted([frame["time_s"] for frame in frames], times_s, "right")
    return [frames[count - 1] if count else {} for count in counts]


def _pitches_hz(frames, times_s):
    return np.array([frame.get("pitch_hz") or np.nan for frame in _shown(frames, times_s)])


def _midis(frame):
    return {note["midi"] for note in frame.get("notes", [])}


def _between(start_s, end_s):
    return np.arange(start_s, end_s, _STEP_S)


def _percent(truths):
    return 100 * np.mean(truths)


def note(clip, frames):
    errors = cents_between(_pitches_hz(frames, _between(LEAD_S, clip.end_s)), clip.truth)
    settled = round(SETTLE_S / _STEP_S)
    if len(errors) < settled + _HELD_READINGS:
        return {}
    is_right = errors <= RIGHT_CENTS
    locks = np.flatnonzero(sliding_window_view(is_right, _HELD_READINGS).all(axis=1))
    return {
        "right": _percent(is_right[settled:]),
        "wrong": _percent(errors[settled:] > RIGHT_CENTS),
        "lock_ms": 1000 * _STEP_S * locks[0] if len(locks) else _NEVER_LOCKED_MS,
    }


def precision(clip, frames):
    errors = cents_between(_pitches_hz(frames, _between(1, 1.8)), clip.truth)
    worst = float(np.percentile(np.nan_to_num(errors, nan=1200), 95))
    return {"in_0.1c": _percent(worst <= 0.1), "in_1c": _percent(worst <= 1), "cents": worst}


def no_note(clip, frames):
    readings = _shown(frames, _between(0.5, clip.end_s))
    return {"false": _percent([bool(one.get("pitch_hz") or one.get("notes")) for one in readings])}


def chord(clip, frames):
    midis, name = clip.truth
    readings = _shown(frames, _between(LEAD_S + _CHORD_SETTLE_S, clip.end_s))
    if not readings:
        return {}
    figures = {}
    if midis:
        scores = [2 * len(one & midis) / (len(one) + len(midis)) for one in map(_midis, readings)]
        figures["f1"] = _percent(scores)
    return figures | {"named": _percent([one.get("chord") == name for one in readings])}


def alone(clip, frames):
    """A single note is one label and no chord."""
    readings = _shown(frames, _between(LEAD_S + _CHORD_SETTLE_S, clip.end_s))
    is_extra = [len(one.get("notes", [])) > 1 or bool(one.get("chord")) for one in readings]
    return {"extra": _percent(is_extra)} if readings else {}


def singing(clip, frames):
    times_s, hz = clip.truth[clip.truth[:, 1] > 0].T
    right = {
        lag_ms: _percent(cents_between(_pitches_hz(frames, times_s + lag_ms / 1000), hz) <= 50)
        for lag_ms in range(0, 101, 10)
    }
    best_ms = max(right, key=right.get)
    return {"right": right[best_ms], "lag_ms": best_ms}


def cents(clip, frames):
    times_s, hz = clip.truth
    errors = cents_between(_pitches_hz(frames, times_s), hz)
    return {"in_1c": _percent(errors <= 1), "in_3c": _percent(errors <= 3)}


def needle(clip, frames, lag_readings=25):
    """An error is the distance from anywhere that the string has been within the lag."""
    nominal_hz, true = clip.truth
    read = 1200 * np.log2(_pitches_hz(frames, LEAD_S + np.arange(len(true)) / 100) / nominal_hz)
    recent = sliding_window_view(np.pad(true, (lag_readings, 0), "edge"), lag_readings + 1)
    is_scored = np.isfinite(true) & np.isfinite(recent[:, 0])
    is_scored[:40] = False  # the attack
    is_scored[-30:] = False  # the window of the true pitch is cut short here
    if is_scored.sum() < 50:
        return {}
    nearest = read.clip(np.fmin.reduce(recent, axis=1), np.fmax.reduce(recent, axis=1))
    errors = np.abs(read - nearest)[is_scored]
    return {
        "in_1c": _percent(errors <= 1),
        "in_3c": _percent(errors <= 3),
        "wild": _percent(errors > 5),
    }


def damped(clip, frames):
    """The last reading is the one that stays on screen. It should be one that the note had."""
    before_hz = _pitches_hz(frames, _between(clip.end_s - 0.3, clip.end_s))
    if not np.isfinite(before_hz).all():
        return {}
    last_hz = next(frame["pitch_hz"] for frame in reversed(frames) if frame.get("pitch_hz"))
    nearest_hz = np.clip(last_hz, before_hz.min(), before_hz.max())
    return {"kept": _percent(cents_between(last_hz, nearest_hz) <= 1)}


def strings(clip, frames):
    table = []
    for frame in _shown(frames, np.arange(clip.end_s - 0.5, clip.end_s, 0.05)):
        read = {string["midi"]: string["cents"] for string in frame.get("strings") or []}
        table.append([read.get(midi) for midi in clip.truth])
    errors = np.abs(np.array(table, dtype=float) - list(clip.truth.values()))
    return {"in_2c": _percent(errors <= 2), "wild": _percent(errors > 5)}


def treble(clip, frames):
    errors = cents_between(_pitches_hz(frames, _between(LEAD_S, LEAD_S + 1.5)), clip.truth)
    return {"heard": _percent(np.count_nonzero(errors <= 80) >= 15)}


def music(clip, frames):
    """Precision and recall of the notes shown, pooled over the piece, at the best lag."""
    times_s = np.arange(0, clip.end_s - 0.3, 0.02)
    played = [{round(m) for start, end, m in clip.truth if start <= t < end} for t in times_s]
    played_count = sum(map(len, played))

    def figures(lag_ms):
        found = list(map(_midis, _shown(frames, times_s + lag_ms / 1000)))
        hits = sum(len(one & true) for one, true in zip(found, played, strict=True))
        found_count = max(sum(map(len, found)), 1)
        return {
            "f1": 200 * hits / (found_count + played_count),
            "precision": 100 * hits / found_count,
            "recall": 100 * hits / played_count,
            "lag_ms": lag_ms,
        }

    return max(map(figures, range(0, 301, 20)), key=lambda found: found["f1"])
