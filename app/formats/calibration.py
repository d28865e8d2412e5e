"""A measurement microphone's calibration file, as miniDSP, Dayton and Room EQ Wizard write it."""

import math
import re
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from app.errors import UserError
from app.formats.reference import parse_curve
from app.storage import read_text, with_plain_minus
from dspcore.measure.weighting import Calibration

SENSITIVITY_RANGE_DBFS = (-100.0, 20.0)
_LIMIT_BYTES = 8 << 20
_MOST_POINTS = 2000  # makers give some hundreds; a finer curve is thinned
_PLAUSIBLE_DB = 40.0  # for the typical value: beyond it, these are levels and not a response
_LARGEST_DB = 1000
# Room EQ Wizard's line: the level at 94 dB SPL. miniDSP's "Sens Factor" and Dayton's "*1000Hz"
# give no level in dBFS without the gains of preamplifier and system, which a file cannot know.
# A level with no sign may follow only these marks, since any other could be a damaged minus.
_SENSITIVITY = re.compile(
    r"""sensitivity(?:[^\w\n]{0,40}(?P<sign>[+-])\s{0,9}|[\s:=,;"'(\[]{0,40})"""
    r"(?P<level>\d+(?:[.,]\d+)?|\.\d+)\W{0,9}dB ?FS",
    re.I,
)
_SENSITIVITY_LINE = re.compile(r"sensitivity.{0,80}dB ?FS", re.I)
_UNREAD_SENSITIVITY = "its sensitivity was not understood; write it as “Sensitivity -12.34 dBFS”"
_CHOOSE = "choose the text file that came with the microphone"


class CalibrationFile(NamedTuple):
    calibration: Calibration
    warning: str | None  # names what was skipped


def read_calibration(path: Path) -> CalibrationFile:
    text = read_text(path, limit_bytes=_LIMIT_BYTES)
    try:
        calibration, warning = parse_calibration(text, title=path.name)
    except ValueError as error:
        raise UserError(f"{path}: {error}") from None
    return CalibrationFile(calibration, warning and f"{path}: {warning}")


def parse_calibration(text: str, *, title: str) -> CalibrationFile:
    """Read rows of frequency, response in dB and any phase. A ValueError names the fault."""
    curve, warning = parse_curve(text, title=title, remedy=_CHOOSE)
    above_dc = curve.frequency_hz > 0
    hz, response_db = curve.frequency_hz[above_dc], curve.level_dbfs[above_dc]
    if len(set(hz)) < 2:
        raise ValueError(f"it has only one frequency; {_CHOOSE}")
    if abs(typical_db := np.median(response_db)) > _PLAUSIBLE_DB:
        raise ValueError(f"it holds levels near {typical_db:.0f} dB, not a response; {_CHOOSE}")
    if len(hz) > _MOST_POINTS:
        thinned = np.geomspace(hz[0], hz[-1], _MOST_POINTS)
        hz, response_db = thinned, np.interp(thinned, hz, response_db)
    points = tuple(hz.tolist()), tuple(response_db.tolist())
    sensitivity_dbfs = _sensitivity(with_plain_minus(text))
    if sensitivity_dbfs is None and _SENSITIVITY_LINE.search(text):
        warning = ", and ".join(filter(None, [warning, _UNREAD_SENSITIVITY]))
    return CalibrationFile(Calibration(title, *points, sensitivity_dbfs), warning)


def _sensitivity(text: str) -> float | None:
    if not (match := _SENSITIVITY.search(text)):
        return None
    level_dbfs = float((match["sign"] or "") + match["level"].replace(",", "."))
    low, high = SENSITIVITY_RANGE_DBFS
    if not low <= level_dbfs <= high:
        raise ValueError(
            f"its sensitivity is outside {low:g} to {high:g} dBFS; correct or delete that line"
        )
    return level_dbfs


def to_stored(calibration: Calibration) -> dict[str, Any]:
    """The settings keep the curve itself, so that its file may be moved or lost."""
    return {
        "title": calibration.title,
        "frequency_hz": list(calibration.frequency_hz),
        "response_db": list(calibration.response_db),
        "sensitivity_dbfs": calibration.sensitivity_dbfs,
    }


def from_stored(stored: dict[str, Any]) -> Calibration:
    """Raises ValueError or TypeError for what `to_stored` cannot have written."""
    hz, db = (tuple(map(float, stored.get(key, ()))) for key in ("frequency_hz", "response_db"))
    sensitivity, (low, high) = stored.get("sensitivity_dbfs"), SENSITIVITY_RANGE_DBFS
    points = zip(hz, db, strict=True)
    if not (
        all(0 < one < math.inf and abs(level) <= _LARGEST_DB for one, level in points)
        and list(hz) == sorted(hz)
        and (sensitivity is None or low <= sensitivity <= high)
    ):
        raise ValueError("not a calibration")
    return Calibration(str(stored.get("title", "")), hz, db, sensitivity)
