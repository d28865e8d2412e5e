"""The learned part: which candidates sound, and which of them the tuner should follow.

Every candidate passes through the same weights. Matrices are multiplied a step at a time, even in
a batch, so that rounding cannot depend on how the stream was cut. About a million multiplications
a step. `training/model.py` is the same network for PyTorch.
"""

from functools import cache
from importlib.resources import files
from typing import NamedTuple

import numpy as np

from dspcore.detect.candidates import COUNT, PITCHES, Candidates, Indices, Weights
from dspcore.detect.picture import Floats

LEAST_GATE = 0.02  # memory is renewed within a second or so, so a long run is like a short one


class Opinions(NamedTuple):
    """For each step and candidate."""

    bins: Floats  # its place on the grid, with the fraction
    sounds: Floats  # the chance that it is a note
    leads: Floats  # the chance that it is the tuner's note; what is left of 1 is for none


@cache
def shipped_weights() -> Weights:
    """The weights that `./run train` made."""
    with files("dspcore.detect").joinpath("weights.npz").open("rb") as file, np.load(file) as saved:
        return {name: saved[name].astype(np.float32) for name in saved}


def intervals(bins: Indices) -> Indices:
    """The interval between every two candidates, as a row of a table."""
    return bins[..., :, None] - bins[..., None, :] + (PITCHES - 1)


class Network:
    """Reads candidates step by step, with a memory that each inherits from its parent."""

    def __init__(self, weights: Weights) -> None:
        self._weights = weights
        self.reset()

    def reset(self) -> None:
        """Go back to the state before any sound."""
        size = len(self._weights["memory.own"])
        self._memory = np.zeros((COUNT + 1, size), np.float32)  # the last row is no parent's

    def process(self, candidates: Candidates) -> Opinions:
        """Take one step or more."""
        logits = np.minimum(self.logits(candidates), 50)
        odds = np.exp(logits[..., :2])
        sounds, leads = odds[..., 0], odds[..., 1]
        bins = candidates.bins.astype(np.float32) + logits[..., 2]
        return Opinions(bins, sounds / (1 + sounds), leads / (1 + leads.sum(1, keepdims=True)))

    def logits(self, candidates: Candidates) -> Floats:
        """(steps, COUNT, 3): the log odds of sounding and of leading, and the bin's fraction."""
        weights, apart = self._weights, intervals(candidates.bins)
        seen = candidates.taps @ weights["read.taps"]
        seen += candidates.facts @ weights["read.facts"]
        seen = self._confer("first", np.maximum(seen, 0, out=seen), apart)
        seen = np.concatenate((seen, self._remember(seen, candidates.parents)), axis=2)
        seen = self._confer("second", seen, apart) @ weights["decide.own"] + weights["decide.bias"]
        logits: Floats = np.maximum(seen, 0) @ weights["heads.own"] + weights["heads.bias"]
        return logits

    def _confer(self, layer: str, seen: Floats, apart: Indices) -> Floats:
        """Let each candidate hear the others: by their interval from it, and all together."""
        weights, steps = self._weights, len(seen)
        heed = weights[f"{layer}.intervals"].take(apart, axis=0).reshape(steps, COUNT, -1)
        heard = (heed.swapaxes(1, 2) @ (seen @ weights[f"{layer}.say"])).reshape(steps, COUNT, -1)
        out: Floats = seen @ weights[f"{layer}.own"]
        out += heard @ weights[f"{layer}.heard"]
        out += seen.max(axis=1, keepdims=True) @ weights[f"{layer}.all"] + weights[f"{layer}.bias"]
        return np.maximum(out, 0, out=out)

    def _remember(self, seen: Floats, parents: Indices) -> Floats:
        """A gated recurrent layer, which also hears the most that any candidate remembers."""
        weights, memory = self._weights, self._memory
        own, every, size = weights["memory.own"], weights["memory.all"], memory.shape[1]
        drives = seen @ weights["memory.in"] + weights["memory.bias"]
        out = np.empty((len(seen), COUNT, size), np.float32)
        for step, drive in enumerate(drives):
            before = memory.take(parents[step], axis=0)
            drive += before @ own
            drive += memory.max(axis=0) @ every
            np.tanh(drive, out=drive)
            gate = drive[:, :size] * (0.5 - LEAST_GATE / 2) + (0.5 + LEAST_GATE / 2)
            out[step] = memory[:COUNT] = before + gate * (drive[:, size:] - before)
        return out
