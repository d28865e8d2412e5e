"""Reading a table of frequencies and levels, as a reference curve or a calibration.

It may come from Tonescope, Audacity, Room EQ Wizard or a microphone's maker, and a spreadsheet may
have rewritten it.
"""

import csv
import math
import re
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

import numpy as np

from app.errors import UserError
from app.formats.spectrum import Curve
from app.storage import read_text, with_plain_minus
from dspcore.arrays import FLOOR_DBFS
from dspcore.measure.weighting import UNCALIBRATED, Calibration

LIMIT_BYTES = 32 << 20  # the largest export is 4.3 MiB, and twice that in UTF-16
LIMIT_LINES = 300_000  # and has 131,073 rows
_HIGHEST_HZ = 1e7
_HIGHEST_DB = 1000.0
_HIGHEST_DBFS = 20.0  # a curve that goes higher is in dB SPL
_SAMPLE_LINES = 200  # enough to get past any title
_MOST_COLUMNS = 16  # in which numbers are looked for
_SEPARATORS = ("\t", ";", "|", ",", " ")  # in order of preference: a comma may be a decimal mark
_DIGIT_GROUPING = str.maketrans("", "", " '’\u00a0\u2009\u202f")
_NUMBER = re.compile(r"[+-]?(?:[\d.,]*\d[.,]?(?:e[+-]?\d+)?|inf(?:inity)?|∞)", re.I | re.ASCII)
_TWO_NUMBERS = re.compile(r"\d (?!\d{3}\b)\d|^0\d* \d")  # this space groups no thousands
_UNIT = r"(?:k?Hz|dB(?: ?\(?(?:FS|SPL|[ACZVu])\)?)?)"
_WITH_UNIT = re.compile(rf"(?P<number>.*?)(?P<unit>{_UNIT})?", re.I | re.S)
_SPACE_BEFORE_UNIT = re.compile(r"(?<=[\d∞f])\s+(?=k?Hz\b|dB)|(?<=dB) (?=FS|SPL)", re.I)
_SPACE_AFTER_SIGN = re.compile(r"(?<=\s[+-])\s+(?=\d{1,3}(?!\d)|[.,]\d)")  # no level has 4 digits
_FREQUENCY_TITLE = re.compile(r"freq|hz\b", re.I)
_LEVEL_TITLE = re.compile(r"level|(?<![a-z])(?:db|spl)", re.I)
# A spreadsheet's #REF!, ### or empty first cell begins no comment. miniDSP's heading is one.
_COMMENT = re.compile(
    r"""[\s"']*(?:\*+|//|%|!|;(?![\s;"]*[+-]?[\d.,]+\s*;)|#(?!##|[A-Z/0]+[!?]|N/A)#?|(?=[Ss]ens))"""
)
_MOST_SKIPPED_SHARE = 0.1  # of the rows; with more, the file is of another kind or layout
_MOST_NAMED_LINES = 5
_CHOOSE = "choose an exported CSV or TXT"
_END_COMMENT = re.compile(r"(?<=\d)\s+(?:[*#]\s|//).*")
_SUMMARY = re.compile(r"total|sum|average|mean", re.I)  # a row that a spreadsheet added

Row = tuple[int, list[str]]  # the line's number, and its cells


class CurveFile(NamedTuple):
    curve: Curve
    warning: str | None  # names the rows among the data that were skipped


def read_reference(path: Path, calibration: Calibration = UNCALIBRATED) -> CurveFile:
    """Read a curve to compare with an input that has this calibration."""
    text = read_text(path, limit_bytes=LIMIT_BYTES)
    try:
        curve, warning = parse_curve(text, title=path.name)
    except ValueError as error:
        raise UserError(f"{path}: {error}") from None
    return CurveFile(_in_dbfs(curve, calibration), warning and f"{path}: {warning}")


def _in_dbfs(curve: Curve, calibration: Calibration) -> Curve:
    """A curve in dB SPL would lie far above the plot. Uncalibrated, only its shape counts."""
    top_db = float(curve.level_dbfs.max())
    if top_db <= _HIGHEST_DBFS:
        return curve
    if calibration.sensitivity_dbfs is not None:
        return replace(curve, level_dbfs=curve.level_dbfs - calibration.offset_db)
    shift_db = 10 * math.ceil(top_db / 10) + 10  # a round number that leaves room above the curve
    title = f"{curve.title}, lowered by {shift_db} dB"
    return Curve(title, curve.frequency_hz, curve.level_dbfs - shift_db)


def parse_curve(text: str, *, title: str, remedy: str = _CHOOSE) -> CurveFile:
    """Read rows of frequency and level. A ValueError names the line at fault."""
    lines = re.split(r"\r\n|\r|\n", with_plain_minus(text).rstrip("\x1a"), maxsplit=LIMIT_LINES)
    if len(lines) > LIMIT_LINES:
        raise ValueError(f"it has over {LIMIT_LINES} lines; export it with a smaller FFT size")
    numbered = [(number, line) for number, line in enumerate(lines, 1) if line.strip()]
    content = [(number, line) for number, line in numbered if not _COMMENT.match(line)]
    sample = [line for _, line in content[:_SAMPLE_LINES]]
    separator = max(_SEPARATORS, key=lambda one: _count_rows(sample, one))
    rows = [(number, cells) for number, line in content if any(cells := _split(line, separator))]
    # Spaces would split the titles too.
    if not (table := _table(rows, titled=separator != " ")):
        raise ValueError(f"it has no rows of frequency and level; {remedy}")
    body, columns, hz_unit = table
    pairs = [(number, [_cell(cells, column) for column in columns]) for number, cells in body]
    mark = _decimal_mark([row for row in pairs if all(map(_is_number, row[1]))])
    points, faults = [], {}
    for number, cells in pairs:
        try:
            points.append(_point(cells, mark, hz_unit))
        except ValueError as error:
            faults[number] = f"line {number}: {error}; correct or delete the row"
    if len(faults) > _MOST_SKIPPED_SHARE * len(pairs) + 1 or (faults and len(points) < 2):
        raise ValueError(next(iter(faults.values())))
    if len(points) < 2:
        raise ValueError(f"a curve needs two rows or more; {remedy}")
    values = np.array(sorted(points, key=lambda point: point[0]))
    return CurveFile(Curve(title, values[:, 0], values[:, 1]), _skipped_words(list(faults)))


def _count_rows(lines: list[str], separator: str) -> float:
    """Count the lines that begin with two numbers. Failing that, those that hold two count half."""
    rows = [_split(line, separator) for line in lines]
    return sum(_is_row(cells, None) for cells in rows) or sum(map(_is_data, rows)) / 2


def _skipped_words(numbers: list[int]) -> str | None:
    if not numbers:
        return None
    if len(numbers) == 1:
        return f"line {numbers[0]} is not a frequency and a level, and was skipped"
    named = ", ".join(map(str, numbers[:_MOST_NAMED_LINES]))
    more = f" and {rest} more" if (rest := len(numbers) - _MOST_NAMED_LINES) > 0 else ""
    return f"lines {named}{more} are not a frequency and a level, and were skipped"


def _split(line: str, separator: str) -> list[str]:
    if separator == " ":
        line = _SPACE_AFTER_SIGN.sub("", _END_COMMENT.sub("", line))
        return _SPACE_BEFORE_UNIT.sub("", line).split()
    try:
        cells = next(
            csv.reader([_END_COMMENT.sub("", line)], delimiter=separator, skipinitialspace=True), []
        )
    except csv.Error:
        cells = [line]
    return [cell.strip() for cell in cells]


def _is_number(cell: str) -> bool:
    if len(cell) >= 40 or _TWO_NUMBERS.search(cell):
        return False
    return bool(_NUMBER.fullmatch(_number_and_unit(cell)[0]))


def _number_and_unit(cell: str) -> tuple[str, str]:
    """Return "1 kHz" as ("1", "khz")."""
    cell = cell.translate(_DIGIT_GROUPING)
    match = None if cell[-1:].isdigit() else _WITH_UNIT.fullmatch(cell)
    return (match["number"], (match["unit"] or "").lower()) if match else (cell, "")


def _is_data(cells: list[str]) -> bool:
    return sum(map(_is_number, cells[:_MOST_COLUMNS])) >= 2


def _titled_columns(cells: list[str]) -> tuple[int, int] | None:
    if "time_s" in cells:
        raise ValueError("it lists notes over time; choose a file from a spectrum snapshot")
    if _is_data(cells):  # "440 Hz" is no title
        return None
    return _columns_naming_units(cells)


def _columns_naming_units(cells: list[str]) -> tuple[int, int] | None:
    hz = [i for i, title in enumerate(cells) if _FREQUENCY_TITLE.search(title)]
    db = [i for i, title in enumerate(cells) if _LEVEL_TITLE.search(title) and i not in hz]
    return (hz[0], db[0]) if hz and db else None


def _table(rows: list[Row], *, titled: bool) -> tuple[list[Row], tuple[int, int], str] | None:
    """Return the rows between heading and footer, the two columns, and the frequencies' unit.

    The columns are known by their titles or units, or else are the first two that hold numbers.
    """
    titles: list[str] = []
    columns = None
    for index, (_, cells) in enumerate(rows[:_SAMPLE_LINES] if titled else []):
        if columns := _titled_columns(cells):
            titles, rows = cells, [row for row in rows[index:] if row[1] != cells]
            break
    rows = [row for row in rows if not _SUMMARY.match(row[1][0])]
    data = [index for index, (_, cells) in enumerate(rows) if _is_row(cells, columns)]
    if not (data or columns):  # each row may begin with a label
        data = [index for index, (_, cells) in enumerate(rows) if _is_data(cells)]
    if not data:
        return None
    first, last = data[0], data[-1]
    number, cells = rows[first]
    if columns and any(cells[len(titles) :]):
        raise ValueError(
            f"line {number}: the row has more cells than the header, as when commas "
            "separate both columns and decimals; save it with semicolons"
        )
    numeric = [i for i, cell in enumerate(cells) if _is_number(cell)]
    hz_unit = "khz" if columns and "khz" in titles[columns[0]].lower() else "hz"
    columns = columns or _columns_naming_units([cell * _is_number(cell) for cell in cells])
    # Next to the data, a row that begins with a number is a damaged one, and no heading or footer.
    while first and _is_damaged_row(rows[first - 1][1], cells):
        first -= 1
    while last + 1 < len(rows) and _is_damaged_row(rows[last + 1][1], cells):
        last += 1
    return rows[first : last + 1], columns or (numeric[0], numeric[1]), hz_unit


def _is_row(cells: list[str], columns: tuple[int, int] | None) -> bool:
    """A sentence that has numbers in it, such as a date, is not a row of the table."""
    if columns:
        return all(_is_number(_cell(cells, column)) for column in columns)
    filled = [cell for cell in cells if cell]
    return len(filled) >= 2 and _is_number(filled[0]) and _is_number(filled[1])


def _is_damaged_row(cells: list[str], usual: list[str]) -> bool:
    return len(cells) <= len(usual) and any(
        _is_number(cell) or cell.startswith("#") for cell in cells[: 1 + (len(cells) == len(usual))]
    )


def _cell(cells: list[str], column: int) -> str:
    return cells[column] if column < len(cells) else ""


def _decimal_mark(rows: list[Row]) -> str:
    """The last mark in a number is the decimal one, unless it could be grouping thousands."""
    doubtful = None
    for number, cells in rows:
        for cell, _ in map(_number_and_unit, cells):
            if re.fullmatch(r"[+-]?[1-9]\d{0,2}([.,])\d{3}(\1\d{3})*", cell):
                doubtful = doubtful or (number, cell)
            elif marks := re.findall(r"[.,]", cell):
                return str(marks[-1])
    for _, (_, level) in rows:  # no level runs to thousands
        if marks := re.findall(r"[.,]", level):
            return str(marks[-1])
    if doubtful:
        raise ValueError(
            f"line {doubtful[0]}: “{doubtful[1]}” could have decimals or thousands; "
            "save it without thousands separators and with more decimals"
        )
    return "."


def _point(cells: list[str], mark: str, usual_hz_unit: str) -> tuple[float, float]:
    for cell in cells:
        if not _is_number(cell):
            raise ValueError(f"“{cell[:40]}” is not a number")
    (hz_text, hz_unit), (level_text, level_unit) = map(_number_and_unit, cells)
    hz = _value(hz_text, mark) * (1000 if (hz_unit or usual_hz_unit) == "khz" else 1)
    level = _value(level_text, mark)
    swapped = "db" in hz_unit or "hz" in level_unit
    if swapped or not (0 <= hz <= _HIGHEST_HZ and level <= _HIGHEST_DB):
        raise ValueError(f"“{cells[0]}” and “{cells[1]}” are not a frequency and a level in dB")
    return hz, max(level, FLOOR_DBFS)


def _value(cell: str, mark: str) -> float:
    grouping = "," if mark == "." else "."
    if grouping in cell and not re.match(
        rf"[+-]?\d{{1,3}}([{grouping}]\d{{3}})+($|[{mark}])", cell
    ):
        return math.nan
    try:
        return float(cell.replace(grouping, "").replace(mark, ".").replace("∞", "inf"))
    except ValueError:
        return math.nan
