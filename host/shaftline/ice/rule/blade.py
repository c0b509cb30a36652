"""Strength and fatigue of a blade, clause 306.3. Formulas only."""

import math
import re
from dataclasses import dataclass

import numpy as np

from ...propeller import grade_of
from .spectrum import load_blocks

STATIC_SAFETY, FATIGUE_SAFETY = 1.3, 1.5
REFERENCE_CYCLES = 1e8
REGRESSION_CYCLES = (5e6, 1e8)  # where the two-slope formula holds
_MINER_BLOCKS = 1000


@dataclass(frozen=True)
class BladeMaterial:
    """Source: table 2.21."""

    fatigue_strength_mpa: float
    size_slope: float
    unprotected_loss_mpa: float = 0.0  # without full galvanic protection


BLADE_MATERIALS = {
    "CU1": BladeMaterial(84.0, 0.10),
    "CU2": BladeMaterial(84.0, 0.10),
    "CU3": BladeMaterial(120.0, 0.10),
    "CU4": BladeMaterial(113.0, 0.10),
    "12Cr1Ni": BladeMaterial(144.0, 0.05, 30.0),
    "13Cr4Ni": BladeMaterial(156.0, 0.05),
    "13Cr6Ni": BladeMaterial(156.0, 0.05),
    "16Cr5Ni": BladeMaterial(168.0, 0.05),
    "19Cr10Ni": BladeMaterial(132.0, 0.05),
}


def blade_material(name: str) -> BladeMaterial | None:
    plain = re.sub(r"[\s._-]", "", grade_of(name) or name).casefold()
    return next((material for grade, material in BLADE_MATERIALS.items() if grade.casefold() == plain), None)


def weibull_shape(ducted: bool) -> float:
    """k. Source: 305.3(8)."""
    return 1.0 if ducted else 0.75


def failure_stress_mpa(proof_mpa: float, tensile_mpa: float) -> float:
    """σ_ref1 = 0.6·σ_0.2 + 0.4·σ_u. Source: 304."""
    return 0.6 * proof_mpa + 0.4 * tensile_mpa


def reference_stress_mpa(proof_mpa: float, tensile_mpa: float) -> float:
    """σ_ref2, the lesser of 0.7·σ_u and σ_ref1. Source: 304."""
    return min(0.7 * tensile_mpa, failure_stress_mpa(proof_mpa, tensile_mpa))


def root_stress_mpa(
    force_kn: float, section_radius_m: float, radius_m: float, chord_m: float, thickness_m: float, factor: float
) -> float:
    """σ_st = C₁·M/(100·c·t²), with M = (0.75 − r/R)·R·F. Source: 306.3(1)."""
    return factor * (0.75 * radius_m - section_radius_m) * force_kn / (100 * chord_m * thickness_m**2)


def waiver_strength_mpa(reference_mpa: float, cycles: float, ducted: bool) -> float:
    """The σ_exp from which no fatigue calculation is asked: B₁·σ_ref2^B₂·(log N_ice)^B₃. Source: table 2.18."""
    b1, b2, b3 = (0.00223, 1.0071, 2.471) if ducted else (0.00328, 1.0076, 2.101)
    return b1 * math.pow(reference_mpa, b2) * math.pow(math.log10(cycles), b3)


def two_slope_factor(amplitude_mpa: float, strength_mpa: float, cycles: float, ducted: bool) -> float:
    """ρ = C₁·σ_max^C₂·σ_fl^C₃·(log N_ice)^C₄. Source: table 2.19."""
    c1, c2, c3, c4 = (0.000534, 0.0533, -0.0459, 2.584) if ducted else (0.000747, 0.0645, -0.0565, 2.22)
    return c1 * math.pow(amplitude_mpa, c2) * math.pow(strength_mpa, c3) * math.pow(math.log10(cycles), c4)


def two_slope_factor_by_miner(cycles: float, shape: float) -> float:
    """ρ for any N_ice: the knee, as a share of σ_max, of the curve with slopes 4.5 and 10 that the spectrum uses up.

    Source: 306.3(3), which allows Miner's sum over more than 100 blocks in place of the regression.
    """
    from scipy.optimize import brentq

    shares, counts = load_blocks(cycles, shape, _MINER_BLOCKS)

    def excess_damage(knee: float) -> float:
        ratios = shares / knee
        return float(counts @ np.minimum(ratios**4.5, ratios**10)) / REFERENCE_CYCLES - 1

    return float(brentq(excess_damage, 1e-3, 10.0))


def one_slope_factor(slope: float, cycles: float, shape: float) -> float:
    """ρ = (G·N_ice/10⁸)^(1/m)·(ln N_ice)^(−1/k), with G = Γ(1 + m/k). Source: 306.3(3)."""
    moment = math.gamma(1 + slope / shape) * cycles / REFERENCE_CYCLES
    return math.pow(moment, 1 / slope) * math.pow(math.log(cycles), -1 / shape)


def size_factor(size_slope: float, thickness_m: float) -> float:
    """γ₂ = 1 − a·ln(t/0.025). Source: 306.3(3)."""
    return 1 - size_slope * math.log(thickness_m / 0.025)


def mean_stress_factor(mean_mpa: float, tensile_mpa: float) -> float:
    """γ_m = 1 − (1.4·σ_mean/σ_u)^0.75. Source: 306.3(3)."""
    return 1 - math.pow(1.4 * mean_mpa / tensile_mpa, 0.75)
