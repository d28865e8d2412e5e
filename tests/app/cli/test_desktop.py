"""Starting without a terminal, and what Windows asks of a command line."""

import os
import shlex
import subprocess
import sys
from argparse import Namespace

import pytest

from app.cli import main, windowed
from app.cli.wildcards import expand_wildcards


@pytest.mark.skipif(sys.platform != "linux", reason="the menu is Linux's")
def test_the_menu_entry_is_valid_starts_the_program_and_goes_without_trace(tmp_path, monkeypatch):
    (tmp_path / "my 100% tools").symlink_to(sys.prefix)
    python = tmp_path / "my 100% tools" / os.path.relpath(sys.executable, sys.prefix)
    monkeypatch.setattr(sys, "executable", str(python))
    monkeypatch.setenv("XDG_DATA_HOME", str(tmp_path / "data"))
    assert main(["menu", "add"]) == 0
    entry = tmp_path / "data" / "applications" / "tonescope.desktop"
    subprocess.run(["desktop-file-validate", entry], check=True)
    assert list(tmp_path.glob("data/icons/hicolor/scalable/apps/tonescope.svg"))
    line = entry.read_text().partition("Exec=")[2].splitlines()[0]
    command = shlex.split(line.replace("%f", "--version").replace("%%", "%"))
    assert subprocess.check_output(command, cwd=tmp_path).startswith(b"tonescope ")
    assert main(["menu", "remove"]) == main(["menu", "remove"]) == 0
    assert not [path for path in (tmp_path / "data").rglob("*") if path.is_file()]


def test_with_no_console_a_failure_is_shown_in_a_box(application, monkeypatch, tmp_path):
    from PySide6.QtCore import QTimer

    def read_and_close():
        if box := application.activeModalWidget():
            shown.append(box.text())
            box.close()

    shown, timer = [], QTimer(interval=20, timeout=read_and_close)
    timer.start()
    monkeypatch.setattr(sys, "stdout", None)
    monkeypatch.setattr(sys, "stderr", None)
    monkeypatch.setattr(sys, "argv", ["", "snapshot", str(tmp_path / "gone.wav"), "-o", "a.csv"])
    assert windowed.main() == 1
    timer.stop()
    assert shown == [f"{tmp_path / 'gone.wav'}: no such file or folder; check the path"]


def test_wildcards(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name in ("b.wav", "a [live].wav", "a l.wav", "c.mp3"):
        (tmp_path / name).touch()
    args = Namespace(files=["*.wav", "a [live].???", "a [live].wav", "*.ogg"])
    expand_wildcards(args)
    assert args.files == ["a [live].wav", "a l.wav", "b.wav", *["a [live].wav"] * 2, "*.ogg"]
    expand_wildcards(args := Namespace(file="*.mp3"))
    assert args.file == "c.mp3"
