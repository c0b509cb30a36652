"""Offsets that meet every limit in every condition. While all bearings touch, this is a linear programme."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy.optimize import linprog

from ..base.arrays import Flags, Floats
from .limits import SLOPE, margins
from .model import Condition
from .solver import LineSolver

WANTED_MARGIN = 0.1
_LEAST_MARGIN = 1e-6  # a bearing that only touches is unloaded
_MARGIN_WORTH_A_MM = 1e-3
_TRAVEL_MM = (-100.0, 100.0)  # beyond any shim


@dataclass(frozen=True)
class Limit:
    name: str
    condition: str | None  # None for the range of an offset

    def __str__(self) -> str:
        return f"{self.name} ({self.condition})" if self.condition else self.name


@dataclass(frozen=True)
class Plan:
    """If only the slope at the aft bearing stands in the way, the changes are those that meet all the rest."""

    changes_mm: Floats | None
    conflict: list[Limit]  # cannot hold together, though any fewer of them can
    bore_change_mrad: float | None = None  # would then meet the slope's limit too

    @property
    def feasible(self) -> bool:
        return not self.conflict


@dataclass(frozen=True)
class _Rows:
    """Each says: room + gains · moves ≥ 0."""

    limits: list[Limit]
    room: Floats
    gains: Floats

    @property
    def wants_margin(self) -> Floats:
        return np.array([limit.condition is not None for limit in self.limits], float)

    def only(self, kept: Flags) -> "_Rows":
        limits = [limit for limit, keep in zip(self.limits, kept, strict=True) if keep]
        return _Rows(limits, self.room[kept], self.gains[kept])

    def of(self, limits: Sequence[Limit]) -> "_Rows":
        wanted = set(limits)
        return self.only(np.array([limit in wanted for limit in self.limits], np.bool_))


def plan_offsets(
    solver: LineSolver, conditions: Sequence[Condition], *, engine_tilts: bool, leave_if_sound: bool = False
) -> Plan:
    """With `leave_if_sound`, nothing is moved merely to widen a margin."""
    line = solver.line
    free = [index for index, bearing in enumerate(line.bearings) if bearing.mount != "fixed"]
    movements = line.movements(free, engine_tilts=engine_tilts)
    rows = _rows(solver, conditions, movements)
    conflict = _conflict(rows)
    if conflict:
        rows = rows.only(np.array([limit.name != SLOPE for limit in rows.limits]))
        if deeper := _conflict(rows):
            return Plan(None, deeper)
    changes_mm = np.zeros(len(line.bearings))
    if not (leave_if_sound and (rows.room >= _LEAST_MARGIN * rows.wants_margin).all()):
        changes_mm = movements @ _least_moves(rows, movements) + 0.0
    if not conflict:
        return Plan(changes_mm, [])
    slopes_mrad = [solver.solve(c, line.offsets_mm(c) + changes_mm).aft_slope_mrad for c in conditions]
    one_bore_serves = max(slopes_mrad) - min(slopes_mrad) < 2 * line.max_slope_mrad
    return Plan(changes_mm, conflict, (max(slopes_mrad) + min(slopes_mrad)) / 2 if one_bore_serves else None)


def _rows(solver: LineSolver, conditions: Sequence[Condition], movements: Floats) -> _Rows:
    line, limits, room, gains = solver.line, [], [], []
    for condition in conditions:
        trials = [
            margins(solver, solver.solve(condition, line.offsets_mm(condition) + move_mm, lift_off=False))
            for move_mm in (np.zeros(len(line.bearings)), *movements.T)
        ]
        shares = np.array([[margin.share for margin in trial] for trial in trials])
        limits += [Limit(margin.name, condition.name) for margin in trials[0]]
        room += shares[0].tolist()
        gains += list((shares[1:] - shares[0]).T)
    for bearing, movement in zip(line.bearings, movements, strict=True):
        for word, sign, bound_mm in (("least", 1, bearing.min_offset_mm), ("greatest", -1, bearing.max_offset_mm)):
            if bound_mm is not None:
                limits.append(Limit(f"{word} offset of {bearing.name}", None))
                room.append(sign * (bearing.offset_mm - bound_mm))
                gains.append(sign * movement)
    return _Rows(limits, np.array(room), np.array(gains).reshape(len(room), movements.shape[1]))


def _best_margin(rows: _Rows) -> tuple[float, Flags]:
    """The most that all limits can have at once, and the rows that hold it down."""
    count = rows.gains.shape[1]
    result = linprog(
        np.append(np.zeros(count), -1.0),
        np.column_stack((-rows.gains, rows.wants_margin)),
        rows.room,
        bounds=[_TRAVEL_MM] * count + [(None, WANTED_MARGIN)],
    )
    if result.status == 2:  # the offsets' own ranges clash
        return -np.inf, rows.wants_margin == 0
    if not result.success:
        raise ArithmeticError(result.message)
    return float(result.x[-1]), result.ineqlin.marginals != 0


def _conflict(rows: _Rows) -> list[Limit]:
    """Drops limits one by one for as long as the rest still cannot be met."""
    margin, binding = _best_margin(rows)
    if margin >= _LEAST_MARGIN:
        return []
    conflict = list(dict.fromkeys(rows.only(binding).limits))
    for limit in list(conflict):
        others = [other for other in conflict if other != limit]
        if others and _best_margin(rows.of(others))[0] < _LEAST_MARGIN:
            conflict = others
    return conflict


def _least_moves(rows: _Rows, movements: Floats) -> Floats:
    """Unknowns: the moves, each bearing's distance moved, and each row's margin up to the wanted one."""
    (bearings, count), row_count = movements.shape, len(rows.room)
    assured = _best_margin(rows)[0] * (1 - 1e-3)
    distances, unused = -np.eye(bearings), np.zeros((bearings, row_count))
    matrix = np.block(
        [
            [-rows.gains, unused.T, np.diag(rows.wants_margin)],
            [movements, distances, unused],
            [-movements, distances, unused],
        ]
    )
    result = linprog(
        np.concatenate((np.zeros(count), np.ones(bearings), -rows.wants_margin / _MARGIN_WORTH_A_MM)),
        matrix,
        np.append(rows.room, np.zeros(2 * bearings)),
        bounds=[_TRAVEL_MM] * count + [(0, None)] * bearings + [(assured, WANTED_MARGIN)] * row_count,
    )
    if not result.success:
        raise ArithmeticError(result.message)
    return np.array(result.x[:count], np.float64)
