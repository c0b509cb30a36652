"""Influence factors of a notch, after DNV-CG-0038. From general knowledge: not checked against its text."""

import math

MAX_RADIUS_MM = 100.0
RY_PER_RA = 6.0


def low_cycle_influence(concentration: float, yield_mpa: float, tensile_mpa: float, roughness_ry_um: float) -> float:
    """K_L = 1 + (α_t − 1)·σ_y/900 + 10⁻⁴·(σ_B − 200)·log R_y."""
    return 1 + (concentration - 1) * yield_mpa / 900 + 1e-4 * (tensile_mpa - 200) * math.log10(roughness_ry_um)


def high_cycle_influence(
    concentration: float, radius_mm: float, yield_mpa: float, tensile_mpa: float, roughness_ry_um: float
) -> float:
    """K_H = α_t/m_t + 0.01·√r + 3×10⁻⁴·(σ_B − 200)·log R_y, with m_t = 1 + (60/σ_y − 0.05)/√r."""
    root = math.sqrt(min(radius_mm, MAX_RADIUS_MM))
    sensitivity = 1 + (60 / yield_mpa - 0.05) / root
    return concentration / sensitivity + 0.01 * root + 3e-4 * (tensile_mpa - 200) * math.log10(roughness_ry_um)
