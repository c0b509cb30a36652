"""`shaftline calibrate` and then `record`, against a simulated node on a clock of its own."""

from contextlib import nullcontext

import pytest

from shaftline import analyze
from shaftline.node.link.keys import read_or_make_key
from shaftline.ship.file import load_ship
from shaftline.ship.particulars import Particulars
from shaftline.simulator.node import SimulatedNode
from shaftline.simulator.radio import SimulatedRadio
from shaftline.simulator.trial import make_sampler
from tests.recordings import query, raw_frames

KNM_PER_MV_PER_V = 787.65 / 0.600  # the tanker's, to three digits


@pytest.fixture
def unzeroed(tanker, edited):
    return edited(tanker, {"zero_mv_per_v = 0.083": ""})


@pytest.fixture
def at(shaftline, unzeroed, edited, tmp_path, monkeypatch):
    """Runs a command against a node whose bridge has a given offset."""

    def run(scenario, offset_mv_per_v, *command, true_ship=unzeroed, ship=unzeroed, outcome=shaftline.json):
        truth = Particulars(load_ship(edited(true_ship, add=f"[simulator]\nzero_mv_per_v = {offset_mv_per_v}")))
        radio, key = SimulatedRadio(1, step_s=0.05), read_or_make_key(tmp_path / "node.key")
        radio.nodes.append(SimulatedNode(make_sampler(truth, scenario, None, 0), 1, key, radio.ports[0]))
        monkeypatch.setattr("shaftline.node.link.transports.NodeLinks", lambda _: nullcontext(radio))
        where = "--node", "udp://127.0.0.1:9", "--key-file", tmp_path / "node.key", "--out", tmp_path / "a.shaft"
        return outcome(*command, "--ship", ship, *where)

    return run


def test_a_day_s_calibration_is_used_and_can_be_corrected(shaftline, at, unzeroed, edited, tmp_path, open_page):
    out = tmp_path / "a.shaft"
    (before,) = at("run-up", 0.2, "calibrate", "zero", "--duration", 2)["channels"]
    assert before["zero_mv_per_v"] == pytest.approx(0.2, abs=1e-4)
    assert abs(at("run-up", 0.2, "calibrate", "shunt")["channels"][0]["shunt_error_percent"]) < 0.05
    live = at("steady", 0.2, "record", "--duration", 6)
    raw = raw_frames(out)
    (after,) = at("run-up", 0.21, "calibrate", "zero", "--duration", 2)["channels"]
    assert after["drift_knm"] == pytest.approx(0.01 * KNM_PER_MV_PER_V, rel=0.01)

    result = shaftline.json("analyze", out, "--report", tmp_path / "a.html")
    shaftline.json(
        "simulate",
        "--ship",
        edited(unzeroed, add="[simulator]\nzero_mv_per_v = 0"),
        "--scenario",
        "steady",
        "--duration",
        6,
        "--out",
        tmp_path / "b.shaft",
    )
    true_knm = analyze(tmp_path / "b.shaft")["torque_knm"]["mean"]
    assert result["torque_knm"]["mean"] == pytest.approx(true_knm, rel=2e-4) and result["damage"] == live["damage"]
    assert result["has_zero"] and any("drifted" in warning for warning in result["warnings"])
    with open_page(tmp_path / "a.html") as page:
        assert "at rest, before the trial" in page.inner_text("section:has(> h2:text('Calibration'))")

    corrected = analyze(out, edited(unzeroed, {"gauge_factor = 2.1": "zero_mv_per_v = 0.1\ngauge_factor = 2.1"}))
    assert corrected["torque_knm"]["mean"] - true_knm == pytest.approx(0.1 * KNM_PER_MV_PER_V, rel=1e-3)
    shaftline.json("calibrate", "leads", "--out", out, "--ohm", 3.5)
    assert analyze(out)["torque_knm"]["mean"] == pytest.approx(1.02 * true_knm, rel=2e-4)
    assert raw_frames(out) == raw and "3.500 Ω" in shaftline("calibrate", "show", out).out
    assert "already exists" in at("steady", 0.2, "record", outcome=shaftline.error)


def test_slow_turns_cancel_the_friction(at, examples, edited):
    line = (examples / "vlcc-line.toml").read_text(encoding="utf-8")
    torque = '[[channel]]\nname = "torque"\nmeasures = "torque"\ngauge_factor = 2.1\n'
    changes = {line[line.index("[[channel]]") :]: "", "[shaft]": "[shaft]\nouter_diameter_mm = 600"}
    ship = edited(examples / "vlcc-line.toml", changes, torque)
    (channel,) = at("slow-turn", 0.2, "calibrate", "turns", true_ship=ship, ship=ship)["channels"]
    ahead, astern = (entry["mv_per_v"] for entry in channel["entries"])
    assert ahead - 0.2 > 0.005 and 0.2 - astern > 0.005
    assert channel["zero_mv_per_v"] == pytest.approx(0.2, abs=1e-4) and "slow turns" in channel["zero_from"]


def test_a_shunt_check_finds_the_wrong_gauge(shaftline, at, unzeroed, edited):
    outcome = at(
        "run-up",
        0.2,
        "calibrate",
        "shunt",
        "--strict",
        outcome=shaftline,
        true_ship=edited(unzeroed, {"ohm = 350": "ohm = 120"}),
    )
    assert outcome.code == 1 and "-65." in outcome.err


@pytest.mark.parametrize(
    ("scenario", "offset", "command", "cause"),
    [
        ("steady", 0.2, "zero", "turned during"),
        ("steady", 0.2, "shunt", "turned during"),
        ("steady", 0.2, "turns", "propeller loaded it"),
        ("run-up", 40, "zero", "off the converter's scale"),
    ],
)
def test_a_reading_that_cannot_be_trusted_is_not_kept(shaftline, at, tmp_path, scenario, offset, command, cause):
    more = ["--duration", 3] * (command == "zero")
    assert cause in at(scenario, offset, "calibrate", command, *more, outcome=shaftline.error)
    assert not (tmp_path / "a.shaft").exists()


def test_with_no_zero_the_result_says_so_and_bounds_no_torque(shaftline, simulated, unzeroed):
    path = simulated("steady", 2, unzeroed)
    result = analyze(path)
    assert not result["has_zero"] and any("has no zero" in warning for warning in result["warnings"])
    assert result["uncertainty"]["torque_percent"] is None
    assert "from 0 to" in shaftline.error("calibrate", "leads", "--out", path, "--ohm", "nan")
    assert "not a shaftline recording" in shaftline.error("calibrate", "leads", "--out", unzeroed, "--ohm", 1)
    assert not query(path, "SELECT * FROM calibrations")


def test_the_uncertainty_is_what_changing_the_input_does(simulated, tanker, edited):
    path = simulated("steady", 4)
    none = "instrument_percent = 0\ngauge_factor_percent = 0\ngauge_angle_deg = 0\nzero_microstrain = 0\n"
    bounds = f"[uncertainty]\n{none}shear_modulus_percent = 1\ndiameter_mm = 1\nspeed_percent = 0.5"
    result = analyze(path, edited(tanker, add=bounds))
    stiffer, thicker = (analyze(path, edited(tanker, change)) for change in ({"82.4": "83.224"}, {"= 440": "= 441"}))
    parts = [100 * (other["torque_knm"]["mean"] / result["torque_knm"]["mean"] - 1) for other in (stiffer, thicker)]
    budget = result["uncertainty"]
    assert budget["torque_percent"] == pytest.approx((parts[0] ** 2 + parts[1] ** 2) ** 0.5, rel=0.01)
    assert budget["power_percent"] == pytest.approx((budget["torque_percent"] ** 2 + 0.25) ** 0.5)
    assert budget["most_damage"] == pytest.approx(stiffer["damage"], rel=0.005)
