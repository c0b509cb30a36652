"""The torque of a propeller that mills ice, in the rule's four cases. Source: 305.6(3), tables 2.15 and 2.16."""

import math
from typing import NamedTuple

from ...base.compiled import compiled

CASES = (1, 2, 3, 4)
TABLE_BLADES = (3, 4, 5, 6)
_TORQUE_FACTORS = {1: 0.75, 2: 1.0, 3: 0.5, 4: 0.5}
_CONTACTS_DEG = {1: (90, 90, 72, 60), 2: (135, 135, 135, 135), 3: (45, 45, 36, 30), 4: (45, 45, 36, 30)}
# C₀, C₁ and C₂, by blades and case. They are rule values, not the exact series of the half sines.
_SERIES = {
    3: ((0.375, 0.375, 0.0), (0.7, 0.33, 0.05), (0.25, 0.25, 0.0), (0.2, 0.25, 0.05)),
    4: ((0.45, 0.36, 0.06), (0.9375, 0.0, 0.0625), (0.25, 0.251, 0.0), (0.2, 0.25, 0.05)),
    5: ((0.45, 0.36, 0.06), (1.19, 0.17, 0.02), (0.3, 0.25, 0.048), (0.2, 0.25, 0.05)),
    6: ((0.45, 0.375, 0.05), (1.435, 0.1, 0.0), (0.3, 0.25, 0.048), (0.2, 0.25, 0.05)),
}


class Milling(NamedTuple):
    blade_torque_nm: float  # C_q·Q_max
    contact_rad: float
    spacing_rad: float  # from one impact to the next
    length_rad: float


OPEN_WATER = Milling(0.0, 1.0, 1.0, 0.0)


class Series(NamedTuple):
    """mean + first·sin(order·φ + first_phase) + second·sin(2·order·φ + second_phase), as shares of Q_max."""

    order: int
    mean: float
    first: float
    second: float
    first_phase_rad: float
    second_phase_rad: float


def _impacts_a_turn(case: int, blades: int) -> int:
    """In case 3 a second block lies half way between the first one's impacts."""
    return 2 * blades if case == 3 else blades


def milling_case(case: int, blades: int, ice_torque_nm: float, ice_thickness_m: float) -> Milling:
    """It lasts N_Q = 2·H turns."""
    return Milling(
        _TORQUE_FACTORS[case] * ice_torque_nm,
        math.radians(_CONTACTS_DEG[case][TABLE_BLADES.index(blades)]),
        math.tau / _impacts_a_turn(case, blades),
        math.tau * 2 * ice_thickness_m,
    )


@compiled
def milling_torque_nm(milling: Milling, angle_rad: float) -> float:
    """The half sines of all blades in contact, ramped up over the first turn and down over the last."""
    ramp = min(angle_rad, milling.length_rad - angle_rad, math.tau) / math.tau
    if ramp <= 0.0:
        return 0.0
    total = 0.0
    since_rad = angle_rad % milling.spacing_rad
    while since_rad < milling.contact_rad and since_rad <= angle_rad:
        total += math.sin(math.pi * since_rad / milling.contact_rad)
        since_rad += milling.spacing_rad
    return milling.blade_torque_nm * ramp * total


def milling_series(case: int, blades: int) -> Series:
    first_deg, second_deg = 0 if case == 4 else -90, -45 if (blades, case) == (3, 2) else -90
    return Series(
        _impacts_a_turn(case, blades), *_SERIES[blades][case - 1], math.radians(first_deg), math.radians(second_deg)
    )
