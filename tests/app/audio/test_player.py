import numpy as np
import pytest
import soundfile

from app.audio.output.player import FilePlayer
from tests.rig import wait_for


@pytest.mark.parametrize(("span_s", "first", "last"), [((0.5, 0.6), 4000, 4799), (None, 0, 7999)])
def test_a_loop_has_no_gap_and_each_sample_knows_its_time(tmp_path, span_s, first, last):
    soundfile.write(tmp_path / "a.wav", np.arange(8000) / 8000, 8000, "FLOAT")
    player = FilePlayer(str(tmp_path / "a.wav"))
    player.volume, player.looping = 0, span_s is None
    player.loop_span(span_s)
    player.start()
    wait_for(lambda: player.ring.written > 10000)
    player.stop()
    ring = player.ring
    times_s = ring.copy(first, 10000)[:, 0]
    assert list(np.rint(times_s * 8000)) == list(np.resize(range(first, last + 1), len(times_s)))
    assert [ring.time_s(n) for n in range(first, 10000)] == pytest.approx(times_s, abs=1e-6)
    player.seek(0.9)
    assert player.span_s is None
