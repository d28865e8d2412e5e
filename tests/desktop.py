"""The whole program on a desktop of its own, with a window manager, worked by xdotool."""

import json
import os
import re
import subprocess
import time
from pathlib import Path
from unittest import mock

from app.session.settings.values import settings_path
from tests import rig
from tests.rig import TONESCOPE, start_x_server

_OPENBOX = Path(__file__).with_name("openbox.xml")
_QUIET = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}


def wait_for(condition):
    """Each look starts a process, so looks are few."""
    return rig.wait_for(condition, lambda: time.sleep(0.25))


class Desktop:
    def __init__(self):
        with mock.patch.dict(os.environ):  # the other tests keep their own display
            self._server = start_x_server()
            self._environment = dict(os.environ)
        self._manager = subprocess.Popen(
            ["openbox", "--sm-disable", "--config-file", _OPENBOX], env=self._environment, **_QUIET
        )
        self._programs = []
        wait_for(lambda: self.xdotool("get_num_desktops"))

    def close(self):
        for process in (*self._programs, self._manager, self._server):
            process.terminate()
            process.wait()

    def launch(self, *flags, **variables):
        """Start the program, and wait until it has the keys."""
        environment = self._environment | variables
        program = subprocess.Popen([*TONESCOPE, *map(str, flags)], env=environment)
        self._programs.append(program)
        self.turn_to(program)
        return program

    def turn_to(self, program):
        search = ("search", "--all", "--onlyvisible", "--pid", program.pid)
        window = wait_for(lambda: self.xdotool(*search) or program.poll() is not None)
        assert program.poll() is None, f"it ended with status {program.returncode}"
        wait_for(lambda: self.xdotool("windowactivate", window, "getactivewindow") == window)

    def quit(self, program):
        self.press("ctrl+q")
        assert program.wait(rig.PATIENCE_S) == 0

    def xdotool(self, *words):
        return self._ask("xdotool", *words)

    def press(self, *keys):
        self.xdotool("key", "--delay", 30, *keys)

    def set_layout(self, layout):
        """xdotool's own keyboard takes over with its first key, so one is pressed before."""
        self.press("Shift_L")
        subprocess.run(["setxkbmap", layout], env=self._environment, check=True)

    def enter(self, *texts):
        """Type into one field after another, and press Enter."""
        for index, text in enumerate(texts, 1):
            self.xdotool("type", "--delay", 15, text)
            self.press("Return" if index == len(texts) else "Tab")

    def wait_for_title(self, words):
        wait_for(lambda: words in self.xdotool("getactivewindow", "getwindowname"))

    @property
    def frame(self):
        """The left, top, right and bottom of the active window, its title bar included."""
        window = self.xdotool("getactivewindow")
        facts = self._ask("xwininfo", "-id", window, "-stats", "-wm")
        x, y, width, height = (
            int(re.search(rf"{name}: +(-?\d+)", facts)[1])
            for name in ("Absolute upper-left X", "Absolute upper-left Y", "Width", "Height")
        )
        border = re.search(r"Frame extents: (.*)", facts)
        left, right, top, bottom = map(int, border[1].split(",")) if border else (0, 0, 0, 0)
        return x - left, y - top, x + width + right, y + height + bottom

    @property
    def saved(self):
        return json.loads(settings_path().read_text()) if settings_path().exists() else {}

    def _ask(self, *words):
        done = subprocess.run(
            list(map(str, words)),
            env=self._environment,
            capture_output=True,
            text=True,
            check=False,
        )
        return done.stdout.strip()
