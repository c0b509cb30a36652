"""`shaftline align measure`, from moments and from tables of strain."""

import math

import numpy as np
import openpyxl
import pytest
from pytest import approx

from shaftline.alignment.description import shaft_line
from shaftline.alignment.gauges.error_budget import ErrorBudget
from shaftline.alignment.gauges.gauged import gauge_condition
from shaftline.alignment.gauges.readings import GaugeReading
from shaftline.alignment.gauges.sine_fit import Sweep, fit_sine
from shaftline.alignment.solver import LineSolver
from shaftline.ship.file import load_ship, parse_ship
from shaftline.ship.particulars import Particulars


@pytest.fixture
def measure(shaftline, plain):
    return lambda *arguments, ship=plain: shaftline.json("align", "measure", "--ship", ship, *arguments)


@pytest.fixture
def table(written, reference_knm):
    def write(names=tuple(reference_knm), **changed):
        moments = reference_knm | changed
        return written("gauge,moment_knm\n" + "".join(f"{name},{moments[name]}\n" for name in names))

    return write


def test_the_independent_moments_give_back_the_independent_reactions(measure, table, reference_kn, values):
    result = measure("--moments", table())
    bearings = result["bearings"]
    assert values(bearings, "reaction_kn")[:3] == approx(reference_kn[:3], rel=1e-3)
    assert values(bearings, "paper_reaction_kn")[:3] == approx(reference_kn[:3], rel=1e-3)
    assert values(bearings, "inferred_reaction_kn") == approx(reference_kn, rel=1e-3)
    assert (values(bearings, "uncertainty_kn")[:3] <= values(bearings, "paper_uncertainty_kn")[:3]).all()
    assert [(b["reaction_kn"], b["uncertainty_kn"]) for b in bearings[3:]] == [(None, None)] * 2
    assert result["undetermined"] == [{"name": f"engine {n}", "reason": "no gauge further forward"} for n in (1, 2)]
    assert not result["warnings"]


@pytest.mark.parametrize(
    ("names", "known"),
    [(["SG5", "SG3"], 2), (["SG5", "SG3", "SG1"], 3), (["SG5"], 0), (["SG2", "SG1"], 0), (["SG4", "SG2", "SG1"], 3)],
)
def test_fewer_gauges_determine_fewer_bearings(measure, table, reference_kn, values, names, known):
    result = measure("--moments", table(names))
    reactions_kn = values(result["bearings"], "reaction_kn")
    assert reactions_kn[:known] == approx(reference_kn[:known], rel=1e-3)
    assert np.isnan(reactions_kn[known:]).all() and len(result["undetermined"]) == 5 - known
    assert (result["shims"] is None) == (known < 3)


def test_a_misaligned_line_shows_its_true_offsets_and_the_shims_cure_it(
    shaftline, measure, vlcc, edited, moments_of, values
):
    built = edited(vlcc, {"= -2.6\n": "= -2.2\n", "= -5.75\n": "= -5.9\n"})
    truth = shaftline.json("align", "solve", "--ship", built)
    assert not truth["passes"]
    result = measure("--moments", f"dock={moments_of(built)}", ship=vlcc)
    assert values(result["bearings"], "reaction_kn")[:3] == approx(values(truth["bearings"], "reaction_kn")[:3])
    assert values(result["bearings"], "offset_mm") == approx([0, 0, -2.2, -5.9, -7.15], abs=1e-6)
    shims_mm = values(result["shims"]["changes"], "change_mm")[2:]
    cured = {f"= {old}\n": f"= {old + shim}\n" for old, shim in zip((-2.2, -5.9, -7.15), shims_mm, strict=True)}
    assert shaftline.json("align", "solve", "--ship", edited(built, cured))["passes"]


def test_a_sound_line_needs_no_shims(shaftline, vlcc, moments_of):
    outcome = shaftline("align", "measure", "--ship", vlcc, "--moments", f"dock={moments_of(vlcc)}", "--strict")
    assert outcome.code == 0 and "No shim change is needed" in outcome.out


def test_an_unloaded_bearing_is_not_passed_for_a_hair_of_load(measure, vlcc, edited, moments_of):
    built = edited(vlcc, {"= -2.6\n": "= -0.5\n", "= -5.75\n": "= -1.5\n", "= -7.15\n": "= -2\n"})
    result = measure("--moments", f"dock={moments_of(built)}", ship=vlcc)
    assert result["bearings"][1]["reaction_kn"] == approx(0, abs=1e-6)
    assert "least load on forward stern tube" in [check["name"] for check in result["checks"] if not check["passes"]]
    assert "cannot be told from unloaded" in result["warnings"][0]


def test_hull_deflection_is_the_change_of_offsets_less_the_engines_growth(measure, vlcc, edited, moments_of, values):
    built = edited(vlcc, {'-0.3, "engine 1" = -0.9, "engine 2" = -1.2': '-0.5, "engine 1" = -1.4, "engine 2" = -1.8'})
    cold, laden = (f"{name}={moments_of(built, name, '--condition', name)}" for name in ("cold", "laden"))
    bearings = measure("--moments", cold, "--moments", laden, ship=vlcc)["conditions"][1]["bearings"]
    assert values(bearings, "hull_deflection_mm") == approx([0, 0, -0.5, -1.4, -1.8], abs=1e-6)
    assert 0 < bearings[2]["hull_deflection_uncertainty_mm"] < bearings[2]["offset_uncertainty_mm"]


def test_a_ship_with_no_conditions_takes_any_from_a_column(measure, written, reference_knm):
    rows = [f"{state},{name},{knm * 1e3},500\n" for state in ("empty", "full") for name, knm in reference_knm.items()]
    result = measure("--moments", written("Condition,Gauge,Moment [Nm],Uncertainty [Nm]\n" + "".join(rows)))
    assert [condition["name"] for condition in result["conditions"]] == ["empty", "full"]
    assert (result["gauges"][0]["moment_knm"], result["gauges"][0]["repeatability_knm"]) == approx((-179.03, 0.5))


def test_a_wrong_gauge_is_noticed_and_widens_the_uncertainty(measure, table):
    sound, faulty = measure("--moments", table()), measure("--moments", table(SG4=57.93))
    assert "disagree" in faulty["warnings"][0]
    assert faulty["bearings"][0]["uncertainty_kn"] > 5 * sound["bearings"][0]["uncertainty_kn"]


def test_what_is_left_over_is_greatest_at_the_wrong_gauge(measure, table, values):
    """Three gauges in a span: less the weights, their moments must lie on one straight line."""
    positions_m, error_knm = np.array([9.9, 12.0, 14.2]), np.array([0, 12.0, 0])
    expected_knm = error_knm - np.polyval(np.polyfit(positions_m, error_knm, 1), positions_m)
    gauges = measure("--moments", table(["SG5", "SG4", "SG3"], SG4=-57.93 + 12))["gauges"]
    assert values(gauges, "residual_knm") == approx(expected_knm, abs=0.02)


def test_gauges_that_weigh_no_bearing_do_not_pass(shaftline, measure, plain, table):
    assert measure("--moments", table(["SG5"]))["passes"] is None
    outcome = shaftline("align", "measure", "--ship", plain, "--moments", table(["SG5"]), "--strict")
    assert outcome.code == 1 and "No limit could be assessed" in outcome.out


@pytest.mark.parametrize("condition, disagrees", [("dock", False), ("thrust", True)])
def test_a_jack_that_disagrees_with_the_gauges_is_warned_of(measure, vlcc, examples, moments_of, condition, disagrees):
    moments = moments_of(vlcc, "moments.csv", "--condition", condition)
    result = measure("--moments", moments, "--jack", examples / "vlcc-jack.csv", "--condition", condition, ship=vlcc)
    assert any("disagree on 'intermediate'" in warning for warning in result["warnings"]) == disagrees


def test_moments_of_the_wrong_sign_are_noticed(measure, table, reference_knm):
    result = measure("--moments", table(["SG5", "SG3"], **{name: -knm for name, knm in reference_knm.items()}))
    assert any("opposite sign" in warning for warning in result["warnings"])


def test_ill_conditioned_positions_are_warned_of_before_gluing(shaftline, measure, plain, edited):
    assert not measure("--plan")["ill_conditioned"]
    close = edited(plain, {"12.0": "10.0", "14.2": "10.1", "16.5": "19.2"})
    plan = measure("--plan", ship=close)
    assert plan["ill_conditioned"] and "forward stern tube" in plan["warnings"][0]
    assert plan["bearings"][1]["repeatability_kn"] > 5 * measure("--plan")["bearings"][1]["repeatability_kn"]
    assert shaftline("align", "measure", "--plan", "--ship", close, "--strict").code == 1
    assert "ill-conditioned" in shaftline("align", "solve", "--ship", close).err


def test_the_whole_uncertainty_covers_the_truth_95_times_in_100(plain):
    """Each ship is built and gauged with every error drawn at the size that the defaults state."""
    text, random, covered = plain.read_text(), np.random.default_rng(1), []
    particulars = Particulars(load_ship(plain))
    solver = LineSolver(shaft_line(particulars))
    calculated, budget = solver.solve(solver.line.conditions[0]), ErrorBudget.of(particulars, solver)

    def error(bound):
        return random.normal(0, bound / 1.96)

    for _ in range(400):
        built, masses = text.replace("= 7850", f"= {7850 * (1 + error(0.01))}"), 1 + error(0.01)
        for mass_kg in (820, 74958, 5230):
            built = built.replace(f"mass_kg = {mass_kg}", f"mass_kg = {mass_kg * masses}")
        for position_m, bound_m in ((2.7, 0.082), *((gauge.position_m, 0.005) for gauge in solver.line.gauges)):
            built = built.replace(f"position_m = {position_m}", f"position_m = {position_m + error(bound_m)}")
        true_solver = LineSolver(shaft_line(Particulars(parse_ship(built, "built"))))
        truth, modulus = true_solver.solve(true_solver.line.conditions[0]), 1 + error(0.02)
        readings = [
            GaugeReading(gauge, knm * modulus * (1 + error(0.02)) + error(3), 3.0)
            for gauge, knm in enumerate(truth.curves.moment_knm[true_solver.gauge_stations])
        ]
        gauged = gauge_condition(solver, calculated, readings, budget)
        pairs = (
            (gauged.reactions_kn, truth.reactions_kn, slice(3)),
            (gauged.paper_reactions_kn, truth.reactions_kn, slice(3)),
            (gauged.inferred_reactions_kn, truth.reactions_kn, slice(5)),
            (gauged.offsets_mm, truth.offsets_mm, slice(2, 5)),
        )
        covered.append(np.concatenate([(abs(e.values - true) <= e.uncertainties)[part] for e, true, part in pairs]))
    assert np.mean(covered, axis=0) == approx(0.95, abs=3 * math.sqrt(0.95 * 0.05 / 400))


def test_a_fits_uncertainty_covers_the_truth_95_times_in_100():
    random, angle_deg = np.random.default_rng(2), np.arange(0, 360, 30.0)
    clean = 40 - 7 * np.cos(np.radians(angle_deg))
    fits = [fit_sine([Sweep("ahead", angle_deg, clean + random.normal(0, 0.5, 12))], 1.0) for _ in range(1000)]
    covered = [abs(fit.vertical_microstrain - 7) <= fit.vertical_uncertainty_microstrain for fit in fits]
    assert np.mean(covered) == approx(0.95, abs=0.021)


def strain(name, moment_knm, angle_deg, horizontal_knm=0.0):
    diameter_m, angle_rad = 0.82 if name == "SG5" else 0.72, math.radians(angle_deg)
    knm = moment_knm * math.cos(angle_rad) + horizontal_knm * math.sin(angle_rad)
    return 250 - knm / (206 * math.pi * diameter_m**3 / 32)


def test_turning_both_ways_removes_the_side_force_in_both_planes(measure, written, reference_knm, reference_kn, values):
    across_knm = {"SG5": 7.2 - 2 * 0.9, "SG4": 9.3 - 2 * 3, "SG3": 11.5 - 2 * 5.2}  # of 1 kN and −2 kN
    rows = [
        f"{name},{way},{angle},{strain(name, reference_knm[name] + push, angle, horizontal + push)}\n"
        for name, horizontal in across_knm.items()
        for way, push in (("ahead", 20), ("Astern", -20))
        for angle in range(0, 360, 45)
    ]
    result = measure(written("gauge,direction,angle_deg,strain_microstrain\n" + "".join(rows)))
    assert values(result["bearings"], "reaction_kn")[:2] == approx(reference_kn[:2], rel=1e-3)
    assert values(result["bearings"], "horizontal_reaction_kn")[:2] == approx([1, -2])
    ahead, astern = result["gauges"][0]["fits"]
    assert ahead["vertical_microstrain"] > astern["vertical_microstrain"] and ahead["r_squared"] == approx(1)
    assert not result["warnings"]


def wide(reference_knm, angles_deg, shift_deg=0, spoil=lambda angle: 0):
    rows = [
        [angle, *(strain(name, knm, angle + shift_deg) + spoil(angle) for name, knm in reference_knm.items())]
        for angle in angles_deg
    ]
    headings = ",".join(["Angle [deg]", *(f"{name} [microstrain]" for name in reference_knm)])
    return "\n".join([headings, *(",".join(map(str, row)) for row in rows)]) + "\n"


def test_a_column_a_gauge_with_the_direction_from_the_order(measure, written, reference_knm, reference_kn, values):
    result = measure(written(wide(reference_knm, [0, 90, 180, 270, 360, 360, 270, 180, 90, 0])))
    assert values(result["bearings"], "reaction_kn")[:3] == approx(reference_kn[:3], rel=1e-3)
    assert [fit["direction"] for fit in result["gauges"][0]["fits"]] == ["ahead", "astern"]
    assert result["gauges"][0]["repeatability_knm"] > 5  # five readings that fit exactly prove little


@pytest.mark.parametrize(
    ("options", "warning"),
    [
        ({}, "one way only"),
        ({"shift_deg": 60}, "horizontal moment is large"),
        ({"spoil": lambda angle: 9 * (angle % 60 == 0)}, "follows a sine poorly"),
    ],
)
def test_doubtful_turns_are_warned_of(measure, written, reference_knm, options, warning):
    assert warning in " ".join(measure(written(wide(reference_knm, range(0, 360, 30), **options)))["warnings"])


@pytest.mark.parametrize("angles_deg", [range(0, 181, 10), range(0, 271, 10), range(0, 271, 45), [0, 180, 360], [0]])
def test_a_part_turn_is_refused(shaftline, plain, written, reference_knm, angles_deg):
    path = written(wide(reference_knm, angles_deg))
    assert "only a part turn" in shaftline.error("align", "measure", "--ship", plain, path)


def test_a_table_in_mv_per_v_uses_the_channels_gauge_factor(measure, vlcc, written):
    rows = "".join(f"{angle},{2.1e-3 * strain('SG5', -179, angle)}\n" for angle in range(0, 360, 30))
    assert measure(written("angle_deg,SG5 [mV/V]\n" + rows), ship=vlcc)["gauges"][0]["moment_knm"] == approx(-179)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("gauge,moment_knm\nSG5,1\nSG44,2\n", "line 3: unknown gauge 'SG44'"),
        ("gauge,moment_knm\nSG5,1\nsg5,2\n", "read twice"),
        ("gauge,moment_knm\nSG5,1\nSG4,\n", "line 3: 'moment_knm' has no number"),
        ("gauge,moment_knm\nSG5,1\nSG3,1\nSG4,abc\n", "line 4"),
        ("gauge,moment_knm\nSG5,abc\nSG3,1\nSG4,2\n", "table.csv"),
        ("gauge,moment_knm\nSG5,1e20\n", "beyond"),
        ("gauge,moment\nSG5,1\n", "has no unit"),
        ("gauge,torque_knm\nSG5,1\n", "no column is headed 'moment_knm'"),
        ("gauge,moment_knm,uncertainty_knm\nSG5,1,-1\n", "cannot be negative"),
        ("gauge,moment_knm\n", "columns gauge and moment_knm"),
    ],
)
def test_a_wrong_table_of_moments_is_refused(shaftline, plain, written, text, message):
    assert message in shaftline.error("align", "measure", "--ship", plain, "--moments", written(text))


def test_a_table_as_a_spreadsheet_saves_it(measure, table, tmp_path):
    clean = table()
    text = "Moments\r\n\r\n" + clean.read_text().replace(",", ";").replace(".", ",").replace("\n", "\r\n")
    (saved := tmp_path / "saved.csv").write_bytes(text.encode("utf-16"))
    assert measure("--moments", saved)["bearings"] == measure("--moments", clean)["bearings"]


def test_a_workbook(measure, table, tmp_path, reference_knm):
    book = openpyxl.Workbook()
    for row in [("Gauge", "Moment (kN·m)"), *reference_knm.items()]:
        book.active.append(row)
    book.save(saved := tmp_path / "moments.xlsx")
    assert measure("--moments", saved)["bearings"] == measure("--moments", table())["bearings"]


def test_other_mistakes_are_refused(shaftline, plain, vlcc, edited, table, written, reference_knm):
    def refusal(ship, *arguments):
        return shaftline.error("align", "measure", "--ship", ship, *arguments)

    assert "--plan" in refusal(plain)
    assert "unknown condition 'lade'" in refusal(vlcc, "--moments", f"lade={table()}")
    assert "--moments" in refusal(plain, table())
    turn = written(wide(reference_knm, range(0, 360, 45)), "turn.csv")
    assert "no column is headed 'gauge'" in refusal(plain, written("angle_deg,strain_microstrain\n0,1\n90,2\n"))
    assert "line 3: the gauge is empty" in refusal(plain, "--moments", written("gauge,moment_knm\nSG5,1\n,2\n"))
    assert "on a step" in refusal(edited(plain, {"9.9": "10.5"}), turn)
    assert "unknown gauge 'SG5'" in refusal(edited(plain, {"SG5": "A"}), turn)
