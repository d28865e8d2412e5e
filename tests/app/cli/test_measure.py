"""`measure` and `snapshot --density`, on real files."""

import io
import json
import os
import subprocess
import tracemalloc

import numpy as np
import pandas
import pytest
from pytest import approx

from dspcore.fourier.windows import WINDOWS
from tests.rig import TONESCOPE, tonescope
from tests.signals import noise, sine

DISTORTED = sine(997.3, 3) + sine(1994.6, 3, amplitude=0.005) + sine(2991.9, 3, amplitude=0.0025)


def measured(run, *words):
    return json.loads(run("measure", "--format", "json", *words).out)


def test_json_has_the_designs_keys(run, write):
    path = write(DISTORTED + noise(3, deviation=1e-4) + 0.1, subtype="PCM_24")
    found = measured(run, path)
    assert found.pop("bands")[17] == {"hz": 1000, "level_dbfs": approx(-6.02, abs=0.01)}
    assert found == {
        "file": path,
        "level_dbfs": approx(dict.fromkeys("ZAC", -6.02), abs=0.02),
        "peak_dbfs": approx(-4.46, abs=0.03),
        "loudness_lufs": approx(-9.03, abs=0.02),
        "true_peak_dbtp": approx(-4.46, abs=0.03),
        "dc": approx(0.1, abs=1e-4),
        "peaks": [
            approx({"hz": 997.3 * n, "level_dbfs": level}, abs=0.02)
            for n, level in enumerate((-6.02, -46.02, -52.04), 1)
        ],
        "thd_percent": approx(1.118, abs=0.002),
        "thd_n_percent": approx(1.118, abs=0.002),
        "fundamental_hz": approx(997.3, abs=0.01),
        "steady_s": approx([0, 3], abs=0.3),
        "no_thd_reason": None,
        "clipped": False,
        "noise_dbfs_per_hz": approx(-120.8, abs=0.2),
    }


@pytest.mark.parametrize(
    ("samples", "said"),
    [
        (DISTORTED, "THD 1.118% -39.0 dB"),
        (np.clip(3 * DISTORTED, -1, 1), "THD - the input clips"),
        (noise(), "THD+N - no tone dominates"),
        (sine(15, 3), "THD+N - the tone is outside 20 Hz to 20 kHz"),
        (np.pad(DISTORTED, 48000), "Steady 1.0"),
        (sine(15000), "THD - no harmonic below 20 kHz"),
        (np.zeros(48000), "Leq A -200.00 dBFS"),
        (sine(1000, 0.05), "too short for the lowest 13"),
        (np.ones(1) / 2, "Noise - the sound is too short"),
    ],
)
def test_the_table_gives_a_figure_or_the_reason(run, write, samples, said):
    table = run("measure", write(samples)).out
    assert said in " ".join(table.split())
    assert "SPL" not in table


def test_the_steady_part_is_given_in_the_files_time(run, write):
    found = measured(run, write(np.pad(DISTORTED, (96000, 0))), "--from", 1)
    assert found["steady_s"] == approx([2, 5], abs=0.3)


def test_a_span_and_a_channel_are_chosen(run, write):
    left = np.append(sine(300, 2), sine(500, 2, amplitude=0.01))
    path = write(np.column_stack([left, sine(700, 4, amplitude=0.1) + 0.5]))
    for words, hz in (("--to 2", 300), ("--from 2 --to 99", 700), ("--from 2 --channel 1", 500)):
        assert [peak["hz"] for peak in measured(run, path, *words.split())["peaks"]] == [hz]


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        ("--from 1", "ends at 1.000 s"),
        ("--from 0.5 --to 0.5", "no sample"),
        ("--to 0", "no sample"),
        ("--channel 2", "no channel 2"),
        ("--calibration nowhere.txt", "no such file"),
    ],
)
def test_what_cannot_be_measured_gets_one_line(run, write, words, cause):
    out, err = run("measure", write(sine(440)), *words.split(), status=1)
    assert (out, err.count("\n"), cause in err) == ("", 1, True)


def test_a_bad_file_or_sample_does_not_stop_the_rest(run, write):
    samples = np.column_stack([sine(440)] * 2)
    samples[100] = np.nan
    out, err = run("measure", "--format", "json", "missing.wav", write(samples), status=1)
    assert json.loads(out)["level_dbfs"]["Z"] == approx(-6.02, abs=0.01)
    assert (err.count("missing.wav"), err.count("NaN")) == (1, 1)


def test_a_calibration_corrects_and_only_a_sensitivity_gives_spl(run, write, tmp_path):
    path, file = write(sine(1000, 2)), tmp_path / "mic.txt"
    file.write_text('"Sens Factor =-1.2dB, SERNO: 1"\n20\t0\n500\t2\n2000\t2\n')
    found = measured(run, path, "--calibration", file)
    assert found["peaks"][0]["level_dbfs"] == approx(-8.02, abs=0.01)
    assert "level_db_spl" not in found
    file.write_text("Sensitivity -20 dBFS\n" + file.read_text())
    assert measured(run, path, "--calibration", file)["level_db_spl"]["A"] == approx(105.98, 1e-4)
    assert "105.98 dB SPL" in run("measure", path, "--calibration", file).out


def test_a_snapshot_takes_a_title_and_a_reference(run, write, tmp_path):
    curve, out = tmp_path / "room.txt", tmp_path / "out.svg"
    curve.write_text("* Freq(Hz) SPL(dB)\n100 70.1\n500 ?\n1000 80.2\n10000 65.3\n")
    words = ["snapshot", write(sine(440)), "--title", "Left & <right>", "--reference", curve]
    assert "line 3" in tonescope(*words, "-o", out).stderr
    assert "Left &amp; &lt;right&gt;" in out.read_text("utf-8")
    assert "room.txt, lowered by 100 dB" in out.read_text("utf-8")
    assert "for pictures" in run(*words, "-o", tmp_path / "out.csv", status=1).err


def test_loudness_and_clipping_cover_every_channel_unless_one_is_named(run, write):
    clicks = np.clip(3 * sine(300, 2, amplitude=1) * (np.arange(96000) < 2000), -0.98, 0.98)
    path = write(np.column_stack([sine(997, 2), clicks]))
    both, left = measured(run, path), measured(run, path, "--channel", 1)
    assert (both["clipped"], left["clipped"]) == (True, False)
    assert (left["loudness_lufs"], left["true_peak_dbtp"]) == approx((-9.03, -6.02), abs=0.02)
    assert both["loudness_lufs"] > left["loudness_lufs"]
    assert both["true_peak_dbtp"] > -0.2
    table = " ".join(run("measure", path).out.split())
    assert "Clipping channel 2" in table
    assert "the input clips" not in table


def test_a_csv_gives_the_bands_of_each_file(run, write, tmp_path):
    (tmp_path / "mic.txt").write_text("Sensitivity -20 dBFS\n20 0\n20000 0\n")
    files = write(sine(1000, 2)), write(sine(100, 2, amplitude=0.1), "b.wav")
    out = run("measure", "--format", "csv", "--calibration", tmp_path / "mic.txt", *files).out
    table = pandas.read_csv(io.StringIO(out))
    loudest = table.loc[table.groupby("file").level_dbfs.idxmax()]
    assert list(table) == ["file", "band_hz", "level_dbfs", "level_db_spl"]
    assert loudest.to_numpy()[:, 1:].astype(float) == approx(
        np.array([[1000, -6.02, 107.98], [100, -20, 94]]), abs=0.05
    )


@pytest.mark.parametrize("when", [(), ("--at", 0), ("--at", 0.567)])
@pytest.mark.parametrize("seconds", [0.6, 1])
def test_a_snapshot_of_all_channels_has_a_column_for_each(run, write, tmp_path, when, seconds):
    sound = np.column_stack([noise(seconds, deviation=0.01), sine(750, seconds), noise(seconds)])
    words = "snapshot", write(sound), *when, "-o", tmp_path / "out.csv", "--channel"
    run(*words, "all")
    table = pandas.read_csv(tmp_path / "out.csv")
    assert table.level_dbfs.equals(table.channel_2_dbfs)
    for channel in (1, 3):
        run(*words, channel)
        alone = pandas.read_csv(tmp_path / "out.csv").level_dbfs
        assert table[f"channel_{channel}_dbfs"].to_numpy() == approx(alone.to_numpy(), abs=1e-4)


def test_ten_times_the_length_needs_no_more_memory(run, write):
    peaks = []
    for minutes in (1, 10):
        path = write(noise(60 * minutes, 8000), rate=8000, subtype="PCM_16")
        tracemalloc.start()
        run("measure", path)
        peaks.append(tracemalloc.get_traced_memory()[1])
        tracemalloc.stop()
    assert peaks[1] < 1.1 * peaks[0]


@pytest.mark.parametrize("command", ["measure", "snapshot -o out.csv"])
def test_long_work_shows_progress_on_a_terminal(write, tmp_path, command):
    ours, theirs = pytest.importorskip("pty").openpty()
    words = [*TONESCOPE, *command.split(), write(noise(35, 8000), rate=8000)]
    subprocess.run(words, stdout=subprocess.DEVNULL, stderr=theirs, cwd=tmp_path, check=True)
    shown = os.read(ours, 4096)
    os.close(ours)
    os.close(theirs)
    assert b" 47% " in shown
    assert shown.endswith(b"\x1b[K")


@pytest.mark.parametrize(
    ("window", "size"), [*zip(WINDOWS, (256, 1001, 2048, 4096, 512), strict=True)]
)
def test_density_adds_one_column_that_sums_to_the_power(run, write, tmp_path, window, size):
    words = ["snapshot", write(noise(8, 8000), rate=8000), "--window", window, "--fft-size", size]
    run(*words, "-o", tmp_path / "plain.csv")
    run(*words, "-o", tmp_path / "dense.csv", "--density")
    dense = pandas.read_csv(tmp_path / "dense.csv")
    density = dense.pop("density_dbfs_per_hz")
    assert dense.equals(pandas.read_csv(tmp_path / "plain.csv"))
    assert density.median() == approx(10 * np.log10(0.04 / 8000), abs=0.3)
    assert (10 ** (density / 10)).sum() * 8000 / size == approx(0.02, rel=0.03)
