"""`analyze` and `snapshot`, on real files."""

import io
import json
import os
import re
import subprocess
import sys
import tracemalloc
from xml.etree import ElementTree

import numpy as np
import pandas
import pytest

from app.cli import main
from dspcore import Analyzer
from tests.dspcore.tuner.test_strum import DETUNED, GUITAR, strum
from tests.rig import TONESCOPE, tonescope
from tests.signals import plucked, rich, sine


def frames(run, *words):
    return [
        json.loads(line) for line in run("analyze", "--format", "jsonl", *words).out.splitlines()
    ]


def test_jsonl_holds_the_analyzers_frames(run, write):
    samples = np.append(np.zeros(4800), rich(261.63) + rich(329.63) + rich(392)).astype("f") / 2
    path = write(samples)
    rows, expected = frames(run, path), Analyzer(48000).process(samples)
    assert [row["time_s"] for row in rows] == [round(frame.time_s, 6) for frame in expected]
    assert [row["note"] for row in rows] == [frame.note for frame in expected]
    silent = {"pitch_hz": None, "note": None, "cents": None, "notes": [], "chord": None}
    assert rows[0].items() >= (silent | {"file": path, "level_dbfs": -200}).items()
    assert (rows[-1]["chord"], [note["midi"] for note in rows[-1]["notes"]]) == ("C", [60, 64, 67])
    assert rows[-1]["notes"][0].keys() >= {"midi", "name", "hz", "cents", "amplitude"}


def test_the_table_and_the_labels_list_the_notes(run, write):
    path = write(plucked([45, 64]))
    rows = [line.split() for line in run("analyze", path).out.splitlines()[2:]]
    assert [(round(float(r[0])), round(float(r[1])), r[2], round(float(r[3]))) for r in rows] == [
        (0, 1, "A2", 0),
        (1, 1, "E4", 0),
    ]
    rows = [
        line.split("\t") for line in run("analyze", "--format", "labels", path).out.splitlines()
    ]
    assert [(round(float(a)), round(float(b)), n) for a, b, n in rows] == [
        (0, 1, "A2"),
        (1, 2, "E4"),
    ]


def test_csv_keeps_a_name_as_text(run, write, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    write(sine(440), '=1+1,"x".wav')
    table = pandas.read_csv(io.StringIO(run("analyze", "--format", "csv", '=1+1,"x".wav').out))
    assert list(table.iloc[-1][["file", "note"]]) == ['./=1+1,"x".wav', "A4"]


def test_a4_instrument_and_channel(run, write):
    path = write(np.column_stack([sine(432), sine(87.31, amplitude=0.1)]))
    assert frames(run, path, "--a4", 432)[-1]["cents"] == pytest.approx(0, abs=0.1)
    last = frames(run, path, "--channel", 2, "--instrument", "Guitar")[-1]
    assert (last["note"], round(last["cents"])) == ("E2", 100)
    assert "--channel 1 to 2" in run("analyze", path, "--channel", 3, status=1).err


@pytest.mark.parametrize(
    ("name", "kind", "subtype"),
    [
        ("A.WAV", "WAV", "PCM_U8"),
        ("ä 音.aiff", "AIFF", "PCM_24"),
        ("really-flac.mp3", "FLAC", "PCM_16"),
        ("really-ogg.raw", "OGG", "VORBIS"),
        ("really-mp3.wav", "MP3", "MPEG_LAYER_III"),
        ("no extension", "RF64", "DOUBLE"),
    ],
)
def test_formats_are_known_by_content(run, write, name, kind, subtype):
    assert frames(run, write(sine(440, 1, 44100), name, 44100, subtype, kind))[70]["note"] == "A4"


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"", "empty"),
        (b"\0\0\0\x20ftypM4A " + bytes(100), "ffmpeg -i"),
        (b"RIFF\x24\0\0\0WAVEfmt ", "cut short"),
        (b"hello" * 100, "not WAV"),
        (b"\xff\xfb" + bytes(5000), "not WAV"),
        ("folder", "folder"),
        ("missing", "no such file"),
    ],
)
def test_a_bad_file_gets_one_line_and_the_others_are_analysed(run, write, tmp_path, content, cause):
    bad = tmp_path / "bad.wav"
    if content != "missing":
        bad.mkdir() if content == "folder" else bad.write_bytes(content)
    out, err = run("analyze", bad, write(sine(440)), status=1)
    assert "A4" in out
    assert err.startswith(f"tonescope: {bad}: ")
    assert cause in err
    assert err.count("\n") == 1


@pytest.mark.parametrize(
    ("kind", "subtype"),
    [("WAV", "PCM_16"), ("FLAC", "PCM_16"), ("OGG", "VORBIS"), ("MP3", "MPEG_LAYER_III")],
)
def test_a_file_cut_anywhere_gives_a_result_or_one_line(write, capfd, tmp_path, kind, subtype):
    path = write(plucked([57, 57], rate=16000), rate=16000, subtype=subtype, kind=kind)
    size = os.path.getsize(path)
    for length in (size * 3 // 4, size // 3, 300, 60, 30, 3):
        os.truncate(path, length)
        for words in (["analyze"], ["snapshot", "-o", str(tmp_path / "a.csv")]):
            status = main([*words, path])
            out, err = capfd.readouterr()
            assert status <= err.count("\n") <= 1
            if length > size // 2 and kind != "OGG" and words == ["analyze"]:
                assert "A3" in out


def test_tiny_and_nan_files_give_a_result(run, write):
    assert len(frames(run, write(np.ones(1)))) == 1
    samples = sine(440)
    samples[100] = np.nan
    out, err = run("analyze", write(samples))
    assert "A4" in out
    assert "NaN" in err


@pytest.mark.parametrize(
    "words",
    [
        "analyze",
        "analyze a --a4 nan",
        "analyze a --a4 500",
        "analyze a --channel 0",
        "analyze a --instrument kazoo",
        "snapshot a -o b.jpg",
        "snapshot a -o b.csv --fft-size 100",
        "snapshot a -o b.csv --at -1",
        "--size 12",
        "a.wav --demo",
        "--record a.mp3",
    ],
)
def test_wrong_usage_is_status_2(words):
    with pytest.raises(SystemExit, match="2"):
        main(words.split())


def test_analyze_imports_neither_qt_nor_portaudio(write):
    command = [sys.executable, "-X", "importtime", "-m", "app", "analyze", write(sine(440))]
    imports = subprocess.run(command, capture_output=True, text=True, check=True).stderr
    assert "soundfile" in imports
    assert not [name for name in ("PySide6", "pyqtgraph", "sounddevice") if name in imports]


def test_a_long_file_streams_in_constant_memory(run, write):
    peaks = []
    for repeats in (2, 6):
        path = write(np.tile(plucked([57] * 4, rate=48000), repeats))
        tracemalloc.start()
        run("analyze", path)
        peaks.append(tracemalloc.get_traced_memory()[1])
        tracemalloc.stop()
    assert peaks[1] < 1.15 * peaks[0]


def test_progress_shows_on_a_terminal_alone(write):
    path, (master, slave) = (
        write(np.zeros(40 * 8000), rate=8000),
        pytest.importorskip("pty").openpty(),
    )
    tonescope("analyze", path, capture_output=False, stdout=subprocess.DEVNULL, stderr=slave)
    assert b"% analysed" in os.read(master, 1000)
    assert tonescope("analyze", path).stderr == ""


def test_a_closed_pipe_and_a_full_disk(write):
    command = [*TONESCOPE, "analyze", "--format", "jsonl", write(sine(440, 10))]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE) as process:
        process.stdout.close()
        assert process.stderr.read() == b""
    if os.path.exists("/dev/full"):
        with open("/dev/full", "w") as full:
            done = subprocess.run(command, stdout=full, stderr=subprocess.PIPE, check=False)
        assert (done.returncode, done.stderr.count(b"\n")) == (1, 1)


@pytest.mark.skipif(sys.platform != "linux", reason="other systems always have a display")
@pytest.mark.parametrize("display", [{}, {"DISPLAY": ":4321"}])
def test_no_display_is_one_line(display):
    bare = {k: v for k, v in os.environ.items() if "DISPLAY" not in k and "QT_QPA" not in k}
    done = tonescope("--demo", env=bare | display)
    assert (done.returncode, done.stderr.count("\n")) == (1, 1)
    assert "no window can be opened" in done.stderr


@pytest.mark.parametrize("at", [[], ["--at", 0], ["--at", 0.7], ["--at", 1]])
def test_snapshot_csv_has_true_numbers(run, write, tmp_path, at):
    path = write(sine(750, amplitude=0.25))
    run("snapshot", path, "-o", tmp_path / "a.csv", "--fft-size", 4096, "--window", "Hamming", *at)
    table = pandas.read_csv(tmp_path / "a.csv")
    assert list(table)[:3] == ["frequency_hz", "level_dbfs", "phase_rad"]
    assert list(table.frequency_hz) == list(np.arange(2049) * 48000 / 4096)
    assert table.level_dbfs.idxmax() == 64
    assert table.level_dbfs[64] == pytest.approx(-12.041, abs=0.001)


def test_snapshot_at_a_time_or_averaged(run, write, tmp_path):
    path, out = write(np.append(sine(750, 25), sine(1500, 25))), tmp_path / "a.txt"
    levels = []
    for at in ([], ["--at", 24], ["--at", 49]):
        run("snapshot", path, "-o", out, "--fft-size", 1024, *at)
        levels.append(list(np.loadtxt(out, skiprows=1)[[15, 31], 1].clip(-99)))
    assert np.allclose(levels, [[-9.03, -9.03], [-6.02, -99], [-99, -6.02]], atol=0.02)
    lines = out.read_text().splitlines()
    assert (lines[0], len(lines)) == ("Frequency (Hz)\tLevel (dB)", 512)
    assert lines[1].startswith("46.875000\t")
    assert "ends at 50.000 s" in run("snapshot", path, "-o", out, "--at", 51, status=1).err


def test_a_file_shorter_than_the_window_keeps_its_level(run, write, tmp_path):
    run("snapshot", write(sine(750, 0.1)), "-o", tmp_path / "a.csv", "--fft-size", 65536)
    assert pandas.read_csv(tmp_path / "a.csv").level_dbfs.max() == pytest.approx(-6.02, abs=0.02)


def test_a_failed_snapshot_leaves_the_old_file(run, write, tmp_path, monkeypatch):
    def full(_descriptor):
        raise OSError(28, "full")

    (tmp_path / "a.csv").write_text("old")
    monkeypatch.setattr(os, "fsync", full)
    assert (
        "disk is full" in run("snapshot", write(sine(440)), "-o", tmp_path / "a.csv", status=1).err
    )
    assert (tmp_path / "a.csv").read_text() == "old"
    assert {path.name for path in tmp_path.iterdir()} == {"a.csv", "a.wav"}


@pytest.mark.parametrize("at_s", [0.8, 1.04, 1.08, 1.12, 1.16, 1.32, 1.36])
def test_a_pictures_labels_agree_with_its_curve(application, run, write, tmp_path, at_s):
    """Just after a note has been stopped, and just after the next has begun."""
    path = write(np.concatenate([rich(220), np.zeros(12000), rich(330)]))
    for name in ("a.svg", "a.csv"):
        run("snapshot", path, "--at", at_s, "-o", tmp_path / name)
    curve = pandas.read_csv(tmp_path / "a.csv")
    words = " ".join(ElementTree.parse(tmp_path / "a.svg").getroot().itertext()).replace("−", "-")
    labels = re.findall(r"([\d.]+) Hz\s+(-?[\d.]+) dB", words)
    assert labels or at_s > 1.1
    for hz, level in labels:
        near = curve[abs(curve.frequency_hz - float(hz)) < 6]
        assert 0 <= float(level) + 0.05 - near.level_dbfs.max() < 1.5  # a bin reads low, if at all


def test_pictures_need_no_display(write, tmp_path, monkeypatch):
    monkeypatch.delenv("DISPLAY", raising=False)
    path = write(rich(220), "<b>&\x01.wav")
    for name in ("a.png", "a.SVG"):
        done = tonescope("snapshot", path, "-o", tmp_path / name, "--at", 0.8, "--size", "900x500")
        assert (done.returncode, done.stderr) == (0, "")
    assert list(np.frombuffer((tmp_path / "a.png").read_bytes()[16:24], ">u4")) == [900, 500]
    svg = ElementTree.parse(tmp_path / "a.SVG").getroot()
    tags = {element.tag.rpartition("}")[2] for element in svg.iter()}
    assert "polyline" in tags
    assert "image" not in tags
    texts = [text.strip() for text in svg.itertext()]
    assert {"A3", "Frequency (Hz)", "Level (dBFS)", "<b>&\ufffd.wav"} <= set(texts)
    assert "at 0.800 s · 48000 Hz sample rate · FFT size 8192 · Hann window" in texts


def test_strings_is_null_until_a_strum_and_then_gives_each_string(run, write):
    path = write(strum(GUITAR, (*DETUNED[:5], None), rate_hz=48000))
    found = frames(run, "--instrument", "guitar", path)
    assert {frame["strings"] for frame in found[:100]} == {None}
    strings = found[-1]["strings"]
    assert [string["midi"] for string in strings] == [40, 45, 50, 55, 59, 64]
    assert [string["cents"] for string in strings] == pytest.approx([*DETUNED[:5], None], abs=2)
    assert {frame["strings"] for frame in frames(run, path)} == {None}
