"""`tonescope analyze`: notes from files, as text."""

import sys
from argparse import Namespace
from dataclasses import replace

from app.audio.files.reader import SoundFile
from app.cli.stream import file_frames
from app.errors import UserError, complain
from app.formats.frames import CSV_HEADER, FORMATS
from dspcore import Analyzer


def run(args: Namespace) -> int:
    tuning = replace(args.instrument, a4_hz=args.a4)
    status = 0
    if args.format == "csv":
        print(CSV_HEADER)
    for path in args.files:
        try:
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
        except UserError as error:
            complain(error)
            status = 1
    return status
