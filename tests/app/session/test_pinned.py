import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from app.session.notifications import Notifications
from app.session.spectrum.pinned import PinnedReference

VERSION_1 = {"version": 1, "title": "Hall", "frequency_hz": [0.0, 5.0], "level_dbfs": [-9.0, -3.0]}


def test_version_1_opens_whole(tmp_path):
    np.savez(tmp_path / "reference.npz", **VERSION_1)
    curve = PinnedReference(tmp_path / "settings.json", Notifications()).curve
    assert (curve.title, *curve.frequency_hz, *curve.level_dbfs) == ("Hall", 0, 5, -9, -3)


@pytest.mark.parametrize(
    "change",
    [
        {"version": 2},
        {"level_dbfs": [1.0]},
        {"level_dbfs": ["a", "b"]},
        {"frequency_hz": [0, np.nan]},
        {"title": 5},
        "cut",
        "empty",
    ],
)
def test_an_unreadable_one_is_reported_and_left_alone(tmp_path, change):
    path = tmp_path / "reference.npz"
    np.savez(path, **VERSION_1 | (change if isinstance(change, dict) else {}))
    if isinstance(change, str):
        path.write_bytes(path.read_bytes()[: 200 * (change == "cut")])
    pinned = PinnedReference(tmp_path / "settings.json", notifications := Notifications())
    pinned.curve = None
    assert (pinned.curve, path.exists()) == (None, True)
    assert "unreadable" in notifications.take()[0].text


@settings(max_examples=300)
@given(place=st.integers(0, 1100), byte=st.integers(0, 255))
def test_any_damage_leaves_the_whole_curve_or_a_message(tmp_path, place, byte):
    path = tmp_path / "reference.npz"
    np.savez_compressed(path, **VERSION_1)
    data = bytearray(path.read_bytes())
    data[place % len(data)] = byte
    path.write_bytes(data)
    curve = PinnedReference(tmp_path / "settings.json", notifications := Notifications()).curve
    if curve:
        assert (curve.title, *curve.level_dbfs) == ("Hall", -9, -3)
    else:
        assert "unreadable" in notifications.take()[0].text
