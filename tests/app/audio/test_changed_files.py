"""A file that is written again, grows or is deleted while it is open."""

import numpy as np
import pytest
import soundfile

from app.audio.files.reader import SoundFile
from app.audio.recording.wav import WavWriter
from app.errors import UserError
from tests.signals import sine


@pytest.mark.parametrize("name", ["a.wav", "a.flac", "a.ogg"])
@pytest.mark.parametrize("step", [lambda sound: sound.seek(0), lambda sound: sound.read(40000)])
def test_a_file_that_is_written_again_is_never_read_as_the_old_one(tmp_path, name, step):
    soundfile.write(tmp_path / name, sine(440), 48000)
    with SoundFile(str(tmp_path / name)) as sound:
        sound.read(100)
        soundfile.write(tmp_path / name, sine(330, 2), 44100)
        with pytest.raises(UserError, match="it changed"):
            step(sound)


def test_a_longer_export_of_silence_at_another_rate_is_not_taken_for_growth(tmp_path):
    soundfile.write(tmp_path / "a.wav", np.zeros(8000), 8000)
    with SoundFile(str(tmp_path / "a.wav")) as sound:
        soundfile.write(tmp_path / "a.wav", np.zeros(16000), 16000)
        with pytest.raises(UserError, match="it changed"):
            sound.seek(10)


def test_a_take_can_be_read_while_it_grows(tmp_path):
    samples = np.float32(sine(440)[:, None])
    writer = WavWriter(tmp_path / "a.wav", 48000, 1, as_float=True)
    writer.write(samples)
    with SoundFile(str(writer.path)) as sound:
        writer.write(samples)
        sound.seek(100)
        assert np.array_equal(np.concatenate([*sound.blocks()]), samples[100:])
    writer.close()


@pytest.mark.parametrize(("rate", "channels"), [(44100, 1), (48000, 2)])
def test_the_window_loads_a_changed_file_again_at_the_same_place(user, tmp_path, rate, channels):
    path, inputs = tmp_path / "a.wav", user.session.inputs
    soundfile.write(path, sine(440, 20), 48000)
    inputs.open_file(str(path))
    first = inputs.player
    first.set_paused(True)
    user.wait_for(lambda: first.ring.written)
    soundfile.write(path, np.column_stack([sine(330, 20, rate)] * channels), rate)
    first.seek(5)
    user.wait_for(lambda: inputs.player is not first)
    assert (inputs.player.position_s, inputs.player.paused) == (5, True)
    user.wait_for_note("E4")
    user.read("has changed, and was loaded again")


def test_a_deleted_file_is_called_deleted(user, tmp_path):
    soundfile.write(tmp_path / "a.wav", sine(440, 20), 48000)
    user.session.inputs.open_file(str(tmp_path / "a.wav"))
    with SoundFile(str(tmp_path / "a.wav")) as sound:
        (tmp_path / "a.wav").unlink()
        assert len(sound.read(48000)) == 48000  # what is open can still be read
        with pytest.raises(UserError, match="deleted"):
            sound.seek(0)
    user.read("it was deleted or moved")
