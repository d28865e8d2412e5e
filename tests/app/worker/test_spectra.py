"""The worker's averages, peak hold and channels."""

from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

from app.audio.ring import RingBuffer
from app.session.settings.values import SINCE_RESET_S
from app.worker.display import Config
from app.worker.thread import Analysis
from dspcore import SpectrumSettings, Tuning
from tests.rig import wait_for
from tests.signals import noise, sine

CONFIG = Config(None, Tuning(), SpectrumSettings(size=1024))
RATE = 8000


def shown_after(analysis, config, samples):
    ring = analysis.ring
    ring.write(samples.reshape(len(samples), -1))
    wait_for(lambda: analysis.step(config) and analysis.latest.position == ring.written)
    return analysis.latest


def tone(seconds, amplitude):
    return sine(500, seconds, RATE, amplitude)


def test_an_average_since_a_restart_forgets_nothing_after_it_and_all_before_it():
    config = replace(CONFIG, average_s=SINCE_RESET_S, peak_hold=True)
    analysis = Analysis(RingBuffer(RATE, 1), config, 0)
    shown = shown_after(analysis, config, np.append(tone(2, 0.5), tone(2, 0.1)))
    assert (shown.power[64], shown.average_s) == approx((0.13, 3.87), rel=0.05)
    assert shown_after(analysis, config, tone(1, 0.5)).held_power[64] == approx(0.25)
    restarted = replace(config, curve_restarts=1)
    shown_after(analysis, restarted, tone(0.1, 0.5))  # it was heard before the restart
    shown = shown_after(analysis, restarted, tone(1, 0.1))
    assert (shown.power[64], shown.held_power[64]) == approx((0.01, 0.01), rel=1e-3)
    assert shown.average_s == shown.held_s == approx(0.87, abs=0.03)


def test_the_cut_at_the_start_of_a_stream_is_not_averaged():
    config = replace(CONFIG, average_s=SINCE_RESET_S)
    power = shown_after(Analysis(RingBuffer(RATE, 1), config, 0), config, tone(1, 0.5)).power
    assert power[64] == approx(0.25)
    assert power[70:].max() < 1e-12


@pytest.mark.parametrize(("sign", "average_s"), [(1, 0.0), (-1, 2.0)])
def test_each_channel_gets_a_curve_and_a_level(sign, average_s):
    config = replace(CONFIG, all_channels=True, average_s=average_s)
    sound = np.outer(noise(2, RATE), (0.1 * sign, 1))
    shown = shown_after(Analysis(RingBuffer(RATE, 2), config, 0), config, sound)
    assert shown.channels.levels_dbfs == approx([-37, -17], abs=0.4)
    assert shown.channels.correlation == approx(sign)
    assert average_s or shown.channels.power[1] == approx(shown.power, rel=1e-4)


def test_the_quieter_channel_can_clip_a_little_under_full_scale():
    analysis = Analysis(RingBuffer(RATE, 2), CONFIG, 0)
    burst = np.clip(sine(103, 1, RATE, 2), -0.97, 0.97) * (np.arange(RATE) > 7500)
    shown_after(analysis, replace(CONFIG, channel=1), np.column_stack([tone(1, 0.9), burst]))
    assert not analysis.health.clipping
    shown_after(analysis, CONFIG, np.column_stack([tone(1, 0.9), burst]))
    assert analysis.health.clipping
    assert analysis.health.peak_dbfs == approx(-0.26, abs=0.01)
