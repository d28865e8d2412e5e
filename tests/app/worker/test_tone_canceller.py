"""The reference tone, as a loudspeaker and a room deliver it, with and without an instrument."""

import numpy as np
import pytest
from scipy.signal import fftconvolve

from app.worker.tone_canceller import ToneCanceller
from dspcore import Analyzer
from dspcore.music.notes import cents_between
from dspcore.synth import pluck

RATE = 16000


def clock(seconds):
    return np.arange(round(seconds * RATE)) / RATE


def heard(hz, seconds, seed, volume=1.0, skip_s=0.0):
    """It arrives late, on another clock, distorted, reverberant and in noise."""
    random, time_s = np.random.default_rng(seed), clock(seconds)
    turns = hz * (1 + random.uniform(-1.5e-4, 1.5e-4)) * (time_s + skip_s)
    shares = enumerate((0.5, 0.25, 0.15, 0.1), 1)
    played = volume * (time_s > 0.25) * sum(a * np.cos(2 * np.pi * n * turns) for n, a in shares)
    room = random.standard_normal(RATE // 2) * 10 ** (-6 * clock(0.5))
    room *= 0.5 / np.linalg.norm(room)
    room[0] = 1
    sound = fftconvolve(np.tanh(1.5 * played + 0.2 * played**2), room)[: len(time_s)]
    return 0.05 * sound + 5e-4 * random.standard_normal(len(time_s))


def readings(sound, hz, until_s=np.inf):
    """Return the time of each frame with a pitch, and its cents from the tone."""
    analyzer = Analyzer(RATE, spectrum=None)
    own, step = ToneCanceller(analyzer), 5 * analyzer.hop
    frames = [
        frame
        for start in range(0, len(sound) - step, step)
        for frame in own.process(
            sound[start : start + step, None], hz * (start < until_s * RATE) or None
        )
    ]
    found = [(f.time_s, cents_between(f.pitch_hz, hz)) for f in frames if f.pitch_hz]
    return np.array(found).reshape(-1, 2).T


@pytest.mark.slow
@pytest.mark.parametrize("hz", [82.41, 440])
@pytest.mark.parametrize("event", ["stops", "louder", "muted", "dropout", "someone moves"])
def test_the_tone_alone_is_never_read(hz, event):
    time_s = clock(5)
    later = time_s > 2.5
    change = {
        "stops": {"volume": time_s < 2.7},
        "louder": {"volume": 0.3 + 0.7 * later},
        "muted": {"volume": ~later},
        "dropout": {"skip_s": 0.0137 * later},
        "someone moves": {
            "volume": 1 + 0.2 * later * np.sin(5 * time_s),
            "skip_s": 1e-4 * later * np.sin(3 * time_s),
        },
    }[event]
    sound = heard(hz, 5, round(hz), **change)
    assert readings(sound, hz, 2.5 if event == "stops" else np.inf).size == 0


@pytest.mark.slow
@pytest.mark.parametrize(
    ("hz", "cents"), [(82.41, -30), (82.41, 0), (196, -4), (196, 300), (440, 0), (440, 9)]
)
def test_a_string_plucked_over_it_is_read_and_leaves_no_ghost(hz, cents):
    string = pluck(hz * 2 ** (cents / 1200), clock(6) - 2, length_s=2.5, rate_hz=RATE)
    time_s, found = readings(heard(hz, 6, cents + 50) + 0.08 * string, hz)
    assert 2 < time_s[0] < (3.4 if cents == 0 else 2.7)
    assert len(time_s) / 100 > 0.6 and time_s[-1] < 5
    assert np.percentile(abs(found - cents), 80) < 1


def test_a_flat_string_does_not_turn_in_tune_when_the_hand_that_damps_it_shades_the_speaker():
    string = pluck(196 * 2 ** (-20 / 1200), clock(5) - 2, length_s=1.5, rate_hz=RATE)
    _, found = readings(heard(196, 5, 3, volume=1 - 0.4 * (clock(5) > 3.3)) + 0.08 * string, 196)
    assert len(found) > 80 and (abs(found) < 3).sum() < 15  # a tick takes 50


@pytest.mark.parametrize("loudspeaker", [0, 1])
def test_a_held_note_that_began_before_the_tone_is_read(loudspeaker):
    turns = 440 * 2 ** (12 / 1200) * clock(5)
    bowed = sum(0.03 / n * np.sin(2 * np.pi * n * turns) for n in range(1, 7))
    time_s, found = readings(heard(440, 5, 1, volume=loudspeaker) + bowed, 440)
    assert time_s[0] < 3 and len(time_s) > 180
    assert np.percentile(abs(found - 12), 95) < 1


@pytest.mark.parametrize(("cents", "is_masked"), [(None, False), (0, True), (300, False)])
def test_it_says_when_a_note_cannot_be_told_from_the_tone(cents, is_masked):
    sound, analyzer = heard(196, 4, 1), Analyzer(RATE, spectrum=None)
    if cents is not None:
        sound += 0.08 * pluck(196 * 2 ** (cents / 1200), clock(4) - 2, length_s=2.5, rate_hz=RATE)
    own, masked = ToneCanceller(analyzer), []
    for block in sound.reshape(-1, 5 * analyzer.hop, 1):
        own.process(block, 196)
        masked.append(own.is_masking)
    assert any(masked) == is_masked
