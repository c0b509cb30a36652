"""`shaftline fit` and `shaftline fit investigate`."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from ...base import options
from ...base.errors import InputError
from ...base.files import check_output
from ...report import terminal
from ...signals.options import TREATMENTS, with_selection
from .output import finish

if TYPE_CHECKING:
    from ...ship.overrides import Options
    from ...signals.source import Selection

app = options.new_app("Check the propeller's keyless fit: its push-up, and its margin against slip.")

_PushUp = Annotated[float | None, typer.Option(metavar="X", help="The push-up that was made.")]
_MountingTemperature = Annotated[float | None, typer.Option(metavar="X", help="Of boss and shaft at the push-up.")]
_SeaTemperature = Annotated[float | None, typer.Option(metavar="X", help="Of boss and shaft in service.")]


def _given(push_up_mm: float | None, mounting_c: float | None, sea_c: float | None) -> "Options":
    from ...ship.keys import KEYS

    return {
        KEYS.fit.push_up_mm: ("--push-up-mm", push_up_mm),
        KEYS.fit.mounting_temperature_c: ("--mounting-temperature-c", mounting_c),
        KEYS.fit.sea_temperature_c: ("--sea-temperature-c", sea_c),
    }


@app.callback(invoke_without_command=True)
@with_selection(without=TREATMENTS)
def fit(
    context: typer.Context,
    ship: options.OptionalShip = None,
    push_up_mm: _PushUp = None,
    mounting_temperature_c: _MountingTemperature = None,
    sea_temperature_c: _SeaTemperature = None,
    recording: Annotated[
        Path | None, typer.Option(metavar="INPUT", help="A recording or a table of torque: find its least margin.")
    ] = None,
    *,
    selection: "Selection",
    report: options.ReportFile = None,
    force: options.Force = False,
    strict: options.Strict = False,
    as_json: options.AsJson = False,
) -> None:
    if context.invoked_subcommand:
        if any(value not in (None, (), []) and value is not False for value in context.params.values()):
            raise InputError(f"Options go after the command's name: shaftline fit {context.invoked_subcommand} --ship.")
        return
    from ..report.fit import fit_report, fit_summary
    from ..result.fit import assess_fit

    if report:
        check_output(report, force=force, inputs=[ship, recording])
    with terminal.progress_bar("Analysing") as on_progress:
        given = _given(push_up_mm, mounting_temperature_c, sea_temperature_c)
        result = assess_fit(ship, given, recording, selection, on_progress)
    finish(result.as_json(), fit_report(result), fit_summary(result), report, as_json=as_json)
    if strict and result.failures:
        raise typer.Exit(1)


@app.command()
def investigate(
    ship: options.Ship,
    curve: Annotated[
        Path | None, typer.Option(metavar="FILE", help="A compression test: columns shortening_mm and stress_mpa.")
    ] = None,
    push_up_mm: _PushUp = None,
    mounting_temperature_c: _MountingTemperature = None,
    sea_temperature_c: _SeaTemperature = None,
    encoding: options.Encoding = None,
    decimal: options.Decimal = None,
    sheet: options.Sheet = None,
    report: options.ReportFile = None,
    force: options.Force = False,
    as_json: options.AsJson = False,
) -> None:
    """Work back from the evidence of a slip to its cause."""
    from ...formats.table import Reading
    from ...ship.file import load_ship
    from ...ship.overrides import OverriddenParticulars
    from ..fit.investigation import Investigation
    from ..inputs.tables import read_compression_curve
    from ..report.investigation import investigation_report, investigation_steps

    if report:
        check_output(report, force=force, inputs=[ship, curve])
    particulars = OverriddenParticulars(load_ship(ship), _given(push_up_mm, mounting_temperature_c, sea_temperature_c))
    reading = Reading(encoding=encoding, decimal=decimal, sheet=sheet)
    compression, warnings = read_compression_curve(curve, reading) if curve else (None, [])
    particulars.warnings += warnings
    case = Investigation(particulars, compression)
    finish(case.as_json(), investigation_report(case), investigation_steps(case), report, as_json=as_json)
