"""Limits on torsional vibration stress, after IACS UR M68.

The limits and factors are from general knowledge, not checked against the rule's text, and the ship
file can override them.
"""

import math
from dataclasses import dataclass

import numpy as np

from ..base.arrays import Floats
from ..ship.keys import KEYS
from ..ship.machinery import LimitPoint
from ..ship.particulars import Particulars

DESIGN_FEATURE_FACTORS = {
    "integral-flange": 1.0,
    "shrink-fit": 1.0,
    "keyway-on-taper": 0.60,
    "keyway-on-cylinder": 0.45,
    "radial-hole": 0.50,
    "slot": 0.30,
    "thrust-collar": 0.85,
    "propeller-end": 0.55,
    "forward-of-stern-tube": 0.80,
}
_PROPELLER_SHAFT_FEATURES = ("propeller-end", "forward-of-stern-tube")


def size_factor(diameter_mm: float) -> float:
    """c_D = 0.35 + 0.93·D^−0.2."""
    return 0.35 + 0.93 * math.pow(diameter_mm, -0.2)


def continuous_limit_mpa(speed_ratio: Floats, tensile_mpa: float, feature_factor: float, diameter_mm: float) -> Floats:
    """τ_C = (σ_B + 160)/18·c_K·c_D·(3 − 2λ²); the bracket is 1.38 from λ = 0.9. NaN beyond 1.05."""
    bracket = np.where(speed_ratio < 0.9, 3 - 2 * speed_ratio**2, np.where(speed_ratio <= 1.05, 1.38, np.nan))
    return (tensile_mpa + 160) / 18 * feature_factor * size_factor(diameter_mm) * bracket


def transient_limit_mpa(speed_ratio: Floats, continuous_mpa: Floats, feature_factor: float) -> Floats:
    """τ_T = 1.7·τ_C/√c_K, for passing through only. NaN beyond λ = 0.8, where no barred range is allowed."""
    return np.where(speed_ratio <= 0.8, 1.7 * continuous_mpa / math.sqrt(feature_factor), np.nan)


@dataclass(frozen=True)
class VibrationLimits:
    """NaN at a speed that has no such limit."""

    continuous_mpa: Floats
    transient_mpa: Floats


def vibration_limits(particulars: Particulars, speeds_rpm: Floats) -> VibrationLimits:
    particulars.require(KEYS.shaft.outer_diameter_mm, KEYS.shaft.tensile_strength_mpa, KEYS.engine.mcr_speed_rpm)
    speeds_rpm = np.abs(speeds_rpm)
    speed_ratio = speeds_rpm / particulars.number(KEYS.engine.mcr_speed_rpm)
    factor = _design_feature_factor(particulars)
    diameter_mm = particulars.number(KEYS.shaft.outer_diameter_mm)
    continuous_mpa = continuous_limit_mpa(speed_ratio, _counted_tensile_mpa(particulars), factor, diameter_mm)
    given = particulars.ship.vibration
    continuous_mpa = _given_or(given.continuous_limit, speeds_rpm, continuous_mpa)
    transient_mpa = transient_limit_mpa(speed_ratio, continuous_mpa, factor)
    return VibrationLimits(continuous_mpa, _given_or(given.transient_limit, speeds_rpm, transient_mpa))


def _given_or(curve: list[LimitPoint] | None, speeds_rpm: Floats, by_rule_mpa: Floats) -> Floats:
    if curve is None:
        return by_rule_mpa
    points_rpm = [point.speed_rpm for point in curve]
    given_mpa = np.interp(speeds_rpm, points_rpm, [point.stress_mpa for point in curve])
    return np.where((points_rpm[0] <= speeds_rpm) & (speeds_rpm <= points_rpm[-1]), given_mpa, by_rule_mpa)


def _design_feature_factor(particulars: Particulars) -> float:
    key = KEYS.shaft.design_feature_factor
    if particulars.has(key):
        return particulars.number(key)
    feature = particulars.value(KEYS.shaft.design_feature)
    return particulars.derived(key, DESIGN_FEATURE_FACTORS[feature], "from the design feature")


def _counted_tensile_mpa(particulars: Particulars) -> float:
    tensile_mpa = particulars.number(KEYS.shaft.tensile_strength_mpa)
    if tensile_mpa <= 600 and not particulars.has(KEYS.shaft.tensile_cap_mpa):
        return tensile_mpa
    is_alloy = particulars.value(KEYS.shaft.steel) == "alloy"
    is_propeller_shaft = particulars.ship.shaft.design_feature in _PROPELLER_SHAFT_FEATURES
    cap_mpa = particulars.value_or(KEYS.shaft.tensile_cap_mpa, 800.0 if is_alloy and not is_propeller_shaft else 600.0)
    return min(tensile_mpa, cap_mpa)
