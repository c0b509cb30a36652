"""`shaftline compare`."""

from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, TypeVar

import typer

from ...base import options
from ...base.errors import InputError
from ...base.files import check_output
from ...report import terminal
from ...signals.options import SPAN, with_selection

if TYPE_CHECKING:
    from ...signals.source import Selection

MAX_RUNS = 6
_Item = TypeVar("_Item")


@with_selection(without=SPAN)
def compare(
    inputs: Annotated[list[Path], typer.Argument(metavar="INPUT...", help="One a run, or one for all the spans.")],
    ship: Annotated[
        list[Path] | None, typer.Option(metavar="SHIP", help="One for all runs, or one each. Recordings carry theirs.")
    ] = None,
    starts: Annotated[
        list[str] | None, typer.Option("--from", metavar="S|MARK", help="One for all runs, or one each.")
    ] = None,
    ends: Annotated[
        list[str] | None, typer.Option("--to", metavar="S|MARK", help='One for all runs, or one each; "" is the end.')
    ] = None,
    labels: Annotated[list[str] | None, typer.Option("--label", metavar="TEXT", help="One a run.")] = None,
    report: options.ReportFile = None,
    *,
    selection: "Selection",
    force: options.Force = False,
    strict: options.Strict = False,
    as_json: options.AsJson = False,
) -> None:
    """Set runs side by side: several inputs, or several spans of one. Column options apply to the tables among them."""
    from ...recording.schema import is_recording
    from ...report.frame import write_report
    from ...signals.source import COLUMN_OPTIONS
    from ..report.compare import compare_report, comparison_table, what_was_read
    from .analyze import analyse_and_report

    count = max(len(given or []) for given in (inputs, ship, starts, ends))
    if not 2 <= count <= MAX_RUNS:
        raise InputError(f"Give from 2 to {MAX_RUNS} runs: several inputs, or one with --from and --to for each span.")
    if report:
        check_output(report, force=force, inputs=[*inputs, *(ship or [])])
    for_recordings = replace(selection, rate_hz=None, **dict.fromkeys(COLUMN_OPTIONS))  # type: ignore[arg-type]
    for_recordings = replace(for_recordings, reading=replace(selection.reading, where=()))
    given = zip(
        inputs * count if len(inputs) == 1 else _each("INPUT", inputs, count),
        _each("--ship", ship, count),
        _each("--from", starts, count),
        _each("--to", ends, count),
        _each("--label", labels, count),
        strict=False,
    )
    all_recordings, runs = all(map(is_recording, inputs)), []
    for number, (path, ship_path, start, end, label) in enumerate(given, 1):
        assert path
        own = for_recordings if is_recording(path) and not all_recordings else selection
        own = replace(own, start=start or None, end=end or None)
        analysis = analyse_and_report(path, ship_path, own, None, for_plots=report is not None)
        runs.append((label or f"Run {number}", analysis))
        terminal.warn(f"{runs[-1][0]}: {warning}" for warning in analysis.findings.warnings)
    if report:
        write_report(compare_report(runs), report)
    if as_json:
        listed = [{"label": label, "input": str(analysis.path), **analysis.as_json()} for label, analysis in runs]
        terminal.print_json({"runs": listed, **({"report": str(report)} if report else {})})
    else:
        terminal.print_table(comparison_table(runs))
        terminal.say("\n".join(["", *what_was_read(runs)]))
        if report:
            terminal.say(f"\nReport: {report}")
    if strict and any(analysis.failures for _, analysis in runs):
        raise typer.Exit(1)


def _each(option: str, given: list[_Item] | None, count: int) -> list[_Item | None]:
    if given and len(given) not in (1, count):
        raise InputError(f"There are {count} runs, and {len(given)} of {option}. Give one for all, or one each.")
    return [given[index % len(given)] if given else None for index in range(count)]
