"""Synthetic sound, and the detector's readings of it."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from dspcore import Tuning
from dspcore.arrays import FloatArray
from dspcore.detect import Detection, Detector
from dspcore.music.notes import hz_to_midi, midi_to_hz, parse_note

RATE_HZ = 16000
SINE = (1.0,)
SAW = tuple(1 / number for number in range(1, 41))
SQUARE = tuple(number % 2 / number for number in range(1, 41))
STRING = SAW[:10]


def hz(name: str, cents: float = 0) -> float:
    return midi_to_hz(parse_note(name)) * 2 ** (cents / 1200)


def times(length_s: float, rate_hz: float = RATE_HZ) -> FloatArray:
    return np.arange(round(length_s * rate_hz)) / rate_hz


def tone(
    pitch_hz: float | FloatArray,
    length_s: float,
    levels: Sequence[float | FloatArray] = STRING,
    *,
    stiffness: float = 0,
    rate_hz: float = RATE_HZ,
) -> FloatArray:
    """Partials at a tenth of `levels`, the first at `pitch_hz`. Both may vary with time."""
    phase = 2 * np.pi * np.cumsum(pitch_hz + 0 * times(length_s, rate_hz)) / rate_hz
    rng = np.random.default_rng(round(float(np.max(pitch_hz))))
    sound = np.zeros(len(phase))
    for number, level in enumerate(levels, 1):
        ratio = number * np.sqrt((1 + stiffness * number**2) / (1 + stiffness))
        if ratio * np.max(pitch_hz) < rate_hz / 2:
            sound += 0.1 * level * np.sin(ratio * phase + rng.uniform(0, 2 * np.pi))
    return sound


def chord(names: str, length_s: float, levels: Sequence[float] = STRING) -> FloatArray:
    return np.asarray(np.sum([tone(hz(name), length_s, levels) for name in names.split()], axis=0))


def struck(modes: Sequence[tuple[float, float, float]], length_s: float) -> FloatArray:
    """After 0.3 s of silence, sines that fade: each in Hz, with its level and its life in s."""
    t = times(length_s)
    sines = [level * np.exp(-t / life_s) * np.sin(2 * np.pi * f * t) for f, level, life_s in modes]
    return np.concatenate((silence(0.3), 0.1 * np.sum(sines, axis=0)))


def swinging(centre_hz: float, depth_cents: float, per_s: float, length_s: float) -> FloatArray:
    """The pitch of a vibrato, sample by sample."""
    return centre_hz * 2 ** (depth_cents * np.sin(2 * np.pi * per_s * times(length_s)) / 1200)


def silence(length_s: float) -> FloatArray:
    return 0 * times(length_s)


def noise(count: int, rms_db: float, slope: float = 0, seed: int = 0) -> FloatArray:
    """Noise whose amplitude falls as frequency ** -slope above 20 Hz."""
    spectrum = np.fft.rfft(np.random.default_rng(seed).standard_normal(count))
    spectrum /= np.maximum(np.fft.rfftfreq(count, 1 / RATE_HZ), 20) ** slope
    sound = np.fft.irfft(spectrum, count)
    return np.asarray(sound / sound.std() * 10 ** (rms_db / 20))


@dataclass
class Readings:
    """Detections, and the time at which each was made."""

    times_s: FloatArray
    detections: list[Detection]

    def during(self, start_s: float, end_s: float = np.inf) -> "Readings":
        first, last = np.searchsorted(self.times_s, (start_s, end_s))
        assert first < last
        return Readings(self.times_s[first:last], self.detections[first:last])

    def cents_from(self, truth_hz: float | FloatArray) -> FloatArray:
        """The error of each reading. A blank is NaN, which fails every comparison."""
        read_hz = np.array([found.pitch_hz or np.nan for found in self.detections])
        return np.asarray(1200 * np.log2(read_hz / truth_hz))

    def worst_cents(self, truth_hz: float | FloatArray) -> float:
        return float(np.abs(self.cents_from(truth_hz)).max())

    def pitches(self) -> set[int | None]:
        return {round(hz_to_midi(d.pitch_hz)) if d.pitch_hz else None for d in self.detections}

    def note_sets(self) -> set[tuple[int, ...]]:
        return {tuple(note.midi for note in found.notes) for found in self.detections}

    def chords(self) -> set[str | None]:
        return {found.chord for found in self.detections}

    def is_blank(self) -> bool:
        return not any(found.pitch_hz or found.notes or found.chord for found in self.detections)


def midis(names: str) -> tuple[int, ...]:
    return tuple(parse_note(name) for name in names.split())


def read(sound: FloatArray, rate_hz: float = RATE_HZ, a4_hz: float = 440) -> Readings:
    detector = Detector(rate_hz, Tuning(a4_hz=a4_hz))
    detections = detector.process(sound[: len(sound) - len(sound) % detector.hop])
    return Readings(np.arange(1, len(detections) + 1) * detector.hop / rate_hz, detections)
