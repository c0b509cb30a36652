"""The working of the rule: loads, checks, and what could not be assessed."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import TypeVar

from ...base.checks import Check, Relation, failed
from ...ship.particulars import Particulars
from ...ship.paths import Key, Keys, ListKey
from ..rule.classes import PolarClass

_Entry = TypeVar("_Entry", bound=Keys)


@dataclass(frozen=True)
class Input:
    name: str
    value: float | str | bool
    unit: str = ""
    is_key: bool = False  # its name is the last part of a ship-file key


@dataclass(frozen=True)
class Lacking:
    """Stands for a value that cannot be worked out, and says what it needs."""

    needs: tuple[str, ...]


Known = Input | Lacking


@dataclass(frozen=True)
class Load:
    key: str
    name: str
    clause: str
    result: Known
    formula: str
    inputs: tuple[Input, ...]


@dataclass(frozen=True, kw_only=True)
class WorkedCheck(Check):
    formula: str
    inputs: tuple[Input, ...]


class _LackingError(Exception):
    def __init__(self, needs: Iterable[str]) -> None:
        self.needs = tuple(dict.fromkeys(needs))


@dataclass
class Line:
    """One load or check in the making. It notes each input, so that the working can be shown."""

    particulars: Particulars
    inputs: list[Input] = field(default_factory=list)
    formula: str = ""
    result: Known = Lacking(())
    compared: tuple[float, Relation, float, str] | None = None

    def require(self, *wanted: Key[object] | Known) -> None:
        """Leave the line undone unless all these ship-file keys and earlier results are there."""
        needs = [need for each in wanted for need in self._needs(each)]
        if needs:
            raise _LackingError(needs)

    def numbers(self, *wanted: Key[float] | Known) -> list[float]:
        self.require(*wanted)
        found = [self._read(each) if isinstance(each, str) else each for each in wanted]
        inputs = [each for each in found if isinstance(each, Input)]
        self.inputs += inputs
        return [float(each.value) for each in inputs]

    def note(self, name: str, value: float, unit: str = "") -> float:
        self.inputs.append(Input(name, value, unit))
        return value

    def gives(self, symbol: str, value: float, unit: str, formula: str) -> None:
        self.result, self.formula = Input(symbol, value, unit), formula

    def compares(self, value: float, relation: Relation, limit: float, unit: str, formula: str = "") -> None:
        self.compared, self.formula = (value, relation, limit, unit), formula

    def _read(self, key: Key[float]) -> Input:
        return Input(key.rsplit(".", 1)[-1], self.particulars.number(key), is_key=True)

    def _needs(self, wanted: Key[object] | Known) -> tuple[str, ...]:
        if isinstance(wanted, str):
            return () if self.particulars.has(wanted) else (wanted,)
        return wanted.needs if isinstance(wanted, Lacking) else ()


class Calculation:
    def __init__(self, particulars: Particulars, polar_class: PolarClass, stated_class: PolarClass) -> None:
        self.particulars = particulars
        self.polar_class = polar_class
        self.stated_class = stated_class
        self.loads: list[Load] = []
        self.checks: list[WorkedCheck] = []
        self.not_assessed: list[Check] = []

    def __getitem__(self, key: str) -> Known:
        return next(load.result for load in self.loads if load.key == key)

    def value_of(self, key: str) -> float | None:
        result = self[key]
        return float(result.value) if isinstance(result, Input) else None

    @property
    def failed(self) -> list[WorkedCheck]:
        return failed(self.checks)

    @contextmanager
    def load(self, key: str, name: str, clause: str) -> Iterator[Line]:
        line = Line(self.particulars)
        try:
            yield line
        except _LackingError as lack:
            line.result = Lacking(lack.needs)
            self.leave(name, clause, ", ".join(lack.needs))
        self.loads.append(Load(key, name, clause, line.result, line.formula, tuple(line.inputs)))

    @contextmanager
    def check(self, name: str, clause: str, *, for_stated_class: bool = False) -> Iterator[Line]:
        """`for_stated_class` marks an input worked out elsewhere for that class: it cannot pass a heavier one."""
        line = Line(self.particulars)
        try:
            yield line
        except _LackingError as lack:
            self.leave(name, clause, ", ".join(lack.needs))
        if line.compared:
            value, relation, limit, unit = line.compared
            check = WorkedCheck(
                name=name,
                clause=clause,
                value=value,
                relation=relation,
                limit=limit,
                unit=unit,
                formula=line.formula,
                inputs=tuple(line.inputs),
            )
            if for_stated_class and check.passes and self.polar_class.number < self.stated_class.number:
                self.leave(name, clause, f"its input worked out again for {self.polar_class.name}")
            else:
                self.checks.append(check)

    def check_key(
        self,
        name: str,
        clause: str,
        key: Key[float],
        relation: Relation,
        limit: float,
        unit: str,
        *,
        stated: bool = False,
    ) -> None:
        """A ship-file value against a fixed limit."""
        with self.check(name, clause, for_stated_class=stated) as line:
            line.require(key)
            line.compares(self.particulars.number(key), relation, limit, unit)

    def leave(self, name: str, clause: str, needs: str) -> None:
        self.not_assessed.append(Check(name=name, clause=clause, reason=needs))

    def entries(
        self, key: ListKey[_Entry], name: str, clause: str, *, may_be_empty: bool = True
    ) -> list[tuple[_Entry, str]]:
        """The key and the name of each [[ice.table]]. Without the table, its checks are not assessed."""
        table = key.removeprefix("ice.")
        entries = getattr(self.particulars.ship.ice, table)
        if entries is None:
            self.leave(
                name, clause, f"[[ice.{table}]]" + f", or {table} = [] under [ice] if there is none" * may_be_empty
            )
        return [(key.entry(number), entry.name) for number, entry in enumerate(entries or [], 1)]
