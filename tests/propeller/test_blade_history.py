"""Miner's sum over a measured blade stress."""

import numpy as np
import pytest
import rainflow
from pytest import approx

from shaftline.propeller.blade.miner import BladeMiner
from shaftline.signals.block import Block

TIME_S = np.arange(10_001) / 200
ONCE_A_TURN = np.cos(2 * np.pi * 2 * TIME_S)  # 100 revolutions at 120 rpm


def history(shaftline, path, *more):
    return shaftline.json("blade", "--history", path, "--channel", *more)


def test_a_sine_does_the_damage_of_its_stress_point(shaftline, table):
    path = table({"time_s": TIME_S, "blade_mpa": 61 + 29 * ONCE_A_TURN, "speed_rpm": np.full(10_001, 120)})
    result = history(shaftline, path, "blade", "--cycles", 8.34e8)
    measured = result["history"]
    assert measured["cycle_count"] == 100
    assert measured["damage"] == approx(100 / 8.456e7, rel=1e-3)
    assert measured["hours_to_crack"] == approx(8.456e7 / 120 / 60, rel=1e-3)
    assert measured["lifetime_damage"] == approx(8.34e8 / 8.456e7, rel=1e-3)
    assert result["passes"] is False
    assert history(shaftline, path, "blade", "--cycles", 8e7)["passes"] is True
    assert history(shaftline, path, "blade", "--from", 10, "--to", 20.001)["history"]["cycle_count"] == 20


def test_strain_is_scaled_by_the_blades_modulus_and_the_profile_gives_the_hours(shaftline, table, skewed, edited):
    path = table({"gauge": (61 + 29 * ONCE_A_TURN) / (12_000 * 9.80665e-6)})
    ship = edited(skewed, {"cycles = 8.34e8": ""})
    measured = history(shaftline, path, "gauge:microstrain", "--rate", 200, "--ship", ship)["history"]
    assert measured["max_amplitude_mpa"] == approx(29)
    assert measured["lifetime_damage"] == approx(20 * 280 * 86_400 * 2 / 8.456e7, rel=1e-3)


def test_without_times_there_is_damage_but_no_verdict(shaftline, table):
    result = history(shaftline, table({"blade_mpa": 61 + 29 * ONCE_A_TURN}), "1", "--cycles", 1e9)
    assert result["history"]["damage"] == approx(100 / 8.456e7, rel=1e-3)
    assert (result["history"]["duration_s"], result["passes"]) == (None, None)


def test_a_random_history_agrees_with_the_rainflow_package_wherever_it_is_cut():
    stress_mpa, number = np.random.default_rng(2).normal(20, 25, 5000), np.arange(5000)
    cycles = rainflow.extract_cycles(stress_mpa)
    expected = sum(count * (size / 2 + 0.3 * max(mean, 0)) ** 5.85 / 5.31e17 for size, mean, count, *_ in cycles)
    damages = set()
    for size in (5000, 333, 7):
        miner = BladeMiner(0)
        for start in range(0, 5000, size):
            miner.feed(Block.of(number, number / 100, stress_mpa)[start : start + size])
        miner.finish()
        damages.add(miner.damage)
    assert list(damages) == approx([expected], rel=1e-12)


def test_noise_is_gated_and_never_silently(shaftline, table):
    noise_mpa = np.random.default_rng(3).normal(0, 0.2, 50_001)
    path = table({"blade_mpa": 48 + 15 * np.cos(2 * np.pi * np.arange(50_001) / 1000) + noise_mpa})
    gated, ungated = history(shaftline, path, "1"), history(shaftline, path, "1", "--gate-mpa", 0)
    assert gated["history"]["damage"] == approx(50 / 1.365e9, rel=0.12)  # noise lifts each peak by some 0.4 MPa
    assert ungated["history"]["damage"] > 5 * gated["history"]["damage"]
    assert ungated["history"]["damage"] == approx(gated["history"]["damage"] + gated["history"]["gated_damage"])
    assert "left out as noise" in gated["warnings"][0] and "raise --gate-mpa" in ungated["warnings"][0]


def test_a_gap_fails_and_a_compressive_face_is_noted(shaftline, table):
    path = table({"time_s": np.delete(TIME_S, [10, 11]), "blade_mpa": np.delete(-48 + 15 * ONCE_A_TURN, [10, 11])})
    outcome = shaftline("blade", "--history", path, "--channel", "blade", "--strict")
    assert outcome.code == 1 and "Incomplete data" in outcome.out
    assert "2 samples are missing" in outcome.err and "other face" in outcome.err


@pytest.mark.parametrize(
    ("heading", "scale", "expected"),
    [("blade", 1, "has no unit"), ("q_knm", 1, "is in kNm"), ("s_mpa", 1e6, "no blade")],
)
def test_a_unit_is_never_guessed(shaftline, table, heading, scale, expected):
    path = table({heading: scale * ONCE_A_TURN[:200]})
    assert expected in shaftline.error("blade", "--history", path, "--channel", 1)


def test_a_channel_of_a_recording(shaftline, slipped, tmp_path):
    path = tmp_path / "trial.shaft"
    assert shaftline("simulate", "--ship", slipped, "--scenario", "steady", "--duration", 5, "--out", path).code == 0
    measured, analysis = history(shaftline, path, "torque stress")["history"], shaftline.json("analyze", path)
    assert measured["simulated"] and measured["stress_mpa"] == approx(analysis["stress_mpa"])
    assert measured["revolutions"] == approx(analysis["speed_rpm"]["mean"] * 5 / 60, rel=1e-3)
    assert "own clock" in shaftline.error("blade", "--history", path, "--channel", "torque stress", "--rate", 5)
