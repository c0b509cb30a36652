"""From the gauges to every section, against a line that SciPy integrates."""

import numpy as np
import pytest
from pytest import approx

from shaftline import analyze
from shaftline.ship.file import parse_ship
from shaftline.ship.particulars import Particulars
from shaftline.signals.block import Block
from shaftline.torsion import line_sections, mass_elastic
from shaftline.trial.live.monitor import Monitor
from shaftline.trial.sections.transfer import Transfer
from tests.trial.sections import true_line
from tests.trial.sections.true_line import GAUGED, PROPELLER, THRUST, ship_text


@pytest.fixture(scope="module")
def run_up(tmp_path_factory):
    run = true_line.run(30, 100, 120)
    return run, run.table(tmp_path_factory.mktemp("line") / "run-up.csv")


@pytest.fixture
def ship(tmp_path):
    def write(text):
        (path := tmp_path / f"ship-{len(list(tmp_path.glob('ship-*')))}.toml").write_text(text, encoding="utf-8")
        return path

    return write


def by_name(result):
    return {section["name"]: section for section in result["sections"]}


@pytest.mark.parametrize(
    ("stiffer", "springs"), [(1.1, range(8)), (0.9, range(8)), (1.1, [PROPELLER]), (0.9, [GAUGED])]
)
def test_a_run_up_gives_the_other_sections_from_a_wrong_model(run_up, ship, stiffer, springs):
    run, table = run_up
    result = analyze(table, ship(ship_text(stiffer, springs)))
    (mode,), (true_hz, true_damping) = result["fitted_model"]["modes"], true_line.first_mode()
    assert mode["fitted_hz"] == approx(true_hz, rel=0.003) == result["fitted_model"]["natural_frequencies_hz"][0]
    assert mode["fitted_damping_ratio"] == approx(true_damping, rel=0.1)
    thrust, gauged, propeller = result["sections"]
    assert (gauged["damage"], gauged["max_amplitude_mpa"]) == (result["damage"], result["max_amplitude_mpa"])
    for section, spring, of_stress, of_damage in ((propeller, PROPELLER, 0.02, 0.15), (thrust, THRUST, 0.05, 0.3)):
        true_mpa = run.cycles(spring)[0].max()
        assert section["max_amplitude_mpa"] == approx(true_mpa, rel=of_stress)
        assert section["max_amplitude_mpa"] == approx(true_mpa, abs=section["amplitude_bound_mpa"])
        assert section["damage"] == approx(run.damage(spring), rel=of_damage)
        assert run.damage(spring) < section["most_damage"]
    assert result["weakest_section"] == "coupling" and max((THRUST, GAUGED, PROPELLER), key=run.damage) == PROPELLER


def test_the_propeller_shaft_fails_where_the_gauges_pass(ship, tmp_path):
    run = true_line.run(72, 72, 40, load=0.65)
    table, text = run.table(tmp_path / "steady.csv"), ship_text()
    result = analyze(table, ship(text))
    failed = [check for check in result["checks"] if check["passes"] is False]
    assert failed[0]["name"] == "Vibration, continuous running: coupling – propeller" and not result["passes"]
    assert failed[0]["value"] == approx(np.ptp(run.stress_mpa(PROPELLER)) / 2, rel=0.03)
    assert result["barred_ranges"]
    bare = analyze(table, ship(text[: text.index("[drivetrain]")]))
    assert (bare["verdict"], bare["damage"], bare["barred_ranges"]) == ("pass", result["damage"], [])
    assert "sections" not in bare


def test_the_live_view_fails_the_propeller_shaft_too(shaftline, ship, tmp_path):
    run, path = true_line.run(72, 72, 40, load=0.65), ship(ship_text())
    table = run.table(tmp_path / "steady.csv")
    offline = {check["name"]: check for check in analyze(table, path)["checks"]}
    replayed = shaftline.json("replay", table, "--ship", path, "--pace", "inf", "--no-live")
    assert replayed["verdict"] == "fail"
    assert {name for name in offline if "–" in name} <= {check["name"] for check in replayed["checks"]}
    for check in replayed["checks"]:
        expected = offline[check["name"]]
        assert check["passes"] is expected["passes"]
        # What is predicted beyond the record's ends comes from fewer samples, live.
        assert (check["value"] or 0) == approx(expected["value"] or 0, rel=1e-3)


def test_the_live_alarm_of_another_section_does_not_wait_for_the_end():
    monitor = Monitor(Particulars(parse_ship(ship_text(), "ship.toml")), 400, has_speed=True, is_stress=True)
    stress_mpa = true_line.run(72, 72, 50, load=0.65).stress_mpa(GAUGED)
    number = np.arange(len(stress_mpa))
    block = Block(number, number / 400, stress_mpa, np.full(len(number), 72.0), np.zeros(len(number), bool))
    for first in range(0, len(number), 400):
        monitor.count(block[first : first + 400])
    assert "continuous running: coupling – propeller" in monitor.alarms()[0].text


def test_a_fleet_is_ranked_by_the_weakest_sections(shaftline, run_up, tmp_path):
    text = ship_text().replace("[engine]", '[ship]\nname = "NAME"\n[engine]')
    for name, own in (("Bare", text[: text.index("[drivetrain]")]), ("Whole", text)):
        (folder := tmp_path / "fleet" / name).mkdir(parents=True)
        (folder / "ship.toml").write_text(own.replace("NAME", name), encoding="utf-8")
        run_up[0].table(folder / "run.csv", kept=slice(int(name == "Whole") * 400, None))
    asked = "fleet", tmp_path / "fleet", "--no-cache", "--workers", 1
    whole, bare = shaftline.json(*asked)["ships"]
    assert whole["ship"] == "Whole" and whole["damage"] <= bare["damage"] < by_name(whole)["coupling"]["damage"]
    assert "coupling – propeller" in shaftline(*asked).out


def test_gauges_at_a_node_assess_nothing_else(ship, tmp_path):
    """Where the part behind the gauges rings by itself, they read next to nothing of it."""
    node_hz = np.sqrt(6e7 * (1 / 4000 + 1 / 22_000)) / (2 * np.pi)
    rpm = 60 * node_hz / 15
    run = true_line.run(rpm, rpm, 20, orders=((15, 2e5),))
    result = analyze(run.table(tmp_path / "node.csv"), ship(ship_text()))
    section = by_name(result)["coupling"]
    assert (section["damage"], section["max_amplitude_mpa"]) == (None, None) and "node" in section["reason"]
    assert result["verdict"] == "incomplete"


@pytest.mark.parametrize(
    ("text", "name", "reason"),
    [
        (ship_text(1.6), "coupling", "far from every mode"),
        (ship_text().replace('gauges_after = "flywheel"', ""), "flywheel", "gauges_after"),
        (ship_text().replace("cylinder = 2", "cylinder = 2\nouter_diameter_mm = 600"), "cylinder 2", "the engine"),
        (ship_text().replace('name = "coupling"', 'name = "coupling"\ndriven = true'), "coupling", "not measured"),
    ],
    ids=["wrong model", "gauges not placed", "crankshaft", "motor on the shaft"],
)
def test_what_cannot_be_trusted_is_not_assessed(run_up, ship, text, name, reason):
    result = analyze(run_up[1], ship(text))
    assert by_name(result)[name]["damage"] is None and reason in by_name(result)[name]["reason"]
    assert any(check["passes"] is None and reason in check["reason"] for check in result["checks"])


def test_neither_cuts_nor_gaps_move_the_result():
    run, particulars = true_line.run(70, 74, 30), Particulars(parse_ship(ship_text(), "line"))
    model, numbers = mass_elastic(particulars), np.arange(400 * 900)
    stress_mpa, speed_rpm = np.resize(run.stress_mpa(GAUGED), len(numbers)), np.resize(run.speed_rpm, len(numbers))
    whole = Block(numbers, numbers / 400, stress_mpa, speed_rpm, np.zeros(len(numbers), bool))

    def transferred(block, size):
        parts = []
        sections = [line_sections(particulars, model)[THRUST]]
        transfer = Transfer(particulars, model, sections, 400, lambda _, part: parts.append(part))
        for first in range(0, len(block), size):
            transfer.feed(block[first : first + size])
        transfer.finish()
        return Block.join(parts)

    long = whole[(numbers % 997 != 0) & (numbers // 100 != 30)]
    assert np.array_equal(transferred(long, 10**6).values, transferred(long, 1013).values)
    broken = transferred(whole[:12_000][numbers[:12_000] % 1500 > 40], 777)
    true_mpa = np.interp(broken.time_s, run.time_s, run.stress_mpa(THRUST))
    assert np.abs(broken.values - true_mpa).max() < 0.05 * np.ptp(true_mpa)


def test_the_ledger_names_the_weakest_section(shaftline, run_up, ship, tmp_path):
    run, ledger, text = run_up[0], tmp_path / "line.ledger", ship_text()
    halves = [run.table(tmp_path / f"{at}.csv", kept=slice(24_000 * at, 24_000 * (at + 1))) for at in (0, 1)]
    bare = shaftline.json("life", "add", ledger, *halves, "--ship", ship(text[: text.index("[drivetrain]")]))
    life = shaftline.json("life", "add", ledger, "--ship", ship(text))
    assert "sections" not in bare and life["damage"] == bare["damage"] == by_name(life)["flywheel"]["damage"]
    assert life["weakest_section"] == "coupling"
    assert by_name(life)["coupling"]["damage"] == approx(run.damage(PROPELLER), rel=0.15)
    assert by_name(life)["coupling"]["remaining_life_hours"] < life["remaining_life_hours"]
    assert "Weakest section: coupling – propeller" in shaftline("life", "show", ledger).out


def test_the_report_sets_the_measurement_beside_the_calculation(shaftline, run_up, ship, tmp_path, open_page):
    loads = (
        "firing_order = [1, 4, 3, 2, 5]\n[[engine.harmonic]]\norder = 5\nspeed_rpm = [30, 100]\ntorque_knm = [18, 42]"
    )
    path, report = ship(ship_text(1.1).replace("[propeller]", f"{loads}\n[propeller]")), tmp_path / "report.html"
    shaftline.json("analyze", run_up[1], "--ship", path, "--report", report)
    with open_page(report) as page:
        assert "Weakest section: coupling – propeller" in page.inner_text(".verdict")
        text = page.inner_text("body")
        assert all(words in text for words in ("stiffnesses were changed", "Order 5, calculated", "Order 5, tuned"))


def test_a_mode_with_a_close_neighbour_is_not_fitted(run_up, ship):
    damper = '[[drivetrain.mass]]\nname = "damper"\ninertia_kg_m2 = 300\nstiffness_knm_per_rad = 520\n'
    text = ship_text().replace("[[drivetrain.mass]]", f"{damper}[[drivetrain.mass]]", 1)
    assert analyze(run_up[1], ship(text))["fitted_model"]["modes"] == []
