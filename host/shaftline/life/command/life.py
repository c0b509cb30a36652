"""`shaftline life`."""

from collections.abc import Mapping
from datetime import UTC, datetime
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from ...base import options
from ...base.errors import InputError
from ...base.files import check_output
from ...report import terminal
from ...signals.options import with_selection

if TYPE_CHECKING:
    from ...signals.source import Selection
    from ..ledger.update import Change
    from ..totals import Life

_MAX_VOYAGE_CHARACTERS = 200
_NAMES_LISTED = 10

app = options.new_app("Keep a ledger of one shaft's damage through its whole life.")

_Ledger = Annotated[Path, typer.Argument(metavar="LEDGER", help="The shaft's ledger, such as tanker.ledger.")]


@app.command()
@with_selection()
def add(
    ledger: _Ledger,
    inputs: Annotated[
        list[Path] | None, typer.Argument(metavar="INPUT...", help="Recordings, tables or instruments' files.")
    ] = None,
    ship: Annotated[
        Path | None,
        typer.Option(metavar="SHIP", help="The ship file. The ledger keeps it; a corrected one recalculates all."),
    ] = None,
    voyage: Annotated[str | None, typer.Option(metavar="NAME", help="The voyage that these inputs belong to.")] = None,
    start_time: Annotated[
        str | None,
        typer.Option("--start", metavar="TIME", help="When the one INPUT begins, in UTC: 2026-03-01T08:30."),
    ] = None,
    keep_missing: Annotated[
        bool, typer.Option("--keep-missing", help="In a recalculation, let lost recordings keep their old damage.")
    ] = False,
    *,
    selection: "Selection",
    force: Annotated[bool, typer.Option("--force", help="Accept a ship file with another name or IMO number.")] = False,
    strict: options.Strict = False,
    as_json: options.AsJson = False,
) -> None:
    """Add recordings to a ledger, or correct its ship file. The ledger is made if it is absent."""
    from ...ship.file import load_ship
    from ..ledger import update as keeping

    inputs = inputs or []
    if not inputs and (ship is None or voyage is not None):
        raise InputError(f"{ledger}: nothing to add. Name the ledger first, then at least one recording.")
    if start_time is not None and len(inputs) != 1:
        raise InputError("--start dates one INPUT. Add the files one at a time.")
    addition = keeping.Addition(
        paths=inputs,
        ship_file=load_ship(ship) if ship else None,
        selection=selection,
        voyage=_voyage(voyage),
        start_utc_s=_utc_s(start_time),
        keep_missing=keep_missing,
        force=force,
    )
    with terminal.progress_bar("Counting") as on_progress:
        change = keeping.add(ledger, addition, on_progress)
    _print_change(change, strict=strict, as_json=as_json)


@app.command()
def show(
    ledger: _Ledger,
    report: options.ReportFile = None,
    list_recordings: Annotated[bool, typer.Option("--list", help="Also list every recording.")] = False,
    force: options.Force = False,
    strict: options.Strict = False,
    as_json: options.AsJson = False,
) -> None:
    """Show the damage so far, where it came from, and the life that remains. No recording is read."""
    from ...report.frame import write_report
    from ..ledger.file import load_existing
    from ..report import life as life_report

    life = load_existing(ledger).life()
    if report:
        check_output(report, force=force, inputs=[Path(place.entry.path) for place in life.places])
        write_report(life_report.life_report(life, ledger.name), report)
    result = _print_life(life, {"report": str(report)} if report else {}, as_json=as_json)
    if not as_json:
        listing = [life_report.recordings_table(life)] if list_recordings else []
        for table in (
            [*life_report.sections_tables(life), *life_report.share_tables(life), *listing] if life.parts else []
        ):
            terminal.say()
            terminal.print_table(table)
        terminal.say()
        for note in life_report.notes(life):
            terminal.say(note)
        terminal.print_defaults(result["defaults"])
        if report:
            terminal.say(f"Report: {report}")
    if strict and not result["passes"]:
        raise typer.Exit(1)


@app.command()
def remove(
    ledger: _Ledger,
    names: Annotated[list[str], typer.Argument(metavar="NAME...", help="Names or ids, from `life show --list`.")],
    as_json: options.AsJson = False,
) -> None:
    """Take recordings out of a ledger. Their files are not touched."""
    from ..ledger import update as keeping

    with terminal.progress_bar("Counting") as on_progress:
        change = keeping.remove(ledger, names, on_progress)
    _print_change(change, strict=False, as_json=as_json)


def _voyage(text: str | None) -> str | None:
    if text is not None and len(text) > _MAX_VOYAGE_CHARACTERS:
        raise InputError(f"--voyage has at most {_MAX_VOYAGE_CHARACTERS} characters. Shorten it.")
    return text and " ".join(text.encode(errors="replace").decode().split())


def _utc_s(text: str | None) -> float | None:
    from ...formats.dates import DATES_S

    if text is None:
        return None
    try:
        moment = datetime.fromisoformat(text.strip())
        utc_s = moment.replace(tzinfo=moment.tzinfo or UTC).timestamp()
    except (ValueError, OverflowError):
        utc_s = 0.0
    if not DATES_S[0] <= utc_s <= DATES_S[1]:
        raise InputError(f"--start {text!r} is not a time from 1990 to 2099. Write it like 2026-03-01T08:30, in UTC.")
    return utc_s


def _print_change(change: "Change", *, strict: bool, as_json: bool) -> None:
    from ...report.numbers import figure

    lists = {
        "added": change.added,
        "already_held": [given for given, _ in change.already_held],
        "recounted": change.recounted,
        "removed": change.removed,
    }
    if not as_json:
        held = [given + f" (as {known})" * (known != given) for given, known in change.already_held]
        lines = {"Added": change.added, "Already held, and counted once": held, "Removed": change.removed}
        for words, names in (lines | {"Counted again": change.recounted}).items():
            if rest := names[_NAMES_LISTED:]:
                names = [*names[:_NAMES_LISTED], f"and {len(rest):,} more"]
            if names:
                terminal.say(f"{words}: {', '.join(names)}")
        if change.damage_before and change.damage_before != change.life.damage:
            terminal.say(f"The damage was {figure(change.damage_before, 3)}.")
        terminal.say()
    result = _print_life(change.life, lists, as_json=as_json)
    if strict and not result["passes"]:
        raise typer.Exit(1)


def _print_life(life: "Life", more: Mapping[str, object], *, as_json: bool) -> dict[str, Any]:
    from ..result.life import life_json

    result = life_json(life)
    terminal.warn(result["warnings"])
    if as_json:
        terminal.print_json({**result, **more})
        return result
    from ...report.frame import Table
    from ..report.life import verdict, what_was_read

    summary = verdict(life)
    terminal.say(life.particulars.name + " (simulated data)" * life.simulated)
    terminal.say(f"{summary.headline}.\n")
    terminal.print_table(Table((), summary.key_figures))
    for line in what_was_read([life]):
        terminal.say(line)
    return result
