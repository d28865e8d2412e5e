"""Every step of the talk at 1920x1080, in the real window, with the microphone running."""

import time

import numpy as np

from dspcore import midi_to_hz
from dspcore.synth import pluck

SIX_STRINGS = (40, 47, 52, 56, 59, 64)
STILL_S, LONGEST_S = 2.0, 6.0


def every_step(mic, _folder):
    """A step that stands still is not repainted in use. Here each one is, at every frame."""
    from PySide6.QtCore import QEvent, QObject
    from PySide6.QtWidgets import QApplication

    from app.ui.explain.slide import PLACES, step_at
    from app.ui.launch import start_qt
    from tests.user import User

    class Paints(QObject):
        count = 0

        def eventFilter(self, _watched, event):
            self.count += event.type() == QEvent.Type.Paint
            return False

    QApplication.instance() or start_qt()
    user, paints, time_s = User(), Paints(), np.arange(3 * 48000) / 48000
    strum = sum(pluck(midi_to_hz(m), time_s, length_s=2.5, rate_hz=48000) for m in SIX_STRINGS)
    mic.plug().play(np.tile(0.08 * strum, 50), 48000)
    user.session.use_microphone()
    user.press("F11", "Ctrl+2")
    user.wait_for(lambda: user.session.last_chord.best)
    stage = user.view("explain").stage
    stage.installEventFilter(paints)
    view, show = user.view("explain"), user.view("explain").show_display
    view.show_display = lambda display: (show(display), stage.update())
    for place, (scene, step) in enumerate(PLACES):
        user.press("PgDown")
        user.pause(0.1)  # its first frame works out what the step needs
        paints.count, started = 0, time.perf_counter()
        user.pause(min(max(step_at(place).moves_s, STILL_S), LONGEST_S))
        fps = paints.count / (time.perf_counter() - started)
        yield f"step {scene + 1}.{step + 1}: fps at 1920x1080 (>= 50)", fps, fps >= 50
    yield "dropped samples (0)", (lost := user.session.worker.dropped_samples), not lost
    user.leave()
