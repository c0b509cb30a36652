"""The torque of one crank: from the gas, and from the masses that move with the piston."""

import numpy as np

from ..base.arrays import Floats
from .harmonic import Phasors

STEPS = 2880  # in a working cycle


def lever_m(angle_rad: Floats, radius_m: float, rod_m: float) -> Floats:
    """r·sin(α + β)/cos β, with sin β = (r/l)·sin α: the torque for 1 N along the cylinder."""
    rod_rad = np.arcsin(radius_m / rod_m * np.sin(angle_rad))
    lever: Floats = radius_m * np.sin(angle_rad + rod_rad) / np.cos(rod_rad)
    return lever


def inertia_force_n_s2(angle_rad: Floats, mass_kg: float, radius_m: float, rod_m: float) -> Floats:
    """F/ω² = −m·r·(cos α + (r/l)·cos 2α)."""
    return -mass_kg * radius_m * (np.cos(angle_rad) + radius_m / rod_m * np.cos(2 * angle_rad))


def cycle_angles_rad(turns: int) -> Floats:
    return np.arange(STEPS, dtype=np.float64) * (2 * np.pi * turns / STEPS)


def harmonics(torque_nm: Floats, turns: int, orders: Floats) -> Phasors:
    """Of a torque at `cycle_angles_rad`: the phasors P for which it is its mean + Σ Im(P·exp(i·order·α))."""
    phasors: Phasors = 2j * np.fft.rfft(torque_nm)[np.rint(orders * turns).astype(np.int64)] / STEPS
    return phasors
