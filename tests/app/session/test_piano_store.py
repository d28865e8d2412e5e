import csv
import io
import json
import shutil
from dataclasses import replace
from pathlib import Path

import pytest
import soundfile

from app.errors import UserError
from app.formats.piano import Key, Piano, piano_csv, read_piano
from app.session.settings.values import settings_path
from app.session.tuning.piano_store import PianoStore
from dspcore import Tuning
from dspcore.music.stretch import GUIDE_KEYS, derive_stretch, fit_curve
from tests.rig import tonescope
from tests.strings import in_noise, piano_b, string

VERSION_1 = Path(__file__).with_name("piano-version-1.json")
STRETCH = derive_stretch(fit_curve({midi: piano_b(midi) for midi in GUIDE_KEYS}))
HALL = Piano("Hall", {36: Key(65.1, 1.5e-4), 108: Key(4250.0)}, STRETCH)


def store():
    return PianoStore(settings_path())


def files():
    return sorted(settings_path().with_name("pianos").iterdir())


def test_a_piano_of_version_1_opens_whole():
    piano = read_piano(VERSION_1)
    assert (piano.name, piano.stretch_percent) == ("Flügel im Saal", 120)
    assert piano.keys == {36: Key(65.1, 0.00015), 70: Key(466.5, None)}
    stored = json.loads(VERSION_1.read_text())["curve"]
    assert vars(piano.stretch) == {name: tuple(values) for name, values in stored.items()}


@pytest.mark.parametrize("name", ["../../up", "CON", "钢琴", 'a "b" <c>', "x" * 60])
def test_any_name_is_kept_as_it_is_and_deleted_again(name):
    pianos = [replace(HALL, name=one) for one in (name, name[:-1] + "?")]
    for piano in pianos:
        store().save(piano)
    assert store().pianos == {piano.name: piano for piano in pianos}
    assert len(files()) == 2
    store().delete(name)
    assert list(store().pianos.values()) == pianos[1:]


def test_two_windows_keep_each_others_keys_and_targets():
    store().save(HALL)
    one, other = store(), store()
    wider = derive_stretch(STRETCH.inharmonicity, 150)
    one.save(replace(HALL, keys={**HALL.keys, 60: Key(261.0)}, stretch=wider, stretch_percent=150))
    other.save(replace(HALL, keys={**HALL.keys, 36: Key(65.3, 1.5e-4)}))
    keys = {36: Key(65.3, 1.5e-4), 60: Key(261.0), 108: Key(4250.0)}
    assert store().pianos == {"Hall": Piano("Hall", keys, wider, 150)}


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"version": 2}, "newer Tonescope"),
        ({"version": None}, "damaged"),
        ({"name": ""}, "damaged"),
        ({"curve": {"inharmonicity": [1e-4] * 88, "cents": [0] * 87}}, "damaged"),
        ({"curve": {"inharmonicity": [1e-4] * 88, "cents": [float("nan")] * 88}}, "damaged"),
        ({"keys": {"C0": {"hz": 16, "inharmonicity": None}}}, "damaged"),
        ({"keys": {"C4": {"hz": 0, "inharmonicity": None}}}, "damaged"),
        ({"keys": []}, "damaged"),
    ],
)
def test_a_file_that_cannot_be_used_is_named_and_left_alone(change, words):
    store().save(HALL)
    earlier, (path,) = store(), files()
    path.write_text(text := json.dumps(json.loads(path.read_text()) | change))
    (problem,) = store().problems
    assert str(path) in problem
    assert words in problem
    with pytest.raises(UserError, match=words):
        earlier.save(replace(HALL, keys={}))
    store().save(HALL)
    assert path.read_text() == text
    assert store().pianos == {"Hall": HALL}


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_a_file_that_an_editor_has_saved_opens(tmp_path, encoding):
    text = json.dumps(json.loads(VERSION_1.read_text()), indent=1, ensure_ascii=False)
    (tmp_path / "edited.json").write_text(text, encoding, newline="\r\n")
    assert read_piano(tmp_path / "edited.json") == read_piano(VERSION_1)


def test_a_copied_file_is_reported():
    store().save(HALL)
    shutil.copy(files()[0], files()[0].with_name("spare.json"))
    assert "same name" in store().problems[0]


def test_the_table_has_every_key_and_leaves_the_unmeasured_empty():
    text = piano_csv(HALL, Tuning(a4_hz=442, stretch=STRETCH)).decode()
    rows = {row["note"]: row for row in csv.DictReader(io.StringIO(text))}
    assert len(rows) == 88
    assert (rows["A4"]["target_hz"], rows["A4"]["target_cents"]) == ("442.0000", "0.00")
    assert float(rows["C8"]["target_cents"]) == pytest.approx(STRETCH.cents[-1], abs=0.005)
    measured = ("measured_hz", "measured_cents", "measured_inharmonicity")
    assert [rows["C2"][name] for name in measured] == ["65.1000", "-15.98", "0.0001500"]
    assert [rows["A4"][name] for name in measured] == ["", "", ""]


@pytest.mark.slow
def test_analyze_reads_against_a_saved_piano(tmp_path):
    store().save(HALL)
    store().save(Piano("New"))
    path, hz = tmp_path / "a6.wav", Tuning(stretch=STRETCH).note_hz(81)
    soundfile.write(path, in_noise(string(hz, piano_b(81), 1.0)), 48000)

    def last(*flags):
        return json.loads(
            tonescope("analyze", path, "--format=jsonl", *flags).stdout.split("\n")[-2]
        )

    plain, stretched = last(), last("--instrument", "hall")
    assert plain["cents"] == pytest.approx(STRETCH.cents[81 - 21], abs=0.3)
    assert (stretched["note"], stretched["beat_hz"]) == ("A5", None)
    assert stretched["cents"] == pytest.approx(0, abs=0.3)
    assert stretched["inharmonicity"] == pytest.approx(piano_b(81), rel=0.05)
    for name, words in (("New", "no targets yet"), ("Hal", "Hall")):
        refused = tonescope("analyze", path, "--instrument", name)
        assert refused.returncode == 2
        assert words in refused.stderr
