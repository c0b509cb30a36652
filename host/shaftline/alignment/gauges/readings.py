"""The moments at the gauges, however they were come by."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ...base.errors import InputError
from ...ship.keys import KEYS
from ...ship.particulars import Particulars
from ..solver import LineSolver
from .sine_fit import SineFit, Sweep, fit_sine, widest_gap_deg

_POOR_FIT_SHARE = 0.1


@dataclass(frozen=True)
class GaugeReading:
    """Uncertainties are those of reading alone, and hold 95 times in 100."""

    gauge: int
    moment_knm: float
    uncertainty_knm: float
    horizontal_knm: float | None = None
    horizontal_uncertainty_knm: float = 0.0
    fits: tuple[SineFit, ...] = ()


def reading_microstrain(particulars: Particulars) -> float:
    return particulars.value(KEYS.line.uncertainty.strain_microstrain)


def knm_per_microstrain(solver: LineSolver, gauge: int) -> float:
    return float(solver.knm_per_microstrain(solver.line.gauges[gauge].position_m))


def is_on_a_step(solver: LineSolver, gauge: int) -> bool:
    station, moduli_m3 = solver.gauge_stations[gauge], solver.beam.section_modulus_m3
    return bool(0 < station < len(moduli_m3) and abs(moduli_m3[station, 0] / moduli_m3[station - 1, 1] - 1) > 1e-3)


def given_moment(
    particulars: Particulars, solver: LineSolver, gauge: int, moment_knm: float, uncertainty_knm: float | None = None
) -> GaugeReading:
    if uncertainty_knm is None:
        uncertainty_knm = reading_microstrain(particulars) * knm_per_microstrain(solver, gauge)
    return GaugeReading(gauge, moment_knm, uncertainty_knm)


def fitted_moment(
    particulars: Particulars, solver: LineSolver, gauge: int, sweeps: Sequence[Sweep], origin: str
) -> GaugeReading:
    """The mean of the two directions is free of the side force of the turning gear and of friction."""
    name = solver.line.gauges[gauge].name
    if is_on_a_step(solver, gauge):
        raise InputError(
            f"{particulars.file.origin}: gauge {name!r} stands on a step in the shaft, so its diameter is not known. "
            "Correct its position_m."
        )
    fits = []
    for direction in sorted({sweep.direction for sweep in sweeps}):
        one_way = [sweep for sweep in sweeps if sweep.direction == direction]
        gap_deg, is_whole = widest_gap_deg(np.concatenate([sweep.angle_deg for sweep in one_way]))
        if not is_whole:
            raise InputError(
                f"{origin}: gauge {name!r} has only a part turn (direction {direction}): {gap_deg:.0f}° of the circle "
                "have no reading. Turn the shaft through the whole 360°, and read at least every 90°."
            )
        fits.append(fit_sine(one_way, reading_microstrain(particulars)))
    for fit in fits:
        if fit.residual_microstrain > max(
            _POOR_FIT_SHARE * fit.amplitude_microstrain, reading_microstrain(particulars)
        ):
            particulars.warn(
                f"{origin}: gauge {name!r} follows a sine poorly (direction {fit.direction}): "
                f"{fit.residual_microstrain:.2f} µε is left over from an amplitude of {fit.amplitude_microstrain:.2f}. "
                "Check the bridge, the angles, and that the shaft turned evenly."
            )
    share_knm = knm_per_microstrain(solver, gauge) / len(fits)
    return GaugeReading(
        gauge,
        share_knm * sum(fit.vertical_microstrain for fit in fits),
        share_knm * float(np.linalg.norm([fit.vertical_uncertainty_microstrain for fit in fits])),
        share_knm * sum(fit.horizontal_microstrain for fit in fits),
        share_knm * float(np.linalg.norm([fit.horizontal_uncertainty_microstrain for fit in fits])),
        tuple(fits),
    )
