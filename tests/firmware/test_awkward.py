"""What the real MicroPython and the real radio driver do, and the desktop's would not unless told to."""

import ast
import json
import signal

import pytest

from shaftline.ship.file import load_ship
from tests.model_board import ROOT, prepare, running
from tests.model_link import ModelLink, between, checked_spans
from tests.processes import wait_until

CONFIGURE = """
import time
from shaftline_board.ads131m04 import Converter, ConverterError
from shaftline_wire.messages import Settings
{}
converter, done = Converter(Settings(4000, 3, 0x666, 1)), 0
for attempt in range(100):
    try:
        converter.configure(attempt % 4)
        done += 1
    except ConverterError:
        pass
print(done)
"""


@pytest.mark.parametrize(
    ("fault", "is_sound"),
    [
        ("", True),
        ("time.sleep_us = lambda us: time.sleep_ms(us // 1000)", False),
        ("from shaftline_board import ads131m04; ads131m04._WRITE_ATTEMPTS = 1", False),
    ],
)
def test_every_configuration_succeeds_and_would_not_with_a_short_sleep_or_one_attempt(tmp_path, fault, is_sound):
    prepare(tmp_path, {"speed": 0})
    (tmp_path / "configure.py").write_text(CONFIGURE.format(fault))
    with running(tmp_path, "configure.py") as board:
        board.wait(60)
    done = int((tmp_path / "console.log").read_text())
    assert done == 100 if is_sound else done < 92


@pytest.mark.parametrize("client", [False, True])
def test_a_stalled_radio_is_left_until_the_flash_is_full_and_then_powered_anew(tmp_path, tanker, client):
    script = {"events": [[5, "stall_radio", 0]], "spare_kb": 100}
    with ModelLink(tmp_path, script, client=client) as link:
        (_, lost_s), (found_s, end_s) = checked_spans(link.record(tmp_path / "a.shaft", load_ship(tanker), 90))
        assert "watchdog" not in link.log() and link.log().count("radio off") == 1
    assert lost_s > 50 and found_s - lost_s < 4 and end_s == 90


@pytest.mark.parametrize("client", [False, True])
def test_a_radio_that_fails_to_start_is_started_again(tmp_path, tanker, client):
    with ModelLink(tmp_path, {"failing_starts": 1}, client=client, rate_hz=500) as link:
        link.idle(20)
        assert checked_spans(link.record(tmp_path / "a.shaft", load_ship(tanker), 1)) == [(0, 1)]
        said = [line.split(" ", 1)[1] for line in link.log().splitlines()]
    assert [what for what in said if "radio" in what] == ["radio failed", "radio off", "radio on"]
    assert said[-2:] == ["power saving off", "low ripple 1"]


def test_a_missed_recorder_brings_rejoining_and_ever_rarer_restarts_that_cost_no_sample(tmp_path, tanker):
    with ModelLink(tmp_path, client=True, rate_hz=500, is_down=between(3, 140)) as link:
        assert checked_spans(link.record(tmp_path / "a.shaft", load_ship(tanker), 145)) == [(0, 145)]
        log = [line.split(" ", 1) for line in link.log().splitlines()]
    assert [int(at_us) / 1e6 for at_us, what in log if what == "radio off"] == pytest.approx([68, 132], abs=4)
    assert sum(what == "join model" for _, what in log) >= 8


def test_a_lease_that_ends_costs_no_sample(tmp_path, tanker):
    with ModelLink(tmp_path, {"lease_s": 70}, rate_hz=500) as link:
        assert checked_spans(link.record(tmp_path / "a.shaft", load_ship(tanker), 132)) == [(0, 132)]
    assert "is silent" in link.notices[0]


@pytest.mark.parametrize("fault", ["settings", "first step"])
def test_a_fault_at_start_up_is_kept_and_the_board_waits_for_ctrl_c(tmp_path, fault):
    prepare(tmp_path, {"speed": 20, "fault_s": 0.5 if fault == "first step" else 1e9, "events": [[20, "note", 0]]})
    if fault == "settings":
        (tmp_path / "shaftline.json").write_text(json.dumps({"version": 3}))
    with running(tmp_path) as board:
        wait_until(lambda: board.poll() is not None or (tmp_path / "board.log").exists())
        board.send_signal(signal.SIGINT)
        assert board.wait(30) == 0
    assert [line.split(" ", 1)[1] for line in (tmp_path / "board.log").read_text().splitlines()] == [
        "note",
        "watchdog stopped",
    ]
    assert ("other firmware" if fault == "settings" else "a planted fault") in (tmp_path / "fault.txt").read_text()


def test_no_slice_is_assigned_to_but_a_whole_one():
    """MicroPython moves all that follows the slice. The desktop's C library skips that move; the board's does not."""
    sources = [
        path for top in ("firmware", "protocol") for path in (ROOT / top).rglob("*.py") if "numpy" not in path.name
    ]
    slices = [
        (f"{path.name}:{node.lineno}", node.slice.upper)
        for path in sources
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8")))
        if isinstance(node, ast.Subscript) and isinstance(node.ctx, ast.Store) and isinstance(node.slice, ast.Slice)
    ]
    assert slices and not [place for place, end in slices if end]
