"""Inputs on both of Linux's sound servers."""

import contextlib
import signal
import subprocess

import numpy as np
import pytest
import soundfile
from numpy.testing import assert_allclose, assert_array_equal

from app.audio.drivers import pulse
from app.audio.inputs.devices import NO_INPUT, find_input, list_inputs
from app.errors import UserError
from app.session.session import Session
from app.session.settings.values import settings_path
from tests.rig import TONESCOPE, tonescope, wait_for

pytestmark = pytest.mark.parametrize("mic", ["PulseAudio", "PipeWire"], indirect=True)


class HeadlessProgram:
    """The program without its window."""

    def __init__(self):
        self.session, self.notifications = Session(settings_path()), []

    def use(self, text):
        device = find_input(text, list_inputs())
        self.session.preferences.override(device_name=device.name, device_host=device.host)
        self.session.inputs.use_microphone()

    def wait_for(self, condition):
        def polled():
            self.session.poll()
            self.notifications += [one.text for one in self.session.notifications.take()]
            return condition()

        return wait_for(polled)

    def wait_for_levels(self, *levels):
        """Wait until the newest sample has these values: each input plays its own constant."""

        def has_levels():
            ring = self.session.inputs.source.ring
            newest = ring.copy(ring.written - 1, ring.written).ravel() if ring else ()
            return len(newest) == len(levels) and np.allclose(newest, levels, atol=1e-4)

        self.wait_for(has_levels)

    def record(self):
        self.session.poll()
        self.session.takes.start(self.session.preferences.settings)
        take = self.session.takes.current
        self.wait_for(lambda: take.samples)
        return take


@pytest.fixture
def program(mic):
    program = HeadlessProgram()
    yield program
    assert program.session.close()


@contextlib.contextmanager
def recording_process(path):
    with subprocess.Popen([*TONESCOPE, "--record", path], stderr=subprocess.DEVNULL) as process:
        try:
            yield process
        finally:
            process.send_signal(signal.SIGCONT)
            process.terminate()


def samples_in(path):
    return soundfile.read(path)[0] if path.exists() and path.stat().st_size else np.zeros(0)


def steady(*levels):
    return np.tile(levels, (48000 * 40, 1))


def finish(program, take):
    program.session.takes.stop()
    take.thread.join()
    return soundfile.read(take.paths[0])[0]


@pytest.mark.parametrize(("rate", "channels"), [(48000, 2), (44100, 1)])
def test_the_default_is_a_sounddevice_stream_in_the_inputs_own_format(
    mic, program, input_streams, rate, channels
):
    levels = (0.25, -0.5)[:channels]
    mic.plug(rate, channels).play(steady(*levels), rate)
    program.use("default")
    program.wait_for_levels(*levels)
    (stream,) = input_streams
    assert (stream.active, stream.samplerate, stream.channels) == (True, rate, channels)
    assert program.session.inputs.source.ring.written <= stream.delivered
    (client,) = mic.recording_clients()
    assert client.startswith("ALSA plug-in")


def test_libpulse_records_the_default_where_alsa_has_no_plug_in(mic, screen, tmp_path, monkeypatch):
    mic.plug(channels=1).play(steady(0.25))
    (tmp_path / "bare.conf").write_text("pcm.default { type hw; card 31 }")  # no such card
    monkeypatch.setenv("ALSA_CONFIG_PATH", str(tmp_path / "bare.conf"))
    with recording_process(tmp_path / "a.wav"):
        wait_for(lambda: 0.25 in samples_in(tmp_path / "a.wav"))
        assert mic.recording_clients() == ["Tonescope"]


@pytest.mark.parametrize("name", ["default", "Monitor of room"])
def test_every_channel_of_a_pro_audio_interface_arrives_apart(mic, program, name):
    levels = np.arange(1, 9) / 10
    mic.plug(channels=8).play(steady(*levels))
    program.use(name)
    program.wait_for_levels(*levels)


def test_inputs_are_listed_once_by_name_with_no_alsa_plug_in(mic, tmp_path, monkeypatch):
    mic.plug().add_room("stage", 44100)
    (tmp_path / "bare.conf").write_text("pcm.default { type hw; card 31 }")  # no such card
    monkeypatch.setenv("ALSA_CONFIG_PATH", str(tmp_path / "bare.conf"))
    assert tonescope("devices").stdout.splitlines() == [
        "* default [PulseAudio]  2 channels, 48000 Hz (the computer's own sound)",
        "  Monitor of room [PulseAudio]  2 channels, 48000 Hz (the computer's own sound)",
        "  Monitor of stage [PulseAudio]  1 channel, 44100 Hz (the computer's own sound)",
        NO_INPUT,
    ]


@pytest.mark.parametrize("name", ["default", "Monitor of USB (first.monitor)"])
def test_a_take_holds_only_the_chosen_input_and_never_its_namesake(mic, program, name):
    mic.plug(channels=1).play(steady(-0.5))
    unplug = mic.add_room("first", title="USB")
    mic.add_room("second", title="USB")
    mic.play(steady(-0.25), room="second")
    player = mic.play(steady(0.25), room="first")
    mic.choose_default("first")
    with pytest.raises(UserError, match=r"\(first.monitor\)”, “.*\(second.monitor\)"):
        program.use("Monitor of USB")
    program.use(name)
    program.wait_for_levels(0.25)
    take = program.record()
    unplug()
    program.wait_for(lambda: program.session.inputs.source.problem)
    player.kill()
    mic.add_room("first", title="USB")
    mic.play(steady(0.5), room="first")
    program.wait_for_levels(0.5)
    recorded = finish(program, take)
    assert recorded.min() >= 0
    assert_allclose(recorded[[0, -1]], [0.25, 0.5], atol=1e-4)


def test_a_monitor_is_labelled_and_never_stands_in_for_a_microphone_in_a_take(mic, program):
    mic.plug(channels=1).play(steady(-0.5))
    program.use("default")
    program.wait_for_levels(-0.5)
    microphone = program.session.inputs.source
    assert microphone.title == "Computer's own sound"
    assert microphone.silence_warning.startswith("No microphone was found")
    program.wait_for(lambda: microphone.silence_warning in program.notifications)
    mic.add_room("stage")
    mic.play(steady(0.25), room="stage")
    unplug = mic.add_microphone("usb", "stage")
    program.wait_for_levels(0.25)
    program.wait_for(lambda: "The default input is now “usb”." in program.notifications)
    assert (microphone.title, microphone.silence_warning) == ("Default microphone", None)
    take = program.record()
    unplug()
    mic.choose_default("room")
    program.wait_for(lambda: microphone.problem)
    assert finish(program, take).min() >= 0
    program.wait_for_levels(-0.5)


def plug_room_and_headset(mic):
    """The default input plays 0.25, and the other one -0.25."""
    mic.plug(channels=1).play(steady(0.25))
    mic.add_room("headset")
    mic.play(steady(-0.25), room="headset")
    mic.choose_default("room")


def test_the_default_is_followed_and_announced_but_not_during_a_take(mic, program, input_streams):
    plug_room_and_headset(mic)
    program.use("default")
    program.wait_for_levels(0.25)
    take = program.record()
    mic.choose_default("headset")
    program.wait_for(lambda: take.duration_s > 2.5)  # longer than between two looks at the default
    program.session.takes.stop()
    program.wait_for_levels(-0.25)
    program.wait_for(
        lambda: len(program.notifications) > 1 and "own sound" in program.notifications[-1]
    )
    take.thread.join()
    assert soundfile.read(take.paths[0])[0].min() >= 0
    assert input_streams[-1].active


def test_a_take_whose_stream_is_moved_returns_to_its_input_and_reports_the_gap(mic, program):
    plug_room_and_headset(mic)
    program.use("default")
    program.wait_for_levels(0.25)
    ring, take = program.session.inputs.source.ring, program.record()
    mic.move_stream("headset")
    program.wait_for(lambda: ring.gaps and take.gaps)
    before_s = take.duration_s
    program.wait_for(lambda: take.duration_s > before_s)
    assert finish(program, take).min() >= 0
    assert ring.copy(0, ring.written).min() >= 0
    assert take.gaps[0].startswith("The input was away")


def move_away_and_back(mic):
    for room in ("headset", "room"):
        mic.move_stream(room)
        mic.play(np.zeros(48000), room=room).wait()  # a second of that input reaches the stream


def test_a_move_away_and_back_while_the_process_is_held_up_stays_out_of_the_take(
    mic, screen, tmp_path
):
    plug_room_and_headset(mic)
    path = tmp_path / "a.wav"
    with recording_process(path) as process:
        wait_for(lambda: 0.25 in samples_in(path))
        process.send_signal(signal.SIGSTOP)
        move_away_and_back(mic)
        process.send_signal(signal.SIGCONT)
        mic.play(steady(0.25))
        wait_for(lambda: 0.5 in samples_in(path))
    assert samples_in(path).min() >= 0


def test_a_move_away_and_back_just_after_a_check_stays_out_of_the_take(mic, program, monkeypatch):
    """No signal can be timed so exactly, so the server's answer is held up."""
    ask = pulse.Connection.source_outputs

    def ask_and_be_held_up(*arguments):
        monkeypatch.setattr(pulse.Connection, "source_outputs", ask)
        answer = ask(*arguments)
        move_away_and_back(mic)
        mic.play(steady(0.25))
        return answer

    plug_room_and_headset(mic)
    program.use("default")
    program.wait_for_levels(0.25)
    take = program.record()
    monkeypatch.setattr(pulse.Connection, "source_outputs", ask_and_be_held_up)
    program.wait_for(lambda: 0.5 in samples_in(take.paths[0]))
    assert finish(program, take).min() >= 0


def test_a_take_of_the_default_is_sample_exact(mic, program):
    known = np.random.default_rng(0).integers(1, 2**22, (48000, 2)) / 2**23
    mic.plug().lengthen_cycles()
    program.use("default")
    program.wait_for_levels(0, 0)
    take = program.record()
    mic.play(np.concatenate([known, steady(-0.5, -0.5)]))
    program.wait_for_levels(-0.5, -0.5)
    program.wait_for(lambda: take.ring.overdue_s() < 0.25)  # or a backlog would be a missing end
    recorded = finish(program, take)
    start = np.flatnonzero(recorded[:, 0])[0]
    assert_array_equal(recorded[start : start + len(known)], known)
    assert not take.gaps


def test_the_default_resumes_as_a_sounddevice_stream_after_a_rescan(mic, program, input_streams):
    mic.plug(channels=1).play(steady(0.25))
    program.use("default")
    program.wait_for_levels(0.25)
    program.session.inputs.rescan_devices(interrupt=True)
    program.wait_for(lambda: input_streams[1].delivered)
    mic.play(steady(0.25))
    program.wait_for_levels(0.5)
    assert [stream.closed for stream in input_streams] == [True, False]
