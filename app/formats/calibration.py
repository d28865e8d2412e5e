"""A measurement microphone's calibration file, as miniDSP, Dayton and Room EQ Wizard write it."""

import re
from pathlib import Path

import numpy as np

from app.errors import UserError
from app.formats.reference import parse_reference
from app.storage import read_text
from dspcore.measure.weighting import Calibration

SENSITIVITY_RANGE_DBFS = (-100.0, 20.0)
_LIMIT_BYTES = 8 << 20
_MOST_POINTS = 2000  # makers give some hundreds; a finer curve is thinned
_PLAUSIBLE_DB = 40.0  # for the typical value: beyond it, these are levels and not a response
_ROW = re.compile(r"""[\s"',;|]*[+−-]?[.,]?\d""")
_TITLES = re.compile(r"""[\s"',;|]*[^\d*#]*(freq|hz)[^\d]*$""", re.I)
_COMMENT = re.compile(r"""[\s"']*(\*|//|;|#(?![#A-Z])|sens)""", re.I)
# Room EQ Wizard's line: the level at 94 dB SPL. miniDSP's "Sens Factor" and Dayton's "*1000Hz"
# give no level in dBFS without the gains of preamplifier and system, which a file cannot know.
_SENSITIVITY = re.compile(r"sensitivity\W*?([+−-]?\d+(?:[.,]\d+)?)\W*dBFS", re.I)
_CHOOSE = "choose the text file that came with the microphone"


def read_calibration(path: Path) -> Calibration:
    text = read_text(path, limit_bytes=_LIMIT_BYTES)
    try:
        return parse_calibration(text, title=path.name)
    except ValueError as error:
        raise UserError(f"{path}: {error}") from None


def parse_calibration(text: str, *, title: str) -> Calibration:
    """Read rows of frequency, response in dB and any phase. A ValueError names the fault."""
    lines, rows = [], 0
    for line in re.split(r"\r\n|\r|\n", text):
        is_row = bool(_ROW.match(line))
        rows += is_row
        # Words among the rows are kept, to be refused as a damaged row.
        kept = is_row or (not _COMMENT.match(line) if rows else _TITLES.match(line))
        lines.append(line if kept else "")
    if rows < 2 or "\0" in text:
        raise ValueError(f"it has no rows of frequency and dB; {_CHOOSE}")
    curve = parse_reference("\n".join(lines), title=title)
    above_dc = curve.frequency_hz > 0
    hz, response_db = curve.frequency_hz[above_dc], curve.level_dbfs[above_dc]
    if len(set(hz)) < 2:
        raise ValueError(f"it has only one frequency; {_CHOOSE}")
    if abs(typical_db := np.median(response_db)) > _PLAUSIBLE_DB:
        raise ValueError(f"it holds levels near {typical_db:.0f} dB, not a response; {_CHOOSE}")
    if len(hz) > _MOST_POINTS:
        thinned = np.geomspace(hz[0], hz[-1], _MOST_POINTS)
        hz, response_db = thinned, np.interp(thinned, hz, response_db)
    return Calibration(title, tuple(hz.tolist()), tuple(response_db.tolist()), _sensitivity(text))


def _sensitivity(text: str) -> float | None:
    if not (match := _SENSITIVITY.search(text)):
        return None
    level_dbfs = float(match[1].replace(",", ".").replace("−", "-"))
    low, high = SENSITIVITY_RANGE_DBFS
    if not low <= level_dbfs <= high:
        raise ValueError(
            f"its sensitivity is outside {low:g} to {high:g} dBFS; correct or delete that line"
        )
    return level_dbfs
