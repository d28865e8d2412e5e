"""Strummed guitar chords, mixed from recorded single notes.

Each strum is an open or barre voicing on a slightly mistuned guitar, with uneven strings, in a
reverberant and noisy room, through a microphone that loses bass.
"""

import copy

import numpy as np

from dspcore.arrays import FloatArray
from tests.scorecard.frames.clips import staged
from tests.scorecard.recordings import notes_by_instrument

RATE_HZ = 44100  # of the recordings
LENGTH_S = 1.3
OPEN_STRINGS = (40, 45, 50, 55, 59, 64)
# The fret on each string, low to high; x is not played.
VOICINGS = {
    "C": "x32010 332010 032010 x35553",
    "D": "xx0232 x00232 200232 x57775",
    "E": "022100",
    "F": "133211 xx3211",
    "G": "320003 320033 355433",
    "A": "x02220 002220 577655",
    "A#": "x13331",
    "B": "x24442",
    "Am": "x02210 577555",
    "Bm": "x24432",
    "Cm": "x35543",
    "Dm": "xx0231 x57765",
    "Em": "022000",
    "F#m": "244222",
    "A7": "x02020",
    "B7": "x21202",
    "C7": "x32310",
    "D7": "xx0212",
    "E7": "020100",
    "G7": "320001",
    "Cmaj7": "x32000",
    "Fmaj7": "xx3210",
    "Am7": "x02010",
    "Dm7": "xx0211",
    "Dsus4": "xx0233",
    "Asus2": "x02200",
}

Guitar = dict[int, FloatArray]


def pluck(guitar: Guitar, midi: float) -> FloatArray:
    """The nearest recorded note, played faster or slower to reach `midi`."""
    nearest = min(guitar, key=lambda recorded: abs(recorded - midi))
    note = guitar[nearest]
    note = np.fft.irfft(np.fft.rfft(note), round(len(note) * 2 ** ((nearest - midi) / 12)))
    return np.asarray(note / note[: RATE_HZ // 2].std())


def strum(rng: np.random.Generator, guitar: Guitar, frets: str) -> FloatArray:
    """One stroke, down or up, across strings that differ in tuning and loudness."""
    midis = [m + int(fret) for m, fret in zip(OPEN_STRINGS, frets, strict=True) if fret != "x"]
    gap = round(rng.uniform(0.005, 0.03) * RATE_HZ)
    offset_cents = rng.uniform(-15, 15)
    sound = np.zeros(round(LENGTH_S * RATE_HZ))
    for order, midi in enumerate(midis if rng.random() < 0.75 else midis[::-1]):
        note = pluck(guitar, midi + rng.normal(offset_cents, 6) / 100)[: len(sound) - order * gap]
        sound[order * gap :][: len(note)] += note * 10 ** (rng.uniform(-9, 0) / 20)
    return sound


def room(rng: np.random.Generator, sound: FloatArray) -> FloatArray:
    """Add reverberation, cut the bass, and add noise 20 to 35 dB down."""
    decay = np.logspace(0, -3, round(rng.uniform(0.2, 0.7) * RATE_HZ))
    echoes = rng.standard_normal(len(decay)) * decay
    echoes *= rng.uniform(0.2, 0.8) / np.linalg.norm(echoes)
    size = 2 * RATE_HZ  # room for the echoes' tail
    hz = np.fft.rfftfreq(size, 1 / RATE_HZ)
    s = 1j * hz / rng.uniform(40, 200)
    response = (1 + np.fft.rfft(echoes, size)) * s**2 / (s**2 + np.sqrt(2) * s + 1)
    sound = np.fft.irfft(np.fft.rfft(sound, size) * response)[: len(sound)]
    noise = np.fft.irfft(np.fft.rfft(rng.standard_normal(size)) / np.hypot(hz, 200))[: len(sound)]
    sound += noise / noise.std() * sound.std() * 10 ** (rng.uniform(-35, -20) / 20)
    return np.asarray(0.5 * sound / np.abs(sound).max())


def strums(rng, data, _field):
    """Every voicing on every guitar."""
    lead_rng = copy.deepcopy(rng)  # for the noise that begins before each strum
    for (name, instrument, _), guitar in notes_by_instrument(data).items():
        for chord, shapes in VOICINGS.items() if instrument == "guitar" else ():
            for frets in shapes.split():
                sound = room(rng, strum(rng, guitar, frets))
                title = f"{name} {chord} {frets}"
                yield staged(lead_rng, title, name, sound, RATE_HZ, (None, chord))
