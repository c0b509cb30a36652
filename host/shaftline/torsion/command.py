"""`shaftline torsion`."""

from pathlib import Path
from typing import Annotated

import typer

from ..base import options
from ..base.errors import InputError
from ..base.files import check_output, whole_file
from ..report import terminal


def torsion(
    ship: Annotated[Path | None, typer.Option("--ship", metavar="SHIP", help="The ship file (TOML).")] = None,
    rpm: Annotated[
        str | None, typer.Option(metavar="50,66", help="Give the amplitudes at these speeds of the propeller.")
    ] = None,
    masses: Annotated[
        Path | None, typer.Option(metavar="FILE", help="The mass table, as a workbook or CSV, for a ship without one.")
    ] = None,
    out: Annotated[
        Path | None, typer.Option(metavar="FILE.toml", help="With --masses: write the ship file with that table in it.")
    ] = None,
    sheet: options.Sheet = None,
    encoding: options.Encoding = None,
    decimal: options.Decimal = None,
    report: options.ReportFile = None,
    force: options.Force = False,
    strict: options.Strict = False,
    as_json: options.AsJson = False,
) -> None:
    """Calculate the whole line's torsional vibration, and say where to put the gauges."""
    from ..formats.table import Reading
    from ..report.frame import Table, write_report
    from .inputs import read_ship
    from .report.page import summary_tables, torsion_report, verdict
    from .result.as_json import calculation_json, defaults_of
    from .result.calculation import calculate

    if out and not masses:
        raise InputError("--out writes the ship file with the table of --masses in it. Give --masses too.")
    for path in filter(None, (out, report)):
        check_output(path, force=force, inputs=[ship, masses])
    if out and report and out.resolve() == report.resolve():
        raise InputError(f"{out}: --out and --report name one file. Give each its own.")
    speeds_rpm = None if rpm is None else options.parse_numbers("--rpm", rpm, ",", "50,66")
    particulars = read_ship(ship, masses, Reading(encoding, decimal, None, sheet))
    found = calculate(particulars, speeds_rpm)
    if out:
        with whole_file(out) as draft:
            draft.write_text(particulars.file.text, encoding="utf-8")
    if report:
        write_report(torsion_report(found), report)
    files = {name: str(path) for name, path in (("ship_file", out), ("report", report)) if path}
    terminal.warn(particulars.warnings)
    if as_json:
        terminal.print_json(calculation_json(found) | files)
    else:
        summary = verdict(found)
        terminal.say(f"{particulars.name}\n{summary.headline}.")
        for table in (Table((), summary.key_figures), *summary_tables(found)):
            terminal.say()
            terminal.print_table(table)
        terminal.say()
        terminal.print_defaults(defaults_of(found))
        for name, written in files.items():
            terminal.say(f"{name.replace('_', ' ').capitalize()}: {written}")
    if strict and found.verdict == "fail":
        raise typer.Exit(1)
