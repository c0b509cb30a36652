"""Checks of the keyless fits, clause 306.5(1), (4) and (5)."""

from ...propeller import (
    COLD_C,
    STEEL,
    STRESS_SHARE,
    Joint,
    boss_stress_mpa,
    has_fit,
    joint_keys,
    mounting_keys,
    mounting_of,
    tightest_temperature_c,
)
from ...ship.keys import KEYS, IceShrinkFitKeys
from ..rule import joints
from .calculation import Calculation
from .line_torques import LineTorques

_PRESSURE_FORMULA = "2·{:g}·Q_peak/(π·µ·D_s²·L·10³)"
_HUB_FORMULA = "P·√(3K⁴ + 1)/(K² − 1), against {:.0%} of the yield strength"
# Bronzes expand by 17.5e-6 a degree, and steels by less. An austenitic boss gets the lower friction of bronze.
_BRONZE_EXPANSION_PER_K = 15e-6


def check_fits(calc: Calculation, torques: LineTorques) -> None:
    particulars = calc.particulars
    calc.check_key("Keyed connections", "306.5(1)", KEYS.ice.keyed_connections, "≤", 0, "")
    if has_fit(particulars):
        _propeller_fit(calc, torques)
    elif not any(flange.propeller for flange in particulars.ship.ice.flange or []):
        calc.leave("The propeller's mounting", "306.5(1)", "[fit], or an [[ice.flange]] with propeller = true")
    for key, name in calc.entries(KEYS.ice.shrink_fit, "Shrunk couplings and gear wheels", "306.5(4)"):
        _shrink_fit(calc, torques, key, name)


def _propeller_fit(calc: Calculation, torques: LineTorques) -> None:
    particulars = calc.particulars
    with calc.check("Propeller fit: pressure at 0 °C", "306.5(1)") as line:
        line.require(*mounting_keys(particulars), torques.peak())
        (peak_knm,), mounting = line.numbers(torques.peak()), mounting_of(particulars)
        joint = mounting.joint
        is_bronze = joint.boss.expansion_per_k > _BRONZE_EXPANSION_PER_K
        friction = line.note("µ", joints.fit_friction(is_bronze, particulars.value(KEYS.ice.glycerine)))
        size_m = line.note("D_s", joint.mean_diameter_mm / 1e3, "m"), line.note("L", joint.length_mm / 1e3, "m")
        line.note(f"push-up at {mounting.temperature_c:g} °C", mounting.push_up_mm, "mm")
        least_mpa = joints.fit_pressure_mpa(peak_knm, 2.0, friction, *size_m)
        formula = _PRESSURE_FORMULA.format(2)
        if not particulars.has(KEYS.fit.push_up_mm):
            formula += "; fit.push_up_mm is not given, so this is the loosest fit that UR K3 allows"
        line.compares(mounting.pressure_mpa(COLD_C), "≥", least_mpa, "MPa", formula)
    with calc.check("Propeller fit: stress in the boss", "306.5(1)") as line:
        # The loosest fit is the worst for slip, but the kindest to the boss.
        made = KEYS.fit.push_up_mm, KEYS.fit.mounting_temperature_c
        line.require(*joint_keys(particulars), *made, KEYS.propeller.proof_strength_mpa)
        (proof_mpa,), mounting = line.numbers(KEYS.propeller.proof_strength_mpa), mounting_of(particulars)
        line.note("K", mounting.joint.boss_ratio)
        pressure_mpa = line.note("P", mounting.pressure_mpa(tightest_temperature_c(mounting.joint)), "MPa")
        stress_mpa, share = boss_stress_mpa(mounting.joint, pressure_mpa), STRESS_SHARE
        line.compares(stress_mpa, "≤", share * proof_mpa, "MPa", _HUB_FORMULA.format(share))


def _shrink_fit(calc: Calculation, torques: LineTorques, key: IceShrinkFitKeys, name: str) -> None:
    particulars = calc.particulars
    clause, share = ("306.5(5)", 0.8) if particulars.value(key.gear_wheel) else ("306.5(4)", STRESS_SHARE)
    keys = [key.pressure_mpa, key.diameter_mm]
    with calc.check(f"{name}: pressure", clause) as line:
        pressure_mpa, diameter_mm, length_mm, peak_knm = line.numbers(*keys, key.length_mm, torques.peak(key))
        friction = line.note("µ", joints.fit_friction(False, particulars.value(key.glycerine)))
        least_mpa = joints.fit_pressure_mpa(peak_knm, 1.8, friction, diameter_mm / 1e3, length_mm / 1e3)
        line.compares(pressure_mpa, "≥", least_mpa, "MPa", _PRESSURE_FORMULA.format(1.8))
    with calc.check(f"{name}: stress in the hub", clause) as line:
        pressure_mpa, diameter_mm, hub_mm, yield_mpa = line.numbers(*keys, key.hub_diameter_mm, key.yield_strength_mpa)
        cylinder = Joint(diameter_mm, taper=0.0, length_mm=0.0, boss_diameter_mm=hub_mm, boss=STEEL)
        line.note("K", cylinder.boss_ratio)
        stress_mpa = boss_stress_mpa(cylinder, pressure_mpa)
        line.compares(stress_mpa, "≤", share * yield_mpa, "MPa", _HUB_FORMULA.format(share))
