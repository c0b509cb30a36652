"""Reads one input, once, into an entry."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import closing
from pathlib import Path

import numpy as np

from ...base.arrays import RunningExtent
from ...base.cores import feed_each
from ...base.errors import InputError
from ...base.files import file_stamp
from ...base.loops import scaled
from ...base.progress import OnProgress, unwatched
from ...formats.nmea import read_fixes
from ...formats.opening import open_table
from ...formats.table import Table
from ...recording.schema import is_recording
from ...ship.file import ShipFile
from ...ship.particulars import Particulars
from ...signals import ship_speed
from ...signals.block import EMPTY_BLOCK, Block, ShipSpeed
from ...signals.gauges.calibration import torque_channels
from ...signals.opening import open_source
from ...signals.recorded.source import RecordingSource
from ...signals.screening.fault_flags import NOTABLE_STRESS_MPA
from ...signals.screening.faults import Faults
from ...signals.source import Calibrated, Selection, Source
from ...signals.table.source import TableSource
from ...trial import (
    fatigue_method,
    fault_cautions,
    fault_damage,
    fault_failures,
    glitch_warning,
    rate_warning,
    size_warning,
)
from ..counting import DamageCounter
from ..entry import METHOD, Count, Coverage, Entry, Stretch
from ..sections import SectionCounter
from ..ships import is_same_ship, ship_key
from .coverage import CoverageTaker


def read_entry(
    path: Path,
    ship_file: ShipFile,
    selection: Selection,
    left_out: Sequence[Stretch] = (),
    on_progress: OnProgress = unwatched,
) -> Entry:
    stamp = file_stamp(path)  # before reading: a file that grows meanwhile must look changed next time
    # The table is wanted for its dates and the ship's speed too, and opening one can take longer than reading it.
    table = None if is_recording(path) else open_table(path, selection.reading)
    with closing(TableSource(table, ship_file)) if table else open_source(path, ship_file) as source:
        reader = _Reader(source, table, Particulars(ship_file), selection, left_out)
        coverage, count = reader.read(on_progress)
        calibrations = len(source.recording.calibrations()) if isinstance(source, RecordingSource) else 0
    return Entry(
        name=_printable(path.name),
        path=str(path.resolve()),
        stamp=stamp,
        selection=selection,
        calibrations=calibrations,
        coverage=coverage,
        count=count,
    )


def _printable(text: str) -> str:
    """A file's name need not be valid Unicode."""
    return text.encode(errors="replace").decode()


class _Reader:
    def __init__(
        self,
        source: Source,
        table: Table | None,
        particulars: Particulars,
        selection: Selection,
        left_out: Sequence[Stretch],
    ) -> None:
        self._table = table
        self._source, self._particulars, self._selection, self._left_out = source, particulars, selection, left_out
        self._stress = source.stress(selection, particulars)
        self._signal = signal = self._stress.signal
        self._method = fatigue_method(particulars, signal.has_speed)
        sections = None
        if particulars.ship.drivetrain.has_diameters:
            sections = SectionCounter(particulars, signal.sample_rate_hz, has_speed=signal.has_speed)
        self._counter = DamageCounter(self._method, self._stress.start_s, signal.sample_rate_hz, left_out, sections)
        self._taker = CoverageTaker(source, table, signal, selection, self._node())
        self._faults = Faults(signal.sample_rate_hz, signal.has_speed, NOTABLE_STRESS_MPA)
        self._speed_rpm, self._last = RunningExtent(), EMPTY_BLOCK
        self._speed_screen = self._method.speed_screen(signal.sample_rate_hz)

    def read(self, on_progress: OnProgress) -> tuple[Coverage, Count]:
        stress, signal, counter = self._stress, self._signal, self._counter
        takers: list[Callable[[tuple[Block, Block]], None]]
        takers = [
            lambda _: self._taker.digest(),
            lambda pair: self._taker.feed(pair[0]),
            lambda pair: self._examine(pair[1]),
        ]
        takers = takers if stress.untreated else [lambda pair: counter.feed(pair[1]), *takers]
        feed_each(self._raw_and_scaled(stress.untreated or stress, on_progress), takers)
        last = self._last
        if self._taker.samples < 2:
            causes = " ".join([*self._source.warnings, *signal.warnings]) or "Check that the file was copied whole."
            raise InputError(f"{self._source.path}: fewer than two usable samples. {causes}")
        for block in (
            self._method.speed_screen(signal.sample_rate_hz).over(stress.blocks(on_progress))
            if stress.untreated
            else ()
        ):
            counter.feed(block)
        self._faults.finish()
        end_s = round(float(last.time_s[0] + (signal.length - last.number[0]) / signal.sample_rate_hz), 9)
        pitch = self._source.pitch(self._selection) if signal.has_speed else None
        counted_s = counter.samples / signal.sample_rate_hz
        phases, bands, crashes = counter.shares(end_s, counted_s, self._ship_speed(), pitch.blocks() if pitch else None)
        missing = signal.length - self._taker.samples - signal.unused_samples
        failures, cautions = self._warnings(missing)
        return self._taker.finish(stress.start_s, end_s), Count(
            ship_key=ship_key(self._particulars.ship),
            left_out=list(self._left_out),
            samples=counter.samples,
            missing_samples=missing,
            has_speed=signal.has_speed,
            max_amplitude_mpa=counter.max_amplitude_mpa,
            overloads=counter.miner.overload_count,
            crash_asterns=crashes,
            phases=phases,
            band_rpm=counter.band_rpm,
            bands=bands,
            open_reversals=counter.counter.open_reversals(),
            failures=failures,
            cautions=cautions,
            defaults=self._particulars.defaults,
            method=METHOD,
            sections=counter.sections.counts() if counter.sections else [],
            columns=stress.origin.as_json()["columns"],
            column_units=stress.origin.as_json()["column_units"],
            what_was_read=stress.what_was_read,
        )

    def _raw_and_scaled(self, stress: Calibrated, on_progress: OnProgress) -> Iterator[tuple[Block, Block]]:
        if not self._taker.reads_values:
            yield from ((block, block) for block in self._speed_screen.over(stress.blocks(on_progress)))
            return
        for raw in self._speed_screen.over(stress.signal.blocks(on_progress)):
            yield raw, raw.with_values(scaled(raw.values, float(stress.zero), float(stress.factor)))

    def _examine(self, block: Block) -> None:
        self._faults.feed(block)
        self._speed_rpm.add(np.array(block.speed_span_rpm))
        self._last = block[-1:]

    def _node(self) -> int:
        if not isinstance(self._source, RecordingSource):
            return 0
        channels = [self._particulars.ship.channel[index] for index in torque_channels(self._particulars)]
        return next((c for c in channels if c.name == self._stress.facts.get("Channel")), channels[0]).node

    def _ship_speed(self) -> ShipSpeed | None:
        source = self._source
        if not self._signal.has_speed:
            return None
        if isinstance(source, RecordingSource):
            return ship_speed.from_fixes(lambda: read_fixes(source.recording.sentences()))
        assert self._table and isinstance(source, TableSource)
        return ship_speed.from_table(self._table, source.settled(self._selection), is_the_input=True)

    def _warnings(self, missing: int) -> tuple[list[str], list[str]]:
        source, signal, faults, ship = self._source, self._signal, self._faults, self._particulars.ship
        added = fault_damage(self._stress, faults, self._method, despiked=self._selection.despike)
        failures = fault_failures(faults, added)
        if missing:
            failures.append(f"{missing:,} samples are missing, so the true damage may be larger.")
        speed_rpm = self._speed_rpm.result() if signal.has_speed else None
        cautions = [
            *self._particulars.warnings,
            *source.warnings,
            *signal.warnings,
            *self._taker.warnings,
            *fault_cautions(faults, added, added.as_it_came),
            rate_warning(screen=faults.screen, rate_hz=signal.sample_rate_hz, ship=ship, speed_rpm=speed_rpm),
            size_warning(
                screen=faults.screen,
                yield_mpa=self._method.line.yield_strength_mpa,
                law=self._method.law,
                speed_rpm=speed_rpm,
            ),
        ]
        if self._speed_screen.glitches.count:
            cautions.append(glitch_warning(self._speed_screen.glitches, signal.sample_rate_hz))
        if not signal.has_speed:
            cautions.append("There is no shaft speed, so each cycle's own mean stress set its S-N line.")
        if isinstance(source, RecordingSource) and not is_same_ship(own := source.recording.ship_file().ship, ship):
            cautions.append(f"It was recorded on {own.ship.name or own.ship.imo_number!r}. Is it of this shaft?")
        return failures, [caution for caution in cautions if caution]
