"""UR K3, against an independent calculation, Lamé's thick cylinder and the balance of forces on the cone."""

import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from shaftline.propeller.fit import keyless
from shaftline.propeller.materials import GRADES

KGF = 9.80665
MEAN_MM, AREA_MM2, MCR_KNM = 651.75, math.pi * 651.75 * 1130, 13529 / (106 * math.pi / 30)
JOINT = keyless.Joint(680, 0.05, 1130, 1250, GRADES["CU3"])


def lame_ring(inner_mm, outer_mm, inner_mpa, outer_mpa, modulus_mpa, poisson):
    """Plane stress: u = a·r + b/r, with a and b solved from the radial stress on each face."""
    swell, shear = modulus_mpa / (1 - poisson), modulus_mpa / (1 + poisson)
    faces = [[swell, -shear / (diameter / 2) ** 2] for diameter in (inner_mm, outer_mm)]
    a, b = np.linalg.solve(faces, [-inner_mpa, -outer_mpa])
    return (lambda r: a * r + b / r), (lambda r: (swell * a - shear * b / r**2, swell * a + shear * b / r**2))


def lame_pressure_mpa(push_up_mm, warming_k=0.0, bore_mm=0.0, boss_kgf=12_000):
    radius_mm = MEAN_MM / 2
    boss, _ = lame_ring(MEAN_MM, 1250, 1, 0, boss_kgf * KGF, 0.33)
    shaft, _ = lame_ring(bore_mm or 1e-3, MEAN_MM, 0, 1, 21_000 * KGF, 0.29)
    overlap_mm = push_up_mm * 0.025 - radius_mm * (17.5e-6 - 12e-6) * warming_k
    return overlap_mm / (boss(radius_mm) - shaft(radius_mm))


def von_mises(radial, hoop):
    return math.sqrt(radial**2 - radial * hoop + hoop**2)


def test_the_independent_calculation_is_met(shaftline, carrier):
    result = shaftline.json("fit", "--ship", carrier)
    expected = {
        "min_pressure_35c_mpa": 43.70,
        "min_push_up_35c_mm": 12.02,
        "min_push_up_0c_mm": 14.53,
        "max_pressure_0c_mpa": 71.23,
        "max_push_up_0c_mm": 19.58,
    }
    assert {key: result[key] for key in expected} == approx(expected, rel=1e-3)
    assert result["possible"] and result["passes"]
    assert result["rule_safety"] == approx(2.8)
    assert result["defaults"]["fit.push_up_mm"] == approx(12.02, rel=1e-3)
    assert "No push-up is given" in result["warnings"][0]


@pytest.mark.parametrize(("material", "boss_kgf", "bore_mm"), [("CU3", 12e3, 0), ("Cu 1", 11e3, 0), ("CU4", 12e3, 300)])
def test_pressure_and_stress_agree_with_lame(shaftline, carrier, edited, material, boss_kgf, bore_mm):
    made = f"bore_mm = {bore_mm}\npush_up_mm = 16\nmounting_temperature_c = 18"
    result = shaftline.json("fit", "--ship", edited(carrier, {"CU3": material}, made))
    for row in result["slip"]:
        pressure_mpa = lame_pressure_mpa(16, row["temperature_c"] - 18, bore_mm, boss_kgf)
        assert row["pressure_mpa"] == approx(pressure_mpa, rel=1e-6)
        _, stresses = lame_ring(MEAN_MM, 1250, pressure_mpa, 0, boss_kgf * KGF, 0.33)
        assert row["boss_stress_mpa"] == approx(von_mises(*stresses(MEAN_MM / 2)), rel=1e-6)
    for row in result["window"]:
        for end in ("min", "max"):
            pressure_mpa = lame_pressure_mpa(row[f"{end}_push_up_mm"], 0, bore_mm, boss_kgf)
            assert row[f"{end}_pressure_mpa"] == approx(pressure_mpa, rel=1e-6)
            assert row[f"{end}_load_kn"] == approx(pressure_mpa * AREA_MM2 * 0.155 / 1e3, rel=1e-6)
    _, stresses = lame_ring(bore_mm or 1e-3, MEAN_MM, 0, result["slip"][0]["pressure_mpa"], 21_000 * KGF, 0.29)
    assert result["shaft_stress_mpa"] == approx(von_mises(*stresses((bore_mm or MEAN_MM) / 2)), rel=1e-6)


def test_either_end_of_the_window_just_meets_the_rule_at_any_mounting_temperature(shaftline, carrier):
    for row in shaftline.json("fit", "--ship", carrier, "--mounting-temperature-c", 12.5)["window"][::3]:
        mounted = ("fit", "--ship", carrier, "--mounting-temperature-c", row["temperature_c"], "--push-up-mm")
        least, most = (shaftline.json(*mounted, row[key]) for key in ("min_push_up_mm", "max_push_up_mm"))
        assert least["passes"] and most["passes"]
        assert (least["rule_safety"], most["boss_stress_mpa"]) == approx((2.8, 0.7 * 245))
        assert shaftline(*mounted, row["min_push_up_mm"] - 0.01, "--strict").code == 1
        assert shaftline(*mounted, row["max_push_up_mm"] + 0.01, "--strict").code == 1


def test_every_push_up_printed_for_the_dock_is_within_the_window(shaftline, carrier):
    printed = shaftline("fit", "--ship", carrier).out.split("Most load, kN\n")[1].splitlines()
    for line, row in zip(printed, shaftline.json("fit", "--ship", carrier)["window"], strict=False):
        temperature_c, least_mm, most_mm = map(float, line.split()[:3])
        assert temperature_c == row["temperature_c"]
        assert 0 <= least_mm - row["min_push_up_mm"] < 0.01
        assert 0 <= row["max_push_up_mm"] - most_mm < 0.01


def test_at_the_slip_torque_friction_just_balances_the_forces(shaftline, carrier, edited):
    ship = edited(carrier, {"thrust_kn = 1150": "astern_thrust_kn = 800\nthrust_kn = 1150"})
    rows = shaftline.json("fit", "--ship", ship, "--push-up-mm", 15, "--mounting-temperature-c", 20)["slip"]
    for row in rows:
        normal_kn = row["pressure_mpa"] * AREA_MM2 / 1e3
        for way, pull_kn in (("ahead", -1150), ("astern", 800)):
            slip_knm = row[f"{way}_slip_torque_knm"]
            assert math.hypot(slip_knm / (MEAN_MM / 2e3), 0.025 * normal_kn + pull_kn) == approx(0.13 * normal_kn)
            assert row[f"{way}_mcr_margin"] == approx(slip_knm / MCR_KNM)
            assert row[f"{way}_overload_margin"] == approx(slip_knm / MCR_KNM / 1.6)
        assert row["astern_slip_torque_knm"] < row["ahead_slip_torque_knm"]
    assert rows[0]["ahead_slip_torque_knm"] > rows[-1]["ahead_slip_torque_knm"]


def test_slip_torque_without_thrust():
    assert keyless.slip_torque_knm(JOINT, 40) == approx(
        40 * AREA_MM2 * MEAN_MM / 2 * math.sqrt(0.13**2 - 0.025**2) / 1e6
    )


@given(st.floats(100, 1e4), st.floats(-3000, 3000), st.floats(1, 5))
def test_least_pressure_gives_the_safety_asked(torque_knm, thrust_kn, safety):
    pressure_mpa = keyless.least_pressure_mpa(JOINT, torque_knm, thrust_kn, safety)
    assert keyless.safety_against_slip(JOINT, pressure_mpa, torque_knm, thrust_kn) == approx(safety)
    assert keyless.slip_torque_knm(
        JOINT, keyless.least_pressure_mpa(JOINT, torque_knm, thrust_kn, 1), thrust_kn
    ) == approx(torque_knm)


@pytest.mark.parametrize(
    ("engine", "add", "factor"), [("diesel", "", 1.2), ("electric", "", 1.0), ("diesel", "drive_factor = 1", 1.0)]
)
def test_zero_thrust_and_the_drive_factor(shaftline, carrier, edited, engine, add, factor):
    ship = edited(carrier, {"thrust_kn = 1150": "thrust_kn = 0", "diesel": engine}, add)
    force_n = 2e6 * factor * MCR_KNM / MEAN_MM
    expected_mpa = 2.8 * force_n / AREA_MM2 / math.sqrt(0.13**2 - (2.8 * 0.025) ** 2)
    assert shaftline.json("fit", "--ship", ship)["min_pressure_35c_mpa"] == approx(expected_mpa)


@pytest.mark.parametrize("taper", [0.1, 2 * 0.13 / 2.8])
def test_a_taper_too_steep_is_a_clear_error(shaftline, carrier, edited, taper):
    message = shaftline.error("fit", "--ship", edited(carrier, {"taper = 0.05": f"taper = {taper}"}))
    assert "too steep to hold" in message and "0.0929" in message


def test_an_empty_window_is_said_to_be_impossible(shaftline, carrier, edited):
    ship = edited(carrier, {"boss_diameter_mm = 1250": "boss_diameter_mm = 850"})
    result = shaftline.json("fit", "--ship", ship)
    assert result["min_push_up_0c_mm"] > result["max_push_up_0c_mm"]
    assert (result["possible"], result["passes"]) == (False, False)
    outcome = shaftline("fit", "--ship", ship, "--strict")
    assert outcome.code == 1 and "impossible" in outcome.out


def test_a_boss_that_comes_loose_when_warm_holds_nothing(shaftline, carrier):
    result = shaftline.json("fit", "--ship", carrier, "--push-up-mm", 1, "--mounting-temperature-c", 0)
    warm = result["slip"][-1]
    assert (warm["pressure_mpa"], warm["ahead_slip_torque_knm"], warm["astern_mcr_margin"]) == (0, 0, 0)
    assert any("slips under 1.6" in warning for warning in result["warnings"])


def test_a_loose_boss_with_no_thrust_has_no_safety(shaftline, carrier, edited):
    ship = edited(carrier, {"thrust_kn = 1150": "thrust_kn = 0"}, "push_up_mm = 1\nmounting_temperature_c = 0")
    assert shaftline.json("fit", "--ship", ship)["rule_safety"] == 0


def test_a_boss_that_expands_less_than_steel_is_loosest_when_cold(shaftline, carrier, edited):
    constants = "boss_modulus_gpa = 200\nboss_poisson_ratio = 0.3\nboss_expansion_per_k = 10.5e-6"
    result = shaftline.json("fit", "--ship", edited(carrier, {"CU3": "13Cr4Ni"}, constants))
    cold, warm = result["window"][0], result["window"][-1]
    assert cold["min_pressure_mpa"] == approx(43.70, rel=1e-3) and warm["min_pressure_mpa"] > 44
    assert warm["max_pressure_mpa"] == approx(71.23, rel=1e-3) and cold["max_pressure_mpa"] < 71


def test_a_hollow_shaft_is_not_taken_for_solid_and_may_yield(shaftline, carrier, edited):
    ship = edited(carrier, add="[shaft]\ninner_diameter_mm = 560\nyield_strength_mpa = 280")
    result = shaftline.json("fit", "--ship", ship)
    assert result["defaults"]["fit.bore_mm"] == 560
    assert lame_pressure_mpa(result["min_push_up_35c_mm"], bore_mm=560) == approx(43.70, rel=1e-3)
    assert any("beyond its yield strength" in warning for warning in result["warnings"])


@pytest.mark.parametrize(
    ("replacements", "add", "expected"),
    [
        ({"CU3": "unobtainium"}, "", "CU1, CU2, CU3, CU4, steel"),
        ({"taper = 0.05": "taper = 20"}, "", "fit.taper is 20"),
        ({"taper = 0.05": "taper = 0.7"}, "", "comes to a point"),
        ({"= 1250": "= 600"}, "", "more than large_diameter_mm"),
        ({}, "bore_mm = 630", "small end"),
        ({}, "[shaft]\ninner_diameter_mm = 630", "fit.bore_mm"),
        ({}, "push_up_mm = 14", "needs fit.mounting_temperature_c"),
        ({"thrust_kn = 1150": "", "length_mm = 1130": ""}, "", "fit.length_mm, propeller.thrust_kn"),
    ],
)
def test_bad_ship_files(shaftline, carrier, edited, replacements, add, expected):
    assert expected in shaftline.error("fit", "--ship", edited(carrier, replacements, add))


def test_bad_options(shaftline, carrier):
    assert "--push-up-mm is nan" in shaftline.error("fit", "--ship", carrier, "--push-up-mm", "nan")
    assert "--sea-temperature-c is 300" in shaftline.error("fit", "--ship", carrier, "--sea-temperature-c", 300)
    assert "--recording" in shaftline.error("fit", "--ship", carrier, "--torque", "2:kNm")
    assert "--ship" in shaftline.error("fit", "--json")
    assert "after the command" in shaftline.error("fit", "--push-up-mm", 9, "investigate", "--ship", carrier)
