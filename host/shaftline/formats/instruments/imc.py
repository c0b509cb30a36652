"""imc's raw and dat files (FAMOS format 2), through IMCtermite. They are unpacked whole, and then kept on disk."""

import json
import subprocess
import sys
import tempfile
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from ...base.errors import InputError
from ..dates import written_s
from ..libraries import load_extra, pass_on, read_as
from ..table import Column, EvenClock
from ..units import find_unit
from .channels import Channel, ChannelTable, named_apart
from .spool import Spool

_KIND = "an imc file"
MAX_IMC_BYTES = 16 << 20  # the library needs about 50 times a file's size in memory
# It runs in a process of its own, since it prints its warnings, and may crash on a damaged file.
_UNPACK = """
import json, os, sys
import imctermite, numpy
channels = imctermite.imctermite(os.fsencode(sys.argv[1])).get_channels(True)
for place, channel in enumerate(channels):
    for key in ("xdata", "ydata"):
        numpy.save(os.path.join(sys.argv[2], f"{key}{place}"), numpy.array(channel.pop(key), float))
with open(os.path.join(sys.argv[2], "channels.json"), "w") as file:
    json.dump(channels, file)
"""


def _unpacked(path: Path, warnings: list[str]) -> list[dict[str, Any]]:
    with tempfile.TemporaryDirectory() as folder:
        command = [sys.executable, "-P", "-c", _UNPACK, str(path), folder]
        run = subprocess.run(command, capture_output=True, text=True, errors="replace", check=False)
        if "invalid length" in run.stdout:  # it would go on, and give whatever lies in memory as samples
            raise ValueError("it is cut off")
        if run.returncode:
            raise ValueError(run.stderr.strip().rpartition("\n")[2] or "it is damaged")
        for line in filter(str.strip, (run.stdout + run.stderr).splitlines()):
            pass_on(warnings, line)
        found = json.loads(Path(folder, "channels.json").read_bytes())
        return [
            channel | {key: np.load(Path(folder, f"{key}{place}.npy")) for key in ("xdata", "ydata")}
            for place, channel in enumerate(found)
        ]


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
    load_extra(path, _KIND, "imctermite", "imc")
    if path.stat().st_size > MAX_IMC_BYTES:
        raise InputError(
            f"{path}: the limit for an imc file is {MAX_IMC_BYTES:,} bytes. Export it from FAMOS as MDF, TDMS or CSV."
        )
    warnings: list[str] = []
    channels: list[Channel] = []
    spool = Spool()
    with read_as(path, _KIND):
        found = _unpacked(path, warnings)
        triggers_s = [written_s(each["trigger-time"]) for each in found]
        zero_utc_s = min(filter(None, triggers_s), default=None)
        for each, trigger_s in zip(found, triggers_s, strict=True):
            channels += _channels(each, trigger_s - zero_utc_s if trigger_s and zero_utc_s else 0, len(channels), spool)
    channels = named_apart(channels, [str(place + 1) for place in range(len(channels))])
    return ChannelTable(path, _KIND, channels, warnings=warnings, zero_utc_s=zero_utc_s)
