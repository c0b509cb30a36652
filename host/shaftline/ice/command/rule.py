"""`shaftline ice`."""

from pathlib import Path
from typing import TYPE_CHECKING

import typer

from ...base import options
from ...base.files import check_output
from ...report import terminal
from .measure import measure

if TYPE_CHECKING:
    from ...ship.particulars import Particulars

app = options.new_app("Polar class machinery (IACS UR I3): the rule's ice loads, and the ones that were measured.")


def _particulars(ship: Path, report: Path | None, force: bool) -> "Particulars":
    from ...ship.file import load_ship
    from ...ship.particulars import Particulars

    if report:
        check_output(report, force=force, inputs=[ship])
    return Particulars(load_ship(ship))


@app.command()
def check(
    ship: options.Ship,
    report: options.ReportFile = None,
    force: options.Force = False,
    strict: options.Strict = False,
    as_json: options.AsJson = False,
) -> None:
    """Work out the rule's loads, and hold the machinery against them."""
    from ..checks.assessment import assess
    from ..report import check as view
    from ..result.rule import check_json
    from .output import present

    particulars = _particulars(ship, report, force)
    with terminal.progress_bar("Checking each class") as on_progress:
        assessment = assess(particulars, on_progress)
    present(check_json(assessment), view, assessment, {"report": report}, as_json=as_json)
    if strict and not assessment.passes:
        raise typer.Exit(1)


@app.command()
def respond(
    ship: options.Ship,
    report: options.ReportFile = None,
    force: options.Force = False,
    strict: options.Strict = False,
    as_json: options.AsJson = False,
) -> None:
    """Run the rule's four milling cases on the drivetrain. With --strict, a stall fails."""
    from ..report import response as view
    from ..response.methods import stated_response
    from ..result.rule import response_json
    from .output import present

    particulars = _particulars(ship, report, force)
    with terminal.progress_bar("Milling") as on_progress:
        response = stated_response(particulars, on_progress)
        result = response_json(response)
    present(result, view, response, {"report": report}, as_json=as_json)
    if strict and response.stalls:
        raise typer.Exit(1)


app.command()(measure)
