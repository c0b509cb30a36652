"""Chooses a table's rows by `--where`, and notices rows that belong to several signals, or are settings."""

import re
from collections.abc import Callable, Sequence
from itertools import pairwise
from pathlib import Path
from typing import Any

import numpy as np

from ..base.arrays import Flags, Floats, Integers
from ..base.errors import InputError
from .table import Column, EvenClock, Reading, Tally, is_time_channel

ALL = "*"
_NUMBERED = r"[ _-]?(name|id|no\.?|nr|number|#)"
_THINGS = (
    r"shaft(?:.?line)?|side|tag|channel|ch|sensor|signal|parameter|variable|metric|gauge|node|device|units?|uom|"
    "welle|arbre|einheit|축|軸|轴"
)
# What such a column names is what was measured, so that each of its values is another signal.
_NAMES_A_SIGNAL = re.compile(rf"({_THINGS})({_NUMBERED})?|(engine|propeller){_NUMBERED}", re.IGNORECASE)
_MAY_NUMBER_SIGNALS = re.compile(
    rf"({_THINGS}|engine|m/?e|motor|propeller|pod|thruster|line|addr(ess)?|run|test|id)({_NUMBERED})?", re.IGNORECASE
)
SIDE = re.compile(
    r"\b(port|ps|stbd?|starboard|sb|bb|backbord|steuerbord|b[aâ]bord|tribord|[左右]舷|좌현|우현)\b", re.IGNORECASE
)
_STATE = re.compile(
    r"ahead|astern|stop(ped)?|running|turning|on|off|ok|true|false|yes|no|high|low|good|bad|weak|warn(ing)?|error|fault",
    re.IGNORECASE,
)
_NAMES_A_PLACE = re.compile(r"shaft|side|engine|line|position|location|source|name", re.IGNORECASE)
_NAMES_A_STATE = re.compile(r"status|quality|flag|state|heartbeat|watchdog|toggle|comment|remark|note", re.IGNORECASE)
VALUE_NAME = re.compile(r"_?(value|val|reading|wert|값)", re.IGNORECASE)
# Not `zero` or `max`, which may mark a sample.
SETTING = re.compile(
    r"(range|offset|gain|scal(e|ing)|span|slope|factor|ratio|coef\w*|sensitivity|filter|full.?scale|gauge.?factor"
    r"|(sampl\w+.?)?rate|serial|(upper|lower|alarm).?limit)\W*([\[(].*)?",
    re.IGNORECASE,
)
_MOST_LISTED = 8


def is_same(label: str, wanted: str) -> bool:
    try:
        return label.casefold() == wanted.casefold() or float(label) == float(wanted)
    except ValueError:
        return False


def wanted_values(path: Path, columns: Sequence[Column], reading: Reading) -> dict[int, str]:
    """What `--where` asks of each column, by its index."""
    wanted: dict[int, str] = {}
    for name, value in reading.conditions():
        found = [at for at, c in enumerate(columns) if name.casefold() in (c.name.casefold(), c.bare_name.casefold())]
        found = found or [index for index in range(len(columns)) if str(index + 1) == name]
        if len(found) != 1:
            listing = ", ".join(f"{place} {column.name!r}" for place, column in enumerate(columns[:30], 1))
            problem = "several columns" if found else "no column"
            raise InputError(f"{path}: --where {name!r} is {problem}. Give a name or a number: {listing}.")
        if found[0] in wanted:
            raise InputError(f"{path}: --where names {name!r} twice. Give one value for it.")
        wanted[found[0]] = value
    return wanted


def _option(column: Column, value: str) -> str:
    condition = f"{column.name}={value}"
    return f"--where {condition}" if re.fullmatch(r"[\w=.-]+", condition) else f'--where "{condition}"'


def _takes_turns(labels: Sequence[str]) -> bool:
    """As in A, B, C, A, B, C. The weather changes often too, but not in turn."""
    count = len(set(labels))
    repeats = sum(before == after for before, after in zip(labels, labels[count:], strict=False))
    changes = sum(before != after for before, after in pairwise(labels))
    return len(labels) >= max(6, 2 * count) and min(changes / len(labels), repeats / (len(labels) - count)) >= 0.8


class RowChoice:
    def __init__(
        self, path: Path, columns: Sequence[Column], reading: Reading, sample: Callable[[int], list[str]]
    ) -> None:
        """`sample` gives a column's first cells as text."""
        self.path = path
        self.columns = columns
        self.wanted = wanted_values(path, columns, reading)
        self.watched: dict[int, bool] = {}  # and whether any change of label is another signal
        self.settings: int | None = None  # a first column that is empty beside samples
        has_rate = {column.group for column in columns if isinstance(column.clock, EvenClock)}
        if any(columns[index].group in has_rate for index in self.wanted):
            raise InputError(f"{path}: its rows are timed by their count, so all are needed. Use --from and --to.")
        has_values = any(VALUE_NAME.fullmatch(column.bare_name) and not column.unit for column in columns)
        for index, column in () if reading.is_list else enumerate(columns):
            may_number = not column.unit and len(columns) > 2 and _MAY_NUMBER_SIGNALS.fullmatch(column.bare_name)
            is_label = not column.is_stamp and (not column.is_numeric or may_number)
            if (is_label or not index) and index not in self.wanted and column.group not in has_rate:
                self._judge(index, sample(index), is_label=bool(is_label), has_values=has_values)
        self.wanted = {index: value for index, value in self.wanted.items() if value != ALL}

    def _judge(self, index: int, cells: list[str], *, is_label: bool, has_values: bool) -> None:
        column, labels = self.columns[index], [cell for cell in cells if cell]
        is_filled = 2 * len(labels) > len(cells)
        if not index and not is_filled and not column.unit and not any(label[0].isdigit() for label in labels):
            self.settings = index
        if not is_label or not labels:
            return
        if column.is_numeric:
            if all(map(str.isdigit, labels)) and len(set(labels)) <= max(1, len(labels) / 3):
                is_named = re.search(f"{_NUMBERED}$|^shaft$", column.bare_name, re.IGNORECASE) and "0" not in labels
                is_run = re.match("run|test", column.bare_name, re.IGNORECASE)
                self.watched[index] = bool(is_named and not is_run) or _takes_turns(labels)
            return
        is_state = _STATE.fullmatch(labels[0]) or _NAMES_A_STATE.search(column.name)
        names_one = _NAMES_A_SIGNAL.fullmatch(column.bare_name)
        is_side = SIDE.match(labels[0]) and (names_one or _NAMES_A_PLACE.search(column.name))
        is_signal = is_filled and not is_state and (names_one or has_values or _takes_turns(labels))
        self.watched[index] = bool(is_side or is_signal)

    def sieve(self, columns: Sequence[int], warnings: list[str]) -> "Sieve | None":
        """For one pass over these columns. None if all its rows will do."""
        groups = {self.columns[index].group for index in columns}
        labels = {*self.wanted, *self.watched, *([] if self.settings is None else [self.settings])}
        labels = {index for index in labels if groups == {self.columns[index].group}}
        if apart := set(self.wanted) - labels:
            raise InputError(
                f"{self.path}: {self.columns[apart.pop()].name!r} does not share its rows with all that is read. "
                "Leave out --where, or save its table in a file of its own."
            )
        times = [place for place, index in enumerate(columns) if is_time_channel(self.columns[index])]
        return Sieve(self, sorted(labels), times[0] if times else None, warnings) if labels else None


class _Labels:
    """One column's labels in a block, in which an empty cell goes on with the label above it."""

    def __init__(self, cells: Any, above: str) -> None:
        import pyarrow as pa  # type: ignore[import-untyped]
        import pyarrow.compute as pc  # type: ignore[import-untyped]

        coded = pc.dictionary_encode(pc.utf8_trim_whitespace(pc.fill_null(cells.cast(pa.string()), "")))
        self.texts: list[str] = [*coded.dictionary.to_pylist(), above]
        self.own: Integers = np.from_dlpack(coded.indices).astype(np.int64)
        self.is_empty = self.each(lambda text: not text, self.own)
        source = np.maximum.accumulate(np.where(self.is_empty, -1, np.arange(len(self.own))))
        self.codes: Integers = np.where(source < 0, len(self.texts) - 1, self.own[source])

    def each(self, test: Callable[[str], object], codes: Integers) -> Flags:
        return np.array([bool(test(text)) for text in self.texts], np.bool_)[codes]


class Sieve:
    """Give each block to `keep`, and then what was kept of it to `watch`."""

    def __init__(self, choice: RowChoice, columns: list[int], time_place: int | None, warnings: list[str]) -> None:
        self._choice = choice
        self.columns = columns
        self._time_place = time_place
        self._above = dict.fromkeys(columns, "")
        self._kept: dict[int, tuple[list[str], Integers]] = {}
        self._last: dict[int, str] = dict.fromkeys(columns, "")
        self._last_time = np.nan
        self._seen: dict[int, dict[str, None]] = {index: {} for index in choice.wanted}
        self._has_rows = False
        self._settings = Tally(warnings, "Rows of settings were left out")
        self._unlabelled = Tally(warnings, "For --where, rows with an empty label took that of the row above")

    def keep(self, lines: Integers, cells: dict[int, Any]) -> Flags:
        """`cells` has an Arrow array for each of `columns`."""
        choice, kept = self._choice, np.ones(len(lines), np.bool_)
        blocks = {index: _Labels(cells[index], self._above[index]) for index in self.columns if len(lines)}
        for index, labels in blocks.items():
            self._above[index] = labels.texts[labels.codes[-1]]
            if index == choice.settings and (found := labels.each(SETTING.fullmatch, labels.own)).any():
                self._settings.add(int(lines[found.argmax()]), int(found.sum()))
                kept &= ~found
            if (wanted := choice.wanted.get(index)) is not None:
                if len(self._seen[index]) < _MOST_LISTED:
                    self._seen[index] |= dict.fromkeys(filter(None, labels.texts[:_MOST_LISTED]))
                meets = labels.each(lambda text, wanted=wanted: is_same(text, wanted), labels.codes)  # type: ignore[misc]
                kept &= meets if wanted else labels.is_empty
                if wanted and (found := meets & labels.is_empty).any():
                    self._unlabelled.add(int(lines[found.argmax()]), int(found.sum()))
        self._kept = {at: (labels.texts, labels.codes[kept]) for at, labels in blocks.items() if at in choice.watched}
        self._has_rows |= bool(kept.any())
        return kept

    def watch(self, lines: Integers, values: list[Floats]) -> None:
        """A label that changes as the clock goes back is another signal, whatever it is called."""
        if not len(lines):
            return
        goes_back = np.zeros(len(lines), np.bool_)
        if self._time_place is not None:
            times = values[self._time_place]
            goes_back, self._last_time = times < np.concatenate(([self._last_time], times[:-1])), times[-1]
        for index, (texts, codes) in self._kept.items():
            changes = np.diff(codes, prepend=-1) != 0
            for row in np.flatnonzero(changes if self._choice.watched[index] else changes & goes_back).tolist():
                before, label = texts[codes[row - 1]] if row else self._last[index], texts[codes[row]]
                if before and not is_same(label, before):
                    raise self._several(index, int(lines[row]), [before, label, *texts])
            self._last[index] = texts[codes[-1]]

    def finish(self) -> None:
        if self._seen and not self._has_rows:
            asked = [_option(self._choice.columns[index], value) for index, value in self._choice.wanted.items()]
            held = [f"{self._choice.columns[at].name!r} holds {', '.join(seen)}" for at, seen in self._seen.items()]
            raise InputError(f"{self._choice.path}: no row meets {' and '.join(asked)}. {'; '.join(held)[:300]}.")

    def _several(self, index: int, line: int, labels: list[str]) -> InputError:
        column, found = self._choice.columns[index], [*dict.fromkeys(label[:60] for label in labels if label)]
        options = " or ".join(_option(column, label) for label in found[:_MOST_LISTED])
        return InputError(
            f"{self._choice.path}, line {line}: {column.name!r} changes from {labels[0][:60]!r} to {labels[1][:60]!r}, "
            f"so the rows hold more than one signal. Choose with {options}. If they are one, give "
            f"{_option(column, ALL)}."
        )
