"""Run one stage of training, saving as it goes, and check its result against the detector."""

from collections.abc import Callable, Sequence
from pathlib import Path

import numpy as np
import torch

from dspcore.arrays import Float32Array
from dspcore.detect.candidates import SalienceNetwork, Weights, pad, salience_input
from dspcore.detect.network import Network
from training import model
from training.dataset import Scenes, unpack
from training.losses import propose
from training.optimiser import State, learn
from training.progress import Progress
from training.store import writing

Loss = Callable[[model.Parameters, np.random.Generator, Sequence[Scenes]], model.Tensor]

WARM_UP_STEPS = 100
COOL_DOWN = 0.6  # the rate falls to nothing over this last share of the steps
SAVE_STEPS = 100


def _parameters(weights: Weights) -> model.Parameters:
    return {name: torch.tensor(values, requires_grad=True) for name, values in weights.items()}


def fit(
    weights: Weights,
    loss: Loss,
    curriculum: Sequence[Sequence[Scenes]],
    *,
    seed: int,
    rate: float,
    checkpoint: Path,
) -> dict[str, Float32Array]:
    """Take a step on each entry's shards, going on from `checkpoint` if it is there.

    A batch depends on the seed and the step alone, so stopping changes nothing.
    """
    parameters, done, steps = _parameters(weights), 0, len(curriculum)
    state: State = {}
    if checkpoint.exists():
        parameters, state, done = torch.load(checkpoint)
    progress, recent = Progress(loss.__name__.replace("_loss", " step"), done, steps), []
    for step in range(done, steps):
        value = loss(parameters, np.random.default_rng((seed, step, 1)), curriculum[step])
        share = min((step + 1) / WARM_UP_STEPS, 1, (1 - step / steps) / COOL_DOWN)
        learn(parameters, value, state, step, rate * share)
        recent.append(value.item())
        if (step + 1) % SAVE_STEPS == 0 or step + 1 == steps:
            with writing(checkpoint) as file:
                torch.save((parameters, state, step + 1), file)
            progress.show(step + 1, f"loss {np.mean(recent):.3f}")
            recent.clear()
    return {name: values.detach().numpy() for name, values in parameters.items()}


def disagreement(weights: Weights, scene: np.void) -> float:
    """The largest gap between the trainer's log odds and the detector's, fed a step at a time."""
    parameters, features = _parameters(weights), unpack(scene["features"])
    salience, network = SalienceNetwork(weights), Network(weights)
    streamed = np.concatenate([network.logits(salience.process(step[None])) for step in features])
    with torch.no_grad():
        whole = model.logits(parameters, propose(parameters, [scene]))[:, 0].numpy()
        scores = model.salience_scores(parameters, salience_input(pad(features))).numpy()
    salience_gap = abs(scores - salience.scores(pad(features))).max()
    return float(max(abs(whole - streamed).max(), salience_gap))
