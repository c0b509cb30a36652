"""Signals from the closed form of one damped mode, with nothing of the simulator in them."""

import numpy as np
import pytest
from scipy import optimize, signal

from shaftline import analyze

RATE_HZ = 500
MCR_RPM, MCR_MPA = 93.4, 47.09


def response(speed_rpm, critical_rpm, damping):
    ratio = speed_rpm / critical_rpm
    return 2 * damping / (1 - ratio**2 + 2j * damping * ratio)


def running(speed_rpm, order, critical_rpm, peak_mpa, *, damping=0.04, others=((1, 2.0), (4, 3.0), (12, 1.5))):
    """Columns for a shaft whose `order` meets a mode at `critical_rpm`."""
    angle_rad = np.cumsum(speed_rpm) * np.pi / 30 / RATE_HZ
    stress_mpa = np.sign(speed_rpm) * MCR_MPA * (speed_rpm / MCR_RPM) ** 2
    stress_mpa += peak_mpa * np.real(response(speed_rpm, critical_rpm, damping) * np.exp(1j * order * angle_rad))
    stress_mpa += sum(amplitude_mpa * np.sin(other * angle_rad + other) for other, amplitude_mpa in others)
    stress_mpa += np.random.default_rng(1).normal(0, 0.5 if others else 0.01, len(speed_rpm))
    return {"time_s": np.arange(len(speed_rpm)) / RATE_HZ, "stress_mpa": stress_mpa, "speed_rpm": speed_rpm}


def sweep(from_rpm=25, to_rpm=93, duration_s=400):
    return np.linspace(from_rpm, to_rpm, duration_s * RATE_HZ)


@pytest.mark.parametrize(
    ("order", "critical_rpm", "peak_mpa", "speeds", "changes"),
    [
        (6, 55.0, 40.0, sweep(), {}),
        (6, 47.3, 25.0, sweep(90, 25, 200), {}),
        (7, 61.0, 12.0, sweep(-25, -80), {}),
        (2.5, 58.0, 30.0, sweep(), {"strokes = 2": "strokes = 4"}),
        (9.6, 52.0, 30.0, sweep(), {"strokes = 2": "strokes = 4\ngear_ratio = 3.2"}),
    ],
    ids=["run-up", "quick run-down", "astern", "four-stroke", "geared"],
)
def test_a_resonance_is_found_among_noise_and_other_orders(
    table, tanker, edited, order, critical_rpm, peak_mpa, speeds, changes
):
    result = analyze(table(**running(speeds, order, critical_rpm, peak_mpa)), edited(tanker, changes))
    (found,) = result["resonances"]
    assert found["order"] == order
    assert found["speed_rpm"] == pytest.approx(critical_rpm, rel=0.01)
    assert found["frequency_hz"] == pytest.approx(order * critical_rpm / 60, rel=0.01)
    assert found["amplitude_mpa"] == pytest.approx(peak_mpa, rel=0.03)
    assert result["barred_ranges"] == []


def test_a_mode_integrated_in_time_through_a_slow_run_up(table, tanker):
    speed_rpm, omega, damping = sweep(35, 75, 600), 2 * np.pi * 5.5, 0.03
    columns = running(speed_rpm, 6, 55, 0.0)
    forcing_mpa = 2 * np.sin(6 * np.cumsum(speed_rpm) * np.pi / 30 / RATE_HZ)
    mode = signal.bilinear([omega**2], [1, 2 * damping * omega, omega**2], RATE_HZ)
    columns["stress_mpa"] += signal.lfilter(*mode, forcing_mpa)
    (found,) = analyze(table(**columns), tanker)["resonances"]
    assert (found["order"], found["speed_rpm"]) == (6, pytest.approx(55, rel=0.01))
    assert found["amplitude_mpa"] == pytest.approx(2 / (2 * damping), rel=0.03)


@pytest.mark.parametrize("speed_rpm", [55.0, 82.7])
def test_steady_running_has_no_resonance(table, tanker, speed_rpm):
    wandering_rpm = speed_rpm * (1 + 0.004 * np.sin(np.arange(120 * RATE_HZ) / RATE_HZ))
    result = analyze(table(**running(wandering_rpm, 6, 55, 30)), tanker)
    assert result["resonances"] == [] and result["barred_ranges"] == []
    (run,) = result["steady_runs"]
    torque_knm = 787.65 * (speed_rpm / MCR_RPM) ** 2
    assert (run["speed_rpm"], run["torque_knm"]) == pytest.approx((speed_rpm, torque_knm), rel=2e-3)
    assert (run["power_kw"], run["curve_power_kw"]) == pytest.approx(
        [torque_knm * speed_rpm * np.pi / 30] * 2, rel=3e-3
    )
    assert run["light_running_percent"] == pytest.approx(0, abs=0.1) and run["end_s"] - run["start_s"] > 100


def test_three_steady_runs_are_found_between_their_ramps(table, tanker):
    time_s = np.arange(360 * RATE_HZ) / RATE_HZ
    speed_rpm = np.interp(time_s, [0, 100, 130, 230, 260, 360], [65, 65, 78, 78, 90, 90])
    runs = analyze(table(**running(speed_rpm, 6, 40, 20)), tanker)["steady_runs"]
    assert [run["speed_rpm"] for run in runs] == pytest.approx([65, 78, 90], rel=2e-3)


@pytest.mark.parametrize(("peak_mpa", "damping"), [(70, 0.04), (100, 0.1)], ids=["the least range", "a wider one"])
def test_the_barred_range_follows_the_rule(table, tanker, peak_mpa, damping):
    def excess_mpa(speed_rpm):
        limit_mpa = 760 / 18 * (0.35 + 0.93 * 440**-0.2) * (3 - 2 * (speed_rpm / MCR_RPM) ** 2)
        return peak_mpa * abs(response(speed_rpm, 50, damping)) - limit_mpa

    factor = (18 - 50 / MCR_RPM) / 16
    expected = (
        min(optimize.brentq(excess_mpa, 30, 50), 50 / factor),
        max(optimize.brentq(excess_mpa, 50, 70), 50 * factor),
    )
    result = analyze(table(**running(sweep(), 6, 50, peak_mpa, damping=damping, others=())), tanker)
    (barred,) = result["barred_ranges"]
    assert (barred["from_rpm"], barred["to_rpm"]) == pytest.approx(expected, rel=0.01)
    (passage,) = result["passages"]
    assert passage["duration_s"] == pytest.approx((barred["to_rpm"] - barred["from_rpm"]) * 400 / 68, abs=0.5)
    assert passage["kind"] == "up" and 0.9 * result["damage"] < passage["damage"] < result["damage"]


def test_over_the_transient_limit_fails(shaftline, table, tanker):
    outcome = shaftline("analyze", table(**running(sweep(), 6, 50, 112, others=())), "--ship", tanker, "--strict")
    assert outcome.code == 1 and "over the transient limit" in outcome.err


@pytest.mark.parametrize(("calculated_hz", "agrees"), [(5.35, True), (5.0, False)])
def test_a_measured_frequency_stands_beside_the_model_s(table, tanker, edited, calculated_hz, agrees):
    stiffness = (2 * np.pi * calculated_hz) ** 2 / (1 / 40_000 + 1 / 25_000) / 1e3
    model = f"""[drivetrain]
mass = [
    {{ name = "engine", inertia_kg_m2 = 40000, stiffness_knm_per_rad = {stiffness} }},
    {{ name = "propeller", inertia_kg_m2 = 25000 }},
]"""
    result = analyze(table(**running(sweep(), 6, 55, 40)), edited(tanker, add=model))
    (row,) = result["natural_frequencies"]
    assert (row["calculated_hz"], row["agrees"]) == (pytest.approx(calculated_hz), agrees)
    assert any("more than 5 %" in warning for warning in result["warnings"]) != agrees


def test_the_thruster_s_strongest_orders_are_those_of_a_plain_fft(measured, examples):
    path = measured / "thruster-ice.csv"
    result = analyze(path, examples / "thruster-bench.toml", time="1:s", angle="6:deg", torque="8:Nm")
    torque_nm = np.loadtxt(path, delimiter=",", skiprows=1, usecols=7)
    lines_mpa = np.abs(np.fft.rfft(torque_nm)) * 2 / len(torque_nm) * 16e3 / (np.pi * 12**3)
    nearest = np.rint(np.fft.rfftfreq(len(torque_nm), 1e-3) * 60 / 268.95).astype(int)
    # The speed dips at each impact and spreads an order over many lines, so the FFT is summed round each order.
    by_fft = 1 + np.argsort(-np.bincount(nearest, lines_mpa**2)[1:49])
    found = [entry["order"] for entry in result["orders"]]
    assert found[:2] == list(by_fft[:2]) == [12, 4] and set(found[:4]) == set(by_fft[:4])


def test_the_slip_margin_comes_with_a_ship_that_has_a_fit(shaftline, table, tanker, examples):
    path, ship = table(**running(sweep(duration_s=20), 6, 55, 10)), examples / "bulk-carrier-slip.toml"
    assert analyze(path, tanker)["slip"] is None
    slip = analyze(path, ship)["slip"]
    (by_fit,) = (
        part
        for part in shaftline.json("fit", "--ship", ship, "--recording", path).values()
        if isinstance(part, dict) and "least_margin" in part and "time_s" in part
    )
    assert (slip["least_margin"], slip["time_s"]) == pytest.approx((by_fit["least_margin"], by_fit["time_s"]))
