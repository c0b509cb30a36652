"""Gives cycles their damage, in the ledger's way."""

import numpy as np

from ..base.arrays import Flags, Floats
from ..ship.particulars import Particulars
from ..signals.counting.timed import TimedCycles
from ..trial import FatigueMethod, MinerSum, fatigue_method


def gated(cycles: TimedCycles, method: FatigueMethod) -> Flags:
    """The cycles that count."""
    return 2 * cycles.amplitude >= method.gate_mpa


def miner_sum(method: FatigueMethod) -> MinerSum:
    return MinerSum(method.line, method.law if method.uses_law else None)


def rate_carried(cycles: TimedCycles, particulars: Particulars) -> tuple[Floats, Floats, int]:
    """The damage and amplitude of each that counts, and the overloads. A speed that was not measured is NaN."""
    damage, amplitude_mpa = np.zeros((2, len(cycles.count)))
    overloads = 0
    for has_speed in (True, False):
        which = np.isnan(cycles.speed_rpm) != has_speed
        if which.any():
            method = fatigue_method(particulars, has_speed)
            which &= gated(cycles, method)
            miner = miner_sum(method)
            damage[which], amplitude_mpa[which] = miner.add(cycles[which]), cycles.amplitude[which]
            overloads += miner.overload_count
    return damage, amplitude_mpa, overloads
