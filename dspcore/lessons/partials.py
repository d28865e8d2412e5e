"""The sinusoids in a sound, and the note that each belongs to."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from dspcore.fourier.spectrum import Spectrum
from dspcore.lessons.excerpt import LONGEST_S, Waveform, WaveformExcerpt
from dspcore.sinusoids.peaks import Peak, find_peaks
from dspcore.sinusoids.series import greatest_b, partial_ratio

_RANGE_DB = 40.0  # anything weaker would draw as a flat line
_MOST_PEAKS = 80
_MOST_NOTELESS = 5
_LOWEST_HZ = 50.0  # of a sound without notes; below lies rumble
_MISTUNING = 0.012  # of an overtone from its multiple, in vibrato or beside another note's


@dataclass(frozen=True)
class Partial:
    hz: float
    note: int | None  # None only in a sound without notes
    order: int  # 1 is the fundamental
    amplitude: float = 0.0


def series_place(
    hz: float, notes_hz: Sequence[float], slack_hz: float = 0.0
) -> tuple[int, int] | None:
    """Return the order and the note of the lowest partial that can lie at `hz`, if any can."""
    fits = []
    reach_hz = _MISTUNING * hz + slack_hz
    for note, note_hz in enumerate(notes_hz):
        order = round(hz / note_hz)
        stiffest_hz = note_hz * partial_ratio(order, greatest_b(note_hz))
        if order and order * note_hz - reach_hz < hz < stiffest_hz + reach_hz:
            fits.append((order, note))
    return min(fits, default=None)


def find_partials(waveform: Waveform) -> tuple[Partial, ...]:
    """Return the partials note by note, each from its fundamental up, however weak that is."""
    spectrum = _spectrum(waveform)
    notes_hz = waveform.sound.notes_hz
    if not notes_hz:
        return _strongest(spectrum, waveform)
    found = {
        (note, 1): Partial(hz, note, 1, _amplitude_near(spectrum, hz))
        for note, hz in enumerate(notes_hz)
    }
    for peak in _peaks(spectrum):  # strongest first
        if place := series_place(peak.hz, notes_hz):
            order, note = place
            found.setdefault((note, order), Partial(peak.hz, note, order, peak.amplitude))
    return tuple(partial for _, partial in sorted(found.items()))


def find_tones(waveform: Waveform) -> list[Peak]:
    """Return every peak, whether or not it belongs to a note."""
    return _peaks(_spectrum(waveform))


def _peaks(spectrum: Spectrum) -> list[Peak]:
    return find_peaks(spectrum, count=_MOST_PEAKS, range_db=_RANGE_DB)


def _spectrum(waveform: Waveform) -> Spectrum:
    excerpt = WaveformExcerpt(waveform, LONGEST_S)
    return Spectrum(excerpt.samples, excerpt.size / LONGEST_S)


def _amplitude_near(spectrum: Spectrum, hz: float) -> float:
    index = min(round(hz * LONGEST_S), len(spectrum.amplitude) - 1)
    return float(spectrum.amplitude[index])


def _strongest(spectrum: Spectrum, waveform: Waveform) -> tuple[Partial, ...]:
    amplitude = spectrum.amplitude
    if waveform.sound.example and amplitude[-1] > amplitude[:-1].max() / 2:
        # A tone at the very edge makes no peak.
        return (Partial(spectrum.rate_hz / 2, None, 1, float(np.abs(spectrum.samples).max())),)
    peaks = _peaks(spectrum)
    shown = [peak for peak in peaks if _LOWEST_HZ < peak.hz < waveform.top_hz][:_MOST_NOTELESS]
    return tuple(Partial(peak.hz, None, 1, peak.amplitude) for peak in shown)
