from xml.etree import ElementTree

import numpy as np
import pytest

from app.ui.paint.reading import Verdict
from app.ui.tuner.face import advice
from dspcore import midi_to_hz
from dspcore.synth import Patch, Sinusoid, pluck
from tests.dspcore.detect.sounds import swinging, tone
from tests.legible import written
from tests.signals import noise, plucked, rich, sine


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


def test_a_wide_vibrato_is_judged_by_its_centre(user, tuner):
    user.open(tone(swinging(220, 80, 5.5, 4), 4).repeat(3))
    user.wait_for(lambda: tuner.tracker.settled and tuner.dial.reading.verdict is Verdict.IN_TUNE)
    assert tuner.dial.reading.target.midi == 57


def test_the_last_reading_lingers_though_the_frame_has_none(user, tuner):
    user.open(np.append(sine(440), np.zeros(48000)), loop=False)
    user.wait_for(lambda: user.session.frozen)
    user.see_the_pause()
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


def strummed(cents):
    """Strings with None are not struck."""
    time_s = np.arange(3 * 48000) / 48000
    midis = [
        m + c / 100 for m, c in zip((40, 45, 50, 55, 59, 64), cents, strict=True) if c is not None
    ]
    strum = sum(pluck(midi_to_hz(midi), time_s, length_s=3, rate_hz=48000) for midi in midis)
    return 0.1 * strum + noise(3, deviation=1e-4)


def test_a_strum_shows_the_strings_together_and_keeps_each_until_it_is_sure_again(user, tuner):
    def shows(cents):
        found = np.array([kept and kept.cents for kept in tuner.board.face.strings], dtype=float)
        return np.isfinite(found[:4]).sum() == 4 and np.nanmax(abs(found - cents)) <= 2

    user.pick("Instrument", "Guitar")
    user.press("U")
    user.open(strummed([-14, 9, 0, -6, 22, 31]))
    user.wait_for(lambda: shows([-14, 9, 0, -6, 22, 31]))
    user.open(strummed([-14, -20, None, -6, 22, 31]))
    user.wait_for(lambda: shows([-14, -20, 0, -6, 22, 31]))
    user.wait_for(lambda: (old := tuner.board.face.strings)[2].opacity < 0.9 < old[1].opacity)
    assert "s ago" in " ".join(written(tuner.board))


def test_strum_check_asks_for_an_instrument_and_picks_none(user):
    user.press("U")
    user.read("Choose an instrument")
    assert user.control("Instrument").currentText() == "Chromatic"
    assert not user.control("Strum check").isChecked()


def test_the_tone_sounds_the_locked_string_and_only_the_player_is_read(user, tuner, mic):
    mic.plug()  # its room is also the default output
    user.pick("Instrument", "Violin")
    user.press("G", "M", "Up", "Up", "T")
    ring = user.wait_for(lambda: user.session.inputs.microphone.ring)

    def sounding():
        recent = ring.copy(max(ring.written - 48000, 0), ring.written)[:, 0]
        return len(recent) == 48000 and abs(np.fft.rfft(recent)).argmax() == 294

    user.wait_for(sounding)
    start_s = user.wait_for(lambda: user.session.shown).time_s
    user.wait_for(lambda: user.session.shown and user.session.shown.time_s > start_s + 2)
    assert (tuner.dial.reading, tuner.strings.ticked) == (None, set())
    assert "Listen to D4, then play along" in written(tuner.dial)
    mic.play(plucked([61.85] * 20))
    advised(user, "FLAT · tune up")


def test_a_snapshot_shows_the_reading_and_the_tuning(user, tuner, tmp_path):
    user.pick("Instrument", "Guitar, half step down")
    user.open(rich(midi_to_hz(58.1), 3))
    user.wait_for(lambda: tuner.dial.reading and abs(tuner.dial.reading.cents - 10) < 0.05)
    user.press("Space")
    user.pick_file("Export the snapshot as…", tmp_path / "tuner.svg")
    user.read("Saved")
    texts = [
        text.strip() for text in ElementTree.parse(tmp_path / "tuner.svg").getroot().itertext()
    ]
    assert {"B♭", "3", "+10.0", "SHARP · tune down", "target 233.08 Hz"} <= set(texts)
    assert "E♭2 A♭2 D♭3 G♭3 B♭3 E♭4 · Equal temperament · A4 = 440 Hz" in " ".join(texts)


def test_a_tone_with_no_output_says_so(user, tuner):
    user.press("T")
    assert "no sound output" in user.read("output")


def test_an_own_tuning_is_checked_kept_and_deleted(user, tuner):
    user.choose("Your own tuning…")
    assert "“X9” is not a note" in user.answer("Saz & co", "G3 X9").problem.text()
    user.press("Shift+Tab")
    user.answer("Saz & co", "G3, f#3 Bb3")
    user.wait_for(lambda: user.saved.get("own_tunings") == {"Saz & co": "G3, f#3 Bb3"})
    assert written(tuner.strings) == ["G3", "F♯3", "B♭3"]
    user.choose("Your own tuning…")
    assert user.dialog().edits[1].text() == "G3, f#3 Bb3"
    user.answer("Saz & co", "")
    assert user.session.settings.own_tunings == {}


def test_an_imported_scale_sets_the_targets_and_can_be_deleted(user, tuner, tmp_path):
    (tmp_path / "five.scl").write_text("five equal steps\n1\n240.0\n")
    user.pick_file("Import a Scala scale…", tmp_path / "five.scl")
    user.read("1 pitch.")
    sound(user, 62.4)
    advised(user, "IN TUNE")
    (tmp_path / "five.scl").write_text("broken\n1\nx\n")
    user.pick_file("Import a Scala scale…", tmp_path / "five.scl")
    user.read("line 3")
    assert user.session.settings.own_scales == {"five": [240.0]}
    user.choose("Delete an imported scale", "five")
    advised(user, "SHARP · tune down")
    assert user.control("Temperament").findText("five") < 0
