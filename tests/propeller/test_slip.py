"""The least slip margin of a record."""

import math

import numpy as np
import pytest
from pytest import approx

from shaftline.propeller.fit.slip import SlipWatch
from shaftline.signals.block import Block

NORMAL_KN = 43.7048 * math.pi * 651.75 * 1130 / 1e3


def slip_knm(thrust_kn):
    return 0.65175 / 2 * math.sqrt((0.13 * NORMAL_KN) ** 2 - (0.025 * NORMAL_KN - thrust_kn) ** 2)


@pytest.fixture
def trial():
    """Ahead, then astern. The larger peak is ahead, but astern thrust makes the smaller one the nearer to slip."""
    time_s = np.arange(1000) / 100
    torque_knm, speed_rpm = np.where(time_s < 5, 1200.0, -900.0), np.where(time_s < 5, 106.0, -70.0)
    torque_knm[[200, 700]] = 3050, -3000
    return {"time_s": time_s, "torque_knm": torque_knm, "speed_rpm": speed_rpm}


def test_the_least_margin_and_its_time_from_a_table_with_no_shaft_in_the_ship_file(shaftline, carrier, table, trial):
    result = shaftline.json("fit", "--ship", carrier, "--recording", table(trial))
    record = result["record"]
    assert record["least_margin"] == approx(slip_knm(-1150) / 3000, rel=1e-5)
    assert [record[key] for key in ("time_s", "torque_knm", "speed_rpm")] == approx([7, -3000, -70])
    assert result["passes"] and not any(key.startswith("shaft") for key in result["defaults"])
    ahead = shaftline.json("fit", "--ship", carrier, "--recording", table(trial), "--from", 1, "--to", 5)["record"]
    assert (ahead["least_margin"], ahead["time_s"]) == approx((slip_knm(1150) / 3050, 2), rel=1e-5)
    assert (ahead["samples"], ahead["missing_samples"]) == (400, 0)


def test_stress_needs_the_shaft_and_gives_the_same(shaftline, carrier, edited, table, trial):
    path = table({"time_s": trial["time_s"], "stress_mpa": trial["torque_knm"] * 16e6 / (math.pi * 500**3)})
    assert "shaft.outer_diameter_mm" in shaftline.error("fit", "--ship", carrier, "--recording", path)
    ship = edited(carrier, add="[shaft]\nouter_diameter_mm = 500")
    result = shaftline.json("fit", "--ship", ship, "--recording", path)
    assert result["record"]["least_margin"] == approx(slip_knm(-1150) / 3000, rel=1e-5)
    assert result["record"]["speed_rpm"] is None and "no shaft speed" in result["warnings"][-1]


def test_a_cold_sea_widens_the_margin(shaftline, carrier, table, trial):
    result = shaftline.json("fit", "--ship", carrier, "--recording", table(trial), "--sea-temperature-c", 0)
    assert result["record"]["least_margin"] == approx(result["slip"][0]["astern_slip_torque_knm"] / 3000)


@pytest.mark.parametrize(("torque_knm", "expected"), [(5000, "reached the fit's slip torque"), (np.nan, "are missing")])
def test_a_slip_or_a_lost_sample_fails(shaftline, carrier, table, trial, torque_knm, expected):
    trial["torque_knm"][300] = torque_knm
    outcome = shaftline("fit", "--ship", carrier, "--recording", table(trial), "--strict")
    assert outcome.code == 1 and expected in outcome.err


def test_no_torque_has_no_margin(shaftline, carrier, table, trial):
    trial["torque_knm"][:] = 0
    assert shaftline.json("fit", "--ship", carrier, "--recording", table(trial))["record"]["least_margin"] is None
    assert "carried no torque" in shaftline("fit", "--ship", carrier, "--recording", table(trial)).out


def test_the_cuts_between_blocks_do_not_matter(carrier_particulars):
    random, number = np.random.default_rng(1), np.arange(3000)
    torque_knm = random.integers(-9, 10, 3000) * 500.0  # many ties
    whole = Block(number, number / 100, torque_knm, random.uniform(-110, 110, 3000), number == 5)
    results = []
    for size in (3000, 701, 7):
        watch = SlipWatch(carrier_particulars)
        for start in range(0, 3000 + size, size):
            watch.feed(whole[start : start + size])
        results.append((watch.as_json(), watch.clipped_samples))
    assert results[0] == results[1] == results[2]
    assert results[0][0]["samples_beyond_slip"] == (abs(torque_knm) == 4500).sum()
    assert results[0][1] == 1


def test_a_simulated_recording_carries_its_own_fit(shaftline, slipped, tmp_path):
    path = tmp_path / "trial.shaft"
    assert shaftline("simulate", "--ship", slipped, "--scenario", "steady", "--duration", 5, "--out", path).code == 0
    record = shaftline.json("fit", "--recording", path)["record"]
    assert record["simulated"] and record["sea_temperature_c"] == -2
    assert record["torque_knm"] == approx(shaftline.json("analyze", path)["torque_knm"]["max"], rel=1e-3)
    assert "(simulated data)" in shaftline("fit", "--recording", path).out


def test_no_sample_that_is_passed_over_had_the_least_margin_or_slipped(carrier_particulars):
    """The first block is worked out whole, and later ones only where they may matter."""
    for seed in range(60):
        random = np.random.default_rng(seed)
        torque_knm = random.uniform(-2500, 2500) + random.uniform(1, 900) * random.standard_normal(400)
        speed_rpm = random.uniform(-120, 120) + np.cumsum(random.uniform(0, 9) * random.standard_normal(400))
        signal = Block.of(np.arange(400), np.arange(400) / 100, torque_knm).with_speed(speed_rpm)
        whole, parts = SlipWatch(carrier_particulars), SlipWatch(carrier_particulars)
        whole.feed(signal)
        for first in range(0, 400, 20):
            parts.feed(signal[first : first + 20])
        assert parts.as_json() == whole.as_json()
