"""Screens of other densities. Qt fixes its screens at the start, so each test is a process."""

import multiprocessing
import subprocess
from concurrent.futures import ProcessPoolExecutor

import numpy as np
import pytest

from tests.conftest import need
from tests.rig import start_x_server


@pytest.fixture
def own_display(monkeypatch):
    need("xrandr")
    monkeypatch.setenv("DISPLAY", "")  # so that the other tests get theirs back
    server = start_x_server()
    yield
    server.terminate()
    server.wait()


def in_new_process(job):
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        return pool.submit(with_user, job).result()


def with_user(job):
    from app.ui.launch import start_qt
    from tests.user import User

    start_qt()
    user = User()
    try:
        return job(user)
    finally:
        user.leave()


def pixels(user):
    """Return what has been painted, without painting anew."""
    user.pause(0.1)
    image = user.window.screen().grabWindow(user.window.winId()).toImage()
    return np.frombuffer(image.constBits(), np.uint8).reshape(image.height(), -1, 4)[..., :3].copy()


def moved_and_restyled(user):
    """Changing the theme and changing it back draws everything anew."""
    window = user.window
    window.setGeometry(0, 0, 600, 500)
    user.wait_for(lambda: pixels(user).shape[1] == 600)
    window.move(660, 0)
    user.wait_for(lambda: window.devicePixelRatioF() == 2)
    window.resize(600, 500)
    user.wait_for(lambda: pixels(user).shape[1] == 1200)
    moved = pixels(user)
    user.press("Ctrl+T", "Ctrl+T")
    return moved, pixels(user)


def black_pixels_at_many_sizes(user):
    user.press("Ctrl+T")  # nothing is black in the light theme
    counts = []
    for step in range(8):
        user.window.setGeometry(0, 0, 1280 + step, 720 + 5 * step)
        counts.append(int((pixels(user).max(axis=2) == 0).sum()))
    return counts


def test_axes_are_drawn_anew_on_a_denser_screen(own_display, monkeypatch):
    for name, place in (("A", "640/1x1080/1+0+0"), ("B", "1280/1x1080/1+640+0")):
        subprocess.run(["xrandr", "--setmonitor", name, place, "none"], check=True)
    monkeypatch.setenv("QT_SCREEN_SCALE_FACTORS", "A=1;B=2")
    moved, restyled = in_new_process(moved_and_restyled)
    assert np.argwhere((moved != restyled).any(axis=2)).tolist() == []


def test_no_plot_has_a_black_edge_at_125_percent(own_display, monkeypatch):
    monkeypatch.setenv("QT_SCALE_FACTOR", "1.25")
    assert in_new_process(black_pixels_at_many_sizes) == [0] * 8
