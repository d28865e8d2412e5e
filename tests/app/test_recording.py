"""Takes from the virtual microphone: exact, and valid however they end."""

import resource
import shutil
import signal
import subprocess
import time
import wave

import numpy as np
import pytest
import soundfile
from numpy.testing import assert_array_equal

from app.audio.output.generator import Demo
from app.audio.ring import RingBuffer
from app.session.notifications import Notifications
from app.session.session import Session
from app.session.settings.values import Settings, settings_path
from app.session.sound.takes import Takes
from app.text_format import clock
from tests.rig import TONESCOPE, tonescope, wait_for
from tests.signals import sine


def seconds_in(path):
    """The length, which Python's wave, sox and ffmpeg must agree on."""
    with wave.open(str(path)) as file:
        count = len(file.readframes(file.getnframes())) // (3 * file.getnchannels())
    for command in (["sox", path, "-t", "s16", "-"], ["ffmpeg", "-i", path, "-f", "s16le", "-"]):
        decoded = subprocess.run(command, capture_output=True, check=True).stdout
        assert len(decoded) // 4 == count
    return count / 48000


def grown(path, seconds):
    return lambda: path.exists() and path.stat().st_size > seconds * 48000 * 6


def start_take(user, mic):
    user.session.inputs.use_microphone()
    user.wait_for(lambda: user.session.timeline.shown)
    user.press("R")
    return user.wait_for(lambda: (take := user.session.takes.current) and take.paths)[0]


def test_a_take_is_sample_exact_while_the_window_is_busy(user, mic):
    known = np.random.default_rng(0).integers(1, 2**22, (4 * 48000, 2)) / 2**23
    user.restart(fft_size=65536, padding=4, picture_width=3840, picture_height=2160)
    path = start_take(user, mic.plug())
    player, step = mic.play(known), 0
    while player.poll() is None:
        step += 1
        user.window.resize(1024 + 97 * step % 800, 600 + 53 * step % 400)
        user.press("Space", *["S"] * (step % 4 == 1))
        user.pause(0.2)
    ring = user.session.inputs.source.ring
    user.wait_for(lambda: not ring.copy(ring.written - 4800, ring.written).any())
    assert " MB" in user.window.status.take.text()
    user.press("R")
    user.wait_for(lambda: not user.session.takes.active and not user.session.takes._finishing)
    recorded = soundfile.read(path)[0]
    start = np.flatnonzero(recorded[:, 0])[0]
    assert_array_equal(recorded[start : start + len(known)], known)
    assert user.session.analysis.worker.dropped_samples == 0
    assert list(path.parent.glob("snapshot-*.png"))


def test_no_sound_reaches_the_disk_until_asked(user, mic, tmp_path):
    mic.plug().play(sine(440, 30))
    user.session.inputs.use_microphone()
    user.see_labels("A4")
    assert not list(tmp_path.rglob("*.wav"))
    user.press("J")
    user.read("Saved")
    (path,) = tmp_path.rglob("just-played-*.wav")
    assert soundfile.read(path)[0].max() == pytest.approx(0.5, abs=0.01)


def test_sound_can_be_saved_as_soon_as_it_shows(tmp_path):
    session = Session(settings_path())
    session.inputs.use(Demo())
    wait_for(session.timeline.advance)
    session.takes.save_recent(session.preferences.settings)
    assert session.close()
    assert list(tmp_path.rglob("just-played-*.wav"))


def test_just_played_is_the_last_30_seconds(tmp_path):
    ring, takes = RingBuffer(8000, 1), Takes(Notifications())
    samples = np.arange(70 * 8000)[:, None] / 2**23
    ring.write(samples)
    takes.update(ring)
    takes.update(None)  # the device has gone since
    takes.save_recent(Settings(folder=str(tmp_path)))
    takes.close(None)
    assert_array_equal(soundfile.read(next(tmp_path.glob("*.wav")))[0], samples[-240000:, 0])


def test_an_unplugged_device_leaves_a_valid_take_that_goes_on(user, mic):
    path = start_take(user, mic.plug())
    user.wait_for(grown(path, 0.5))
    mic.unplug()
    user.wait_for(lambda: f"safe in {path}" in user.banner)
    user.pause(0.5)
    before = seconds_in(path)
    assert before >= 0.5
    mic.plug()
    user.read("The input was away at 0:0")
    user.wait_for(grown(path, before + 0.5))


def test_an_input_that_dies_before_the_end_is_reported(user, mic):
    path = start_take(user, mic.plug())
    user.wait_for(grown(path, 0.5))
    mic.unplug()
    user.wait_for(lambda: user.session.takes.current.ring.overdue_s() > 1)
    user.press("R")
    assert f"away until the end, starting at {clock(seconds_in(path))}" in user.read("Saved")


def test_a_deleted_take_is_rescued_and_goes_on(user, mic, tmp_path):
    path = start_take(user, mic.plug())
    shutil.rmtree(path.parent)
    user.read(f"rescued to {tmp_path / path.name}. The recording goes on.")
    user.wait_for(grown(tmp_path / path.name, 1))


def test_a_switch_of_source_ends_the_take(user, mic):
    path = start_take(user, mic.plug())
    user.wait_for(grown(path, 0.5))
    user.press("G")
    assert "The input changed" in user.read(str(path))
    assert seconds_in(path) >= 0.5


def test_closing_the_window_finishes_the_take(user, mic):
    path = start_take(user, mic.plug())
    user.wait_for(grown(path, 0.5))
    take = user.session.takes.current
    user.leave()
    assert seconds_in(path) == take.duration_s >= 0.5
    user.arrive()


@pytest.mark.parametrize("ending", [signal.SIGKILL, signal.SIGTERM, signal.SIGINT])
def test_signals_leave_a_valid_file(screen, mic, tmp_path, ending):
    mic.plug().play(sine(440, 30))
    path = tmp_path / "take.wav"
    process = subprocess.Popen([*TONESCOPE, "--record", path], stderr=subprocess.PIPE, text=True)
    wait_for(grown(path, 2))
    process.send_signal(ending)
    message = process.communicate(timeout=30)[1]
    assert seconds_in(path) >= 1.75
    if ending != signal.SIGKILL:
        assert (process.returncode, message.count("\n")) == (0, 1)
        assert f"to {path}" in message


def test_a_disk_that_takes_no_more_ends_the_take_with_a_message(screen, mic, tmp_path):
    def limit():
        resource.setrlimit(resource.RLIMIT_FSIZE, (200_000, 200_000))

    mic.plug()
    done = tonescope("--record", tmp_path / "a.wav", "--quit-after", 2, preexec_fn=limit)
    assert (done.returncode, done.stderr.count("\n")) == (1, 1)
    assert "no larger file" in done.stderr
    assert seconds_in(tmp_path / "a.wav") == pytest.approx(200_000 / 6 / 48000, abs=0.001)


def test_quitting_is_not_held_up_by_a_stalled_device(screen, mic, tmp_path):
    mic.plug()
    process = subprocess.Popen([*TONESCOPE, "--record", tmp_path / "a.wav"])
    wait_for(grown(tmp_path / "a.wav", 1.5))
    mic.freeze()
    process.terminate()
    assert process.wait(30) == 0
    assert seconds_in(tmp_path / "a.wav") >= 1.5


def test_a_process_that_is_held_up_loses_nothing(screen, mic, tmp_path):
    ramp = np.tile(np.arange(1, 20 * 48000)[:, None] / 2**23, 2)
    mic.plug().play(ramp)
    process = subprocess.Popen([*TONESCOPE, "--record", tmp_path / "a.wav"])
    wait_for(grown(tmp_path / "a.wav", 1))
    process.send_signal(signal.SIGSTOP)
    time.sleep(3.5)  # longer than a silent device is waited for
    process.send_signal(signal.SIGCONT)
    wait_for(grown(tmp_path / "a.wav", 5.5))
    process.terminate()
    process.wait()
    recorded = np.trim_zeros(soundfile.read(tmp_path / "a.wav")[0][:, 0])
    assert set(np.diff(recorded)) == {2**-23}
