"""From the simulated shaft through bridge, firmware, link, recording and calibration, against the truth."""

import numpy as np
import pytest

from shaftline import analyze
from shaftline.ship.file import load_ship
from shaftline.ship.particulars import Particulars
from shaftline.signals.block import Block
from shaftline.signals.opening import open_source
from shaftline.simulator.dynamics import blade_section_loads
from shaftline.trial.fatigue.stream import FatigueAnalyser, fatigue_method
from tests.recordings import raw_frames

MCR_KNM, KNM_PER_MPA = 787.65, np.pi * 0.44**3 / 16 * 1e3


def channel(path, name="torque"):
    with open_source(path) as source:
        return Block.join(list(source.channel(name).blocks()))


def test_torque_speed_and_damage_of_a_crash_astern(crash_astern, tanker):
    truth, measured = crash_astern.truth, channel(crash_astern.recording)
    assert np.sqrt(np.mean((measured.values - truth.torque_knm) ** 2)) < 0.002 * MCR_KNM
    for steady in ((truth.time_s > 10) & (truth.time_s < 110), truth.time_s > 700):
        assert measured.speed_rpm[steady].mean() == pytest.approx(truth.speed_rpm[steady].mean(), rel=1e-3)
    fast = np.abs(truth.speed_rpm) > 20
    assert np.array_equal(np.sign(measured.speed_rpm[fast]), np.sign(truth.speed_rpm[fast]))

    ideal = FatigueAnalyser(fatigue_method(Particulars(load_ship(tanker)), True), 2000)
    ideal.feed(Block(measured.number, truth.time_s, truth.torque_knm / KNM_PER_MPA, truth.speed_rpm, measured.clipped))
    ideal.finish()
    assert analyze(crash_astern.recording)["damage"] == pytest.approx(ideal.main.damage, rel=0.02)


def test_the_crash_astern_follows_the_procedure(crash_astern):
    truth = crash_astern.truth
    by_second = truth.speed_rpm[: len(truth.speed_rpm) // 2000 * 2000].reshape(-1, 2000).mean(axis=1)
    reversal_s = int(np.argmax(by_second < 0))
    assert 800 < len(by_second) < 1000
    assert [by_second[60], by_second[reversal_s - 4], by_second[-300]] == pytest.approx([82.7, 15, -65], abs=1)
    assert truth.ship_speed_kn[2000 * reversal_s] > 2 and truth.ship_speed_kn[-1] < -1
    assert abs(truth.torque_knm[2000 * 200 : 2000 * (reversal_s - 5)].mean()) < 0.05 * MCR_KNM


def test_the_propeller_never_gives_out_more_than_it_takes_in_any_quadrant():
    for angle in np.linspace(0, 2 * np.pi, 73):
        thrust, side = blade_section_loads(np.cos(angle), np.sin(angle), 0.37)
        assert side * np.cos(angle) - thrust * np.sin(angle) > 0


def test_the_converters_delay_is_allowed_for(simulated, tanker, edited, tmp_path):
    """At 500 S/s a delay of one sample would show as 0.4 % of MCR torque."""
    ship = edited(tanker, {"inner_diameter_mm = 0": "inner_diameter_mm = 200"}, "[simulator]\nsample_rate_hz = 500")
    out = simulated("steady", 5, ship, "--truth", tmp_path / "truth.csv")
    truth = np.genfromtxt(tmp_path / "truth.csv", delimiter=",", names=True)
    assert np.sqrt(np.mean((channel(out).values - truth["torque_knm"]) ** 2)) < 0.001 * MCR_KNM


def test_the_seed_decides_the_samples(simulated, tanker):
    first, again, other = (raw_frames(simulated("steady", 1, tanker, "--seed", seed)) for seed in (1, 1, 2))
    assert first == again != other


def test_a_zero_from_a_span_at_rest_and_a_gauge_factor_corrected_ashore(simulated, tanker, edited):
    out = simulated("run-up", 60)
    right = analyze(out)["torque_knm"]["mean"]
    no_zero = edited(tanker, {"zero_mv_per_v = 0.083": ""})
    assert analyze(out, no_zero)["torque_knm"]["mean"] == pytest.approx(right + 0.083 / 0.6 * MCR_KNM, rel=1e-3)
    assert any("no zero" in text for text in analyze(out, no_zero)["warnings"])
    assert analyze(out, no_zero, zero_span=(0, 1.5))["torque_knm"]["mean"] == pytest.approx(right, abs=0.1)
    corrected = edited(tanker, {"gauge_factor = 2.1": "gauge_factor = 2.0\nlead_resistance_ohm = 3.5"})
    assert analyze(out, corrected)["torque_knm"]["mean"] == pytest.approx(right * 1.05 * 1.02)


def test_clipping_is_flagged(shaftline, simulated, tanker, edited):
    out = simulated("steady", 2, edited(tanker, add="[simulator]\ngain = 128\nzero_mv_per_v = 3.2"))
    result = analyze(out)
    assert 0 < result["clipped_samples"] < 4000 and not result["passes"]
    assert shaftline("analyze", out, "--strict").code == 1
