"""Every step of the talk at 1920x1080, in the real window, with the microphone running."""

import time

import numpy as np

from dspcore import midi_to_hz
from dspcore.synth import pluck
from tests.benchmarks.live import Run, press, resident_mb

SIX_STRINGS = (40, 47, 52, 56, 59, 64)
ARRIVING_S, LONGEST_S = 1.0, 2.5


def _play_strums(mic):
    time_s = np.arange(3 * 48000) / 48000
    strum = sum(pluck(midi_to_hz(m), time_s, length_s=2.5, rate_hz=48000) for m in SIX_STRINGS)
    mic.plug().play(np.tile(0.08 * strum, 50), 48000)


def memory(mic, folder):
    """The whole program, through every step."""
    from app.ui.explain.script import STEPS

    _play_strums(mic)
    run = Run(folder, "--present", size="1920x1080")
    sizes_mb = [resident_mb(run.process)]
    for step in STEPS[1:]:
        press("x" if step.is_deeper else "Next")
        time.sleep(ARRIVING_S + 0.3)
        sizes_mb.append(resident_mb(run.process))
    yield "resident at the opening, MB", sizes_mb[0], None
    yield "most resident in the talk, MB (<= 200)", max(sizes_mb), max(sizes_mb) <= 200
    run.finish()


def every_step(mic, _folder):
    """Frames are counted while a step grows out of the one before, and while it moves."""
    from PySide6.QtWidgets import QApplication

    from app.ui.explain.script import STEPS
    from app.ui.launch import start_qt
    from tests.user import User

    QApplication.instance() or start_qt()
    user, slowest_ms = User(), 0.0
    _play_strums(mic)
    user.session.inputs.use_microphone()
    user.press("F11")
    user.wait_for(lambda: user.session.last_chord.best)
    for place, step in enumerate(STEPS):
        user.press("X" if step.is_deeper else "PgDown")
        assert user.view("explain").place == place
        user.pause(0.1)  # its first frame works out what the step needs
        for part, seconds in (("arriving", ARRIVING_S), ("moving", step.moves_s or step.is_live)):
            if seconds:
                user.session.diagnostics.reset()
                started_s, seconds = time.thread_time(), min(seconds, LONGEST_S)
                user.pause(seconds)
                fps = user.session.diagnostics.report()["fps"]
                frame_ms = 1000 * (time.thread_time() - started_s) / (fps * seconds)
                slowest_ms = max(slowest_ms, frame_ms)
                yield f"{step.name}, {part}: fps (>= 50), at {frame_ms:.1f} ms", fps, fps >= 50
    yield "most CPU of the window's thread a frame, ms (<= 20)", slowest_ms, slowest_ms <= 20
    yield "dropped samples (0)", (lost := user.session.analysis.worker.dropped_samples), not lost
    user.leave()
