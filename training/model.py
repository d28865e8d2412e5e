"""Both networks in PyTorch, on whole scenes. `dspcore.detect` streams the same sums."""

from typing import Any

import numpy as np
import torch

from dspcore.arrays import Float32Array
from dspcore.detect.candidates import (
    COUNT,
    KNOTS,
    PITCHES,
    REGISTERS,
    SALIENCE_CHANNELS,
    SALIENCE_TAPS,
    SCALARS,
    TAPS,
    Candidates,
)
from dspcore.detect.features import BINS_PER_SEMITONE, CHANNELS
from dspcore.detect.network import LEAST_GATE, intervals

Tensor = Any  # PyTorch is not installed where the types are checked
Parameters = dict[str, Tensor]

SALIENCE_WIDTH = 8
READ, WIDTH, MEMORY, DECIDE = 96, 64, 48, 48  # the layers' widths
VALUE_WIDTH = 12  # the size of the vector that a candidate passes to the others
# Each attention head starts at these semitones from the candidate, and is then learned.
ATTENDED_SEMITONES = (
    (12,),
    (-12,),
    (19,),
    (-19,),
    (24, 36),
    (-24, -36),
    (28, 31, 34),
    (7, -5),
    (-7, 5),
    (-1, 1),
)


def _intervals() -> Float32Array:
    semitones = np.arange(1 - PITCHES, PITCHES) / BINS_PER_SEMITONE
    near = [
        np.max([1 - 1.3 * abs(semitones - step) for step in steps], axis=0)
        for steps in ATTENDED_SEMITONES
    ]
    return np.transpose(near).clip(0).astype(np.float32)


def initial_weights(seed: int) -> dict[str, Float32Array]:
    shapes = {
        "read.taps": (len(TAPS) * CHANNELS, READ),
        "read.facts": (SCALARS, READ),
        "memory.in": (WIDTH, 2 * MEMORY),
        "memory.own": (MEMORY, 2 * MEMORY),
        "memory.all": (MEMORY, 2 * MEMORY),
        "decide.own": (WIDTH, DECIDE),
        "heads.own": (DECIDE, 3),
    }
    rng = np.random.default_rng(seed)
    weights = {
        "salience.taps": rng.normal(
            0, 0.1, (SALIENCE_WIDTH, SALIENCE_CHANNELS * len(SALIENCE_TAPS))
        ),
        "salience.register": np.full((SALIENCE_WIDTH, KNOTS), 0.3),
        "salience.out": np.resize([0.5, -1], (1, SALIENCE_WIDTH)),
        "memory.bias": np.append(np.linspace(-1.5, 0.5, MEMORY), np.zeros(MEMORY)),
        "decide.bias": np.zeros(DECIDE),
        "heads.bias": np.array([-2.0, -2.0, 0.0]),
    }
    for layer, width in (("first", READ), ("second", WIDTH + MEMORY)):
        shapes[f"{layer}.values"] = (width, VALUE_WIDTH)
        shapes[f"{layer}.own"] = shapes[f"{layer}.all"] = (width, WIDTH)
        shapes[f"{layer}.attended"] = (len(ATTENDED_SEMITONES) * VALUE_WIDTH, WIDTH)
        weights |= {f"{layer}.bias": np.zeros(WIDTH), f"{layer}.intervals": _intervals()}
    for name, shape in shapes.items():
        scale = {"all": 0.2, "taps": 3.0, "facts": 0.5}.get(name.split(".")[1], 1.0)
        weights[name] = rng.normal(0, scale / shape[0] ** 0.5, shape)
    return {name: values.astype(np.float32) for name, values in weights.items()}


def salience_scores(weights: Parameters, view: Float32Array) -> Tensor:
    """As `SalienceNetwork.scores`, from `salience_input`."""
    register = weights["salience.register"] @ torch.from_numpy(REGISTERS).T
    hidden = torch.relu(weights["salience.taps"] @ torch.from_numpy(view) + register)
    return (weights["salience.out"] @ hidden)[:, 0]


def _attend(weights: Parameters, layer: str, hidden: Tensor, apart: Tensor) -> Tensor:
    attention = weights[f"{layer}.intervals"].index_select(0, apart.flatten())
    values = hidden @ weights[f"{layer}.values"]
    attended = attention.view(*hidden.shape[:-1], -1).mT @ values
    every = hidden.max(-2, keepdim=True).values @ weights[f"{layer}.all"] + weights[f"{layer}.bias"]
    attended = attended.view(*hidden.shape[:-1], -1) @ weights[f"{layer}.attended"]
    return torch.relu(hidden @ weights[f"{layer}.own"] + attended + every)


def _remember(weights: Parameters, hidden: Tensor, parents: Tensor) -> Tensor:
    drives = hidden @ weights["memory.in"] + weights["memory.bias"]
    inherit = torch.nn.functional.one_hot(parents, COUNT + 1)[..., :COUNT].float()
    memory, out = torch.zeros(hidden.shape[1], COUNT, MEMORY), []
    for drive, links in zip(drives.unbind(), inherit.unbind(), strict=True):
        before = torch.bmm(links, memory)
        every = memory.max(1, keepdim=True).values.relu() @ weights["memory.all"]
        gate, new = torch.tanh(drive + before @ weights["memory.own"] + every).chunk(2, -1)
        memory = torch.lerp(before, new, gate * (0.5 - LEAST_GATE / 2) + (0.5 + LEAST_GATE / 2))
        out.append(memory)
    return torch.stack(out)


def logits(weights: Parameters, candidates: Candidates) -> Tensor:
    """As `Network.logits`, for candidates shaped (steps, scenes, COUNT)."""
    apart = torch.from_numpy(intervals(candidates.bins))
    hidden = torch.from_numpy(candidates.taps) @ weights["read.taps"]
    hidden = torch.relu(hidden + torch.from_numpy(candidates.scalars) @ weights["read.facts"])
    hidden = _attend(weights, "first", hidden, apart)
    memory = _remember(weights, hidden, torch.from_numpy(candidates.parents))
    hidden = _attend(weights, "second", torch.cat((hidden, memory), -1), apart)
    hidden = hidden @ weights["decide.own"] + weights["decide.bias"]
    return torch.relu(hidden) @ weights["heads.own"] + weights["heads.bias"]
