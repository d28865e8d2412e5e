"""`tonescope measure`: levels, loudness, tones, distortion, noise and bands of files."""

from argparse import Namespace
from functools import partial
from pathlib import Path

from app.audio.files.reader import SoundFile
from app.cli.batch import run_batch
from app.cli.stream import Progress, file_blocks, loudest_channel
from app.errors import UserError, complain
from app.formats.calibration import read_calibration
from app.formats.measurement import FORMATS, csv_header
from dspcore.arrays import without_damage
from dspcore.measure.summary import Summary, summarise
from dspcore.measure.weighting import UNCALIBRATED, Calibration


def run(args: Namespace) -> int:
    calibration = UNCALIBRATED
    if args.calibration:
        calibration, warning = read_calibration(args.calibration)
        if warning:
            complain(warning)
    header = csv_header(calibration) if args.format == "csv" else None
    return run_batch(partial(_report, calibration), args, header=header)


def _report(calibration: Calibration, path: str, _output: Path | None, args: Namespace) -> None:
    summary = _measure(path, args.from_s, args.to_s, args.channel, calibration)
    print(FORMATS[args.format](path, summary, calibration, args.from_s))


def _measure(
    path: str, from_s: float, to_s: float | None, channel: int | None, calibration: Calibration
) -> Summary:
    with SoundFile(path) as sound:
        sound.check_channel(channel)
        start = round(from_s * sound.rate_hz)
        end = None if to_s is None else round(to_s * sound.rate_hz)
        if start >= sound.length:
            raise UserError(f"{path}: it ends at {sound.duration_s:.3f} s; give an earlier --from")
        if end is not None and end <= start:
            raise UserError(f"{path}: no sample lies in that span; give a --to later than --from")
        blocks = map(without_damage, file_blocks(sound, Progress("measured"), start, end))
        if channel:
            return summarise((b[:, channel - 1] for b in blocks), sound.rate_hz, calibration)
        loudest = loudest_channel(sound, start, end)
        return summarise(blocks, sound.rate_hz, calibration, channel=loudest)
