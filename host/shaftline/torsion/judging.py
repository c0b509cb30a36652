"""One spring's calculated vibration, held against its own limits."""

from dataclasses import dataclass

import numpy as np

from ..base.arrays import Flags, Floats, true_runs
from ..base.checks import Check
from ..base.errors import InputError
from .barred import BarredRange, least_barred_range
from .limits import TOP_SPEED_RATIO, vibration_limits
from .response import Response
from .sections import LineSection

_RULE, _MAKER = "UR M68; KR Pt 5 ch. 4, 202", "its maker's"


@dataclass(frozen=True)
class SectionLimits:
    """In kN·m at each speed; NaN where there is none."""

    continuous_knm: Floats
    transient_knm: Floats
    lacking: str = ""  # why the rule's limits are not among them


def section_limits(section: LineSection, speeds_rpm: Floats, mcr_rpm: float | None) -> SectionLimits:
    """The lower of the rule's and the maker's. A maker allows no more in passing than for ever."""
    keys, knm_per_mpa = section.keys, section.knm_per_mpa or np.nan
    makers_knm = np.fmin(keys.vibratory_limit_knm or np.nan, (keys.stress_limit_mpa or np.nan) * knm_per_mpa)
    continuous_knm = np.where(speeds_rpm <= TOP_SPEED_RATIO * (mcr_rpm or np.inf), makers_knm, np.nan)
    transient_knm = np.full(len(speeds_rpm), np.nan)
    if not (section.is_shafting and section.own):
        return SectionLimits(continuous_knm, transient_knm)
    try:
        rule = vibration_limits(section.own, speeds_rpm)
    except InputError as error:
        return SectionLimits(continuous_knm, transient_knm, str(error))
    return SectionLimits(np.fmin(continuous_knm, rule.continuous_mpa * knm_per_mpa), rule.transient_mpa * knm_per_mpa)


def section_checks(section: LineSection, response: Response, limits: SectionLimits, mcr_rpm: float) -> list[Check]:
    """A misfire may bar more speeds, but may not pass the transient limit."""
    speeds_rpm, total_knm, keys = response.speeds_rpm, response.total_knm[section.spring], section.keys
    knm_per_mpa, in_use = section.knm_per_mpa or np.nan, speeds_rpm <= TOP_SPEED_RATIO * mcr_rpm

    def worst(name: str, clause: str, knm: Floats, limit_knm: Floats | float, among: Flags, unit: str) -> list[Check]:
        if not among.any():
            return []
        limits_knm, scale = np.broadcast_to(limit_knm, knm.shape), knm_per_mpa if unit == "MPa" else 1.0
        at = int(np.argmax(np.where(among, knm / limits_knm, -1.0)))
        value, limit = float(knm[at] / scale), float(limits_knm[at] / scale)
        name = f"{name}: {section.label}, at {speeds_rpm[at]:.1f} rpm"
        return [Check(name=name, clause=clause, value=value, limit=limit, unit=unit)]

    checks = []
    if keys.vibratory_limit_knm:
        checks += worst("Vibratory torque", _MAKER, total_knm, keys.vibratory_limit_knm, in_use, "kN·m")
    if keys.stress_limit_mpa:
        checks += worst("Vibratory stress", _MAKER, total_knm, keys.stress_limit_mpa * knm_per_mpa, in_use, "MPa")
    elif section.own and (limits.lacking or not section.is_shafting):
        reason = limits.lacking or "UR M68 does not cover it. Give its maker's limit as stress_limit_mpa."
        checks.append(Check(name=f"Vibratory stress: {section.label}", clause=_RULE, unit="MPa", reason=reason))
    elif section.own:
        may_pass = np.isfinite(limits.transient_knm)
        must_hold = np.isfinite(limits.continuous_knm) & ~may_pass
        checks += worst("Transient limit", _RULE, total_knm, limits.transient_knm, may_pass, "MPa")
        checks += worst("Continuous limit", _RULE, total_knm, limits.continuous_knm, must_hold, "MPa")
        if response.misfiring_knm is not None:
            misfiring_knm = response.misfiring_knm[section.spring]
            checks += worst("Transient limit, misfiring", _RULE, misfiring_knm, limits.transient_knm, may_pass, "MPa")
    return checks


def ranges_over(speeds_rpm: Floats, amplitudes: Floats, limits: Floats, mcr_rpm: float) -> list[BarredRange]:
    """Where the amplitude passes the limit, and the rule's least range about each critical speed there."""
    excess, ranges = amplitudes - limits, []

    def edge_rpm(inside: int, outside: int) -> float:
        if not 0 <= outside < len(excess) or np.isnan(excess[outside]):
            return float(speeds_rpm[inside])
        share = excess[inside] / (excess[inside] - excess[outside])
        return float(speeds_rpm[inside] + share * (speeds_rpm[outside] - speeds_rpm[inside]))

    for first, last in zip(*true_runs(excess > 0), strict=True):
        ranges.append(BarredRange(edge_rpm(first, first - 1), edge_rpm(last, last + 1)))
        top = first + int(np.argmax(amplitudes[first : last + 1]))
        if 0 < top < len(excess) - 1 and amplitudes[top] >= max(amplitudes[top - 1], amplitudes[top + 1]):
            ranges.append(least_barred_range(float(speeds_rpm[top]), mcr_rpm))
    return ranges
