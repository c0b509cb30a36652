"""Which of an input's channels are exported, and under which names."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace

from ...base.errors import InputError
from ...base.progress import OnProgress, unwatched
from ...formats.table import Column
from ...formats.units import split_heading
from ...ship.particulars import Particulars
from ..block import Block
from ..gauges.bridge import power_kw
from ..gauges.calibration import knm_per_mpa
from ..source import COLUMN_OPTIONS, Calibrated, Selection, Source
from ..table.source import TableSource

_CALIBRATED_NAMES = ("torque", "torque stress", "speed", "power")


@dataclass(frozen=True)
class Chosen:
    name: str
    channel: Calibrated
    is_timed: bool = True


@dataclass(frozen=True)
class _FromTorque(Calibrated):
    """The speed beside a torque or, in kW, their product."""

    def blocks(self, on_progress: OnProgress = unwatched) -> Iterator[Block]:
        for block in super().blocks(on_progress):
            yield block.with_values(power_kw(block.values, block.speed_rpm) if self.unit == "kW" else block.speed_rpm)


def chosen_channels(
    source: Source, selection: Selection, particulars: Particulars | None, wanted: Sequence[str], *, only_one: bool
) -> list[Chosen]:
    """`only_one` is for counting cycles, by default those of the shaft's stress."""
    if only_one and len(wanted) > 1:
        raise InputError("Cycles are counted one channel at a time. Give --channel once.")
    if only_one and not wanted and particulars:
        return [Chosen("torque stress", source.stress(selection, particulars))]
    if not isinstance(source, TableSource):
        names = source.channel_names(selection)
        if particulars:
            with suppress(InputError):  # only to learn which defaults the calibration uses
                source.stress(replace(selection, torque="1"), particulars)
        spelt = {name.casefold(): name for name in names} | {str(place): name for place, name in enumerate(names, 1)}
        return [Chosen(spelt.get(name.casefold(), name), source.channel(name, selection)) for name in wanted or names]
    calibrates = not wanted or any(name in _CALIBRATED_NAMES for name in wanted)
    calibrated = _calibrated(source, selection, particulars) if particulars and calibrates else {}
    if calibrated and not wanted:
        return list(calibrated.values())
    if not particulars and (selection.zero_span_s or any(getattr(selection, name) for name in COLUMN_OPTIONS[1:])):
        raise InputError(
            f"{source.path}: calibrating needs --ship. Add it, or choose columns as they are with --channel."
        )
    names = list(wanted) or source.channel_names(selection)
    if not names or (only_one and len(names) > 1):
        raise InputError(
            f"{source.path}: choose what to count with --channel COLUMN, or give --ship for the shaft's stress."
        )
    return [calibrated.get(name) or _own_column(source, name, selection) for name in names]


def _own_column(source: TableSource, spec: str, selection: Selection) -> Chosen:
    column, is_timed = source.column(spec), source.has_clock(spec, selection)
    channel = source.channel(spec, selection, timed=is_timed)
    # What looks like a unit in `Response (Trigger)` is part of the name.
    has_own_unit = split_heading(column.name)[1] is not None and Column.headed(column.name).unit == column.unit
    return Chosen(column.bare_name if has_own_unit else column.name, channel, is_timed)


def _calibrated(source: Source, selection: Selection, particulars: Particulars) -> dict[str, Chosen]:
    """Under the names that a recording gives them."""
    stress = source.stress(selection, particulars)
    torque = replace(stress, unit="kNm", factor=stress.factor * knm_per_mpa(particulars))
    channels = {"torque": torque, "torque stress": stress}
    for name, unit in (("speed", "rpm"), ("power", "kW")) if stress.signal.has_speed else ():
        channels[name] = _FromTorque(
            torque.signal, unit, torque.zero, torque.factor, torque.facts, origin=torque.origin
        )
    # A signal keeps count of its own reading, so those that are read side by side each need their own.
    return {
        name: Chosen(name, replace(channel, signal=source.stress(selection, particulars).signal))
        for name, channel in channels.items()
    }
