"""`shaftline export`."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from ...base import options
from ...base.files import check_output
from ...report import terminal
from ..options import with_selection

if TYPE_CHECKING:
    from ..source import Selection


@with_selection()
def export(
    input_path: options.Input,
    out: Annotated[
        Path, typer.Option(metavar="FILE", help="Its ending sets the format: .csv .parquet .xlsx .mat .tdms .uff")
    ],
    what: Annotated[str, typer.Option(metavar="channels|cycles|matrix", help="What to write.")] = "channels",
    channel: Annotated[
        list[str] | None, typer.Option(metavar="COLUMN", help="A name as `info` lists it. It may be repeated.")
    ] = None,
    bins: Annotated[
        int | None, typer.Option(metavar="N", help="Bins on each side of the matrix; 64 if left out.")
    ] = None,
    ship: options.OptionalShip = None,
    *,
    selection: "Selection",
    force: options.Force = False,
    as_json: options.AsJson = False,
) -> None:
    """Write calibrated channels, cycles or the rainflow matrix for another program."""
    from ..export.run import export_file

    check_output(out, force=force, inputs=[input_path, ship])
    with terminal.progress_bar("Exporting") as on_progress:
        result = export_file(
            input_path, out, ship, selection, what=what, channels=channel or [], bins=bins, on_progress=on_progress
        )
    terminal.warn(result["warnings"])
    if as_json:
        terminal.print_json(result)
        return
    headings = ", ".join(f"{c['name']} [{c['unit']}]" if c["unit"] else c["name"] for c in result["columns"])
    terminal.say(f"{out}: {result['rows']:,} rows{' (simulated data)' * result['simulated']} of {headings}.")
    for read in result["what_was_read"]:
        terminal.say(f"Read: {read}.")
    terminal.print_defaults(result["defaults"])
