"""Scenes as the network sees them, made in shards that are kept on disk."""

from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from dspcore.arrays import Float32Array
from dspcore.detect.features import BINS, CHANNELS, FeatureExtractor
from dspcore.fourier.resample import frames
from training.progress import Progress
from training.scenes.labels import LABELS
from training.scenes.signals import RATE_HZ, STEP, STEPS
from training.store import kept

SHARD = 250
SCENE = np.dtype([("features", "u1", (STEPS, CHANNELS, BINS)), ("labels", LABELS)])  # 370 kB
Scenes = NDArray[Any]
Draw = Callable[[np.random.Generator, Path], tuple[Float32Array, np.void]]


def _make(draw: Draw, cache: Path, seed: int, first: int, count: int) -> Scenes:
    scenes, extractor = np.zeros(count, SCENE), FeatureExtractor(RATE_HZ)
    for index, scene in enumerate(scenes, first):
        sound, scene["labels"] = draw(np.random.default_rng((seed, index)), cache)
        sound = np.concatenate((np.zeros(extractor.size - STEP, np.float32), sound))
        extractor.reset()
        scene["features"] = np.rint(255 * extractor.process(frames(sound, extractor.size, STEP)))
    return scenes


def _shard(draw: Draw, cache: Path, seed: int, total: int, first: int) -> Scenes:
    """The scenes from number `first` on. Each depends on the seed and its number alone."""
    count = min(SHARD, total - first)
    path = cache / f"seed-{seed}" / f"{draw.__name__}-{first}-{count}.npy"
    return kept(path, partial(_make, draw, cache, seed, first, count))


def shards(draw: Draw, cache: Path, seed: int, total: int) -> list[Scenes]:
    """`total` scenes, of which those that are not in the cache are made."""
    progress, made = Progress(draw.__name__.removeprefix("draw_"), 0, total), []
    for first in range(0, total, SHARD):
        made.append(_shard(draw, cache, seed, total, first))
        progress.show(first + len(made[-1]))
    return made


def unpack(stored: NDArray[np.uint8]) -> Float32Array:
    """Undo the packing into bytes."""
    return stored * np.float32(1 / 255)
