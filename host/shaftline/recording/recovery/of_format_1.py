"""Salvages format 1. Only its frames have checksums, so the rest is known by its shape, and checked where it can be."""

import hashlib
import math
from collections.abc import Iterator
from dataclasses import replace

from shaftline_wire.messages import SAMPLE_BYTES, SAMPLE_RATES_HZ

from ...formats.nmea import is_sound as is_sentence
from .. import rows
from ..clock import LATEST_S
from ..format_1.store import frame_of_row
from ..reader import is_possible
from ..run import Frame, Setup
from ..schema import Stream
from .finds import LISTED, UNLISTED, FoundRows, Salvage
from .pages import Cell, Pages

# The pages on which these tables begin, in every file of this format.
_SETTINGS_INDEX_PAGE, _NOTED_PAGES = 6, {12: "Marks", 14: "Calibration readings"}
_WITH_OWN_ID = ("streams", "links")
_ANY_SETUP = Setup(0, 0, 0, 0)
_BEYOND_THE_END_S = 3600  # a copy of a growing file has frames after the end that it states
_UNCHECKED = "It was in format 1, where only the frames have checksums: check its ship file, zero and marks."


class Search:
    def __init__(self, pages: Pages, found: FoundRows) -> None:
        self._pages, self._found, self._database = pages, found, found.database
        self._database.execute("CREATE TABLE frames (stream, first_sample, sample_count, channels, sequence, page, at)")
        self._setups: dict[int, Setup] = {}
        self._notes = [_UNCHECKED]

    def take_page(self, number: int, cells: list[Cell], *, is_whole: bool) -> None:
        sound = [cell for cell in cells if self._take_cell(cell)]
        if number in _NOTED_PAGES and not (is_whole and len(sound) == len(cells)):
            self._notes.append(f"{_NOTED_PAGES[number]} may be lost.")

    def salvage(self) -> Salvage:
        for *values, row_id in self._pages.index_entries(_SETTINGS_INDEX_PAGE):
            if (copy := _as_setup(values)) and (own := self._setups.setdefault(row_id, copy)) != copy:
                self._notes.append(f"Its two copies of the settings differ, so the scale is in doubt: {own}, {copy}.")
        self._database.execute("CREATE INDEX places ON frames (stream, first_sample, sample_count DESC)")
        streams = self._streams()
        return Salvage(((stream, frame) for stream in streams for frame in self._frames(stream)), self._notes)

    def _take_cell(self, cell: Cell) -> bool:
        values = cell.values
        if len(values) == 9 and isinstance(values[0], int) and isinstance(values[4], int):
            if frame := frame_of_row(values, {values[4]: _ANY_SETUP}):
                channels = len(frame.samples) / (SAMPLE_BYTES * frame.sample_count)
                place = values[0], frame.first_sample, frame.sample_count, channels, frame.sequence, cell.page, cell.at
                self._database.execute("INSERT INTO frames VALUES (?, ?, ?, ?, ?, ?, ?)", place)
            return bool(frame)
        if self._pages.touches_dead_sector(cell) or any(isinstance(one, str) and "\0" in one for one in values):
            return False
        if values[0] is None and (setup := _as_setup(values[1:])):
            self._setups[cell.row_id] = setup
            return True
        for name in ("about", "streams", "calibrations", "nmea", "marks", "clock", "health", "links"):
            row: rows.Row = (cell.row_id, *(values[1:] if name in _WITH_OWN_ID and values[0] is None else values))
            if rows.fits(name, row) and (name != "nmea" or is_sentence(row[2])):
                is_sane = all(abs(value) < LATEST_S for value in row if isinstance(value, float))
                if is_sane and (name != "clock" or abs(row[3]) < LATEST_S):
                    self._found.add(name, row, LISTED if cell.is_listed else UNLISTED)
                return is_sane
        return False

    def _streams(self) -> list[Stream]:
        listed = {row[0]: Stream(*row) for row in self._found.each("streams")}
        query = "SELECT stream, channels, min(first_sample), sequence, count(*) FROM frames GROUP BY 1, 2 ORDER BY 1"
        streams: list[Stream] = []
        for stream_id, channels, first_sample, sequence, count in self._database.execute(query).fetchall():
            stream = listed.get(stream_id)
            if stream and is_possible(stream) and stream.channel_count == channels:
                streams.append(self._checked(stream, streams))
            elif count > 1 and (stream := self._rebuilt(stream_id, int(channels), first_sample, sequence, streams)):
                streams.append(stream)
        return streams

    def _checked(self, stream: Stream, earlier: list[Stream]) -> Stream:
        query = "SELECT min(first_sample) FROM frames WHERE stream = ? AND sequence = ?"
        (first_sample,) = self._database.execute(query, (stream.id, stream.start_sequence)).fetchone()
        (least,) = self._database.execute(query.partition(" AND")[0], (stream.id,)).fetchone()
        is_first = not any(other.node == stream.node for other in earlier)
        if is_first and stream.id == 1 and stream.position:
            stream = replace(stream, position=0)
        if first_sample == least != stream.start_sample:
            self._notes.append(f"Node {stream.node}'s stated start was not that of its first frame, which was used.")
            stream = replace(stream, start_sample=least)
        return stream

    def _rebuilt(
        self, stream_id: int, channels: int, first: int, sequence: int, earlier: list[Stream]
    ) -> Stream | None:
        """A stream whose row is lost, from its frames and its clock readings."""
        readings = self._readings(stream_id)
        if len(readings) < 2 or (span_s := readings[-1][1] - readings[0][1]) <= 0:
            return None
        rate_hz = min(SAMPLE_RATES_HZ, key=lambda rate: abs(rate - (readings[-1][0] - readings[0][0]) / span_s))
        node_ids = {row[3] for row in self._found.each("calibrations")} - {b""}
        stream = Stream(
            id=stream_id,
            node=1 + max((other.node for other in earlier), default=0),
            node_id=node_ids.pop() if len(node_ids) == 1 else bytes(8),
            boot_id=hashlib.sha256(repr(readings[0]).encode()).digest()[:8],
            sample_rate_hz=rate_hz,
            channel_count=channels,
            simulated=any(row[1] == "scenario" for row in self._found.each("about")),
            start_sequence=sequence,
            start_sample=first,
            end_sample=first,
            position=0,
        )
        for last in {other.node: other for other in earlier}.values():
            sample, then_s = (self._readings(last.id) or [(0, math.inf)])[-1]
            if then_s < readings[0][1] and (last.sample_rate_hz, last.channel_count) == (rate_hz, channels):
                now_number = last.number_of(sample) + round((readings[0][1] - then_s) * rate_hz)
                stream = replace(stream, node=last.node, position=now_number - readings[0][0] + first)
                break
        self._notes.append(
            f"The entry of stream {stream_id} is lost. From its clock readings it was taken to be node "
            f"{stream.node}'s, at {rate_hz} samples a second."
        )
        return stream if is_possible(stream) else None

    def _readings(self, stream_id: int) -> list[tuple[int, float]]:
        """The first and the last."""
        ends: list[tuple[int, float]] = []
        for row in self._found.each("clock"):
            if row[1] == stream_id:
                ends[1:] = [row[2:4]]
        return ends

    def _frames(self, stream: Stream) -> Iterator[Frame]:
        """In order of their first samples. The checksum does not cover a sequence number, so none is trusted."""
        last: Frame | None = None
        for frame in self._unrivalled(stream):
            reached = last.end_sample if last else stream.start_sample
            gap = frame.first_sample - reached
            beyond_s = (frame.first_sample - max(reached, stream.end_sample)) / stream.sample_rate_hz
            if gap < 0 or beyond_s > _BEYOND_THE_END_S:
                continue
            expected = last.sequence + 1 if last else max(0, stream.start_sequence)
            is_likely = expected <= frame.sequence <= expected + gap
            yield (last := frame._replace(sequence=frame.sequence if is_likely else expected + bool(gap)))

    def _unrivalled(self, stream: Stream) -> Iterator[Frame]:
        """Nor does it cover the stream. Where two frames differ and claim one place, neither is believed."""
        query = (
            "SELECT group_concat(page || ' ' || at) FROM frames WHERE stream = ? AND channels = ? "
            "GROUP BY first_sample ORDER BY first_sample"
        )
        for (places,) in self._database.execute(query, (stream.id, stream.channel_count)):
            cells = (self._pages.cell(*map(int, place.split())) for place in places.split(","))
            frames = [frame for cell in cells if cell and (frame := frame_of_row(cell.values, self._setups))]
            longest = max(frames, key=lambda frame: frame.sample_count, default=None)
            if longest and all(longest.samples.startswith(frame.samples) for frame in frames):
                yield longest


def _as_setup(values: list[object]) -> Setup | None:
    limits = (1 << 16, 1_000_001, 256, 256)
    if len(values) != 4 or not all(isinstance(v, int) and 0 <= v < top for v, top in zip(values, limits, strict=True)):
        return None
    return Setup(*values) if values[1] else None  # type: ignore[arg-type]
