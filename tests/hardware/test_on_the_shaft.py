"""Gauge layouts, pickup and budgets, against elementary mechanics."""

import math

import numpy as np
import pytest

from hardware.design import circuit, error_budget, pickup, power_budget, ratings
from hardware.design.circuit import Bridge
from hardware.design.gauges import LAYOUTS

STRAIN = 100e-6
POISSON = 0.29


def strain_along(gauge, load):
    """Plane strain on the surface, x forward and y the way it moves going ahead."""
    # Bending stretches the 0° side; thrust compresses; the engine drags the forward end ahead.
    axial = {"bending": STRAIN * math.cos(math.radians(gauge.around_deg)), "thrust": -STRAIN}.get(load, 0.0)
    shear = STRAIN if load == "torque" else 0.0
    tensor = np.array([[axial, shear], [shear, -POISSON * axial]]) + (load == "heat") * STRAIN * np.eye(2)
    along = np.array([math.cos(math.radians(gauge.grid_deg)), math.sin(math.radians(gauge.grid_deg))])
    return along @ tensor @ along


@pytest.mark.parametrize("measures", LAYOUTS)
@pytest.mark.parametrize("load", [*LAYOUTS, "heat"])
def test_a_layout_reads_its_own_load_positive_and_cancels_the_others(measures, load):
    strains = tuple(strain_along(gauge, load) for gauge in LAYOUTS[measures].gauges.values())
    change = circuit.output_mv_per_v(Bridge(strains=strains)) - circuit.output_mv_per_v(Bridge())
    share = (measures == load) * ((1 + POISSON) / 2 if load == "thrust" else 1)
    assert change / (1e3 * ratings.GAUGE_FACTOR * STRAIN) == pytest.approx(share, abs=1e-3)


def test_budgeted_loss_in_leads_and_bias_is_the_solved_circuits():
    strains = (STRAIN, -STRAIN, STRAIN, -STRAIN)
    loaded, at_rest = (Bridge(strains=each, lead_ohm=error_budget.LEAD_OHM) for each in (strains, (0.0,) * 4))
    loss = 1 - (circuit.output_mv_per_v(loaded) - circuit.output_mv_per_v(at_rest)) / (1e3 * 2.1 * STRAIN)
    budgeted = error_budget.lead_loss(error_budget.LEAD_OHM) + error_budget.node_scale_errors()["Bias resistors' load"]
    assert loss == pytest.approx(budgeted, rel=0.01)


def test_bias_resistors_do_not_spoil_the_budget():
    for errors, name in (
        (error_budget.node_scale_errors(), "Bias resistors' load"),
        (error_budget.zero_drifts_microstrain(), "Bias resistors' drift"),
    ):
        total = error_budget.combined(errors)
        del errors[name]
        assert total < 1.01 * error_budget.combined(errors)


def test_three_bridges_last_a_working_day_with_a_busy_radio():
    loads_a = power_budget.cell_loads_a(3, max(ratings.PICO_FROM_CELL_A))
    assert power_budget.life_h(sum(loads_a.values())) > 10


def test_far_from_the_magnet_its_field_is_a_dipoles():
    moment = pickup.REMANENCE_MT * pickup.MAGNET_SIDE_MM**2 * pickup.MAGNET_THICKNESS_MM / (4 * math.pi)
    along_mm, height_mm = 200, 400
    distance_mm = math.hypot(along_mm, height_mm)
    dipole_mt = moment * (3 * (height_mm / distance_mm) ** 2 - 1) / distance_mm**3
    gap_mm = height_mm - pickup.MAGNET_THICKNESS_MM / 2
    assert pickup.field_mt(along_mm, gap_mm) == pytest.approx(dipole_mt, rel=2e-3)


@pytest.mark.parametrize("gap_mm", pickup.GAPS_MM)
def test_pulses_overlap_and_keep_their_order_for_the_worst_switches(gap_mm):
    assert min(pickup.shortest_states_mm(gap_mm)) > 10


def test_far_to_one_side_the_magnets_pulse_is_the_closed_forms():
    """In a dipole's own plane B = μ0·m / (4π·r³), whose slope along a line at distance d peaks at x = d / 2."""
    moment_t_m3, aside_m = 1.3 * 0.02**2 * 0.01 / (4 * math.pi), 5.0
    slope_t_per_m = 1.5 / 1.25**2.5 * moment_t_m3 / aside_m**4
    assert pickup.induced_v(5000, 2.4, loop_cm2=10) / (slope_t_per_m * 2.4 * 1e-3) == pytest.approx(1, rel=1e-3)


@pytest.mark.parametrize("rate_hz", ratings.NOISE_V_BY_RATE_HZ)
@pytest.mark.parametrize("tone_hz", [100, 390])
def test_the_filters_gain_is_that_of_its_running_sums(rate_hz, tone_hz):
    """Three sums of 1024 of the modulator's samples, then the mean of as many outputs as the rate asks."""
    taps = np.convolve(np.convolve(np.ones(1024), np.ones(1024)), np.ones(1024))
    taps = sum(np.pad(taps, (1024 * n, 1024 * (8 - n))) for n in range(4000 // rate_hz))
    gain = abs(taps @ np.exp(2j * np.pi * tone_hz / 4.096e6 * np.arange(len(taps)))) / taps.sum()
    assert error_budget.filter_gain(tone_hz, rate_hz) == pytest.approx(gain, rel=1e-5)
