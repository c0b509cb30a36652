"""Writes a recording. Whatever `commit` has confirmed survives a killed process or a power cut."""

import os
import sqlite3
from collections.abc import Iterator, Mapping
from contextlib import closing, contextmanager
from dataclasses import astuple
from datetime import UTC, datetime
from pathlib import Path
from typing import Self

from shaftline_wire.messages import SAMPLE_BYTES, Data, Health

from ..base.errors import InputError
from ..ship.file import ShipFile
from ..version import __version__
from . import schema
from .notes import Calibration, mark_name
from .schema import Stream


def utc_now() -> str:
    return datetime.now(UTC).isoformat(timespec="seconds")


class RecordingWriter:
    def __init__(self, path: Path) -> None:
        """Open an existing recording, to add to it."""
        self.path = path
        self._connection = schema.connect(path, writable=True)
        self._settings_ids: dict[tuple[int, int, int, int], int] = {}
        self._is_new = False
        with self._reporting_failure():
            # A rollback journal, not WAL: between commits the one file is the whole recording.
            self._connection.execute("PRAGMA synchronous = EXTRA")
            self.streams = schema.read_streams(self._connection)
            self._connection.execute("PRAGMA busy_timeout = 200")

    @classmethod
    def create(cls, path: Path, ship_file: ShipFile, about: Mapping[str, str] | None = None) -> Self:
        return cls._with_facts(path, {"ship_toml": ship_file.text, **(about or {})})

    def sequel(self, path: Path) -> Self:
        """A new recording with this one's ship file and calibrations."""
        writer = self._with_facts(path, {**dict(self._execute("SELECT * FROM about", ())), "follows": self.path.name})
        for calibration in self.calibrations():
            writer.add_calibration(calibration)
        return writer

    @classmethod
    def _with_facts(cls, path: Path, about: Mapping[str, str]) -> Self:
        facts = {**about, "created_utc": utc_now(), "shaftline_version": __version__}
        with closing(sqlite3.connect(":memory:")) as draft:
            draft.executescript(schema.SCHEMA)
            draft.executemany("INSERT INTO about VALUES (?, ?)", facts.items())
            draft.commit()
            content = draft.serialize()
        try:
            with path.open("xb") as file:
                try:
                    file.write(content)
                    file.flush()
                    os.fsync(file.fileno())
                except OSError:
                    path.unlink()
                    raise
        except FileExistsError:
            raise InputError(
                f"{path}: already exists, and a recording replaces nothing. Choose another name."
            ) from None
        except OSError as error:
            raise InputError(f"{path}: cannot be written ({error.strerror}). Choose another folder.") from None
        writer = cls(path)
        writer._is_new = True
        return writer

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._connection.close()
        if self._is_new and not self.streams:
            self.path.unlink(missing_ok=True)  # no node ever answered, and the name should stay free

    def add_stream(self, stream: Stream) -> None:
        stream.id = len(self.streams) + 1
        self._execute(f"INSERT INTO streams VALUES ({', '.join('?' * 11)})", astuple(stream))
        self.streams.append(stream)

    def add_frame(self, stream: Stream, sequence: int, data: Data, sample_count: int) -> None:
        """Store the first `sample_count` samples of a frame. A duplicate changes nothing."""
        samples = bytes(data.samples[: SAMPLE_BYTES * stream.channel_count * sample_count])
        edges = bytes(data.edges)
        checksum = schema.frame_checksum(data.first_sample, sample_count, data.excitation_code, edges, samples)
        self._execute(
            # The last frame of a timed recording is cut short; if the recording goes on, it is made whole.
            "INSERT INTO frames VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?) ON CONFLICT (stream, sequence) DO UPDATE SET "
            "sample_count = excluded.sample_count, checksum = excluded.checksum, samples = excluded.samples "
            "WHERE excluded.sample_count > sample_count",
            (
                stream.id,
                sequence,
                data.first_sample,
                sample_count,
                self._settings_id(data),
                data.excitation_code,
                checksum,
                edges,
                samples,
            ),
        )

    def add_health(self, stream: Stream, sample: int, health: Health) -> None:
        self._execute("INSERT INTO health VALUES (?, ?, ?, ?, ?, ?)", (stream.id, sample, *health.fields()))

    def add_clock(self, stream: Stream, sample: int, host_time_s: float, round_trip_s: float) -> None:
        self._execute("INSERT INTO clock VALUES (?, ?, ?, ?)", (stream.id, sample, host_time_s, round_trip_s))

    def add_rejected(self, node: int, damaged_frames: int, foreign_frames: int) -> None:
        self._execute(
            "INSERT INTO links VALUES (?, ?, ?) ON CONFLICT (node) DO UPDATE SET "
            "damaged_frames = damaged_frames + excluded.damaged_frames, "
            "foreign_frames = foreign_frames + excluded.foreign_frames",
            (node, damaged_frames, foreign_frames),
        )

    def add_mark(self, time_s: float, text: str) -> str:
        """Return the name that the mark was given."""
        name = mark_name(text, self._execute("SELECT count(*) FROM marks", ()).fetchone()[0])
        self._execute("INSERT INTO marks VALUES (?, ?)", (time_s, name))
        return name

    def add_sentence(self, time_s: float, sentence: str) -> None:
        self._execute("INSERT INTO nmea VALUES (?, ?)", (time_s, sentence))

    def add_calibration(self, calibration: Calibration) -> None:
        self._execute(f"INSERT INTO calibrations VALUES ({', '.join('?' * 9)})", astuple(calibration))
        self._is_new = False

    def calibrations(self) -> list[Calibration]:
        with self._reporting_failure():
            return schema.read_calibrations(self._connection)

    def set_ship_file(self, ship_file: ShipFile) -> None:
        """For a file that holds only calibrations so far."""
        self._execute("UPDATE about SET value = ? WHERE key = 'ship_toml'", (ship_file.text,))

    def last_clock(self, stream: Stream) -> tuple[int, float]:
        """A sample of this stream, and the host's time when it was taken."""
        query = "SELECT sample, host_time_s FROM clock WHERE stream = ? ORDER BY sample DESC LIMIT 1"
        sample, host_time_s = self._execute(query, (stream.id,)).fetchone()
        return sample, host_time_s

    def stored_sequences(self, stream: Stream, from_sequence: int) -> list[int]:
        query = "SELECT sequence FROM frames WHERE stream = ? AND sequence >= ? ORDER BY sequence"
        return [row[0] for row in self._execute(query, (stream.id, from_sequence))]

    def commit(self, *, patient: bool = False) -> bool:
        """False if another program holds the file locked: nothing is lost, and the next commit carries it."""
        for stream in self.streams:
            self._execute(
                "UPDATE streams SET end_sample = ? WHERE id = ? AND end_sample != ?",
                (stream.end_sample, stream.id, stream.end_sample),
            )
        if patient:
            self._execute("PRAGMA busy_timeout = 60000", ())
        with self._reporting_failure():
            try:
                self._connection.commit()
            except sqlite3.OperationalError as error:
                if error.sqlite_errorcode == sqlite3.SQLITE_BUSY and not patient:
                    return False
                raise
        return True

    def _settings_id(self, data: Data) -> int:
        key = data.settings.gain_codes, data.settings.divider_ppm, data.mode, data.flags
        if key not in self._settings_ids:
            self._execute("INSERT OR IGNORE INTO settings VALUES (NULL, ?, ?, ?, ?)", key)
            query = "SELECT id FROM settings WHERE (gain_codes, divider_ppm, mode, flags) = (?, ?, ?, ?)"
            self._settings_ids[key] = self._execute(query, key).fetchone()[0]
        return self._settings_ids[key]

    def _execute(self, statement: str, values: tuple[object, ...]) -> sqlite3.Cursor:
        with self._reporting_failure():
            return self._connection.execute(statement, values)

    @contextmanager
    def _reporting_failure(self) -> Iterator[None]:
        try:
            yield
        except sqlite3.Error as error:
            raise InputError(
                f"{self.path}: cannot be written ({error}). All that was acknowledged is safe in it. Free some "
                "space and record again with --resume, or record to another disk: the node holds its last seconds."
            ) from None
