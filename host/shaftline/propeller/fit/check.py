"""A ship's keyless fit held against IACS UR K3: the push-up window, and the margins of the push-up made."""

from dataclasses import asdict, dataclass
from functools import partial
from typing import Any

from ...base.checks import Check, failed
from ...ship.keys import KEYS
from ...ship.particulars import Particulars
from ...ship.paths import Key
from . import keyless
from .conditions import rule_conditions
from .keyless import COLD_C, WARM_C, Mounting
from .particulars import (
    boss_strength,
    duty_keys,
    joint_of,
    least_mounting,
    mounting_keys,
    mounting_of,
    rule_torque_knm,
    thrusts_of,
)

ASTERN_TORQUE_RATIO = 1.6  # the most measured astern, over MCR torque: ClassNK, as quoted by Baik (2011)
_TABLE_TEMPERATURES_C = (0.0, 5.0, 10.0, 15.0, 20.0, 25.0, 30.0, 35.0)


@dataclass(frozen=True)
class WindowRow:
    temperature_c: float
    min_push_up_mm: float
    max_push_up_mm: float
    min_pressure_mpa: float
    max_pressure_mpa: float
    min_load_kn: float
    max_load_kn: float


@dataclass(frozen=True)
class SlipRow:
    """A margin is the slip torque over the torque carried. An overload is 1.6 times MCR torque."""

    temperature_c: float
    pressure_mpa: float
    boss_stress_mpa: float
    ahead_slip_torque_knm: float
    astern_slip_torque_knm: float
    ahead_mcr_margin: float
    astern_mcr_margin: float
    ahead_overload_margin: float
    astern_overload_margin: float


class FitCheck:
    def __init__(self, particulars: Particulars) -> None:
        self.strength = boss_strength(particulars)
        keys = [*mounting_keys(particulars), *duty_keys(particulars), self.strength.key]
        particulars.require(*dict.fromkeys(keys))
        self.particulars = particulars
        self.joint = joint = joint_of(particulars)
        self.least = least_mounting(particulars, joint)
        self.strength_mpa = particulars.number(self.strength.key)
        greatest_mpa = keyless.greatest_pressure_mpa(joint, self.strength_mpa, self.strength.share)
        self.greatest = Mounting.giving(joint, greatest_mpa, keyless.tightest_temperature_c(joint))
        self.made = mounting_of(particulars)
        self.push_up_is_given = particulars.has(KEYS.fit.push_up_mm)
        self.temperature_is_given = particulars.has(KEYS.fit.mounting_temperature_c)
        self.conditions = rule_conditions(particulars, joint)
        self.mcr_torque_knm = particulars.mcr_torque_knm()
        self.thrusts = thrusts_of(particulars)
        self.rule_safety = keyless.safety_against_slip(
            joint, self.made.pressure_mpa(self.least.temperature_c), rule_torque_knm(particulars), self.thrusts.ahead_kn
        )
        self.window = [self.window_at(t) for t in self._temperatures_c(KEYS.fit.mounting_temperature_c)]
        self.slip = [self.slip_at(t) for t in self._temperatures_c(KEYS.fit.sea_temperature_c)]

    def _temperatures_c(self, key: Key[float]) -> list[float]:
        own = [self.particulars.number(key)] if self.particulars.has(key) else []
        return sorted({*_TABLE_TEMPERATURES_C, *own})

    def window_at(self, temperature_c: float) -> WindowRow:
        ends = (self.least, self.greatest)
        pressures_mpa = [end.pressure_mpa(temperature_c) for end in ends]
        return WindowRow(
            temperature_c,
            *(end.push_up_at_mm(temperature_c) for end in ends),
            *pressures_mpa,
            *(keyless.push_up_load_kn(self.joint, pressure_mpa) for pressure_mpa in pressures_mpa),
        )

    def slip_at(self, temperature_c: float) -> SlipRow:
        pressure_mpa = self.made.pressure_mpa(temperature_c)
        torques_knm = [
            self.made.slip_torque_knm(temperature_c, thrust_kn)
            for thrust_kn in (self.thrusts.ahead_kn, self.thrusts.astern_kn)
        ]
        margins = [
            torque_knm / (ratio * self.mcr_torque_knm)
            for ratio in (1.0, ASTERN_TORQUE_RATIO)
            for torque_knm in torques_knm
        ]
        return SlipRow(
            temperature_c, pressure_mpa, keyless.boss_stress_mpa(self.joint, pressure_mpa), *torques_knm, *margins
        )

    @property
    def possible(self) -> bool:
        return self.least.push_up_at_mm(COLD_C) <= self.greatest.push_up_at_mm(COLD_C)

    @property
    def loosest(self) -> SlipRow:
        return min(self.slip, key=lambda row: row.pressure_mpa)

    @property
    def tightest(self) -> SlipRow:
        return max(self.slip, key=lambda row: row.pressure_mpa)

    @property
    def made_load_kn(self) -> float:
        return keyless.push_up_load_kn(self.joint, self.made.pressure_mpa(self.made.temperature_c))

    @property
    def shaft_stress_mpa(self) -> float:
        return keyless.shaft_stress_mpa(self.joint, self.tightest.pressure_mpa)

    @property
    def checks(self) -> list[Check]:
        return [*self.rule_checks, self._overload_check(), self._shaft_check()]

    @property
    def rule_checks(self) -> list[Check]:
        return [*self._push_up_checks(), *self.conditions]

    @property
    def meets_rule(self) -> bool | None:
        """None while any of UR K3 is not assessed."""
        outcomes = {check.passes for check in self.rule_checks}
        return False if False in outcomes else None if None in outcomes else True

    @property
    def failures(self) -> list[str]:
        return [check.reason for check in failed(self.checks)]

    def _push_up_checks(self) -> list[Check]:
        made, window = self.made, self.window_at(self.made.temperature_c)
        push_up = partial(Check, clause="UR K3.3", unit="mm")
        as_made = f"The push-up, {made.push_up_mm:g} mm at {made.temperature_c:g} °C,"
        room = push_up(
            name=f"Room between the least and the greatest push-up, at {made.temperature_c:g} °C",
            value=window.min_push_up_mm,
            limit=window.max_push_up_mm,
            reason=f"The fit is impossible: at {made.temperature_c:g} °C it needs {window.min_push_up_mm:.2f} mm of "
            f"push-up to hold, and the boss is overstressed beyond {window.max_push_up_mm:.2f} mm. It needs a "
            "longer or wider cone, a slighter taper, or a thicker or stronger boss.",
        )
        if not self.push_up_is_given:
            return [room, push_up(name="Push-up as made", reason=f"needs {KEYS.fit.push_up_mm}")]
        least = push_up(
            name="Least push-up",
            value=made.push_up_mm,
            relation="≥",
            limit=window.min_push_up_mm,
            reason=f"{as_made} is short of {window.min_push_up_mm:.3f} mm: the safety against slip is "
            f"{self.rule_safety:.3f}, and UR K3 asks {keyless.RULE_SAFETY:g}.",
        )
        greatest = push_up(
            name="Greatest push-up",
            value=made.push_up_mm,
            limit=window.max_push_up_mm,
            reason=f"{as_made} is beyond {window.max_push_up_mm:.3f} mm: at {self.greatest.temperature_c:g} °C the "
            f"boss's stress passes {self.strength.share:.0%} of its {self.strength.name}.",
        )
        return [room, least, greatest]

    def _overload_check(self) -> Check:
        loosest = self.loosest
        return Check(
            name=f"Margin against slip under {ASTERN_TORQUE_RATIO:g} times MCR torque",
            value=min(loosest.ahead_overload_margin, loosest.astern_overload_margin),
            relation=">",
            limit=1.0,
            reason=f"At {loosest.temperature_c:g} °C the boss slips under {ASTERN_TORQUE_RATIO:g} times MCR torque.",
        )

    def _shaft_check(self) -> Check:
        yield_mpa = self.particulars.ship.shaft.yield_strength_mpa
        reason = f"needs {KEYS.shaft.yield_strength_mpa}"
        if yield_mpa:
            reason = (
                f"The fit stresses the shaft to {self.shaft_stress_mpa:.0f} MPa, beyond its yield strength of "
                f"{yield_mpa:g} MPa, so it will not keep its pressure."
            )
        return Check(
            name="Stress in the shaft", value=self.shaft_stress_mpa, limit=yield_mpa, unit="MPa", reason=reason
        )

    @property
    def cautions(self) -> list[str]:
        cautions = list(self.particulars.warnings)
        if not self.push_up_is_given:
            cautions.append(
                "No push-up is given, so the slip torques are those of the least that UR K3 allows. Add "
                "fit.push_up_mm and fit.mounting_temperature_c from the fitting record."
            )
        if self.joint.bore_mm and not self.particulars.has(KEYS.shaft.yield_strength_mpa):
            cautions.append(
                f"The hollow shaft bears {self.shaft_stress_mpa:.0f} MPa at its bore. Add shaft.yield_strength_mpa "
                "to have that checked."
            )
        if self.tightest.boss_stress_mpa > self.strength_mpa:
            cautions.append("The boss yields, so the true pressures and slip torques are less than those shown.")
        return cautions

    def as_json(self) -> dict[str, Any]:
        window = self.window_at(self.made.temperature_c)
        return {
            "min_push_up_mm": window.min_push_up_mm if self.temperature_is_given else None,
            "max_push_up_mm": window.max_push_up_mm if self.temperature_is_given else None,
            "min_pressure_35c_mpa": self.least.pressure_mpa(WARM_C),
            "min_push_up_35c_mm": self.least.push_up_at_mm(WARM_C),
            "min_push_up_0c_mm": self.least.push_up_at_mm(COLD_C),
            "max_pressure_0c_mpa": self.greatest.pressure_mpa(COLD_C),
            "max_push_up_0c_mm": self.greatest.push_up_at_mm(COLD_C),
            "possible": self.possible,
            "mean_diameter_mm": self.joint.mean_diameter_mm,
            "contact_area_mm2": self.joint.area_mm2,
            "mcr_torque_knm": self.mcr_torque_knm,
            "window": [asdict(row) for row in self.window],
            "push_up_mm": self.made.push_up_mm,
            "mounting_temperature_c": self.made.temperature_c,
            "push_up_load_kn": self.made_load_kn,
            "rule_safety": self.rule_safety,
            "boss_stress_mpa": self.tightest.boss_stress_mpa,
            "shaft_stress_mpa": self.shaft_stress_mpa,
            "slip": [asdict(row) for row in self.slip],
            "meets_ur_k3": self.meets_rule,
            "checks": [check.as_json() for check in self.checks],
            "not_assessed": [{"name": c.name, "reason": c.reason} for c in self.checks if c.passes is None],
        }
