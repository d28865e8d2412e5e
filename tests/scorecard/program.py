"""Running the program on files in the current folder."""

import json
import os
import subprocess
from pathlib import Path

import soundfile

from tests.rig import TONESCOPE
from tests.scorecard.signals import RATE_HZ, with_hiss

# The scorers work in a temporary folder, and must still run this clone's program.
ENVIRONMENT = os.environ | {"PYTHONPATH": str(Path(__file__).resolve().parents[2])}


def tonescope(*words, **variables):
    command = [*TONESCOPE, *map(str, words)]
    environment = ENVIRONMENT | variables
    return subprocess.run(command, env=environment, capture_output=True, text=True, check=False)


def output_of(*words):
    """Return what a command prints. If it fails, so does the scorecard."""
    done = tonescope(*words)
    if done.returncode:
        raise RuntimeError(f"tonescope {words[0]} failed: {done.stderr}")
    return done.stdout


def report(command, *words):
    return json.loads(output_of(command, "--format", "json", *words))


def saved(sound, hiss=1e-4, rate_hz=RATE_HZ):
    """Write a sound with white noise of this deviation, and return the file's name."""
    soundfile.write("in.wav", with_hiss(sound, hiss) if hiss else sound, rate_hz, "FLOAT")
    return "in.wav"
