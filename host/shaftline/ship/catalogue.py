"""The model's declarations as plain data, for the template, the manual and forms."""

import json
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache
from typing import Any

from .model import Ship
from .section import Template

# The longer endings come first.
_UNITS = {
    "_nm_s_per_rad": "N·m·s/rad", "_knm_per_rad": "kN·m/rad", "_kn_per_mm": "kN/mm", "_deg_per_s": "deg/s",
    "_m_per_s2": "m/s²", "_mv_per_v": "mV/V", "_kg_m2": "kg·m²", "_kg_m3": "kg/m³", "_per_k": "1/K",
    "days_per_year": "days", "_microstrain": "µε", "_percent": "%", "_minutes": "min", "_hours": "h", "_years": "years",
    "_mrad": "mrad", "_deg": "deg", "_rpm": "rpm", "_knm": "kN·m", "_mpa": "MPa", "_gpa": "GPa", "_ohm": "Ω",
    "_mm": "mm", "_um": "µm", "_kn": "kN", "_kw": "kW", "_kg": "kg", "_hz": "Hz", "_m2": "m²", "_m3": "m³",
    "_bar": "bar", "_m": "m", "_s": "s", "_c": "°C", "_t": "t", "_j": "J",
}  # fmt: skip
_Schema = dict[str, Any]


@dataclass(frozen=True)
class KeyEntry:
    name: str
    help: str
    unit: str
    types: tuple[str, ...]  # as JSON Schema names them
    choices: tuple[str | int, ...]
    allowed: str  # the range, in words
    is_required: bool
    default: float | str | bool | None
    otherwise: str | None
    example: float | str | bool | None
    template: Template | None


@dataclass(frozen=True)
class TableEntry:
    path: str  # empty for the top of the file
    help: str
    is_list: bool
    most_entries: int | None
    keys: list[KeyEntry]

    @property
    def heading(self) -> str:
        return f"[[{self.path}]]" if self.is_list else f"[{self.path}]"


def split_unit(key: str) -> tuple[str, str]:
    """A key's name without its ending, and the unit that the ending stands for."""
    ending = next((ending for ending in _UNITS if key.endswith(ending)), "")
    return key.removesuffix(ending) or key, _UNITS.get(ending, "")


def as_toml(value: float | str | bool) -> str:
    return json.dumps(value, ensure_ascii=False).removesuffix(".0")


@cache
def ship_tables() -> list[TableEntry]:
    """Every table, each before those inside it."""
    schema = Ship.model_json_schema()
    return list(_tables("", {"description": "At the top of the file"}, schema, schema["$defs"]))


def _forms(declared: _Schema) -> list[_Schema]:
    return [form for form in declared.get("anyOf", [declared]) if form.get("type") != "null"]


def _tables(path: str, declared: _Schema, section: _Schema, sections: dict[str, _Schema]) -> Iterator[TableEntry]:
    keys: list[KeyEntry] = []
    inner: list[TableEntry] = []
    for name, child in section["properties"].items():
        form = _forms(child)[0]
        if reference := form.get("items", form).get("$ref"):
            inner += _tables(f"{path}.{name}".lstrip("."), child, sections[reference.rpartition("/")[2]], sections)
        else:
            keys.append(_key(name, child, is_required=name in section.get("required", ())))
    form = _forms(declared)[0]
    description = declared.get("description") or section["description"]  # the schema says the same words once
    yield TableEntry(path, description, is_list="items" in form, most_entries=form.get("maxItems"), keys=keys)
    yield from inner


def _key(name: str, declared: _Schema, *, is_required: bool) -> KeyEntry:
    forms = _forms(declared)
    choices = tuple(forms[0].get("enum", ()))
    default = declared.get("usual", declared.get("default"))
    return KeyEntry(
        name=name,
        help=declared["description"],
        unit=split_unit(name)[1],
        types=tuple(form["type"] for form in forms),
        choices=choices,
        allowed=", ".join(map(as_toml, choices)) or " or ".join(map(_allowed, forms)),
        is_required=is_required,
        default=None if isinstance(default, list | dict) else default,
        otherwise=declared.get("otherwise"),
        example=declared.get("example"),
        template=declared.get("template"),
    )


def _allowed(form: _Schema) -> str:
    if "const" in form:
        return as_toml(form["const"])
    if inner := form.get("items") or form.get("additionalProperties"):
        return f"a {'list' if 'items' in form else 'table'}, each {_allowed(inner)}"
    if form["type"] not in ("number", "integer"):
        return "true or false" if form["type"] == "boolean" else form.get("format", "text")
    words = {"minimum": "from", "exclusiveMinimum": "over", "maximum": "to", "exclusiveMaximum": "to under"}
    return " ".join(f"{word} {form[bound]:g}" for bound, word in words.items() if bound in form).removeprefix(
        "from "
    ) + ("" if {"maximum", "exclusiveMaximum"} & set(form) else " or more")
