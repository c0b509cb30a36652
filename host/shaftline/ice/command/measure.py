"""`shaftline ice measure`."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager, nullcontext
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from ...base import options
from ...base.errors import InputError
from ...base.files import check_output, whole_file
from ...report import terminal
from ...signals.options import with_selection

if TYPE_CHECKING:
    from ...signals.source import Selection
    from ..measuring.estimator import Estimate

_COLUMNS = ("time_s", "shaft_torque_knm", "speed_rpm", "propeller_torque_knm", "ice_torque_knm")


@contextmanager
def _estimate_table(path: Path) -> Iterator[Callable[["Estimate", bool], None]]:
    from ...formats.writers.marks import SIMULATED_COLUMN

    with whole_file(path) as draft, draft.open("w", encoding="ascii", newline="\n") as file:

        def add_rows(estimate: "Estimate", simulated: bool) -> None:
            if not file.tell():
                file.write(",".join([*_COLUMNS, *[SIMULATED_COLUMN] * simulated]) + "\n")
            rows = zip(*(getattr(estimate, column).tolist() for column in _COLUMNS), strict=True)
            file.writelines(map(("%.6f,%.7g,%.6g,%.7g,%.7g" + ",1" * simulated + "\n").__mod__, rows))

        yield add_rows


@with_selection(without=("lowpass_hz",))
def measure(
    input_path: options.Input,
    ship: options.OptionalShip = None,
    bandwidth: Annotated[
        float | None, typer.Option(metavar="HZ", help="Of the estimate. Otherwise as wide as the noise allows.")
    ] = None,
    threshold: Annotated[
        float | None, typer.Option(metavar="KNM", help="The least ice torque to count. Otherwise 20 % of MCR torque.")
    ] = None,
    speed_sensor: Annotated[
        str | None,
        typer.Option(
            metavar="encoder|pickup",
            help="An encoder follows the vibration; a pickup gives a turn's mean. Otherwise an angle column is taken "
            "for an encoder's, and a speed for a pickup's.",
        ),
    ] = None,
    run_up: Annotated[
        Path | None, typer.Option(metavar="INPUT", help="A run through a critical speed, to fit the model to.")
    ] = None,
    out: Annotated[Path | None, typer.Option(metavar="FILE.csv", help="Write the estimate, sample by sample.")] = None,
    report: options.ReportFile = None,
    *,
    selection: "Selection",
    force: options.Force = False,
    strict: options.Strict = False,
    as_json: options.AsJson = False,
) -> None:
    """Find the ice impacts in a record, and hold them against the rule."""
    from ..report import measure as view
    from ..result.measure import measure_file
    from .output import present

    for path in filter(None, (out, report)):
        check_output(path, force=force, inputs=[input_path, ship, run_up])
    if out and report and out.resolve() == report.resolve():
        raise InputError(f"{out}: --out and --report name one file. Give each its own.")
    with terminal.progress_bar("Searching") as on_progress, _estimate_table(out) if out else nullcontext() as add_rows:
        record = measure_file(
            input_path,
            ship,
            selection,
            sensor=speed_sensor,
            bandwidth_hz=bandwidth,
            threshold_knm=threshold,
            run_up=run_up,
            on_estimate=add_rows,
            on_progress=on_progress,
        )
    present(record.as_json(), view, record, {"estimate": out, "report": report}, as_json=as_json)
    if strict and record.failures:
        raise typer.Exit(1)
