"""Draw a whole scene: a player, a room, a background and a microphone."""

from collections.abc import Callable, Mapping
from pathlib import Path
from typing import NamedTuple

import numpy as np
from numpy.random import Generator
from scipy import signal

from dspcore.arrays import Float32Array, FloatArray
from dspcore.detect.features import STEP_S
from training.scenes import instruments, keyboards, noises, pieces, room
from training.scenes.instruments import Instrument
from training.scenes.labels import TRACKS, Track, label
from training.scenes.signals import (
    SIZE,
    STEP_TIMES_S,
    STEPS,
    TIMES_S,
    curve,
    delayed,
    filtered,
    gain,
    levels,
    log_uniform,
    maybe,
    pick,
    unit,
    white,
)
from training.scenes.speech import draw_speech

FAINTEST_DBFS = -63  # the RMS of a note that must still be heard is some decibels below this
BYSTANDERS = 3  # a talker, and two harmonics of hum
KINDS = {"played": 55, "plain": 8, "vocal": 15, "noise": 23, "beyond": 1}
PIECES: dict[Callable[[Generator, Instrument], list[pieces.Stroke]], float] = {
    pieces.single: 26, pieces.repeated: 17, pieces.line: 16,
    pieces.chords: 19, pieces.music: 7, pieces.drones: 3, pieces.octaves: 2,
}  # fmt: skip


class Repertoire(NamedTuple):
    """The odds of each kind of scene and of each piece, and what draws the instrument."""

    kinds: Mapping[str, float]
    pieces: Mapping[Callable[[Generator, Instrument], list[pieces.Stroke]], float]
    instrument: Callable[..., Instrument]


class Part(NamedTuple):
    sound: Float32Array
    midis: FloatArray
    turn: int


class Played(NamedTuple):
    """The notes, and what the instrument adds that is no note."""

    parts: list[Part]
    extras: Float32Array


def placed(sound: Float32Array, midis: FloatArray, stroke: pieces.Stroke, release_s: float) -> Part:
    damping = np.exp(-((TIMES_S - stroke.end_s) / release_s).clip(0, 25))
    sound = delayed(sound, stroke.start_s) * damping.astype(np.float32)
    return Part(sound, np.interp(STEP_TIMES_S - stroke.start_s, STEP_TIMES_S, midis), stroke.turn)


def _instrument(rng: Generator, cache: Path, *, alone: bool, plain: bool) -> Instrument:
    odds: dict[
        Callable[[Generator], Instrument] | None, tuple[float, float]
    ] = {  # in a room, and straight from a generator
        None: (11, 0),
        instruments.string: (5.5, 2),
        instruments.held: (3.3, 2.5),
        instruments.struck: (0.3 + 1.5 * alone, alone),
        instruments.generator: (0.5, 8),
        keyboards.piano_bass: (1.8 * alone, 0.7 * alone),
        keyboards.piano_treble: (3 * alone, 1.5 * alone),
        keyboards.organ: (0.9 * alone, alone),
    }
    kind = pick(rng, list(odds), [both[plain] for both in odds.values()])
    return kind(rng) if kind else instruments.sampled(rng, cache)


EVERYTHING = Repertoire(KINDS, PIECES, _instrument)


def _sympathy(rng: Generator, instrument: Instrument, first: Part) -> Float32Array:
    """Another string, which rings faintly from the first stroke on."""
    midi = np.clip(first.midis[0] + rng.integers(-20, 13), instrument.lowest, instrument.highest)
    sound = instrument.play(float(midi))[0]
    sound = sound * np.float32(gain(rng.uniform(-42, -20)) / levels(sound).max())
    return delayed(sound, float(TIMES_S[np.argmax(first.sound != 0)]))


def _instrumental(
    rng: Generator, cache: Path, response: Float32Array | None, repertoire: Repertoire
) -> Played:
    """A piece on an instrument. Without a `response`, it comes straight from a generator."""
    piece = pick(rng, list(repertoire.pieces), list(repertoire.pieces.values()))
    alone = piece in (pieces.single, pieces.repeated, pieces.line)
    instrument = repertoire.instrument(rng, cache, alone=alone, plain=response is None)
    struck = instrument.fades and response is not None
    choked = (
        struck and not instrument.knock and maybe(rng, 0.7 if piece is pieces.repeated else 0.12)
    )
    envelope, knock = room.choking(rng) if choked else np.float32(1), room.knock(rng)
    thump = log_uniform(rng, 0.3 if choked else 0.1, 2.5) * (
        struck and maybe(rng, 0.5 + choked / 3)
    )
    knock *= thump / levels(knock).max()
    release_s, parts, extras = log_uniform(rng, 0.005, 0.08), [], np.zeros(SIZE, np.float32)
    lowest, highest = max(instrument.lowest - 1, 20.2), min(instrument.highest + 1, 109)
    for stroke in piece(rng, instrument)[: TRACKS - BYSTANDERS]:
        if lowest <= stroke.midi <= highest:
            sound, midis = instrument.play(stroke.midi)
            sound = sound * envelope
            loudest = levels(sound).max()
            if response is not None:  # a player makes up for some of what the microphone loses
                sound = filtered(sound * np.minimum(1, TIMES_S[::-1] * 20), response)
                loudest = max(levels(sound).max(), 0.05 * loudest)
            sound *= np.float32(gain(stroke.level_db) / loudest)
            parts.append(placed(sound, midis, stroke, release_s))
            if instrument.knock:
                extras += delayed(instrument.knock(), stroke.start_s) * gain(stroke.level_db)
            else:
                knock_db = stroke.level_db + rng.uniform(-8, 0)
                extras += delayed(knock, stroke.start_s) * gain(knock_db)
    if choked and parts and maybe(rng, 0.6):
        extras += room.handling(rng, levels(sum((part.sound for part in parts), extras)))
    if struck and parts and not (choked or instrument.knock) and maybe(rng, 0.3):
        for _ in range(rng.integers(1, 3)):
            extras += _sympathy(rng, instrument, parts[0])
    return Played(parts, extras)


def _vocal(rng: Generator, cache: Path, response: Float32Array) -> Played:
    """A singer, or a talker who is the loudest thing in the room."""
    if maybe(rng, 0.65):
        sound, midis = instruments.sing(rng, rng.uniform(41, 79))
    else:
        sound, midis = draw_speech(rng, cache, log_uniform(rng, 0.65, 1.4))
    stroke = pieces.Stroke(0, rng.uniform(0, 0.5), rng.uniform(2, 6), 0, 0)
    part = placed(unit(filtered(sound, response)), midis, stroke, 0.03)
    return Played([part], np.zeros(SIZE, np.float32))


def out_of_range(rng: Generator) -> Float32Array:
    harmonics = np.arange(1.0, pick(rng, (2, 8, 20, 40, 80))) ** -rng.uniform(0.3, 1.3)
    midi = rng.uniform(4, 18.5) if maybe(rng, 0.7) else rng.uniform(110.3, 113.5)
    midis = np.full(SIZE, midi, np.float32)
    sound = instruments.oscillate(rng, midis, np.stack((harmonics, harmonics)))[0]
    fade = np.exp(-TIMES_S * rng.uniform(0, 2) * maybe(rng, 0.5))
    return delayed(unit(sound) * fade, rng.uniform(0, 0.6) * maybe(rng, 0.6))


def track(part: Part, scale: float, echo: float, decay_s: float) -> Track:
    dry, kept = levels(part.sound) * scale, 10 ** (-6 * STEP_S / decay_s)
    tail = signal.lfilter([1 - kept], [1, -kept], (echo * dry) ** 2)
    return Track(part.midis, dry, np.sqrt(dry**2 + tail), part.turn)


def draw_scene(
    rng: Generator, cache: Path, repertoire: Repertoire = EVERYTHING
) -> tuple[Float32Array, np.void]:
    """A scene's sound, and its labels."""
    kind = pick(rng, list(repertoire.kinds), list(repertoire.kinds.values()))
    response, plain = room.microphone(rng), kind in ("plain", "beyond")
    played = Played([], out_of_range(rng) if kind == "beyond" else np.zeros(SIZE, np.float32))
    if kind in ("played", "plain"):
        played = _instrumental(rng, cache, None if plain else response, repertoire)
    elif kind == "vocal":
        played = _vocal(rng, cache, response)
    sound = sum((part.sound for part in played.parts), played.extras)
    if len(played.parts) == 1 and kind == "played" and maybe(rng, 0.08):  # an overdriven amplifier
        sound = np.tanh(sound * rng.uniform(1, 8) + rng.uniform(0, 0.3))
        sound = filtered(sound - sound[0], response)
        played = Played([played.parts[0]._replace(sound=sound)], sound)
    echo, decay_s = (
        log_uniform(rng, 0.15, 1.4) * (not plain and maybe(rng, 0.65)),
        rng.uniform(0.15, 1.3),
    )
    if echo and played.parts:
        sound = sound + room.reverberation(rng, sound, decay_s) * echo

    loudest = gain(rng.uniform(FAINTEST_DBFS if len(played.parts) < 2 else -48, -10))
    scale = loudest / max(levels(sound).max(), 1e-3)
    below_db = pick(
        rng, (rng.uniform(6, 28), rng.uniform(25, 90)), (5, 4) if kind == "played" else (1, 4)
    )
    below_db += 9 * (kind == "vocal")  # a voice that is hardly louder than the rest is a crowd's
    noise = unit(white(rng)) if plain and maybe(rng, 0.5) else noises.background(rng, cache)
    noise = unit(filtered(noise, response)) if maybe(rng, 0.3) else noise
    noise *= loudest * gain(-below_db if played.parts or plain else rng.uniform(-6, 6))
    bystanders = []
    if kind == "played" and maybe(rng, 0.42):
        talk, midis = draw_speech(rng, cache, log_uniform(rng, 0.7, 1.3))
        talk = unit(filtered(talk, curve(rng.normal(0, 4, 12))))
        if maybe(rng, 0.4):
            talk += room.reverberation(rng, talk, decay_s) * rng.uniform(0.2, 1)
        noise = noise * gain(rng.uniform(-20, 0)) + unit(talk) * loudest * gain(
            -rng.uniform(12, 28)
        )
        bystanders.append(midis)
    floor = max(float(noise.std()), gain(FAINTEST_DBFS - 3))
    if maybe(rng, 0.3):
        mains_hz = pick(rng, (50, 60)) * rng.uniform(0.998, 1.002)
        level = loudest * gain(rng.uniform(-45, -15) if played.parts else rng.uniform(-20, 15))
        noise += noises.hum(rng, mains_hz) * level
        floor = max(floor, level)
        bystanders += [np.full(STEPS, 69 + 12 * np.log2(n * mains_hz / 440)) for n in (1, 2)]
    if maybe(rng, 0.15):  # in a quiet room, machines are all that is left when the playing stops
        level = min(gain(rng.uniform(-88, FAINTEST_DBFS - 5)), loudest * gain(-20))
        noise = noise * (1 if played.parts else level / loudest / 3) + noises.whine(rng) * level
    tracks = [track(part, scale, echo, decay_s) for part in played.parts]
    sound = (sound * scale + noise).astype(np.float32)
    return room.wire(rng, sound), label(tracks, bystanders, np.full(STEPS, floor))
