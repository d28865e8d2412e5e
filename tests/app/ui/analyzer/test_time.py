"""The spectrogram, the look back and selections."""

import numpy as np
import pandas
import soundfile
from PySide6.QtCore import QPoint, Qt
from PySide6.QtGui import QImage
from pytest import approx

from app.audio.microphone import Microphone
from tests.app.ui.analyzer.hands import at, click, drag, hover, open_to_its_end, picture, rows
from tests.signals import noise, plucked, rich, sine


def test_the_spectrogram_reads_out_fits_and_draws_the_pitch(user):
    user.adjust("Spectrogram", "3 s")
    plot = open_to_its_end(user, rich(440, 1) / 30 + noise(1, deviation=1e-5)).spectrogram
    hover(user, at(plot, -0.3, np.log(440)))
    when, hz, note, level = plot.cursor_text.split("   ")
    assert (when, note[:2], level) == ("0:00.7", "A4", "−40 dBFS")
    assert float(hz[:-3]) == approx(440, abs=0.5)

    user.press("Shift+F")
    assert user.session.preferences.settings.colour_range_dbfs == approx((-125, -40), abs=6)
    user.adjust("Pitch line")
    hover(user, QPoint(0, 0))
    user.wait_for(lambda: not plot.cursor_text)
    image, x = picture(plot), round(plot.axes.x(-0.1))
    user.adjust("Pitch line")
    before = picture(plot)
    lit = [y + 0.5 for y in rows(plot) if image.pixel(x, y) != before.pixel(x, y)]
    assert lit and lit == approx([plot.axes.y(np.log(440))] * len(lit), abs=1.5)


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
    user.wait_for(lambda: user.session.screen.shown)
    mic.play(np.concatenate([rich(220, 1.5), rich(330, 30)]))
    user.hear("A3")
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


def test_a_selection_is_averaged_saved_pictured_heard_and_looped(user, mic, tmp_path):
    samples = np.concatenate([sine(750, 0.7), sine(1500, 0.7, amplitude=0.1), np.zeros(24000)])
    view, session = open_to_its_end(user, samples), user.session
    drag(user, at(view.spectrogram, -1.7), at(view.spectrogram, -0.7))
    start_s, end_s = session.screen.shown.span_s
    assert (start_s, end_s) == approx((0.2, 1.2), abs=0.03)
    assert session.screen.shown.power[[128, 256]] == approx([0.125, 0.005], rel=0.1)

    user.pick_file("Save the selection as WAV…", tmp_path / "part.wav")
    user.read("Saved")
    wanted = samples[round(start_s * 48000) : round(end_s * 48000)]
    assert soundfile.read(tmp_path / "part.wav")[0] == approx(wanted, abs=1e-6)

    for panel, name in (("spectrogram", "spectrogram.png"), ("waveform", "waveform.svg")):
        user.pick_file(f"Export the {panel} as…", tmp_path / name)
        user.wait_for((tmp_path / name).exists)
    assert f"{start_s:.3f} to {end_s:.3f} s" in (tmp_path / "waveform.svg").read_text()
    saved = QImage(str(tmp_path / "spectrogram.png"))
    darkest = [min(range(90, 760), key=lambda y: saved.pixelColor(x, y).red()) for x in (400, 1200)]
    assert darkest[0] - darkest[1] == approx(692 / np.log2(1200), abs=6)  # an octave

    listener = Microphone()
    mic.plug()
    listener.start()
    ring = user.wait_for(lambda: listener.ring)
    user.click("Hear")
    user.wait_for(lambda: abs(ring.copy(0, ring.written).max(initial=0) - 0.5) < 0.01)
    user.wait_for(lambda: session.inputs.cue is None)
    listener.stop()

    user.click("Loop it")
    player = session.inputs.player
    user.wait_for(lambda: player.ring.written > 3 * 48000 and not session.screen.past)
    assert start_s <= player.position_s <= end_s
    user.press("O")
    user.wait_for(lambda: player.ended)


def test_keys_select_and_a_captured_chord_can_be_looked_around(user):
    open_to_its_end(user, plucked([57, 64], 0.8))
    user.press(",", "I", "Shift+Right", "Shift+Right")
    assert user.session.screen.shown.span_s == approx((0.7, 1.5), abs=0.03)
    user.press("I")
    assert user.session.screen.shown.span_s is None
    user.press("C")
    user.see_labels("E4")
    user.wait_for(lambda: user.press(",") or user.labels == ["A3"])


def test_the_strip_moves_the_moment_and_selects(user):
    user.choose("Spectrogram")  # which otherwise stands for a file's strip
    strip, session = open_to_its_end(user, sine(440, 1)).timeline.strip, user.session

    def place(time_s):
        return strip.mapTo(user.window, QPoint(round(time_s * strip.width()), 10))

    click(user, place(0.2))
    assert session.screen.shown.time_s == approx(0.2, abs=0.02)
    drag(user, place(0.3), place(0.6))
    assert session.screen.shown.time_s == approx(0.6, abs=0.02)
    drag(user, place(0.3), place(0.5), Qt.KeyboardModifier.ShiftModifier)
    assert session.screen.shown.span_s == approx((0.3, 0.5), abs=0.02)
    edge = session.screen.past.moment / (len(session.screen.past.columns) - 1)
    drag(user, place(edge), place(0.8))
    assert session.screen.shown.span_s == approx((0.3, 0.8), abs=0.02)
