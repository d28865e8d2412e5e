"""Loudness and true peak, on the signals of EBU Tech 3341 and against FFmpeg."""

import re
import shutil
import subprocess

import numpy as np
import pytest
import soundfile
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from dspcore.measure.loudness import LoudnessMeter
from tests.signals import noise, plucked, sine


def measured(channels, rate=48000, block=30000):
    meter = LoudnessMeter(rate, channels.shape[1])
    for start in range(0, len(channels), block):
        meter.add(channels[start : start + block])
    return meter.loudness


def stereo(*parts, rate=48000):
    tones = [sine(1000, seconds, rate, 10 ** (dbfs / 20)) for dbfs, seconds in parts]
    return np.column_stack([np.concatenate(tones)] * 2)


@pytest.mark.parametrize("rate", [8000, 44100, 48000, 192000])
def test_a_steady_tone_reads_its_level_at_any_rate(rate):
    loudness = measured(stereo((-23, 3.2), rate=rate), rate)
    assert (loudness.integrated_lufs, loudness.short_term_lufs) == approx((-23, -23), abs=0.02)


def test_quiet_parts_and_pauses_are_gated_out():
    sound = stereo((-72, 10), (-36, 10), (-23, 60), (-36, 10), (-72, 10), rate=8000)
    assert measured(sound, 8000).integrated_lufs == approx(-23, abs=0.1)
    assert measured(stereo((-80, 1))).integrated_lufs is None
    assert measured(stereo((-20, 0.3))).integrated_lufs is None


def test_surround_channels_count_more_and_the_subwoofer_not_at_all():
    levels_db = np.array([-28, -28, -24, 0, -30, -30])
    sound = np.outer(sine(1000, 2, amplitude=1), 10 ** (levels_db / 20))
    assert measured(sound).integrated_lufs == approx(-23, abs=0.1)


@pytest.mark.parametrize("hz", [997, 6000, 8000, 12000, 16000, 19200])
def test_a_crest_between_samples_is_found(hz):
    for phase in np.linspace(0, np.pi, 9):
        tone = sine(hz, 0.05, amplitude=1, phase=phase)[:, np.newaxis]
        assert measured(tone).true_peak_dbtp == approx(0, abs=0.12)


@given(st.integers(1, 20000))
def test_the_cut_into_blocks_changes_nothing(block):
    sound = np.column_stack([noise(0.6, 8000), sine(3000, 0.6, 8000)])
    found, wanted = measured(sound, 8000, block), measured(sound, 8000)
    assert found.integrated_lufs == approx(wanted.integrated_lufs)
    assert found.true_peak_dbtp == approx(wanted.true_peak_dbtp)


@pytest.mark.skipif(not shutil.which("ffmpeg"), reason="needs FFmpeg")
@pytest.mark.parametrize("rate", [44100, 48000, 96000])
def test_ffmpeg_agrees(tmp_path, rate):
    tune = plucked([33, 57, 81, 45], 1.0)
    sound = np.column_stack([tune, 0.02 * noise(5)[: len(tune)] + 0.5 * tune[::-1]])
    soundfile.write(tmp_path / "a.wav", sound, rate, "FLOAT")
    command = ["ffmpeg", "-i", tmp_path / "a.wav", "-af", "ebur128=peak=true", "-f", "null", "-"]
    said = subprocess.run(command, capture_output=True, text=True, check=True).stderr
    wanted = [float(re.findall(rf"{key}:\s+(\S+) ", said)[-1]) for key in ("I", "Peak")]
    found = measured(sound, rate)
    assert [found.integrated_lufs, found.true_peak_dbtp] == approx(wanted, abs=0.1)
