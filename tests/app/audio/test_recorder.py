import errno
import shutil
import subprocess
import sys
import wave

import numpy as np
import pytest
import soundfile
from numpy.testing import assert_array_equal

from app.audio.recording import recorder as recorder_module
from app.audio.recording import wav
from app.audio.recording.recorder import Recorder
from app.audio.ring import Gap, RingBuffer
from tests.rig import wait_for


def codes(count, channels=1):
    """Random 24-bit samples."""
    return np.random.default_rng(0).integers(-(2**23), 2**23, (count, channels)) / 2**23


def filled(samples, **options):
    ring = RingBuffer(8000, samples.shape[1], **options)
    ring.write(samples)
    return ring


def record(ring, path, as_float=False):
    recorder = Recorder(ring, path, start=0, as_float=as_float)
    recorder.stop()
    recorder.thread.join()
    return recorder


def read(path):
    return soundfile.read(path, always_2d=True)[0]


@pytest.mark.parametrize("channels", [1, 2, 6])
def test_24_bit_is_exact_and_opens_in_wave(tmp_path, channels):
    samples = codes(8001, channels)
    record(filled(samples), tmp_path / "a.wav")
    assert_array_equal(read(tmp_path / "a.wav"), samples)
    with wave.open(str(tmp_path / "a.wav")) as file:
        assert file.getparams()[:4] == (channels, 3, 8000, 8001)


def test_float_keeps_what_24_bit_clips(tmp_path):
    samples = np.array([[1.5], [-3.0], [0.25]])
    assert record(filled(samples), tmp_path / "a.wav").clipped
    record(filled(samples), tmp_path / "f.wav", as_float=True)
    assert_array_equal(read(tmp_path / "a.wav").ravel(), [1 - 2**-23, -1, 0.25])
    assert_array_equal(read(tmp_path / "f.wav"), samples)
    sox = subprocess.run(["soxi", "-s", tmp_path / "f.wav"], capture_output=True, check=True)
    assert (sox.stdout, sox.stderr) == (b"3\n", b"")


def test_nothing_is_overwritten(tmp_path):
    (tmp_path / "a.wav").write_text("precious")
    assert record(filled(codes(10)), tmp_path / "a.wav").paths == [tmp_path / "a-2.wav"]
    assert (tmp_path / "a.wav").read_text() == "precious"


def test_a_long_take_continues_in_numbered_files_without_a_gap(tmp_path, monkeypatch):
    monkeypatch.setattr(wav, "MAX_DATA_BYTES", 50_000)
    samples = codes(20_000, 2)
    paths = record(filled(samples), tmp_path / "a.wav").paths
    assert [path.name for path in paths] == ["a.wav", "a-2.wav", "a-3.wav"]
    assert_array_equal(np.concatenate([read(path) for path in paths]), samples)


def test_a_full_disk_keeps_all_that_fitted(tmp_path, monkeypatch):
    class SmallDisk(wav.FileIO):
        def write(self, data):
            if self.tell() >= 30_000:
                raise OSError(errno.ENOSPC, "full")
            return super().write(data[: 30_000 - self.tell()])

    monkeypatch.setattr(wav, "FileIO", SmallDisk)
    samples = codes(20_000, 2)
    summary = record(filled(samples), tmp_path / "a.wav").summary()
    assert "the disk is full" in summary
    assert "Saved 0:00.6" in summary
    assert_array_equal(read(tmp_path / "a.wav"), samples[: (30_000 - 44) // 6])


def test_an_impossible_folder_is_named(tmp_path):
    (tmp_path / "file").touch()
    assert "not a folder" in record(filled(codes(10)), tmp_path / "file/sub/a.wav").summary()


def test_gaps_are_told_with_their_time(tmp_path):
    ring = filled(codes(24_000) / 2)
    ring.gaps.append(Gap(12_000, 400, dropped=True))
    assert "dropped sound at 0:01.5: about 0.05 s" in record(ring, tmp_path / "a.wav").summary()
    overrun = record(filled(codes(24_000), capacity=8000), tmp_path / "b.wav")
    assert "too slow at 0:00.0: about 2.00 s" in overrun.summary()


def test_a_take_waits_for_confirmation_and_leaves_out_what_is_discarded(tmp_path):
    first, foreign, second = np.split(codes(3000), 3)
    ring = filled(first)
    ring.confirm(ring.written)
    ring.write(foreign)
    recorder = Recorder(ring, tmp_path / "a.wav", start=0, as_float=False)
    assert wait_for(lambda: recorder.samples) == len(first)
    ring.discard_unconfirmed()
    ring.confirm(ring.written)
    ring.write(second)
    recorder.stop()
    ring.confirm(ring.written)
    recorder.thread.join()
    assert_array_equal(soundfile.read(recorder.paths[0])[0], np.append(first, second))
    assert not ring.copy(1000, 2000).any()


def test_samples_that_are_never_confirmed_are_never_recorded(tmp_path):
    ring = filled(codes(1000))
    ring.confirm(600)
    assert record(ring, tmp_path / "a.wav").samples == 600


def test_a_take_with_no_samples_leaves_no_file(tmp_path):
    recorder = record(RingBuffer(8000, 1), tmp_path / "takes" / "a.wav")
    assert "Nothing was recorded" in recorder.summary()
    assert not list(tmp_path.rglob("*.wav"))


def record_through(mishap, path):
    """Return a finished take, in the middle of which `mishap` happened, and its true samples."""
    samples = codes(8000, 2) / 2 // 2**-23 * 2**-23
    ring = filled(samples[:5000])
    recorder = Recorder(ring, path, start=0, as_float=False)
    wait_for(lambda: recorder.samples == 5000)
    mishap()
    ring.write(samples[5000:])
    recorder.stop()
    recorder.thread.join()
    return recorder, samples


def put_in_the_bin(folder):
    (bin_folder := folder.parent / ".local/share/Trash/files").mkdir(parents=True)
    folder.rename(bin_folder / folder.name)


posix = pytest.mark.skipif(sys.platform == "win32", reason="Windows lets nobody move an open file")


@posix
@pytest.mark.parametrize("delete", [shutil.rmtree, put_in_the_bin])
@pytest.mark.parametrize(("name", "rescued"), [("b", "Tonescope/a.wav"), ("Tonescope", "a.wav")])
def test_a_take_whose_folder_is_deleted_is_rescued_whole(tmp_path, delete, name, rescued):
    folder = tmp_path / name
    recorder, samples = record_through(lambda: delete(folder), folder / "a.wav")
    assert f"was deleted, so its sound was rescued to {tmp_path / rescued}" in recorder.summary()
    assert (recorder.paths, recorder.error) == ([tmp_path / rescued], None)
    assert_array_equal(read(tmp_path / rescued), samples)


@posix
def test_a_take_that_cannot_be_rescued_is_not_called_saved(tmp_path, monkeypatch):
    monkeypatch.setattr(recorder_module, "rescue_folders", lambda _: [])
    recorder, _ = record_through((tmp_path / "a.wav").unlink, tmp_path / "a.wav")
    assert "it was deleted" in recorder.error
    assert "Saved" not in recorder.summary()


@posix
def test_a_renamed_folder_gets_its_new_name_for_every_part(tmp_path, monkeypatch):
    monkeypatch.setattr(wav, "MAX_DATA_BYTES", 18_000)
    old, new = tmp_path / "old", tmp_path / "new"
    recorder, samples = record_through(lambda: old.rename(new), old / "a.wav")
    assert recorder.paths == [new / "a.wav", new / "a-2.wav", new / "a-3.wav"]
    assert_array_equal(np.concatenate([read(path) for path in recorder.paths]), samples)
    assert f"to {new / 'a.wav'}" in recorder.summary()
