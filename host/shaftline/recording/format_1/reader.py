"""Reads the frames of format 1, a bounded number at a time."""

from collections.abc import Iterator
from typing import TYPE_CHECKING

import numpy as np

from shaftline_wire.messages import EDGE_BYTES, SAMPLE_BYTES

from .. import converter
from ..run import Frame, Run, Setup
from ..schema import Stream
from ..tables import Tables
from .store import frame_of_row

if TYPE_CHECKING:
    from .batch import Batch

FRAMES_PER_BATCH = 2048
_SETTINGS = "SELECT id, gain_codes, divider_ppm, mode, flags FROM settings"


class FrameReader:
    def __init__(self, tables: Tables) -> None:
        self._tables = tables
        self._unsound: set[tuple[int, int]] = set()
        # The settings have no checksum, but their index is a second copy.
        settings = tables.query(f"{_SETTINGS} NOT INDEXED")
        if set(settings) != set(tables.query(f"{_SETTINGS} INDEXED BY sqlite_autoindex_settings_1")):
            raise tables.damaged("its settings are damaged")
        self._setups = {row[0]: Setup(*row[1:]) for row in settings}
        self.is_empty = not tables.query("SELECT 1 FROM frames LIMIT 1")

    @property
    def unsound_frames(self) -> int:
        return len(self._unsound)

    def stored_samples(self, stream: Stream) -> int:
        """Frames that a recorder has added since the file was opened belong to a later reading."""
        query = (
            "SELECT total(min(sample_count, ?1 - first_sample)) FROM frames NOT INDEXED"
            " WHERE stream = ?2 AND first_sample < ?1"
        )
        return int(self._tables.query(query, stream.end_sample, stream.id)[0][0])

    def has_edges(self, stream: Stream) -> bool:
        return bool(self._tables.query("SELECT 1 FROM frames WHERE stream = ? AND length(edges) LIMIT 1", stream.id))

    def frames(self, stream: Stream) -> Iterator[Frame]:
        query, sequence = "SELECT * FROM frames WHERE stream = ? AND sequence > ? ORDER BY sequence LIMIT ?", -1
        while found := self._tables.query(query, stream.id, sequence, FRAMES_PER_BATCH):
            for row in found:
                frame = frame_of_row(row, self._setups)
                sequence = max(sequence + 1, row[1] if isinstance(row[1], int) else 0)
                if not frame or len(frame.samples) != SAMPLE_BYTES * stream.channel_count * frame.sample_count:
                    self._unsound.add((stream.id, sequence))
                elif frame.first_sample < stream.end_sample:
                    yield frame

    def runs(self, stream: Stream, after_number: int, by_number: int) -> Iterator[Run]:
        sequence, reached, samples = self._sequence_before(stream, after_number), -1 << 62, 0
        is_all = after_number <= stream.position and by_number >= stream.number_of(stream.end_sample)
        last = 1 << 62 if by_number >= stream.number_of(stream.end_sample) else self._sequence_before(stream, by_number)
        # A query a batch, so that no lock is held on a file that is still being recorded.
        while batch := self._batch(stream.id, sequence, last, FRAMES_PER_BATCH):
            sequence = max(sequence + 1, int(batch.sequences.max()))
            for run in self._split_into_runs(stream, batch):
                if run.first_number < reached:
                    raise self._tables.damaged("its frames overlap")
                reached, samples = run.first_number + run.sample_count, samples + run.sample_count
                yield run
        has_gap = is_all and samples < stream.end_sample - stream.start_sample
        if has_gap and not self._unsound and samples < self.stored_samples(stream):
            raise self._tables.damaged("some of its frames cannot be found")

    def _batch(self, *bounds: int) -> "Batch | None":
        from .batch import JOINED_QUERY, ROW_QUERY, Batch

        if joined := Batch.of_joined(self._tables.query(JOINED_QUERY, *bounds)[0]):
            return joined
        return Batch.of_rows(rows) if (rows := self._tables.query(ROW_QUERY, *bounds)) else None

    def _sequence_before(self, stream: Stream, number: int) -> int:
        """The last frame that ends by sample `number`, found by halving."""
        if number <= stream.position:
            return -1
        low, high = -1, self._tables.query("SELECT max(sequence) FROM frames WHERE stream = ?", stream.id)[0][0] or 0
        query = (
            "SELECT first_sample + sample_count FROM frames WHERE stream = ? AND sequence >= ?"
            " ORDER BY sequence LIMIT 1"
        )
        while low < high:
            middle = (low + high + 1) // 2
            found = self._tables.query(query, stream.id, middle)
            low, high = (middle, high) if found and stream.number_of(found[0][0]) <= number else (low, middle - 1)
        return low

    def _split_into_runs(self, stream: Stream, batch: "Batch") -> Iterator[Run]:
        is_sound = batch.is_sound(SAMPLE_BYTES * stream.channel_count, list(self._setups))
        self._unsound.update((stream.id, sequence) for sequence in batch.sequences[~is_sound].tolist())
        kept = np.flatnonzero(is_sound & (batch.first_samples < stream.end_sample))
        if not len(kept):
            return
        steps = np.diff(batch.first_samples[kept]) - batch.sample_counts[kept[:-1]]
        is_cut = (steps != 0) | (np.diff(kept) != 1) | (np.diff(batch.settings_ids[kept]) != 0)
        for frames in np.split(kept, np.flatnonzero(is_cut) + 1):
            first, end = int(frames[0]), int(frames[-1]) + 1
            packed = memoryview(batch.samples)[batch.sample_ends[first] : batch.sample_ends[end]]
            edge_counts = np.diff(batch.edge_ends[first : end + 1]) // EDGE_BYTES
            yield Run.of(
                stream,
                int(batch.first_samples[first]),
                self._setups[batch.settings_ids[first]],
                converter.unpack_channels(packed, stream.channel_count),
                (batch.sample_counts[first:end], batch.excitation_codes[first:end], edge_counts),
                batch.edges[batch.edge_ends[first] : batch.edge_ends[end]],
            )
