"""The jack's load at zero lift, from readings going up and coming down. Source: Kim et al. (2008), section 3.1."""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from scipy.special import stdtrit

from ...base.arrays import Floats
from ...base.errors import InputError

MAX_READINGS = 1000
_MOST_UNKNOWNS = 12
_PIECE_COST = 4
_LEAST_SPAN_SHARE = 0.05
_LEAST_ON_LINE = 3
_STEEPER_BEFORE = 1.5
_LEAST_INTERCEPT_SHARE = 0.15  # of the load at the break; the part before it points at the origin
_RESOLUTION_SHARE = 1e-3
_CLEAR_BREAK_SCATTERS = 8
_TURNING_BACK_SHARE = 1 / 3  # of the whole lift
LEAST_READINGS = 2 * _LEAST_ON_LINE + 1


@dataclass(frozen=True)
class Branch:
    """The readings in order of rising lift, and the straight part that lies beyond the break."""

    lift_mm: Floats
    load_kn: Floats
    used: slice
    zero_lift_load_kn: float
    uncertainty_kn: float  # 95 times in 100
    stiffness_kn_per_mm: float
    residual_kn: float

    @property
    def break_lift_mm(self) -> float:
        """Where the line meets the part before it; or the line's first reading if that part is not known."""
        first = self.used.start
        if first < 2 or np.ptp(self.load_kn[:first]) == 0:
            return float(self.lift_mm[first])
        compliance, start_mm = np.polyfit(self.load_kn[:first], self.lift_mm[:first], 1)
        meeting_mm = (start_mm + compliance * self.zero_lift_load_kn) / max(
            1 - compliance * self.stiffness_kn_per_mm, 1e-9
        )
        return float(np.clip(meeting_mm, self.lift_mm[:first].min(), self.lift_mm[first]))


@dataclass(frozen=True)
class JackCurve:
    up: Branch
    down: Branch
    dial_zero_mm: float  # taken off every lift

    @property
    def load_kn(self) -> float:
        return (self.up.zero_lift_load_kn + self.down.zero_lift_load_kn) / 2

    @property
    def uncertainty_kn(self) -> float:
        return float(np.hypot(self.up.uncertainty_kn, self.down.uncertainty_kn)) / 2

    @property
    def friction_kn(self) -> float:
        return (self.up.zero_lift_load_kn - self.down.zero_lift_load_kn) / 2

    @property
    def stiffness_kn_per_mm(self) -> float:
        return (self.up.stiffness_kn_per_mm + self.down.stiffness_kn_per_mm) / 2


def jack_curve(lift_mm: Floats, load_kn: Floats, origin: str) -> JackCurve:
    """The readings in the order that they were taken."""
    starts_unloaded = load_kn[0] < _LEAST_SPAN_SHARE * load_kn.max()
    zero_mm = float(lift_mm[0]) if starts_unloaded and abs(lift_mm[0]) > _LEAST_SPAN_SHARE * np.ptp(lift_mm) else 0.0
    top, lift_mm = int(np.argmax(load_kn)), lift_mm - zero_mm
    if lift_mm[top] <= max(lift_mm[0], 0.0):
        raise InputError(f"{origin}: the lift does not grow with the load. Give lift upward, in the order of reading.")
    for rising_mm in (lift_mm[: top + 1], lift_mm[top:][::-1]):
        if (np.maximum.accumulate(rising_mm) - rising_mm).max() > _TURNING_BACK_SHARE * np.ptp(lift_mm):
            raise InputError(
                f"{origin}: the lift goes up and down more than once. Give one test, up and then down, and check it "
                "for a mistyped lift."
            )
    up = _branch(lift_mm[: top + 1], load_kn[: top + 1], f"{origin}: going up", None)
    down = _branch(lift_mm[:top:-1], load_kn[:top:-1], f"{origin}: coming down", up)
    return JackCurve(up, down, zero_mm)


def _branch(lift_mm: Floats, load_kn: Floats, place: str, up: Branch | None) -> Branch:
    """The way down need not reach the bearing again, since the way `up` shows where its line must lie."""
    needs_break = up is None
    least_kn = up.zero_lift_load_kn / 3 if up else _LEAST_SPAN_SHARE * float(load_kn.max())
    if len(lift_mm) < _LEAST_ON_LINE + needs_break:
        raise InputError(
            f"{place} there are {len(lift_mm)} readings. Take at least {_LEAST_ON_LINE} each way with the shaft "
            "clear of its bearing, and list them in the order of reading."
        )
    no_break = InputError(
        f"{place}, no straight part beyond a break was found. Read from no load until the shaft is well clear of its "
        f"bearing, with at least {_LEAST_ON_LINE} readings each way beyond the break."
    )
    if (used := _straight_part(lift_mm, load_kn, least_kn, needs_break)) is None:
        raise no_break
    design = np.vander(lift_mm[used], 2)
    stiffness, at_zero = line = np.linalg.lstsq(design, load_kn[used])[0]
    freedom = len(design) - 2
    residual_kn = float(np.linalg.norm(load_kn[used] - design @ line) / np.sqrt(freedom))
    shortfall_kn = at_zero + stiffness * lift_mm[0] - load_kn[0]
    if needs_break and shortfall_kn < max(_CLEAR_BREAK_SCATTERS * residual_kn, _LEAST_INTERCEPT_SHARE * at_zero):
        raise no_break
    uncertainty_kn = stdtrit(freedom, 0.975) * residual_kn * np.sqrt(np.linalg.inv(design.T @ design)[1, 1])
    return Branch(
        lift_mm=lift_mm,
        load_kn=load_kn,
        used=used,
        zero_lift_load_kn=float(at_zero),
        uncertainty_kn=float(uncertainty_kn),
        stiffness_kn_per_mm=float(stiffness),
        residual_kn=residual_kn,
    )


def _straight_part(lift_mm: Floats, load_kn: Floats, least_kn: float, needs_break: bool) -> slice | None:
    """The first piece that is flatter than the climb to it, and does not point at the origin.

    Later pieces are where a neighbour lifts, the shaft meets its top shell, or the jack's friction turns round.
    """
    if not np.ptp(lift_mm) or not np.ptp(load_kn):
        return None
    x, y = lift_mm / np.ptp(lift_mm), load_kn / np.ptp(load_kn)
    for first, end in pairwise(_cuts(x, y)):
        if end - first < _LEAST_ON_LINE or x[end - 1] - x[first] < _LEAST_SPAN_SHARE or (needs_break and not first):
            continue
        slope, intercept = np.polyfit(x[first:end], y[first:end], 1)
        is_flatter = not first or y[first] - y[0] > _STEEPER_BEFORE * slope * (x[first] - x[0])
        if (
            is_flatter
            and intercept > max(_LEAST_INTERCEPT_SHARE * y[first], least_kn / np.ptp(load_kn))
            and slope > -_LEAST_SPAN_SHARE
        ):
            return slice(first, end)
    return None


def _cuts(x: Floats, y: Floats) -> list[int]:
    """The ends of the straight pieces that fit best. Distances are square to each, since the first can be upright."""
    count = len(x)
    sums = np.cumsum(np.pad([np.ones(count), x, y, x * x, x * y, y * y], ((0, 0), (1, 0))), axis=1)
    # Rows are where a piece starts, and columns where it ends.
    size, sum_x, sum_y, sum_xx, sum_xy, sum_yy = sums[:, None] - sums[:, :, None]
    share = 1 / np.maximum(size, 1)
    xx, xy, yy = sum_xx - sum_x**2 * share, sum_xy - sum_x * sum_y * share, sum_yy - sum_y**2 * share
    squares = np.where(size >= _LEAST_ON_LINE, np.maximum((xx + yy) / 2 - np.hypot((xx - yy) / 2, xy), 0), np.inf)

    # For each number of unknowns, the best way to each reading. A line takes two; a reading left alone, one.
    nowhere = np.full(count + 1, np.inf)
    least = [nowhere, np.append(0.0, nowhere[1:])]
    cuts = [[[0]] * (count + 1)] * 2
    choices = []
    for unknowns in range(1, min(_MOST_UNKNOWNS, count - 1) + 1):
        by_line, alone = least[-2][:, None] + squares, np.append(np.inf, least[-1][:-1])
        starts = by_line.argmin(axis=0).tolist()
        least.append(np.minimum(by_line.min(axis=0), alone))
        cuts.append(
            [
                [*(cuts[-1][end - 1] if alone[end] <= least[-1][end] else cuts[-2][start]), end]
                for end, start in enumerate(starts)
            ]
        )
        # After Schwarz's criterion: a piece is added only where the readings clearly call for it.
        variance = least[-1][-1] / (count - unknowns) + _RESOLUTION_SHARE**2
        choices.append((count * np.log(variance) + _PIECE_COST * unknowns * np.log(count), cuts[-1][-1]))
    return min(choices)[1]
