"""The bandwidth that `ice measure` chooses and the bound on its peak: on the real bench, and in closed form."""

import numpy as np
import pytest
from pytest import approx
from scipy import signal

COLUMNS = "--time", "1:s", "--angle", "6:deg", "--torque", "8:Nm"
SHIP = """
[engine]
mcr_speed_rpm = {rpm}
mcr_torque_knm = 100
[propeller]
blades = {blades}
[drivetrain]
speed_at = "propeller"
damping_ratio = 0
mass = [
  {{ name = "drive", inertia_kg_m2 = 9e3, stiffness_knm_per_rad = 9e4 }},
  {{ name = "propeller", inertia_kg_m2 = 3e3 }},
]
"""


@pytest.fixture(scope="module")
def applied(measured):
    """The greatest load that the bench's brake applied (kN·m), and its impacts above the example's threshold."""
    load_knm = 8e-3 * np.loadtxt(measured / "thruster-ice-motor.csv", delimiter=",", skiprows=1, usecols=4)
    load_knm -= np.median(load_knm)
    return load_knm.max(), len(signal.find_peaks(load_knm, 0.003, distance=40)[0])


def test_the_example_bench_as_shipped(shaftline, measured, examples, applied):
    command = "ice", "measure", measured / "thruster-ice.csv", "--ship", examples / "thruster-bench.toml", *COLUMNS
    result, wide = shaftline.json(*command), shaftline.json(*command, "--bandwidth", 81)
    assert 25 <= result["bandwidth_hz"] <= 40
    assert (result["impact_count"], result["event_count"], result["warnings"]) == (applied[1], 3, [])
    assert result["peak_ice_torque_knm"] == approx(applied[0], rel=0.12)
    assert result["peak_uncertainty_knm"] < 0.25 * applied[0]
    assert "the noise reaches" in " ".join(wide["warnings"])
    for each in (result, wide):
        assert each["peak_ice_torque_knm"] == approx(applied[0], abs=each["peak_uncertainty_knm"])


@pytest.mark.parametrize(("column", "noise", "step"), [(7, 1.0, 1), (5, 0.01, 1), (7, 0.0, 2)])
def test_the_bench_with_more_noise_or_half_the_rate(
    shaftline, measured, examples, applied, tmp_path, column, noise, step
):
    rows = np.loadtxt(measured / "thruster-ice.csv", delimiter=",", skiprows=1)[::step]
    rows[:, column] += np.random.default_rng(column).normal(0, noise, len(rows))
    np.savetxt(tmp_path / "a.csv", rows, "%.6f", ",")
    result = shaftline.json("ice", "measure", tmp_path / "a.csv", "--ship", examples / "thruster-bench.toml", *COLUMNS)
    assert result["impact_count"] == applied[1]
    assert result["peak_ice_torque_knm"] == approx(applied[0], abs=result["peak_uncertainty_knm"])


@pytest.fixture
def milled(shaftline, tmp_path):
    """Three runs of twelve half sines of 80 kN·m at an even speed, so that the shaft carries just the load."""

    def measure(rpm, blades, contact, *, jitter=0.0, hum_knm=0.0, rest_turns=0, starts=(15, 38, 60), noisy_from=0):
        turns = np.arange(80 * 240) / 240
        passages = blades * turns
        is_ice = sum((passages >= blades * start) & (passages < blades * start + 12) for start in starts)
        torque_knm = 90 + 80 * is_ice * np.sin(np.pi * np.minimum(passages % 1 / contact, 1))
        torque_knm += hum_knm * np.sin(2 * np.pi * 3.7 * passages)
        # An encoder's error gives a torque that goes with the speed squared.
        angle_deg = 360 * turns + np.random.default_rng(blades).normal(0, jitter * (100 / rpm) ** 2, len(turns)) * (
            turns >= noisy_from
        )
        columns = np.pad([torque_knm, angle_deg], ((0, 0), (240 * rest_turns, 0)))
        rows = np.column_stack((np.arange(columns.shape[1]) / 4 / rpm, *columns))
        np.savetxt(tmp_path / "a.csv", rows, "%.8f", ",", header="time_s,torque_knm,angle_deg", comments="")
        (tmp_path / "a.toml").write_text(SHIP.format(rpm=rpm, blades=blades))
        return shaftline.json("ice", "measure", tmp_path / "a.csv", "--ship", tmp_path / "a.toml")

    return measure


@pytest.mark.parametrize(("rpm", "blades", "contact"), [(100, 4, 0.5), (160, 5, 1.0), (70, 3, 0.75)])
def test_more_noise_narrows_the_band_and_the_bound_holds(milled, rpm, blades, contact):
    results = [milled(rpm, blades, contact, jitter=jitter) for jitter in (0.0, 0.03, 0.1)]
    bandwidths_hz = [result["bandwidth_hz"] for result in results]
    assert bandwidths_hz[0] == approx(4.5 * blades * rpm / 60, rel=0.01)
    assert bandwidths_hz[0] > bandwidths_hz[1] > bandwidths_hz[2]
    assert results[0]["peak_ice_torque_knm"] == approx(80, rel=0.03)
    for result in results:
        assert result["impact_count"] == 36
        assert result["peak_ice_torque_knm"] == approx(80, abs=result["peak_uncertainty_knm"])


def test_hum_is_shut_out_though_the_record_starts_at_rest(milled):
    result = milled(100, 4, 1.0, hum_knm=30, rest_turns=60)
    assert result["bandwidth_hz"] < 0.8 * 3.7 * 4 * 100 / 60
    assert result["noise_knm"] < 0.25 * result["threshold_knm"]


def test_noise_that_no_bandwidth_cures_is_named(milled):
    assert "the noise reaches" in " ".join(milled(100, 4, 1.0, jitter=1.0)["warnings"])


@pytest.mark.parametrize("every_turns", [3, 4, 8])
def test_much_ice_is_not_taken_for_noise(milled, every_turns):
    result = milled(100, 4, 0.5, starts=range(0, 80, every_turns))
    assert result["bandwidth_hz"] == 30
    assert (
        ("never pauses" in " ".join(result["warnings"]))
        == (result["peak_uncertainty_knm"] is None)
        == (every_turns < 8)
    )


def test_a_burst_of_noise_is_not_taken_for_ice_in_silence(milled):
    result = milled(100, 4, 0.5, starts=(), jitter=0.1, noisy_from=70)
    assert not result["impact_count"] or "the noise reaches" in " ".join(result["warnings"])
