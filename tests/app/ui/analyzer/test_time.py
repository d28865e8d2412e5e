"""The live spectrogram, the look back and its selections."""

import numpy as np
import pandas
import pytest
import soundfile
from PySide6.QtCore import QPoint, Qt
from pytest import approx

from app.audio.ring import RingBuffer
from app.worker import Config
from app.worker.level_codes import code_to_dbfs, codes_to_power
from app.worker.thread import Analysis
from dspcore import SpectrumSettings, Tuning
from tests.app.ui.analyzer.hands import at, click, drag, hover, open_to_its_end
from tests.signals import rich, sine


def test_the_colour_range_is_dragged(user):
    plot = open_to_its_end(user, sine(440, 0.3)).file_panel.spectrogram
    handle = plot.colour_bar.region.lines[1]
    place = plot.mapFromScene(handle.mapToScene(0.5, 0))
    start = plot.viewport().mapTo(user.window, place)
    drag(user, start, start + QPoint(0, 12))
    low, high = user.session.preferences.settings.colour_range_dbfs
    assert (low, high < -15) == (-100, True)


def test_a_frozen_microphone_is_looked_back_through(user, mic, tmp_path):
    mic.plug()
    user.session.inputs.use_microphone()
    user.wait_for(lambda: user.session.screen.shown)
    mic.play(np.concatenate([rich(220, 1.5), rich(330, 30)]))
    user.wait_for_note("A3")
    then_s = user.session.screen.shown.time_s
    user.wait_for(
        lambda: (
            user.labels == ["E4"]
            and (user.session.screen.shown and user.session.screen.shown.time_s > then_s + 2)
        )
    )
    user.press("Space")
    view, now_s = user.view("analyzer"), user.session.screen.shown.time_s
    user.control("Select")
    user.pause()
    click(user, at(view.spectrogram, then_s + 0.3 - now_s))
    user.see_labels("A3")
    assert (view.readout.tracker.reading.target.midi, list(view.keys.strengths)) == (57, [57])
    user.press(",", "Down")
    user.wait_for(lambda: user.session.screen.shown.spectrum.fft_size == 4096)
    assert user.session.screen.shown.time_s == approx(then_s + 0.2, abs=0.03)
    user.pick_file("Export the snapshot as…", tmp_path / "a.csv")
    user.read("Saved")
    table = pandas.read_csv(tmp_path / "a.csv")
    assert table.frequency_hz[table.level_dbfs.idxmax()] == approx(220, abs=6)
    user.press("Space")
    user.wait_for(lambda: not view.timeline.isVisible())
    user.see_labels("E4")


def freeze_on(user, mic, samples, seconds):
    """Play into the microphone, freeze after this long, and return the Analyzer."""
    mic.plug()
    user.session.inputs.use_microphone()
    user.wait_for(lambda: user.session.screen.shown)
    mic.play(samples)
    start_s = user.wait_for(
        lambda: user.session.screen.shown.frame.note and user.session.screen.shown.time_s
    )
    user.wait_for(lambda: user.session.screen.shown.time_s > start_s + seconds)
    user.press("Space")
    user.control("Select")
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
    assert plot.cursor_text.split("   ")[2:] == ["A2", "−20 dBFS"] and line_rows(plot, -1) <= 3
    user.press("Shift+G")
    user.wait_for(lambda: line_rows(plot, -1) > 8)
    user.press("Space")
    user.wait_for(lambda: not user.session.screen.past)
    column = user.session.screen.columns[-100]
    user.press("Shift+G")
    user.wait_for(lambda: (column.level_codes > column.level_codes.max() - 30).sum() == 1)


@pytest.mark.parametrize("plain", [None, SpectrumSettings()])
def test_a_live_click_is_drawn_in_its_own_column(plain):
    ring, samples = RingBuffer(48000, 1), np.zeros((3 * 48000, 1))
    samples[2 * 48000 + 240] = 1
    config = Config(None, Tuning(), SpectrumSettings(), plain_spectrogram=plain)
    analysis = Analysis(ring, config, 0)
    for block in np.split(samples, 150):
        ring.write(block)
        analysis.step(config)
    power = [codes_to_power(column.level_codes).sum() for column in analysis.columns]
    centres_s = [column.time_s - column.duration_s / 2 for column in analysis.columns]
    assert np.average(centres_s, weights=power) == approx(2.005, abs=0.003)


def test_a_live_selection_is_averaged_saved_and_exported(user, mic, tmp_path):
    view, session = freeze_on(user, mic, sine(750, 60, amplitude=0.1), 2), user.session
    drag(user, at(view.spectrogram, -1.5), at(view.spectrogram, -0.5))
    start_s, end_s = session.screen.shown.span_s
    assert end_s - start_s == approx(1, abs=0.04)
    user.pick_file("Save the selection as WAV…", tmp_path / "part.wav")
    user.read("Saved")
    assert soundfile.info(tmp_path / "part.wav").duration == approx(end_s - start_s)
    for name in ("a.npz", "a.svg"):
        user.pick_file("Export the spectrogram as…", tmp_path / name)
        user.wait_for((tmp_path / name).exists)
    assert f"{start_s:.3f} to {end_s:.3f} s" in (tmp_path / "a.svg").read_text()
    with np.load(tmp_path / "a.npz") as data:
        assert data["time_s"][[0, -1]] == approx([start_s, end_s], abs=0.001)
        assert np.median(data["level_dbfs"].max(axis=1)) == approx(-20, abs=0.2)


def test_the_strip_moves_the_moment_and_selects(user, mic):
    strip, session = freeze_on(user, mic, sine(440, 60), 1).timeline.strip, user.session
    past = session.screen.past

    def place(share):
        return strip.mapTo(user.window, QPoint(round(share * strip.width()), 10))

    def shares():
        return np.array([(past.selection or [past.moment])[0], past.moment]) / len(past.columns)

    click(user, place(0.2))
    assert shares() == approx(0.2, abs=0.02)
    drag(user, place(0.3), place(0.6))
    assert shares() == approx(0.6, abs=0.02)
    drag(user, place(0.3), place(0.5), Qt.KeyboardModifier.ShiftModifier)
    assert shares() == approx((0.3, 0.5), abs=0.02)
    drag(user, place(past.moment / (len(past.columns) - 1)), place(0.8))
    assert shares() == approx((0.3, 0.8), abs=0.02)
