"""Writes a recording. Whatever `commit` has confirmed survives a killed process or a power cut.

What is added waits in memory, so that the file is locked only while a commit lasts.
"""

import os
import sqlite3
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager, suppress
from dataclasses import astuple, replace
from datetime import UTC, datetime
from functools import partial
from pathlib import Path
from typing import Self

from shaftline_wire.messages import Data, Health

from ..base.errors import InputError
from ..base.files import writing_cure
from ..ship.file import ShipFile
from ..version import __version__
from . import schema
from .chunk_store import ChunkStore
from .format_1.store import FrameStore
from .notes import Calibration, mark_name
from .rows import Row
from .run import Frame
from .schema import Stream
from .tables import Tables, empty_recording

_MOST_UNWRITTEN = 2000  # frames and rows
_WITH_SPARES = ("about", "streams", "calibrations", "marks")
_SPARE_CLOCK_EVERY = 12  # readings, which is a minute


def utc_now() -> str:
    return datetime.now(UTC).isoformat(timespec="seconds")


class RecordingWriter:
    def __init__(self, path: Path) -> None:
        """Open an existing recording, to add to it."""
        self.path = path
        self._tables = tables = Tables(path, writable=True)
        self._changes: list[Callable[[], None]] = []
        self._unwritten = 0
        self._clocks: dict[int, list[float]] = {}  # by stream: the readings added, and the last one's sample and time
        self._is_new = self._has_failed = False
        try:
            with tables.snapshot():
                self._about, self._calibrations = tables.about(), tables.calibrations()
                self.streams = tables.streams()
                self._mark_count = sum(1 for _ in tables.each("marks"))
                self._samples = FrameStore(tables) if tables.version == 1 else ChunkStore(tables)
            # A rollback journal, not WAL: between commits the one file is the whole recording.
            tables.query("PRAGMA synchronous = EXTRA")
        except BaseException:
            tables.close()
            raise
        self._stored_streams = {stream.id: replace(stream) for stream in self.streams}

    @classmethod
    def create(cls, path: Path, ship_file: ShipFile, about: Mapping[str, str] | None = None) -> Self:
        return cls.with_facts(path, {"ship_toml": ship_file.text, **(about or {}), **_birth()})

    def sequel(self, path: Path) -> Self:
        """A new recording with this one's ship file and calibrations."""
        writer = self.with_facts(path, {**self._about, "follows": self.path.name, **_birth()})
        for calibration in self._calibrations:
            writer.add_calibration(calibration)
        return writer

    @classmethod
    def with_facts(cls, path: Path, about: Mapping[str, str]) -> Self:
        try:
            file = path.open("xb")
        except FileExistsError:
            raise InputError(
                f"{path}: already exists, and a recording replaces nothing. Choose another name."
            ) from None
        except OSError as error:
            raise InputError(f"{path}: cannot be written ({error.strerror}). {writing_cure(error)}") from None
        writer = None
        try:
            with file:
                file.write(empty_recording())
                file.flush()
                os.fsync(file.fileno())
            writer = cls(path)
            for key, value in about.items():
                writer.set_fact(key, value)
            writer.commit(patient=True)
        except BaseException as error:
            if writer:
                writer.__exit__()
            path.unlink(missing_ok=True)  # only now that it is closed, or Windows would refuse
            if isinstance(error, OSError):
                raise InputError(f"{path}: cannot be written ({error.strerror}). {writing_cure(error)}") from None
            raise
        writer._is_new = True
        return writer

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._tables.close()
        if self._is_new and not self.streams:
            with suppress(OSError):  # on Windows, if another program is looking at it
                self.path.unlink()  # no node ever answered, and the name should stay free

    def add_stream(self, stream: Stream) -> None:
        """Its numbers may be changed later: each commit stores them as they then are."""
        stream.id = max((other.id for other in self.streams), default=0) + 1
        self.streams.append(stream)

    def add_frame(self, stream: Stream, sequence: int, data: Data, sample_count: int) -> None:
        """Store the first `sample_count` samples of a frame, in any order. A duplicate changes nothing."""
        self.store_frame(stream, Frame.of(sequence, data, sample_count))

    def store_frame(self, stream: Stream, frame: Frame) -> None:
        self._samples.add(stream, frame)
        self._keep_memory_bounded()

    def add_row(self, name: str, values: Row, *, has_spare: bool = False) -> None:
        self._changes.append(partial(self._insert, name, values, has_spare=has_spare))
        self._keep_memory_bounded()

    def add_health(self, stream: Stream, sample: int, health: Health) -> None:
        self.add_row("health", (stream.id, sample, *health.fields()))

    def add_clock(self, stream: Stream, sample: int, host_time_s: float, round_trip_s: float) -> None:
        count = self._clocks.get(stream.id, [0])[0]
        self._clocks[stream.id] = [count + 1, sample, host_time_s]
        self.add_row("clock", (stream.id, sample, host_time_s, round_trip_s), has_spare=not count % _SPARE_CLOCK_EVERY)

    def add_rejected(self, node: int, damaged_frames: int, foreign_frames: int) -> None:
        def add() -> None:
            for _, damaged, foreign in self._tables.select("links", "WHERE rowid = ?", node):
                self._tables.update("links", (node, damaged + damaged_frames, foreign + foreign_frames))
                return
            self._tables.insert("links", (damaged_frames, foreign_frames), row_id=node)

        self._changes.append(add)

    def add_mark(self, time_s: float, text: str) -> str:
        """Return the name that the mark was given."""
        name = mark_name(text, self._mark_count)
        self._mark_count += 1
        self.add_row("marks", (time_s, name))
        return name

    def add_sentence(self, time_s: float, sentence: str) -> None:
        self.add_row("nmea", (time_s, sentence))

    def add_calibration(self, calibration: Calibration) -> None:
        self._calibrations.append(calibration)
        self.add_row("calibrations", astuple(calibration))
        self._is_new = False

    def calibrations(self) -> list[Calibration]:
        return list(self._calibrations)

    def set_ship_file(self, ship_file: ShipFile) -> None:
        """For a file that holds only calibrations so far."""
        self.set_fact("ship_toml", ship_file.text)

    def set_fact(self, key: str, value: str) -> None:
        value = value.encode(errors="replace").decode()  # a file's name may not be text at all

        def store() -> None:
            for row_id, *_ in self._tables.select("about", "WHERE key = ?", key):
                self._tables.update("about", (row_id, key, value))
                self._tables.keep_spare("about", (row_id, key, value))
                return
            self._insert("about", (key, value))

        if self._about.get(key) != value:
            self._about[key] = value
            self._changes.append(store)

    def last_clock(self, stream: Stream) -> tuple[int, float]:
        """A sample of this stream, and the host's time when it was taken. With no reading, the file's own."""
        if added := self._clocks.get(stream.id):
            return int(added[1]), added[2]
        found = self._tables.select("clock", "WHERE stream = ? ORDER BY rowid DESC LIMIT 1", stream.id)
        return (found[0][2], found[0][3]) if found else (stream.end_sample, self.path.stat().st_mtime)

    def stored_spans(self, stream: Stream, from_sequence: int = 0) -> list[tuple[int, int]]:
        """The first sequence of each unbroken stretch of frames, and the one after its last."""
        merged: list[tuple[int, int]] = []
        for first, end in self._samples.spans(stream, from_sequence):
            merged.append((merged.pop()[0] if merged and merged[-1][1] == first else first, end))
        return merged

    def stored_sequences(self, stream: Stream, from_sequence: int) -> list[int]:
        return [sequence for span in self.stored_spans(stream, from_sequence) for sequence in range(*span)]

    def commit(self, *, patient: bool = False) -> bool:
        """False if another program holds the file locked: nothing is lost, and the next commit carries it.

        A patient commit waits for the lock, and packs all that it can, as befits the last.
        """
        return self._write(patient=patient) and self._unless_locked("COMMIT", patient=patient)

    def _keep_memory_bounded(self) -> None:
        self._unwritten += 1
        if self._unwritten >= _MOST_UNWRITTEN:
            self._write(patient=False)

    def _write(self, *, patient: bool) -> bool:
        self._unwritten, connection = 0, self._tables.connection
        if self._has_failed:
            return False
        connection.execute(f"PRAGMA busy_timeout = {60_000 if patient else 200}")
        if not connection.in_transaction and not self._unless_locked("BEGIN IMMEDIATE", patient=patient):
            return False
        with self._reporting_failure():
            self._store_streams()
            self._samples.write(self.streams, is_last=patient)
            for change in self._changes:
                change()
            self._changes.clear()
            self._tables.store_counts()
        return True

    def _store_streams(self) -> None:
        for stream in self.streams:
            if (stored := self._stored_streams.get(stream.id)) is None:
                self._insert("streams", astuple(stream)[1:], row_id=stream.id)
            elif stored != stream:
                self._tables.update("streams", astuple(stream))
                if replace(stored, end_sample=stream.end_sample) != stream:
                    self._tables.keep_spare("streams", astuple(stream))
            else:
                continue
            self._stored_streams[stream.id] = replace(stream)

    def _insert(self, name: str, values: Row, *, row_id: int | None = None, has_spare: bool = False) -> None:
        row = self._tables.insert(name, values, row_id=row_id)
        if has_spare or name in _WITH_SPARES:
            self._tables.keep_spare(name, row)

    def _unless_locked(self, statement: str, *, patient: bool) -> bool:
        with self._reporting_failure():
            try:
                self._tables.connection.execute(statement)
            except sqlite3.OperationalError as error:
                if schema.is_locked(error) and not patient:
                    return False
                raise
        return True

    @contextmanager
    def _reporting_failure(self) -> Iterator[None]:
        """After any failure, even a second Ctrl-C, half a step must never be committed."""
        try:
            yield
        except BaseException as error:
            self._has_failed = True
            if not isinstance(error, sqlite3.Error):
                raise
            raise InputError(
                f"{self.path}: cannot be written ({error}). All that was acknowledged is safe in it. {_cure(error)}"
            ) from None


def _birth() -> dict[str, str]:
    return {"created_utc": utc_now(), "shaftline_version": __version__}


def _cure(error: sqlite3.Error) -> str:
    code = getattr(error, "sqlite_errorcode", 0) & 0xFF
    if schema.is_locked(error) or code == sqlite3.SQLITE_CONSTRAINT:
        return "Another program, or a second recorder, is using it. Close that one, and try again."
    if code in (sqlite3.SQLITE_READONLY, sqlite3.SQLITE_CANTOPEN, sqlite3.SQLITE_PERM):
        return "Close it in other programs, and check that you may write to the file and to its folder."
    if code in (sqlite3.SQLITE_CORRUPT, sqlite3.SQLITE_NOTADB):
        return "Record to a new file; `shaftline recover` saves what this one holds."
    return "Free some space and record again with --resume, or record to another disk: the node holds its last seconds."
