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
_STEEPEST = 3.0  # times the slope with no mean stress
_LEAST_SWING = 0.1  # of the peak limit: a smaller amplitude rides on a swing, and is no overload of its own


@dataclass(frozen=True)
class SnLine:
    yield_strength_mpa: float
    low_cycle_safety: float
    low_cycle_influence: float
    high_cycle_safety: float
    high_cycle_influence: float

    @property
    def peak_limit_mpa(self) -> float:
        """σ_y/(2·S_L·K_L): the most that |mean| + amplitude may be."""
        return self.yield_strength_mpa / (2 * self.low_cycle_safety * self.low_cycle_influence)

    def low_cycle_limit_mpa(self, mean_mpa: Quantity) -> Quantity:
        """τ_LC = σ_y/(2·S_L·K_L) − τ, the amplitude that lasts 10⁴ cycles."""
        return self.peak_limit_mpa - mean_mpa

    def high_cycle_limit_mpa(self, mean_mpa: Quantity) -> Quantity:
        """τ_HC = (0.24·σ_y + 42 − 0.15·τ)/(S_H·K_H), the amplitude that lasts 3×10⁶ cycles."""
        factor = self.high_cycle_safety * self.high_cycle_influence
        return (0.24 * self.yield_strength_mpa + 42 - 0.15 * mean_mpa) / factor

    def exists_at(self, mean_mpa: float) -> bool:
        return self.low_cycle_limit_mpa(mean_mpa) > self.high_cycle_limit_mpa(mean_mpa) > 0

    def slope(self, mean_mpa: float) -> float:
        """m, where the line exists."""
        ratio = self.low_cycle_limit_mpa(mean_mpa) / self.high_cycle_limit_mpa(mean_mpa)
        return math.log(HIGH_CYCLES / LOW_CYCLES) / math.log(ratio)

    def amplitude_mpa(self, cycles: Floats, mean_mpa: float) -> Floats:
        """The amplitude that lasts so many cycles."""
        low_mpa, high_mpa = self.low_cycle_limit_mpa(mean_mpa), self.high_cycle_limit_mpa(mean_mpa)
        return high_mpa * np.power(
            low_mpa / high_mpa, np.log(HIGH_CYCLES / cycles) / math.log(HIGH_CYCLES / LOW_CYCLES)
        )

    def amplitude_doing_less(self, damage: float, most_mean_mpa: float) -> float:
        """A cycle under this amplitude does less than `damage`, at any mean up to that given. It may be 0."""
        if not (self.exists_at(0.0) and self.exists_at(most_mean_mpa)):
            return 0.0
        slope = min(self.slope(0.0), self.slope(most_mean_mpa))
        return float(self.high_cycle_limit_mpa(most_mean_mpa) * min(1.0, damage * HIGH_CYCLES) ** (1 / slope))

    def damage_per_cycle(self, amplitude_mpa: Floats, mean_mpa: Floats) -> tuple[Floats, Flags]:
        """1/N, with N = 3×10⁶·(τ_HC/a)^m and m = ln 300 / ln(τ_LC/τ_HC); and which cycles are overloads.

        An overload is an amplitude over τ_LC. Towards a high mean the line grows ever steeper and then vanishes. There
        a line of bounded slope through the low-cycle point stands in, so that damage goes to zero with amplitude.
        No cycle is charged more than the whole life.
        """
        low_mpa, high_mpa = self.low_cycle_limit_mpa(mean_mpa), self.high_cycle_limit_mpa(mean_mpa)
        steepest = _STEEPEST * self.slope(0.0)
        with np.errstate(divide="ignore", invalid="ignore", over="ignore"):
            slope = math.log(HIGH_CYCLES / LOW_CYCLES) / np.log(low_mpa / high_mpa)
            damage = np.exp(slope * np.log(amplitude_mpa / high_mpa)) / HIGH_CYCLES
            has_line = (low_mpa > high_mpa) & (high_mpa > 0)
            least_mpa = np.where(has_line, low_mpa, np.maximum(low_mpa, _LEAST_SWING * self.peak_limit_mpa))
            is_overload = amplitude_mpa > least_mpa
            if (is_off := ~has_line | (is_overload & (slope > steepest))).any():
                damage[is_off] = (amplitude_mpa[is_off] / least_mpa[is_off]) ** steepest / LOW_CYCLES
        return np.minimum(damage, 1.0), is_overload


def counted_yield_mpa(yield_mpa: float, tensile_mpa: float, cap: float) -> float:
    """σ_y counts up to 0.7·σ_B. Source: Choi et al. (2023), table 2."""
    return min(yield_mpa, round(cap * tensile_mpa, 9))


def reversal_limit_mpa(yield_mpa: float) -> float:
    """2·σ_y/(1.25·√3): the most that α_t·Δτ may be. After DNV-CG-0038, from general knowledge."""
    return 2 * yield_mpa / (1.25 * math.sqrt(3))


def propeller_law_stress_mpa(speed_rpm: Quantity, mcr_speed_rpm: float, mcr_stress_mpa: float) -> Quantity:
    """τ = τ₀·λ², with λ = |n|/n_MCR."""
    return mcr_stress_mpa * (speed_rpm / mcr_speed_rpm) ** 2


def life_used_hours(damage: float, design_life_years: float) -> float:
    """Damage as a share of the design life. Source: Choi et al. (2023), section 3.4."""
    return damage * design_life_years * HOURS_PER_YEAR
