"""A table's column of pulses, and perhaps one of direction, as the shaft's speed."""

import math
import re
from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from ...base.arrays import Floats
from ...base.errors import InputError
from ...base.progress import unwatched
from ...formats.table import Table
from ..columns import warn_once
from ..origin import PulseFindings, Used
from ..pulses.direction import by_majority, from_level, from_second_pickup
from ..pulses.edges import EdgeFinder, Trigger, without_bounces
from ..pulses.speed import Stretch, Tachometer
from ..pulses.trigger import Found, Windows, find_trigger
from .signal import TimedColumn

_EDGES_AT_ONCE = 1 << 16
_LEAST_SAMPLES_A_PULSE = 3.0
_LONG_GAP_S = 1.0
_FEW_PULSES = 10
_MOST_PLACED_BY_HAND = 16


@dataclass(frozen=True)
class Sampled:
    table: Table
    column: TimedColumn

    @property
    def name(self) -> str:
        return self.table.columns[self.column.index].name

    @property
    def step_s(self) -> float:
        return 1 / self.column.pace.rate_hz

    @property
    def gap_s(self) -> float:
        return max(self.column.pace.gap_s, 3.5 * self.step_s)

    def samples(self) -> Iterator[tuple[Floats, Floats]]:
        for rows in self.column.rows(self.table, [], [], unwatched):
            if (present := ~np.isnan(rows.values[1])).any():
                yield rows.values[0][present], rows.values[1][present]

    def trigger(self, windows: Windows, per_turn: int) -> Found | None:
        return find_trigger(self.samples, windows, per_turn=per_turn, step_s=self.step_s, gap_s=self.gap_s)


class _Direction:
    """A second pickup, if it has about as many pulses as the first; otherwise a level."""

    def __init__(self, sampled: Sampled, sign: float, per_turn: int, pulse_count: int) -> None:
        self.sampled, self.sign = sampled, sign
        windows = Windows(sampled.samples)
        if not len(windows.lows):
            raise InputError(f"{sampled.table.path}: {sampled.name!r} is empty. Leave out --direction.")
        found = sampled.trigger(windows, per_turn)
        self.trigger = found.trigger if found and found.count > pulse_count / 2 else None
        low, high = float(windows.highs.min()), float(windows.lows.max())
        noise = float(np.median(windows.highs - windows.lows))
        self.has_levels = high - low > max(6 * noise, 0.2 * max(abs(low), abs(high)))
        self._threshold = (low + high) / 2 if self.has_levels else 0.5
        if not self.trigger and re.search("astern|revers|후진", sampled.name, re.IGNORECASE):
            self.sign *= 1 if re.search("ahead|forw|전진", sampled.name, re.IGNORECASE) else -1

    def events(self) -> Iterator[Floats]:
        """Rows of times and of signs: the second pickup's edges, or the level's changes."""
        finder, last = self.trigger and EdgeFinder(self.trigger, self.sampled.gap_s), 0.0
        for times_s, values in self.sampled.samples():
            if finder:
                edges_s = finder.feed(times_s, values)
                yield np.array([edges_s, np.ones(len(edges_s))])
                continue
            signs = np.where(values > self._threshold, 1.0, -1.0)
            changes, last = np.diff(signs, prepend=last) != 0, float(signs[-1])
            yield np.array([times_s[changes], signs[changes]])

    def signs(self, edges_s: Floats, events: Floats) -> Floats:
        if self.trigger:
            return self.sign * from_second_pickup(edges_s, without_bounces(events[0]), self.sampled.step_s)
        return self.sign * from_level(edges_s, events[0], events[1])


class Tacho:
    """Reads the column through when it is made, so that what it found can be told beside the first result."""

    def __init__(self, pulses: Sampled, per_turn: int, direction: tuple[Sampled, float] | None) -> None:
        """With the direction's column goes −1 to turn it round."""
        self._pulses, self._per_turn = pulses, per_turn
        found = pulses.trigger(Windows(pulses.samples), per_turn)
        if found is None:
            raise self._absence()
        self.used = Used(pulses.name, f"pulses, {per_turn} a turn")
        self._trigger: Trigger = found.trigger
        self._direction = direction and _Direction(*direction, per_turn, found.count)
        self._count = self._bounces = self._doubted = 0
        meter = Tachometer(per_turn, pulses.step_s)
        slowest_rpm, fastest_rpm = math.inf, 0.0
        for _, speeds_rpm in self._points(meter):
            sizes_rpm = np.abs(speeds_rpm)
            slowest_rpm, fastest_rpm = min(slowest_rpm, sizes_rpm.min()), max(fastest_rpm, sizes_rpm.max())
        if not fastest_rpm:
            raise self._absence()
        self.findings = PulseFindings(
            per_turn=per_turn,
            count=self._count - meter.doubled,
            missed=meter.missed,
            doubled=meter.doubled + self._bounces,
            threshold=self._trigger.high,
            hysteresis=self._trigger.high - self._trigger.low,
            unevenness_percent=None if meter.spacing is None else 100 * float(np.abs(meter.spacing - 1).max()),
            direction=direction[0].name if direction else None,
        )
        doubts = list(self._doubts(meter, fastest_rpm))
        self.findings = replace(self.findings, is_doubtful=bool(doubts))
        for warning in (*doubts, *self._remarks(slowest_rpm, fastest_rpm)):
            warn_once(pulses.table, warning)

    def points(self) -> Iterator[tuple[Floats, Floats]]:
        return self._points(Tachometer(self._per_turn, self._pulses.step_s))

    def _points(self, meter: Tachometer) -> Iterator[tuple[Floats, Floats]]:
        self._count = self._bounces = self._doubted = 0
        coming, events, last_s = self._direction.events() if self._direction else iter(()), np.empty((2, 0)), -math.inf
        for start_s, end_s, found_s in self._stretches():
            edges_s = without_bounces(found_s)
            self._count += int((edges_s > start_s).sum())
            self._bounces += len(found_s) - len(edges_s)
            signs = np.ones(len(edges_s))
            if self._direction:
                while not (events[0] > end_s).any() and (more := next(coming, None)) is not None:
                    events = np.hstack((events, more))
                read = self._direction.signs(edges_s, events)
                signs = by_majority(read)
                self._doubted += int((read != signs).sum())
                events = events[:, max(0, int(np.searchsorted(events[0], end_s)) - 1) :]
            times_s, speeds_rpm = meter.points(Stretch(start_s, end_s, edges_s, signs))
            if (is_new := times_s > last_s).any():
                last_s = float(times_s[-1])
                yield times_s[is_new], speeds_rpm[is_new]

    def _stretches(self) -> Iterator[tuple[float, float, Floats]]:
        """Cut at long gaps in the samples, and at every so many edges: never where the blocks happen to end."""
        finder, edges_s = EdgeFinder(self._trigger, self._pulses.gap_s), np.empty(0)
        start_s = last_s = math.nan
        for times_s, values in self._pulses.samples():
            start_s = float(times_s[0]) if math.isnan(start_s) else start_s
            edges_s = np.append(edges_s, finder.feed(times_s, values))
            before_s, last_s = np.append(last_s, times_s[:-1]), float(times_s[-1])
            gaps = np.flatnonzero(times_s - before_s > max(_LONG_GAP_S, self._pulses.gap_s))
            for end_s, next_s in [*zip(before_s[gaps].tolist(), times_s[gaps].tolist(), strict=True), (last_s, None)]:
                while (count := int(np.searchsorted(edges_s, end_s, side="right"))) > 2 * _EDGES_AT_ONCE:
                    yield start_s, (start_s := float(edges_s[_EDGES_AT_ONCE])), edges_s[: _EDGES_AT_ONCE + 1]
                    edges_s = edges_s[_EDGES_AT_ONCE:]
                if next_s is not None:
                    yield start_s, end_s, edges_s[:count]
                    start_s, edges_s = next_s, edges_s[count:]
        yield start_s, last_s, edges_s

    def _doubts(self, meter: Tachometer, fastest_rpm: float) -> Iterator[str]:
        """Reasons why the speed may be wrong."""
        name, found, direction = self._pulses.name, self.findings, self._direction
        if (samples := 60 / fastest_rpm / found.per_turn / self._pulses.step_s) < _LEAST_SAMPLES_A_PULSE:
            yield (
                f"{name!r} has as few as {samples:.1f} samples a pulse. Under 2, pulses are lost and the speed reads "
                "low. Log it faster, or use fewer marks."
            )
        if meter.leaps:
            yield (
                f"The pace of the pulses in {name!r} leaps (first at {meter.first_leap_s:.1f} s; {meter.leaps:,} in "
                "all) in a way that no single fault explains. The speed is in doubt there. Check the pickup, and that "
                "no pulse is shorter than a sample."
            )
        is_each_turn = self._bounces > 0.5 * found.count / found.per_turn
        is_each_pulse = found.per_turn > 2 and self._bounces > 0.9 * found.count
        if 1 < found.per_turn <= _MOST_PLACED_BY_HAND and is_each_turn and not is_each_pulse:
            yield (
                f"In most turns, a pulse in {name!r} follows another so closely that it was left out as a bounce. If "
                "it is a mark of its own, the speed is right only if the pulses a turn leave it out. Set the marks "
                "apart."
            )
        if meter.sudden_stops_s:
            yield (
                f"The pulses in {name!r} stop without slowing at {meter.sudden_stops_s[0]:.1f} s, and the speed was "
                "read as zero. Check the pickup."
            )
        if direction and (direction.trigger or direction.has_levels) and self._doubted > 0.1 * found.count + 2:
            yield (
                f"{direction.sampled.name!r} gives no clear direction for {self._doubted:,} of {found.count:,} pulses, "
                "so the speed's sign is in doubt. Its pulses should come about a quarter of a gap after the first's."
            )

    def _remarks(self, slowest_rpm: float, fastest_rpm: float) -> Iterator[str]:
        name, found, direction = self._pulses.name, self.findings, self._direction
        if found.missed or found.doubled:
            turns = (found.count + found.missed) / found.per_turn
            is_each_turn = found.per_turn > 1 and max(found.missed, found.doubled) > 0.5 * turns
            yield (
                f"Of the {found.count:,} pulses in {name!r}, {found.missed:,} missed and {found.doubled:,} doubled "
                "were mended." + " That is about one a turn or more: check the pulses a turn." * is_each_turn
            )
        for mains_hz in (50, 60):
            if (
                0.99
                < slowest_rpm * found.per_turn / 60 / mains_hz
                <= fastest_rpm * found.per_turn / 60 / mains_hz
                < 1.01
            ):
                yield f"The pulses in {name!r} come at {mains_hz} Hz throughout. Check that they are not mains hum."
        if found.count < _FEW_PULSES:
            yield f"The speed rests on only {found.count} pulses in {name!r}."
        if direction and not (direction.trigger or direction.has_levels):
            yield (
                f"{direction.sampled.name!r} has neither pulses like {name!r} nor two levels, so it shows no reversal. "
                "If the shaft reversed, check that channel."
            )

    def _absence(self) -> InputError:
        return InputError(
            f"{self._pulses.table.path}: {self._pulses.name!r} has no regular pulses: it is flat, or noise, or has "
            f"fewer than two, or not {self._per_turn} a turn. Give --pulses COLUMN:PER_TURN for a tacho's signal, or "
            '--speed "COLUMN:FACTOR rpm" for one in proportion to the speed.'
        )
