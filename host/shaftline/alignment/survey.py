"""A ship's alignment as measured, by gauges and jack, beside the calculated one."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from ..base.arrays import Floats
from ..base.errors import InputError
from ..ship.particulars import Particulars
from .class_rules import reaction_agreement, unmeasured_bearings
from .design import Design, calculate, plan_for, with_gap_and_sag_checked
from .gauges.error_budget import ErrorBudget
from .gauges.gauged import Estimate, Gauged, gauge_condition
from .gauges.layout import conditioning_warnings
from .gauges.plausibility import disagreements, doubts
from .gauges.readings import GaugeReading, given_moment, is_on_a_step
from .jack.jacked import Jacked
from .limits import ConditionCheck, all_checks, assessed, reaction_checks
from .model import ShaftLine
from .optimiser import Plan
from .solver import LineSolver, Solution


@dataclass(frozen=True)
class Surveyed:
    """One condition."""

    calculated: Solution
    gauged: Gauged | None
    jacked: list[Jacked]
    as_found: Solution | None  # the line on the offsets that the gauges show
    hull_deflection_mm: Estimate | None  # since the first gauged condition
    checks: list[ConditionCheck]

    @property
    def name(self) -> str:
        return self.calculated.condition.name


@dataclass(frozen=True)
class Survey:
    design: Design
    conditions: list[Surveyed]
    shims: Plan | None  # None if the gauges do not give every offset
    simulated: bool
    class_checks: list[ConditionCheck]  # assessed or not

    @property
    def checks(self) -> list[ConditionCheck]:
        """The drawing's checks alone do not make a survey pass."""
        measured = [check for condition in self.conditions for check in condition.checks]
        return [*measured, *(check for check in assessed(self.class_checks) if measured or not check.passes)]


def rehearse(design: Design) -> Gauged:
    """What the ship file's gauges would give, if the line stood as calculated."""
    particulars, solver, calculated = design.particulars, design.solver, design.solutions[0]
    if not (gauges := range(len(design.line.gauges))):
        raise InputError(f"{particulars.file.origin}: this needs line.gauge. Add the positions to the ship file.")
    for gauge in gauges:
        if is_on_a_step(solver, gauge):
            particulars.warn(f"Gauge {design.line.gauges[gauge].name!r} stands on a step in the shaft. Move it.")
    moments_knm = calculated.curves.moment_knm[solver.gauge_stations].tolist()
    readings = [given_moment(particulars, solver, gauge, moments_knm[gauge]) for gauge in gauges]
    return gauge_condition(solver, calculated, readings, ErrorBudget.of(particulars, solver))


def survey_line(
    particulars: Particulars,
    line: ShaftLine,
    readings: dict[str, list[GaugeReading]],
    jacked: dict[str, list[Jacked]],
    *,
    simulated: bool = False,
) -> Survey:
    """`readings` and `jacked` are by the name of a condition. The first gauged is the datum of hull deflection."""
    design = calculate(particulars, line)
    couplings = particulars.ship.line.open.coupling if particulars.ship.line.open else []
    has_readings = any(each.measured_gap_mm is not None or each.measured_sag_mm is not None for each in couplings)
    if has_readings or particulars.ship.ship.rules == "kr":
        design = with_gap_and_sag_checked(design, line)
    solver, calculated = design.solver, {solution.condition.name: solution for solution in design.solutions}
    gauged = {
        name: gauge_condition(solver, calculated[name], found, ErrorBudget.of(particulars, solver))
        for name, found in readings.items()
    }
    for name, result in gauged.items():
        poor = conditioning_warnings(line, [reading.gauge for reading in result.readings])
        for warning in (*poor, *doubts(solver, result), *disagreements(line, result, jacked.get(name, []))):
            particulars.warn(warning)
    first = next(iter(gauged.values()), None)
    conditions = []
    for name in dict.fromkeys([*readings, *jacked]):
        own, jacks = gauged.get(name), jacked.get(name, [])
        as_found, checks = _judge(line, own) if own else (None, [])
        deflection = _hull_deflection(own, first) if own and first and own is not first else None
        checks += _jack_checks(solver, jacks, name)
        conditions.append(Surveyed(calculated[name], own, jacks, as_found, deflection, checks))
    complete = [result for result in gauged.values() if not np.isnan(result.offsets_mm.values).any()]
    shims = None
    if complete and len(complete) == len(gauged):
        shims = plan_for(particulars, LineSolver(_as_built(line, complete)), leave_if_sound=True)
    class_checks = [*_agreement_checks(design, conditions), *design.class_checks]
    return Survey(design, conditions, shims, simulated, class_checks)


def _agreement_checks(design: Design, conditions: Sequence[Surveyed]) -> Iterator[ConditionCheck]:
    """A reaction inferred from the offsets is the model's, and does not count as measured."""
    names = [bearing.name for bearing in design.line.bearings]
    unmeasured = set(names[1:])  # no jack reaches the aftmost
    for surveyed in conditions:
        found = [
            (names.index(jack.bearing or ""), ", by jack", jack.reaction_kn, jack.uncertainty_kn)
            for jack in surveyed.jacked
        ]
        if surveyed.gauged:
            gauged = surveyed.gauged.reactions_kn
            found += [(index, "", gauged.values[index], gauged.uncertainties[index]) for index in range(len(names))]
        for index, how, reaction_kn, uncertainty_kn in found:
            if reaction_kn is not None and not np.isnan(reaction_kn):
                unmeasured.discard(names[index])
                yield from reaction_agreement(
                    design.particulars,
                    names[index] + how,
                    surveyed.name,
                    measured_kn=float(reaction_kn),
                    uncertainty_kn=float(uncertainty_kn or 0),
                    calculated_kn=float(surveyed.calculated.reactions_kn[index]),
                )
    yield from unmeasured_bearings(design.particulars, [name for name in names if name in unmeasured])


def _hull_deflection(later: Gauged, first: Gauged) -> Estimate:
    """The engine's growth with heat is known, and is not the hull's doing."""
    thermal_mm = later.calculated.condition.thermal_rise_mm - first.calculated.condition.thermal_rise_mm
    return later.offsets_mm.less(first.offsets_mm, thermal_mm)


def _wary(line: ShaftLine, uncertainties_kn: Floats) -> ShaftLine:
    """A bearing counts as loaded only if its reaction is greater than its uncertainty."""
    bearings = [
        replace(bearing, min_reaction_kn=least_kn) if bearing.min_reaction_kn is None and least_kn > 0 else bearing
        for bearing, least_kn in zip(line.bearings, uncertainties_kn.tolist(), strict=True)
    ]
    return replace(line, bearings=tuple(bearings))


def _judge(line: ShaftLine, gauged: Gauged) -> tuple[Solution | None, list[ConditionCheck]]:
    condition, by_statics = gauged.calculated.condition, gauged.reactions_kn
    if np.isnan(gauged.offsets_mm.values).any():
        solver = LineSolver(_wary(line, by_statics.uncertainties))
        return None, reaction_checks(solver, by_statics.values, condition.name)
    inferred, unknown = gauged.inferred_reactions_kn, np.isnan(by_statics.values)
    solver = LineSolver(_wary(line, np.where(unknown, inferred.uncertainties, by_statics.uncertainties)))
    as_found = solver.solve(condition, gauged.offsets_mm.values, lift_off=False)
    reactions_kn = np.where(unknown, inferred.values, by_statics.values)
    return as_found, all_checks(solver, replace(as_found, reactions_kn=reactions_kn))


def _jack_checks(solver: LineSolver, jacks: Sequence[Jacked], condition: str) -> list[ConditionCheck]:
    reactions_kn = np.full(len(solver.line.bearings), np.nan)
    for index, bearing in enumerate(solver.line.bearings):
        for jack in jacks:
            if jack.bearing == bearing.name:
                reactions_kn[index] = jack.reaction_kn
    checks = reaction_checks(solver, reactions_kn, condition)
    return [replace(check, name=f"{check.name}, by jack") for check in checks]


def _as_built(line: ShaftLine, gauged: Sequence[Gauged]) -> ShaftLine:
    """Gauged conditions have their measured offsets; the others are off by as much as the first."""
    errors_mm = {g.calculated.condition.name: g.offsets_mm.values - g.calculated.offsets_mm for g in gauged}
    first_mm = next(iter(errors_mm.values()))
    conditions = tuple(
        replace(c, offset_change_mm=c.offset_change_mm + errors_mm.get(c.name, first_mm) - first_mm)
        for c in line.conditions
    )
    uncertainties_kn = np.max([result.inferred_reactions_kn.uncertainties for result in gauged], axis=0)
    return _wary(replace(line.moved(first_mm), conditions=conditions), uncertainties_kn)
