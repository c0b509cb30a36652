"""The calculated alignment as plain data, for `--json`."""

import math
from dataclasses import asdict
from typing import Any

from ...base.arrays import Floats
from ...base.checks import failed
from ...ship.particulars import Particulars
from ..design import Design
from ..limits import pressure_mpa
from ..model import ShaftLine
from ..optimiser import Plan
from ..solver import Solution

Json = dict[str, Any]


def records(**columns: Floats | list[Any]) -> list[Json]:
    """One object a row, with null for NaN."""
    lists = [column if isinstance(column, list) else column.tolist() for column in columns.values()]
    return [
        {
            key: None if isinstance(cell, float) and math.isnan(cell) else cell
            for key, cell in zip(columns, row, strict=True)
        }
        for row in zip(*lists, strict=True)
    ]


def bearing_names(line: ShaftLine) -> list[str]:
    return [bearing.name for bearing in line.bearings]


def notes(particulars: Particulars) -> Json:
    return {"defaults": particulars.defaults, "warnings": particulars.warnings}


def solution_json(design: Design, solution: Solution) -> Json:
    solver, line, curves = design.solver, design.line, solution.curves
    loads = zip(line.bearings, solution.reactions_kn.tolist(), solver.journal_diameters_mm().tolist(), strict=True)
    diagrams, flange = solver.diagrams(solution), solution.flange_load
    gauges_m, moments_knm = solver.beam.x_m[solver.gauge_stations], curves.moment_knm[solver.gauge_stations]
    return {
        "bearings": records(
            name=bearing_names(line),
            position_m=line.bearing_positions_m,
            offset_mm=solution.offsets_mm,
            reaction_kn=solution.reactions_kn,
            pressure_mpa=[b.length_mm and pressure_mpa(kn, b.length_mm, journal_mm) for b, kn, journal_mm in loads],
            lift_mm=solution.lifts_mm,
            slope_mrad=curves.slope_mrad[solver.supports.stations],
        ),
        "gauges": records(
            name=[gauge.name for gauge in line.gauges],
            position_m=gauges_m,
            moment_knm=moments_knm,
            amplitude_microstrain=abs(moments_knm) / solver.knm_per_microstrain(gauges_m),
        ),
        "load_kn": solution.load_kn,
        "aft_slope_mrad": solution.aft_slope_mrad,
        "max_stress_mpa": float(diagrams["stress_mpa"].max()),
        "flange": None if flange is None else {"shear_kn": float(flange[0]), "moment_knm": float(flange[1])},
    }


def design_json(design: Design, *, with_diagrams: bool = False) -> Json:
    """The first condition stands at the top as well as in `conditions`."""
    conditions = [{"name": s.condition.name, **solution_json(design, s)} for s in design.solutions]
    if with_diagrams:
        for condition, solution in zip(conditions, design.solutions, strict=True):
            condition["diagrams"] = {key: values.tolist() for key, values in design.solver.diagrams(solution).items()}
    first = solution_json(design, design.solutions[0])
    straight_kn = design.straight_reactions_kn.tolist()
    for bearing, reaction_kn, correction in zip(first["bearings"], straight_kn, design.jack_corrections, strict=True):
        bearing |= {"straight_reaction_kn": reaction_kn, "jack_factor": correction and correction.factor}
    return {
        "condition": conditions[0]["name"],
        **first,
        "influence_kn_per_mm": design.solver.supports.influence_kn_per_mm().tolist(),
        "conditions": conditions,
        "couplings": [asdict(coupling) for coupling in design.couplings],
        "open_supports": [asdict(support) for support in design.open_supports],
        "checks": [check.as_json() for check in design.checks],
        "passes": not failed(design.checks),
        "not_assessed": design.not_assessed,
        **notes(design.particulars),
    }


def plan_json(plan: Plan, line: ShaftLine) -> Json:
    changes_mm = plan.changes_mm
    return {
        "feasible": plan.feasible,
        "conflict": [asdict(limit) for limit in plan.conflict],
        "changes": None if changes_mm is None else records(name=bearing_names(line), change_mm=changes_mm),
        "bore_slope_change_mrad": plan.bore_change_mrad,
    }


def optimised_json(plan: Plan, design: Design) -> Json:
    offsets_mm = [bearing.offset_mm for bearing in design.line.bearings]
    offsets = None if plan.changes_mm is None else records(name=bearing_names(design.line), offset_mm=offsets_mm)
    return plan_json(plan, design.line) | {"offsets": offsets} | design_json(design)
