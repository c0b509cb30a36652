"""Tells a card's logs from other inputs, and finds their files."""

from pathlib import Path

from shaftline_node.budget import CARD_FOLDER
from shaftline_node.shelf import read_log_name
from shaftline_wire.storage import FILE_SUFFIX

from ...base.errors import InputError

BARE_SHIP = "# A node knows only how many bridges it has.\n"

_MOST_LISTED = 10


def is_log(path: Path) -> bool:
    """One of a log's files, its folder, or a card with logs on it."""
    return bool(_files_in(path) or _logs_under(path)) if path.is_dir() else path.suffix.upper() == FILE_SUFFIX


def log_files(path: Path) -> list[Path]:
    """In order."""
    if not path.is_dir():
        return [path]
    if files := _files_in(path):
        return files
    logs = _logs_under(path)
    if len(logs) > 1:
        newest = ", ".join(str(log) for log in logs[-_MOST_LISTED:])
        raise InputError(
            f"{path}: there are {len(logs)} logs here. Name the folder of one; the newest is last: {newest}"
        )
    return _files_in(logs[0])


def _files_in(folder: Path) -> list[Path]:
    """macOS leaves a file that begins with a dot beside each that it touches."""
    return sorted(path for path in folder.glob("[!.]*") if path.suffix.upper() == FILE_SUFFIX and path.is_file())


def _logs_under(folder: Path) -> list[Path]:
    folders = (*folder.glob("*-*"), *folder.glob(f"{CARD_FOLDER}/*-*"))
    return sorted(path for path in folders if read_log_name(path.name) and _files_in(path))
