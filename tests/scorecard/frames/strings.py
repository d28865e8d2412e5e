"""The clips of a guitar being tuned: strings that ring, are turned, are stopped or are strummed."""

from collections import defaultdict

import numpy as np

from tests.scorecard.frames.clips import LEAD_S, Clip, after_lead, nominal_hz
from tests.scorecard.frames.hindsight import string_cents
from tests.scorecard.recordings import read_clips
from tests.scorecard.signals import resampled, shaped_noise, times_of

_NOISE = 3e-5
_OVERSAMPLING = 8  # before a sound is read at a changing speed
_STRUM_S = 1.9
_TAKES = 8  # of each guitar, from all strings in tune to all out of tune


def _with_peg_turned(random, sound, rate_hz, cents):
    """Return a string that is flat, is turned past its note and comes back, and its new cents."""
    turns_s = np.cumsum([0, *random.uniform([0.5, 0.4, 0.2, 0.2], [0.8, 0.9, 0.4, 0.5])])
    flat = random.uniform(-35, -15)
    past = random.uniform(4, 10)
    turned = np.interp(times_of(sound, rate_hz), turns_s, [flat, flat, past, past, 0])
    places = np.cumsum(2 ** (turned / 1200))
    places = places[places < len(sound) - 1]
    fine = resampled(sound, 1, _OVERSAMPLING)
    sound = np.interp(places * _OVERSAMPLING, np.arange(len(fine)), fine)
    times_s = np.arange(len(cents)) / 100
    end_s = min(turns_s[-1] + 0.5, len(sound) / rate_hz - 0.01)
    at = (times_s[times_s < end_s] * rate_hz).astype(int)
    return sound, np.interp(places[at] / rate_hz, times_s, cents) + turned[at]


def plucks(random, data, _field, *, peg=False):
    """Whole plucks as they were recorded, or while their peg is turned."""
    for row, sound, rate_hz in read_clips(data, "notes"):
        cents = string_cents(sound, rate_hz, nominal_hz(row))
        if peg:
            sound, cents = _with_peg_turned(random, sound, rate_hz, cents)
        sound = after_lead(sound, rate_hz)
        sound += shaped_noise(random, len(sound), rate_hz) * _NOISE
        truth = nominal_hz(row), cents
        yield Clip(row["file"], row["instrument"], sound, rate_hz, truth, LEAD_S + len(cents) / 100)


def damped_notes(random, data, _field):
    """A ringing note is stopped by a hand or a damper, which thumps."""
    for row, sound, rate_hz in read_clips(data, "notes"):
        stop_s = random.uniform(0.9, 1.2)
        if len(sound) < (stop_s + 0.15) * rate_hz:
            continue
        after_s = np.maximum(times_of(sound, rate_hz) - stop_s, 0)
        level = sound[int((stop_s - 0.1) * rate_hz) : int(stop_s * rate_hz)].std()
        thump = shaped_noise(random, len(sound), rate_hz, slope=1) * 0.3 * level
        thump *= (after_s > 0) * np.exp(-after_s / 0.02)
        sound = sound * np.exp(-after_s / random.uniform(0.01, 0.08)) + thump
        sound = np.pad(after_lead(sound[: int((stop_s + 0.8) * rate_hz)], rate_hz), (0, rate_hz))
        sound += shaped_noise(random, len(sound), rate_hz) * level * 0.01
        yield Clip(row["file"], row["instrument"], sound, rate_hz, None, LEAD_S + stop_s)


def _whole_guitars(data):
    """Return each string's sound and cents, for the guitars whose six are all measurable."""
    guitars = defaultdict(dict)
    for row, sound, rate_hz in read_clips(data, "notes"):
        if len(sound) >= 2 * rate_hz:
            cents = string_cents(sound, rate_hz, nominal_hz(row))[40:150]
            if np.isfinite(cents).sum() >= 30:
                guitars[row["source"], rate_hz][int(row["label"])] = sound, np.nanmedian(cents)
    return {guitar: strings for guitar, strings in sorted(guitars.items()) if len(strings) == 6}


def _mistuned_strum(random, strings, rate_hz, share_mistuned, slack):
    """Return a strum, and each string's cents by its MIDI number."""
    strum = np.zeros(int((LEAD_S + _STRUM_S) * rate_hz))
    gap_s = random.uniform(0.01, 0.04)
    slack_places = random.choice(6, random.integers(1, 3), replace=False) if slack else ()
    truth = {}
    for place, (midi, (sound, recorded_cents)) in enumerate(sorted(strings.items())):
        if random.random() < share_mistuned:
            truth[midi] = random.choice([-1, 1]) * random.uniform(4, 35)
        else:
            truth[midi] = random.uniform(-1, 1)
        if place in slack_places:
            truth[midi] = random.uniform(-250, -75)
        sound = resampled(sound, rate_hz * 2 ** ((truth[midi] - recorded_cents) / 1200), rate_hz)
        start = int((LEAD_S + place * gap_s) * rate_hz)
        gain = random.uniform(0.01, 0.02) / sound[:rate_hz].std()
        strum[start:] += gain * sound[: len(strum) - start]
    return strum, truth


def _ordinary_strum(strings, rate_hz):
    count = int(_STRUM_S * rate_hz)
    strum = sum(sound[:count] / sound[:rate_hz].std() for sound, _ in strings.values())
    return after_lead(0.015 * strum * np.linspace(10, 0, count).clip(0, 1), rate_hz)


def open_strums(random, data, _field, *, slack=False):
    """One guitar's six open strings, each recorded alone, strummed together.

    With `slack`, one or two are far too low, and every second strum follows an ordinary one.
    """
    for (name, rate_hz), strings in _whole_guitars(data).items():
        for take in range(_TAKES):
            sound, truth = _mistuned_strum(random, strings, rate_hz, take / (_TAKES - 1), slack)
            if slack and take % 2:
                sound = np.concatenate([_ordinary_strum(strings, rate_hz), sound])
            sound += _NOISE * shaped_noise(random, len(sound), rate_hz)
            yield Clip(f"{name} {take}", name, sound, rate_hz, truth, len(sound) / rate_hz)
