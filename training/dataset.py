"""Scenes as the network sees them, made in shards that are kept on disk."""

from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from dspcore.arrays import Float32Array
from dspcore.detect.features import BINS, CHANNELS, FeatureExtractor
from dspcore.detect.front_end import FAINTEST_LEVEL, TOP_HZ
from dspcore.detect.schedule import NetworkSchedule
from dspcore.fourier.resample import frames
from dspcore.sinusoids.picker import PeakPicker
from dspcore.tuner.pitch import WINDOWS
from training.progress import Progress
from training.scenes.labels import LABELS
from training.scenes.signals import RATE_HZ, STEP, STEPS
from training.store import kept

SHARD = 250
SCENE = np.dtype(  # 370 kB
    [
        ("features", "u1", (STEPS, CHANNELS, BINS)),
        ("labels", LABELS),
        ("held", "u1", STEPS),  # for how many steps each answer stands; 0 after the last
    ]
)
Scenes = NDArray[Any]
Draw = Callable[[np.random.Generator, Path], tuple[Float32Array, np.void]]


def _scheduled_steps(windows: Float32Array) -> list[int]:
    """The steps at which the detector would run its network."""
    picker = PeakPicker(RATE_HZ, WINDOWS.short_s, TOP_HZ)
    power = np.square(np.abs(picker.transform(windows)))
    intervals = NetworkSchedule(picker.bins, FAINTEST_LEVEL).process(power, 0)
    return [step for step, interval in enumerate(intervals) if step % interval == 0]


def _make(draw: Draw, cache: Path, seed: int, numbers: range, *, rests: bool) -> Scenes:
    scenes, extractor = np.zeros(len(numbers), SCENE), FeatureExtractor(RATE_HZ)
    for number, scene in zip(numbers, scenes, strict=True):
        sound, labels = draw(np.random.default_rng((seed, number)), cache)
        sound = np.concatenate((np.zeros(extractor.size - STEP, np.float32), sound))
        windows = frames(sound, extractor.size, STEP)
        steps = _scheduled_steps(windows) if rests else list(range(STEPS))
        extractor.reset()
        scene["features"][: len(steps)] = np.rint(255 * extractor.process(windows[steps]))
        scene["held"][: len(steps)] = np.diff([*steps, STEPS])
        for field in LABELS.names or ():
            scene["labels"][field][: len(steps)] = labels[field][steps]
    return scenes


def shards(draw: Draw, cache: Path, seed: int, total: int, *, rests: bool = False) -> list[Scenes]:
    """`total` scenes, of which those that are not in the cache are made.

    Each depends on the seed and its number alone. With `rests`, a scene keeps only the steps at
    which the detector would run its network.
    """
    name = draw.__name__.removeprefix("draw_") + "-rests" * rests
    progress, made = Progress(name, 0, total), []
    for first in range(0, total, SHARD):
        numbers = range(first, min(first + SHARD, total))
        path = cache / f"seed-{seed}" / f"{name}-{first}-{len(numbers)}.npy"
        made.append(kept(path, partial(_make, draw, cache, seed, numbers, rests=rests)))
        progress.show(numbers.stop)
    return made


def unpack(stored: NDArray[np.uint8]) -> Float32Array:
    """Undo the packing into bytes."""
    return stored * np.float32(1 / 255)
