"""Everything that is worked out from a shaft's stress and speed, in one pass."""

from collections.abc import Iterator

import numpy as np

from ...base.arrays import Extent, RunningExtent
from ...base.errors import InputError
from ...base.read_ahead import read_ahead
from ...propeller import SlipWatch, has_fit
from ...ship.keys import KEYS
from ...ship.particulars import Particulars
from ...signals.block import Block
from ...signals.gauges.bridge import power_kw
from ...signals.gauges.calibration import knm_per_mpa
from ...signals.screening.fault_flags import NOTABLE_STRESS_MPA
from ...signals.screening.faults import Faults
from ...signals.screening.quality import FlagLog, GapLog, SpanLog
from ...signals.thinning import Envelope
from ..fatigue.stream import FatigueAnalyser, fatigue_method
from ..manoeuvres.log import ShaftLog
from ..vibration.orders import OrderTracker

# A shaft at rest carries no such share of its stress at MCR, so a speed of zero beside it is a dead pickup.
_LOADED_SHARE = 0.2


def _slip_watch(particulars: Particulars, has_speed: bool) -> SlipWatch | None:
    """A fit that cannot be calculated must not stand in the way of the damage."""
    try:
        return SlipWatch(particulars, has_speed=has_speed) if has_fit(particulars) else None
    except InputError as error:
        particulars.warn(f"The slip margin was not calculated: {error}")
        return None


class Analyser:
    """Give `feed_all` the blocks of stress in MPa, then call `finish`."""

    def __init__(
        self,
        particulars: Particulars,
        sample_rate_hz: float,
        has_speed: bool,
        *,
        for_plots: bool,
        damage_only: bool,
        start_s: float,
    ) -> None:
        self.sample_rate_hz = sample_rate_hz
        self.has_speed = has_speed
        self.damage_only = damage_only
        self.log = ShaftLog(start_s)
        self.fatigue = FatigueAnalyser(
            fatigue_method(particulars, has_speed),
            sample_rate_hz,
            self.log.add_damage if has_speed and not damage_only else None,
            counts_peaks=not damage_only,
        )
        self.orders = OrderTracker(particulars, sample_rate_hz) if has_speed and not damage_only else None
        self.slip = _slip_watch(particulars, has_speed)
        self.knm_per_mpa = knm_per_mpa(particulars)
        self.design_life_years = particulars.value(KEYS.ship.design_life_years)
        self.stress_mpa = RunningExtent()
        self.speed_rpm = RunningExtent()
        self._stress_times_speed = RunningExtent()
        self.gaps = GapLog(sample_rate_hz)
        self.faults = Faults(sample_rate_hz, has_speed, NOTABLE_STRESS_MPA)
        self.loaded_at_rest = FlagLog()
        self.stress_trace = Envelope()
        self.speed_trace = Envelope(max_bins=2048)
        self.start_s = self.end_s = start_s
        self._for_plots = for_plots
        self._next_number = 0

    @property
    def duration_s(self) -> float:
        return round(self.end_s - self.start_s, 9)

    @property
    def power_kw(self) -> Extent | None:
        product = self._stress_times_speed.result()
        return product and product.scaled(power_kw(self.knm_per_mpa, 1.0))

    @property
    def clipping(self) -> SpanLog:
        return self.faults.clipping

    def feed_all(self, blocks: Iterator[Block]) -> None:
        """On two threads, with about half of the work each: one reads and tracks orders, and one does the rest."""

        def tracked() -> Iterator[Block]:
            for block in filter(len, blocks):
                if self.orders:
                    self.orders.feed(block)
                yield block

        for block in read_ahead(tracked()):
            self._feed(block)

    def _feed(self, block: Block) -> None:
        self.faults.feed(block)
        if self.orders:
            self.log.feed(block)
        self.fatigue.feed(block)
        if self.slip:
            self.slip.feed(block.with_values(block.values * self.knm_per_mpa))
        self.gaps.feed(block)
        if law := self.fatigue.method.law:
            self.stress_mpa.add_with(block.values, self.speed_rpm, block.speed_rpm, self._stress_times_speed)
            if (is_at_rest := block.speed_rpm == 0).any():
                is_at_rest &= np.abs(block.values) > _LOADED_SHARE * law.mcr_stress_mpa
            self.loaded_at_rest.feed(block, is_at_rest)
        else:
            self.stress_mpa.add(block.values)
        if self._for_plots:
            self.stress_trace.add(block.number, block.time_s, block.values)
            self.speed_trace.add(block.number, block.time_s, block.speed_rpm)
        self._next_number = int(block.number[-1]) + 1
        self.end_s = float(block.time_s[-1]) + 1 / self.sample_rate_hz

    def finish(self, length: int) -> None:
        """`length` counts the input's samples, the missing ones too."""
        self.fatigue.finish()
        self.faults.finish()
        self.end_s = round(self.end_s + (length - self._next_number) / self.sample_rate_hz, 9)
        self.gaps.finish(length, self.end_s)
