"""The checks of fatigue, after DNV-CG-0038 as applied by Choi et al. (2023). † marks what is from general knowledge."""

from dataclasses import dataclass

from ...base.checks import Check
from ...ship.keys import KEYS
from ...ship.particulars import Particulars
from ..fatigue.damage import MinerSum, RatedCycle
from ..fatigue.sn_line import SnLine, reversal_limit_mpa
from .findings import Findings, not_made

_LOW_CYCLE = "DNV-CG-0038†, low cycle"


@dataclass(frozen=True)
class Counted:
    """What a count of cycles came to."""

    damage: float
    overload_count: int
    largest_overload: RatedCycle | None

    @staticmethod
    def of(miner: MinerSum) -> "Counted":
        return Counted(miner.damage, miner.overload_count, next(iter(miner.overloads), None))


_NOTHING = Counted(0.0, 0, None)


@dataclass(frozen=True)
class Extremes:
    top_mpa: float
    top_s: float
    bottom_mpa: float
    bottom_s: float

    def peak_mpa(self, offset_mpa: float = 0.0) -> float:
        return max(self.top_mpa - offset_mpa, offset_mpa - self.bottom_mpa)


def fatigue_findings(
    counted: Counted | None, extremes: Extremes, line: SnLine, particulars: Particulars, offset_mpa: float | None = 0.0
) -> Findings:
    """`offset_mpa` is what the signal reads with no load; None if that is not known."""
    sums = _sums(counted) if counted else [not_made(check, "The count cannot be trusted.") for check in _sums(_NOTHING)]
    return Findings(sums) + _peak(extremes, line, offset_mpa) + Findings([_reversal(extremes, line, particulars)])


def _sums(counted: Counted) -> list[Check]:
    largest = counted.largest_overload
    overloads = f"{counted.overload_count:,} overloads are outside the method"
    if largest:
        overloads += f", the largest {largest.amplitude_mpa:.4g} MPa at {largest.end_s:.2f} s"
    return [
        Check(
            name="Fatigue damage",
            clause="Choi et al. (2023), eq. 4",
            value=counted.damage,
            relation="<",
            limit=1.0,
            reason="The damage is 1 or more: the whole fatigue life is used.",
        ),
        Check(
            name="Overloads",
            clause=_LOW_CYCLE,
            value=counted.overload_count,
            limit=0,
            reason=f"{overloads}. Their damage is a charge, not a calculation.",
        ),
    ]


def _peak(extremes: Extremes, line: SnLine, offset_mpa: float | None) -> Findings:
    peak_mpa, limit_mpa = extremes.peak_mpa(), line.peak_limit_mpa
    time_s = extremes.top_s if extremes.top_mpa >= -extremes.bottom_mpa else extremes.bottom_s
    reason = (
        f"At {time_s:.2f} s the stress peaks at {peak_mpa:.4g} MPa, over the low-cycle limit ({limit_mpa:.1f} MPa)."
    )
    check = Check(name="Peak stress", clause=_LOW_CYCLE, value=peak_mpa, limit=limit_mpa, unit="MPa", reason=reason)
    kindest_mpa = (extremes.top_mpa + extremes.bottom_mpa) / 2 if offset_mpa is None else offset_mpa
    if (extremes.peak_mpa(kindest_mpa) > limit_mpa) != (peak_mpa > limit_mpa):
        doubt = f"The peak stress reads {peak_mpa:.4g} MPa, and its zero decides whether that is over {limit_mpa:.1f}."
        return Findings([not_made(check, doubt)], unchecked=[doubt])
    if offset_mpa is None and check.passes:
        return Findings([not_made(check, f"It needs the bridge's zero. With none it reads {peak_mpa:.4g} MPa.")])
    return Findings([check])


def _reversal(extremes: Extremes, line: SnLine, particulars: Particulars) -> Check:
    """α_t·Δτ, with Δτ from the greatest stress ahead to the greatest astern."""
    key, range_mpa = KEYS.fatigue.stress_concentration, extremes.top_mpa - extremes.bottom_mpa
    limit_mpa = reversal_limit_mpa(line.yield_strength_mpa)
    value_mpa = particulars.number(key) * range_mpa if particulars.has(key) else None
    reason = f"It needs {key}. The stress spans {range_mpa:.4g} MPa."
    if value_mpa is not None:
        reason = (
            f"The stress spans {range_mpa:.4g} MPa, or {value_mpa:.4g} MPa at the notch, over the limit for a torque "
            f"reversal ({limit_mpa:.1f} MPa)."
        )
    return Check(
        name="Torque reversal", clause="DNV-CG-0038†", value=value_mpa, limit=limit_mpa, unit="MPa", reason=reason
    )
