import json
from concurrent.futures import ThreadPoolExecutor

import pytest

from app.session.notifications import Notifications
from app.session.settings.preferences import Preferences
from app.session.settings.values import Settings, load_settings

# As format 1 stores it, with no value a default. Every later release must open it whole.
FORMAT_1 = """{"version": 1, "theme": "light", "view": "tuner", "window_width": 1100,
"window_height": 650, "device_name": "USB", "device_host": "ALSA", "channel": 2, "fft_size": 1024,
"window": "flat-top", "overlap": 0.5, "padding": 2, "average_s": 0.5, "peak_hold": true,
"log_axis": false, "note_ticks": true, "span_ms": 50, "auto_gain": false, "show_waveform": false,
"show_spectrum": false, "show_spectrogram": false, "show_keys": false, "show_diagnostics": true,
"a4_hz": 442, "tolerance_cents": 1.5, "instrument": "Saz", "own_tunings": {"Saz": "G3 D3 A3"},
"temperament": "five", "own_scales": {"five": [240.0, 480.0, 720.0, 960.0, 1200.0]}, "root": 2,
"transpose": 9, "flats": true, "language": "german", "folder": "takes", "record_float": true,
"picture_width": 800, "picture_height": 600, "picture_theme": "dark"}"""


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_format_1_opens_whole(tmp_path, encoding):
    (tmp_path / "s.json").write_text(FORMAT_1, encoding)
    settings, problem = load_settings(tmp_path / "s.json")
    assert problem is None
    assert (vars(settings) | {"version": 1}).items() >= json.loads(FORMAT_1).items()
    assert (settings.tuning.strings, len(settings.tuning.scale.cents)) == ((55, 50, 57), 5)


def test_changes_persist_but_flags_do_not(tmp_path):
    preferences = Preferences(tmp_path / "new/s.json", Notifications())
    preferences.override(view="tuner", channel=2)
    preferences.change(a4_hz=415.0, channel=3)
    preferences.save()
    assert load_settings(tmp_path / "new/s.json") == (Settings(a4_hz=415.0, channel=3), None)
    assert json.loads((tmp_path / "new/s.json").read_text())["version"] == 1


def test_two_windows_each_write_only_what_they_changed(tmp_path):
    path = tmp_path / "s.json"
    path.write_text(FORMAT_1)
    one, two = Preferences(path, Notifications()), Preferences(path, Notifications())
    one.change(a4_hz=432.0, own_tunings={"Saz": "G3 D3 A3", "Oud": "C2 F2"}, own_scales={})
    two.change(theme="dark", own_tunings={"Saz": "A3 D3 G3", "Erhu": "D4 A4"})
    for window in (one, two, one):
        window.change(flats=False)
        window.save()
    stored = load_settings(path)[0]
    assert (stored.a4_hz, stored.theme, stored.own_scales) == (432, "dark", {})
    assert stored.own_tunings == {"Saz": "A3 D3 G3", "Oud": "C2 F2", "Erhu": "D4 A4"}


def test_windows_that_save_at_once_lose_nothing(tmp_path):
    def add_tunings(window):
        preferences = Preferences(tmp_path / "s.json", Notifications())
        for number in range(8):
            own = preferences.settings.own_tunings
            preferences.change(own_tunings=own | {f"{window}-{number}": "E2"})
            preferences.save()

    with ThreadPoolExecutor() as pool:
        list(pool.map(add_tunings, range(3)))
    assert len(load_settings(tmp_path / "s.json")[0].own_tunings) == 24


def test_a_change_that_could_not_be_saved_is_told_once_and_saved_later(tmp_path):
    (tmp_path / "config").write_text("a file where the folder should be")
    preferences = Preferences(tmp_path / "config/s.json", notifications := Notifications())
    preferences.change(a4_hz=415.0)
    for _ in range(2):
        preferences.save()
    assert ["not saved" in notification.text for notification in notifications.take()] == [True]
    (tmp_path / "config").unlink()
    preferences.save(again=True)
    assert load_settings(tmp_path / "config/s.json")[0].a4_hz == 415


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ('{"theme": "li', Settings()),
        ("[" * 100_000, Settings()),
        ("[1]", Settings()),
        (
            '{"theme": "light", "fft_size": 1000, "a4_hz": NaN, "root": true}',
            Settings(theme="light"),
        ),
        ('{"own_tunings": {"a": 5}, "own_scales": {"b": [0]}, "view": []}', Settings()),
        ('{"version": 9, "theme": "light", "hologram": 1}', Settings(theme="light")),
    ],
    ids=["cut", "deep", "list", "ranges", "shapes", "newer"],
)
def test_what_is_unusable_gets_defaults_and_the_old_file_is_kept(tmp_path, text, expected):
    (tmp_path / "s.json").write_text(text)
    for _ in range(2):
        notifications = Notifications()
        preferences = Preferences(tmp_path / "s.json", notifications)
        assert preferences.settings == expected
        assert "s-kept.json" in notifications.take()[0].text
    preferences.change(flats=True)
    preferences.save()
    assert [path.read_text() for path in tmp_path.glob("s-kept*")] == [text]
