"""What can be wrong in a measurement by gauges, as errors in the sense of `estimation`."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ...base.arrays import Floats
from ...ship.keys import KEYS
from ...ship.particulars import Particulars
from ..model import Loading, PointLoad
from ..solver import LineSolver, Solution
from .readings import GaugeReading


@dataclass(frozen=True)
class ErrorBudget:
    gauge_share: float
    modulus_share: float
    weight_share: float
    gauge_position_m: float
    aft_support_m: float
    angle_rad: float

    @staticmethod
    def of(particulars: Particulars, solver: LineSolver) -> "ErrorBudget":
        keys = KEYS.line.uncertainty
        return ErrorBudget(
            particulars.value(keys.gauge_percent) / 100,
            particulars.value(keys.modulus_percent) / 100,
            particulars.value(keys.weight_percent) / 100,
            particulars.value(keys.gauge_position_mm) / 1e3,
            particulars.value_or(keys.aft_support_mm, round(float(solver.journal_diameters_mm()[0]) / 10, 1)) / 1e3,
            float(np.radians(particulars.value(keys.angle_deg))),
        )

    def of_gauges(
        self,
        solver: LineSolver,
        readings: Sequence[GaugeReading],
        moments_knm: Floats,
        across_knm: Floats,
        shears_kn: Floats,
    ) -> Floats:
        """The columns are the same whichever gauges were read, so that two conditions can be compared."""
        own = np.eye(len(solver.line.gauges))[[reading.gauge for reading in readings]]
        each = (self.gauge_share * moments_knm, self.gauge_position_m * shears_kn, self.angle_rad * across_knm)
        return np.column_stack([*(own * errors[:, None] for errors in each), self.modulus_share * moments_knm])

    def of_loads(self, solver: LineSolver, calculated: Solution) -> list[tuple[float, Loading, Floats]]:
        """What the model may lack, as size, loading and offsets: masses, shaft, and where the aft bearing bears."""
        line, immersion = solver.line, calculated.condition.immersion
        shifted = PointLoad(line.bearings[0].position_m, moment_knm=float(calculated.reactions_kn[0]))
        aft_mm = np.eye(len(line.bearings))[0]
        return [
            (self.weight_share, Loading(line.mass_loads(immersion)), 0 * aft_mm),
            (self.weight_share, Loading((), True, immersion), 0 * aft_mm),
            (self.aft_support_m, Loading((shifted,)), calculated.aft_slope_mrad * aft_mm),
        ]
