"""The host APIs that cannot be run here, with PortAudio faked."""

import ctypes
import sys
import threading
from types import SimpleNamespace

import numpy as np
import pytest

from app.audio.drivers import portaudio
from app.audio.drivers.hosts import raw_settings
from app.audio.drivers.pulse import ServerInput
from app.audio.inputs.devices import Device, find_input, list_inputs, remembered_input
from app.audio.inputs.microphone import Microphone
from app.audio.output.speaker import Speaker
from app.errors import UserError
from tests.rig import wait_for

LONG = "Microphone (Realtek High Definition Audio)"
LEFT, RIGHT = (f"Analogue input of the interface ({side})" for side in ("1+2", "3+4"))
WINDOWS = {  # each host API's rate, and its inputs with the default first
    "MME": (44100, ["Microsoft Sound Mapper - Input", LONG[:31], LEFT[:31], RIGHT[:31]]),
    "Windows DirectSound": (44100, ["Primary Sound Capture Driver", LONG, LEFT, RIGHT]),
    "Windows WASAPI": (48000, [LONG, LEFT, RIGHT]),
    "Windows WDM-KS": (44100, ["Microphone (Realtek HD Audio Mic input)"]),
}


@pytest.fixture
def machine(monkeypatch):
    """Install host APIs, and return the list of streams that get opened."""

    def install(hosts, refusing=()):
        rows, apis, opened = [], [], []
        for host, (rate, names) in hosts.items():
            apis.append({"name": host, "default_input_device": len(rows)})
            for name in names:
                form = {"default_samplerate": rate, "max_input_channels": 2}
                rows.append({"name": name, "index": len(rows), "hostapi": len(apis) - 1, **form})

        def stream(**options):
            host = apis[rows[options["device"]]["hostapi"]]["name"]
            if host in refusing or ("raw" in refusing and "extra_settings" in options):
                raise ValueError("Invalid device")
            opened.append(SimpleNamespace(host=host, thread=threading.get_ident(), **options))
            return SimpleNamespace(start=lambda: None, close=lambda **_: None)

        fake = SimpleNamespace(
            query_hostapis=lambda index=None: apis if index is None else apis[index],
            query_devices=lambda: rows,
            default=SimpleNamespace(device=(0, -1), hostapi=0),
            InputStream=stream,
            OutputStream=lambda **options: stream(device=0, **options),
            PortAudioError=ValueError,
            WasapiSettings=lambda: SimpleNamespace(_streaminfo=SimpleNamespace(streamOption=0)),
            _lib=SimpleNamespace(eStreamOptionRaw=1),
            _initialized=0,
            _initialize=lambda: None,
        )
        monkeypatch.setitem(sys.modules, "sounddevice", fake)
        return opened

    return install


def first_stream(opened, *wanted):
    microphone = Microphone(*wanted)
    microphone.start()
    wait_for(lambda: opened)
    microphone.stop()
    microphone.thread.join()
    return opened[0]


def test_windows_lists_each_input_once_under_its_whole_name(machine):
    machine(WINDOWS)
    assert [(d.name, d.host, d.is_default) for d in list_inputs()] == [
        (name, "Windows WASAPI", name == LONG) for name in (LONG, LEFT, RIGHT)
    ]


def test_names_that_settings_and_scripts_have_from_other_host_apis_still_work(machine):
    machine(WINDOWS)
    devices = list_inputs()
    for name in (LONG[:31], "Microsoft Sound Mapper - Input"):
        assert remembered_input(name, "MME", devices).name == LONG
        assert find_input(f"{name} [MME]", devices).name == LONG
    assert find_input("3+4", devices).name == RIGHT
    with pytest.raises(UserError, match="could be"):
        find_input(LEFT[:31], devices)


def test_wasapi_opens_at_the_mixers_rate_on_a_thread_with_com(machine, monkeypatch):
    opened, joined = machine(WINDOWS), []
    ole32 = SimpleNamespace(CoInitialize=lambda _: joined.append(threading.get_ident()))
    monkeypatch.setattr(ctypes, "windll", SimpleNamespace(ole32=ole32), raising=False)
    monkeypatch.setattr(
        "app.audio.drivers.portaudio.sys", SimpleNamespace(platform="win32", modules=())
    )
    stream = first_stream(opened)
    assert (stream.host, stream.samplerate, joined) == ("Windows WASAPI", 48000, [stream.thread])


def test_wasapi_is_asked_for_a_raw_stream_and_then_for_a_plain_one(machine):
    assert first_stream(machine(WINDOWS)).extra_settings._streaminfo.streamOption == 1
    stream = first_stream(machine(WINDOWS, refusing=["raw"]))
    assert (stream.host, stream.samplerate) == ("Windows WASAPI", 48000)
    assert not hasattr(stream, "extra_settings")


def test_the_real_sounddevice_has_the_raw_option():
    assert raw_settings(pytest.importorskip("sounddevice"))._streaminfo.streamOption == 1


def test_newer_portaudio_does_not_list_the_servers_inputs_again(machine, monkeypatch):
    names = ["USB Headset Mono", "Monitor of USB Headset Stereo"]
    machine({"ALSA": (48000, ["pulse", "default"]), "PulseAudio": (48000, ["Default", *names])})
    sources = [ServerInput(name, name, 48000, (0,), 0, "Monitor" in name) for name in names]
    on_server = [Device(source.name, "PulseAudio", 48000, 1, source) for source in sources]
    monkeypatch.setattr("app.audio.inputs.devices.server_inputs", lambda: on_server)
    assert list_inputs() == on_server
    assert find_input("headset", list_inputs()).name == names[0]


def test_an_alsa_card_is_found_again_under_a_new_number(machine):
    built_in, usb = "HDA Intel: Analog (hw:0,0)", "UMIK-1: USB Audio (hw:{},0)"
    opened = machine({"ALSA": (48000, [built_in, usb.format(1)])})
    microphone = Microphone(usb.format(4), "ALSA")
    microphone.start()
    assert wait_for(lambda: opened)[0].device == 1
    before = wait_for(lambda: microphone.device)
    reopened = machine({"ALSA": (48000, [usb.format(2), built_in])})
    wait_for(lambda: reopened)
    microphone.stop()
    microphone.thread.join()
    assert (microphone.device.name, microphone.device.identity) == (usb.format(2), before.identity)
    assert find_input(usb.format(1), list_inputs()).name == usb.format(2)
    machine({"ALSA": (48000, [usb.format(2), usb.format(3)])})
    assert len({device.identity for device in list_inputs()}) == 2
    assert remembered_input(usb.format(1), "ALSA", list_inputs()) is None


def test_mme_stands_in_with_its_safe_buffer(machine):
    stream = first_stream(machine(WINDOWS, refusing=["Windows WASAPI"]))
    assert (stream.host, stream.device, stream.latency) == ("MME", 1, 0.09)


def test_core_audio_is_asked_for_short_bursts(machine):
    stream = first_stream(machine({"Core Audio": (48000, ["MacBook Air Microphone"])}))
    assert (stream.latency, stream.blocksize) == (0.02, 480)


@pytest.mark.parametrize("host", ["Core Audio", "MME"])
def test_namesakes_are_told_apart_and_neither_stands_in_for_the_other(machine, host):
    opened = machine({host: (48000, ["Built-in", "USB", "USB"])})
    assert [device.name for device in list_inputs()] == ["Built-in", "USB #1", "USB #2"]
    microphone = Microphone("USB #2", host)
    microphone.start()
    assert wait_for(lambda: opened)[0].device == 2
    reopened = machine({host: (48000, ["Built-in", "USB"])})
    wait_for(lambda: len(microphone.devices) == 2)
    microphone.stop()
    microphone.thread.join()
    assert not reopened
    assert "“USB #2”" in microphone.problem


@pytest.fixture
def defaults(monkeypatch):
    """The system's default input and output, to be moved by the test."""
    now = ["built-in microphone", "built-in speaker"]
    monkeypatch.setattr(portaudio, "default_devices", lambda: tuple(now))
    monkeypatch.setattr(portaudio, "_known_defaults", tuple(now))
    return now


def test_headphones_that_are_plugged_in_later_get_the_sound(machine, defaults):
    opened, restarts = machine({"Core Audio": (48000, ["Built-in"])}), []
    sys.modules["sounddevice"]._initialize = lambda: restarts.append(len(opened))
    speaker = Speaker(48000, 2)
    wait_for(lambda: opened)
    defaults[1] = "headphones"
    wait_for(lambda: len(opened) == 2)
    speaker.close()
    assert restarts == [1]


def test_an_output_that_comes_later_plays_nothing_from_before_it(machine, monkeypatch):
    monkeypatch.setattr("app.audio.output.speaker._RETRY_S", 0.05)
    refusing = ["Core Audio"]
    opened = machine({"Core Audio": (48000, ["Built-in"])}, refusing)
    speaker, out = Speaker(48000, 1), np.zeros((4800, 1), np.float32)
    speaker.play(np.full((24000, 1), 0.5))
    wait_for(lambda: speaker.available is False)
    speaker.play(np.full((9600, 1), 0.5))
    refusing.clear()
    wait_for(lambda: opened)
    opened[0].callback(out, len(out), None, None)
    speaker.close()
    assert not out.any()


def test_a_new_default_microphone_is_followed_but_not_during_a_take(machine, defaults):
    def deliver():
        status = SimpleNamespace(input_overflow=False)
        stream.callback(np.zeros((480, 2), np.float32), 480, None, status)

    opened = machine({"Core Audio": (48000, ["Built-in"])})
    microphone = Microphone()
    warnings = []
    microphone.warn = warnings.append
    microphone.pinned = True
    microphone.start()
    (stream,) = wait_for(lambda: opened)
    reopened = machine({"Core Audio": (48000, ["USB", "Built-in"])})
    defaults[0] = "USB"
    portaudio.follow_defaults(interrupt_inputs=False)  # as a speaker does
    wait_for(lambda: deliver() or microphone.ring.written > 120 * 480)  # past a check, at 2 s
    assert not reopened
    microphone.pinned = False
    wait_for(lambda: deliver() or microphone.device.name == "USB")
    microphone.stop()
    microphone.thread.join()
    assert warnings == ["The default input is now “USB”."]
