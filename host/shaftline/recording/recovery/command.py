"""`shaftline recover` and `shaftline convert`."""

from pathlib import Path
from typing import Annotated

import typer

from ...base import options
from ...report import terminal

_Old = Annotated[Path, typer.Argument(metavar="INPUT", help="A recording. It is only read.")]
_New = Annotated[Path, typer.Option("--out", metavar="FILE", help="The new recording.")]


def recover(
    input_path: _Old,
    out: _New,
    ship: Annotated[Path | None, typer.Option(metavar="SHIP", help="Put in if the recording's own is lost.")] = None,
    as_json: options.AsJson = False,
) -> None:
    """Write a new recording of all that a damaged one still holds. What is lost becomes a gap."""
    from ...ship.file import load_ship
    from . import recover as work

    with terminal.progress_bar("Recovering") as on_progress:
        work.recover(input_path, out, load_ship(ship) if ship else None, on_progress)
    _print_result(out, as_json=as_json)


def convert(input_path: _Old, out: _New, as_json: options.AsJson = False) -> None:
    """Write a recording again in the newest format, which is half the size, quicker, and checked throughout."""
    from . import recover as work

    with terminal.progress_bar("Converting") as on_progress:
        work.convert(input_path, out, on_progress)
    _print_result(out, as_json=as_json)


def _print_result(out: Path, *, as_json: bool) -> None:
    from ..reader import Recording
    from ..summary import link_summary

    with Recording(out) as recording:
        summary, warnings, simulated = link_summary(recording), recording.warnings, recording.simulated
    terminal.warn(warnings)
    if as_json:
        terminal.print_json({"recording": str(out), "simulated": simulated, **summary, "warnings": warnings})
    else:
        terminal.say(
            f"{out}: {summary['samples']:,} {'simulated ' * simulated}samples in {summary['duration_s']:,.1f} s, "
            f"{summary['missing_samples']:,} missing."
            + " `shaftline info` lists the gaps."
            * bool(summary["missing_samples"])
        )
