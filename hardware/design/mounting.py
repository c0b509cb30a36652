"""The load on the node, and on the bands that hold it to the shaft."""

import math

from shaftline.base.arrays import RAD_S_PER_RPM

STANDARD_GRAVITY_M_S2 = 9.80665
NODE_KG = 0.5  # box, saddle, board and cell
BOX_HEIGHT_M = 0.07  # with its saddle
BAND_KG_PER_M = 0.076
SAFETY_FACTOR = 5


def centripetal_m_s2(radius_m: float, speed_rpm: float) -> float:
    """a = ω²·r."""
    return (speed_rpm * RAD_S_PER_RPM) ** 2 * radius_m


def node_m_s2(diameter_m: float, speed_rpm: float) -> float:
    return centripetal_m_s2(diameter_m / 2 + BOX_HEIGHT_M / 2, speed_rpm)


def pull_n(diameter_m: float, speed_rpm: float) -> float:
    """At the bottom of the turn, where the weight adds."""
    return NODE_KG * (node_m_s2(diameter_m, speed_rpm) + STANDARD_GRAVITY_M_S2)


def band_tension_n(diameter_m: float, speed_rpm: float) -> float:
    """One band holding all: T = F / (2·sin θ) + μ·v², with cos θ = R / (R + h).

    This takes the box as a point under the band. A wide one steepens the band, which lowers the tension.
    """
    top_m = diameter_m / 2 + BOX_HEIGHT_M
    slope = math.acos(diameter_m / 2 / top_m)
    own_n = BAND_KG_PER_M * centripetal_m_s2(top_m, speed_rpm) * top_m
    return pull_n(diameter_m, speed_rpm) / (2 * math.sin(slope)) + own_n
