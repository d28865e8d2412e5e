"""Reading the spectrum: peaks, cursor, markers, ranges and scalings."""

from itertools import combinations, zip_longest

import numpy as np
import pytest
from PySide6.QtCore import QPoint, QPointF, QRectF
from pytest import approx

from app.ui.paint.axes import Axes
from app.ui.paint.theme import Style, load_theme
from app.ui.plots.clearance import Clearance
from app.ui.plots.labels import place_labels
from app.ui.plots.tags import Tag
from dspcore import midi_to_hz
from dspcore.measure.curve_reader import CurvePoint
from tests.app.ui.analyzer.hands import (
    at,
    click,
    double_click,
    drag,
    hover,
    open_to_its_end,
    picture,
    wheel,
)
from tests.signals import noise, rich, sine


def two_tones(seconds=0.6):
    high = sine(10002.9, seconds, amplitude=0.1) + sine(7350, seconds, amplitude=0.01)
    return high + noise(seconds, deviation=1e-5)


def test_a_whine_gets_a_number_and_steady_labels(user):
    user.open(two_tones(20))
    view = user.view("analyzer")
    user.wait_for(lambda: view.readout.tone == ("10002.9 Hz", "−20.0 dBFS"))
    wanted = [("10002.9 Hz", "−20.0 dB"), ("7350.0 Hz", "−40.0 dB")]
    user.wait_for(lambda: [label.details for label in view.spectrum.labels] == wanted)
    places, start_s = (
        [label.rect for label in view.spectrum.labels],
        user.session.timeline.shown.time_s,
    )
    while user.session.timeline.shown.time_s < start_s + 1:
        user.pause()
        assert [label.rect for label in view.spectrum.labels] == places
    user.adjust("Label the strongest peaks")
    user.wait_for(lambda: not view.spectrum.labels)


def test_noise_has_no_labels_and_a_note_has_its_numbers(user):
    view = open_to_its_end(user, noise(0.5))
    assert (view.readout.tone, view.spectrum.labels) == (None, [])
    open_to_its_end(user, rich(220, 1))
    note = next(label for label in view.spectrum.labels if label.text == "A3")
    assert (note.tag.peak.hz, note.tag.peak.level_db) == approx((220, -10.46), abs=0.05)
    assert note.details == ("220.00 Hz", "−10.5 dB")


def test_a_note_with_no_fundamental_is_given_no_level(user):
    thin = rich(196, 1, partials=(0, 0.2, 0.15, 0.1, 0.08, 0.05)) + noise(1, deviation=1e-3)
    (note,) = [label for label in open_to_its_end(user, thin).spectrum.labels if label.text]
    assert (note.text, note.tag.peak, note.details) == ("G3", None, ("no peak",))


def test_labels_lie_in_the_plot_near_their_peaks_and_hide_no_other_or_any_peak():
    random, style = np.random.default_rng(0), Style(load_theme("dark"))
    for _ in range(200):
        axes = Axes(QRectF(10, 5, random.uniform(700, 1500), 220), (20, 24000), (-120, 0), True)
        midis = np.unique(random.integers(30, 100, random.integers(7))).tolist()
        places_hz = [*map(midi_to_hz, midis), *(20 * 1200 ** random.random(4))]
        peaks = [CurvePoint(float(hz), random.uniform(-80, 0)) for hz in places_hz]
        tags = [Tag(peak.hz, peak, midi) for peak, midi in zip_longest(peaks, midis)]
        labels = place_labels(style, axes, tags, Clearance(axes, []))
        dots = [QPointF(axes.x(peak.hz), axes.y(peak.level_db)) for peak in peaks]
        assert len(labels) == len(tags)
        assert not any(one.rect.intersects(two.rect) for one, two in combinations(labels, 2))
        for label in labels:
            assert axes.rect.contains(label.rect)
            assert not any(map(label.rect.contains, dots))
            assert abs(label.rect.center().x() - axes.x(label.tag.home_hz)) < 250


def test_a_label_stands_beside_a_peak_that_leaves_no_room_above(user):
    plot = open_to_its_end(user, sine(1000, 0.6, amplitude=0.9)).spectrum
    (label,) = plot.labels
    assert not label.rect.left() < plot.axes.x(1000.0) < label.rect.right()
    assert abs(label.rect.center().x() - plot.axes.x(1000.0)) < label.rect.width()


def test_the_cursor_snaps_and_two_markers_give_the_difference(user):
    plot = open_to_its_end(user, two_tones()).spectrum
    hover(user, at(plot, 10300))
    assert plot.cursor_text == "10002.9 Hz   D♯9 +8 ¢   −20.0 dBFS"
    for hz in (7200, 10300):
        click(user, at(plot, hz))
    assert "2 − 1:  +2652.9 Hz   +533.5 ¢   +20.0 dB" in plot.readings.text
    click(user, at(plot, 7350))
    assert plot.markers.places_hz == approx([10002.9], abs=0.02)
    user.press("X")
    assert plot.readings.text == ""


def test_keys_step_from_peak_to_peak_and_show_harmonics(user):
    plot = open_to_its_end(user, rich(300, 0.6)).spectrum
    for keys, wanted in (
        ("Ctrl+Right", [300]),
        ("Ctrl+Right Ctrl+Right", [900]),
        ("Return Ctrl+Left", [900, 600]),
        ("Ctrl+Left Ctrl+Left", [900, 300]),
    ):
        user.press(*keys.split())
        assert plot.markers.places_hz == approx(wanted, abs=0.05)
    before = picture(plot)
    user.press("Shift+H")
    user.wait_for(lambda: plot.data.harmonics)
    after, x = picture(plot), round(plot.axes.x(3600.0))
    changed = [
        before.pixel(x + step, y) != after.pixel(x + step, y)
        for step in (-1, 0, 1)
        for y in range(after.height())
    ]
    assert sum(changed) > 30


def test_the_level_axis_zooms_pans_fits_and_is_remembered(user):
    user.choose("Spectrogram")  # for a taller spectrum
    plot = open_to_its_end(user, sine(1000, 0.6, amplitude=0.01) + noise(0.6, 48000, 1e-3)).spectrum
    axis = at(plot, 20, -60) - QPoint(20, 0)
    wheel(user, axis, 2)
    assert plot.range_db == approx((-93, -27), abs=0.5)
    drag(user, axis, QPoint(axis.x(), at(plot, y=-70).y()))
    assert (plot.range_db, plot.range_hz) == (approx((-83, -17), abs=1), (20, 24000))
    user.press("F")
    assert plot.range_db == (-110, -35)
    user.restart()
    assert user.view("analyzer").spectrum.range_db == (-110, -35)
    user.press("0")
    assert user.view("analyzer").spectrum.range_db == (-120, 0)


def test_keys_and_spectrogram_follow_the_frequency_axis(user):
    view = open_to_its_end(user, rich(440, 0.6))
    plot = view.spectrum
    user.adjust("Log axis from the first bin")
    assert plot.range_hz == (48000 / 8192, 24000)
    for change in (
        lambda: wheel(user, at(plot, 440), 7),
        lambda: drag(user, at(plot, 440), at(plot, 480)),
        lambda: user.press("L"),
    ):
        before = plot.axes.x(440.0)
        change()
        view.keys.grab()
        key = view.keys.mapTo(user.window, view.keys.keys[69].center().toPoint())
        assert key.x() == approx(at(plot, 440).x(), abs=2)
        even = np.log if plot.axes.log_x else np.array
        assert view.spectrogram.axes.y_range == approx(even(plot.range_hz))
    assert plot.axes.x(440.0) != before


@pytest.mark.parametrize(
    ("choice", "cursor", "words"),
    [
        (("Weighting", "A"), "−22.5 dBFS(A)", ["Level (dBFS(A))", "A-weighted"]),
        (("Density, per hertz",), "−29.4 dBFS/Hz", ["Density (dBFS/Hz)", "density"]),
        (("Smoothing", "1/3 octave"), "−44.2 dBFS", ["1/3-octave smoothing"]),
        (
            ("Smoothing", "Third-octave bars"),
            "10000 Hz band   −20.0 dBFS",
            ["third-octave bands"],
        ),
    ],
)
def test_a_scaling_shows_in_cursor_legend_and_picture(user, tmp_path, choice, cursor, words):
    plot = open_to_its_end(user, two_tones(1.5)).spectrum
    user.press("P")
    user.adjust(*choice)
    hover(user, at(plot, 10000))
    user.wait_for(lambda: cursor in plot.cursor_text and words[-1] in plot.legend.text)
    user.save("Export the snapshot as…", tmp_path / "a.svg")
    assert all(one in (tmp_path / "a.svg").read_text() for one in words)


def test_a_double_click_gives_a_panel_the_view_and_dividers_are_remembered(user):
    view = open_to_its_end(user, two_tones())
    height = view.spectrum.height()
    double_click(user, at(view.spectrum))
    user.wait_for(lambda: view.spectrum.height() > 1.6 * height)
    assert not (view.waveform.isVisible() or view.spectrum.markers.places_hz)
    user.click("All panels")
    user.wait_for(lambda: view.spectrum.height() == approx(height, abs=2))
    divider = view.time_panel.mapTo(user.window, QPoint(300, -3))
    share = user.session.preferences.settings.file_panel_heights[-1]
    drag(user, divider, divider + QPoint(0, 100))
    user.wait_for(lambda: user.saved.get("file_panel_heights", [1])[-1] < share - 0.1)
    user.restart()
    assert open_to_its_end(user, two_tones()).spectrum.height() > height + 80
