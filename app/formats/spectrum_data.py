"""A snapshot as a CSV, or in Audacity's layout."""

import math
import re
from dataclasses import replace

import numpy as np

from app.formats.curves import DIFFERENCE, MAIN, Curves
from app.formats.spectrum import Snapshot
from dspcore.arrays import FloatArray, power_to_dbfs
from dspcore.measure.scaling import PLAIN

AUDACITY_HEADER = "Frequency (Hz)\tLevel (dB)"

Columns = dict[str, FloatArray]


def to_csv(snapshot: Snapshot) -> bytes:
    """Every bin from DC to Nyquist. A cell is empty where a curve has no value."""
    snapshot = snapshot.on_bins()
    spectrum = snapshot.spectrum
    columns = {
        "frequency_hz": spectrum.frequency_hz,
        "level_dbfs": power_to_dbfs(snapshot.power),
        "phase_rad": spectrum.phase_rad,
    }
    if snapshot.scaling.density:
        density = snapshot.power / spectrum.noise_bandwidth_hz
        density[[0, -1] if spectrum.fft_size % 2 == 0 else 0] *= 2  # so it sums to the power
        columns["density_dbfs_per_hz"] = power_to_dbfs(density)
    columns |= _further_curves(snapshot)
    rows = np.column_stack(list(columns.values())).tolist()
    lines = [",".join("" if math.isnan(value) else f"{value:.6f}" for value in row) for row in rows]
    return _lines(",".join(columns), lines)


def to_audacity(snapshot: Snapshot) -> bytes:
    """Bins 1 to N/2 - 1 of the curve that would be pinned, as Audacity's Plot Spectrum has them."""
    curve, inner = Curves(snapshot).pinned(), slice(1, snapshot.on_bins().spectrum.fft_size // 2)
    rows = zip(curve.frequency_hz[inner], curve.level_dbfs[inner], strict=True)
    return _lines(AUDACITY_HEADER, [f"{hz:.6f}\t{db:.6f}" for hz, db in rows])


def _further_curves(snapshot: Snapshot) -> Columns:
    """Return the curves as they are drawn, but in plain levels: without tilt, and not per hertz."""
    scaling = replace(snapshot.scaling, density=False, tilt_db=0.0)
    curves = Curves(replace(snapshot, scaling=scaling))
    unit = re.sub(r"\W+", "_", scaling.unit.lower()).strip("_")  # such as "db_spl_a"
    hz, columns = snapshot.spectrum.frequency_hz, {}
    if bands := curves.main.scaler.bands:  # each bin's row gives the band that it lies in
        band = np.searchsorted(np.append(bands.low_hz, bands.high_hz[-1:]), hz, "right")
        hz = columns["band_hz"] = np.r_[np.nan, bands.nominal_hz, np.nan][band]
    for name, curve in curves.by_name.items():
        if name != MAIN or scaling != PLAIN:
            title = "band" if name == MAIN and bands else name
            columns[f"{title}_{unit}"] = curve.levels_db(hz)
    if curves.reference:
        columns[f"{DIFFERENCE}_db"] = curves.primary.levels_db(hz) - curves.reference.levels_db(hz)
    return columns


def _lines(header: str, rows: list[str]) -> bytes:
    return "\n".join([header, *rows, ""]).encode("ascii")


DATA_FORMATS = {".csv": to_csv, ".txt": to_audacity}
