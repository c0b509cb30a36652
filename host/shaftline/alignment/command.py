"""`shaftline align`."""

import math
import textwrap
from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from ..base import options
from ..base.errors import InputError
from ..base.files import check_output
from ..report import terminal

if TYPE_CHECKING:
    from ..report.frame import Report
    from ..ship.particulars import Particulars

app = options.new_app("Shaft alignment: bearing loads as calculated, and as measured by strain gauges or a jack.")

_FILE = "[CONDITION=]FILE"
_Condition = Annotated[str | None, typer.Option(metavar="NAME", help="The condition of files that name none.")]


@app.command()
def solve(
    ship: options.Ship,
    condition: Annotated[str | None, typer.Option(metavar="NAME", help="Only this condition.")] = None,
    diagrams: Annotated[bool, typer.Option("--diagrams", help="Put the curves along the shaft in the JSON.")] = False,
    report: options.ReportFile = None,
    force: options.Force = False,
    strict: options.Strict = False,
    as_json: options.AsJson = False,
) -> None:
    """Calculate the bearing reactions in every condition, and check them."""
    from .design import solve_line
    from .report.pages import design_report
    from .result.design import design_json

    _check_report(report, force, ship)
    design = solve_line(_particulars(ship), condition)
    result = design_json(design, with_diagrams=diagrams)
    _finish(result, lambda: design_report(design), report, as_json, fails=strict and not result["passes"])


@app.command()
def optimise(
    ship: options.Ship,
    report: options.ReportFile = None,
    force: options.Force = False,
    strict: options.Strict = False,
    as_json: options.AsJson = False,
) -> None:
    """Find offsets that meet the limits in every condition, or the limits that prevent it."""
    from .design import optimise_line
    from .report.pages import optimised_report
    from .result.design import optimised_json

    _check_report(report, force, ship)
    plan, design = optimise_line(_particulars(ship))
    result = optimised_json(plan, design)
    fails = strict and not (plan.feasible and result["passes"])
    _finish(result, lambda: optimised_report(plan, design), report, as_json, fails=fails)


@app.command()
def measure(
    ship: options.Ship,
    turns: Annotated[
        list[str] | None, typer.Argument(metavar=_FILE, help="Slow-turn recordings, or strain by angle.")
    ] = None,
    moments: Annotated[list[str] | None, typer.Option(metavar=_FILE, help="A table: gauge, moment_knm.")] = None,
    jack: Annotated[list[str] | None, typer.Option(metavar=_FILE, help="A table: bearing, lift_mm, load_kn.")] = None,
    condition: _Condition = None,
    plan: Annotated[bool, typer.Option("--plan", help="Judge the gauge positions, with no readings.")] = False,
    encoding: options.Encoding = None,
    decimal: options.Decimal = None,
    report: options.ReportFile = None,
    force: options.Force = False,
    strict: options.Strict = False,
    as_json: options.AsJson = False,
) -> None:
    """Weigh the bearings with strain gauges, and find the offsets and the shims."""
    from ..formats.table import Reading
    from .inputs.campaign import Campaign, JackOptions
    from .inputs.short_table import Files
    from .report.pages import survey_report
    from .result.survey import survey_json

    turned, given, jacked = ([_named_file(text, condition) for text in texts or []] for texts in (turns, moments, jack))
    if plan == bool(turned or given or jacked):
        raise InputError(
            "Give either readings (a slow-turn recording, a table of strain by angle, or --moments FILE.csv), or "
            "--plan alone to judge the gauge positions."
        )
    _check_report(report, force, ship, *(path for _, path in turned + given + jacked))
    if plan:
        _judge_positions(_particulars(ship), condition, report, as_json, strict)
        return
    files = Files(Reading(encoding, decimal))
    campaign = Campaign(_particulars(ship), files)
    for name, path in turned:
        with terminal.progress_bar("Reading") as on_progress:
            campaign.add_turn(name, path, on_progress)
    for name, path in given:
        campaign.add_moments(name, path)
    for name, path in jacked:
        campaign.add_jack(name, path, JackOptions())
    survey = campaign.survey()
    result = survey_json(survey) | {"read": [file.as_json() for file in files.read]}
    named = zip(files.read, turned + given + jacked, strict=True)
    read = [f"{file}" + f" ({name})" * bool(name) for file, (name, _) in named]
    _finish(result, lambda: survey_report(survey, read), report, as_json, fails=strict and not result["passes"])


@app.command()
def jack(
    readings: Annotated[Path, typer.Argument(metavar="FILE", help="A table: lift_mm, load_kn; up, then down.")],
    ship: Annotated[Path | None, typer.Option("--ship", metavar="SHIP", help="For the correction factor.")] = None,
    bearing: Annotated[str | None, typer.Option(metavar="NAME", help="The bearing beside the jack.")] = None,
    position_m: Annotated[float | None, typer.Option(metavar="M", help="The jack's place, from the aft end.")] = None,
    factor: Annotated[float | None, typer.Option(metavar="X", help="A correction factor from elsewhere.")] = None,
    condition: _Condition = None,
    encoding: options.Encoding = None,
    decimal: options.Decimal = None,
    report: options.ReportFile = None,
    force: options.Force = False,
    strict: options.Strict = False,
    as_json: options.AsJson = False,
) -> None:
    """Find a bearing's reaction from a jack's lift and load."""
    from ..formats.table import Reading
    from ..formats.writers.marks import is_noted_simulated
    from .inputs.campaign import Campaign, JackOptions, jack_without_ship
    from .inputs.short_table import Files
    from .report.pages import jack_report
    from .result.survey import jack_json

    if factor is not None and not (math.isfinite(factor) and 0.1 <= factor <= 10):
        raise InputError(f"--factor is {factor:g}. Give the reaction over the jack's load, from 0.1 to 10.")
    if factor is not None and position_m is not None:
        raise InputError("--factor and --position-m cannot be used together. Give one of them.")
    if ship is None and (position_m is not None or condition or strict):
        raise InputError("--position-m, --condition and --strict need the line. Add --ship.")
    _check_report(report, force, ship, readings)
    chosen, files = JackOptions(bearing, position_m, factor), Files(Reading(encoding, decimal))
    if ship is None:
        survey = None
        jacks, warnings = jack_without_ship(readings, files, chosen)
    else:
        campaign = Campaign(_particulars(ship), files)
        campaign.add_jack(condition, readings, chosen)
        survey = campaign.survey()
        jacks, warnings = survey.conditions[0].jacked, survey.design.particulars.warnings
    simulated = is_noted_simulated(readings)
    result = jack_json(jacks, warnings, survey, simulated=simulated) | {"read": [files.read[0].as_json()]}
    fails = strict and not result["passes"]
    _finish(
        result,
        lambda: jack_report(files.read[0], jacks, warnings, survey, simulated=simulated),
        report,
        as_json,
        fails=fails,
    )


def _judge_positions(
    particulars: "Particulars", condition: str | None, report: Path | None, as_json: bool, strict: bool
) -> None:
    from .design import solve_line
    from .report.pages import rehearsal_report
    from .result.survey import rehearsal_json
    from .survey import rehearse

    design = solve_line(particulars, condition)
    gauged = rehearse(design)
    result = rehearsal_json(design, gauged)
    fails = strict and result["ill_conditioned"]
    _finish(result, lambda: rehearsal_report(design, gauged), report, as_json, fails=fails)


def _particulars(ship: Path) -> "Particulars":
    from ..ship.file import load_ship
    from ..ship.particulars import Particulars

    return Particulars(load_ship(ship))


def _named_file(text: str, condition: str | None) -> tuple[str | None, Path]:
    """A file that exists is never split at an equals sign in its name."""
    name, _, path = text.partition("=")
    return (name, Path(path)) if name.strip() and path and not Path(text).exists() else (condition, Path(text))


def _check_report(report: Path | None, force: bool, *inputs: Path | None) -> None:
    if report:
        check_output(report, force=force, inputs=inputs)


def _finish(
    result: dict[str, Any], make_report: Callable[[], "Report"], path: Path | None, as_json: bool, *, fails: bool
) -> None:
    """The terminal shows the report's own tables, so the two cannot differ."""
    from ..report.frame import write_report

    terminal.warn(result["warnings"])
    if path:
        write_report(make_report(), path)
    if as_json:
        terminal.print_json(result | ({"report": str(path)} if path else {}))
    else:
        _print_report(make_report(), result["warnings"])
        terminal.print_defaults(result["defaults"])
        if path:
            terminal.say(f"Report: {path}")
    if fails:
        raise typer.Exit(1)


def _print_report(report: "Report", already_told: list[str]) -> None:
    from ..report.frame import Table
    from .report.pages import ONLY_ON_PAPER

    terminal.say(report.subject + " (simulated data)" * report.simulated)
    terminal.say(f"{report.verdict.headline}.")
    for remark in report.verdict.remarks:
        if remark not in already_told:
            terminal.say(f"- {remark}")
    terminal.say()
    for section in report.sections:
        parts = [part for part in section.parts if isinstance(part, Table | str)]
        if parts and section.title not in ONLY_ON_PAPER:
            terminal.say(f"== {section.title} ==")
            for part in parts:
                if isinstance(part, Table):
                    terminal.print_table(part)
                else:
                    terminal.say(textwrap.fill(part, 100))
                terminal.say()
