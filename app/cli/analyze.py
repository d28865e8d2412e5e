"""`tonescope analyze`: notes from files, as text."""

import sys
from argparse import Namespace
from dataclasses import replace
from pathlib import Path

from app.audio.files.reader import SoundFile
from app.cli.batch import run_batch
from app.cli.stream import file_frames
from app.formats.frames import CSV_HEADER, FORMATS
from dspcore import Analyzer


def run(args: Namespace) -> int:
    return run_batch(_report, args, header=CSV_HEADER if args.format == "csv" else None)


def _report(path: str, _output: Path | None, args: Namespace) -> None:
    tuning = replace(args.instrument, a4_hz=args.a4)
    with SoundFile(path) as sound:
        sound.check_channel(args.channel)
        analyzer = Analyzer(
            sound.rate_hz,
            channel=args.channel,
            tuning=tuning,
            spectrum=None,
            meters=args.format == "jsonl",
        )
        for line in FORMATS[args.format](path, file_frames(sound, analyzer), tuning):
            sys.stdout.write(line + "\n")
