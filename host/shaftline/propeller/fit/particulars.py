"""The keyless fit of a ship, taken from its ship file."""

from dataclasses import dataclass

from ...base.errors import InputError
from ...ship.keys import KEYS
from ...ship.particulars import Particulars
from ...ship.paths import Key
from ..materials import GRADES, Material, grade_of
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
    torque = (
        [] if particulars.has(KEYS.engine.mcr_torque_knm) else [KEYS.engine.mcr_power_kw, KEYS.engine.mcr_speed_rpm]
    )
    return [*([] if particulars.has(KEYS.fit.drive_factor) else [KEYS.engine.type]), *torque, KEYS.propeller.thrust_kn]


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


def rule_torque_knm(particulars: Particulars) -> float:
    """c·Q: MCR torque, times 1.2 for a diesel that drives the shaft directly."""
    if particulars.has(KEYS.fit.drive_factor):
        return particulars.number(KEYS.fit.drive_factor) * particulars.mcr_torque_knm()
    usual = _DIRECT_DIESEL_FACTOR if particulars.text(KEYS.engine.type) == "diesel" else 1.0
    return particulars.value_or(KEYS.fit.drive_factor, usual) * particulars.mcr_torque_knm()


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
    pressure_mpa = keyless.least_pressure_mpa(
        joint, rule_torque_knm(particulars), particulars.number(KEYS.propeller.thrust_kn)
    )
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


def thrusts_of(particulars: Particulars) -> Thrusts:
    ahead_kn = particulars.number(KEYS.propeller.thrust_kn)
    return Thrusts(ahead_kn, -particulars.value_or(KEYS.propeller.astern_thrust_kn, ahead_kn))
