"""`shaftline remember`."""

from pathlib import Path
from typing import Annotated

import typer

from ...base import options
from ...report import terminal
from ..remembered import NODES_FILE, remember_node
from .node_options import NodeNumber


def remember(
    node: Annotated[str, typer.Option(metavar="URL", help="udp://HOST:PORT or serial://PORT.")],
    key_file: Annotated[Path, typer.Option(metavar="FILE", help="The key that the node was flashed with.")],
    node_number: NodeNumber = 1,
    as_json: options.AsJson = False,
) -> None:
    """Keep a node's address and key in this folder, so that `selftest`, `calibrate` and `record` need no options."""
    from ..link.keys import read_key

    read_key(key_file)
    remember_node(Path(), node, key_file, node_number)
    if as_json:
        terminal.print_json({"out": NODES_FILE, "url": node, "node_number": node_number})
    else:
        terminal.say(f"Node {node_number} is at {node}. It is kept in {NODES_FILE}, for commands run in this folder.")
