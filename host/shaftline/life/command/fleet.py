"""`shaftline fleet`."""

from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from ...base import options
from ...base.errors import InputError
from ...base.files import check_output
from ...report import terminal
from ...signals.options import SPAN, with_selection

if TYPE_CHECKING:
    from ...signals.source import Selection
    from ..fleet.run import Runner


@with_selection(without=("zero_span", *SPAN, "lowpass_hz"))
def fleet(
    inputs: Annotated[list[Path], typer.Argument(metavar="INPUT...", help="Files, or folders to search.")],
    ship: Annotated[
        Path | None,
        typer.Option(metavar="SHIP", help="For tables, and this ship's recordings, that have no ship.toml nearby."),
    ] = None,
    workers: Annotated[
        int | None,
        typer.Option(metavar="N", help="Processes on this computer. Otherwise enough for its cores, up to 8."),
    ] = None,
    scheduler: Annotated[
        str | None, typer.Option(metavar="tcp://HOST:PORT", help="Use this Dask cluster instead.")
    ] = None,
    cache: Annotated[Path, typer.Option(metavar="FILE", help="Where finished work is kept.")] = Path(
        "shaftline-fleet.cache"
    ),
    no_cache: Annotated[bool, typer.Option("--no-cache", help="Read every file, and keep nothing.")] = False,
    report: options.ReportFile = None,
    *,
    selection: "Selection",
    force: options.Force = False,
    strict: options.Strict = False,
    as_json: options.AsJson = False,
) -> None:
    """Rank many ships by the damage in all their recordings."""
    from ...report.frame import write_report
    from ..fleet.finding import find_inputs
    from ..fleet.run import assess_fleet
    from ..report.fleet import fleet_report, ranking_table
    from ..report.life import what_was_read
    from ..result.fleet import fleet_json

    runner = _runner(workers, scheduler)
    found = find_inputs(inputs)
    if report:
        check_output(report, force=force, inputs=[*found.files, *set(found.files.values()), ship])
    with terminal.progress_bar("Reading", has_thread=False) as on_progress:  # so that the workers can be forked
        assessed = assess_fleet(
            found,
            runner,
            ship_path=ship,
            selection=selection,
            cache_path=None if no_cache else cache,
            on_progress=on_progress,
        )
    if not assessed.ships:
        raise InputError("\n".join(["No file could be read.", *list(assessed.failed.values())[:20]]))
    if report:
        write_report(fleet_report(assessed, inputs), report)
    result = fleet_json(assessed)
    terminal.warn(result["warnings"])
    if as_json:
        terminal.print_json(result | ({"report": str(report)} if report else {}))
    else:
        terminal.print_table(ranking_table(assessed))
        terminal.say(
            f"\nFiles: {result['files_read']:,} read, {result['files_from_cache']:,} known from earlier runs, "
            f"{len(result['failed']):,} failed."
        )
        for line in what_was_read(assessed.ships):
            terminal.say(line)
        if report:
            terminal.say(f"Report: {report}")
    if strict and not result["passes"]:
        raise typer.Exit(1)


def _runner(workers: int | None, scheduler: str | None) -> "Runner":
    from ..fleet import cluster, local

    if scheduler is None:
        if workers is not None and not 1 <= workers <= local.MAX_WORKERS:
            raise InputError(f"--workers is {workers}. Give a number from 1 to {local.MAX_WORKERS}.")
        return partial(local.run_locally, workers=workers)
    if workers is not None:
        raise InputError("--workers and --scheduler cannot be used together: a cluster has workers of its own.")
    cluster.check_scheduler(scheduler)
    return partial(cluster.run_on_cluster, address=scheduler)
