"""The checks of torsional vibration. Sources: Korean Register (KR) 2025, Part 5; IACS UR M51 (Rev.4)."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from ...base.checks import Check
from ...ship.keys import KEYS
from ...ship.particulars import Particulars
from ...torsion import BarredRange, least_barred_range, merged
from ..manoeuvres.log import Ticks
from ..plausibility import exciting_order, missed_peak_share
from ..vibration.passages import Passage, passages_through
from .episodes import Held, worse
from .findings import Findings, not_made
from .tally import VibrationTally, limits_at

STEADY_S = 30.0
SWEEP_STEP_S = 120.0  # the longest hold of a record that is declared a sweep
_WHOLLY_STEADY_S = 10.0
_TACHOMETER = 0.02
_MUCH_THE_SAME = 0.9
CONTINUOUS = Check(name="Vibration, continuous running", clause="KR Pt 5 Ch 4, 202.1(1) (UR M68)", unit="MPa")
TRANSIENT = Check(name="Vibration, transient limit", clause="KR Pt 5 Ch 4, 202.1(2) (UR M68)", unit="MPa")
_PASSAGE = Check(name="Time through the barred range", clause="UR M51, 4.5.1", unit="s")
TOP = Check(name="Top of the barred range", clause="KR Pt 5 Annex 5-3, 2(2)(A)(d)", unit="rpm")
_APPROVED = Check(name="Over the limit beyond the approved range", clause="KR Pt 5 Ch 4, 206.3", unit="%")


@dataclass(frozen=True)
class Barring:
    over_limit: list[BarredRange]  # as measured
    ranges: list[BarredRange]  # those, and at least the rule's range about each peak
    approved: BarredRange | None
    passages: list[Passage]
    slowly_rpm: tuple[float, float]  # the least and the greatest speed over the limit that was met slowly

    @property
    def in_force(self) -> list[BarredRange]:
        """The approved range stands for the measured ones that it meets."""
        approved = self.approved
        if approved is None:
            return self.ranges
        apart = [part for part in self.ranges if part.to_rpm < approved.from_rpm or part.from_rpm > approved.to_rpm]
        return merged([approved, *apart])


def find_barring(tallies: Sequence[VibrationTally], ticks: Ticks, particulars: Particulars) -> Barring:
    found = [part for tally in tallies for part in tally.episodes.over_limit]
    lowest_rpm, highest_rpm = zip(*(tally.episodes.slowly_rpm for tally in tallies), strict=True)
    mcr_rpm = particulars.number(KEYS.engine.mcr_speed_rpm)
    over = merged([BarredRange(part.from_rpm, part.to_rpm) for part in found])
    ranges = merged([*over, *(least_barred_range(part.peak_rpm, mcr_rpm) for part in found)])
    approved = particulars.ship.vibration.barred_range_rpm
    barring = Barring(
        over, ranges, BarredRange(*approved) if approved else None, [], (min(lowest_rpm), max(highest_rpm))
    )
    passages = (passage for part in barring.in_force for passage in passages_through(part, ticks))
    return replace(barring, passages=sorted(passages, key=lambda passage: passage.start_s))


def vibration_not_assessed(reason: str) -> list[Check]:
    return [not_made(check, reason) for check in (CONTINUOUS, TRANSIENT)]


def vibration_findings(
    tally: VibrationTally, barring: Barring, ticks: Ticks, particulars: Particulars, *, is_sweep: bool, hum_mpa: float
) -> Findings:
    """`hum_mpa` is how much of each amplitude is known not to be the shaft's."""
    found = stress_findings(tally, ticks, particulars, is_sweep, hum_mpa)
    peaks_mpa = [part.peak_mpa - hum_mpa for part in tally.episodes.over_limit]
    if hum_mpa and peaks_mpa and tally.rule:
        peaks_rpm = np.array([part.peak_rpm for part in tally.episodes.over_limit])
        if (np.array(peaks_mpa) <= limits_at(tally.rule, peaks_rpm).continuous_mpa).all():
            return found + Findings(cautions=["Mains hum may be all that takes the stress over the continuous limit."])
    if barring.in_force:
        found += _range_findings(barring, particulars)
        found += _passage_findings(barring, ticks, particulars, is_sweep)
    elif particulars.has(KEYS.vibration.max_passage_s):
        found += Findings([not_made(_PASSAGE, "No barred range was measured or given.")])
    return found


def _where(cycle: Held) -> str:
    return f"At {abs(cycle.speed_rpm):.1f} rpm {'ahead' if cycle.speed_rpm >= 0 else 'astern'} ({cycle.time_s:.1f} s)"


def stress_findings(
    tally: VibrationTally, ticks: Ticks, particulars: Particulars, is_sweep: bool, hum_mpa: float
) -> Findings:
    episodes, dwell = tally.episodes, tally.episodes.longest_dwell
    is_whole_record = dwell.duration_s >= max(_WHOLLY_STEADY_S, 0.9 * (ticks.end_s - ticks.start_s))
    dwells = is_whole_record or dwell.duration_s >= (SWEEP_STEP_S if is_sweep else STEADY_S)
    running = worse(tally.unbarrable, dwell.worst if dwells else tally.steady or tally.unsteady)
    how = (
        f"The shaft ran on there for {dwell.duration_s:,.0f} s from {dwell.start_s:.0f} s, and may only pass through."
        if dwells and running is dwell.worst
        else "No range may be barred at that speed."
    )

    def held(check: Check, cycle: Held | None, limit: str, more: str, absence: str) -> Findings:
        if cycle is None:
            return Findings([not_made(check, absence)])
        stress = f"{_where(cycle)} the vibratory stress, {cycle.amplitude_mpa:.1f} MPa,"
        reason = f"{stress} is over the {limit} limit ({cycle.limit_mpa:.1f} MPa). {more}".strip()
        check = replace(check, value=cycle.amplitude_mpa, limit=cycle.limit_mpa, reason=reason)
        cycle_hz = exciting_order(particulars.ship) * max(abs(cycle.speed_rpm), 1e-9) / 60
        missed = missed_peak_share(tally.sample_rate_hz / cycle_hz)
        # A peak that was missed only matters where passing the limit would have failed the shaft.
        is_decisive = cycle is tally.passing or cycle is tally.unbarrable
        if cycle.share > 1 >= cycle.share - hum_mpa / cycle.limit_mpa:
            doubt = f"{stress} is over the {limit} limit ({cycle.limit_mpa:.1f} MPa) by less than the mains hum."
        elif is_decisive and 0.9 < 1 - missed < cycle.share <= 1:
            doubt = f"{stress} is too near the {limit} limit ({cycle.limit_mpa:.1f} MPa) for this sample rate to tell."
        else:
            return Findings([check])
        return Findings([not_made(check, doubt)], unchecked=[doubt])

    found = held(CONTINUOUS, running, "continuous", how, "The shaft only passed through a barred range.")
    found += held(TRANSIENT, tally.passing, "transient", "", "The shaft ran only at speeds that have no such limit.")
    if tally.beyond_s and tally.rule:
        found += Findings(
            unchecked=[
                f"For {tally.beyond_s:,.1f} s the shaft ran at up to {tally.fastest_rpm:.1f} rpm, beyond the "
                f"{tally.rule.top_rpm:.1f} rpm at which the vibration limit ends. That time was held to the last "
                "limit, which can fail it but not pass it. Give vibration.continuous_limit for those speeds."
            ]
        )
        if found.checks[0].passes:
            found.checks[0] = not_made(found.checks[0], "The speed went beyond the limit's range.")
    if not dwells and (episodes.begins_over or episodes.last_over_until_s > ticks.end_s) and not found.failures:
        cut = (
            f"The record {'begins' if episodes.begins_over else 'ends'} over the continuous limit, so it cannot show "
            "that the shaft only passed through."
        )
        found.checks[0] = not_made(found.checks[0], cut)
        found.unchecked.append(cut)
    elif not dwells and episodes.longest_over_s >= STEADY_S:
        found.cautions.append(
            f"From {episodes.longest_start_s:.0f} s the stress was over the continuous limit for "
            f"{episodes.longest_over_s:,.0f} s while the speed moved on. That was taken as a slow measuring sweep; in "
            "service the range must be passed rapidly."
        )
    return found


def in_words(ranges: list[BarredRange]) -> str:
    listed = ", ".join("–".join(dict.fromkeys((f"{part.from_rpm:.1f}", f"{part.to_rpm:.1f}"))) for part in ranges[:3])
    return f"{listed} rpm" + f" and {len(ranges) - 3} more" * (len(ranges) > 3)


def _width_rpm(ranges: list[BarredRange]) -> float:
    return sum(part.to_rpm - part.from_rpm for part in ranges)


def _range_findings(barring: Barring, particulars: Particulars) -> Findings:
    top_rpm = max(part.to_rpm for part in barring.in_force)
    limit_rpm = 0.8 * particulars.number(KEYS.engine.mcr_speed_rpm)
    if given := particulars.ship.vibration.transient_limit:
        limit_rpm = max(limit_rpm, given[-1].speed_rpm)
    reason = f"The barred range reaches {top_rpm:.1f} rpm, and none is allowed above {limit_rpm:.1f} rpm."
    if barring.approved is None or top_rpm > barring.approved.to_rpm:
        reason = f"Speeds up to {top_rpm:.1f} rpm would have to be barred, and none may be above {limit_rpm:.1f} rpm."
    if barring.approved is None and barring.over_limit[-1].to_rpm <= limit_rpm:
        reason += " If the class accepts the narrower range that was measured, give it as vibration.barred_range_rpm."
    found = Findings([replace(TOP, value=top_rpm, limit=limit_rpm, reason=reason)])
    if not barring.over_limit:
        return found
    over = f"The stress is over the continuous limit at {in_words(barring.over_limit)}"
    is_quick = math.isinf(barring.slowly_rpm[0])
    if (approved := barring.approved) is None:
        found.checks.append(not_made(_APPROVED, "It needs vibration.barred_range_rpm."))
        doubt = " It was passed quickly, and reads late: confirm the range by a slow sweep." * is_quick
        if found.checks[0].passes:
            barred = f"{in_words(barring.ranges)} must be barred and only passed through"
            why = "the stress there is over the continuous limit"
            if _width_rpm(barring.over_limit) < _MUCH_THE_SAME * _width_rpm(barring.ranges):
                why = (
                    f"the stress is over the continuous limit at {in_words(barring.over_limit)}, which the rule widens"
                )
            found.cautions.append(f"{barred}: {why}.{doubt}")
        return found

    def beyond(lowest_rpm: float, highest_rpm: float) -> float:
        return max(0.0, 1 - lowest_rpm / approved.from_rpm, highest_rpm / approved.to_rpm - 1)

    reason = f"{over}, which reaches beyond the approved range, {in_words([approved])}."
    check = replace(_APPROVED, value=100 * beyond(*barring.slowly_rpm), limit=100 * _TACHOMETER, reason=reason)
    if is_quick:
        check = not_made(check, "The range was only passed quickly, when a resonance reads late.")
    if (
        check.passes is not False
        and beyond(barring.over_limit[0].from_rpm, barring.over_limit[-1].to_rpm) > _TACHOMETER
    ):
        found.cautions.append(f"{reason} A quick passage reads late: check it by a slow sweep.")
    return found + Findings([check])


def _passage_findings(barring: Barring, ticks: Ticks, particulars: Particulars, is_sweep: bool) -> Findings:
    longest = max(barring.passages, key=lambda passage: passage.duration_s, default=None)
    if longest is None:
        return Findings([not_made(_PASSAGE, "The shaft did not enter the range.")])
    took = f"The longest took {longest.duration_s:.1f} s."
    if not particulars.has(KEYS.vibration.max_passage_s):
        return Findings([not_made(_PASSAGE, f"It needs vibration.max_passage_s. {took}")])
    limit_s = particulars.number(KEYS.vibration.max_passage_s)
    if is_sweep:
        remark = f"As asked, the record was taken as a measuring sweep, and not held to the approved time. {took}"
        return Findings([replace(_PASSAGE, limit=limit_s, reason=remark)], cautions=[remark])
    reason = (
        f"From {longest.start_s:.1f} s the shaft spent {longest.duration_s:.1f} s in the barred range, and "
        f"{limit_s:g} s are approved. If this was a measuring sweep, add --sweep."
    )
    check = replace(_PASSAGE, value=longest.duration_s, limit=limit_s, reason=reason)
    if check.passes and any(part.start_s <= ticks.start_s or part.end_s >= ticks.end_s for part in barring.passages):
        cut = "The record begins or ends within the barred range, so that passage could not be timed."
        return Findings([not_made(check, cut)], unchecked=[cut])
    return Findings([check])
