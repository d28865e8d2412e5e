import time
from types import SimpleNamespace

import numpy as np
import pytest

from app.audio.ring import RingBuffer
from app.session.sound.silence import SilenceDetector


@pytest.mark.parametrize(("sample", "pitch_hz"), [(0.21, None), (np.nan, None), (0.2, 440)])
def test_one_loud_sample_or_a_note_however_faint_ends_it_at_once(monkeypatch, sample, pitch_hz):
    def look(last=0.2, pitch_hz=None):
        ring.write(np.array([[0.2]] * 799 + [[last]]))  # an offset is no sound
        return quiet.is_silent(
            ring, SimpleNamespace(frame=SimpleNamespace(notes=(), pitch_hz=pitch_hz))
        )

    ring, quiet = RingBuffer(8000, 1), SilenceDetector()
    monkeypatch.setattr(time, "perf_counter", lambda: ring.written / 8000)
    assert [look() for _ in range(25)][19::3] == [False, True]
    assert (look(sample, pitch_hz), look()) == (False, False)
