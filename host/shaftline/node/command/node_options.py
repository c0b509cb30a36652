"""Options of the commands that speak to nodes. Left out, each is taken from the trial's folder, which is this one."""

from pathlib import Path
from typing import Annotated, Any

import typer

from ...base.errors import InputError
from ...report import terminal
from ..remembered import NODES_FILE, RECORDING_FILE, SHIP_FILE, RememberedNode, remembered_nodes

_URL_HELP = "udp://HOST:PORT or serial://PORT."


def _missing(option: str, number: int = 1) -> InputError:
    return InputError(
        f"Missing option {option}, and this folder remembers no node {number}. Give it, or go to the trial's folder, "
        "or run `shaftline remember`."
    )


def _remembered(option: str, number: int) -> RememberedNode:
    if node := remembered_nodes(Path()).get(number):
        return node
    raise _missing(option, number)


def _all_remembered(option: str) -> list[RememberedNode]:
    return [_remembered(option, number) for number in range(1, max(remembered_nodes(Path()), default=1) + 1)]


def _told(url: str) -> str:
    terminal.tell(f"Using the node at {url}, from {NODES_FILE}.")
    return url


# Options that were given are read before those that were not, so --node-number is known by now.
def _url(context: typer.Context, given: str | None) -> str:
    return _told(_remembered("--node", context.params.get("node_number", 1)).url) if given is None else given


def _key_file(context: typer.Context, given: Path | None) -> Path:
    return given or _remembered("--key-file", context.params.get("node_number", 1)).key_file


def _urls(given: list[str] | None) -> list[str]:
    return given or [_told(node.url) for node in _all_remembered("--node")]


def _key_files(given: list[Path] | None) -> list[Path]:
    return given or [node.key_file for node in _all_remembered("--key-file")]


def _ship_if_any(given: Path | None) -> Path | None:
    return given or (Path(SHIP_FILE) if Path(NODES_FILE).exists() and Path(SHIP_FILE).exists() else None)


def _ship(given: Path | None) -> Path:
    if not given and not Path(NODES_FILE).exists():
        raise _missing("--ship")
    return given or Path(SHIP_FILE)


def _recording(given: Path | None) -> Path:
    if not given and not Path(NODES_FILE).exists():
        raise _missing("--out")
    return given or Path(RECORDING_FILE)


def _option(name: str, metavar: str, callback: Any, help: str) -> Any:
    return typer.Option(
        name, metavar=metavar, callback=callback, default_factory=lambda: None, show_default=False, help=help
    )


Node = Annotated[str, _option("--node", "URL", _url, f"{_URL_HELP} Otherwise the one remembered here.")]
KeyFile = Annotated[Path, _option("--key-file", "FILE", _key_file, "The key that the node was flashed with.")]
Nodes = Annotated[
    list[str], _option("--node", "URL", _urls, f"{_URL_HELP} Repeat for more nodes. Otherwise those remembered here.")
]
KeyFiles = Annotated[list[Path], _option("--key-file", "FILE", _key_files, "The key: one for all nodes, or one each.")]
TrialShip = Annotated[Path, _option("--ship", "SHIP", _ship, f"The ship file. In a trial's folder, {SHIP_FILE}.")]
OptionalTrialShip = Annotated[
    Path | None,
    typer.Option(
        "--ship", metavar="SHIP", callback=_ship_if_any, help=f"The ship file. In a trial's folder, {SHIP_FILE}."
    ),
]
TrialRecording = Annotated[
    Path, _option("--out", "FILE", _recording, f"The recording. In a trial's folder, {RECORDING_FILE}.")
]
NodeNumber = Annotated[
    int, typer.Option("--node-number", metavar="N", min=1, help="Which of the ship file's nodes this is.")
]
