"""The keyless fit of a ship, taken from its ship file."""

import math
from dataclasses import dataclass

from ...base.errors import InputError
from ...ship.keys import KEYS
from ...ship.particulars import Particulars
from ...ship.paths import Key
from ..materials import GRADES, Material, grade_of, is_cast_iron
from . import keyless
from .keyless import Joint, Mounting

_CONE_KEYS = (KEYS.fit.large_diameter_mm, KEYS.fit.taper, KEYS.fit.length_mm, KEYS.fit.boss_diameter_mm)
_BOSS_KEYS = (KEYS.fit.boss_modulus_gpa, KEYS.fit.boss_poisson_ratio, KEYS.fit.boss_expansion_per_k)
_DIRECT_DIESEL_FACTOR = 1.2


def has_fit(particulars: Particulars) -> bool:
    return bool(particulars.ship.fit.model_fields_set)


def joint_keys(particulars: Particulars) -> list[Key[object]]:
    return [*_CONE_KEYS, *([] if all(map(particulars.has, _BOSS_KEYS)) else [KEYS.propeller.material])]


def duty_keys(particulars: Particulars) -> list[Key[object]]:
    """What the rule's least pressure needs."""
    return [*_torque_keys(particulars), *thrust_keys(particulars)]


def thrust_keys(particulars: Particulars) -> list[Key[object]]:
    """The thrust, or what the rule estimates it from."""
    propeller = particulars.ship.propeller
    if propeller.thrust_kn is not None or not (
        propeller.ship_speed_kn or propeller.mean_pitch_m or propeller.pitch_07_m
    ):
        return [KEYS.propeller.thrust_kn]
    return [*_torque_keys(particulars), *([KEYS.engine.mcr_speed_rpm] if propeller.ship_speed_kn else [])]


def _torque_keys(particulars: Particulars) -> list[Key[object]]:
    torque = (
        [] if particulars.has(KEYS.engine.mcr_torque_knm) else [KEYS.engine.mcr_power_kw, KEYS.engine.mcr_speed_rpm]
    )
    return [*([] if particulars.has(KEYS.fit.drive_factor) else [KEYS.engine.type]), *torque]


def mounting_keys(particulars: Particulars) -> list[Key[object]]:
    made = particulars.has(KEYS.fit.push_up_mm)
    return [*joint_keys(particulars), *([KEYS.fit.mounting_temperature_c] if made else duty_keys(particulars))]


def joint_of(particulars: Particulars) -> Joint:
    particulars.require(*joint_keys(particulars))
    large_mm, taper, length_mm, boss_mm = map(particulars.number, _CONE_KEYS)
    bore_mm = particulars.value_or(KEYS.fit.bore_mm, particulars.ship.shaft.inner_diameter_mm or 0.0)
    if bore_mm and not particulars.has(KEYS.fit.bore_mm):
        if bore_mm >= large_mm - taper * length_mm:
            raise InputError(
                f"{particulars.file.origin}: shaft.inner_diameter_mm ({bore_mm:g}) is wider than the cone's small "
                "end. Give the bore under the boss as fit.bore_mm."
            )
        particulars.warn(
            f"The shaft was taken to be hollow under the boss, as it is under the gauges ({bore_mm:g} mm). "
            "Give fit.bore_mm to settle it."
        )
    friction = particulars.value(KEYS.fit.friction)
    return Joint(
        large_diameter_mm=large_mm,
        taper=taper,
        length_mm=length_mm,
        boss_diameter_mm=boss_mm,
        boss=_boss_material(particulars),
        bore_mm=bore_mm,
        friction=friction,
    )


def _boss_material(particulars: Particulars) -> Material:
    if all(map(particulars.has, _BOSS_KEYS)):
        modulus_gpa, poisson_ratio, expansion_per_k = map(particulars.number, _BOSS_KEYS)
        return Material(1e3 * modulus_gpa, poisson_ratio, expansion_per_k)
    name = particulars.text(KEYS.propeller.material)
    if (grade := grade_of(name)) is None:
        raise InputError(
            f"{particulars.file.origin}: propeller.material is {name!r}, whose constants are not known. Write one "
            f"of {', '.join(GRADES)}, or give all of {', '.join(_BOSS_KEYS)}."
        )
    listed = GRADES[grade]
    constants = (listed.modulus_mpa / 1e3, listed.poisson_ratio, listed.expansion_per_k)
    modulus_gpa, poisson_ratio, expansion_per_k = (
        particulars.number(key) if particulars.has(key) else particulars.derived(key, value, f"UR K3, for {grade}")
        for key, value in zip(_BOSS_KEYS, constants, strict=True)
    )
    return Material(1e3 * modulus_gpa, poisson_ratio, expansion_per_k)


@dataclass(frozen=True)
class BossStrength:
    """What K3.1 holds the boss's stress against."""

    key: Key[float]
    name: str
    share: float


def boss_strength(particulars: Particulars) -> BossStrength:
    if is_cast_iron(particulars.ship.propeller.material or ""):
        return BossStrength(KEYS.propeller.tensile_strength_mpa, "tensile strength", keyless.CAST_IRON_STRESS_SHARE)
    return BossStrength(KEYS.propeller.proof_strength_mpa, "proof strength", keyless.STRESS_SHARE)


def rule_drive_factor(particulars: Particulars) -> float:
    """c: 1.2 for a diesel that drives the shaft directly, and 1 for any other drive. Source: K3.4."""
    is_direct = particulars.ship.fit.drive in (None, "direct") and particulars.ship.engine.type in (None, "diesel")
    return _DIRECT_DIESEL_FACTOR if is_direct else 1.0


def rule_torque_knm(particulars: Particulars) -> float:
    """c·Q."""
    if particulars.has(KEYS.fit.drive_factor):
        return particulars.number(KEYS.fit.drive_factor) * particulars.mcr_torque_knm()
    if particulars.text(KEYS.engine.type) == "diesel" and particulars.has(KEYS.fit.drive):
        particulars.text(KEYS.fit.drive)  # to list it among the inputs
    return particulars.value_or(KEYS.fit.drive_factor, rule_drive_factor(particulars)) * particulars.mcr_torque_knm()


def least_mounting(particulars: Particulars, joint: Joint) -> Mounting:
    """The loosest fit that the rule allows."""
    particulars.require(*duty_keys(particulars))
    steepest = keyless.steepest_taper(joint.friction)
    if joint.taper >= steepest * (1 - 1e-9):
        raise InputError(
            f"{particulars.file.origin}: the fit is impossible: fit.taper {joint.taper:g} (1 in {1 / joint.taper:.3g}) "
            f"is too steep to hold. With a friction of {joint.friction:g}, no pressure gives a safety of "
            f"{keyless.RULE_SAFETY:g} unless the taper is below {steepest:.4f} (1 in {1 / steepest:.3g}). Check that "
            "it is the change of diameter per unit length."
        )
    pressure_mpa = keyless.least_pressure_mpa(joint, rule_torque_knm(particulars), _ahead_thrust_kn(particulars))
    return Mounting.giving(joint, pressure_mpa, keyless.loosest_temperature_c(joint))


def mounting_of(particulars: Particulars) -> Mounting:
    """The push-up that was made; the rule's least, listed as a default, if the ship file gives none."""
    particulars.require(*mounting_keys(particulars))
    joint = joint_of(particulars)
    if particulars.has(KEYS.fit.push_up_mm):
        return Mounting(
            joint, particulars.number(KEYS.fit.push_up_mm), particulars.number(KEYS.fit.mounting_temperature_c)
        )
    least = least_mounting(particulars, joint)
    temperature_c = particulars.value_or(KEYS.fit.mounting_temperature_c, least.temperature_c)
    return Mounting(joint, particulars.value_or(KEYS.fit.push_up_mm, least.push_up_at_mm(temperature_c)), temperature_c)


def sea_temperature_c(particulars: Particulars, joint: Joint) -> float:
    return particulars.value_or(KEYS.fit.sea_temperature_c, keyless.loosest_temperature_c(joint))


@dataclass(frozen=True)
class Thrusts:
    ahead_kn: float
    astern_kn: float  # zero or negative


def _ahead_thrust_kn(particulars: Particulars) -> float:
    """Of the rule's two estimates, the one that needs more pressure. Source: KR's Guidance, part 5, ch. 3, 305.2."""
    particulars.require(*thrust_keys(particulars))
    keys, propeller = KEYS.propeller, particulars.ship.propeller
    if particulars.has(keys.thrust_kn):
        return particulars.number(keys.thrust_kn)
    joint, torque_knm, estimates_kn = joint_of(particulars), particulars.mcr_torque_knm(), {}
    if propeller.ship_speed_kn:
        power_kw = torque_knm * particulars.number(KEYS.engine.mcr_speed_rpm) * math.pi / 30
        estimates_kn["the ship's speed"] = keyless.thrust_by_speed_kn(power_kw, particulars.number(keys.ship_speed_kn))
    if pitch_m := propeller.mean_pitch_m or propeller.pitch_07_m:
        estimates_kn["the pitch"] = keyless.thrust_by_pitch_kn(
            torque_knm, particulars.value_or(keys.mean_pitch_m, pitch_m)
        )
    design_knm = rule_torque_knm(particulars)
    source = max(estimates_kn, key=lambda name: keyless.least_pressure_mpa(joint, design_knm, estimates_kn[name]))
    particulars.warn(
        f"No {keys.thrust_kn} is given, so it is UR K3's estimate from {source}: {estimates_kn[source]:,.4g} kN."
    )
    return particulars.derived(keys.thrust_kn, estimates_kn[source], f"UR K3, from {source}")


def thrusts_of(particulars: Particulars) -> Thrusts:
    ahead_kn = _ahead_thrust_kn(particulars)
    return Thrusts(ahead_kn, -particulars.value_or(KEYS.propeller.astern_thrust_kn, ahead_kn))
