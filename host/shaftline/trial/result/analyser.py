"""Everything that is worked out from a shaft's stress and speed, in one pass."""

from collections import deque
from collections.abc import Callable, Iterator
from functools import partial

import numpy as np

from ...base.arrays import Extent
from ...base.cores import feed_each
from ...base.errors import InputError
from ...propeller import SlipWatch, has_fit
from ...ship.keys import KEYS
from ...ship.particulars import Particulars
from ...signals.block import Block
from ...signals.gauges.bridge import power_kw
from ...signals.gauges.calibration import knm_per_mpa
from ...signals.screening.droop import converter_gain
from ...signals.screening.quality import SpanLog, is_slow_log
from ...signals.thinning import Envelope
from ..fatigue.stream import FatigueAnalyser, fatigue_method
from ..judge.judge import Judge
from ..vibration.orders import OrderTracker
from ..vibration.tones import HumListener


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
        is_from_node: bool = False,
    ) -> None:
        self.sample_rate_hz = sample_rate_hz
        self.has_speed = has_speed
        self.damage_only = damage_only
        method = fatigue_method(particulars, has_speed)
        self.speed_screen = method.speed_screen(sample_rate_hz)
        self.judge = Judge(
            particulars,
            sample_rate_hz,
            has_speed=has_speed,
            start_s=start_s,
            sees_vibration=not damage_only,
            is_prompt=False,
        )
        self.faults, self.gaps = self.judge.faults, self.judge.gaps
        self.fatigue = FatigueAnalyser(
            method,
            sample_rate_hz,
            self.judge.log.add_damage if has_speed and not damage_only else None,
            counts_peaks=not damage_only and not is_slow_log(sample_rate_hz),
            for_plots=for_plots,
        )
        gain = partial(converter_gain, sample_rate_hz=sample_rate_hz) if is_from_node else np.ones_like
        self.orders = OrderTracker(particulars, sample_rate_hz, gain) if self.judge.tally else None
        self.listener = HumListener(sample_rate_hz)
        self.slip = _slip_watch(particulars, has_speed)
        self.line = None
        if particulars.ship.drivetrain.has_diameters and not damage_only:
            from ...torsion import measuring_model  # most ships need not wait for these
            from ..sections.watch import LineWatch

            model, sees = measuring_model(particulars), self.judge.tally is not None
            self.line = LineWatch(particulars, model, sample_rate_hz, has_speed=has_speed, sees_vibration=sees)
        self.knm_per_mpa = knm_per_mpa(particulars)
        self.design_life_years = particulars.value(KEYS.ship.design_life_years)
        self.stress_trace = Envelope()
        self.speed_trace = Envelope(max_bins=2048)
        self.start_s = start_s
        self._for_plots = for_plots
        self._sound: deque[Block] = deque()  # judged, and yet to be watched

    @property
    def end_s(self) -> float:
        return self.judge.end_s

    @property
    def duration_s(self) -> float:
        return round(self.end_s - self.start_s, 9)

    @property
    def samples(self) -> int:
        return self.judge.log.samples

    @property
    def stress_mpa(self) -> Extent:
        return self.judge.log.extents()[1]

    @property
    def speed_rpm(self) -> Extent | None:
        return self.judge.log.extents()[0] if self.has_speed else None

    @property
    def power_kw(self) -> Extent | None:
        return self.judge.log.extents()[2].scaled(power_kw(self.knm_per_mpa, 1.0)) if self.has_speed else None

    @property
    def clipping(self) -> SpanLog:
        return self.faults.clipping

    def feed_all(self, blocks: Iterator[Block]) -> None:
        takers: list[Callable[[Block], object]]
        takers = [self.fatigue.feed_rainflow, self._judge, self._track, self.fatigue.feed_peaks]
        takers += [self._trace] * self._for_plots + [lambda _: self._watch_sound()] * bool(self.line or self.slip)
        feed_each(self.speed_screen.over(blocks), takers)

    def _judge(self, block: Block) -> None:
        sound = self.judge.feed(block)
        if self.line or self.slip:
            self._sound += sound

    def _track(self, block: Block) -> None:
        if self.orders:
            self.orders.feed(block)
        self.listener.feed(block)

    def _trace(self, block: Block) -> None:
        self.stress_trace.add(block)
        self.speed_trace.add(block.with_values(block.speed_rpm))

    def _watch_sound(self) -> None:
        """It may run beside `_judge`."""
        while self._sound:
            block = self._sound.popleft()
            if self.line:
                self.line.feed([block])
            if self.slip:
                self.slip.feed(block.with_values(block.values * self.knm_per_mpa))

    def finish(self, length: int) -> None:
        """`length` counts the input's samples, the missing ones too."""
        self.fatigue.finish()
        self._sound += self.judge.finish(length)
        self._watch_sound()
        if self.line:
            self.line.finish()
