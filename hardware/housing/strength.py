"""The speed at which each part of the housing uses up its margin. Newtons and millimetres; † marks an assumption.

These are beam and shear formulas, for parts printed solid. None has been checked by a spin test.
"""

import math
from collections.abc import Callable

from scipy.optimize import brentq

from shaftline.base.arrays import RAD_S_PER_RPM

from . import sizes

GRAVITY_M_S2 = 9.80665
# Upper bounds. A test holds them to the solids.
NODE_KG, LID_KG, CELL_KG, BOARD_KG = 0.9, 0.19, 0.05, 0.06
HEAD_KG = 0.06
CENTRE_MM = 22.0  # of the whole node's mass, above the rubber
PLASTIC_KG_PER_MM3 = 1.27e-6

# † PETG, polycarbonate or PA12 of 45 MPa; half across the layers; half at 50 °C; a third for creep and safety.
TENSION_MPA = 45 / 2 / 2 / 3
MODULUS_MPA = 1500.0  # †
SHEAR_MPA = TENSION_MPA / 2
INSERT_N = 400 / 5  # † an M3 insert's pull-out, with a margin of 5
SEAL_N_PER_MM = 0.6  # † silicone cord, squeezed by a quarter

BAND_KG_PER_M = 0.076
BAND_TIGHTENED_N = 700.0
BAND_RELAXED_N = BAND_TIGHTENED_N / 2  # † once the rubber and the plastic have crept
BAND_BREAKS_N = 5000.0  # with its buckle: the least to buy
BAND_MARGIN = 5
FRICTION = 0.4  # † rubber on degreased steel
SHAKE_M_S2 = 3 * GRAVITY_M_S2  # † along the surface: torsional vibration, a reversal, and the weight
ELECTRONICS_G = 50.0  # † a judgement, for the cell, the plugs and the card's contacts


def outward_m_s2(diameter_mm: float, speed_rpm: float, height_mm: float = CENTRE_MM) -> float:
    """ω²·r + g: at the bottom of the turn the weight adds."""
    return (speed_rpm * RAD_S_PER_RPM) ** 2 * 1e-3 * (sizes.seat_radius(diameter_mm) + height_mm) + GRAVITY_M_S2


def pull_n(diameter_mm: float, speed_rpm: float) -> float:
    return NODE_KG * outward_m_s2(diameter_mm, speed_rpm)


def hold_per_tension(diameter_mm: float, half_width_mm: float | None = None) -> float:
    """2·sin θ, where θ is the slope of the band's common tangent to an ear's shoulder and the shaft."""
    radius = sizes.seat_radius(diameter_mm)
    across = (half_width_mm or sizes.saddle_half_width(diameter_mm)) - sizes.EAR_RADIUS
    out = radius + sizes.EAR_HEIGHT - sizes.EAR_RADIUS
    return 2 * math.sin(math.atan2(across, out) + math.acos((radius - sizes.EAR_RADIUS) / math.hypot(across, out)))


def _band_own_n(diameter_mm: float, speed_rpm: float) -> float:
    """μ·v²: the tension that a turning band spends on holding itself."""
    return BAND_KG_PER_M * (speed_rpm * RAD_S_PER_RPM * 1e-3 * (sizes.seat_radius(diameter_mm) + sizes.EAR_HEIGHT)) ** 2


def _clamp_n(diameter_mm: float, speed_rpm: float, bands: int) -> float:
    return bands * hold_per_tension(diameter_mm) * max(BAND_RELAXED_N - _band_own_n(diameter_mm, speed_rpm), 1e-9)


def _bending_mpa(moment_n_mm: float, width_mm: float, depth_mm: float) -> float:
    return 6 * moment_n_mm / (width_mm * depth_mm**2)


def _lifting(diameter_mm: float, speed_rpm: float) -> float:
    return pull_n(diameter_mm, speed_rpm) / _clamp_n(diameter_mm, speed_rpm, bands=2)


def _sliding(diameter_mm: float, speed_rpm: float) -> float:
    needed_n = pull_n(diameter_mm, speed_rpm) + NODE_KG * SHAKE_M_S2 / FRICTION
    return needed_n / _clamp_n(diameter_mm, speed_rpm, bands=2 * sizes.BANDS_PER_EAR)


def _band(diameter_mm: float, speed_rpm: float) -> float:
    tension_n = pull_n(diameter_mm, speed_rpm) / 2 / hold_per_tension(diameter_mm) + _band_own_n(diameter_mm, speed_rpm)
    return BAND_MARGIN * max(tension_n, BAND_TIGHTENED_N) / BAND_BREAKS_N


def _ear(diameter_mm: float, speed_rpm: float) -> float:
    """A cantilever from the box's wall to the outer band, at its least depth."""
    lever_mm = sizes.EAR_LENGTH - sizes.LIP - sizes.TRACK / 2
    width_mm = 2 * sizes.saddle_half_width(diameter_mm)
    return _bending_mpa(pull_n(diameter_mm, speed_rpm) / 2 * lever_mm, width_mm, sizes.EAR_HEIGHT) / TENSION_MPA


def _box(diameter_mm: float, speed_rpm: float) -> float:
    """A channel of floor and sides that spans from ear to ear. The rim is furthest from its neutral axis."""
    plates = ((2 * sizes.HALF_WIDTH, sizes.FLOOR), (2 * sizes.WALL, sizes.RIM))
    area, first, second = (sum(width * depth**power / power for width, depth in plates) for power in (1, 2, 3))
    section_mm3 = (second - first**2 / area) / (sizes.RIM - first / area)
    box_mm = sizes.FORWARD - sizes.AFT + 2 * sizes.WALL
    moment_n_mm = pull_n(diameter_mm, speed_rpm) * (box_mm / 8 + (sizes.EAR_LENGTH - sizes.LIP - sizes.TRACK / 2) / 2)
    return moment_n_mm / section_mm3 / TENSION_MPA


def _lid_m_s2(diameter_mm: float, speed_rpm: float) -> float:
    return outward_m_s2(diameter_mm, speed_rpm, sizes.RIM + sizes.LID)


def _lid(diameter_mm: float, speed_rpm: float) -> float:
    """A beam between the rows of screws, under its own load, the cell's and the seal's."""
    span_mm, length_mm = 2 * sizes.SCREW_Y, sizes.FORWARD - sizes.AFT + 2 * sizes.WALL
    thrown_kg_mm = LID_KG * span_mm / 8 + CELL_KG * (sizes.SCREW_Y - sizes.CELL_Y) / 2
    seal_y = sizes.HALF_WIDTH + sizes.WALL / 2
    seal_n_mm = SEAL_N_PER_MM * (length_mm * (sizes.SCREW_Y - seal_y) + 2 * span_mm**2 / 8)
    moment_n_mm = thrown_kg_mm * _lid_m_s2(diameter_mm, speed_rpm) + seal_n_mm
    return _bending_mpa(moment_n_mm, length_mm, sizes.LID) / TENSION_MPA


def _seal(diameter_mm: float, speed_rpm: float) -> float:
    """The end third of the lid bows between its screws. The cord must stay squeezed by a tenth."""
    span_mm, width_mm = 2 * sizes.SCREW_Y, (sizes.FORWARD - sizes.AFT) / 3
    squeeze_mm, least_mm = sizes.CORD - sizes.GROOVE_DEPTH, sizes.CORD / 10
    thrown_n = (LID_KG + CELL_KG) / 3 * _lid_m_s2(diameter_mm, speed_rpm)
    load_n_per_mm = SEAL_N_PER_MM * least_mm / squeeze_mm + thrown_n / span_mm
    bow_mm = 5 * load_n_per_mm * span_mm**4 / (384 * MODULUS_MPA * width_mm * sizes.LID**3 / 12)
    return bow_mm / (squeeze_mm - least_mm)


def _nuts(diameter_mm: float, speed_rpm: float) -> float:
    """The plastic over a nut shears on three sides. Two screws take the cell; all share the lid and the seal."""
    seal_n = SEAL_N_PER_MM * 2 * (sizes.FORWARD - sizes.AFT + 2 * sizes.HALF_WIDTH + 2 * sizes.WALL)
    screws = 2 * len(sizes.SCREW_X)
    force_n = (LID_KG / screws + CELL_KG / 2) * _lid_m_s2(diameter_mm, speed_rpm) + seal_n / screws
    return force_n / (3 * sizes.NUT_SIDE * sizes.NUT_COVER) / SHEAR_MPA


def _inserts(diameter_mm: float, speed_rpm: float) -> float:
    """The middle pair of the six takes 5/8, as under a beam of two spans."""
    return 5 / 16 * BOARD_KG * outward_m_s2(diameter_mm, speed_rpm) / INSERT_N


def _head(diameter_mm: float, speed_rpm: float) -> float:
    """It has one band, at one end, and tips about that end. Its mass is taken to be in the middle of the tray."""
    leverage = (sizes.LIP + sizes.TRACK + 14) / (sizes.LIP + sizes.TRACK / 2)
    tension_n = max(BAND_RELAXED_N - _band_own_n(diameter_mm, speed_rpm), 1e-9)
    hold_n = tension_n * hold_per_tension(diameter_mm, sizes.HEAD_HALF_WIDTH)
    return leverage * HEAD_KG * outward_m_s2(diameter_mm, speed_rpm, sizes.HEAD_BOARD_Z) / hold_n


def _electronics(diameter_mm: float, speed_rpm: float) -> float:
    return outward_m_s2(diameter_mm, speed_rpm) / (ELECTRONICS_G * GRAVITY_M_S2)


# Each gives the share of its allowance that is used.
USAGES: dict[str, Callable[[float, float], float]] = {
    "Saddle lifts, with one band lost from each ear": _lifting,
    "Saddle slides": _sliding,
    "Band breaks, with one lost from each ear": _band,
    "Ear bends": _ear,
    "Box bends": _box,
    "Lid bends": _lid,
    "Seal slackens": _seal,
    "Lid's nuts pull out": _nuts,
    "Board's inserts pull out": _inserts,
    "Pickup's block tips": _head,
    f"Cell, plugs and card at {ELECTRONICS_G:g} g": _electronics,
}


def limits_rpm(diameter_mm: float) -> dict[str, float]:
    def limit(usage: Callable[[float, float], float]) -> float:
        return float(brentq(lambda speed_rpm: usage(diameter_mm, speed_rpm) - 1, 0, 20_000))

    return {name: limit(usage) for name, usage in USAGES.items()}


def safe_rpm(diameter_mm: float) -> int:
    """Overspeed included, and rounded down to ten."""
    return int(min(limits_rpm(diameter_mm).values()) // 10 * 10)
