"""How near a measured torque came to spinning the boss on its cone."""

from dataclasses import asdict, dataclass
from typing import Any

import numpy as np

from ...base.arrays import Floats
from ...ship.keys import KEYS
from ...ship.particulars import Particulars
from ...signals.block import Block
from . import keyless
from .particulars import mounting_keys, mounting_of, sea_temperature_c, thrust_keys, thrusts_of

_ROUNDING = 1e-9


@dataclass(frozen=True)
class LeastMargin:
    margin: float  # slip torque over the torque carried: the boss slips at 1
    time_s: float
    torque_knm: float
    speed_rpm: float
    thrust_kn: float
    slip_torque_knm: float


class SlipWatch:
    """Feed it blocks of torque in kN·m, with signed speed. `temperature_c` stands in for the ship file's sea."""

    def __init__(self, particulars: Particulars, *, temperature_c: float | None = None, has_speed: bool = True) -> None:
        speed_key = [KEYS.engine.mcr_speed_rpm] if has_speed else []
        particulars.require(*dict.fromkeys([*mounting_keys(particulars), *thrust_keys(particulars), *speed_key]))
        self.mounting = mounting_of(particulars)
        self.push_up_is_given = particulars.has(KEYS.fit.push_up_mm)
        joint = self.mounting.joint
        self.temperature_c = sea_temperature_c(particulars, joint) if temperature_c is None else temperature_c
        self.pressure_mpa = self.mounting.pressure_mpa(self.temperature_c)
        self.thrusts = thrusts_of(particulars)
        self.has_speed = has_speed
        self.least: LeastMargin | None = None  # stays None while the shaft carries no torque
        self.samples_beyond_slip = 0
        self.clipped_samples = 0
        self._mcr_speed_rpm = particulars.number(KEYS.engine.mcr_speed_rpm) if has_speed else 1.0

    def feed(self, block: Block) -> None:
        self.clipped_samples += int(np.count_nonzero(block.clipped))
        if not len(block) or not len(block := self._notable(block)):
            return
        thrust_kn = self._thrust_kn(block.speed_rpm, block.values)
        slip_knm = keyless.slip_torques_knm(self.mounting.joint, self.pressure_mpa, thrust_kn)
        load_knm = np.abs(block.values)
        with np.errstate(over="ignore"):
            margins = np.divide(slip_knm, load_knm, out=np.full(len(block), np.inf), where=load_knm > 0)
        self.samples_beyond_slip += int(np.count_nonzero(margins <= 1))
        worst = int(np.argmin(margins))
        if margins[worst] < (self.least.margin if self.least else np.inf):
            columns = (margins, block.time_s, block.values, block.speed_rpm, thrust_kn, slip_knm)
            self.least = LeastMargin(*(float(column[worst]) for column in columns))

    def _notable(self, block: Block) -> Block:
        """The samples that might slip, or lessen the least margin. In a long record they are few."""
        if self.least is None:
            return block
        slowest_rpm, fastest_rpm = block.speed_span_rpm
        speeds_rpm = np.array([slowest_rpm, fastest_rpm, min(max(0.0, slowest_rpm), fastest_rpm)])
        # The slip torque has one peak against thrust, so it is least at an end.
        thrusts_kn = self._thrust_kn(speeds_rpm, np.array([[block.values.min()], [block.values.max()]]))
        slip_knm = keyless.slip_torques_knm(self.mounting.joint, self.pressure_mpa, thrusts_kn).min()
        load_knm = (1 - _ROUNDING) * slip_knm / max(self.least.margin, 1.0)
        return block[np.flatnonzero((block.values >= load_knm) | (block.values <= -load_knm))]

    def _thrust_kn(self, speed_rpm: Floats, torque_knm: Floats) -> Floats:
        """Thrust is not measured. Whenever speed or torque is astern, the whole astern thrust is taken to pull."""
        ahead_kn = self.thrusts.ahead_kn * np.minimum(np.abs(speed_rpm) / self._mcr_speed_rpm, 1.0) ** 2
        return np.where((speed_rpm < 0) | (torque_knm < 0), self.thrusts.astern_kn, ahead_kn)

    @property
    def failures(self) -> list[str]:
        if self.least is None or self.least.margin > 1:
            return []
        return [
            f"The torque reached the fit's slip torque: {abs(self.least.torque_knm):,.5g} against "
            f"{self.least.slip_torque_knm:,.5g} kN·m at {self.least.time_s:.3f} s. Check the marks on boss and shaft."
        ]

    def as_json(self) -> dict[str, Any]:
        least = asdict(self.least) if self.least else {}
        return {
            "least_margin": least.get("margin"),
            **{key: least.get(key) for key in ("time_s", "torque_knm", "thrust_kn", "slip_torque_knm")},
            "speed_rpm": least.get("speed_rpm") if self.has_speed else None,
            "sea_temperature_c": self.temperature_c,
            "pressure_mpa": self.pressure_mpa,
            "samples_beyond_slip": self.samples_beyond_slip,
            "passes": not self.failures,
        }
