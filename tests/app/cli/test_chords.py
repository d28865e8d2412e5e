import csv
import io
import json
from xml.etree import ElementTree

import mido
import numpy as np
import pytest

from app.formats.chords import lab_lines
from dspcore import ChordEvent
from dspcore.music.chords import TEMPLATES
from tests.progressions import GUITAR, RATE, piece, progression, strum
from tests.signals import plucked, sine

SONG = ["F", "A#", "C", "F"]


@pytest.fixture
def path(write):
    return write(progression(" ".join(SONG)), rate=RATE)


def test_the_table_gives_each_chord_with_its_notes_and_the_key(run, path):
    _, _, *rows, sentence = run("chords", path).out.splitlines()
    assert [row.split()[2] for row in rows] == SONG
    assert rows[2].split()[3:8:2] == ["C3", "E3", "G3"]
    assert [float(level) for level in rows[2].split()[4:9:2]] == pytest.approx([-21] * 3, abs=1.5)
    assert sentence.strip() == "The key is F major."


def test_every_format_has_the_same_chords(run, path):
    report = json.loads(run("chords", path, "--format", "json").out)
    chords = report["chords"]
    assert (list(report), report["key"]) == (["file", "chords", "key"], "F major")
    assert list(chords[0]["notes"][0]) == ["midi", "name", "level_dbfs"]
    timed = [(chord["start_s"], chord["end_s"], chord["chord"]) for chord in chords]
    rows = csv.DictReader(io.StringIO(run("chords", path, "--format", "csv").out))
    assert [(float(row["start_s"]), float(row["end_s"]), row["chord"]) for row in rows] == timed
    rows = map(str.split, run("chords", path, "--format", "labels").out.splitlines())
    assert [(float(start), float(end), name) for start, end, name in rows] == timed
    names = run("chords", path, "--format", "lab").out.split()[2::3]
    assert names == ["N", "F:maj", "A#:maj", "C:maj", "F:maj"]


def test_mir_eval_reads_each_kind_as_its_own_notes():
    chord = pytest.importorskip("mir_eval.chord")
    for template in {each.name: each for each in reversed(TEMPLATES)}.values():
        (line,) = lab_lines("", [ChordEvent(0, 1, template.name, ())])
        root, members, _ = chord.encode(line.split()[2], reduce_extended_chords=True)
        assert (root, tuple(np.flatnonzero(members))) == (template.root, template.intervals)


def test_a4_renames_the_chords(run, write):
    path = write(piece(strum(np.subtract(GUITAR["Am"], 1))), rate=RATE)
    assert run("chords", path, "--format=labels").out.split()[2] == "G#m"
    assert run("chords", path, "--format=labels", "--a4=415").out.split()[2] == "Am"


def test_the_picture_is_spelled_for_the_key_with_a_plain_title(application, run, write, tmp_path):
    path = write(progression(" ".join(SONG)), "<b>&.wav", RATE)
    run("chords", path, "-o", tmp_path / "{name}.svg")
    texts = [text.strip() for text in ElementTree.parse(tmp_path / "<b>&.svg").getroot().itertext()]
    assert [text for text in texts if text in ("F", "B♭", "C")] == ["F", "B♭", "C", "F"]
    assert "<b>&" in texts
    assert any(text.startswith("Key of F major. 4 chords") for text in texts)


def test_midi_has_every_note_with_its_velocity_and_the_chords_as_markers(run, write, tmp_path):
    loud, soft = GUITAR["C"][:3], GUITAR["Dm"][:3]
    path = write(piece(strum(loud), strum(soft) / 8), rate=RATE)
    run("chords", path, "-o", tmp_path / "out.mid")
    messages = list(mido.MidiFile(tmp_path / "out.mid"))
    times_s = np.cumsum([message.time for message in messages])
    markers = {m.text: at for m, at in zip(messages, times_s, strict=True) if m.type == "marker"}
    assert markers == pytest.approx({"C": 0.5, "Dm": 1.5}, abs=0.1)
    velocities = {m.note: m.velocity for m in messages if m.type == "note_on"}
    assert set(velocities) == {*loud, *soft}
    assert min(map(velocities.get, loud)) > 1.5 * max(map(velocities.get, soft))


def test_a_file_with_no_chords_gets_a_sentence_and_no_picture(run, write, tmp_path):
    path = write(plucked([60, 62, 64], 0.4, RATE), rate=RATE)
    assert "No chords were found" in run("chords", path).out
    said = run("chords", path, "--format", "json")
    assert json.loads(said.out) == {"file": path, "chords": [], "key": None}
    assert "No chords were found" in said.err
    assert "not written" in run("chords", path, "-o", tmp_path / "a.png", status=1).err
    assert not (tmp_path / "a.png").exists()


def test_the_table_of_analyze_ends_with_each_notes_level(run, write):
    _, header, row = run("analyze", write(sine(440, amplitude=0.1))).out.splitlines()
    assert header.split()[-1] == "level_dbfs"
    assert float(row.split()[-1]) == pytest.approx(-20, abs=0.3)
