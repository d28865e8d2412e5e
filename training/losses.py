"""How wrong the salience network and the note network are on a random batch of scenes."""

from collections.abc import Sequence

import numpy as np
import torch
from numpy.random import Generator
from torch.nn.functional import binary_cross_entropy_with_logits, huber_loss, log_softmax, pad

from dspcore.detect import candidates
from dspcore.detect.candidates import PITCHES, Candidates, SalienceNetwork
from training.dataset import Scenes, unpack
from training.model import Parameters, Tensor, logits, salience_scores
from training.scenes.labels import EITHER, YES
from training.scenes.signals import STEPS

# The salience network has no memory, so it takes a little of many scenes.
SALIENCE_SCENES, SALIENCE_STEPS = 48, 2
NETWORK_SCENES = 6
MATCH_BINS = 1.6  # a candidate this near a note stands for it: a little over half a semitone
SOUNDS_WEIGHT, FRACTION_WEIGHT = 0.5, 0.5  # beside the lead's loss
MISSED_WEIGHT = 10.0  # a pitch that is no candidate is lost, while a false one is only a cost


def _draw(rng: Generator, shards: Sequence[Scenes], count: int) -> list[np.void]:
    sizes = np.array([len(shard) for shard in shards])
    chosen = rng.choice(len(shards), count, p=sizes / sizes.sum())
    return [shards[index][rng.integers(sizes[index])] for index in chosen]


def salience_loss(weights: Parameters, rng: Generator, shards: Sequence[Scenes]) -> Tensor:
    """The salience network should peak at every note that sounds or leads."""
    moments = [
        (scene, step)
        for scene in _draw(rng, shards, SALIENCE_SCENES)
        for step in rng.integers(STEPS, size=SALIENCE_STEPS)
    ]
    features = unpack(np.array([scene["features"][step] for scene, step in moments]))
    bins, sounds, leads = (
        np.array([scene["labels"][field][step] for scene, step in moments], np.float32)
        for field in ("bins", "sounds", "leads")
    )
    wanted, free = np.zeros((2, len(moments), PITCHES), bool)
    for flags, tracks, reach in (
        (wanted, (sounds == YES) | (leads == 1), 0.5),
        (free, (sounds == EITHER) | (leads > 0), 1.0),
    ):
        rows, columns = np.nonzero(tracks)
        np.logical_or.at(flags, rows, abs(bins[rows, columns, None] - np.arange(PITCHES)) <= reach)
    weight = np.where(wanted, MISSED_WEIGHT, ~free).astype(np.float32)
    scores = salience_scores(weights, candidates.salience_input(candidates.pad(features)))
    target = torch.from_numpy(wanted).float()
    return PITCHES * binary_cross_entropy_with_logits(scores, target, torch.from_numpy(weight))


def propose(weights: Parameters, scenes: Sequence[np.void]) -> Candidates:
    """The streaming salience network's candidates, shaped (steps, scenes, COUNT)."""
    arrays = {name: values.detach().numpy() for name, values in weights.items()}
    found = [SalienceNetwork(arrays).process(unpack(scene["features"])) for scene in scenes]
    return Candidates(*(np.stack(field, axis=1) for field in zip(*found, strict=True)))


def network_loss(weights: Parameters, rng: Generator, shards: Sequence[Scenes]) -> Tensor:
    """The lead's loss is the log of the worth that its chances would earn, against the best."""
    scenes = _draw(rng, shards, NETWORK_SCENES)
    found = propose(weights, scenes)
    bins, sounds, leads, blank, scored = (
        torch.from_numpy(np.stack([s["labels"][field] for s in scenes], axis=1).astype(np.float32))
        for field in ("bins", "sounds", "leads", "blank", "scored")
    )
    apart = bins[..., None, :] - torch.from_numpy(found.bins).float()[..., None]
    near = apart.abs() < MATCH_BINS
    is_note = (near & (sounds == YES)[..., None, :]).any(-1)
    free = (near & (sounds == EITHER)[..., None, :]).any(-1) & ~is_note
    worth = torch.cat(((near * leads[..., None, :]).amax(-1), blank[..., None]), -1)
    best = worth.amax(-1, keepdim=True)

    out = logits(weights, found)
    chances = log_softmax(pad(out[..., 1], (0, 1)), -1)
    lead = -torch.logsumexp(chances + (worth / (best + 1e-9) + 1e-12).log(), -1)
    lead = lead * (best[..., 0] > 0)  # or the salience network missed the note
    listed = (
        binary_cross_entropy_with_logits(out[..., 0], is_note.float(), reduction="none") * ~free
    )
    nearest = apart.gather(-1, apart.abs().argmin(-1, keepdim=True))[..., 0]
    fraction = huber_loss(out[..., 2], nearest, reduction="none", delta=0.3)
    fraction = fraction * (is_note | (worth[..., :-1] == 1))
    each = lead + (SOUNDS_WEIGHT * listed + FRACTION_WEIGHT * fraction).sum(-1)
    held = torch.from_numpy(np.stack([scene["held"] for scene in scenes], axis=1))
    return (each * scored * held).mean()
