"""Limits, barred ranges, diameters, the gauges' place, the mass table and the report."""

import numpy as np
import openpyxl
import pytest
from pytest import approx

from tests.torsion.lines import chain, harmonic, ship_text

ENGINE = """[engine]
type = "diesel"
mcr_power_kw = 7700
mcr_speed_rpm = 93.4
strokes = 2
firing_order = [1, 5, 3, 4, 2, 6]
"""
STEEL = "[shaft]\ntensile_strength_mpa = 600\n"


def two_masses(knm, critical_rpm=50, **spring):
    """Its torque is 6·knm·0.4/√((1 − r²)² + (2·0.03·r)²), with r the speed over the critical."""
    masses = chain([45_000, 30_000], [18_000 * (critical_rpm * np.pi / 5) ** 2])
    masses[0] |= {"cylinder": [1, 2, 3, 4, 5, 6], "outer_diameter_mm": 500} | spring
    return ship_text(masses, "damping_ratio = 0.03", ENGINE + harmonic(6, knm) + STEEL)


def named(result, start):
    (check,) = (check for check in result["checks"] if check["name"].startswith(start))
    return check


def test_the_barred_range_is_where_the_closed_form_passes_the_propeller_shaft_s_limit(torsion):
    result, rpm = torsion(two_masses(45)), np.linspace(30, 70, 40_001)
    mpa = 6 * 45 * 0.4 / np.hypot(1 - (rpm / 50) ** 2, 0.06 * rpm / 50) / (np.pi * 0.5**3 / 16e-3)
    limit_mpa = 760 / 18 * 0.55 * (0.35 + 0.93 * 500**-0.2) * (3 - 2 * (rpm / 93.4) ** 2)
    over, least = rpm[mpa > limit_mpa], (18 - 50 / 93.4) / 16
    (barred,) = result["barred_ranges"]
    assert list(barred.values()) == approx([min(over[0], 50 / least), max(over[-1], 50 * least)], abs=0.1)
    check = named(result, "Transient limit:")
    assert (check["value"], check["limit"]) == approx((mpa.max(), 1.7 * limit_mpa[20_000] / 0.55**0.5), rel=2e-3)
    assert result["verdict"] == "pass" and result["speeds_rpm"][-1] == approx(1.2 * 93.4)
    assert result["criticals"] == [{"mode": 1, "order": 6, "speed_rpm": approx(50), "frequency_hz": approx(5)}]


@pytest.mark.parametrize(
    ("text", "failing"),
    [
        (two_masses(55), "Transient limit:"),
        (two_masses(25, critical_rpm=85), "Continuous limit"),
        (two_masses(25, critical_rpm=72), "Top of the barred range"),
        (two_masses(10, vibratory_limit_knm=390), "Vibratory torque"),
        (two_masses(10, stress_limit_mpa=15), "Vibratory stress"),
        (two_masses(1, outer_diameter_mm=470), "Least diameter"),
    ],
    ids=lambda value: value[:16],
)
def test_each_limit_can_fail(shaftline, torsion, ship, text, failing):
    result = torsion(text)
    assert result["verdict"] == "fail" and named(result, failing)["passes"] is False
    assert shaftline("torsion", "--ship", ship(text), "--strict").code == 1


def test_without_the_steel_s_strength_nothing_passes(torsion):
    result = torsion(two_masses(10, vibratory_limit_knm=900).replace(STEEL, ""))
    assert result["verdict"] == "incomplete" and "tensile_strength_mpa" in named(result, "Vibratory stress")["reason"]


@pytest.mark.parametrize(
    ("keys", "factor"),
    [
        ({}, 1.22),
        ({"keyed_propeller": True, "tensile_strength_mpa": 800}, 1.26),
        ({"design_feature": "slot", "inner_diameter_mm": 300}, 1.2 / (1 - 0.6**4) ** (1 / 3)),
    ],
)
def test_least_diameters(torsion, keys, factor):
    least_mm = 100 * factor * (7700 / 93.4 * 560 / 760) ** (1 / 3)
    assert named(torsion(two_masses(1, **keys)), "Least diameter")["limit"] == approx(least_mm)


def test_the_gauges_are_kept_from_a_node(torsion):
    """In the second mode of four equal masses, the middle spring carries nothing."""
    masses = chain([1e4] * 4, [1e7] * 3)
    for mass in masses[:3]:
        mass |= {"outer_diameter_mm": 440, "design_feature": "integral-flange"}
    masses[2]["outer_diameter_mm"] = 480
    places = torsion(ship_text(masses, more=ENGINE + "cylinders = 6\n" + STEEL))["gauge_places"]
    assert [place["name"] for place in places] == ["m0", "m2", "m1"]
    assert places[2]["mode_shares"][:2] == approx([1, 0], abs=1e-9)
    assert places[0]["mean_microstrain"] == approx(285.6, abs=0.1)


def test_the_example_and_its_report(shaftline, examples, tmp_path, open_page):
    result = shaftline.json("torsion", "--ship", examples / "tanker.toml", "--report", report := tmp_path / "r.html")
    assert (result["verdict"], result["weakest_section"], result["warnings"]) == ("pass", "flange", [])
    assert result["gauge_places"][0]["name"] == "turning wheel"
    assert len(result["misfiring_barred_ranges"]) > len(result["barred_ranges"]) == 1
    with open_page(report) as page:
        assert page.locator(".js-plotly-plot").count() == 4 and "propeller shaft" in page.inner_text(".verdict")


BETWEEN = """Mass-elastic data;;;;
No.;Name;Inertia;Stiffness;Diameter
;;kg·m²;10⁶ Nm/rad;mm
1;Cyl. 1;4920,5;;
;;;1344;
2;Flywheel;8136;;
;Shaft;;20,25;420
3;Propeller;21497;;
;Total;34553,5;;
"""
BEFORE = """Name,J [tm2],Flexibility [nrad/Nm],OD (m)
Cyl. 1,4.9205,,
Flywheel,8.136,0.744047619,
Propeller,21.497,49.38271605,0.42
"""
FROM_AFT = """name\tinertia_kg_m2\tstiffness_knm_per_rad\touter_diameter_mm
Propeller\t21497\t20250\t420
Flywheel\t8136\t1344000\t0
Cyl. 1\t4920.5\t0\t0
"""


@pytest.mark.parametrize("text", [BETWEEN, BEFORE, FROM_AFT, None], ids=["between", "before", "from aft", "workbook"])
def test_a_maker_s_table(shaftline, torsion, ship, tmp_path, text):
    table, engine = tmp_path / ("masses.csv" if text else "masses.xlsx"), "[engine]\nstrokes = 2\n" + harmonic(5, 50)
    if text:
        table.write_text(text, encoding="utf-8")
    else:
        book = openpyxl.Workbook()
        for row in BETWEEN.replace(",", ".").splitlines():
            book.active.append([float(cell) if cell.replace(".", "").isdigit() else cell for cell in row.split(";")])
        book.save(table)
    masses = chain([4920.5, 8136, 21497], [1344e6, 20.25e6])
    masses[0]["cylinder"], masses[1]["outer_diameter_mm"] = 1, 420
    typed = torsion(ship_text(masses, "", engine), "--rpm", "60")
    read = torsion(engine, "--masses", table, "--out", out := tmp_path / "whole.toml", "--rpm", "60")
    for result in (read, shaftline.json("torsion", "--ship", out, "--rpm", "60")):
        assert result["natural_frequencies_hz"] == approx(typed["natural_frequencies_hz"])
        assert result["sections"][1]["stress_mpa"] == approx(typed["sections"][1]["stress_mpa"])


@pytest.mark.parametrize(
    ("old", "new", "complaint"),
    [
        ("10⁶ Nm/rad", "", "has no unit"),
        ("10⁶ Nm/rad", "x1000 Nm/rad", "has no unit"),
        ("8136;;", "81e6x;;", "line 6"),
        ("8136;;", ";;", "line 7: a spring with no mass"),
        ("21497;;", "21497;5;", "every mass has a spring"),
        ("Inertia", "Weight", "no row of headings"),
    ],
)
def test_a_doubtful_table_is_refused(shaftline, tmp_path, old, new, complaint):
    (table := tmp_path / "masses.csv").write_text(BETWEEN.replace(old, new), encoding="utf-8")
    assert complaint in shaftline.error("torsion", "--masses", table)


@pytest.mark.parametrize(
    ("old", "new", "complaint"),
    [
        ("firing_order = [1, 5, 3, 4, 2, 6]", "", "engine.firing_order"),
        ("[1, 5, 3, 4, 2, 6]", "[1, 5, 3, 4, 2]", "is for 5 cylinders"),
        ("[1, 5, 3, 4, 2, 6]", "[1, 5, 3, 4, 2, 2]", "each of cylinders 1 to 6 once"),
        ("cylinder = [1, 2, 3, 4, 5, 6]", "", "need masses to act on"),
        ("cylinder = [1, 2, 3, 4, 5, 6]", 'joins = "m0"', "no later mass"),
        ("order = 6", "order = 6.5", "two-stroke"),
        ("speed_rpm = [1, 5000]", "speed_rpm = [1]", "give one for each"),
        ("mcr_speed_rpm = 93.4", "", "--rpm"),
    ],
)
def test_a_faulty_ship_is_refused(shaftline, ship, old, new, complaint):
    assert complaint in shaftline.error("torsion", "--ship", ship(two_masses(10).replace(old, new)))
