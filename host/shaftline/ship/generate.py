"""Writes what follows from the model, in a checkout: `python -m shaftline.ship.generate`. A test holds both current."""

import typing
from pathlib import Path

from .catalogue import KeyEntry, as_toml, ship_tables
from .model import Ship
from .paths import is_list, section_in
from .section import Section

KEYS_MODULE = Path(__file__).with_name("keys.py")
MANUAL_PAGE = Path(__file__).parents[3] / "docs" / "ship-keys.md"
_KEYS_OPENING = '''\
"""Every ship-file key, as an attribute of `KEYS`. Written by `generate.py` from the model: do not edit."""

from __future__ import annotations

from .model import Ship
from .paths import Key, Keys, ListKey
'''
_MANUAL_OPENING = """\
# The keys of the ship file

This page is written from the declarations in the code. [The ship file](ship-file.md) says how to start one.
"""


def keys_module() -> str:
    classes: dict[str, str] = {}
    root = _add_class(Ship, classes)
    return "\n\n".join([_KEYS_OPENING, *classes.values(), f'KEYS = {root}("", Ship)\n'])


def _add_class(section: type[Section], classes: dict[str, str]) -> str:
    """Classes mirror the sections, inheritance too. Two folders may each have a section of one name."""
    folder = "".join(section.__module__.split(".")[2:-1]).capitalize() or ("Blade" * ("blade" in section.__module__))
    name = f"{folder}{section.__name__.removeprefix(folder)}Keys"
    parent = section.__mro__[1]
    assert issubclass(parent, Section)
    base = "Keys" if parent is Section else _add_class(parent, classes)
    lines = [f"class {name}({base}):"]
    for key, declaration in section.model_fields.items():
        if key in parent.model_fields:
            continue
        if inner := section_in(declaration.annotation):
            kind = _add_class(inner, classes)
            lines.append(f"    {key}: {f'ListKey[{kind}]' if is_list(declaration.annotation) else kind}")
        else:
            lines.append(f"    {key}: Key[{_value_type(declaration.annotation)}]")
    text = "\n".join(lines) + "\n"
    assert classes.setdefault(name, text) == text, f"two sections are named {section.__name__}"
    return name


def _value_type(annotation: object) -> str:
    origin, arguments = typing.get_origin(annotation), typing.get_args(annotation)
    if origin is typing.Annotated:
        return _value_type(arguments[0])
    if origin is typing.Literal:
        return type(arguments[0]).__name__
    if origin is list:
        return f"list[{_value_type(arguments[0])}]"
    kinds = [kind for kind in arguments if kind is not type(None)]
    if len(kinds) == 1:
        return _value_type(kinds[0])
    return annotation.__name__ if isinstance(annotation, type) and not kinds else "object"


def manual_page() -> str:
    lines = [_MANUAL_OPENING]
    for table in ship_tables():
        if table.path:
            limit = f" Up to {table.most_entries:,} entries." if table.most_entries else ""
            lines += [f"{'###' if '.' in table.path else '##'} `{table.heading}`\n", f"{table.help}.{limit}\n"]
        if table.keys:
            lines += [
                "| Key | Unit | Allowed | Default | Meaning |",
                "|---|---|---|---|---|",
                *map(_row, table.keys),
                "",
            ]
    return "\n".join(lines)


def _row(key: KeyEntry) -> str:
    default = key.otherwise or ("required" * key.is_required if key.default is None else as_toml(key.default))
    return f"| `{key.name}` | {key.unit} | {key.allowed} | {default} | {key.help} |"


if __name__ == "__main__":
    KEYS_MODULE.write_text(keys_module(), encoding="utf-8")
    MANUAL_PAGE.write_text(manual_page(), encoding="utf-8")
