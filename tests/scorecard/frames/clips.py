"""The clips of single notes, chords, noise and performances, each with its true answer.

Every maker takes a random generator, the folder of its notes, and the folder of rooms and noises.
"""

from dataclasses import dataclass

import numpy as np
import soundfile
from numpy.lib.stride_tricks import sliding_window_view

from tests.scorecard.frames.hindsight import first_partial_hz, string_cents
from tests.scorecard.recordings import notes_by_instrument, read_clips
from tests.scorecard.signals import (
    CHORD_STEPS,
    PITCH_CLASSES,
    RATE_HZ,
    cents_between,
    chords_among,
    in_measured_room,
    midi_to_hz,
    resampled,
    shaped_noise,
)

LEAD_S = 0.5  # of a quiet room, before each note
_LEVELS_PER_S = 20
_DOWN_20_DB, _DOWN_25_DB, _DOWN_30_DB, _DOWN_70_DB = 0.1, 0.056, 0.0316, 3e-4
_HUM_SHARE = 0.032  # of a note's loudest level, through the laptop
_LAPTOP_CUTOFF_HZ = 200
_MOST_CHORDS = 24  # of one instrument
_MOST_TONAL_SHARE = 0.25  # of a noise's power


@dataclass
class Clip:
    name: str
    group: str
    sound: np.ndarray
    rate_hz: int
    truth: object  # as the suite's judge wants it
    end_s: float  # of the part that is scored


def after_lead(sound, rate_hz):
    return np.concatenate([np.zeros(int(LEAD_S * rate_hz)), sound])


def _hum(count, rate_hz, mains_hz):
    time_s = np.arange(count) / rate_hz
    buzz = sum(np.sin(2 * np.pi * k * mains_hz * time_s + k) / k for k in (1, 2, 3, 5))
    return buzz / buzz.std()


def _levels(sound, rate_hz):
    hop = rate_hz // _LEVELS_PER_S
    return sound[: len(sound) // hop * hop].reshape(-1, hop).std(axis=1)


def staged(random, name, group, sound, rate_hz, truth, *, decay=_DOWN_30_DB, noise=_DOWN_70_DB):
    """Return a clip in pink noise, which is scored until it has decayed to a share of its level."""
    levels = _levels(sound, rate_hz)
    last_audible = np.flatnonzero(levels > levels.max() * decay)[-1]
    end_s = LEAD_S + (last_audible + 1) * (rate_hz // _LEVELS_PER_S) / rate_hz
    sound = after_lead(sound, rate_hz)
    sound += shaped_noise(random, len(sound), rate_hz) * levels.max() * noise
    return Clip(name, group, sound, rate_hz, truth, end_s)


def _through_laptop(random, row, sound, rate_hz, truth):
    """Return a clip after two second-order high-passes, with noise and mains hum."""
    size = 2 * len(sound)
    s = 1j * np.fft.rfftfreq(size, 1 / rate_hz) / _LAPTOP_CUTOFF_HZ
    high_pass = (s**2 / (s**2 + 2**0.5 * s + 1)) ** 2
    sound = np.fft.irfft(np.fft.rfft(sound, size) * high_pass, size)[: len(sound)]
    sound *= 0.1 / np.abs(sound).max()
    names = row["file"], row["instrument"]
    clip = staged(random, *names, sound, rate_hz, truth, decay=_DOWN_20_DB, noise=_DOWN_25_DB)
    hum = _hum(len(clip.sound), rate_hz, random.choice([50, 60]))
    clip.sound += hum * _levels(sound, rate_hz).max() * _HUM_SHARE
    return clip


def nominal_hz(row):
    return midi_to_hz(int(row["label"]))


def notes(random, data, _field):
    for row, sound, rate_hz in read_clips(data, "notes"):
        yield staged(random, row["file"], row["instrument"], sound, rate_hz, nominal_hz(row))


def laptop_notes(random, data, _field):
    for row, sound, rate_hz in read_clips(data, "notes"):
        yield _through_laptop(random, row, sound, rate_hz, nominal_hz(row))


def treble_notes(random, data, _field):
    """A piano's top octave, whose notes are over in half a second."""
    for row, sound, rate_hz in read_clips(data, "notes"):
        if "piano" in row["instrument"] and int(row["label"]) >= 96:
            yield staged(random, row["file"], row["source"], sound, rate_hz, nominal_hz(row))


def notes_in_rooms(random, data, field):
    """Each note in a measured room, over real noise or, one in three, over someone talking."""
    rooms, noises, voices = (read_clips(field, kind) for kind in ("rooms", "noise", "speech"))

    def one_of(clips):
        return clips[random.integers(len(clips))][1:]

    for index, (row, dry, rate_hz) in enumerate(read_clips(data, "notes")):
        sound = in_measured_room(dry, resampled(*one_of(rooms), rate_hz))
        group, others = ("noise", noises) if index % 3 else ("talking", voices)
        truth = nominal_hz(row)
        clip = staged(random, row["file"], group, sound, rate_hz, truth, decay=_DOWN_20_DB)
        other, other_hz = one_of(others)
        other = np.resize(resampled(other[: 3 * other_hz], other_hz, rate_hz), len(clip.sound))
        clip.sound += other / other.std() * _DOWN_20_DB * _levels(sound, rate_hz).max()
        clip.sound *= 0.3 / np.abs(clip.sound).max()
        yield clip


def steady_notes(random, data, _field):
    """Notes whose first partial stands still, detuned, through the laptop's microphone."""
    for row, sound, rate_hz in read_clips(data, "notes"):
        if int(row["label"]) < 45:  # that microphone leaves nothing of a lower first partial
            continue
        ratio = 2 ** (random.uniform(-15, 15) / 1200)
        sound = resampled(sound, rate_hz * ratio, rate_hz)
        clip = _through_laptop(random, row, sound, rate_hz, None)
        times_s = np.arange(0.4, min(clip.end_s - LEAD_S, len(sound) / rate_hz - 0.2), 0.01)
        hz = first_partial_hz(sound, rate_hz, ratio * nominal_hz(row), times_s)
        if hz is None or len(hz) < 20 or not cents_between(hz.max(), hz.min()) < 2:
            continue
        by_overtones = string_cents(sound, rate_hz, np.median(hz))[40 : 40 + len(hz)]
        if np.isfinite(by_overtones).any() and abs(np.nanmedian(by_overtones)) > 0.5:
            continue  # its overtones tell another pitch than its first partial
        clip.truth = times_s + LEAD_S + 0.1, hz  # the display may trail by 0.1 s
        yield clip


def detuned_tones(random, _data, _field):
    """Every key of the piano, 40 dB above white noise. Every third one is a sine."""
    for midi in range(21, 109):
        rate_hz = int(random.choice([44100, 48000]))
        hz = midi_to_hz(midi + random.uniform(-0.4, 0.4))
        time_s = np.arange(2 * rate_hz) / rate_hz
        orders = [k for k in range(1, 9 if midi % 3 else 2) if k * hz < 0.45 * rate_hz]
        tone = sum(
            np.sin(2 * np.pi * k * hz * time_s + random.uniform(0, 6.28)) / k for k in orders
        )
        sound = 0.1 * tone / tone.std() + 0.001 * random.standard_normal(len(tone))
        yield Clip(f"{hz:.2f} Hz x{len(orders)}", f"octave {midi // 12 - 1}", sound, rate_hz, hz, 2)


def quiet_rooms(random, _data, _field):
    seconds = 5
    count = seconds * RATE_HZ
    yield Clip("silence", "silence", np.zeros(count), RATE_HZ, None, seconds)
    for name, slope in (("hiss", 0), ("pink", 0.5), ("rumble", 1.5)):
        for dbfs in (-60, -25):
            sound = shaped_noise(random, count, RATE_HZ, slope) * 10 ** (dbfs / 20)
            yield Clip(f"{name} {dbfs}", name, sound, RATE_HZ, None, seconds)
    for mains_hz in (49.97, 60.02):
        sound = 0.003 * _hum(count, RATE_HZ, mains_hz) + 3e-4 * shaped_noise(random, count, RATE_HZ)
        yield Clip(f"hum {mains_hz}", "hum", sound, RATE_HZ, None, seconds)


def _tonal_share(sound, rate_hz):
    """Return the share of the power that lies in steady peaks 10 dB above their surroundings."""
    size = rate_hz // 2
    windows = sliding_window_view(sound, size)[:: size // 4] * np.hanning(size)
    power = np.median(np.abs(np.fft.rfft(windows)) ** 2, axis=0)[10:]  # from 20 Hz up
    around = np.median(sliding_window_view(np.pad(power, 15, "edge"), 31), axis=1)
    return power[power > 10 * around].sum() / power.sum()


def everyday_noises(_random, _data, field):
    """A machine with a strong steady tone is left out, since that is a pitch."""
    for index, (row, sound, rate_hz) in enumerate(read_clips(field, "noise")):
        if _tonal_share(sound, rate_hz) < _MOST_TONAL_SHARE:
            sound = sound / sound.std() * 10 ** ((-50, -35)[index % 2] / 20)
            yield Clip(row["file"], row["source"], sound, rate_hz, None, len(sound) / rate_hz)


def close_chords(random, data, _field):
    """Chords mixed from one instrument's notes. One in five is its root alone."""
    for (source, instrument, rate_hz), sounds in sorted(notes_by_instrument(data, 1).items()):
        keys = {midi: sound[:rate_hz] for midi, sound in sounds.items() if 40 <= midi <= 84}
        chords = chords_among(keys)
        for index in random.permutation(len(chords))[:_MOST_CHORDS]:
            root, kind = chords[index]
            is_alone = index % 5 == 0
            midis = [root] if is_alone else [root + step for step in CHORD_STEPS[kind]]
            mix = sum(keys[midi] / keys[midi].std() * random.uniform(0.6, 1) for midi in midis)
            truth = set(midis), None if is_alone else PITCH_CLASSES[root % 12] + kind
            name = f"{source} {instrument} {midis}"
            yield staged(random, name, instrument, 0.5 * mix / np.abs(mix).max(), rate_hz, truth)


def singing(_random, data, _field):
    sound, rate_hz = soundfile.read(data / "singing/vocadito_1.flac")
    truth = np.loadtxt(data / "singing/vocadito_1_f0.csv", delimiter=",")
    yield Clip("vocadito_1", "voice", sound, rate_hz, truth, len(sound) / rate_hz)


def performances(_random, _data, field):
    for row, sound, rate_hz in read_clips(field, "music"):
        truth = np.loadtxt(field / row["label"], delimiter=",", skiprows=1)
        yield Clip(row["file"], row["source"], sound, rate_hz, truth, len(sound) / rate_hz)
