"""The Analyzer view, files and snapshots, in the real window."""

from itertools import combinations

import numpy as np
import pandas
import pytest
from PySide6.QtCore import QPoint, Qt
from PySide6.QtGui import QColor, QGuiApplication, QImage

from app.ui.paint.axes import spread
from tests.app.ui.analyzer.hands import at, hover, picture, rows, see_it_sharp, wheel
from tests.legible import written
from tests.signals import plucked, rich, sine


def test_a_chord_is_labelled_named_and_lit(user):
    user.press("G")
    user.see_labels("C4", "E4", "G4")
    view = user.view("analyzer")
    assert not any(a.rect.intersects(b.rect) for a, b in combinations(view.spectrum.labels, 2))
    user.wait_for(lambda: written(view.readout) == ["C", "chord"])
    assert {"C4", "C"} & set(written(view.spectrum)) == {"C4"}
    assert view.keys.strengths[60] > view.keys.strengths[67] > 0
    user.choose("Transposition", "Instrument in B♭")
    user.choose("Note names", "German (A H C)")
    user.see_labels("D4", "Fis4", "A4")


def test_a_chord_is_spelled_from_its_root_in_the_window_and_its_picture(user, tmp_path):
    user.open(sum(sine(hz, 3, amplitude=0.2) for hz in (233.08, 293.66, 349.23)))
    user.see_labels("B♭3", "D4", "F4")
    user.wait_for(lambda: written(user.view("analyzer").readout) == ["B♭", "chord"])
    user.choose("Spectrum")  # without its labels, the notes stand under the chord
    user.wait_for(lambda: written(user.view("analyzer").readout) == ["B♭", "B♭3  D4  F4"])
    user.wait_for(lambda: user.session.timeline.shown.frame.chord == "A#")
    user.save("Export the snapshot as…", tmp_path / "chord.svg")
    picture = (tmp_path / "chord.svg").read_text(encoding="utf-8")
    assert "B♭3" in picture and "♯" not in picture


def test_labels_never_overlap_or_leave_the_plot():
    random = np.random.default_rng(0)
    for _ in range(300):
        centres = spread(sorted(random.uniform(0, 300, random.integers(1, 7))), 40, 0, 300)
        assert np.diff([-20, *centres, 320]).min() > 40 - 1e-9
    assert spread([50, 200], 40, 0, 300) == [50, 200]


def test_a_narrow_peak_keeps_its_height_at_the_largest_size(user):
    user.adjust("FFT size", "65536")
    user.adjust("Label the strongest peaks")
    user.open(sine(12000, 2))
    user.wait_for(
        lambda: user.session.timeline.shown and user.session.timeline.shown.power.max() > 0.2499
    )
    plot = user.view("analyzer").spectrum
    image, x = picture(plot), round(plot.axes.x(12000.0))
    curve = [y for y in rows(plot) for dx in (-1, 0, 1) if image.pixelColor(x + dx, y).blue() > 90]
    assert min(curve) == pytest.approx(plot.axes.y(-6.02), abs=2)


def test_space_freezes_and_settings_still_apply_to_the_frozen_sound(user):
    user.press("D")
    user.see_labels("A4")
    user.press("Space")
    time_s = user.session.timeline.shown.time_s
    user.pause(0.3)
    user.press("Down")
    user.wait_for(lambda: user.session.timeline.shown.spectrum.fft_size == 4096)
    assert user.session.timeline.shown.time_s == time_s
    user.press("Space")
    user.wait_for(lambda: user.session.timeline.shown.time_s > time_s + 0.3)


def test_cursor_zoom_and_reset(user):
    user.adjust("Window", "Flat-top")
    user.open(sine(440, 2))
    user.see_labels("A4")
    plot = user.view("analyzer").spectrum
    wheel(user, at(plot, 440), 8)
    assert 100 < plot.range_hz[0] < 440 < plot.range_hz[1] < 4000
    hover(user, at(plot, 440))
    user.wait_for(lambda: "A4" in plot.cursor_text and "−6.0 dBFS" in plot.cursor_text)
    user.press("0")
    assert plot.range_hz == (20, 24000)
    user.press("L", "+")
    assert 0 < plot.range_hz[0] < 440 < plot.range_hz[1] < 24000


def test_peak_hold_average_gain_and_spectrogram(user):
    user.choose("Peak hold")
    user.adjust("Averaging", "10 s")
    user.open(np.append(sine(750, 1), sine(1500, 1, amplitude=0.04)), loop=False)
    user.wait_for(
        lambda: user.session.timeline.frozen and user.session.timeline.shown.time_s > 1.995
    )
    shown, view = user.session.timeline.shown, user.view("analyzer")
    assert shown.held_power[128] == pytest.approx(0.25, rel=0.01)
    assert shown.power[128] == pytest.approx(0.125, rel=0.2)
    assert view.waveform.limit == 0.04
    assert len(user.session.timeline.history.columns) == round(
        2 / user.session.timeline.history.columns[0].duration_s
    )
    plot = see_it_sharp(user)
    image = picture(plot)
    for time_s, hz in ((0.6, 750), (1.7, 1500)):
        column = [image.pixelColor(round(plot.axes.x(time_s)), y) for y in rows(plot)]
        brightest = rows(plot)[np.argmax([QColor.lightness(colour) for colour in column])]
        assert brightest == pytest.approx(plot.axes.y(np.log(hz)), abs=2)


def test_panels_hide_and_settings_come_back(user):
    user.choose("Spectrogram")
    user.press("Ctrl+T")
    user.restart()
    assert not user.view("analyzer").spectrogram.isVisible()
    assert user.view("analyzer").readout.grab().toImage().pixelColor(1, 1) == QColor("white")


def test_a_file_pauses_seeks_and_loops(user):
    user.open(plucked([57, 64, 69]), loop=False)
    user.see_labels("A3")
    user.press("Space")
    overview, player = user.window.transport.overview, user.session.inputs.player
    for share, note in ((2.6 / 3, "A4"), (1.5 / 3, "E4")):
        user.click(overview, QPoint(round(share * overview.width()), 10))
        user.see_labels(note)
        assert user.session.timeline.shown.time_s == pytest.approx(3 * share, abs=0.02)
    assert player.paused
    heights = np.abs(user.session.timeline.transport.envelope.curve(0, 3)[1])
    assert heights[: len(heights) // 50].max() > 20 * heights[-10:].max() > 0
    user.press("O", "Space")
    user.see_labels("A3")
    assert user.session.timeline.shown.time_s < 1.2


def test_a_file_plays_aloud(user, mic):
    from app.audio.inputs.microphone import Microphone

    listener = Microphone()
    mic.plug()
    listener.start()
    user.open(sine(440, 2))
    ring = user.wait_for(lambda: listener.ring)
    user.wait_for(lambda: abs(ring.copy(0, ring.written).max(initial=0) - 0.5) < 0.01)
    listener.stop()


def test_dropped_files(user, tmp_path):
    path = user.open(np.ones(1), loop=False)
    user.wait_for(lambda: user.session.timeline.shown)
    user.open(rich(220, 3))
    user.see_labels("A3")
    (tmp_path / "<i>memo.m4a").write_bytes(b"\0\0\0\x20ftypM4A ")
    user.drop(tmp_path / "<i>memo.m4a")
    assert "<i>memo.m4a" in user.read("ffmpeg")
    assert user.window.toast.textFormat() == Qt.TextFormat.PlainText
    assert user.labels == ["A3"]
    user.drop(path)
    assert user.session.inputs.player.title == path.name


def test_snapshots_hold_the_frame_on_screen(user, tmp_path):
    user.press("S")
    user.read("no sound on screen")
    user.open(rich(220, 3))
    user.see_labels("A3")
    user.press("Space")
    user.see_the_pause()
    shown = user.session.timeline.shown
    user.press("S", "S", "Ctrl+C")
    user.save("Export the snapshot as…", tmp_path / "a.svg")
    tables = list((tmp_path / "Tonescope").glob("*.csv"))
    assert len(tables) == 2
    assert np.allclose(pandas.read_csv(tables[0]).level_dbfs, shown.spectrum.level_dbfs, atol=1e-6)
    picture = QImage(str(tables[0].with_suffix(".png")))
    assert (picture.width(), picture.height()) == (1600, 900)
    assert QGuiApplication.clipboard().image() == picture
    assert f"at {shown.time_s:.3f} s" in (tmp_path / "a.svg").read_text()

    user.pick_file("Load a reference curve…", tables[0])
    user.wait_for(lambda: user.session.reference.curve)
    assert np.allclose(
        user.session.reference.curve.level_dbfs, shown.spectrum.level_dbfs, atol=1e-6
    )
    user.press("P")
    assert user.session.reference.curve is None
    user.press("P")
    assert (user.session.reference.curve.level_dbfs == shown.spectrum.level_dbfs).all()
