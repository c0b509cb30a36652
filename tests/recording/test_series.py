"""One run, split into files."""

import random
from contextlib import nullcontext

import numpy as np
import pytest

from tests.recordings import KEY_TEXT, Bench, bridges_toml, query, raw_codes


@pytest.fixture
def record(shaftline, tanker, tmp_path, monkeypatch):
    (tmp_path / "node.key").write_text(KEY_TEXT)

    def run(bench, *more, ship=tanker):
        monkeypatch.setattr("shaftline.node.link.transports.NodeLinks", lambda _: nullcontext(bench.radio))
        nodes = [part for port in range(len(bench.radio.nodes)) for part in ("--node", f"udp://127.0.0.1:{port + 1}")]
        where = "--key-file", tmp_path / "node.key", "--out", tmp_path / "log.shaft"
        return shaftline.json("record", "--ship", ship, *nodes, *where, "--no-live", *more)

    return run


def lossy_path():
    chance = random.Random(1)
    return lambda _, frame: [] if chance.random() < 0.5 else [(chance.uniform(0, 0.4), frame)]


def joined_codes(folder):
    return np.concatenate([raw_codes(path) for path in sorted(folder.glob("log*.shaft"), key=lambda path: path.stem)])


@pytest.mark.parametrize("split", [("--split-every", 10), ("--split-size", 0.3)])
def test_no_sample_falls_between_two_files(record, tanker, tmp_path, split):
    result = record(Bench(tanker, lossy_path(), step_s=0.05), "--duration", 45, *split)
    assert (result["samples"], result["missing_samples"]) == (90_000, 0) and len(result["files"]) > 1
    if split[0] == "--split-every":
        assert [file["duration_s"] for file in result["files"]] == pytest.approx([10, 10, 10, 10, 5], abs=0.6)
    assert np.array_equal(joined_codes(tmp_path), raw_codes(Bench(tanker).record(tmp_path / "whole.shaft", 45)))


def test_a_series_resumes_in_its_last_file(record, tanker, tmp_path):
    bench = Bench(tanker, step_s=0.05)
    record(bench, "--duration", 12, "--split-every", 5)
    bench.idle(3)
    result = record(bench, "--duration", 12, "--split-every", 5, "--resume")
    assert [file["recording"][-10:-6] for file in result["files"]] == ["0003", "0004", "0005"]
    assert np.array_equal(joined_codes(tmp_path), raw_codes(Bench(tanker).record(tmp_path / "whole.shaft", 22)))


def test_two_nodes_are_split_together(record, shaftline, tanker, edited, tmp_path):
    ship = edited(tanker, add=bridges_toml(1, node=2))
    result = record(Bench(ship, lossy_path(), nodes=2, step_s=0.05), "--duration", 20, "--split-every", 8, ship=ship)
    paths = [file["recording"] for file in result["files"]]
    totals = [query(path, "SELECT sum(sample_count) FROM frames")[0][0] for path in paths]
    assert sum(totals) == 80_000 and result["missing_samples"] == 0
    assert all(shaftline.json("analyze", path, "--torque", "bridge 2-0")["damage"] > 0 for path in paths)


def test_a_size_that_an_empty_file_would_pass_is_refused(shaftline, tanker, tmp_path):
    where = "--node", "udp://127.0.0.1:1", "--key-file", "none", "--out", tmp_path / "a.shaft"
    assert "megabytes" in shaftline.error("record", "--ship", tanker, *where, "--split-size", 0.01)


def test_a_zero_span_cannot_serve_a_series(shaftline, tanker, edited, tmp_path):
    (tmp_path / "node.key").write_text(KEY_TEXT)
    where = "--node", "udp://127.0.0.1:1", "--key-file", tmp_path / "node.key", "--out", tmp_path / "a.shaft"
    ship = edited(tanker, {"zero_mv_per_v = 0.083": "zero_span_s = [0, 5]"})
    assert "calibrate zero" in shaftline.error("record", "--ship", ship, *where, "--split-every", 60)
