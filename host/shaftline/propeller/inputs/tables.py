"""Two small tables: a fleet's service, and a compression test."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from ...base.arrays import Floats
from ...base.errors import InputError
from ...base.progress import unwatched
from ...formats.opening import open_list
from ...formats.table import Reading, Rows, Table
from ...ship.blade import MAX_CYCLES, MAX_DAYS_PER_YEAR, MAX_SPEED_RPM
from ..fit.evidence import CompressionCurve

MAX_ROWS = 1_000_000


@dataclass(frozen=True)
class _Heading:
    name: str
    spellings: str  # a pattern for the heading in lower case, its letters and digits alone
    least: float
    most: float


_REVOLUTIONS = _Heading("revolutions", r"(lifetime|total)?revolutions", 1e4, MAX_CYCLES)
_DAYS = _Heading("days_per_year", r"(sea)?days(atsea)?(per|a)?(year|yr)", 1, MAX_DAYS_PER_YEAR)
_SPEED = _Heading("speed_rpm", r"(service|shaft|propeller)?(speed)?(rpm|rmin|1min)", 1, MAX_SPEED_RPM)
_SHORTENING = _Heading("shortening_mm", r"shorteningmm", 0, 2000)
_STRESS = _Heading("stress_mpa", r"stress(mpa|nmm2|nmm²)", 0, 5000)


def _find(table: Table, heading: _Heading) -> int | None:
    found = [
        index
        for index, column in enumerate(table.columns)
        if any(
            re.fullmatch(heading.spellings, re.sub(r"[\W_]", "", text.casefold()))
            for text in (column.name, column.bare_name + (column.unit or ""))
        )
    ]
    if len(found) > 1:
        places = ", ".join(str(index + 1) for index in found)
        raise InputError(f"{table.path}: columns {places} could each be {heading.name}. Keep one.")
    return found[0] if found else None


def _read(table: Table, headings: Sequence[_Heading], wanted: str) -> Rows:
    indexes = [index for heading in headings if (index := _find(table, heading)) is not None]
    if len(indexes) < len(headings):
        names = ", ".join(repr(column.name) for column in table.columns[:30])
        raise InputError(f"{table.path}: this needs {wanted}, and has {names}. Head the columns so.")
    blocks: list[Rows] = []
    for rows in table.read(indexes, unwatched):
        blocks.append(rows)
        if sum(len(block.lines) for block in blocks) > MAX_ROWS:
            raise InputError(f"{table.path}: over {MAX_ROWS:,} rows. Is it the right file?")
    if sum(len(block.lines) for block in blocks) < 2:
        raise InputError(f"{table.path}: fewer than two rows of numbers. Give at least two.")
    lines = np.concatenate([block.lines for block in blocks])
    columns = list(np.hstack([block.values for block in blocks]))
    for heading, values in zip(headings, columns, strict=True):
        if (bad := np.flatnonzero(~((values >= heading.least) & (values <= heading.most)))).size:
            value = values[bad[0]]
            raise InputError(
                f"{table.path}, line {lines[bad[0]]}: {heading.name} is {'empty' if np.isnan(value) else f'{value:g}'}"
                f". Give a number from {heading.least:g} to {heading.most:g}, or delete the line."
            )
    return Rows(lines, columns)


@dataclass(frozen=True)
class FleetTable:
    """Each ship's revolutions in its life, or else its days at sea a year and its service speed."""

    columns: list[Floats]
    warnings: list[str]


def read_fleet(path: Path, reading: Reading) -> FleetTable:
    table = open_list(path, reading)
    has_service = _find(table, _DAYS) is not None and _find(table, _SPEED) is not None
    headings = [_DAYS, _SPEED] if has_service or _find(table, _REVOLUTIONS) is None else [_REVOLUTIONS]
    rows = _read(table, headings, "the columns days_per_year and speed_rpm, or the column revolutions")
    if has_service and _find(table, _REVOLUTIONS) is not None:
        table.warnings.append("The fleet's revolutions were worked out from days and speed; its own were not read.")
    _check_last_row(table, rows)
    return FleetTable(rows.values, table.warnings)


def _check_last_row(table: Table, rows: Rows) -> None:
    """A spreadsheet often ends in its own total or average, which would pass for a ship."""
    values = np.array(rows.values)
    others, last, place = values[:, :-1], values[:, -1], f"{table.path}, line {rows.lines[-1]}"
    if others.shape[1] < 3:
        return
    if np.allclose(last, others.sum(axis=1), rtol=5e-3):
        raise InputError(f"{place}: this is the total of the rows above, not a ship. Delete the line.")
    if np.allclose(last, others.mean(axis=1), rtol=2e-3) and np.ptp(others, axis=1).any():
        table.warnings.append(f"{place} was counted as a ship, but equals the average of the others. Is it one?")


def read_compression_curve(path: Path, reading: Reading) -> tuple[CompressionCurve, list[str]]:
    """The curve, and the reader's warnings."""
    table = open_list(path, reading)
    rows = _read(table, [_SHORTENING, _STRESS], "the columns shortening_mm and stress_mpa")
    if (back := np.flatnonzero(np.diff(rows.values[0]) < 0)).size:
        raise InputError(
            f"{path}, line {rows.lines[back[0] + 1]}: shortening_mm falls. Give the loading part of the test alone, "
            "in order."
        )
    return CompressionCurve(*rows.values), table.warnings
