"""The columns and scales that a ship file keeps, for the files of one logger."""

from dataclasses import replace
from typing import Any

from ...base.errors import InputError
from ...formats.table import Table
from ...formats.units import find_unit
from ...ship.file import ShipFile
from ..columns import split_spec, warn_once
from ..scale import read_scale
from ..source import COLUMN_OPTIONS, LOAD_OPTIONS, SPEED_OPTIONS, Selection
from .signs import is_own_export

_ALTERNATIVES = (LOAD_OPTIONS, SPEED_OPTIONS, ("time", "rate_hz"))


def with_kept_columns(selection: Selection, table: Table, ship_file: ShipFile | None) -> Selection:
    """An option overrides the ship file; but one that only names a column takes the scale kept for it."""
    changes: dict[str, Any] = {}
    for name, (index, scale) in kept_columns(table, ship_file).items():
        spec, given = f"{table.columns[index].name}:{scale}", getattr(selection, name)
        if split_spec(table.columns, spec)[2] != [index]:
            spec = f"{index + 1}:{scale}"
        rivals = next((group for group in _ALTERNATIVES if name in group), (name,))
        is_open = all(getattr(selection, rival) is None for rival in rivals)
        if is_open and (clash := [rival for rival in rivals if rival in changes]):
            raise InputError(
                f"{table.path}: it has the columns of both columns.{clash[0]} and columns.{name} in the ship file. "
                f"Choose with --{clash[0]} COLUMN or --{name} COLUMN."
            )
        if is_open or (given is not None and split_spec(table.columns, given)[1:] == (None, [index])):
            changes[name] = spec.removesuffix(":")
    if "direction" in changes and not (selection.pulses or selection.direction or "pulses" in changes):
        del changes["direction"]
    return replace(selection, **changes)


def kept_columns(table: Table, ship_file: ShipFile | None) -> dict[str, tuple[int, str]]:
    """By option, the column and what follows its colon. An entry is passed over in a file that lacks its column."""
    kept: dict[str, tuple[int, str]] = {}
    if ship_file is None or is_own_export(table):
        return kept
    for name in COLUMN_OPTIONS:
        if (spec := getattr(ship_file.ship.columns, name)) is None:
            continue
        written, scale, found = split_spec(table.columns, spec)
        place = f"{ship_file.origin}, columns.{name}"
        if len(found) > 1:
            raise InputError(f"{place}: {table.path} has {len(found)} columns called {written!r}. Give a number.")
        if not found:
            if name in ("direction", "pitch") and kept:
                warn_once(table, f"The ship file's columns.{name}, {written!r}, is not in this file.")
            continue
        column = table.columns[found[0]]
        # A factor for volts must not be put on another file's column, which is scaled already.
        if find_unit(column.unit or "") and scale and name not in ("pulses", "direction", "pitch"):
            is_rescaled = abs((asked := read_scale(scale, column.unit, place)).factor) != 1 or asked.unit != column.unit
            if is_rescaled and written != column.name:
                warn_once(table, f"The ship file's columns.{name} was not used: {column.name!r} has a unit of its own.")
                continue
            if is_rescaled:
                warn_once(table, f"{column.name!r} is in {column.unit}, but was read as {asked}, by the ship file.")
        kept[name] = found[0], scale or ""
    return kept
