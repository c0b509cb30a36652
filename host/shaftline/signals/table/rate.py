"""The sample rate that a column of times implies, when the times are rounded, jittery or broken by gaps."""

import math
from dataclasses import dataclass, replace

import numpy as np

from ...base.arrays import Floats, Integers, true_runs

_GAP_STEPS = 1.75  # a step this many times the usual one has lost a sample; jitter has not
_WATCHED_STEPS = 16
_ANOTHER_RATE = 1.15


@dataclass(frozen=True)
class Pace:
    rate_hz: float  # negative if the times fall
    gap_s: float  # a longer step is a gap
    tick_s: float = 0.0  # of a clock that is too coarse to tell one sample from the next
    is_regular: bool = True  # nearly every step is the usual one
    bunched_rate_hz: float = 0.0  # rows a second over the whole span, where frequent pauses take up most of it

    @staticmethod
    def even(rate_hz: float) -> "Pace":
        return Pace(rate_hz, _GAP_STEPS / rate_hz)


def pace_of(times_s: Floats) -> Pace | None:
    """None unless the times differ."""
    steps_s = np.diff(times_s)
    if not steps_s.any():
        return None
    usual_s = float(np.quantile(steps_s[steps_s != 0], 0.5, method="lower"))
    if usual_s < 0:
        return Pace(1 / usual_s, 0.0)
    ticks = steps_s / usual_s
    is_last_digit = abs(math.log10(usual_s) - round(math.log10(usual_s))) < 0.01
    if _is_coarse(ticks, is_last_digit):
        return _coarse_pace(times_s, ticks, usual_s)
    # The mean, not the median, so that times rounded in the file still give the true rate.
    is_sound = np.abs(ticks - 1) <= _GAP_STEPS - 1
    sound_s = steps_s[is_sound]
    doubt_s = max(float(np.ptp(sound_s)), float(np.spacing(np.abs(times_s).max()))) * len(true_runs(is_sound)[0]) ** 0.5
    pace = Pace.even(_plainest_rate_hz(len(sound_s), float(sound_s.sum()), doubt_s))
    pauses_s = steps_s[ticks > _GAP_STEPS]
    if len(pauses_s) > max(10, len(ticks) / 500) and pauses_s.sum() > sound_s.sum():
        pace = replace(pace, bunched_rate_hz=len(ticks) / float(steps_s[steps_s > 0].sum()))
    return replace(pace, is_regular=bool(np.mean(np.abs(ticks - 1) < 0.6) > 0.9))


def _is_coarse(ticks: Floats, is_last_digit: bool) -> bool:
    """Rounding repeats or skips a tick at even intervals; lost or doubled rows come as they please."""
    if np.mean(ticks == 0) > 0.3 and np.count_nonzero(ticks == 0) > 2:
        return True
    odd = np.flatnonzero(np.abs(ticks - 1) > 0.25)
    kinds = set(np.round(ticks[odd], 1).tolist())
    # Rare skips are lost samples, however regular: no logger runs at 990 a second.
    if not is_last_digit or len(odd) < 8 or not (kinds == {0} or (kinds == {2} and len(odd) > 0.2 * len(ticks))):
        return False
    return bool(np.ptp(np.diff(odd)) <= 2 and len(ticks) < (len(odd) + 2) * np.diff(odd).max())


def _coarse_pace(times_s: Floats, ticks: Floats, tick_s: float) -> Pace:
    """Counts rows from the start of one tick to the start of the next, which leaves out the unfinished ones."""
    longest = 2.5 if np.mean(ticks == 0) < 0.01 and np.any(np.abs(ticks - 2) < 0.25) else 1.5
    changes = np.flatnonzero(ticks) + 1
    rows, spans_s = np.diff(changes), np.diff(times_s[changes])
    is_sound = (spans_s > 0) & (spans_s < longest * tick_s)
    if not is_sound.any():
        return Pace(int(changes[0]) / tick_s, longest * tick_s, tick_s)
    count, span_s = int(rows[is_sound].sum()), float(spans_s[is_sound].sum())
    return Pace(_plainest_rate_hz(count, span_s, min(tick_s, 2 * span_s / count)), longest * tick_s, tick_s)


def _plainest_rate_hz(steps: int, span_s: float, doubt_s: float) -> float:
    """The rate, or the step, of the fewest digits that fits the span within what its times can tell.

    Some instruments keep their step in single precision, and so to seven digits.
    """
    for digits in range(1, 10):
        for rate_hz in (float(f"{steps / span_s:.{digits}g}"), 1 / float(f"{span_s / steps:.{digits}g}")):
            if abs(steps / rate_hz - span_s) <= min(doubt_s, 1e-3 * span_s) + 1e-7 * span_s:
                return rate_hz
    return steps / span_s


class RateWatch:
    """Notices a logger that was set to another rate part way: even steps of one size, and later of another."""

    def __init__(self) -> None:
        self._times_s: Floats = np.empty(0)
        self._lines: Integers = np.empty(0, np.int64)
        self._step_s = math.nan

    def change(self, times_s: Floats, lines: Integers) -> str | None:
        """Where the rate changes and what to do about it, if these rows show that it does."""
        times_s, lines = np.concatenate((self._times_s, times_s)), np.concatenate((self._lines, lines))
        count = max(0, len(times_s) - 1) // _WATCHED_STEPS
        kept = max(0, count - 2) * _WATCHED_STEPS
        self._times_s, self._lines = times_s[kept:], lines[kept:]
        steps_s = np.diff(times_s[: count * _WATCHED_STEPS + 1]).reshape(count, _WATCHED_STEPS)
        least_s, means_s = steps_s.min(axis=1), steps_s.mean(axis=1)
        is_even = (least_s > 0) & (steps_s.max(axis=1) <= 1.5 * least_s)
        is_even = is_even[1:] & is_even[:-1] & (np.abs(np.diff(means_s)) < 0.05 * means_s[1:])
        if math.isnan(self._step_s) and is_even.any():
            self._step_s = float(means_s[np.argmax(is_even)])
        differs = (means_s[1:] > _ANOTHER_RATE * self._step_s) | (means_s[1:] < self._step_s / _ANOTHER_RATE)
        if not (changed := np.flatnonzero(is_even & differs)).size:
            return None
        new_s, before_s = float(means_s[changed[0] + 1]), steps_s.ravel()[: (changed[0] + 1) * _WATCHED_STEPS]
        old = np.flatnonzero(np.abs(before_s - new_s) > np.abs(new_s - self._step_s) / 2)
        line = int(lines[old[-1] + 1 if len(old) else 0])
        return (
            f"line {line}: the rate changes here, from {1 / self._step_s:.4g} to {1 / new_s:.4g} samples a second. "
            f"Read each part by itself, with --where line=1-{line - 1} and --where line={line}-"
        )
