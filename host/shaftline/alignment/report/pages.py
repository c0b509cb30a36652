"""The reports of `shaftline align`."""

from collections.abc import Sequence
from dataclasses import replace

from ...base.checks import failed
from ...report.frame import Report, Section, Table, Verdict, inputs_section
from ..design import Design
from ..gauges.gauged import Gauged
from ..gauges.layout import conditioning_warnings, layout_gains
from ..gauges.statics import ILL_CONDITIONED_GAIN
from ..inputs.short_table import FileRead
from ..jack.jacked import Jacked
from ..limits import ConditionCheck
from ..optimiser import Plan
from ..result.survey import jack_not_assessed, survey_not_assessed
from ..survey import Survey
from . import design as calculated
from . import survey as measured
from .cells import (
    by_bearing,
    checks_table,
    column,
    failure,
    fixed,
    load_decimals,
    plan_parts,
    plan_remarks,
    with_bounds,
)
from .figures import diagrams_figure, line_figure

ONLY_ON_PAPER = ("Limits", "Formulas", "Inputs and defaults")
_TITLE = "Shaft alignment report"
_FAILURES_LISTED = 8
_LIMITS_NOTE = (
    "A gauged bearing counts as loaded only above its uncertainty. The flange's value is its distance inside the "
    "polygon, as a share of the polygon's half-width."
)
_FORMULAS = (
    ("Signs", "Positions run forward from the aft end. Up and sagging are positive. g = 9.80665 m/s²."),
    ("Beam", "EI·θ′ = M; y′ = θ, less V/(κ·G·A) with shear deformation; κ after Cowper (1966)"),
    ("Bearing", "A point support: y = offset − R/k while R > 0; otherwise the shaft lifts off and R = 0"),
    ("Pressure; stress", "p = R/(L·D); σ = 32·M·D/(π·(D⁴ − d⁴))"),
    ("Strain of a turning gauge", "ε = ε₀ − εv·cos φ − εh·sin φ, fitted to each direction and then averaged"),
    ("Moment", "M = E·ε·π·(D⁴ − d⁴)/(32·D)"),
    ("Reactions by gauges", "M = Σ Rᵢ·Sᵢ + M̄ over all that is aft of a gauge, by generalised least squares"),
    ("Jack", "R = factor × the mean of the two straight parts at zero lift"),
    ("Source", "Kim, Lee, Cho and Kim (2008)"),
)


def _verdict(
    checks: Sequence[ConditionCheck], figures: list[tuple[str, str]], gaps: list[str], warnings: list[str]
) -> Verdict:
    failures = failed(checks)
    headline = f"{len(failures)} of {len(checks)} limits {'is' if len(failures) == 1 else 'are'} not met"
    if not failures:
        headline = f"All {len(checks)} limits{' that could be assessed' * bool(gaps)} are met"
        headline = {0: "No limit could be assessed", 1: "The one limit that could be assessed is met"}.get(
            len(checks), headline
        )
    remarks = [*map(failure, failures[:_FAILURES_LISTED]), *(f"Not assessed: {gap}." for gap in gaps), *warnings]
    return Verdict(headline, "fail" if failures else "caution" if remarks else "pass", figures, remarks)


def _closing(design: Design, checks: Sequence[ConditionCheck]) -> list[Section]:
    limits = [Section("Limits", [checks_table(checks), _LIMITS_NOTE])] if checks else []
    return [*limits, Section("Formulas", [Table((), _FORMULAS)]), inputs_section(design.particulars)]


def design_report(design: Design) -> Report:
    solver, solutions, decimals = design.solver, design.solutions, load_decimals(design.solutions[0].load_kn)
    figures = [
        ("Most load on the aft bearing", f"{fixed(max(s.reactions_kn[0] for s in solutions), decimals)} kN"),
        ("Least load on any bearing", f"{fixed(min(s.reactions_kn.min() for s in solutions), decimals)} kN"),
        ("Most slope at the aft bearing", f"{max(abs(s.aft_slope_mrad) for s in solutions):.3f} mrad"),
        ("Conditions", str(len(solutions))),
    ]
    named = calculated.named_solutions(design)
    sections = [
        Section("The line and its deflection", [line_figure(solver, named)]),
        calculated.reactions_section(design),
        Section("Slope, shear, moment and stress", [diagrams_figure(solver, named)]),
        calculated.influence_section(design),
        *calculated.installation_sections(design),
        *_closing(design, design.checks),
    ]
    verdict = _verdict(design.checks, figures, design.not_assessed, design.particulars.warnings)
    return Report(_TITLE, design.particulars.name, verdict, sections)


def optimised_report(plan: Plan, design: Design) -> Report:
    report, line = design_report(design), design.line
    verdict, sections = report.verdict, report.sections
    remarks = plan_remarks(plan, line)
    if plan.changes_mm is None:
        remarks.append("What follows is the line on its given offsets.")
    else:
        before_mm = [b.offset_mm - change for b, change in zip(line.bearings, plan.changes_mm, strict=True)]
        sections = [Section("Offsets", plan_parts(plan, line, before_mm)), *sections]
    if plan.feasible:
        verdict = replace(verdict, headline=f"Offsets found. {verdict.headline}")
    else:
        verdict = Verdict("No offsets meet every limit", "fail", verdict.key_figures, [*remarks, *verdict.remarks])
    return replace(report, verdict=verdict, sections=sections)


def survey_report(survey: Survey, files: Sequence[str]) -> Report:
    design, figures = survey.design, []
    gauged = [(surveyed, surveyed.gauged) for surveyed in survey.conditions if surveyed.gauged]
    named = [
        (f"{s.name}, as found", s.as_found) if s.as_found else (f"{s.name}, calculated", s.calculated)
        for s, _ in gauged
    ]
    named += [(f"{s.name}, calculated", s.calculated) for s in survey.conditions if s.as_found or not s.gauged]
    sections = [Section("The line and its deflection", [line_figure(design.solver, named)])]
    sections += [measured.comparison_section(design, surveyed) for surveyed in survey.conditions]
    sections += measured.offsets_sections(survey)
    diagrams = diagrams_figure(design.solver, named, [result.readings for _, result in gauged])
    sections.append(Section("Slope, shear, moment and stress", [diagrams]))
    for surveyed, result in gauged:
        reaction = with_bounds(result.reactions_kn, load_decimals(surveyed.calculated.load_kn))[0]
        figures.append((f"{design.line.bearings[0].name}, {surveyed.name}", f"{reaction} kN"))
        sections.append(measured.gauges_section(design, result))
    sections += [measured.jack_section(f"Jack-up: {s.name}", s.jacked) for s in survey.conditions if s.jacked]
    sections.append(Section("Files read", list(files)))
    verdict = _verdict(survey.checks, figures, survey_not_assessed(survey), design.particulars.warnings)
    if (shims := survey.shims) and (shims.changes_mm is None or shims.changes_mm.any() or not shims.feasible):
        remark = "A shim change is called for" if shims.feasible else "Shims alone cannot meet every limit"
        tone = "caution" if verdict.tone == "pass" else verdict.tone
        verdict = replace(verdict, tone=tone, remarks=[*verdict.remarks, f"{remark}: see Shims."])
    return Report(
        _TITLE, design.particulars.name, verdict, sections + _closing(design, survey.checks), survey.simulated
    )


def rehearsal_report(design: Design, gauged: Gauged) -> Report:
    line, decimals = design.line, load_decimals(gauged.calculated.load_kn)
    gauges = range(len(line.gauges))
    columns = {
        "Calculated, kN": column(gauged.calculated.reactions_kn, decimals),
        "Expected ±, kN": column(gauged.reactions_kn.uncertainties, decimals),
        "Of which reading, kN": column(gauged.reactions_kn.repeatabilities, decimals),
        "Offset ±, mm": column(gauged.offsets_mm.uncertainties, 3),
        "Gain": column(gains := layout_gains(line, gauges), 1),
    }
    note = (
        "± holds 95 times in 100. The gain is how many times the positions magnify a gauge's error; over "
        f"{ILL_CONDITIONED_GAIN:g} is ill-conditioned."
    )
    remarks = [*measured.undetermined_remarks(design, gauged), *design.particulars.warnings]
    verdict = Verdict(
        f"These gauges can weigh {int((gains >= 0).sum())} of the {len(gains)} bearings",
        "caution" if remarks else "pass",
        (),
        remarks,
    )
    if conditioning_warnings(line, gauges):
        verdict = replace(verdict, headline="These gauge positions are ill-conditioned", tone="fail")
    sections = [
        Section("The line and its deflection", [line_figure(design.solver, calculated.named_solutions(design))]),
        Section("What the gauges would tell", [by_bearing(line, columns), note]),
    ]
    return Report("Gauge plan", design.particulars.name, verdict, sections + _closing(design, []))


def jack_report(
    file: FileRead, jacks: Sequence[Jacked], warnings: list[str], survey: Survey | None, *, simulated: bool
) -> Report:
    figures = [
        (
            f"{jack.bearing or 'Bearing'}: {'reaction' if jack.factor else 'jack load'}",
            f"{jack.reaction_kn or jack.curve.load_kn:,.4g} kN",
        )
        for jack in jacks
    ]
    sections, subject = [measured.jack_section("Jack-up", jacks), Section("Files read", [str(file)])], file.name
    verdict = _verdict(survey.checks if survey else [], figures, jack_not_assessed(survey), warnings)
    if survey:
        sections += [
            measured.comparison_section(survey.design, survey.conditions[0]),
            *_closing(survey.design, survey.checks),
        ]
        subject = f"{survey.design.particulars.name} · {file.name}"
    else:
        verdict = replace(
            verdict, headline="The jack-up was read; with no ship file, no limit was assessed", tone="caution"
        )
    return Report("Jack-up report", subject, verdict, sections, simulated)
