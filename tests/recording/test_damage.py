"""Recordings of both formats, cut, zeroed and flipped at seeded places. The truth is read by tests/stored.py."""

import io
import random
import shutil
import sqlite3
from contextlib import closing

import numpy as np
import pytest

from shaftline import InputError, analyze
from shaftline.recording.digest import samples_sha256
from shaftline.recording.notes import Calibration
from shaftline.recording.reader import Recording
from shaftline.recording.recovery import recover as recovery
from shaftline.recording.recovery.pages import Pages
from shaftline.recording.summary import link_summary
from shaftline.recording.writer import RecordingWriter
from tests.recordings import Bench
from tests.stored import as_format_1, query

PAGE, SECTOR, RATE_HZ, DURATION_S = 16384, 4096, 2000, 90
FRAMES = (
    "SELECT node, position + first_sample - start_sample, sample_count, excitation_code, edges, samples "
    "FROM frames JOIN streams ON streams.id = stream"
)
both_formats = pytest.mark.parametrize("version", [1, 2])


@pytest.fixture(scope="module")
def sound(tanker, tmp_path_factory):
    """By version: the bytes of one recording, with a restart of its node, a mark and a zero."""
    bench, path = Bench(tanker, step_s=0.1), tmp_path_factory.mktemp("damage") / "sound.shaft"
    first_node = bench.radio.nodes[0]

    def restart(recorded_s):
        if recorded_s > 70 and bench.radio.nodes[0] is first_node:
            bench.radio.nodes[0] = bench.new_node()

    with RecordingWriter(bench.record(path, DURATION_S, restart)) as writer:
        writer.add_mark(12.5, "full astern")
        writer.add_calibration(Calibration("2024-05-01T08:00:00+00:00", "before", b"", "torque", "zero", 0.09))
        writer.commit()
    return {"frames": set(query(path, FRAMES)), 2: path.read_bytes(), 1: as_format_1(path).read_bytes()}


@pytest.fixture
def recovered(sound, tmp_path):
    """Recovers these bytes, checks that every frame is right, and returns the seconds lost and the new file."""

    def run(content):
        damaged, out = tmp_path / "damaged.shaft", tmp_path / "recovered.shaft"
        damaged.write_bytes(content)
        out.unlink(missing_ok=True)
        recovery.recover(damaged, out, None, lambda _: None)
        frames = set(query(out, FRAMES))
        assert frames <= sound["frames"] and damaged.read_bytes() == content
        with Recording(out) as recording:
            summary = link_summary(recording)
        assert summary["samples"] == sum(frame[2] for frame in frames)
        assert summary["missing_samples"] == sum(gap["samples"] for gap in summary["nodes"][0]["gaps"])
        return sum(frame[2] for frame in sound["frames"] - frames) / RATE_HZ, out

    return run


def everything_in(path):
    """All that a result can depend on; or the refusal."""
    try:
        with Recording(path) as recording:
            found = samples_sha256(recording), link_summary(recording), recording.about, recording.calibrations()
            return *found, recording.start_utc_s(), recording.simulated, list(recording.sentences()), recording.warnings
    except InputError as error:
        return str(error)


def zeroed(content, start, size=SECTOR):
    return content[:start] + bytes(len(content[start : start + size])) + content[start + size :]


def flipped(content, at, chance):
    return content[:at] + bytes([content[at] ^ 1 << chance.randrange(8)]) + content[at + 1 :]


def places_in_use(content, chance, count):
    """Half among the tables and the pages' own headers, where a random place would seldom fall; half anywhere."""
    used = np.flatnonzero(np.frombuffer(content, np.uint8))
    delicate = used[(used < 14 * PAGE) & ((used > 2 * PAGE) | (used % 4 == 0)) | (used % PAGE < 12)]
    return [int(chance.choice(delicate if turn % 2 else used)) for turn in range(count)]


@both_formats
def test_a_cut_file_is_refused_with_the_cure_and_keeps_what_lies_before_the_cut(sound, recovered, tmp_path, version):
    content, chance = sound[version], random.Random(version)
    for size in (len(content) - 1, *(chance.randrange(20 * PAGE, len(content)) for _ in range(4))):
        lost_s, out = recovered(content[:size])
        assert "shaftline recover" in everything_in(tmp_path / "damaged.shaft")
        assert lost_s <= DURATION_S * (len(content) - size) / (len(content) - 14 * PAGE) + 40 * (version - 1) + 6
        assert query(out, "SELECT max(position + end_sample - start_sample) FROM streams") == [(RATE_HZ * DURATION_S,)]


@both_formats
def test_a_dead_sector_costs_at_most_a_minute(sound, recovered, version):
    content, chance = sound[version], random.Random(version)
    first_pages = [start for start in range(0, 14 * PAGE, SECTOR) if any(content[start : start + SECTOR])]
    for start in chance.sample(first_pages, 8) + chance.sample(range(14 * PAGE, len(content), 512), 4):
        lost_s, out = recovered(zeroed(content, start))
        assert lost_s <= 60, start
        if version == 2:  # it keeps two copies of all that the results depend on
            with Recording(out) as recording:
                assert recording.ship_file().ship.channel and recording.calibrations() and recording.marks()


@both_formats
def test_what_is_recovered_after_a_flipped_bit_is_right(sound, recovered, tmp_path, version):
    chance = random.Random(version)
    for at in places_in_use(sound[version], chance, 10):
        content = flipped(sound[version], at, chance)
        if version == 1 and at // PAGE == 3:
            continue  # format 1 has no checksum on where a stream lies
        assert recovered(content)[0] <= 20, at
        everything_in(tmp_path / "damaged.shaft")  # and no traceback


def test_no_flipped_bit_changes_anything_unremarked(sound, tmp_path):
    path, chance, remarks = tmp_path / "a.shaft", random.Random(0), 0
    path.write_bytes(sound[2])
    truth = everything_in(path)
    for at in places_in_use(sound[2], chance, 250):
        path.write_bytes(flipped(sound[2], at, chance))
        if (found := everything_in(path)) != truth:
            assert "shaftline recover" in (found if isinstance(found, str) else " ".join(found[-1])), at
            remarks += 1
    assert remarks > 120


def test_a_flipped_bit_in_the_ship_file_is_refused_and_then_mended(shaftline, sound, tmp_path):
    path, out = tmp_path / "a.shaft", tmp_path / "b.shaft"
    path.write_bytes(sound[2])
    truth = analyze(path)
    path.write_bytes(sound[2].replace(b"diameter_mm = 440", b"diameter_mm = 450", 1))
    assert "shaftline recover" in shaftline.error("analyze", path)
    result = shaftline.json("recover", path, "--out", out)
    assert (result["samples"], result["missing_samples"]) == (truth["samples"], truth["missing_samples"])
    assert analyze(out)["damage"] == truth["damage"]
    assert "already exists" in shaftline.error("recover", path, "--out", out)


def test_format_1_without_its_ship_file_or_its_zero_says_so_for_ever(shaftline, sound, tanker, tmp_path):
    path, out = tmp_path / "a.shaft", tmp_path / "b.shaft"
    path.write_bytes(zeroed(zeroed(sound[1], PAGE, PAGE), 13 * PAGE, PAGE))
    shaftline.json("recover", path, "--out", out, "--ship", tanker)
    warnings = " ".join(analyze(out)["warnings"])
    assert "ship file is lost" in warnings and "Calibration readings may be lost" in warnings


def test_format_2_needs_nothing_but_its_chunks(sound, recovered):
    assert recovered(zeroed(sound[2], 0, 14 * PAGE))[0] <= 20


def test_a_sector_that_the_disk_refuses_reads_as_zeros():
    class Failing(io.BytesIO):
        def read(self, size):
            if self.tell() <= 1030 < self.tell() + size:
                raise OSError(5, "Input/output error")
            return super().read(size)

    assert Pages(Failing(b"x" * PAGE)).read(1) == b"x" * 1024 + bytes(512) + b"x" * (PAGE - 1536)


@both_formats
def test_a_slow_copy_of_a_file_that_is_being_recorded(shaftline, tanker, tmp_path, version):
    bench, path, copy, sizes = Bench(tanker, step_s=0.1), tmp_path / "a.shaft", bytearray(), []
    bench.record(path, 22)
    path = as_format_1(path) if version == 1 else path

    def copy_a_page(recorded_s):
        if recorded_s > 23 + len(sizes) / 2:
            sizes.append(len(copy))
            copy.extend(path.read_bytes()[len(copy) : len(copy) + PAGE])

    truth = set(query(bench.record(path, 45, copy_a_page), FRAMES))
    (tmp_path / "copy.shaft").write_bytes(copy)
    result = shaftline.json("recover", tmp_path / "copy.shaft", "--out", tmp_path / "b.shaft")
    assert set(query(tmp_path / "b.shaft", FRAMES)) <= truth and result["samples"] >= 22 * RATE_HZ


def test_a_recorder_killed_within_a_commit_loses_nothing_that_it_had_acknowledged(shaftline, sound, tmp_path):
    """The files are copied half way through deleting chunks, when the journal alone has them."""
    path, copy = tmp_path / "a.shaft", tmp_path / "copy.shaft"
    path.write_bytes(sound[2])
    with closing(sqlite3.connect(path)) as connection:
        connection.executescript("PRAGMA cache_size = 1; PRAGMA secure_delete = 1")
        connection.execute("DELETE FROM chunks WHERE length(body) < 16000")
        connection.execute("INSERT INTO nmea VALUES (1, 0, zeroblob(300000), 0)")
        for suffix in ("", "-journal"):
            shutil.copy(f"{path}{suffix}", f"{copy}{suffix}")
    shaftline.json("recover", copy, "--out", tmp_path / "b.shaft")
    assert set(query(tmp_path / "b.shaft", FRAMES)) == sound["frames"]


@pytest.mark.parametrize("content", [b"", b"time,torque\n1,2\n", random.Random(0).randbytes(100_000)], ids=len)
def test_what_never_was_a_recording_gives_a_message_and_no_file(shaftline, tmp_path, content):
    (tmp_path / "a.shaft").write_bytes(content)
    assert "no sound samples" in shaftline.error("recover", tmp_path / "a.shaft", "--out", tmp_path / "b.shaft")
    assert [path.name for path in tmp_path.iterdir()] == ["a.shaft"]
