"""Gap and sag: how the flanges stand before they are bolted, if the line is to have its offsets afterwards."""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from ..base.errors import InputError
from ..ship.keys import KEYS
from ..ship.line.section import LEAST_SPAN_SHARE
from ..ship.particulars import Particulars
from .beam import Beam
from .description import index_named, point_loads
from .model import Bearing, Condition, Loading, PointLoad, ShaftLine
from .solver import LineSolver
from .supports import Equilibrium, Supports, TipsOverError


@dataclass(frozen=True)
class OpenCoupling:
    name: str
    condition: str
    gap_mm: float  # positive is wider at the bottom
    sag_mm: float  # positive has the aft flange higher


@dataclass(frozen=True)
class OpenSupport:
    name: str
    offset_mm: float
    reaction_kn: float


def gap_mm(aft_slope_mrad: float, forward_slope_mrad: float, diameter_mm: float) -> float:
    """The opening at the bottom less that at the top."""
    return 1e-3 * (forward_slope_mrad - aft_slope_mrad) * diameter_mm


def open_couplings(particulars: Particulars, line: ShaftLine) -> tuple[list[OpenCoupling], list[OpenSupport]]:
    if (opened := particulars.ship.line.open) is None:
        return [], []
    origin = particulars.file.origin
    name = particulars.value_or(KEYS.line.open.condition, line.conditions[0].name)
    condition = line.conditions[index_named(name, "condition", line.conditions, origin)]
    solver = LineSolver(line, [support.position_m for support in opened.support])
    coupled = solver.solve(condition)
    supports = [
        Bearing(bearing.name, bearing.position_m, offset_mm, bearing.compliance_mm_per_kn)
        for bearing, offset_mm in zip(line.bearings, coupled.offsets_mm.tolist(), strict=True)
    ]
    for number, support in enumerate(opened.support, 1):
        key, offset_mm = KEYS.line.open.support.entry(number).offset_mm, support.offset_mm
        if offset_mm is None:
            height_mm = float(coupled.curves.deflection_mm[solver.beam.stations(support.position_m)])
            offset_mm = particulars.derived(key, height_mm, "the coupled shaft's height there")
        supports.append(Bearing(support.name, support.position_m, offset_mm))
    supports.sort(key=lambda support: support.position_m)

    couplings = sorted(opened.coupling, key=lambda coupling: coupling.position_m)
    loads = line.loading(condition).points + point_loads(opened.load)
    cuts_m = [0.0, *(coupling.position_m for coupling in couplings), np.inf]
    pieces = [_piece(line, condition, span_m, supports, loads, origin) for span_m in pairwise(cuts_m)]
    reactions_kn = np.concatenate([piece.reactions_kn for piece in pieces]).tolist()
    return [
        OpenCoupling(
            coupling.name,
            condition.name,
            gap_mm(float(aft.slope_mrad[-1]), float(forward.slope_mrad[0]), coupling.diameter_mm),
            float(aft.deflection_mm[-1] - forward.deflection_mm[0]),
        )
        for coupling, (aft, forward) in zip(couplings, pairwise(piece.curves for piece in pieces), strict=True)
    ], [OpenSupport(s.name, s.offset_mm, reaction) for s, reaction in zip(supports, reactions_kn, strict=True)]


def _piece(
    line: ShaftLine,
    condition: Condition,
    span_m: tuple[float, float],
    supports: list[Bearing],
    loads: tuple[PointLoad, ...],
    origin: str,
) -> Equilibrium:
    """What stands exactly at a coupling belongs to the shaft forward of it."""
    supports = [support for support in supports if span_m[0] <= support.position_m < span_m[1]]
    loads = tuple(load for load in loads if span_m[0] <= load.position_m < span_m[1])
    from_m, to_m = span_m[0], min(span_m[1], float(line.segments.ends_m[-1]))
    place = f"{origin}: with the couplings open, the shaft from {from_m:g} to {to_m:g} m"
    positions_m = np.array([support.position_m for support in supports])
    if len(supports) < 2 or np.diff(positions_m).min() < LEAST_SPAN_SHARE * (to_m - from_m):
        raise InputError(f"{place} needs two or more supports, all apart. Add or move one under line.open.support.")
    beam = Beam(line.segments, [*positions_m, *(load.position_m for load in loads)], (from_m, to_m))
    resting = Supports(beam, positions_m, np.array([support.compliance_mm_per_kn for support in supports]))
    offsets_mm = np.array([support.offset_mm for support in supports])
    try:
        return resting.carry(Loading(loads, True, condition.immersion), offsets_mm, lift_off=True)
    except TipsOverError:
        raise InputError(
            f"{place} would tip. Hold it down with a force under line.open.load, or add a line.open.support."
        ) from None
