"""Keeps back the reversals that a recording leaves open, and counts them across recordings.

A whole cycle is the same whatever comes before or after it. A half cycle is not: it may close in the next recording.
So each recording is counted alone, in any order, and their open reversals, joined in order, give the rest.
"""

import base64
from collections.abc import Sequence

import numpy as np

from ..base.arrays import Floats, Integers
from ..signals.block import Block
from ..signals.counting.counter import Cycles
from ..signals.counting.timed import BlockCounter, TimedCycles, timed
from ..trial import MinerSum

Reversal = tuple[float, float, float]  # time in s, stress in MPa, speed in rpm
_KEPT_AS_THEY_ARE = 64


def _reversals(samples: Block) -> list[Reversal]:
    return list(zip(samples.time_s.tolist(), samples.values.tolist(), samples.speed_rpm.tolist(), strict=True))


def _speed_rpm(start: Reversal, end: Reversal) -> float:
    return start[2] if abs(start[2]) > abs(end[2]) else end[2]


class SettledCounter:
    """Gives only the cycles that no other recording can change."""

    def __init__(self) -> None:
        self._counter = BlockCounter()
        self._leading: list[Reversal] = []  # of the half cycles that hold the start

    def open_reversals(self) -> str:
        """Each a `Reversal` of little-endian doubles, in Base64."""
        reversals = np.array(self._leading + _reversals(self._counter.open_samples), "<f8")
        return base64.b64encode(reversals.tobytes()).decode()

    def feed(self, block: Block, miner: MinerSum | None = None) -> list[TimedCycles]:
        """Less those that `miner` would not feel."""
        found, reach = self._counter.count(block)
        found = found.without_small(miner.least_felt_range_mpa(found, reach) if miner else 0.0)
        cycles = reach.timed(found)
        is_half = cycles.count < 1
        if not is_half.any():
            return [cycles]
        starts = _reversals(reach.samples_at(found.start[is_half]))
        halves = [half for reversal in starts for half in self._lead_on(reversal)]
        return [cycles[~is_half], TimedCycles(*np.array(halves).reshape(-1, 6).T.copy())]

    def _lead_on(self, reversal: Reversal) -> list[tuple[float, ...]]:
        """A clipped or clean signal swings between the same two values for ever, and each swing is a half cycle.

        Of three such, one stands for the outer two reversals and the others are settled, so memory stays bounded.
        """
        leading, settled = self._leading, []
        leading.append(reversal)
        while len(leading) > _KEPT_AS_THEY_ARE and (leading[-4][1], leading[-3][1]) == (leading[-2][1], reversal[1]):
            halves = list(zip(leading[-4:-1], leading[-3:], strict=True))
            kept_rpm = _speed_rpm(leading[-4], reversal)
            stand_in = next((half for half in reversed(halves) if _speed_rpm(*half) == kept_rpm), None)
            if stand_in is None:
                break
            halves.remove(stand_in)
            settled += [(abs(a[1] - b[1]) / 2, (a[1] + b[1]) / 2, 0.5, a[0], b[0], _speed_rpm(a, b)) for a, b in halves]
            del leading[-3:-1]
        return list(settled)


def unpack_reversals(text: str) -> Floats:
    return np.frombuffer(base64.b64decode(text), "<f8").reshape(-1, 3).astype(np.float64)


def open_reversals(text: str, has_speed: bool) -> Floats:
    """For `carried_cycles`."""
    reversals = unpack_reversals(text)
    if not has_speed:
        reversals[:, 2] = np.nan
    return reversals


def carried_cycles(recordings: Sequence[Floats]) -> tuple[TimedCycles, Integers, Integers]:
    """The cycles among these recordings' open reversals, and the recordings in which each starts and ends.

    Each recording is an array with a `Reversal` a row. A cycle's speed is NaN if that of either reversal is.
    """
    time_s, stress_mpa, speed_rpm = np.concatenate([np.empty((0, 3)), *recordings]).T.copy()
    owners = np.repeat(np.arange(len(recordings)), [len(reversals) for reversals in recordings]).astype(np.int64)
    counter = BlockCounter()
    parts = (
        counter.feed(Block(owners, time_s, stress_mpa, speed_rpm, np.zeros(len(owners), np.bool_))),
        counter.finish(),
    )
    starts, ends = Block.join([part[1] for part in parts]), Block.join([part[2] for part in parts])
    cycles = timed(Cycles.join([part[0] for part in parts]), starts, ends)
    cycles.speed_rpm[np.isnan(starts.speed_rpm)] = np.nan
    return cycles, starts.number, ends.number
