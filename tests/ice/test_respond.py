"""The response to milling, against a closed form, a general solver and a peer library."""

import math
from dataclasses import replace
from itertools import pairwise

import numpy as np
import opentorsion
import pytest
from pytest import approx
from scipy.integrate import solve_ivp

from shaftline.base.arrays import RAD_S_PER_RPM
from shaftline.ice.response import transient
from shaftline.ice.response.methods import stated_response
from shaftline.ice.response.time_domain import starts_of, usual_step_s
from shaftline.ice.response.transient import SteadyRunning
from shaftline.ice.rule.milling import CASES, milling_case, milling_torque_nm

NO_HARMONICS = {"orders": np.zeros(0), "harmonics_nm": np.zeros((0, 2), complex)}


@pytest.fixture
def response(diesel, particulars_of):
    return stated_response(particulars_of(diesel))


def two_mass_torque(times_s, speed_rad_s, pulses, natural_rad_s, damping_ratio):
    """Duhamel's integral, in closed form, of four turns of ramped half sines at a steady speed."""
    height, contact_deg, spacing_deg = pulses
    turn_s = math.tau / speed_rad_s
    contact_s, rate = turn_s * contact_deg / 360, math.pi / (turn_s * contact_deg / 360)
    root = natural_rad_s * complex(-damping_ratio, math.sqrt(1 - damping_ratio**2))
    total = np.zeros(len(times_s), complex)
    for start_s in turn_s * np.arange(0, 4 * 360, spacing_deg) / 360:
        cuts_s = np.clip(turn_s * np.array([0, 1, 3, 4]), start_s, start_s + contact_s)
        for (from_s, to_s), (level, slope) in zip(pairwise(cuts_s), [(0, 1), (1, 0), (4, -1)], strict=True):
            for sign in (1, -1):
                power = sign * 1j * rate - root
                ends_s = np.array([np.full(len(times_s), from_s), np.clip(times_s, from_s, to_s)])
                ramps = (level + slope * ends_s / turn_s) / power - slope / turn_s / power**2
                integrals = ramps * np.exp(power * ends_s - sign * 1j * rate * start_s + root * times_s)
                total += sign / 2j * (integrals[1] - integrals[0])
    return height * natural_rad_s**2 / root.imag * total.imag


@pytest.mark.parametrize("speed_ratio", [0.6, 1.0, 1.7])
@pytest.mark.parametrize(
    ("case", "pulses"), [(1, (0.75, 90, 90)), (2, (1, 135, 90)), (3, (0.5, 45, 45)), (4, (0.5, 45, 90))]
)
def test_time_domain_meets_the_two_mass_closed_form(response, case, pulses, speed_ratio):
    natural_rad_s = math.sqrt(5e7 * (1 / 160e3 + 1 / 80e3))
    speed_rad_s, plant = speed_ratio * natural_rad_s / 4, replace(response.plant, governor_gain=0.0, **NO_HARMONICS)
    milling = milling_case(case, 4, 1.0, 2.0)  # so slight that the speed holds
    run = SteadyRunning(plant, speed_rad_s, 0.0, usual_step_s(plant, speed_rad_s, milling)).mill(milling, traced=True)
    times_s = run.trace[:, transient.TRACE_TIME_S]
    exact = 2 / 3 * two_mass_torque(times_s, speed_rad_s, pulses, natural_rad_s, 0.01)
    finely = 2 / 3 * two_mass_torque(np.linspace(0, times_s[-1], 10_001), speed_rad_s, pulses, natural_rad_s, 0.01)
    assert run.most_nm[0] == approx(finely.max(), rel=0.005)
    assert np.abs(run.trace[:, transient.TRACE_SPRINGS_NM] - exact).max() < 0.005 * finely.max()


def test_speed_drop_governor_curve_and_harmonics_meet_a_general_solver(response):
    plant, mcr_nm, speed = response.plant, 13529e3 / (106 * RAD_S_PER_RPM), 106 * RAD_S_PER_RPM
    milling, crank_rad, damping = milling_case(1, 4, 2e6, 1.5), 0.3, 0.02 / 30.61862 * 5e7
    run = SteadyRunning(plant, speed, 0.8 * mcr_nm, usual_step_s(plant, speed, milling)).mill(
        milling, crank_rad, traced=True
    )

    def slopes(_, state):
        twist, engine, propeller, angle, crank, integral, torque = state
        mean, shaft = (2 * engine + propeller) / 3, 5e7 * twist + damping * (engine - propeller)
        limit, push = np.interp(mean / speed, [0.85, 1], [0.75 * mcr_nm, mcr_nm]), 10 * mcr_nm * (1 - mean / speed)
        load = milling_torque_nm(milling, angle) + 0.8 * mcr_nm * (mean / speed) ** 2
        winding = min(push / 2, 1e3 * (limit - integral))
        return [
            engine - propeller,
            (torque + 5e5 * math.cos(6 * crank) - shaft) / 160e3,
            (shaft - load) / 80e3,
            propeller,
            engine,
            winding,
            (np.clip(integral + push, 0, limit) - torque) / 0.3,
        ]

    firing = 6 * speed
    push = 5e5 * np.exp(6j * crank_rad)
    twist = push / 160e3 / (30.61862**2 - firing**2 + 1j * firing * damping / (160e3 / 3))
    swing = push / 240e3 / (1j * firing) + 1j * firing * twist * np.array([1 / 3, -2 / 3])
    start = [0.8 * mcr_nm / 5e7 + twist.real, *(speed + swing.real), 0, crank_rad, 0.8 * mcr_nm, 0.8 * mcr_nm]
    times_s = run.trace[:, transient.TRACE_TIME_S]
    solved = solve_ivp(slopes, (0, times_s[-1]), start, "LSODA", times_s, rtol=1e-7, atol=1e-9, max_step=0.005).y
    assert run.least_speed_rad_s == approx(((2 * solved[1] + solved[2]) / 3).min(), rel=0.002)
    assert run.least_speed_rad_s < 0.75 * speed
    assert run.most_nm[0] == approx(5e7 * solved[0].max(), rel=0.005)


@pytest.mark.parametrize("ship", ["polar", "diesel"])
def test_halving_the_step_moves_no_peak(request, particulars_of, ship):
    response = stated_response(particulars_of(request.getfixturevalue(ship)))
    for run in response.runs:
        finer = SteadyRunning(response.plant, run.start.speed_rad_s, run.start.torque_nm, run.step_s / 2)
        again = finer.mill(run.milling, float(run.worst_crank_rad[-1]))
        assert max(again.most_nm[-1], -again.least_nm[-1]) == approx(run.peaks_nm[-1], rel=0.002)


def test_the_worst_phase_is_found(response):
    run = next(run for run in response.runs if run.start.name.startswith("engine") and run.case == 4)
    running = SteadyRunning(response.plant, run.start.speed_rad_s, run.start.torque_nm, run.step_s)
    tried = [running.mill(run.milling, crank_rad) for crank_rad in np.linspace(0, math.tau / 6, 240)]
    peaks_nm = [max(each.most_nm[0], -each.least_nm[0]) for each in tried]
    assert run.peaks_nm[0] == approx(max(peaks_nm), rel=0.002)
    assert min(peaks_nm) < 0.99 * max(peaks_nm)


def test_every_speed_that_the_rule_asks(response, edited, diesel, particulars_of):
    def speeds_rpm(plant):
        return {start.name: start.speed_rad_s / RAD_S_PER_RPM for start in starts_of(plant)}

    expected = {"MCR": 106, "bollard": 90.1, "blade order, mode 1": 73.097, "engine order, mode 1": 48.731}
    assert speeds_rpm(response.plant) == approx(expected, 1e-4)
    assert [run.case for run in response.runs] == list(CASES) * 4
    assert starts_of(response.plant)[1].torque_nm == approx(0.75 * 1218.8e3, 1e-4)
    stiffer = stated_response(particulars_of(edited(diesel, {"= 50000": "= 125000"})))  # resonant at 109 % of MCR
    assert speeds_rpm(stiffer.plant)["105 % of MCR"] == approx(111.3)
    assert stiffer.speed_sweep.speeds_rad_s[-1] / RAD_S_PER_RPM == approx(111.3)


def test_frequency_domain_meets_opentorsion(response):
    peer = opentorsion.Assembly(
        [opentorsion.Shaft(0, 1, k=5e7, c=0.02 / 30.61862 * 5e7)],
        [opentorsion.Disk(0, 160e3), opentorsion.Disk(1, 80e3)],
    )

    def torque(node, amplitude, rad_s):
        angles = peer.ss_response(amplitude * np.eye(2)[:, [node]], [rad_s])[0][:, 0]
        return 5e7 * (angles[0] - angles[1])

    sweep, ice_nm, turned = response.speed_sweep, 1e3 * response.ice_torque_knm, np.linspace(0, math.tau, 3601)
    tables = [
        (4, 0.45, 0.36, -90, 0.06),
        (4, 0.9375, 0, -90, 0.0625),
        (8, 0.25, 0.251, -90, 0),
        (4, 0.2, 0.25, 0, 0.05),
    ]
    for case, (order, mean, first, phase_deg, second) in enumerate(tables):
        for index in [*range(0, len(sweep.speeds_rad_s), 25), sweep.peaks_nm[case, :, 0].argmax()]:
            speed = sweep.speeds_rad_s[index]
            waves = first * torque(1, -1, order * speed) * np.exp(1j * (turned + math.radians(phase_deg)))
            waves += second * torque(1, -1, 2 * order * speed) * np.exp(1j * (2 * turned - math.pi / 2))
            engine_nm = 1218.8e3 * np.interp(speed / RAD_S_PER_RPM, [90.1, 106], [0.75, 1])
            expected = engine_nm + abs(torque(0, 5e5, 6 * speed)) + ice_nm * (mean * 2 / 3 + waves.imag.max())
            assert sweep.peaks_nm[case, index, 0] == approx(expected, rel=1e-3)
    assert response.in_frequency[0].speed_rpm == approx(73.097, 1e-3)


def test_the_estimate_adds_the_engines_vibration(edited, diesel, particulars_of, response):
    assert response.estimate is None  # 73.1 rpm is above 80 % of bollard speed
    soft = stated_response(particulars_of(edited(diesel, {"= 50000": "= 20000"})))
    vibration_knm = 500 / 3 / ((6 * 90.1 * RAD_S_PER_RPM) ** 2 / 375 - 1)
    assert soft.estimate[0].peak_knm == approx(914.1 + vibration_knm + soft.ice_torque_knm * 2 / 3, 1e-4)


def test_a_gear_changes_only_the_scale(shaftline, edited, diesel):
    """A four-stroke at twice the speed fires as often, so the propeller cannot tell the two lines apart."""
    changes = {
        "strokes = 2": "strokes = 4",
        "= 160000": "= 40000",
        "= 50000": "= 12500\nspeed_ratio = 2",
        "order = 6, torque_knm = 500": "order = 3, torque_knm = 250",
    }
    direct, geared = (shaftline.json("ice", "respond", "--ship", ship) for ship in (diesel, edited(diesel, changes)))
    for method in ("time_domain", "frequency_domain"):
        for key in ("peak_knm", "amplitude_knm"):
            assert geared["elements"][0][method][key] == approx(direct["elements"][0][method][key] / 2, 1e-6)


def test_firing_angles_cancel_a_minor_order(edited, diesel, particulars_of):
    split = {
        'name = "engine"\ninertia_kg_m2 = 160000': 'name = "fore"\ninertia_kg_m2 = 80000\ndriven = true\n'
        'stiffness_knm_per_rad = 1e9\n[[drivetrain.mass]]\nname = "aft"\ndriven = true\ninertia_kg_m2 = 80000',
        "order = 6": "order = 5",
    }
    in_phase = stated_response(particulars_of(edited(diesel, split)))
    opposed = stated_response(particulars_of(edited(diesel, split, "firing_angles_deg = [0, 180]")))
    at_resonance = np.argmin(np.abs(in_phase.speed_sweep.speeds_rad_s - 30.6186 / 5))
    peaks_nm = [each.speed_sweep.peaks_nm[0, at_resonance, -1] for each in (in_phase, opposed)]
    assert peaks_nm[0] - peaks_nm[1] == approx(5e5 / 3 / 0.02, 1e-3)
    assert "minor orders" in in_phase.particulars.warnings[0] and not opposed.particulars.warnings


def test_a_stall_is_a_finding(shaftline, edited, polar):
    result = shaftline.json("ice", "respond", "--ship", polar)
    assert [run["case"] for run in result["runs"] if run["stalled"]] == [2, 2]
    assert result["stalled"] and "stalls from 140.0 rpm" in result["warnings"][0]
    assert shaftline("ice", "respond", "--ship", polar, "--strict").code == 1
    light = shaftline("ice", "respond", "--ship", edited(polar, {'"PC5"': '"PC7"'}), "--strict")
    assert light.code == 0 and "stall" not in light.out + light.err


def test_what_the_response_needs_is_named(shaftline, edited, diesel, loads_only):
    assert "drivetrain.mass, ice.engine.max_torque_knm" in shaftline.error("ice", "respond", "--ship", loads_only)
    for changes, add, message in (
        ({"harmonics =": "# harmonics ="}, "", "ice.engine.harmonics"),
        ({}, "[drivetrain]\ndamping_ratio = 0", "no damping"),
        ({}, "firing_angles_deg = [0, 120]", "1 driven masses"),
        ({"= 160000": "= 160", "= 80000": "= 80"}, "", "Check inertia_kg_m2"),
    ):
        assert message in shaftline.error("ice", "respond", "--ship", edited(diesel, changes, add))
    assert "torque_curve" in shaftline("ice", "respond", "--ship", diesel).err


def test_report(shaftline, diesel, open_page, tmp_path):
    shaftline.json("ice", "respond", "--ship", diesel, "--report", tmp_path / "respond.html")
    with open_page(tmp_path / "respond.html") as page:
        assert page.locator(".plot.js-plotly-plot").count() == 2
        assert "engine order, mode 1" in page.inner_text("body")
