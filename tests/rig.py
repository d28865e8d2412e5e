"""Real parts for tests and benchmarks: an X server, and a sound server as the microphone."""

import json
import os
import shutil
import signal
import subprocess
import sys
import tempfile
import time
import traceback
from pathlib import Path

TONESCOPE = [sys.executable, "-m", "app"]
PATIENCE_S = 30  # only a failure waits this long


def wait_for(condition, pause=lambda: time.sleep(0.02)):
    """Return the condition's first true value. It may look at what is not there yet."""
    deadline = time.monotonic() + PATIENCE_S
    while True:
        try:
            if result := condition():
                return result
        except (LookupError, AttributeError) as error:
            if not _came_too_early(error) or time.monotonic() >= deadline:
                raise
        else:
            assert time.monotonic() < deadline, "the condition never held"
        pause()


def _came_too_early(error):
    """Did a test itself miss a key, an item or an object? The same in the program is a fault."""
    *_, (frame, _line) = traceback.walk_tb(error.__traceback__)
    is_absence = isinstance(error, LookupError) or error.obj is None
    return is_absence and frame.f_globals["__name__"].startswith("tests.")


def resident_bytes(pid="self"):
    pages = int(Path(f"/proc/{pid}/statm").read_text().split()[1])
    return pages * os.sysconf("SC_PAGE_SIZE")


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
    """A private PulseAudio server. What is played in its room reaches the default input."""

    def __init__(self):
        self.folder = Path(tempfile.mkdtemp(prefix="mic"))  # short: a socket's path is limited
        self._servers = []
        self._players = []
        self._socket = self.folder / "pulse" / "native"
        self._socket.parent.mkdir()
        os.environ.update(
            PULSE_SERVER=f"unix:{self._socket}",
            PULSE_RUNTIME_PATH=f"{self.folder}/pulse",
            PULSE_STATE_PATH=f"{self.folder}/state",
            PULSE_COOKIE=f"{self.folder}/cookie",
        )

    def plug(self, rate=48000, channels=2):
        self._start(
            *("pulseaudio", "-n", "--daemonize=no", "--exit-idle-time=-1"),
            *("--disable-shm=yes", "--use-pid-file=no", "-L"),
            " ".join(["module-null-sink", *self._room("room", rate, channels)]),
            "-L",
            f"module-native-protocol-unix socket={self._socket} auth-anonymous=1",
        )
        wait_for(lambda: "room.monitor" in self.control("info"))
        return self

    def add_room(self, name, rate=48000, channels=1, *, title=None):
        """Plug in a further microphone, "Monitor of TITLE". Return what unplugs it."""
        room = self._room(name, rate, channels, title)
        module = self.control("load-module", "module-null-sink", *room)
        wait_for(lambda: f"\t{name}.monitor" in self.control("list", "short", "sources"))
        return lambda: self.control("unload-module", module.strip())

    def add_microphone(self, name, room):
        """Make the default an input that hears `room` and is no monitor. Return what unplugs it."""
        words = [f"master={room}.monitor", f"source_name={name}"]
        words += [f"source_properties=device.description={name}", "channels=1", "channel_map=mono"]
        module = self.control("load-module", "module-remap-source", *words)
        wait_for(lambda: f"\t{name}\t" in self.control("list", "short", "sources"))
        self.control("set-default-source", name)
        return lambda: self.control("unload-module", module.strip())

    def choose_default(self, name):
        self.control("set-default-source", f"{name}.monitor")
        wait_for(lambda: self.control("get-default-source").strip() == f"{name}.monitor")

    def move_stream(self, room):
        """Move the one recording stream. A busy PipeWire can ignore that, so it is asked again."""

        def streams():  # the index of each, and of its input
            lines = self.control("list", "short", "source-outputs").splitlines()
            return [line.split()[:2] for line in lines]

        def has_moved():
            self.control("move-source-output", before[0], f"{room}.monitor")
            return before not in streams()

        (before,) = streams()
        wait_for(has_moved)

    def recording_clients(self):
        """Name the client of each recording stream: "Tonescope" is our own libpulse connection."""
        streams = json.loads(self.control("--format=json", "list", "source-outputs"))
        return [stream["properties"]["application.name"] for stream in streams]

    def unplug(self):
        self.hush()
        while self._servers:
            self._servers[-1].kill()
            self._servers.pop().wait()
        self._socket.unlink(missing_ok=True)

    def freeze(self):
        """Make the server stop answering, as a hung driver does."""
        self._servers[-1].send_signal(signal.SIGSTOP)

    def stall(self, stalled):
        self.control("suspend-sink", "room", str(int(stalled)))

    def play(self, samples, rate=48000, room="room"):
        path = self.folder / f"{len(self._players)}.raw"
        samples.astype("<f4").tofile(path)
        channels = samples.shape[1] if samples.ndim > 1 else 1
        command = ["pacat", "--raw", "--latency-msec=400", "--format=float32le", f"--device={room}"]
        command += [f"--rate={rate}", f"--channels={channels}"]
        command += [f"--channel-map={_positions(channels)}"]
        self._players.append(subprocess.Popen([*command, path], stderr=subprocess.DEVNULL))
        return self._players[-1]

    def lengthen_cycles(self):
        """Keep the server itself from dropping sound on a busy host. PulseAudio never does."""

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

    def _start(self, *command, **options):
        quiet = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
        self._servers.append(subprocess.Popen(command, **quiet, **options))

    @staticmethod
    def _room(name, rate, channels, title=None):
        return [
            *(f"sink_name={name}", f"sink_properties=device.description={title or name}"),
            *(f"rate={rate}", f"channels={channels}", f"channel_map={_positions(channels)}"),
            *("format=float32le", "norewinds=1"),
        ]


def _positions(channels):
    """Past stereo, channels have no place in a room, as in an interface's Pro Audio profile."""
    plain = {1: "mono", 2: "front-left,front-right"}
    return plain.get(channels) or ",".join(f"aux{n}" for n in range(channels))


class PipeWireMic(VirtualMic):
    """The same on a private PipeWire, with its session manager and a D-Bus of their own."""

    def plug(self, rate=48000, channels=2):
        folder = self.folder
        private = {
            **{f"XDG_{kind}": str(folder) for kind in ("RUNTIME_DIR", "CONFIG_HOME", "STATE_HOME")},
            **{
                f"DBUS_{bus}_BUS_ADDRESS": f"unix:path={folder}/bus"
                for bus in ("SESSION", "SYSTEM")
            },
            "PIPEWIRE_RUNTIME_DIR": str(folder),
        }
        # The session manager must leave the developer's own sound cards and cameras alone.
        for part, script in (
            ("main", 'load_module("metadata") device_defaults.enable()'),
            ("bluetooth", ""),
        ):
            scripts = folder / "wireplumber" / f"{part}.lua.d"
            scripts.mkdir(parents=True, exist_ok=True)
            (scripts / "90-enable-all.lua").write_text(script)
        for command, socket in (
            (["dbus-daemon", "--session", f"--address=unix:path={folder}/bus"], folder / "bus"),
            (["pipewire"], folder / "pipewire-0"),
            (["wireplumber"], folder),
            (["pipewire-pulse"], self._socket),
        ):
            if socket.is_socket():
                socket.unlink()
            self._start(*command, env=os.environ | private)
            wait_for(socket.exists)
        wait_for(lambda: "PipeWire" in self.control("info"))
        self.add_room("room", rate, channels)
        wait_for(lambda: "room" in self.control("get-default-sink"))
        self.choose_default("room")
        return self

    def lengthen_cycles(self):
        """PipeWire plays silence for a cycle that it misses, and its usual cycle is 5 ms."""
        command = ["pw-metadata", "--name", "settings", "0", "clock.force-quantum", "8192"]
        environment = os.environ | {"PIPEWIRE_RUNTIME_DIR": str(self.folder)}
        subprocess.run(command, env=environment, capture_output=True, check=True)
