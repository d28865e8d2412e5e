from dataclasses import replace

import numpy as np
import pytest
import soundfile

from app.audio.files.reader import SoundFile
from app.audio.sound import Excerpt, FileSound
from app.formats.spectrogram import SpectrogramSpec
from app.worker.jobs import Jobs
from app.worker.level_codes import code_to_dbfs
from app.worker.renderer import Renderer, TileRequest
from dspcore import FrequencyAxis, SpectrumSettings
from tests.rig import wait_for

RATE, SECONDS, BEEP_S = 8000, 100, 71.3
AXIS = FrequencyAxis(20, 4000, 200)


@pytest.fixture
def path(tmp_path):
    """The second channel holds a quiet 250 Hz throughout, and 2 kHz for 50 ms."""
    time_s = np.arange(SECONDS * RATE) / RATE
    beep = 0.5 * np.sin(2 * np.pi * 2000 * time_s) * (np.abs(time_s - BEEP_S) < 0.025)
    sound = 0.01 * np.sin(2 * np.pi * 250 * time_s) + beep
    soundfile.write(tmp_path / "a.wav", np.column_stack([0 * sound, sound]), RATE, "FLOAT")
    return tmp_path / "a.wav"


@pytest.fixture
def sound(path):
    with SoundFile(str(path)) as file:
        return FileSound(file)


@pytest.fixture
def errors():
    return []


@pytest.fixture
def jobs(errors):
    jobs = Jobs(errors.append)
    yield jobs
    jobs.close(0)


@pytest.fixture
def renderer(sound, jobs):
    renderer = Renderer(sound, jobs)
    yield renderer
    renderer.stop()


def request(renderer, span_s, plain=None, channel=2):
    spec = SpectrogramSpec(span_s, 200, AXIS, plain)
    renderer.request(TileRequest(spec, (20, 4000), channel))
    return spec


def show(renderer, *view):
    request(renderer, *view)
    return wait_for(lambda: renderer.finished)


@pytest.mark.parametrize("span_s", [(0, SECONDS), (60, 90), (70, 72), (71.26, 71.34)])
def test_a_beep_shows_at_its_time_at_every_zoom(renderer, span_s):
    show(renderer, (0, SECONDS))
    tile = show(renderer, span_s)
    treble = code_to_dbfs(tile.level_codes[:, AXIS.centres_hz > 1500].max(axis=1))
    reach_s = 0.025 + tile.spec.column_s
    assert abs(tile.spec.time_s[treble.argmax()] - BEEP_S) <= reach_s and treble.max() > -10
    time_s, values = tile.envelope.curve(*span_s)
    assert values.max() == pytest.approx(0.5, abs=0.02)
    assert abs(time_s[values.argmax()] - BEEP_S) <= reach_s


def test_only_the_newest_request_counts_and_the_overview_is_finished_later(renderer):
    for start_s in range(50):
        request(renderer, (start_s, start_s + 20))
    tile = show(renderer, (95, 96))
    assert code_to_dbfs(tile.level_codes.max(axis=1)) == pytest.approx(-40, abs=0.5)
    wait_for(lambda: renderer.overview.is_complete)
    assert code_to_dbfs(renderer.overview.level_codes[20:-20].max(axis=1)).min() > -43


def test_another_transform_or_channel_is_computed_anew(renderer):
    sharp = show(renderer, (0, SECONDS))
    plain = show(renderer, (0, SECONDS), SpectrumSettings(size=256))
    assert (plain.level_codes[50] > 120).sum() > 3 * (sharp.level_codes[50] > 120).sum() > 0
    assert not show(renderer, (0, SECONDS), None, 1).level_codes.any()


def test_a_tile_paints_what_it_covers_of_another_view(renderer):
    tile = show(renderer, (70, 72))
    wider = replace(tile.spec, span_s=(68, 72), axis=FrequencyAxis(0, 4000, 400, log=False))
    canvas = np.full((200, 400), 255, np.uint8)
    tile.paint(canvas, wider)
    assert (canvas[:100] == 255).all() and (canvas[100:, 2:] < 255).all()
    column, row = np.unravel_index(canvas[100:, 2:].argmax(), (100, 398))
    assert (column, row) == (pytest.approx(65, abs=1), pytest.approx(198, abs=6))


def test_a_file_that_has_gone_is_reported_once(renderer, jobs, errors, path):
    path.unlink()
    for _ in range(2):
        request(renderer, (0, SECONDS))
        jobs.finish()
    assert ["deleted" in str(error) for error in errors] == [True]
    assert not renderer.is_busy


@pytest.mark.parametrize("span_s", [(0, 1), (20, 50), (99, 100)])
def test_an_excerpt_in_a_band_has_the_length_and_timing_of_the_whole(path, sound, span_s):
    start, end = (time_s * RATE for time_s in span_s)
    excerpt = Excerpt(sound, 2, start, end)
    whole, band = (
        np.concatenate(list(one.blocks()))
        for one in (excerpt, replace(excerpt, band_hz=(150, 350)))
    )
    assert np.array_equal(whole, soundfile.read(path, start=start, stop=end)[0][:, 1])
    tone = 0.01 * np.sin(2 * np.pi * 250 * np.arange(start, end) / RATE)
    assert np.abs(band - tone)[RATE // 10 : -RATE // 10].max() < 1e-5
    assert len(band) == end - start


def test_a_view_that_begins_before_the_sound_has_a_finite_envelope(renderer):
    span_s = (-1.007, 1.0)
    _, values = show(renderer, span_s).curve(*span_s)
    assert np.abs(values).max() == pytest.approx(0.01, rel=0.05)
