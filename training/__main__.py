"""`./run train`: make scenes, train the salience and the note network, and write the weights."""

import argparse
import math
import sys
from pathlib import Path

import numpy as np
import torch
from numpy.typing import NDArray

from dspcore.detect.candidates import Weights
from training import dataset
from training.dataset import Draw, Scenes
from training.fit import Loss, disagreement, fit
from training.losses import network_loss, salience_loss
from training.model import initial_weights
from training.scenes.bowed import draw_bowed
from training.scenes.hard_notes import draw_hard_note
from training.scenes.mix import draw_scene
from training.scenes.solos import draw_solo
from training.scenes.tones import draw_tones
from training.store import writing

ROOT = Path(__file__).resolve().parent.parent
# The salience network trains for this share of the steps. So long does the note network train
# before the plain tones join the rooms.
EARLY_SHARE = 0.2
TONES_SHARE = 0.3  # scenes of plain tones, for each in a room
# The third stage takes this share of the steps again, at a lower rate. Difficult solo notes then
# join the rest, each as often as two other scenes.
LATE_SHARE, SOLOS_SHARE = 0.16, 0.2
# The fourth stage takes this share of the steps, on new scenes in which the network rests as it
# does in the detector. Their numbers are shares of `--scenes`.
RESTING_SHARE = 1 / 3
RESTING_SCENES: dict[Draw, float] = {
    draw_scene: 0.4,
    draw_tones: 0.11,
    draw_solo: 0.13,
    draw_hard_note: 0.16,
}
# The fifth is short. Bowed notes join those scenes, each as often as two others.
BOWED_STEPS_SHARE, BOWED_SHARE = 0.055, 0.045
SALIENCE_RATE, NETWORK_RATE, LATE_RATE, RESTING_RATE, BOWED_RATE = 2e-2, 4e-3, 1.2e-3, 1e-3, 4e-4
AGREEMENT = 0.01  # in log odds; rounding alone leaves a hundredth of this


def _count(text: str) -> int:
    if not text.isdecimal() or int(text) < 1:
        raise argparse.ArgumentTypeError(f"expected a whole number from 1; got {text!r}")
    return int(text)


def _arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(
        "./run train",
        description="Train the note detector. The same command goes on where it was stopped.",
        formatter_class=argparse.ArgumentDefaultsHelpFormatter,
    )
    add = parser.add_argument
    add(
        "--seed", type=_count, default=1, help="decides the scenes, the first weights and the order"
    )
    add("--scenes", type=_count, default=11000, help="each takes 370 kB in the cache")
    add("--steps", type=_count, default=9000, help="of the network's training")
    add("--cache", type=Path, default=ROOT / "build/training", help="empty it if the code changes")
    add("--start", type=Path, help="skip three stages, and begin from this file of weights")
    add("--out", type=Path, default=ROOT / "dspcore/detect/weights.npz", help="the file to write")
    return parser.parse_args()


def _fit(
    args: argparse.Namespace,
    weights: Weights,
    loss: Loss,
    rate: float,
    curriculum: list[list[Scenes]],
) -> Weights:
    name = f"{loss.__name__}-{args.scenes}-{len(curriculum)}-{rate:g}.pt"
    checkpoint = args.cache / f"seed-{args.seed}" / name
    return fit(weights, loss, curriculum, seed=args.seed, rate=rate, checkpoint=checkpoint)


def _halves(weights: Weights) -> dict[str, NDArray[np.float16]]:
    return {name: values.astype(np.float16) for name, values in weights.items()}


def _train_on_every_step(args: argparse.Namespace) -> Weights:
    """The first three stages, from nothing."""
    rooms = dataset.shards(draw_scene, args.cache, args.seed, args.scenes)
    tones = dataset.shards(draw_tones, args.cache, args.seed, math.ceil(TONES_SHARE * args.scenes))
    solos = dataset.shards(draw_solo, args.cache, args.seed, math.ceil(SOLOS_SHARE * args.scenes))
    early, late = round(EARLY_SHARE * args.steps), math.ceil(LATE_SHARE * args.steps)
    weights: Weights = initial_weights(args.seed)
    for loss, rate, curriculum in (
        (salience_loss, SALIENCE_RATE, [rooms + tones] * (1 + early)),
        (network_loss, NETWORK_RATE, [rooms] * early + [rooms + tones] * (args.steps - early)),
        (network_loss, LATE_RATE, [rooms + tones + 2 * solos] * late),
    ):
        weights = _fit(args, weights, loss, rate, curriculum)
    return weights


def main() -> None:
    args = _arguments()
    torch.set_num_threads(1)  # the matrices are too small to gain from more
    torch.set_flush_denormal(True)
    # The fourth stage begins from rounded weights, so that it can as well begin from a file.
    rounded = np.load(args.start) if args.start else _halves(_train_on_every_step(args))
    weights: Weights = {name: values.astype(np.float32) for name, values in rounded.items()}
    scenes = []
    for draw, share in RESTING_SCENES.items():
        count = math.ceil(share * args.scenes)
        scenes += dataset.shards(draw, args.cache, args.seed + 1, count, rests=True)
    steps = math.ceil(RESTING_SHARE * args.steps)
    weights = _fit(args, weights, network_loss, RESTING_RATE, [scenes] * steps)
    count = math.ceil(BOWED_SHARE * args.scenes)
    scenes += 2 * dataset.shards(draw_bowed, args.cache, args.seed + 1, count, rests=True)
    steps = math.ceil(BOWED_STEPS_SHARE * args.steps)
    weights = _fit(args, weights, network_loss, BOWED_RATE, [scenes] * steps)

    gap = disagreement(weights, scenes[0][0])
    if not gap < AGREEMENT:
        sys.exit(f"training/model.py and dspcore/detect differ by {gap:g}. Make them the same.")
    with writing(args.out) as file:
        np.savez_compressed(file, allow_pickle=False, **_halves(weights))
    print(f"Wrote {args.out}. The trainer's network and the detector's agree within {gap:.0e}.")


if __name__ == "__main__":
    try:
        main()
    except KeyboardInterrupt:
        sys.exit("Stopped. The same command goes on from here.")
