"""`shaftline analyze`."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from ...base import options
from ...base.errors import InputError
from ...base.files import check_output
from ...report import terminal
from ...signals.options import with_selection

if TYPE_CHECKING:
    from ...signals.source import Selection
    from ..result.analysis import Analysis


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
    *,
    selection: "Selection",
    force: options.Force = False,
    strict: options.Strict = False,
    as_json: options.AsJson = False,
) -> None:
    """Say how much of the shaft's fatigue life a record used."""
    from ...signals.ship_speed import ShipSpeedLog

    if report and damage_only:
        raise InputError("A report needs the whole analysis. Leave out --damage-only or --report.")
    if report:
        check_output(report, force=force, inputs=[input_path, ship, ship_speed])
    log = ShipSpeedLog.of(ship_speed, ship_speed_start)
    analysis = analyse_and_report(
        input_path, ship, selection, report, verify=verify, damage_only=damage_only, ship_speed=log, repeats=repeats
    )
    print_analysis(analysis, {"report": str(report)} if report else {}, as_json=as_json)
    if strict and analysis.failures:
        raise typer.Exit(1)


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
    result = analysis.as_json()
    terminal.warn(result["warnings"])
    if as_json:
        terminal.print_json(result | files)
        return
    from ...report.frame import Table
    from ..report.analysis import extents_table, methods_table, verdict
    from ..report.manoeuvres import trial_tables

    summary = verdict(analysis)
    terminal.say(analysis.particulars.name + " (simulated data)" * analysis.simulated)
    terminal.say(f"{summary.headline}.")
    facts = list(summary.key_figures)
    if result["verified"]:
        facts.append(("Count", "equal to the rainflow package's"))
    for table in (Table((), facts), extents_table(analysis), methods_table(analysis), *trial_tables(analysis)):
        terminal.say()
        terminal.print_table(table)
    terminal.say()
    terminal.print_defaults(result["defaults"])
    for name, path in files.items():
        terminal.say(f"{name.capitalize()}: {path}")
