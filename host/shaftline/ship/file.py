"""Reads a ship file, and says where it is wrong."""

import re
import tomllib
from dataclasses import dataclass
from pathlib import Path

from pydantic import ValidationError
from pydantic_core import ErrorDetails

from ..base.errors import InputError, nearest
from ..base.files import read_small_file
from ..formats.encoding import sure_encoding
from .model import Ship
from .paths import section_in
from .section import KeyConflictError, Section

MAX_SHIP_FILE_BYTES = 1_000_000
_MAX_LISTED_PROBLEMS = 10
_Location = tuple[int | str, ...]


@dataclass(frozen=True)
class ShipFile:
    ship: Ship
    text: str
    origin: str  # what messages call it


def load_ship(path: Path) -> ShipFile:
    content = read_small_file(path, "a ship file", MAX_SHIP_FILE_BYTES)
    text = content.decode(sure_encoding(content), errors="replace")
    ship_file = parse_ship(re.sub(r"\r+\n?", "\n", text), str(path))
    # A code page cannot be told from the bytes. That is harmless in a comment, but not in a name.
    if "\ufffd" in ship_file.ship.model_dump_json():
        line = text.count("\n", 0, text.index("\ufffd")) + 1 if "\ufffd" in text else 1
        raise InputError(f"{path}, line {line}: the text is not UTF-8. Save the file again as UTF-8.")
    return ship_file


def parse_ship(text: str, origin: str) -> ShipFile:
    try:
        tables = tomllib.loads(text)
    except RecursionError:
        raise InputError(f"{origin}: nested too deeply to be a ship file. Is it the right file?") from None
    except ValueError as error:
        raise InputError(
            f"{origin}: not a ship file in TOML: {error}. Write each line as key = value, with text in "
            'straight "quotes" and a point for decimals.'
        ) from None
    if not tables:
        raise InputError(f"{origin}: the ship file is empty. `shaftline init` writes one to start from.")
    try:
        return ShipFile(Ship.model_validate(tables), text, origin)
    except ValidationError as error:
        problems = [_explain(problem, text, origin) for problem in error.errors()[:_MAX_LISTED_PROBLEMS]]
        raise InputError("\n".join(problems)) from None


def _explain(problem: ErrorDetails, text: str, origin: str) -> str:
    location, given = problem["loc"], problem["input"]
    cause = problem.get("ctx", {}).get("error")
    if isinstance(cause, KeyConflictError):
        location, complaint = (*location, cause.key), f"{cause}."
    elif problem["type"] == "extra_forbidden":
        complaint = f"is not a known key. {_suggest(location)}"
    elif problem["type"] == "missing":
        complaint = "is missing. Add it."
    elif location == ("format_version",):
        complaint = f"is {given!r}, and this shaftline reads version 1. Install a newer shaftline."
    elif problem["type"] == "list_type" and isinstance(given, dict):
        complaint = f"is a list. Write its heading with double brackets: [[{_dotted(location)}]]."
    elif problem["type"] == "model_type":
        complaint = f"is a table. Write it under one heading in single brackets: [{_dotted(location)}]."
    else:
        cure = " Check its unit." if problem["type"].startswith(("less_", "greater_")) else ""
        if isinstance(given, str) and problem["type"] in ("float_type", "int_type"):
            cure = " Write the number without quotes or unit."
        complaint = f"is {given!r:.60}, but {problem['msg'].replace('Input ', '')}.{cure}"
    line = _line_of(location, text)
    return f"{origin}{f', line {line}' if line else ''}: {_dotted(location)} {complaint}"


def _dotted(location: _Location) -> str:
    return "".join(f"[{part + 1}]" if isinstance(part, int) else f".{part}" for part in location).lstrip(".")


def _suggest(location: _Location) -> str:
    section: type[Section] = Ship
    for part in location[:-1]:
        if isinstance(part, str):
            section = section_in(section.model_fields[part].annotation) or section
    key = str(location[-1])
    homes = [
        name
        for name, field in Ship.model_fields.items()
        if (home := section_in(field.annotation)) and key in home.model_fields
    ]
    if len(homes) == 1:
        return f"It belongs under [{homes[0]}]."
    if match := nearest(key, section.model_fields):
        return f"Did you mean {match}?"
    return f"The keys here are: {', '.join(section.model_fields)}."


def _line_of(location: _Location, text: str) -> int | None:
    """The line of the deepest part of `location` that can be found; tomllib keeps no positions."""
    position = None
    for part, following in zip(location, (*location[1:], None), strict=True):
        if isinstance(part, int):
            continue
        name = re.escape(part)
        pattern = re.compile(rf"^[ \t]*\[+ *(\w+\.)*{name} *[\].]|^[^#\n]*?(?<!\w){name}[ \t]*=", re.MULTILINE)
        matches = list(pattern.finditer(text, position or 0))
        if not matches:
            break
        nth = following if isinstance(following, int) and following < len(matches) else 0
        position = matches[nth].start()
    return None if position is None else text.count("\n", 0, position) + 1
