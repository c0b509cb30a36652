"""A bridge's zero and scale, wherever its output came from."""

from pathlib import Path

from ..ship.particulars import Particulars
from .gauges.calibration import channel_keys, microstrain_per_mv_per_v
from .source import Calibrated, Signal, mean_at_rest


def bridge_as_strain(
    signal: Signal, particulars: Particulars, channel_index: int, path: Path, span_s: tuple[float, float] | None = None
) -> Calibrated:
    """From mV/V to microstrain. A span given here overrides the ship file's zero."""
    channel, zero_key = particulars.ship.channel[channel_index], channel_keys(channel_index).zero_mv_per_v
    factor = microstrain_per_mv_per_v(particulars, channel_index)
    if span_s is None and channel.zero_span_s and not particulars.is_measured(zero_key):
        span_s = channel.zero_span_s[0], channel.zero_span_s[1]
    if span_s:
        how = f"mean at rest, {span_s[0]:g} to {span_s[1]:g} s"
        zero = particulars.derived(zero_key, mean_at_rest(signal, span_s, particulars, path), how)
    else:
        zero = particulars.value(zero_key)
        if not particulars.has(zero_key) and channel.measures != "bending":  # a turning shaft needs no bending zero
            particulars.warn(
                f"Channel {channel.name!r} has no zero, so its means include the bridge's offset; amplitudes do "
                "not. Take one with `shaftline calibrate`, or give zero_mv_per_v or zero_span_s in the ship file."
            )
    return Calibrated(signal, "microstrain", zero, factor, has_zero=bool(span_s) or particulars.has(zero_key))
