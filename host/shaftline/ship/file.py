"""Reads a ship file, and says where it is wrong."""

import re
import tomllib
import unicodedata
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from pydantic import ValidationError
from pydantic_core import ErrorDetails

from ..base.errors import InputError, nearest
from ..base.files import read_small_file
from ..formats.encoding import sure_encoding
from .model import Ship
from .paths import section_in
from .section import KeyConflictError, Section
from .typing_slips import bare, mended

MAX_SHIP_FILE_BYTES = 1_000_000
MAX_KEY_PARTS = 16
_MAX_LISTED_PROBLEMS = 10
# What is wrong with a line that TOML refuses, by the look of it.
_CURES = {
    r"^[^\"'#\[]*= *[-+]?\d+(,\d+|[ ']\d{3}|\.\d+[.,]\d)": "Use a point for decimals, and nothing for thousands.",
    r"^[^\"'#]*= *[-+]?(\.\d|\d+\.(\s|$)|0\d)": "Write numbers as 0.5, 5.0 and 7, not as .5, 5. or 07.",
    r"^[^\"'#]*= *[-+]?[\d.]+ *[^\d\s.#]": "Write the number alone: its unit is in the key's name.",
    r"^[^\"'#]*= *(#|$)": "Give it a value, or delete the line.",
    r"^[^\"'#]*= *[^\W\d]": 'Put text in straight "quotes", and write yes and no as true and false.',
    r'= *"[^"]*\\': "Double each backslash, or use 'single quotes'.",
    r"^\s*(;|//)": "Start a comment with #.",
}
_USUAL_CURE = 'Write each line as key = value, with text in straight "quotes" and a point for decimals.'
_Location = tuple[int | str, ...]


@dataclass(frozen=True)
class ShipFile:
    ship: Ship
    text: str
    origin: str  # what messages call it


class _SyntaxError(InputError):
    line = ""


def load_ship(path: Path) -> ShipFile:
    content = read_small_file(path, "a ship file", MAX_SHIP_FILE_BYTES)
    encoding = sure_encoding(content)
    text = re.sub(r"\r+\n?", "\n", content.decode(encoding, errors="replace"))
    if "\0" in text.rstrip("\0") or text.startswith("{\\rtf"):
        raise InputError(f"{path}: this is not plain text, so no ship file. Save it as text, as Notepad does.")
    try:
        ship_file = parse_ship(text.rstrip("\0"), str(path))
    except _SyntaxError as error:
        if "\ufffd" in error.line or not (encoding.startswith("utf") or error.line.isascii()):
            raise InputError(f"{error} Or the cause is that the text is not UTF-8: save it again as UTF-8.") from None
        raise
    # A code page cannot be told from the bytes. That is harmless in a comment, but not in a name.
    if "\ufffd" in ship_file.ship.model_dump_json():
        lines = enumerate(text.split("\n"), 1)
        line = next((number for number, line in lines if "\ufffd" in line.partition("#")[0]), 1)
        raise InputError(f"{path}, line {line}: the text is not UTF-8. Save the file again as UTF-8.")
    return ship_file


def parse_ship(text: str, origin: str) -> ShipFile:
    text = mended(text)
    tables = _tables(text, origin)
    if not tables:
        raise InputError(f"{origin}: the ship file is empty. `shaftline init` writes one to start from.")
    while True:
        try:
            return ShipFile(Ship.model_validate(tables), text, origin)
        except ValidationError as error:
            problems = error.errors()
        if not sum(_respell(tables, problem) for problem in problems):
            raise InputError("\n".join(_explain(problem, text, origin) for problem in problems[:_MAX_LISTED_PROBLEMS]))


def _tables(text: str, origin: str) -> dict[str, Any]:
    # tomllib's memory grows with the square of a key's parts.
    for number, line in enumerate(bare(text).split("\n"), 1):
        if any(key.count(".") >= MAX_KEY_PARTS for key in re.split("[,=]", line)):
            raise InputError(f"{origin}, line {number}: a key has over {MAX_KEY_PARTS} parts. Is it the right file?")
    try:
        return tomllib.loads(text)
    except RecursionError:
        raise InputError(f"{origin}: nested too deeply to be a ship file. Is it the right file?") from None
    except ValueError as error:
        place = re.search(r"at line (\d+)", str(error))
        line = text.split("\n")[int(place[1]) - 1 if place else -1].strip()[:200]
        cure = next((cure for look, cure in _CURES.items() if re.search(look, line)), _USUAL_CURE)
        if re.search("overwrite|twice", str(error)):
            cure = "It is given twice; keep one."
        refusal = _SyntaxError(f"{origin}: not a ship file in TOML: {str(error)[:200]}: {line[:80]!r}. {cure}")
        refusal.line = line
        raise refusal from None


def _respell(tables: Any, problem: ErrorDetails) -> bool:
    """Puts a choice as the model spells it, where only its capitals and its spaces differ; and 6.0 as 6."""

    def plain(word: str) -> str:
        return re.sub(r"[\s_-]", "", unicodedata.normalize("NFKC", word)).casefold()

    given, spelt = problem["input"], None
    if problem["type"] == "literal_error" and isinstance(given, str):
        choices = re.findall(r"'([^']*)'", problem["ctx"]["expected"])
        spelt = next((choice for choice in choices if plain(choice) == plain(given) and choice != given), None)
    elif problem["type"] == "int_type" and isinstance(given, float) and given.is_integer():
        spelt = int(given)
    if spelt is None:
        return False
    try:
        for part in problem["loc"][:-1]:
            tables = tables[part]
        is_there = tables[problem["loc"][-1]] is given
    except (LookupError, TypeError):  # the place names a member of a union
        return False
    if is_there:
        tables[problem["loc"][-1]] = spelt
    return bool(is_there)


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
