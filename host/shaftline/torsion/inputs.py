"""Reads a mass table as makers print it, and makes ship-file text of it."""

import math
import re
import unicodedata
from collections.abc import Iterable
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from ..base.errors import InputError
from ..formats.cells.numbers import NumberStyle, decimal_marks_shown, first_ambiguous, is_number
from ..formats.opening import open_list
from ..formats.table import Reading
from ..ship.catalogue import as_toml
from ..ship.drivetrain import MAX_MASSES
from ..ship.file import load_ship, parse_ship
from ..ship.particulars import Particulars

_MOST_BYTES, _MOST_COLUMNS = 5_000_000, 60
_LAYOUT = "It needs a name, an inertia and a stiffness or flexibility, with units, as in 'Inertia [kgm2]'."
_KGF_N, _LBF_IN_NM = 9.80665, 0.1129848290276167
_TORQUES_NM = {
    "nm": 1.0,
    "knm": 1e3,
    "mnm": 1e6,
    "gnm": 1e9,
    "kgfm": _KGF_N,
    "kgfcm": _KGF_N / 100,
    "kgcm": _KGF_N / 100,
}
_TORQUES_NM |= dict.fromkeys(("lbfin", "lbin", "inlbf", "inlb"), _LBF_IN_NM)
_ANGLES_RAD = {"rad": 1.0, "mrad": 1e-3, "μrad": 1e-6, "urad": 1e-6, "nrad": 1e-9}
_INERTIAS = {"kgm2": 1.0, "tm2": 1e3} | {f"{torque}s2": nm for torque, nm in _TORQUES_NM.items()}
_LENGTHS_MM = {"mm": 1.0, "cm": 10.0, "m": 1e3, "in": 25.4}
_DAMPINGS = {f"{torque}s{per}": nm for torque, nm in _TORQUES_NM.items() for per in ("", "/rad")}
# The first pattern that a heading meets says what its column holds, and in which units.
_COLUMNS: tuple[tuple[str, str, dict[str, float]], ...] = (
    ("", r"refer|equivalent|reduced|relative|ψ|factor|magnifier", {}),
    ("spring_damping_nm_s_per_rad", r"(spring|shaft|inner|internal).*damping|damping.*(spring|shaft)", _DAMPINGS),
    ("damping_nm_s_per_rad", r"damping", _DAMPINGS),
    ("inertia_kg_m2", r"inertia|^(moi|[ji])\b", _INERTIAS),
    ("stiffness", r"stiff|^k\b", {f"{torque}/rad": nm for torque, nm in _TORQUES_NM.items()}),
    (
        "flexibility",
        r"flexib|complian",
        {f"{angle}/{torque}": rad / nm for angle, rad in _ANGLES_RAD.items() for torque, nm in _TORQUES_NM.items()},
    ),
    ("inner_diameter_mm", r"inner|inside|bore|^d_?i\b|^i\.?d\.? *[\[(]", _LENGTHS_MM),
    ("outer_diameter_mm", r"diam|^dia\b|^d_?[oa]\b|^o\.?d\b", _LENGTHS_MM),
    ("speed_ratio", r"ratio\b", {}),
    ("joins", r"^(joins|(connected )?to)\b", {}),
    ("cylinder", r"^cyl", {}),
    ("name", r"name|descr|design|item|part|component|element|^mass$", {}),
)
_SPRING_KEYS = ("stiffness", "flexibility", "spring_damping_nm_s_per_rad", "outer_diameter_mm", "inner_diameter_mm")
_POWER = re.compile(r"[x×*]? ?(?:10\^ ?|10(?=-)|\b1?e(?=[-+]?\d))([-+]?\d\d?)")
_Row = dict[str, Any]


@dataclass(frozen=True)
class _Column:
    key: str
    heading: str
    factor: float = 1.0


def read_ship(ship: Path | None, masses: Path | None, reading: Reading) -> Particulars:
    ship_file = load_ship(ship) if ship else None
    if masses is None:
        if ship_file is None:
            raise InputError("Give the ship file with --ship, or a mass table with --masses.")
        return Particulars(ship_file)
    if ship_file and ship_file.ship.drivetrain.mass:
        raise InputError(f"{ship}: it has [[drivetrain.mass]] already. Take those out, or leave out --masses.")
    warnings: list[str] = []
    text = "\n".join(
        [*([ship_file.text] if ship_file else []), *map(_as_entry, read_masses(masses, reading, warnings))]
    )
    try:
        particulars = Particulars(parse_ship(text, f"{ship} with {masses.name}" if ship else str(masses)))
    except InputError as error:
        raise InputError(re.sub(r", line \d+:", ":", str(error))) from None  # those lines are in no file
    particulars.warnings += warnings
    return particulars


def _as_entry(mass: _Row) -> str:
    values = {key: float(f"{value:.10g}") if isinstance(value, float) else value for key, value in mass.items()}
    return "[[drivetrain.mass]]\n" + "".join(f"{key} = {as_toml(value)}\n" for key, value in values.items())


def read_masses(path: Path, reading: Reading, warnings: list[str]) -> list[_Row]:
    """A spring may stand in its mass's row, in the next mass's, or in a row between the two."""
    rows = _rows(path, reading, warnings)
    masses: list[_Row] = []
    for line, row in rows.items():
        if "inertia_kg_m2" in row:
            masses.append(row)
        elif not masses or _has_spring(masses[-1]):
            raise InputError(f"{path}, line {line}: a spring with no mass before it. Give the row its inertia.")
        else:
            masses[-1] |= _spring_of(row) | ({"spring_name": row["name"]} if "name" in row else {})
    if not 2 <= len(masses) <= MAX_MASSES:
        raise InputError(f"{path}: found {len(masses)} masses, and a line takes from 2 to {MAX_MASSES}. {_LAYOUT}")
    springs = [_spring_of(mass) for mass in masses]
    if _has_spring(springs[-1]) and not _has_spring(springs[0]):
        springs = springs[1:]
    elif springs[-1].get("stiffness") or springs[-1].get("flexibility"):
        raise InputError(f"{path}: every mass has a spring, and the propeller can have none. Empty that cell.")
    springs = springs[: len(masses) - 1]
    masses = [{key: value for key, value in mass.items() if key not in _spring_of(mass)} for mass in masses]
    if re.search(r"(?i)^prop", masses[0].get("name", "")) and not any("joins" in mass for mass in masses):
        masses, springs = masses[::-1], springs[::-1]
    if (last_ratio := masses[-1].get("speed_ratio", 1.0)) != 1:
        raise InputError(
            f"{path}: the propeller's speed ratio is {last_ratio:g}. Give each mass's speed over the propeller's, and "
            "its values at its own speed; or leave the column out, if all are referred to the propeller."
        )
    _name_and_number(masses)
    return [mass | _as_spring(spring) for mass, spring in zip(masses, [*springs, {}], strict=True)]


def _has_spring(row: _Row) -> bool:
    return "stiffness" in row or "flexibility" in row


def _spring_of(row: _Row) -> _Row:
    return {key: row[key] for key in (*_SPRING_KEYS, "spring_name") if key in row}


def _as_spring(spring: _Row) -> _Row:
    """Makers print 0 for what a part does not have."""
    keys = {key: value for key, value in spring.items() if value and key not in ("stiffness", "flexibility")}
    if math.isinf(spring.get("stiffness", 0)) or spring.get("flexibility") in (0, math.inf):
        return {"rigid": True} | keys
    if not _has_spring(spring):
        return keys
    nm_per_rad = spring["stiffness"] if "stiffness" in spring else 1 / spring["flexibility"]
    return {"stiffness_knm_per_rad": nm_per_rad / 1e3} | keys


def _name_and_number(masses: list[_Row]) -> None:
    names = [mass.get("name", "mass") for mass in masses]
    has_numbers, cranks = any("cylinder" in mass for mass in masses), 0
    for place, (mass, name) in enumerate(zip(masses, names, strict=True)):
        own = f"{name} {names[: place + 1].count(name)}" if names.count(name) > 1 else name
        masses[place] = mass = {"name": own} | {key: value for key, value in mass.items() if key != "name"}
        mass["inertia_kg_m2"] = mass["inertia_kg_m2"] or 1e-9
        if not has_numbers and (crank := re.fullmatch(r"(?i)(?:cyl(?:inder)?|crank|throw)\W*(?:no\W*)?(\d*)", name)):
            cranks += 1
            mass["cylinder"] = int(crank[1] or cranks)


def _rows(path: Path, reading: Reading, warnings: list[str]) -> dict[int, _Row]:
    """By line: the cells that hold something, in SI units. The headings are found here, since rows may be sparse."""
    if path.is_file() and path.stat().st_size > _MOST_BYTES:
        raise InputError(f"{path}: over {_MOST_BYTES:,} bytes, too large for a mass table. Is it the right file?")
    table = open_list(path, reading)
    if not hasattr(table, "texts") or len(table.columns) > _MOST_COLUMNS:
        raise InputError(f"{path}: give a workbook or a CSV file of up to {_MOST_COLUMNS} columns. {_LAYOUT}")
    texts: list[dict[int, str]] = [table.texts(column) for column in range(len(table.columns))]
    cells = {line: row for line in texts[0] if any(row := [" ".join(each.get(line, "").split()) for each in texts])}
    top = next((line for line, row in cells.items() if _is_heading(row)), None)
    if top is None:
        raise InputError(f"{path}: found no row of headings. {_LAYOUT}")
    headings, body = cells[top], {line: row for line, row in cells.items() if line > top}
    while body and not any(map(is_number, body[first := min(body)])):  # units, in rows of their own
        headings = [f"{heading} {more}".strip() for heading, more in zip(headings, body.pop(first), strict=True)]
    columns = _columns(path, headings, warnings)
    numeric = [
        row[at] for row in body.values() for at, column in columns.items() if column.key not in ("name", "joins")
    ]
    style, rows = _style(path, numeric, reading), {}
    for line, row in body.items():
        if not any(re.match(r"(?i)(total|sum)\b|Σ", cell) for cell in row):
            place = f"{path}, line {line}"
            values = {column.key: _value(place, column, row[at], style) for at, column in columns.items()}
            values = {key: value for key, value in values.items() if value is not None}
            if "inertia_kg_m2" in values or _has_spring(values):
                rows[line] = values
            elif set(values) - {"name"}:
                raise InputError(f"{place}: the row has neither inertia nor stiffness. Give one, or delete the row.")
    return rows


def _key_of(heading: str) -> tuple[str, dict[str, float]]:
    return next(((key, units) for key, pattern, units in _COLUMNS if re.search(pattern, heading.casefold())), ("", {}))


def _is_heading(row: list[str]) -> bool:
    keys = {_key_of(cell)[0] for cell in row}
    return "inertia_kg_m2" in keys and bool(keys & {"stiffness", "flexibility"})


def _columns(path: Path, headings: list[str], warnings: list[str]) -> dict[int, _Column]:
    columns: dict[int, _Column] = {}
    for at, heading in enumerate(headings):
        key, units = _key_of(heading)
        if twin := next((column for column in columns.values() if column.key == key), None):
            if key != "name":
                raise InputError(f"{path}: both {twin.heading!r} and {heading!r} could serve. Rename or delete one.")
        elif key:
            column = _Column(key, heading)
            columns[at] = replace(column, factor=_factor(path, heading, units)) if units else column
        elif heading and not re.match(r"(?i)(mass )?(no|nr|number|#)\W*$", heading):
            warnings.append(f"{path.name}: the column {heading[:60]!r} was not used.")
    return columns


def _factor(path: Path, heading: str, units: dict[str, float]) -> float:
    """A heading ends in its unit, perhaps after a power of ten."""
    raised = re.sub("10(?=[⁻⁰¹²³⁴-⁹])", "10^", heading)
    plain = unicodedata.normalize("NFKC", raised).casefold().replace("−", "-").replace("_per_", "/")
    power = _POWER.search(plain)
    words = re.split(r"[\s\[(,_]+", _POWER.sub(" ", plain))
    for first in range(1, len(words)):
        unit = re.sub(r"[·⋅.*^\])-]", "", "".join(words[first:]))
        if unit in units and not re.search(r"\d", "".join(words[:first])):
            return units[unit] * 10.0 ** int(power[1] if power else 0)
    raise InputError(
        f"{path}: the column {heading[:80]!r} has no unit that fits it. End its heading with one, such as "
        f"{', '.join(list(units)[:4])}; write a power of ten as 1e6."
    )


def _style(path: Path, cells: Iterable[str], reading: Reading) -> NumberStyle:
    cells = list(cells)
    marks = {"," if reading.decimal == "comma" else "."} if reading.decimal else decimal_marks_shown(cells)
    if len(marks) != 1 and (doubtful := first_ambiguous(cells, ",")):
        raise InputError(f"{path}: {doubtful!r} could have decimals or thousands. Give --decimal point or comma.")
    return NumberStyle(marks.pop(), True) if len(marks) == 1 else NumberStyle()


def _value(place: str, column: _Column, cell: str, style: NumberStyle) -> float | int | str | None:
    if column.key in ("name", "joins"):
        return cell or None
    if column.key in ("stiffness", "flexibility") and re.fullmatch(r"(?i)rigid|inf(inite|inity)?\.?|∞", cell):
        return math.inf
    try:
        value = style.read(cell)
    except ValueError as error:
        raise InputError(f"{place}: {cell[:40]!r} under {column.heading!r} {error}.") from None
    if math.isnan(value):
        return None
    if not 0 <= value < 1e30:
        raise InputError(f"{place}: {cell[:40]!r} under {column.heading!r} is out of range. Check the cell.")
    return (int(value) or None) if column.key == "cylinder" else value * column.factor
