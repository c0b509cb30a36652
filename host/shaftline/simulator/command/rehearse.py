"""`shaftline rehearse` and `shaftline telegraph`."""

import time
from contextlib import suppress
from pathlib import Path
from typing import Annotated

import typer

from ...base import options
from ...base.errors import InputError, NodeError
from ...base.files import make_folder, whole_file
from ...report import terminal
from ...ship.examples import EXAMPLES
from ..telegraph import ORDERS, TELEGRAPH_FILE, lies_at_rest, ring

_LONGEST_WINDMILLING_S = 3600


def rehearse(
    folder: Annotated[
        Path, typer.Argument(metavar="[FOLDER]", help="Made if absent. Its ship.toml is used, or else the tanker's.")
    ] = Path("rehearsal"),
    as_json: options.AsJson = False,
) -> None:
    """Be a ship and her nodes, at rest until `shaftline telegraph` is rung in that folder. Ctrl-C ends it."""
    from ...node import SHIP_FILE
    from ...ship.file import load_ship
    from ...ship.particulars import Particulars
    from ..rehearsal import check_folder, run_rehearsal

    make_folder(folder)
    check_folder(folder)
    if not (folder / SHIP_FILE).exists():
        with whole_file(folder / SHIP_FILE) as draft:
            draft.write_bytes((EXAMPLES / "tanker.toml").read_bytes())
    ready = f"A simulated ship lies at rest. Run the trial's commands in {folder.resolve()}. Ctrl-C ends it."
    with suppress(KeyboardInterrupt):
        run_rehearsal(folder, Particulars(load_ship(folder / SHIP_FILE)), terminal.tell, ready)
    if as_json:
        terminal.print_json({"simulated": True, "folder": str(folder)})


def telegraph(
    order: Annotated[str, typer.Argument(metavar="ORDER", help=f"One of: {', '.join(ORDERS)}.")],
    waits: Annotated[bool, typer.Option("--wait", help="With stop: return once the shaft is at rest.")] = False,
    as_json: options.AsJson = False,
) -> None:
    """Give an order to the simulated ship of this folder."""
    if not Path(TELEGRAPH_FILE).exists():
        raise InputError("This is no rehearsal's folder. Run `shaftline rehearse`, and go to the folder that it names.")
    ring(Path(), order)
    if waits and order == "stop":
        terminal.tell("Waiting for the shaft to stop. It windmills for as long as the ship has way on.")
        deadline_s = time.monotonic() + _LONGEST_WINDMILLING_S
        while not lies_at_rest(Path()):
            if time.monotonic() > deadline_s:
                raise NodeError("The shaft has not stopped. Check that `shaftline rehearse` is still running.")
            time.sleep(0.2)
    if as_json:
        terminal.print_json({"simulated": True, "order": order})
    else:
        terminal.say(f"Rung: {order}.")
