"""The mean spectrum, notes and measurements of a selection, of any length."""

import time
from collections import deque
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace

import numpy as np

from app.audio.ring import KEPT_S
from app.audio.sound import Excerpt, Sound
from app.errors import UserError
from app.worker.display import Config, Display
from app.worker.jobs import cancellable
from app.worker.metering import MeterConfig
from app.worker.tiles import Envelope
from dspcore import Analyzer, Frame, Spectrum, SpectrumSettings
from dspcore.arrays import FloatArray
from dspcore.fourier.spectrum import AVERAGE_OVERLAP
from dspcore.measure.channel_spectra import ChannelSpectra, mean_spectra
from dspcore.measure.clipping import is_clipped
from dspcore.measure.loudness import LoudnessMeter
from dspcore.measure.summary import Summary, summarise
from dspcore.note_tally import NoteTally

# Longer selections get no notes. Finding them would take seconds, and they would say little.
LONGEST_NAMED_S = 30.0
_RUN_UP_S = 2.0  # the detector hears this much before the selection
_OUTLINE_POINTS = 4096


@dataclass(frozen=True, eq=False, kw_only=True)
class SelectionDisplay(Display):
    outline: tuple[FloatArray, FloatArray]  # the waveform's times and extreme values
    summary: Summary | None  # if the config asked for a meter


def analyse_selection(excerpt: Excerpt, config: Config) -> SelectionDisplay:
    rate_hz, span_s = excerpt.rate_hz, excerpt.span_s
    envelope = Envelope(span_s, rate_hz, _OUTLINE_POINTS)
    blocks = envelope.record(_read(excerpt), excerpt.start)
    spectrum, power = _average(blocks, config.spectrum, rate_hz)
    summary = summarise_excerpt(excerpt, config.meter, config.channel) if config.meter else None
    return SelectionDisplay(
        config=config,
        frame=_typical_frame(excerpt, config),
        time_s=span_s[1],
        arrival_s=time.perf_counter(),
        spectrum=spectrum,
        mean_power=power,
        average_s=span_s[1] - span_s[0],
        held_power=None,
        channels=_channel_spectra(excerpt.sound, excerpt.start, excerpt.end, config),
        span_s=span_s,
        outline=envelope.curve(*span_s),
        summary=summary,
    )


def summarise_excerpt(excerpt: Excerpt, meter: MeterConfig, chosen_channel: int | None) -> Summary:
    """The loudness is that of all channels, unless the user has chosen one."""
    summary = summarise(_read(excerpt), excerpt.rate_hz, meter.calibration)
    if excerpt.sound.channels > 1 and not chosen_channel:
        loudness = None
        for block in cancellable(excerpt.sound.read_channels(excerpt.start, excerpt.end)):
            loudness = loudness or LoudnessMeter(excerpt.rate_hz, block.shape[1])
            loudness.add(block)
        summary = replace(summary, loudness=loudness.loudness) if loudness else summary
    if meter.converter and any(is_clipped(block, converter=True) for block in _read(excerpt)):
        return replace(summary, clipped=True)
    return summary


def with_channels(moment: Display, sound: Sound) -> Display:
    """Add each channel's spectrum to a frozen moment, if they are wanted and it has none."""
    config = moment.config
    if moment.channels or not config.all_channels:
        return moment
    average_s = min(moment.average_s, KEPT_S)
    end = round(moment.time_s * sound.rate_hz) + 1
    start = max(end - max(round(average_s * sound.rate_hz), config.spectrum.size), 0)
    try:
        channels = _channel_spectra(sound, start, end, config)
    except UserError:  # the file's player reports that it has changed
        return moment
    return replace(moment, channels=channels, average_s=average_s) if channels else moment


def _channel_spectra(sound: Sound, start: int, end: int, config: Config) -> ChannelSpectra | None:
    if not config.all_channels or sound.channels == 1:
        return None
    settings = replace(config.spectrum, overlap=AVERAGE_OVERLAP)
    spectra = mean_spectra(cancellable(sound.read_channels(start, end)), settings, sound.rate_hz)
    return spectra if spectra and len(spectra.power) > 1 else None


def _read(excerpt: Excerpt) -> Iterator[FloatArray]:
    is_empty = True
    for block in cancellable(excerpt.blocks()):
        is_empty = False
        yield block
    if is_empty:
        raise UserError("No sound can be read there. Select an earlier part.")


def _average(
    blocks: Iterable[FloatArray], settings: SpectrumSettings, rate_hz: float
) -> tuple[Spectrum, FloatArray]:
    """Each block is averaged together with the last window before it, so no sound is missed."""
    total, count, tail = np.zeros(1), 0, np.zeros(0)
    for block in blocks:
        joined = np.concatenate((tail, block))
        spectrum, power = settings.average(joined, rate_hz)
        if len(tail) < settings.size:  # all that came before is in this average too
            total, count = power * len(joined), len(joined)
        else:
            total, count = total + power * len(block), count + len(block)
        tail = joined[-settings.size :]
    return spectrum, total / count


def _typical_frame(excerpt: Excerpt, config: Config) -> Frame:
    """Return the last frame, with the notes and the chord of the whole selection."""
    rate_hz, notes = excerpt.rate_hz, NoteTally()
    is_named = excerpt.end - excerpt.start <= LONGEST_NAMED_S * rate_hz
    first = max((excerpt.start if is_named else excerpt.end) - round(_RUN_UP_S * rate_hz), 0)
    analyzer = Analyzer(rate_hz, tuning=config.tuning, spectrum=config.spectrum, meters=False)
    last = deque(analyzer.process(np.zeros(analyzer.hop)), maxlen=1)  # even one sample has a frame
    for block in _read(replace(excerpt, start=first)):
        for frame in analyzer.process(block):
            last.append(frame)
            if is_named and first + frame.time_s * rate_hz >= excerpt.start:
                notes.add(frame)
    frame = replace(last[0], time_s=excerpt.end / rate_hz, channel=excerpt.channel)
    return notes.applied_to(frame)
