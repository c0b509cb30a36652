"""From a jack's load to the reaction of the bearing beside it."""

from dataclasses import dataclass

import numpy as np

from ...base.errors import InputError
from ...ship.line.section import LEAST_SPAN_SHARE
from ..model import Loading, PointLoad
from ..solver import LineSolver, Solution
from ..supports import Supports


@dataclass(frozen=True)
class JackCorrection:
    factor: float  # reaction over jack load
    stiffness_kn_per_mm: float  # felt by the jack once the shaft has left the bearing


def jack_correction(solver: LineSolver, solution: Solution, index: int) -> JackCorrection | None:
    """At zero lift the jack is a rigid support that takes its share of what the bearing no longer carries."""
    line = solver.line
    bearing, positions_m = line.bearings[index], line.bearing_positions_m
    if (jack_m := bearing.jack_position_m) is None:
        return None
    others = np.arange(len(positions_m)) != index
    least_m = max(abs(jack_m - bearing.position_m), LEAST_SPAN_SHARE * solver.beam.x_m[-1] / 2)
    if np.abs(positions_m[others] - jack_m).min() < least_m:
        raise InputError(
            f"The jack for {bearing.name!r}, at {jack_m:g} m, stands nearer to another bearing. Give its position in "
            "metres from the aft end of the shaft."
        )
    if (others & (solution.lifts_mm == 0)).any():
        others &= solution.lifts_mm == 0
    supports = Supports(
        solver.beam, np.append(positions_m[others], jack_m), np.append(solver.compliances_mm_per_kn[others], 0.0)
    )
    share = supports.carry(Loading((PointLoad(bearing.position_m, -1.0),))).reactions_kn[-1]
    return JackCorrection(float(1 / share), float(supports.influence_kn_per_mm()[-1, -1]))
