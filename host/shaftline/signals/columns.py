"""Finds the columns that the user named, or that no other could be meant for. A unit is never guessed."""

import re
import unicodedata
from dataclasses import dataclass, replace
from pathlib import Path

from ..base.errors import InputError, nearest
from ..formats.table import Column, Table
from ..formats.units import Unit, find_unit, symbols_of
from .headings import could_hold, is_named_like, is_raw, is_something_else, says_shaft
from .origin import Used
from .scale import AS_IT_IS, Scale, electrical, read_scale

# Degrees may be a rudder's, MPa a pressure and kW a heater's, so these need a telling name as well as their unit.
_NEEDS_NAME = ("angle", "stress", "power")
# Beside a channel, a recording and its exports name the steps of its calibration so.
_STEPS = (" stress", " strain", " bridge")
_MOST_NAMED = 6
# What a heading adds to another's when it is the same signal in another form, or a fact about it.
_ASIDES = re.compile(
    r"[ _]m?[va]$|[\W_]|raw|volt(s|age)?|counts?|adc|filt(er(ed)?)?|smooth(ed)?|avg|average|mean|min|max|rms"
    r"|percent|pct|mcr|zero|offset|sensor|temp(erature)?|speed|rpm"
)


@dataclass(frozen=True)
class Choice:
    index: int
    column: Column
    unit: Unit  # its factor includes the scale's
    scale: Scale = AS_IT_IS

    def __str__(self) -> str:
        is_in_name = self.column.name.endswith((f"[{self.used.unit}]", f"({self.used.unit})"))
        return self.column.name + f" ({self.used.unit})" * (not is_in_name)

    @property
    def used(self) -> Used:
        return Used(self.column.name, str(replace(self.scale, unit=self.unit.symbol)))

    @property
    def zero(self) -> float:
        return self.scale.zero or 0.0

    def reversed(self) -> "Choice":
        return replace(self, unit=replace(self.unit, factor=-self.unit.factor), scale=self.scale.reversed())


def warn_once(table: Table, warning: str) -> None:
    if warning not in table.warnings:
        table.warnings.append(warning)


def _words(name: str) -> list[str]:
    return re.split(r"[\s_]+", unicodedata.normalize("NFKC", name).casefold())


def _matches(columns: list[Column], name: str) -> list[int]:
    wanted = name.strip().casefold()
    socket = re.sub(r"\s*\[[^\[\]]*\]$", "", wanted)
    for found in (
        [index for index, column in enumerate(columns) if column.name == name],
        [index for index, column in enumerate(columns) if column.name.casefold() == wanted],
        [index for index, column in enumerate(columns) if column.bare_name.casefold() == wanted],
        [
            index
            for index, column in enumerate(columns)
            if _words(wanted) in map(_words, (column.name, column.bare_name))
        ],
        [index for index, column in enumerate(columns) if column.socket and column.socket.casefold() == socket],
    ):
        if found:
            return found
    is_place = wanted.isascii() and wanted.isdigit() and len(wanted) < 9 and 1 <= int(wanted) <= len(columns)
    return [int(wanted) - 1] if is_place else []


def split_spec(columns: list[Column], spec: str) -> tuple[str, str | None, list[int]]:
    """The name in COLUMN[:UNIT], what follows it, and the indexes of the columns that it fits."""
    if (found := _matches(columns, spec)) or ":" not in spec:
        return spec, None, found
    name, unit = spec.rsplit(":", 1)
    return name, unit, _matches(columns, name)


def find_column(path: Path, columns: list[Column], option: str, spec: str) -> tuple[int, str | None]:
    """The index of the column that COLUMN[:UNIT] names, and the unit as it was written."""
    name, unit, found = split_spec(columns, spec)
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


def find_scaled(table: Table, option: str, spec: str) -> tuple[int, Scale]:
    index, written = find_column(table.path, table.columns, option, spec)
    column = table.columns[index]
    if not column.is_numeric:
        raise InputError(f"{table.path}: {column.name!r} holds text. Give {option} a column of numbers.")
    return index, read_scale(written, column.unit, f"{table.path}, {option} {column.name!r}")


def choose(table: Table, quantity: str, spec: str) -> Choice:
    index, scale = find_scaled(table, f"--{quantity}", spec)
    column = table.columns[index]
    unit, own_unit = find_unit(scale.unit or ""), find_unit(column.unit or "")
    if unit is None or unit.quantity != quantity:
        problem = f"{scale.unit!r} is no unit of {quantity}" if scale.unit else f"{column.name!r} has no unit"
        if unit and unit == own_unit and unit.quantity != "time":
            raise InputError(
                f'{table.path}: {problem}. Give it as --{unit.quantity} "{column.name}", or choose another.'
            )
        raise InputError(f"{table.path}: {problem}. {_cure(table, quantity, index)}")
    if quantity == "time" and (scale.factor < 0 or scale.zero):
        raise InputError(f"{table.path}: time counts on from the first row. Give --time no sign and no zero.")
    if own_unit and own_unit != unit:
        warn_once(table, f"{column.name!r} is headed {own_unit.symbol}, but was read as {scale}, as asked.")
    elif electrical(column.unit) and not scale.has_factor:
        warn_once(
            table,
            f"{column.name!r} is headed {column.unit}, but was read as {unit.symbol}, as asked. Unless 1 "
            f"{column.unit} is 1 {unit.symbol}, the result is wrong. {_cure(table, quantity, index)}",
        )
    return Choice(index, column, replace(unit, factor=unit.factor * scale.factor), scale)


def _spec_of(table: Table, index: int) -> str:
    """What names this column and no other, in any shell."""
    name = table.columns[index].name
    is_plain = not re.search(r'["$`\\\n]', name) and _matches(table.columns, name) == [index]
    return name if is_plain else str(index + 1)


def _cure(table: Table, quantity: str, index: int) -> str:
    column, start = table.columns[index], f'--{quantity} "{_spec_of(table, index)}:'
    units = f"UNIT is one of: {', '.join(symbols_of(quantity))}."
    if quantity == "time":
        return f'Add {start}UNIT". {units}'
    if is_current(column):
        return f"Add {start}4..20 mA = LOW..HIGH UNIT\", with what the transmitter's 4 and 20 mA stand for. {units}"
    if not is_raw(column):
        return f'Add {start}UNIT", or if it is scaled or raw {start}FACTOR UNIT", with what 1 stands for. {units}'
    one = f"1 {column.unit}" if electrical(column.unit) else "1 in it"
    return f'Add {start}FACTOR UNIT", with what {one} stands for, and then "zero READING" unless that is 0. {units}'


def is_current(column: Column) -> bool:
    return (electrical(column.unit) or ("",))[0] == "A" or re.search(r"[ _]mA$", column.name, re.IGNORECASE) is not None


def _with_unit(table: Table, quantities: tuple[str, ...]) -> list[Choice]:
    return [
        Choice(index, column, unit)
        for index, column in enumerate(table.columns)
        if (unit := find_unit(column.unit or ""))
        and unit.quantity in quantities
        and column.is_numeric
        and (unit.quantity not in _NEEDS_NAME or is_named_like(column, unit.quantity) or column.name == column.unit)
    ]


def _options(table: Table, choices: list[Choice]) -> str:
    return " or ".join(f'--{each.unit.quantity} "{_spec_of(table, each.index)}"' for each in choices[:_MOST_NAMED]) + (
        f", or one of {len(choices) - _MOST_NAMED:,} more" * (len(choices) > _MOST_NAMED)
    )


def detect(table: Table, *quantities: str) -> Choice | None:
    """The one column that holds any of these quantities. It is an error if another could be meant."""
    found = [each for each in _with_unit(table, quantities) if not is_something_else(each.column, each.unit.quantity)]
    steps = {choice.column.bare_name + step for choice in found for step in _STEPS}
    found = [choice for choice in found if choice.column.bare_name not in steps]
    if quantities == ("time",):  # a table may have several; see table/clock.py
        return next((choice for choice in found if is_named_like(choice.column, "time")), found[0] if found else None)
    if len(found) > 1:
        raise InputError(f"{table.path}: more than one column could serve. Choose with {_options(table, found)}.")
    if found and (rivals := [pair for pair in _unitless(table, quantities) if _is_rival(table, *pair, found[0])]):
        raise InputError(
            f"{table.path}: more than one column could serve. {_hint(table, rivals)} Or, if it is the shaft's, choose "
            f"{_options(table, found)}."
        )
    return found[0] if found else None


def _is_rival(table: Table, quantity: str, index: int, found: Choice) -> bool:
    column = table.columns[index]
    if says_shaft(column) != says_shaft(found.column):
        return says_shaft(column)
    # `Torque [V]` beside `Torque [kNm]` is the same signal; and a bare `Speed` beside `RPM` is the ship's.
    own, other = (_ASIDES.sub("", each.bare_name.casefold()) for each in (column, found.column))
    is_namesake = column.bare_name.casefold() == found.column.bare_name.casefold()
    if own == other and (is_raw(column) or quantity == "speed" or not is_namesake):
        return False
    if quantity == "speed":
        return (
            says_shaft(column)
            or "rpm" in column.name.casefold()
            or is_named_like(found.column, "speed") > ("rpm" in found.column.bare_name.casefold())
        )
    return quantity in ("torque", found.unit.quantity)


def _unitless(table: Table, quantities: tuple[str, ...]) -> list[tuple[str, int]]:
    """The columns that have the right name but no known unit, the shaft's first."""
    found: dict[int, str] = {}
    for quantity in quantities:
        found = {i: quantity for i, column in enumerate(table.columns) if could_hold(column, quantity)} | found
    order = sorted(found, key=lambda i: (not says_shaft(table.columns[i]), quantities.index(found[i]), i))
    return [(found[index], index) for index in order]


def _hint(table: Table, unitless: list[tuple[str, int]]) -> str:
    (quantity, index), *others = unitless
    column = table.columns[index]
    if quantity == "pulses":
        hint = (
            f'If {column.name!r} holds a tacho\'s pulses, add --pulses "{_spec_of(table, index)}:PER_TURN". If it is '
            f'in proportion to the speed, add --speed "{_spec_of(table, index)}:FACTOR rpm".'
        )
    else:
        problem = f"is in {column.unit}, which needs a scale" if column.unit else "has no known unit"
        hint = f"{column.name!r} {problem}. {_cure(table, quantity, index)}"
        if quantity == "speed" and electrical(column.unit):
            hint += f' If it holds pulses, add --pulses "{_spec_of(table, index)}:PER_TURN" instead.'
    names = ", ".join(repr(table.columns[other].name) for _, other in others[:_MOST_NAMED])
    return hint + f" Check first that it is the one meant, and not {names}." * bool(others)


def hint_for(table: Table, *quantities: str) -> str | None:
    """What to add, where no column was found for these quantities."""
    if unitless := _unitless(table, quantities):
        return _hint(table, unitless)
    others = [each for each in _with_unit(table, quantities) if is_something_else(each.column, each.unit.quantity)]
    if others:
        return f"By its name, {others[0].column.name!r} is not the shaft's. If it is, choose {_options(table, others)}."
    return None
