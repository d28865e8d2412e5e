"""Files that are odd or damaged, and commands that could lose a user's work. They need FFmpeg."""

import shlex
import struct
import subprocess
from pathlib import Path

import numpy as np
import soundfile

from tests.rig import TONESCOPE
from tests.scorecard.cases.detection import frames_of, mostly
from tests.scorecard.cases.sounds import plucked, tune
from tests.scorecard.program import ENVIRONMENT, saved, tonescope
from tests.scorecard.signals import RATE_HZ, sine

_FFMPEG = ("ffmpeg", "-v", "error", "-y")


def _converted(sound, name, *flags):
    subprocess.check_call([*_FFMPEG, "-i", saved(sound, 0), *flags, name])
    return Path(name)


def _lasts(path, seconds):
    got_s = max((frame["time_s"] for frame in frames_of(path, 0, np.inf)), default=0)
    return abs(got_s - seconds) < 0.1, f"it should last {seconds} s; got {got_s:.2f}"


def _is_read_without_warning(path):
    told = tonescope("analyze", path).stderr.strip()
    return not told, f"a whole file needs no warning; got {told[-90:] or 'none'}"


def voice_memo():
    return mostly(frames_of(_converted(plucked(110), "memo.m4a")), "note", "A2")


def variable_rate_mp3():
    path = _converted(0.3 * sine(440, 8), "tone.mp3", "-q:a", "4")
    moved_db = np.ptp([frame["level_dbfs"] for frame in frames_of(path, 0.5, 7.5)])
    return moved_db < 0.3, f"a steady tone's level should not move; it moved {moved_db:.1f} dB"


def recorder_lost_power():
    """The header still gives the sizes of an empty file."""
    path = Path("in.wav")
    soundfile.write(path, 0.5 * sine(440), RATE_HZ, "PCM_16")
    data = bytearray(path.read_bytes())
    struct.pack_into("<I", data, 4, 36)
    struct.pack_into("<I", data, data.index(b"data") + 4, 0)
    path.write_bytes(data)
    return _lasts(path, 3)


def opus_with_uneven_times():
    jitter = "asetpts='PTS+gt(T,2.5)*0.005/TB-gt(T,4.5)*0.005/TB'"
    return _lasts(_converted(0.3 * sine(440, 10), "memo.opus", "-af", jitter), 10)


def chained_ogg():
    links = [_converted(0.3 * sine(hz), "one.ogg").read_bytes() for hz in (330, 440)]
    Path("both.ogg").write_bytes(b"".join(links))
    return _lasts("both.ogg", 6)


def cut_wav_is_told():
    path = _converted(0.3 * sine(440), "cut.wav")
    path.write_bytes(path.read_bytes()[: path.stat().st_size // 2])
    told = tonescope("analyze", path).stderr.strip()
    return told, f"a line should say that it is cut short; got {told or 'nothing'}"


def flac_with_a_trailing_tag():
    path = _converted(0.3 * sine(440), "tagged.flac")
    path.write_bytes(path.read_bytes() + b"TAG" + bytes(125))
    return _is_read_without_warning(path)


def video_outlasts_its_sound():
    picture = "-f", "lavfi", "-i", "color=s=64x64:d=9"
    subprocess.check_call([*_FFMPEG, *picture, "-i", saved(0.3 * sine(440, 6), 0), "talk.wmv"])
    return _is_read_without_warning("talk.wmv")


def curve_with_comments():
    Path("curve.txt").write_text(
        "* Measured 3 May 2024\n* Level: -12 dBFS\n*\n* Freq(Hz) SPL(dB) Phase(degrees)\n"
        "100.0 70.1 0.0\n1000.0 80.2 0.0\n10000.0 65.3 0.0\n"
    )
    path = saved(0.1 * sine(440))
    done = tonescope("snapshot", path, "-o", "out.svg", "--reference", "curve.txt")
    told = done.stderr.strip()[-90:]
    return not done.returncode, f"the curve should be drawn; got {told or 'that'}"


def output_over_its_input():
    path = Path(saved(0.1 * sine(440)))
    before = path.read_bytes()
    private = {"QT_QPA_PLATFORM": "offscreen", "XDG_CONFIG_HOME": str(Path.cwd())}
    tonescope(path, "--stats", path, "--quit-after", 0.5, **private)
    is_kept = path.read_bytes() == before
    return is_kept, f"the sound should be kept; it is {'kept' if is_kept else 'gone'}"


def batch_behind_a_closed_pipe():
    sound = tune([60, 62, 64, 65] * 3, 0.3)
    for number in range(6):
        soundfile.write(f"b{number}.wav", sound, RATE_HZ)
    line = f"{shlex.join(TONESCOPE)} intonation b?.wav -o '{{name}}.mid' --format json | head -1"
    command = ["bash", "-o", "pipefail", "-c", line]
    status = subprocess.run(command, env=ENVIRONMENT, capture_output=True, check=False).returncode
    count = len(list(Path().glob("b?.mid")))
    words = f"there should be six files or a failure; got {count}, and status {status}"
    return count == 6 or status, words


CASES = (
    voice_memo,
    variable_rate_mp3,
    recorder_lost_power,
    opus_with_uneven_times,
    chained_ogg,
    cut_wav_is_told,
    flac_with_a_trailing_tag,
    video_outlasts_its_sound,
    curve_with_comments,
    output_over_its_input,
    batch_behind_a_closed_pipe,
)
