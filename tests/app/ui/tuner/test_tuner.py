from xml.etree import ElementTree

import numpy as np
import pytest
from PySide6.QtCore import QRectF

from app.audio.drivers import portaudio
from app.session.settings.values import settings_path
from app.session.tuning.reading import Verdict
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
    naming = user.session.preferences.settings.naming
    user.wait_for(lambda: dial.reading and dial.reading.live and dial.face.words(naming) == words)


def told(user, headline):
    user.wait_for(lambda: headline in written(user.window.view.dial))


def test_a_slack_string_is_asked_about_and_its_lock_goes_once_it_is_in_tune(user, tuner):
    user.pick("Instrument", "Guitar")
    sound(user, 42)
    told(user, "That is F♯2. Which string is it?")
    user.press("Up")
    advised(user, "FLAT · tune up 3 semitones")
    user.wait_for(lambda: tuner.trace.range_cents == 500)
    far = tuner.dial.face.needle_box(QRectF(tuner.dial.rect())).x()
    sound(user, 43)
    advised(user, "FLAT · tune up 2 semitones")
    assert tuner.dial.face.needle_box(QRectF(tuner.dial.rect())).x() > far + 10
    sound(user, 45)
    user.wait_for(lambda: tuner.strings.ticked == {1} and not tuner.dial.face.lock)
    user.wait_for(lambda: tuner.trace.range_cents == 50)


def test_a_string_that_is_wound_up_is_followed_without_a_lock(user, tuner):
    user.pick("Instrument", "Guitar")
    sound(user, 52)
    told(user, "That is E3. Which string is it?")
    sound(user, 53)
    advised(user, "If this is G3, tune up 2 semitones")
    sound(user, 54.8)
    advised(user, "FLAT · tune up")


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
    user.wait_for(lambda: (shown := user.session.timeline.shown) and shown.time_s > 1)
    advised(user, "IN TUNE")
    assert tuner.dial.reading.target.midi == 57


def test_the_last_reading_lingers_though_the_frame_has_none(user, tuner):
    user.open(np.append(sine(440), np.zeros(48000)), loop=False)
    user.wait_for(lambda: user.session.timeline.frozen)
    user.see_the_pause()
    reading = tuner.dial.reading
    assert (user.session.timeline.shown.frame.note, reading.target.midi, reading.live) == (
        None,
        69,
        False,
    )


def test_strings_are_picked_ticked_and_locked(user, tuner):
    user.pick("Instrument", "Guitar")
    sound(user, 45)
    user.wait_for(lambda: tuner.strings.ticked == {1})
    user.click(tuner.strings, tuner.strings.card(0).center().toPoint())
    told(user, "That sounds like your A2 string. E2 is locked.")
    user.click(tuner.strings, tuner.strings.card(0).center().toPoint())
    sound(user, 45.3)
    user.wait_for(lambda: tuner.strings.ticked == set())
    assert (tuner.dial.reading.target.string, tuner.dial.reading.verdict) == (1, Verdict.SHARP)


def test_a_loud_sound_that_is_not_read_takes_the_last_verdict_away(user, tuner):
    sound(user, 69)
    advised(user, "IN TUNE")
    user.open(noise(3))
    user.wait_for(lambda: "Listening…" in written(tuner.dial))
    assert "no steady pitch" in " ".join(written(tuner.dial))
    user.open(np.zeros(48000))
    user.wait_for(lambda: "Play a note" in written(tuner.dial))


def test_a_transposition_renames_notes_but_not_strings_or_keys(user, tuner):
    user.choose("Transposition", "Instrument in B♭")
    sound(user, 45)
    user.wait_for(lambda: "B" in written(tuner.dial))
    for instrument, words in (("Piano", "Measuring A2"), ("Guitar", "A")):
        user.pick("Instrument", instrument)
        told(user, words)
        assert not tuner.non_default_chips.isVisible()
    assert written(tuner.strings) == ["E2", "A2", "D3", "G3", "B3", "E4"]


def test_a_capo_raises_the_strings_until_its_chip_is_clicked(user, tuner):
    user.pick("Instrument", "Guitar, half step down")
    user.choose("Capo", "Fret 2")
    assert written(tuner.strings) == ["F2", "B♭2", "E♭3", "A♭3", "C4", "F4"]
    sound(user, 46)
    advised(user, "IN TUNE")
    user.click("Reset: Capo on fret 2")
    told(user, "That is A♯2. Which string is it?")


def test_a_string_of_an_own_tuning_is_tuned_to_its_offset(user, tuner):
    user.choose("Your own tuning…")
    assert "up to 50 cents" in user.answer("Sweet", "G3 B3-70").problem.text()
    user.press("Shift+Tab")
    user.answer("Sweet", "G3 B3-12")
    assert written(tuner.strings) == ["G3", "B3", "−12 ¢"]
    sound(user, 59)
    advised(user, "SHARP · tune down")
    sound(user, 58.88)
    advised(user, "IN TUNE")


def test_a_violin_is_tuned_in_pure_fifths_in_any_temperament_until_switched_off(user, tuner):
    user.pick("Instrument", "Violin")
    for temperament in ("Werckmeister III", "Equal"):
        user.choose("Temperament", temperament)
        targets = user.session.targets.tuning.string_targets
        assert [t.hz for t in targets] == pytest.approx([440 * 1.5**n for n in (-2, -1, 0, 1)])
    sound(user, 54.961)
    advised(user, "IN TUNE")
    user.click("Pure fifths")
    advised(user, "FLAT · tune up")


def test_a_violinist_of_an_earlier_release_keeps_equal_fifths(user):
    user.leave()
    settings_path().parent.mkdir(parents=True, exist_ok=True)
    settings_path().write_text('{"version": 1, "instrument": "violin", "view": "tuner"}')
    user.arrive()
    assert user.session.targets.tuning.string_targets[0].hz == pytest.approx(midi_to_hz(55))


def test_the_strobe_stays_hidden(user, tuner):
    user.choose("Show the strobe")
    user.restart()
    assert (user.window.view.dial.isVisible(), user.window.view.strobe.isVisible()) == (True, False)


def test_a4_is_taken_from_a_played_note(user, tuner):
    take, an_a = "Take A4 from a played note", "From an A, however far off"
    user.open(np.zeros(48000))
    user.choose(take, an_a)
    user.wait_for(lambda: "Play an A and hold it" in written(tuner.dial))
    user.press("Esc")
    user.wait_for(lambda: "Play a note" in written(tuner.dial))
    user.open(rich(midi_to_hz(62, a4_hz=443), 5))
    user.wait_for_note("D4")
    user.choose(take, an_a)
    user.read("outside 380 to 480")
    assert user.session.preferences.settings.a4_hz == 440
    user.choose(take, "From any note, to its nearest name")
    assert user.read("A4 is now") == "A4 is now 443 Hz, taken from your D4."
    advised(user, "IN TUNE")
    user.open(rich(415 / 2, 5))
    user.wait_for_note("G#3")
    user.choose(take, an_a)
    user.read("A4 is now 415 Hz, taken from your A3.")


def test_a_refusal_goes_once_a_good_number_is_typed(user, tuner):
    user.enter("Reference pitch", "500")
    user.read("380 to 480")
    user.enter("Reference pitch", "441")
    user.session.poll()
    assert not user.window.toast.isVisible()


def strummed(cents):
    """Strings with None are not struck."""
    time_s = np.arange(3 * 48000) / 48000
    midis = [
        m + c / 100 for m, c in zip((40, 45, 50, 55, 59, 64), cents, strict=True) if c is not None
    ]
    strum = sum(pluck(midi_to_hz(midi), time_s, length_s=3, rate_hz=48000) for midi in midis)
    return 0.1 * strum + noise(3, deviation=1e-4)


def test_each_strum_gets_one_answer_with_nothing_kept_from_the_last(user, tuner):
    first, second = [-14, 9, 0, -6, 22, 31], [-14, -20, None, -6, 22, 31]
    user.pick("Instrument", "Guitar")
    user.press("U")
    user.open(np.concatenate([np.zeros(9600), strummed(first), strummed(second), np.zeros(144000)]))
    answers = []

    def note_answer():
        if (cents := tuner.board.face.cents) and cents not in answers:
            answers.append(cents)
        return len(answers) > 1 and "s ago" in tuner.board.face.prompt

    user.wait_for(note_answer)
    found = np.array(answers, dtype=float)
    assert found.shape == (2, 6)
    assert np.isfinite(found[:, :4]).tolist() == [[True] * 4, [True, True, False, True]]
    assert np.nanmax(abs(found - np.array([first, second], dtype=float))) <= 2
    assert "unsure" in written(tuner.board)


def test_strum_check_is_offered_only_where_there_are_strings(user, tuner):
    user.pick("Instrument", "Guitar")
    button = user.control("Strum check")
    user.click(button)
    user.wait_for(tuner.board.isVisible)
    for instrument in ("Piano", "Chromatic"):
        user.pick("Instrument", instrument)
        user.press("U")
        user.wait_for(tuner.dial.isVisible)
        assert not (button.isVisible() or button.defaultAction().isEnabled())


def microphone_hears(user, hz):
    """Wait until this is the strongest frequency of the last second, and return its amplitude."""
    ring = user.wait_for(lambda: user.session.inputs.microphone.ring)

    def amplitude():
        recent = ring.copy(max(ring.written - 48000, 0), ring.written)[:, 0]
        heights = abs(np.fft.rfft(recent, 48000)) / 24000
        return len(recent) == 48000 and heights.argmax() == hz and heights.max()

    return user.wait_for(amplitude)


def test_the_tone_has_a_note_a_volume_and_a_headphones_switch(user, tuner, mic):
    mic.plug()
    user.press("G", "M", "T")
    user.pick("Tone's note", "A1")
    microphone_hears(user, 55)
    user.wait_for(lambda: "may be taken for the tone" in " ".join(written(tuner.dial)))
    user.control("Tone's volume").setFocus()
    user.press("End", "Return")
    user.wait_for(lambda: microphone_hears(user, 55) > 0.2)  # it began at 0.06
    user.click("Headphones")  # and nothing is subtracted, so the loudspeaker is read
    advised(user, "IN TUNE")
    assert tuner.dial.reading.target.midi == 33
    user.wait_for(lambda: user.saved.get("headphones") and user.saved["tone_volume_db"] == 0)


def test_the_tone_sounds_the_locked_string_and_only_the_player_is_read(user, tuner, mic):
    mic.plug()  # its room is also the default output
    user.pick("Instrument", "Violin")
    user.press("G", "M", "Up", "Up", "T")
    microphone_hears(user, 293)  # a pure fifth under A4
    start_s = user.wait_for(lambda: user.session.timeline.shown).time_s
    user.wait_for(
        lambda: user.session.timeline.shown and user.session.timeline.shown.time_s > start_s + 2
    )
    assert (tuner.dial.reading, tuner.strings.ticked) == (None, set())
    assert "Listen to D4, then play along" in written(tuner.dial)
    mic.play(plucked([61.85] * 20))
    advised(user, "FLAT · tune up")


def test_the_dial_says_when_a_note_cannot_be_told_from_the_tone(user, tuner, mic):
    mic.plug()
    user.press("G", "M", "T")
    microphone_hears(user, 440)
    mic.play(plucked([69] * 15, each_s=2) / 3)
    user.wait_for(lambda: "Cannot tell your note from the tone" in written(tuner.dial))


def test_a_snapshot_shows_the_reading_and_the_tuning(user, tuner, tmp_path):
    user.pick("Instrument", "Guitar, half step down")
    user.open(rich(midi_to_hz(58.1), 3))
    user.wait_for(lambda: tuner.dial.reading and abs(tuner.dial.reading.cents - 10) < 0.05)
    user.press("Space")
    user.save("Export the snapshot as…", tmp_path / "tuner.svg")
    texts = [
        text.strip() for text in ElementTree.parse(tmp_path / "tuner.svg").getroot().itertext()
    ]
    assert {"B♭", "3", "+10.0", "SHARP · tune down", "target 233.08 Hz"} <= set(texts)
    assert "E♭2 A♭2 D♭3 G♭3 B♭3 E♭4 · Equal temperament · A4 = 440 Hz" in " ".join(texts)


def test_a_tone_with_no_output_says_so_until_there_is_one(user, tuner, mic):
    portaudio.rescan(interrupt=True)  # it may still list the outputs of an earlier test
    user.press("T")
    assert "no sound output" in user.read("output")
    mic.plug()

    def plays():
        if not user.session.tone.is_playing:
            user.press("T")
        return user.session.inputs.cue and user.session.inputs.cue.is_audible

    user.wait_for(plays)
    user.session.poll()
    assert not user.window.toast.isVisible()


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
    assert user.session.preferences.settings.own_tunings == {}


def test_an_imported_scale_sets_the_targets_and_can_be_deleted(user, tuner, tmp_path):
    (tmp_path / "five.scl").write_text("five equal steps\n1\n240.0\n")
    user.pick_file("Import a Scala scale…", tmp_path / "five.scl")
    user.read("1 pitch.")
    sound(user, 62.4)
    advised(user, "IN TUNE")
    (tmp_path / "five.scl").write_text("broken\n1\nx\n")
    user.pick_file("Import a Scala scale…", tmp_path / "five.scl")
    user.read("line 3")
    assert user.session.preferences.settings.own_scales == {"five": [240.0]}
    user.choose("Delete an imported scale", "five")
    advised(user, "SHARP · tune down")
    assert user.session.preferences.settings.own_scales == {}
