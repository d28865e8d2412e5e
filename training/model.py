"""The scout and the network in PyTorch, on whole scenes. `dspcore.detect` streams the same sums."""

from typing import Any

import numpy as np
import torch

from dspcore.detect.candidates import (
    COUNT,
    FACTS,
    KNOTS,
    PITCHES,
    REGISTERS,
    SCOUT_CHANNELS,
    SCOUT_TAPS,
    TAPS,
    Candidates,
)
from dspcore.detect.network import LEAST_GATE, intervals
from dspcore.detect.picture import BINS_PER_SEMITONE, CHANNELS, Floats

Tensor = Any  # PyTorch is not installed where the types are checked
Parameters = dict[str, Tensor]

SCOUT_WIDTH = 8
READ, WIDTH, MEMORY, DECIDE = 96, 64, 48, 48  # the layers' widths
SAID = 12  # the numbers that a candidate tells the others
# Each way of heeding the others starts at these semitones from the candidate, and is then learned.
HEEDED = (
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


def _intervals() -> Floats:
    semitones = np.arange(1 - PITCHES, PITCHES) / BINS_PER_SEMITONE
    near = [np.max([1 - 1.3 * abs(semitones - step) for step in steps], axis=0) for steps in HEEDED]
    return np.transpose(near).clip(0).astype(np.float32)


def initial_weights(seed: int) -> dict[str, Floats]:
    shapes = {
        "read.taps": (len(TAPS) * CHANNELS, READ),
        "read.facts": (FACTS, READ),
        "memory.in": (WIDTH, 2 * MEMORY),
        "memory.own": (MEMORY, 2 * MEMORY),
        "memory.all": (MEMORY, 2 * MEMORY),
        "decide.own": (WIDTH, DECIDE),
        "heads.own": (DECIDE, 3),
    }
    rng = np.random.default_rng(seed)
    weights = {
        "scout.taps": rng.normal(0, 0.1, (SCOUT_WIDTH, SCOUT_CHANNELS * len(SCOUT_TAPS))),
        "scout.register": np.full((SCOUT_WIDTH, KNOTS), 0.3),
        "scout.out": np.resize([0.5, -1], (1, SCOUT_WIDTH)),
        "memory.bias": np.append(np.linspace(-1.5, 0.5, MEMORY), np.zeros(MEMORY)),
        "decide.bias": np.zeros(DECIDE),
        "heads.bias": np.array([-2.0, -2.0, 0.0]),
    }
    for layer, width in (("first", READ), ("second", WIDTH + MEMORY)):
        shapes[f"{layer}.say"] = (width, SAID)
        shapes[f"{layer}.own"] = shapes[f"{layer}.all"] = (width, WIDTH)
        shapes[f"{layer}.heard"] = (len(HEEDED) * SAID, WIDTH)
        weights |= {f"{layer}.bias": np.zeros(WIDTH), f"{layer}.intervals": _intervals()}
    for name, shape in shapes.items():
        scale = {"all": 0.2, "taps": 3.0, "facts": 0.5}.get(name.split(".")[1], 1.0)
        weights[name] = rng.normal(0, scale / shape[0] ** 0.5, shape)
    return {name: values.astype(np.float32) for name, values in weights.items()}


def scout_scores(weights: Parameters, view: Floats) -> Tensor:
    """As `Scout.scores`, from `scout_view`."""
    register = weights["scout.register"] @ torch.from_numpy(REGISTERS).T
    hidden = torch.relu(weights["scout.taps"] @ torch.from_numpy(view) + register)
    return (weights["scout.out"] @ hidden)[:, 0]


def _confer(weights: Parameters, layer: str, seen: Tensor, apart: Tensor) -> Tensor:
    heed = weights[f"{layer}.intervals"].index_select(0, apart.flatten())
    said = seen @ weights[f"{layer}.say"]
    heard = heed.view(*seen.shape[:-1], -1).mT @ said
    every = seen.max(-2, keepdim=True).values @ weights[f"{layer}.all"] + weights[f"{layer}.bias"]
    heard = heard.view(*seen.shape[:-1], -1) @ weights[f"{layer}.heard"]
    return torch.relu(seen @ weights[f"{layer}.own"] + heard + every)


def _remember(weights: Parameters, seen: Tensor, parents: Tensor) -> Tensor:
    drives = seen @ weights["memory.in"] + weights["memory.bias"]
    inherit = torch.nn.functional.one_hot(parents, COUNT + 1)[..., :COUNT].float()
    memory, out = torch.zeros(seen.shape[1], COUNT, MEMORY), []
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
    seen = torch.from_numpy(candidates.taps) @ weights["read.taps"]
    seen = torch.relu(seen + torch.from_numpy(candidates.facts) @ weights["read.facts"])
    seen = _confer(weights, "first", seen, apart)
    seen = torch.cat((seen, _remember(weights, seen, torch.from_numpy(candidates.parents))), -1)
    seen = _confer(weights, "second", seen, apart) @ weights["decide.own"] + weights["decide.bias"]
    return torch.relu(seen) @ weights["heads.own"] + weights["heads.bias"]
