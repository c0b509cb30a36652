"""Where a signal has spikes, lies flat, or is clipped."""

import math

import numpy as np

from ...base.arrays import Flags, Integers
from ..block import Block
from ..source import Calibrated
from . import fault_flags
from .fault_flags import Flagged, Screen
from .quality import SPANS_KEPT, FlagLog, SpanLog


class _Rail:
    """The samples at the signal's greatest or least value so far, which is a rail if the signal dwells there."""

    def __init__(self) -> None:
        self.level = math.nan
        self.log = FlagLog()
        self._evidence = 0

    @property
    def is_clipping(self) -> bool:
        return self._evidence >= 2

    def feed(self, flagged: Flagged, level: float, extremes: Integers) -> None:
        if level != self.level:
            self.level, self.log, self._evidence = level, FlagLog(), 0
        if not len(extremes):
            self.log.skip(len(flagged.block))
            return
        at_level = extremes[flagged.block.values[extremes] == level]
        self.log.feed_places(flagged.block, at_level)
        found = flagged.flags[at_level]
        self._evidence += int(
            np.count_nonzero(found & fault_flags.PLATEAU) + 2 * np.count_nonzero(found & fault_flags.LONG_PLATEAU)
        )


class Faults:
    """Feed it blocks, then call `finish`. Until then all but the converter's own clipping is a second behind."""

    def __init__(self, sample_rate_hz: float, has_speed: bool, notable: float = math.inf) -> None:
        self.screen = Screen(sample_rate_hz, has_speed, notable)
        self.spikes = FlagLog()
        self.flat_lines = FlagLog()
        self._converter_clipping = FlagLog()
        self._rails = _Rail(), _Rail()

    @property
    def clipping(self) -> SpanLog:
        """As the converter flagged it or, where it flagged none, as the signal's shape shows it."""
        if self._converter_clipping.count:
            return self._converter_clipping
        both = SpanLog()
        for rail in self._rails:
            if rail.is_clipping:
                both.spans = sorted(both.spans + rail.log.spans, key=lambda span: span.start_s)[:SPANS_KEPT]
                both.count, both.samples = both.count + rail.log.count, both.samples + rail.log.samples
        return both

    def is_clipped(self, samples: Block) -> Flags:
        return samples.clipped | np.isin(samples.values, [rail.level for rail in self._rails if rail.is_clipping])

    def feed(self, block: Block) -> list[Flagged]:
        self._converter_clipping.feed(block, block.clipped)
        return [self._note(flagged) for flagged in self.screen.feed(block)]

    def finish(self) -> Flagged:
        return self._note(self.screen.finish())

    def _note(self, flagged: Flagged) -> Flagged:
        present = flagged.present
        for log, flag in ((self.spikes, fault_flags.SPIKE), (self.flat_lines, fault_flags.FLAT)):
            if present & flag:
                log.feed(flagged.block, flagged.flags == flag)
            else:
                log.skip(len(flagged.block))
        extremes = np.flatnonzero(flagged.flags >= fault_flags.EXTREME if present & fault_flags.EXTREME else ())
        for rail, level in zip(self._rails, self.screen.state[[fault_flags.TOP, fault_flags.BOTTOM]], strict=True):
            rail.feed(flagged, float(level), extremes)
        return flagged


def screened(stress: Calibrated) -> Faults:
    faults = Faults(stress.signal.sample_rate_hz, stress.signal.has_speed, fault_flags.NOTABLE_STRESS_MPA)
    for block in stress.blocks():
        faults.feed(block)
    faults.finish()
    return faults
