"""Failed starts, controllable pitch, reversed signs and twin screws."""

import numpy as np
import pytest

from shaftline import analyze
from tests.trial.judge.plants import TANKER, noisy, said

INVERTED = '[[channel]]\nname = "torque"\nmeasures = "torque"\ninverted = true\n'


@pytest.mark.parametrize("failed_starts", [0, 1, 3])
def test_failed_starts_are_part_of_one_manoeuvre(judged, failed_starts):
    result = judged(TANKER, TANKER.crash(70, failed_starts=failed_starts))
    (crash,) = result["manoeuvres"]
    assert (crash["starts"], crash["start_s"]) == (failed_starts + 1, pytest.approx(15, abs=1))
    assert crash["damage"] == pytest.approx(result["damage"], rel=1e-4)
    assert [phase["name"] for phase in result["phases"]] == ["ahead", *["windmilling", "braking"] * crash["starts"]]


def test_two_crash_asterns_stay_two(judged):
    one = [
        (0, 0.88, 37),
        (15, 0.88, 37),
        (19, 0.37, -3),
        (40, 0.15, -2),
        (44, 0, -12),
        (56, -0.7, -22),
        (70, -0.7, -22),
    ]
    result = judged(TANKER, TANKER.run([*one, *((at_s + 100, *rest) for at_s, *rest in one)], 5))
    assert [crash["starts"] for crash in result["manoeuvres"]] == [1, 1]


def by_pitch(means_mpa):
    columns = TANKER.run([(at_s, 0.98, mpa) for at_s, mpa in zip((0, 60, 72, 85, 100, 300), means_mpa, strict=True)], 6)
    return noisy(columns), columns["time_s"]


@pytest.mark.parametrize("found_by", ["pitch", "torque"])
def test_a_crash_stop_by_pitch(judged, found_by):
    columns, time_s = by_pitch([44, 44, 3, 18, 46, 34])
    columns["speed_through_water_kn"] = np.abs(np.interp(time_s, [0, 65, 240, 300], [15, 15, 0, -3]))
    if found_by == "pitch":
        columns["Propeller pitch [deg]"] = np.interp(time_s, [60, 100], [28, -20]) + np.random.default_rng(0).normal(
            0, 0.3, len(time_s)
        )
    result = judged(TANKER, columns)
    (crash,) = result["manoeuvres"]
    assert (crash["found_by"], crash["start_s"], crash["end_s"]) == (found_by, pytest.approx(60, abs=1.5), 300)
    assert [phase["name"] for phase in result["phases"]] == ["ahead", "reversing", "braking", "standstill", "astern"]


@pytest.mark.parametrize(
    ("means_mpa", "speeds_kn"), [([44, 44, 3, 3, 3, 3], [15, 15, 3, 2]), ([44, 44, 3, 18, 44, 44], [15, 12, 15, 15])]
)
def test_slowing_down_is_no_crash_stop(judged, means_mpa, speeds_kn):
    columns, time_s = by_pitch(means_mpa)
    columns["speed_through_water_kn"] = np.interp(time_s, [60, 90, 240, 300], speeds_kn)
    assert judged(TANKER, columns)["manoeuvres"] == []


@pytest.mark.parametrize(
    ("torque", "speed", "words", "cure"),
    [
        (-1, -1, "left-handed", INVERTED + "[pickup]\ninverted = true"),
        (-1, 1, "sign of the torque", INVERTED),
        (1, -1, "sign of the speed", "[pickup]\ninverted = true"),
    ],
)
def test_a_reversed_sign_is_remarked_and_its_cure_works(judged, torque, speed, words, cure):
    true = TANKER.crash(70)
    columns = true | {"stress_mpa": torque * true["stress_mpa"], "speed_rpm": speed * true["speed_rpm"]}
    assert said(judged(TANKER, columns), words)
    upright, cured = judged(TANKER, true), judged(TANKER, columns, TANKER.toml(cure))
    assert all(cured[key] == upright[key] for key in ("manoeuvres", "power_kw", "checks", "warnings"))


def test_twin_screws_have_a_verdict_each_and_their_power_summed(shaftline, table, ship_of, tmp_path):
    port, starboard = TANKER.steady(0.9, 20, 60), TANKER.steady(0.85, 45, 60)
    columns = {
        "p": port["stress_mpa"],
        "np": port["speed_rpm"],
        "s": -starboard["stress_mpa"],
        "ns": -starboard["speed_rpm"],
    }
    path, ship = table(time_s=port["time_s"], **columns), ship_of(TANKER.toml())
    specs = "Port;stress=p:MPa;speed=np:rpm", "Stbd; stress=s:-1 MPa; speed=ns:-1 rpm"
    arguments = "analyze", path, "--ship", ship, "--shaft", specs[0], "--shaft"
    result = analyze(path, ship, shafts=specs)
    assert [(shaft["name"], shaft["verdict"]) for shaft in result["shafts"]] == [("Port", "pass"), ("Stbd", "fail")]
    power_kw = 47 * TANKER.knm_per_mpa * 93.4 * np.pi / 30 * (0.9**3 + 0.85**3)
    (run,) = result["steady_runs"]
    assert (result["power_kw"]["mean"], run["power_kw"]) == pytest.approx((power_kw, power_kw), rel=1e-3)
    outcome = shaftline(*arguments, specs[1], "--report", tmp_path / "a.html", "--strict")
    assert outcome.code == 1 and outcome.out.startswith("Fail (Port: pass; Stbd: fail).")
    assert "Stbd: Torsional vibration" in (tmp_path / "a.html").read_text(encoding="utf-8")
    assert "the same signal" in shaftline.error(*arguments, specs[0].replace("Port", "Stbd"))
    assert "not understood" in shaftline.error(*arguments, "Stbd;torq=3")


def test_a_recording_s_ship_file_can_name_its_shafts(simulated, tanker, edited):
    second = '[[channel]]\nname = "other"\nmeasures = "torque"\ngauge_factor = 2.1\nshaft = "Starboard"'
    path = simulated("steady", 4, edited(tanker, {'name = "torque"': 'name = "torque"\nshaft = "Port"'}, second))
    result = analyze(path)
    assert [(shaft["name"], shaft["columns"]["load"]) for shaft in result["shafts"]] == [
        ("Port", "torque"),
        ("Starboard", "other"),
    ]
    assert analyze(path, torque="other")["damage"] == result["shafts"][1]["damage"]
