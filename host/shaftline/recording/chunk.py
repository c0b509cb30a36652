"""A chunk: consecutive frames, packed without loss, with all that is needed to place them and to trust them."""

import struct
import zlib
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from pcodec import ChunkConfig, ModeSpec, standalone

from shaftline_wire.messages import EDGE_BYTES, SAMPLE_BYTES

from . import converter
from .run import Frame, Run, Setup
from .schema import PAGE_BYTES, Stream

MAGIC = b"SHFTCHNK"
# A sector of 4096 bytes then touches a minute at most: two chunks in part, and 20 s between them.
LONGEST_S = 20
_LEAST_BYTES_A_SECOND = 205
_LEAD = struct.Struct(">8sII")  # the magic, the CRC of all that follows it, and the whole length
_HEAD = struct.Struct(">IH8s8sHBBqqqIIIHIBB")
_FRAME = np.dtype([("length", ">u2"), ("excitation", ">i4"), ("edges", "u1")])
_PACKING = ChunkConfig(mode_spec=ModeSpec.classic())
# SQLite gives a long row whole pages, less a pointer each, and keeps the rest beside other rows. A chunk is trimmed
# until that rest nearly fills a page: no space is wasted, and a dead page holds the start of only one chunk.
_PAGE_CONTENT_BYTES = PAGE_BYTES - 4
_REST_BYTES = range(_PAGE_CONTENT_BYTES - 1900, _PAGE_CONTENT_BYTES - 100)


class Head(NamedTuple):
    stream: int
    node: int
    node_id: bytes
    boot_id: bytes
    sample_rate_hz: int
    channel_count: int
    simulated: int
    offset: int  # the recording's number of the stream's sample 0, when this was written
    sequence: int
    first_sample: int
    frame_count: int
    sample_count: int
    edge_count: int
    gain_codes: int
    divider_ppm: int
    mode: int
    flags: int

    @property
    def setup(self) -> Setup:
        return Setup(*self[-4:])

    @property
    def place(self) -> tuple[int, ...]:
        """The columns of its row."""
        return self.stream, self.sequence, self.frame_count, self.first_sample, self.sample_count, self.edge_count


class Chunk(NamedTuple):
    head: Head
    body: bytes

    def follows(self, other: "Chunk") -> bool:
        before = other.head
        return self.head.first_sample == before.first_sample + before.sample_count and self.head.setup == before.setup

    def frames(self) -> list[Frame]:
        head, setup = self.head, self.head.setup
        codes, table, edges = _unpack([self])
        samples, stride = converter.pack_channels(codes), SAMPLE_BYTES * head.channel_count
        frames, first, edge_at = [], 0, 0
        for sequence, (length, excitation, edge_count) in enumerate(
            np.frombuffer(table, _FRAME).tolist(), head.sequence
        ):
            own = (
                edges[edge_at : edge_at + EDGE_BYTES * edge_count],
                samples[stride * first : stride * (first + length)],
            )
            frames.append(Frame(sequence, head.first_sample + first, length, setup, excitation, *own))
            first, edge_at = first + length, edge_at + EDGE_BYTES * edge_count
        return frames


def stated_length(start: bytes) -> int:
    """Of the chunk that begins with these bytes, which may be damaged."""
    return int(_LEAD.unpack_from(start)[2]) if len(start) >= _LEAD.size else 0


def checked(body: object) -> Chunk | None:
    """None unless it is whole."""
    if not isinstance(body, bytes) or len(body) < _LEAD.size + _HEAD.size:
        return None
    if _LEAD.unpack_from(body) != (MAGIC, zlib.crc32(memoryview(body)[len(MAGIC) + 4 :]), len(body)):
        return None
    return Chunk(Head(*_HEAD.unpack_from(body, _LEAD.size)), body)


def pack_some(stream: Stream, frames: Sequence[Frame]) -> Chunk:
    """As many of the first frames as make a good chunk. They must follow one another, with one setup."""
    end_sample = frames[0].first_sample + LONGEST_S * stream.sample_rate_hz
    count = max(1, next((at for at, frame in enumerate(frames) if frame.end_sample > end_sample), len(frames)))
    while True:
        chunk = _pack(stream, frames[:count])
        pages, rest_bytes = divmod(len(chunk.body), _PAGE_CONTENT_BYTES)
        if count == 1 or rest_bytes in _REST_BYTES or (not pages and rest_bytes < _REST_BYTES.start):
            return chunk
        wanted_bytes = (pages + (rest_bytes >= _REST_BYTES.stop)) * _PAGE_CONTENT_BYTES - 400
        count = max(1, count * wanted_bytes // len(chunk.body))


def _pack(stream: Stream, frames: Sequence[Frame]) -> Chunk:
    first, edges = frames[0], b"".join(frame.edges for frame in frames)
    codes = converter.unpack_channels(b"".join(frame.samples for frame in frames), stream.channel_count)
    head = Head(
        *(stream.id, stream.node, stream.node_id, stream.boot_id, stream.sample_rate_hz, stream.channel_count),
        *(stream.simulated, stream.number_of(0), first.sequence, first.first_sample),
        *(len(frames), codes.shape[1], len(edges) // EDGE_BYTES, *first.setup),
    )
    table = np.array([(one.sample_count, one.excitation_code, len(one.edges) // EDGE_BYTES) for one in frames], _FRAME)
    parts = [zlib.compress(table.tobytes() + edges), *(standalone.simple_compress(row, _PACKING) for row in codes)]
    content = _HEAD.pack(*head) + b"".join(struct.pack(">I", len(part)) + part for part in parts)
    content = content.ljust(_LEAST_BYTES_A_SECOND * head.sample_count // stream.sample_rate_hz, b"\0")
    sized = struct.pack(">I", _LEAD.size + len(content)) + content
    return Chunk(head, MAGIC + struct.pack(">I", zlib.crc32(sized)) + sized)


def as_run(stream: Stream, chunks: Sequence[Chunk]) -> Run:
    """Of chunks that each follow the one before."""
    codes, table, edges = _unpack(chunks)
    frames, head = np.frombuffer(table, _FRAME), chunks[0].head
    lengths, excitations, edge_counts = (frames[name].astype(np.int64) for name in ("length", "excitation", "edges"))
    return Run.of(stream, head.first_sample, head.setup, codes, (lengths, excitations, edge_counts), edges)


def _unpack(chunks: Sequence[Chunk]) -> tuple[converter.Codes, bytes, bytes]:
    """Their codes, their frames' table and their edges. Raises ValueError for a chunk that contradicts itself."""
    codes = np.empty((chunks[0].head.channel_count, sum(chunk.head.sample_count for chunk in chunks)), np.int32)
    tables, edges, first = [], [], 0
    try:
        for head, body in chunks:
            parts, at = [], _LEAD.size + _HEAD.size
            for _ in range(1 + head.channel_count):
                end = at + 4 + struct.unpack_from(">I", body, at)[0]
                parts.append(body[at + 4 : end])
                at = end
            table_bytes = _FRAME.itemsize * head.frame_count
            both = zlib.decompressobj().decompress(parts[0], table_bytes + EDGE_BYTES * head.edge_count + 1)
            tables.append(both[:table_bytes])
            edges.append(both[table_bytes:])
            for row, part in zip(codes, parts[1:], strict=True):
                if standalone.simple_decompress_into(part, row[first : first + head.sample_count]).n_processed != (
                    head.sample_count
                ):
                    raise ValueError("a chunk is short of samples")
            first += head.sample_count
    except (struct.error, zlib.error, RuntimeError) as error:
        raise ValueError(f"a chunk cannot be unpacked: {error}") from None
    frames = np.frombuffer(table := b"".join(tables), _FRAME)
    if (frames["length"].sum(), EDGE_BYTES * frames["edges"].sum()) != (first, sum(map(len, edges))):
        raise ValueError("a chunk's frames do not add up")
    return codes, table, b"".join(edges)
