"""Whether the ship file says that a table's load or speed reads negative ahead."""

import numpy as np

from ...base.errors import InputError
from ...base.progress import unwatched
from ...formats.table import Column, Table
from ...ship.keys import KEYS
from ...ship.particulars import Particulars
from ..columns import warn_once
from ..gauges.calibration import channel_keys


def is_own_export(table: Table) -> bool:
    """`export` has scaled these and turned them the right way up already. It writes a torque's stress beside it."""
    units = {column.bare_name: column.unit for column in table.columns}
    return any(unit == "kNm" and units.get(f"{name} stress") == "MPa" for name, unit in units.items())


def is_upright_export(table: Table, index: int, particulars: Particulars) -> bool:
    """An export of only some channels bears no mark, so its headings and the column's own sign must tell."""
    if is_own_export(table):
        return True
    ours = {("time", "s"), ("speed", "rpm"), ("power", "kW"), ("torque", "kNm"), ("torque stress", "MPa")}
    for channel in particulars.ship.channel:
        ours |= {(channel.name, "kNm"), (f"{channel.name} stress", "MPa")}
    if not all((column.bare_name, column.unit) in ours for column in table.columns if column.is_numeric):
        return False
    if sum(np.nansum(rows.values[0]) for rows in table.read([index], unwatched)) <= 0:
        return False
    name = table.columns[index].name
    warn_once(
        table,
        f"{name!r} is headed like an export and is mostly positive, so inverted in the ship file was not applied to "
        f'it. To turn it, name it with a factor: "{name}:-1".',
    )
    return True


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


def is_speed_inverted(particulars: Particulars) -> bool:
    return particulars.has(KEYS.pickup.inverted) and particulars.value(KEYS.pickup.inverted)
