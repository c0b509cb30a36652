"""A slip investigated from its evidence: the steps of Baik (2011) that hold, and the right form of the others."""

from dataclasses import asdict, dataclass
from typing import Any

import numpy as np

from ...base.errors import InputError
from ...ship.keys import KEYS
from ...ship.particulars import Particulars
from . import evidence, keyless
from .check import ASTERN_TORQUE_RATIO
from .evidence import CompressionCurve
from .particulars import mounting_keys, mounting_of, sea_temperature_c, thrust_keys, thrusts_of

_PIN_KEYS = (KEYS.fit.evidence.pin_diameter_mm, KEYS.fit.evidence.pin_shear_strength_mpa)
_LEAST_DENTING_MPA = 1.0


@dataclass(frozen=True)
class DentLoad:
    """Of one dent, of which `count` were found."""

    count: int
    depth_mm: float
    radius_m: float
    area_mm2: float
    stress_mpa: float
    force_kn: float
    torque_knm: float
    dents_to_slip: float


@dataclass(frozen=True)
class TemperatureChange:
    mounting_temperature_c: float
    sea_temperature_c: float
    tightening_percent: float  # of the cone's diameter; negative where the boss loosens
    mounting_pressure_mpa: float
    sea_pressure_mpa: float
    mounting_slip_torque_knm: float
    sea_slip_torque_knm: float


@dataclass(frozen=True)
class PinCheck:
    shear_force_kn: float
    load_kn: float
    shears: bool


class Investigation:
    """`curve` stands in for the ship file's compression curve."""

    def __init__(self, particulars: Particulars, curve: CompressionCurve | None = None) -> None:
        keys = [
            KEYS.engine.mcr_speed_rpm,
            KEYS.propeller.diameter_m,
            *thrust_keys(particulars),
            *mounting_keys(particulars),
        ]
        keys += [] if particulars.has(KEYS.engine.mcr_torque_knm) else [KEYS.engine.mcr_power_kw]
        particulars.require(*dict.fromkeys([*keys, *(_PIN_KEYS if any(map(particulars.has, _PIN_KEYS)) else ())]))
        self.particulars = particulars
        self.mounting = mounting_of(particulars)
        joint = self.mounting.joint
        self.mcr_torque_knm = particulars.mcr_torque_knm()
        self.diameter_m = particulars.number(KEYS.propeller.diameter_m)
        self.tip_force_kn = evidence.tip_force_kn(self.mcr_torque_knm, self.diameter_m)
        self.design_tip_force_kn = keyless.RULE_SAFETY * self.tip_force_kn
        self.tip_speed_m_per_s = evidence.tip_speed_m_per_s(
            particulars.number(KEYS.engine.mcr_speed_rpm), self.diameter_m
        )
        self.sea_temperature_c = sea_temperature_c(particulars, joint)
        thrusts = thrusts_of(particulars)
        self.ahead_slip_torque_knm = self.mounting.slip_torque_knm(self.sea_temperature_c, thrusts.ahead_kn)
        self.astern_slip_torque_knm = self.mounting.slip_torque_knm(self.sea_temperature_c, thrusts.astern_kn)
        self.slip_torque_knm = min(self.ahead_slip_torque_knm, self.astern_slip_torque_knm)
        per_mpa_knm = keyless.slip_torque_knm(joint, 1.0)
        self.holding_pressure_mpa = keyless.RULE_SAFETY * self.mcr_torque_knm / per_mpa_knm if per_mpa_knm else None
        self.temperature = self._temperature_change()
        self.curve = curve or self._listed_curve()
        self.dents = [self._dent(number) for number in range(1, len(particulars.ship.fit.evidence.dent or []) + 1)]
        self.pin = self._pin() if particulars.has(_PIN_KEYS[0]) else None

    def _temperature_change(self) -> TemperatureChange:
        mounting, joint = self.mounting, self.mounting.joint
        ends_c = (mounting.temperature_c, self.sea_temperature_c)
        return TemperatureChange(
            *ends_c,
            100 * (joint.boss.expansion_per_k - joint.shaft.expansion_per_k) * (ends_c[0] - ends_c[1]),
            *map(mounting.pressure_mpa, ends_c),
            *map(mounting.slip_torque_knm, ends_c),
        )

    def _listed_curve(self) -> CompressionCurve | None:
        points = self.particulars.ship.fit.evidence.compression
        if not points:
            return None
        return CompressionCurve(*np.array([(point.shortening_mm, point.stress_mpa) for point in points]).T)

    def _dent(self, number: int) -> DentLoad:
        particulars, key = self.particulars, KEYS.fit.evidence.dent.entry(number)
        origin = particulars.file.origin
        if self.curve is None:
            raise InputError(f"{origin}: a dent needs a compression curve. Add fit.evidence.compression or --curve.")
        depth_mm, width_mm, length_mm, radius_m = map(
            particulars.number, (key.depth_mm, key.width_mm, key.length_mm, key.radius_m)
        )
        if radius_m > self.diameter_m / 2:
            raise InputError(
                f"{origin}: {key.radius_m} is {radius_m:g}, beyond the blade's tip at {self.diameter_m / 2:g} m. "
                "Give its distance from the shaft's axis."
            )
        stress_mpa = self.curve.stress_at_mpa(depth_mm)
        if stress_mpa is None or stress_mpa < _LEAST_DENTING_MPA:
            raise InputError(
                f"{origin}: the compression curve gives no stress at {key.depth_mm} = {depth_mm:g}; it runs from "
                f"{self.curve.shortening_mm[0]:g} to {self.curve.shortening_mm[-1]:g} mm. Give a curve that covers it."
            )
        area_mm2 = evidence.dent_area_mm2(width_mm, length_mm)
        force_kn = area_mm2 * stress_mpa / 1e3
        torque_knm = force_kn * radius_m
        count = int(particulars.value(key.count))
        return DentLoad(
            count=count,
            depth_mm=depth_mm,
            radius_m=radius_m,
            area_mm2=area_mm2,
            stress_mpa=stress_mpa,
            force_kn=force_kn,
            torque_knm=torque_knm,
            dents_to_slip=self.slip_torque_knm / torque_knm,
        )

    def _pin(self) -> PinCheck:
        shear_force_kn = evidence.pin_shear_force_kn(*map(self.particulars.number, _PIN_KEYS))
        load_kn = self.particulars.value(KEYS.fit.evidence.nut_friction) * self.design_tip_force_kn
        return PinCheck(shear_force_kn, load_kn, load_kn > shear_force_kn)

    @property
    def dents_torque_knm(self) -> float | None:
        """Had all the dents been made at the same instant."""
        return sum(dent.count * dent.torque_knm for dent in self.dents) if self.dents else None

    @property
    def worst_torque_knm(self) -> float:
        """All the dents at once, on top of the greatest torque astern."""
        return (self.dents_torque_knm or 0.0) + ASTERN_TORQUE_RATIO * self.mcr_torque_knm

    @property
    def explains_slip(self) -> bool:
        return self.worst_torque_knm >= self.slip_torque_knm

    @property
    def cautions(self) -> list[str]:
        cautions = list(self.particulars.warnings)
        if not self.particulars.has(KEYS.fit.push_up_mm):
            cautions.append(
                "No push-up is given, so the fit was taken to be the least that UR K3 allows. A short push-up would "
                "slip sooner: add fit.push_up_mm and fit.mounting_temperature_c from the fitting record."
            )
        if not self.particulars.has(KEYS.fit.sea_temperature_c):
            cautions.append("The sea's temperature is not given, so the worst was taken. Add fit.sea_temperature_c.")
        if not self.dents:
            cautions.append("No dent was assessed. List them under [[fit.evidence.dent]].")
        if not self.pin:
            cautions.append(f"The locking pin was not assessed. It needs {' and '.join(_PIN_KEYS)}.")
        return cautions

    def as_json(self) -> dict[str, Any]:
        joint = self.mounting.joint
        return {
            "ship": self.particulars.name,
            "mcr_torque_knm": self.mcr_torque_knm,
            "tip_force_kn": self.tip_force_kn,
            "design_tip_force_kn": self.design_tip_force_kn,
            "tip_speed_m_per_s": self.tip_speed_m_per_s,
            "astern_torque_knm": ASTERN_TORQUE_RATIO * self.mcr_torque_knm,
            "astern_reserve_knm": (keyless.RULE_SAFETY - ASTERN_TORQUE_RATIO) * self.mcr_torque_knm,
            "mean_diameter_mm": joint.mean_diameter_mm,
            "contact_area_mm2": joint.area_mm2,
            "holding_pressure_mpa": self.holding_pressure_mpa,
            "ahead_slip_torque_knm": self.ahead_slip_torque_knm,
            "astern_slip_torque_knm": self.astern_slip_torque_knm,
            "temperature": asdict(self.temperature),
            "dents": [asdict(dent) for dent in self.dents],
            "dents_torque_knm": self.dents_torque_knm,
            "explains_slip": self.explains_slip,
            "pin": self.pin and asdict(self.pin),
            "defaults": self.particulars.defaults,
            "warnings": self.cautions,
        }
