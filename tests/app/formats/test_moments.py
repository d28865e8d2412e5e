"""Saved moments."""

import json
import os
import struct
from pathlib import Path

import numpy as np
import pytest
import soundfile

from app.errors import UserError
from app.formats.moments import Moment, encode_moment, is_moment, read_moment
from dspcore.frame import Note
from dspcore.lessons.sound import Example
from tests.signals import sine

VERSION_1 = Path(__file__).with_name("moment-v1.wav")
NOTES = (Note(57, 220.0, 0.0, 0.3), Note(60, 262.0, 2.5, 0.2), Note(64, 330.0, 2.0, 0.1))
SAMPLES = sum(sine(note.hz, 1.5, 2000, note.amplitude) for note in NOTES)


def with_facts(data, **changes):
    start = data.index(b"tsmo") + 8
    (size,) = struct.unpack("<I", data[start - 4 : start])
    facts = json.dumps(json.loads(data[start : start + size]) | changes).encode().ljust(1000)
    return data[: start - 4] + struct.pack("<I", 1000) + facts + data[start + size + size % 2 :]


def test_version_1_opens_whole():
    moment = read_moment(VERSION_1)
    assert (moment.rate_hz, moment.notes, moment.chord) == (2000, NOTES, "Am")
    assert moment.example == Example(1000, 200)
    np.testing.assert_allclose(moment.samples, SAMPLES, atol=1e-7)


@pytest.mark.parametrize("chord", ["Am", "C#m7b5", None])
def test_a_moment_comes_back_and_is_a_plain_wav_too(tmp_path, chord):
    path = tmp_path / "saved.wav"
    path.write_bytes(encode_moment(Moment(4 * SAMPLES, 2000, NOTES, chord)))
    moment, (samples, rate_hz) = read_moment(path), soundfile.read(path)
    assert is_moment(path)
    assert (moment.notes, moment.chord, moment.example, rate_hz) == (NOTES, chord, None, 2000)
    np.testing.assert_allclose(moment.samples, 4 * SAMPLES, atol=1e-6)
    np.testing.assert_array_equal(samples, moment.samples)


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"version": 2, "notes": "of another kind"}, "newer Tonescope"),
        ({"version": "1"}, "damaged"),
        ({"notes": [{"midi": 60, "hz": 0, "cents": 0, "amplitude": 1}]}, "damaged"),
        ({"notes": [{"midi": 60, "hz": float("nan"), "cents": 0, "amplitude": 1}]}, "damaged"),
        ({"notes": [{"midi": 99, "hz": 2500, "cents": 0, "amplitude": 1}]}, "damaged"),
        ({"notes": [7]}, "damaged"),
        ({"chord": "H7"}, "damaged"),
        ({"example": {"start": 0, "size": 10}}, "damaged"),
        ({"example": {"start": 1000, "size": 9000}}, "damaged"),
    ],
)
def test_facts_that_cannot_be_are_refused(tmp_path, changes, words):
    path = tmp_path / "bad.wav"
    path.write_bytes(with_facts(VERSION_1.read_bytes()))
    assert read_moment(path).notes == NOTES
    path.write_bytes(with_facts(VERSION_1.read_bytes(), **changes))
    with pytest.raises(UserError, match=words):
        read_moment(path)


def test_other_files_get_one_message(tmp_path):
    soundfile.write(tmp_path / "plain.wav", SAMPLES, 2000)
    (tmp_path / "cut.wav").write_bytes(VERSION_1.read_bytes()[:-400])
    (tmp_path / "empty.wav").touch()
    cases = {"plain": "not a saved", "cut": "damaged", "empty": "not a saved", "gone": "no such"}
    if hasattr(os, "mkfifo"):
        os.mkfifo(tmp_path / "pipe.wav")
        cases["pipe"] = "not a regular file"
    for name, words in cases.items():
        assert is_moment(tmp_path / f"{name}.wav") == (name == "cut")
        with pytest.raises(UserError, match=words):
            read_moment(tmp_path / f"{name}.wav")
