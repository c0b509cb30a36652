"""Forces read from the damage that a slip left. Source: Baik (2011), sections 3.1 to 3.5."""

import math
from dataclasses import dataclass

import numpy as np

from ...base.arrays import RAD_S_PER_RPM, Floats


@dataclass(frozen=True)
class CompressionCurve:
    shortening_mm: Floats  # rising
    stress_mpa: Floats

    def stress_at_mpa(self, depth_mm: float) -> float | None:
        """None outside the test: a curve that bends so sharply cannot be carried on."""
        if not self.shortening_mm[0] <= depth_mm <= self.shortening_mm[-1]:
            return None
        return float(np.interp(depth_mm, self.shortening_mm, self.stress_mpa))


def tip_force_kn(torque_knm: float, diameter_m: float) -> float:
    """F = Q/R."""
    return torque_knm / (diameter_m / 2)


def tip_speed_m_per_s(speed_rpm: float, diameter_m: float) -> float:
    return speed_rpm * RAD_S_PER_RPM * diameter_m / 2


def dent_area_mm2(width_mm: float, length_mm: float) -> float:
    """The curved face of half a cylinder whose diameter is the dent's width."""
    return math.pi * width_mm / 2 * length_mm


def pin_shear_force_kn(diameter_mm: float, shear_strength_mpa: float) -> float:
    """In single shear."""
    return math.pi * diameter_mm**2 / 4 * shear_strength_mpa / 1e3
