"""Against Choi et al. (2023), and closed forms."""

import math

import numpy as np
import pytest

from shaftline import analyze
from shaftline.trial.fatigue import notch
from shaftline.trial.fatigue.sn_line import SnLine, life_used_hours

TABLES_4_AND_5 = [
    (46.2, 38.5, 1.58e-8), (42.8, 22.0, 3.60e-10), (41.6, 10.2, 2.13e-12), (41.4, 4.1, 4.75e-15),
    (-54.50, 42.91, 3.22e-8), (-54.65, 32.47, 4.38e-9), (-54.67, 22.99, 3.71e-10), (-54.80, 47.62, 6.78e-8),
    (-54.89, 30.19, 2.59e-9), (-55.03, 41.96, 2.74e-8),
]  # fmt: skip


@pytest.fixture
def analysed(tmp_path, tanker):
    def run(stress_mpa, speed_rpm=None, ship=tanker):
        columns = {"stress_mpa": stress_mpa} | ({} if speed_rpm is None else {"speed_rpm": speed_rpm})
        table = np.column_stack(np.broadcast_arrays(*columns.values()))
        np.savetxt(tmp_path / "a.csv", table, delimiter=",", header=",".join(columns), comments="")
        return analyze(tmp_path / "a.csv", ship=ship, rate=100)

    return run


def life_in_cycles(amplitude_mpa, mean_mpa):
    low, high = 420 / (2 * 1.25 * 1.2364) - mean_mpa, (0.24 * 420 + 42 - 0.15 * mean_mpa) / (1.6 * 1.6271)
    return 3e6 * (high / amplitude_mpa) ** (math.log(300) / math.log(low / high))


def test_table_3(shaftline, tanker):
    rows = shaftline.json("criteria", "--ship", tanker, "--rpm", "10,30,50,70,90")["rows"]
    assert [row["low_cycle_limit_mpa"] for row in rows] == pytest.approx(
        [135.34, 131.02, 122.38, 109.42, 92.13], abs=0.03
    )
    assert [row["high_cycle_limit_mpa"] for row in rows] == pytest.approx([54.82, 54.57, 54.08, 53.33, 52.33], abs=0.03)
    assert (rows[2]["continuous_limit_mpa"], rows[2]["transient_limit_mpa"]) == pytest.approx(
        (64.07, 108.92), abs=0.005
    )
    assert rows[4]["transient_limit_mpa"] is None


@pytest.mark.parametrize(("speed_rpm", "amplitude_mpa", "damage"), TABLES_4_AND_5)
def test_tables_4_and_5(analysed, speed_rpm, amplitude_mpa, damage):
    result = analysed([-amplitude_mpa, amplitude_mpa], speed_rpm)
    assert result["damage"] == pytest.approx(damage, rel=0.04 if amplitude_mpa == 4.1 else 0.021, abs=0)


def test_life_used():
    assert life_used_hours(5.15e-6, 30) == pytest.approx(1.35, abs=0.005)


def test_each_method_on_a_sine(analysed):
    result = analysed(10 + 50 * np.cos(np.arange(40_001) * np.pi / 10), 70)
    by_speed = 2000 / life_in_cycles(50, 47.0918 * (70 / 93.4) ** 2)
    assert (result["cycle_count"], result["max_amplitude_mpa"]) == pytest.approx((2000, 50))
    assert result["damage"] == result["damage_speed_mean"] == pytest.approx(by_speed, rel=1e-4)
    assert result["damage_measured_mean"] == pytest.approx(2000 / life_in_cycles(50, 10), rel=1e-6)
    assert result["damage_peak_count"] == pytest.approx(by_speed, rel=2e-3)
    assert result["life_used_hours"] == pytest.approx(by_speed * 30 * 8766, rel=1e-4)


def test_without_speed_the_measured_mean_is_used(analysed):
    result = analysed([-60, 20])
    assert result["damage"] == pytest.approx(0.5 / life_in_cycles(40, 20), rel=1e-9, abs=0)
    assert result["speed_rpm"]["mean"] is None and any("no shaft speed" in text for text in result["warnings"])


def test_a_cycle_takes_the_faster_of_its_reversals(analysed):
    assert analysed([-40, 40], [20, -80])["damage"] == analysed([-40, 40], 80)["damage"]


@pytest.mark.parametrize(("stress_mpa", "speed_rpm"), [([0, 0, -150, 150], 10), ([0, 0, 0, 100], 130)])
def test_a_cycle_outside_the_method_is_an_overload_with_its_time(analysed, stress_mpa, speed_rpm):
    result = analysed(stress_mpa, speed_rpm)
    assert [overload["time_s"] for overload in result["overloads"]] == [0.03]
    assert 0 < result["damage"] <= 1 and not result["passes"]


@pytest.mark.parametrize("mean_mpa", [0, 60, 85, 87, 120, 135.8, 140, 2000])
def test_damage_goes_to_zero_with_amplitude_at_any_mean(mean_mpa):
    amplitudes_mpa = np.geomspace(1e-3, 300, 400)
    damage, is_overload = SnLine(420, 1.25, 1.2364, 1.6, 1.6271).damage_per_cycle(
        amplitudes_mpa, np.full(400, float(mean_mpa))
    )
    assert (np.diff(damage) >= 0).all() and damage[amplitudes_mpa < 1].max() < 1e-16 and damage[-1] > 1e-4
    assert not is_overload[amplitudes_mpa + mean_mpa < 135.87].any() and not is_overload[amplitudes_mpa < 13].any()
    assert is_overload[(amplitudes_mpa + mean_mpa > 135.88) & (amplitudes_mpa > 14)].all()


@pytest.mark.parametrize("peak_mpa", [123, 150])
def test_noise_on_the_tip_of_a_swing_adds_no_overload(analysed, peak_mpa):
    swing = peak_mpa * np.sin(np.linspace(0, np.pi, 4000)) ** 2
    clean, noisy = analysed(swing), analysed(swing + np.random.default_rng(0).normal(0, 0.2, 4000))
    assert noisy["overload_count"] == clean["overload_count"] == 2 * (peak_mpa > 136)
    assert noisy["damage"] == pytest.approx(clean["damage"], rel=0.15)


def test_the_yield_strength_counts_up_to_seven_tenths_of_the_tensile(analysed, tanker, edited):
    def damage(yield_mpa, more=""):
        steel = {"= 600": "= 800", "= 420": f"= {yield_mpa}", "[fatigue]": f"[fatigue]\n{more}"}
        return analysed([-60, 60], 50, edited(tanker, steel))["damage"]

    assert damage(650) == damage(560) > 1.8 * damage(650, "yield_cap = 1")


def test_a_gate_leaves_out_small_cycles(analysed, tanker, edited):
    gated = edited(tanker, {"[fatigue]": "[fatigue]\ngate_mpa = 5"})
    assert [analysed([0, 30, 28, 40, 0], 50, ship)["cycle_count"] for ship in (tanker, gated)] == [2, 1]


def test_influence_factors_from_a_notch(shaftline, tanker, edited):
    # By hand, with log R_y = 1 and √r = 5: 1 + 0.5·420/900 + 0.04, and 1.5/(1 + 0.092857/5) + 0.05 + 0.12.
    assert notch.low_cycle_influence(1.5, 420, 600, 10) == pytest.approx(1.273333)
    assert notch.high_cycle_influence(1.5, 25, 420, 600, 10) == pytest.approx(1.642651)
    described = {
        "low_cycle_influence = 1.2364": "stress_concentration = 1.5",
        "high_cycle_influence = 1.6271": "notch_radius_mm = 25\nroughness_ry_um = 10",
    }
    (row,) = shaftline.json("criteria", "--ship", edited(tanker, described), "--rpm", "0")["rows"]
    assert (row["low_cycle_limit_mpa"], row["high_cycle_limit_mpa"]) == pytest.approx(
        (168 / 1.273333, 89.25 / 1.642651)
    )
