"""Salvages format 2. Whatever is believed has passed its checksum."""

from collections.abc import Iterable, Iterator
from dataclasses import replace

from .. import rows
from ..chunk import Chunk, Head
from ..run import Frame
from ..schema import Stream
from .finds import LISTED, SPARE, UNLISTED, FoundRows, Salvage
from .pages import Cell

_NOTED = {
    "calibrations": "calibration readings are lost, so check the zero",
    "marks": "marks are lost",
    "nmea": "sentences of the ship's speed are lost",
}
_BY_WIDTH = {
    width: [name for name, kinds in rows.KINDS.items() if len(kinds) + 1 == width and name != "chunks"]
    for width in range(20)
}


def take_cell(cell: Cell, found: FoundRows) -> bool:
    """Whether it is a row of this format. Its checksum says of which table."""
    stored: rows.Row = (cell.row_id, *cell.values[1:])
    name = next((name for name in _BY_WIDTH[len(stored)] if rows.is_sound(name, stored)), None)
    if name == "spares" and stored[1] in rows.KINDS:
        found.add(stored[1], rows.decode(stored[1], stored[2]), SPARE + cell.row_id)
    elif name:
        found.add(name, stored[:-1], LISTED if cell.is_listed else UNLISTED)
    return bool(name)


def salvage(found: FoundRows, chunks: Iterable[Chunk]) -> Salvage:
    notes = [
        f"{lost:,} {_NOTED[name]}."
        for _, name, count in found.each("counts")
        if name in _NOTED and (lost := count - found.count(name)) > 0
    ]
    return Salvage(_frames({row[0]: Stream(*row) for row in found.each("streams")}, chunks), notes)


def _frames(streams: dict[int, Stream], chunks: Iterable[Chunk]) -> Iterator[tuple[Stream, Frame]]:
    listed = set(streams)
    for chunk in chunks:
        head = chunk.head
        stream = streams.setdefault(head.stream, _stream_of(head))
        if (stream.boot_id, stream.channel_count) != (head.boot_id, head.channel_count):
            continue  # a dead sector can show another file's old content
        if head.stream not in listed and head.first_sample < stream.start_sample:
            earlier = replace(_stream_of(head), end_sample=stream.end_sample)
            vars(stream).update(vars(earlier))
        try:
            yield from ((stream, frame) for frame in chunk.frames())
        except ValueError:
            continue


def _stream_of(head: Head) -> Stream:
    """For when both copies of its row are lost."""
    return Stream(
        id=head.stream,
        node=head.node,
        node_id=head.node_id,
        boot_id=head.boot_id,
        sample_rate_hz=head.sample_rate_hz,
        channel_count=head.channel_count,
        simulated=bool(head.simulated),
        start_sequence=head.sequence,
        start_sample=head.first_sample,
        end_sample=head.first_sample,
        position=head.offset + head.first_sample,
    )
