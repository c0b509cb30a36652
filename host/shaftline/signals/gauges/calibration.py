"""The scale factors of a ship's shaft and bridges, taken from its ship file."""

from shaftline_node.budget import SHUNT_OHM

from ...base.errors import InputError
from ...ship.keys import KEYS, ChannelKeys
from ...ship.particulars import Particulars
from . import bridge

SHUNT_TOLERANCE = 0.02


def knm_per_mpa(particulars: Particulars) -> float:
    outer_mm = particulars.number(KEYS.shaft.outer_diameter_mm)
    return bridge.torque_knm(1.0, outer_mm, particulars.value(KEYS.shaft.inner_diameter_mm))


def mpa_per_microstrain(particulars: Particulars) -> float:
    return bridge.shear_stress_mpa(1e-6, particulars.value(KEYS.shaft.shear_modulus_gpa))


def channel_keys(channel_index: int) -> ChannelKeys:
    return KEYS.channel.entry(channel_index + 1)


def microstrain_per_mv_per_v(particulars: Particulars, channel_index: int) -> float:
    """Negative for a bridge that was wired the other way round."""
    gauge_factor = particulars.number(channel_keys(channel_index).gauge_factor)
    sign = -1.0 if particulars.value(channel_keys(channel_index).inverted) else 1.0
    return sign * 1e6 * bridge.gauge_strain(1.0, gauge_factor) / _lead_loss(particulars, channel_index)


def gauge_ohm(particulars: Particulars, channel_index: int) -> float:
    return particulars.value(channel_keys(channel_index).gauge_resistance_ohm)


def lead_ohm(particulars: Particulars, channel_index: int) -> float:
    return particulars.value(channel_keys(channel_index).lead_resistance_ohm)


def _lead_loss(particulars: Particulars, channel_index: int) -> float:
    lead = lead_ohm(particulars, channel_index)
    return bridge.lead_loss(gauge_ohm(particulars, channel_index), lead) if lead else 1.0


def expected_shunt_mv_per_v(particulars: Particulars, channel_index: int) -> float:
    return bridge.shunt_mv_per_v(gauge_ohm(particulars, channel_index), SHUNT_OHM, lead_ohm(particulars, channel_index))


def torque_channels(particulars: Particulars) -> list[int]:
    """Indexes into the ship's channels; at least one."""
    found = [index for index, channel in enumerate(particulars.ship.channel) if channel.measures == "torque"]
    if not found:
        raise InputError(
            f'{particulars.file.origin}: this needs a [[channel]] with measures = "torque" and its '
            "gauge_factor. Add one to the ship file."
        )
    return found
