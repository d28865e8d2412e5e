"""The battery's state, from folders laid out as Linux's /sys/class/power_supply."""

import ctypes
from types import SimpleNamespace
from unittest import mock

import pytest

from app.session.power import battery

DRAINING = {"status": "Discharging"}
MOUSE = {"status": "Discharging", "scope": "Device", "online": "1"}


def on(platform, monkeypatch):
    monkeypatch.setattr(battery, "sys", SimpleNamespace(platform=platform))


@pytest.mark.parametrize(
    ("supplies", "expected"),
    [
        ({"BAT0": DRAINING, "AC": {"online": "0"}}, True),
        ({"BAT0": DRAINING, "BAT1": {"status": "Not charging"}, "hidpp_battery_0": MOUSE}, True),
        ({"BAT0": {"status": "Charging"}, "AC": {"online": "1"}}, False),
        ({"BAT0": DRAINING, "ADP1": {"online": "1"}}, False),  # down to a charging limit
        ({"hidpp_battery_0": MOUSE}, False),
        ({"BAT0": {}}, False),
        ({}, False),
    ],
)
def test_linux(tmp_path, monkeypatch, supplies, expected):
    on("linux", monkeypatch)
    monkeypatch.setattr(battery, "_POWER_SUPPLIES", tmp_path / "supplies")
    for name, attributes in supplies.items():
        (folder := tmp_path / "supplies" / name).mkdir(parents=True)
        for attribute, text in attributes.items():
            (folder / attribute).write_text(text + "\n")
    assert battery.is_on_battery() is expected


@pytest.mark.parametrize(
    ("mains", "succeeds", "expected"), [(0, 1, True), (1, 1, False), (255, 1, False), (0, 0, False)]
)
def test_windows(monkeypatch, mains, succeeds, expected):
    def read(status):
        status[0] = mains
        return succeeds

    on("win32", monkeypatch)
    windll = SimpleNamespace(kernel32=SimpleNamespace(GetSystemPowerStatus=read))
    monkeypatch.setattr(ctypes, "windll", windll, raising=False)
    assert battery.is_on_battery() is expected


@pytest.mark.parametrize(("left_s", "expected"), [(7200.0, True), (-1.0, True), (-2.0, False)])
def test_macos(monkeypatch, left_s, expected):
    on("darwin", monkeypatch)
    iokit = SimpleNamespace(IOPSGetTimeRemainingEstimate=mock.Mock(return_value=left_s))
    monkeypatch.setattr(ctypes, "CDLL", lambda _: iokit)
    assert battery.is_on_battery() is expected
