"""Bolts, pins and fits, clauses 306.4 and 306.5. Formulas only."""

import math

TIGHTENING_FACTORS = {"torque": 1.6, "elongation": 1.3, "angle": 1.2, "other": 1.1}
# The share of the spindle torque that friction takes. The rule rounds it for the dowel pins.
DOWEL_FRICTION_SHARE, MECHANISM_FRICTION_SHARE = 0.33, 1 / 3


def blade_bolt_moment_knm(failure_kn: float, diameter_m: float, bolt_radius_m: float) -> float:
    """M_bolt = F_ex·(0.8·R − r_bolt). Source: 306.4(2)."""
    return failure_kn * (0.4 * diameter_m - bolt_radius_m)


def blade_bolt_diameter_mm(
    failure_kn: float, diameter_m: float, hub_m: float, circle_m: float, count: float, yield_mpa: float, scatter: float
) -> float:
    """41·√(F_ex·(0.8·D − d)·α/(σ_0.2·count·PCD)). Source: 306.4(2)."""
    return 41 * math.sqrt(failure_kn * (0.8 * diameter_m - hub_m) * scatter / (yield_mpa * count * circle_m))


def design_spindle_torque_knm(ice_knm: float, failure_knm: float) -> float:
    """Q_s, the larger of 1.3·Q_smax and Q_sex. Source: 306.4(3)."""
    return max(1.3 * ice_knm, failure_knm)


def spindle_amplitude_knm(backward_knm: float, forward_knm: float) -> float:
    """Q_samax = (Q_sb + Q_sf)/2. Source: 306.4(3)."""
    return (backward_knm + forward_knm) / 2


def pin_diameter_mm(torque_knm: float, circle_m: float, count: float, yield_mpa: float) -> float:
    """66·√(Q/(PCD·count·σ_0.2)), with the safety already in Q. Source: 306.4(3) and 306.5(1)."""
    return 66 * math.sqrt(torque_knm / (circle_m * count * yield_mpa))


def actuating_pin_stress_mpa(spindle_knm: float, arm_mm: float, height_mm: float, diameter_mm: float) -> float:
    """Von Mises stress of the bending F·h/2 and the mean shear, with F = (Q_s − Q_fr)/l. Source: 306.4(3)."""
    force_n = 1e6 * (1 - MECHANISM_FRICTION_SHARE) * spindle_knm / arm_mm
    bending_mpa = force_n * height_mm / 2 / (math.pi * diameter_mm**3 / 32)
    return math.hypot(bending_mpa, math.sqrt(3) * force_n / (math.pi * diameter_mm**2 / 4))


def fit_friction(bronze: bool, glycerine: bool) -> float:
    """µ, on a steel shaft. Source: 306.5(1)."""
    return (0.13 if bronze else 0.15) + (0.04 if glycerine else 0.0)


def fit_pressure_mpa(peak_knm: float, safety: float, friction: float, diameter_m: float, length_m: float) -> float:
    """P = 2·S·Q_peak/(π·µ·D_s²·L·10³). Source: 306.5(1)."""
    return 2 * safety * peak_knm / (math.pi * friction * diameter_m**2 * length_m * 1e3)


def flange_bolt_diameter_mm(
    failure_kn: float, lever_m: float, circle_m: float, count: float, yield_mpa: float, scatter: float
) -> float:
    """41·√(F_ex·(0.8·D/PCD + 1)·α/(σ_0.2·count)); the lever is D, less where the moment is. Source: 306.5(1)."""
    return 41 * math.sqrt(failure_kn * (0.8 * lever_m / circle_m + 1) * scatter / (yield_mpa * count))
