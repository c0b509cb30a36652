"""Whether the ship file says that a table's load or speed reads negative ahead."""

from ...base.errors import InputError
from ...formats.table import Column, Table
from ...ship.keys import KEYS
from ...ship.particulars import Particulars
from ..gauges.calibration import channel_keys


def is_own_export(table: Table) -> bool:
    """`export` has scaled these and turned them the right way up already. It writes a torque's stress beside it."""
    units = {column.bare_name: column.unit for column in table.columns}
    return any(unit == "kNm" and units.get(f"{name} stress") == "MPa" for name, unit in units.items())


def channel_of(particulars: Particulars, load: Column) -> int | None:
    """The ship file's torque channel that this column holds: the one of its name, or else the first."""
    channels = {index: c for index, c in enumerate(particulars.ship.channel) if c.measures == "torque"}
    named = [index for index, channel in channels.items() if channel.name.casefold() == load.bare_name.casefold()]
    if not named and len({bool(channel.inverted) for channel in channels.values()}) > 1:
        raise InputError(
            f"{particulars.file.origin}: only some torque channels are inverted, and none is named {load.bare_name!r}. "
            "Give that name to the one that this column holds."
        )
    return next(iter(named or channels), None)


def is_load_inverted(particulars: Particulars, load: Column) -> bool:
    index = channel_of(particulars, load)
    if index is None or not particulars.ship.channel[index].inverted:
        return False
    return particulars.value(channel_keys(index).inverted)


def is_speed_inverted(table: Table, particulars: Particulars) -> bool:
    return (
        particulars.has(KEYS.pickup.inverted) and not is_own_export(table) and particulars.value(KEYS.pickup.inverted)
    )
