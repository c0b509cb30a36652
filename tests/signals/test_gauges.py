import numpy as np
import pytest

from shaftline.recording import converter
from shaftline.signals.gauges import bridge
from shaftline.signals.gauges.pickup import SpeedTracker


def test_the_tanker_at_mcr():
    strain = bridge.gauge_strain(0.600, 2.1)
    stress_mpa = bridge.shear_stress_mpa(strain, 82.4)
    assert (1e6 * strain, stress_mpa) == pytest.approx((285.7, 47.09), abs=0.02)
    assert bridge.torque_knm(stress_mpa, 440, 0) == pytest.approx(787.65, rel=2e-4)
    assert bridge.power_kw(787.65, 93.4) == pytest.approx(7700, rel=1e-3)


def test_a_hollow_shaft_against_the_integral_of_its_stress():
    radius_m = np.linspace(0.11, 0.22, 10_001)
    torque_nm = np.trapezoid(50e6 * radius_m / 0.22 * 2 * np.pi * radius_m**2, radius_m)
    assert bridge.torque_knm(50.0, 440, 220) == pytest.approx(torque_nm / 1e3)


@pytest.mark.parametrize("lead_ohm", [1e-6, 0.5, 5])
def test_the_shunt_and_the_leads_against_nodal_analysis(lead_ohm):
    def output_mv_per_v(resistors):
        """Nodes: 0 and 1 are the supply; 2 to 5 the bridge's corners; 6 the node's positive input."""
        conductance = np.zeros((7, 7))
        for a, b, ohm in [(0, 2, lead_ohm), (1, 3, lead_ohm), (4, 6, lead_ohm), *resistors]:
            conductance[np.ix_([a, b], [a, b])] += np.array([[1, -1], [-1, 1]]) / ohm
        volts = np.linalg.solve(conductance[2:, 2:], -conductance[2:, 0])
        return 1e3 * (volts[4] - volts[3])

    def arms(change):
        return [
            (2, 4, 350 * (1 - change)),
            (4, 3, 350 * (1 + change)),
            (2, 5, 350 * (1 + change)),
            (5, 3, 350 * (1 - change)),
        ]

    assert bridge.shunt_mv_per_v(350, 87_150, lead_ohm) == pytest.approx(
        output_mv_per_v([*arms(0), (0, 6, 87_150)]), rel=1e-4
    )
    assert bridge.lead_loss(350, lead_ohm) == pytest.approx(output_mv_per_v(arms(1e-3)), rel=1e-4)
    assert bridge.shunt_mv_per_v(350, 87_150) == pytest.approx(1.002, abs=5e-4)


def test_codes_and_the_datasheets_delays():
    codes = converter.unpack_codes(bytes.fromhex("000001 7fffff ffffff 800000 7ffffe 800001"), 2, 1)
    assert codes.tolist() == [2**23 - 1, -(2**23), 1 - 2**23]
    assert converter.is_clipped(codes).tolist() == [True, True, False]
    assert [converter.filter_delay_s(rate) for rate in (4000, 2000, 1000)] == pytest.approx([375e-6, 500e-6, 750e-6])


def edges_of(turns, time_s, magnets):
    """What two ideal switches make of a shaft's angle."""
    place = turns * magnets % 1
    levels = ((place > 0.50) & (place < 0.52)) + 2 * ((place > 0.51) & (place < 0.53))
    at = np.flatnonzero(np.diff(levels)) + 1
    before, after = levels[at - 1], levels[at]
    return time_s[at], before << 2 | after | np.where(np.array([1, 3, 0, 2])[before] == after, 0x10, 0x20)


def tracked(turns, time_s, magnets=1):
    tracker = SpeedTracker(magnets)
    tracker.add_edges(*edges_of(turns, time_s, magnets))
    return np.interp(time_s, *tracker.take(time_s[-1])[:2])


@pytest.mark.parametrize("magnets", [1, 4])
def test_speed_keeps_its_sign_through_a_reversal(magnets):
    time_s = np.arange(0, 120, 1e-4)
    error_rpm = tracked((60 * time_s - time_s**2 / 2) / 60 + 0.2, time_s, magnets) - (60 - time_s)
    assert np.abs(error_rpm[(time_s > 2) & (time_s < 118)]).max() < 0.05


def test_a_stop_reads_zero_and_so_does_rocking_on_the_magnet():
    time_s = np.arange(0, 100, 1e-4)
    turns = np.where(time_s < 20.515, time_s, 20.515 + 0.012 * np.sin(time_s - 20.515))
    speed_rpm = tracked(turns, time_s)
    assert speed_rpm[time_s < 18] == pytest.approx(60, rel=1e-3)
    assert not speed_rpm[time_s > 23].any()


@pytest.mark.parametrize("magnets", [1, 5])
@pytest.mark.parametrize("edges_at_a_time", [33, 50, 401])
def test_edges_taken_in_bulk_give_the_speed_of_edges_taken_one_by_one(magnets, edges_at_a_time):
    time_s = np.arange(0, 400, 2e-4)
    turns_per_s = np.interp(time_s, [0, 100, 101, 150, 151, 250, 300, 400], [2, 1, 0, 0, 1.5, 2, -2, -1])
    edges_s, codes = edges_of(np.cumsum(turns_per_s) * 2e-4, time_s, magnets)
    edges_s, codes = np.delete(edges_s, [300, 1201, 1202]), np.delete(codes, [300, 1201, 1202])

    def points(count):
        tracker = SpeedTracker(magnets)
        for first in range(0, len(codes), count):
            tracker.add_edges(edges_s[first : first + count], codes[first : first + count])
        return np.array(tracker.take(400)[:2])

    assert np.array_equal(points(edges_at_a_time), points(1))
