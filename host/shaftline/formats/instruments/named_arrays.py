"""Makes channels of named arrays, as MATLAB and HDF5 files hold them, with the units and rates saved beside them.

A variable is a text, or anything with a `dtype`, a `shape` and slices. Its name is its path, joined by dots.
"""

import math
import re
from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from itertools import product
from pathlib import Path
from typing import Any

import numpy as np

from ..dates import written_s
from ..table import Column, EvenClock, check_width, is_time_channel
from ..units import find_unit
from .channels import Channel

Variables = dict[str, Any]
_RATE_NAME = re.compile(r"fs|(sample|sampling)[_ ]?(rate|freq|frequency)([_ ]hz)?|rate_hz", re.IGNORECASE)
_STEP_NAME = re.compile(
    r"(?:dt|delta_?t|time_?step|wf_increment|(?:sample|sampling)[_ ]?(?:interval|period))(?:_(s|ms|us))?", re.IGNORECASE
)
_START_NAME = re.compile(r"t0|start|(start|trigger)[_ ]?(date|time|date_?time)(_utc)?", re.IGNORECASE)
_NAME_LISTS = ("names", "labels", "channels", "channel_names", "colheaders")
_UNIT_LISTS = ("units", "channel_units")
_VALUES_NAME = re.compile(r"[._](data|values?|y)$", re.IGNORECASE)
_SCALINGS = dict.fromkeys(("gain", "scale", "unitscale", "factor", "slope"), 1) | {"offset": 0, "intercept": 0}
_SINCE = re.compile(r"(\w+) since (.+)")


def is_numeric(value: Any) -> bool:
    return not isinstance(value, str) and value.dtype.kind in "fiu"


def _part(name: str, axis: int, place: int, variables: Variables, start: int, end: int) -> Any:
    array = variables[name]
    return array[start:end] if array.ndim == 1 else array[start:end, place] if axis == 0 else array[place, start:end]


class _Notes:
    """The variables that describe the arrays."""

    def __init__(self, others: Variables) -> None:
        self._by_name = {name.casefold(): value for name, value in others.items()}
        self.rates_hz: dict[str, float] = {}
        for key, value in others.items():
            scope, _, name = key.rpartition(".")
            step = _STEP_NAME.fullmatch(name)
            if (step or _RATE_NAME.fullmatch(name)) and is_numeric(value) and value.size == 1:
                number = float(np.ravel(value[()])[0])
                if step and (unit := find_unit(step[1] or self.text(key, "unit", "units") or "s")):
                    clock = EvenClock.of_step(float(f"{number * unit.factor:.12g}"))
                    self.rates_hz.setdefault(scope, clock.rate_hz if clock and unit.quantity == "time" else math.nan)
                elif not step:
                    is_khz = (self.text(key, "unit", "units") or "").casefold() in ("khz", "ks/s")
                    self.rates_hz[scope] = number * (1e3 if is_khz else 1)

    def text(self, name: str, *fields: str) -> str | None:
        return next((value for _, value in self._beside(name, fields) if isinstance(value, str)), None)

    def scaling(self, name: str) -> str:
        """The gains and offsets that are stated for an array, in words. No convention says how they apply."""
        numbers = {
            field: float(np.ravel(value[()])[0])
            for field, value in self._beside(name, tuple(_SCALINGS))
            if is_numeric(value) and value.size == 1
        }
        return ", ".join(f"{field} {number:g}" for field, number in numbers.items() if number != _SCALINGS[field])

    def _beside(self, name: str, fields: tuple[str, ...]) -> Iterator[tuple[str, Any]]:
        """Beside `x` as `x_unit`, beside `s.data` as `s.unit`, or as catman puts it, in `x_Header.Unit`."""
        stems = (name.casefold(), _VALUES_NAME.sub("", name).casefold())
        for stem, field, joint in product(stems, fields, ("_", ".", "_header.")):
            if (value := self._by_name.get(f"{stem}{joint}{field}")) is not None:
                yield field, value

    def listed(self, name: str, fields: tuple[str, ...], width: int) -> list[str]:
        """A text for each column of a matrix, from a list on it or beside it."""
        for scope in (f"{name}.", name[: name.rfind(".") + 1]) if width > 1 else ():
            for texts in (self._by_name.get(f"{scope}{field}".casefold()) for field in fields):
                if isinstance(texts, np.ndarray) and texts.shape == (width,):
                    return [text.strip() if isinstance(text, str) else "" for text in texts.tolist()]
        return []


def _scopes(name: str) -> list[str]:
    """The name itself, and each structure around it."""
    parts = name.split(".")
    return [".".join(parts[:count]) for count in range(len(parts), -1, -1)]


def channels_of(path: Path, variables: Variables) -> list[Channel]:
    """Each channel is read from variables of the same names, which the table's opener gives."""
    arrays = {
        name: array for name, array in variables.items() if is_numeric(array) and array.size > 1 and array.ndim < 3
    }
    check_width(path, sum(array.size // max(array.shape) for array in arrays.values()))
    notes = _Notes({name: value for name, value in variables.items() if name not in arrays})
    longest: dict[str, int] = {}
    for name, array in arrays.items():
        for scope in _scopes(name):
            longest[scope] = max(longest.get(scope, 0), *array.shape)
    channels = []
    for name, array in arrays.items():
        length, axis = max(array.shape), int(np.argmax(array.shape))
        width = array.size // length
        # The nearest rate counts. It is that of the longest arrays in its structure.
        rated = next((scope for scope in _scopes(name) if 1e-6 <= notes.rates_hz.get(scope, 0) <= 1e7), None)
        clock = EvenClock(notes.rates_hz[rated]) if rated is not None and length >= 0.9 * longest[rated] else None
        heading, unit = notes.text(name, "name", "signalname") or name, notes.text(name, "unit", "units", "unit_string")
        unit = since[1] if (since := _SINCE.fullmatch(unit or "")) else unit
        names, units = (notes.listed(name, fields, width) for fields in (_NAME_LISTS, _UNIT_LISTS))
        for place in range(width):
            numbered = heading if width == 1 else f"{heading} {place + 1}"
            column = Column.headed(names[place] if names else numbered, units[place] if units else unit)
            if array.dtype.kind in "iu" and column.unit and (scaling := notes.scaling(name)):
                column = replace(column, unit=f"counts ({scaling}, to {column.unit})")
            column = replace(column, clock=clock, group=str(length))
            channels.append(Channel(column, length, partial(_part, name, axis, place)))
    # A vector of times shows pauses, which a rate cannot.
    timed = {channel.column.group for channel in channels if is_time_channel(channel.column)}
    return [replace(c, column=replace(c.column, clock=None)) if c.column.group in timed else c for c in channels]


def stated_zero_s(variables: Variables) -> float | None:
    """From a text such as `start_time`, or a unit such as `seconds since 2025-03-14 09:30`, if all agree."""
    dates = set()
    for key, text in variables.items():
        if isinstance(text, str) and (since := _SINCE.fullmatch(text)) and key.casefold().endswith(("unit", "units")):
            dates.add(written_s(since[2]) or written_s(f"{since[2]} 00:00:00"))
        elif isinstance(text, str) and _START_NAME.fullmatch(key.rpartition(".")[2]):
            dates.add(written_s(text))
    return dates.pop() if len(dates) == 1 else None
