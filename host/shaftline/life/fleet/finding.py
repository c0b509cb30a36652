"""Finds the files to read, and the ship file that goes with each."""

import os
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from pathlib import Path

from ...base.errors import InputError
from ...recording.schema import SUFFIX

SHIP_FILE_NAME = "ship.toml"
MAX_FILES = 200_000
SUFFIXES = {
    SUFFIX,
    ".slg",
    ".csv",
    ".tsv",
    ".dat",
    ".lvm",
    ".tdms",
    ".parquet",
    ".xlsx",
    ".mat",
    ".uff",
    ".unv",
    ".bin",
}
_COMPANIONS = (".toml", "-journal", ".tdms_index")


@dataclass
class Found:
    files: dict[Path, Path | None] = field(default_factory=dict)  # each with the ship.toml that applies to it
    passed_over: list[Path] = field(default_factory=list)
    unreadable: dict[Path, str] = field(default_factory=dict)  # folders


def find_inputs(paths: Sequence[Path]) -> Found:
    found = Found()
    for given in paths:
        if not given.exists():
            found.unreadable[given] = f"{given}: no such file or folder. Check the name."
        elif given.is_dir():
            _walk(given.resolve(), found)
        else:
            found.files.setdefault(given.resolve(), _ship_file_in(given.resolve().parent))
    found.passed_over = sorted(set(found.passed_over) - found.files.keys())
    if not found.files:
        names = ", ".join(map(str, paths[:3]))
        raise InputError(
            next(
                iter(found.unreadable.values()), f"{names}: found no recordings. Name files, or a folder that has some."
            )
        )
    return found


def _walk(top: Path, found: Found) -> None:
    for path, ship_path in _files_under(top, found):
        if path.suffix.lower() in SUFFIXES:
            found.files[path] = ship_path
        elif not path.name.lower().endswith(_COMPANIONS):
            found.passed_over.append(path)
        if len(found.files) + len(found.passed_over) > MAX_FILES:
            raise InputError(f"{top}: over {MAX_FILES:,} files. Name the ships' own folders, fewer at a time.")


def _files_under(top: Path, found: Found) -> Iterator[tuple[Path, Path | None]]:
    def note(error: OSError) -> None:
        found.unreadable[Path(error.filename)] = f"{error.filename}: cannot be read ({error.strerror})."

    ship_paths: dict[Path, Path | None] = {}
    visited = set()
    for name, folders, files in os.walk(top, onerror=note, followlinks=True):
        folder = Path(name)
        is_new = folder.resolve() not in visited  # a link may lead back up
        visited.add(folder.resolve())
        folders[:] = sorted(filter(_is_shown, folders)) if is_new else []
        ship_paths[folder] = _ship_file_in(folder) or ship_paths.get(folder.parent)
        yield from ((folder / file, ship_paths[folder]) for file in sorted(filter(_is_shown, files)) if is_new)


def _is_shown(name: str) -> bool:
    return not name.startswith((".", "~$"))


def _ship_file_in(folder: Path) -> Path | None:
    return path if os.path.isfile(path := folder / SHIP_FILE_NAME) else None  # noqa: PTH113 (it never raises)
