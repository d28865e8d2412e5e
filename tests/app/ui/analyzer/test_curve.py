"""The spectrum's curve, and that every number beside it is measured on it."""

import numpy as np
import pytest
from pytest import approx

from dspcore import Spectrum
from tests.app.ui.analyzer.hands import at, drag, hover, open_to_its_end, picture
from tests.legible import written
from tests.signals import noise, plucked, rich, sine


def curve_of(plot):
    x, levels = plot.curve.getData()
    return np.exp(x), levels


def check_labels(plot, digits_within_db):
    """Each dot is on the curve, and its label gives the dot's place. Return how many there are."""
    hz, levels = curve_of(plot)
    labels = [label for label in plot.labels if len(label.details) == 2]
    for label in labels:
        dot = plot.label_items[label.tag.key].dot.pos()
        dot_hz, dot_db = plot.axes.x_at(dot.x()), plot.axes.y_at(dot.y())
        said_hz, said_db = (float(text.split()[0].replace("−", "-")) for text in label.details)
        gaps_px = (-3, 0, 3) if plot.data.scaling.bars else (0,)  # a tone may lie between two bars
        under_db = np.interp([plot.axes.x_at(dot.x() + gap) for gap in gaps_px], hz, levels)
        assert np.abs(under_db - dot_db).min() < 0.05
        assert said_db == approx(dot_db, abs=digits_within_db)
        assert said_hz == approx(dot_hz, rel=0.015)
        assert set(label.details) <= set(written(plot))
    return len(labels)


def test_live_labels_stay_on_the_curve_as_notes_come_and_go(user):
    user.open(plucked([45, 57, 64, 52] * 5, 0.4) + noise(8, deviation=1e-4))
    plot, counts = user.view("analyzer").spectrum, []
    user.wait_for(lambda: plot.labels)
    user.wait_for(lambda: counts.append(check_labels(plot, 1.55)) or sum(counts) > 150)


@pytest.mark.parametrize(
    "setting",
    [{}, {"tilt_db": 4.5}, {"density": True}, {"smoothing": 3}, {"bars": 3}, {"average_s": 0.5}],
    ids=str,
)
def test_frozen_labels_are_exact_under_every_scaling(user, setting):
    user.restart(**setting)
    plot = open_to_its_end(user, rich(442, 0.8) + noise(0.8, deviation=1e-4)).spectrum
    assert check_labels(plot, 0.051) >= 3


def test_a_selected_note_has_one_frequency(user):
    time_s = np.arange(72000) / 48000
    view = open_to_its_end(user, 0.3 * np.sin(2 * np.pi * (438 * time_s + 2 * time_s**3)))
    drag(user, at(view.spectrogram, 0.2), at(view.spectrogram, 1.4))
    # Until it is painted, the labels are those of a shorter selection, from the middle of the drag.
    user.wait_for(lambda: user.session.timeline.shown.span_s and not view.is_stale)
    (label,) = view.spectrum.labels
    assert view.readout.tracker.reading.hz == label.tag.peak.hz
    hover(user, at(view.spectrum, 440))
    user.wait_for(lambda: view.spectrum.cursor_text.startswith(label.details[0]))


def test_the_bass_is_the_true_spectrum_between_its_bins(user):
    plot = open_to_its_end(user, sine(43.9, 0.6)).spectrum
    true = Spectrum(user.session.timeline.shown.spectrum.samples, 48000, fft_size=1 << 20)
    hz, levels = curve_of(plot)
    lobe = (hz > 35) & (hz < 53)
    assert np.diff(plot.axes.x(hz[lobe])).max() <= 3
    assert levels[lobe] == approx(np.interp(hz[lobe], true.frequency_hz, true.level_dbfs), abs=0.1)
    user.adjust("Interpolate between bins")
    user.wait_for(lambda: ((curve_of(plot)[0] > 35) & (curve_of(plot)[0] < 53)).sum() < 6)


def test_the_fill_fades_evenly_downwards(user):
    user.choose("Spectrogram")  # for a taller spectrum
    plot = open_to_its_end(user, noise(0.6, deviation=0.3)).spectrum
    image, axes = picture(plot), plot.axes
    blues = np.array(
        [
            [
                image.pixelColor(round(axes.x(hz)), round(axes.y(db))).blue()
                for hz in (2500.0, 7500.0)
            ]
            for db in (-75.0, -95.0, -115.0)
        ]
    )
    assert (blues[:, 0] == blues[:, 1]).all()
    assert blues[0, 0] - blues[1, 0] == approx(blues[1, 0] - blues[2, 0], abs=2)
    assert blues[0, 0] > blues[2, 0] + 20


def test_a_tilt_is_stated_on_the_axis_and_leaves_the_strongest_tone_alone(user, tmp_path):
    user.adjust("Tilt", "3 dB/octave")
    view = open_to_its_end(user, sine(8000, 0.6, amplitude=0.1) + noise(0.6, deviation=1e-5))
    assert [label.details for label in view.spectrum.labels] == [("8000.0 Hz", "−11.0 dB")]
    assert view.readout.tone == ("8000.0 Hz", "−20.0 dBFS")
    assert "dBFS, tilted +3 dB/octave at 1 kHz" in written(view.spectrum)
    user.save("Export the snapshot as…", tmp_path / "a.svg")
    assert "+3 dB/octave" in (tmp_path / "a.svg").read_text(encoding="utf-8")


@pytest.mark.parametrize("amplitude", [0.011, 0.21, 0.55])
def test_the_waveform_fills_its_plot(user, amplitude):
    plot = open_to_its_end(user, sine(220, 0.4, amplitude=amplitude)).waveform
    assert 0.75 < np.ptp(plot.axes.y(plot.curve.getData()[1])) / plot.axes.rect.height() <= 1
