"""The uncertainty of stress, torque, power and damage. Independent bounds add as the root of their squares."""

import math
from dataclasses import dataclass

from ...ship.keys import KEYS
from ...ship.particulars import Particulars


@dataclass(frozen=True)
class Contribution:
    name: str
    basis: str
    stress_percent: float  # of an amplitude
    torque_percent: float
    power_percent: float


@dataclass(frozen=True)
class Budget:
    """Torque and power are at `at_torque_knm`, since an error of the zero is no share of the reading."""

    at_torque_knm: float
    contributions: list[Contribution]
    damage_exponent: float | None

    def total_percent(self, quantity: str) -> float:
        return math.hypot(*(getattr(part, f"{quantity}_percent") for part in self.contributions))

    def damage_factors(self) -> tuple[float, float] | None:
        """Damage goes with amplitude to the power m. The scatter of the S-N line itself is not included."""
        if self.damage_exponent is None:
            return None
        share, exponent = min(0.99, self.total_percent("stress") / 100), min(self.damage_exponent, 100.0)
        return (1 - share) ** exponent, (1 + share) ** exponent


def misalignment_percent(angle_deg: float) -> float:
    """A gauge turned by θ from 45° reads cos 2θ of the shear."""
    return 100 * (1 - math.cos(2 * math.radians(angle_deg)))


def diameter_percent(outer_mm: float, inner_mm: float, tolerance_mm: float) -> float:
    """Of the section modulus π·(D⁴ − d⁴)/(16·D), with each diameter measured on its own."""
    fourth = outer_mm**4 - inner_mm**4
    return 100 * tolerance_mm * math.hypot(4 * outer_mm**3 / fourth - 1 / outer_mm, 4 * inner_mm**3 / fourth)


def contributions(
    particulars: Particulars, measured_as: str, zero_percent: float | None, has_speed: bool
) -> list[Contribution]:
    """`measured_as` is what the input holds: counts, bridge, strain, stress or torque."""

    keys = KEYS.uncertainty

    def of_all(name: str, percent: float, basis: str = "") -> Contribution:
        return Contribution(name, basis or f"±{percent:g} %", percent, percent, percent)

    parts = [
        of_all("Node and leads", particulars.value(keys.instrument_percent))
        if measured_as == "counts"
        else of_all("Instrument", particulars.value_or(keys.instrument_percent, 1.0))
    ]
    if measured_as in ("counts", "bridge", "strain"):
        angle_deg = particulars.value(keys.gauge_angle_deg)
        parts += [
            of_all("Gauge factor", particulars.value(keys.gauge_factor_percent)),
            of_all("Gauge direction", misalignment_percent(angle_deg), f"±{angle_deg:g}°"),
            of_all("Shear modulus", particulars.value(keys.shear_modulus_percent)),
        ]
    outer_mm, tolerance_mm = particulars.number(KEYS.shaft.outer_diameter_mm), particulars.value(keys.diameter_mm)
    size = diameter_percent(outer_mm, particulars.value(KEYS.shaft.inner_diameter_mm), tolerance_mm)
    shares = (size, 0.0, 0.0) if measured_as == "torque" else (0.0, size, size)
    parts.append(Contribution("Diameters", f"±{tolerance_mm:g} mm", *shares))
    if zero_percent is not None:
        parts.append(
            Contribution("Zero", "its drift, at least uncertainty.zero_microstrain", 0.0, zero_percent, zero_percent)
        )
    if has_speed:
        percent = particulars.value(keys.speed_percent)
        parts.append(Contribution("Shaft speed", f"±{percent:g} %", 0.0, 0.0, percent))
    return parts
