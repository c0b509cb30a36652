"""Another maker's file as an input."""

from collections import Counter
from dataclasses import asdict, replace

from ...base.errors import InputError
from ...base.progress import OnProgress
from ...formats.table import Column, EvenClock, Table
from ...formats.writers.marks import is_simulated
from ...ship.file import ShipFile
from ...ship.particulars import Particulars
from ..bridge_scale import bridge_as_strain
from ..columns import Choice, find_column, find_scaled, split_spec, warn_once
from ..gauges.calibration import knm_per_mpa, mpa_per_microstrain, torque_channels
from ..origin import Origin, Used
from ..scale import Scale, read_scale
from ..source import EVERYTHING, Calibrated, Selection, Signal, mean_at_rest, seconds_from_start
from ..treatment import as_selected
from .clock import ROW_NUMBERS, SAME_RUN_S, Clock, Clocks
from .kept import kept_columns, with_kept_columns
from .pitch import pitch_column
from .power import TorqueFromPower
from .rate import Pace
from .roles import load_column, pulse_column, speed_column
from .signal import TableSignal, TimedColumn
from .signs import channel_of, is_load_inverted, is_own_export, is_speed_inverted, is_upright_export
from .summary import summarise
from .tacho import Sampled, Tacho


class TableSource:
    def __init__(self, table: Table, ship_file: ShipFile | None = None) -> None:
        """The ship file is for the columns and scales that it keeps."""
        self._table = table
        self._ship_file = ship_file
        self._tachos: dict[object, Tacho] = {}
        self.path = table.path
        self.warnings = table.warnings
        self.simulated = is_simulated(table)

    def close(self) -> None:
        """The file is open only while it is being read."""

    def settled(self, selection: Selection) -> Selection:
        """With the columns that the ship file keeps."""
        return with_kept_columns(selection, self._table, self._ship_file)

    def summary(self, selection: Selection, on_progress: OnProgress) -> dict[str, object]:
        selection = self.settled(selection)
        summary = summarise(self._table, selection, on_progress)
        if selection.pulses:
            index = pulse_column(self._table, selection.pulses, self._ship_file)[0]
            clocks = Clocks(self._table, selection)
            tacho = self._tacho(
                selection, clocks, self._timed(clocks, index, clocks.required(index)), is_inverted=False
            )
            summary["pulses"] = asdict(tacho.findings)
        return summary

    def seconds_at(self, option: str, place: str) -> float:
        return seconds_from_start(option, place)

    def channel_names(self, selection: Selection) -> list[str]:
        columns = self._table.columns
        times = {time.index for time in Clocks(self._table, self.settled(selection)).time_columns}
        names = Counter(column.name for column in columns)
        return [
            column.name if names[column.name] == 1 else str(index + 1)
            for index, column in enumerate(columns)
            if column.is_numeric and index not in times
        ]

    def column(self, spec: str) -> Column:
        return self._table.columns[self._find(spec)[0]]

    def has_clock(self, column: str, selection: Selection) -> bool:
        return Clocks(self._table, self.settled(selection)).of(self._find(column)[0]) is not None

    def channel(self, column: str, selection: Selection = EVERYTHING, *, timed: bool = False) -> Calibrated:
        index, scale = self._find(column)
        clocks = Clocks(self._table, self.settled(selection))
        needs_times = timed or any(part is not None for part in (selection.start, selection.end, selection.lowpass_hz))
        timed_column = TimedColumn(index, ROW_NUMBERS, Pace.even(1.0))
        if needs_times:
            timed_column = self._timed(clocks, index, clocks.required(index))
        elif clock := clocks.of(index):
            # Even a count of cycles follows a regular clock, which shows gaps and doubled rows.
            pace = clocks.paces({index: clock})[index]
            if pace and pace.is_regular and pace.rate_hz > 0 and not pace.tick_s:
                timed_column = TimedColumn(index, clock, pace)
        return as_selected(self._scaled(timed_column, scale), selection, self)

    def pitch(self, selection: Selection) -> Calibrated | None:
        selection = self.settled(selection)
        if (found := pitch_column(self._table, selection.pitch)) is None:
            return None
        clocks, load = Clocks(self._table, selection), load_column(self._table, selection)
        return self._scaled(self._beside(clocks, found[0], load.index), found[1])

    def load(self, selection: Selection) -> Choice:
        return load_column(self._table, self.settled(selection))

    def speed(self, selection: Selection, particulars: Particulars) -> Choice | None:
        """The column of speed or of angle, turned to be positive ahead."""
        speed = speed_column(self._table, self.settled(selection))
        if speed is None or speed.scale.factor < 0 or not is_speed_inverted(particulars):
            return speed
        return speed if is_upright_export(self._table, speed.index, particulars) else speed.reversed()

    def stress(self, selection: Selection, particulars: Particulars) -> Calibrated:
        table, selection = self._table, self.settled(selection)
        load, clocks = load_column(table, selection), Clocks(table, selection)
        timed = self._timed(clocks, load.index, clocks.required(load.index))
        timed = replace(timed, scale=load.scale, needs_one_rate=True)
        # A negative factor and `inverted` say the same thing, so both together turn a signal once. A bridge's own
        # scale has `inverted` in it, and power is the same whichever way the gauges are wired.
        is_bridge, is_negative = load.unit.quantity == "bridge", load.scale.factor < 0
        is_gauged = is_bridge or not (load.unit.quantity == "power" or is_own_export(table))
        is_turned = is_gauged and is_load_inverted(particulars, load.column) and is_bridge == is_negative
        if is_turned and (is_bridge or not is_upright_export(table, load.index, particulars)):
            load = load.reversed()
        facts = {"Load column": str(load), "Time": str(timed.clock)}
        origin = Origin(load.used, None, timed.clock.used)
        if speed := self.speed(selection, particulars):
            apart = self._apart(clocks, speed, timed)
            signal, origin = TableSignal(table, timed, (speed, apart)), replace(origin, speed=speed.used)
            facts["Speed column"] = str(speed)
            if apart:
                facts["Speed column"] += f", at {apart.pace.rate_hz:.6g} a second, interpolated to the load's times"
        elif selection.pulses:
            tacho = self._tacho(selection, clocks, timed, is_inverted=is_speed_inverted(particulars))
            signal, origin = TableSignal(table, timed, tacho), replace(origin, speed=tacho.used, pulses=tacho.findings)
            facts |= {"Speed column": f"{tacho.used.name} ({tacho.used.unit})", "Pulses": str(tacho.findings)}
        else:
            signal, facts["Speed column"] = TableSignal(table, timed), "none"
        stress = replace(self._as_stress(signal, load, selection, particulars), unit="MPa", facts=facts, origin=origin)
        return as_selected(stress, selection, self, stress)

    def _find(self, spec: str) -> tuple[int, Scale]:
        index, written = find_column(self.path, self._table.columns, "--channel", spec)
        column = self._table.columns[index]
        if not column.is_numeric:
            raise InputError(f"{self.path}: {column.name!r} holds no numbers. Choose another column.")
        kept = dict(entry for name, entry in kept_columns(self._table, self._ship_file).items() if name != "pulses")
        return index, read_scale(written or kept.get(index), column.unit, f"{self.path}, --channel {column.name!r}")

    def _scaled(self, timed: TimedColumn, scale: Scale) -> Calibrated:
        origin = Origin(Used(self._table.columns[timed.index].name, str(scale) or None), None, timed.clock.used)
        signal = TableSignal(self._table, replace(timed, scale=scale))
        is_timed = timed.clock is not ROW_NUMBERS
        return Calibrated(
            signal, scale.unit, scale.zero or 0.0, scale.factor, origin=replace(origin, is_timed=is_timed)
        )

    def _tacho(self, selection: Selection, clocks: Clocks, load: TimedColumn, *, is_inverted: bool) -> Tacho:
        table = self._table
        assert selection.pulses
        if (key := (selection.pulses, selection.direction, load.clock, is_inverted)) not in self._tachos:
            index, per_turn = pulse_column(table, selection.pulses, self._ship_file)
            direction = None
            if selection.direction:
                second, scale = find_scaled(table, "--direction", selection.direction)
                if second == index or split_spec(table.columns, selection.direction)[1] not in (None, "1", "-1"):
                    raise InputError(
                        f"{self.path}: --direction is another column than the pulses', as COLUMN or COLUMN:-1."
                    )
                sign = -1.0 if is_inverted or scale.factor < 0 else 1.0
                direction = Sampled(table, self._beside(clocks, second, load.index)), sign
            self._tachos[key] = Tacho(Sampled(table, self._beside(clocks, index, load.index)), per_turn, direction)
        return self._tachos[key]

    def _beside(self, clocks: Clocks, index: int, load_index: int) -> TimedColumn:
        """Another column, with its times counted from the load's start."""
        clock, origin_s = clocks.required(index, beside=load_index), clocks.required(load_index).origin_s
        if abs(clock.origin_s - origin_s) > SAME_RUN_S:
            name = self._table.columns[index].name
            warn_once(
                self._table,
                f"The clocks of {name!r} and the load are over a day apart, and were taken to start together.",
            )
            return self._timed(clocks, index, clock)
        return self._timed(clocks, index, replace(clock, origin_s=origin_s))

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
        return self._beside(clocks, speed.index, load.index)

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

    def _as_stress(self, raw: TableSignal, load: Choice, selection: Selection, particulars: Particulars) -> Calibrated:
        span_s, quantity = selection.zero_span_s, load.unit.quantity
        if quantity == "bridge":
            index = channel_of(particulars, load.column) or torque_channels(particulars)[0]
            strain = bridge_as_strain(raw.scaled(load.zero, load.unit.factor), particulars, index, self.path, span_s)
            return replace(strain, factor=strain.factor * mpa_per_microstrain(particulars), measured_as=quantity)
        if quantity == "power":
            torque = self._torque_from(raw.scaled(load.zero, load.unit.factor), load, selection, particulars)
            return Calibrated(torque, "MPa", 0.0, 1 / knm_per_mpa(particulars))
        zero = load.zero
        if span_s:
            how = f"mean at rest, {span_s[0]:g} to {span_s[1]:g} s"
            name = f"zero, {load.column.unit or 'as read' if load.scale.has_factor else load.unit.symbol}"
            zero = particulars.note(name, mean_at_rest(raw, span_s, particulars, self.path), how)
        factor = load.unit.factor
        if quantity == "torque":
            factor /= knm_per_mpa(particulars)
        elif quantity == "strain":
            factor *= mpa_per_microstrain(particulars)
        return Calibrated(raw, "MPa", zero, factor, measured_as=quantity)

    def _torque_from(self, power: TableSignal, load: Choice, selection: Selection, particulars: Particulars) -> Signal:
        if not power.has_speed:
            cure = " ".join(self.warnings) or "Name it with --speed, --angle or --pulses."
            raise InputError(f"{self.path}: torque from {load.column.name!r} needs the shaft's speed. {cure}")
        if selection.zero_span_s:
            raise InputError(
                f"{self.path}: at rest there is no power whatever the torque, so it shows no zero. "
                "Leave out --zero-span."
            )
        return TorqueFromPower(power, particulars)
