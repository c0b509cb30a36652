"""Tables of moments, of strain by angle, and of a jack's readings."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np

from ...base.arrays import Floats
from ...base.errors import InputError
from ...formats.table import Column
from ...formats.units import find_unit
from ...ship.particulars import Particulars
from ...signals.gauges.calibration import microstrain_per_mv_per_v
from ..description import index_named, plain_name
from ..gauges.sine_fit import AHEAD, ASTERN, UNKNOWN, Sweep
from ..jack.curve import LEAST_READINGS, MAX_READINGS
from ..model import GRAVITY_M_S2, ShaftLine
from .short_table import Files, ShortTable

_DIRECTIONS = {
    "ahead": AHEAD,
    "forward": AHEAD,
    "1": AHEAD,
    "+1": AHEAD,
    "astern": ASTERN,
    "reverse": ASTERN,
    "-1": ASTERN,
}
_MM = {"mm": 1.0, "um": 1e-3, "µm": 1e-3, "in": 25.4}
_KN = {"kN": 1.0, "N": 1e-3, "t": GRAVITY_M_S2, "tf": GRAVITY_M_S2, "kgf": GRAVITY_M_S2 / 1e3, "lbf": 4.4482216e-3}
_LARGEST = 1e9
_MOST_REVERSALS = 5


@dataclass(frozen=True)
class GivenMoment:
    condition: str | None
    gauge: int
    moment_knm: float
    uncertainty_knm: float | None
    place: str


def _refuse_huge(table: ShortTable, *columns: Floats) -> None:
    if (huge := (np.abs(columns) > _LARGEST).any(axis=0)).any():
        raise InputError(f"{table.place(int(huge.argmax()))}: a value is beyond {_LARGEST:g}. Mend or delete the line.")


def read_moments(path: Path, files: Files, line: ShaftLine, particulars: Particulars) -> list[GivenMoment]:
    table = files.open(path, "Give a table with the columns gauge and moment_knm.")
    gauge, moment = table.need("gauge", "gauge|gage"), table.need("moment_knm", "(bending.|vertical.)?moment")
    uncertainty, condition = table.find("uncertainty"), table.find("condition")
    wanted = [moment] if uncertainty is None else [moment, uncertainty]
    factors = [table.factor(index, "torque") for index in wanted]
    moments_knm, *rest = (factor * values for factor, values in zip(factors, table.numbers(*wanted), strict=True))
    uncertainties_knm = rest[0] if rest else np.full(len(moments_knm), np.nan)
    table.refuse_blanks(moment, moments_knm)
    _refuse_huge(table, moments_knm, uncertainties_knm)
    if (negative := uncertainties_knm < 0).any():
        raise InputError(f"{table.place(int(negative.argmax()))}: an uncertainty cannot be negative. Drop its sign.")
    conditions = [] if condition is None else table.names(condition, "condition")
    _pass_on_warnings(table, particulars)
    return [
        GivenMoment(
            conditions[row] if conditions else None,
            index_named(name, "gauge", line.gauges, table.place(row)),
            float(moments_knm[row]),
            None if np.isnan(uncertainties_knm[row]) else float(uncertainties_knm[row]),
            table.place(row),
        )
        for row, name in enumerate(table.names(gauge, "gauge"))
    ]


def read_strains(path: Path, files: Files, line: ShaftLine, particulars: Particulars) -> dict[int, list[Sweep]]:
    """By gauge. The table has a column for each, or the columns gauge and strain."""
    table = files.open(
        path,
        "Give a table with the columns gauge, angle_deg and strain_microstrain. Moments go after --moments.",
    )
    angle, direction = table.need("angle_deg", "(shaft.)?angle"), table.find("direction")
    headings = [plain_name(column.bare_name) for column in table.columns]
    if named := [index for index, heading in enumerate(headings) if heading in ("gauge", "gage", "gauge name")]:
        strains = [table.need("strain_microstrain", "(micro)?strain|bridge")]
    else:
        known = {plain_name(gauge.name) for gauge in line.gauges}
        strains = [
            index
            for index, column in enumerate(table.columns)
            if headings[index] in known or (headings[index] != "strain" and _holds_strain(column))
        ] or [table.need("gauge")]
    angle_deg, *readings = table.numbers(angle, *strains)
    table.refuse_blanks(angle, angle_deg)
    _refuse_huge(table, angle_deg, *readings)
    angle_deg = angle_deg * table.factor(angle, "angle")
    directions = None if direction is None else _stated_directions(table, direction)
    sweeps: dict[int, list[Sweep]] = {}
    for index, values in zip(strains, readings, strict=True):
        names = table.names(named[0], "gauge") if named else [table.columns[index].bare_name] * len(values)
        by_name = {
            name: index_named(name, "gauge", line.gauges, table.place(names.index(name)) if named else str(path))
            for name in dict.fromkeys(names)
        }
        gauges = np.array([by_name[name] for name in names])
        for gauge in dict.fromkeys(by_name.values()):
            name, rows = line.gauges[gauge].name, (gauges == gauge) & ~np.isnan(values)
            if gauge in sweeps or not rows.any():
                raise InputError(f"{path}: gauge {name!r} has two columns, or no readings. Give it one, or none.")
            if blanks := int((gauges == gauge).sum() - rows.sum()):
                particulars.warn(f"{path.name}: gauge {name!r} has {blanks} empty readings, which were left out.")
            ways = _directions_by_order(angle_deg[rows]) if directions is None else directions[rows]
            microstrain = values[rows] * _to_microstrain(table, index, name, particulars)
            sweeps[gauge] = [
                Sweep(way, angle_deg[rows][ways == way], microstrain[ways == way]) for way in set(ways.tolist())
            ]
    _pass_on_warnings(table, particulars)
    return sweeps


def _holds_strain(column: Column) -> bool:
    unit = find_unit(column.unit or "")
    return unit is not None and unit.quantity in ("strain", "bridge")


def _to_microstrain(table: ShortTable, index: int, gauge: str, particulars: Particulars) -> float:
    if table.columns[index].unit != "mV/V":
        return table.factor(index, "strain")
    for number, channel in enumerate(particulars.ship.channel):
        if plain_name(channel.name) == plain_name(gauge):
            return microstrain_per_mv_per_v(particulars, number)
    raise InputError(
        f"{particulars.file.origin}: to read {gauge!r} in mV/V, this needs a [[channel]] of that name with its "
        "gauge_factor. Add one to the ship file."
    )


def _stated_directions(table: ShortTable, index: int) -> np.typing.NDArray[np.str_]:
    words = [plain_name(word) for word in table.names(index, "direction")]
    for row, word in enumerate(words):
        if word not in _DIRECTIONS:
            raise InputError(f"{table.place(row)}: the direction {word[:40]!r} is not known. Write ahead or astern.")
    return np.array([_DIRECTIONS[word] for word in words])


def _directions_by_order(angle_deg: Floats) -> np.typing.NDArray[np.str_]:
    """A rising angle is ahead. A reading goes with the move that led to it, or failing that with the next."""
    steps_deg = np.round((np.diff(angle_deg, prepend=angle_deg[0]) + 180) % 360 - 180, 6)
    moved = np.flatnonzero(steps_deg)
    if not len(moved) or np.abs(steps_deg).max() >= 180:
        return np.full(len(angle_deg), UNKNOWN)
    rising = steps_deg[moved[np.minimum(np.searchsorted(moved, np.arange(len(angle_deg))), len(moved) - 1)]] > 0
    if np.count_nonzero(np.diff(rising)) > _MOST_REVERSALS:
        return np.full(len(angle_deg), UNKNOWN)
    return np.where(rising, AHEAD, ASTERN)


def read_jack(path: Path, files: Files) -> tuple[dict[str | None, tuple[Floats, Floats]], list[str]]:
    """Lift in mm and load in kN, by the name in the bearing column if there is one; and the reader's warnings."""
    table = files.open(path, "Give a table with the columns lift_mm and load_kn, in the order of reading.")
    lift = table.need("lift_mm", "(shaft.|jack.)?(lift|displacement)|dial")
    load, bearing = table.need("load_kn", "(jack.)?(load|force)"), table.find("bearing")
    lift_mm, load_kn = table.numbers(lift, load)
    table.refuse_blanks(lift, lift_mm)
    table.refuse_blanks(load, load_kn)
    _refuse_huge(table, lift_mm, load_kn)
    if len(lift_mm) > MAX_READINGS:
        raise InputError(f"{path}: {len(lift_mm):,} readings, and the limit is {MAX_READINGS:,}. Thin them out.")
    lift_mm, load_kn = lift_mm * table.factor_among(lift, _MM), load_kn * table.factor_among(load, _KN)
    if bearing is None:
        return {None: (lift_mm, load_kn)}, table.warnings
    names = table.names(bearing, "bearing")
    folded = np.array([plain_name(name) for name in names])
    firsts = np.sort(np.unique(folded, return_index=True)[1])
    for row in firsts.tolist():
        if (count := int((folded == folded[row]).sum())) < LEAST_READINGS:
            raise InputError(
                f"{table.place(row)}: the bearing {names[row][:60]!r} has only {count} of the {LEAST_READINGS} "
                "readings that a test needs. Check the spelling of its name, or take more."
            )
    return {
        names[row]: (lift_mm[folded == folded[row]], load_kn[folded == folded[row]]) for row in firsts
    }, table.warnings


def _pass_on_warnings(table: ShortTable, particulars: Particulars) -> None:
    for warning in table.warnings:
        particulars.warn(warning)
