"""The verdict in words, and the table of checks: the first page of the report, and the first lines of the terminal."""

from collections.abc import Sequence
from typing import Literal

from ...base.checks import Check, failed
from ...propeller import slip_summary
from ...report.frame import Table, Verdict
from ...report.numbers import figure, hours
from ..judge.findings import Findings, Outcome
from ..judge.vibration_checks import CONTINUOUS, TOP, in_words
from ..result.analysis import Analysis

TONES: dict[Outcome, Literal["pass", "caution", "fail"]] = {"pass": "pass", "incomplete": "caution", "fail": "fail"}
_LONG_S = 10_000


def ranked_remarks(findings: Findings) -> list[str]:
    kinds = (
        ("Failed", [check.reason for check in failed(findings.checks)]),
        ("Faulty or sparse data", findings.faults),
        ("Not checked", findings.unchecked),
        ("Note", findings.cautions),
    )
    return list(dict.fromkeys(f"{kind}: {text}" for kind, texts in kinds for text in texts))


def verdict(analysis: Analysis) -> Verdict:
    measured, fatigue, barring = analysis.measured, analysis.measured.fatigue, analysis.trial.barring
    damage = "≥ " * analysis.is_lower_bound + figure(analysis.damage, 3)
    if analysis.other_damage is not None:
        damage += f" or {figure(analysis.other_damage, 3)}"
    overloads, sound = f"{fatigue.main.overload_count:,}", analysis.fault_damage.sound
    if sound and sound.overload_count < fatigue.main.overload_count:
        overloads += f" ({sound.overload_count:,} without the faults)"
    elif overloads == "0" and analysis.judgement.is_lower_bound:
        overloads = "not assessed"
    is_long = measured.duration_s >= _LONG_S
    figures = [
        ("Damage (1 is failure)", damage),
        ("Largest cycle's amplitude", f"{figure(fatigue.max_amplitude_mpa, 3)} MPa"),
        ("Overloads", overloads),
        ("Duration", hours(measured.duration_s / 3600) if is_long else f"{figure(measured.duration_s)} s"),
        ("Missing samples", f"{analysis.missing_samples:,}"),
    ]
    if analysis.line and (weakest := analysis.line.weakest) and not weakest.stop.is_measured:
        figures[0] = ("Damage at the gauges (1 is failure)", damage)
        figures.insert(1, ("Damage of the weakest section", figure(weakest.damage, 3)))
    if barring and barring.in_force:
        name = "Barred range" + ", approved" * (barring.in_force == [barring.approved])
        is_too_high = any(check.name == TOP.name for check in failed(analysis.findings.checks))
        figures.append((name, in_words(barring.in_force) + ", higher than is allowed" * is_too_high))
    if measured.slip:
        figures.append(("Least slip margin", slip_summary(measured.slip)))
    return Verdict(analysis.headline, TONES[analysis.verdict], figures, ranked_remarks(analysis.findings))


def _amounts(check: Check) -> tuple[str, str]:
    """With as many digits as tell the value from its limit."""
    digits = next((n for n in range(3, 9) if figure(check.value, n) != figure(check.limit, n)), 3)

    def amount(value: float) -> str:
        is_count = value == round(value) and not check.unit
        return f"{value:,.0f}" if is_count else f"{figure(value, digits)} {check.unit}".strip()

    value, limit = check.compared
    return amount(value), f"{check.relation} {amount(limit)}"


def checks_table(checks: Sequence[Check]) -> Table:
    """Those that were made, the failed first."""
    made = [check for passes in (False, True) for check in checks if check.passes is passes]
    rows = [(check.name, *_amounts(check), check.clause, "pass" if check.passes else "FAIL") for check in made]
    return Table(("Check", "Value", "Limit", "Clause", "Result"), rows, (0, 3, 4), range(len(failed(checks))))


def passing_note(analysis: Analysis) -> list[str]:
    """Why a stress over the continuous limit can stand beside a pass of that limit."""
    barring = analysis.trial.barring
    results = {check.passes for check in analysis.findings.checks if check.name.startswith(CONTINUOUS.name)}
    note = (
        "Continuous running is at a steady speed, and leaves out the passages through the barred range. In those the "
        "stress was over the continuous limit, and the transient one applies."
    )
    return [note] * bool(results == {True} and barring and barring.over_limit)


def not_assessed_table(checks: Sequence[Check]) -> Table:
    rows = [(check.name, check.clause, check.reason) for check in checks if check.passes is None]
    return Table(("Not assessed", "Clause", "Why"), rows, (0, 1, 2))
