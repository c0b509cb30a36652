"""The report of `shaftline torsion`."""

import numpy as np

from ...base.checks import failed
from ...report.frame import Part, Report, Section, Table, Verdict, inputs_section
from ...report.numbers import figure
from ..placement import NEAR_A_NODE
from ..result.calculation import Calculation
from . import tables
from .figures import campbell_figure, section_figure, shapes_figure

_SECTIONS_DRAWN = 12
_FORMULAS = (
    ("A cylinder's torque", "Σ amplitude × sin(order × crank angle since its firing + phase)"),
    ("From a pressure curve", "(p·A + F)·r·sin(α + β)/cos β; sin β = (r/l)·sin α; F = −m·r·ω²·(cos α + (r/l)·cos 2α)"),
    ("Misfiring", "one cylinder with compression but no injection; the others keep their load"),
    ("Propeller", "blade orders as shares of the mean torque Q, which goes with n²; damping a·Q/n (Archer)"),
    ("Amplitude", "half the range of all orders together; behind a gear, the blades' amplitude is added"),
    ("Continuous limit", "τC = (σB + 160)/18·cK·cD·(3 − 2λ²), the bracket 1.38 from λ = 0.9 to 1.05"),
    ("Transient limit", "τT = 1.7·τC/√cK, up to λ = 0.8"),
    ("Barred range", "where any section passes its continuous limit, and 16·nc/(18 − λc) to (18 − λc)·nc/16"),
    ("Least diameter", "F·K·∛(P/n·560/(σB + 160)), times ∛(1/(1 − R⁴)) for a bore ratio R over 0.4"),
)


def verdict(found: Calculation) -> Verdict:
    failures, weakest = failed(found.checks), found.weakest
    if failures:
        headline = f"Fail: {len(failures)} of {len(found.checks)} checks"
    elif found.verdict == "incomplete":
        headline = "Incomplete: the vibration was not held against all its limits"
    else:
        headline = "Pass, with a barred speed range" if found.barred else "Pass, with no barred speed range"
    facts = [("First mode", f"{figure(found.model.natural_frequencies_hz()[0])} Hz")]
    if weakest:
        facts += [("Weakest section", weakest.label), ("Barred", tables.ranges_text(found.barred))]
        facts += [("Barred when misfiring", tables.ranges_text(found.barred_misfiring))] * bool(found.engine)
    if found.places:
        facts.append(("Best for the gauges", found.places[0].section.label))
    remarks = [f"{check.name}: {figure(check.value)} against {figure(check.limit)} {check.unit}." for check in failures]
    tone = "fail" if failures else "caution" if found.verdict == "incomplete" else "pass"
    return Verdict(headline, tone, facts, [*remarks, *found.particulars.warnings])  # type: ignore[arg-type]


def summary_tables(found: Calculation) -> list[Table]:
    """For the terminal."""
    parts = [tables.frequencies_table(found), tables.criticals_table(found)]
    if found.sweep:
        parts.append(tables.greatest_table(found, found.sweep))
    if found.shown and found.shown is not found.sweep:
        parts.append(tables.asked_table(found, found.shown))
    return [table for table in (*parts, tables.places_table(found), tables.checks_table(found)) if table.rows]


def _response_parts(found: Calculation) -> list[Part]:
    parts: list[Part] = []
    if sweep := found.sweep:
        judged = [each for each in found.sections if np.isfinite(found.limits(each, sweep).continuous_knm).any()]
        judged.sort(key=lambda section: -(found.usage(section) or 0.0))
        drawn = judged or [found.sections[found.model.gauge_spring]]
        parts += [
            f"The greatest amplitudes from {sweep.speeds_rpm[0]:.4g} to {sweep.speeds_rpm[-1]:.4g} rpm, which is 120 % "
            "of MCR speed. The limits end at 105 %.",
            tables.greatest_table(found, sweep),
            *(section_figure(found, section, sweep) for section in drawn[:_SECTIONS_DRAWN]),
        ]
    if found.shown and found.shown is not sweep:
        parts.append(tables.asked_table(found, found.shown))
    return parts


def torsion_report(found: Calculation) -> Report:
    modes: list[Part] = [tables.frequencies_table(found), shapes_figure(found)]
    if found.mcr_rpm:
        modes.append(campbell_figure(found, found.mcr_rpm))
        modes.append(tables.criticals_table(found) if found.criticals else "No order meets a mode up to 120 % speed.")
    placing = (
        "Best first. A place sees a mode by its share of the greatest torque that the mode puts in the shafting; under "
        f"{NEAR_A_NODE:.0%} it is near a node, and tells little of the other sections. Strains are those of one gauge "
        "at 45°, in steady running. A crash astern gives more, so leave room in the range."
    )
    sections = [
        Section("Checks", [tables.checks_table(found)]),
        Section("Natural frequencies and critical speeds", modes),
        Section("Vibration in each section", _response_parts(found)),
        Section("Where to put the gauges", [placing, tables.places_table(found)] if found.places else []),
        Section("The mass-elastic model", ["Each value is at its mass's own speed.", tables.masses_table(found)]),
        Section("Formulas", [Table((), _FORMULAS)]),
        inputs_section(found.particulars),
    ]
    title = "Torsional vibration calculation"
    return Report(title, found.particulars.name, verdict(found), [section for section in sections if section.parts])
