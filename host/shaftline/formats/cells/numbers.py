"""Numbers as people and instruments write them."""

import math
import re
import unicodedata
from collections.abc import Iterable
from dataclasses import dataclass

from ..units import find_unit

_MISSING = re.compile(
    r"|[-+]?(nan|inf|infinity|∞|over|under|overflow|overload|overrange|ovf|ovl|ovld|o\.?l\.?|-?1\.#(inf|ind|qnan)0*)"
    r"|n/?a|n\.a\.|nat|<na>|null|none|nil|err|error|invalid|missing|burnout|no data|[-–—*#?+]+|#n/?[av]|#[\w/]+[!?]"
    r"|[^\0]*\0.*",  # a logger that loses its power leaves zero bytes, perhaps in the middle of a number
    re.IGNORECASE,
)
_PLAIN = re.compile(r"[-+]?(\d+\.?\d*|\.\d+)([eE][-+]?\d+)?", re.ASCII)
_LOOSE = re.compile(r"([-+]?) {0,12}([.,]?\d[\d.,' ]*?)([eEdD][-+]?\d+)?(-?) ?([^\d\s.,:+-].{0,15})?", re.ASCII)
_GROUPED = {mark: re.compile(rf"[1-9]\d{{0,2}}({re.escape(mark)}\d{{3}})+") for mark in ".,' "}
_ALIKE_DIGITS = str.maketrans("23456789", "11111111")
_OTHER_MARK = {".": ",", ",": "."}


class CellError(ValueError):
    def __init__(self, row: int, complaint: str) -> None:
        super().__init__(complaint)
        self.row = row


def is_missing(cell: str) -> bool:
    return _MISSING.fullmatch(cell) is not None


@dataclass(frozen=True)
class Written:
    """A number before its points and commas are understood."""

    sign: str
    digits: str
    exponent: str
    unit: str | None

    def value(self, decimal: str) -> float | None:
        whole, _, fraction = self.digits.partition(decimal)
        if whole and not whole.isdigit() and not any(pattern.fullmatch(whole) for pattern in _GROUPED.values()):
            return None
        if fraction and not fraction.isdigit():
            return None
        return float(f"{self.sign}{re.sub(r'[^0-9]', '', whole) or 0}.{fraction}{self.exponent}")

    def readings(self) -> dict[str, float]:
        """Its value with each decimal mark that makes sense of it."""
        return {mark: value for mark in ".," if (value := self.value(mark)) is not None}


def written(cell: str) -> Written | None:
    if len(cell) > 400:
        return None
    plain = cell if cell.isascii() else unicodedata.normalize("NFKC", cell).replace("−", "-").replace("’", "'")
    if plain[:1] == "(" and plain[-1:] == ")":
        plain = f"-{plain[1:-1]}"
    match = _LOOSE.fullmatch(plain)
    if match is None or (match[1] and match[4]):
        return None
    unit = find_unit(match[5]) if match[5] else None
    if match[5] and unit is None:
        return None
    return Written(
        match[1] or match[4], match[2], "e" + match[3][1:] if match[3] else "", unit.symbol if unit else None
    )


def is_number(cell: str) -> bool:
    return _PLAIN.fullmatch(cell) is not None or ((number := written(cell)) is not None and bool(number.readings()))


def decimal_marks_shown(cells: Iterable[str]) -> set[str]:
    """The marks that some cell can only be using for decimals."""
    shapes = {cell.translate(_ALIKE_DIGITS) for cell in cells}
    readings = (number.readings() for number in map(written, shapes) if number)
    return {next(iter(reading)) for reading in readings if len(reading) == 1}


def first_ambiguous(cells: Iterable[str], mark: str) -> str | None:
    """A cell such as 1,234, in which `mark` could set off decimals or thousands."""
    for cell in cells:
        if mark in cell and (number := written(cell)) and len(set(number.readings().values())) == 2:
            return cell
    return None


@dataclass(frozen=True)
class NumberStyle:
    decimal: str = "."
    has_thousands: bool = False  # so that 1,234 is not in doubt
    unit: str | None = None  # which a cell may repeat

    def read(self, cell: str) -> float:
        """Raises ValueError with the cure."""
        if _PLAIN.fullmatch(plain := cell.replace(self.decimal, ".")) and (self.decimal == "." or "." not in cell):
            return float(plain)
        if is_missing(cell):
            return math.nan
        number = written(cell)
        readings = number.readings() if number and number.unit in (None, self.unit) else {}
        if number and number.unit and self.unit and not readings:
            raise ValueError(f"is not in {self.unit}, like its column. Read each part with --where line=A-B")
        if not readings:
            raise ValueError("is not a number. Write the number alone, or leave the cell empty")
        if len(set(readings.values())) == 2 and self.decimal not in cell and not self.has_thousands:
            raise ValueError("could have decimals or thousands. Give --decimal point or --decimal comma")
        if self.decimal not in readings and self.has_thousands:
            raise ValueError("has the other decimal mark than its column. Mend the cell, or check --decimal")
        return readings.get(self.decimal, readings.get(_OTHER_MARK[self.decimal], math.nan))
