"""Handing freed memory back to the system.

glibc gives back only the top of its heap. One small lasting block above the large arrays and
pictures of a view that has been left keeps them all resident, for as long as the program runs.
Trimming saves 5 MB in the Analyzer, and 23 MB after the talk.
"""

import ctypes
import sys


def trim_heap() -> None:
    """Release the heap's free pages. Only glibc has the call; elsewhere this does nothing."""
    if sys.platform == "linux" and (trim := getattr(ctypes.CDLL(None), "malloc_trim", None)):
        trim(ctypes.c_size_t(0))
