"""Array types, and the few streaming helpers that several calculations share."""

import math
from dataclasses import dataclass
from typing import TypeVar

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Integers = NDArray[np.int64]
Flags = NDArray[np.bool_]
Quantity = TypeVar("Quantity", float, Floats)

RAD_S_PER_RPM = math.pi / 30


def add_in_order(total: float, terms: Floats) -> float:
    """`total` plus `terms`, one by one, so that not even rounding depends on where blocks are cut."""
    from .loops import extent_in_order

    return extent_in_order(terms, total)[1]


def true_runs(flags: Flags) -> tuple[Integers, Integers]:
    """The first and the last index of each run of True."""
    changes = np.flatnonzero(np.diff(flags, prepend=False, append=False))
    return changes[0::2], changes[1::2] - 1


@dataclass(frozen=True)
class Extent:
    min: float
    mean: float
    max: float

    def scaled(self, factor: float, offset: float = 0.0) -> "Extent":
        ends = self.min * factor + offset, self.max * factor + offset
        return Extent(min(ends), self.mean * factor + offset, max(ends))


class RunningExtent:
    def __init__(self) -> None:
        self.count = 0
        self._least, self._total, self._most = math.inf, 0.0, -math.inf

    def add(self, values: Floats) -> None:
        from .loops import extent_in_order

        self._extend(len(values), *extent_in_order(values, self._total))

    def add_in_any_order(self, values: Floats) -> None:
        """The mean's last digits depend on where blocks are cut, but no compiler has to be loaded."""
        if len(values):
            self._extend(len(values), float(values.min()), self._total + float(values.sum()), float(values.max()))

    def _extend(self, count: int, least: float, total: float, most: float) -> None:
        self.count += count
        self._least, self._total, self._most = min(self._least, least), total, max(self._most, most)

    def result(self) -> Extent | None:
        return Extent(self._least, self._total / self.count, self._most) if self.count else None
