"""`tonescope spectrogram`: whole files, or a span of each, as pictures or as data."""

import math
from argparse import Namespace
from collections.abc import Callable, Iterator
from pathlib import Path

from app.audio.files.reader import SoundFile
from app.cli.batch import run_batch
from app.cli.outputs import importing_qt
from app.cli.stream import Progress, file_blocks, loudest_channel
from app.errors import UsageError, UserError, complain
from app.formats.spectrogram import (
    DATA_FORMATS,
    NARROWEST_HZ,
    NARROWEST_RATIO,
    SHORTEST_SPAN_S,
    SpectrogramData,
    SpectrogramSpec,
    check_size,
)
from app.session.settings.values import PICTURE_SIDE_RANGE
from app.storage import write_atomically
from app.worker.level_codes import CODE_RANGE_DBFS
from app.worker.spans import span_power
from dspcore import FrequencyAxis, SpectrumSettings
from dspcore.arrays import FloatArray, power_to_dbfs, without_damage
from dspcore.measure.loudest_frequency import LoudestFrequency
from dspcore.measure.weighting import AUDIBLE_HZ

_LEAST_HZ = 1.0  # for the bottom of a log axis
_COLOUR_SPAN_DB = 80.0  # with more, the noise of a real recording dulls its partials

Encoder = Callable[[SpectrogramData], bytes]


def run(args: Namespace) -> int:
    try:
        _check_flags(args)
    except UserError as error:
        raise UsageError(str(error)) from None
    _encoder(args)  # if Qt does not load, that is said once
    return run_batch(_save, args)


def _save(path: str, output: Path | None, args: Namespace) -> None:
    assert output
    cells, encode = _encoder(args)
    write_atomically(output, encode(_analyse(path, cells, args)))


def _check_flags(args: Namespace) -> None:
    check_size(args.size)
    if args.output.suffix.lower() not in DATA_FORMATS and min(args.size) < PICTURE_SIDE_RANGE[0]:
        raise UserError(f"a picture needs {PICTURE_SIDE_RANGE[0]} pixels a side; raise --size")
    if args.to_s is not None and round(args.to_s - args.from_s, 9) < SHORTEST_SPAN_S:
        raise UserError(f"give a --to at least {SHORTEST_SPAN_S} s later than --from")
    if args.high_hz is not None and args.high_hz < _least_high_hz(args):
        raise UserError(f"give a --high of {_least_high_hz(args):g} Hz or more, well above --low")
    if args.low_hz < _LEAST_HZ and not args.linear:
        raise UserError(f"a log axis begins at {_LEAST_HZ:g} Hz; raise --low, or add --linear")


def _least_high_hz(args: Namespace) -> float:
    return float(args.low_hz + NARROWEST_HZ if args.linear else args.low_hz * NARROWEST_RATIO)


def _encoder(args: Namespace) -> tuple[tuple[int, int], Encoder]:
    """Return how many columns and rows the output holds, and what makes its bytes."""
    suffix = args.output.suffix.lower()
    if suffix in DATA_FORMATS:
        return args.size, DATA_FORMATS[suffix]
    with importing_qt(args.output):
        from app.ui.paint.figure import offscreen_picture
        from app.ui.plots.spectrogram_figure import SpectrogramFigure, image_size

    def draw(data: SpectrogramData) -> bytes:
        figure = SpectrogramFigure.of(data, _colour_range_dbfs(data))
        return offscreen_picture(figure, suffix, args.size, args.theme)

    return image_size(args.size), draw


def _colour_range_dbfs(data: SpectrogramData) -> tuple[float, float]:
    """The range ends at the next multiple of 10 dB above the loudest cell."""
    floor, ceiling = CODE_RANGE_DBFS
    loudest = round(float(power_to_dbfs(data.power.max())))
    top = min(max(10 * math.ceil(loudest / 10), floor + _COLOUR_SPAN_DB), ceiling)
    return top - _COLOUR_SPAN_DB, top


def _analyse(path: str, cells: tuple[int, int], args: Namespace) -> SpectrogramData:
    with SoundFile(path) as sound:
        sound.check_channel(args.channel)
        spec, rate_hz = _spec(sound, cells, args), sound.rate_hz
        first, last = (round(time_s * rate_hz) for time_s in spec.span_s)
        channel = args.channel or loudest_channel(sound, first, max(last, first + 1))
        loudest = LoudestFrequency(rate_hz)

        def read(start: int, end: int) -> Iterator[FloatArray]:
            for block in file_blocks(sound, Progress("drawn"), start, end):
                samples = block[:, channel - 1]
                loudest.add(without_damage(samples[max(first - start, 0) : max(last - start, 0)]))
                start += len(block)
                yield samples

        power = span_power(spec, rate_hz, read)
        caption = spec.caption(rate_hz, channel if sound.channels > 1 else None)
    if (hz := loudest.outside(spec.axis.low_hz, spec.axis.high_hz)) is not None:
        is_above = hz > spec.axis.high_hz
        near = f"{hz / 1000:.3g} kHz" if hz >= 1000 else f"{round(hz, -1):.0f} Hz"
        words = (
            f"the loudest sound, near {near}, lies {'above' if is_above else 'below'} the picture"
        )
        caption += f" · {words}"
        if is_above and args.high_hz is None:  # someone who chose the band needs no warning
            complain(f"{path}: {words}; add --high {rate_hz / 2:g} to include it")
    return SpectrogramData(Path(path).name, caption, spec, power)


def _spec(sound: SoundFile, cells: tuple[int, int], args: Namespace) -> SpectrogramSpec:
    """The span and the band end where the file's do."""
    if round(args.from_s * sound.rate_hz) >= sound.length:
        raise UserError(
            f"{sound.path}: it ends at {sound.duration_s:.3f} s; give an earlier --from"
        )
    usual_high_hz = AUDIBLE_HZ[1] if _least_high_hz(args) <= AUDIBLE_HZ[1] else math.inf
    high_hz = min(args.high_hz or usual_high_hz, sound.rate_hz / 2)
    if high_hz < _least_high_hz(args):
        raise UserError(f"{sound.path}: it holds nothing above {high_hz:g} Hz; give a lower --low")
    return SpectrogramSpec(
        (args.from_s, min(args.to_s or sound.duration_s, sound.duration_s)),
        cells[0],
        FrequencyAxis(args.low_hz, high_hz, cells[1], log=not args.linear),
        SpectrumSettings(size=args.fft_size) if args.fft_size else None,
    )
