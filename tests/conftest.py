import gc
import os
import shutil
import signal
import subprocess
import sys
import threading

# As in the program, and before numpy is loaded: OpenBLAS's idle threads spin, and starve the rest.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

import pytest
from hypothesis import HealthCheck, settings

from app.heap import share_one_heap, trim_heap
from tests.rig import PipeWireMic, VirtualMic, start_x_server, wait_for

collect_ignore = ["app/test_recording.py"] * (sys.platform == "win32")  # it sends POSIX signals

share_one_heap()

# A run in a shell's background ignores Ctrl+C, and the programs that it starts would inherit that.
signal.signal(signal.SIGINT, signal.default_int_handler)

# Property tests try the same few examples on every run, and are never timed.
# `--hypothesis-profile search` tries many new ones instead.
settings.register_profile(
    "quick",
    max_examples=25,
    derandomize=True,
    database=None,
    deadline=None,
    suppress_health_check=[HealthCheck.too_slow, HealthCheck.function_scoped_fixture],
)
settings.register_profile(
    "search", settings.get_profile("quick"), max_examples=1000, derandomize=False
)
settings.load_profile("quick")


def pytest_itemcollected(item):
    if "mic" in item.fixturenames:
        item.add_marker("sound_server")
    if {"mic", "screen", "desktop", "ffmpeg"} & set(item.fixturenames):
        item.add_marker("slow")


def pytest_collection_finish():
    gc.freeze()  # the libraries stay loaded, and scanning them again for each window is slow


@pytest.fixture(scope="session", autouse=True)
def no_real_sound_card(tmp_path_factory):
    """Leave ALSA only the sound server, so no test hears or sounds the developer's own devices.

    "card" is the way to the virtual microphone through PortAudio, as to a sound card.
    "pulse" is the plug-in's usual name, by which the default microphone is opened.
    """
    path = tmp_path_factory.mktemp("alsa") / "alsa.conf"
    path.write_text("".join(f"pcm.{n} {{ type pulse }}\n" for n in ("card", "pulse", "default")))
    os.environ["ALSA_CONFIG_PATH"] = str(path)


@pytest.fixture(autouse=True)
def private_home(tmp_path, monkeypatch):
    monkeypatch.setenv("HOME", str(tmp_path))
    monkeypatch.setenv("USERPROFILE", str(tmp_path))
    monkeypatch.delenv("XDG_DATA_HOME", raising=False)
    monkeypatch.delenv("DBUS_SESSION_BUS_ADDRESS", raising=False)
    monkeypatch.setenv("XDG_CONFIG_HOME", str(tmp_path / "config"))
    monkeypatch.setenv("PULSE_SERVER", "unix:/nonexistent")


@pytest.fixture(autouse=True)
def no_leaked_thread():
    def ours():  # PortAudio's own threads show up as dummies, which never end
        return {t for t in threading.enumerate() if not t.name.startswith("Dummy")}

    before = ours()
    yield
    wait_for(lambda: ours() <= before)


def need(program):
    if sys.platform != "linux":
        pytest.skip(f"needs {program} on Linux")
    assert shutil.which(program), f"{program} is missing; ./run test installs it"


@pytest.fixture
def mic(private_home, request):
    """A virtual microphone, not yet plugged in. Its parameter, if any, names the sound server."""
    on_pipewire = getattr(request, "param", None) == "PipeWire"
    need("wireplumber" if on_pipewire else "pulseaudio")
    microphone = PipeWireMic() if on_pipewire else VirtualMic()
    yield microphone
    microphone.close()


@pytest.fixture
def input_streams(monkeypatch):
    """Every real sounddevice.InputStream that is opened, with the count of samples it delivered."""
    import sounddevice

    streams = []

    class CountedStream(sounddevice.InputStream):
        def __init__(self, *, callback, **options):
            def count_and_call(block, count, *rest):
                self.delivered += count
                callback(block, count, *rest)

            self.delivered = 0
            super().__init__(callback=count_and_call, **options)
            streams.append(self)

    monkeypatch.setattr(sounddevice, "InputStream", CountedStream)
    return streams


@pytest.fixture
def ffmpeg():
    """Runs FFmpeg's own program, and returns its output."""
    need("ffmpeg")
    return lambda *words: subprocess.check_output(["ffmpeg", "-v", "error", "-y", *map(str, words)])


@pytest.fixture(scope="session")
def screen():
    """An X server. Each process of a parallel run starts its own."""
    need("Xvfb")
    server = start_x_server()
    yield
    server.terminate()
    server.wait()


@pytest.fixture(scope="session")
def application(screen):
    from app.ui.launch import start_qt

    return start_qt()


@pytest.fixture
def user(application, monkeypatch, request):
    """Someone at the real window. A fault in any Qt slot or paint fails the test.

    There is no sound server unless the test also asks for `mic`. Messages do not time out, since
    the layout would then move at a step of the test that depends on the host's speed.
    """
    from app.ui.shell import messages
    from tests.user import User

    for duration in ("_TOAST_MS", "_PROBLEM_MS"):
        monkeypatch.setattr(messages, duration, 3_600_000)
    if "mic" in request.fixturenames:
        request.getfixturevalue("mic")  # so that it is set up first, and outlives the window
    gc.collect()  # the last test's window, whose large arrays are held by circular references
    trim_heap()
    faults = []
    monkeypatch.setattr(sys, "excepthook", lambda _kind, error, _trace: faults.append(error))
    person = User()
    yield person
    person.leave()
    if faults:
        raise faults[0]
