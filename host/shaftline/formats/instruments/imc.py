"""imc's raw and dat files (FAMOS format 2), through IMCtermite. They are unpacked whole, and then kept on disk."""

import os
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from ...base.errors import InputError
from ..dates import written_s
from ..libraries import check_installed, load_extra, pass_on, read_as
from ..table import Column, EvenClock
from ..units import find_unit
from .apart import Apart
from .channels import Channel, ChannelTable, named_apart
from .spool import Spool

_KIND = "an imc file"
MAX_IMC_BYTES = 16 << 20  # the library needs about 50 times a file's size in memory


def _unpacked(path: Path) -> list[dict[str, Any]]:
    found = load_extra(path, _KIND, "imctermite", "imc").imctermite(os.fsencode(path)).get_channels(True)
    return [each | {key: np.array(each[key], np.float64) for key in ("xdata", "ydata")} for each in found]


def _channels(found: dict[str, Any], start_s: float, first_index: int, spool: Spool) -> list[Channel]:
    """The signal, after a column of its times if they are uneven. `start_s` is its trigger, from the first one."""
    name = found["name"] or found["group"]["name"] or found["yname"] or f"channel {found['uuid']}"
    column = replace(Column.headed(name, found["yunit"]), group=found["uuid"])
    values, x_unit = spool.add([found["ydata"]]), find_unit(found["xunit"])
    if x_unit is None or x_unit.quantity != "time" or len(values) < 2:
        return [Channel.held(column, values)]
    times_s = found["xdata"] * x_unit.factor + start_s
    step_s = (times_s[-1] - times_s[0]) / (len(times_s) - 1)
    if np.ptp(np.diff(times_s)) < 0.01 * step_s:
        clock = EvenClock.of_step(float(f"{step_s:.9g}"), float(times_s[0]))
        return [Channel.held(replace(column, clock=clock, group=f"{clock} {len(values)}"), values)]
    times = replace(Column.headed(f"time of {name}", "s"), group=column.group)
    return [Channel.held(times, spool.add([times_s])), Channel.held(replace(column, clock=first_index), values)]


def open_imc(path: Path) -> ChannelTable:
    check_installed(path, _KIND, "imctermite", "imc")
    if path.stat().st_size > MAX_IMC_BYTES:
        raise InputError(
            f"{path}: the limit for an imc file is {MAX_IMC_BYTES:,} bytes. Export it from FAMOS as MDF, TDMS or CSV."
        )
    warnings: list[str] = []
    channels: list[Channel] = []
    spool, apart = Spool(), Apart()
    with read_as(path, _KIND):
        found = apart.call(_unpacked, path)
        for line in apart.printed():
            if "invalid length" in line:  # it goes on, and gives whatever lies in memory as samples
                raise ValueError("it is cut off")
            pass_on(warnings, line)
        triggers_s = [written_s(each["trigger-time"]) for each in found]
        zero_utc_s = min(filter(None, triggers_s), default=None)
        for each, trigger_s in zip(found, triggers_s, strict=True):
            channels += _channels(each, trigger_s - zero_utc_s if trigger_s and zero_utc_s else 0, len(channels), spool)
    channels = named_apart(channels, [str(place + 1) for place in range(len(channels))])
    return ChannelTable(path, _KIND, channels, warnings=warnings, zero_utc_s=zero_utc_s)
