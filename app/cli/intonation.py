"""`tonescope intonation`: how in tune each note of a tune was."""

from argparse import Namespace
from collections.abc import Iterator
from itertools import islice
from pathlib import Path

from app.audio.files.reader import SoundFile
from app.cli.batch import run_batch
from app.cli.outputs import importing_qt, page_size
from app.cli.stream import file_frames
from app.errors import UserError, complain
from app.formats.intonation import CSV_HEADER, FORMATS, plain_verdict
from app.formats.midi import midi_file
from app.storage import write_atomically
from dspcore import Analyzer, Frame, Intonation, NoteSegmenter, Tuning
from dspcore.melody.pitch_line import PitchLine, dated_pitches

_BATCH_FRAMES = 256


def run(args: Namespace) -> int:
    return run_batch(_report, args, header=CSV_HEADER if args.format == "csv" else None)


def _report(path: str, output: Path | None, args: Namespace) -> None:
    intonation, line = _analyse(path, args)
    for text in FORMATS[args.format](path, intonation):
        print(text)
    if not intonation.events and args.format != "table":  # which has said it
        complain(f"{path}: {plain_verdict(intonation)}")
    if output and not intonation.events:
        raise UserError(f"{output}: not written, since {path} holds no melody; give another file")
    if output:
        write_atomically(output, _encode(output, args.title or Path(path).name, intonation, line))


def _analyse(path: str, args: Namespace) -> tuple[Intonation, PitchLine]:
    tuning = Tuning(a4_hz=args.a4)
    segmenter, line, events = NoteSegmenter(tuning=tuning), PitchLine(), []
    with SoundFile(path) as sound:
        sound.check_channel(args.channel)
        analyzer = Analyzer(
            sound.rate_hz, channel=args.channel, tuning=tuning, spectrum=None, meters=False
        )
        frames: Iterator[Frame] = file_frames(sound, analyzer)
        while batch := list(islice(frames, _BATCH_FRAMES)):
            events += segmenter.process(batch)
            line.extend(dated_pitches(batch))
    return Intonation(events + segmenter.flush(), tuning=tuning, key=args.key), line


def _encode(output: Path, title: str, intonation: Intonation, line: PitchLine) -> bytes:
    suffix = output.suffix.lower()
    if suffix == ".mid":
        return midi_file(intonation.events)
    with importing_qt(output):
        from app.ui.paint.figure import offscreen_picture
        from app.ui.tuner.melody.figure import MelodyFigure
    figure = MelodyFigure.of(title, intonation, line)
    return offscreen_picture(figure, suffix, page_size(figure.least_aspect), "light")
