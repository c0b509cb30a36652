"""A four-arm bridge on a round shaft. Source: Choi et al. (2023), equations 1 to 3, and elementary torsion."""

import math

from ...base.arrays import RAD_S_PER_RPM, Quantity


def gauge_strain(bridge_mv_per_v: Quantity, gauge_factor: float) -> Quantity:
    """ε = output / gauge factor, for four active gauges each strained by ±ε."""
    return bridge_mv_per_v * (1e-3 / gauge_factor)


def shear_stress_mpa(strain: Quantity, shear_modulus_gpa: float) -> Quantity:
    """τ = 2·G·ε, with the gauges at ±45°."""
    return strain * (2e3 * shear_modulus_gpa)


def torque_knm(stress_mpa: Quantity, outer_diameter_mm: float, inner_diameter_mm: float) -> Quantity:
    """T = τ·π·(D⁴ − d⁴)/(16·D)."""
    return stress_mpa * (1e-6 * math.pi * (outer_diameter_mm**4 - inner_diameter_mm**4) / (16 * outer_diameter_mm))


def power_kw(shaft_torque_knm: Quantity, speed_rpm: Quantity) -> Quantity:
    """P = T·ω."""
    return shaft_torque_knm * speed_rpm * RAD_S_PER_RPM


def lead_loss(gauge_resistance_ohm: float, lead_resistance_ohm: float) -> float:
    """The share of the excitation that reaches the bridge through two leads: R_g / (R_g + 2·R_l)."""
    return gauge_resistance_ohm / (gauge_resistance_ohm + 2 * lead_resistance_ohm)


def shunt_mv_per_v(gauge_resistance_ohm: float, shunt_resistance_ohm: float, lead_resistance_ohm: float = 0.0) -> float:
    """The step from a shunt across one arm: R_g / (4·(R_s + R_g/2)).

    At the node's end of four leads of R_l each, it is (R_g + 2·R_l) / (4·(R_s + R_g/2 + 1.5·R_l)).
    """
    loop_ohm = shunt_resistance_ohm + gauge_resistance_ohm / 2 + 1.5 * lead_resistance_ohm
    return 1e3 * (gauge_resistance_ohm + 2 * lead_resistance_ohm) / (4 * loop_ohm)
