"""All of UR K3, and not only its push-up."""

import math

import pytest
from pytest import approx

AS_MADE = "push_up_mm = 15\nmounting_temperature_c = 20\n"
RECORDED = "contact_percent = 80\ncontact_bands = false\nnut_secured = true\n"


@pytest.fixture
def ship(carrier, written):
    def changed(changes=(), fit=AS_MADE + RECORDED):
        text = carrier.read_text(encoding="utf-8") + fit
        for old, new in dict(changes).items():
            assert old in text
            text = text.replace(old, new)
        return written(text)

    return changed


def outcomes(result, passes):
    return [check["name"] for check in result["checks"] if check["passes"] is passes and check["clause"]]


def test_it_meets_the_rule_only_when_all_of_it_was_assessed(shaftline, ship, tmp_path):
    assert shaftline.json("fit", "--ship", ship())["meets_ur_k3"] is True
    assert "meets UR K3" in shaftline("fit", "--ship", ship()).out
    partial = ship(fit=AS_MADE)
    result, told = (
        shaftline.json("fit", "--ship", partial),
        shaftline("fit", "--ship", partial, "--report", tmp_path / "a.html"),
    )
    assert (result["meets_ur_k3"], result["passes"], len(outcomes(result, None))) == (None, True, 3)
    for text in (told.out, (tmp_path / "a.html").read_text(encoding="utf-8")):
        assert "meets UR K3" not in text and "not assessed: needs fit.contact_percent" in text


@pytest.mark.parametrize(
    ("changes", "name", "passes"),
    [
        ({"taper = 0.05": f"taper = {1 / 13}", "= 15\n": "= 11.3\n"}, "Taper", False),
        ({"[fit]": "[fit]\nfriction = 0.2"}, "Friction counted on", False),
        ({"[fit]": '[fit]\nfriction = 0.2\nmethod = "dry"'}, "Friction counted on", None),
        ({"= 80": "= 69"}, "Contact area", False),
        ({"bands = false": "bands = true"}, "No band without contact", False),
        ({"secured = true": "secured = false"}, "A nut, secured to the shaft", False),
        ({"[fit]": '[fit]\ndrive_factor = 1\ndrive = "direct"'}, "Drive factor c", False),
        ({"[fit]": "[fit]\ndrive_factor = 1"}, "Drive factor c", None),
        ({"[fit]": "[fit]\nsleeve = true"}, "A fit on a sleeve", None),
        ({"[fit]": "[fit]\nbore_mm = 100"}, "A hollow shaft", None),
    ],
)
def test_each_condition_holds_back_the_verdict(shaftline, ship, changes, name, passes):
    result, told = shaftline.json("fit", "--ship", ship(changes)), shaftline("fit", "--ship", ship(changes), "--strict")
    assert (outcomes(result, passes), result["meets_ur_k3"]) == ([name], passes)
    assert "meets UR K3" not in told.out and told.code == (passes is False)


def test_one_in_fifteen_as_people_write_it(shaftline, ship):
    assert "Taper" in outcomes(shaftline.json("fit", "--ship", ship({"taper = 0.05": "taper = 0.0667"})), True)


@pytest.mark.parametrize("drive", ["geared", "flexible"])
def test_a_diesel_that_is_not_direct_counts_as_a_motor(shaftline, ship, drive):
    motor = shaftline.json("fit", "--ship", ship({'"diesel"': '"electric"'}))
    diesel = shaftline.json("fit", "--ship", ship({"[fit]": f'[fit]\ndrive = "{drive}"'}))
    assert diesel["min_pressure_35c_mpa"] == motor["min_pressure_35c_mpa"] < 40


def test_cast_iron_bears_three_tenths_of_its_tensile_strength(shaftline, ship):
    iron = {'"CU3"': '"Cast iron"', "proof_strength_mpa = 245\n": "", "= 590": "= 400"}
    result, ratio = shaftline.json("fit", "--ship", ship(iron)), 1250 / 651.75
    assert result["max_pressure_0c_mpa"] == approx(0.3 * 400 * (ratio**2 - 1) / math.sqrt(3 * ratio**4 + 1))
    at_35_percent = ship(iron | {"= 15\n": f"= {result['max_push_up_0c_mm'] * 35 / 30}\n"})
    assert outcomes(shaftline.json("fit", "--ship", at_35_percent), False) == ["Greatest push-up"]


def test_thrust_is_the_rules_estimate_that_needs_more_pressure(shaftline, ship):
    def pressure_mpa(line):
        return shaftline.json("fit", "--ship", ship({"thrust_kn = 1150": line}))["min_pressure_35c_mpa"]

    # K3.3 in its own units: kgf, from 18,400 PS.
    by_speed, by_pitch = (
        pressure_mpa(f"thrust_kn = {kgf * 9.80665e-3}") for kgf in (132 * 18_400 / 14, 4.3e6 * 18_400 / (4700 * 106))
    )
    assert abs(by_speed / by_pitch - 1) > 2e-3
    assert pressure_mpa("ship_speed_kn = 14") == approx(by_speed, rel=2e-4)
    assert pressure_mpa("mean_pitch_m = 4.7") == pressure_mpa("pitch_07_m = 4.7") == approx(by_pitch, rel=2e-4)
    assert pressure_mpa("ship_speed_kn = 14\nmean_pitch_m = 4.7") == approx(max(by_speed, by_pitch), rel=2e-4)


def test_the_headline_is_for_the_mounting_temperature(shaftline, carrier):
    cold = "--ship", carrier, "--mounting-temperature-c", 0
    assert "At 0 °C, push the boss up by 14.53 to 19.58 mm" in shaftline("fit", *cold).out
    assert shaftline.json("fit", *cold)["min_push_up_mm"] == approx(14.53, abs=0.005)
    headline = shaftline("fit", "--ship", carrier).out.splitlines()[1]
    assert "35 °C" not in headline and "--mounting-temperature-c" in headline


def test_a_blades_life_in_years(shaftline, written):
    point = "blade", "--mean-mpa", 61, "--amplitude-mpa", 29, "--cycles", 8.34e8
    assert shaftline.json(*point, "--years", 20)["years_to_crack"] == approx(20 * 8.456e7 / 8.34e8, rel=1e-3)
    assert "Years to a crack" in shaftline(*point).out
    profile = written('[[blade.condition]]\nname = "at sea"\ndays_per_year = 250\nspeed_rpm = 100\n')
    assert shaftline.json(*point, "--ship", profile)["years_to_crack"] == approx(8.456e7 / 36e6, rel=1e-3)
