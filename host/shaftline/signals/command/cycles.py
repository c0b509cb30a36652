"""`shaftline cycles`."""

import json
import shutil
import sys
import tempfile
from typing import TYPE_CHECKING, Annotated, Any

import typer

from ...base import options
from ...report import terminal
from ..options import LOADS, SPEEDS, with_selection

if TYPE_CHECKING:
    from ..source import Selection

_KEYS = ("range", "mean", "count", "start", "end")
_Row = tuple[float, float, float, int, int]


@with_selection(without=(*SPEEDS, *LOADS, "zero_span"))
def cycles(
    input_path: options.Input,
    channel: Annotated[str, typer.Option(metavar="COLUMN", help="A name as `info` lists it, or a number from 1.")],
    ship: options.OptionalShip = None,
    verify: Annotated[bool, typer.Option("--verify", help="Check every cycle against the rainflow package.")] = False,
    *,
    selection: "Selection",
    strict: options.Strict = False,
    as_json: options.AsJson = False,
) -> None:
    """Count the rainflow cycles of one channel, in its own unit."""
    from ...ship.file import load_ship
    from ..counting.channel import ChannelCycles
    from ..opening import open_source

    # Cycles wait in a file: there may be too many to hold, and a late error must not leave half an object.
    with tempfile.TemporaryFile("w+", encoding="ascii") as spool:
        with (
            open_source(input_path, load_ship(ship) if ship else None, selection.reading) as source,
            terminal.progress_bar("Counting") as on_progress,
        ):
            counted = ChannelCycles(source, channel, selection)
            separator = ""
            for part in counted.count(on_progress):
                if as_json and len(part):
                    spool.write(
                        separator + json.dumps([dict(zip(_KEYS, row, strict=True)) for row in part.rows()])[1:-1]
                    )
                    separator = ", "
            result = counted.summary(verify=verify)
        terminal.warn(result["warnings"])
        if as_json:
            sys.stdout.write(json.dumps(result, allow_nan=False)[:-1] + ', "cycles": [')
            spool.seek(0)
            shutil.copyfileobj(spool, sys.stdout)
            print("]}")
        else:
            _print_largest(counted.largest, result, counted.what_was_read)
    if strict and (result["verified"] is False or result["missing_samples"]):
        raise typer.Exit(1)


def _print_largest(largest: list[_Row], result: dict[str, Any], read: str) -> None:
    from ...report.frame import Table
    from ...report.numbers import count, figure

    notes = " (simulated data)" * result["simulated"] + ", equal to the rainflow package's" * bool(result["verified"])
    terminal.say(f"{count(result['cycle_count'])} cycles in {result['samples']:,} samples{notes}.")
    terminal.say(f"Read: {read}.")
    if largest:
        unit = f", {result['unit']}" if result["unit"] else ""
        terminal.say("The largest (--json lists them all):\n")
        rows = [
            (figure(size, 7), figure(mean, 7), count(share), str(start), str(end))
            for size, mean, share, start, end in largest
        ]
        terminal.print_table(Table((f"Range{unit}", f"Mean{unit}", "Count", "Start", "End"), rows, ()))
