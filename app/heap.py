"""Keeping glibc's heap small in a program that runs for hours. Elsewhere this does nothing."""

import ctypes
import sys

_M_ARENA_MAX = -8  # from malloc.h


def share_one_heap() -> None:
    """Call this before any thread starts.

    Otherwise each thread gets a heap of its own, whose free end `trim_heap` cannot release. So
    every thread that once held large arrays would keep their memory.
    """
    _call("mallopt", _M_ARENA_MAX, 1)


def trim_heap() -> None:
    """Release the heap's free pages. That saves 5 MB in the Analyzer, and 23 MB after the talk.

    By itself glibc gives back only the top of its heap, so one small lasting block above the large
    arrays and pictures of a view that has been left would keep them all resident.
    """
    _call("malloc_trim", ctypes.c_size_t(0))


def _call(name: str, *arguments: object) -> None:
    if sys.platform == "linux" and (function := getattr(ctypes.CDLL(None), name, None)):
        function(*arguments)
