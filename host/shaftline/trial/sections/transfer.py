"""Turns the stress at the gauges into that of other sections, order by order, in bounded memory.

The signal is cut into overlapping frames of a dozen turns. In each, the lines at the blade orders take the ratio for a
load on the propeller, and the others that for the engine. The mean passes as it is.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

from ...base.arrays import Flags, Floats
from ...base.compiled import compiled
from ...ship.particulars import Particulars
from ...signals.block import Block
from ...signals.gauges.calibration import knm_per_mpa
from ...torsion import LineSection, MassElastic
from .decimation import NUMBER, SPEED, TIME, VALUE, Decimator
from .extension import extended
from .ratios import Ratio, ratios

MOST_DOUBT = 0.25  # of a section's largest amplitude
_HARMLESS_MPA = 1.0
_LEAST_COVERED = 0.95
_TOP_ORDER, _POINTS_A_TOP_CYCLE = 24, 4
_FRAME_TURNS, _HOPS_AT_ONCE, _LONGEST_HOP = 12, 64, 8192
_MEAN_BELOW = 0.15  # of the rate of turning at MCR
_BLADE_MULTIPLES, _BLADE_BAND = 3, 0.3  # the band is in orders, to each side
# How much of a line may come from the other end of the shafting than it is taken to.
_MIXED, _MIXED_AT_BLADE_ORDERS = 0.1, 0.3
_OF_METHOD = 0.01  # for the frames and the lower rate
_CREST = 2.0  # an error's amplitude over its root mean square


@dataclass(frozen=True)
class Trust:
    """`doubt` bounds the transfer's error, as a share of the section's amplitude."""

    doubt: float
    reason: str  # why the section is not assessed; empty if it is


@compiled
def _joined(base: Floats, added: NDArray[np.float32], window: NDArray[np.float32], scale: float) -> Floats:
    """The frames' corrections, overlapped onto the signal. Each crest is raised to that of a parabola through it."""
    hop, values = len(window) // 2, np.empty(len(base))
    for first in range(0, len(base), hop):
        ending, starting = added[first // hop, hop:], added[first // hop + 1, :hop]
        for at in range(min(hop, len(base) - first)):
            values[first + at] = scale * (base[first + at] + ending[at] * window[hop + at] + starting[at] * window[at])
    before = values[0]
    for at in range(1, len(values) - 1):
        rise, fall, before = values[at] - before, values[at] - values[at + 1], values[at]
        if rise * fall > 0:
            values[at] += (rise - fall) ** 2 / (8 * (rise + fall))
    return values


class _Path:
    """To one section. Each array has a row for the engine's lines, the propeller's, and those that may be either."""

    def __init__(self, usual: Ratio, blade: Ratio, weights: Floats, kept: Floats, scale: float) -> None:
        apart = np.abs(usual.value - blade.value)
        gains = 1 + weights * (np.array([usual.value, blade.value, usual.value]) - 1)
        doubts = [
            usual.doubt + _MIXED * apart,
            *(each.doubt + _MIXED_AT_BLADE_ORDERS * apart for each in (blade, usual)),
        ]
        self.corrections = (gains / kept - 1).astype(np.complex64)
        self.squared_gains = (np.abs(gains) ** 2).astype(np.float32)
        self.squared_doubts = ((weights * np.array(doubts)) ** 2).astype(np.float32)
        self.scale = scale
        self.most_square = self.most_error_square = 0.0


class Transfer:
    """Feed it blocks of the gauges' stress. `deliver` is given each section's place in `sections`, and its stress."""

    def __init__(
        self,
        particulars: Particulars,
        model: MassElastic,
        sections: list[LineSection],
        sample_rate_hz: float,
        deliver: Callable[[int, Block], None],
        *,
        is_prompt: bool = False,
    ) -> None:
        """If it `is_prompt`, it works each frame as soon as that is whole: slower, but only a frame behind."""
        self._hops_at_once = 1 if is_prompt else _HOPS_AT_ONCE
        engine, first_hz = particulars.ship.engine, float(model.natural_frequencies_hz()[0])
        turn_hz = engine.mcr_speed_rpm / 60 if engine.mcr_speed_rpm else first_hz / 3
        crank_ratio = float(model.speed_ratios[model.engine_mass])
        self._is_diesel = is_diesel = engine.type in (None, "diesel")
        self._blades = particulars.ship.propeller.blades or 0
        self._firing = 2 * crank_ratio * engine.cylinders / engine.strokes if engine.cylinders and engine.strokes else 0
        top_order = max(_TOP_ORDER, _TOP_ORDER * crank_ratio * 2 / (engine.strokes or 2) * is_diesel)
        top_hz = max(top_order * turn_hz, 3 * first_hz)
        factor = max(1, int(sample_rate_hz / (_POINTS_A_TOP_CYCLE * top_hz)))
        self.rate_hz = sample_rate_hz / factor
        self._decimator, self._factor, self._deliver = Decimator(factor), factor, deliver
        self._hop = hop = min(
            _LONGEST_HOP, 1 << max(4, math.ceil(math.log2(_FRAME_TURNS / 2 * self.rate_hz / turn_hz)))
        )
        self._shortest = max(4, round(2 * self.rate_hz / first_hz))
        self._window = np.sin(np.pi * (np.arange(2 * hop) + 0.5) / (2 * hop)).astype(np.float32)
        all_hz = np.arange(hop + 1.0) * self.rate_hz / (2 * hop)
        self._hz = hz = all_hz[: max(2, int(np.searchsorted(all_hz, 1.2 * top_hz)))]
        fading = np.clip((1.2 - hz / top_hz) / 0.2, 0, 1)
        weights = fading * (1 - 1 / (1 + (hz / min(_MEAN_BELOW * turn_hz, first_hz / 4)) ** 6))
        kept = 1 + fading * (self._decimator.kept(hz / self.rate_hz) - 1)
        springs, main_order = [each.spring for each in sections], (self._firing * is_diesel or self._blades or 4)
        usual = ratios(model, springs, hz, 1 / main_order, by_engine=is_diesel)
        other = ratios(model, springs, hz, 1 / (self._blades or 4), by_engine=not is_diesel)
        scales = [
            knm_per_mpa(particulars) / model.speed_ratios[each.spring] / (each.knm_per_mpa or 1) for each in sections
        ]
        self._paths = [
            _Path(one, blade, weights, kept, float(scale))
            for one, blade, scale in zip(usual, other, scales, strict=True)
        ]
        self._is_slow = sample_rate_hz < 4 * first_hz
        self._held: list[Floats] = []
        self._lead: Floats | None = None  # the hop before those held, in the same stretch
        self._held_count = self._fed = self._covered = 0

    def feed(self, block: Block) -> None:
        if not len(block):
            return
        self._fed += len(block)
        rows = self._decimator.feed(block)
        if not rows.shape[1]:
            return
        last = self._held[-1][NUMBER, -1] if self._held else rows[NUMBER, 0] - 1
        is_whole = rows[NUMBER, -1] - last == rows.shape[1]
        starts: list[int] = [] if is_whole else np.flatnonzero(np.diff(rows[NUMBER], prepend=last) != 1).tolist()
        for place, part in enumerate(np.split(rows, starts, axis=1)):
            if place:
                self.finish()
            self._held += [part] * bool(part.shape[1])
            self._held_count += part.shape[1]
            own = self._hops_at_once * self._hop
            while self._held_count >= own + self._hop:
                held = np.hstack(self._held)
                self._work(held[:, : own + self._hop], own)
                self._lead, self._held = held[:, own - self._hop : own], [held[:, own:]]
                self._held_count -= own

    def finish(self) -> None:
        """Ends a stretch. One of less than two cycles of the first mode tells nothing."""
        if self._held_count >= self._shortest:
            self._work(np.hstack(self._held), self._held_count)
        self._held, self._held_count, self._lead = [], 0, None

    def trust(self, place: int) -> Trust:
        path = self._paths[place]
        error_mpa = path.scale * _CREST * math.sqrt(path.most_error_square)
        doubt = _OF_METHOD + error_mpa / max(path.scale * math.sqrt(2 * path.most_square), _HARMLESS_MPA / MOST_DOUBT)
        if self._is_slow:
            return Trust(doubt, "The sample rate is too low to follow the first mode.")
        reached = (self._covered + self._held_count + 3) * self._factor
        if not self._covered or reached < _LEAST_COVERED * self._fed:
            return Trust(doubt, "The record is too short, or too broken by gaps.")
        if doubt > MOST_DOUBT:
            return Trust(
                doubt,
                f"Its stress could be {min(doubt, 9.99):.0%} out: at a frequency that is excited, the gauges lie near "
                "a node of the torque, or the signal is noisy or faster than the model reaches.",
            )
        return Trust(doubt, "")

    def _work(self, rows: Floats, own: int) -> None:
        """The first `own` columns. What is predicted beyond the ends of a stretch only feeds the filter."""
        hop, count = self._hop, -(-own // self._hop) + 1
        known = rows[SPEED:] if self._lead is None else np.hstack((self._lead[SPEED:], rows[SPEED:]))
        speeds_rpm, left_out, values = known
        before = hop * (self._lead is None)
        if missing := (count + 1) * hop - len(values):
            speeds_rpm, left_out = np.pad(known[:-1], ((0, 0), (before, missing - before)), "symmetric")
            values = extended(values, before, missing - before)
        means = values.reshape(-1, hop).mean(axis=1)
        frames = np.empty((count, 2 * hop), np.float32)
        np.subtract(sliding_window_view(values, 2 * hop)[::hop], (means[:-1, None] + means[1:, None]) / 2, out=frames)
        spectra = np.fft.rfft(frames * self._window)
        squares = (spectra.real**2 + spectra.imag**2) / np.float32(hop**2)  # each line's part of the mean square
        lines, lost = len(self._hz), np.square(left_out).reshape(-1, hop).mean(axis=1)
        beyond = squares[:, lines:].sum(axis=1) + np.maximum(lost[:-1], lost[1:])
        spectra, squares = spectra[:, :lines], squares[:, :lines]
        squares[:, :3] = 0  # a change of load is no vibration
        kinds = self._kinds(np.abs(speeds_rpm.reshape(-1, hop // 2).mean(axis=1)) / 60)
        numbers, unclipped = rows[NUMBER, :own].astype(np.int64), np.zeros(own, np.bool_)
        for place, path in enumerate(self._paths):
            path.most_square = max(path.most_square, float((squares * path.squared_gains[0]).sum(axis=1).max()))
            errors = (squares * path.squared_doubts.take(kinds)).sum(axis=1) + beyond
            path.most_error_square = max(path.most_error_square, float(errors.max()))
            added = np.fft.irfft(spectra * path.corrections.take(kinds), 2 * hop).astype(np.float32, copy=False)
            stress_mpa = _joined(rows[VALUE, :own], added, self._window, path.scale)
            self._deliver(place, Block(numbers, rows[TIME, :own], stress_mpa, rows[SPEED, :own], unclipped))
        self._covered += own

    def _kinds(self, turn_hz: Floats) -> NDArray[np.intp]:
        """For each frame and line, where a path keeps its values. `turn_hz` is that of each half of a hop."""
        quarters = sliding_window_view(turn_hz, 4)[::2]
        slowest, fastest = quarters.min(axis=1, keepdims=True), quarters.max(axis=1, keepdims=True)
        lines = len(self._hz)
        kinds = np.tile(np.arange(lines), (len(quarters), 1))
        for order in self._blades * np.arange(1, 1 + _BLADE_MULTIPLES * bool(self._blades and self._is_diesel)):
            band_hz = _BLADE_BAND * slowest
            is_near: Flags = (self._hz >= order * slowest - band_hz) & (self._hz <= order * fastest + band_hz)
            is_clear = (order * (fastest - slowest) < 2 * band_hz) & (band_hz >= self._hz[1])
            is_clear &= bool(self._firing and abs(math.remainder(order, self._firing)) >= 2 * _BLADE_BAND)
            np.copyto(kinds, np.where(is_clear, lines, 2 * lines) + np.arange(lines), where=is_near)
        return kinds
