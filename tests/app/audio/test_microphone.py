"""Capture and its faults, through PortAudio and the real window."""

import json
from types import SimpleNamespace

import numpy as np
import pytest

from app.audio.drivers import portaudio
from app.audio.inputs.portaudio_capture import PortAudioCapture
from app.audio.ring import RingBuffer
from dspcore import Analyzer
from tests.rig import tonescope
from tests.signals import rich, sine


@pytest.fixture(params=["", "card", "Monitor of room"], ids=["default", "card", "libpulse"])
def each_capture(request, user):
    user.session.preferences.override(device_name=request.param)


def test_a_tone_through_the_microphone_is_labelled_in_the_window(user, mic, each_capture):
    mic.plug().play(rich(196, 30))
    user.session.inputs.use_microphone()
    user.see_labels("G3")
    user.wait_for(lambda: abs(user.view("analyzer").readout.tracker.reading.cents) < 0.1)
    assert user.banner == ""


def test_the_windows_default_microphone_is_a_sounddevice_stream(user, mic, input_streams):
    """With the fixtures and settings that all of the window's tests have."""
    mic.plug().play(sine(440, 30))
    user.session.inputs.use_microphone()
    user.see_labels("A4")
    (stream,) = input_streams
    assert stream.active
    assert 0 < user.session.inputs.source.ring.written <= stream.delivered
    (client,) = mic.recording_clients()
    assert client.startswith("ALSA plug-in")


@pytest.mark.parametrize(
    ("rate", "channels", "live"), [(8000, 1, 1), (16000, 2, 2), (44100, 6, 5), (192000, 2, 1)]
)
def test_the_devices_own_format_and_any_channel(user, mic, rate, channels, live):
    mic.plug(rate, channels).play(np.outer(sine(440, 20, rate), np.eye(channels)[live - 1]), rate)
    user.session.inputs.use_microphone()
    user.see_labels("A4")
    assert (
        user.session.timeline.shown.frame.rate_hz,
        user.session.timeline.shown.frame.channel,
    ) == (
        rate,
        live,
    )


def test_the_channel_picker(user, mic):
    mic.plug().play(np.column_stack([sine(440, 30), sine(330, 30, amplitude=0.05)]))
    user.session.inputs.use_microphone()
    user.see_labels("A4")
    user.choose("Channel", "Channel 2")
    user.see_labels("E4")
    user.pick("Channel", "Channel 1")  # the list shows once a channel is chosen
    user.see_labels("A4")


def test_with_no_microphone_the_window_says_why_and_offers_the_demo(user):
    user.session.inputs.use_microphone()
    user.wait_for(lambda: "No microphone" in user.banner)
    user.click("Play the demo")
    user.see_labels("A4")
    assert user.banner == ""
    assert "DEMO" in user.window.status.badge.text()


def test_without_portaudio_the_window_still_opens(screen, tmp_path, monkeypatch):
    (tmp_path / "sounddevice.py").write_text("raise OSError('PortAudio library not found')")
    monkeypatch.setenv("PYTHONPATH", str(tmp_path), prepend=":")
    assert tonescope("--quit-after", 0.2).returncode == 0
    listing = tonescope("devices")
    assert (listing.returncode, listing.stderr.count("\n")) == (1, 1)
    assert "libportaudio2" in listing.stderr


WATCH_THE_ENVIRONMENT = """
import pathlib, sys, threading

def on_audit(event, details):
    if event == "os.putenv":
        with (pathlib.Path.home() / "changes").open("a") as file:
            print(details[0].decode(), *(t.name for t in threading.enumerate()), file=file)

sys.addaudithook(on_audit)
"""


@pytest.mark.parametrize("flags", [[], ["--demo"]])
def test_no_source_runs_while_the_environment_changes(screen, mic, tmp_path, monkeypatch, flags):
    """libpulse reads it from the source's thread, and glibc's getenv can then crash."""
    (tmp_path / "sitecustomize.py").write_text(WATCH_THE_ENVIRONMENT)
    monkeypatch.setenv("PYTHONPATH", str(tmp_path), prepend=":")
    mic.plug()
    assert tonescope(*flags, "--quit-after", 0).returncode == 0
    words = (tmp_path / "changes").read_text().split()
    assert "PYQTGRAPH_QT_LIB" in words
    assert "source" not in words


@pytest.mark.parametrize("fault", ["stall", "long stall", "unplug"])
def test_a_lost_device_shows_no_stale_sound_and_resumes(user, mic, each_capture, fault):
    mic.plug().play(sine(440, 30))
    user.session.inputs.use_microphone()
    user.see_labels("A4")
    mic.unplug() if fault == "unplug" else mic.stall(True)
    user.wait_for(lambda: "No sound is arriving" in user.banner)
    user.see_labels()
    assert (user.session.timeline.shown, len(user.session.timeline.history.columns)) == (None, 0)
    user.pause(4 * (fault == "long stall"))
    mic.hush()
    mic.plug(44100) if fault == "unplug" else mic.stall(False)
    mic.play(sine(330, 30))
    user.see_labels("E4")
    user.wait_for(lambda: user.banner == "")


def test_a_first_microphone_plugged_in_later_is_taken_up(user, mic):
    user.session.inputs.use_microphone()
    user.wait_for(lambda: "No microphone" in user.banner)
    mic.plug().play(sine(440, 30))
    user.see_labels("A4")


def test_a_second_microphone_is_chosen_remembered_and_never_swapped_unannounced(user, mic):
    mic.plug().play(sine(440, 60))
    user.session.inputs.use_microphone()
    user.see_labels("A4")
    unplug = mic.add_room("stage")
    mic.play(sine(330, 60), room="stage")
    user.pick("Source", "Monitor of stage")
    user.see_labels("E4")
    user.leave()
    user.arrive()
    user.session.inputs.use_microphone()
    user.see_labels("E4")
    unplug()
    user.wait_for(lambda: "“Monitor of stage”" in user.banner)
    mic.add_room("other")
    mic.add_room("stage")  # back, at another place in the list
    mic.play(sine(262, 30), room="stage")
    user.see_labels("C4")


def test_a_remembered_device_that_is_gone_gives_way_to_the_default(user, mic):
    mic.plug().play(sine(440, 30))
    user.restart(device_name="<b>USB</b>", device_host="ALSA")
    user.session.inputs.use_microphone()
    user.read("“<b>USB</b>” is not connected")
    user.see_labels("A4")


def test_a_busy_device_and_one_with_a_single_rate(user, mic, monkeypatch):
    """A sound server shares and resamples everything, so these refusals are faked."""
    rates = set()

    class SingleRateStream(portaudio.Stream):
        def __init__(self, **options):
            if options["samplerate"] not in rates:
                raise OSError("Device unavailable")
            super().__init__(**options)

    monkeypatch.setattr(portaudio, "Stream", SingleRateStream)
    mic.plug().play(sine(440, 30))
    user.session.preferences.override(device_name="card")
    user.session.inputs.use_microphone()
    user.wait_for(lambda: "Close other programs" in user.banner)
    rates.add(16000)
    user.see_labels("A4")
    assert user.session.timeline.shown.frame.rate_hz == 16000


def test_exact_zeros_point_to_permission_and_mute(user, mic):
    mic.plug().add_microphone("usb", "room")
    user.session.inputs.use_microphone()
    user.wait_for(lambda: "permission" in user.banner and "muted" in user.banner)
    mic.play(sine(440, 30))
    user.wait_for(lambda: user.banner == "")


def test_a_silent_monitor_says_that_no_microphone_was_found(user, mic):
    mic.plug()
    user.session.inputs.use_microphone()
    user.wait_for(lambda: (user.session.status.problem or "").startswith("No microphone was found"))
    assert user.window.windowTitle().startswith("Computer's own sound")
    mic.play(sine(440, 30))
    user.wait_for(lambda: user.banner == "")


def test_nan_offset_and_clipping_are_named_and_the_note_is_still_read(user, mic):
    mic.plug(channels=1)
    user.session.inputs.use_microphone()
    for samples, seen in (
        (np.where(np.arange(960000) % 48000, sine(440, 20), np.nan), lambda: "NaN" in user.banner),
        (sine(440, 20) + 0.3, lambda: "DC offset" in user.banner),
        (sine(440, 20, amplitude=3).clip(-1, 1), lambda: user.window.status.meter.clipping),
    ):
        mic.hush()
        mic.play(samples)
        user.wait_for(seen)
        user.wait_for_note("A4")


@pytest.mark.parametrize(("owner", "method"), [(Analyzer, "process"), (RingBuffer, "write")])
def test_an_exception_is_shown_logged_and_survived(
    user, mic, each_capture, monkeypatch, caplog, owner, method
):
    mic.plug().play(sine(440, 30))
    user.session.inputs.use_microphone()
    user.see_labels("A4")
    with monkeypatch.context() as patch:
        patch.setattr(owner, method, lambda *_: 1 / 0)
        user.read("ZeroDivisionError")
    assert "ZeroDivisionError" in caplog.text
    mic.hush()
    mic.play(sine(330, 30))
    user.see_labels("E4")


def test_an_overflow_is_counted(monkeypatch):
    """The virtual microphone never overflows, so the callback is called by hand."""
    streams, ring = [], RingBuffer(8000, 1)
    monkeypatch.setattr(portaudio, "Stream", lambda **options: streams.append(options))
    PortAudioCapture(0, ring, 0.05)
    for overflow in (False, False, True):
        streams[0]["callback"](np.zeros((40, 1)), 40, 0, SimpleNamespace(input_overflow=overflow))
    assert [(gap.position, gap.dropped) for gap in ring.gaps] == [(80, True)]


def test_the_flags_from_end_to_end(screen, mic, tmp_path):
    mic.plug().add_room("stage", 44100)
    mic.play(sine(330, 30, 44100), 44100, "stage")
    assert "Monitor of stage [PulseAudio]  1 channel, 44100 Hz" in tonescope("devices").stdout
    stats = tmp_path / "stats.json"
    done = tonescope("--device", "STAGE", "--size", "1024x600", "--quit-after", 2, "--stats", stats)
    assert (done.returncode, done.stderr) == (0, "")
    report = json.loads(stats.read_text())
    assert (report["last_note"], report["sample_rate_hz"], report["dropped_samples"]) == (
        "E4",
        44100,
        0,
    )
    assert report["fps"] > 0
    assert 0 < report["latency_ms_p50"] <= report["latency_ms_p95"]
    unknown = tonescope("--device", "theremin")
    assert (unknown.returncode, unknown.stderr.count("\n")) == (1, 1)
