"""Every step of the talk at 1920x1080, in the real window, with the microphone running."""

from timeit import repeat

import numpy as np

from dspcore import midi_to_hz
from dspcore.synth import pluck

SIX_STRINGS = (40, 47, 52, 56, 59, 64)
STILL_S, LONGEST_S = 2.0, 8.0


def every_step(mic, _folder):
    """Frames are counted as `--stats` counts them, while the step moves if it does."""
    from PySide6.QtWidgets import QApplication

    from app.ui.explain.slide import PLACES, step_at
    from app.ui.launch import start_qt
    from tests.user import User

    QApplication.instance() or start_qt()
    user, time_s, repaints_ms = User(), np.arange(3 * 48000) / 48000, []
    strum = sum(pluck(midi_to_hz(m), time_s, length_s=2.5, rate_hz=48000) for m in SIX_STRINGS)
    mic.plug().play(np.tile(0.08 * strum, 50), 48000)
    user.session.inputs.use_microphone()
    user.press("F11", "Ctrl+2")
    user.wait_for(lambda: user.session.last_chord.best)
    for place, (scene, step) in enumerate(PLACES):
        user.press("PgDown")
        user.pause(0.1)  # its first frame works out what the step needs
        user.session.diagnostics.reset()
        user.pause(min(step_at(place).moves_s or STILL_S, LONGEST_S))
        fps = user.session.diagnostics.report(0)["fps"]
        yield f"step {scene + 1}.{step + 1}: fps at 1920x1080 (>= 50)", fps, fps >= 50
        repaints_ms.append(1000 * min(repeat(user.view("explain").stage.repaint, number=1)))
    yield "slowest whole repaint, ms (<= 20)", max(repaints_ms), max(repaints_ms) <= 20
    yield "dropped samples (0)", (lost := user.session.analysis.worker.dropped_samples), not lost
    user.leave()
