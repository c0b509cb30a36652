"""Cells and small tables that all the alignment reports share."""

import math
from collections.abc import Iterable, Mapping, Sequence

from ...report.frame import Part, Table
from ..gauges.gauged import Estimate
from ..limits import FLANGE, LEAST_LOAD, SLOPE, ConditionCheck
from ..model import ShaftLine
from ..optimiser import Plan

BLANK = "–"


def fixed(value: float | None, decimals: int) -> str:
    return BLANK if value is None or math.isnan(value) else f"{value:z,.{decimals}f}"


def column(values: Iterable[float | None], decimals: int) -> list[str]:
    return [fixed(value, decimals) for value in values]


def load_decimals(load_kn: float) -> int:
    """A test rig's loads need more places than a tanker's."""
    return max(1, 4 - math.floor(math.log10(max(abs(load_kn), 1e-3))))


def with_bounds(estimate: Estimate, decimals: int) -> list[str]:
    return [
        BLANK if math.isnan(value) else f"{fixed(value, decimals)} ± {fixed(bound, decimals)}"
        for value, bound in zip(estimate.values, estimate.uncertainties, strict=True)
    ]


def table_of(columns: Mapping[str, Sequence[str]], text_columns: Sequence[int] = (0,)) -> Table:
    """A column with nothing in it is left out."""
    kept = {heading: cells for heading, cells in columns.items() if set(cells) != {BLANK}}
    return Table(list(kept), list(zip(*kept.values(), strict=True)), text_columns)


def by_bearing(line: ShaftLine, columns: Mapping[str, Sequence[str]]) -> Table:
    return table_of({"Bearing": [bearing.name for bearing in line.bearings], **columns})


def _amounts(check: ConditionCheck) -> tuple[str, str]:
    decimals = {"kN": 2, "%": 1}.get(check.unit, 3)
    return f"{fixed(check.compared[0], decimals)} {check.unit}", f"{fixed(check.compared[1], decimals)} {check.unit}"


def failure(check: ConditionCheck) -> str:
    value, limit = _amounts(check)
    if check.name == FLANGE:
        return f"The engine flange's load is outside the maker's polygon ({check.condition})."
    if check.name.startswith(LEAST_LOAD):
        bearing = check.name.removeprefix(LEAST_LOAD)
        if check.compared[0] <= 0:
            return f"There is no load on {bearing} ({check.condition})."
        return f"The load on {bearing} is only {value} ({check.condition}); it should be at least {limit}."
    bound, clause = "minimum" if check.relation == "≥" else "limit", f" ({check.clause})" * bool(check.clause)
    return f"The {check.name} is {value} ({check.condition}), against a {bound} of {limit}{clause}."


def checks_table(checks: Sequence[ConditionCheck]) -> Table:
    rows = [
        (c.name[0].upper() + c.name[1:], c.clause or BLANK, c.condition, *_amounts(c), "met" if c.passes else "NOT MET")
        for c in checks
    ]
    failed_rows = [row for row, check in enumerate(checks) if not check.passes]
    return Table(("Limit", "Clause", "Condition", "Value", "Bound", ""), rows, (0, 1, 2, 5), failed_rows)


def plan_remarks(plan: Plan, line: ShaftLine) -> list[str]:
    if plan.feasible:
        return []
    together = "these limits together" if plan.conflict[1:] else "this limit"
    remarks = [f"No movement of the bearings meets {together}: {'; '.join(map(str, plan.conflict))}."]
    if plan.bore_change_mrad is not None:
        bore_mrad = line.conditions[0].bore_slope_mrad + plan.bore_change_mrad
        remarks.append(
            f"The offsets below meet every other limit. Sloping the aft bearing's bore by {plan.bore_change_mrad:+.2f} "
            f"mrad, to {bore_mrad:.2f} mrad ({line.conditions[0].name}), would meet that one too."
        )
    elif plan.changes_mm is not None:
        remarks.append(f"The offsets below meet every limit but the {SLOPE}.")
    return remarks


def plan_parts(plan: Plan, line: ShaftLine, before_mm: Sequence[float]) -> list[Part]:
    if plan.changes_mm is None:
        return []
    columns = {
        "Mount": [bearing.mount for bearing in line.bearings],
        "Offset now, mm": column(before_mm, 3),
        "Change, mm": [f"{change:+z.3f}" for change in plan.changes_mm],
        "New offset, mm": column(plan.changes_mm + before_mm, 3),
    }
    table = by_bearing(line, columns)
    return [Table(table.headings, table.rows, (0, 1)), "Up is positive. The engine's bearings move as one body."]
