"""What `info` says about a table."""

from dataclasses import asdict

import numpy as np

from ...base.arrays import RunningExtent
from ...base.progress import OnProgress
from ...formats.table import Table
from ...formats.units import find_unit
from ..columns import Choice, choose, warn_once
from ..source import LOAD_OPTIONS, ChannelSummary, Selection
from .clock import Clocks
from .rate import RateWatch


def summarise(table: Table, selection: Selection, on_progress: OnProgress) -> dict[str, object]:
    """A column that was given a scale is shown by it."""
    clocks = Clocks(table, selection)
    units = {index: column.unit for index, column in enumerate(table.columns) if column.is_numeric}
    named = [
        choose(table, name, spec) for name in ("speed", "angle", *LOAD_OPTIONS) if (spec := getattr(selection, name))
    ]
    chosen = {choice.index: choice for choice in [*named, *clocks.time_columns]}
    units |= {index: choice.unit.symbol for index, choice in chosen.items()}
    loads = [
        index for index in [*chosen, *units] if getattr(find_unit(units[index] or ""), "quantity", "") in LOAD_OPTIONS
    ]
    loads.sort(key=lambda index: getattr(find_unit(units[index] or ""), "quantity", "") == "power")
    times = {time.index for time in clocks.time_columns}
    signals = [index for index in units if index not in times]
    beside = next(iter(loads + signals), None)
    followed = {index: clock for index in signals if (clock := clocks.of(index, beside))}
    paces = clocks.paces(followed)
    rates_hz = {index: pace.rate_hz for index, pace in paces.items() if pace and pace.rate_hz > 0}
    if not rates_hz:
        table.warnings.append(f"The sample rate is not known. {clocks.cure()}")
    main = followed[beside].source if beside in followed else None
    extents = _extents(table, list(units), chosen, main if isinstance(main, Choice) else None, on_progress)
    rates_hz = {index: rate_hz for index, rate_hz in rates_hz.items() if extents[index].count}
    channels = [
        asdict(ChannelSummary.of(table.columns[index].name, units[index], extent.count, extent.result()))
        | {"sample_rate_hz": rates_hz.get(index)}
        for index, extent in extents.items()
    ]
    rate_hz = next((rates_hz[index] for index in loads if index in rates_hz), max(rates_hz.values(), default=None))
    if len({f"{rate:.3g}" for rate in rates_hz.values()}) < 2:
        channels = [channel | {"sample_rate_hz": rate_hz} for channel in channels]
    return {"sample_rate_hz": rate_hz, "channels": channels}


def _extents(
    table: Table, indexes: list[int], chosen: dict[int, Choice], time: Choice | None, on_progress: OnProgress
) -> dict[int, RunningExtent]:
    extents, watch = {index: RunningExtent() for index in indexes}, RateWatch()
    for rows in table.read(indexes, on_progress):
        for (index, extent), values in zip(extents.items(), rows.values, strict=True):
            choice, missing = chosen.get(index), np.isnan(values)
            if (
                time
                and index == time.index
                and (change := watch.change(values[~missing] * time.unit.factor, rows.lines[~missing]))
            ):
                warn_once(table, f"At {change}")
                time = None
            if choice and choice.scale.has_factor:
                extent.add_in_any_order(
                    (values[~missing & ~choice.scale.has_failed(values)] - choice.zero) * choice.scale.factor
                )
            else:
                extent.add_in_any_order(values[~missing] if missing.any() else values)
    return extents
