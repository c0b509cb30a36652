"""`ice check`. The expected values were worked from the rule's text with a calculator, apart from the code."""

import pytest
from pytest import approx

from shaftline.ice.checks.assessment import assess_class
from shaftline.ice.rule.classes import POLAR_CLASSES

ESTIMATE = {'polar_class = "PC5"': 'polar_class = "PC5"\ndesign_torque = "estimate"'}
FIT = """
[fit]
large_diameter_mm = 680
taper = 0.05
length_mm = 1130
boss_diameter_mm = 1250
"""


def by_name(result):
    return {check["name"]: check for check in result["checks"]}


def needs(result):
    return {item["name"]: item["needs"] for item in result["not_assessed"]}


def test_the_check_values(shaftline, loads_only):
    loads = shaftline.json("ice", "check", "--ship", loads_only)["loads"]
    keys = ("backward_blade_force_kn", "forward_blade_force_kn", "ice_torque_knm", "load_cycles")
    assert [loads[key] for key in keys] == approx([777.5, 589.4, 954.0, 5.062e7], rel=1e-3)


def test_what_lacks_input_never_passes(shaftline, loads_only):
    result = shaftline.json("ice", "check", "--ship", loads_only)
    assert list(by_name(result)) == ["Propeller under water at the lower ice waterline"]
    assert (result["passes"], result["highest_class"], result["loads"]["failure_load_kn"]) == (None, None, None)
    assert "ice.blade_bolts.count" in needs(result)["Blade bolts, diameter"]
    assert "ice.blade.section" in needs(result)["Blade bolts, diameter"]
    assert needs(result)["Design torque of the shaft line"] == "drivetrain.mass, ice.engine.max_torque_knm"
    assert "finite-element" in needs(result)["Stresses in the hub"]
    assert {"Clutches", "Splines", "Gears", "Materials", "Steering: holding torque"} <= set(needs(result))
    outcome = shaftline("ice", "check", "--ship", loads_only, "--strict")
    assert outcome.code == 1 and "loads only" in outcome.out


def test_icebreaker_duct_and_fixed_pitch(shaftline, edited, loads_only):
    def loads(**changes):
        return shaftline.json("ice", "check", "--ship", edited(loads_only, changes))

    breaker = loads(**{"icebreaker = false": "icebreaker = true"})
    assert (breaker["loads"]["backward_blade_force_kn"], breaker["loads"]["load_cycles"]) == approx(
        (855.2, 1.5185e8), 1e-3
    )
    assert "Steering: fast relief speed" in needs(breaker)
    ducted = loads(**{"ducted = false": "ducted = true"})
    assert (ducted["loads"]["backward_blade_force_kn"], ducted["loads"]["ice_torque_knm"]) == approx(
        (523.3, 674.9), 1e-3
    )
    assert [case["number"] for case in ducted["load_cases"]] == [1, 3]
    on_motor, on_diesel = loads(controllable="fixed"), loads(controllable="fixed", electric="diesel")
    assert on_motor["loads"]["backward_blade_force_kn"] == approx(777.5 * 0.85**0.7, 1e-3)
    assert on_motor["loads"]["ice_torque_knm"] == approx(954.0 / 0.7**0.16, 1e-3)
    assert on_diesel["loads"]["ice_torque_knm"] == approx(954.0 / 0.7**0.16 * 0.85**0.17, 1e-3)
    assert on_diesel["load_cases"][-1]["number"] == 5
    shallow = loads(**{"depth_m = 3.75": ""})
    assert (shallow["defaults"]["propeller.depth_m"], shallow["loads"]["load_cycles"]) == approx((2.15, 8.882e7), 1e-3)


def test_every_line_of_the_example(shaftline, edited, polar):
    """With the rule's estimate for the torques, so that each can be worked by hand."""
    result = shaftline.json("ice", "check", "--ship", edited(polar, ESTIMATE))
    expected_loads = {
        "forward_ice_thrust_kn": 648.31,
        "backward_ice_thrust_kn": 855.24,
        "bollard_thrust_kn": 500,
        "design_thrust_kn": 1926.27,
        "failure_load_kn": 3516.96,
        "blade_bolt_moment_knm": 4009.33,
        "spindle_torque_knm": 360,
        "spindle_amplitude_knm": 317.5,
        "failure_spindle_torque_knm": 1323.89,
        "design_spindle_torque_knm": 1323.89,
        "shaft_load_cycles": 2.02468e8,
    }
    assert {key: result["loads"][key] for key in expected_loads} == approx(expected_loads, 1e-4)
    expected = {
        "Blade strength, at 0.349 R": (1.76641, 1.3),
        "Blade strength, at 0.5 R": (2.35797, 1.3),
        "Blade strength, leading edge at 0.7 R": (1.43836, 1.3),
        "Blade fatigue, waived": (156, 131.744),
        "Blade bolts, diameter": (90, 67.4253),
        "Blade dowel pins, diameter": (75, 73.4189),
        "Actuating pin, stress in ice": (112.73, 400),
        "Actuating pin, stress under Q_s": (414.561, 600),
        "Keyed connections": (0, 0),
        "Propeller shaft: diameter for torque": (510, 320.13),
        "Propeller shaft: diameter for blade failure": (510, 499.761),
        "Intermediate shaft: diameter for torque": (440, 319.965),
        "Intermediate shaft: diameter for blade failure": (440, 250.388),
        "Propeller flange: thickness": (135, 124.94),
        "Propeller flange: fillet radius": (60, 49.976),
        "Propeller flange: pins for torque": (80, 54.9055),
        "Propeller flange: bolts for blade failure": (75, 70.7365),
        "Gearbox flange: thickness": (90, 63.993),
        "Gearbox flange: fillet radius": (45, 25.597),
        "Gearbox flange: reamed bolts for torque": (60, 42.3158),
        "Gearbox flange: bolts for blade failure": (60, 44.59),
        "Shaft coupling: pressure": (140, 72.2629),
        "Shaft coupling: stress in the hub": (361.616, 420),
        "Gear wheel: safety against tooth fracture": (1.72, 1.5),
        "Gear wheel: safety against pitting": (1.31, 1.2),
        "Gear wheel: safety against scuffing": (1.6, 1.2),
        "Clutch: static torque": (580, 283.534),
        "Clutch: dynamic torque": (420, 386.667),
        "Elastic coupling: peak torque": (218.103, 448),
        "Elastic coupling: repeated torque": (142.081, 300),
        "Elastic coupling: torque range, as printed": (142.081, 450),
        "Elastic coupling: vibratory torque, as printed": (90.8384, 185),
        "Thrust bearing: design thrust": (4000, 1926.27),
        "Thrust bearing: blade failure": (4000, 3516.96),
        "Rolling bearings, if any: life": (65000, 40000),
        "Propeller under water at the lower ice waterline": (3.75, 2.15),
        "Blades and hub: elongation": (17, 15),
        "Blades and hub: Charpy energy": (40, 20),
        "Blades and hub: Charpy temperature": (-10, -10),
        "Shafts and bolts: Charpy energy": (32, 20),
        "Shafts and bolts: Charpy temperature": (-10, -10),
        "Deck machinery: Charpy energy": (27, 20),
        "Deck machinery: Charpy temperature": (-40, -40),
        "Starting air: starts": (8, 6),
        "Starting air: time to recharge": (45, 60),
        "Propulsion motor: longitudinal acceleration": (3, 1.06012),
        "Propulsion motor: vertical acceleration": (3, 0.778488),
        "Propulsion motor: transverse acceleration": (3, 0.595946),
        "Ice boxes: number": (2, 2),
        "Ice boxes: volume of each": (18, 16),
        "Ice boxes: area of the openings": (0.75, 0.63),
        "Ice boxes: width of the openings": (25, 20),
        "Steering: holding torque": (700, 630),
        "Steering: design pressure": (26, 25),
        "Steering: relief speed": (8, 7.5),
    }
    checks = by_name(result)
    assert set(checks) == set(expected)
    for name, pair in expected.items():
        assert (checks[name]["value"], checks[name]["limit"]) == approx(pair, 1e-4), name
        assert checks[name]["passes"] and checks[name]["clause"]
    assert checks["Ice boxes: volume of each"]["margin_percent"] == approx(12.5)
    assert checks["Starting air: time to recharge"]["margin_percent"] == approx(25)
    assert "amplitude" in needs(result)["Propeller shaft: fatigue"]
    assert "103.1 rpm" in result["warnings"][0]


def test_the_response_feeds_the_checks(shaftline, polar):
    result = shaftline.json("ice", "check", "--ship", polar)
    motor, _, wheel, last = shaftline.json("ice", "respond", "--ship", polar)["elements"]
    checks = by_name(result)
    assert checks["Clutch: static torque"]["limit"] == approx(1.3 * motor["peak_knm"])
    range_knm = checks["Elastic coupling: torque range, from the amplitude"]["value"]
    assert range_knm == approx(2 * motor["amplitude_knm"] * 142.081 / 218.103, 1e-4)
    vibratory_knm = checks["Elastic coupling: vibratory torque, from the amplitude"]["value"]
    assert vibratory_knm == approx(motor["amplitude_knm"] * 90.8384 / 218.103, 1e-4)
    diameter_mm = checks["Propeller shaft: diameter for torque"]["limit"]
    assert diameter_mm == approx(320.13 * (last["peak_knm"] / 1172.03) ** (1 / 3), 1e-4)
    plain, raised = (checks[f"Intermediate shaft: fatigue{end}"]["value"] for end in ("", ", amplitudes × 1.5"))
    assert 0 < 1.5**4 * plain < raised < 1
    blocks = result["gear_spectra"][0]["blocks"]
    assert (blocks[0]["torque_knm"], blocks[10]["amplitude_knm"]) == approx(
        (wheel["peak_knm"], wheel["amplitude_knm"] / 2)
    )
    assert sum(block["cycles"] for block in blocks) == approx(5.062e7, 1e-3)
    assert (result["passes"], result["highest_class"]) == (True, "PC5")
    assert [each["passes"] for each in result["classes"]] == [False] * 4 + [True] * 3
    assert "Splines" not in needs(result)


def test_a_failure_lowers_the_highest_class(shaftline, edited, polar):
    weak = edited(polar, ESTIMATE | {"holding_torque_knm = 700": "holding_torque_knm = 420"})
    result = shaftline.json("ice", "check", "--ship", weak)
    assert (result["passes"], result["highest_class"]) == (False, "PC6")
    assert result["classes"][4]["failed"] == ["Steering: holding torque"]
    assert by_name(result)["Steering: holding torque"]["margin_percent"] == approx(-100 / 3)
    assert shaftline("ice", "check", "--ship", weak).code == 0
    assert shaftline("ice", "check", "--ship", weak, "--strict").code == 1


def test_results_from_elsewhere_do_not_pass_a_heavier_class(edited, polar, particulars_of):
    def checks(name):
        calculation = assess_class(particulars_of(edited(polar, ESTIMATE)), POLAR_CLASSES[name]).calc
        return {check.name: check for check in calculation.checks}, {item.name for item in calculation.not_assessed}

    heavier, left = checks("PC4")
    assert {"Gear wheel: safety against pitting", "Propulsion motor: vertical acceleration"} <= left
    assert heavier["Blade strength, leading edge at 0.7 R"].value == approx(1.43836 / 1.25**1.4, 1e-4)
    lighter, _ = checks("PC6")
    assert lighter["Gear wheel: safety against pitting"].passes
    assert (lighter["Ice boxes: number"].limit, lighter["Steering: holding torque"].limit) == (1, 315)
    assert "Ice boxes: volume of each" not in lighter


def test_blade_fatigue_where_it_is_not_waived(shaftline, edited, polar):
    def safety(changes):
        ship = edited(polar, ESTIMATE | {'"13Cr4Ni"': '"CU1"'} | changes)
        return by_name(shaftline.json("ice", "check", "--ship", ship))["Blade fatigue, at 0.349 R"]

    assert (safety({})["value"], safety({})["passes"]) == (approx(1.4983, 1e-4), False)
    assert safety({"[ice.blade]": "[ice.blade]\nsn_slope = 4.5"})["value"] == approx(1.52872, 1e-4)
    with_mean = {
        "[ice.blade]": "[ice.blade]\nsn_slope = 4.5",
        "thickness_mm = 190": "thickness_mm = 190\nmean_stress_mpa = 0",
    }
    assert safety(with_mean)["value"] == approx(1.52872 / 0.75, 1e-4)
    assert safety({"icebreaker = false": "icebreaker = true"})["value"] == approx(1.23241, 1e-4)  # over 10⁸ cycles
    unknown = shaftline.json("ice", "check", "--ship", edited(polar, ESTIMATE | {'"13Cr4Ni"': '"brass"'}))
    assert "CU1" in needs(unknown)["Blade fatigue, at 0.5 R"]


@pytest.mark.parametrize(("protected", "waived"), [("true", True), ("false", False)])
def test_galvanic_protection_of_ferritic_steel(shaftline, edited, polar, protected, waived):
    changes = {'"13Cr4Ni"': '"12Cr1Ni"', "[ice.blade]": f"[ice.blade]\ngalvanic_protection = {protected}"}
    result = shaftline.json("ice", "check", "--ship", edited(polar, ESTIMATE | changes))
    assert ("Blade fatigue, waived" in by_name(result)) == waived


def test_keyless_fit_at_zero_degrees(shaftline, edited, diesel):
    ship = edited(diesel, {'"PC7"': '"PC7"\ndesign_torque = "frequency-domain"'}, FIT)
    result = shaftline.json("ice", "check", "--ship", ship)
    pressure = by_name(result)["Propeller fit: pressure at 0 °C"]
    assert pressure["value"] == approx(43.70 * 14.53 / 12.02, 1e-3)  # the least push-up of UR K3
    assert pressure["limit"] == approx(4 * result["design_torques"][-1]["peak_knm"] / 196.035, 1e-4)
    assert needs(result)["Propeller fit: stress in the boss"] == "fit.push_up_mm, fit.mounting_temperature_c"
    made = edited(ship, add="push_up_mm = 20\nmounting_temperature_c = 0")  # UR K3 allows 19.58 mm
    boss = by_name(shaftline.json("ice", "check", "--ship", made))["Propeller fit: stress in the boss"]
    assert (boss["value"], boss["limit"], boss["passes"]) == (approx(171.5 * 20 / 19.58, 1e-3), approx(171.5), False)
    wet = shaftline.json("ice", "check", "--ship", edited(ship, {'"PC7"': '"PC7"\nglycerine = true'}))
    assert by_name(wet)["Propeller fit: pressure at 0 °C"]["limit"] == approx(pressure["limit"] * 13 / 17)


def test_the_remaining_variants(shaftline, edited, polar):
    changes = {
        "icebreaker = false": "icebreaker = true",
        "spline = []": 'spline = [{ name = "Spline", after = "motor", max_torque_knm = 300 }]',
        "keyed_connections = 0": "keyed_connections = 1",
        "reversible = false": "reversible = true",
        'name = "Shaft coupling"': 'name = "Shaft coupling"\ngear_wheel = true',
        'kind = "steel"\nexposure = "cold-air"': 'kind = "nodular-iron"\nexposure = "cold-air"',
        'kind = "steel"\nexposure = "sea-temperature"': 'kind = "bronze"\nexposure = "sea-temperature"',
        "pitting_safety = 1.31": "",
        "relief_speed_deg_per_s = 8": "fast_relief_speed_deg_per_s = 19\nrelief_setting_mpa = 20\n"
        "fast_relief_pressure_mpa = 23",
    }
    result = shaftline.json("ice", "check", "--ship", edited(polar, ESTIMATE | changes))
    found = {name: (check["limit"], check["passes"]) for name, check in by_name(result).items()}
    assert found["Spline: torque"] == (approx(327.155, 1e-4), False)
    assert found["Keyed connections"] == (0, False)
    assert (found["Starting air: starts"], found["Starting air: time to recharge"]) == ((12, False), (30, False))
    assert found["Shaft coupling: stress in the hub"] == (480, True)
    assert found["Deck machinery: Charpy energy"] == (10, True)
    assert found["Steering: fast relief speed"] == (20, False)
    assert found["Steering: pressure in fast relief"] == (approx(23), True)  # on its limit
    assert "Shafts and bolts: Charpy energy" not in found
    assert "ISO 6336" in needs(result)["Gear wheel: safety against pitting"]
    assert "Starting air: time to recharge" not in result["classes"][6]["failed"]


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"blades = 4": "blades = 7"}, "milling tables cover 3 to 6"),
        ({"hub_diameter_m = 1.32": "hub_diameter_m = 4.5"}, "hub_diameter_m must be less than diameter_m"),
        ({"hub_diameter_m = 1.32": "hub_diameter_m = 3.5"}, "reaches the radius"),
        ({'"PC5"': '"PC8"'}, "'PC1', 'PC2'"),
        ({'position = "wing"': "", "pitch_07_m = 5.15": ""}, "propeller.pitch_07_m, propeller.position"),
        ({"radius_m = 1.075": "radius_m = 1.5"}, "half the radius"),
        ({"thickness_mm = 190": "thickness_mm = 7.5"}, "Check its unit"),
        ({'after = "wheel"\nouter': 'after = "whel"\nouter'}, "Did you mean 'wheel'?"),
        ({'shaft = "Intermediate shaft"': 'shaft = "Other"'}, "must name an [[ice.shaft]]"),
        ({'shaft = "Propeller shaft"': 'shaft = "Intermediate shaft"'}, "spans_from_aft_bearing = 0"),
        ({"torque_knm = 390 }": "torque_knm = 78 }"}, "at the propeller shaft"),
        ({'"PC5"': '"PC5"\nbollard_speed_rpm = 700'}, "at the propeller shaft"),
        ({"stiffness_knm_per_rad = 36000": "stiffness_knm_per_rad = 70000"} | ESTIMATE, "resonance at"),
    ],
)
def test_input_outside_the_rule_is_refused(shaftline, edited, polar, changes, message):
    assert message in shaftline.error("ice", "check", "--ship", edited(polar, changes))


def test_a_pitch_ratio_or_no_thrust_is_not_taken_quietly(shaftline, edited, loads_only):
    ship = edited(loads_only, {"pitch_07_m = 5.15": "pitch_07_m = 1.2\nthrust_kn = 0"})
    result = shaftline.json("ice", "check", "--ship", ship)
    assert "not the pitch ratio" in result["warnings"][0]
    assert result["loads"]["design_thrust_kn"] is None and "above zero" in needs(result)["Design thrust"]


def test_seven_blades_still_have_their_loads(shaftline, edited, loads_only):
    ship = edited(loads_only, {"blades = 4": "blades = 7"})
    result = shaftline.json("ice", "check", "--ship", ship)
    assert result["loads"]["forward_blade_force_kn"] == approx(589.4 * 4 / 7, 1e-3)
    assert "3 to 6 blades" in result["warnings"][0]
    assert "milling tables cover 3 to 6" in shaftline.error("ice", "respond", "--ship", ship)


def test_report_shows_each_line(shaftline, edited, polar, open_page, tmp_path):
    ship = edited(
        polar, {'name = "Clutch"': 'name = "<b>Clutch</b>"', "static_torque_knm = 580": "static_torque_knm = 9"}
    )
    result = shaftline.json("ice", "check", "--ship", ship, "--report", tmp_path / "check.html")
    with open_page(tmp_path / "check.html") as page:
        text = page.inner_text("body").replace("\u00a0", " ")
        assert page.locator("tr.failed", has_text="<b>Clutch</b>: static torque").count() == 1
        assert page.locator(".plot svg").count() > 0
    assert all(item["name"] in text for item in result["checks"] + result["not_assessed"])
    assert "PCD = 700 mm" in text and "F_x = 0.2942" in text and "1 of 61 assessed checks fails" in text
    assert "already exists" in shaftline.error("ice", "check", "--ship", ship, "--report", tmp_path / "check.html")


def test_an_azimuthing_propulsor_has_a_fifth_more_ice_loads(shaftline, polar, edited):
    ship = edited(polar, {"ducted = false": "azimuthing = true"})
    assert shaftline.json("ice", "check", "--ship", ship)["loads"]["load_cycles"] == approx(6.074e7, rel=1e-4)
