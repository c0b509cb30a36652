"""`ice measure`, on a real test bench and in the simulator."""

from dataclasses import fields
from itertools import islice

import numpy as np
import pytest
from pytest import approx
from scipy import signal

from shaftline.base.arrays import RAD_S_PER_RPM
from shaftline.ice.measuring.estimator import Estimate, Estimator
from shaftline.ice.measuring.impacts import KEPT, EventLog, Impact
from shaftline.ice.measuring.open_water import OpenWater
from shaftline.ice.rule.milling import milling_torque_nm
from shaftline.signals.block import Block
from shaftline.simulator.scenarios import ice as scenario
from shaftline.simulator.trial import simulate_trial

# Only the inertia beyond the torque sensor is known. With an encoder on it, the rest does not enter.
BENCH = """
[engine]
mcr_speed_rpm = 270
mcr_torque_knm = 0.012
[propeller]
blades = 4
[drivetrain]
speed_at = "propeller"
damping_ratio = 0
[[drivetrain.mass]]
name = "drive"
inertia_kg_m2 = 0.5
stiffness_knm_per_rad = 5
[[drivetrain.mass]]
name = "propeller"
inertia_kg_m2 = 0.0497
"""
TANKER_LINE = """
[drivetrain]
mass = [
    { name = "engine", inertia_kg_m2 = 47000, stiffness_knm_per_rad = 262000 },
    { name = "flywheel", inertia_kg_m2 = 12500, stiffness_knm_per_rad = 26200 },
    { name = "propeller", inertia_kg_m2 = 45000 },
]
"""
FIT = "[fit]\nlarge_diameter_mm = 500\ntaper = 0.05\nlength_mm = 900\nboss_diameter_mm = 1000\npush_up_mm = 12\n"
DURATION_S = 58


def true_peaks_knm(particulars, seed, count=4):
    met = [each.milling for each in islice(scenario.encounters(particulars, seed), count)]
    return [max(milling_torque_nm(m, angle) for angle in np.linspace(0, m.length_rad, 5001)) / 1e3 for m in met]


def found_peaks_knm(result):
    return [event["peak_ice_torque_knm"] for event in sorted(result["events"], key=lambda event: event["start_s"])]


@pytest.fixture(scope="module")
def recording(tmp_path_factory, polar, particulars_of):
    path = tmp_path_factory.mktemp("ice") / "ice.shaft"
    simulate_trial(particulars_of(polar), "ice", path, duration_s=DURATION_S, seed=0)
    return path


@pytest.fixture(scope="module")
def truth(polar, particulars_of):
    """Time, torque (kN·m), speed (rpm) and angle (deg) at the gauges, 500 times a second."""
    motions = list(scenario.motion(particulars_of(polar), DURATION_S, 0))
    torque, speed, angle = (
        np.concatenate([getattr(motion, name) for motion in motions])[::16]
        for name in ("torque_nm", "speed_rad_s", "angle_rad")
    )
    return np.column_stack((np.arange(len(torque)) / 500, torque / 1e3, speed / RAD_S_PER_RPM, np.degrees(angle)))


@pytest.fixture
def table(tmp_path):
    def write(rows, heading="time_s,torque_knm,angle_deg"):
        np.savetxt(tmp_path / "table.csv", rows, "%.6f", ",", header=heading, comments="")
        return tmp_path / "table.csv"

    return write


def test_the_real_thruster(shaftline, measured, tmp_path):
    (tmp_path / "bench.toml").write_text(BENCH)
    result = shaftline.json(
        "ice",
        "measure",
        measured / "thruster-ice.csv",
        "--ship",
        tmp_path / "bench.toml",
        "--time",
        "time:s",
        "--torque",
        "lower torque sensor:Nm",
        "--angle",
        "fifth encoder:deg",
        "--bandwidth",
        30,
        "--out",
        tmp_path / "out.csv",
    )
    out = np.genfromtxt(tmp_path / "out.csv", delimiter=",", names=True)
    motor = np.loadtxt(measured / "thruster-ice-motor.csv", delimiter=",", skiprows=1)
    applied = np.interp(out["time_s"] + 187.648001, motor[:, 0], 8e-3 * motor[:, 4])
    applied, estimated = (
        signal.sosfiltfilt(signal.butter(4, 30, fs=1000, output="sos"), applied),
        out["propeller_torque_knm"],
    )
    assert np.corrcoef(estimated, applied)[0, 1] >= 0.985
    assert estimated.max() - np.median(estimated) == approx(applied.max() - np.median(applied), rel=0.12)
    assert result["peak_ice_torque_knm"] == approx(applied.max() - np.median(applied), rel=0.12)
    assert (result["bandwidth_hz"], result["event_count"], result["speed_sensor"]) == (30, 3, "encoder")
    assert result["impact_count"] == len(signal.find_peaks(applied, np.median(applied) + 0.0024, distance=30)[0])
    assert (result["rule"], result["damage"], result["slip"], len(result["not_assessed"])) == (None, None, None, 3)


def test_simulated_ice_comes_back(shaftline, recording, polar, particulars_of):
    result, true_knm = shaftline.json("ice", "measure", recording), true_peaks_knm(particulars_of(polar), 0)
    assert result["peak_ice_torque_knm"] == approx(max(true_knm), rel=0.05)
    assert found_peaks_knm(result) == approx(true_knm, abs=0.05 * max(true_knm))
    assert all(11 <= event["impacts"] <= 16 for event in result["events"])  # 16 blades, the outermost below threshold
    assert result["impacts"][0]["ice_torque_knm"] == result["peak_ice_torque_knm"]
    assert (result["simulated"], result["passes"], result["warnings"]) == (True, True, [])
    assert result["rule"]["peak_ratio"] == approx(result["peak_ice_torque_knm"] / 954.0, 1e-3)
    assert result["rule"]["impacts_above_threshold"] == approx(2.0247e8 ** (1 - 61.388 / 953.98), 1e-3)
    assert result["weibull"]["lifetime_peak_knm"] > result["peak_ice_torque_knm"]
    analysed = shaftline.json("analyze", recording)
    assert result["damage"] == analysed["damage"] > 0
    assert analysed["torque_knm"]["max"] - analysed["torque_knm"]["mean"] > 1.4 * max(true_knm)  # why it is inverted


@pytest.mark.parametrize(
    ("ship", "name", "duration_s"), [("polar", "steady", 30), ("polar", "run-up", 60), ("tanker", "crash-astern", 300)]
)
def test_open_water_shows_no_impacts(request, shaftline, edited, particulars_of, tmp_path, ship, name, duration_s):
    path = edited(
        request.getfixturevalue(ship), add="[simulator]\nsample_rate_hz = 500\n" + TANKER_LINE * (ship == "tanker")
    )
    simulate_trial(particulars_of(path), name, tmp_path / "open.shaft", duration_s=duration_s)
    result = shaftline.json("ice", "measure", tmp_path / "open.shaft")
    assert (result["impact_count"], result["peak_ice_torque_knm"], result["weibull"]) == (0, None, None)
    assert result["searched_s"] > 0.7 * duration_s


def test_a_diesel_needs_no_assumption_with_an_encoder(shaftline, edited, tanker, particulars_of, table):
    ship = edited(tanker, add=TANKER_LINE)
    motions = list(scenario.motion(particulars_of(ship), DURATION_S, 1))
    torque, angle = (
        np.concatenate([getattr(each, name) for each in motions])[::8] for name in ("torque_nm", "angle_rad")
    )
    path = table(np.column_stack((np.arange(len(torque)) / 1000, torque / 1e3, np.degrees(angle))))
    true_knm = true_peaks_knm(particulars_of(ship), 1)
    result = shaftline.json("ice", "measure", path, "--ship", ship)
    assert result["peak_ice_torque_knm"] == approx(max(true_knm), rel=0.05)
    assert (result["event_count"], result["warnings"]) == (4, [])
    assert "diesel's own vibration" in shaftline("ice", "measure", path, "--ship", ship, "--speed-sensor", "pickup").err


def test_a_table_of_angle_or_speed_ahead_or_astern(shaftline, polar, particulars_of, truth, table):
    true_knm = true_peaks_knm(particulars_of(polar), 0)
    ahead = shaftline.json("ice", "measure", table(truth[:, [0, 1, 3]]), "--ship", polar)
    assert (found_peaks_knm(ahead), ahead["speed_sensor"]) == (approx(true_knm, rel=0.05), "encoder")
    astern = shaftline.json("ice", "measure", table(truth[:, [0, 1, 3]] * [1, -1, -1]), "--ship", polar)
    assert found_peaks_knm(astern) == approx(found_peaks_knm(ahead), rel=1e-6)
    speeds = table(truth[:, :3], "time_s,torque_knm,speed_rpm")
    for sensor in ("encoder", "pickup"):
        result = shaftline.json("ice", "measure", speeds, "--ship", polar, "--speed-sensor", sensor)
        assert result["peak_ice_torque_knm"] == approx(max(true_knm), rel=0.05)
    part = shaftline.json("ice", "measure", table(truth[:, [0, 1, 3]]), "--ship", polar, "--from", 20, "--to", 33)
    assert (part["event_count"], part["peak_ice_torque_knm"]) == (1, approx(true_knm[1], rel=0.05))


def test_gauges_before_a_gear(shaftline, edited, polar, particulars_of, table):
    ship = edited(polar, {'gauges_after = "shaft coupling"': 'gauges_after = "pinion"'})
    motions = list(scenario.motion(particulars_of(ship), 20, 0))
    torque, angle = (
        np.concatenate([getattr(each, name) for each in motions])[::8] for name in ("torque_nm", "angle_rad")
    )
    path = table(np.column_stack((np.arange(len(torque)) / 1000, torque / 5e3, 5 * np.degrees(angle))))
    result = shaftline.json("ice", "measure", path, "--ship", ship)
    assert result["peak_ice_torque_knm"] == approx(true_peaks_knm(particulars_of(ship), 0, 1)[0], rel=0.05)


def test_the_propellers_damping_does_not_brake_the_simulated_ship(edited, polar, particulars_of, truth):
    ship = edited(
        polar, {"= 13500": "= 13500\ndamping_nm_s_per_rad = 6e4", "= 2200": "= 2200\ndamping_nm_s_per_rad = 500"}
    )
    speeds_rad_s = np.concatenate([motion.speed_rad_s for motion in scenario.motion(particulars_of(ship), 5, 0)])
    assert speeds_rad_s.mean() / RAD_S_PER_RPM == approx(truth[:2500, 2].mean(), rel=0.002)


def test_torque_reversals_near_rest_are_not_magnified():
    times_s = np.arange(6000) / 100
    is_thrown_back = ((times_s > 25) & (times_s < 26.5)) | ((times_s > 30) & (times_s < 31.5))
    torque_knm, speed_rad_s = np.where(is_thrown_back, -200.0, 240.0), np.where(is_thrown_back, 1.0, 13.0)
    ice_knm = OpenWater(torque_knm, speed_rad_s, np.zeros(6000), 100, 43).ice_torque(60, [])
    assert ice_knm.max() < 1.2 * np.ptp(torque_knm)


def test_the_result_does_not_depend_on_blocks_or_frames(polar, particulars_of, truth):
    rows = np.tile(truth[2500:17_500], (6, 1))  # long enough for several frames
    whole = Block(np.arange(len(rows)), np.arange(len(rows)) / 500, rows[:, 1], rows[:, 2], np.zeros(len(rows), bool))

    def estimated(size):
        blocks = (whole[start : start + size] for start in range(0, len(whole), size))
        parts = list(Estimator(particulars_of(polar), 500, magnets=4).estimates(blocks))
        columns = [np.concatenate([getattr(part, field.name) for part, _ in parts]) for field in fields(Estimate)]
        return len(parts), np.array(columns), [peak for _, peaks in parts for peak, _ in peaks]

    (count, at_once, peaks), (_, in_pieces, same_peaks) = estimated(len(whole)), estimated(777)
    assert count > 1 and np.array_equal(at_once, in_pieces) and peaks == same_peaks
    assert (np.diff(at_once[0]) == 1).all()
    repeats = [[peak.ice_torque_knm for peak in peaks if peak.time_s // 30 == repeat] for repeat in range(1, 6)]
    assert all(each == approx(repeats[0], abs=2) for each in repeats)  # wherever the frames' edges fall


def test_the_log_keeps_the_largest_in_bounded_memory():
    log, sizes = EventLog(100), np.random.default_rng(0).permutation(5000) + 1.0
    for index, size in enumerate(sizes):
        log.add(Impact(10.0 * index, size, size, 100), is_blow=True)
    assert (log.impact_count, log.event_count) == (5000, 5000)
    assert [impact.ice_torque_knm for impact in log.impacts] == list(range(5000, 5000 - KEPT, -1))
    assert [event.peak_ice_torque_knm for event in log.events] == list(range(5000, 5000 - KEPT, -1))


def test_least_slip_margin_and_a_peak_beyond_the_rule(shaftline, recording, edited, polar):
    changes = {'"13Cr4Ni"': '"CU3"', "diameter_m = 4.3": "diameter_m = 2.6", '"PC5"': '"PC7"'}
    ship = edited(polar, changes, FIT + "mounting_temperature_c = 20\nbore_mm = 0")
    result = shaftline.json("ice", "measure", recording, "--ship", ship)
    of_fit = shaftline.json("fit", "--ship", ship, "--recording", recording)["record"]
    assert result["slip"]["least_margin"] == of_fit["least_margin"] > 1
    assert result["rule"]["peak_ratio"] > 1 and "once in the ship's life" in result["warnings"][0]
    assert shaftline("ice", "measure", recording, "--ship", ship, "--strict").code == 1


@pytest.mark.parametrize(
    ("spoil", "message"),
    [
        (lambda rows: np.delete(rows, slice(9000, 9100), axis=0), "100 samples are missing"),
        (lambda rows: rows * [1, -1, 1], "opposite signs"),
        (lambda rows: rows * [1, 1, 0], "never reaches"),
        (lambda rows: np.minimum(rows, [np.inf, 450, np.inf]), "clipped"),
        (lambda rows: np.where((rows[:, :1] > 9) & (rows[:, :1] < 13), rows * [1, 1, np.nan], rows), "but no angle"),
        (lambda rows: rows + (rows[:, :1] == 4) * [0, 0, 30], "A jump in the angle"),
    ],
)
def test_a_spoilt_record_does_not_pass(shaftline, polar, truth, table, spoil, message):
    result = shaftline.json("ice", "measure", table(spoil(truth[:11_000, [0, 1, 3]])), "--ship", polar)
    assert not result["passes"] and message in " ".join(result["warnings"])


def test_doubtful_signals_are_named(shaftline, polar, truth, table):
    rows = truth[:11_000, [0, 1, 3]]
    coarse = np.column_stack((rows[:, :2], rows[:, 2] // 6 * 6))
    assert "stands still" in shaftline("ice", "measure", table(coarse), "--ship", polar).err
    dead = table(truth[:11_000, :3] * np.where(truth[:11_000, :1] > 8, [1, 1, 0], 1), "time_s,torque_knm,speed_rpm")
    assert "check the speed signal" in shaftline("ice", "measure", dead, "--ship", polar).err
    rows[2000, 1] += 2000
    assert "spikes" in shaftline("ice", "measure", table(rows), "--ship", polar).err
    assert shaftline.json("ice", "measure", table(rows), "--ship", polar, "--despike")["event_count"] == 1
    wide = shaftline("ice", "measure", table(rows), "--ship", polar, "--speed-sensor", "pickup", "--bandwidth", 100)
    assert "all but hides" in wide.err


def test_bad_input_is_refused(shaftline, recording, polar, tanker, truth, table, tmp_path):
    for options, message in (
        (["--ship", tanker], "drivetrain.mass"),
        (["--bandwidth", 900], "--bandwidth is 900"),
        (["--bandwidth", "nan"], "--bandwidth is nan"),
        (["--threshold", 0], "--threshold is 0"),
        (["--speed-sensor", "encoder"], "its pickup's"),
        (["--speed-sensor", "gps"], "encoder or pickup"),
        (["--out", recording, "--force"], "never replaced"),
    ):
        assert message in shaftline.error("ice", "measure", recording, *options)
    for rows, heading, message in (
        (truth[:5000, :2], "time_s,torque_knm", "needs the shaft's speed"),
        (truth[:20, :3], "time_s,torque_knm,speed_rpm", "Give a longer record"),
        (truth[::100, :3], "time_s,torque_knm,speed_rpm", "samples a second"),
    ):
        arguments = table(rows, heading), "--ship", polar, "--out", tmp_path / "out.csv"
        assert message in shaftline.error("ice", "measure", *arguments)
    assert not (tmp_path / "out.csv").exists()


def test_the_scenario_runs_on_a_ship_without_ice_keys(shaftline, tanker, edited, tmp_path):
    outcome = shaftline(
        "simulate", "--ship", tanker, "--scenario", "ice", "--duration", 13, "--out", tmp_path / "a.shaft"
    )
    assert outcome.code == 0 and "twice MCR torque" in outcome.err
    assert shaftline.json("analyze", tmp_path / "a.shaft")["torque_knm"]["max"] > 1200
    seven = edited(tanker, {"blades = 4": "blades = 7"})
    assert "3 to 6" in shaftline.error("simulate", "--ship", seven, "--scenario", "ice", "--out", tmp_path / "b.shaft")


def test_report(shaftline, recording, open_page, tmp_path):
    outcome = shaftline("ice", "measure", recording, "--report", tmp_path / "measure.html")
    assert "(simulated data)" in outcome.out
    with open_page(tmp_path / "measure.html") as page:
        assert page.locator(".plot.js-plotly-plot").count() == 3
        text = page.inner_text("body")
    assert "Simulated data" in text and "32.3 Hz" in text and "Weibull shape" in text


def test_a_run_up_mends_a_wrong_model(shaftline, simulated, recording, polar, edited):
    run_up = simulated("run-up", 80, edited(polar, add="[simulator]\nsample_rate_hz = 500"))
    right, soft = shaftline.json("ice", "measure", recording), edited(polar, {"= 36000": "= 30000"})
    true_hz = right["fitted_model"]["natural_frequencies_hz"][0]
    wrong = shaftline.json("ice", "measure", recording, "--ship", soft)
    assert found_peaks_knm(wrong) != approx(found_peaks_knm(right), rel=0.1)
    fitted = shaftline.json("ice", "measure", recording, "--ship", soft, "--run-up", run_up)
    assert fitted["fitted_model"]["natural_frequencies_hz"][0] == approx(true_hz, rel=0.015)
    stated = edited(soft, {"[drivetrain]": f"[drivetrain]\nmeasured_frequencies_hz = [{true_hz}]"})
    for result in (fitted, shaftline.json("ice", "measure", recording, "--ship", stated)):
        assert found_peaks_knm(result) == approx(found_peaks_knm(right), rel=0.05)
    assert "no resonance" in shaftline.error("ice", "measure", recording, "--run-up", recording)
