"""The writer, checked by the reader in tests/stored.py."""

import random
import sqlite3
from contextlib import closing
from dataclasses import replace

import numpy as np
import pytest

from shaftline import analyze
from shaftline.recording import converter
from shaftline.recording.reader import Recording
from shaftline.recording.run import Frame, Setup
from shaftline.recording.schema import Stream
from shaftline.recording.summary import link_summary
from shaftline.recording.tables import empty_recording
from shaftline.recording.writer import RecordingWriter
from shaftline.ship.file import load_ship
from tests.recordings import Bench, raw_frames
from tests.stored import as_format_1, query

STORED = "SELECT stream, sequence, first_sample, excitation_code, edges, samples FROM frames ORDER BY 1, 2"


def stream_of(boot, position, frames, channels):
    return Stream(0, 1, b"node0001", bytes([boot]) * 8, 2000, channels, True, 0, 0, 200 * frames, position)


def frame_of(sequence, channels, chance):
    """Noise over the converter's whole range, which is the worst to pack."""
    setup, edges = Setup(0x666, 500_000, sequence // 300 % 2 * 4, 0), chance.randbytes(4 * chance.randrange(3))
    return Frame(
        sequence, 200 * sequence, 200, setup, chance.randrange(1 << 23), edges, chance.randbytes(600 * channels)
    )


def test_frames_of_two_boots_in_any_order_are_safe_at_each_commit_and_read_back_in_place(tanker, tmp_path):
    chance, path = random.Random(0), tmp_path / "a.shaft"
    later, earlier = stream_of(2, 100_000, 500, 2), stream_of(1, 0, 400, 2)
    coming = [(one, frame_of(at, 2, chance)) for one in (later, earlier) for at in range(one.end_sample // 200)]
    coming = sorted(coming + coming[::7], key=lambda item: item[1].sequence + chance.expovariate(0.03))
    with RecordingWriter.create(path, load_ship(tanker)) as writer:
        writer.add_stream(later)
        writer.add_stream(earlier)
        for done, (stream, frame) in enumerate(coming, 1):
            writer.store_frame(stream, frame)
            if done % 20 == 0 or done == len(coming):
                assert writer.commit(patient=done == len(coming))
            if done % 200 == 0 or done == len(coming):
                expected = {(one.id, *each[:2], *each[4:]) for one, each in coming[:done]}
                assert query(path, STORED) == sorted(expected)
        assert writer.stored_spans(earlier) == [(0, 400)]
    assert query(path, "SELECT count(*) FROM chunks")[0][0] < 20
    assert query(path, "SELECT * FROM gaps") == [(1, 80_000, 20_000, "restart")]
    with Recording(path) as recording:
        runs = list(recording.runs(1))
        assert not recording.has_date and recording.start_utc_s() > 1e9
    in_time = [row[5] for stream_id in (2, 1) for row in sorted(expected) if row[0] == stream_id]
    assert b"".join(converter.pack_channels(run.codes) for run in runs) == b"".join(in_time)
    assert [run.first_number for run in runs if run.first_number in (0, 100_000)] == [0, 100_000]


def test_a_sector_holds_under_a_minute_even_of_a_signal_that_packs_to_nothing(tanker, tmp_path):
    path, stream = tmp_path / "a.shaft", stream_of(1, 0, 3000, 1)
    with RecordingWriter.create(path, load_ship(tanker)) as writer:
        writer.add_stream(stream)
        for at in range(3000):
            writer.store_frame(stream, Frame(at, 200 * at, 200, Setup(6, 500_000, 0, 0), 1, b"", bytes(600)))
        writer.commit(patient=True)
    assert all(
        size >= 4096 and count <= 40_000 for size, count in query(path, "SELECT length(body), sample_count FROM chunks")
    )


def test_a_crash_astern_takes_under_1_7_bytes_a_sample(crash_astern):
    ((samples,),) = query(crash_astern.recording, "SELECT sum(sample_count) FROM chunks")
    assert (crash_astern.recording.stat().st_size - len(empty_recording())) / samples < 1.7


def test_converting_changes_no_result_and_no_checksum_and_nor_does_a_mark(shaftline, simulated, tmp_path):
    old, new = as_format_1(simulated("crash-astern", 25)), tmp_path / "new.shaft"
    assert shaftline.json("convert", old, "--out", new)["samples"] == 50_000
    assert analyze(new) == analyze(old) and raw_frames(new) == raw_frames(old)
    assert query(new, "SELECT time_s, sentence FROM nmea") == query(old, "SELECT * FROM nmea") != []
    with RecordingWriter(new) as writer:
        writer.add_mark(1.0, "later")
        writer.commit()
    before, after = (shaftline.json("info", path) for path in (old, new))
    assert (before["format_version"], after["format_version"]) == (1, 2)
    assert before["samples_sha256"] == after["samples_sha256"]
    with closing(sqlite3.connect(old)) as connection, connection:
        connection.execute("UPDATE frames SET checksum = 0 WHERE sequence = 9")
    assert shaftline.json("info", old)["samples_sha256"] != after["samples_sha256"]
    assert "shaftline recover" in shaftline.error("convert", old, "--out", tmp_path / "other.shaft")
    assert not (tmp_path / "other.shaft").exists()


@pytest.mark.parametrize("version", [1, 2])
def test_a_file_resumes_in_its_own_format_and_is_read_as_of_its_opening(tanker, tmp_path, version):
    bench, path = Bench(tanker, step_s=0.05), tmp_path / "a.shaft"
    bench.record(path, 6.05)  # which cuts a frame short
    with Recording(as_format_1(path) if version == 1 else path) as early:
        bench.record(path, 30)
        summary = link_summary(early)
        assert (summary["samples"], summary["missing_samples"]) == (12_100, 0)
        assert 12_000 <= sum(run.sample_count for run in early.runs(1)) <= 12_200
    assert query(path, "PRAGMA user_version") == [(version,)]
    assert raw_frames(path) == raw_frames(Bench(tanker, step_s=0.1).record(tmp_path / "b.shaft", 30))


def test_a_program_that_holds_the_file_delays_a_commit_and_loses_nothing(simulated):
    path = simulated("steady", 1)
    with RecordingWriter(path) as writer, closing(sqlite3.connect(path)) as other:
        stream = writer.streams[0]
        other.execute("BEGIN EXCLUSIVE")
        stream.end_sample += 200
        writer.store_frame(stream, frame_of(10, 1, random.Random(0)))
        assert not writer.commit()
        other.rollback()
        assert writer.commit()
    assert len(raw_frames(path)) == 11


def test_a_second_recorder_is_named_as_the_cause(simulated):
    with RecordingWriter(path := simulated("steady", 1)) as first, RecordingWriter(path) as second:
        for writer in (first, second):
            writer.add_stream(replace(writer.streams[0], position=4000))
        first.commit()
        with pytest.raises(ValueError, match="a second recorder"):
            second.commit()


def test_part_of_a_recording_is_the_same_part_in_both_formats(simulated):
    def part(path):
        with Recording(path) as recording:
            runs = list(recording.runs(1, 33_333, 44_444))
        return runs[0].first_number, *(np.hstack([getattr(run, name) for run in runs]).tolist() for name in names)

    path, names = simulated("steady", 25), ("codes", "edge_numbers", "excitation_codes")
    new = part(path)
    assert new == part(as_format_1(path)) and (new[0], len(new[1][0])) == (33_200, 11_200)
