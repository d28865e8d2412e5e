"""Real parts for tests and benchmarks: an X server, and a sound server as the microphone."""

import os
import shutil
import signal
import subprocess
import sys
import tempfile
import time
from pathlib import Path

TONESCOPE = [sys.executable, "-m", "app"]
PATIENCE_S = 30  # only a failure waits this long


def wait_for(condition, pause=lambda: time.sleep(0.02)):
    """Return the condition's first true value."""
    deadline = time.monotonic() + PATIENCE_S
    while not (result := condition()):
        assert time.monotonic() < deadline, "the condition never held"
        pause()
    return result


def tonescope(*words, **options):
    options = {"capture_output": True, "text": True, "timeout": 120, "check": False} | options
    return subprocess.run([*TONESCOPE, *map(str, words)], **options)


def start_x_server():
    """Run Xvfb as this process's display, and return its process."""
    reader, writer = os.pipe()
    server = subprocess.Popen(
        ["Xvfb", "-displayfd", str(writer), "-screen", "0", "1920x1080x24", "-noreset"],
        pass_fds=[writer],
        stdout=subprocess.DEVNULL,
        stderr=subprocess.DEVNULL,
    )
    os.close(writer)
    with os.fdopen(reader) as pipe:
        os.environ.update(DISPLAY=f":{pipe.readline().strip()}", QT_QPA_PLATFORM="xcb")
    return server


class VirtualMic:
    """A private PulseAudio server. What is played in its room reaches PortAudio's input."""

    def __init__(self):
        self.folder = Path(tempfile.mkdtemp(prefix="mic"))  # short: a socket's path is limited
        self._server = None
        self._players = []
        os.environ.update(
            PULSE_SERVER=f"unix:{self.folder}/socket",
            PULSE_RUNTIME_PATH=f"{self.folder}/run",
            PULSE_STATE_PATH=f"{self.folder}/state",
            PULSE_COOKIE=f"{self.folder}/cookie",
        )

    def plug(self, rate=48000, channels=2):
        self._server = subprocess.Popen(
            [
                *("pulseaudio", "-n", "--daemonize=no", "--exit-idle-time=-1"),
                *("--disable-shm=yes", "--use-pid-file=no", "-L"),
                " ".join(["module-null-sink", *self._room("room", rate, channels)]),
                "-L",
                f"module-native-protocol-unix socket={self.folder}/socket auth-anonymous=1",
            ],
            stdout=subprocess.DEVNULL,
            stderr=subprocess.DEVNULL,
        )
        wait_for(lambda: "room.monitor" in self.control("info"))
        return self

    def add_room(self, name, rate=48000, channels=1):
        """Plug in a further microphone, "Monitor of NAME". Return what unplugs it."""
        module = self.control("load-module", "module-null-sink", *self._room(name, rate, channels))
        return lambda: self.control("unload-module", module.strip())

    def unplug(self):
        self.hush()
        if self._server:
            self._server.kill()
            self._server.wait()
            self._server = None
            (self.folder / "socket").unlink(missing_ok=True)

    def freeze(self):
        """Make the server stop answering, as a hung driver does."""
        self._server.send_signal(signal.SIGSTOP)

    def stall(self, stalled):
        self.control("suspend-sink", "room", str(int(stalled)))

    def play(self, samples, rate=48000, room="room"):
        path = self.folder / f"{len(self._players)}.raw"
        samples.astype("<f4").tofile(path)
        channels = samples.shape[1] if samples.ndim > 1 else 1
        command = ["pacat", "--raw", "--latency-msec=400", "--format=float32le", f"--device={room}"]
        command += [f"--rate={rate}", f"--channels={channels}", *["--no-remap"] * (channels > 1)]
        self._players.append(subprocess.Popen([*command, path], stderr=subprocess.DEVNULL))
        return self._players[-1]

    def hush(self):
        for player in self._players:
            player.kill()
            player.wait()

    def control(self, *words):
        environment = {**os.environ, "LC_ALL": "C"}
        done = subprocess.run(["pactl", *words], capture_output=True, env=environment, check=False)
        return done.stdout.decode()

    def close(self):
        self.unplug()
        shutil.rmtree(self.folder)

    @staticmethod
    def _room(name, rate, channels):
        # The order in which ALSA, and so PortAudio, numbers channels.
        sides = [f"{row}-{side}" for row in ("front", "rear") for side in ("left", "right")]
        order = [*sides, "front-center", "lfe"][:channels]
        return [
            *(f"sink_name={name}", f"sink_properties=device.description={name}", f"rate={rate}"),
            f"channel_map={','.join(order) if channels > 1 else 'mono'}",
            *(f"channels={channels}", "format=float32le", "norewinds=1"),
        ]
