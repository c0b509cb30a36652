"""Reads a recording of either format, as it was at the moment of opening."""

import math
from collections.abc import Iterator
from contextlib import closing
from dataclasses import dataclass
from datetime import datetime
from pathlib import Path
from typing import Self

import numpy as np

from shaftline_wire.messages import MAX_CHANNELS, SAMPLE_NUMBER_LIMIT, SAMPLE_RATES_HZ

from ..base.arrays import Floats
from ..base.errors import InputError
from ..ship.file import ShipFile, parse_ship
from . import clock
from .card.finding import BARE_SHIP, is_log
from .chunk_reader import ChunkReader
from .clock import Timebase
from .format_1.reader import FrameReader
from .notes import Calibration, Mark
from .run import Frame
from .run import Run as Run
from .schema import Stream
from .tables import Tables

_NOTABLE_STEP_S = 1.0
_NOTABLE_CLOCK_ERROR_S = 0.5


@dataclass(frozen=True)
class LinkRecord:
    """What the recorder and the node noted of their own troubles."""

    damaged_frames: int
    foreign_frames: int
    restarts: int
    overruns: int
    converter_faults: int
    least_battery_v: float | None


def is_possible(stream: Stream) -> bool:
    numbers = stream.start_sample, stream.end_sample, stream.position
    return (
        stream.sample_rate_hz in SAMPLE_RATES_HZ
        and 1 <= stream.channel_count <= MAX_CHANNELS
        and 1 <= stream.node < 256
        and all(0 <= number < SAMPLE_NUMBER_LIMIT for number in numbers)
    )


def _open_tables(path: Path) -> Tables:
    if is_log(path):
        from .card.reading import as_recording

        path = as_recording(path)
    return Tables(path, writable=False)


def _ship_file(path: Path, tables: Tables, about: dict[str, str]) -> ShipFile:
    text, origin = about.get("ship_toml", ""), f"the ship file inside {path}"
    if "\0" in text:
        raise tables.damaged("part of its ship file is blank")
    if text.startswith(BARE_SHIP):
        origin = f"{path}, a node's log, has no ship file (give one with --ship)"
    return parse_ship(text, origin)


def ship_file_of(path: Path) -> ShipFile:
    """Quicker than opening a long recording."""
    with closing(_open_tables(path)) as tables:
        return _ship_file(path, tables, tables.about())


class Recording:
    def __init__(self, path: Path) -> None:
        self.path = path
        self.tables = tables = _open_tables(path)
        self.format_version = tables.version
        try:
            with tables.snapshot():
                self.about = tables.about()
                self.streams = sorted(tables.streams(), key=lambda stream: stream.position)
                self._samples = FrameReader(tables) if tables.version == 1 else ChunkReader(tables)
                self._calibrations = tables.calibrations()
                self._marks = sorted((Mark(*row[1:]) for row in tables.each("marks")), key=lambda mark: mark.time_s)
            if not self.streams or self._samples.is_empty:
                raise InputError(
                    f"{path}: the recording holds no samples. Record into it with `shaftline record`. If it did hold "
                    "some, `shaftline recover` looks for them."
                )
            if not all(map(is_possible, self.streams)):
                raise tables.damaged("its settings are impossible")
        except BaseException:
            self.close()
            raise
        self.nodes = sorted({stream.node for stream in self.streams})
        self.simulated = any(stream.simulated for stream in self.streams)
        self._logs: dict[str, Floats] = {}
        self._clocks: dict[tuple[int, ...], Floats] = {}
        self._ship_file: ShipFile | None = None

    def close(self) -> None:
        self.tables.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    @property
    def warnings(self) -> list[str]:
        """Damage to the samples is found only as they are read."""
        warnings = self.about.get("recovery_notes", "").splitlines()
        if count := self._samples.unsound_frames:
            warnings.append(
                f"{count:,} stored frames fail their checksum, and count as missing. The file was damaged after "
                "recording: copy it again from the original. Failing that, `shaftline recover` makes a sound one."
            )
        steps_s = [step_s for one in self.streams for step_s in clock.steps_s(self._clock(one), one.sample_rate_hz)]
        if abs(step_s := max(steps_s, key=abs, default=0.0)) > _NOTABLE_STEP_S:
            warnings.append(
                f"The laptop's clock jumped by {step_s:+,.0f} s during the recording: it was set, or the laptop "
                "slept. Times are the nodes' own, and the date is that at the start."
            )
        if self.start_utc_s() is None:
            warnings.append("A node has no clock, so its log has no date. Any date given is when the log was read.")
        for node in self.nodes[1:]:
            if (error_s := self.timebase(node).error_s) > _NOTABLE_CLOCK_ERROR_S:
                warnings.append(f"Node {node}'s times may be {error_s:,.1f} s out against node {self.nodes[0]}'s.")
        return warnings

    def ship_file(self) -> ShipFile:
        if self._ship_file is None:
            self._ship_file = _ship_file(self.path, self.tables, self.about)
        return self._ship_file

    def streams_of(self, node: int) -> list[Stream]:
        """In order of time."""
        return [stream for stream in self.streams if stream.node == node]

    def sample_rate_hz(self, node: int) -> int:
        return self.streams_of(node)[0].sample_rate_hz

    def length(self, node: int) -> int:
        """Samples a channel, the missing ones included."""
        return max(stream.number_of(stream.end_sample) for stream in self.streams_of(node))

    def stored_samples(self, node: int) -> int:
        return sum(map(self._samples.stored_samples, self.streams_of(node)))

    def has_edges(self, node: int) -> bool:
        return any(map(self._samples.has_edges, self.streams_of(node)))

    def gaps(self, node: int, most: int) -> list[tuple[int, int, str]]:
        """First sample, length and cause."""
        query = "SELECT first_sample, sample_count, cause FROM gaps WHERE node = ? AND first_sample < ? ORDER BY 1"
        lost = "link or damage" if "recovered_from" in self.about else "link"
        found = self.tables.query(f"{query} LIMIT ?", node, self.length(node), most)
        return [(first, count, lost if cause == "link" else cause) for first, count, cause in found]

    def marks(self) -> list[Mark]:
        return list(self._marks)

    def calibrations(self) -> list[Calibration]:
        return list(self._calibrations)

    def sentences(self) -> Iterator[tuple[float, str]]:
        return (row[1:] for row in self.tables.each("nmea"))

    @property
    def has_date(self) -> bool:
        """False for what a node logged with no laptop to tell the time."""
        return bool(len(self._clock(*self.streams_of(self.nodes[0]))))

    def start_utc_s(self) -> float | None:
        """When the first sample was taken, in seconds since 1970, by the laptop's clock. Or when the file was made.

        None for a lone node's log, which may be read months after it was written.
        """
        if not self.has_date:
            if "node_log" in self.about:
                return None
            try:
                return datetime.fromisoformat(self.about["created_utc"]).timestamp()
            except (KeyError, ValueError):
                return 0.0
        number, host_time_s = self._clock(*self.streams_of(self.nodes[0]))[0, :2]
        return float(host_time_s - number / self.sample_rate_hz(self.nodes[0]))

    def link_record(self, node: int) -> LinkRecord:
        links, health, streams = self._log("links"), self._log("health"), self.streams_of(node)
        damaged, foreign = links[links[:, 0] == node, 1:].sum(axis=0)
        boots = [own for stream in streams if len(own := health[health[:, 1] == stream.id])]
        overruns, faults = sum((np.ptp(own[:, 5:], axis=0) for own in boots), np.zeros(2))
        battery_mv = min((own[:, 3].min(initial=math.inf, where=own[:, 3] != 0) for own in boots), default=math.inf)
        battery_v = float(battery_mv) / 1000 if math.isfinite(battery_mv) else None
        return LinkRecord(int(damaged), int(foreign), len(streams) - 1, int(overruns), int(faults), battery_v)

    def timebase(self, node: int) -> Timebase:
        """The first node's clock is the recording's; the others are laid on it."""
        first, rate_hz = self.nodes[0], self.sample_rate_hz(node)
        if node == first:
            return Timebase(0.0, rate_hz, 0.0)
        own, reference = (self._clock(*self.streams_of(each)) for each in (node, first))
        if not len(own) or not len(reference):
            return Timebase(0.0, rate_hz, self.length(node) / rate_hz)
        return clock.align(own, rate_hz, reference, self.sample_rate_hz(first))

    def runs(self, node: int, from_number: int = 0, before_number: int | None = None) -> Iterator[Run]:
        """The frames that end after sample `from_number`, and by `before_number`."""
        for stream in self.streams_of(node):
            yield from self._samples.runs(stream, from_number, 1 << 62 if before_number is None else before_number)

    def frames(self, stream: Stream) -> Iterator[Frame]:
        """One by one, which is slow."""
        return self._samples.frames(stream)

    def _log(self, name: str) -> Floats:
        """A table of numbers, with its ids."""
        if name not in self._logs:
            self._logs[name] = self.tables.numbers(name)
        return self._logs[name]

    def _clock(self, *streams: Stream) -> Floats:
        """As `clock` takes readings."""
        if (ids := tuple(stream.id for stream in streams)) not in self._clocks:
            rows = self._log("clock")
            offsets = np.full(len(rows), math.nan)
            for stream in streams:
                offsets[rows[:, 1] == stream.id] = stream.number_of(0)
            readings = np.column_stack((rows[:, 2] + offsets, rows[:, 3:], rows[:, 0]))[~np.isnan(offsets)]
            if not (np.abs(readings[:, 1:3]) < clock.LATEST_S).all():
                raise self.tables.damaged("its clock readings are impossible")
            self._clocks[ids] = readings
        return self._clocks[ids]
