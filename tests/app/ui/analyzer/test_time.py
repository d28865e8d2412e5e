"""The timeline of live sound, which works as that of a file does."""

import numpy as np
import pandas
import pytest
import soundfile
from PySide6.QtCore import QPoint, Qt
from pytest import approx

from app.audio.inputs.microphone import Microphone
from app.audio.ring import RingBuffer
from app.session.timeline.timeline import Position
from app.worker import Config
from app.worker.level_codes import code_to_dbfs, codes_to_power
from app.worker.thread import Analysis
from dspcore import SpectrumSettings, Tuning
from tests.app.ui.analyzer.hands import (
    at,
    click,
    drag,
    hover,
    open_to_its_end,
    picture,
    see_it_sharp,
    wheel,
)
from tests.signals import rich, sine


def test_the_colour_range_is_dragged(user):
    plot = open_to_its_end(user, sine(440, 0.3)).spectrogram
    handle = plot.colour_bar.region.lines[1]
    place = plot.mapFromScene(handle.mapToScene(0.5, 0))
    start = plot.viewport().mapTo(user.window, place)
    drag(user, start, start + QPoint(0, 12))
    low, high = user.session.preferences.settings.colour_range_dbfs
    assert (low, high < -15) == (-100, True)


def test_a_frozen_microphone_is_looked_back_through(user, mic, tmp_path):
    mic.plug()
    user.session.inputs.use_microphone()
    user.wait_for(lambda: user.session.timeline.shown)
    mic.play(np.concatenate([rich(220, 1.5), rich(330, 30)]))
    user.wait_for_note("A3")
    then_s = user.session.timeline.shown.time_s
    user.wait_for(
        lambda: (
            user.labels == ["E4"]
            and (user.session.timeline.shown and user.session.timeline.shown.time_s > then_s + 2)
        )
    )
    user.press("Space")
    view, now_s = user.view("analyzer"), user.session.timeline.shown.time_s
    user.wait_for(lambda: user.session.timeline.sound)
    user.pause()
    click(user, at(view.spectrogram, then_s + 0.3 - now_s))
    user.see_labels("A3")
    assert (view.readout.tracker.reading.target.midi, list(view.keys.strengths)) == (57, [57])
    user.press(",", "Down")
    user.wait_for(lambda: user.session.timeline.shown.spectrum.fft_size == 4096)
    assert user.session.timeline.shown.time_s == approx(then_s + 0.2, abs=0.03)
    user.save("Export the snapshot as…", tmp_path / "a.csv")
    table = pandas.read_csv(tmp_path / "a.csv")
    assert table.frequency_hz[table.level_dbfs.idxmax()] == approx(220, abs=6)
    user.press("Space")
    assert not user.session.timeline.sound
    user.see_labels("E4")


def freeze_on(user, mic, samples, seconds):
    """Play into the microphone, freeze after this long, and return the Analyzer."""
    mic.plug()
    user.session.inputs.use_microphone()
    user.wait_for(lambda: user.session.timeline.shown)
    mic.play(samples)
    start_s = user.wait_for(
        lambda: user.session.timeline.shown.frame.note and user.session.timeline.shown.time_s
    )
    user.wait_for(lambda: user.session.timeline.shown.time_s > start_s + seconds)
    user.press("Space")
    user.wait_for(lambda: user.session.timeline.sound)
    user.pause()
    return user.view("analyzer")


def line_rows(plot, time_s):
    """Count the rows of pixels within 20 dB of the loudest, at this time."""
    codes = plot.level_codes[round(plot.axes.x(time_s) - plot.axes.rect.left())]
    return int((code_to_dbfs(codes) > code_to_dbfs(codes).max() - 20).sum())


def test_a_new_transform_redraws_the_history_frozen_or_not(user, mic):
    user.choose("Whole view for", "Spectrogram")
    plot = freeze_on(user, mic, sine(110, 60, amplitude=0.1), 2).spectrogram
    hover(user, at(plot, -1, np.log(110)))
    see_it_sharp(user)
    assert plot.cursor_text.split("   ")[2:] == ["A2", "−20 dBFS"] and line_rows(plot, -1) <= 3
    user.press("Shift+G")
    user.wait_for(lambda: line_rows(plot, -1) > 8)
    user.press("Space")
    user.wait_for(lambda: not user.session.timeline.sound and line_rows(plot, -1.5) > 8)
    history = user.session.timeline.history
    then_s = history.newest.time_s - 1
    user.press("Shift+G")

    def is_sharp():
        column = history.tile.column_at(then_s)
        return column and (column[0] > column[0].max() - 30).sum() == 1

    user.wait_for(is_sharp)


@pytest.mark.parametrize("plain", [None, SpectrumSettings()])
def test_a_live_click_is_drawn_in_its_own_column(plain):
    ring, samples = RingBuffer(48000, 1), np.zeros((3 * 48000, 1))
    samples[2 * 48000 + 240] = 1
    config = Config(None, Tuning(), SpectrumSettings(), plain_spectrogram=plain)
    analysis = Analysis(ring, config, 0)
    for block in np.split(samples, 150):
        ring.write(block)
        analysis.step(config)
    centres_s = np.arange(0.005, 2.6, 0.01)
    power = [codes_to_power(analysis.tile.column_at(time_s)[0]).sum() for time_s in centres_s]
    assert np.average(centres_s, weights=power) == approx(2.005, abs=0.003)


def test_a_live_selection_is_averaged_saved_and_exported(user, mic, tmp_path):
    view, session = freeze_on(user, mic, sine(750, 60, amplitude=0.1), 2), user.session
    drag(user, at(view.spectrogram, -1.5), at(view.spectrogram, -0.5))
    start_s, end_s = user.wait_for(lambda: session.timeline.shown.span_s)
    assert end_s - start_s == approx(1, abs=0.04)
    user.save("Save the selection as WAV…", tmp_path / "part.wav")
    assert soundfile.info(tmp_path / "part.wav").duration == approx(end_s - start_s)
    for name in ("a.npz", "a.svg"):
        user.save("Export the spectrogram as…", tmp_path / name)
    assert f"{start_s:.3f} to {end_s:.3f} s" in (tmp_path / "a.svg").read_text()
    with np.load(tmp_path / "a.npz") as data:
        assert data["time_s"][[0, -1]] == approx([start_s, end_s], abs=0.001)
        assert np.median(data["level_dbfs"].max(axis=1)) == approx(-20, abs=0.2)


def test_the_overview_moves_the_moment_and_selects(user, mic):
    freeze_on(user, mic, sine(440, 60), 2)
    overview, timeline = user.window.transport.overview, user.session.timeline
    pixel_s = 30 / overview.width()

    def place(time_s):
        return overview.mapTo(user.window, QPoint(round((30 + time_s) / pixel_s), 10))

    click(user, place(-1.5))
    assert timeline.shown.time_s - timeline.origin_s == approx(-1.5, abs=pixel_s)
    drag(user, place(-1.5), place(-0.5))
    assert timeline.shown.time_s - timeline.origin_s == approx(-0.5, abs=pixel_s)
    drag(user, place(-1.8), place(-0.6), Qt.KeyboardModifier.ShiftModifier)
    span_s = np.array(timeline.selection.span_s) - timeline.origin_s
    assert span_s == approx((-1.8, -0.6), abs=pixel_s)


def test_live_sound_zooms_up_to_now_and_a_pan_freezes_it(user):
    user.press("G")
    plot, timeline = user.view("analyzer").spectrogram, user.session.timeline
    user.wait_for(lambda: timeline.origin_s > 1.5)
    user.press("Z")
    wheel(user, at(plot), 1)
    assert (plot.axes.x_range, timeline.frozen) == (approx((-4.2, 0), abs=0.01), False)
    user.press("Alt+Left")
    assert (plot.axes.x_range, timeline.frozen) == (approx((-5.25, -1.05), abs=0.01), True)
    wheel(user, at(plot, -1.2), 30)
    assert np.ptp(plot.axes.x_range) == approx(0.005)
    assert see_it_sharp(user).level_codes.any()
    user.press("Space")
    assert plot.axes.x_range == (-1, 0)
    user.press("0")
    assert plot.axes.x_range == (-12, 0)


@pytest.mark.parametrize("kind", ["live", "file"])
def test_the_same_keys_select_zoom_hear_and_loop(user, mic, kind):
    timeline, listener = user.session.timeline, Microphone()
    mic.plug()
    if kind == "file":
        open_to_its_end(user, sine(440, 1.6, amplitude=0.1))
    else:
        user.press("G")
        user.wait_for(lambda: timeline.origin_s > 1.6)
    user.press(",", "I", "Shift+Left")
    start_s, end_s = user.wait_for(lambda: timeline.shown.span_s)
    assert (timeline.position, end_s - start_s) == (Position.OVER_SELECTION, approx(1.1))
    user.click("Zoom to it")
    assert timeline.viewport.length_s == approx(1.32, abs=0.02)
    user.press("E")
    assert user.wait_for(lambda: user.view("analyzer").measurements.current.of_selection)

    listener.start()
    ring = user.wait_for(lambda: listener.ring)
    for keys in (["Shift+A"], ["O"]):
        heard = ring.written
        user.press(*keys)
        user.wait_for(lambda heard=heard: ring.copy(heard, ring.written).max(initial=0) > 0.05)
        user.wait_for(lambda: not timeline.audition.excerpt)
    listener.stop()
    user.wait_for(lambda: timeline.playhead_s > end_s - 0.5)
    user.wait_for(lambda: timeline.playhead_s < start_s + 0.5)
    user.wait_for(lambda: timeline.position is Position.FOLLOWING and not timeline.shown.span_s)
    user.press("Space")
    user.wait_for(lambda: timeline.shown.span_s == (start_s, end_s))
    user.click("Clear")
    assert (timeline.position, timeline.selection) == (Position.AT_MOMENT, None)


def test_a_selection_leaves_the_colours_under_it_as_they_are(user):
    open_to_its_end(user, rich(220, 1))
    plot = see_it_sharp(user)
    drag(user, at(plot, 0.1), at(plot, 0.2))
    hover(user, QPoint(0, 0))
    inside = plot.axes.rect.toRect().adjusted(round(plot.axes.x(0.5)), 3, -200, -3)
    before = picture(see_it_sharp(user)).copy(inside)
    drag(user, at(plot, 0.3), at(plot, 0.95))
    hover(user, QPoint(0, 0))
    assert picture(see_it_sharp(user)).copy(inside) == before


def test_sound_that_is_not_held_cannot_be_selected(user):
    user.press("G")
    user.wait_for(lambda: user.session.timeline.shown)
    user.press("Space", "Shift+Z", "Shift+Z")
    plot = user.view("analyzer").spectrogram
    drag(user, at(plot, -29.5), at(plot, -28))
    user.read("No sound is held there")
    assert user.session.timeline.selection is None
