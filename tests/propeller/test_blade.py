"""Kim and Kang (2004): stress points, lines, the operating profile and the fleet."""

import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from shaftline.propeller.blade import fatigue
from shaftline.propeller.blade.points import rate_point
from shaftline.ship.blade import BladePoint

POINT = "[[blade.point]]\nmean_mpa = 61\namplitude_mpa = 29\n"


def papers_cycles(mean_mpa, amplitude_mpa):
    """Equations 1 and 2 as they are printed, by way of R."""
    ratio = (mean_mpa - amplitude_mpa) / (mean_mpa + amplitude_mpa)
    return 5.31e17 * ((1.3 - 0.7 * ratio) / (1 - ratio) * amplitude_mpa) ** -5.85


def rate(shaftline, mean_mpa, amplitude_mpa, *more):
    return shaftline.json("blade", "--mean-mpa", mean_mpa, "--amplitude-mpa", amplitude_mpa, *more)


def rated(mean_mpa, amplitude_mpa, cycles=1e9):
    return rate_point(BladePoint(mean_mpa=mean_mpa, amplitude_mpa=amplitude_mpa), "", cycles, [], [], 245)


@pytest.mark.parametrize(
    ("stress", "cycles", "expected", "passes"),
    [
        ((48, 15), 8.34e8, (1.365e9, 16.32, 0.959), True),
        ((61, 29), 8.34e8, (8.456e7, 19.61, 1.216), False),
        ((61, 29), 1e9, (8.456e7, 19.01, 1.235), False),
    ],
)
def test_the_independent_calculation_is_met(shaftline, stress, cycles, expected, passes):
    result = rate(shaftline, *stress, "--cycles", cycles)
    keys = ("cycles_to_crack", "allowable_amplitude_mpa", "thickness_factor")
    assert [result[key] for key in keys] == approx(expected, rel=1e-3)
    assert result["passes"] is passes
    strict = shaftline("blade", "--mean-mpa", stress[0], "--amplitude-mpa", stress[1], "--cycles", cycles, "--strict")
    assert strict.code == (not passes)


@pytest.mark.parametrize(
    ("cycles", "mean_mpa", "amplitude_mpa", "factor"), [(8.34e8, 41, 20, 1.20), (1e9, 40, 19, 1.24)]
)
def test_the_papers_rounded_figures(cycles, mean_mpa, amplitude_mpa, factor):
    allowable_mpa = rated(61, 29, cycles).allowable_amplitude_mpa
    assert (round(allowable_mpa * 61 / 29), round(allowable_mpa)) == (mean_mpa, amplitude_mpa)
    assert round(fatigue.thickness_factor(29, amplitude_mpa), 2) == factor


def test_supplied_lines_are_met_along_the_points_own_ratio(shaftline, written):
    """The first two pass through the paper's points on ClassNK's and the maker's lines; their slopes are made up."""
    lines = {"class": [(0, 35), (48, 23), (100, 5)], "maker": [(16, 28), (76, 16)], "short": [(0, 30), (10, 28)]}
    text = POINT
    for name, line in lines.items():
        corners = ", ".join(f"{{mean_mpa={mean}, amplitude_mpa={amplitude}}}" for mean, amplitude in line)
        text += f"[[blade.line]]\nname = '{name}'\npoints = [{corners}]\n"
    ratings = shaftline.json("blade", "--ship", written(text), "--cycles", 1e9)["points"][0]["lines"]
    assert [round(rating["allowable_amplitude_mpa"]) for rating in ratings[:2]] == [23, 22]
    assert [round(rating["thickness_factor"], 2) for rating in ratings[:2]] == [1.12, 1.15]
    assert ratings[1]["allowable_amplitude_mpa"] == approx(31.2 / (1 + 0.2 * 61 / 29))
    assert ratings[2]["thickness_factor"] is None
    assert fatigue.amplitude_on_line_mpa(lines["class"], -20, 10) == 35


@given(st.floats(0, 500), st.floats(0.01, 500), st.floats(1, 1e13))
def test_the_curve_is_the_papers_and_the_thickness_factor_gives_the_life_asked(mean_mpa, amplitude_mpa, cycles):
    rating = rated(mean_mpa, amplitude_mpa, cycles)
    assert rating.cycles_to_crack == approx(papers_cycles(mean_mpa, amplitude_mpa))
    relief = rating.thickness_factor**2
    assert papers_cycles(mean_mpa / relief, amplitude_mpa / relief) == approx(cycles)


@given(st.floats(-3000, 2000), st.floats(0, 2000), st.floats(0.01, 1000))
def test_life_falls_as_mean_or_amplitude_rises(mean_mpa, amplitude_mpa, rise_mpa):
    def life(*stress):
        return rated(*stress).cycles_to_crack or math.inf

    before = life(mean_mpa, amplitude_mpa)
    assert life(mean_mpa, amplitude_mpa + rise_mpa) < before
    assert life(mean_mpa + rise_mpa, amplitude_mpa) <= before
    assert life(mean_mpa + rise_mpa, amplitude_mpa) < before or mean_mpa < 0 or amplitude_mpa == 0


@pytest.mark.parametrize("mean_mpa", [0, 61, -61])
def test_zero_amplitude_starts_no_crack(shaftline, mean_mpa):
    result = rate(shaftline, mean_mpa, 0, "--cycles", 1e9)
    assert (result["cycles_to_crack"], result["damage"], result["passes"]) == (None, 0, True)
    assert "no crack" in shaftline("blade", "--mean-mpa", mean_mpa, "--amplitude-mpa", 0).out


@pytest.mark.parametrize("mean_mpa", [-1, -29, -200])
def test_a_compressive_mean_earns_no_credit(shaftline, mean_mpa):
    result = rate(shaftline, mean_mpa, 29, "--cycles", 1e9)
    assert result["cycles_to_crack"] == approx(papers_cycles(0, 29))
    assert "compressive" in result["warnings"][0]


def test_a_stress_beyond_proof_fails_whatever_the_curve_says(shaftline):
    result = rate(shaftline, 240, 10, "--cycles", 1000)
    assert result["damage"] < 1 and result["passes"] is False
    assert "proof strength" in result["warnings"][0] and "extrapolated" in result["warnings"][1]


def test_with_no_life_asked_nothing_passes(shaftline):
    result = rate(shaftline, 48, 15)
    assert result["cycles_to_crack"] == approx(1.365e9, rel=1e-3)
    assert (result["passes"], result["thickness_factor"]) == (None, None)


def test_several_radii_are_judged_by_the_worst(shaftline, skewed):
    result = shaftline.json("blade", "--ship", skewed)
    assert [(point["name"], point["passes"]) for point in result["points"]] == [("0.25R", True), ("0.5R", False)]
    assert (result["worst_point"], result["passes"]) == ("0.5R", False)
    assert result["thickness_factor"] == approx(1.216, rel=1e-3)
    assert result["points"][1]["required_thickness_mm"] == approx(200 * 1.216, rel=1e-3)


def test_miners_sum_over_a_profile(shaftline, written):
    ship = written(f"""
        [ship]
        design_life_years = 20
        {POINT}
        [[blade.condition]]
        name = "calm"
        days_per_year = 250
        speed_rpm = 100
        mean_factor = 0.5
        amplitude_factor = 0.4
        [[blade.condition]]
        name = "rough"
        days_per_year = 10
        speed_rpm = 80
        amplitude_factor = 1.5
    """)
    revolutions = [20 * 250 * 24 * 60 * 100, 20 * 10 * 24 * 60 * 80]
    damages = [revolutions[0] / papers_cycles(30.5, 11.6), revolutions[1] / papers_cycles(61, 43.5)]
    result = shaftline.json("blade", "--ship", ship)
    assert result["cycles"] == sum(revolutions)
    assert result["points"][0]["condition_damage"] == approx(damages)
    assert (result["damage"], result["passes"]) == (approx(sum(damages)), False)
    relief = result["thickness_factor"] ** 2
    assert rate(shaftline, 61 / relief, 29 / relief, "--ship", ship)["damage"] == approx(1)


def test_an_option_goes_before_the_ship_file_or_is_said_to_be_idle(shaftline, skewed):
    assert shaftline.json("blade", "--ship", skewed, "--cycles", 1e7)["cycles"] == 1e7
    assert shaftline.json("blade", "--ship", skewed, "--years", 10)["cycles"] == 10 * 280 * 1440 * 101
    assert "--gate-mpa has no bearing" in rate(shaftline, 48, 15, "--cycles", 1e9, "--gate-mpa", 2)["warnings"][0]


def test_a_fleets_interval_follows_the_t_table_and_sets_the_life(shaftline, written):
    days, speeds_rpm = 270 + np.arange(26) % 21, 90 + np.arange(26) * 7 % 23
    rows = [f"Ship {n},{days[n]},{speeds_rpm[n]}" for n in range(26)]
    path = written("\n".join(["Name,Days per year,Speed (rpm)", *rows]), "fleet.csv")
    revolutions = 20.0 * days * 1440 * speeds_rpm
    for more, t_of_25 in (((), 1.708), (("--confidence", 0.95), 2.060)):
        result = rate(shaftline, 48, 15, "--fleet", path, "--years", 20, *more)
        fleet, reach = result["fleet"], t_of_25 * revolutions.std(ddof=1) / math.sqrt(26)
        assert (fleet["ships"], fleet["mean_revolutions"]) == (26, approx(revolutions.mean()))
        assert fleet["upper_revolutions"] - revolutions.mean() == approx(reach, rel=3e-4)
        assert revolutions.mean() - fleet["lower_revolutions"] == approx(reach, rel=3e-4)
        assert result["cycles"] == fleet["upper_revolutions"]
        assert fleet["ships_above_upper"] == (revolutions > revolutions.mean() + reach).sum()


def test_a_fleet_may_list_its_revolutions(shaftline, table):
    fleet = shaftline.json("blade", "--fleet", table({"revolutions": [7e8, 8e8, 9e8]}))["fleet"]
    assert fleet["upper_revolutions"] == approx(8e8 + 2.920 * 1e8 / math.sqrt(3), rel=1e-5)
    with_average = shaftline.json("blade", "--fleet", table({"revolutions": [7e8, 8e8, 9.3e8, 8.1e8]}))
    assert "equals the average" in with_average["warnings"][0]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("days_per_year,speed_rpm\n280,100\n", "at least two"),
        ("days_per_year,speed_rpm\n280,100\n6720,100\n", "line 3: days_per_year is 6720"),
        ("days_per_year,speed_rpm\n280,100\n280,\n270,90\n", "line 3: speed_rpm is empty"),
        ("days_per_year,speed_kn\n280,22\n270,21\n", "days_per_year and speed_rpm"),
        ("revolutions\n8.1\n7.9\n", "line 2: revolutions is 8.1"),
        ("ship,revolutions\nA,8e8\nB,7e8\nC,9e8\nOur fleet,2.4e9\n", "line 5: this is the total"),
    ],
)
def test_bad_fleets(shaftline, written, text, expected):
    assert expected in shaftline.error("blade", "--fleet", written(text, "fleet.csv"))


@pytest.mark.parametrize(
    ("propeller", "expected"),
    [
        ("skew_deg = 25\nmaterial = 'Ni-Al bronze'", []),
        ("skew_deg = 60", ["No point is known to lie there"]),
        ("skew_deg = 61", ["0.5–0.6 R", "detailed analysis"]),
        ("material = 'CU1'", ["this propeller is 'CU1'"]),
    ],
)
def test_skew_and_another_alloy_are_noted(shaftline, written, propeller, expected):
    warnings = rate(shaftline, 48, 15, "--cycles", 1e9, "--ship", written(f"[propeller]\n{propeller}"))["warnings"]
    assert len(warnings) == len(expected)
    assert all(words in warning for words, warning in zip(expected, warnings, strict=True))


@pytest.mark.parametrize(
    ("arguments", "expected"),
    [
        ("", "nothing to assess"),
        ("--mean-mpa 48", "both"),
        ("--mean-mpa 48 --amplitude-mpa -1", "--amplitude-mpa is -1"),
        ("--mean-mpa nan --amplitude-mpa 1", "--mean-mpa is nan"),
        ("--mean-mpa 48e6 --amplitude-mpa 1", "Give MPa"),
        ("--mean-mpa 48 --amplitude-mpa 15 --cycles 0", "--cycles is 0"),
        ("--mean-mpa 48 --amplitude-mpa 15 --cycles inf", "--cycles is inf"),
        ("--fleet fleet.csv --confidence 90", "such as 0.9"),
        ("--history blade.csv", "--channel"),
        ("--channel 2", "--history"),
    ],
)
def test_bad_options(shaftline, arguments, expected):
    assert expected in shaftline.error("blade", *arguments.split())


def test_a_year_has_only_so_many_days(shaftline, skewed, edited):
    ship = edited(skewed, add="[[blade.condition]]\nname = 'more'\ndays_per_year = 100\nspeed_rpm = 50")
    assert "380 days" in shaftline.error("blade", "--ship", ship)
