"""The nodes of a trial's folder: each one's address and key file, so that no command has to be told them again."""

import json
import os
import tomllib
from dataclasses import dataclass
from pathlib import Path

from ..base.errors import InputError
from ..base.files import read_small_file, unicode_encoding, whole_file
from .link.address import parse_address

NODES_FILE = "shaftline-nodes.toml"
SHIP_FILE, RECORDING_FILE = "ship.toml", "trial.shaft"
_FORMAT_VERSION = 1
_OPENING = "# The nodes that shaftline's commands use in this folder. `shaftline remember` changes them.\n"


@dataclass(frozen=True)
class RememberedNode:
    url: str
    key_file: Path  # from the folder


def remembered_nodes(folder: Path) -> dict[int, RememberedNode]:
    """By number. Empty if the folder remembers none."""
    path = folder / NODES_FILE
    if not path.exists():
        return {}
    content = read_small_file(path, "a list of nodes", 100_000)
    try:
        tables = tomllib.loads(content.decode(unicode_encoding(content)))
        if (version := tables["format_version"]) == _FORMAT_VERSION:
            return {
                int(entry["number"]): RememberedNode(str(parse_address(entry["url"])), Path(entry["key_file"]))
                for entry in tables["node"]
            }
    except (ValueError, KeyError, TypeError, RecursionError, OverflowError):
        raise InputError(f"{path}: not a list of nodes. Delete it, and run `shaftline remember` again.") from None
    raise InputError(f"{path}: format {version!r:.20} is not known to this shaftline. Install a newer one.")


def remember_node(folder: Path, url: str, key_file: Path, number: int = 1) -> None:
    """A key inside the folder is named from there, so that the folder can be moved."""
    key_file, home = Path(os.path.abspath(key_file)), Path(os.path.abspath(folder))  # noqa: PTH100
    named = key_file.relative_to(home) if key_file.is_relative_to(home) else key_file
    nodes = remembered_nodes(folder) | {number: RememberedNode(str(parse_address(url)), named)}
    entries = [
        f"\n[[node]]\nnumber = {number}\nurl = {_quoted(node.url)}\nkey_file = {_quoted(node.key_file.as_posix())}\n"
        for number, node in sorted(nodes.items())
    ]
    with whole_file(folder / NODES_FILE) as draft:
        draft.write_text(f"{_OPENING}format_version = {_FORMAT_VERSION}\n{''.join(entries)}", encoding="utf-8")


def _quoted(text: str) -> str:
    return json.dumps(text, ensure_ascii=False)
