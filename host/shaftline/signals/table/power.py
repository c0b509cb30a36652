"""Torque from a log of power and speed."""

from collections.abc import Iterator

import numpy as np

from ...base.progress import OnProgress
from ...ship.particulars import Particulars
from ..block import Block
from ..gauges.bridge import power_kw
from .signal import TableSignal

_LEAST_SPEED_SHARE = 0.05  # of MCR's: below it, a meter's offset would show as a great torque
_IDLE_POWER_SHARE = 0.005


class TorqueFromPower:
    """In kN·m, from kW. A shaft that all but stands has no torque if it has no power, or else none that is known."""

    has_speed = True
    unused_samples = 0

    def __init__(self, power: TableSignal, particulars: Particulars) -> None:
        engine = particulars.ship.engine
        self._power = power
        self._least_rpm = _LEAST_SPEED_SHARE * engine.mcr_speed_rpm if engine.mcr_speed_rpm else 1.0
        self._idle_kw = _IDLE_POWER_SHARE * (engine.mcr_power_kw or 0.0)
        self._unknown = 0
        self.sample_rate_hz = power.sample_rate_hz

    @property
    def length(self) -> int:
        return self._power.length

    @property
    def warnings(self) -> list[str]:
        averaged = "The torque is power over speed. A power meter averages, so vibration may be larger than it shows."
        unknown = f"{self._unknown:,} samples have power at under {self._least_rpm:.2g} rpm, and give no torque."
        return [*self._power.warnings, averaged, *[unknown] * bool(self._unknown)]

    def unused_between(self, first_number: int, end_number: int) -> int:  # noqa: ARG002
        return 0

    def blocks(self, on_progress: OnProgress) -> Iterator[Block]:
        unknown = 0
        for block in self._power.blocks(on_progress):
            turns = np.abs(block.speed_rpm) >= self._least_rpm
            kw_per_knm = power_kw(np.ones(len(block)), block.speed_rpm)
            torque_knm = np.divide(block.values, kw_per_knm, out=np.zeros(len(block)), where=turns)
            is_known = turns | (np.abs(block.values) <= self._idle_kw)
            unknown += int((~is_known).sum())
            self._unknown = max(self._unknown, unknown)
            yield block.with_values(torque_knm)[is_known]
