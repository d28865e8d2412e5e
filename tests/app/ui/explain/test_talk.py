"""Presentation mode, the generator and the Explain view."""

from dataclasses import replace
from itertools import product
from xml.etree import ElementTree

import numpy as np
import pytest
from PySide6.QtWidgets import QAbstractButton, QApplication, QComboBox, QDialog, QSlider

from app.ui.explain.scene import Knobs, Moment
from app.ui.explain.view import SCENES, Slide
from app.ui.paint.figure import render, render_image
from app.ui.paint.theme import Look, load_theme
from tests.signals import last_frame, noise, rich, sine

SOUNDS = {
    "silence": (np.zeros(48000), 48000),
    "noise": (noise(2, 8000, 3), 8000),
    "offset": (np.ones(4410), 44100),
    "note": (rich(82.4, 1, 192000), 192000),
    "slow": (sine(200, 2, 1000), 1000),
}
LOOK = Look(load_theme("dark"))


def test_a_clicker_steps_through_a_bare_full_screen(user):
    user.press("G", "F11")
    window = user.window
    user.wait_for(lambda: window.size() == window.screen().size())
    seen = []
    for _ in range(10):
        user.pause(0.15)
        seen.append(getattr(window.view, "index", user.session.settings.view))
        controls = [
            w for kind in (QAbstractButton, QComboBox, QSlider) for w in window.findChildren(kind)
        ]
        assert not [widget for widget in controls if widget.isVisible()]
        user.press("PgDown")
    assert seen == ["analyzer", "tuner", 0, 1, 2, 3, 4, 5, 6, 6]
    user.press(*["PgUp"] * 7, "?")
    assert (user.session.settings.view, window.help.isVisible()) == ("tuner", True)
    user.press("Esc")
    assert (window.help.isVisible(), window.presenting) == (False, True)
    user.press("Esc")
    user.wait_for(lambda: window.width() == 1280 and window.toolbar.isVisible())


def test_no_command_opens_a_dialog_in_a_presentation(user):
    user.press("D")
    user.see_labels("A4")
    user.press("F11")
    keys = {action.shortcut().toString() for action in user.window.registry.actions}
    for key in sorted(keys - {"", "F11", "Esc", "Ctrl+Q"}):
        user.press(key)
        assert QApplication.activeModalWidget() is None
        assert not [dialog for dialog in user.window.findChildren(QDialog) if dialog.isVisible()]


def test_one_key_swaps_a_dead_microphone_for_the_generator(user):
    user.session.use_microphone()
    user.wait_for(lambda: user.banner)
    user.press("G")
    user.see_labels("C4", "E4", "G4")
    user.press("]", "]")
    user.see_labels("D4", "F♯4", "A4")
    user.press("G")
    user.wait_for(lambda: user.banner and not user.labels)


def test_the_generators_panel_plays_live(user):
    user.press("G", "N")
    user.see_labels("A4")
    user.enter("Hz of sinusoid 1", "330")
    user.see_labels("E4")
    for _ in range(9):
        user.click("Add")
    user.enter("Phase ° of sinusoid 8", "90")
    sinusoids = user.session.inputs.generator.synth.patch.sinusoids
    assert (len(sinusoids), sinusoids[7].hz, sinusoids[7].phase_rad) == (8, 2640, np.pi / 2)


def test_aloud_starts_quiet_and_without_a_click(user, mic):
    from app.audio.microphone import Microphone

    listener = Microphone()
    mic.plug()
    listener.start()
    ring = user.wait_for(lambda: listener.ring)
    user.press("G", "A")
    user.wait_for(lambda: np.count_nonzero(ring.copy(0, ring.written)[:, 0]) > 4800)
    listener.stop()
    heard = ring.copy(0, ring.written)[:, 0]
    start = np.flatnonzero(heard)[0]
    assert abs(heard[start : start + 48]).max() < 0.01
    assert 0.03 < abs(heard).max() < 0.1


def test_keys_turn_a_scenes_knobs_and_its_snapshot_is_the_scene(user, tmp_path):
    user.press("G", "N", "N", "N", "4")
    view = user.window.view
    user.wait_for(lambda: view.knobs.size == 10 and user.session.shown.time_s > 0.3)
    user.press("Right")  # from the strongest bin, which is 2
    user.pick_file("Export the snapshot as…", tmp_path / "probe.svg")
    user.session.notices.finish_jobs()
    text = " ".join(ElementTree.parse(tmp_path / "probe.svg").getroot().itertext())
    assert "Bin 3 of 10 is 2400.0 Hz: length 5.00, angle 0.00, so amplitude 1.000" in text
    assert "−1.62" in text


def test_listening_plays_the_rebuilt_sound(user, mic):
    mic.plug()
    user.press("G", "7")
    user.wait_for(lambda: user.session.shown and user.session.shown.time_s > 0.6)
    user.press(*["Left"] * 5, "Return")
    assert user.session.frozen
    clip = user.session.inputs.cue._clip
    assert np.count_nonzero(abs(np.fft.rfft(clip)) > 1e-6) == 1
    user.press("PgUp")
    assert user.session.inputs.cue is None


@pytest.mark.parametrize("sound", SOUNDS)
@pytest.mark.parametrize("scene", SCENES, ids=lambda scene: scene.title)
def test_every_scene_draws_any_sound_at_the_ends_of_its_knobs(application, scene, sound):
    frame = last_frame(*SOUNDS[sound])
    ends = [[knob.values(Knobs())[end] for end in (0, -1)] for knob in scene.knobs]
    empty = render_image(Slide(scene, None), (640, 480), LOOK)
    for values in product(*ends):
        knobs = replace(Knobs(), **{k.key: v for k, v in zip(scene.knobs, values, strict=True)})
        slide = Slide(scene, Moment(frame, knobs, 3.3, 440))
        assert render_image(slide, (640, 480), LOOK) != empty
        assert b"nan" not in render(slide, ".svg", (640, 480), LOOK).replace(b"dominant", b"")
