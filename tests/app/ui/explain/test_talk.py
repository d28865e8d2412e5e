"""Presentation mode and the generator."""

import numpy as np
import pytest
from PySide6.QtWidgets import QApplication, QDialog

from tests.signals import rich


def test_no_command_opens_a_dialog_in_a_presentation(user):
    user.press("D")
    user.see_labels("A4")
    user.press("F11")
    keys = {action.keys[0].toString() for action in user.window.registry.actions if action.keys}
    for key in sorted(keys - {"F11", "Esc", "Ctrl+Q"}):
        user.press(key)
        assert QApplication.activeModalWidget() is None
        assert not [dialog for dialog in user.window.findChildren(QDialog) if dialog.isVisible()]


def test_one_key_swaps_a_dead_microphone_for_the_generator(user):
    user.session.inputs.use_microphone()
    user.wait_for(lambda: user.banner)
    user.press("G")
    user.see_labels("C4", "E4", "G4")
    user.press("]", "]")
    user.see_labels("D4", "F♯4", "A4")
    user.press("G")
    user.wait_for(lambda: user.banner and not user.labels)


@pytest.mark.parametrize("keys", [["C"], ["Ctrl+3", "1"], ["C", "Ctrl+3", "1"]])
def test_a_microphone_lost_after_the_chord_puts_no_banner_over_the_talk(user, mic, keys):
    mic.plug().play(sum(rich(hz, 30) for hz in (261.63, 329.63, 392)) / 3)
    user.session.inputs.use_microphone()
    user.press("F11")
    user.wait_for(lambda: user.session.last_chord.best)
    user.press(*keys)
    mic.unplug()
    user.wait_for(lambda: user.session.status.problem)
    user.press("Ctrl+T")
    assert not user.banner
    assert ("FROZEN" in user.window.status.badge.text()) == (keys == ["C"])
    user.press("Esc")
    assert user.banner


def test_a_dc_offset_is_kept_off_the_projector_and_off_the_slides(user, mic):
    mic.plug().play(rich(220, 60) + 0.3)
    user.session.inputs.use_microphone()
    user.wait_for(lambda: "DC offset" in user.banner)
    for key in ("F11", "PgDown", "Esc"):
        user.press(key)
        assert not user.banner
    user.press("Ctrl+1")
    assert "DC offset" in user.banner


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
    from app.audio.inputs.microphone import Microphone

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
