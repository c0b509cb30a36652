"""Reads the chunks of format 2, a bounded number at a time."""

from collections import Counter
from collections.abc import Iterator
from itertools import chain, repeat

from . import chunk
from .chunk import Chunk
from .run import Frame, Run
from .schema import Stream
from .tables import Tables

SAMPLES_PER_BATCH = 1_600_000  # at most, a channel
# It begins at the chunk that holds the wanted frame, which a recorder may have joined to earlier ones meanwhile.
_QUERY = """SELECT stream, sequence, frame_count, first_sample, sample_count, edge_count, body FROM chunks
WHERE stream = ?1 AND sequence + frame_count > ?2 AND first_sample < ?3
AND sequence >= coalesce((SELECT max(sequence) FROM chunks WHERE stream = ?1 AND sequence <= ?2), 0)
ORDER BY sequence LIMIT ?4"""


class ChunkReader:
    def __init__(self, tables: Tables) -> None:
        self._tables = tables
        self._samples: Counter[int] = Counter()
        self._edges: Counter[int] = Counter()
        self._unsound: dict[tuple[int, int], int] = {}  # the frames in each chunk that was left out
        for _, stream_id, _, _, _, sample_count, edge_count in tables.each("chunks"):
            self._samples[stream_id] += sample_count
            self._edges[stream_id] += edge_count
        self.is_empty = not self._samples

    @property
    def unsound_frames(self) -> int:
        return sum(self._unsound.values())

    def stored_samples(self, stream: Stream) -> int:
        return min(self._samples[stream.id], stream.end_sample - stream.start_sample)

    def has_edges(self, stream: Stream) -> bool:
        return self._edges[stream.id] > 0

    def frames(self, stream: Stream) -> Iterator[Frame]:
        for chunks in self._batches(stream, stream.start_sample, stream.end_sample):
            for each in chunks:
                yield from each.frames()

    def runs(self, stream: Stream, after_number: int, by_number: int) -> Iterator[Run]:
        offset = stream.number_of(0)
        after_number, by_number = max(after_number, stream.position), min(by_number, offset + stream.end_sample)
        for chunks in self._batches(stream, after_number - offset, by_number - offset):
            cuts = [at for at in range(1, len(chunks)) if not chunks[at].follows(chunks[at - 1])]
            for first, end in zip([0, *cuts], [*cuts, len(chunks)], strict=True):
                try:
                    run = chunk.as_run(stream, chunks[first:end]).ending_within(after_number, by_number)
                except ValueError as error:
                    raise self._tables.damaged(error) from None
                if run:
                    after_number = run.first_number + run.sample_count
                    yield run

    def _batches(self, stream: Stream, first_sample: int, end_sample: int) -> Iterator[list[Chunk]]:
        """A query a batch, so that no lock is held on a file that is still being recorded."""
        sequence, seen_samples = 0, 0
        most = max(1, SAMPLES_PER_BATCH // (chunk.LONGEST_S * stream.sample_rate_hz))
        sizes = chain([1 + most // 8] * 2, repeat(most))  # the other cores have nothing to do until the first are read
        if first_sample > stream.start_sample:
            query = "SELECT coalesce(max(sequence), 0) FROM chunks WHERE stream = ? AND first_sample <= ?"
            sequence = self._tables.query(query, stream.id, first_sample)[0][0]
        while first_sample < end_sample and (
            found := self._tables.query(_QUERY, stream.id, sequence, end_sample, next(sizes))
        ):
            chunks = []
            for row in found:
                sequence, seen_samples = max(sequence + 1, row[1] + row[2]), seen_samples + row[4]
                whole = chunk.checked(row[-1])
                if whole and (whole.head.place, whole.head.channel_count) == (row[:-1], stream.channel_count):
                    chunks.append(whole)
                else:
                    self._unsound[stream.id, row[1]] = row[2]
            if chunks:
                yield chunks
        is_all = (first_sample, end_sample) == (stream.start_sample, stream.end_sample)
        if is_all and seen_samples < self.stored_samples(stream):
            raise self._tables.damaged("some of its samples cannot be found")
