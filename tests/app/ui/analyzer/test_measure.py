"""The Measure panel and calibration."""

from xml.etree import ElementTree

import numpy as np
from PySide6.QtGui import QGuiApplication

from tests.app.ui.analyzer.hands import at, drag, open_to_its_end
from tests.signals import noise, sine


def see(user, *wanted):
    """Wait until the panel has all these lines."""

    def lines():
        blocks = user.view("analyzer").measure.blocks
        return {" ".join(" ".join(line).split()) for block in blocks for line in block}

    user.wait_for(lambda: lines() >= set(wanted))


def test_the_panel_measures_and_costs_nothing_while_hidden(user):
    harmonics = sine(2000, 30, amplitude=0.005) + sine(3000, 30, amplitude=0.0025)
    user.open(sine(1000, 30) + harmonics + noise(30, deviation=1e-4) + 0.02)
    user.wait_for(lambda: user.session.timeline.shown)
    assert user.session.timeline.shown.meter is user.view("analyzer").measurements.current is None
    user.choose("Measure panel")
    see(user, "THD 1.118% −39.0 dB", "THD+N 1.118% −39.0 dB", "Noise −120.8 dBFS/Hz")
    see(user, "DC 2.000% of full scale", "2000.0 Hz B6 −46.0")
    see(user, *(f"{name} −6.0 −6.0 −6.0" for name in ("Fast", "Slow", "Leq", "Max")))
    user.press("Space")
    see(user, "Leq −6.0 −6.0 −6.0")
    user.choose("Copy the measurements")
    assert "Leq\t-6.0\t-6.0\t-6.0" in QGuiApplication.clipboard().text()
    assert "SPL" not in QGuiApplication.clipboard().text()


def test_a_peak_in_noise_has_fewer_digits_than_a_clear_one(user):
    user.press("E")
    tones = sine(440, 2, amplitude=0.3) + sine(700, 2, amplitude=0.003)
    view = open_to_its_end(user, tones + noise(2, deviation=0.01))
    user.wait_for(
        lambda: [hz for hz, *_ in view.measure.blocks[-1][1:]] == ["440.00 Hz", "700.0 Hz"]
    )


def test_clipping_gives_dashes_until_the_reset(user):
    user.press("E")
    loud = np.clip(sine(100, 2, amplitude=2), -1, 1)
    user.open(np.append(loud, sine(100, 40, amplitude=0.1)))
    see(user, "THD — the input clips", "Fast — — —", "The input clips: lower its gain")
    see(user, "Fast −20.0 −39.1 −20.3", "Leq — — —", "The input clipped since the reset")
    user.click("Reset")
    see(user, "Leq −20.0 −39.1 −20.3", "Max −20.0 −39.1 −20.3")


def test_noise_and_a_selection_are_measured(user):
    user.press("E")
    view = open_to_its_end(user, np.append(sine(1000, 1, amplitude=0.1), noise(1.5)))
    see(user, "THD — no tone dominates", "No tone")
    plot = view.spectrogram
    drag(user, at(plot, 0.15), at(plot, 0.8))
    see(user, "Leq −20.0 −20.0 −20.0", "1000.0 Hz B5 −20.0")
    user.wait_for(lambda: "into the selection" in str(view.measure.blocks))


def test_a_picture_carries_the_figures_and_a_typed_title(user, tmp_path):
    open_to_its_end(user, sine(1000, 2) + sine(2000, 2, amplitude=0.005))
    user.save("Export the snapshot as…", tmp_path / "plain.svg")
    assert "THD" not in (tmp_path / "plain.svg").read_text("utf-8")
    user.press("E")
    user.choose("Export the snapshot as…")
    user.type(str(tmp_path / "amp.svg"))
    user.press("Alt+P")
    user.type("Amp <b> & load")
    user.press("Return")
    user.read("amp.svg")
    words = " ".join(" ".join(ElementTree.parse(tmp_path / "amp.svg").getroot().itertext()).split())
    assert "THD 1.000%" in words
    assert "Amp <b> & load" in words
    assert ".wav" not in words


def test_a_calibration_stays_with_its_microphone(user, mic, tmp_path):
    mic.plug().add_room("other")
    user.session.inputs.use_microphone()
    user.press("E")
    user.wait_for(lambda: user.session.timeline.shown and user.session.calibrations.input_key)
    user.choose("Set dB SPL from a calibrator…")
    assert "No steady, pure tone" in user.answer(114).problem.text()
    mic.play(sine(1000, 120, amplitude=0.1))
    session = user.session
    # On a busy machine the sound has gaps, and a calibration in one is rightly refused.
    user.wait_for(lambda: user.answer(114) and session.calibrations.calibration.unit == "dB SPL")
    see(user, "dB SPL Z A C", "Fast 114.0 114.0 114.0")
    (tmp_path / "mic.cal").write_text("*1000Hz\t-38\n\n20\t2\n20000\t2\n")
    user.drop(tmp_path / "mic.cal")
    see(user, "Corrected by mic.cal", "Fast 112.0 112.0 112.0")
    (tmp_path / "mic.cal").unlink()
    user.restart()
    user.session.inputs.use_microphone()
    see(user, "Corrected by mic.cal", "Fast 112.0 112.0 112.0")
    plot = user.view("analyzer").spectrum
    user.wait_for(lambda: plot.labels and plot.labels[0].details[1] == "112.0 dB")
    user.choose("Input", "Monitor of other")
    see(user, "dBFS Z A C")
    user.wait_for(lambda: plot.axes.y_range[0] == -120)


def test_a_typed_sensitivity_and_a_broken_file(user, tmp_path):
    user.press("E")
    open_to_its_end(user, sine(1000, 1, amplitude=0.1))
    user.choose("Set dB SPL from a sensitivity…")
    user.answer("-26,5")
    see(user, "Leq 100.5 100.5 100.5")
    (tmp_path / "mic.txt").write_text("20 1\n100 oops\n1000 0\n")
    user.pick_file("Load a microphone's calibration…", tmp_path / "mic.txt")
    assert "line 2" in user.read("mic.txt")
    user.choose("Forget this input's calibration")
    see(user, "dBFS Z A C", "Leq −20.0 −20.0 −20.0")
