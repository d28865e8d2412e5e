"""./run test-windows: a smoke test under Wine."""

import json

import numpy as np
import pytest
import soundfile

from tests.signals import plucked, rich, sine
from tests.systems import wine

PATIENCE_S = 300  # Wine is slow to start a program on a busy machine


@pytest.fixture(scope="module", autouse=True)
def windows(screen):
    wine.install()
    wine.boot()
    yield
    wine.shut_down()


@pytest.fixture(autouse=True)
def sounds(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name in ("a.wav", "Töne [1].wav", "b.mp3"):
        soundfile.write(name, plucked([45, 64]), 48000)


def run(*words, status=0):
    process = wine.python("-m", "app", *words)
    out, err = process.communicate(timeout=PATIENCE_S)
    assert (process.returncode, err.count("\n")) == (status, status), err
    return err if status else out


def test_analyze_expands_wildcards_and_decodes_with_both_libraries():
    lines = run("analyze", "--format", "jsonl", "*.wav", "?.mp3").splitlines()
    notes = {row["file"]: row["note"] for row in map(json.loads, lines) if row["note"]}
    assert notes == {"a.wav": "E4", "Töne [1].wav": "E4", "b.mp3": "E4"}
    assert "matches no file" in run("analyze", "*.ogg", status=1)


def test_measure():
    soundfile.write("tone.wav", rich(440), 48000)
    peaks = json.loads(run("measure", "--format", "json", "tone.wav"))["peaks"]
    assert peaks[0]["hz"] == pytest.approx(440, abs=0.02)


@pytest.mark.parametrize(("name", "mark"), [("a.png", b"PNG"), ("a.csv", b"frequency_hz")])
def test_snapshot(tmp_path, name, mark):
    run("snapshot", "a.wav", "-o", name)
    assert mark in (tmp_path / name).read_bytes()[:20]


def test_a_closed_pipe_ends_quietly():
    script = """import subprocess as s, sys
p = s.Popen([sys.executable, *"-m app analyze --format jsonl a.wav".split()], stdout=-1, stderr=-1)
p.stdout.close()
print(p.stderr.read(), p.wait())"""
    assert wine.python("-c", script).communicate(timeout=PATIENCE_S)[0] == "b'' 0\n"


def test_a_locked_file_is_said_to_be_in_use(tmp_path):
    (tmp_path / "open.csv").write_text("old")
    script = """import _winapi as w
for name in ("b.mp3", "open.csv"):
    w.CreateFile(name, w.GENERIC_READ, 0, 0, w.OPEN_EXISTING, 0, 0)
print(flush=True)
input()"""
    with wine.python("-c", script) as holder:
        holder.stdout.readline()
        assert "b.mp3: it is in use" in run("analyze", "b.mp3", status=1)
        assert "open.csv: it is in use" in run("snapshot", "a.wav", "-o", "open.csv", status=1)
    assert (tmp_path / "open.csv").read_text() == "old"


def test_the_window_on_the_demo_with_no_console(tmp_path):
    words = ("-m", "app.cli.windowed", "--demo", "--quit-after", 3, "--stats", "stats.json")
    assert wine.python(*words, program="pythonw.exe", **wine.QUIET).wait(PATIENCE_S) == 0
    stats = json.loads((tmp_path / "stats.json").read_text())
    assert (stats["fps"] > 0, stats["last_note"] is None) == (True, False)
    assert not list(tmp_path.rglob("tonescope.log"))


def test_wasapi_hears_the_virtual_microphone(mic):
    mic.plug(44100).play(sine(196, 300, 44100), 44100)
    listed = run("devices").splitlines()
    assert len(listed) == len(set(listed)) > 0
    assert all("[Windows WASAPI]" in line for line in listed)
    words = ("-m", "app", "--quit-after", 3, "--record", "take.wav")
    assert wine.python(*words, **wine.QUIET).wait(PATIENCE_S) == 0
    take, rate = soundfile.read("take.wav", always_2d=True)
    assert len(take) > rate / 2
    periods = np.diff(np.flatnonzero((take[:-1, 0] < 0) & (take[1:, 0] >= 0)))
    assert rate / np.median(periods) == pytest.approx(196, abs=1)  # a busy Wine drops blocks
