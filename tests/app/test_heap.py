import platform
import subprocess
import sys

import pytest

from app.heap import trim_heap
from tests.rig import resident_bytes

BLOCK_BYTES, BLOCKS = 100_000, 400  # each too small for glibc to map by itself

pytestmark = pytest.mark.skipif(platform.libc_ver()[0] != "glibc", reason="only glibc can be asked")


def test_memory_freed_between_lasting_blocks_goes_back_to_the_system():
    blocks = [b"x" * BLOCK_BYTES for _ in range(BLOCKS)]
    del blocks[::2]
    before = resident_bytes()
    trim_heap()
    assert before - resident_bytes() > BLOCK_BYTES * BLOCKS / 4
    assert all(block.count(b"x") == BLOCK_BYTES for block in blocks)


def test_memory_that_another_thread_freed_goes_back_too():
    # Once a large block has been freed, glibc takes smaller ones from a heap, and keeps them.
    program = """import threading; from app.heap import *; from tests.rig import resident_bytes
share_one_heap()
size = 20_000_000
len(b"x" * (size + size // 2))
before = resident_bytes()
thread = threading.Thread(target=lambda: b"x" * size)
thread.start(); thread.join(); trim_heap()
print((resident_bytes() - before) / size)"""
    assert float(subprocess.check_output([sys.executable, "-c", program])) < 0.25
