"""One run written as a series of recordings, cut between frames so that no sample falls between two files."""

import itertools
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Self

from shaftline_wire.messages import Data, Health

from .schema import Stream
from .writer import RecordingWriter

# A file is closed this long after its end. A frame that comes still later opens it again.
_OPEN_AFTER_END_S = 120.0


def later_names(first: Path) -> Iterator[Path]:
    return (first.with_name(f"{first.stem}-{number:04d}{first.suffix}") for number in itertools.count(2))


@dataclass
class _Part:
    writer: RecordingWriter
    start_s: float  # in the run
    streams: dict[int, Stream] = field(default_factory=dict)  # by the run's stream id
    first_numbers: dict[int, int] = field(default_factory=dict)  # by node: the run's number of its sample 0
    is_open: bool = True
    is_in_use: bool = False  # since the last commit

    def opened(self) -> RecordingWriter:
        if not self.is_open:
            self.writer, self.is_open = RecordingWriter(self.writer.path), True
            self.streams = {run_id: self.writer.streams[own.id - 1] for run_id, own in self.streams.items()}
        self.is_in_use = True
        return self.writer


class SeriesWriter:
    """Stands in for a `RecordingWriter`. The recorder counts through the run; each file, from its own start."""

    def __init__(
        self,
        first: RecordingWriter,
        names: Iterator[Path],
        max_s: float | None,
        max_bytes: float | None,
        notify: Callable[[str], None],
    ) -> None:
        self._names, self._max_s, self._max_bytes, self._notify = names, max_s, max_bytes, notify
        self._parts = [_Part(first, 0.0, {stream.id: stream for stream in first.streams})]
        self._next: dict[int, tuple[int, int]] = {}  # by stream id: the sequence and sample after its newest frame
        self._clocks: dict[int, tuple[int, float, float]] = {}
        self._is_full = False
        self.streams = [replace(stream) for stream in first.streams]
        self.paths = [first.path]

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        for part in self._parts:
            if part.is_open:
                part.writer.__exit__()

    @property
    def path(self) -> Path:
        return self.paths[-1]

    def add_stream(self, stream: Stream) -> None:
        stream.id = len(self.streams) + 1
        self.streams.append(stream)
        part = self._parts[-1]
        own = part.streams[stream.id] = replace(
            stream, position=stream.position - part.first_numbers.get(stream.node, 0)
        )
        part.writer.add_stream(own)

    def add_frame(self, stream: Stream, sequence: int, data: Data, sample_count: int) -> None:
        if sequence >= self._next.get(stream.id, (0, 0))[0]:
            at_s = stream.number_of(data.first_sample) / stream.sample_rate_hz
            is_due = self._is_full or (self._max_s and at_s - self._parts[-1].start_s >= self._max_s - 1e-9)
            is_newest = all(other.node != stream.node for other in self.streams[stream.id :])
            if is_due and is_newest and stream.node == 1 and stream.id in self._next:
                self._next[stream.id] = sequence, data.first_sample
                self._begin_part(at_s)
            self._next[stream.id] = sequence + 1, data.first_sample + sample_count
        for part in reversed(self._parts):
            if (own := part.streams.get(stream.id)) and sequence >= own.start_sequence:
                part.opened().add_frame(part.streams[stream.id], sequence, data, sample_count)
                return

    def add_health(self, stream: Stream, sample: int, health: Health) -> None:
        self._parts[-1].writer.add_health(self._parts[-1].streams[stream.id], sample, health)

    def add_clock(self, stream: Stream, sample: int, host_time_s: float, round_trip_s: float) -> None:
        self._clocks[stream.id] = sample, host_time_s, round_trip_s
        self._parts[-1].writer.add_clock(self._parts[-1].streams[stream.id], sample, host_time_s, round_trip_s)

    def add_rejected(self, node: int, damaged_frames: int, foreign_frames: int) -> None:
        self._parts[-1].writer.add_rejected(node, damaged_frames, foreign_frames)

    def add_mark(self, time_s: float, text: str) -> str:
        return self._parts[-1].writer.add_mark(max(0.0, time_s - self._parts[-1].start_s), text)

    def add_sentence(self, time_s: float, sentence: str) -> None:
        self._parts[-1].writer.add_sentence(time_s - self._parts[-1].start_s, sentence)

    def last_clock(self, stream: Stream) -> tuple[int, float]:
        return self._parts[-1].writer.last_clock(self._parts[-1].streams[stream.id])

    def stored_spans(self, stream: Stream) -> list[tuple[int, int]]:
        parts = [part for part in self._parts if stream.id in part.streams]
        return [span for part in parts for span in part.opened().stored_spans(part.streams[stream.id])]

    def commit(self, *, patient: bool = False) -> bool:
        for stream_id, own in self._parts[-1].streams.items():
            own.end_sample = self.streams[stream_id - 1].end_sample
        is_safe = all([part.writer.commit(patient=patient) for part in self._parts if part.is_open])  # noqa: C419 (each must be tried)
        now_s = max((stream.number_of(stream.end_sample) / stream.sample_rate_hz for stream in self.streams), default=0)
        for part, following in itertools.pairwise(self._parts):
            if is_safe and part.is_open and not part.is_in_use and now_s - following.start_s > _OPEN_AFTER_END_S:
                part.writer.__exit__()
                part.is_open = False
            part.is_in_use = False
        self._is_full = self._max_bytes is not None and self.path.stat().st_size >= self._max_bytes
        return is_safe

    def _begin_part(self, start_s: float) -> None:
        old = self._parts[-1]
        new = _Part(old.writer.sequel(next(path for path in self._names if not path.exists())), start_s)
        newest = {stream.node: stream for stream in self.streams}
        for stream_id, own in old.streams.items():
            own.end_sample = self.streams[stream_id - 1].end_sample
        for stream in newest.values():
            sequence, sample = self._next.get(stream.id, (stream.start_sequence, stream.start_sample))
            old.streams[stream.id].end_sample = sample
            own = new.streams[stream.id] = replace(stream, start_sequence=sequence, start_sample=sample, position=0)
            new.first_numbers[stream.node] = stream.number_of(sample)
            new.writer.add_stream(own)
            new.writer.add_clock(
                own, *self._clocks.get(stream.id) or (*old.writer.last_clock(old.streams[stream.id]), 0.1)
            )
        self._parts.append(new)
        self._is_full = False
        self.paths.append(new.writer.path)
        self._notify(f"Now recording to {self.path}.")
