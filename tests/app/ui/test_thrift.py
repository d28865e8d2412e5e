"""What saves CPU must not change what is seen."""

import subprocess
import sys

import numpy as np
import pytest
from PySide6.QtCore import QCoreApplication, QEvent, QObject, QPoint, QRectF
from PySide6.QtGui import QImage, QPainter
from scipy.ndimage import morphological_gradient

from app.ui.plots.fill import FillImage
from app.ui.shell.frame_timer import FrameTimer
from tests.signals import noise, plucked, rich, sine


def pixels(picture):
    image = picture.toImage().convertToFormat(QImage.Format.Format_RGB32)
    return np.frombuffer(image.constBits(), np.uint8).reshape(image.height(), -1, 4).astype(int)


def play_a_wavering_note(user):
    """It swings by 24 cents and 6 dB, and keeps its name, so nothing is ever repainted whole."""
    time_s = np.arange(20 * 16000) / 16000
    swing = np.sin(2 * np.pi * time_s)
    phase = 2 * np.pi * 220 * time_s + 3 * swing
    user.open((3 + swing) * (0.1 * np.sin(phase) + 0.03 * np.sin(2 * phase)), 16000)
    user.wait_for_note("A3")


def on_screen_and_afresh(window, part):
    """No frame can come between the two, because the event loop does not run."""
    for kind in (QEvent.Type.MetaCall, QEvent.Type.UpdateRequest):
        QCoreApplication.sendPostedEvents(None, kind)
    corner = part.mapTo(window, QPoint())
    box = corner.x(), corner.y(), part.width(), part.height()
    on_screen = pixels(window.screen().grabWindow(window.winId(), *box))
    return on_screen, pixels(part.grab())


def check_painting_in_parts(user, *parts):
    """Each part is compared while the sound plays, until it has shown six different pictures."""
    seen = {part: set() for part in parts}

    def compare():
        for part, pictures in seen.items():
            on_screen, afresh = on_screen_and_afresh(user.window, part)
            # Qt shifts large letters by up to a tenth of a pixel, by an offset that the last small
            # letter left in the font. So only an edge may differ, by about that share of its step.
            steps = morphological_gradient(afresh, (3, 3, 1))
            is_same = np.abs(on_screen - afresh) <= np.ceil(steps / 8)
            assert is_same.all(), f"{type(part).__name__} is stale"
            pictures.add(hash(afresh.tobytes()))
        return min(map(len, seen.values())) >= 6

    user.wait_for(compare)


def test_a_tuner_painted_in_parts_equals_one_painted_afresh(user):
    user.restart(view="tuner", show_strobe=True)
    play_a_wavering_note(user)
    check_painting_in_parts(user, user.window.view.dial, user.window.view.strobe)


def test_an_analyzer_painted_in_parts_equals_one_painted_afresh(user):
    play_a_wavering_note(user)
    view = user.window.view
    parts = view.readout, view.waveform, view.spectrum, user.window.status.meter
    check_painting_in_parts(user, *parts)


@pytest.mark.parametrize("seed", range(3))
def test_a_fill_that_is_kept_equals_a_new_one(user, seed):
    def painted(fill, x, y):
        image = QImage(60, 40, QImage.Format.Format_RGB32)
        image.fill(0)
        with QPainter(image) as painter:
            fill.paint(painter, QRectF(5, 4, 50, 30), x, y, "#40c0f0")
        return image

    random, kept = np.random.default_rng(seed), FillImage()
    for _ in range(10):
        x, y = np.sort(random.uniform(5, 55, 20)), random.uniform(0, 40, 20)
        assert painted(kept, x, y) == painted(FillImage(), x, y)
    image = painted(kept, np.array([10.0, 50.0]), np.array([20.0, 20.0]))
    places = (30, 19), (30, 20), (30, 33), (30, 34), (9, 25), (10, 25)
    is_filled = [image.pixelColor(*place).blue() > 0 for place in places]
    assert is_filled == [False, True, True, False, False, True]


def test_the_pitch_trace_that_is_added_to_equals_the_history(user):
    user.press("Ctrl+2")
    user.open(plucked([45, 57], 0.6) + noise(1.2, deviation=1e-4), loop=False)
    timeline, trace = user.session.timeline, user.window.view.trace
    user.wait_for(lambda: timeline.frozen and timeline.shown.time_s > 1.18)

    def is_current():
        cents = np.array([one.cents for one in reversed(timeline.history.columns)], dtype=float)
        drawn, is_near = trace.curve.getData()[1], np.abs(cents) < 50
        return len(drawn) == len(cents) and np.array_equal(drawn[is_near], cents[is_near])

    user.wait_for(lambda: trace.curve.isVisible() and is_current())


def test_loading_the_window_keeps_no_source_code_in_memory():
    code = "import linecache, app.ui.launch; print(*linecache.cache)"
    kept = subprocess.check_output([sys.executable, "-c", code], text=True)
    assert "pyqtgraph" not in kept


def test_the_spectrum_that_the_tuner_hides_is_still_current(user):
    user.choose("Peak hold")
    user.press("Ctrl+2")
    sound = np.append(sine(750, 1), sine(1500, 1) * np.linspace(0.1, 1, 48000))
    user.open(sound, loop=False)
    user.wait_for(
        lambda: user.session.timeline.frozen and user.session.timeline.shown.time_s > 1.995
    )
    shown = user.session.timeline.shown
    assert np.array_equal(user.session.timeline.snapshot().power, shown.frame.spectrum.power)
    assert shown.held_power[128] == pytest.approx(0.25, rel=0.01)


def test_what_was_heard_behind_the_tuner_is_drawn_only_on_return(user):
    user.press("Ctrl+2", "G")
    timeline = user.session.timeline
    then_s = user.wait_for(lambda: timeline.origin_s > 1.5 and timeline.origin_s - 1)
    assert timeline.history.tile.column_at(then_s) is None
    user.press("Ctrl+1")
    codes, _ = user.wait_for(lambda: timeline.history.tile.column_at(then_s))
    assert codes.max() > 150


class PaintCounter(QObject):
    def __init__(self, widget):
        super().__init__(widget)
        self.count = 0
        widget.installEventFilter(self)

    def eventFilter(self, _widget, event):
        self.count += event.type() == QEvent.Type.Paint
        return False


def test_a_quiet_room_is_painted_seldom_and_a_note_wakes_the_window(user, mic):
    mic.plug().play(3e-4 * np.random.default_rng(0).standard_normal(60 * 48000))
    frame_timer, timeline = user.window.findChild(FrameTimer), user.session.timeline
    user.session.inputs.use_microphone()
    start_s = user.wait_for(lambda: frame_timer.is_idle and timeline.shown).time_s
    paints = PaintCounter(user.window.view.spectrum.viewport())
    user.wait_for(lambda: timeline.shown.time_s > start_s + 2)
    # It is 60 a second with a note. A busy host can only lower the count.
    assert 0 < paints.count / (timeline.shown.time_s - start_s) < 20
    mic.play(rich(196, 60) / 20)
    user.wait_for(lambda: not frame_timer.is_idle)
    user.wait_for_note("G3")


def test_only_a_setting_that_the_spectrum_depends_on_lays_it_out_again(user):
    spectrum, layouts = user.window.view.spectrum, []
    redraw = spectrum.redraw
    spectrum.redraw = lambda: layouts.append(redraw())
    user.session.poll()
    user.session.preferences.change(record_float=True, span_ms=50, tolerance_cents=5.0)
    assert not layouts
    user.session.preferences.change(note_ticks=True)
    assert layouts
