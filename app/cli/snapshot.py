"""`tonescope snapshot`: a file's spectrum, as a picture or as data."""

import os
from argparse import Namespace
from collections import deque
from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path

import numpy as np

from app.audio.files.reader import SoundFile
from app.cli.outputs import importing_qt
from app.cli.stream import Progress, file_blocks, file_frames, loudest_channel
from app.errors import UserError, complain
from app.formats.reference import read_reference
from app.formats.spectrum import Snapshot
from app.formats.spectrum_data import DATA_FORMATS
from app.storage import write_atomically
from dspcore import Analyzer, Frame, Spectrum, SpectrumSettings
from dspcore.fourier.spectrum import AVERAGE_OVERLAP
from dspcore.measure.channel_spectra import MOST_CHANNELS, mean_spectra
from dspcore.measure.scaling import Scaling
from dspcore.note_tally import NoteTally

_RUN_UP_S = 20.0  # analysed before --at: longer than the detector's memory


def run(args: Namespace) -> int:
    output: Path = args.output
    suffix = output.suffix.lower()
    if args.density and suffix == ".txt":
        raise UserError(f"{output}: Audacity's layout has no room for density; name a .csv")
    is_all = args.channel == "all"
    if suffix == ".txt" and (is_all or args.reference):
        raise UserError(f"{output}: Audacity's layout has room for one curve; name a .csv")
    if suffix in DATA_FORMATS and args.title:
        raise UserError(f"{output}: --title is for pictures; name a .png or .svg")
    reference, warning = read_reference(args.reference) if args.reference else (None, None)
    if warning:
        complain(warning)
    with SoundFile(args.file) as sound:
        sound.check_channel(None if is_all else args.channel)
        if output.exists() and os.path.samefile(args.file, output):
            raise UserError(f"{output}: it is the sound file itself; choose another name")
        settings = SpectrumSettings(size=args.fft_size, window=args.window, overlap=AVERAGE_OVERLAP)
        if is_all:
            snapshot = _of_all_channels(sound, args.at, settings)
        else:
            snapshot = take_snapshot(sound, args.at, settings, args.channel)
    snapshot = replace(snapshot, scaling=Scaling(density=args.density), reference=reference)
    if suffix in DATA_FORMATS:
        data = DATA_FORMATS[suffix](snapshot)
    else:
        with importing_qt(output):
            from app.ui.paint.figure import offscreen_picture
            from app.ui.plots.figures import SpectrumFigure
        figure = SpectrumFigure(snapshot, title=args.title)
        data = offscreen_picture(figure, suffix, args.size, args.theme)
    write_atomically(output, data)
    return 0


def take_snapshot(
    sound: SoundFile, at_s: float | None, settings: SpectrumSettings, channel: int | None
) -> Snapshot:
    """Return the frame at `at_s`, or the average over the file."""
    chosen = channel if sound.channels > 1 else None
    spectrum_settings = settings if at_s is None else None
    analyzer = Analyzer(sound.rate_hz, channel=channel, spectrum=spectrum_settings, meters=False)
    if at_s is None:
        return replace(_average(sound, file_frames(sound, analyzer), settings), channel=chosen)
    end = _window_end(sound, at_s, settings)
    run_up = round(_RUN_UP_S * sound.rate_hz) + settings.size
    start = max(end - run_up, 0) // analyzer.hop * analyzer.hop
    (frame,) = deque(file_frames(sound, analyzer, start, end), maxlen=1)
    spectrum = _real_part(frame, sound, settings)
    when = f"at {start / sound.rate_hz + frame.time_s:.3f} s"
    name = Path(sound.path).name
    return Snapshot(name, when, spectrum, None, frame.notes, frame.chord, channel=chosen)


def _of_all_channels(sound: SoundFile, at_s: float | None, settings: SpectrumSettings) -> Snapshot:
    """Return a curve for each channel, with the notes of the loudest."""
    end = None if at_s is None else _window_end(sound, at_s, settings)
    start = 0 if end is None else max(end - settings.size, 0)
    channel = loudest_channel(sound, start, end)
    snapshot = take_snapshot(sound, at_s, settings, channel)
    if sound.channels > MOST_CHANNELS:
        complain(f"{sound.path}: only the first {MOST_CHANNELS} channels get a curve of their own")
    with SoundFile(sound.path) as again:
        blocks = file_blocks(again, Progress("of each channel analysed"), start, end, quiet=True)
        return replace(
            snapshot, channel=channel, channels=mean_spectra(blocks, settings, again.rate_hz)
        )


def _window_end(sound: SoundFile, at_s: float, settings: SpectrumSettings) -> int:
    """Return the end of the last frame before `at_s`, or of the first that has a whole window."""
    if at_s > sound.duration_s:
        raise UserError(f"{sound.path}: it ends at {sound.duration_s:.3f} s; give an earlier --at")
    hop = Analyzer(sound.rate_hz, spectrum=None, meters=False).hop
    end = min(max(round(at_s * sound.rate_hz), settings.size + hop - 1), sound.length)
    return end // hop * hop or end


def _count(frame: Frame) -> int:
    return round(frame.time_s * frame.rate_hz) + 1


def _real_part(frame: Frame, sound: SoundFile, settings: SpectrumSettings) -> Spectrum:
    """Return the frame's newest window, without the silence that precedes a short file."""
    samples = frame.samples[-min(_count(frame), len(frame.samples)) :][: sound.length]
    return settings.newest(samples, frame.rate_hz)


def _average(sound: SoundFile, frames: Iterable[Frame], settings: SpectrumSettings) -> Snapshot:
    total, windows = np.zeros(settings.size // 2 + 1), 0
    loudest: tuple[float, Spectrum] | None = None
    summary = NoteTally()
    for frame in frames:
        whole = _count(frame) // settings.step - -(-settings.size // settings.step) + 1
        for spectrum in frame.new_spectra[max(len(frame.new_spectra) - whole, 0) :]:
            power = spectrum.power
            total += power
            windows += 1
            if loudest is None or power.sum() > loudest[0]:
                loudest = (power.sum(), spectrum)
        summary.add(frame)
    spectrum = loudest[1] if loudest else _real_part(frame, sound, settings)
    when = f"average of 0 to {min(_count(frame), sound.length) / sound.rate_hz:.3f} s"
    mean = total / windows if windows else None
    apart = max(windows * (1 - AVERAGE_OVERLAP), 1)
    name = Path(sound.path).name
    return Snapshot(name, when, spectrum, mean, summary.notes, summary.chord, windows=apart)
