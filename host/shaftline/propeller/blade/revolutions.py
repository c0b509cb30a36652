"""How often a propeller turns in its life: a blade bears one cycle a revolution. Source: Kim and Kang (2004)."""

import math
from dataclasses import dataclass

from ...base.arrays import Floats, Quantity

MINUTES_PER_DAY = 1440


def lifetime_revolutions(days_per_year: Quantity, speed_rpm: Quantity, years: float) -> Quantity:
    return days_per_year * MINUTES_PER_DAY * speed_rpm * years


@dataclass(frozen=True)
class FleetEstimate:
    ships: int
    confidence: float
    mean_revolutions: float
    lower_revolutions: float
    upper_revolutions: float
    ships_above_upper: int


def fleet_estimate(revolutions: Floats, confidence: float) -> FleetEstimate:
    """The two-sided confidence interval of the mean, by Student's t. It needs two ships."""
    from scipy.special import stdtrit

    ships, mean = len(revolutions), float(revolutions.mean())
    reach = float(stdtrit(ships - 1, (1 + confidence) / 2) * revolutions.std(ddof=1)) / math.sqrt(ships)
    upper = mean + reach
    above = int((revolutions > upper * (1 + 1e-12)).sum())
    return FleetEstimate(ships, confidence, mean, max(0.0, mean - reach), upper, above)
