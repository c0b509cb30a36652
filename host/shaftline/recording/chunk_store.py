"""Puts frames into chunks, in whatever order they come.

Each commit stores its new frames at once, as short chunks. When enough follow one another, the same transaction that
adds their long chunk deletes the short ones. So at every moment each acknowledged frame is in exactly one chunk.
"""

from bisect import bisect_right
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from . import chunk
from .run import Frame
from .schema import Stream
from .tables import Tables

_PATIENCE_COMMITS = 60  # for frames that nothing more has joined
_MOST_LOOSE_FRAMES = 10_000


class _Span(NamedTuple):
    sequence: int
    end_sequence: int
    first_sample: int
    end_sample: int


@dataclass
class _Held:
    """Of one stream."""

    spans: list[_Span] = field(default_factory=list)  # of all its frames
    loose: dict[int, Frame] = field(default_factory=dict)  # by sequence: those that are in no long chunk yet
    written: dict[int, int] = field(default_factory=dict)  # by sequence: the commit that stored a loose frame
    lengthened: list[int] = field(default_factory=list)

    def cover(self, span: _Span) -> None:
        spans = self.spans
        at = bisect_right(spans, span)
        if at < len(spans) and (spans[at].sequence, spans[at].first_sample) == (span.end_sequence, span.end_sample):
            after = spans.pop(at)
            span = _Span(span.sequence, after.end_sequence, span.first_sample, after.end_sample)
        if at and (spans[at - 1].end_sequence, spans[at - 1].end_sample) == (span.sequence, span.first_sample):
            before = spans.pop(at := at - 1)
            span = _Span(before.sequence, span.end_sequence, before.first_sample, span.end_sample)
        spans.insert(at, span)


class ChunkStore:
    def __init__(self, tables: Tables) -> None:
        self._tables = tables
        self._held: defaultdict[int, _Held] = defaultdict(_Held)
        self._commits = 0
        for _, stream_id, sequence, frame_count, first_sample, sample_count, _ in tables.each("chunks"):
            span = _Span(sequence, sequence + frame_count, first_sample, first_sample + sample_count)
            self._held[stream_id].cover(span)

    def add(self, stream: Stream, frame: Frame) -> None:
        held, sequence = self._held[stream.id], frame.sequence
        at = bisect_right(held.spans, sequence, key=lambda span: span.sequence) - 1
        if at < 0 or sequence >= (span := held.spans[at]).end_sequence:
            held.cover(_Span(sequence, sequence + 1, frame.first_sample, frame.end_sample))
        elif sequence + 1 == span.end_sequence and frame.end_sample > span.end_sample:
            # The last frame of a timed recording is cut short; if the recording goes on, it is made whole.
            held.cover(held.spans.pop(at)._replace(end_sample=frame.end_sample))
            held.lengthened.append(sequence)
        else:
            return
        held.loose[sequence] = frame

    def spans(self, stream: Stream, from_sequence: int) -> list[tuple[int, int]]:
        spans = self._held[stream.id].spans
        return [(max(first, from_sequence), end) for first, end, *_ in spans if end > from_sequence]

    def write(self, streams: Sequence[Stream], *, is_last: bool) -> None:
        self._commits += 1
        for stream in streams:
            held = self._held[stream.id]
            while held.lengthened:
                self._reopen(stream, held, held.lengthened.pop())
            is_pressed = is_last or len(held.loose) > _MOST_LOOSE_FRAMES
            for frames in list(_consecutive([held.loose[sequence] for sequence in sorted(held.loose)])):
                newest = max(held.written.get(frame.sequence, self._commits) for frame in frames)
                self._store(stream, held, frames, closes=is_pressed or self._commits - newest > _PATIENCE_COMMITS)

    def _store(self, stream: Stream, held: _Held, frames: list[Frame], *, closes: bool) -> None:
        def is_due() -> bool:
            return closes or frames[-1].end_sample - frames[0].first_sample > chunk.LONGEST_S * stream.sample_rate_hz

        if is_due():
            self._delete(stream, held, frames[0].sequence, frames[-1].sequence + 1)
        while frames and is_due():
            count = self._insert(stream, frames)
            for frame in frames[:count]:
                del held.loose[frame.sequence]
            frames = frames[count:]
        for fresh in list(_consecutive([frame for frame in frames if frame.sequence not in held.written])):
            held.written.update((frame.sequence, self._commits) for frame in fresh)
            while fresh:
                fresh = fresh[self._insert(stream, fresh) :]

    def _insert(self, stream: Stream, frames: Sequence[Frame]) -> int:
        head, body = chunk.pack_some(stream, frames)
        self._tables.insert("chunks", head.place, body=body)
        return head.frame_count

    def _delete(self, stream: Stream, held: _Held, sequence: int, end_sequence: int) -> None:
        condition = "WHERE stream = ? AND sequence >= ? AND sequence < ?"
        self._tables.delete("chunks", condition, stream.id, sequence, end_sequence)
        for each in range(sequence, end_sequence):
            held.written.pop(each, None)

    def _reopen(self, stream: Stream, held: _Held, sequence: int) -> None:
        """Take the chunk that ends in this frame out of the file, to be written again."""
        query = "SELECT body FROM chunks WHERE stream = ? AND sequence + frame_count = ?"
        for (body,) in self._tables.query(query, stream.id, sequence + 1):
            if not (stored := chunk.checked(body)):
                raise self._tables.damaged("its last samples fail their checksum")
            for frame in stored.frames():
                held.loose.setdefault(frame.sequence, frame)
            self._delete(stream, held, stored.head.sequence, sequence + 1)


def _consecutive(frames: Sequence[Frame]) -> Iterator[list[Frame]]:
    """In groups that could each be one chunk."""
    group: list[Frame] = []
    for frame in frames:
        last = group[-1] if group else None
        if last and (last.sequence + 1, last.end_sample, last.setup) != (
            frame.sequence,
            frame.first_sample,
            frame.setup,
        ):
            yield group
            group = []
        group.append(frame)
    if group:
        yield group
