"""A whole file in the Analyzer: its picture, zooming, the playhead, selections and exports."""

from xml.etree import ElementTree

import numpy as np
import pytest
import soundfile
from PySide6.QtCore import QPoint, Qt
from PySide6.QtGui import QGuiApplication
from pytest import approx

from app.audio.inputs.microphone import Microphone
from app.cli import main
from app.worker.level_codes import code_to_dbfs
from tests.app.ui.analyzer.hands import (
    at,
    click,
    drag,
    hover,
    open_to_its_end,
    picture,
    rows,
    see_it_sharp,
    wheel,
)
from tests.signals import noise, plucked, rich, sine

SHIFT, CTRL = Qt.KeyboardModifier.ShiftModifier, Qt.KeyboardModifier.ControlModifier


def open_paused(user, samples, rate=48000):
    path = user.open(samples, rate, loop=False)
    user.press("Space")
    user.wait_for(lambda: user.session.timeline.shown)
    return path, see_it_sharp(user)


def loudest_s(plot, above_hz):
    codes = plot.level_codes[:, plot.spec.axis.centres_hz > above_hz]
    return plot.spec.time_s[codes.max(axis=1).argmax()]


def test_all_of_a_file_shows_and_zooms_down_to_a_click(user):
    samples = np.zeros(100 * 8000)
    samples[round(72.5 * 8000)] = 0.9
    user.choose("Whole view for", "Spectrogram")
    _, plot = open_paused(user, samples, 8000)
    wave = user.view("analyzer").time_panel.waveform
    assert plot.axes.x_range == (0, 100)
    for _ in range(4):
        reach_s = 1.5 * plot.spec.column_s + 3e-4
        assert loudest_s(plot, 3000) == approx(72.5, abs=reach_s)
        time_s, values = wave.curve.getData()
        assert (time_s[values.argmax()], values.max()) == (approx(72.5, abs=reach_s), approx(0.9))
        assert wave.axes.x(72.5) == approx(plot.axes.x(72.5))
        before_s = plot.axes.x_range
        wheel(user, at(plot, 72.5), 7)
        assert np.ptp(plot.axes.x_range) < 0.1 * np.ptp(before_s)  # at once
        see_it_sharp(user)
    assert np.ptp(plot.axes.x_range) == approx(0.005)
    hover(user, at(plot, 72.5, np.log(3000)))
    assert float(plot.cursor_text.split()[0].removeprefix("1:")) == approx(12.5, abs=1e-5)
    user.choose("Show all of the sound")
    assert plot.axes.x_range == (0, 100)


def test_keys_and_drags_zoom_and_pan_and_the_view_keeps_up_with_the_playhead(user):
    _, plot = open_paused(user, sine(440, 16, 8000), 8000)
    click(user, at(plot, 8))
    user.press("Z", "Z")
    assert plot.axes.x_range == approx((6, 10), abs=0.03)
    user.press("Alt+Right")
    assert plot.axes.x_range == approx((7, 11), abs=0.03)
    user.press("Ctrl+Z")
    assert plot.axes.x_range == approx((6, 10), abs=0.03)
    on_axis = QPoint(0, round(plot.axes.rect.height() / 2) + 10)
    drag(user, at(plot, 7) + on_axis, at(plot, 9) + on_axis)
    assert plot.axes.x_range == approx((4, 8), abs=0.04)
    wheel(user, at(plot), -5, SHIFT)
    assert plot.axes.x_range == approx((6, 10), abs=0.04)
    wheel(user, at(plot, y=np.log(440)), 2, CTRL)
    assert plot.range_hz == user.view("analyzer").spectrum.range_hz != plot.limits_hz
    click(user, at(plot, 9.8))
    user.press("Space")
    user.wait_for(lambda: plot.axes.x_range[0] > 9.5)
    user.press("Space")
    user.click(user.window.transport.overview, QPoint(1, 10))
    user.wait_for(lambda: plot.axes.x_range[0] == 0)
    user.press("0")
    assert (plot.axes.x_range, plot.is_zoomed) == ((0, 16), False)


def test_a_click_moves_the_playhead_and_the_notes_follow(user):
    _, plot = open_paused(user, np.concatenate([rich(220, 2), rich(330, 2)]))
    marks = user.view("analyzer").time_panel.marks[plot]
    for time_s, note in ((3, "E4"), (1, "A3")):
        click(user, at(plot, time_s))
        user.see_labels(note)
        user.wait_for(
            lambda time_s=time_s: abs(user.session.timeline.shown.time_s - time_s) < 0.015
        )
        assert marks.playhead.rect().x() == approx(plot.axes.x(time_s), abs=1)


def test_the_spectrogram_reads_out_fits_and_draws_the_pitch(user):
    open_to_its_end(user, rich(440, 1) / 30 + noise(1, deviation=1e-5))
    plot = see_it_sharp(user)
    hover(user, at(plot, 0.7, np.log(440)))
    when, hz, note, level = plot.cursor_text.split("   ")
    assert (float(when[:-2]), note, level) == (approx(0.7, abs=0.001), "A4", "−40 dBFS")
    assert float(hz[:-3]) == approx(440, abs=2.5)

    user.press("Shift+F")
    assert user.session.preferences.settings.colour_range_dbfs == approx((-135, -40), abs=6)
    user.adjust("Pitch line")
    hover(user, QPoint(0, 0))
    user.wait_for(lambda: not plot.cursor_text and see_it_sharp(user))
    image, x = picture(plot), round(plot.axes.x(0.6))
    user.adjust("Pitch line")
    before = picture(see_it_sharp(user))
    lit = [y + 0.5 for y in rows(plot) if image.pixel(x, y) != before.pixel(x, y)]
    assert lit and lit == approx([plot.axes.y(np.log(440))] * len(lit), abs=1.5)


def test_a_selection_longer_than_the_look_back_is_averaged_measured_and_saved(user, tmp_path):
    samples = np.concatenate([sine(500, 40, 8000), sine(1000, 40, 8000, amplitude=0.1)])
    _, plot = open_paused(user, samples, 8000)
    session, view = user.session, user.view("analyzer")
    drag(user, at(plot, 10), at(plot, 60))
    user.wait_for(lambda: session.timeline.shown.span_s)
    drag(user, at(plot, 60), at(plot, 70))  # its edge
    start_s, end_s = user.wait_for(
        lambda: session.timeline.shown.average_s > 55 and session.timeline.shown.span_s
    )
    assert (start_s, end_s) == approx((10, 70), abs=0.1)
    assert session.timeline.shown.power[[512, 1024]] == approx([0.125, 0.005], rel=0.03)
    user.press("E")
    found = user.wait_for(lambda: view.measurements.current.meter and view.measurements.current)
    assert sorted(round(tone.hz) for tone in found.tones.peaks[:2]) == [500, 1000]

    user.save("Save the selection as WAV…", tmp_path / "part.wav")
    wanted = samples[round(start_s * 8000) : round(end_s * 8000)]
    assert np.abs(soundfile.read(tmp_path / "part.wav")[0] - wanted).max() < 1e-6
    user.save("Export the waveform as…", tmp_path / "waveform.svg")
    assert f"{start_s:.3f} to {end_s:.3f} s" in (tmp_path / "waveform.svg").read_text()
    user.click("Zoom to it")
    assert plot.axes.x_range == approx((4, 76), abs=0.2)


def test_selecting_a_clicks_stripe_holds_the_click(user):
    samples = np.zeros(3 * 48000)
    samples[2 * 48000] = 0.5
    _, plot = open_paused(user, samples)
    stripe = at(plot, loudest_s(plot, 5000))
    drag(user, stripe - QPoint(4, 0), stripe + QPoint(5, 0))
    user.wait_for(lambda: user.session.timeline.shown.span_s)
    assert user.session.timeline.shown.outline[1].max() == 0.5


def test_a_box_is_heard_and_saved_as_its_band_alone_and_loops(user, mic, tmp_path):
    voice = (
        sine(300, 2, amplitude=0.4) + sine(1200, 2, amplitude=0.1) + sine(4800, 2, amplitude=0.4)
    )
    _, plot = open_paused(user, voice)
    drag(user, at(plot, 0.5, np.log(2000)), at(plot, 1.2, np.log(700)), SHIFT)
    user.pick_file("Save the selection as WAV…", tmp_path / "band.wav")
    assert " Hz)" in user.read("Saved")
    assert np.abs(soundfile.read(tmp_path / "band.wav")[0]).max() == approx(0.1, abs=0.001)

    listener, session = Microphone(), user.session
    user.wait_for(lambda: session.inputs.player.has_no_output)  # or the file's start would be heard
    mic.plug()
    listener.start()
    ring = user.wait_for(lambda: listener.ring)
    user.click("Hear")
    user.wait_for(lambda: ring.copy(0, ring.written).max(initial=0) > 0.09)
    user.wait_for(lambda: session.inputs.cue is None)
    listener.stop()
    assert ring.copy(0, ring.written).max() < 0.13

    user.click("Loop")
    player = session.inputs.player
    user.wait_for(lambda: player.ring.written > 2.5 * 48000 and not session.timeline.shown.span_s)
    assert 0.49 <= player.position_s <= 1.21
    user.press("O")
    user.wait_for(lambda: player.paused and session.timeline.shown.span_s)


def test_keys_select_and_a_captured_chord_can_be_looked_around(user):
    open_to_its_end(user, plucked([57, 64], 1.6))
    user.press(",", "I", "Shift+Right", "Shift+Right")
    user.wait_for(lambda: user.session.timeline.shown.span_s == approx((2.3, 3.1), abs=0.03))
    user.press("I")
    user.wait_for(lambda: user.session.timeline.shown.time_s == approx(3.1, abs=0.03))
    user.see_the_pause()
    assert user.session.timeline.shown.span_s is None
    user.press("C")
    user.wait_for(lambda: user.session.timeline.captured)
    user.see_labels("E4")
    captured_s, player = user.session.timeline.shown.time_s, user.session.inputs.player
    user.press(",")
    user.wait_for(lambda: user.session.timeline.shown.time_s == approx(captured_s - 0.1, abs=0.015))
    user.wait_for(lambda: player.position_s < 1.2 or user.press(","))
    user.see_labels("A3")


def test_a_setting_recomputes_the_picture_and_the_exports_are_the_commands(user, tmp_path):
    path, _ = open_paused(user, sine(125, 2, 8000, amplitude=0.1), 8000)

    def bright_rows():
        return (code_to_dbfs(see_it_sharp(user).level_codes[300]) > -40).sum()

    assert bright_rows() <= 3
    user.press("Shift+G", *["Down"] * 5)
    assert bright_rows() > 15
    for name in ("window.npz", "window.svg"):
        user.save("Export the spectrogram as…", tmp_path / name)
    words = " ".join(ElementTree.parse(tmp_path / "window.svg").getroot().itertext())
    assert "0.000 to 2.000 s" in words and "FFT size 256" in words
    assert main(["spectrogram", str(path), "-o", str(tmp_path / "a.npz"), "--fft-size", "256"]) == 0
    with np.load(tmp_path / "window.npz") as ours, np.load(tmp_path / "a.npz") as commands:
        assert all(np.array_equal(ours[key], commands[key]) for key in commands)
    user.choose("Whole view for", "Spectrogram")
    see_it_sharp(user)
    user.press("Ctrl+C")
    assert QGuiApplication.clipboard().image().width() == 1600


@pytest.mark.parametrize("count", [1, 200])
def test_the_shortest_files_can_be_zoomed_and_selected(user, count):
    user.open(np.full(count, 0.1), loop=False)
    plot = see_it_sharp(user)
    user.press("Z", "Alt+Left", "L")
    drag(user, at(plot), at(plot) + QPoint(50, 0))
    user.wait_for(lambda: user.session.timeline.shown.span_s)
    assert not user.window.toast.isVisible()


def test_a_finished_take_opens_in_one_click(user):
    user.press("Ctrl+2", "G")
    user.wait_for(lambda: user.session.timeline.shown)
    user.press("R")
    user.wait_for(lambda: user.session.takes.current.duration_s > 0.3)
    user.press("R")
    user.click("Open the take")
    plot = see_it_sharp(user)
    assert plot.isVisible() and plot.level_codes.any()
    assert plot.axes.x_range[1] == soundfile.info(user.session.takes.last_saved).duration
