"""One report for a ship with several shafts."""

from dataclasses import replace

from ...report.frame import Report, Section, Table, Verdict
from ...report.numbers import figure, hours
from ..result.shafts import Shafts
from .analysis import checks_section, detail_sections
from .manoeuvres import ROWS_LISTED, cut_short
from .record import signatures_section
from .verdict import TONES, ranked_remarks


def shafts_verdict(shafts: Shafts) -> Verdict:
    named = shafts.analyses.items()
    figures = [
        (f"Life used{' at the gauges' * bool(each.line and each.line.sections)}, {name}", hours(each.life_used_hours))
        for name, each in named
    ]
    if shafts.mean_power_kw is not None:
        figures.append(("Mean power, all shafts", f"{figure(shafts.mean_power_kw)} kW"))
    remarks = [f"{name}. {text}" for name, analysis in named for text in ranked_remarks(analysis.findings)]
    return Verdict(shafts.headline, TONES[shafts.verdict], figures, remarks + shafts.cautions)


def power_parts(shafts: Shafts) -> list[Table | str]:
    runs = shafts.joint_runs()
    rows = [
        (f"{run.start_s:.0f}", f"{run.end_s:.0f}", *map(figure, run.shaft_power_kw), figure(run.power_kw))
        for run in runs[:ROWS_LISTED]
    ]
    headings = ("Steady from, s", "To, s", *(f"{name}, kW" for name in shafts.analyses), "Together, kW")
    return [Table(headings, rows, ()), *cut_short(len(runs))] if rows else ["The shafts never ran steadily together."]


def shafts_report(shafts: Shafts) -> Report:
    first, sections = next(iter(shafts.analyses.values())), []
    for name, analysis in shafts.analyses.items():
        sections.append(Section(f"{name}: checks", [f"{analysis.headline}.", *checks_section(analysis).parts]))
    sections.append(Section("Power of all shafts", power_parts(shafts)))
    for name, analysis in shafts.analyses.items():
        sections += [replace(section, title=f"{name}: {section.title}") for section in detail_sections(analysis)]
    files = ", ".join(dict.fromkeys(analysis.path.name for analysis in shafts.analyses.values()))
    return Report(
        "Shaft fatigue and vibration report",
        f"{first.particulars.name} · {files}",
        shafts_verdict(shafts),
        [*sections, signatures_section(first)],
        any(analysis.simulated for analysis in shafts.analyses.values()),
    )
