"""`shaftline blade`."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from ...base import options
from ...base.files import check_output
from ...report import terminal
from ...signals.options import LOADS, TREATMENTS, with_selection
from .output import finish

if TYPE_CHECKING:
    from ...signals.source import Selection


@with_selection(without=("angle", *LOADS, "zero_span", *TREATMENTS))
def blade(
    mean_mpa: Annotated[float | None, typer.Option(metavar="X", help="A point's mean stress.")] = None,
    amplitude_mpa: Annotated[float | None, typer.Option(metavar="X", help="Its amplitude: half the range.")] = None,
    cycles: Annotated[float | None, typer.Option(metavar="N", help="The life asked, in revolutions.")] = None,
    ship: Annotated[
        Path | None, typer.Option("--ship", metavar="SHIP", help="A ship file with points, conditions and lines.")
    ] = None,
    fleet: Annotated[Path | None, typer.Option(metavar="FILE", help="A fleet's table, to set the life asked.")] = None,
    confidence: Annotated[float | None, typer.Option(metavar="0.9", help="Of the fleet's interval.")] = None,
    years: Annotated[float | None, typer.Option(metavar="N", help="The design life.")] = None,
    history: Annotated[Path | None, typer.Option(metavar="INPUT", help="A measured blade stress.")] = None,
    channel: Annotated[
        str | None, typer.Option(metavar="COLUMN[:UNIT]", help="The history's stress (MPa) or strain (microstrain).")
    ] = None,
    gate_mpa: Annotated[float | None, typer.Option(metavar="X", help="The least amplitude counted in it.")] = None,
    *,
    selection: "Selection",
    report: options.ReportFile = None,
    force: options.Force = False,
    strict: options.Strict = False,
    as_json: options.AsJson = False,
) -> None:
    """Say when a propeller blade cracks, and how thick it must be to last."""
    from ...ship.keys import KEYS
    from ..report.blade import blade_report, blade_summary
    from ..result.assess_blade import BladeRequest, assess_blade

    given = {
        KEYS.blade.cycles: ("--cycles", cycles),
        KEYS.blade.gate_mpa: ("--gate-mpa", gate_mpa),
        KEYS.ship.design_life_years: ("--years", years),
    }
    request = BladeRequest(
        ship_path=ship,
        mean_mpa=mean_mpa,
        amplitude_mpa=amplitude_mpa,
        options=given,
        fleet_path=fleet,
        confidence=confidence,
        history_path=history,
        channel=channel,
        clock=selection,
    )
    if report:
        check_output(report, force=force, inputs=[ship, fleet, history])
    with terminal.progress_bar("Counting") as on_progress:
        result = assess_blade(request, on_progress)
    finish(result.as_json(), blade_report(result), blade_summary(result), report, as_json=as_json)
    if strict and result.failures:
        raise typer.Exit(1)
