"""The Scala and spectrum readers: files as people save them, damage, and limits."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

from app.errors import UserError
from app.formats import reference, scala
from app.formats.reference import parse_curve, read_reference
from app.formats.scala import read_scala
from app.formats.spectrum import Snapshot
from app.formats.spectrum_data import to_audacity, to_csv
from dspcore import Spectrum, Tuning
from dspcore.music.temperaments import parse_scala
from tests.signals import noise

SCALE = "! made.scl\n!\nDrei Töne\n 3\n!\n 386.3137 a third\n3/2 ! fifth\n 2\n"
SPECTRUM = Spectrum(noise()[:256], 44100)
SNAPSHOT = Snapshot("a", "now", SPECTRUM, SPECTRUM.power, (), None)
CSV = to_csv(SNAPSHOT).decode()
ROWS = CSV.partition("\n")[2]
GERMAN = str.maketrans(",.", ";,")


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "latin-1", "utf-16", "utf-16-be"])
@pytest.mark.parametrize("newline", ["\n", "\r\n", "\r"])
def test_a_scale_however_it_was_saved(tmp_path, encoding, newline):
    (tmp_path / "a.scl").write_text(SCALE, encoding, newline=newline)
    scale = read_scala(tmp_path / "a.scl")
    assert scale.name == "Drei Töne"
    assert scale.cents == pytest.approx((386.3137, 701.955, 1200), abs=1e-3)


def test_a_scale_with_no_description_takes_the_files_name():
    assert parse_scala("!\n\n1\n78.0", default_name="alpha").name == "alpha"


@pytest.mark.parametrize(
    ("old", "new", "line"),
    [("3/2", bad, 7) for bad in ("3/0", "3/x", "-3/2", "fifth", "1.2.3", "7o1.9", "99999.0")]
    + [(" 3\n", "three\n", 4), (" 3\n", "4\n", 4), (" 3\n", "99999\n", 4), (" 2\n", "1/1\n", 8)],
)
def test_a_bad_scale_line_is_named(old, new, line):
    with pytest.raises(ValueError, match=f"^line {line}: "):
        parse_scala(SCALE.replace(old, new), default_name="")


def test_random_scales_round_trip():
    random = np.random.default_rng(0)
    for _ in range(100):
        cents = np.sort(random.uniform(1, 2400, random.integers(1, 60))).round(5)
        text = f"name\n{len(cents)}\n" + "\n!\n".join(f" {value:.5f} x" for value in cents)
        assert parse_scala(text, default_name="").cents == tuple(cents)


def grouped(line):
    return ";".join(f"{float(cell):,.6f}" for cell in line.split(",")).translate(
        str.maketrans(",.", ".,")
    )


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        (CSV, "utf-8-sig"),
        (CSV.replace(",", "\t").replace("\n", "\r\n"), "utf-16"),
        (CSV.translate(GERMAN), "ascii"),
        ("Messung 3;;\n;;\nFréquence;Niveau;Phase\n" + ROWS.translate(GERMAN) + ";;\n", "cp1252"),
        ("sep=;\n" + CSV.replace(",", ";").replace("-", "−"), "utf-8"),
        ("Room 2, 2026, 12\n" + CSV, "ascii"),
        (
            "\n".join(
                '"' + line.replace(",", '"|"').replace(".", ",").replace("|", ",") + '"'
                for line in CSV.split()
            ),
            "ascii",
        ),
        ("\n".join(map(grouped, ROWS.split())), "ascii"),
        ("\n".join(f"{n or ''},{line}" for n, line in enumerate(CSV.split())), "ascii"),
        ("\n".join(reversed(ROWS.split())), "ascii"),
    ],
    ids=lambda value: ascii(value[:16]),
)
def test_a_spreadsheets_copy_gives_the_same_curve(tmp_path, text, encoding):
    (tmp_path / "a.csv").write_bytes(text.encode(encoding))
    curve, warning = read_reference(tmp_path / "a.csv")
    assert warning is None
    assert_allclose(curve.frequency_hz, SPECTRUM.frequency_hz, atol=1e-6)
    assert_allclose(curve.level_dbfs, SPECTRUM.level_dbfs, atol=1e-6)


@pytest.mark.parametrize(
    "text",
    [
        "440 Hz,-12 dB\n1500 Hz,-3.5 dB",
        "Frequency;Level\n440Hz;−12dBFS\n1,5 kHz;−3,5 dB FS",
        "440 Hz -12 dB\n1.5 kHz  -3.5 dB SPL",
        "Level (dB)\tFrequency (Hz)\n-12 dB(A)\t440\u00a0Hz\n-3.5 dB(A)\t1,500.0 Hz",
        "Frequency (kHz),Level (dB)\n0.44,-12\n1.5,-3.5",
        "1,-12 dB,440 Hz\n2,-3.5 dB,1500 hz",
        "frequency_hz,level_dbfs\n440 Hz,-12\n1500,-3.5 dB",
    ],
    ids=ascii,
)
def test_units_in_the_cells(text):
    curve, _ = parse_curve(text, title="")
    assert (list(curve.frequency_hz), list(curve.level_dbfs)) == ([440, 1500], [-12, -3.5])


@pytest.mark.parametrize("mark", ["*", "#", "//", ";", "%", "'* "])
@pytest.mark.parametrize("separator", [" ", "\t", ",", ", ", ";"])
def test_comments_and_footers_are_passed_over(mark, separator):
    rows = [separator.join(row) for row in (("20.5", "70.1", "0"), ("1000.0", "80", "-3.5"))]
    lines = [
        f"{mark} Measured 3 May 2024, 12, 30",
        f"{mark} Format: 256k Log Swept Sine, 1 sweep at -12.0 dBFS",
        "Made in 2020 with 2 microphones",
        mark + separator.join([" Freq(Hz)", "SPL(dB)", "Phase(degrees)"]),
        *(rows[0], f"{mark} 500 12 is a note", rows[1] + " # last"),
        *("", "Exported on 3 May 2024 at 12 30", f"{mark} 2 rows"),
    ]
    curve, warning = parse_curve("\n".join(lines), title="")
    assert (list(curve.frequency_hz), list(curve.level_dbfs)) == ([20.5, 1000], [70.1, 80])
    assert warning is None


def test_decimal_commas_between_spaces():
    curve, _ = parse_curve("* REW\n20,508 70,125 12,5\n1000,000 80,5 3,0", title="")
    assert (list(curve.frequency_hz), list(curve.level_dbfs)) == ([20.508, 1000], [70.125, 80.5])


def test_skipped_rows_are_named_and_too_many_are_refused():
    lines = CSV.splitlines()
    lines[1], lines[9], lines[-1] = "#REF!,-3,0", "100,NaN,0", "22050"
    curve, warning = parse_curve("\n".join(lines), title="")
    assert (len(curve.frequency_hz), warning[:21]) == (126, "lines 2, 10, 130 are ")
    lines[20:60] = ["100,x,0"] * 40
    with pytest.raises(ValueError, match="line 2: "):
        parse_curve("\n".join(lines), title="")


@pytest.mark.parametrize("mark", ".,")
def test_audacitys_layout_reads_back(mark):
    curve, _ = parse_curve(to_audacity(SNAPSHOT).decode().replace(".", mark), title="")
    assert_allclose(curve.level_dbfs, SPECTRUM.level_dbfs[1:-1], atol=1e-6)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("hz,db\n1,-2\n2,#REF!", "line 3"),
        ("hz,db\n#DIV/0!,-2\n2,-3", "line 2"),
        ("hz,db\n1,-2\n-2,-3", "line 3"),
        ("hz;db\n1.000;-2\n2.000;-3", "line 2.*thousands"),
        (CSV.replace(".", ","), "semicolons"),
        ("just words", "no rows"),
        ("hz,db\n1 Hz,-2 dB\n2 Hz,3 Hz", "line 3"),
    ],
    ids=["cell", "first cell", "negative", "ambiguous", "commas", "words", "unit"],
)
def test_a_bad_spectrum_is_refused_with_its_cause(text, message):
    with pytest.raises(ValueError, match=message):
        parse_curve(text, title="")


@pytest.mark.parametrize(
    ("sample", "read"), [(SCALE, read_scala), (CSV[:400], read_reference)], ids=["scl", "csv"]
)
def test_damaged_files_give_something_usable_or_a_message(tmp_path, sample, read):
    random, outcomes = np.random.default_rng(0), set()
    for _ in range(500):
        data = bytearray(sample.encode())
        for _ in range(random.integers(1, 5)):
            at = random.integers(len(data))
            data[at : at + random.integers(3)] = bytes(
                [random.choice(list(b'0.,/-e!";\n\0\xff 9'))]
            )
        (tmp_path / "a").write_bytes(data)
        try:
            result = read(tmp_path / "a")
        except UserError as error:
            assert str(error).startswith(str(tmp_path / "a"))
            outcomes.add("refused")
            continue
        outcomes.add("read")
        if read is read_scala:
            assert Tuning(scale=result).target(440).hz > 0
        else:
            assert np.isfinite(result.curve.level_dbfs).all()
            assert (np.diff(result.curve.frequency_hz) >= 0).all()
    assert outcomes == {"read", "refused"}


def test_limits(tmp_path):
    for limit, read in ((scala.LIMIT_BYTES, read_scala), (reference.LIMIT_BYTES, read_reference)):
        with open(tmp_path / "big", "wb") as file:
            file.truncate(limit + 1)
        with pytest.raises(UserError, match=f"limit of {limit >> 20} MiB"):
            read(tmp_path / "big")
    with pytest.raises(ValueError, match="over 300000 lines"):
        parse_curve("1,2\n" * 300_001, title="")
