"""Limits on torsional vibration stress, and the least diameter.

Source: Korean Register (KR), Rules and Guidance 2025, Part 5, chapters 3 and 4, which carry IACS UR M68's formulas.
"""

import math
from dataclasses import dataclass

import numpy as np

from ..base.arrays import RAD_S_PER_RPM, Floats
from ..base.errors import InputError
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
# KR Guidance ch. 4, table 5.4.2: a turbine, an electric motor, or a diesel behind a slip coupling.
SMOOTH_DRIVE_FACTORS = {
    "integral-flange": 0.75,
    "shrink-fit": 0.75,
    "keyway-on-taper": 0.45,
    "keyway-on-cylinder": 0.45,
    "thrust-collar": 0.65,
    "propeller-end": 0.35,
    "forward-of-stern-tube": 0.35,
}
# KR ch. 3, tables 5.3.1 and 5.3.2. The propeller's end is keyless or flanged.
DIAMETER_FACTORS = {
    "integral-flange": 1.0,
    "shrink-fit": 1.0,
    "keyway-on-taper": 1.10,
    "keyway-on-cylinder": 1.10,
    "radial-hole": 1.10,
    "slot": 1.20,
    "thrust-collar": 1.10,
    "propeller-end": 1.22,
    "forward-of-stern-tube": 1.15,
}
# KR Guidance ch. 4, table 5.4.1: A, B and C.
STAINLESS_CONSTANTS_MPA = {"precipitation-hardened": (61.1, 47.3, 22.8), "austenitic": (40.7, 30.5, 16.0)}
TOP_SPEED_RATIO = 1.05
_PROPELLER_SHAFT_FEATURES = ("propeller-end", "forward-of-stern-tube")


def size_factor(diameter_mm: float) -> float:
    """c_D = 0.35 + 0.93·D^−0.2."""
    return 0.35 + 0.93 * math.pow(diameter_mm, -0.2)


def continuous_limit_mpa(speed_ratio: Floats, tensile_mpa: float, feature_factor: float, diameter_mm: float) -> Floats:
    """τ_C = (σ_B + 160)/18·c_K·c_D·(3 − 2λ²); the bracket 1.38 from λ = 0.9; NaN past 1.05. KR ch. 4, 202.1(1)."""
    bracket = np.where(
        speed_ratio < 0.9, 3 - 2 * speed_ratio**2, np.where(speed_ratio <= TOP_SPEED_RATIO, 1.38, np.nan)
    )
    return (tensile_mpa + 160) / 18 * feature_factor * size_factor(diameter_mm) * bracket


def transient_limit_mpa(speed_ratio: Floats, continuous_mpa: Floats, feature_factor: float) -> Floats:
    """τ_T = 1.7·τ_C/√c_K, for passing through only. NaN beyond λ = 0.8, where none may. KR ch. 4, 202.1(2)."""
    return np.where(speed_ratio <= 0.8, 1.7 * continuous_mpa / math.sqrt(feature_factor), np.nan)


def stainless_limit_mpa(speed_ratio: Floats, steel: str) -> Floats:
    """τ_C = A − B·λ² up to λ = 0.9, then C, for a corrosion-resistant propeller shaft. KR Guidance ch. 4, 202.1."""
    a, b, c = STAINLESS_CONSTANTS_MPA[steel]
    return np.where(speed_ratio <= 0.9, a - b * speed_ratio**2, np.where(speed_ratio <= TOP_SPEED_RATIO, c, np.nan))


def least_diameter_mm(power_kw_per_rpm: float, tensile_mpa: float, factor: float, bore_ratio: float) -> float:
    """F·K·∛(P/n·560/(σ_B + 160)), times ∛(1/(1 − R⁴)) for a bore over 0.4. `factor` is F·K. KR ch. 3, 203 to 205."""
    hollow = 1 / (1 - bore_ratio**4) if bore_ratio > 0.4 else 1.0
    return factor * math.cbrt(power_kw_per_rpm * 560 / (tensile_mpa + 160) * hollow)


@dataclass(frozen=True)
class VibrationLimits:
    """NaN at a speed that has no such limit."""

    continuous_mpa: Floats
    transient_mpa: Floats


@dataclass(frozen=True, kw_only=True)
class LimitRule:
    """The limits of one section of a shaft line."""

    mcr_speed_rpm: float
    diameter_mm: float
    tensile_mpa: float  # as much of it as counts
    feature_factor: float
    stainless: str | None = None
    given_continuous: list[LimitPoint] | None = None
    given_transient: list[LimitPoint] | None = None

    @property
    def top_rpm(self) -> float:
        """Just inside the last speed that has a continuous limit."""
        given_rpm = self.given_continuous[-1].speed_rpm if self.given_continuous else 0.0
        return max(TOP_SPEED_RATIO * self.mcr_speed_rpm * (1 - 1e-12), given_rpm)

    def at(self, speeds_rpm: Floats) -> VibrationLimits:
        speeds_rpm = np.abs(speeds_rpm)
        speed_ratio = speeds_rpm / self.mcr_speed_rpm
        if self.stainless:
            continuous_mpa = stainless_limit_mpa(speed_ratio, self.stainless)
        else:
            continuous_mpa = continuous_limit_mpa(speed_ratio, self.tensile_mpa, self.feature_factor, self.diameter_mm)
        continuous_mpa = _given_or(self.given_continuous, speeds_rpm, continuous_mpa)
        transient_mpa = transient_limit_mpa(speed_ratio, continuous_mpa, self.feature_factor)
        return VibrationLimits(continuous_mpa, _given_or(self.given_transient, speeds_rpm, transient_mpa))


def limit_rule(particulars: Particulars) -> LimitRule:
    """Of the section under the gauges."""
    particulars.require(KEYS.shaft.outer_diameter_mm, KEYS.shaft.tensile_strength_mpa, KEYS.engine.mcr_speed_rpm)
    ship = particulars.ship
    return LimitRule(
        mcr_speed_rpm=particulars.number(KEYS.engine.mcr_speed_rpm),
        feature_factor=_design_feature_factor(particulars),
        diameter_mm=particulars.number(KEYS.shaft.outer_diameter_mm),
        tensile_mpa=_counted_tensile_mpa(particulars),
        stainless=particulars.text(KEYS.shaft.steel) if ship.shaft.steel in STAINLESS_CONSTANTS_MPA else None,
        given_continuous=ship.vibration.continuous_limit,
        given_transient=ship.vibration.transient_limit,
    )


def vibration_limits(particulars: Particulars, speeds_rpm: Floats) -> VibrationLimits:
    return limit_rule(particulars).at(speeds_rpm)


def least_diameter_of(particulars: Particulars) -> float:
    """In mm, of the section under the gauges."""
    feature = particulars.value(KEYS.shaft.design_feature)
    is_intermediate = feature not in (*_PROPELLER_SHAFT_FEATURES, "thrust-collar")
    cap_mpa = 800.0 if particulars.value(KEYS.shaft.steel) == "alloy" else 760.0
    return least_diameter_mm(
        particulars.mcr_torque_knm() * RAD_S_PER_RPM,
        min(
            particulars.number(KEYS.shaft.tensile_strength_mpa),
            600.0 if feature in _PROPELLER_SHAFT_FEATURES else cap_mpa,
        ),
        (95 if is_intermediate and _has_smooth_drive(particulars) else 100) * DIAMETER_FACTORS[feature],
        particulars.value(KEYS.shaft.inner_diameter_mm) / particulars.number(KEYS.shaft.outer_diameter_mm),
    )


def _given_or(curve: list[LimitPoint] | None, speeds_rpm: Floats, by_rule_mpa: Floats) -> Floats:
    if curve is None:
        return by_rule_mpa
    points_rpm = [point.speed_rpm for point in curve]
    given_mpa = np.interp(speeds_rpm, points_rpm, [point.stress_mpa for point in curve])
    return np.where((points_rpm[0] <= speeds_rpm) & (speeds_rpm <= points_rpm[-1]), given_mpa, by_rule_mpa)


def _has_smooth_drive(particulars: Particulars) -> bool:
    return particulars.value(KEYS.engine.type) != "diesel" or particulars.value(KEYS.engine.slip_coupling)


def _design_feature_factor(particulars: Particulars) -> float:
    key = KEYS.shaft.design_feature_factor
    if particulars.ship.ship.rules == "kr" and _has_smooth_drive(particulars):
        feature = particulars.value(KEYS.shaft.design_feature)
        if feature in SMOOTH_DRIVE_FACTORS:
            factor = min(SMOOTH_DRIVE_FACTORS[feature], particulars.ship.shaft.design_feature_factor or math.inf)
            return particulars.derived(key, factor, "at most Korean Register's for this drive")
        if not particulars.has(key):
            raise InputError(
                f"{particulars.file.origin}: with this drive, Korean Register sets c_K for a {feature} case by case. "
                f"Give it as {key}."
            )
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
