import shutil
import sqlite3
from contextlib import closing

import pytest

from shaftline import analyze
from shaftline.recording import chunk_reader
from shaftline.recording.format_1 import reader
from shaftline.recording.format_1.batch import Batch
from tests.stored import as_format_1


def changed(path, sql):
    with closing(sqlite3.connect(as_format_1(path))) as connection, connection:
        connection.execute(sql)


@pytest.mark.parametrize(
    ("spoil", "expected"),
    [
        (lambda content: b"", "empty"),
        (lambda content: content[:50], "cut off"),
        (lambda content: content[: len(content) // 2], "cut off"),
        (lambda content: b"time,torque\n1,2\n", "not a shaftline recording"),
        (lambda content: content[:68] + bytes(4) + content[72:], "not a shaftline recording"),
        (lambda content: content[:63] + b"\x63" + content[64:], "newer"),
        (lambda content: content[:100] + bytes(len(content) - 100), "cannot be read"),
    ],
)
def test_what_is_no_whole_recording_is_refused(shaftline, simulated, spoil, expected):
    path = simulated()
    path.write_bytes(spoil(path.read_bytes()))
    for command in (["info"], ["analyze"], ["cycles", "--channel", "torque"]):
        assert expected in shaftline.error(*command, path)


@pytest.mark.parametrize(
    "damage",
    [
        "samples = CAST(x'7f' || substr(samples, 2) AS BLOB)",
        "samples = 7",
        "edges = x'00'",
        "first_sample = 4001",
        "sample_count = 199",
        "settings = 9",
        "excitation_code = excitation_code + 4294967296",
        "checksum = 'x,y'",
        "first_sample = ''",
    ],
)
def test_a_frame_damaged_on_disk_is_missing_and_never_believed(simulated, damage):
    path = simulated()
    whole = analyze(path)
    changed(path, f"UPDATE frames SET {damage} WHERE sequence = 20")
    result = analyze(path)
    assert (result["samples"], result["missing_samples"], result["duration_s"]) == (9800, 200, 5)
    assert result["gaps"] == [{"start_s": pytest.approx(2.0), "end_s": pytest.approx(2.1), "samples": 200}]
    assert result["stress_mpa"]["max"] <= whole["stress_mpa"]["max"]
    assert any("checksum" in text for text in result["warnings"])


@pytest.mark.parametrize("frames", [1, 7])
def test_the_result_does_not_depend_on_how_much_is_read_at_a_time(shaftline, simulated, monkeypatch, frames):
    path = simulated("run-up", 40)
    changed(path, "DELETE FROM frames WHERE sequence BETWEEN 200 AND 215")
    whole = analyze(path)
    monkeypatch.setattr(reader, "FRAMES_PER_BATCH", frames)
    assert analyze(path) == whole
    shaftline.json("convert", path, "--out", new := path.with_name("new.shaft"))
    monkeypatch.setattr(chunk_reader, "SAMPLES_PER_BATCH", frames)
    assert analyze(new) == whole


def test_reading_row_by_row_gives_the_same(simulated, monkeypatch):
    path = as_format_1(simulated())
    whole = analyze(path)
    monkeypatch.setattr(Batch, "of_joined", lambda _: None)
    assert analyze(path) == whole


def test_no_recording_is_ever_replaced(shaftline, simulated, tanker, tmp_path):
    path = simulated()
    content, other = path.read_bytes(), shutil.copy(path, tmp_path / "b.html")
    shaftline.error("simulate", "--ship", tanker, "--scenario", "steady", "--out", path, "--force")
    shaftline.error("analyze", path, "--report", other, "--force")
    assert path.read_bytes() == content == other.read_bytes()
