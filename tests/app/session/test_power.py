"""Saving power, and keeping the screen on."""

import subprocess
import threading

import numpy as np
import pytest
import soundfile

from app.session.power import keep_awake, saving
from tests.conftest import need
from tests.signals import rich


def frame_ms(user):
    return user.window.frame_timer.frame_ms


@pytest.fixture
def battery(monkeypatch):
    """The battery's state, to be changed by the test."""
    state = {"in use": False}
    monkeypatch.setattr(saving, "is_on_battery", lambda: state["in use"])
    monkeypatch.setattr(saving, "_BATTERY_CHECK_S", 0)
    return state


def test_it_follows_the_battery_or_the_menu_but_a_presentation_keeps_its_rate(battery, user):
    assert frame_ms(user) == 17
    battery["in use"] = True
    user.wait_for(lambda: frame_ms(user) == 33)
    user.press("F11")
    assert frame_ms(user) == 17
    user.press("F11")
    assert frame_ms(user) == 33
    user.choose("Save power", "Off")
    assert frame_ms(user) == 17
    battery["in use"] = False
    user.choose("Save power", "On")
    user.restart()
    assert frame_ms(user) == 33


def test_larger_blocks_change_no_reading_and_no_take(battery, mic, input_streams, user):
    """The battery is given up in mid-take, and the stream must not be opened again."""
    battery["in use"] = True
    user.wait_for(lambda: frame_ms(user) == 33)
    sound = rich(220, 60).astype(np.float32)
    mic.plug(channels=1).play(sound)
    user.session.inputs.use_microphone()
    user.wait_for_note("A3")
    user.press("R")
    take = user.wait_for(lambda: user.session.takes.current)
    for in_use, until_s in ((True, 1), (False, 2)):
        battery["in use"] = in_use
        user.wait_for(lambda until_s=until_s: take.duration_s > until_s)
        assert user.session.timeline.shown.frame.cents == pytest.approx(0, abs=0.05)
    user.press("R")
    user.read("Saved")
    assert [stream.blocksize for stream in input_streams] == [1440]
    recorded = soundfile.read(take.paths[0])[0]
    period = 2400  # 11 cycles
    assert np.abs(recorded[period:] - recorded[:-period]).max() < 1e-4 < recorded.max()


class ScreenSaver:
    """A desktop's screen saver on a private session bus. It counts the requests to hold off."""

    def __init__(self, address):
        from jeepney.bus_messages import message_bus
        from jeepney.io.blocking import open_dbus_connection

        self.inhibitors = 0
        self._bus = open_dbus_connection(address)
        self._bus.send_and_get_reply(message_bus.RequestName("org.freedesktop.ScreenSaver"))
        threading.Thread(target=self._serve).start()

    def _serve(self):
        from jeepney import HeaderFields, new_method_return

        with self._bus, pytest.raises(ConnectionError):  # when the bus ends
            while True:
                call = self._bus.receive()
                if (name := call.header.fields.get(HeaderFields.member)) == "Inhibit":
                    self.inhibitors += 1
                    self._bus.send(new_method_return(call, "u", (7,)))
                elif name == "UnInhibit":
                    self.inhibitors -= 1
                    self._bus.send(new_method_return(call))


@pytest.fixture
def screen_saver(monkeypatch):
    need("dbus-daemon")
    command = ["dbus-daemon", "--session", "--print-address"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as bus:
        address = bus.stdout.readline().strip()
        monkeypatch.setenv("DBUS_SESSION_BUS_ADDRESS", address)
        yield ScreenSaver(address)
        bus.terminate()


def test_the_screen_stays_on_for_a_presentation_a_take_and_notes(user, screen_saver, monkeypatch):
    def see(count):
        user.wait_for(lambda: screen_saver.inhibitors == count)

    monkeypatch.setattr(keep_awake, "_AFTER_NOTE_S", 0.5)
    user.open(np.zeros(48000))
    user.wait_for(lambda: user.session.timeline.shown)
    assert screen_saver.inhibitors == 0
    for key in ("F11", "R"):
        user.press(key)
        see(1)
        user.press(key)
        see(0)
    user.open(rich(220, 1))
    see(1)
    user.press("Space")
    see(0)
    user.press("F11")
    see(1)
    user.restart()
    see(0)
