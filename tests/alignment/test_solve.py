"""`shaftline align solve`."""

import math

import numpy as np
import pytest
from pytest import approx

from shaftline.alignment.polygon import Polygon

ROUND = {"length_m": 12.0, "outer_diameter_mm": 400}
W_KN_PER_M, EI_KNM2 = 7.85 * 9.80665 * math.pi * 0.2**2, 206e6 * math.pi * 0.4**4 / 64


def test_the_tanker_meets_the_independent_table(shaftline, plain, vlcc, reference_kn, reference_knm, values):
    for ship in (plain, vlcc):
        result = shaftline.json("align", "solve", "--ship", ship)
        # 0.01 %, or half the table's last digit where that is more.
        assert values(result["bearings"], "reaction_kn") == approx(reference_kn, rel=1e-4, abs=0.005)
        assert {g["name"]: g["moment_knm"] for g in result["gauges"]} == approx(reference_knm, rel=1e-4, abs=0.005)


def test_influence_numbers_predict_a_moved_bearing(shaftline, plain, edited, values):
    before = shaftline.json("align", "solve", "--ship", plain)
    after = shaftline.json("align", "solve", "--ship", edited(plain, {"-2.6": "-2.5"}))
    change_kn = values(after["bearings"], "reaction_kn") - values(before["bearings"], "reaction_kn")
    assert change_kn == approx(0.1 * np.array(before["influence_kn_per_mm"])[:, 2])
    assert values(before["bearings"], "reaction_kn").sum() == approx(before["load_kn"])


def test_conditions_stand_side_by_side(shaftline, vlcc, values):
    result = shaftline.json("align", "solve", "--ship", vlcc, "--diagrams")
    found = {condition["name"]: condition for condition in result["conditions"]}
    reactions = {name: values(condition["bearings"], "reaction_kn") for name, condition in found.items()}
    assert list(found) == ["dock", "cold", "hot", "ballast", "laden", "thrust"]
    assert found["dock"]["load_kn"] - found["hot"]["load_kn"] == approx(74958 / 7600 * 1.025 * 9.80665)
    assert values(found["hot"]["bearings"], "offset_mm") == approx([0, 0, -2.6, -5.6, -7.0])
    hull_mm = [0, 0, -0.3, -0.9, -1.2]
    assert reactions["laden"] - reactions["hot"] == approx(np.array(result["influence_kn_per_mm"]) @ hull_mm)
    assert (reactions["thrust"] - reactions["hot"]) @ values(result["bearings"], "position_m") == approx(300)
    assert max(found["dock"]["diagrams"]["stress_mpa"]) == result["max_stress_mpa"]
    assert result["passes"] and not result["warnings"] and not result["not_assessed"]
    laden = shaftline.json("align", "solve", "--ship", vlcc, "--condition", "Laden")
    assert values(laden["bearings"], "reaction_kn") == approx(reactions["laden"])
    assert "laden, kN" in shaftline("align", "solve", "--ship", vlcc).out


def failures(result):
    return {check["name"] for check in result["checks"] if not check["passes"]}


def test_pressure_and_slope_have_usual_limits_that_can_be_changed(shaftline, plain, edited):
    def solve(keys, add=""):
        return shaftline.json("align", "solve", "--ship", edited(plain, {"2.7,": f"2.7, {keys},"}, add))

    result = solve("length_mm = 2000")
    assert result["bearings"][0]["pressure_mpa"] == approx(1138.16 / (2 * 820), rel=1e-5)
    assert failures(result) == {"slope at the aft bearing"}
    assert failures(solve('length_mm = 2000, material = "synthetic"', "bore_slope_mrad = 0.5")) == {
        "pressure on aft stern tube"
    }
    assert not failures(solve("length_mm = 1650, max_pressure_mpa = 1", "max_slope_mrad = 0.6"))
    assert "greatest load on aft stern tube" in failures(solve("max_reaction_kn = 1000"))
    assert "least load on aft stern tube" in failures(solve("min_reaction_kn = 1200"))


def test_an_unloaded_bearing_fails_and_strict_says_so(shaftline, vlcc, edited):
    assert shaftline("align", "solve", "--ship", vlcc, "--strict").code == 0
    ship = edited(vlcc, {"-7.15": "-8"})
    outcome = shaftline("align", "solve", "--ship", ship, "--strict")
    assert outcome.code == 1
    assert "There is no load on engine 2 (dock)" in outcome.out and "lifts" in outcome.err
    assert shaftline("align", "solve", "--ship", ship).code == 0


def test_the_flange_is_checked_against_the_polygon(shaftline, line_text, written):
    def solve(*corners):
        polygon = [{"shear_kn": shear, "moment_knm": moment} for shear, moment in corners]
        text = line_text(section=[ROUND], bearing=[0, 12], flange={"position_m": 9, "polygon": polygon})
        return shaftline.json("align", "solve", "--ship", written(text, "ship.toml"))

    inside = solve((0, 0), (0, 300), (-100, 0))
    assert inside["flange"] == approx({"shear_kn": -3 * W_KN_PER_M, "moment_knm": 13.5 * W_KN_PER_M})
    assert inside["checks"][-1]["passes"]
    assert not solve((0, 0), (0, 150), (-100, 0))["checks"][-1]["passes"]


@pytest.mark.parametrize("way", [1, -1])
def test_a_notched_polygon(way):
    polygon = Polygon.through(np.array([(0, 0), (2, 0), (2, 2), (1, 0.5), (0, 2), (0, 0)], float)[::way])
    assert polygon.is_simple and not polygon.is_convex
    assert polygon.clearance(np.array([0.1, 1.5])) == approx(0.1)
    assert polygon.clearance(np.array([1.0, 1.5])) < 0
    assert not Polygon(np.array([(0, 0), (2, 2), (2, 0), (0, 3)], float)).is_simple


def test_gap_and_sag_of_two_overhung_shafts(shaftline, line_text, written):
    """Each is a span of 4 m with 2 m overhanging towards the coupling; the forward one stands 0.5 mm higher."""
    raised = [{"position_m": x, "offset_mm": 0.5} for x in (8, 12)]
    coupling = {"name": "c", "position_m": 6, "diameter_mm": 800}
    text = line_text(section=[ROUND], bearing=[0, 4, *raised], open={"coupling": [coupling]})
    (found,) = shaftline.json("align", "solve", "--ship", written(text, "ship.toml"))["couplings"]
    droop_rad = W_KN_PER_M / EI_KNM2 * (2**3 / 6 + 2**2 * 4 / 6 - 4**3 / 24)
    assert (found["gap_mm"], found["sag_mm"]) == approx((2 * droop_rad * 800, -0.5))


def test_stands_and_jack_down_hold_the_open_line(shaftline, vlcc, values, edited):
    result = shaftline.json("align", "solve", "--ship", vlcc)
    assert values(result["open_supports"], "reaction_kn").sum() == approx(result["conditions"][1]["load_kn"] + 100)
    no_stands = edited(vlcc, {"support = [": "# ["})
    assert "from 10.5 to 20 m needs two or more supports" in shaftline.error("align", "solve", "--ship", no_stands)
    lifted = edited(vlcc, {"force_kn = -100": "force_kn = 100"})
    assert "would tip" in shaftline.error("align", "solve", "--ship", lifted)


def test_the_jack_factor_of_one_span_is_the_lever_rule(shaftline, line_text, written):
    text = line_text(section=[ROUND], bearing=[0, {"position_m": 12, "jack_position_m": 11}])
    bearings = shaftline.json("align", "solve", "--ship", written(text, "ship.toml"))["bearings"]
    assert [bearing["jack_factor"] for bearing in bearings] == [None, approx(11 / 12)]


def test_the_order_of_the_bearings_does_not_matter(solved):
    assert solved(section=[ROUND], bearing=[12, 1, 5])[1].reactions_kn == approx(
        solved(section=[ROUND], bearing=[1, 5, 12])[1].reactions_kn
    )


@pytest.mark.parametrize(
    ("replacements", "add", "message"),
    [
        ({"23.5": "24.5"}, "", "puts 'engine 2' at 24.5 m, off the shaft, which runs from 0 to 24 m"),
        ({"2.7": "-1"}, "", "off the shaft"),
        ({"19.3": "19300"}, "", "line.gauge[5].position_m"),
        ({"23.5": "20.9"}, "", "at one place"),
        ({'"SG4"': '"sg5"'}, "", "two entries named"),
        ({"150": "900"}, "", "less than the outer diameter"),
        ({"74958": "749580", "2.7": "8"}, "", "would tip off its bearings"),
        ({"74958": '74958, immersed_in = "sea-water"'}, "", "needs density_kg_m3"),
        ({"offset_mm = -2.6": "ofset_mm = -2.6"}, "", "Did you mean offset_mm?"),
        ({"15.0,": "15.0, jack_position_m = 0.6,"}, "", "nearer to another bearing"),
        ({}, 'condition = [{ name = "c", offset_change_mm = { "engine1" = 1 } }]', "Write 'engine 1'"),
        ({}, 'condition = [{ name = "c", immersion = 0.5 }]', "nothing to buoy up"),
        ({"engine ": "gear "}, 'condition = [{ name = "c", engine_rise_mm = 0.5 }]', "no bearing to lift"),
    ],
)
def test_a_wrong_line_is_refused(shaftline, plain, edited, replacements, add, message):
    assert message in shaftline.error("align", "solve", "--ship", edited(plain, replacements, add))


@pytest.mark.parametrize("bearings", [[], [6]])
def test_too_few_bearings(shaftline, line_text, written, bearings):
    ship = written(line_text(section=[ROUND], bearing=bearings), "ship.toml")
    assert "too few bearings" in shaftline.error("align", "solve", "--ship", ship)


def test_a_ship_with_no_line_is_told_every_missing_key(shaftline, tanker):
    assert "line.section, line.bearing" in shaftline.error("align", "solve", "--ship", tanker)
