"""Diameters and fatigue of shafts, clause 306.5(2). Formulas only."""

import math
from dataclasses import dataclass

import numpy as np

from ...base.arrays import Floats
from .spectrum import load_blocks

# The rule asks that mean stress be allowed for, and leaves the way open. This is the slope of DNV-CG-0038.
MEAN_STRESS_SLOPE = 0.15
_KNEE_CYCLES = (1e4, 3e6, 1e9)


def moment_share(spans_from_aft_bearing: float) -> float:
    """The failure moment falls to a quarter at the next bearing, and to nothing at the third."""
    return float(np.interp(spans_from_aft_bearing, (0, 1, 2), (1, 0.25, 0)))


def bending_diameter_mm(failure_kn: float, lever_m: float, yield_mpa: float, bore_ratio: float) -> float:
    """160·∛(F_ex·D/(σ_0.2·(1 − bore⁴/outer⁴))); the lever is D, less where the moment is."""
    return 160 * math.cbrt(failure_kn * lever_m / (yield_mpa * (1 - bore_ratio**4)))


def torsion_diameter_mm(peak_knm: float, concentration: float, yield_mpa: float, bore_ratio: float) -> float:
    """210·∛(Q_peak·S/(σ_0.2·(1 − bore⁴/outer⁴))), with S = 1.5, or α_t at a notch if that is more."""
    return 210 * math.cbrt(peak_knm * max(1.5, concentration) / (yield_mpa * (1 - bore_ratio**4)))


def specimen_strength_mpa(yield_mpa: float) -> float:
    """τ_F = (0.436·σ_0.2 + 77)/√3: a polished specimen, at 3×10⁶ cycles."""
    return (0.436 * yield_mpa + 77) / math.sqrt(3)


@dataclass(frozen=True)
class ShaftCurve:
    """Shear amplitudes at 10⁴, 3×10⁶ and 10⁹ cycles, safeties included. The end slopes go on beyond them."""

    low_mpa: float
    high_mpa: float
    long_mpa: float

    def cycles_to_failure(self, amplitudes_mpa: Floats) -> Floats:
        few, many, most = _KNEE_CYCLES
        upper = math.log(many / few) / math.log(self.low_mpa / self.high_mpa)
        lower = math.log(most / many) / math.log(self.high_mpa / self.long_mpa)
        exponents = np.where(amplitudes_mpa > self.high_mpa, upper, lower) * np.log(self.high_mpa / amplitudes_mpa)
        cycles: Floats = many * np.exp(np.clip(exponents, -200, 200))
        return cycles


def shaft_curve(yield_mpa: float, tensile_mpa: float, influence: float, mean_mpa: float) -> ShaftCurve | None:
    """`influence` is notch and size together. None where the points leave no falling curve."""
    low_mpa = min(yield_mpa, 0.7 * tensile_mpa) / math.sqrt(3) / 1.25
    strength_mpa = (specimen_strength_mpa(yield_mpa) - MEAN_STRESS_SLOPE * mean_mpa) / influence
    curve = ShaftCurve(low_mpa, strength_mpa / 1.6, strength_mpa / 1.8)
    return curve if curve.low_mpa > curve.high_mpa > 0 else None


def miner_sum(curve: ShaftCurve, greatest_amplitude_mpa: float, total_cycles: float) -> float:
    """Over the blocks of the rule's spectrum, each at its upper load. Source: 306.2 and 306.5."""
    shares, counts = load_blocks(total_cycles)
    return float((counts / curve.cycles_to_failure(shares * max(greatest_amplitude_mpa, 1e-9))).sum())
