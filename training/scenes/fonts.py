"""Sampled instruments and sound effects from Debian's sound fonts, rendered once and kept."""

import subprocess
import tempfile
from dataclasses import dataclass
from functools import cache
from pathlib import Path

import mido
import numpy as np
from numpy.random import Generator
from scipy import signal

from dspcore.arrays import Float32Array
from training.scenes.signals import RATE_HZ, TOP_HZ, pick, replayed, to_hz
from training.store import kept

FLUID = "/usr/share/sounds/sf2/FluidR3_GM.sf2"
MUSESCORE = "/usr/share/sounds/sf3/MuseScore_General_Full.sf3"
TIMGM = "/usr/share/sounds/sf2/TimGM6mb.sf2"
OVERSAMPLING = 4  # so that a note can be retuned by linear interpolation
NOTE_S, SLOT_S = 3.25, 3.5
DRUM_CHANNEL = 9
PIANOS = (0, 1)
UNPITCHED_DRUMS = (35, 36, 37, 38, 39, 40, 42, 44, 46, 49, 51, 54, 55, 69, 70, 73, 74, 82)
EFFECTS = (119, 120, 121, 122, 125, 126, 127)  # cymbal, frets, breath, sea, rotor, applause, shot

# General MIDI programs: lowest and highest key, whether they fade, and how often they are drawn.
FAMILIES = (
    (PIANOS, 21, 108, True, 8.0),
    ((3, 4, 6, 7, 15, 46), 29, 96, True, 1.5),  # other keyboards, dulcimer, harp
    ((8, 9, 10, 11, 12, 13, 108, 114), 53, 103, True, 0.8),  # bars and tines
    ((24, 25, 26, 27), 36, 88, True, 4.0),  # guitars
    ((28, 29, 30, 45, 104, 105, 106, 107), 38, 86, True, 1.2),  # other plucked strings
    ((32, 33, 34, 35, 36), 22, 67, True, 1.2),  # basses
    ((43, 58, 70), 24, 62, False, 1.2),  # bowed and blown basses
    ((42, 57, 60, 66, 67, 52, 53), 36, 79, False, 1.0),  # tenors and voices
    ((20, 21, 22, 23, 41, 65, 69, 71), 46, 89, False, 1.0),  # reeds, viola
    ((40, 110, 56, 59, 64, 68, 73, 74, 75, 77, 79, 109, 111), 55, 98, False, 0.8),
    ((72, 78), 72, 106, False, 0.5),  # piccolo, whistle
)


@dataclass(frozen=True)
class Patch:
    """One program of one font."""

    font: str
    program: int
    keys: range
    fades: bool


def _patches() -> dict[Patch, float]:
    return {
        Patch(font, program, range(low + (index + program) % 2, high + 1, 2), fades): odds
        for index, font in enumerate((FLUID, MUSESCORE, TIMGM))
        for programs, low, high, fades, odds in FAMILIES
        for program in programs
        if not (font == MUSESCORE and program < 4)  # the scorecard has these piano samples
    }


PATCHES = _patches()


def _render(font: str, program: int, keys: tuple[int, ...], channel: int = 0) -> Float32Array:
    """One row for each key, at OVERSAMPLING times the scene's rate."""
    ticks_per_s, rate_hz = 960, OVERSAMPLING * RATE_HZ
    track = mido.MidiTrack([mido.Message("program_change", program=program, channel=channel)])
    for key in keys:
        velocity = 40 + (key * 37 + program * 11) % 85
        rest = round((SLOT_S - NOTE_S) * ticks_per_s)
        track += [
            mido.Message("note_on", note=key, velocity=velocity, channel=channel),
            mido.Message("control_change", control=120, time=round(NOTE_S * ticks_per_s)),
            mido.Message("control_change", control=120, channel=channel),
            mido.Message("note_off", note=key, time=rest, channel=channel),
        ]
    with tempfile.TemporaryDirectory() as folder:
        score, raw = Path(folder, "notes.mid"), Path(folder, "notes.raw")
        mido.MidiFile(tracks=[track]).save(score)
        flags = f"-niq -R0 -C0 -r {rate_hz} -T raw -O float -o synth.dynamic-sample-loading=1"
        command = ["fluidsynth", *flags.split(), "-F", str(raw), font, str(score)]
        subprocess.run(command, check=True, capture_output=True)
        stereo = np.fromfile(raw, np.float32).reshape(-1, 2)
    slot = round(SLOT_S * rate_hz)
    sound = np.resize(stereo.sum(axis=1), (len(keys), slot))[:, : round(NOTE_S * rate_hz)]
    sound = signal.sosfilt(
        signal.ellip(8, 0.5, 70, TOP_HZ - 400, fs=rate_hz, output="sos"), sound + 1e-9
    )
    return np.asarray(sound / np.maximum(abs(sound).max(axis=1, keepdims=True), 1e-4), np.float16)


def _sounds_at(note: Float32Array, key: int) -> bool:
    """Some programs sound an octave or more from their key, and some keys are silent."""
    second = note[::OVERSAMPLING][:RATE_HZ].astype(float)
    spectrum = abs(np.fft.rfft(second * np.hanning(2 * RATE_HZ)[RATE_HZ:]))

    def near(*ratios: float) -> float:
        places = [ratio * to_hz(key) for ratio in ratios]
        return float(
            max(spectrum[int(0.975 * hz) : int(1.025 * hz) + 2].max(initial=0) for hz in places)
        )

    odd = (1, 3, 5) if key < 60 else (1,)
    return bool(second.std() > 2e-3 and near(*odd) > 0.08 * spectrum.max() > near(0.5, 1.5))


@cache
def _notes(cache_folder: Path, patch: Patch) -> dict[int, Float32Array]:
    path = cache_folder / "fonts" / f"{Path(patch.font).stem}-{patch.program}.npy"
    notes = kept(path, lambda: _render(patch.font, patch.program, tuple(patch.keys)))
    is_piano = patch.program in PIANOS  # its top keys sound true, but their knock fails the check
    return {
        key: note
        for key, note in zip(patch.keys, notes, strict=True)
        if is_piano or _sounds_at(note, key)
    }


def draw_patch(rng: Generator, cache_folder: Path) -> tuple[dict[int, Float32Array], bool]:
    """An instrument's notes by key, and whether they fade."""
    while True:
        patch = pick(rng, list(PATCHES), list(PATCHES.values()))
        notes = _notes(cache_folder, patch)
        if len(notes) > len(patch.keys) / 2:
            return notes, patch.fades


def retuned(notes: dict[int, Float32Array], key: int, midi: float) -> Float32Array:
    """The note on `key`, played faster or slower to sound at `midi`."""
    return replayed(notes[key], OVERSAMPLING * 2 ** ((midi - key) / 12))


def draw_effect(rng: Generator, cache_folder: Path, *, drum: bool) -> Float32Array:
    """A drum stroke or a sound effect that has no pitch."""
    font, program = pick(rng, (FLUID, TIMGM)), 0 if drum else pick(rng, EFFECTS)
    keys, channel = (UNPITCHED_DRUMS, DRUM_CHANNEL) if drum else ((48, 60, 67), 0)
    path = cache_folder / "fonts" / f"{Path(font).stem}-noise-{program}.npy"
    sounds = kept(path, lambda: _render(font, program, keys, channel))
    return replayed(sounds[rng.integers(len(sounds))], OVERSAMPLING * rng.uniform(0.6, 1.1))
