"""The amplitude of many orders together: half the range of their sum through a working cycle."""

import numpy as np
from numpy.typing import NDArray

from ..base.arrays import Floats
from ..base.compiled import compiled
from .harmonic import Phasors

_POINTS_A_PERIOD = 20  # of the top order. With a parabola through each crest, a pure sine reads within 0.03 %.
_ROWS_AT_ONCE = 256


@compiled
def _half_ranges(even: NDArray[np.float32], odd: NDArray[np.float32], found: Floats) -> None:
    """Each row is a wave over half a cycle and a point more at each end: even + odd forwards, even − odd backwards."""
    for row in range(len(even)):
        cosines, sines, total = even[row], odd[row], 0.0
        for way in (np.float32(1.0), np.float32(-1.0)):
            best, near = -np.inf, np.float32(-np.inf)
            for at in range(1, len(cosines) - 1):
                top = way * cosines[at] + abs(sines[at])
                if top > near:
                    side = np.float32(1.0) if sines[at] >= 0 else np.float32(-1.0)
                    before = way * cosines[at - 1] + side * sines[at - 1]
                    after = way * cosines[at + 1] + side * sines[at + 1]
                    if top >= before and top >= after:
                        bend = 2 * top - before - after
                        best = max(best, top + ((after - before) ** 2 / (8 * bend) if bend > 0 else 0.0))
                        near = np.float32(best - 0.05 * abs(best))
            total += max(best, 0.0)
        found[row] = total / 2


def half_range(phasors: Phasors, orders: Floats) -> Floats:
    """Over the last axis, which runs through `orders`. Those are whole or half numbers."""
    if len(orders) == 1:
        return np.abs(phasors[..., 0])
    counts = np.rint(2 * orders).astype(np.int64)
    counts //= np.gcd.reduce(counts)
    steps = max(64, _POINTS_A_PERIOD * int(counts.max()) // 2)
    angles_rad = np.outer(counts, np.arange(-1, steps + 2) * (np.pi / steps))
    cosines, sines = np.cos(angles_rad).astype(np.float32), np.sin(angles_rad).astype(np.float32)
    rows = phasors.reshape(-1, len(orders))
    found = np.empty(len(rows))
    for first in range(0, len(rows), _ROWS_AT_ONCE):
        part = rows[first : first + _ROWS_AT_ONCE]
        even, odd = part.imag.astype(np.float32) @ cosines, part.real.astype(np.float32) @ sines
        _half_ranges(even, odd, found[first : first + _ROWS_AT_ONCE])
    return found.reshape(phasors.shape[:-1])
