"""Finds the columns that the user named, or that name and unit make plain. A unit is never guessed."""

import re
import unicodedata
from dataclasses import dataclass, replace
from pathlib import Path

from ..base.errors import InputError, nearest
from ..formats.table import Column, Table
from ..formats.units import Unit, find_unit, symbols_of
from .origin import Used

_NAME_HINTS = {
    "time": r"time|^t_?\d?$|^ts$|elapsed|zeit|temps|tiempo|epoch|unix|^x_value$|시간|시각",
    "speed": r"speed|rpm|omega|drehzahl|회전",
    "angle": r"^(shaft.?)?angle|encoder",
    "torque": r"torque|moment|토크",
    "stress": r"stress|tau|τ|shear|응력",
    "strain": r"strain|gauge|gage",
    "bridge": r"bridge",
}
# Degrees may be a rudder's and MPa a pressure, so these need a telling name as well as their unit.
_NEEDS_NAME = ("angle", "stress")
_OTHER_THINGS = r"bending|thrust|axial"
# Beside a channel, a recording and its exports name the steps of its calibration so.
_STEPS = (" stress", " strain", " bridge")


@dataclass(frozen=True)
class Choice:
    index: int
    column: Column
    unit: Unit

    def __str__(self) -> str:
        return f"{self.column.name} ({self.unit.symbol})"

    @property
    def used(self) -> Used:
        return Used(self.column.name, self.unit.symbol)

    def reversed(self) -> "Choice":
        return replace(self, unit=replace(self.unit, symbol=f"-1 {self.unit.symbol}", factor=-self.unit.factor))


def _words(name: str) -> list[str]:
    return re.split(r"[\s_]+", unicodedata.normalize("NFKC", name).casefold())


def _matches(columns: list[Column], name: str) -> list[int]:
    wanted = name.strip().casefold()
    for found in (
        [index for index, column in enumerate(columns) if column.name == name],
        [index for index, column in enumerate(columns) if column.name.casefold() == wanted],
        [index for index, column in enumerate(columns) if column.bare_name.casefold() == wanted],
        [
            index
            for index, column in enumerate(columns)
            if _words(wanted) in map(_words, (column.name, column.bare_name))
        ],
    ):
        if found:
            return found
    is_place = wanted.isascii() and wanted.isdigit() and len(wanted) < 9 and 1 <= int(wanted) <= len(columns)
    return [int(wanted) - 1] if is_place else []


def find_column(path: Path, columns: list[Column], option: str, spec: str) -> tuple[int, str | None]:
    """The index of the column that COLUMN[:UNIT] names, and the unit as it was written."""
    name, unit = spec, None
    if not _matches(columns, spec) and ":" in spec:
        name, unit = spec.rsplit(":", 1)
    found = _matches(columns, name)
    if len(found) > 1:
        places = ", ".join(str(index + 1) for index in found)
        raise InputError(f"{path}: columns {places} are all called {name!r}. Give {option} the number of one.")
    if not found:
        names = [column.name for column in columns]
        close = nearest(name, names)
        listing = ", ".join(f"{place} {name!r}" for place, name in enumerate(names[:30], 1))
        raise InputError(
            f"{path}: {option} {name!r} is no column. {f'Did you mean {close!r}? ' if close else ''}"
            f"Give a name or a number: {listing}."
        )
    return found[0], unit


def choose(table: Table, quantity: str, spec: str) -> Choice:
    index, written = find_column(table.path, table.columns, f"--{quantity}", spec)
    column = table.columns[index]
    unit, own_unit = find_unit(written or column.unit or ""), find_unit(column.unit or "")
    if unit is None or unit.quantity != quantity:
        stated = written or column.unit
        problem = f"{stated!r} is no unit of {quantity}" if stated else f"{column.name!r} has no unit"
        raise InputError(f"{table.path}: {problem}. {_cure(quantity, column)}")
    if not column.is_numeric:
        raise InputError(f"{table.path}: {column.name!r} holds text. Give --{quantity} a column of numbers.")
    if own_unit and own_unit != unit:
        warning = f"{column.name!r} is headed {own_unit.symbol}, but was read as {unit.symbol}, as asked."
        table.warnings += [] if warning in table.warnings else [warning]
    return Choice(index, column, unit)


def _cure(quantity: str, column: Column) -> str:
    return f'Add --{quantity} "{column.name}:UNIT", with one of: {", ".join(symbols_of(quantity))}.'


def is_named_like(column: Column, quantity: str) -> bool:
    return re.search(_NAME_HINTS[quantity], column.bare_name, re.IGNORECASE) is not None


def detect(table: Table, *quantities: str) -> Choice | None:
    """The one column that holds any of these quantities."""
    found = [
        Choice(index, column, unit)
        for index, column in enumerate(table.columns)
        if (unit := find_unit(column.unit or ""))
        and unit.quantity in quantities
        and column.is_numeric
        and (unit.quantity not in _NEEDS_NAME or is_named_like(column, unit.quantity))
        and not re.search(_OTHER_THINGS, column.name, re.IGNORECASE)
    ]
    steps = {choice.column.bare_name + step for choice in found for step in _STEPS}
    found = [choice for choice in found if choice.column.bare_name not in steps]
    if quantities == ("time",):  # a table may have several; see table_clock.py
        return next((choice for choice in found if is_named_like(choice.column, "time")), found[0] if found else None)
    if len(found) > 1:
        options = " or ".join(f'--{choice.unit.quantity} "{choice.column.name}"' for choice in found[:6])
        raise InputError(f"{table.path}: more than one column could serve. Choose with {options}.")
    return found[0] if found else None


def hint_for(table: Table, *quantities: str) -> str | None:
    """What to add for a column that has the right name but no known unit."""
    for quantity in quantities:
        for column in table.columns:
            if is_named_like(column, quantity) and column.is_numeric and not find_unit(column.unit or ""):
                return f"{column.name!r} has no known unit. {_cure(quantity, column)}"
    return None
