"""./run test-bundle: the folder in dist/, run from another place with no Python to be found."""

import json
import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
import soundfile

from tests.rig import wait_for
from tests.signals import plucked, rich


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    copy = tmp_path_factory.mktemp("bundle") / "My prögrams" / "Tonescope"
    return shutil.copytree(Path(__file__).parents[2] / "dist" / "Tonescope", copy, symlinks=True)


def without_python():
    return {k: v for k, v in os.environ.items() if not k.startswith("PYTHON")} | {"PATH": ""}


@pytest.fixture
def run(folder, tmp_path):
    def run(*words):
        command = [folder / "tonescope", *map(str, words)]
        done = subprocess.run(command, cwd=tmp_path, env=without_python(), capture_output=True)
        assert (done.returncode, done.stderr) == (0, b"")
        return done.stdout.decode()

    return run


def test_the_commands(run, tmp_path):
    for name in ("a.wav", "a.mp3"):  # one for each decoder
        soundfile.write(tmp_path / name, plucked([45, 64]), 48000)
        assert [row.split()[2] for row in run("analyze", name).splitlines()[2:]] == ["A2", "E4"]
    assert json.loads(run("measure", "--format", "json", "a.wav"))["peak_dbfs"] < 0
    for name, mark in (("a.png", b"PNG"), ("a.svg", b"<svg")):
        run("snapshot", "a.wav", "-o", name)
        assert mark in (tmp_path / name).read_bytes()


@pytest.mark.parametrize(
    "threads", "12"
)  # with a second thread, workers are spawned and not forked
def test_several_files_at_once(run, tmp_path, monkeypatch, threads):
    monkeypatch.setenv("OPENBLAS_NUM_THREADS", threads)
    for name, midi in (("a.wav", 45), ("b.mp3", 64)):
        soundfile.write(tmp_path / name, plucked([midi]), 48000)
    together = run("analyze", "a.wav", "b.mp3", "--jobs", 2)
    assert together == run("analyze", "a.wav", "b.mp3", "--jobs", 1)
    assert "A2" in together and "E4" in together


@pytest.mark.parametrize(("view", "device"), [("analyzer", "default"), ("tuner", "card")])
def test_the_window_on_the_virtual_microphone(folder, screen, mic, tmp_path, view, device):
    mic.plug().play(rich(196, 40))
    stats = tmp_path / "stats.json"
    words = ["--view", view, "--device", device, "--quit-after", "3", "--stats", stats]
    with subprocess.Popen([folder / "tonescope-window", *words], env=without_python()) as process:
        maps = Path(f"/proc/{process.pid}/maps")
        loaded = wait_for(lambda: "libqxcb" in (text := maps.read_text()) and text)
    assert (process.returncode, json.loads(stats.read_text())["last_note"]) == (0, "G3")
    for line in loaded.splitlines():
        if any(name in line for name in ("python", "portaudio", "Qt6", "xcb-cursor")):
            assert str(folder) in line
    assert not (tmp_path / "config" / "tonescope" / "tonescope.log").exists()


def test_the_settings_are_saved(run, screen, tmp_path):
    soundfile.write(tmp_path / "a.wav", plucked([45]), 48000)
    run("a.wav", "--quit-after", 0.1)
    assert "a.wav" in (tmp_path / "config" / "tonescope" / "settings.json").read_text()


@pytest.mark.skipif(sys.platform != "linux", reason="the menu is Linux's")
def test_the_menu_entry_starts_the_bundles_own_program(run, folder, tmp_path):
    run("menu", "add")
    (entry,) = tmp_path.rglob("tonescope.desktop")
    assert f'Exec="{folder}/tonescope-window" %f' in entry.read_text()
