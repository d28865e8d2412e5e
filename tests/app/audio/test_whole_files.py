"""The rule for every format: read as much as FFmpeg does, and warn exactly when some is missing."""

import struct
import subprocess

import av
import numpy as np
import pytest
import soundfile
from numpy.testing import assert_allclose, assert_array_equal
from pytest import approx

from app.audio.files.reader import SoundFile
from tests.app.audio.encodings import FORMATS, PICTURES, RATE, sweep, whole
from tests.signals import sine

LONGER_PICTURES = "-f lavfi -i color=size=32x32:rate=25:duration=7"
EVERY_FORMAT = FORMATS | {
    **dict.fromkeys(["a.w64", "a.au", "a.wma", "a.wv", "a.ts", "a.m2ts", "a.mka", "a.ac3"], ""),
    "rf64.wav": "-rf64 always",
    "piped.wav": "-f wav",
    "piped.aiff": "-f aiff",
    "piped.caf": "-f caf",
    "piped.au": "-f au",
    "flac.oga": "",
    "fast.m4a": "-movflags faststart",
    "video.avi": PICTURES,
    "video.wmv": PICTURES,
    "video.flv": f"{PICTURES} -c:a aac",
    "video.mpg": f"{PICTURES} -r 25",
}
# These state no length, or cannot be opened without their end.
UNTOLD = (
    "piped",
    "a.ac3",
    "video.mpg",
    "aac.m4a",
    "alac.m4a",
    "alac.caf",
    "video.mp4",
    "video.mov",
)
TAG = b"TAG" + bytes(125)


def ffmpeg_length_s(path):
    words = ["ffmpeg", "-v", "quiet", "-i", path, "-ac", "1", "-ar", "8000", "-f", "u8", "-"]
    return len(subprocess.run(words, capture_output=True, check=False).stdout) / 8000


def seeks_are_exact(path, expected):
    with SoundFile(str(path)) as sound:
        assert sound.length == approx(len(expected), abs=0.15 * RATE)
        for position in np.random.default_rng(0).integers(len(expected), size=5).tolist():
            sound.seek(position)
            assert_allclose(sound.read(2000), expected[position:][:2000], atol=2e-3)


def strongest_hz(samples):
    return np.abs(np.fft.rfft(samples[:RATE, 0])).argmax()


@pytest.mark.parametrize("name", EVERY_FORMAT)
def test_whole_tagged_and_cut(encode, name, request):
    if name == "piped.flac" and av.__version__.startswith("14."):
        request.applymarker(pytest.mark.xfail(reason="it drops the frame before the tag"))
    path = encode(sweep(4), name, EVERY_FORMAT[name])
    data, (samples, damage) = path.read_bytes(), whole(path)
    assert (len(samples) / RATE, damage) == (approx(4, abs=0.25), None)
    path.write_bytes(data + TAG)
    tagged, damage = whole(path)
    assert (len(tagged), damage) == (approx(len(samples), abs=0.05 * RATE), None)
    if not name.startswith(UNTOLD):
        path.write_bytes(data[: len(data) * 2 // 3 + 7])
        samples, damage = whole(path)
        assert ffmpeg_length_s(path) - 0.05 < len(samples) / RATE < 3.6
        assert "cut short" in damage


@pytest.mark.parametrize("name", ["vorbis.ogg", "a.opus"])
def test_an_ogg_cut_between_two_pages_is_told(encode, name):
    path = encode(sweep(5), name)
    data = path.read_bytes()
    path.write_bytes(data[: data.rindex(b"OggS", 0, len(data) * 3 // 4)])
    assert "cut short" in whole(path)[1]


@pytest.mark.parametrize("name", ["a.flac", "vorbis.ogg", "a.opus", "a.mka", "a.ts", "video.webm"])
def test_sound_after_damage_is_read_and_the_loss_is_told(encode, name):
    path = encode(sweep(12), name, EVERY_FORMAT[name])
    clean, data = whole(path)[0], bytearray(path.read_bytes())
    data[len(data) // 4 : len(data) // 4 + 4000] = bytes(4000)
    path.write_bytes(data)
    samples, damage = whole(path)
    assert "damaged" in damage
    assert len(samples) == approx(len(clean), abs=0.05 * RATE)
    assert_allclose(samples[-RATE // 2 :], clean[-RATE // 2 :], atol=2e-3)


@pytest.mark.parametrize("subtype", ["PCM_U8", "PCM_16", "PCM_24", "FLOAT", "ULAW", "IMA_ADPCM"])
@pytest.mark.parametrize("share", [0, 0.4])
def test_a_wav_with_stale_sizes_is_read_to_its_end(tmp_path, subtype, share):
    soundfile.write(path := tmp_path / "a.wav", sweep(2), RATE, subtype)
    expected, data = whole(path)[0], bytearray(path.read_bytes())
    start = data.index(b"data") + 8
    stated = int(share * (len(data) - start)) // 24 * 24
    struct.pack_into("<I", data, 4, start - 8 + stated)
    struct.pack_into("<I", data, start - 4, stated)
    path.write_bytes(data)
    samples, damage = whole(path)
    assert damage is None
    assert_allclose(samples, expected, atol=0.01 if "ADPCM" in subtype else 0)
    seeks_are_exact(path, samples)


@pytest.mark.parametrize("stated", [0, 8, 40008])
def test_an_aiff_with_stale_sizes_is_read_to_its_end(tmp_path, stated):
    soundfile.write(path := tmp_path / "a.aiff", sweep(1), RATE)
    expected, data = whole(path)[0], bytearray(path.read_bytes())
    struct.pack_into(">I", data, data.index(b"SSND") + 4, stated)
    struct.pack_into(">I", data, data.index(b"COMM") + 10, stated // 4)
    path.write_bytes(data)
    assert_array_equal(whole(path)[0], expected)


@pytest.mark.parametrize(
    "after", [b"bext" + struct.pack("<I", 900) + bytes(900), b"ID3\3\0" + b"x" * 5000, bytes(300)]
)
def test_what_follows_a_wavs_samples_is_no_sound(tmp_path, after):
    soundfile.write(path := tmp_path / "a.wav", sine(440)[:999], RATE, "PCM_U8")
    path.write_bytes(path.read_bytes() + after)
    samples, damage = whole(path)
    assert (len(samples), damage) == (999, None)


@pytest.mark.parametrize(
    ("name", "first", "second"),
    [
        ("a.ogg", "", ""),
        ("a.opus", "", "-ac 2"),
        ("a.ogg", "-ar 22050", "-c:a libopus"),
        ("a.ts", "", ""),
        ("a.ts", "", "-c:a ac3"),
        ("a.ts", "", "-mpegts_start_pid 400"),
        ("a.ts", "-c:a ac3 -ar 32000", "-mpegts_pmt_start_pid 99 -mpegts_service_id 7"),
        ("a.m2ts", "-c:a ac3", "-c:a mp2"),
        ("a.mp3", "", ""),
    ],
)
def test_joined_streams_are_all_read_at_their_level(encode, name, first, second):
    parts = [encode(sine(hz, 3), name, f).read_bytes() for hz, f in ((330, first), (440, second))]
    path = encode(sine(550, 3), name, first)
    path.write_bytes(b"".join(parts) + path.read_bytes())
    samples, damage = whole(path)
    assert (len(samples) / RATE, damage) == (approx(9, abs=0.2), None)
    assert [strongest_hz(samples[n * RATE :]) for n in (1, 4, 7)] == [330, 440, 550]
    assert samples[7 * RATE : 8 * RATE, 0].std() == approx(0.5**1.5, rel=0.06)
    if "-ar" not in first:  # after a seek, a resampler starts at another phase
        seeks_are_exact(path, samples)


@pytest.mark.parametrize("name", ["a.opus", "a.ogg", "a.mka"])
def test_uneven_time_stamps_lose_nothing(encode, name):
    jitter = "-af asetpts='PTS+gt(T,1.5)*0.005/TB-gt(T,2.5)*0.009/TB'"
    samples, damage = whole(encode(sweep(5), name, jitter))
    assert (len(samples) / RATE, damage) == (approx(5, abs=0.03), None)


@pytest.mark.parametrize("suffix", ["wmv", "avi", "mp4", "mkv", "ts", "flv"])
def test_a_video_may_outlast_its_sound(encode, suffix):
    with SoundFile(str(encode(sweep(3), f"a.{suffix}", f"{LONGER_PICTURES} -ar 44100"))) as sound:
        assert sound.duration_s == approx(3, abs=0.15)
        assert (len(sound.read(9 * RATE)) / 44100, sound.damage) == (approx(3, abs=0.15), None)


@pytest.mark.parametrize("suffix", ["mp4", "mov", "mkv", "ts"])
def test_sound_that_starts_late_keeps_the_videos_times(tmp_path, ffmpeg, suffix):
    soundfile.write(source := tmp_path / "a.wav", sine(440, 4), RATE)
    path = tmp_path / f"late.{suffix}"
    ffmpeg(*LONGER_PICTURES.split(), "-itsoffset", 2.5, "-i", source, "-c:a", "ac3", path)
    samples, damage = whole(path)
    assert (np.argmax(samples[:, 0] > 0.2) / RATE, damage) == (approx(2.5, abs=0.03), None)
    seeks_are_exact(path, samples)
