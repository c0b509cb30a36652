"""The ship file as a form: its fields come from the keys' declaration, and saving changes only what was changed.

A form is a tree like the file's, with every value as the text in its field. An entry of a list has its place in the
file under `_from`, so that its comments stay with it when another is removed.
"""

import re
import tomllib
from collections.abc import Mapping
from dataclasses import asdict
from datetime import date
from pathlib import Path
from typing import Any

import tomlkit
from tomlkit.items import AoT, Array, InlineTable, Item

from ..base.errors import InputError
from ..base.files import file_stamp, read_small_file, whole_file
from ..formats.encoding import sure_encoding
from ..ship.catalogue import KeyEntry, TableEntry, as_toml, ship_tables, split_unit
from ..ship.file import MAX_SHIP_FILE_BYTES, parse_ship

_FROM = "_from"
_NONE = "_no_"  # before a list's name: it is written as empty, which says that the ship has no such part
_OPENING = "# A shaftline ship file. A key's name ends in its unit.\n"
_NUMBER = re.compile(r"[-+]?(\d+\.?\d*|\.\d+)([eE][-+]?\d{1,3})?", re.ASCII)
Problems = dict[str, str]  # by key, as `channel[1].name`; under "" if it has none


def declaration() -> list[dict[str, Any]]:
    return [
        asdict(table) | {"keys": [asdict(key) | {"label": split_unit(key.name)[0]} for key in table.keys]}
        for table in ship_tables()
        if table.path
    ]


def ship_text(path: Path) -> str:
    content = read_small_file(path, "a ship file", MAX_SHIP_FILE_BYTES) if path.exists() else b""
    try:
        return re.sub(r"\r+\n?", "\n", content.decode(sure_encoding(content)))
    except UnicodeError:  # saving would spoil its comments
        raise InputError(f"{path.name}: the text is not UTF-8. Save the file again as UTF-8.") from None


def blank_text() -> str:
    """No value is an example's, so that none can be left in by mistake."""
    return edited_text("", {"channel": [{"name": "torque", "measures": "torque"}]})[0]


def read_form(path: Path) -> dict[str, Any]:
    """With no `values` if the file is not TOML, and can be mended only as text."""
    stamp, text = file_stamp(path), ship_text(path)
    try:
        values = _as_fields(tomllib.loads(text), "")
    except (ValueError, RecursionError):
        values = None
    return {"stamp": stamp, "text": text, "values": values, "problems": problems_in(text) if text else {}}


def save_text(path: Path, text: str, stamp: object) -> None:
    if stamp != file_stamp(path):
        raise InputError(f"{path.name} was changed elsewhere since this page read it. Load the page again.")
    with whole_file(path) as draft:
        draft.write_text(text, encoding="utf-8", errors="replace")


def problems_in(text: str) -> Problems:
    try:
        parse_ship(text, "ship.toml")
    except InputError as error:
        problems: Problems = {}
        for line in str(error).splitlines():
            found = re.fullmatch(r"ship\.toml(?:, line \d+)?: ([\w.\[\]]+) (.*)", line)
            is_key = found and found[1] not in ("not", "the", "nested")
            problems.setdefault(*((found[1], found[2]) if found and is_key else ("", line)))
        return problems
    return {}


def edited_text(text: str, values: object) -> tuple[str, Problems]:
    problems: Problems = {}
    try:
        document = tomlkit.parse(text or _OPENING)
        _merge(document, values, ship_tables()[0], "", problems)
    except (ValueError, TypeError, LookupError, AttributeError):
        raise InputError("The form does not fit the ship file. Load the page again, or edit the text.") from None
    text = tomlkit.dumps(document)
    return text, problems_in(text) | problems


def _inner_tables(path: str) -> dict[str, TableEntry]:
    return {
        table.path.rpartition(".")[2]: table
        for table in ship_tables()
        if table.path and table.path.rpartition(".")[0] == path
    }


def _as_fields(section: Mapping[str, Any], path: str) -> dict[str, Any]:
    inner, fields = _inner_tables(path), dict[str, Any]()
    for name, value in section.items():
        if name not in inner:
            fields[name] = _as_field(value)
        elif inner[name].is_list and isinstance(value, list) and all(isinstance(entry, dict) for entry in value):
            fields[name] = [_as_fields(entry, inner[name].path) | {_FROM: n} for n, entry in enumerate(value)]
            fields[_NONE + name] = not value
        elif not inner[name].is_list and isinstance(value, dict):
            fields[name] = _as_fields(value, inner[name].path)
        else:
            raise ValueError(name)
    return fields


def _as_field(value: object) -> str:
    if isinstance(value, list):
        return ", ".join(map(_as_field, value))
    if isinstance(value, dict):
        return "; ".join(f"{name} = {_as_field(each)}" for name, each in value.items())
    return as_toml(value) if isinstance(value, bool | int | float) else str(value)


def _number(text: str) -> float:
    if not _NUMBER.fullmatch(text := text.strip().replace("−", "-")):
        raise ValueError("is not a number. Write it with a point for decimals, and no unit or thousands mark.")
    return int(text) if text.lstrip("+-").isdigit() else float(text)


def _as_value(text: str, key: KeyEntry) -> object:
    if "boolean" in key.types and text in ("true", "false"):
        return text == "true"
    if "object" in key.types:
        pairs = [pair.rpartition("=") for pair in text.split(";") if pair.strip()]
        if not all(name.strip() for name, _, _ in pairs):
            raise ValueError("is not understood. Write it like: name = 0.1; other name = -0.2")
        table = tomlkit.inline_table()
        table.update({name.strip(): _number(number) for name, _, number in pairs})
        return table
    if "array" in key.types:
        if re.search(r"\d,\d", text):
            raise ValueError("could be read two ways. Write a point for decimals, and a space after each comma.")
        numbers = [_number(part) for part in re.split(r"[\s,;]+", text.strip("[] ,;"))]
        return numbers[0] if len(numbers) == 1 and len(key.types) > 1 else numbers
    if "string" not in key.types or (len(set(key.types)) > 1 and text.isascii() and text.isdigit()):
        return _number(text)
    if key.allowed.startswith("date") and re.fullmatch(r"\d{4}-\d\d-\d\d", text):
        return date.fromisoformat(text)
    return text


def _merge(section: Any, fields: Any, table: TableEntry, place: str, problems: Problems) -> None:
    """Keys that are not declared are left as they are, to be complained of."""
    for key in table.keys:
        text, old = fields.get(key.name, "").strip(), section.get(key.name)
        if not text:
            section.pop(key.name, None)
        elif old is None or text != _as_field(old.unwrap() if isinstance(old, Item) else old).strip():
            try:
                section[key.name] = _as_value(text, key)
            except ValueError as error:
                problems[f"{place}{key.name}"] = str(error)
                continue
            if old is None and not isinstance(section, InlineTable) and hasattr(section, "item"):
                section.item(key.name).comment(key.help)
    for name, inner in _inner_tables(table.path).items():
        if inner.is_list:
            _merge_list(section, name, fields.get(name, []), inner, f"{place}{name}", problems)
            if not fields.get(name) and not fields.get(_NONE + name):
                section.pop(name, None)
            elif not fields.get(name) and section.get(name) != []:
                section[name] = []
            continue
        is_new = name not in section
        child = _new_table(section) if is_new else section[name]
        _merge(child, fields.get(name, {}), inner, f"{place}{name}.", problems)
        if is_new and child:
            section[name] = child


def _new_table(parent: object) -> Any:
    return tomlkit.inline_table() if isinstance(parent, InlineTable | Array) else tomlkit.table()


def _merge_list(section: Any, name: str, entries: Any, table: TableEntry, place: str, problems: Problems) -> None:
    if not entries:
        return
    if name in section and not section[name]:
        del section[name]
    is_new = name not in section
    listed: AoT | Array = (
        (tomlkit.array() if isinstance(section, InlineTable) else tomlkit.aot()) if is_new else section[name]
    )
    kept = [entry[_FROM] for entry in entries if _FROM in entry]
    for index in reversed(range(len(listed))):
        if index not in kept:
            del listed[index]
    for index, entry in enumerate(entries):  # new ones come last
        child = listed[index] if _FROM in entry else _new_table(listed)
        _merge(child, entry, table, f"{place}[{index + 1}].", problems)
        if _FROM not in entry:
            listed.append(child)
    if is_new:
        section[name] = listed
