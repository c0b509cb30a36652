"""Order tracking: the stress amplitude of each order against speed."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from ...base.arrays import Flags, Floats, Integers
from ...base.compiled import compiled
from ...ship.keys import KEYS
from ...ship.particulars import Particulars
from ...signals.block import Block
from .angle_domain import AngleResampler, Windows, order_squares

TOP_ORDER = 24
SPECTRUM_TURNS = 8
_SPECTRUM_TOP_ORDER = 48
_SPECTRUM_SPEEDS = 150
# Shares of MCR speed.
_SLOWEST, _FASTEST, _SPECTRUM_FASTEST = 0.05, 3.0, 1.25
_SPEED_STEP = 0.0025
_SPEED_BINS = math.ceil(math.log(_FASTEST / _SLOWEST) / _SPEED_STEP) + 1
# Beyond this the shaft is starting or stopping, and a window holds a step, not a vibration.
_MOST_SPEED_CHANGE = 0.075
_SPEED, _FLOOR, _FIRST_ORDER = range(3)


@dataclass(frozen=True)
class OrderCurves:
    """One way of turning. A row a speed that was met, slowest first; amplitudes are means."""

    direction: str
    orders: Floats
    speed_rpm: Floats  # without its sign
    amplitudes_mpa: Floats
    floor_mpa: Floats  # the median order: what noise gives
    peak_s: Floats  # when each amplitude was greatest, from the start of the span
    turns: Floats  # made at that speed


@compiled
def _add_rows(
    bins: Integers, places: Floats, rows: Floats, counts: Floats, sums: Floats, peaks: Floats, peak_places: Floats
) -> None:
    for index in range(len(bins)):
        at = bins[index]
        if at < 0:
            continue
        counts[at] += 1
        row, own_sums, own_peaks = rows[index], sums[at], peaks[at]
        is_higher = False
        for column in range(len(row)):  # with no branch, it compiles to vector instructions
            own_sums[column] += row[column]
            is_higher |= row[column] > own_peaks[column]
        if not is_higher:
            continue
        for column in range(len(row)):
            if row[column] > own_peaks[column]:
                own_peaks[column], peak_places[at, column] = row[column], places[index]


class _Bins:
    def __init__(self, bins: int, columns: int) -> None:
        self.counts = np.zeros(bins)
        self.sums, self.peaks, self.peak_places = np.zeros((3, bins, columns))

    def add(self, kept: Flags, bins: Floats, places: Floats, rows: Floats) -> None:
        at = np.where(kept, np.clip(bins.astype(np.int64), 0, len(self.counts) - 1), -1)
        _add_rows(at, places, rows, self.counts, self.sums, self.peaks, self.peak_places)


def orders_of(particulars: Particulars) -> tuple[Floats, int]:
    """The orders to track, counted a turn of the gauged shaft; and the turns in a window that keeps them apart."""
    engine = particulars.ship.engine
    step = 0.5 if engine.strokes == 4 else 1.0
    if not particulars.has(KEYS.engine.gear_ratio) or engine.gear_ratio == 1:
        return np.arange(step, TOP_ORDER + step / 2, step), round(2 / step)
    of_engine = particulars.number(KEYS.engine.gear_ratio) * np.arange(step, TOP_ORDER + step / 2, step)
    of_propeller = (particulars.ship.propeller.blades or 1) * np.array([1.0, 2.0])
    orders = np.unique(np.round([1.0, *of_propeller, *of_engine], 4))
    return orders[(orders >= 0.5) & (orders <= _SPECTRUM_TOP_ORDER - 1)], SPECTRUM_TURNS


class OrderTracker:
    def __init__(
        self, particulars: Particulars, sample_rate_hz: float, gain: Callable[[Floats], Floats] = np.ones_like
    ) -> None:
        """`gain` is the instrument's, against frequency in Hz. Amplitudes are corrected for it."""
        self._gain = gain
        self._rate_hz = sample_rate_hz
        self._mcr_rpm = particulars.number(KEYS.engine.mcr_speed_rpm)
        self.orders, self._turns = orders_of(particulars)
        speeds_rpm = _SLOWEST * self._mcr_rpm, _FASTEST * self._mcr_rpm
        self._resampler = AngleResampler(sample_rate_hz, *speeds_rpm, SPECTRUM_TURNS)
        self._by_speed = _Bins(2 * _SPEED_BINS, _FIRST_ORDER + len(self.orders))
        self.spectrum_orders = np.arange(_SPECTRUM_TOP_ORDER * SPECTRUM_TURNS + 1) / SPECTRUM_TURNS
        self._spectra = _Bins(_SPECTRUM_SPEEDS, len(self.spectrum_orders))

    def feed(self, block: Block) -> None:
        if not len(block):
            return
        self._resampler.feed(block)
        if windows := self._resampler.windows(self._turns, self._turns / 8):
            self._track(windows)
        if windows := self._resampler.windows(SPECTRUM_TURNS, SPECTRUM_TURNS / 4):
            bins = np.abs(windows.speed_rpm) / self.waterfall_step_rpm
            kept = np.abs(windows.speed_change) <= 2 * _MOST_SPEED_CHANGE
            squares = order_squares(windows, self._rate_hz, _SPECTRUM_TOP_ORDER)
            self._spectra.add(kept, bins, windows.middle, squares)

    def curves(self) -> list[OrderCurves]:
        found = []
        for way, direction in enumerate(("ahead", "astern")):
            at = way * _SPEED_BINS + np.flatnonzero(self._by_speed.counts.reshape(2, -1)[way])
            if len(at):
                means = self._by_speed.sums[at] / self._by_speed.counts[at, None]
                found.append(
                    OrderCurves(
                        direction=direction,
                        orders=self.orders,
                        speed_rpm=means[:, _SPEED],
                        amplitudes_mpa=means[:, _FIRST_ORDER:] / self._gains(means[:, _SPEED], self.orders),
                        floor_mpa=means[:, _FLOOR],
                        peak_s=self._by_speed.peak_places[at, _FIRST_ORDER:] / self._rate_hz,
                        turns=self._by_speed.counts[at] * self._turns / 8,
                    )
                )
        return found

    def spectrum_mpa(self) -> Floats:
        """The root mean square, over the whole record, of the amplitude at each of `spectrum_orders`."""
        speeds_rpm = (np.arange(_SPECTRUM_SPEEDS) + 0.5) * self.waterfall_step_rpm
        squares = self._spectra.sums / self._gains(speeds_rpm, self.spectrum_orders) ** 2
        amplitudes_mpa: Floats = np.sqrt(squares.sum(axis=0) / max(1.0, self._spectra.counts.sum()))
        return amplitudes_mpa

    @property
    def waterfall_step_rpm(self) -> float:
        return _SPECTRUM_FASTEST * self._mcr_rpm / _SPECTRUM_SPEEDS

    def waterfall(self) -> tuple[Floats, Floats]:
        """Speeds, and for each the largest amplitude at each of `spectrum_orders`."""
        at = np.flatnonzero(self._spectra.counts)
        speeds_rpm = (at + 0.5) * self.waterfall_step_rpm
        return speeds_rpm, np.sqrt(self._spectra.peaks[at]) / self._gains(speeds_rpm, self.spectrum_orders)

    def _gains(self, speeds_rpm: Floats, orders: Floats) -> Floats:
        return self._gain(np.minimum(np.outer(speeds_rpm / 60, orders), self._rate_hz / 2))

    def _track(self, windows: Windows) -> None:
        turns, speed_rpm = self._turns, np.abs(windows.speed_rpm)
        nearest = np.rint(self.orders * turns).astype(np.int64)
        if turns == SPECTRUM_TURNS:
            # A geared order lies between two lines, and in so long a window a resonance drifts across them.
            # The energy of three lines hardly minds either: in a Hann window it is 1.47 to 1.5 times the square.
            squares = order_squares(windows, self._rate_hz, (nearest[-1] + 1) / turns)
            amplitudes_mpa = np.sqrt(sum(squares[:, nearest + side] for side in (-1, 0, 1)) / 1.49)
        else:  # the orders are the even lines
            amplitudes_mpa = np.sqrt(order_squares(windows, self._rate_hz, self.orders[-1], folds=2)[:, 1:])
        middle = len(self.orders) // 2
        floor_mpa = np.partition(amplitudes_mpa, middle, axis=1)[:, middle]
        bins = np.clip(np.log(speed_rpm / (_SLOWEST * self._mcr_rpm)) / _SPEED_STEP, 0, _SPEED_BINS - 1)
        kept = np.abs(windows.speed_change) <= _MOST_SPEED_CHANGE
        rows = np.column_stack((speed_rpm, floor_mpa, amplitudes_mpa))
        self._by_speed.add(kept, bins + _SPEED_BINS * (windows.speed_rpm < 0), windows.middle, rows)


def strongest_orders(orders: Floats, amplitudes_mpa: Floats, most: int = 8) -> list[tuple[float, float]]:
    """The peaks of an order spectrum, largest first. A peak between two lines is placed by its neighbours.

    In a Hann window, a tone δ of a line away reads sinc δ/(1 − δ²) of its height, and δ = 2·(R − L)/(L + 2·P + R).
    """
    inner = amplitudes_mpa[1:-1]
    at = 1 + np.flatnonzero((inner > amplitudes_mpa[:-2]) & (inner >= amplitudes_mpa[2:]) & (orders[1:-1] > 0.3))
    left, peak, right = (amplitudes_mpa[at + side] for side in (-1, 0, 1))
    offsets = np.clip(2 * (right - left) / (left + 2 * peak + right), -0.5, 0.5)
    heights_mpa = peak * (1 - offsets**2) / np.sinc(offsets)
    return [
        (float(orders[at[place]] + offsets[place] * orders[1]), float(heights_mpa[place]))
        for place in np.argsort(-heights_mpa, kind="stable")[:most]
        if heights_mpa[place] > 0.01 * heights_mpa.max()
    ]
