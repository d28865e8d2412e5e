"""The readers of text give a usable result or one clear message, whatever they are given."""

import contextlib
import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from app.errors import UserError
from app.formats.calibration import from_stored, parse_calibration, read_calibration, to_stored
from app.formats.reference import parse_curve, read_reference
from app.formats.scala import read_scala
from app.resource_tables import parse_tuning, with_strings
from dspcore import Tuning

WORDS = [
    *("0", "1", "20", "1000", "3,5", "1.000", "1,000.5", ".", "1e3", "1e999", "1e-400", "9" * 320),
    *(
        "-",
        "+",
        "–",
        "inf",
        "-inf",
        "∞",
        "nan",
        "٣",
        "²",
        "/",
        "3/2",
        "2/1",
        "0/0",
        "1200.0",
        "0.0",
    ),
    *("Hz", "kHz", "dB", "dBFS", "Frequency", "Level", "Sensitivity", "time_s", "Total", "#REF!"),
    *(
        " ",
        "\t",
        ",",
        ";",
        "|",
        '"',
        "\n",
        "\r",
        "!",
        "*",
        "\0",
        "\u00a0",
        "E2",
        "F#3",
        "Cb0",
        "B#8",
    ),
]
CURVE = 'Sensitivity -12.34 dBFS\n"Frequency (Hz)",Level (dB)\n20,-1.5\n1000,0.0\n20000,2.5\n'
SPACED = "* made by hand\n20 -1.5 0\n1000 0.0 10\n20000 2.5 20\n"
SCALE = "! a.scl\nA scale\n 3\n 350.0\n 3/2\n 2/1\n"
more_examples = settings(max_examples=4 * settings().max_examples)  # each takes a millisecond


@st.composite
def texts(draw, *good):
    """A good text or none, with words of such files or any letters put in or over it."""
    text = draw(st.sampled_from([*good, ""]))
    words = st.lists(st.sampled_from(WORDS), max_size=5).map("".join) | st.text(max_size=5)
    for _ in range(draw(st.integers(1, 5))):
        place = draw(st.integers(0, len(text)))
        text = text[:place] + draw(words) + text[place + draw(st.integers(0, 5)) :]
    return text


def files(*good):
    encodings = st.sampled_from(["utf-8", "utf-16", "utf-16-be", "cp1252"])
    return st.builds(str.encode, texts(*good), encodings, st.just("replace")) | st.binary()


def read(reader, path, data):
    """Return the reader's result, or None for a refusal that names the file."""
    path.write_bytes(data)
    try:
        return reader(path)
    except UserError as error:
        assert str(error).startswith(str(path))
        return None


@pytest.mark.slow
@more_examples
@given(files(CURVE, SPACED))
def test_a_curve(tmp_path, data):
    if found := read(read_reference, tmp_path / "a.csv", data):
        assert np.isfinite([found.curve.frequency_hz, found.curve.level_dbfs]).all()
        assert (np.diff(found.curve.frequency_hz, prepend=0) >= 0).all()


@more_examples
@given(files(CURVE, SPACED))
def test_a_calibration(tmp_path, data):
    if found := read(read_calibration, tmp_path / "a.txt", data):
        assert np.isfinite(found.calibration.gain(np.linspace(0, 24000, 50))).all()
        assert from_stored(to_stored(found.calibration)) == found.calibration


@more_examples
@given(files(SCALE), st.floats(20, 8000))
def test_a_scale(tmp_path, data, hz):
    if scale := read(read_scala, tmp_path / "a.scl", data):
        tuning = Tuning(scale=scale)
        assert 0 < tuning.target(hz).hz < math.inf
        assert all(0 < tuning.note_hz(midi) < math.inf for midi in (0, 69, 127))


@more_examples
@given(texts("E2 A2 D3-12, Bb3+3.5"))
def test_a_tuning(text):
    strings = ()
    with contextlib.suppress(ValueError):
        strings = parse_tuning(text)
    assert all(0 < one.hz < math.inf for one in with_strings(Tuning(), strings).string_targets)


@pytest.mark.parametrize("space", ["", " ", "\u00a0", "\u2009"])
@pytest.mark.parametrize("minus", "-‐‑‒–—−－")
def test_every_minus_is_a_minus(minus, space):
    sign = minus + space
    text = f"Sensitivity: {sign}12.34 dBFS\n20 {sign}1.5\n1000 {sign}2\n"
    calibration, warning = parse_calibration(text, title="")
    assert (calibration.sensitivity_dbfs, calibration.response_db) == (-12.34, (-1.5, -2))
    assert warning is None
    assert list(parse_curve(f"20;{sign}1,5\n30;4", title="").curve.level_dbfs) == [-1.5, 4]
    assert parse_tuning(f"B3{minus}12")[0].offset_cents == -12


@pytest.mark.parametrize(
    ("written", "level_dbfs"),
    [
        ("= -.5", -0.5),
        (" – -3", -3),
        (": 3,5", 3.5),
        (" \ufffd12", None),
        (" ?12", None),
        (" â€“12", None),
    ],
)
def test_a_sensitivity_is_read_truly_or_reported(written, level_dbfs):
    calibration, warning = parse_calibration(f"Sensitivity{written} dBFS\n20 0\n30 0", title="")
    assert calibration.sensitivity_dbfs == level_dbfs
    assert ("not understood" in (warning or "")) == (level_dbfs is None)
