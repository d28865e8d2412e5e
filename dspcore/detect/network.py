"""The note network: which candidates sound, and which of them the tuner should follow.

It is a dense layer, attention between the candidates, a gated recurrent unit, attention again, and
three outputs.

Every candidate passes through the same weights. Matrices are multiplied a step at a time, even in
a batch, so that rounding cannot depend on how the stream was cut. About a million multiplications
a step. `training/model.py` is the same network for PyTorch.
"""

from functools import cache
from importlib.resources import files
from typing import NamedTuple

import numpy as np

from dspcore.arrays import Float32Array
from dspcore.detect.candidates import COUNT, PITCHES, Candidates, Indices, Weights

LEAST_GATE = 0.02  # memory is renewed within a second or so, so a long run is like a short one


class NoteProbabilities(NamedTuple):
    """For each step and candidate."""

    bins: Float32Array  # its place on the grid, with the fraction
    sounds: Float32Array  # the probability that it is a note
    leads: Float32Array  # the probability that it is the tuner's note, against the rest and none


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
        self._memory = np.zeros((COUNT + 1, size), np.float32)  # the last row stays 0, for new ones

    def process(self, candidates: Candidates) -> NoteProbabilities:
        """Take one step or more."""
        logits = np.minimum(self.logits(candidates), 50)
        odds = np.exp(logits[..., :2])
        sounds, leads = odds[..., 0], odds[..., 1]
        bins = candidates.bins.astype(np.float32) + logits[..., 2]
        return NoteProbabilities(
            bins, sounds / (1 + sounds), leads / (1 + leads.sum(1, keepdims=True))
        )

    def logits(self, candidates: Candidates) -> Float32Array:
        """(steps, COUNT, 3): the log odds of sounding and of leading, and the bin's fraction."""
        weights = self._weights
        apart = intervals(candidates.bins)
        hidden = candidates.taps @ weights["read.taps"]
        hidden += candidates.scalars @ weights["read.facts"]
        hidden = self._attend("first", np.maximum(hidden, 0, out=hidden), apart)
        memory = self._remember(hidden, candidates.parents)
        hidden = self._attend("second", np.concatenate((hidden, memory), axis=2), apart)
        hidden = hidden @ weights["decide.own"] + weights["decide.bias"]
        logits: Float32Array = np.maximum(hidden, 0) @ weights["heads.own"] + weights["heads.bias"]
        return logits

    def _attend(self, layer: str, hidden: Float32Array, apart: Indices) -> Float32Array:
        """Mix each candidate with the others: weighted by their interval, and by max pooling."""
        weights = self._weights
        steps = len(hidden)
        attention = weights[f"{layer}.intervals"].take(apart, axis=0).reshape(steps, COUNT, -1)
        attended = (attention.swapaxes(1, 2) @ (hidden @ weights[f"{layer}.values"])).reshape(
            steps, COUNT, -1
        )
        out: Float32Array = hidden @ weights[f"{layer}.own"]
        out += attended @ weights[f"{layer}.attended"]
        out += (
            hidden.max(axis=1, keepdims=True) @ weights[f"{layer}.all"] + weights[f"{layer}.bias"]
        )
        return np.maximum(out, 0, out=out)

    def _remember(self, hidden: Float32Array, parents: Indices) -> Float32Array:
        """A gated recurrent layer, which also takes the maximum over all candidates' memories."""
        weights, memory = self._weights, self._memory
        own, every = weights["memory.own"], weights["memory.all"]
        size = memory.shape[1]
        drives = hidden @ weights["memory.in"] + weights["memory.bias"]
        out = np.empty((len(hidden), COUNT, size), np.float32)
        for step, drive in enumerate(drives):
            before = memory.take(parents[step], axis=0)
            drive += before @ own
            drive += memory.max(axis=0) @ every
            np.tanh(drive, out=drive)
            gate = drive[:, :size] * (0.5 - LEAST_GATE / 2) + (0.5 + LEAST_GATE / 2)
            out[step] = memory[:COUNT] = before + gate * (drive[:, size:] - before)
        return out
