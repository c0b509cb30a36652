"""Keeps a stream's arrays from being handed back to the system, and cleared again, for every block."""

import os
import sys
from contextlib import suppress

# glibc's names and numbers for: the size from which memory is mapped, the spare memory that is kept, and its heaps.
_SETTINGS = (("MMAP_THRESHOLD_", -3, 32 << 20), ("TRIM_THRESHOLD_", -1, 192 << 20), ("ARENA_MAX", -8, 1))


def reuse_freed_memory() -> None:
    """For this process and those that it starts. It is for a program to call, and not for a library."""
    if sys.platform == "linux":
        import ctypes

        os.environ.setdefault("NUMPY_MADVISE_HUGEPAGE", "0")  # many arrays are filled only in part

        with suppress(OSError, AttributeError):
            for name, number, value in _SETTINGS:
                ctypes.CDLL(None).mallopt(number, value)
                os.environ.setdefault(f"MALLOC_{name}", str(value))
