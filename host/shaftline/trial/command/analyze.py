"""`shaftline analyze`."""

import sys
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from ...base import options
from ...base.errors import InputError
from ...base.files import check_output
from ...report import terminal
from ...signals.options import with_selection

if TYPE_CHECKING:
    from ...report.frame import Table
    from ...signals.source import Selection
    from ..result.analysis import Analysis
    from ..result.shafts import ShaftInput

_WEIGHTY_DEFAULTS = ("shaft.", "ship.", "fatigue.low", "fatigue.high", "fatigue.yield")


@with_selection()
def analyze(
    input_path: options.Input,
    ship: options.OptionalShip = None,
    report: options.ReportFile = None,
    verify: Annotated[bool, typer.Option("--verify", help="Check every cycle against the rainflow package.")] = False,
    damage_only: Annotated[
        bool, typer.Option("--damage-only", help="Quicker, for long records: no manoeuvres, vibration or peak count.")
    ] = False,
    ship_speed: Annotated[
        Path | None, typer.Option(metavar="FILE", help="A log of the ship's speed: NMEA 0183, or a table.")
    ] = None,
    ship_speed_start: Annotated[
        float | None, typer.Option(metavar="S", help="Where that log's first row falls in the input.")
    ] = None,
    repeats: Annotated[int, typer.Option(metavar="N", help="Also give the life used by N such manoeuvres.")] = 100,
    sweep: Annotated[
        bool,
        typer.Option("--sweep", help="A measuring sweep: its steps and its time in the barred range are remarked."),
    ] = False,
    shafts: Annotated[
        list[str] | None,
        typer.Option(
            "--shaft", metavar="NAME;KEY=VALUE;…", help='For twin screws, once a shaft: "Port;torque=2;speed=3".'
        ),
    ] = None,
    *,
    selection: "Selection",
    force: options.Force = False,
    strict: options.Strict = False,
    as_json: options.AsJson = False,
) -> None:
    """Judge a record: pass, fail or incomplete, and how much of the shaft's fatigue life it used."""
    from ...signals.ship_speed import ShipSpeedLog
    from ..result.shafts import shaft_inputs

    if report and damage_only:
        raise InputError("A report needs the whole analysis. Leave out --damage-only or --report.")
    if report:
        check_output(report, force=force, inputs=[input_path, ship, ship_speed])
    log, files = ShipSpeedLog.of(ship_speed, ship_speed_start), {"report": str(report)} if report else {}
    how = {"verify": verify, "damage_only": damage_only, "ship_speed": log, "repeats": repeats, "sweep": sweep}
    if inputs := shaft_inputs(shafts or (), input_path, ship, selection):
        if report:
            check_output(report, force=force, inputs=[path for one in inputs for path in (one.path, one.ship)])
        passes = _analyse_shafts(inputs, report, files, how, as_json=as_json)
    else:
        analysis = analyse_and_report(input_path, ship, selection, report, **how)
        print_analysis(analysis, files, as_json=as_json)
        passes = not analysis.failures
    if strict and not passes:
        raise typer.Exit(1)


def _analyse_shafts(
    inputs: "list[ShaftInput]", report: Path | None, files: dict[str, str], how: dict[str, Any], *, as_json: bool
) -> bool:
    from ...report.frame import Table, write_report
    from ..report.shafts import power_parts, shafts_report, shafts_verdict
    from ..result.shafts import Shafts

    shafts = Shafts(
        {
            one.name: analyse_and_report(one.path, one.ship, one.selection, None, for_plots=bool(report), **how)
            for one in inputs
        }
    )
    if report:
        write_report(shafts_report(shafts), report)
    if as_json:
        terminal.warn(shafts.warnings)
        terminal.print_json(shafts.as_json() | files)
        return shafts.passes
    summary = shafts_verdict(shafts)
    terminal.say(f"{summary.headline}.")
    _print_parts([Table((), summary.key_figures), *power_parts(shafts)])
    terminal.warn(shafts.cautions)
    for name, analysis in shafts.analyses.items():
        terminal.say(f"\n{name}")
        print_analysis(analysis, {}, as_json=False)
    _print_files(files)
    return shafts.passes


def analyse_and_report(
    path: Path, ship: Path | None, selection: "Selection", report: Path | None, **how: Any
) -> "Analysis":
    from ..result.run import analyse_file

    with terminal.progress_bar("Analysing") as on_progress:
        analysis = analyse_file(path, ship, selection, on_progress=on_progress, **{"for_plots": bool(report), **how})
    if report:
        from ...report.frame import write_report
        from ..report.analysis import fatigue_report

        write_report(fatigue_report(analysis), report)
    return analysis


def print_analysis(analysis: "Analysis", files: dict[str, str], *, as_json: bool) -> None:
    if as_json:
        terminal.warn(analysis.findings.warnings)
        terminal.print_json(analysis.as_json() | files)
        return
    from ...report.frame import Table
    from ..report.analysis import extents_table, methods_table
    from ..report.line import sections_table
    from ..report.manoeuvres import trial_parts
    from ..report.verdict import checks_table, passing_note, verdict

    summary, checks = verdict(analysis), analysis.findings.checks
    terminal.say(f"{summary.headline}.")
    terminal.say(analysis.particulars.name + " (simulated data)" * analysis.simulated)
    terminal.say(f"Read: {analysis.stress.what_was_read}")
    made = [check for check in checks if check.passes is not None]
    _print_parts([checks_table(made), *passing_note(analysis)] if made else [])
    terminal.say("\nNot assessed:" * (len(made) < len(checks)))
    for check in (check for check in checks if check.passes is None):
        terminal.say(f"  {check.name}{f' ({check.clause})' * bool(check.clause)}. {check.reason}")
    sys.stdout.flush()
    terminal.warn(analysis.findings.warnings)
    facts = list(summary.key_figures)
    if analysis.verification and not analysis.verification.first_difference:
        facts.append(("Count", "equal to the rainflow package's"))
    _print_parts(
        [
            Table((), facts),
            *sections_table(analysis),
            extents_table(analysis),
            methods_table(analysis),
            *trial_parts(analysis),
        ]
    )
    if defaults := analysis.particulars.defaults:
        weighty = [f"{key} = {value}" for key, value in defaults.items() if key.startswith(_WEIGHTY_DEFAULTS)]
        among = f", among them {', '.join(weighty)}" * bool(weighty)
        terminal.say(f"\nDefaults used: {len(defaults)}{among}. The report and --json list them all.")
    _print_files(files)


def _print_parts(parts: "Sequence[Table | str]") -> None:
    for part in parts:
        if isinstance(part, str):
            terminal.say(part)
        else:
            terminal.say()
            terminal.print_table(part)


def _print_files(files: dict[str, str]) -> None:
    for name, path in files.items():
        terminal.say(f"{name.capitalize()}: {path}")
