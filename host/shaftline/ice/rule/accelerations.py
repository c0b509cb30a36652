"""The accelerations that ramming gives to equipment, clause 308. Formulas only."""

import math

import numpy as np

FRICTION_ANGLE_DEG = 10.0
_PLACE_FACTORS = {"vertical": (0.4, 0.2, 1.3), "transverse": (0.5, 0.25, 1.5)}


def place_factor(way: str, place: float, breaks_ice_astern: bool) -> float:
    """F_x. `place` runs from 0 at the aft perpendicular to 1 at the forward one. Source: 308.3 and 308.4."""
    stern, midships, bow = _PLACE_FACTORS[way]
    return float(np.interp(place, (0, 0.5, 1), (bow if breaks_ice_astern else stern, midships, bow)))


def longitudinal_m_per_s2(
    vertical_force_kn: float, displacement_t: float, stem_angle_deg: float, height_m: float, length_m: float
) -> float:
    """F_IB/Δ·(1.1·tan(γ + φ) + 7·H/L), with H the distance from the waterline. Source: 308.2."""
    slope = math.tan(math.radians(stem_angle_deg + FRICTION_ANGLE_DEG))
    return vertical_force_kn / displacement_t * (1.1 * slope + 7 * abs(height_m) / length_m)


def vertical_m_per_s2(vertical_force_kn: float, displacement_t: float, place: float, breaks_ice_astern: bool) -> float:
    """2.5·F_IB/Δ·F_x. Source: 308.3."""
    return 2.5 * vertical_force_kn / displacement_t * place_factor("vertical", place, breaks_ice_astern)


def transverse_m_per_s2(bow_force_kn: float, displacement_t: float, place: float, breaks_ice_astern: bool) -> float:
    """3·F_i/Δ·F_x. Source: 308.4."""
    return 3 * bow_force_kn / displacement_t * place_factor("transverse", place, breaks_ice_astern)
