"""Sound files as phones, browsers and stream recorders leave them."""

import os
import socket
import sys

import numpy as np
import pytest
from numpy.testing import assert_allclose

from app.audio.files.reader import SoundFile
from app.errors import UserError
from tests.app.audio.encodings import FORMATS, PICTURES, RATE, sweep, whole
from tests.rig import tonescope
from tests.signals import plucked, sine

NOTES = ["A2", "E4"]


def refusal(path):
    with pytest.raises(UserError) as caught:
        whole(path)
    assert str(caught.value).startswith(f"{path}: ")
    return str(caught.value)


@pytest.mark.parametrize("name", FORMATS)
def test_blocks_and_seeks_equal_one_whole_decode(encode, name):
    source, random = sweep(), np.random.default_rng(1)
    path = encode(source, name)
    with SoundFile(str(path)) as unread:
        assert unread.duration_s == pytest.approx(7, abs=0.1)
        unread.seek(5 * RATE + 1)
        far = unread.read(1000)
    expected, damage = whole(path)
    assert damage is None
    assert len(expected) / RATE == pytest.approx(7, abs=0.1)
    assert_allclose(expected.std(axis=0), source.std(axis=0), rtol=0.06)
    assert_allclose(far, expected[5 * RATE + 1 :][:1000], atol=1e-4)
    with SoundFile(str(path)) as sound:
        blocks = []
        while len(block := sound.read(random.integers(1, 9000))):
            blocks.append(block)
        assert np.array_equal(np.concatenate(blocks), expected)
        assert sound.length == len(expected)
        for position in (*random.integers(len(expected), size=6), len(expected) - 50, 1, 0):
            sound.seek(int(position))
            assert_allclose(sound.read(3000), expected[position:][:3000], atol=1e-4)
        assert sound.damage is None


def test_a_seek_late_in_a_long_vorbis_file(encode):
    path = encode(sweep(24)[:, 0], "vorbis.ogg")
    expected, _ = whole(path)
    with SoundFile(str(path)) as sound:
        for position in (RATE, len(expected) - 500):
            sound.seek(position)
            assert np.array_equal(sound.read(500), expected[position:][:500])


@pytest.mark.parametrize("name", ["variable.mp3", "aac.m4a", "video.webm", "video.mov"])
def test_the_sound_keeps_its_place_in_time(encode, name):
    source = sweep(2)
    decoded = whole(encode(source, name))[0]
    assert np.std(decoded[:RATE] - source[:RATE]) < 0.02


def test_every_channel_of_a_surround_track_stays_apart(encode):
    samples = np.column_stack([sine(100, 1, amplitude=0.1 * n) for n in range(1, 9)])
    decoded, _ = whole(encode(samples, "a.mka", "-c:a wavpack"))
    assert_allclose(decoded, samples, atol=1e-4)


@pytest.mark.parametrize("name", ["variable.mp3", "piped.mp3"])
@pytest.mark.parametrize("harm", ["padding after the tag", "cut at both ends"])
def test_an_mp3_as_taggers_and_stream_recorders_leave_it(encode, name, harm):
    path = encode(sine(440, 4, amplitude=0.3), name)
    data = path.read_bytes()
    tag = 10 + data[9] + (data[8] << 7)
    padded = data[:tag] + bytes(3000) + data[tag:]
    path.write_bytes(padded if harm.startswith("padding") else data[1501:-77])
    samples, damage = whole(path)
    assert damage is None
    assert 3.5 < len(samples) / RATE < 4.1
    levels_db = 20 * np.log10(samples[RATE // 2 : 3 * RATE].reshape(-1, 4800).std(axis=1))
    assert_allclose(levels_db, 20 * np.log10(0.3 / np.sqrt(2)), atol=0.1)


def test_a_broadcast_that_changes_its_format_keeps_its_pitch(encode):
    first = encode(sine(440, 2), "piped.mp3").read_bytes()
    stereo = np.column_stack([sine(660, 2, 32000)] * 2)
    path = encode(stereo, "piped-2.mp3", "-id3v2_version 0 -f mp3", 32000)
    path.write_bytes(first + path.read_bytes())
    last_second = whole(path)[0][round(2.5 * RATE) :][:RATE, 0]
    assert np.abs(np.fft.rfft(last_second)).argmax() == 660


def test_damage_in_the_middle_is_silence_and_is_told(encode):
    path = encode(sweep(), "aac.m4a")
    clean, data = whole(path)[0], bytearray(path.read_bytes())
    data[30000:33000] = b"\xff" * 3000
    path.write_bytes(data)
    samples, damage = whole(path)
    assert "read as silence" in damage
    assert_allclose(samples[-RATE:], clean[-RATE:], atol=1e-4)


@pytest.mark.parametrize(
    ("name", "flags"),
    [("a.m4a", "-movflags faststart"), ("a.webm", FORMATS["video.webm"]), ("a.flac", "")],
)
def test_a_download_that_stopped_is_read_as_far_as_it_goes(encode, name, flags):
    path = encode(sweep(), name, flags)
    path.write_bytes(path.read_bytes()[: path.stat().st_size // 2])
    samples, damage = whole(path)
    assert 2.5 < len(samples) / RATE < 4.5
    assert "cut short" in damage


def test_a_memo_without_its_index_and_a_video_without_sound(encode):
    path = encode(sweep(2), "aac.m4a")
    path.write_bytes(path.read_bytes()[:9000])
    assert "cut short" in refusal(path)
    assert "video with no sound" in refusal(encode(sweep(1), "a.mp4", f"{PICTURES} -an -t 1"))


@pytest.mark.parametrize("name", ["aac.m4a", "piped.webm", "variable.mp3", "alac.caf", "piped.aac"])
def test_random_damage_gives_samples_or_a_message(encode, name, capfd):
    path, random = encode(sweep(1)[:12000], name), np.random.default_rng(2)
    data, outcomes = np.fromfile(path, np.uint8), set()
    for _ in range(60):
        harmed = data[: random.choice([len(data), random.integers(1, 400)])].copy()
        harmed[random.integers(len(harmed), size=20)] = random.integers(256, size=20)
        harmed.tofile(path)
        try:
            with SoundFile(str(path)) as sound:
                outcomes.add(sum(map(len, sound.blocks())) > 0)
                sound.seek(6000)
        except UserError:
            outcomes.add("refused")
    assert outcomes == {True, "refused"}
    assert "Traceback" not in capfd.readouterr().err


def test_neither_a_url_nor_a_playlists_entries_are_opened(encode, tmp_path):
    memo = encode(sweep(1), "piped.aac")
    with socket.create_server(("127.0.0.1", 0)) as listener:
        url = f"http://127.0.0.1:{listener.getsockname()[1]}/a.aac"
        assert "no such file" in refusal(url) or sys.platform == "win32"
        for entry in (url, memo, memo.name):
            for name, text in {
                "a.m3u8": f"#EXTM3U\n#EXT-X-TARGETDURATION:1\n#EXTINF:1,\n{entry}\n#EXT-X-ENDLIST",
                "a.ffconcat": f"ffconcat version 1.0\nfile '{entry}'\n",
            }.items():
                (tmp_path / name).write_text(text)
                assert "not WAV" in refusal(tmp_path / name)
        listener.setblocking(False)
        with pytest.raises(BlockingIOError):
            listener.accept()


def test_the_commands_read_a_voice_memo_and_load_pyav_for_it_alone(encode, tmp_path, monkeypatch):
    memo = encode(plucked([45, 64]), "aac.m4a")
    assert tonescope("snapshot", memo, "--at", 1.5, "-o", tmp_path / "a.csv").returncode == 0
    assert [row.split()[2] for row in tonescope("analyze", memo).stdout.splitlines()[2:]] == NOTES
    (tmp_path / "av.py").write_text("raise ImportError('it is gone')")
    monkeypatch.setenv("PYTHONPATH", str(tmp_path), prepend=os.pathsep)
    done = tonescope("analyze", memo, tmp_path / "source.wav")
    assert [row.split()[2] for row in done.stdout.splitlines()[2:]] == NOTES
    assert (done.stderr.count("\n"), "needs PyAV" in done.stderr) == (1, True)


def test_the_window_plays_a_video_and_seeks_in_it(user, encode):
    user.session.inputs.open_file(str(encode(plucked([45] * 4 + [64] * 3), "video.mp4")))
    player = user.session.inputs.player
    player.set_paused(True)
    transport = user.session.timeline.transport
    user.wait_for(lambda: (transport.envelope.curve(6.5, 7)[0] > 6.8).any())
    for time_s, note in ((5.5, "E4"), (1.5, "A2")):
        player.seek(time_s)
        user.wait_for_note(note)
