"""`tonescope chords`: the chart of chords that were played."""

from argparse import Namespace
from itertools import islice
from pathlib import Path

from app.audio.files.reader import SoundFile
from app.cli.batch import run_batch
from app.cli.outputs import importing_qt, page_size
from app.cli.stream import file_frames
from app.errors import UserError, complain
from app.formats.chords import CSV_HEADER, FORMATS, NO_CHORDS, chart_midi
from app.storage import write_atomically
from dspcore import Analyzer, ChordEvent, ChordSegmenter, NoteEvent, Tuning
from dspcore.melody.transcriber import NoteTranscriber

_BATCH_FRAMES = 256


def run(args: Namespace) -> int:
    return run_batch(_report, args, header=CSV_HEADER if args.format == "csv" else None)


def _report(path: str, output: Path | None, args: Namespace) -> None:
    is_midi = output is not None and output.suffix.lower() == ".mid"
    chords, notes = _analyse(path, Tuning(a4_hz=args.a4), args.channel, with_notes=is_midi)
    for line in FORMATS[args.format](path, chords):
        print(line)
    if not chords and args.format != "table":  # which has said it
        complain(f"{path}: {NO_CHORDS}")
    if output and not (chords or notes):
        raise UserError(f"{output}: not written, since {path} holds no chords; give another file")
    if output:
        content = chart_midi(chords, notes) if is_midi else _picture(output, path, chords)
        write_atomically(output, content)


def _analyse(
    path: str, tuning: Tuning, channel: int | None, *, with_notes: bool
) -> tuple[list[ChordEvent], list[NoteEvent]]:
    segmenter, transcriber = ChordSegmenter(), NoteTranscriber(tuning=tuning)
    chords, notes = [], []
    with SoundFile(path) as sound:
        sound.check_channel(channel)
        analyzer = Analyzer(
            sound.rate_hz, channel=channel, tuning=tuning, spectrum=None, meters=False
        )
        frames = file_frames(sound, analyzer)
        while batch := list(islice(frames, _BATCH_FRAMES)):
            chords += segmenter.process(batch)
            if with_notes:
                notes += transcriber.process(batch)
    return chords + segmenter.flush(), notes + transcriber.flush()


def _picture(output: Path, path: str, chords: list[ChordEvent]) -> bytes:
    with importing_qt(output):
        from app.ui.paint.figure import offscreen_picture
        from app.ui.plots.chord_sheet import ChordSheet
    sheet = ChordSheet(title=Path(path).stem, chords=chords)
    return offscreen_picture(sheet, output.suffix.lower(), page_size(sheet.least_aspect), "light")
