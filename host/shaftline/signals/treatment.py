"""Cuts a signal to the span that was asked for, and despikes or filters it if that was asked for too."""

import math
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

import numpy as np

from ..base.errors import InputError
from ..base.progress import OnProgress
from .block import EMPTY_BLOCK, Block
from .screening import lowpass
from .screening.fault_flags import NOTABLE_STRESS_MPA, SPIKE, Screen
from .screening.quality import is_slow_log
from .source import Calibrated, Selection, Signal, Source

# In samples: a time that was rounded in the file, or in arithmetic, is still on the edge of the span.
_EDGE_SLACK = 0.01
_PIECE_SAMPLES = 1 << 19  # each step here copies a block, so a recording's are cut smaller


def as_selected(
    channel: Calibrated, selection: Selection, source: Source, stress: Calibrated | None = None
) -> Calibrated:
    """`stress` is the same signal in MPa, so that each of its scalings loses the same spikes."""
    if selection.start is not None or selection.end is not None:
        start_s = 0.0 if selection.start is None else source.seconds_at("--from", selection.start)
        end_s = math.inf if selection.end is None else source.seconds_at("--to", selection.end)
        if start_s >= end_s:
            raise InputError(f"--from is {start_s:g} s and --to is {end_s:g} s. Give the earlier time to --from.")
        span = f"from {start_s:g} s to {'the end' if end_s == math.inf else f'{end_s:g} s'}"
        signal = SpanOfSignal(channel.signal, start_s, end_s, source.path)
        channel = replace(channel, signal=signal, start_s=start_s, facts={**channel.facts, "Span": span})
    if not selection.despike and selection.lowpass_hz is None:
        return channel
    rate_hz = channel.signal.sample_rate_hz
    if selection.lowpass_hz is not None and not 1e-5 * rate_hz <= selection.lowpass_hz < rate_hz / 2:
        raise InputError(
            f"{source.path}: --lowpass is {selection.lowpass_hz:g} Hz. At {rate_hz:g} samples a second, give "
            f"{1e-5 * rate_hz:g} Hz or more, and less than {rate_hz / 2:g} Hz."
        )
    notable = NOTABLE_STRESS_MPA / abs(stress.factor) if stress else math.inf
    treated = TreatedSignal(channel.signal, notable if selection.despike else None, selection.lowpass_hz)
    return replace(channel, signal=treated, untreated=channel, facts={**channel.facts, "Treatment": str(treated)})


def first_number_of(signal: Signal) -> int:
    """The input's own number for the signal's sample 0. It is known once a sample has been read."""
    return signal.first_number if isinstance(signal, _Wrapper) else 0


class _Wrapper:
    def __init__(self, inner: Signal) -> None:
        self._inner = inner
        self.sample_rate_hz = inner.sample_rate_hz
        self.has_speed = inner.has_speed

    @property
    def first_number(self) -> int:
        return first_number_of(self._inner)

    @property
    def length(self) -> int:
        return self._inner.length

    @property
    def unused_samples(self) -> int:
        return self.unused_between(0, self.length)

    def unused_between(self, first_number: int, end_number: int) -> int:
        return self._inner.unused_between(first_number, end_number)

    def _pieces(self, on_progress: OnProgress) -> Iterator[Block]:
        for block in self._inner.blocks(on_progress):
            yield from (block[first : first + _PIECE_SAMPLES] for first in range(0, len(block), _PIECE_SAMPLES))


class SpanOfSignal(_Wrapper):
    """The samples from `start_s` up to `end_s`, numbered from 0. Times stay the input's own."""

    def __init__(self, inner: Signal, start_s: float, end_s: float, path: Path) -> None:
        super().__init__(inner)
        slack_s = _EDGE_SLACK / inner.sample_rate_hz
        self._edges_s = start_s - slack_s, end_s - slack_s
        self._asked_end_s = end_s
        self._path = path
        self._first_number = self._end_number = 0
        self._notes: list[str] = []

    @property
    def first_number(self) -> int:
        return self._first_number

    @property
    def length(self) -> int:
        return self._end_number - self._first_number

    @property
    def warnings(self) -> list[str]:
        return [*self._inner.warnings, *self._notes]

    def unused_between(self, first_number: int, end_number: int) -> int:
        return self._inner.unused_between(self._first_number + first_number, self._first_number + end_number)

    def blocks(self, on_progress: OnProgress) -> Iterator[Block]:
        (start_s, end_s), rate_hz = self._edges_s, self.sample_rate_hz
        after_number, last_s, found, beyond = 0, 0.0, False, EMPTY_BLOCK
        for block in self._pieces(on_progress):
            first, end = np.searchsorted(block.time_s, self._edges_s)
            if first < end and not found:
                # Samples that are missing between the edge and the first one present belong to the span.
                earliest = int(block.number[first - 1]) + 1 if first else after_number
                at_edge = int(block.number[first]) - int((block.time_s[first] - start_s) * rate_hz)
                self._first_number, found = max(earliest, at_edge), True
            if end:
                after_number, last_s = int(block.number[end - 1]) + 1, float(block.time_s[end - 1])
            if first < end:
                inside = block[first:end]
                numbers = inside.number - self._first_number
                yield Block(numbers, inside.time_s, inside.values, inside.speed_rpm, inside.clipped)
            if len(beyond := block[end:]):
                break
        if not found:
            where = "none was recorded then" if len(beyond) else f"the last is at {last_s:g} s"
            raise InputError(f"{self._path}: there is no sample between --from and --to; {where}. Choose another span.")
        limit = int(beyond.number[0]) if len(beyond) else self._inner.length
        self._end_number = int(min(limit, after_number + (end_s - last_s) * rate_hz))
        input_end_s = last_s + (limit - after_number + 1) / rate_hz
        if not len(beyond) and input_end_s + 1 / rate_hz < end_s < math.inf:
            self._notes = [f"--to is {self._asked_end_s:g} s, but the input ends at {input_end_s:g} s."]


class TreatedSignal(_Wrapper):
    def __init__(self, inner: Signal, notable_spike: float | None, lowpass_hz: float | None) -> None:
        """`notable_spike` is as `Screen` takes it, or None to leave spikes in."""
        super().__init__(inner)
        self._notable_spike = notable_spike
        self._lowpass_hz = lowpass_hz
        self._mended_samples = 0

    def __str__(self) -> str:
        steps = []
        if self._notable_spike is not None:
            steps.append(f"{'no' if is_slow_log(self.sample_rate_hz) else 'lone'} spikes removed (--despike)")
        if self._lowpass_hz:
            steps.append(f"low-pass filtered at {self._lowpass_hz:g} Hz, Butterworth of order {lowpass.ORDER}")
        return "; ".join(steps)

    @property
    def warnings(self) -> list[str]:
        warnings = list(self._inner.warnings)
        if self._mended_samples:
            warnings.append(
                f"As asked, spikes were removed: their samples ({self._mended_samples:,}) were put on the line between "
                "their neighbours."
            )
        if self._notable_spike is not None and is_slow_log(self.sample_rate_hz):
            warnings.append("--despike removed nothing: in so slow a log, any leap may be the ship's own.")
        if self._lowpass_hz:
            warnings.append(f"As asked, the signal was low-pass filtered at {self._lowpass_hz:g} Hz.")
        return warnings

    def blocks(self, on_progress: OnProgress) -> Iterator[Block]:
        blocks = self._pieces(on_progress)
        if self._notable_spike is not None:
            blocks = self._despiked(blocks, Screen(self.sample_rate_hz, self.has_speed, self._notable_spike))
        if self._lowpass_hz:
            blocks = map(lowpass.LowPass(self._lowpass_hz, self.sample_rate_hz).feed, blocks)
        return blocks

    def _despiked(self, blocks: Iterator[Block], screen: Screen) -> Iterator[Block]:
        self._mended_samples = 0
        for flagged in screen.over(blocks):
            is_spike = flagged.flags == SPIKE
            self._mended_samples += int(is_spike.sum())
            yield flagged.block.with_values(flagged.mended).with_clipped(flagged.block.clipped & ~is_spike)
