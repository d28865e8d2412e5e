"""Sounds whose level, distortion, clipping or picture is easily misjudged."""

import json
import re
import subprocess
from pathlib import Path

import numpy as np
import soundfile

from tests.scorecard.cases.sounds import STRUCK_AT_S, held, struck, tune
from tests.scorecard.program import report, saved, tonescope
from tests.scorecard.signals import RATE_HZ, phase_of, sine, with_hiss


def _has_thd_n(path, right, share=0.05, *, may_be_null=False):
    got = report("measure", path)["thd_n_percent"]
    holds = may_be_null if got is None else abs(got - right) <= share * right
    return holds, f"thd_n_percent should be {right}{' or null' * may_be_null}; got {got}"


def _is_said_to_clip(sound, right):
    soundfile.write("in.wav", np.round(32767 * sound).clip(-32768, 32767).astype("int16"), RATE_HZ)
    is_said = "clips" in tonescope("measure", "in.wav").stdout
    return is_said == right, f"'clips' should be said: {right}; got {is_said}"


def _has_loudest_tone(sound, right_hz):
    got = [round(peak["hz"], 1) for peak in report("measure", saved(sound, 1e-5))["peaks"]]
    holds = got and abs(got[0] / right_hz - 1) < 0.002
    return holds, f"the loudest tone should be {right_hz} Hz; got {got[:4] or 'none'}"


def _is_as_loud_as_ffmpeg_says(sound):
    """Loudness and true peak by ITU-R BS.1770, against FFmpeg's ebur128 filter."""
    path = saved(sound, 0)
    command = ["ffmpeg", "-nostats", "-i", path, "-af", "ebur128=peak=true", "-f", "null", "-"]
    said = subprocess.run(command, capture_output=True, text=True, check=True).stderr
    right = [float(re.findall(rf"{key}:\s+(\S+) ", said)[-1]) for key in ("I", "Peak")]
    measured = report("measure", path)
    got = [measured["loudness_lufs"], measured["true_peak_dbtp"]]
    holds = None not in got and abs(got[0] - right[0]) <= 0.15 and abs(got[1] - right[1]) <= 0.3
    return holds, f"loudness and true peak should be {right}; got {got}"


def tone_between_silences():
    sound = np.pad(0.5 * sine(1000, 5) + 5e-5 * sine(2000, 5), RATE_HZ)
    return _has_thd_n(saved(sound, 3e-6), 0.01)


def tone_below_20_hz():
    sound = 0.5 * (sine(15) + 0.01 * sine(30) + 0.005 * sine(45))
    return _has_thd_n(saved(sound, 1e-6), 1.118, may_be_null=True)


def wandering_tone():
    """A tone with 0.1% of second harmonic, from a turntable or a tape whose speed is not steady."""
    phase = phase_of(3150 * (1 + 0.002 * sine(0.55, 10)))
    sound = 0.5 * (np.sin(phase) + 0.001 * np.sin(2 * phase))
    return _has_thd_n(saved(sound, 1e-6), 0.1, share=0.2)


def full_scale_bass_is_clean():
    return _is_said_to_clip(sine(30), False)


def overdriven_treble_clips():
    return _is_said_to_clip(1.3 * sine(7997), True)


def clipped_just_below_full_scale():
    sound = tune([60, 62, 64, 65], 0.5)
    flattened = np.clip(3 * sound / np.abs(sound).max(), -1, 1) * 10 ** (-0.07 / 20)
    soundfile.write("in.wav", flattened, RATE_HZ, "PCM_24")
    got = report("measure", "in.wav")["clipped"]
    return got is True, f"it is cut flat, so clipped should be True; got {got}"


def beep_at_the_start():
    return _has_loudest_tone(np.pad(0.3 * sine(1000, 0.25), (0, 4 * RATE_HZ)), 1000)


def pluck_trimmed_to_its_attack():
    sound = struck([(523.3, 1, 0.05), (1047.9, 0.3, 0.04)], 6)
    return _has_loudest_tone(sound[round(STRUCK_AT_S * RATE_HZ) :], 523.3)


def loudness_with_pauses():
    sound = np.concatenate([gain * tune([48, 60, 72], 1.0) for gain in (4, 0.1, 2)])
    return _is_as_loud_as_ffmpeg_says(np.column_stack([sound, 0.5 * sound]))


def peak_between_samples():
    count = 4 * RATE_HZ
    tone = 0.9 * np.sin(np.pi / 2 * np.arange(count) + np.pi / 4)
    return _is_as_loud_as_ffmpeg_says(tone * np.hanning(count) ** 0.2)


def minus_sign_from_a_word_processor():
    Path("mic.txt").write_text("Sensitivity –12.34 dBFS\n20 0\n1000 0\n20000 0\n", "utf-8")
    path = saved(0.1 * sine(1000))
    done = tonescope("measure", "--format", "json", "--calibration", "mic.txt", path)
    got = json.loads(done.stdout or "{}").get("level_db_spl", {}).get("Z")
    holds = done.stderr if got is None else abs(got - 86.34) < 0.1
    return holds, f"the level should be 86.34 dB SPL, or a line should say why not; got {got}"


def left_and_right():
    levels_dbfs = [-12.0, -31.0]
    on_a_bin = sine(RATE_HZ / 8192 * 200)
    path = saved(np.column_stack([10 ** (dbfs / 20) * on_a_bin for dbfs in levels_dbfs]), 0)
    if tonescope("snapshot", path, "-o", "out.csv", "--channel", "all").returncode:
        return False, "--channel all was refused"
    table = np.genfromtxt("out.csv", delimiter=",", names=True)
    got = [round(float(table[f"channel_{number}_dbfs"].max()), 2) for number in (1, 2)]
    holds = np.allclose(got, levels_dbfs, atol=0.05)
    return holds, f"the channels should read {levels_dbfs}; got {got}"


def labels_agree_with_the_curve():
    """At moments just after a note has been stopped, and just after the next has begun."""
    notes = [held(220, seconds=1), np.zeros(RATE_HZ // 4), held(330, seconds=1)]
    path = saved(np.concatenate(notes))
    errors_db = []
    for at_s in (0.8, 1.04, 1.08, 1.12, 1.16, 1.32, 1.36):
        for out in ("out.svg", "out.csv"):
            tonescope("snapshot", path, "--at", at_s, "-o", out)
        curve_hz, curve_db = np.loadtxt("out.csv", delimiter=",", skiprows=1).T[:2]
        texts = re.findall(r">([^<>]+)</text>", Path("out.svg").read_text("utf-8"))
        words = " ".join(texts).replace("−", "-")
        for hz, db in re.findall(r"([\d.]+) Hz\W+?(-?[\d.]+) dB", words):
            errors_db.append(abs(float(db) - curve_db[np.abs(curve_hz - float(hz)) < 12].max()))
    worst_db = max(errors_db, default=np.inf)
    words = f"the worst of {len(errors_db)} is {worst_db:.1f} dB off"
    return worst_db < 1.5, f"a label should be within 1.5 dB of its peak; {words}"


def bat_above_the_picture():
    rate_hz, call_hz = 384000, 82000
    time_s = np.arange(rate_hz // 2) / rate_hz
    bursts = np.sin(np.pi * np.minimum(time_s % 0.1 / 0.045, 1)) ** 2
    calls = 0.3 * np.sin(2 * np.pi * call_hz * time_s) * bursts
    soundfile.write("in.wav", with_hiss(calls, 1e-3), rate_hz)
    told = tonescope("spectrogram", "in.wav", "-o", "out.npz", "--size", "200x400").stderr.strip()
    with np.load("out.npz") as picture:
        top_hz = picture["frequency_hz"][-1]
    words = f"the calls at {call_hz} Hz should be drawn or spoken of; the top is {top_hz:.0f} Hz"
    return top_hz > call_hz or told, words


CASES = (
    tone_between_silences,
    tone_below_20_hz,
    wandering_tone,
    full_scale_bass_is_clean,
    overdriven_treble_clips,
    clipped_just_below_full_scale,
    beep_at_the_start,
    pluck_trimmed_to_its_attack,
    loudness_with_pauses,
    peak_between_samples,
    minus_sign_from_a_word_processor,
    left_and_right,
    labels_agree_with_the_curve,
    bat_above_the_picture,
)
