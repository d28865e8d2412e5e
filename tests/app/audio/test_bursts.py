"""A device that delivers in bursts, as Core Audio and Bluetooth do, on a simulated clock."""

import time

import numpy as np
import pytest

from app.audio.ring import RingBuffer
from app.session.session import Session
from app.session.settings.values import settings_path
from app.worker.thread import Analysis
from tests.signals import sine

RATE, FRAME_MS = 48000, 17


@pytest.fixture
def simulate(monkeypatch):
    """Return the age in ms of the picture at each frame of the screen, and how far it has moved."""
    session = Session(settings_path())
    session.close()

    def simulate(delivers_at):
        ring, samples, now_ms = RingBuffer(RATE, 1), sine(440, 4)[:, None], 0
        monkeypatch.setattr(time, "perf_counter", lambda: 100 + now_ms / 1000)
        analysis, shown_ms = Analysis(ring, session.analysis.config, 0), []
        for now_ms in range(3000):
            while delivers_at(now_ms) and ring.written + 480 <= now_ms * 48:
                ring.write(samples[ring.written :][:480])
            if now_ms % FRAME_MS == 0:
                analysis.step(session.analysis.config)
                if now_ms > 1000:
                    shown_ms.append((now_ms, 1000 * analysis.latest.time_s))
        monkeypatch.undo()
        painted, shown = np.transpose(shown_ms)
        return painted - shown, np.diff(shown)

    return simulate


@pytest.mark.parametrize("burst_ms", [20, 30, 50, 100, 200])
def test_every_screen_frame_finds_new_sound(simulate, burst_ms):
    ages_ms, steps_ms = simulate(lambda ms: ms % burst_ms == 0)
    assert np.mean(steps_ms > 0) * 1000 / FRAME_MS >= 55
    assert steps_ms.max() <= 2 * FRAME_MS
    assert ages_ms.max() <= burst_ms + 1


def test_a_steady_input_is_not_delayed_even_after_a_hiccup(simulate):
    ages_ms, _ = simulate(lambda ms: not 1500 < ms < 1700)
    assert np.sum(ages_ms > 10.1) <= 200 / FRAME_MS + 1
