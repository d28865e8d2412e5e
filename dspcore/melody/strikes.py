"""Which of the sounding notes are struck at each attack, and which only ring on.

An attack is a peak of the spectral flux. A note is struck there if the detector is sure of it and
its own partials rise, by nearly as much as those of any other note.
"""

from collections import defaultdict, deque
from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import islice
from statistics import median

import numpy as np

from dspcore.arrays import FloatArray
from dspcore.fourier.sizes import fast_size
from dspcore.fourier.windows import make_window
from dspcore.frame import Frame, Note


@dataclass(frozen=True)
class StrikeLimits:
    """Tuned on eight clips of guitar playing from GuitarSet. Counts are of frames."""

    window_s: float = 0.08  # parts the partials of a low chord
    top_hz: float = 5000.0
    flux_frames: int = 2  # the flux compares spectra this far apart
    flux_floor: float = 1e-3  # of the strongest bin; a rise below it does not count
    flux_corner_hz: float = 500.0  # above it, each octave weighs about the same
    attack_db: float = 1.0  # an attack's flux lies this far above the median nearby...
    apart_frames: int = 5  # ...and is the greatest within so many frames
    partials: int = 12
    partial_floor: float = 0.02  # of a note's strongest partial
    before_frames: int = 6  # a partial rises from its lowest between so long before the attack...
    after_frames: int = 5  # ...and so long after it, to what it then keeps for `kept_frames`
    kept_frames: int = 3
    heard_frames: int = 21  # a note's probability is averaged for so long, or to the next attack
    least_probability: float = 0.3
    # The evidence is a note's rise in dB, plus its probability times `sure_db`, less `rival_share`
    # of what its rise lacks of the greatest.
    sure_db: float = 6.0
    rival_share: float = 0.5
    struck_db: float = 6.7


LIMITS = StrikeLimits()
_FAINTEST = 1e-5  # an amplitude of -100 dBFS
_LAG_S = 0.032  # the flux peaks this long after an attack
_MEDIAN_FRAMES = 21
_AHEAD = LIMITS.heard_frames + LIMITS.apart_frames
_ORDERS = np.arange(1, LIMITS.partials + 1)


@dataclass(slots=True)
class Reading:
    """What one frame hears. `struck` has the evidence in dB for each note that begins there."""

    time_s: float  # of an attack that the frame would show
    notes: tuple[Note, ...]
    probabilities: dict[int, float]
    spectrum: FloatArray
    flux_db: float = 0.0
    is_attack: bool = False
    struck: dict[int, float] = field(default_factory=dict)


class StrikeFinder:
    """Takes one stream's frames, and returns a reading for each about a quarter second later."""

    def __init__(self, rate_hz: float) -> None:
        size = fast_size(LIMITS.window_s * rate_hz)
        window = make_window("hann", size)
        self._window = window * (2 / window.sum())
        self._bin_hz = rate_hz / size
        bins = min(round(LIMITS.top_hz / self._bin_hz), size // 2)
        weights = 1 / (np.arange(bins) * self._bin_hz + LIMITS.flux_corner_hz)
        self._flux_weights = weights / weights.sum()
        silence = Reading(0.0, (), {}, np.zeros(bins))
        self._readings = deque([silence] * _MEDIAN_FRAMES, LIMITS.before_frames + 1 + _AHEAD)
        self._waiting = 0  # readings that have not been returned

    def process(self, frames: Sequence[Frame]) -> list[Reading]:
        """Take one frame or more."""
        windows = np.array([frame.samples[-len(self._window) :] for frame in frames])
        windows -= windows.mean(axis=1, keepdims=True)
        spectra = np.abs(np.fft.rfft(windows * self._window)[:, : len(self._flux_weights)])
        done = []
        for frame, spectrum, flux_db in zip(frames, spectra, self._flux_db(spectra), strict=True):
            probabilities = dict(sorted(frame.probabilities))  # of two, the greater is kept
            reading = Reading(frame.time_s - _LAG_S, frame.notes, probabilities, spectrum, flux_db)
            done += self._append(reading)
        return done

    def flush(self) -> list[Reading]:
        """Return the readings that still wait, as if nothing more were played."""
        last = self._readings[-1]
        rest = Reading(last.time_s, (), {}, last.spectrum)
        return [done for _ in range(_AHEAD) for done in self._append(rest)]

    def _flux_db(self, spectra: FloatArray) -> list[float]:
        """Return the mean rise of each spectrum's bins."""
        older = [self._readings[index].spectrum for index in range(-LIMITS.flux_frames, 0)]
        before = np.concatenate((older, spectra))[: len(spectra)]
        floor = LIMITS.flux_floor * np.maximum(before, spectra).max(axis=1)[:, None] + _FAINTEST
        rises_db = 20 * np.log10(np.maximum((spectra + floor) / (before + floor), 1))
        return list(np.vecdot(rises_db, self._flux_weights).tolist())

    def _append(self, reading: Reading) -> list[Reading]:
        self._readings.append(reading)
        self._mark_attack()
        if self._waiting < _AHEAD:
            self._waiting += 1
            return []
        oldest = self._readings[LIMITS.before_frames]
        if oldest.is_attack:
            oldest.struck = self._struck_notes()
        return [oldest]

    def _mark_attack(self) -> None:
        """Decide on the newest reading that has `apart_frames` after it."""
        reading = self._readings[-1 - LIMITS.apart_frames]
        if reading.flux_db > LIMITS.attack_db:
            nearby = [each.flux_db for each in islice(reversed(self._readings), _MEDIAN_FRAMES)]
            is_peak = reading.flux_db == max(nearby[: 2 * LIMITS.apart_frames + 1])
            reading.is_attack = is_peak and reading.flux_db > median(nearby) + LIMITS.attack_db

    def _struck_notes(self) -> dict[int, float]:
        """Judge the notes that are heard after the attack at `before_frames`."""
        readings = list(self._readings)
        heard = readings[LIMITS.before_frames + 1 :][: LIMITS.heard_frames]
        heard = heard[: next((n for n, each in enumerate(heard) if each.is_attack), None)]
        probabilities: dict[int, float] = defaultdict(float)
        for reading in heard:
            for midi, probability in reading.probabilities.items():
                probabilities[midi] += probability / len(heard)
        pitches_hz = {note.midi: note.hz for reading in heard for note in reading.notes}
        count = LIMITS.before_frames + LIMITS.after_frames + LIMITS.kept_frames
        spectra = np.array([reading.spectrum for reading in readings[:count]])
        rises_db = {
            midi: _rise_db(spectra, hz / self._bin_hz)
            for midi, hz in pitches_hz.items()
            if probabilities[midi] > LIMITS.least_probability
        }
        struck = {}
        for midi, rise_db in rises_db.items():
            lack_db = max(rises_db.values()) - rise_db
            evidence_db = rise_db + LIMITS.sure_db * probabilities[midi]
            evidence_db -= LIMITS.rival_share * lack_db
            if evidence_db > LIMITS.struck_db:
                struck[midi] = evidence_db
        return struck


def _rise_db(spectra: FloatArray, pitch_bins: float) -> float:
    """Return the mean rise of a note's partials, from their lowest to what they keep at the end.

    A string is stopped as it is struck again, so even one that ends no louder has such a rise.
    """
    bins = np.rint(pitch_bins * _ORDERS).astype(int)
    bins = bins[bins < spectra.shape[1] - 1]
    if not len(bins):
        return 0.0
    partials = spectra[:, bins[:, np.newaxis] + (-1, 0, 1)].max(axis=2)
    levels_db = 20 * np.log10(partials + LIMITS.partial_floor * partials.max() + _FAINTEST)
    kept_db = levels_db[-LIMITS.kept_frames :].min(axis=0)
    return float(np.mean(kept_db - levels_db[: 1 - LIMITS.kept_frames].min(axis=0)))
