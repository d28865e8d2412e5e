"""An attack is an onset. Ringing, beating and steady noise are not."""

import numpy as np
import pytest

from dspcore import Analyzer
from dspcore.tuner.onsets import OnsetDetector
from tests.dspcore.detect.sounds import RATE_HZ, hz, noise, silence, times, tone


def onsets_s(sound):
    return 0.01 * np.flatnonzero(OnsetDetector(0.01).process(sound.reshape(-1, RATE_HZ // 100)))


def pluck(name, length_s=1.0):
    return tone(hz(name), length_s) * np.exp(-2 * times(length_s))


@pytest.mark.parametrize("name", ["A0", "E2", "E4", "C7"])
def test_each_pluck_is_one_onset(name):
    sound = np.concatenate((silence(0.5), pluck(name), 0.5 * pluck(name)))
    found = onsets_s(sound + noise(len(sound), -80))
    assert found[1:] == pytest.approx([0.5, 1.5], abs=0.03)  # the first is the noise's start


def test_beats_and_noise_have_no_onset_after_their_start():
    assert onsets_s(tone(220, 3) + 0.8 * tone(222, 3)).max() < 0.3
    assert onsets_s(noise(3 * RATE_HZ, -30, 0.5)).max() < 0.1
    assert not len(onsets_s(silence(1)))


def test_a_frame_has_the_time_of_the_latest_onset():
    sound = np.concatenate((silence(0.5), pluck("A2"), pluck("D3")))
    frames = Analyzer(RATE_HZ, spectrum=None).process(sound)
    assert frames[40].onset_s is None
    assert [frames[i].onset_s for i in (140, 200)] == pytest.approx([0.5, 1.5], abs=0.03)
