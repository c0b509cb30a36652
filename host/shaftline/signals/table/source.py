"""Another maker's file as an input."""

from collections import Counter
from dataclasses import asdict, replace

import numpy as np

from ...base.arrays import RunningExtent
from ...base.errors import InputError
from ...base.progress import OnProgress, unwatched
from ...formats.table import Column, EvenClock, Table
from ...formats.units import find_unit
from ...ship.particulars import Particulars
from ..bridge_scale import bridge_as_strain
from ..columns import Choice, choose, detect, find_column, hint_for
from ..gauges.calibration import knm_per_mpa, mpa_per_microstrain, torque_channels
from ..origin import Origin, Used
from ..source import (
    COLUMN_OPTIONS,
    EVERYTHING,
    LOAD_QUANTITIES,
    Calibrated,
    ChannelSummary,
    Selection,
    mean_at_rest,
    seconds_from_start,
)
from ..treatment import as_selected
from .clock import ROW_NUMBERS, SAME_RUN_S, Clock, Clocks
from .pitch import pitch_column
from .rate import Pace
from .signal import TableSignal, TimedColumn
from .signs import channel_of, is_load_inverted, is_own_export, is_speed_inverted


class TableSource:
    simulated = False

    def __init__(self, table: Table) -> None:
        self._table = table
        self.path = table.path
        self.warnings = table.warnings

    def close(self) -> None:
        """The file is open only while it is being read."""

    def summary(self, selection: Selection, on_progress: OnProgress) -> dict[str, object]:
        table, clocks = self._table, Clocks(self._table, selection)
        units = {index: column.unit for index, column in enumerate(table.columns) if column.is_numeric}
        chosen = [choose(table, name, spec) for name in COLUMN_OPTIONS[1:] if (spec := getattr(selection, name))]
        units |= {choice.index: choice.unit.symbol for choice in [*chosen, *clocks.time_columns]}
        loads = [choice.index for choice in chosen if choice.unit.quantity in LOAD_QUANTITIES]
        loads += [
            index for index, unit in units.items() if getattr(find_unit(unit or ""), "quantity", "") in LOAD_QUANTITIES
        ]
        signals = [index for index in units if index not in {time.index for time in clocks.time_columns}]
        beside = next(iter(loads + signals), None)
        paces = clocks.paces({index: clock for index in signals if (clock := clocks.of(index, beside))})
        rates_hz = {index: pace.rate_hz for index, pace in paces.items() if pace and pace.rate_hz > 0}
        if not rates_hz:
            self.warnings.append(f"The sample rate is not known. {clocks.cure()}")
        extents = {index: RunningExtent() for index in units}
        for rows in table.read(list(extents), on_progress):
            for extent, values in zip(extents.values(), rows.values, strict=True):
                extent.add_in_any_order(values[~missing] if (missing := np.isnan(values)).any() else values)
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

    def seconds_at(self, option: str, place: str) -> float:
        return seconds_from_start(option, place)

    def channel_names(self, selection: Selection) -> list[str]:
        columns, times = self._table.columns, {time.index for time in Clocks(self._table, selection).time_columns}
        names = Counter(column.name for column in columns)
        return [
            column.name if names[column.name] == 1 else str(index + 1)
            for index, column in enumerate(columns)
            if column.is_numeric and index not in times
        ]

    def column(self, spec: str) -> Column:
        return self._table.columns[self._find(spec)[0]]

    def has_clock(self, column: str, selection: Selection) -> bool:
        return Clocks(self._table, selection).of(self._find(column)[0]) is not None

    def channel(self, column: str, selection: Selection = EVERYTHING, *, timed: bool = False) -> Calibrated:
        index, unit = self._find(column)
        clocks = Clocks(self._table, selection)
        needs_times = timed or any(part is not None for part in (selection.start, selection.end, selection.lowpass_hz))
        timed_column = TimedColumn(index, ROW_NUMBERS, Pace.even(1.0))
        if needs_times:
            timed_column = self._timed(clocks, index, clocks.required(index))
        elif clock := clocks.of(index):
            # Even a count of cycles follows a regular clock, which shows gaps and doubled rows.
            pace = clocks.paces({index: clock})[index]
            if pace and pace.is_regular and pace.rate_hz > 0 and not pace.tick_s:
                timed_column = TimedColumn(index, clock, pace)
        unit = unit or self._table.columns[index].unit
        known = find_unit(unit or "")
        unit = known.symbol if known else unit
        origin = Origin(Used(self._table.columns[index].name, unit), None, timed_column.clock.used)
        return as_selected(Calibrated(TableSignal(self._table, timed_column), unit, origin=origin), selection, self)

    def pitch(self, selection: Selection) -> Calibrated | None:
        if (index := pitch_column(self._table, selection.pitch)) is None:
            return None
        clocks, load = Clocks(self._table, selection), self._load(selection)
        clock = replace(clocks.required(index, beside=load.index), origin_s=clocks.required(load.index).origin_s)
        column = self._table.columns[index]
        signal = TableSignal(self._table, self._timed(clocks, index, clock))
        return Calibrated(signal, column.unit, origin=Origin(Used(column.name, column.unit), None, clock.used))

    def _load(self, selection: Selection) -> Choice:
        table = self._table
        load = self._pick(selection, *LOAD_QUANTITIES)
        if load is None:
            cure = (
                hint_for(table, *LOAD_QUANTITIES)
                or "Name one with --torque, --stress, --strain or --bridge COLUMN:UNIT."
            )
            raise InputError(f"{self.path}: found no column of torque, stress or strain. {cure}")
        return load

    def stress(self, selection: Selection, particulars: Particulars) -> Calibrated:
        table, load = self._table, self._load(selection)
        clocks = Clocks(table, selection)
        timed = self._timed(clocks, load.index, clocks.required(load.index))
        speed = self._speed(selection)
        if not is_own_export(table, load.column):
            # A bridge's scale has the sign in it.
            if load.unit.quantity != "bridge" and is_load_inverted(particulars, load.column):
                load = load.reversed()
            if speed and is_speed_inverted(particulars):
                speed = speed.reversed()
        apart = self._apart(clocks, speed, timed) if speed else None
        signal = TableSignal(table, timed, (speed, apart) if speed else None)
        facts = {"Load column": str(load), "Time": str(timed.clock), "Speed column": str(speed or "none")}
        if apart:
            facts["Speed column"] += f", at {apart.pace.rate_hz:.6g} a second, interpolated to the load's times"
        stress = self._as_stress(signal, load, selection, particulars)
        origin = Origin(load.used, speed and speed.used, timed.clock.used)
        stress = replace(stress, unit="MPa", facts=facts, measured_as=load.unit.quantity, origin=origin)
        return as_selected(stress, selection, self, stress)

    def _find(self, column: str) -> tuple[int, str | None]:
        index, unit = find_column(self.path, self._table.columns, "--channel", column)
        if not self._table.columns[index].is_numeric:
            raise InputError(
                f"{self.path}: {self._table.columns[index].name!r} holds no numbers. Choose another column."
            )
        return index, unit

    def _speed(self, selection: Selection) -> Choice | None:
        if selection.speed or selection.angle:
            return self._pick(selection, "speed", "angle")
        speed = detect(self._table, "speed") or detect(self._table, "angle")
        if speed and all(np.isnan(rows.values[0]).all() for rows in self._table.read([speed.index], unwatched)):
            self.warnings.append(f"No speed was read: {speed.column.name!r} is empty.")
            return None
        if speed is None and (hint := hint_for(self._table, "speed", "angle")):
            self.warnings.append(f"No speed was read: {hint}")
        return speed

    def _apart(self, clocks: Clocks, speed: Choice, load: TimedColumn) -> TimedColumn | None:
        """None if the speed is in the load's own rows."""
        clock = clocks.required(speed.index, beside=load.index)
        if clock.source == load.clock.source and speed.column.group == self._table.columns[load.index].group:
            return None
        if clock.source is load.clock.source and isinstance(clock.source, EvenClock) and speed.column.clock is None:
            raise InputError(
                f"{self.path}: {speed.column.name!r} has another length than the load, and no clock of its own. "
                "Save its times beside it, or leave it out of the file."
            )
        if abs(clock.origin_s - load.clock.origin_s) > SAME_RUN_S:
            self.warnings.append(
                "The speed's clock and the load's are over a day apart, and were taken to start together."
            )
            return self._timed(clocks, speed.index, clock)
        return self._timed(clocks, speed.index, replace(clock, origin_s=load.clock.origin_s))

    def _timed(self, clocks: Clocks, index: int, clock: Clock) -> TimedColumn:
        pace, name = clocks.paces({index: clock})[index], self._table.columns[index].name
        if pace is None:
            causes = " ".join(self.warnings) or "Check that the file was copied whole, or give --rate HZ."
            raise InputError(f"{self.path}: {name!r} has fewer than two values at different times. {causes}")
        if pace.rate_hz < 0:
            raise InputError(f"{self.path}: the times in {clock} fall. Sort the rows with the earliest first.")
        warning = (
            f"The times in {clock} are rounded to {pace.tick_s:.3g} s, so the rows were taken as evenly spaced, at "
            f"{pace.rate_hz:.6g} a second. If that is not their rate, give --rate HZ."
        )
        if pace.bunched_rate_hz:
            warning = (
                f"The times in {clock} come in bunches, and the pauses between were read as gaps. If they are when "
                f"the rows arrived and none was lost, give --rate; about {pace.bunched_rate_hz:.4g} came a second."
            )
        self.warnings += [warning] * (bool(pace.tick_s or pace.bunched_rate_hz) and warning not in self.warnings)
        return TimedColumn(index, clock, pace)

    def _as_stress(
        self, signal: TableSignal, load: Choice, selection: Selection, particulars: Particulars
    ) -> Calibrated:
        span_s, quantity = selection.zero_span_s, load.unit.quantity
        if quantity == "bridge":
            in_mv_per_v = signal.scaled(load.unit.factor)
            index = channel_of(particulars, load.column) or torque_channels(particulars)[0]
            strain = bridge_as_strain(in_mv_per_v, particulars, index, self.path, span_s)
            return replace(strain, factor=strain.factor * mpa_per_microstrain(particulars))
        zero = 0.0
        if span_s:
            how = f"mean at rest, {span_s[0]:g} to {span_s[1]:g} s"
            zero = particulars.note(
                f"zero, {load.unit.symbol}", mean_at_rest(signal, span_s, particulars, self.path), how
            )
        factor = load.unit.factor
        if quantity == "torque":
            factor /= knm_per_mpa(particulars)
        elif quantity == "strain":
            factor *= mpa_per_microstrain(particulars)
        return Calibrated(signal, "MPa", zero, factor)

    def _pick(self, selection: Selection, *quantities: str) -> Choice | None:
        for quantity in quantities:
            if (spec := getattr(selection, quantity)) is not None:
                return choose(self._table, quantity, spec)
        return detect(self._table, *quantities)
