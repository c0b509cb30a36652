"""The report of `shaftline ice check`."""

import re

from ...base.checks import Check
from ...report.frame import Part, Report, Section, Table, Verdict, inputs_section
from ...report.numbers import figure
from ..checks.assessment import Assessment, ClassAssessment
from ..checks.calculation import Input, Load, WorkedCheck
from ..checks.transmission import GearSpectrum
from ..result.rule import check_warnings
from .response import SOURCE, design_table, response_parts
from .symbols import symbol_and_unit

_FAILURES_NAMED = 3
_SHAFT_FATIGUE = (
    "Shaft fatigue: the S-N curve runs straight, on logarithmic axes, through τ(10⁴) = min(σ_0.2, 0.7·σ_u)/(1.25·√3), "
    "τ(3×10⁶) = τ_K/1.6 and τ(10⁹) = τ_K/1.8. Here τ_K = ((0.436·σ_0.2 + 77)/√3 − 0.15·τ_mean)/K, K is the influence "
    "of notch and size, and τ_mean comes from the larger of Q_peak − Q_Amax and MCR torque Q_n. The spectrum is "
    "Q_A(N) = Q_Amax·(1 − log N/log(Z·N_ice)). The rule also names a safety of 1.5 on the amplitudes, so both sums are "
    "given. “Share” is the part of the blade failure moment that reaches a section."
)
_GROUPS = (
    ("306.3", "Blades"),
    ("306.4", "Hub and pitch mechanism"),
    ("306.5", "Shaft line"),
    ("30", "Materials, starting air and accelerations"),
    ("31", "Sea inlets and steering"),
)


def _number(value: float) -> str:
    text = figure(value)
    return text.rstrip("0").rstrip(".") if "." in text and "e" not in text else text


def _quantity(value: float | str | bool, unit: str) -> str:
    text = str(value).lower() if isinstance(value, bool) else value if isinstance(value, str) else _number(value)
    return f"{text}\u00a0{unit}" if unit else text


def _equation(given: Input) -> str:
    name, unit = symbol_and_unit(given.name) if given.is_key else (given.name, given.unit)
    return f"{name}\u00a0=\u00a0{_quantity(given.value, unit)}"


def _working(formula: str, inputs: tuple[Input, ...]) -> str:
    given = "; ".join(dict.fromkeys(map(_equation, inputs)))
    return ". With ".join(filter(None, (formula, given))) or "as given"


def _in_clause_order(item: Check) -> list[int]:
    return [int(number) for number in re.findall(r"\d+", item.clause)]


def verdict(assessment: Assessment) -> Verdict:
    calc = assessment.stated.calc
    name, failed, assessed = calc.polar_class.name, calc.failed, len(calc.checks)
    if failed:
        headline = f"{name}: {len(failed)} of {assessed} assessed checks {'fail' if failed[1:] else 'fails'}"
    elif assessment.passes:
        headline = f"{name}: the {assessed} assessed checks pass; {len(calc.not_assessed)} items are not assessed"
    else:
        headline = f"{name}: loads only. The ship file holds too little to check the machinery against them"
    return Verdict(
        headline,
        "fail" if failed else "caution",  # some clauses always need a surveyor
        [
            ("Highest class whose assessed checks pass", assessment.highest_class or "none"),
            ("Backward blade force", f"{figure(calc.value_of('backward_blade_force_kn'))} kN"),
            ("Forward blade force", f"{figure(calc.value_of('forward_blade_force_kn'))} kN"),
            ("Ice torque", f"{figure(calc.value_of('ice_torque_knm'))} kN·m"),
        ],
        [
            *(
                f"{check.name} fails {check.clause}: {_quantity(check.compared[0], check.unit)}, where the rule asks "
                f"{check.relation} {_quantity(check.compared[1], check.unit)}."
                for check in failed
            ),
            *check_warnings(assessment),
        ],
    )


def _loads_table(loads: list[Load], *, worked: bool) -> Table:
    records = [
        {
            "Clause": load.clause,
            "Load": load.name,
            "Symbol": result.name,
            "Value": figure(float(result.value)),
            "Unit": result.unit,
        }
        | ({"Working": _working(load.formula, load.inputs)} if worked else {})
        for load in loads
        if isinstance(result := load.result, Input)
    ]
    return Table.of(records, (0, 1, 2, 4, 5))


def _checks_table(checks: list[WorkedCheck], *, worked: bool) -> Table:
    records = [
        {
            "Clause": check.clause,
            "Check": check.name,
            **({"Working": _working(check.formula, check.inputs)} if worked else {}),
            "Value": _number(check.compared[0]),
            "Limit": f"{check.relation} {_number(check.compared[1])}",
            "Unit": check.unit,
            "Margin": "–" if check.margin_percent is None else f"{check.margin_percent:+,.1f} %",
            "Result": "pass" if check.passes else "FAIL",
        }
        for check in checks
    ]
    failed = [row for row, check in enumerate(checks) if not check.passes]
    return Table.of(records, (0, 1, 2, 5, 7) if worked else (0, 1, 4, 6), failed)


def _not_assessed_table(items: list[Check]) -> Table:
    rows = [(item.clause, item.name, item.reason) for item in sorted(items, key=_in_clause_order)]
    return Table(("Clause", "Not assessed", "Needs"), rows, (0, 1, 2))


def _classes_table(assessment: Assessment) -> Table:
    records = []
    for calc in assessment.calculations:
        names = [check.name for check in calc.failed]
        more = f"; and {len(names) - _FAILURES_NAMED} more" * (len(names) > _FAILURES_NAMED)
        outcome = {
            True: "passes",
            None: "not shown to pass",
            False: f"fails: {'; '.join(names[:_FAILURES_NAMED])}{more}",
        }
        records.append(
            {
                "Class": calc.polar_class.name,
                "F_b, kN": figure(calc.value_of("backward_blade_force_kn")),
                "F_f, kN": figure(calc.value_of("forward_blade_force_kn")),
                "Q_max, kN·m": figure(calc.value_of("ice_torque_knm")),
                "Assessed": str(len(calc.checks)),
                "Outcome": outcome[assessment.passes_in(calc)],
            }
        )
    return Table.of(records, (0, 5))


def summary(assessment: Assessment) -> list[str | Table]:
    stated = assessment.stated
    return [
        _loads_table(stated.calc.loads, worked=False),
        *([design_table(stated.response)] if stated.response else []),
        _checks_table(sorted(stated.calc.checks, key=_in_clause_order), worked=False),
        _not_assessed_table(stated.calc.not_assessed),
        _classes_table(assessment),
    ]


def _loads_section(stated: ClassAssessment) -> Section:
    ice, screw = stated.calc.polar_class, stated.screw
    cases = [(str(case.number), figure(case.force_kn), case.side, case.area) for case in stated.load_cases]
    return Section(
        "Design loads",
        [
            f"{ice.name}: H = {ice.ice_thickness_m:g} m, S_ice = {ice.strength_index:g}. "
            f"{'Ducted' if screw.ducted else 'Open'} propeller: D = {screw.diameter_m:g} m, d = "
            f"{screw.hub_diameter_m:g} m, Z = {screw.blades}, EAR = {screw.area_ratio:g}. The formulas take lengths in "
            "m, forces in kN, torques in kN·m and stresses in MPa; log is to base 10. The diameters that they "
            "give for shafts, bolts and pins are in mm.",
            _loads_table(stated.calc.loads, worked=True),
            "The load cases for a finite-element model of the blade, each an even pressure:",
            Table(("Case", "Force, kN", "On the", "Over"), cases, (0, 2, 3)),
        ],
    )


def _gear_parts(spectrum: GearSpectrum) -> list[Part]:
    rows = [
        (str(number), figure(block.amplitude_knm), figure(block.torque_knm), figure(block.cycles))
        for number, block in enumerate(spectrum.blocks, 1)
    ]
    return [
        f"{spectrum.name}: peak {figure(spectrum.peak_torque_knm)} kN·m, about a mean of "
        f"{figure(spectrum.mean_torque_knm)} kN·m, at its own speed. Each block counts at its upper load. The cycles "
        "are one tooth's: those of Z·N_ice × pinions × speed ratio / Z.",
        Table(("Block", "Amplitude, kN·m", "Greatest torque, kN·m", "Cycles"), rows, ()),
    ]


def report(assessment: Assessment) -> Report:
    stated, calc = assessment.stated, assessment.stated.calc
    sections = [_loads_section(stated)]
    if stated.response:
        sections.append(Section("Design torques of the shaft line", response_parts(stated.response)))
    checks = sorted(calc.checks, key=_in_clause_order)
    for start, title in _GROUPS:
        if group := [check for check in checks if check.clause.startswith(start)]:
            notes = [_SHAFT_FATIGUE] if start == "306.5" and any("fatigue" in check.name for check in group) else []
            sections.append(Section(title, [*notes, _checks_table(group, worked=True)]))
            checks = [check for check in checks if check not in group]
    if stated.gear_spectra:
        parts = [part for spectrum in stated.gear_spectra for part in _gear_parts(spectrum)]
        sections.append(Section("Load spectra for ISO 6336", parts))
    other_classes = (
        "Each class is worked out in full, with its own loads and response. Finite-element stresses and spindle "
        "torques go with the blade forces. Gear safeties, bearing life and hull forces cannot be scaled, so they are "
        "not assessed in a class heavier than the stated one, unless they fail already."
    )
    sections += [
        Section("Not assessed", ["None of these counts as passed.", _not_assessed_table(calc.not_assessed)]),
        Section("Every class", [other_classes, _classes_table(assessment)]),
        Section("Source", [f"{SOURCE} A margin is the distance from the limit, as a share of the limit."]),
        inputs_section(calc.particulars),
    ]
    return Report("Polar class machinery report", calc.particulars.name, verdict(assessment), sections)
