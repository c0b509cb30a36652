"""Reads a recording in runs of raw samples, a bounded number of frames at a time."""

import sqlite3
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any, Self

import numpy as np

from shaftline_wire.messages import EDGE_BYTES, SAMPLE_BYTES, SAMPLE_RATES_HZ, Data, Settings

from ..base.arrays import Floats, Integers
from ..base.errors import InputError
from ..ship.file import ShipFile, parse_ship
from . import converter, schema
from .clock import Timebase, align
from .notes import Calibration, Mark
from .schema import Stream

if TYPE_CHECKING:
    from .batch import Batch

FRAMES_PER_BATCH = 2048


@dataclass(frozen=True)
class Run:
    """Consecutive samples of one node, all taken with the same settings."""

    first_number: int
    settings: Settings
    mode: int
    flags: int
    packed_samples: bytes
    frame_lengths: Integers
    excitation_codes: Floats  # one a frame
    edge_numbers: Floats  # fractional sample numbers
    edge_codes: Integers

    @staticmethod
    def of_frame(stream: Stream, data: Data, sample_count: int) -> "Run":
        """The first `sample_count` samples of a frame that has just come in."""
        number = stream.number_of(data.first_sample)
        packed = bytes(data.samples[: SAMPLE_BYTES * stream.channel_count * sample_count])
        return Run(
            number,
            data.settings,
            data.mode,
            data.flags,
            packed,
            np.array([sample_count]),
            np.array([float(data.excitation_code)]),
            *converter.unpack_edges(bytes(data.edges), number),
        )

    @property
    def sample_count(self) -> int:
        return len(self.packed_samples) // (SAMPLE_BYTES * self.settings.channel_count)


@dataclass(frozen=True)
class LinkRecord:
    """What the recorder and the node noted of their own troubles."""

    damaged_frames: int
    foreign_frames: int
    restarts: int
    overruns: int
    converter_faults: int
    least_battery_v: float | None


class Recording:
    def __init__(self, path: Path) -> None:
        self.path = path
        self._connection = schema.connect(path, writable=False)
        self.unsound_frames: set[tuple[int, int]] = set()  # found while reading, and left out
        try:
            self.about: dict[str, str] = dict(self._rows("SELECT key, CAST(value AS TEXT) FROM about"))
            self._streams = [Stream(*row) for row in self._rows("SELECT * FROM streams ORDER BY id")]
            self._settings = {row[0]: row[1:] for row in self._rows("SELECT * FROM settings")}
            self._check()
        except BaseException:
            self.close()
            raise
        self.nodes = sorted({stream.node for stream in self._streams})
        self.simulated = any(stream.simulated for stream in self._streams)

    def close(self) -> None:
        self._connection.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def ship_file(self) -> ShipFile:
        return parse_ship(self.about.get("ship_toml", ""), f"the ship file inside {self.path}")

    def streams_of(self, node: int) -> list[Stream]:
        return [stream for stream in self._streams if stream.node == node]

    def sample_rate_hz(self, node: int) -> int:
        return self.streams_of(node)[0].sample_rate_hz

    def length(self, node: int) -> int:
        """Samples a channel, the missing ones included."""
        last = self.streams_of(node)[-1]
        return last.number_of(last.end_sample)

    def stored_samples(self, node: int) -> int:
        query = "SELECT total(sample_count) FROM frames JOIN streams ON streams.id = stream WHERE node = ?"
        return int(self._rows(query, node)[0][0])

    def has_edges(self, node: int) -> bool:
        query = "SELECT 1 FROM frames JOIN streams ON streams.id = stream WHERE node = ? AND length(edges) LIMIT 1"
        return bool(self._rows(query, node))

    def gaps(self, node: int, most: int) -> list[tuple[int, int, str]]:
        """First sample, length and cause."""
        query = "SELECT first_sample, sample_count, cause FROM gaps WHERE node = ? ORDER BY 1 LIMIT ?"
        return self._rows(query, node, most)

    def marks(self) -> list[Mark]:
        return [Mark(*row) for row in self._rows("SELECT time_s, name FROM marks ORDER BY time_s")]

    def calibrations(self) -> list[Calibration]:
        return [Calibration(*row) for row in self._rows("SELECT * FROM calibrations ORDER BY rowid")]

    def sentences(self) -> Iterator[tuple[float, str]]:
        after = 0
        while rows := self._rows("SELECT rowid, * FROM nmea WHERE rowid > ? ORDER BY rowid LIMIT 4096", after):
            after = rows[-1][0]
            yield from (row[1:] for row in rows)

    def start_utc_s(self) -> float:
        """When the first sample was taken, in seconds since 1970, by the laptop's clock."""
        number, host_time_s, _ = self._clock(self.nodes[0])[0]
        return float(host_time_s - number / self.sample_rate_hz(self.nodes[0]))

    def link_record(self, node: int) -> LinkRecord:
        query = "SELECT total(damaged_frames), total(foreign_frames) FROM links WHERE node = ?"
        damaged, foreign = self._rows(query, node)[0]
        overruns, faults, battery_mv = self._rows(
            "SELECT total(overruns), total(faults), min(battery_mv) FROM ("
            " SELECT max(overruns) - min(overruns) AS overruns, min(nullif(battery_mv, 0)) AS battery_mv,"
            " max(converter_faults) - min(converter_faults) AS faults"
            " FROM health JOIN streams ON streams.id = stream WHERE node = ? GROUP BY stream)",
            node,
        )[0]
        restarts = len(self.streams_of(node)) - 1
        return LinkRecord(
            int(damaged), int(foreign), restarts, int(overruns), int(faults), battery_mv and battery_mv / 1000
        )

    def timebase(self, node: int) -> Timebase:
        """The first node's clock is the recording's; the others are laid on it."""
        first = self.nodes[0]
        if node == first:
            return Timebase(0.0, self.sample_rate_hz(node), 0.0)
        return align(self._clock(node), self.sample_rate_hz(node), self._clock(first), self.sample_rate_hz(first))

    def runs(self, node: int, from_number: int = 0, before_number: int | None = None) -> Iterator[Run]:
        """The frames that end after sample `from_number`, and by `before_number`."""
        for stream in self.streams_of(node):
            sequence = self._sequence_before(stream, from_number)
            last = 1 << 62 if before_number is None else self._sequence_before(stream, before_number)
            # A query a batch, so that no lock is held on a file that is still being recorded.
            while batch := self._batch(stream.id, sequence, last, FRAMES_PER_BATCH):
                sequence = max(sequence + 1, int(batch.sequences.max()))
                yield from self._split_into_runs(stream, batch)

    def _batch(self, *bounds: int) -> "Batch | None":
        from .batch import JOINED_QUERY, ROW_QUERY, Batch

        if joined := Batch.of_joined(self._rows(JOINED_QUERY, *bounds)[0]):
            return joined
        return Batch.of_rows(rows) if (rows := self._rows(ROW_QUERY, *bounds)) else None

    def _sequence_before(self, stream: Stream, number: int) -> int:
        """The last frame that ends by sample `number`, found by halving."""
        low = -1
        high = self._rows("SELECT max(sequence) FROM frames WHERE stream = ?", stream.id)[0][0] or 0
        query = (
            "SELECT first_sample + sample_count FROM frames WHERE stream = ? AND sequence >= ?"
            " ORDER BY sequence LIMIT 1"
        )
        while number > stream.position and low < high:
            middle = (low + high + 1) // 2
            found = self._rows(query, stream.id, middle)
            low, high = (middle, high) if found and stream.number_of(found[0][0]) <= number else (low, middle - 1)
        return low

    def _split_into_runs(self, stream: Stream, batch: "Batch") -> Iterator[Run]:
        is_sound = batch.is_sound(SAMPLE_BYTES * stream.channel_count, list(self._settings))
        self.unsound_frames.update((stream.id, sequence) for sequence in batch.sequences[~is_sound].tolist())
        # Frames that a recorder has added since the file was opened belong to a later reading.
        kept = np.flatnonzero(is_sound & (batch.first_samples < stream.end_sample))
        if not len(kept):
            return
        numbers = batch.first_samples + stream.number_of(0)
        steps = np.diff(numbers[kept]) - batch.sample_counts[kept[:-1]]
        if (steps < 0).any():
            raise schema.damaged(self.path, "its frames overlap")
        is_cut = (steps != 0) | (np.diff(kept) != 1) | (np.diff(batch.settings_ids[kept]) != 0)
        for frames in np.split(kept, np.flatnonzero(is_cut) + 1):
            first, end = int(frames[0]), int(frames[-1]) + 1
            gain_codes, divider_ppm, mode, flags = self._settings[batch.settings_ids[first]]
            edge_frames = np.repeat(numbers[first:end], np.diff(batch.edge_ends[first : end + 1]) // EDGE_BYTES)
            yield Run(
                int(numbers[first]),
                Settings(stream.sample_rate_hz, stream.channel_count, gain_codes, divider_ppm),
                mode,
                flags,
                batch.samples[batch.sample_ends[first] : batch.sample_ends[end]],
                batch.sample_counts[first:end],
                batch.excitation_codes[first:end].astype(np.float64),
                *converter.unpack_edges(batch.edges[batch.edge_ends[first] : batch.edge_ends[end]], edge_frames),
            )

    def _clock(self, node: int) -> Floats:
        query = (
            "SELECT position + sample - start_sample, host_time_s, round_trip_s"
            " FROM clock JOIN streams ON streams.id = stream WHERE node = ?"
        )
        return np.array(self._rows(query, node), np.float64)

    def _check(self) -> None:
        if not self._streams or not self._rows("SELECT 1 FROM frames LIMIT 1"):
            raise InputError(f"{self.path}: the recording holds no samples. Record into it with `shaftline record`.")
        for stream in self._streams:
            numbers = (stream.node, stream.channel_count, stream.start_sample, stream.end_sample, stream.position)
            if stream.sample_rate_hz not in SAMPLE_RATES_HZ or not all(isinstance(n, int) for n in numbers):
                raise schema.damaged(self.path, "its settings are impossible")

    def _rows(self, query: str, *values: object) -> list[Any]:
        try:
            return self._connection.execute(query, values).fetchall()
        except (sqlite3.Error, UnicodeDecodeError) as error:
            raise schema.damaged(self.path, error) from None
