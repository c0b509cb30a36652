"""`shaftline log`."""

from dataclasses import asdict
from pathlib import Path

from shaftline_wire import storage

from ...base import options
from ...base.errors import NodeError
from ...report import terminal
from .node_options import KeyFile, Node, NodeNumber

# --node-number chooses among the remembered nodes, and is used up by that.
app = options.new_app("Have a node log to its microSD card, with no laptop.")


@app.command()
def start(node: Node, key_file: KeyFile, node_number: NodeNumber = 1, as_json: options.AsJson = False) -> None:  # noqa: ARG001
    """Log from now on, through restarts and changes of cell, until `log stop`."""
    _visit(node, key_file, storage.ORDER_START_LOG, as_json=as_json)


@app.command()
def stop(node: Node, key_file: KeyFile, node_number: NodeNumber = 1, as_json: options.AsJson = False) -> None:  # noqa: ARG001
    """End the log, so that the card can be taken out."""
    _visit(node, key_file, storage.ORDER_STOP_LOG, as_json=as_json)


@app.command()
def show(node: Node, key_file: KeyFile, node_number: NodeNumber = 1, as_json: options.AsJson = False) -> None:  # noqa: ARG001
    """List the logs that a node holds, and say how long its card and its cell will last."""
    _visit(node, key_file, 0, as_json=as_json)


def _visit(node: str, key_file: Path, order: int, *, as_json: bool) -> None:
    from ..link.address import parse_address
    from ..link.keys import read_key
    from ..link.probe import Probe
    from ..link.reserves import Reserves, in_words
    from ..link.transports import NodeLinks
    from ..stored.logs import list_logs, require_storage

    key = read_key(key_file)
    with NodeLinks([parse_address(node)]) as links, Probe(links, key) as probe:
        if require_storage(probe).card != storage.READY and order == storage.ORDER_START_LOG:
            raise NodeError(
                f"{node} cannot log. Its card is: {Reserves.of(probe.status).card}. Put in one with room on it, "
                "formatted as FAT32."
            )
        probe.orders.flags = order
        probe.next_status()
        logs, reserves = list_logs(probe), Reserves.of(probe.status)
    terminal.warn([f"{trouble}." for trouble in reserves.troubles.values()])
    if as_json:
        terminal.print_json({**asdict(reserves), "logs": [log.as_json() for log in logs]})
        return
    for log in logs:
        terminal.say(str(log))
    card = f"has room for {in_words(reserves.ride_out_s)}" if reserves.card == "ready" else f"is: {reserves.card}"
    terminal.say(f"The node is {'' if reserves.logging else 'not '}logging. Its card {card}.")
    if reserves.battery_left_s is not None:
        terminal.say(f"Its cell lasts about {in_words(reserves.battery_left_s)}.")
