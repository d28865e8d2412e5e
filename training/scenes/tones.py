"""Plain tones in silence, as from a synthesizer or a signal generator.

They are easy to hear, but unlike anything in a room: the lowest look like hum, and exact overtones
look like chords. A talk or a test bench plays little else.
"""

from pathlib import Path

import numpy as np
from numpy.random import Generator

from dspcore.arrays import Float32Array, FloatArray
from dspcore.sinusoids.series import partial_ratio
from training.scenes import keyboards, noises, pieces
from training.scenes.instruments import Instrument, PitchedSound, oscillate
from training.scenes.labels import TRACKS, label
from training.scenes.mix import FAINTEST_DBFS, out_of_range, placed, track
from training.scenes.signals import (
    STEPS,
    TIMES_S,
    gain,
    levels,
    log_uniform,
    maybe,
    pick,
    ringing,
    to_hz,
    unit,
    white,
)

PIECES = {
    pieces.single: 48, pieces.chords: 28, pieces.line: 14,
    pieces.music: 3, pieces.drones: 4, pieces.repeated: 3, pieces.octaves: 5,
}  # fmt: skip


def _harmonics(rng: Generator, *, alone: bool) -> FloatArray:
    count = pick(rng, (1, 2, 3, 4, 6, 8, 10, 15, 24, 40, 150), (6, 1, 1, 4, 3, 2, 3, 2, 2, 3, 2))
    gains = np.arange(1.0, count + 1) ** -pick(rng, (0, 0.5, 1, 2), (1, 1, 7, 0.7))
    if maybe(rng, 0.18):
        gains[1::2] = 0
    elif count > 3 and alone and maybe(rng, 0.55):
        gains *= rng.lognormal(0, rng.uniform(0, 0.7), count)
        if maybe(rng, 0.5):
            gains[: pick(rng, (1, 1, 2)) if count > 6 else 1] *= pick(rng, (0, 0, 0.03, 0.1))
        else:
            gains **= rng.uniform(0, 1)
            gains[rng.integers(1, min(count, 6))] = gains.max() * rng.uniform(2, 12)
    return np.asarray(gains)


def _synthesizer(rng: Generator, *, alone: bool) -> Instrument:
    """Still, fading, stiff, gliding or with vibrato."""
    gains = _harmonics(rng, alone=alone)
    numbers = np.arange(1.0, len(gains) + 1)
    stiffness = log_uniform(rng, 1e-5, 6e-4) * maybe(rng, 0.25)
    ratios = partial_ratio(numbers, stiffness)
    fades = log_uniform(rng, 0.3, 3) * maybe(rng, 0.3) * (1 + rng.uniform(0, 0.2) * numbers)
    if alone and len(gains) > 2 and gains[0] and gains[1] and maybe(rng, 0.3):
        fades[0] += rng.uniform(1.5, 6)  # the fundamental dies, and leaves little that is odd
        gains[0] = gains.max()
        gains[2::2] *= pick(rng, (0, 0.1, 0.3, 1))
    moves = alone and maybe(rng, 0.35)
    depth, glide = pick(rng, ((rng.uniform(0.3, 1.25), 0), (0, rng.uniform(-1.6, 1.6))), (3, 1))

    def play(midi: float) -> PitchedSound:
        if moves and 26 < midi < 100:
            swing = np.sin(2 * np.pi * rng.uniform(3, 8) * TIMES_S + rng.uniform(0, 7))
            midis = (midi + depth * swing + glide * TIMES_S).astype(np.float32)
            return oscillate(rng, midis, np.stack((gains, gains)))
        return ringing(rng, to_hz(midi) * ratios, gains, fades), np.full(STEPS, midi)

    sparse = gains[0] < 0.2 * gains.max()  # so weak a fundamental needs its overtones in range
    return Instrument(play, 20.6, 70 if sparse else pick(rng, (48, 108.6), (alone, 2)), True)


def draw_tones(rng: Generator, cache: Path) -> tuple[Float32Array, np.void]:
    """A scene's sound, and its labels."""
    piece = pick(rng, list(PIECES), list(PIECES.values()))
    alone = piece in (pieces.single, pieces.line, pieces.repeated)
    instrument, release_s = _synthesizer(rng, alone=alone), log_uniform(rng, 0.0005, 0.04)
    if alone and maybe(rng, 0.06):
        instrument = keyboards.organ(rng)
    strokes = piece(rng, instrument)[:TRACKS] if maybe(rng, 0.9) else []
    early_s = min((stroke.start_s for stroke in strokes), default=0) * maybe(rng, 0.5)
    evenness, parts = pick(rng, (0, 1), (piece is not pieces.drones, 1)), []
    for midi, start_s, end_s, level_db, turn in strokes:
        if instrument.lowest <= midi <= 108.6:
            sound, midis = instrument.play(midi)
            sound = sound * np.float32(gain(evenness * level_db) / levels(sound).max())
            stroke = pieces.Stroke(midi, start_s - early_s, end_s - early_s, level_db, turn)
            parts.append(placed(sound, midis, stroke, release_s))

    loudest = gain(rng.uniform(FAINTEST_DBFS - 3 if len(parts) == 1 else -48, -6))
    if parts:
        sound = np.sum([part.sound for part in parts], axis=0)
    elif maybe(rng, 0.6):
        sound = out_of_range(rng)
    else:
        sound, loudest = noises.whine(rng), gain(rng.uniform(-84, FAINTEST_DBFS - 6))
    scale = loudest / max(levels(sound).max(), 1e-3)
    noise_level = loudest * gain(-rng.uniform(20, 100))
    noise = unit(white(rng) if maybe(rng, 0.6) else noises.rush(rng, cache)) * noise_level
    floor = np.full(STEPS, max(noise_level, gain(FAINTEST_DBFS - 3)))
    tracks = [track(part, scale, 0, 1) for part in parts]
    return (sound * scale + noise).astype(np.float32), label(tracks, [], floor)
