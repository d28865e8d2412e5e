"""Sounds and encodings for the tests of sound files."""

import numpy as np

from app.audio.files.reader import SoundFile

RATE = 48000
PICTURES = "-f lavfi -i color=size=32x32:rate=5 -shortest"
AAC = "-c:a aac -aac_pns 0"  # noise substitution makes other noise on every decode
# A name that begins with "piped" is written without going back, so its header states no length.
FORMATS = {
    "pcm.wav": "",
    "adpcm.wav": "-c:a adpcm_ima_wav",
    "mp3.wav": "-c:a libmp3lame",
    "a.aiff": "",
    "a.flac": "",
    "piped.flac": "-f flac",
    "vorbis.ogg": "-c:a libvorbis",
    "a.opus": "",
    "constant.mp3": "-b:a 64k",
    "variable.mp3": "-q:a 4",
    "piped.mp3": "-q:a 4 -f mp3",
    "aac.m4a": AAC,
    "alac.m4a": "-c:a alac",
    "piped.aac": f"{AAC} -f adts",
    "pcm.caf": "",
    "alac.caf": "-c:a alac",
    "video.mp4": f"{PICTURES} {AAC}",
    "video.mov": f"{PICTURES} {AAC}",
    "piped.mp4": f"{AAC} -movflags empty_moov -frag_duration 1000000 -f mp4",
    "video.webm": f"{PICTURES} -c:v libvpx -c:a libopus",
    "vorbis.webm": "-c:a libvorbis",
    "piped.webm": "-c:a libopus -f webm",
}


def sweep(seconds=7):
    """No two moments alike, with bursts of noise to make the bit rate vary."""
    time_s = np.arange(seconds * RATE) / RATE
    noise = np.random.default_rng(0).standard_normal(len(time_s)) * (time_s % 2 < 1)
    left = 0.3 * np.sin(2 * np.pi * (200 + 30 * time_s) * time_s) + 0.01 * noise
    return np.column_stack([left, 0.5 * left[::-1]])


def whole(path):
    with SoundFile(str(path)) as sound:
        return sound.read(60 * RATE), sound.damage
