import io
import json
import struct
from xml.etree import ElementTree

import pandas
import pytest

from app.formats.midi import midi_file
from tests.signals import noise
from tests.tunes import RATE, blown, played, rest, sharp_tune, tune

KEYS = [69, 71, 73, 74, 73, 69, 67, 67]
SENTENCE = "25% of your notes were in tune. You were 9 cents sharp overall."
WHOLE = ("played_a4_hz", "key", "drift_cents", "in_tune_percent")
IN_F_MAJOR = [65, 67, 69, 70, 72, 69, 65, 70, 74, 72, 70, 69, 67, 64, 67, 65, 65]


@pytest.fixture
def path(write):
    return write(sharp_tune(), rate=RATE)


def test_the_table_has_a_row_for_each_note_and_a_sentence(run, path):
    _, _, *rows, figures, sentence = run("intonation", path).out.splitlines()
    assert [row.split()[:2] for row in rows] == [
        ["G4", "2"],
        ["A4", "2"],
        ["B4", "1"],
        ["C#5", "2"],
        ["D5", "1"],
    ]
    assert sentence.strip().startswith(SENTENCE)
    assert figures.strip() == "8 notes, your A4 442.4 Hz"


def test_json_and_csv_list_the_same_events_against_the_given_a4(run, path):
    report = json.loads(run("intonation", path, "--format", "json", "--a4", 443).out)
    assert list(report) == ["file", "events", "notes", *WHOLE]
    assert report["in_tune_percent"] == 75
    assert report["played_a4_hz"] == pytest.approx(442.4, abs=0.2)
    assert report["notes"][0] == pytest.approx(
        {"midi": 67, "name": "G4", "count": 2, "seconds": 0.65, "cents": 8.2, "spread_cents": 0},
        abs=0.5,
    )
    table = pandas.read_csv(io.StringIO(run("intonation", path, "--format=csv", "--a4=443").out))
    assert list(table) == ["file", *report["events"][0]]
    assert list(table.midi) == KEYS
    assert list(table.cents) == [event["cents"] for event in report["events"]]


def test_analyze_cuts_the_same_notes(run, path):
    events = json.loads(run("intonation", path, "--format", "json").out)["events"]
    rows = [row.split("\t") for row in run("analyze", path, "--format=labels").out.splitlines()]
    assert [(float(start), float(end), name) for start, end, name in rows] == [
        pytest.approx((e["start_s"], e["end_s"], e["name"]), abs=1e-3) for e in events
    ]


@pytest.mark.parametrize(
    ("sound", "words"),
    [
        (noise(1, RATE), "No notes"),
        (tune(sum(blown(midi, 1.5) for midi in (57, 61, 64))), "mostly chords"),
    ],
)
def test_no_report_is_invented(run, write, tmp_path, sound, words):
    path = write(sound, rate=RATE)
    assert words in run("intonation", path).out.splitlines()[1]
    done = run("intonation", path, "--format", "json")
    assert json.loads(done.out) == {"file": path, "events": [], "notes": [], **dict.fromkeys(WHOLE)}
    assert words in done.err
    assert "not written" in run("intonation", path, "-o", tmp_path / "a.mid", status=1).err
    assert not (tmp_path / "a.mid").exists()


def test_each_file_gets_an_output_and_a_bad_one_stops_no_other(run, path, tmp_path):
    assert "{name}" in run("intonation", path, path, "-o", tmp_path / "x.mid", status=2).err
    done = run("intonation", tmp_path / "lost.wav", path, "-o", tmp_path / "{name}.mid", status=1)
    assert "lost.wav" in done.err
    assert (tmp_path / "a.mid").read_bytes().count(b"\x90") == len(KEYS)
    assert "folder" in run("intonation", path, "-o", tmp_path / "no/a.mid", status=1).err


def test_the_sound_file_is_never_overwritten(run, write):
    path = write(sharp_tune(), "a.mid", RATE)
    assert "one of the sound files" in run("intonation", path, "-o", path, status=1).err


def test_the_picture_holds_the_name_the_sentence_and_the_cents(application, run, write, tmp_path):
    run("intonation", write(sharp_tune(), "<b>&.wav", RATE), "-o", tmp_path / "a.svg")
    texts = [text.strip() for text in ElementTree.parse(tmp_path / "a.svg").getroot().itertext()]
    assert {"<b>&.wav", "C♯5", "−8"} <= set(texts)
    assert any(text.startswith(SENTENCE) for text in texts)
    assert texts.count("+20") == 3  # the two bars of G4, and its row


def test_a_midi_file_ends_a_note_before_it_repeats():
    data = midi_file(played(60, 60, 130, each_s=1))
    assert struct.unpack(">4sIHHH4sI", data[:22]) == (
        b"MThd",
        6,
        0,
        1,
        500,
        b"MTrk",
        len(data) - 22,
    )
    note = "00 90 3c 50  87 68 80 3c 50"  # on, and off 1000 ticks later
    assert data[22:] == bytes.fromhex(f"00 ff 51 03 07 a1 20 {note} {note} 00 ff 2f 00")


def test_the_key_is_found_chosen_or_turned_off_and_spells_the_table(run, write, capfd):
    path = write(tune(*(blown(midi, 0.25) for midi in IN_F_MAJOR)), rate=RATE)

    def key(*flags):
        return json.loads(run("intonation", path, "--format=json", *flags).out)["key"]

    assert (key(), key("--key=none"), key("--key=Bb major")) == ("F major", None, "A# major")
    assert "  Bb4 " in run("intonation", path).out
    with pytest.raises(SystemExit):
        run("intonation", path, "--key=H")
    assert "such as “F major”" in capfd.readouterr().err


def test_a_long_piece_is_drawn_whole_under_its_title(application, run, write, tmp_path):
    phrases = [(blown(60 + n + 0.2 + n / 100, 0.4), rest(7)) for n in range(6)]
    path = write(tune(*(part for phrase in phrases for part in phrase)), rate=RATE)
    run("intonation", path, "-o", tmp_path / "a.svg", "--title", "Week 3")
    texts = [text.strip() for text in ElementTree.parse(tmp_path / "a.svg").getroot().itertext()]
    assert "Week 3" in texts
    assert [texts.count(f"+{20 + n}") for n in range(6)] == [2] * 6  # a bar and a row each
