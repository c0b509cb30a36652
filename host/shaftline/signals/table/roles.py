"""Which of a table's columns are the shaft's load and its speed."""

import numpy as np

from ...base.errors import InputError
from ...base.progress import unwatched
from ...formats.row_choice import VALUE_NAME
from ...formats.table import Table
from ...ship.file import ShipFile
from ..columns import Choice, choose, detect, find_column, hint_for, is_current, warn_once
from ..headings import could_hold
from ..source import LOAD_OPTIONS, LOAD_QUANTITIES, Selection

MOST_PER_TURN = 100_000


def load_column(table: Table, selection: Selection) -> Choice:
    """Power serves unasked only where nothing could be a torque."""
    load = _named(table, selection, LOAD_OPTIONS) or detect(table, *LOAD_QUANTITIES)
    if load is None and not any(could_hold(column, name) for column in table.columns for name in LOAD_QUANTITIES):
        load = detect(table, "power")
    if load is None:
        # A log of tags stops here by itself, and names the option that chooses one.
        if values := [index for index, column in enumerate(table.columns) if VALUE_NAME.fullmatch(column.name)]:
            next(table.read(values, unwatched), None)
        cure = hint_for(table, *LOAD_OPTIONS) or (
            "Name one with --torque, --stress, --strain, --bridge or --power COLUMN:UNIT, or for a raw signal such as "
            'volts "COLUMN:FACTOR UNIT". `shaftline info` lists the columns.'
        )
        raise InputError(f"{table.path}: found no column of torque, stress or strain. {cure}")
    return load


def speed_column(table: Table, selection: Selection) -> Choice | None:
    """None if there is none, or if pulses give the speed."""
    if selection.pulses:
        return None
    if selection.direction:
        raise InputError(f"{table.path}: --direction goes with --pulses. A column of speed or angle has its own sign.")
    if named := _named(table, selection, ("speed", "angle")):
        return named
    speed = detect(table, "speed") or detect(table, "angle")
    if speed and all(np.isnan(rows.values[0]).all() for rows in table.read([speed.index], unwatched)):
        warn_once(table, f"No speed was read: {speed.column.name!r} is empty.")
        return None
    if speed is None and (hint := hint_for(table, "pulses", "speed", "angle")):
        warn_once(table, f"No speed was read: {hint}")
    return speed


def pulse_column(table: Table, spec: str, ship_file: ShipFile | None) -> tuple[int, int]:
    """The column, and its pulses a turn."""
    index, written = find_column(table.path, table.columns, "--pulses", spec)
    name = table.columns[index].name
    if not table.columns[index].is_numeric:
        raise InputError(f"{table.path}: {name!r} holds text. Give --pulses a column of numbers.")
    if written is None:
        if (magnets := (ship_file and ship_file.ship.pickup.magnets) or 1) > 1:
            warn_once(
                table,
                f"{name!r} was taken to have {magnets} pulses a turn, as pickup.magnets. "
                "If not, give --pulses COLUMN:PER_TURN.",
            )
        return index, magnets
    if not (written.strip().isdecimal() and len(written) < 10 and 1 <= int(written) <= MOST_PER_TURN):
        raise InputError(
            f"{table.path}: --pulses has {written!r} pulses a turn. Give a whole number, from 1 to {MOST_PER_TURN:,}."
        )
    return index, int(written)


def _named(table: Table, selection: Selection, quantities: tuple[str, ...]) -> Choice | None:
    for quantity in quantities:
        if (spec := getattr(selection, quantity)) is not None:
            choice = choose(table, quantity, spec)
            is_zeroed = choice.scale.zero is not None or (selection.zero_span_s and quantity in LOAD_QUANTITIES)
            if is_current(choice.column) and not is_zeroed:
                warn_once(
                    table,
                    f"{choice.column.name!r} was read with 0 mA as its zero. If it is a 4 to 20 mA loop, every value "
                    f'is wrong: give --{quantity} "COLUMN:4..20 mA = LOW..HIGH {choice.unit.symbol}".',
                )
            return choice
    return None
