"""How a process manages its memory. These are for a program to call, and not for a library."""

import atexit
import gc
import os
import sys
from contextlib import suppress

# glibc's names and numbers for: the size from which memory is mapped, the spare memory that is kept, and its heaps.
_SETTINGS = (("MMAP_THRESHOLD_", -3, 32 << 20), ("TRIM_THRESHOLD_", -1, 192 << 20), ("ARENA_MAX", -8, 1))


def reuse_freed_memory() -> None:
    """Or a stream's arrays are handed back and cleared again for every block. It holds for child processes too."""
    if sys.platform == "linux":
        import ctypes

        os.environ.setdefault("NUMPY_MADVISE_HUGEPAGE", "0")  # many arrays are filled only in part

        with suppress(OSError, AttributeError):
            for name, number, value in _SETTINGS:
                ctypes.CDLL(None).mallopt(number, value)
                os.environ.setdefault(f"MALLOC_{name}", str(value))


def collect_seldom() -> None:
    """The libraries make many lasting objects. Sweeping them slows a short run, and stalls the live page."""
    gc.set_threshold(200_000, 20, 100)
    atexit.register(gc.freeze)
