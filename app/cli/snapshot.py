"""`tonescope snapshot`: a file's spectrum, as a picture or as data."""

import os
from argparse import Namespace
from collections import Counter, deque
from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path

import numpy as np

from app.audio.files import SoundFile
from app.cli.stream import file_frames
from app.errors import UserError
from app.formats.spectrum import DATA_FORMATS, Snapshot
from app.storage import write_atomically
from dspcore import Analyzer, Frame, Spectrum, SpectrumSettings
from dspcore.frame import Note
from dspcore.measure.scaling import Scaling

_RUN_UP_S = 20.0  # analysed before --at: longer than the detector's memory
_AVERAGE_OVERLAP = 0.75  # more windows than this add no information to an average
_MOST_LABELS = 8
_LABEL_SHARE = 0.25  # an average labels notes heard at least this long, against the longest


def run(args: Namespace) -> int:
    output: Path = args.output
    suffix = output.suffix.lower()
    if args.density and suffix == ".txt":
        raise UserError(f"{output}: Audacity's layout has no room for density; name a .csv")
    with SoundFile(args.file) as sound:
        sound.check_channel(args.channel)
        if output.exists() and os.path.samefile(args.file, output):
            raise UserError(f"{output}: it is the sound file itself; choose another name")
        snapshot = take_snapshot(sound, args.at, args.fft_size, args.window, args.channel)
    snapshot = replace(snapshot, scaling=Scaling(density=args.density))
    if suffix in DATA_FORMATS:
        data = DATA_FORMATS[suffix](snapshot)
    else:
        try:
            from app.ui.paint.figure import offscreen_picture
        except ImportError as error:
            raise UserError(f"{output}: Qt did not load ({error}); install that library") from None
        data = offscreen_picture(snapshot, suffix, args.size, args.theme)
    write_atomically(output, data)
    return 0


def take_snapshot(
    sound: SoundFile, at_s: float | None, size: int, window: str, channel: int | None
) -> Snapshot:
    """Return the frame at `at_s`, or the average over the file."""
    if at_s is None:
        settings = SpectrumSettings(size=size, window=window, overlap=_AVERAGE_OVERLAP)
        analyzer = Analyzer(sound.rate_hz, channel=channel, spectrum=settings)
        return _average(sound, file_frames(sound, analyzer), settings)
    if at_s > sound.duration_s:
        raise UserError(f"{sound.path}: it ends at {sound.duration_s:.3f} s; give an earlier --at")
    settings = SpectrumSettings(size=size, window=window)
    analyzer = Analyzer(sound.rate_hz, channel=channel, spectrum=None)
    # The first whole window is the earliest that reads true levels.
    end = max(round(at_s * sound.rate_hz), size + analyzer.hop - 1)
    start = max(end - round(_RUN_UP_S * sound.rate_hz) - size, 0) // analyzer.hop * analyzer.hop
    (frame,) = deque(file_frames(sound, analyzer, start, end), maxlen=1)
    spectrum = _real_part(frame, sound, settings)
    when = f"at {start / sound.rate_hz + frame.time_s:.3f} s"
    return Snapshot(Path(sound.path).name, when, spectrum, spectrum.power, frame.notes, frame.chord)


def _count(frame: Frame) -> int:
    return round(frame.time_s * frame.rate_hz) + 1


def _real_part(frame: Frame, sound: SoundFile, settings: SpectrumSettings) -> Spectrum:
    """Return the frame's newest window, without the silence that precedes a short file."""
    samples = frame.samples[-min(_count(frame), len(frame.samples)) :][: sound.length]
    return settings.newest(samples, frame.rate_hz)


def _average(sound: SoundFile, frames: Iterable[Frame], settings: SpectrumSettings) -> Snapshot:
    total, windows = np.zeros(settings.size // 2 + 1), 0
    loudest: tuple[float, Spectrum] | None = None
    heard: Counter[int] = Counter()
    sums: dict[int, list[float]] = {}
    chords: Counter[str | None] = Counter()
    for frame in frames:
        whole = _count(frame) // settings.step - -(-settings.size // settings.step) + 1
        for spectrum in frame.new_spectra[max(len(frame.new_spectra) - whole, 0) :]:
            power = spectrum.power
            total += power
            windows += 1
            if loudest is None or power.sum() > loudest[0]:
                loudest = (power.sum(), spectrum)
        for note in frame.notes:
            heard[note.midi] += 1
            values = (note.hz, note.cents, note.amplitude)
            sums[note.midi] = list(np.add(sums.get(note.midi, 0), values))
        if frame.notes:
            chords[frame.chord] += 1
    spectrum = loudest[1] if loudest else _real_part(frame, sound, settings)
    longest = max(heard.values(), default=0)
    notes = tuple(
        Note(midi, *(float(value) / count for value in sums[midi]))
        for midi, count in sorted(heard.most_common(_MOST_LABELS))
        if count >= _LABEL_SHARE * longest
    )
    chord = next((name for name, count in chords.items() if count > chords.total() / 2), None)
    when = f"average of 0 to {min(_count(frame), sound.length) / sound.rate_hz:.3f} s"
    power = total / windows if windows else spectrum.power
    apart = max(windows * (1 - _AVERAGE_OVERLAP), 1)
    return Snapshot(Path(sound.path).name, when, spectrum, power, notes, chord, windows=apart)
