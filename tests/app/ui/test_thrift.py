"""What saves CPU must not change what is seen."""

import numpy as np
import pytest
from PySide6.QtGui import QImage

from app.ui.shell.pacer import Pacer
from tests.signals import rich, sine


def pixels(picture):
    image = picture.toImage().convertToFormat(QImage.Format.Format_RGB32)
    return np.frombuffer(image.constBits(), np.uint8).reshape(-1, 4)[:, :3].astype(int)


def test_a_tuner_painted_in_parts_equals_one_painted_afresh(user):
    user.press("Ctrl+2")
    time_s = np.arange(20 * 48000) / 48000
    phase = 2 * np.pi * 220 * time_s + 3 * np.sin(2 * np.pi * time_s)  # 24 cents up and down
    user.open(0.3 * np.sin(phase) + 0.1 * np.sin(2 * phase))
    user.wait_for(
        lambda: (shown := user.session.screen.shown) and shown.time_s > 2 and shown.frame.note
    )
    user.session.screen.set_frozen(True)
    user.see_the_pause()
    user.pause(0.1)
    tuner, window = user.window.view, user.window
    for part in (tuner.dial, tuner.strobe):
        corner = part.mapTo(window, part.rect().topLeft())
        box = (corner.x(), corner.y(), part.width(), part.height())
        on_screen, style = (
            pixels(window.screen().grabWindow(window.winId(), *box)),
            part.paint_style,
        )
        part.set_paint_style(type(style)(style.theme, scale=2))
        part.grab()  # drops what was kept
        part.set_paint_style(style)
        afresh = pixels(part.grab())
        assert np.abs(afresh - afresh[0]).max() > 128
        assert np.abs(on_screen - afresh).max() < 64


def test_the_spectrum_that_the_tuner_hides_is_still_current_and_its_history_whole(user):
    user.choose("Peak hold")
    user.press("Ctrl+2")
    sound = np.append(sine(750, 1), sine(1500, 1) * np.linspace(0.1, 1, 48000))
    user.open(sound, loop=False)
    user.wait_for(lambda: user.session.screen.frozen and user.session.screen.shown.time_s > 1.995)
    shown = user.session.screen.shown
    assert np.array_equal(user.session.screen.snapshot().power, shown.frame.spectrum.power)
    assert shown.held_power[128] == pytest.approx(0.25, rel=0.01)
    for column in user.session.screen.columns:
        for start_s, hz in ((0.3, 750), (1.3, 1500)):
            if start_s < column.time_s < start_s + 0.7:
                assert column.rows_hz[column.level_codes.argmax()] == pytest.approx(hz, rel=0.01)


def test_a_quiet_room_is_painted_seldom_and_a_note_wakes_the_window(user, mic):
    mic.plug().play(3e-4 * np.random.default_rng(0).standard_normal(60 * 48000))
    pacer = user.window.findChild(Pacer)
    user.session.inputs.use_microphone()
    before = user.wait_for(lambda: pacer.resting and user.session.screen.shown)
    user.wait_for(
        lambda: (
            pacer.resting and (now := user.session.screen.shown) and now.position > before.position
        )
    )
    mic.play(rich(196, 60) / 20)
    user.wait_for(lambda: not pacer.resting)
    user.hear("G3")


def test_housekeeping_does_not_lay_the_spectrum_out_again(user):
    user.session.poll()  # the first one hides the rows that are not needed
    user.pause(0.1)
    window, axes = user.window, user.window.view.spectrum.axes
    user.session.poll()
    window.view.show_display(None)
    assert window.view.spectrum.axes is axes
