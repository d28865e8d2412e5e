import sys
import threading
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from numpy.testing import assert_array_equal

from app.audio.ring import RingBuffer, RingReader


def counting(start, count):
    return np.arange(start, start + count, dtype=np.float32)[:, None] * np.float32([1, -1])


@pytest.mark.parametrize("seed", range(20))
def test_readers_get_every_sample_in_order_or_learn_how_many_they_lost(seed):
    random = np.random.default_rng(seed)
    ring = RingBuffer(8000, 2, capacity=int(random.integers(1, 60)))
    readers = [RingReader(ring) for _ in range(3)]
    for _ in range(300):
        ring.write(counting(ring.written, random.integers(0, 70 if seed % 2 else 8)))
        reader, limit = readers[random.integers(3)], int(random.integers(1, 80))
        start, waiting = reader.position, reader.available
        block, lost = reader.read(limit)
        assert lost == max(waiting - ring.capacity, 0)
        assert_array_equal(block, counting(start + lost, min(limit, waiting - lost)))


def test_concurrent_readers_never_see_a_torn_block():
    ring, done, total = RingBuffer(8000, 2, capacity=4096), threading.Event(), 3_000_000

    def read(limit):
        reader, counted = RingReader(ring), 0
        while not done.is_set() or reader.available:
            block, lost = reader.read(limit)
            assert_array_equal(block, counting(counted + lost, len(block)))
            counted += lost + len(block)
        return counted

    interval = sys.getswitchinterval()
    sys.setswitchinterval(1e-5)
    with ThreadPoolExecutor(3) as pool:
        counts = pool.map(read, (100, 3000, 5000))
        while ring.written < total:
            ring.write(counting(ring.written, 1500))
        done.set()
    sys.setswitchinterval(interval)
    assert list(counts) == [total] * 3
