"""What class asks of an alignment, beyond the limits that the offsets are chosen to meet.

Sources: IACS UR M52, Rev. 3; Korean Register's Guidance of 2025, part 5, annex 5-12.
"""

import math
from collections.abc import Iterator, Sequence
from functools import partial

from ..ship.keys import KEYS
from ..ship.particulars import Particulars
from .couplings import OpenCoupling
from .limits import KR_ANNEX, RULE_PRESSURE_MPA, ConditionCheck, pressure_mpa
from .solver import LineSolver, Solution

_OIL_DIAMETERS, _LEAST_OIL_DIAMETERS, _WATER_OR_GREASE_DIAMETERS = 2.0, 1.5, 4.0
_GAP_AND_SAG_MM = 0.1
_REACTION_PERCENT = 20.0
_SHARE_OF_MAKERS_LIMIT = 0.8
_Unassessed = partial(ConditionCheck, condition="")


def _is_kr(particulars: Particulars) -> bool:
    return particulars.ship.ship.rules == "kr"


def _heaviest(solutions: Sequence[Solution], bearing: int) -> Solution:
    return max(solutions, key=lambda solution: solution.reactions_kn[bearing])


def least_aft_length_mm(lubricant: str, *, rule_mm: float, journal_mm: float, is_lightly_loaded: bool) -> float:
    """Source: M52.1 to M52.4. Lightly loaded is within the rule's pressure for the bearing's material."""
    if lubricant != "oil":
        return _WATER_OR_GREASE_DIAMETERS * rule_mm
    return min(_OIL_DIAMETERS * rule_mm, _LEAST_OIL_DIAMETERS * journal_mm if is_lightly_loaded else math.inf)


def aft_bearing_checks(
    particulars: Particulars, solver: LineSolver, solutions: Sequence[Solution]
) -> Iterator[ConditionCheck]:
    """In the condition that loads it most."""
    number, entry = min(enumerate(particulars.ship.line.bearing or [], 1), key=lambda each: each[1].position_m)
    key, heaviest = KEYS.line.bearing.entry(number), _heaviest(solutions, 0)
    check = partial(
        ConditionCheck, name=f"length of {entry.name}", condition=heaviest.condition.name, relation="≥", unit="mm"
    )
    if not entry.length_mm:
        yield check(clause="UR M52", reason="no length_mm is given")
        return
    material, journal_mm = particulars.value(key.material), float(solver.journal_diameters_mm()[0])
    load_mpa = pressure_mpa(float(heaviest.reactions_kn[0]), entry.length_mm, journal_mm)
    least_mm = partial(
        least_aft_length_mm,
        rule_mm=particulars.value_or(KEYS.line.rule_diameter_mm, round(journal_mm, 6)),
        journal_mm=journal_mm,
        is_lightly_loaded=load_mpa <= RULE_PRESSURE_MPA[material],
    )
    if material == "synthetic" and not entry.lubricant:
        if least_mm("oil") <= entry.length_mm < least_mm("water"):
            yield check(clause="UR M52", reason=f"it is enough in oil, but not in water: give {key.lubricant}")
        else:
            lubricant = "oil" if entry.length_mm < least_mm("oil") else "water"
            yield check(clause="UR M52", value=entry.length_mm, limit=least_mm(lubricant))
    else:
        lubricant = particulars.value_or(key.lubricant, "oil")
        part = {"oil": 1 if material == "white-metal" else 2, "water": 3, "grease": 4}[lubricant]
        yield check(clause=f"UR M52.{part}", value=entry.length_mm, limit=least_mm(lubricant))
    if material == "synthetic":
        yield _Unassessed(
            name=f"the type approval of {entry.name}", clause="UR M52.2.3, 3.3", reason="see the maker's certificate"
        )


def calculation_checks(
    particulars: Particulars, solver: LineSolver, solutions: Sequence[Solution]
) -> Iterator[ConditionCheck]:
    """Korean Register's."""
    if not _is_kr(particulars):
        return
    if not any(condition.offset_change_mm for condition in particulars.ship.line.condition):
        for index, bearing in enumerate(solver.line.bearings):
            heaviest = _heaviest(solutions, index)
            yield ConditionCheck(
                name=f"load on {bearing.name}, with no hull deflection allowed for",
                clause=f"{KR_ANNEX}, 2(2)",
                condition=heaviest.condition.name,
                value=float(heaviest.reactions_kn[index]),
                limit=bearing.max_reaction_kn and _SHARE_OF_MAKERS_LIMIT * bearing.max_reaction_kn,
                unit="kN",
                reason="" if bearing.max_reaction_kn else "no max_reaction_kn is given",
            )
    for name, clause in (
        ("the choice of conditions, and the sense of the aft bearing's slope", "2(1), 2(3)(E), 3"),
        ("bore sighting, and the stern tube bearings' fitting pressure", "4(1), 4(2), 5(3)"),
    ):
        yield _Unassessed(name=name, clause=f"{KR_ANNEX}, {clause}", reason="they need a surveyor's review")


def gap_and_sag_checks(particulars: Particulars, couplings: Sequence[OpenCoupling]) -> Iterator[ConditionCheck]:
    """Whatever was measured is checked. Korean Register asks that all be."""
    clause, opened = f"{KR_ANNEX}, 5(4)(B)", particulars.ship.line.open
    if opened is None:
        if _is_kr(particulars):
            yield _Unassessed(name="gap and sag", clause=clause, reason="the ship file has no [line.open]")
        return
    entries = sorted(opened.coupling, key=lambda entry: entry.position_m)
    for entry, calculated in zip(entries, couplings, strict=True):
        for what, found_mm, wanted_mm in (
            ("gap", entry.measured_gap_mm, calculated.gap_mm),
            ("sag", entry.measured_sag_mm, calculated.sag_mm),
        ):
            name = f"error of the {what} at {entry.name}"
            check = partial(ConditionCheck, name=name, clause=clause, condition=calculated.condition, unit="mm")
            if found_mm is not None:
                yield check(value=abs(found_mm - wanted_mm), limit=_GAP_AND_SAG_MM)
            elif _is_kr(particulars):
                yield check(reason=f"no measured_{what}_mm is given")


def reaction_agreement(
    particulars: Particulars,
    name: str,
    condition: str,
    *,
    measured_kn: float,
    uncertainty_kn: float,
    calculated_kn: float,
) -> Iterator[ConditionCheck]:
    """A check under Korean Register's rules, or with a tolerance of the ship's own. Otherwise only a warning."""
    key = KEYS.line.reaction_tolerance_percent
    is_asked = _is_kr(particulars) or particulars.has(key)
    limit_percent = particulars.value_or(key, _REACTION_PERCENT) if is_asked else _REACTION_PERCENT
    limit_kn, error_kn = limit_percent / 100 * calculated_kn, measured_kn - calculated_kn
    check = partial(
        ConditionCheck,
        name=f"departure from the calculated load on {name}",
        clause=f"{KR_ANNEX}, 5(5)(C)",
        condition=condition,
        limit=limit_percent,
        unit="%",
    )
    if calculated_kn <= 0:
        found = check(reason=f"it is calculated to carry nothing ({condition})")
    elif uncertainty_kn > limit_kn and abs(error_kn) <= limit_kn + uncertainty_kn:
        found = check(reason=f"the measurement is too uncertain to tell ({condition})")
    else:
        found = check(value=100 * abs(error_kn) / calculated_kn)
    if is_asked:
        yield found
    elif found.passes is False:
        particulars.warn(
            f"The load on {name} is {100 * error_kn / calculated_kn:+.0f} % off the calculated ({condition}). Korean "
            f'Register allows ±{limit_percent:g} %. To make that a check, set ship.rules = "kr" or {key}.'
        )


def unmeasured_bearings(particulars: Particulars, names: Sequence[str]) -> Iterator[ConditionCheck]:
    if names and _is_kr(particulars):
        yield _Unassessed(
            name=f"the measured load on {', '.join(names)}",
            clause=f"{KR_ANNEX}, 5(5)(B)",
            reason="neither the jack nor the gauges' statics gave it",
        )
