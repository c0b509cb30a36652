"""One condition as the gauges saw it: reactions by statics, and offsets through the influence numbers."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ...base.arrays import Flags, Floats
from ..model import ShaftLine
from ..solver import LineSolver, Solution
from .error_budget import ErrorBudget
from .estimation import Estimator, bounds, least_squares
from .readings import GaugeReading
from .statics import arms_m, paper_operator

DATUM_BEARINGS = 2  # moments cannot show a straight line, so the two aftmost keep their given offsets


@dataclass(frozen=True)
class Estimate:
    """One value a bearing, NaN where it cannot be told. The errors are as in `estimation`."""

    values: Floats
    reading_errors: Floats  # new at every measurement
    lasting_errors: Floats  # the same in every condition

    @staticmethod
    def where(known: Flags, values: Floats, reading_errors: Floats, lasting_errors: Floats) -> "Estimate":
        blank = np.where(known, 0.0, np.nan)
        return Estimate(values + blank, reading_errors + blank[:, None], lasting_errors + blank[:, None])

    @property
    def uncertainties(self) -> Floats:
        return np.hypot(self.repeatabilities, bounds(self.lasting_errors))

    @property
    def repeatabilities(self) -> Floats:
        return bounds(self.reading_errors)

    def less(self, other: "Estimate", known_change: Floats) -> "Estimate":
        return Estimate(
            self.values - other.values - known_change,
            np.hstack((self.reading_errors, other.reading_errors)),
            self.lasting_errors - other.lasting_errors,
        )


@dataclass(frozen=True)
class Gauged:
    calculated: Solution
    readings: tuple[GaugeReading, ...]
    reactions_kn: Estimate
    paper_reactions_kn: Estimate
    horizontal_reactions_kn: Estimate | None
    offsets_mm: Estimate
    inferred_reactions_kn: Estimate  # of the beam model on those offsets
    residuals_knm: Floats
    widening: float


def assumed_offsets(line: ShaftLine) -> Flags:
    """The bearings that keep their given offsets, as the datum of the others."""
    return np.asarray(~line.movements(list(range(DATUM_BEARINGS, len(line.bearings)))).any(axis=1))


def gauge_condition(
    solver: LineSolver, calculated: Solution, readings: Sequence[GaugeReading], budget: ErrorBudget
) -> Gauged:
    line, beam = solver.line, solver.beam
    stations = solver.gauge_stations[[reading.gauge for reading in readings]]
    gauges_m, bearings_m = beam.x_m[stations], beam.x_m[solver.supports.stations]
    moments_knm = np.array([reading.moment_knm for reading in readings])
    across_knm = np.array([reading.horizontal_knm or 0.0 for reading in readings])
    reading_errors = np.diag([reading.uncertainty_knm for reading in readings])
    gauge_errors = budget.of_gauges(solver, readings, moments_knm, across_knm, calculated.curves.shear_kn[stations])

    unexplained_knm = moments_knm - beam.under(line.loading(calculated.condition)).moment_knm[stations]
    load_errors = [
        size * beam.under(load).moment_knm[stations] for size, load, _ in budget.of_loads(solver, calculated)
    ]
    lasting_errors = np.column_stack((gauge_errors, *load_errors))
    arms = arms_m(gauges_m, bearings_m)
    estimator, reactions = _by_statics(arms, unexplained_knm, reading_errors, lasting_errors)
    paper = paper_operator(gauges_m, bearings_m)
    widened = estimator.widening * paper

    horizontal = None
    if all(reading.horizontal_knm is not None for reading in readings):
        horizontal = _by_statics(
            arms,
            across_knm,
            np.diag([reading.horizontal_uncertainty_knm for reading in readings]),
            budget.of_gauges(solver, readings, across_knm, moments_knm, np.zeros(len(readings))),
        )[1]
    offsets_mm, inferred_reactions_kn = _by_influence(solver, calculated, readings, budget, gauge_errors)
    return Gauged(
        calculated=calculated,
        readings=tuple(readings),
        reactions_kn=reactions,
        paper_reactions_kn=Estimate(paper @ unexplained_knm, widened @ reading_errors, widened @ lasting_errors),
        horizontal_reactions_kn=horizontal,
        offsets_mm=offsets_mm,
        inferred_reactions_kn=inferred_reactions_kn,
        residuals_knm=estimator.residuals,
        widening=estimator.widening,
    )


def _by_statics(
    arms: Floats, moments_knm: Floats, reading_errors: Floats, lasting_errors: Floats
) -> tuple[Estimator, Estimate]:
    estimator = least_squares(arms, moments_knm, np.hstack((reading_errors, lasting_errors)))
    widened = estimator.widening * estimator.operator
    known = estimator.determines(np.eye(arms.shape[1]))
    return estimator, Estimate.where(
        known, estimator.operator @ moments_knm, widened @ reading_errors, widened @ lasting_errors
    )


def _by_influence(
    solver: LineSolver,
    calculated: Solution,
    readings: Sequence[GaugeReading],
    budget: ErrorBudget,
    gauge_errors: Floats,
) -> tuple[Estimate, Estimate]:
    """The offsets that explain how the moments differ from the calculated ones, and the reactions on them."""
    line, supports = solver.line, solver.supports
    stations = solver.gauge_stations[[reading.gauge for reading in readings]]
    linear = solver.solve(calculated.condition, lift_off=False)
    differences_knm = np.array([reading.moment_knm for reading in readings]) - linear.curves.moment_knm[stations]
    lacking = [(size, supports.carry(load, mm)) for size, load, mm in budget.of_loads(solver, calculated)]
    reading_errors = np.diag([reading.uncertainty_knm for reading in readings])
    lasting_errors = np.column_stack((gauge_errors, *(size * s.curves.moment_knm[stations] for size, s in lacking)))

    movements = line.movements(list(range(DATUM_BEARINGS, len(line.bearings))))
    reaction_moves = supports.influence_kn_per_mm() @ movements
    design = supports.unit_curves.moment_knm[stations] @ reaction_moves
    scale = float(np.abs(supports.influence_kn_per_mm()).max() * solver.beam.x_m[-1])
    estimator = least_squares(design, differences_knm, np.hstack((reading_errors, lasting_errors)), scale)

    def estimate(given: Floats, moves: Floats, own_errors: Floats | float) -> Estimate:
        operator = moves @ estimator.operator
        return Estimate.where(
            estimator.determines(moves),
            given + operator @ differences_knm,
            estimator.widening * operator @ reading_errors,
            estimator.widening * (operator @ lasting_errors - own_errors),
        )

    unaffected = np.zeros((len(line.bearings), gauge_errors.shape[1]))
    reaction_errors = np.column_stack((unaffected, *(size * state.reactions_kn for size, state in lacking)))
    return estimate(linear.offsets_mm, movements, 0.0), estimate(linear.reactions_kn, reaction_moves, reaction_errors)
