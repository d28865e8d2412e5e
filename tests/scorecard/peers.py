"""A published detector as an engine for the frame suites.

    python -m tests.scorecard.peers NAME FILE...

Each gets the piano's range where it allows one, and is otherwise untuned. Only aubio's are causal.
The others see the whole file, so their lock_ms and lag_ms mean nothing. Each peer is imported only
when it is asked for; docs/accuracy.md says what to install.
"""

import contextlib
import json
import sys
from functools import cache, partial

import numpy as np
import soundfile

_LOWEST_HZ, _HIGHEST_HZ = 26, 4400


def _frames(times_s, pitches_hz):
    return [
        {"time_s": float(time_s), "pitch_hz": float(hz) if hz > 0 else None}
        for time_s, hz in zip(times_s, pitches_hz, strict=True)
    ]


def _aubio(method, path):
    import aubio

    sound, rate_hz = soundfile.read(path, dtype="float32")
    size = 4096 if rate_hz > 16000 else 1024
    hop = size // 8
    detector = aubio.pitch(method, size, hop, rate_hz)
    detector.set_silence(-70)
    pitches_hz = []
    for block in sound[: len(sound) // hop * hop].reshape(-1, hop):
        hz = detector(block)[0]
        is_sure = method == "yinfft" or detector.get_confidence() > 0.7
        pitches_hz.append(hz if is_sure else 0)
    return _frames(np.arange(1, len(pitches_hz) + 1) * hop / rate_hz, pitches_hz)


def _praat(path):
    import parselmouth

    pitch = parselmouth.Sound(path).to_pitch_ac(0.01, _LOWEST_HZ, pitch_ceiling=_HIGHEST_HZ)
    return _frames(pitch.xs(), pitch.selected_array["frequency"])


def _pyin(path):
    import librosa

    sound, rate_hz = librosa.load(path, sr=22050)
    hz, _, _ = librosa.pyin(sound, fmin=_LOWEST_HZ, fmax=_HIGHEST_HZ, sr=rate_hz, resolution=0.25)
    return _frames(librosa.times_like(hz, sr=rate_hz), hz)


@cache
def _swift_model():
    from swift_f0 import SwiftF0

    return SwiftF0(threads=1)


def _swift(path):
    result = _swift_model().detect(*soundfile.read(path))
    return _frames(result.timestamps, result.pitch_hz * (result.confidence >= 0.5))


@cache
def _basic_pitch_model():
    from basic_pitch import ICASSP_2022_MODEL_PATH, inference

    return inference.Model(ICASSP_2022_MODEL_PATH)


def _basic_pitch(path):
    from basic_pitch.inference import predict

    with contextlib.redirect_stdout(None):
        _, _, events = predict(path, _basic_pitch_model())

    def notes_at(time_s):
        return [{"midi": int(midi)} for start, end, midi, *_ in events if start <= time_s < end]

    times_s = np.arange(0, soundfile.info(path).duration, 0.01)
    return [{"time_s": time_s, "notes": notes_at(time_s)} for time_s in times_s]


PEERS = {
    "aubio-yin": partial(_aubio, "yinfast"),
    "aubio-yinfft": partial(_aubio, "yinfft"),
    "praat": _praat,
    "pyin": _pyin,
    "swift-f0": _swift,
    "basic-pitch": _basic_pitch,
}


def main(name, *paths):
    for path in paths:
        for frame in PEERS[name](path):
            print(json.dumps({"file": path, **frame}))


if __name__ == "__main__":
    main(*sys.argv[1:])
