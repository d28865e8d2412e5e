"""People talking and spelling, from Debian's packages. Praat labels their pitch."""

from functools import cache
from pathlib import Path

import numpy as np
import parselmouth
import soundfile
from numpy.random import Generator
from scipy import signal

from dspcore.arrays import Float32Array, FloatArray
from training.scenes.signals import RATE_HZ, SIZE, STEP, STEPS, maybe, pick, replayed, unit
from training.store import kept

PROMPTS = Path("/usr/share/asterisk/sounds")  # sentences, a folder for each speaker
LETTERS = Path("/usr/share/klettres")  # syllables and words, a folder for each language
OVERSAMPLING = 2
SPEAKER_S = 150  # of each speaker


@cache
def _speakers(root: Path) -> list[list[Path]]:
    folders = sorted(folder for folder in root.iterdir() if folder.is_dir())
    if root == PROMPTS:  # the voicemail prompts hold no beeps or music
        return [sorted(folder.glob("vm-*.wav")) for folder in folders]
    return [files for folder in folders if len(files := sorted(folder.glob("*/*.ogg"))) > 25]


def _reel(files: list[Path]) -> Float32Array:
    """One speaker's clips end to end, less their silences, and a row of their pitch in MIDI."""
    rate_hz, clips = OVERSAMPLING * RATE_HZ, list[FloatArray]()
    for file in files:
        sound, file_rate_hz = soundfile.read(file, always_2d=True)
        sound = signal.resample_poly(sound[:, 0], RATE_HZ, file_rate_hz)
        loud = np.flatnonzero(abs(sound) > 0.05 * abs(sound).max())
        if len(loud):
            sound = sound[max(0, loud[0] - 2 * STEP) : loud[-1] + 3 * STEP]
            sound = sound * signal.windows.tukey(len(sound), 0.05) / abs(sound).max()
            clips.append(signal.resample_poly(sound, OVERSAMPLING, 1))
        if sum(map(len, clips)) > SPEAKER_S * rate_hz:
            break
    reel = np.concatenate(clips)
    pitch = parselmouth.Sound(reel, rate_hz).to_pitch_ac(0.01, 65, pitch_ceiling=600)
    hz = pitch.selected_array["frequency"]
    midis = 69 + 12 * np.log2(np.where(hz > 0, hz, np.nan) / 440)
    return np.stack((reel, np.interp(np.arange(len(reel)) / rate_hz, pitch.xs(), midis))).astype(
        "f"
    )


def draw_speech(
    rng: Generator, cache_folder: Path, speed: float
) -> tuple[Float32Array, FloatArray]:
    """Talk at an RMS of 1, and its pitch at the end of each step: NaN where it has none."""
    files = pick(rng, _speakers(PROMPTS if maybe(rng, 0.5) else LETTERS))
    name = "-".join(files[0].parts[-3:-1])
    sound, midis = kept(cache_folder / "talk" / f"{name}.npy", lambda: _reel(files))
    pace = OVERSAMPLING * speed
    start = rng.uniform(0, len(sound) - pace * SIZE - 2)
    places = (start + pace * STEP * np.arange(1, STEPS + 1)).astype(np.intp)
    return unit(replayed(sound, pace, start)), midis[places] + 12 * np.log2(speed)
