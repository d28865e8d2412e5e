"""Inputs on both of Linux's sound servers."""

import numpy as np
import pytest
import soundfile
from numpy.testing import assert_allclose

from app.audio.devices import find_input, list_inputs
from app.errors import UserError
from app.session.session import Session
from app.session.settings import settings_path
from tests.rig import tonescope, wait_for

pytestmark = pytest.mark.parametrize("mic", ["PulseAudio", "PipeWire"], indirect=True)


class Listener:
    """The program without its window."""

    def __init__(self):
        self.session, self.told = Session(settings_path()), []

    def use(self, text):
        device = find_input(text, list_inputs())
        self.session.preferences.override(device_name=device.name, device_host=device.host)
        self.session.use_microphone()

    def wait_for(self, condition):
        def polled():
            self.told += [notice.text for notice in self.session.poll()]
            return condition()

        return wait_for(polled)

    def hear(self, *levels):
        """Wait until the newest sample has these values: each input plays its own constant."""

        def heard():
            ring = self.session.inputs.source.ring
            newest = ring.copy(ring.written - 1, ring.written).ravel() if ring else ()
            return len(newest) == len(levels) and np.allclose(newest, levels, atol=1e-4)

        self.wait_for(heard)

    def record(self):
        self.session.poll()
        self.session.takes.start(self.session.settings)
        take = self.session.takes.current
        self.wait_for(lambda: take.samples)
        return take


@pytest.fixture
def listener(mic):
    listener = Listener()
    yield listener
    assert listener.session.close()


def steady(*levels):
    return np.tile(levels, (48000 * 40, 1))


@pytest.mark.parametrize("name", ["default", "Monitor of room"])
def test_every_channel_of_a_pro_audio_interface_arrives_apart(mic, listener, name):
    levels = np.arange(1, 9) / 10
    mic.plug(channels=8).play(steady(*levels))
    listener.use(name)
    listener.hear(*levels)


def test_inputs_are_listed_once_by_name_with_no_alsa_plug_in(mic, tmp_path, monkeypatch):
    mic.plug().add_room("stage", 44100)
    (tmp_path / "bare.conf").write_text("pcm.default { type hw; card 31 }")  # no such card
    monkeypatch.setenv("ALSA_CONFIG_PATH", str(tmp_path / "bare.conf"))
    assert tonescope("devices").stdout.splitlines() == [
        "* default [PulseAudio]  2 channels, 48000 Hz",
        "  Monitor of room [PulseAudio]  2 channels, 48000 Hz",
        "  Monitor of stage [PulseAudio]  1 channel, 44100 Hz",
    ]


@pytest.mark.parametrize("name", ["default", "Monitor of USB (first.monitor)"])
def test_a_take_holds_only_the_chosen_input_and_never_its_namesake(mic, listener, name):
    mic.plug(channels=1).play(steady(-0.5))
    unplug = mic.add_room("first", title="USB")
    mic.add_room("second", title="USB")
    mic.play(steady(-0.25), room="second")
    player = mic.play(steady(0.25), room="first")
    mic.choose_default("first")
    with pytest.raises(UserError, match=r"\(first.monitor\)”, “.*\(second.monitor\)"):
        listener.use("Monitor of USB")
    listener.use(name)
    listener.hear(0.25)
    take = listener.record()
    unplug()
    listener.wait_for(lambda: listener.session.inputs.source.problem)
    player.kill()
    mic.add_room("first", title="USB")
    mic.play(steady(0.5), room="first")
    listener.hear(0.5)
    listener.session.takes.stop()
    take.thread.join()
    recorded = soundfile.read(take.paths[0])[0]
    assert recorded.min() >= 0
    assert_allclose(recorded[[0, -1]], [0.25, 0.5], atol=1e-4)


def test_the_default_is_followed_and_announced_but_not_during_a_take(mic, listener):
    mic.plug(channels=1).play(steady(0.25))
    mic.add_room("headset")
    mic.play(steady(-0.25), room="headset")
    mic.choose_default("room")
    listener.use("default")
    listener.hear(0.25)
    take = listener.record()
    mic.choose_default("headset")
    listener.wait_for(lambda: take.duration_s > 2.5)  # longer than between two looks at the default
    listener.session.takes.stop()
    listener.hear(-0.25)
    listener.wait_for(lambda: "The default input is now “Monitor of headset”." in listener.told)
    assert soundfile.read(take.paths[0])[0].min() >= 0
