"""Counts and judges each section's stress, by the code that does so at the gauges."""

import math
from dataclasses import replace

from ...base.errors import InputError
from ...ship.machinery import LimitPoint
from ...ship.particulars import Particulars
from ...signals.block import Block
from ...torsion import LimitRule, MassElastic, limit_rule
from ..fatigue.stream import FatigueAnalyser, FatigueMethod
from ..judge.fatigue_checks import Extremes
from ..judge.swings import SwingCutter
from ..judge.tally import VibrationTally
from .route import Route, Stop


def _rule_of(stop: Stop) -> LimitRule:
    """A maker's limit holds at every speed, and allows no more in passing."""
    rule = limit_rule(stop.own)
    if (limit_mpa := stop.section.keys.stress_limit_mpa) is None:
        return rule
    level = [LimitPoint(speed_rpm=speed_rpm, stress_mpa=limit_mpa) for speed_rpm in (0.0, rule.top_rpm)]
    return replace(rule, given_continuous=level, given_transient=level)


class SectionWatch:
    def __init__(self, stop: Stop, method: FatigueMethod, sample_rate_hz: float, *, sees_vibration: bool) -> None:
        self.fatigue = FatigueAnalyser(method, sample_rate_hz, counts_peaks=False)
        self.extremes = Extremes(-math.inf, 0.0, math.inf, 0.0)
        self.tally: VibrationTally | None = None
        self.unseen = ""  # why it has no limits, where the gauges have
        self._cutter = SwingCutter(sample_rate_hz, stop.own.ship.engine.strokes)
        if sees_vibration and (law := method.law):
            try:
                self.tally = VibrationTally(_rule_of(stop), sample_rate_hz, law.mcr_speed_rpm, law.mcr_stress_mpa)
            except InputError as error:
                self.unseen = str(error)

    def feed(self, block: Block) -> None:
        self.fatigue.feed(block)
        top, bottom = (
            (float(block.values[at]), float(block.time_s[at])) for at in (block.values.argmax(), block.values.argmin())
        )
        known = self.extremes
        self.extremes = Extremes(
            *max((known.top_mpa, known.top_s), top), *min((known.bottom_mpa, known.bottom_s), bottom)
        )
        if self.tally and len(swings := self._cutter.feed(block)):
            self.tally.add(swings)

    def finish(self) -> None:
        self.fatigue.finish()
        if self.tally:
            self.tally.add(self._cutter.open_swing(), is_last=True)


class LineWatch:
    """Feed it the sound blocks of the gauges' stress; then `finish`."""

    def __init__(
        self,
        particulars: Particulars,
        model: MassElastic,
        sample_rate_hz: float,
        *,
        has_speed: bool,
        sees_vibration: bool,
        is_prompt: bool = False,
    ) -> None:
        self.route = route = Route(
            particulars,
            model,
            sample_rate_hz,
            has_speed=has_speed,
            deliver=lambda place, block: self.watches[place].feed(block),
            is_prompt=is_prompt,
        )
        self.watches: dict[int, SectionWatch] = {
            place: SectionWatch(stop, stop.method, route.rate_hz, sees_vibration=sees_vibration)
            for place, stop in enumerate(route.stops)
            if stop.method
        }

    def feed(self, blocks: list[Block]) -> None:
        for block in blocks:
            self.route.feed(block)

    def finish(self) -> None:
        self.route.finish()
        for watch in self.watches.values():
            watch.finish()
