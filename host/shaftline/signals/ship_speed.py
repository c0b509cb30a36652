"""The ship's speed on an input's own clock: from a recording, a log of NMEA sentences, or a table."""

import re
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from ..base.arrays import Floats
from ..base.errors import InputError
from ..formats import nmea
from ..formats.nmea_log import NmeaLog, is_nmea
from ..formats.table import Table
from .block import ShipSpeed
from .source import Selection

_MAX_POINTS = 1 << 18
_ROWS_AT_A_TIME = 4096
_DAY_S = 86_400
_KN_PER_UNIT = {r"kn|kts?|knots?": 1.0, r"m/s|m_s": 3600 / 1852, r"km/h|km_h": 1000 / 1852}
_NAMED_LIKE_IT = r"ship.?speed|vessel.?speed|\b(sog|stw)|speed.?(over|through)"


@dataclass(frozen=True)
class ShipSpeedLog:
    path: Path
    start_s: float | None = None  # where its first row falls in the input

    @staticmethod
    def of(path: Path | None, start_s: float | None) -> "ShipSpeedLog | None":
        if start_s is not None and (path is None or not abs(start_s) < 1e9):
            raise InputError("--ship-speed-start is seconds from the input's start, and goes with --ship-speed FILE.")
        return ShipSpeedLog(path, start_s) if path else None


def _thinned(parts: Iterable[tuple[Floats, Floats]]) -> ShipSpeed | None:
    """At most two points a second, and ever fewer as the log grows."""
    time_s, speed_kn, step_s = np.empty(0), np.empty(0), 0.5
    for new_s, new_kn in parts:
        time_s, speed_kn = np.concatenate((time_s, new_s)), np.concatenate((speed_kn, new_kn))
        step_s *= 2 if len(time_s) > _MAX_POINTS + len(new_s) else 1
        kept = np.unique(time_s // step_s, return_index=True)[1]
        time_s, speed_kn = time_s[kept], speed_kn[kept]
    return ShipSpeed(time_s, speed_kn) if len(time_s) > 1 else None


def from_fixes(read: Callable[[], Iterator[nmea.Fix]]) -> ShipSpeed | None:
    kind = nmea.best_kind(read())
    fixes = (fix for fix in read() if fix.kind == kind)

    def parts() -> Iterator[tuple[Floats, Floats]]:
        while rows := [(fix.time_s, fix.ahead_kn) for _, fix in zip(range(_ROWS_AT_A_TIME), fixes, strict=False)]:
            yield np.array(rows)[:, 0], np.array(rows)[:, 1]

    return _thinned(parts())


def _speed_columns(table: Table) -> list[tuple[int, float]]:
    """Each column that is a ship's speed, with its factor to knots. `kN` is a force, but `SPEED_KN` is not."""
    found = []
    for index, column in enumerate(table.columns):
        for unit, factor in _KN_PER_UNIT.items():
            spelt = rf"(?!kN\b)(?i:{unit})"
            has_unit = re.fullmatch(spelt, column.unit or "") or re.search(rf"[ _\[(]{spelt}[\])]?$", column.name)
            if has_unit and re.search(rf"{_NAMED_LIKE_IT}|^speed|^log|^v\b", column.name, re.IGNORECASE):
                found.append((index, factor))
    return found


def from_table(
    table: Table, selection: Selection, *, is_the_input: bool, warn: Callable[[str], None] | None = None
) -> ShipSpeed | None:
    from .table.source import TableSource  # slow to load, and a recording has no need of it

    found = _speed_columns(table)
    if is_the_input:
        found = [entry for entry in found if re.search(_NAMED_LIKE_IT, table.columns[entry[0]].name, re.IGNORECASE)]
    if not found:
        return None
    index, factor = found[0]
    channel = TableSource(table).channel(
        str(index + 1), Selection(time=selection.time, rate_hz=selection.rate_hz), timed=True
    )
    speed = _thinned((block.time_s, factor * block.values) for block in channel.blocks())
    if warn:
        for warning in (*table.warnings, *channel.signal.warnings):
            warn(f"{table.path.name}: {warning}")
    return speed


def from_log(log: ShipSpeedLog, input_utc_s: float | None, duration_s: float, warn: Callable[[str], None]) -> ShipSpeed:
    """`input_utc_s` is when the input begins, in seconds since 1970, if that is known."""
    from ..formats.opening import open_table

    sentences = NmeaLog(log.path) if is_nmea(log.path) else None
    if sentences:
        if (speed := from_fixes(sentences.fixes)) is None:
            raise sentences.no_fixes()
    elif (speed := from_table(open_table(log.path), Selection(), is_the_input=False, warn=warn)) is None:
        raise InputError(
            f"{log.path}: found no ship's speed. Give NMEA sentences, or a table with the columns time_s and speed_kn."
        )
    # A table's times already count from its first row, even if that row has no speed.
    shift_s = (log.start_s or 0.0) - (float(speed.time_s[0]) if sentences else 0.0)
    if log.start_s is None and sentences and input_utc_s is not None:
        shift_s = -input_utc_s
        if not sentences.is_dated:
            # On the day that brings the middles of the two closest together.
            apart_s = input_utc_s + (duration_s - speed.time_s[0] - speed.time_s[-1]) / 2
            shift_s += _DAY_S * round(apart_s / _DAY_S)
            warn(f"{log.path.name} has no date, and was placed by its time of day, taken as UTC.")
    elif log.start_s is None:
        warn(f"{log.path.name} was taken to start with the input. If it does not, give --ship-speed-start.")
    if speed.time_s[-1] + shift_s < 0 or speed.time_s[0] + shift_s > duration_s:
        raise InputError(
            f"{log.path}: it runs from {speed.time_s[0] + shift_s:.0f} to {speed.time_s[-1] + shift_s:.0f} s, outside "
            "the input. Say where its first fix falls, in seconds, with --ship-speed-start."
        )
    return ShipSpeed(speed.time_s + shift_s, speed.speed_kn)
