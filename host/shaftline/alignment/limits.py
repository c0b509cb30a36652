"""The limits that an alignment has to meet."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import partial
from operator import sub, truediv
from typing import Any

import numpy as np

from ..base.arrays import Floats
from ..base.checks import Check
from .model import Bearing
from .solver import LineSolver, Solution

KR_ANNEX = "KR annex 5-12"
RULE_PRESSURE_MPA = {"white-metal": 0.8, "synthetic": 0.6}  # UR M52.1.2 and M52.2.2
SLOPE = "slope at the aft bearing"
LEAST_LOAD = "least load on "
FLANGE = "engine flange inside the maker's polygon"


@dataclass(frozen=True, kw_only=True)
class ConditionCheck(Check):
    condition: str

    def as_json(self) -> dict[str, Any]:
        return {**super().as_json(), "condition": self.condition}


@dataclass(frozen=True)
class Margin:
    """The room left to one side of a limit, as a share of its size. It is linear in the offsets."""

    name: str
    share: float


def pressure_mpa(reaction_kn: float, length_mm: float, diameter_mm: float) -> float:
    """p = R/(L·D)."""
    return 1e3 * reaction_kn / (length_mm * diameter_mm)


def _bearing_limits(
    bearing: Bearing, journal_mm: float, reaction_kn: float, condition: str
) -> Iterator[ConditionCheck]:
    """The least load comes first, and the others are upper limits."""
    least_kn, load = bearing.min_reaction_kn, partial(ConditionCheck, condition=condition, value=reaction_kn, unit="kN")
    yield load(
        name=LEAST_LOAD + bearing.name,
        clause=f"{KR_ANNEX}, 2(3)(B)",
        relation=">" if least_kn is None else "≥",
        limit=least_kn or 0.0,
    )
    if bearing.max_reaction_kn:
        yield load(
            name=f"greatest load on {bearing.name}", clause=f"{KR_ANNEX}, 2(3)(A)", limit=bearing.max_reaction_kn
        )
    if bearing.length_mm and bearing.max_pressure_mpa:
        yield ConditionCheck(
            name=f"pressure on {bearing.name}",
            clause=f"{KR_ANNEX}, 2(3)(A)",
            condition=condition,
            value=pressure_mpa(reaction_kn, bearing.length_mm, journal_mm),
            limit=bearing.max_pressure_mpa,
            unit="MPa",
        )


def _by_bearing(solver: LineSolver, reactions_kn: Floats, condition: str) -> Iterator[list[ConditionCheck]]:
    rows = zip(solver.line.bearings, solver.journal_diameters_mm().tolist(), reactions_kn.tolist(), strict=True)
    return (list(_bearing_limits(*row, condition)) for row in rows if not np.isnan(row[2]))


def reaction_checks(solver: LineSolver, reactions_kn: Floats, condition: str) -> list[ConditionCheck]:
    """A reaction that is not known is NaN, and is not checked."""
    return [check for checks in _by_bearing(solver, reactions_kn, condition) for check in checks]


def all_checks(solver: LineSolver, solution: Solution) -> list[ConditionCheck]:
    line, condition, slope_mrad = solver.line, solution.condition.name, abs(solution.aft_slope_mrad)
    checks = reaction_checks(solver, solution.reactions_kn, condition)
    checks.append(
        ConditionCheck(
            name=SLOPE,
            clause=f"{KR_ANNEX}, 2(3)(E)",
            condition=condition,
            value=slope_mrad,
            limit=line.max_slope_mrad,
            unit="mrad",
        )
    )
    if line.flange and solution.flange_load is not None:
        clearance_percent = 100 * line.flange.permitted.clearance(solution.flange_load)
        checks.append(
            ConditionCheck(
                name=FLANGE,
                clause=f"{KR_ANNEX}, 2(3)(D)",
                condition=condition,
                value=clearance_percent,
                relation="≥",
                limit=0.0,
                unit="%",
            )
        )
    return checks


def margins(solver: LineSolver, solution: Solution) -> list[Margin]:
    line, found = solver.line, []
    mean_reaction_kn = max(abs(solution.load_kn), 1e-9) / len(line.bearings)
    for least, *greatest in _by_bearing(solver, solution.reactions_kn, solution.condition.name):
        found.append(Margin(least.name, sub(*least.compared) / mean_reaction_kn))
        found += [Margin(check.name, 1 - truediv(*check.compared)) for check in greatest]
    found += [Margin(SLOPE, 1 + sign * solution.aft_slope_mrad / line.max_slope_mrad) for sign in (-1, 1)]
    if line.flange and solution.flange_load is not None:
        found += [Margin(FLANGE, depth) for depth in line.flange.permitted.depths(solution.flange_load).tolist()]
    return found


def assessed(checks: Iterable[ConditionCheck]) -> list[ConditionCheck]:
    return [check for check in checks if check.passes is not None]


def not_assessed(solver: LineSolver, checks: Iterable[ConditionCheck]) -> list[str]:
    line = solver.line
    notes = [] if line.flange else ["the engine flange: the ship file has no [line.flange]"]
    if lacking := [bearing.name for bearing in line.bearings if not bearing.length_mm]:
        notes.insert(0, f"pressure on {', '.join(lacking)}: no length_mm is given")
    return notes + unassessed_notes(checks)


def unassessed_notes(checks: Iterable[ConditionCheck]) -> list[str]:
    return [f"{check.name} ({check.clause}): {check.reason}" for check in checks if check.passes is None]
