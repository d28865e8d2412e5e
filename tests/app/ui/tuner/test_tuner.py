import numpy as np
import pytest

from app.ui.paint.reading import Verdict
from app.ui.tuner.dial import advice
from dspcore import midi_to_hz
from dspcore.synth import Patch, Sinusoid, pluck
from tests.signals import noise, sine


@pytest.fixture
def tuner(user):
    user.press("Ctrl+2")
    return user.window.view


def sound(user, midi):
    user.session.inputs.set_patch(Patch((Sinusoid(midi_to_hz(midi), 0.3),)))


def advised(user, words):
    dial = user.window.view.dial
    user.wait_for(lambda: dial.reading and dial.reading.live and advice(dial.reading) == words)


def test_flat_sharp_and_in_tune_are_told_in_words(user, tuner):
    for midi, words in ((68.9, "FLAT · tune up"), (69.06, "SHARP · tune down"), (69, "IN TUNE")):
        sound(user, midi)
        advised(user, words)
    user.enter("Reference pitch", "442")
    advised(user, "FLAT · tune up")
    user.enter("In tune within", "10")
    advised(user, "IN TUNE")


def test_the_last_reading_lingers_though_the_frame_has_none(user, tuner):
    user.open(np.append(sine(440), np.zeros(48000)), loop=False)
    user.wait_for(lambda: user.session.frozen)
    reading = tuner.dial.reading
    assert (user.session.shown.frame.note, reading.target.midi, reading.live) == (None, 69, False)


def test_strings_are_picked_ticked_and_locked(user, tuner):
    user.pick("Instrument", "Guitar")
    sound(user, 45)
    user.wait_for(lambda: tuner.strings.ticked == {1})
    user.click(tuner.strings, tuner.strings.card(0).center().toPoint())
    advised(user, "SHARP · tune down 5 semitones")
    user.click(tuner.strings, tuner.strings.card(0).center().toPoint())
    sound(user, 45.3)
    user.wait_for(lambda: tuner.strings.ticked == set())
    assert (tuner.dial.reading.target.string, tuner.dial.reading.verdict) == (1, Verdict.SHARP)


def test_a_strum_shows_the_strings_together(user, tuner):
    cents, time_s = np.array([-14, 9, 0, -6, 22, 31]), np.arange(3 * 48000) / 48000
    midis = np.array([40, 45, 50, 55, 59, 64]) + cents / 100
    strum = sum(pluck(midi_to_hz(midi), time_s, length_s=3, rate_hz=48000) for midi in midis)
    user.pick("Instrument", "Guitar")
    user.press("U")
    user.open(0.1 * strum + noise(3, deviation=1e-4))

    def agrees():
        found = np.array([string.cents for string in tuner.board.strum or ()], dtype=float)
        return np.isfinite(found).sum() >= 4 and np.nanmax(abs(found - cents)) <= 2

    user.wait_for(agrees)


def test_the_reference_tone_sounds_the_locked_string(user, tuner, mic):
    mic.plug()  # its room is also the default output
    user.pick("Instrument", "Violin")
    user.session.use_microphone()
    user.press("Up", "Up", "T")
    advised(user, "IN TUNE")
    assert tuner.dial.reading.target.midi == 62
    user.press("T")
    user.hear(None)


def test_a_tone_with_no_output_says_so(user, tuner):
    user.press("T")
    assert "no sound output" in user.read("output")


def test_an_own_tuning_is_checked_kept_and_deleted(user, tuner):
    user.choose("Your own tuning…")
    assert "“X9” is not a note" in user.answer("Saz & co", "G3 X9").problem.text()
    user.press("Shift+Tab")
    user.answer("Saz & co", "G3, d3 Bb3")
    assert user.session.config.tuning.strings == (55, 50, 58)
    user.choose("Your own tuning…")
    user.answer("Saz & co", "")
    assert user.session.settings.own_tunings == {}


def test_an_imported_scale_sets_the_targets(user, tuner, tmp_path):
    (tmp_path / "five.scl").write_text("five equal steps\n1\n240.0\n")
    user.pick_file("Import a Scala scale…", tmp_path / "five.scl")
    sound(user, 62.4)
    advised(user, "IN TUNE")
    (tmp_path / "five.scl").write_text("broken\n1\nx\n")
    user.pick_file("Import a Scala scale…", tmp_path / "five.scl")
    user.read("line 3")
    assert user.session.settings.own_scales == {"five": [240.0]}
