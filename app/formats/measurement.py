"""A measurement in words, as JSON and as CSV, for `tonescope measure` and the Measure panel."""

import json
from dataclasses import dataclass

from app.formats.frames import csv_line, csv_path, rounded
from app.text_format import hertz, number, printable
from dspcore.arrays import amplitude_to_dbfs
from dspcore.measure.loudness import Loudness
from dspcore.measure.summary import Summary
from dspcore.measure.tones import TOO_SHORT, Tone, Tones
from dspcore.measure.weighting import Calibration

DASH = "—"
_TABLE_PEAKS = 10


@dataclass(frozen=True)
class Figure:
    """A named value, or a dash and the reason."""

    name: str
    value: str = DASH
    remark: str = ""


def tone_figures(tones: Tones, calibration: Calibration, *, clipped: bool) -> list[Figure]:
    """Return THD, THD+N and the noise density."""
    thd, thd_n, noise = names = "THD", "THD+N", "Noise"
    if clipped or tones.noise_dbfs_per_hz is None:
        reason = "the input clips" if clipped else TOO_SHORT
        return [Figure(name, remark=reason) for name in names]
    density = number(tones.noise_dbfs_per_hz + calibration.offset_db)
    between = Figure(noise, f"{density} {calibration.unit}/Hz")
    if tones.fundamental_hz is None or tones.thd_percent is None or tones.thd_n_percent is None:
        return [*(Figure(name, remark=tones.no_thd_reason or "") for name in (thd, thd_n)), between]
    if tones.thd_percent:
        harmonics = _share(thd, tones.thd_percent)
    elif 2 * tones.fundamental_hz > tones.top_hz:
        harmonics = Figure(thd, remark=f"no harmonic below {tones.top_hz / 1000:.3g} kHz")
    else:
        harmonics = Figure(thd, remark="no harmonic above the noise")
    return [harmonics, _share(thd_n, tones.thd_n_percent), between]


def loudness_figures(loudness: Loudness) -> list[Figure]:
    """Return the integrated loudness and the true peak."""
    true_peak = Figure("True peak", f"{number(loudness.true_peak_dbtp)} dBTP")
    if loudness.integrated_lufs is None:
        return [Figure("Loudness", remark="too short or too quiet"), true_peak]
    return [Figure("Loudness", f"{number(loudness.integrated_lufs)} LUFS"), true_peak]


def _share(name: str, percent: float) -> Figure:
    digits = 1 if percent >= 10 else 3 if percent >= 0.01 else 5
    return Figure(name, f"{percent:.{digits}f}%", f"{number(amplitude_to_dbfs(percent / 100))} dB")


def span_words(span_s: tuple[float, float], start_s: float = 0.0) -> str:
    return f"{start_s + span_s[0]:.2f} to {start_s + span_s[1]:.2f} s"


def to_table(path: str, summary: Summary, calibration: Calibration, start_s: float) -> str:
    """`start_s` is the time in the file at which the measured sound begins."""

    def level(dbfs: float) -> str:
        return f"{number(dbfs + calibration.offset_db, 2):>7} {calibration.unit}"

    levels, peaks = summary.levels, summary.tones.peaks
    clipped = summary.channel in summary.clipped_channels
    figures = [
        *(Figure(f"Leq {name}", level(dbfs)) for name, dbfs in levels.equivalent.items()),
        Figure("Peak", f"{number(amplitude_to_dbfs(summary.peak), 2):>7} dBFS"),
        *loudness_figures(summary.loudness),
        Figure("DC", number(summary.dc, 6)),
        *tone_figures(summary.tones, calibration, clipped=clipped),
    ]
    figures += [
        Figure("Clipping", f"channel {other}", "it clips; the figures above are of a louder one")
        for other in summary.clipped_channels
        if other != summary.channel
    ]
    steady_s, fundamental_hz = summary.tones.steady_s, summary.tones.fundamental_hz
    if steady_s and fundamental_hz and not clipped:
        remark = f"THD, THD+N and noise are of this part, at {hertz(fundamental_hz)}"
        figures.append(Figure("Steady", span_words(steady_s, start_s), remark))
    lines = [f"{path}: {levels.duration_s:.3f} s"]
    if calibration.title:
        lines[0] += f", corrected by {printable(calibration.title)}"
    lines += [f"  {one.name:<9} {one.value:>15}  {one.remark}".rstrip() for one in figures]
    lines.append("  Tones" if peaks else "  No tones")
    lines += [f"  {hertz(t.hz):>12} {level(t.level_dbfs):>12}" for t in peaks[:_TABLE_PEAKS]]
    lines.append("  Third octaves")
    if summary.unresolved_bands:
        lines[-1] += f" (the sound is too short for the lowest {summary.unresolved_bands})"
    lines += [f"  {b.hz:>9g} Hz {level(b.level_dbfs):>12}" for b in summary.bands]
    return "\n".join(lines).replace("−", "-").replace(DASH, "-")  # so that it pastes as numbers


def to_json(path: str, summary: Summary, calibration: Calibration, start_s: float) -> str:
    def rows(tones: tuple[Tone, ...]) -> list[dict[str, float | None]]:
        return [{"hz": round(t.hz, 4), "level_dbfs": rounded(t.level_dbfs, 3)} for t in tones]

    def levels(offset_db: float) -> dict[str, float | None]:
        return {name: rounded(db + offset_db, 3) for name, db in summary.levels.equivalent.items()}

    tones = summary.tones
    record = {
        "file": path,
        "level_dbfs": levels(0),
        "peak_dbfs": rounded(amplitude_to_dbfs(summary.peak), 3),
        "loudness_lufs": rounded(summary.loudness.integrated_lufs, 2),
        "true_peak_dbtp": rounded(summary.loudness.true_peak_dbtp, 2),
        "dc": rounded(summary.dc, 9),
        "peaks": rows(tones.peaks),
        "thd_percent": rounded(tones.thd_percent, 7),
        "thd_n_percent": rounded(tones.thd_n_percent, 7),
        "fundamental_hz": rounded(tones.fundamental_hz, 4),
        "steady_s": tones.steady_s and [round(start_s + time_s, 3) for time_s in tones.steady_s],
        "no_thd_reason": tones.no_thd_reason,
        "clipped": summary.clipped,
        "noise_dbfs_per_hz": rounded(tones.noise_dbfs_per_hz, 3),
        "bands": rows(summary.bands),
    }
    if calibration.sensitivity_dbfs is not None:
        record["level_db_spl"] = levels(calibration.offset_db)
    return json.dumps(record)


def csv_header(calibration: Calibration) -> str:
    return "file,band_hz,level_dbfs" + ",level_db_spl" * (calibration.sensitivity_dbfs is not None)


def to_csv(path: str, summary: Summary, calibration: Calibration, _start_s: float) -> str:
    """Return a line for each third octave."""
    offsets_db = [0.0] if calibration.sensitivity_dbfs is None else [0.0, calibration.offset_db]
    return "\n".join(
        csv_line([csv_path(path), f"{hz:g}", *(rounded(dbfs + db, 3) for db in offsets_db)])
        for hz, dbfs in ((band.hz, band.level_dbfs) for band in summary.bands)
    )


FORMATS = {"table": to_table, "json": to_json, "csv": to_csv}
