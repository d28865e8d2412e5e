"""How sharp and how true `tonescope spectrogram` is.

One sound holds every test, so one setting must serve them all.
"""

import numpy as np

from tests.scorecard.program import output_of, saved
from tests.scorecard.results import within
from tests.scorecard.signals import RATE_HZ, cents_between, clock, phase_of, sine

_SECONDS = 6
_CLICK_GAP_S = 0.02


def _vibrato_cents(time_s):
    return 50 * np.sin(2 * np.pi * 5.5 * time_s)


def _db(power):
    return 10 * np.log10(power)


def _spectrogram(sound):
    output_of("spectrogram", saved(sound, 0), "-o", "out.npz", "--size", "1200x1000")
    with np.load("out.npz") as picture:
        return picture["time_s"], picture["frequency_hz"], 10 ** (picture["level_dbfs"] / 10.0)


def pictures(options):
    random = options.random()
    bass_hz, tone_hz, voice_hz, click_s = random.uniform([54, 170, 800, 2], [62, 220, 1000, 4])
    sound = 0.1 * sum(sine(hz, _SECONDS) for hz in (bass_hz, bass_hz * 2**0.25, tone_hz))
    sound += 0.1 * np.sin(phase_of(voice_hz * 2 ** (_vibrato_cents(clock(_SECONDS)) / 1200)))
    clicks_s = click_s, click_s + _CLICK_GAP_S
    sound[[round(at_s * RATE_HZ) for at_s in clicks_s]] += 0.5
    time_s, hz, power = _spectrogram(sound + 1e-5 * random.standard_normal(len(sound)))
    is_inner = (time_s > 1) & (time_s < _SECONDS - 1)
    inner = power[is_inner]
    mean = inner.mean(axis=0)

    def near(centre_hz, cents):
        return cents_between(hz, centre_hz) <= cents

    low, gap, high = (mean[near(bass_hz * 2 ** (step / 12), 20)].max() for step in (0, 1.5, 3))
    dip_db = _db(min(low, high) / gap)
    yield within("the dip between two bass notes a minor third apart, dB", dip_db, least=10)

    treble = power[:, (hz > 4000) & (hz < 10000)].sum(axis=1)
    weaker = min(treble[np.abs(time_s - at_s) <= 0.005].max() for at_s in clicks_s)
    dip_db = _db(weaker / treble[np.abs(time_s - np.mean(clicks_s)).argmin()])
    yield within("the dip between two clicks 20 ms apart, dB", dip_db, least=10)

    percent = 100 * mean[near(tone_hz, 15)].sum() / mean[near(tone_hz, 300)].sum()
    yield within("a low tone's power within 15 cents of it, %", percent, least=90)
    level_dbfs = _db(inner[:, near(tone_hz, 50)].max(axis=1).mean())
    yield within("that tone's strongest cell, dBFS", level_dbfs, least=-21.5, most=-18.5)

    is_voice = near(voice_hz, 150)
    ridge_cents = 1200 * np.log2(hz[is_voice][inner[:, is_voice].argmax(axis=1)] / voice_hz)
    error_cents = np.std(ridge_cents - _vibrato_cents(time_s[is_inner]))
    yield within("a vibrato's line from the true pitch, RMS cents", error_cents, most=8)
