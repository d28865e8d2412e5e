import csv
import json

import numpy as np
import pytest
from PySide6.QtCore import QPoint

from app.formats.piano import Key, Piano
from app.resource_tables import PIANO
from app.session.settings.values import settings_path
from app.session.tuning.piano_store import PianoStore
from dspcore import Tuning
from dspcore.music.stretch import GUIDE_KEYS, KEYS, derive_stretch, fit_curve
from tests.legible import written
from tests.signals import rich
from tests.strings import in_noise, key, piano_b, string

STRETCH = derive_stretch(fit_curve({midi: piano_b(midi) for midi in GUIDE_KEYS}))
SIX = {midi: Key(Tuning(stretch=STRETCH).note_hz(midi), piano_b(midi)) for midi in GUIDE_KEYS}


def saved():
    return PianoStore(settings_path()).pianos


def targets(user):
    return [user.session.analysis.config.tuning.note_hz(midi) for midi in KEYS]


def played_s(user):
    return user.session.timeline.shown.time_s if user.session.timeline.shown else 0


def sit_at(user, piano):
    PianoStore(settings_path()).save(piano)
    user.restart(view="tuner", instrument=PIANO, piano=piano.name)
    return user.view("tuner")


def test_a_piano_measured_through_the_microphone_has_the_same_targets_after_a_restart(user, mic):
    mic.plug()
    user.press("G", "M", "Ctrl+2")  # opens the microphone
    user.pick("Instrument", "Piano")
    guide = user.view("tuner").piano.guide
    user.wait_for(lambda: guide.isVisible() and user.session.timeline.shown)
    assert targets(user) == [Tuning().note_hz(midi) for midi in KEYS]
    for index, midi in enumerate(GUIDE_KEYS):
        assert guide.measured[index] is None
        stroke = np.append(key(midi, cents=-12, seconds=2.0, decay=0.5), np.zeros(24000))
        mic.play(np.tile(in_noise(stroke, 45), 24))
        user.wait_for(lambda index=index: guide.measured[index] or not guide.isVisible())
        mic.hush()
    user.read("The targets are ready")
    before = targets(user)
    assert before == pytest.approx([Tuning(stretch=STRETCH).note_hz(m) for m in KEYS], rel=6e-4)
    user.restart()
    assert targets(user) == before
    graph = user.view("tuner").piano.graph
    user.wait_for(lambda: graph.isVisible() and graph.data)
    assert set(GUIDE_KEYS) <= set(graph.data.piano.keys)


def test_five_notes_will_do_when_asked(user):
    five = {midi + 1: Key(one.hz * 1.06, one.inharmonicity) for midi, one in list(SIX.items())[:5]}
    tuner = sit_at(user, Piano("Old", five))
    user.wait_for(lambda: tuner.piano.guide.measured == [25, 37, 49, 61, 73, None])
    user.wait_for(user.control("Start tuning").isEnabled)
    user.click("Start tuning")
    user.read("Fitted to 5 notes")
    assert saved()["Old"].stretch.cents[-1] > 15


def test_playing_marks_a_key_and_only_a_request_moves_the_targets(user, tmp_path):
    tuner = sit_at(user, Piano("Hall", SIX, STRETCH))
    before = targets(user)
    user.open(in_noise(string(before[43 - 21] * 2 ** (-9 / 1200), 2 * piano_b(43), 3.0)))
    pianos = user.session.pianos
    user.wait_for(lambda: 43 in pianos.piano.keys and pianos.piano.keys[43].inharmonicity)
    user.wait_for(lambda: (overlay := tuner.dial.face.overlay) and overlay.overtone == 74)
    user.wait_for(lambda: tuner.strobe.orders == (6,))
    user.wait_for(lambda: "by its overtone D5" in written(tuner.dial))
    assert written(tuner.strobe) == ["D5"]
    assert targets(user) == before

    user.save("Save the piano's graph…", tmp_path / "hall.csv")
    with open(tmp_path / "hall.csv") as table:
        (row,) = (row for row in csv.DictReader(table) if row["note"] == "G2")
    assert float(row["measured_inharmonicity"]) == pytest.approx(2 * piano_b(43), rel=0.05)
    # Its sixth partial counts, which so stiff a string has 4 cents sharper than the curve's.
    assert float(row["measured_cents"]) - float(row["target_cents"]) == pytest.approx(-5, abs=1)
    user.save("Save the piano's graph…", tmp_path / "hall.svg")
    assert "Hall · stretch 100%" in (tmp_path / "hall.svg").read_text()

    user.click("Refine")
    user.read("Fitted to 7 notes")
    refined = targets(user)
    assert refined[0] < before[0]
    user.enter("Stretch", "150")
    assert targets(user)[0] < refined[0] < refined[-1] < targets(user)[-1]
    assert targets(user)[69 - 21] == pytest.approx(440, abs=1e-9)
    assert saved()["Hall"].stretch == user.session.analysis.config.tuning.stretch


def test_the_strobe_stands_still_on_the_followed_partial(user):
    tuner = sit_at(user, Piano("Hall", SIX, STRETCH))
    user.open(string(targets(user)[36 - 21], STRETCH.b(36), 20, decay=0, first=0.02, count=8))
    user.wait_for(lambda: tuner.strobe.orders == (6,) and played_s(user) > 1)
    turns, start_s = tuner.strobe.turns[0], played_s(user)
    user.wait_for(lambda: played_s(user) > start_s + 0.5)
    assert (tuner.strobe.turns[0] - turns + 0.5) % 1 == pytest.approx(0.5, abs=0.03)


def test_a_key_is_locked_and_stepped_on_a_piano_that_is_far_flat(user):
    tuner = sit_at(user, Piano("Hall", SIX, STRETCH))
    user.open(in_noise(key(57, cents=-130, seconds=4, decay=0.3)))
    user.wait_for(lambda: tuner.piano.graph.data and tuner.piano.graph.data.playing == 56)
    user.press("Up", "Up")
    user.wait_for_note("A3")
    user.wait_for(lambda: tuner.dial.reading and abs(tuner.dial.reading.cents + 129) < 2)
    assert "locked to A3" in written(tuner.dial)
    user.wait_for(lambda: 57 in user.session.pianos.piano.keys)
    user.press("L")
    user.wait_for_note("G#3")
    graph = tuner.piano.graph
    for note in ("C4", "G#3"):
        user.click(graph.viewport(), QPoint(round(graph.axes.x(60.0)), graph.height() // 2))
        user.wait_for_note(note)


def test_a_key_between_two_targets_is_asked_about_and_marked_only_after_the_answer(user):
    tuner = sit_at(user, Piano("Hall", SIX, STRETCH))
    user.open(in_noise(key(57, cents=-65, seconds=4, decay=0.3)))
    user.wait_for(lambda: "Which key is that?" in written(tuner.dial) and played_s(user) > 1.5)
    assert set(user.session.pianos.piano.keys) == set(SIX)
    assert {"target", "key in tune", "flat: tune up"} <= set(written(tuner.piano.graph))
    user.press("Up")
    user.wait_for(lambda: 57 in user.session.pianos.piano.keys)
    assert (tuner.dial.reading.target.midi, tuner.dial.face.lock) == (57, "")


def test_a_locked_key_is_named_and_another_keys_sound_gets_no_advice(user):
    tuner = sit_at(user, Piano("Hall", SIX, STRETCH))
    user.open(in_noise(key(57, seconds=1)), loop=False)
    user.wait_for(lambda: user.session.timeline.frozen and tuner.piano.graph.data.playing == 57)
    user.open(np.zeros(48000))
    user.press("L", "Up")
    user.wait_for(lambda: "Play A♯3" in written(tuner.dial))
    user.open(in_noise(key(64, seconds=4, decay=0.3)))
    user.wait_for(lambda: "Listening for A♯3…" in written(tuner.dial))
    assert tuner.dial.reading is None
    assert 58 not in user.session.pianos.piano.keys


def test_pianos_are_added_renamed_and_deleted(user):
    tuner = sit_at(user, Piano("Hall", SIX, STRETCH))
    user.pick("Saved pianos", "New piano…")
    for taken in ("hall", "Guitar"):
        assert "already" in user.answer(taken).problem.text()
    user.answer("<b>Home</b>")
    user.wait_for(tuner.piano.guide.isVisible)
    user.pick("Saved pianos", "Hall")
    user.wait_for(tuner.piano.graph.isVisible)
    user.pick("Saved pianos", "Rename…")
    user.answer("Church")
    assert saved() == {"<b>Home</b>": Piano("<b>Home</b>"), "Church": Piano("Church", SIX, STRETCH)}
    assert user.session.analysis.config.tuning.stretch == STRETCH
    user.pick("Saved pianos", "Delete…")
    user.dialog()
    user.press("Escape")
    assert "Church" in saved()
    user.pick("Saved pianos", "Delete…")
    user.answer()
    user.read("Deleted the piano “Church”")
    assert list(saved()) == ["<b>Home</b>"]
    assert user.session.analysis.config.tuning.stretch is None


def test_a_piano_from_a_newer_release_is_reported(user):
    folder = settings_path().with_name("pianos")
    folder.mkdir(parents=True)
    (folder / "later.json").write_text(json.dumps({"version": 2}))
    user.press("Ctrl+2")
    user.pick("Instrument", "Piano")
    assert "later.json" in user.read("newer Tonescope")


def test_two_reeds_show_their_beat_and_both_pitches_and_a_violin_only_on_request(user):
    user.press("Ctrl+2")
    tuner = user.view("tuner")
    user.pick("Instrument", "Accordion or reeds")
    for seconds, pulse in ((2.0, 1), (2.0 + 1 / 6, 0)):  # they start in phase; the end stays shown
        user.open(0.4 * rich(439, seconds) + 0.3 * rich(442, seconds), loop=False)
        user.wait_for(lambda end_s=seconds: abs(played_s(user) - end_s) < 0.02)
        overlay = user.wait_for(
            lambda now=pulse: (
                (overlay := tuner.dial.face.overlay) and overlay.pulse == now and overlay
            )
        )
        assert overlay.beat.hz == pytest.approx(3, abs=0.1)
        assert overlay.sources_cents == pytest.approx((-3.9, 7.9), abs=0.3)
    user.pick("Instrument", "Violin")
    user.wait_for(lambda: tuner.dial.reading.target.string == 2)
    assert user.session.timeline.shown.frame.beat
    assert tuner.dial.face.overlay is None
    user.choose("Show beats")
    user.wait_for(lambda: tuner.dial.face.overlay)
    assert not tuner.piano.isVisible()
    assert not settings_path().with_name("pianos").exists()
