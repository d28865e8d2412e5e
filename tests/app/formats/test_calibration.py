import random

import pytest

from app.errors import UserError
from app.formats.calibration import parse_calibration, read_calibration

ROWS = [("20.054", "-1.5000"), ("1000.000", "0.0000"), ("10039.1", "2.25")]


def rows(separator, end="\n", tail=()):
    return "".join(separator.join([*row, *tail]) + end for row in ROWS)


LAYOUTS = {
    "miniDSP": '"Sens Factor =-1.378dB, SERNO: 7001234"\r\n' + rows("\t", "\r\n"),
    "miniDSP at 90 degrees": '"Sens Factor =-.7dB, AGain =18dB, SERNO: 8101234"\n'
    '"Auto-generated 90-degree calibration file"\n' + rows("\t", tail=["0.0"]),
    "Dayton": "*1000Hz\t-38.6\r\n\r\n" + rows("\t", "\r\n"),
    "REW": "* Dated: 5 Mar 2020 17 53\n* Freq(Hz) SPL(dB) Phase(degrees)\n" + rows(" ", tail=["3"]),
    "REW with commas": "Made by REW 5.2 in 2020\n\n" + rows(", ") + "* end 1 2\n",
    "a German spreadsheet": "Frequenz (Hz);Pegel (dB)\n" + rows(";").replace(".", ","),
}


@pytest.mark.parametrize("layout", LAYOUTS)
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_the_makers_layouts_give_the_response_and_no_spl(tmp_path, layout, encoding):
    (tmp_path / "mic.txt").write_bytes(LAYOUTS[layout].encode(encoding))
    found, warning = read_calibration(tmp_path / "mic.txt")
    assert (found.frequency_hz, found.response_db) == ((20.054, 1000, 10039.1), (-1.5, 0, 2.25))
    assert (found.title, found.unit, warning) == ("mic.txt", "dBFS", None)


@pytest.mark.parametrize("line", ["Sensitivity -12.5 dBFS", '"* sensitivity = −12,5dBFS"'])
def test_a_sensitivity_in_dbfs_gives_spl(line):
    found, _ = parse_calibration(f"{line}\n{rows(' ')}", title="")
    assert (found.unit, found.offset_db) == ("dB SPL", 106.5)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("", "no rows"),
        ("<html>Not found</html>", "no rows"),
        ("20 1\n100 x\n", "line 2"),
        ("20 75\n1000 78\n", "not a response"),
        ("0 1\n1000 0\n", "one frequency"),
        ("Sensitivity 400 dBFS\n20 1\n1000 0\n", "sensitivity"),
    ],
)
def test_a_broken_file_is_refused_with_its_cause(tmp_path, text, cause):
    (tmp_path / "mic.txt").write_text(text)
    with pytest.raises(UserError, match=f"mic.txt: .*{cause}"):
        read_calibration(tmp_path / "mic.txt")


@pytest.mark.parametrize(
    ("text", "line"),
    [
        ("20 1\n100 x\n1000 0\n", 2),
        ("* mic\n20 1\noops 3\n1000 0\n", 3),
        ("20 1\n100 0\n1000", 3),
        ("20\t(0.1)\n100\t0\n1000\t0\n", 1),
    ],
)
def test_a_damaged_row_is_skipped_and_named(text, line):
    found, warning = parse_calibration(text, title="")
    assert len(found.frequency_hz) == 2
    assert warning.startswith(f"line {line} ")


def test_any_damage_gives_a_response_or_a_message():
    chance = random.Random(0)
    for _ in range(500):
        text = list(chance.choice(list(LAYOUTS.values())))
        for _ in range(3):
            text[chance.randrange(len(text))] = chance.choice('0-.,;"*e\n\t x')
        try:
            found, _ = parse_calibration("".join(text), title="")
        except ValueError as error:
            assert "; " in str(error)
        else:
            assert found.frequency_hz[0] > 0
