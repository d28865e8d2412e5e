"""Whole journeys through the real program, under a window manager, judged by what it leaves."""

import json
from xml.etree import ElementTree

import numpy as np
import pandas
import pytest
import soundfile

from tests.conftest import need
from tests.desktop import Desktop, wait_for
from tests.rig import tonescope
from tests.signals import rich

SCREEN = (0, 0, 1920, 1080)


@pytest.fixture
def desktop(private_home):
    for program in ("Xvfb", "openbox", "xdotool", "xwininfo"):
        need(program)
    desk = Desktop()
    yield desk
    desk.close()


def export(desktop, path):
    """Save the view as SVG, as soon as there is sound on screen, and return its words."""

    def asked():
        if "Export" in desktop.xdotool("getactivewindow", "getwindowname"):
            return True
        desktop.press("ctrl+s")

    path.unlink(missing_ok=True)
    wait_for(asked)
    desktop.press("ctrl+a")
    desktop.enter(path)
    wait_for(path.exists)
    desktop.wait_for_title("– Tonescope")
    return " ".join(ElementTree.parse(path).getroot().itertext())


def is_on_screen(frame):
    return min(frame[:2]) >= 0 and frame[2] <= SCREEN[2] and frame[3] <= SCREEN[3]


def test_tuning_to_432(desktop, tmp_path):
    soundfile.write(tmp_path / "a.wav", rich(432, 1), 48000)
    program = desktop.launch(tmp_path / "a.wav", "--view", "tuner")
    wait_for(lambda: "FLAT" in export(desktop, tmp_path / "a.svg"))
    desktop.press(*["shift+Tab"] * 5)  # back past the file's three controls and the tolerance
    desktop.enter("432")
    wait_for(lambda: desktop.saved.get("a4_hz") == 432)
    wait_for(lambda: "IN TUNE" in export(desktop, tmp_path / "a.svg"))
    assert "target 432.00 Hz" in (tmp_path / "a.svg").read_text()
    desktop.quit(program)


def test_a_tuning_saved_in_one_window_outlives_another(desktop, tmp_path):
    first = desktop.launch()
    second = desktop.launch()
    desktop.press("alt+t", "y")
    desktop.wait_for_title("Your own tuning")
    desktop.enter("Saz", "G3 D3 Bb3")
    desktop.wait_for_title("– Tonescope")
    desktop.quit(second)
    desktop.turn_to(first)
    desktop.press("ctrl+t")
    desktop.quit(first)
    assert (desktop.saved["own_tunings"], desktop.saved["theme"]) == ({"Saz": "G3 D3 Bb3"}, "light")
    soundfile.write(tmp_path / "a.wav", rich(220, 1), 48000)
    lines = tonescope("analyze", tmp_path / "a.wav", "--instrument", "Saz", "--format", "jsonl")
    assert json.loads(lines.stdout.splitlines()[-1])["note"] == "A#3"


def test_recording_and_exporting(mic, desktop, tmp_path):
    mic.plug(8000, 1).play(rich(220, 120, 8000), 8000)
    program = desktop.launch()
    desktop.press("r")
    (take,) = wait_for(lambda: list(tmp_path.glob("Tonescope/take-*.wav")))
    wait_for(lambda: soundfile.info(take).duration > 1 if take.stat().st_size > 999 else None)
    desktop.press("r")
    desktop.quit(program)
    program = desktop.launch(take)
    wait_for(lambda: "A3" in export(desktop, tmp_path / "a.svg"))
    desktop.press("s")
    (table,) = wait_for(lambda: list(tmp_path.glob("Tonescope/snapshot-*.csv")))
    desktop.quit(program)
    samples, rate = soundfile.read(take, always_2d=True)
    loudest_hz = abs(np.fft.rfft(samples[:, 0])).argmax() * rate / len(samples)
    spectrum = pandas.read_csv(table)
    assert loudest_hz == pytest.approx(220, abs=1)
    assert spectrum.frequency_hz[spectrum.level_dbfs.idxmax()] == pytest.approx(220, abs=6)


def test_giving_the_talk_after_a_rehearsal(desktop):
    rehearsal = desktop.launch()
    desktop.press("ctrl+3", "8")
    desktop.quit(rehearsal)
    assert desktop.saved["view"] == "explain"
    talk = desktop.launch("--present")
    wait_for(lambda: desktop.frame == SCREEN)
    desktop.press("g", "Prior")  # from the opening
    wait_for(lambda: desktop.saved["view"] == "analyzer")
    desktop.press(*["Next"] * 18, *"876543210")
    wait_for(lambda: desktop.saved["view"] == "explain")
    desktop.press("Prior", "Escape")
    wait_for(lambda: desktop.saved["view"] == "analyzer")
    wait_for(lambda: desktop.frame[2] - desktop.frame[0] < 1300 and is_on_screen(desktop.frame))
    desktop.quit(talk)


def test_the_window_comes_back_to_its_place_and_never_off_the_screen(desktop):
    program = desktop.launch()

    def moved():  # for its first second the window is still finding its place
        desktop.xdotool("getactivewindow", "windowmove", 600, 300)
        return desktop.saved.get("window_place") == [600, 300]

    wait_for(moved)
    place = desktop.frame
    desktop.quit(program)
    program = desktop.launch()
    wait_for(lambda: desktop.frame == place)
    desktop.press("F11")
    wait_for(lambda: desktop.frame == SCREEN)
    desktop.press("F11")
    wait_for(lambda: desktop.frame == place)
    desktop.quit(program)
    program = desktop.launch(QT_SCALE_FACTOR="2")
    wait_for(lambda: is_on_screen(desktop.frame))
    desktop.quit(program)
    assert (desktop.saved["window_width"], desktop.saved["window_place"]) == (1280, [600, 300])


@pytest.mark.parametrize("layout", ["ru", "gr", "fr"])
def test_keys_work_by_their_place_on_other_keyboard_layouts(desktop, layout):
    key_2, key_h, key_t = "11", "43", "28"  # X's codes of the places that these have in the US
    desktop.set_layout(layout)
    desktop.launch("--demo")
    desktop.press(key_h, f"ctrl+{key_t}", f"ctrl+{key_2}")
    wanted = {"peak_hold": True, "theme": "light", "view": "tuner"}
    wait_for(lambda: wanted.items() <= desktop.saved.items())


def test_leaving_the_full_screen_through_the_desktop_ends_the_presentation(desktop, tmp_path):
    desktop.launch("--demo", "--present")
    wait_for(lambda: desktop.frame == SCREEN)
    desktop.press("super+f")
    wait_for(lambda: desktop.frame[2] - desktop.frame[0] < 1400 and is_on_screen(desktop.frame))
    export(desktop, tmp_path / "a.svg")  # a presentation would open no dialog


def test_the_flag_saves_power_for_one_run_only(desktop, tmp_path):
    program = desktop.launch("--demo", "--save-power", "--stats", tmp_path / "stats.json")
    export(desktop, tmp_path / "a.svg")  # so that frames have been painted
    desktop.press("h")
    wait_for(lambda: desktop.saved.get("peak_hold"))
    desktop.quit(program)
    assert 0 < json.loads((tmp_path / "stats.json").read_text())["fps"] < 33
    assert desktop.saved.get("save_power", "auto") == "auto"
