"""The shaft's S-N line, which falls as the mean stress rises.

Source: DNV-CG-0038 as applied by Choi et al. (2023), equations 5 and 6.
"""

import math
from dataclasses import dataclass

import numpy as np

from ...base.arrays import Flags, Floats, Quantity

LOW_CYCLES = 1e4
HIGH_CYCLES = 3e6
HOURS_PER_YEAR = 365.25 * 24


@dataclass(frozen=True)
class SnLine:
    yield_strength_mpa: float
    low_cycle_safety: float
    low_cycle_influence: float
    high_cycle_safety: float
    high_cycle_influence: float

    def low_cycle_limit_mpa(self, mean_mpa: Quantity) -> Quantity:
        """τ_LC = σ_y/(2·S_L·K_L) − τ, the amplitude that lasts 10⁴ cycles."""
        return self.yield_strength_mpa / (2 * self.low_cycle_safety * self.low_cycle_influence) - mean_mpa

    def high_cycle_limit_mpa(self, mean_mpa: Quantity) -> Quantity:
        """τ_HC = (0.24·σ_y + 42 − 0.15·τ)/(S_H·K_H), the amplitude that lasts 3×10⁶ cycles."""
        factor = self.high_cycle_safety * self.high_cycle_influence
        return (0.24 * self.yield_strength_mpa + 42 - 0.15 * mean_mpa) / factor

    def exists_at(self, mean_mpa: float) -> bool:
        return self.low_cycle_limit_mpa(mean_mpa) > self.high_cycle_limit_mpa(mean_mpa) > 0

    def amplitude_mpa(self, cycles: Floats, mean_mpa: float) -> Floats:
        """The amplitude that lasts so many cycles."""
        low_mpa, high_mpa = self.low_cycle_limit_mpa(mean_mpa), self.high_cycle_limit_mpa(mean_mpa)
        return high_mpa * np.power(
            low_mpa / high_mpa, np.log(HIGH_CYCLES / cycles) / math.log(HIGH_CYCLES / LOW_CYCLES)
        )

    def damage_per_cycle(self, amplitude_mpa: Floats, mean_mpa: Floats) -> tuple[Floats, Flags]:
        """1/N, with N = 3×10⁶·(τ_HC/a)^m and m = ln 300 / ln(τ_LC/τ_HC); and which cycles are overloads.

        An overload is outside the method. It is charged what the line gives, up to the whole life; where the
        mean leaves no line, it is charged as the low-cycle point, 10⁻⁴.
        """
        low_mpa, high_mpa = self.low_cycle_limit_mpa(mean_mpa), self.high_cycle_limit_mpa(mean_mpa)
        has_line = (low_mpa > high_mpa) & (high_mpa > 0)
        with np.errstate(divide="ignore", invalid="ignore", over="ignore"):
            slope = math.log(HIGH_CYCLES / LOW_CYCLES) / np.log(low_mpa / high_mpa)
            on_line = np.minimum(np.exp(slope * np.log(amplitude_mpa / high_mpa)) / HIGH_CYCLES, 1.0)
        return np.where(has_line, on_line, 1 / LOW_CYCLES), ~has_line | (amplitude_mpa > low_mpa)


def propeller_law_stress_mpa(speed_rpm: Quantity, mcr_speed_rpm: float, mcr_stress_mpa: float) -> Quantity:
    """τ = τ₀·λ², with λ = |n|/n_MCR."""
    return mcr_stress_mpa * (speed_rpm / mcr_speed_rpm) ** 2


def life_used_hours(damage: float, design_life_years: float) -> float:
    """Damage as a share of the design life. Source: Choi et al. (2023), section 3.4."""
    return damage * design_life_years * HOURS_PER_YEAR
