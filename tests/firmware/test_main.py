"""The shipped main.py under the real MicroPython, recorded by the real command."""

import signal

import numpy as np
import pytest

from shaftline.node.link.keys import read_or_make_key
from tests.model_board import conversion_of, expected_codes, free_port, prepare, running
from tests.processes import cable, wait_until
from tests.recordings import bridges_toml, query, raw_codes


def assert_every_sample(out, bridges, count):
    codes = raw_codes(out, bridges)
    first = conversion_of(codes[:20, 0], query(out, "SELECT start_sample FROM streams")[0][0])
    expected = np.column_stack([expected_codes(range(first, first + count), channel) for channel in range(bridges)])
    assert np.array_equal(codes, expected)


@pytest.mark.parametrize(("rate_hz", "bridges"), [(2000, 1), (4000, 3)])
def test_every_sample_arrives_over_udp_though_the_radio_blocks(shaftline, tanker, edited, tmp_path, rate_hz, bridges):
    port, key_file, out = free_port(), tmp_path / "node.key", tmp_path / "a.shaft"
    script = {"events": [[3, "block_sends", 2], [7, "stall", 1.5]]}
    prepare(tmp_path, script, key=read_or_make_key(key_file), rate_hz=rate_hz, bridges=bridges, udp_port=port)
    ship = edited(tanker, add=bridges_toml(bridges - 1))
    with running(tmp_path):
        result = shaftline.json(
            "record",
            "--ship",
            ship,
            "--node",
            f"udp://127.0.0.1:{port}",
            "--key-file",
            key_file,
            "--out",
            out,
            "--duration",
            10,
        )
    assert (result["samples"], result["missing_samples"]) == (10 * rate_hz, 0)
    assert_every_sample(out, bridges, 10 * rate_hz)
    channels = {channel["name"]: channel for channel in shaftline.json("info", out)["channels"]}
    assert channels["torque bridge"]["mean"] == pytest.approx(0.1, rel=1e-4)
    assert channels["speed"]["max"] == pytest.approx(60 * rate_hz / 1000, rel=1e-4)


def test_every_sample_arrives_over_a_pseudo_terminal(shaftline, tanker, tmp_path):
    key_file, out = tmp_path / "node.key", tmp_path / "a.shaft"
    prepare(tmp_path, {"speed": 2}, key=read_or_make_key(key_file))
    with cable() as (board_end, device), running(tmp_path, console=board_end):
        result = shaftline.json(
            "record",
            "--ship",
            tanker,
            "--node",
            f"serial://{device}",
            "--key-file",
            key_file,
            "--out",
            out,
            "--duration",
            6,
        )
    assert (result["samples"], result["missing_samples"]) == (12_000, 0)
    assert_every_sample(out, 1, 12_000)


def test_ctrl_c_stops_the_watchdog_so_that_the_board_can_be_flashed(tmp_path):
    prepare(tmp_path, {}, udp_port=free_port())
    with running(tmp_path) as board:
        wait_until((tmp_path / "board.log").exists)
        board.send_signal(signal.SIGINT)
        assert board.wait(30) == 0
    assert "watchdog stopped" in (tmp_path / "board.log").read_text()


def test_a_hang_trips_the_watchdog(tmp_path):
    prepare(tmp_path, {"speed": 0, "events": [[1, "stall", 9]]})
    with running(tmp_path) as board:
        board.wait(30)
    assert (tmp_path / "board.log").read_text().split()[-1] == "watchdog"
