"""The jobs of docs/comparing.md, in the real window."""

import subprocess

import numpy as np
import pandas
import pytest
import scipy.signal
from pytest import approx

from app.session.settings.values import SINCE_RESET_S
from dspcore import measure_sound
from dspcore.arrays import power_to_dbfs
from tests.app.ui.analyzer.hands import at, click, hover, open_to_its_end
from tests.legible import flaws
from tests.signals import noise, sine


def saved_table(user, tmp_path):
    user.save("Export the snapshot as…", tmp_path / "a.csv")
    return pandas.read_csv(tmp_path / "a.csv")


def drawn(plot, name, hz):
    x, levels = plot.curve_items[name].getData()
    return np.interp(np.log(hz), x, levels)


def restart_average(user, key):
    """Press a key, and wait for an average that began later than the one on screen."""

    def start_s():
        shown = user.session.timeline.shown
        return shown.time_s - shown.average_s

    user.wait_for(lambda: user.session.timeline.shown.average_s > 0.5)
    old_s = start_s()
    user.press(key)
    user.wait_for(lambda: start_s() > old_s + 0.25)


def test_held_peaks_are_pointed_at_saved_and_pinned(user, tmp_path):
    user.press("H")
    plot = open_to_its_end(user, np.append(sine(750, 0.5, amplitude=0.1), np.zeros(24000))).spectrum
    hover(user, at(plot, 750))
    assert plot.cursor_text.endswith("−20.0 dBFS held   silence now")
    assert saved_table(user, tmp_path).held_dbfs.max() == approx(-20, abs=0.01)
    user.press("P")
    assert user.session.reference.curve.level_dbfs.max() == approx(-20, abs=0.01)


def test_moving_noise_is_pinned_and_saved_as_smooth_as_it_is_drawn(user, tmp_path):
    user.open(noise(30))
    plot = user.view("analyzer").spectrum
    user.wait_for(lambda: plot.data.curves and user.session.timeline.shown.time_s > 0.5)
    ragged = user.session.timeline.shown.spectrum.level_dbfs.std()
    user.wait_for(lambda: power_to_dbfs(plot.curves.snapshot.power).std() < 0.4 * ragged)
    assert saved_table(user, tmp_path).level_dbfs.std() < 0.7 * ragged
    user.press("P")
    assert user.session.reference.curve.level_dbfs.std() < 0.7 * ragged
    assert "noise averaged over 0.35 s" in plot.curves.snapshot.caption


def test_a_hum_is_compared_before_and_after(user, mic):
    user.restart(average_s=SINCE_RESET_S)
    mic.plug()
    user.session.inputs.use_microphone()
    plot, timeline = user.view("analyzer").spectrum, user.session.timeline

    def average_hum(amplitude):
        mic.hush()
        mic.play(sine(50.02, 60, amplitude=amplitude))
        level_dbfs = approx(20 * np.log10(amplitude), abs=0.5)
        user.wait_for(lambda: timeline.shown and timeline.shown.frame.level_dbfs == level_dbfs)
        restart_average(user, "Shift+E")
        user.wait_for(lambda: timeline.shown.average_s > 1 and "average of 1" in plot.legend.text)

    average_hum(0.1)
    restart_average(user, "P")
    average_hum(0.02)
    user.press("Space")
    click(user, at(plot, 50))
    user.choose("Difference from the reference")
    user.wait_for(lambda: "difference" in plot.curve_items)
    assert plot.curves.difference_db(50) == approx(-14, abs=0.5)
    assert f"−{-plot.curves.difference_db(50):.1f} dB from the reference" in plot.readings.text
    assert f"reference: {timeline.title}, channel 1, average of" in plot.legend.text
    assert drawn(plot, "difference", 50) == approx(-60 - 14, abs=0.5)
    assert not flaws(user.window)


def test_all_channels_live_paused_and_over_a_selection(user, tmp_path):
    sound = np.outer(sine(750, 3, amplitude=1), (0.01, -0.1))
    user.press("E")
    user.open(sound)
    plot, view = user.view("analyzer").spectrum, user.view("analyzer")

    def see_both():
        words = "channel 1: −40.0 dBFS\nchannel 2: −20.0 dBFS\ncorrelation −1.00"
        user.wait_for(lambda: words in plot.legend.text and not view.is_stale)
        assert [drawn(plot, f"channel_{n}", 750) for n in (1, 2)] == approx([-40, -20], abs=0.1)

    user.wait_for(lambda: user.session.inputs.channels == 2)
    user.choose("Channel", "All channels")
    see_both()
    user.press("Space")
    user.choose("Channel", "Any channel")
    user.wait_for(lambda: not plot.legend.text)
    user.choose("Channel", "All channels")
    see_both()
    user.session.timeline.select(0.5, 2.5)
    user.wait_for(lambda: "average of 0.500" in plot.legend.text)
    see_both()
    hover(user, at(plot, 750))
    assert plot.cursor_text.endswith("ch 1: −40.0 dB   ch 2: −20.0 dB")
    assert saved_table(user, tmp_path).channel_1_dbfs.max() == approx(-40, abs=0.01)
    user.wait_for(lambda: view.measurements.current.of_selection)
    loudness = view.measurements.current.meter.loudness
    assert loudness.integrated_lufs == approx(measure_sound(sound, 48000).loudness.integrated_lufs)
    assert view.measure.blocks[1][0] == ("Loudness", "−23.4 LUFS")


def test_bars_are_resolved_down_to_20_hz(user, tmp_path):
    user.adjust("Smoothing", "Third-octave bars")
    plot = open_to_its_end(user, sine(25.1, 1.5, amplitude=0.1)).spectrum
    assert plot.curves.main.scaler.resolved.all()
    bands = saved_table(user, tmp_path).groupby("band_hz").band_dbfs.first()
    assert bands[25] == approx(-20, abs=0.1)
    (tmp_path / "low.csv").write_text("1,-50\n5,-60\n")
    user.drop(tmp_path / "low.csv")
    user.wait_for(lambda: "reference: low.csv" in plot.legend.text)
    assert plot.curves.difference_db(25) is None


def test_a_test_signal_starts_quietly_and_ends_with_esc_or_another_source(user, mic):
    user.press("D")
    user.choose("Sine")
    user.read("Press M")
    mic.plug()
    user.press("M")
    readout, inputs = user.view("analyzer").readout, user.session.inputs

    def hear(level_dbfs):
        status = user.session.status
        user.wait_for(lambda: status.level_dbfs == status.peak_dbfs == level_dbfs)

    for stop in ("Esc", "D"):
        user.choose("Sine")
        hear(-30)
        user.wait_for(lambda: readout.tracker.reading.hz == approx(1000, abs=1))
        user.enter("Test signal's volume", "-12")
        hear(-12)
        assert not flaws(user.window)
        user.press(stop)
        assert not (inputs.cue or user.window.stimulus.isVisible())


@pytest.fixture
def filtered_room(mic):
    """The default microphone hears the default output through a filter. Yield its response."""
    b, a = scipy.signal.butter(1, (120, 6000), "bandpass", fs=48000)
    mic.plug().add_room("heard")
    mic.choose_default("heard")
    biquad = "biquad=b0={}:b1={}:b2={}:a0={}:a1={}:a2={}".format(*b, *a)
    command = ["ffmpeg", "-nostdin", "-f", "pulse", "-channels", "1", "-i", "room.monitor"]
    command += ["-af", biquad, "-f", "pulse", "-buffer_duration", "500", "-device", "heard", "out"]
    with subprocess.Popen(command, stderr=subprocess.DEVNULL) as process:
        yield lambda hz: 20 * np.log10(np.abs(scipy.signal.freqz(b, a, hz, fs=48000)[1]))
        process.kill()


def test_pink_noise_shows_a_filters_response(user, filtered_room):
    user.session.inputs.use_microphone()
    user.choose("Pink noise")
    user.enter("Test signal's volume", "-6")
    user.click("Show the response")
    plot, timeline = user.view("analyzer").spectrum, user.session.timeline
    user.wait_for(lambda: timeline.shown and timeline.shown.frame.level_dbfs > -30)
    restart_average(user, "Shift+E")
    for seconds in (4, 7, 10):
        user.wait_for(lambda seconds=seconds: plot.curves.snapshot.average_s > seconds)
    hz = np.geomspace(50, 16000, 200)
    errors_db = drawn(plot, "shown", hz) - filtered_room(hz)
    assert np.abs(errors_db - np.median(errors_db)).max() < 1
