"""`shaftline selftest` against the shipped firmware, on a model board with one fault at a time."""

import pytest

from shaftline.node.link.keys import read_or_make_key
from shaftline.node.selftest import checks
from tests.model_board import free_port, prepare, running

FAULTS = {
    "none": ({}, []),
    "open lead": ({"bridges_mv_per_v": [0.1, 500, 0]}, ["leads, bridge 2", "balance, bridge 2", "shunt, bridge 2"]),
    "shorted leads": ({"bridges_mv_per_v": [0, 0.1, 0], "dead_shunts": [0]}, ["leads, bridge 1", "shunt, bridge 1"]),
    "lifted gauge": ({"bridges_mv_per_v": [4, 0.1, 0]}, ["balance, bridge 1"]),
    "3.3 V on the bridge": ({"excitation_v": 3.3}, ["excitation"]),
    "no excitation": (
        {"excitation_v": 0}, ["excitation", "leads, balance and shunt, bridge 1", "leads, balance and shunt, bridge 2"],
    ),
    "dead switch": ({"hall_mask": 1}, ["pickup"]),
    "flat battery": ({"battery_v": 3.3}, ["battery"]),
    "noisy SPI": ({"events": [[0.5 * step, "corrupt", 0] for step in range(40)]}, ["sampling"]),
    "no converter": ({"no_converter": True}, ["converter identity", "sampling", "bridges and pickup"]),
}  # fmt: skip


@pytest.mark.parametrize("fault", FAULTS)
def test_a_fault_fails_its_own_checks_and_no_others(shaftline, tmp_path, fault):
    script, expected = FAULTS[fault]
    port, key_file = free_port(), tmp_path / "node.key"
    prepare(tmp_path, {"speed": 4, **script}, key=read_or_make_key(key_file), bridges=2, udp_port=port)
    with running(tmp_path):
        result = shaftline.json(
            "selftest", "--node", f"udp://127.0.0.1:{port}", "--key-file", key_file, "--pickup-wait", 2
        )
    failed = [check for check in result["checks"] if not check["passes"]]
    assert [check["name"] for check in failed] == expected
    assert all(check["advice"] for check in failed) and result["passes"] == (not expected)


@pytest.mark.parametrize(
    ("codes", "found"),
    [
        ([0x11, 0x17, 0x1E, 0x18], "a magnet passed ahead"),
        ([0x22, 0x2B, 0x2D, 0x24], "a magnet passed astern"),
        ([0x11, 0x24, 0x22, 0x18], "both switch, but not in sequence"),
        ([0x03, 0x0C], "both switch, but not in sequence"),
        ([0x22, 0x18], "switch A is silent"),
        ([], "no edge"),
    ],
)
def test_the_pickup_check_says_what_it_saw(codes, found):
    assert checks.pickup(codes, 0).found == found


def test_a_poor_link_and_a_noisy_or_wrong_converter_fail():
    assert not checks.link(100, [0.01] * 40, 0, 0).passes
    assert not checks.link(100, [0.01] * 99, 0, -88).passes
    reading = lambda mean_v, deviation_v: checks.Reading(1000, mean_v, deviation_v, 2.5, 0)  # noqa: E731
    assert not checks.noise("a", reading(0, 3e-6), reading(0, 3e-6), 2000, 64).passes
    assert not checks.test_signal("a", reading(1.25e-3, 0), reading(-1.25e-3, 0), 64).passes
