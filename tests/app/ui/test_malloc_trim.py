import platform

import pytest

from app.ui.malloc_trim import trim_heap
from tests.rig import resident_bytes

BLOCK_BYTES, BLOCKS = 100_000, 400  # each too small for glibc to map by itself


@pytest.mark.skipif(platform.libc_ver()[0] != "glibc", reason="other C libraries cannot be asked")
def test_memory_freed_between_lasting_blocks_goes_back_to_the_system():
    blocks = [b"x" * BLOCK_BYTES for _ in range(BLOCKS)]
    del blocks[::2]
    before = resident_bytes()
    trim_heap()
    assert before - resident_bytes() > BLOCK_BYTES * BLOCKS / 4
    assert all(block.count(b"x") == BLOCK_BYTES for block in blocks)
