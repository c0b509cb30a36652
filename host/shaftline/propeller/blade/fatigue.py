"""Fatigue of a nickel-aluminium bronze blade in sea water. Source: Kim and Kang (2004), equations 1 and 2."""

import math
from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from ...base.arrays import Floats

COEFFICIENT = 5.31e17
SLOPE = 5.85
MEAN_STRESS_SHARE = 0.3
HIGH_SKEW_DEG, EXTREME_SKEW_DEG = 25.0, 60.0


def equivalent_amplitude_mpa(mean_mpa: Floats, amplitude_mpa: Floats) -> Floats:
    """K_r·σ_a = σ_a + 0.3·σ_m.

    The tests behind it had no compressive mean, so one earns no credit. A stress that does not vary is no cycle.
    """
    return np.where(amplitude_mpa > 0, amplitude_mpa + MEAN_STRESS_SHARE * np.maximum(mean_mpa, 0.0), 0.0)


def damage_per_cycle(mean_mpa: Floats, amplitude_mpa: Floats) -> Floats:
    """1/N, where N = 5.31×10¹⁷·(K_r·σ_a)^−5.85. There is no endurance limit."""
    return equivalent_amplitude_mpa(mean_mpa, amplitude_mpa) ** SLOPE / COEFFICIENT


def fatigue_strength_mpa(cycles: float) -> float:
    """The amplitude that cracks the blade in `cycles`, with no mean stress."""
    return math.pow(COEFFICIENT / cycles, 1 / SLOPE)


def stress_scale_for(damage: float) -> float:
    """By how much mean and amplitude may both be multiplied, keeping their R, for a Miner's sum of 1."""
    return math.pow(damage, -1 / SLOPE)


def thickness_factor(amplitude_mpa: float, allowable_amplitude_mpa: float) -> float:
    """Bending stress falls with the square of the thickness."""
    return math.sqrt(amplitude_mpa / allowable_amplitude_mpa)


def stress_ratio(mean_mpa: float, amplitude_mpa: float) -> float | None:
    """R = σ_min/σ_max."""
    top_mpa = mean_mpa + amplitude_mpa
    return (mean_mpa - amplitude_mpa) / top_mpa if abs(top_mpa) > 1e-9 else None


def amplitude_on_line_mpa(line: Sequence[tuple[float, float]], mean_mpa: float, amplitude_mpa: float) -> float | None:
    """Where the ray from the origin through a point first meets a line of (mean, amplitude); None if it misses."""
    mean_mpa = max(mean_mpa, 0.0)
    sides = [(mean * amplitude_mpa - amplitude * mean_mpa, amplitude) for mean, amplitude in line]
    met_mpa = [amplitude for side, amplitude in sides if side == 0]
    for (side, amplitude), (next_side, next_amplitude) in pairwise(sides):
        if min(side, next_side) < 0 < max(side, next_side):
            met_mpa.append(amplitude + (next_amplitude - amplitude) * side / (side - next_side))
    return min((met for met in met_mpa if met > 1e-6), default=None) if amplitude_mpa else None
