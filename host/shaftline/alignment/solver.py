"""A shaft line, solved in any of its conditions."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from ..base.arrays import Floats
from ..base.errors import InputError
from .beam import Beam, Curves
from .model import Condition, ShaftLine
from .supports import Supports, TipsOverError


@dataclass(frozen=True)
class Solution:
    condition: Condition
    offsets_mm: Floats
    reactions_kn: Floats
    lifts_mm: Floats
    load_kn: float
    curves: Curves
    aft_slope_mrad: float  # of the shaft against the aft bearing's bore
    flange_load: Floats | None  # shear in kN and moment in kN·m


class LineSolver:
    def __init__(self, line: ShaftLine, more_places_m: Iterable[float] = ()) -> None:
        self.line = line
        loads = [load for condition in line.conditions for load in condition.loads]
        places_m = [
            *more_places_m,
            *(bearing.position_m for bearing in line.bearings),
            *(bearing.jack_position_m for bearing in line.bearings if bearing.jack_position_m is not None),
            *(mass.position_m for mass in line.masses),
            *(gauge.position_m for gauge in line.gauges),
            *(load.position_m for load in loads),
            *([line.flange.position_m] if line.flange else []),
        ]
        self.beam = Beam(line.segments, places_m)
        self.compliances_mm_per_kn = np.array([bearing.compliance_mm_per_kn for bearing in line.bearings])
        self.supports = Supports(self.beam, line.bearing_positions_m, self.compliances_mm_per_kn)
        self.gauge_stations = self.beam.stations([gauge.position_m for gauge in line.gauges])

    def solve(self, condition: Condition, offsets_mm: Floats | None = None, *, lift_off: bool = True) -> Solution:
        """`offsets_mm` replace those of the condition."""
        line = self.line
        offsets_mm = line.offsets_mm(condition) if offsets_mm is None else offsets_mm
        try:
            state = self.supports.carry(line.loading(condition), offsets_mm, lift_off=lift_off)
        except TipsOverError:
            raise InputError(
                f"In the condition {condition.name!r} the line would tip off its bearings: its load does not bear "
                "down between the outermost two. Check the positions, masses and loads under [line]."
            ) from None
        curves, flange_load = state.curves, None
        if line.flange:
            station = self.beam.stations(line.flange.position_m)
            flange_load = np.array([curves.shear_kn[station], curves.moment_knm[station]])
        slope_mrad = float(curves.slope_mrad[self.supports.stations[0]]) - condition.bore_slope_mrad
        return Solution(
            condition=condition,
            offsets_mm=offsets_mm,
            reactions_kn=state.reactions_kn,
            lifts_mm=state.lifts_mm,
            load_kn=state.load_kn,
            curves=curves,
            aft_slope_mrad=slope_mrad,
            flange_load=flange_load,
        )

    def journal_diameters_mm(self) -> Floats:
        """At a step in the shaft, the lesser."""
        outer_m = self.beam.outer_m
        forward_m, aft_m = np.append(outer_m[:, 0], np.inf), np.insert(outer_m[:, 1], 0, np.inf)
        diameters_mm: Floats = 1e3 * np.minimum(forward_m, aft_m)[self.supports.stations]
        return diameters_mm

    def knm_per_microstrain(self, positions_m: ArrayLike) -> Floats:
        """M = E·ε·π·(D⁴ − d⁴)/(32·D)."""
        pieces, ends = self.beam.pieces_at(positions_m)
        return 1e-6 * self.beam.youngs_modulus_kpa[pieces] * self.beam.section_modulus_m3[pieces, ends]

    def diagrams(self, solution: Solution) -> dict[str, Floats]:
        """Both ends of every piece, so that steps and jumps show."""

        def both_ends(forward_of_station: Floats, aft_of_station: Floats) -> Floats:
            return np.column_stack((forward_of_station[:-1], aft_of_station[1:])).ravel()

        curves = solution.curves
        moment_knm = both_ends(curves.moment_knm, curves.aft_moment_knm)
        return {
            "position_m": both_ends(self.beam.x_m, self.beam.x_m),
            "deflection_mm": both_ends(curves.deflection_mm, curves.deflection_mm),
            "slope_mrad": both_ends(curves.slope_mrad, curves.slope_mrad),
            "shear_kn": both_ends(curves.shear_kn, curves.aft_shear_kn),
            "moment_knm": moment_knm,
            "stress_mpa": 1e-3 * np.abs(moment_knm) / self.beam.section_modulus_m3.ravel(),
        }
