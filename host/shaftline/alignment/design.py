"""The calculated alignment: every condition solved and checked, and offsets that would do better."""

from dataclasses import dataclass, replace

import numpy as np

from ..base.arrays import Floats
from ..ship.keys import KEYS
from ..ship.particulars import Particulars
from .class_rules import aft_bearing_checks, calculation_checks, gap_and_sag_checks
from .couplings import OpenCoupling, OpenSupport, open_couplings
from .description import index_named, shaft_line
from .gauges.layout import conditioning_warnings
from .jack.factor import JackCorrection, jack_correction
from .limits import ConditionCheck, all_checks, assessed, not_assessed
from .model import ShaftLine
from .optimiser import Plan, plan_offsets
from .solver import LineSolver, Solution


@dataclass(frozen=True)
class Design:
    particulars: Particulars
    solver: LineSolver
    solutions: list[Solution]
    straight_reactions_kn: Floats  # in the first condition with no offsets; a bearing may pull
    jack_corrections: list[JackCorrection | None]  # likewise in the first condition
    limits: list[ConditionCheck]  # in each condition
    class_checks: list[ConditionCheck]  # assessed or not
    couplings: list[OpenCoupling]
    open_supports: list[OpenSupport]

    @property
    def line(self) -> ShaftLine:
        return self.solver.line

    @property
    def checks(self) -> list[ConditionCheck]:
        return [*self.limits, *assessed(self.class_checks)]

    @property
    def not_assessed(self) -> list[str]:
        return not_assessed(self.solver, self.class_checks)


def calculate(particulars: Particulars, line: ShaftLine) -> Design:
    solver = LineSolver(line)
    solutions = [solver.solve(condition) for condition in line.conditions]
    return Design(
        particulars=particulars,
        solver=solver,
        solutions=solutions,
        straight_reactions_kn=solver.solve(
            line.conditions[0], np.zeros(len(line.bearings)), lift_off=False
        ).reactions_kn,
        jack_corrections=[jack_correction(solver, solutions[0], index) for index in range(len(line.bearings))],
        limits=[check for solution in solutions for check in all_checks(solver, solution)],
        class_checks=[
            *aft_bearing_checks(particulars, solver, solutions),
            *calculation_checks(particulars, solver, solutions),
        ],
        couplings=[],
        open_supports=[],
    )


def _with_couplings(design: Design, line: ShaftLine) -> Design:
    couplings, supports = open_couplings(design.particulars, line)
    return replace(design, couplings=couplings, open_supports=supports)


def with_gap_and_sag_checked(design: Design, line: ShaftLine) -> Design:
    """Only on the offsets that the ship file gives, since the flanges were measured on those."""
    design = _with_couplings(design, line)
    checks = gap_and_sag_checks(design.particulars, design.couplings)
    return replace(design, class_checks=[*design.class_checks, *checks])


def solve_line(particulars: Particulars, only_condition: str | None = None) -> Design:
    line = chosen = shaft_line(particulars)
    if only_condition is not None:
        index = index_named(only_condition, "condition", line.conditions, "--condition")
        chosen = replace(line, conditions=(line.conditions[index],))
    design = with_gap_and_sag_checked(calculate(particulars, chosen), line)
    for warning in conditioning_warnings(line, range(len(line.gauges))):
        particulars.warn(warning)
    for solution in design.solutions:
        for bearing, lift_mm in zip(line.bearings, solution.lifts_mm, strict=True):
            if lift_mm > 0:
                particulars.warn(
                    f"The shaft lifts {lift_mm:.3f} mm off {bearing.name!r} ({solution.condition.name}), and the line "
                    "was solved without it. The top shell is not modelled: compare this with the clearance."
                )
    return design


def plan_for(particulars: Particulars, solver: LineSolver, *, leave_if_sound: bool = False) -> Plan:
    line = solver.line
    if line.flange and not line.flange.permitted.is_convex:
        particulars.warn(
            "line.flange.polygon is not convex, so the search kept to the inner side of all its edges. That is "
            "stricter than the maker's limit."
        )
    tilts = particulars.value(KEYS.line.engine_may_tilt)
    return plan_offsets(solver, line.conditions, engine_tilts=tilts, leave_if_sound=leave_if_sound)


def optimise_line(particulars: Particulars) -> tuple[Plan, Design]:
    """The plan, and the line solved afresh on its offsets; on the given ones if it has none."""
    line = shaft_line(particulars)
    plan = plan_for(particulars, LineSolver(line))
    if plan.changes_mm is not None:
        line = line.moved(plan.changes_mm)
    return plan, _with_couplings(calculate(particulars, line), line)
