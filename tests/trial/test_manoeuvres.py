import shutil

import numpy as np
import pytest

from shaftline import analyze
from shaftline.recording.writer import RecordingWriter
from shaftline.simulator.scenarios.crash_astern import FUEL_OFF_S

HOSTILE = "<img src=x onerror=alert(1)> %{x}"


@pytest.fixture(scope="module")
def result(crash_astern):
    return analyze(crash_astern.recording, repeats=40)


@pytest.fixture
def marked(crash_astern, tmp_path):
    path = shutil.copy(crash_astern.recording, tmp_path / "marked.shaft")
    with RecordingWriter(path) as writer:
        for time_s, name in ((490.0, "full astern"), (560.0, HOSTILE), (600.0, "twice"), (610.0, "twice")):
            writer.add_mark(time_s, name)
        writer.commit()
    return path


def true_boundaries_s(truth):
    turning = np.convolve(truth.speed_rpm[::20], np.ones(101) / 101, "same")
    reversal_s = truth.time_s[::20][np.argmax(turning < 0)]
    return [FUEL_OFF_S, reversal_s, *(truth.time_s[np.argmax(truth.ship_speed_kn < kn)] for kn in (0.5, -0.5))]


def as_table(table, truth, **more):
    columns = {name: getattr(truth, name)[::10] for name in ("time_s", "torque_knm", "speed_rpm")}
    return table(**columns, **{name: values[::10] for name, values in more.items()})


def test_the_phases_are_within_two_seconds_of_the_truth_and_add_up(result, crash_astern):
    phases = result["phases"]
    assert [phase["name"] for phase in phases] == ["ahead", "windmilling", "braking", "standstill", "astern"]
    assert [phase["start_s"] for phase in phases[1:]] == pytest.approx(true_boundaries_s(crash_astern.truth), abs=2)
    assert sum(phase["damage"] for phase in phases) == pytest.approx(result["damage"], rel=1e-9)
    (crash,) = result["manoeuvres"]
    assert crash["damage"] == pytest.approx(result["damage"] - phases[0]["damage"], rel=1e-9)
    assert crash["repeated_life_used_hours"] == pytest.approx(40 * crash["damage"] * 30 * 8766)


def test_without_the_ship_s_speed_it_says_what_cannot_be_known(table, tanker, crash_astern):
    result = analyze(as_table(table, crash_astern.truth), tanker)
    assert [(phase["name"], phase["end_known"]) for phase in result["phases"]][-1] == ("braking", False)
    assert any("cannot be known" in warning for warning in result["warnings"])


@pytest.mark.parametrize("given_as", ["a column", "a log"])
def test_a_speed_with_no_sign_gives_the_standstill(table, tanker, crash_astern, tmp_path, given_as):
    truth, more = crash_astern.truth, {}
    if given_as == "a log":
        rows = np.column_stack((truth.time_s - 100, np.abs(truth.ship_speed_kn)))[200_000::4000]
        np.savetxt(tmp_path / "log.csv", rows, delimiter=",", header="time_s,speed_kn", comments="")
        path, more = as_table(table, truth), {"ship_speed": tmp_path / "log.csv", "ship_speed_start": 100}
    else:
        path = as_table(table, truth, sog_kn=np.abs(truth.ship_speed_kn))
    phases = analyze(path, tanker, **more)["phases"]
    assert [phase["start_s"] for phase in phases[1:]] == pytest.approx(true_boundaries_s(truth), abs=2)


def test_a_research_ship_s_log_gives_its_fixes(shaftline, measured):
    speed = shaftline.json("info", measured / "under-way.nmea")["channels"][-1]
    assert (speed["unit"], speed["samples"], speed["min"], speed["max"]) == ("kn", 250, 7.6, 10.8)


def test_a_span_between_marks_is_that_between_their_times(shaftline, marked):
    by_marks = analyze(marked, start="Full Astern", end=HOSTILE)
    assert by_marks == analyze(marked, start=490, end=560) and by_marks["samples"] == 140_000
    assert "more than one mark" in shaftline.error("analyze", marked, "--from", "twice")
    assert "'full astern' at 490.00 s" in shaftline.error("analyze", marked, "--from", "full ahead")


def test_the_report_has_the_whole_trial_and_a_mark_stays_text(shaftline, marked, tmp_path, open_page):
    shaftline.json("analyze", marked, "--report", tmp_path / "a.html")
    with open_page(tmp_path / "a.html") as page:
        text = page.inner_text("body")
        assert not page.locator("img").count()
        assert any("<img src=x" in label for label in page.locator(".annotation-text").all_text_contents())
        assert HOSTILE in page.locator("section:has(> h2:text('Manoeuvres'))").inner_text()
    assert shaftline.json("info", marked)["samples_sha256"] in text
    for wanted in ("windmilling", "Barred range", "Light running", "Calibration", "Uncertainty", "Signatures"):
        assert wanted in text


def test_runs_side_by_side(shaftline, marked, result, simulated, tmp_path, open_page):
    report = tmp_path / "compared.html"
    arguments = ["--from", 0, "--to", "", "--from", "full astern", "--to", 560, "--label", "whole", "--label", HOSTILE]
    whole, part = shaftline.json("compare", marked, *arguments, "--report", report)["runs"]
    assert (whole["damage"], part["damage"]) == (result["damage"], analyze(marked, start=490, end=560)["damage"])
    with open_page(report) as page:
        assert HOSTILE in page.inner_text("thead") and not page.locator("img").count()
    short = simulated("steady", 2)
    assert "Damage, windmilling" in shaftline("compare", short, marked).out
    assert "from 2 to" in shaftline.error("compare", short)
    assert "one for all, or one each" in shaftline.error("compare", short, short, short, "--to", 1, "--to", 2)


def test_damage_only_gives_the_same_damage_and_claims_nothing_of_the_rest(shaftline, result, crash_astern, tmp_path):
    quick = analyze(crash_astern.recording, damage_only=True)
    differing = {key for key in result if quick[key] != result[key]}
    assert {key for key in differing if quick[key] is not None} == {"warnings", "checks", "verdict", "headline"}
    assert (result["verdict"], quick["verdict"], quick["passes"]) == ("pass", "incomplete", True)
    assert {"phases", "resonances", "barred_ranges", "damage_peak_count"} <= differing and "damage" not in differing
    assert "not held against" in shaftline("analyze", crash_astern.recording, "--damage-only").err
    assert "Leave out" in shaftline.error(
        "analyze", crash_astern.recording, "--damage-only", "--report", tmp_path / "a"
    )
