"""One bridge of a recording as a signal in mV/V, with the shaft's speed beside it."""

import math
from collections.abc import Callable, Iterator

import numpy as np

from shaftline_wire.messages import DATA_EDGES_LOST, MODE_MEASURE

from ...base.arrays import Flags, Floats, Integers, true_runs
from ...base.compiled import compiled
from ...base.progress import OnProgress
from ...base.read_ahead import read_ahead
from ...base.vectors import fetch_ahead
from ...recording import converter
from ...recording.clock import Timebase
from ...recording.converter import FULL_SCALE_CODE, LEAST_EXCITATION_V
from ...recording.reader import Recording, Run
from ..block import EMPTY_BLOCK, Block, EvenBlock, SpeedJoiner
from ..gauges.pickup import SpeedTracker


@compiled
def _scale(
    codes: converter.Codes, frame_lengths: Integers, per_code: Floats, zero: float, factor: float
) -> tuple[Floats, Flags]:
    """The values, and which are clipped, as `converter.is_clipped`."""
    values, clipped, first = np.empty(len(codes)), np.empty(len(codes), np.bool_), 0
    for frame in range(len(frame_lengths)):
        length, each = min(frame_lengths[frame], len(codes) - first), per_code[frame]
        for at in range(first, first + length, 16):
            fetch_ahead(values, at, 16)
            fetch_ahead(codes, at, 1)
        for offset in range(length):
            code = codes[np.uint64(first + offset)]
            values[np.uint64(first + offset)] = (each * code - zero) * factor
            clipped[np.uint64(first + offset)] = (code >= FULL_SCALE_CODE - 1) | (code <= -FULL_SCALE_CODE)
        first += length
    return values, clipped


def bridge_block(run: Run, channel: int, timebase: Timebase, zero: float = 0.0, factor: float = 1.0) -> Block:
    """The run's samples of one bridge as (mV/V − zero) × factor, less those taken with no excitation.

    Its speeds are a view of one zero, which `SpeedJoiner` replaces.
    """
    excitation_v = converter.excitation_v(run.excitation_codes, run.settings.divider_ppm)
    is_powered = excitation_v >= LEAST_EXCITATION_V
    mv_per_v_per_code = (
        1e3 * converter.input_v(1.0, run.settings.gain(channel)) / np.maximum(excitation_v, LEAST_EXCITATION_V)
    )
    codes = np.ascontiguousarray(run.codes[channel])
    values, clipped = _scale(codes, run.frame_lengths, mv_per_v_per_code, float(zero), float(factor))
    clock = float(timebase.start_s), float(timebase.rate_hz)
    block = EvenBlock(int(run.first_number), clock, values, np.broadcast_to(0.0, len(values)), clipped)
    return block if is_powered.all() else block[np.repeat(is_powered, run.frame_lengths)]


class PickupReader:
    """Feeds a node's edges, run by run, to the speed tracker."""

    def __init__(self, timebase: Timebase, magnets: int, inverted: bool) -> None:
        self._timebase = timebase
        self._sign = -1.0 if inverted else 1.0
        self._next_number = 0
        self.unread_s = 0.0
        self.tracker = SpeedTracker(magnets, timebase.start_s)

    def feed(self, run: Run) -> tuple[Floats, Floats, float]:
        """As `SpeedTracker.take`."""
        # A sample stands for an instant one filter delay before its number; an edge has no such delay.
        delay_s = converter.filter_delay_s(run.settings.sample_rate_hz)
        end_number = run.first_number + run.sample_count
        seen_s, start_s, end_s = (
            self._timebase.time_s(np.array([self._next_number, run.first_number, end_number])) + delay_s
        )
        if run.first_number > self._next_number:
            self.tracker.skip(seen_s, start_s)
        self._next_number = end_number
        if run.flags & DATA_EDGES_LOST:
            self.tracker.skip(start_s, end_s)
            self.unread_s += end_s - start_s
        else:
            self.tracker.add_edges(self._timebase.time_s(run.edge_numbers) + delay_s, run.edge_codes)
        times_s, speeds_rpm, settled_s = self.tracker.take(end_s)
        return times_s, self._sign * speeds_rpm + 0.0, settled_s


class RecordedSignal:
    def __init__(self, recording: Recording, node: int, channel: int, pickup: tuple[int, int, bool] | None) -> None:
        """`pickup` is the node that has it, its magnets, and whether it is inverted."""
        self._recording = recording
        self._node = node
        self._channel = channel
        self._pickup = pickup
        self.sample_rate_hz: float = recording.sample_rate_hz(node)
        self.has_speed = pickup is not None
        self.length = recording.length(node)
        self._checking = self._unpowered = 0
        self._unused: list[tuple[int, int]] = []  # each stretch's first number, and the one after its last
        self._never_turned = False
        self._unread_pickup_s = 0.0
        self.watchers: list[Callable[[Run], None]] = []  # each is shown the raw runs of the next pass, and of no later

    @property
    def unused_samples(self) -> int:
        return self._checking + self._unpowered

    def unused_between(self, first_number: int, end_number: int) -> int:
        return sum(max(0, min(end, end_number) - max(first, first_number)) for first, end in self._unused)

    @property
    def warnings(self) -> list[str]:
        warnings = []
        if self._checking:
            warnings.append(f"{self._checking:,} samples were taken during a shunt or self-test, and were left out.")
        if self._unpowered:
            warnings.append(
                f"{self._unpowered:,} samples were taken with under {LEAST_EXCITATION_V:g} V on the bridge, and were "
                "left out. Check the excitation leads for a short."
            )
        if self._unread_pickup_s:
            warnings.append(
                f"For {self._unread_pickup_s:.1f} s the pickup gave more edges than the node can carry, so the speed "
                "there is bridged. Check the switches for chatter, or use fewer magnets."
            )
        if self._never_turned:
            warnings.append(
                "The pickup gave edges but no whole turn, so speed reads zero. If the shaft turned, check that "
                "both Hall switches work and that their pulses overlap."
            )
        return warnings

    def blocks(self, on_progress: OnProgress) -> Iterator[Block]:
        return self.scaled_blocks(on_progress, 0.0, 1.0)

    def scaled_blocks(self, on_progress: OnProgress, zero: float, factor: float) -> Iterator[Block]:
        runs = self._measured_runs(on_progress, zero, factor)
        if self._pickup is None:
            yield from (block.with_speed(np.zeros(len(block))) for _, block in runs)
            return
        pickup_node, magnets, inverted = self._pickup
        pickup = PickupReader(self._recording.timebase(pickup_node), magnets, inverted)
        other_runs = None if pickup_node == self._node else self._recording.runs(pickup_node)
        joiner, settled_s = SpeedJoiner(), -math.inf
        for run, block in runs:
            if other_runs is None:
                times_s, speeds_rpm, settled_s = pickup.feed(run)
                joiner.add_speeds(times_s, speeds_rpm)
            while other_runs is not None and len(block) and settled_s < block.time_at(-1):
                if (other := next(other_runs, None)) is None:
                    settled_s = math.inf
                else:
                    times_s, speeds_rpm, settled_s = pickup.feed(other)
                    joiner.add_speeds(times_s, speeds_rpm)
            # A run late: by now the whole of the block before is settled, and it need not be cut and joined.
            yield joiner.release(settled_s)
            joiner.add_samples(block)
        yield joiner.release(math.inf)
        self._never_turned, self._unread_pickup_s = pickup.tracker.pass_count < 2, pickup.unread_s

    def _measured_runs(self, on_progress: OnProgress, zero: float, factor: float) -> Iterator[tuple[Run, Block]]:
        timebase = self._recording.timebase(self._node)
        self._checking, self._unpowered, self._unused = 0, 0, []
        for run in read_ahead(self._watched_runs()):
            is_load = run.mode == MODE_MEASURE
            block = bridge_block(run, self._channel, timebase, zero, factor) if is_load else EMPTY_BLOCK
            if len(block) < run.sample_count:
                self._note_unused(run, block)
            yield run, block
            on_progress((run.first_number + run.sample_count) / self.length)

    def _watched_runs(self) -> Iterator[Run]:
        watchers, self.watchers = self.watchers, []
        for run in self._recording.runs(self._node):
            for watch in watchers:
                watch(run)
            yield run

    def _note_unused(self, run: Run, used: Block) -> None:
        if run.mode == MODE_MEASURE:
            self._unpowered += run.sample_count - len(used)
        else:
            self._checking += run.sample_count
        is_unused = np.ones(run.sample_count, np.bool_)
        is_unused[used.number - run.first_number] = False
        firsts, lasts = true_runs(is_unused)
        self._unused += zip((run.first_number + firsts).tolist(), (run.first_number + lasts + 1).tolist(), strict=True)
