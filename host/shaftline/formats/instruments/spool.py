"""Keeps arrays in a temporary file, for the formats that cannot be read a block at a time from their own."""

import tempfile
import threading
import weakref
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

import numpy as np

from ...base.arrays import Floats

_VALUES_AT_ONCE = 1 << 18


class Spool:
    def __init__(self) -> None:
        self._file = tempfile.TemporaryFile()  # noqa: SIM115
        self._lock = threading.Lock()
        self._length = 0
        weakref.finalize(self, self._file.close)

    def add(self, parts: Iterable[Any]) -> "Spooled":
        """One array, from its parts in their order. Add all arrays before reading any."""
        first = self._length
        for part in parts:
            for start in range(0, len(part), _VALUES_AT_ONCE):
                self._file.write(np.ascontiguousarray(part[start : start + _VALUES_AT_ONCE], np.float64).data)
            self._length += len(part)
        return Spooled(self, first, self._length - first)

    def read(self, start: int, end: int) -> Floats:
        with self._lock:
            self._file.seek(8 * start)
            return np.frombuffer(self._file.read(8 * (end - start)), np.float64)


@dataclass(frozen=True)
class Spooled:
    spool: Spool
    first: int
    length: int

    def __len__(self) -> int:
        return self.length

    def __getitem__(self, span: slice) -> Floats:
        start, end, _ = span.indices(self.length)
        return self.spool.read(self.first + start, self.first + end)
