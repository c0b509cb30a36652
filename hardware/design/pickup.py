"""Where two Hall switches turn on and off as they pass a block magnet in free air."""

import math

import numpy as np
from scipy.optimize import brentq

from . import ratings

MAGNET_SIDE_MM = 20.0
MAGNET_THICKNESS_MM = 10.0
REMANENCE_MT = 1300.0  # N42
PITCH_MM = 20.0  # from switch A to switch B, round the shaft
SWITCH_HEIGHT_MM = 20.0  # above the steel, on the printed block
GAPS_MM = (10.0, 15.0, 20.0)  # least, aimed for, most


def field_mt(along_mm: float, gap_mm: float) -> float:
    """Normal to the pole face, on a line over its middle: the two faces' sheets of magnetic charge."""
    half_mm = MAGNET_SIDE_MM / 2

    def solid_angle(height_mm: float) -> float:
        edges_mm = (half_mm + along_mm, half_mm - along_mm)
        return 2 * sum(math.atan(x * half_mm / (height_mm * math.hypot(x, half_mm, height_mm))) for x in edges_mm)

    return REMANENCE_MT / (4 * math.pi) * (solid_angle(gap_mm) - solid_angle(gap_mm + MAGNET_THICKNESS_MM))


def induced_v(aside_mm: float, speed_m_per_s: float, loop_cm2: float) -> float:
    """The peak voltage in a small loop, turned the worst way, that passes on the shaft this far to one side.

    Faraday's law, with the magnet as a dipole.
    """
    height_mm = SWITCH_HEIGHT_MM + GAPS_MM[1] + MAGNET_THICKNESS_MM / 2
    along_mm = np.linspace(0, 2 * (aside_mm + height_mm), 2001)
    offset_mm = np.array(np.broadcast_arrays(along_mm, aside_mm, height_mm))
    distance_mm = np.linalg.norm(offset_mm, axis=0)
    moment = REMANENCE_MT * MAGNET_SIDE_MM**2 * MAGNET_THICKNESS_MM / (4 * math.pi)
    flux_mt = moment * (3 * height_mm * offset_mm / distance_mm**2 - [[0], [0], [1]]) / distance_mm**3
    slope_t_per_m = np.linalg.norm(np.gradient(flux_mt, along_mm, axis=1), axis=0)
    return float(slope_t_per_m.max()) * speed_m_per_s * 1e-4 * loop_cm2


def reach_mm(threshold_mt: float, gap_mm: float) -> float:
    """How far from the magnet's middle the field falls to this."""
    return float(brentq(lambda along_mm: field_mt(along_mm, gap_mm) - threshold_mt, 0, 10 * MAGNET_SIDE_MM))


def shortest_states_mm(gap_mm: float) -> tuple[float, float, float]:
    """The travel with the first switch alone on, both on, and the second alone, for the worst pair of parts."""
    early_on_mm, late_on_mm = (reach_mm(threshold, gap_mm) for threshold in ratings.HALL_OPERATE_MT)
    late_off_mm, early_off_mm = (reach_mm(threshold, gap_mm) for threshold in ratings.HALL_RELEASE_MT)
    return (
        PITCH_MM - (early_on_mm - late_on_mm),
        late_on_mm + early_off_mm - PITCH_MM,
        PITCH_MM - (late_off_mm - early_off_mm),
    )


def fastest_m_per_s(gap_mm: float, sample_rate_hz: int) -> float:
    """The speed at which the shortest state still lasts a whole sample."""
    return 1e-3 * min(shortest_states_mm(gap_mm)) * sample_rate_hz
