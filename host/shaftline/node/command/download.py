"""`shaftline download`."""

from pathlib import Path
from typing import Annotated

import typer

from ...base import options
from ...base.errors import InputError, NodeError
from ...report import terminal
from .node_options import KeyFile, Node, NodeNumber, OptionalTrialShip
from .record import print_recorded

_TO_CARRY_ON = "What has come is safe. To fetch the rest, run the command again with --resume."


def download(
    node: Node,
    key_file: KeyFile,
    out: Annotated[Path, typer.Option(metavar="FILE", help="The recording to make. More logs go beside it.")],
    ship: OptionalTrialShip = None,
    node_number: NodeNumber = 1,  # noqa: ARG001 (it chooses among the remembered nodes)
    log: Annotated[
        int | None, typer.Option("--log", metavar="N", help="Only this log; `shaftline log show` lists them.")
    ] = None,
    resume: Annotated[bool, typer.Option("--resume", help="Carry on with a download that was interrupted.")] = False,
    strict: options.Strict = False,
    as_json: options.AsJson = False,
) -> None:
    """Fetch what a node has logged by itself, or has kept for a recorder that vanished."""
    from ...ship.file import load_ship
    from ..link.address import parse_address
    from ..link.attendance import kept_awake
    from ..link.keys import read_key
    from ..link.probe import Probe
    from ..link.reserves import Reserves
    from ..link.transports import NodeLinks
    from ..stored.download import choose_paths, download_log, end_abandoned_recording
    from ..stored.logs import list_logs

    ship_file, key = load_ship(ship) if ship else None, read_key(key_file)
    with NodeLinks([parse_address(node)]) as links, Probe(links, key) as probe, kept_awake(lambda _: None):
        held = list_logs(probe)
        asked = [each for each in held if log in (None, each.number)]
        terminal.warn([f"{each}. Read the card with that key." for each in asked if each.has_other_key])
        if not (logs := [each for each in asked if not each.has_other_key]):
            listed = "; ".join(map(str, held)) or f"It holds none, and its card is: {Reserves.of(probe.status).card}"
            raise InputError(f"{node} has no {'log' if log is None else f'log {log}'} to download. {listed}.")
        paths = choose_paths(out, logs, resume=resume)
        try:
            for each, path in zip(logs, paths, strict=True):
                terminal.tell(f"{each}, to {path}.")
                with terminal.progress_bar("Downloading") as on_progress:
                    download_log(probe, each, path, ship_file, on_progress)
                if end_abandoned_recording(probe, each):
                    terminal.tell("The node was still keeping that for a recorder. It has now stopped.")
        except NodeError as error:
            raise NodeError(f"{error} {_TO_CARRY_ON}") from None
        except KeyboardInterrupt:
            terminal.tell(_TO_CARRY_ON)
            raise
    if print_recorded(paths, as_json=as_json, more={"logs": [each.as_json() for each in logs]}) and strict:
        raise typer.Exit(1)
