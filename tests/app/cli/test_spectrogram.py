import csv
import os
import subprocess
import tracemalloc
from pathlib import Path
from xml.etree import ElementTree

import numpy as np
import pytest
from PySide6.QtGui import QImage

from app.cli.outputs import output_paths
from tests import signals
from tests.rig import TONESCOPE

RATE = 8000


def sine(hz, seconds, amplitude=0.1):
    return amplitude * np.sin(2 * np.pi * hz * np.arange(round(seconds * RATE)) / RATE)


@pytest.fixture
def data(run, tmp_path):
    def data(path, *flags):
        run("spectrogram", path, "-o", tmp_path / "out.npz", *flags)
        with np.load(tmp_path / "out.npz") as file:
            return dict(file)

    return data


def loudest(found):
    column, row = np.unravel_index(found["level_dbfs"].argmax(), found["level_dbfs"].shape)
    return found["time_s"][column], found["frequency_hz"][row], found["level_dbfs"].max()


def test_the_data_give_cells_centres_in_the_files_own_time(write, data):
    samples = sine(1000, 4)
    samples[round(2.5 * RATE)] += 0.5
    path = write(samples, rate=RATE)
    flags = ("--from", 2, "--to", 3, "--low", 0, "--high", 9000, "--linear", "--size", "250x101")
    found = data(path, *flags)
    assert found["version"] == 1 and found["level_dbfs"].shape == (250, 101)
    assert found["time_s"] == pytest.approx(2.002 + 0.004 * np.arange(250))
    assert found["frequency_hz"] == pytest.approx((np.arange(101) + 0.5) * 4000 / 101)
    assert found["level_dbfs"][[0, -1], 25] == pytest.approx(-20, abs=0.1)  # no edge at a cut
    assert found["time_s"][found["level_dbfs"][:, 90].argmax()] == pytest.approx(2.5, abs=0.003)
    assert "2.000 to 3.000 s" in str(found["caption"]) and "reassigned" in str(found["caption"])


def test_an_fft_size_asks_for_the_plain_transform(write, data):
    path = write(sine(125, 3), rate=RATE)
    sharp, plain = (data(path, "--size", "30x400", *more) for more in ((), ("--fft-size", 256)))
    assert "FFT size 256" in str(plain["caption"]) and "reassigned" not in str(plain["caption"])
    assert plain["level_dbfs"][15].max() == pytest.approx(-20, abs=0.1)
    assert (sharp["level_dbfs"][15] > -40).sum() == 1 and (plain["level_dbfs"][15] > -40).sum() > 30


def test_the_table_holds_the_same_as_the_arrays(write, data, run, tmp_path):
    path = write(sine(440, 1), rate=RATE)
    found = data(path, "--size", "7x9")
    run("spectrogram", path, "-o", tmp_path / "a.CSV", "--size", "7x9")
    header, *rows = csv.reader((tmp_path / "a.CSV").read_text().splitlines())
    table = np.array(rows, dtype=float)
    assert header[0] == "time_s" and table[:, 0] == pytest.approx(found["time_s"])
    assert np.array(header[1:], dtype=float) == pytest.approx(found["frequency_hz"])
    assert table[:, 1:] == pytest.approx(found["level_dbfs"], abs=0.006)


def test_a_short_beep_in_a_long_file_stands_out_in_the_same_memory(write, data):
    peaks = []
    for seconds in (60, 300):
        samples = np.random.default_rng(0).normal(0, 0.01, seconds * RATE)
        samples[333333 : 333333 + 400] += sine(2000, 0.05)
        path = write(samples, rate=RATE, subtype="PCM_16")
        tracemalloc.start()
        found = data(path, "--size", "20x100")
        peaks.append(tracemalloc.get_traced_memory()[1])
        tracemalloc.stop()
        time_s, hz, level = loudest(found)
        assert abs(time_s - 41.7) <= seconds / 40 and hz == pytest.approx(2000, rel=0.04)
        assert level > -27
    assert peaks[1] < 1.2 * peaks[0]


def test_the_loudest_channel_is_drawn_and_named(write, data):
    path = write(np.column_stack([sine(300, 1, 0.01), sine(900, 1)]), rate=RATE)
    for flags, hz, channel in (((), 900, 2), (("--channel", 1), 300, 1)):
        found = data(path, "--size", "10x300", *flags)
        assert loudest(found)[1] == pytest.approx(hz, rel=0.02)
        assert f"channel {channel}" in str(found["caption"])


@pytest.mark.parametrize("samples", [[0.5], [0.0] * 900, [np.nan] * 900])
def test_the_least_of_sounds_gives_finite_levels(write, data, samples):
    assert np.isfinite(data(write(np.array(samples)), "--size", "50x20")["level_dbfs"]).all()


def test_a_bad_file_does_not_stop_a_batch_and_no_output_is_shared(write, run, tmp_path):
    (tmp_path / "other").mkdir()
    (tmp_path / "bad.wav").write_text("no sound")
    first = write(sine(300, 1), "a.wav", RATE)
    second = write(sine(900, 1), "other/a.flac", RATE, "PCM_16", "FLAC")
    words = (first, tmp_path / "bad.wav", second, "-o", tmp_path / "{name}.npz", "--size", "9x300")
    (line,) = run("spectrogram", *words, status=1).err.splitlines()
    assert "bad.wav" in line
    assert sorted(path.name for path in tmp_path.glob("*.npz")) == ["a-2.npz", "a.npz"]
    for name, hz in (("a", 300), ("a-2", 900)):
        with np.load(tmp_path / f"{name}.npz") as found:
            assert loudest(found)[1] == pytest.approx(hz, rel=0.02)


def test_a_numbered_name_avoids_other_inputs_and_other_cases():
    outputs = output_paths(["x/a.wav", "y/A.wav", "a-2.wav", "a.mp3"], Path("{name}.png"))
    assert [path.stem for path in outputs] == ["a", "A-3", "a-2", "a-4"]


def test_an_input_is_never_overwritten(write, run):
    path = write(sine(300, 1), "sound.csv", RATE)
    before = Path(path).read_bytes()
    assert "one of the sound files" in run("spectrogram", path, "-o", path, status=1).err
    assert Path(path).read_bytes() == before


@pytest.mark.parametrize(
    ("flags", "status", "words"),
    [
        ("-o a.npz --size 8000x8000", 2, "4096x4096"),
        ("-o a.png --size 100x100", 2, "200 pixels"),
        ("b.wav -o a.npz", 2, "{name}"),
        ("-o a.npz --from 0.5 --to 0.5", 2, "later than --from"),
        ("-o a.npz --low 500 --high 400", 2, "above --low"),
        ("-o a.npz --low 0", 2, "--linear"),
        ("-o a.npz --low 5000", 1, "nothing above 4000 Hz"),
        ("-o a.npz --from 1", 1, "ends at 1.000 s"),
        ("-o a.npz --channel 2", 1, "no channel 2"),
        ("-o nowhere/a.npz", 1, "folder does not exist"),
    ],
)
def test_refusals_name_the_remedy(write, run, tmp_path, monkeypatch, flags, status, words):
    monkeypatch.chdir(tmp_path)
    result = run("spectrogram", write(sine(300, 1), rate=RATE), *flags.split(), status=status)
    (line,) = result.err.splitlines()
    assert words in line and [path.name for path in tmp_path.iterdir()] == ["a.wav"]


def test_pictures_need_no_display_and_say_what_they_show(write, tmp_path):
    path = write(np.append(sine(250, 1), sine(1000, 1)), "<a> & b.wav", RATE)
    for name, more in (("a.png", ()), ("a.svg", ("--fft-size", "1024", "--from", "0.5"))):
        command = [*TONESCOPE, "spectrogram", path, "-o", tmp_path / name, "--size", "960x540"]
        subprocess.run([*command, *more], check=True, env=os.environ | {"DISPLAY": ""})
    words = " ".join(ElementTree.parse(tmp_path / "a.svg").getroot().itertext())
    for wanted in ("<a> & b.wav", "0.500 to 2.000 s", "FFT size 1024", "1k", "Time (s)", "dBFS"):
        assert wanted in words
    image = QImage(str(tmp_path / "a.png"))
    assert (image.width(), image.height()) == (960, 540)
    top, height = 47, 415  # of the plot, whose axis runs from 20 Hz to 4 kHz
    for x, hz in ((280, 250), (680, 1000)):
        darkest = min(range(top, top + height), key=lambda y: image.pixelColor(x, y).red())
        assert darkest == pytest.approx(top + height * np.log(4000 / hz) / np.log(200), abs=2)


def test_a_bat_above_the_picture_is_spoken_of_and_low_alone_finds_it(run, write, tmp_path):
    call = signals.sine(82000, 0.2, 384000) * (np.arange(76800) % 38400 < 2000)
    words = (
        "spectrogram",
        write(call + signals.sine(900, 0.2, 384000, 0.01), rate=384000),
        "--size",
        "9x90",
    )
    out = tmp_path / "out.npz"
    assert "near 82 kHz, lies above the picture; add --high 192000" in run(*words, "-o", out).err
    assert "near 82 kHz" in str(np.load(out)["caption"])
    assert run(*words, "-o", out, "--low", 25000).err == ""
    data = np.load(out)
    assert data["frequency_hz"][data["level_dbfs"].max(axis=0).argmax()] == pytest.approx(
        82000, rel=0.03
    )
    assert "loudest" not in str(data["caption"])
