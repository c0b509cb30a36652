"""Options of the commands that speak to one node."""

from pathlib import Path
from typing import Annotated

import typer

Node = Annotated[str, typer.Option("--node", metavar="URL", help="udp://HOST:PORT or serial://PORT.")]
KeyFile = Annotated[Path, typer.Option("--key-file", metavar="FILE", help="The key that the node was flashed with.")]
NodeNumber = Annotated[
    int, typer.Option("--node-number", metavar="N", min=1, help="Which of the ship file's nodes this is.")
]
