"""Several files in one command: --jobs, faults, closed streams and Ctrl+C."""

import os
import signal
import subprocess
import sys
from pathlib import Path

import pytest

from app import __version__
from app.cli import analyze
from app.storage import config_folder
from tests.rig import TONESCOPE, resident_bytes, tonescope, wait_for
from tests.signals import plucked, sine

linux = pytest.mark.skipif(sys.platform != "linux", reason="it reads /proc, or uses bash")
# A second thread makes the program spawn its workers, as on macOS and Windows, and not fork them.
WITH_A_THREAD = """import sys, threading; from app.cli import main
threading.Thread(target=threading.Event().wait, daemon=True).start(); sys.exit(main())"""
PROGRAMS = {"fork": TONESCOPE, "spawn": [sys.executable, "-c", WITH_A_THREAD]}
either_start = pytest.mark.parametrize("program", PROGRAMS.values(), ids=PROGRAMS)


def children(pid):
    return list(map(int, Path(f"/proc/{pid}/task/{pid}/children").read_text().split()))


def is_running(pid):
    try:
        return Path(f"/proc/{pid}/stat").read_text().rpartition(")")[2].split()[0] != "Z"
    except OSError:
        return False


def start(*command):
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    return subprocess.Popen(command, text=True, start_new_session=True, **pipes)


@either_start
@pytest.mark.parametrize(
    "words",
    [
        "analyze --format jsonl",
        "intonation --format csv -o {name}.mid",
        "measure",
        "chords",
        "spectrogram --size 400x300 -o {name}.png",
    ],
)
def test_jobs_change_neither_output_nor_messages_nor_status(write, tmp_path, program, words):
    # The first file is the longest, so later ones finish before their turn.
    files = [write(plucked([60, 64, 67], 0.8)), "missing.wav", write(plucked([45, 50]), "b.wav")]
    files += [write(sine(440, 0.3), "c.wav")]
    seen = []
    for jobs in "13":
        folder = tmp_path / jobs
        folder.mkdir()
        flags = words.replace("{name}", str(folder / "{name}")).split()
        command = [*program, *flags, *files, "--jobs", jobs]
        done = subprocess.run(command, stdout=subprocess.PIPE, stderr=subprocess.STDOUT)
        written = {path.name: path.read_bytes() for path in folder.iterdir()}
        seen.append((done.returncode, done.stdout, written))
    assert seen[0] == seen[1]
    assert (seen[0][0], seen[0][1].count(b"tonescope: ")) == (1, 1)
    assert len(seen[0][2]) == 3 * ("-o" in words)


def test_a_fault_of_ours_is_one_line_and_the_batch_goes_on(run, write, monkeypatch):
    first, second = write(sine(440)), write(sine(330), "b.wav")
    real = analyze.SoundFile
    monkeypatch.setattr(analyze, "SoundFile", lambda path: 1 / 0 if path == first else real(path))
    out, err = run("analyze", first, second, "--jobs", 1, status=1)
    log = config_folder() / "tonescope.log"
    assert "E4" in out
    assert err.count("\n") == 1 and first in err and str(log) in err
    assert log.read_text().startswith(f"Tonescope {__version__}, Python 3.")
    assert "Traceback" in log.read_text()


def test_a_fault_outside_a_batch_is_one_line_even_with_no_log(run, monkeypatch):
    config_folder().parent.write_text("a file where the folder should be")
    monkeypatch.setattr(analyze, "run", lambda _: 1 / 0)
    (line,) = run("analyze", "a.wav", status=1).err.splitlines()
    assert "ZeroDivisionError" in line and "could not be written" in line


@pytest.mark.parametrize("jobs", "12")
def test_files_are_still_written_behind_a_closed_pipe(write, tmp_path, jobs):
    files = [write(plucked([60, 64], 0.4), f"{name}.wav") for name in "abc"]
    words = ["intonation", *files, "--format=csv", "-o", tmp_path / "{name}.mid", "--jobs", jobs]
    with start(*TONESCOPE, *words) as process:
        process.stdout.close()
        assert (process.stderr.read(), process.wait()) == ("", 0)
    assert len(list(tmp_path.glob("*.mid"))) == 3


@linux
@either_start
@pytest.mark.parametrize("end", ["Ctrl+C", "kill"])
def test_no_process_is_left_behind(write, program, end):
    files = [write(sine(440, 300, 8000), rate=8000)] * 3
    with start(*program, "analyze", "--format=jsonl", "--jobs=2", *files) as process:
        process.stdout.readline()
        workers = children(process.pid)
        assert len(workers) >= 2
        if end == "kill":
            process.kill()
        else:
            os.killpg(process.pid, signal.SIGINT)
        assert process.communicate()[1] == ""
    assert process.returncode == (-signal.SIGKILL if end == "kill" else 130)
    wait_for(lambda: not any(map(is_running, workers)))


@linux
def test_a_worker_that_is_killed_costs_only_its_file(write):
    long, short = write(sine(440, 300, 8000), rate=8000), write(sine(330), "b.wav")
    with start(*TONESCOPE, "analyze", "--format=jsonl", "--jobs=2", long, long, short) as process:
        process.stdout.readline()
        for worker in children(process.pid):
            os.kill(worker, signal.SIGKILL)
        out, err = process.communicate()
    assert (process.returncode, err.count("a.wav: its process was killed")) == (1, 2)
    assert '"E4"' in out


def print_much(index):
    """The first file ends only when the second has printed 100 MB."""
    flag = Path.home() / "printed"
    if index == 0:
        return wait_for(flag.exists)
    for _ in range(10_000):
        print("x" * 10_000)
    flag.touch()
    return True


@linux
def test_output_that_waits_for_its_turn_is_not_kept_in_memory():
    from app.cli.workers import in_parallel

    before, successes = resident_bytes(), in_parallel(print_much, ["a", "b"], 2)
    assert next(successes)
    assert resident_bytes() - before < 30e6
    successes.close()


@linux
def test_closed_streams_give_no_traceback(write, tmp_path):
    def run(redirection, *words):
        command = ["bash", "-c", f'"$@" {redirection}', "-", *TONESCOPE, *words]
        done = subprocess.run(command, capture_output=True, text=True)
        return done.returncode, done.stdout, done.stderr

    path = write(sine(440))
    closed = "tonescope: output: it is closed; send it to a file or a terminal\n"
    assert run(">&-", "analyze", path) == (1, "", closed)
    assert run(">&-", "--help") == (1, "", closed)
    assert run(">&-", "snapshot", path, "-o", tmp_path / "a.csv") == (0, "", "")
    assert run("2>&-", "analyze", "missing.wav") == (1, "", "")


@linux
def test_ctrl_c_during_the_imports_gives_no_traceback():
    program = """import os, signal, sys; from app.cli import main
def interrupt(event, details):
    if event == "import" and details[0] == "numpy":
        os.kill(os.getpid(), signal.SIGINT)
sys.addaudithook(interrupt); sys.exit(main(["analyze", "a.wav"]))"""
    done = subprocess.run([sys.executable, "-c", program], capture_output=True)
    assert (done.returncode, done.stderr) == (130, b"")


def test_standard_input_is_refused_in_words(run):
    assert "standard input is not read" in run("analyze", "-", status=1).err


def test_the_statistics_never_overwrite_sound(write, tmp_path):
    path = write(sine(440), "sound")
    before, take = Path(path).read_bytes(), tmp_path / "take.wav"
    for words in ([path, "--stats", path], ["--demo", "--record", take, "--stats", take]):
        done = tonescope(*words, "--quit-after", 0.1)
        assert (done.returncode, done.stderr.count("\n")) == (1, 1)
        assert str(words[-1]) in done.stderr
    assert Path(path).read_bytes() == before
