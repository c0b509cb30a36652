"""`shaftline align jack`."""

from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

from shaftline.alignment.description import shaft_line
from shaftline.alignment.jack.curve import jack_curve
from shaftline.alignment.model import PointLoad
from shaftline.alignment.solver import LineSolver
from shaftline.base.errors import InputError
from shaftline.ship.file import load_ship
from shaftline.ship.particulars import Particulars


def jacked(ship, position_m, most_kn, steps=25, friction=0.04):
    """Readings from pushing the beam model up, which knows nothing of correction factors."""
    line = shaft_line(Particulars(load_ship(ship)))
    solver, condition = LineSolver(line, [position_m]), line.conditions[0]
    loads_kn = np.linspace(0, most_kn, steps)
    pushed = [solver.solve(replace(condition, loads=(PointLoad(position_m, kn),))) for kn in loads_kn]
    heights_mm = np.array([state.curves.deflection_mm[solver.beam.stations(position_m)] for state in pushed])
    lifts_mm = heights_mm - heights_mm[0]
    return np.append(lifts_mm, lifts_mm[-2::-1]), np.append(
        loads_kn * (1 + friction), loads_kn[-2::-1] * (1 - friction)
    )


def as_table(lift_mm, load_kn, bearing=None):
    lead = f"{bearing}," if bearing else ""
    rows = "".join(f"{lead}{lift:.4f},{load:.2f}\n" for lift, load in zip(lift_mm, load_kn, strict=True))
    return "bearing," * bool(bearing) + "lift_mm,load_kn\n" + rows


@pytest.mark.parametrize(
    ("bearing", "index", "position_m", "most_kn"),
    [("intermediate", 2, 15.6, 260), ("forward stern tube", 1, 9.6, 190), ("engine 1", 3, 20.1, 245)],
)
def test_the_jack_gives_the_reaction(shaftline, plain, written, reference_kn, bearing, index, position_m, most_kn):
    path = written(as_table(*jacked(plain, position_m, most_kn, steps=41)))
    result = shaftline.json("align", "jack", path, "--ship", plain, "--bearing", bearing, "--position-m", position_m)
    (found,) = result["bearings"]
    assert found["reaction_kn"] == approx(reference_kn[index], rel=1e-3)
    assert found["friction_kn"] == approx(0.04 * found["jack_load_kn"], rel=0.02)
    assert abs(found["jack_factor"] - 1) > 0.01 and not result["warnings"]


def test_a_second_break_where_a_neighbour_lifts_is_left_out(plain):
    lift_mm, load_kn = jacked(plain, 15.6, 420, steps=43)
    curve = jack_curve(lift_mm, load_kn, "test")
    assert curve.up.used.stop < 40
    assert curve.load_kn == approx(jack_curve(*jacked(plain, 15.6, 260), "test").load_kn, rel=5e-3)


def sketch(random, noise_kn, top_mm=0.6):
    """100 kN at zero lift with 5 % friction. The break is at 0.05 mm, and friction takes a step to turn round."""
    lifts_mm = np.array([0, 0.015, 0.03, 0.045, *np.arange(0.1, top_mm + 0.01, 0.05)])
    loads_kn = np.minimum(2100 * lifts_mm, 100 + 100 * lifts_mm)
    lift_mm = np.concatenate((lifts_mm, [lifts_mm[-1] - 0.002], lifts_mm[-2::-1]))
    load_kn = np.concatenate((1.05 * loads_kn, [loads_kn[-1]], 0.95 * loads_kn[-2::-1]))
    return lift_mm + random.normal(0, noise_kn / 500, len(lift_mm)), load_kn + random.normal(0, noise_kn, len(load_kn))


def test_the_break_is_found_in_noisy_readings():
    random = np.random.default_rng(0)
    assert jack_curve(*sketch(random, 0), "test").up.break_lift_mm == approx(0.05)
    curves = [jack_curve(*sketch(random, 1.0), "test") for _ in range(200)]
    errors_kn = np.array([curve.load_kn - 100 for curve in curves])
    assert np.abs(errors_kn).max() < 4 and abs(errors_kn.mean()) < 0.2
    assert np.mean(np.abs(errors_kn) <= [curve.uncertainty_kn for curve in curves]) > 0.9


def test_a_dial_that_was_not_zeroed(shaftline, written):
    lift_mm, load_kn = sketch(np.random.default_rng(0), 0)
    result = shaftline.json("align", "jack", written(as_table(lift_mm + 2, load_kn)), "--factor", 1)
    assert result["bearings"][0]["reaction_kn"] == approx(100, rel=1e-3) and "taken as zero" in result["warnings"][0]


def test_the_shipped_readings(shaftline, vlcc, examples):
    result = shaftline.json("align", "jack", examples / "vlcc-jack.csv", "--ship", vlcc, "--condition", "dock")
    assert result["bearings"][0]["reaction_kn"] == approx(173.47, rel=1e-3) and result["passes"]


def test_a_shaft_that_never_left_its_bearing_is_refused():
    random, lifts_mm = np.random.default_rng(0), np.append(np.arange(11), np.arange(10)[::-1]) / 100
    for _ in range(100):
        with pytest.raises(InputError, match="no straight part beyond a break"):
            jack_curve(lifts_mm, 900 * lifts_mm + random.normal(0, 1, 21), "test")


def test_without_a_ship_it_gives_the_jacks_load_or_uses_a_given_factor(shaftline, written):
    lift_mm, load_kn = sketch(np.random.default_rng(0), 0)
    path = written(as_table(1e3 * lift_mm, load_kn / 9.80665).replace("lift_mm,load_kn", "Lift [µm],Load (t)"))
    (found,) = shaftline.json("align", "jack", path)["bearings"]
    assert (found["jack_load_kn"], found["reaction_kn"]) == (approx(100, rel=1e-3), None)
    assert shaftline.json("align", "jack", path, "--factor", 1.1)["bearings"][0]["reaction_kn"] == approx(110, rel=1e-3)


def test_the_wrong_bearing_shows_in_the_slope(shaftline, vlcc, plain, written):
    path = written(as_table(*jacked(plain, 9.6, 190)))
    warnings = shaftline.json("align", "jack", path, "--ship", vlcc, "--bearing", "engine 1")["warnings"]
    assert "where the model gives" in " ".join(warnings)


def test_wrong_jack_ups_are_refused(shaftline, plain, written):
    lift_mm, load_kn = jacked(plain, 15.6, 260)
    path = written(as_table(lift_mm, load_kn))

    def refusal(*arguments):
        return shaftline.error("align", "jack", *arguments)

    assert "coming down there are 0 readings" in refusal(written(as_table(lift_mm[:25], load_kn[:25]), "up.csv"))
    assert "lift does not grow" in refusal(written(as_table(-lift_mm, load_kn), "down.csv"))
    assert "more than once" in refusal(written(as_table(np.tile(lift_mm, 2), np.tile(load_kn, 2)), "twice.csv"))
    mistyped = as_table(lift_mm, load_kn, "intermediate").replace("intermediate", "intermedate", 1)
    assert "line 2: the bearing 'intermedate' has only 1" in refusal(written(mistyped, "mistyped.csv"))
    assert "has no unit" in refusal(written(path.read_text().replace("load_kn", "load_bar"), "bar.csv"))
    assert "which bearing" in refusal(path, "--ship", plain)
    assert "unknown bearing" in refusal(path, "--ship", plain, "--bearing", "middle")
    assert "jack_position_m" in refusal(path, "--ship", plain, "--bearing", "intermediate")
    assert "off the shaft" in refusal(path, "--ship", plain, "--bearing", "intermediate", "--position-m", 99)
    assert "--factor is" in refusal(path, "--factor", "nan")


def test_calculated_gauge_and_jack_stand_side_by_side_in_the_report(
    shaftline, vlcc, plain, edited, written, moments_of, tmp_path, open_page
):
    name = "<b>cold</b>"
    ship, report = edited(vlcc, {'"cold"': f'"{name}"'}), tmp_path / "report.html"
    jack = written(as_table(*jacked(plain, 15.6, 260), "Intermediate"), "jack.csv")
    dock, cold = moments_of(ship, "dock.csv"), moments_of(ship, "cold.csv", "--condition", name)
    arguments = ("--moments", f"dock={dock}", "--moments", f"{name}={cold}", "--jack", f"dock={jack}")
    result = shaftline.json("align", "measure", "--ship", ship, *arguments, "--report", report)
    assert result["bearings"][2]["jack_reaction_kn"] == approx(173.47, rel=1e-3)
    with open_page(report) as page:
        row = page.locator("section", has_text="Reactions: dock").locator("tr", has_text="intermediate").first
        assert [cell.split(" ±")[0] for cell in row.locator("td").all_inner_texts()[:4]] == ["intermediate"] + 3 * [
            "173.5"
        ]
        assert f"Reactions: {name}" in page.locator("h2").all_inner_texts()
        assert page.locator(".plot .main-svg").count() >= page.locator(".plot").count() == 5
    assert "already exists" in shaftline.error("align", "measure", "--ship", ship, *arguments, "--report", report)
    assert "one of the inputs" in shaftline.error("align", "jack", jack, "--report", jack, "--force")


@pytest.mark.parametrize(
    ("command", "shown"),
    [("solve", "Gap and sag"), ("optimise", "New offset"), ("measure --plan", "Gain"), ("jack", "Going up")],
)
def test_every_command_writes_a_report(shaftline, vlcc, plain, written, tmp_path, command, shown):
    readings = [written(as_table(*jacked(plain, 15.6, 260), "intermediate"))] * (command == "jack")
    assert shaftline("align", *command.split(), *readings, "--ship", vlcc, "--report", tmp_path / "r.html").code == 0
    assert shown in (tmp_path / "r.html").read_text(encoding="utf-8")
