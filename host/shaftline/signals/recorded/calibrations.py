"""Puts the calibrations kept in a recording to use, and judges them."""

from collections.abc import Sequence
from dataclasses import asdict, dataclass
from typing import Any

from ...recording.notes import Calibration
from ...ship.model import Ship
from ...ship.particulars import Particulars
from ..gauges.calibration import SHUNT_TOLERANCE, channel_keys, expected_shunt_mv_per_v


@dataclass(frozen=True)
class Zero:
    mv_per_v: float
    how: str


@dataclass(frozen=True)
class CalibrationRecord:
    entries: Sequence[Calibration]
    drift_mv_per_v: float | None
    expected_shunt_mv_per_v: float | None
    shunt_error_percent: float | None  # of the check that is furthest out

    def as_json(self) -> dict[str, Any]:
        entries = [
            {key: value for key, value in asdict(entry).items() if key not in ("node_id", "value")}
            | {"ohm" if entry.kind == "leads" else "mv_per_v": entry.value}
            for entry in self.entries
        ]
        return {**asdict(self), "entries": entries}


def _latest(entries: Sequence[Calibration], kind: str, stage: str | None = None) -> float | None:
    values = [entry.value for entry in entries if entry.kind == kind and stage in (None, entry.stage)]
    return values[-1] if values else None


def _zeros(entries: Sequence[Calibration], stage: str) -> list[Zero | None]:
    """From slow turns, and at rest. The first is the better: the bearings' friction cancels in it."""
    ahead, astern, resting = (_latest(entries, kind, stage) for kind in ("turn ahead", "turn astern", "zero"))
    return [
        None if ahead is None or astern is None else Zero((ahead + astern) / 2, f"slow turns, {stage} the trial"),
        None if resting is None else Zero(resting, f"at rest, {stage} the trial"),
    ]


def apply_calibrations(
    particulars: Particulars, index: int, entries: Sequence[Calibration], recorded: Ship
) -> CalibrationRecord:
    """A calibration replaces what the ship file said when recording. A value changed in it since replaces both."""
    channel = particulars.ship.channel[index]
    then = next((other for other in recorded.channel if other.name == channel.name), channel)

    def is_corrected(*keys: str) -> bool:
        return any(getattr(channel, key) not in (None, getattr(then, key)) for key in keys)

    before, after = _zeros(entries, "before"), _zeros(entries, "after")
    if zero := next(filter(None, [*before, *after]), None):
        if is_corrected("zero_mv_per_v", "zero_span_s"):
            particulars.warn(
                f"The ship file's zero of {channel.name!r} replaces the measured {zero.mv_per_v:.5f} mV/V."
            )
        else:
            particulars.set_measured(channel_keys(index).zero_mv_per_v, zero.mv_per_v, zero.how)
    if (lead_ohm := _latest(entries, "leads")) is not None and not is_corrected("lead_resistance_ohm"):
        particulars.set_measured(channel_keys(index).lead_resistance_ohm, lead_ohm, "calibration")

    like_for_like = [(first, last) for first, last in zip(before, after, strict=True) if first and last]
    first, last = like_for_like[0] if like_for_like else (next(filter(None, zeros), None) for zeros in (before, after))
    steps = [step for stage in ("before", "after") if (step := _latest(entries, "shunt", stage)) is not None]
    expected = expected_shunt_mv_per_v(particulars, index) if steps else None
    error = max((step / expected - 1 for step in steps), key=abs) if expected else None
    if error is not None and abs(error) > SHUNT_TOLERANCE:
        particulars.warn(
            f"The shunt check of {channel.name!r} is {error:+.1%} from the calculated step, so its scale is in doubt. "
            "Check gauge_resistance_ohm and lead_resistance_ohm."
        )
    drift = last.mv_per_v - first.mv_per_v if first and last else None
    return CalibrationRecord(entries, drift, expected, None if error is None else 100 * error)
