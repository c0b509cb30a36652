"""The expected values were worked from the rule's text with a calculator, apart from the code."""

import math

import numpy as np
import pytest
from pytest import approx
from scipy import stats

from shaftline.ice.rule import accelerations, blade, joints, loads, shafts, spectrum
from shaftline.ice.rule.classes import POLAR_CLASSES
from shaftline.ice.rule.milling import CASES, TABLE_BLADES, milling_case, milling_series, milling_torque_nm

# For Z = 4, EAR = 0.6, d/D = 0.3, P/D = 0.9 and n = 2/s: the limit diameter, then the load 1 % below and above it.
BACKWARD_OPEN = {
    "PC1": (5.9197, 3527.98, 3694.9), "PC2": (4.9104, 1952.22, 2044.58), "PC3": (3.9572, 1090.11, 1141.68),
    "PC4": (3.0657, 547.223, 573.113), "PC5": (2.2432, 235.421, 246.559), "PC6": (1.8607, 129.194, 135.306),
    "PC7": (1.4995, 72.1412, 75.5544),
}  # fmt: skip
BACKWARD_DUCTED = {
    "PC1": (16, 18188.3, 18885.6), "PC2": (14, 11625.9, 12071.6), "PC3": (12, 7667.77, 7961.74),
    "PC4": (10, 4686.84, 4866.52), "PC5": (8, 2565.8, 2664.17), "PC6": (7, 1626.49, 1688.85),
    "PC7": (6, 1072.74, 1113.87),
}  # fmt: skip
FORWARD = {
    "PC1": (11.4286, 4800.49, 4946.94), "PC2": (10, 3675.38, 3787.5), "PC3": (8.5714, 2700.28, 2782.65),
    "PC4": (7.1429, 1875.19, 1932.4), "PC5": (5.7143, 1200.12, 1236.73), "PC6": (5, 918.844, 946.875),
    "PC7": (4.2857, 675.069, 695.663),
}  # fmt: skip
TORQUE_OPEN = {
    "PC1": (7.2, 5756.74, 6038.27), "PC2": (6.3, 3770.01, 3954.38), "PC3": (5.4, 2312.71, 2425.81),
    "PC4": (4.5, 1297.53, 1360.98), "PC5": (3.6, 639.605, 670.884), "PC6": (3.15, 310.589, 325.778),
    "PC7": (2.7, 190.531, 199.848),
}  # fmt: skip
TORQUE_DUCTED = {
    "PC1": (7.2, 4072.8, 4271.97), "PC2": (6.3, 2667.22, 2797.65), "PC3": (5.4, 1636.2, 1716.22),
    "PC4": (4.5, 917.979, 962.871), "PC5": (3.6, 452.51, 474.639), "PC6": (3.15, 219.407, 230.137),
    "PC7": (2.7, 134.595, 141.177),
}  # fmt: skip


def backward(ice, screw):
    return loads.backward_force_kn(ice, screw, 2.0, icebreaker=False)


def torque(ice, screw):
    return loads.ice_torque_knm(ice, screw, 0.9 * screw.diameter_m, 2.0)


@pytest.mark.parametrize("name", POLAR_CLASSES)
@pytest.mark.parametrize(
    ("formula", "ducted", "table"),
    [
        (backward, False, BACKWARD_OPEN),
        (backward, True, BACKWARD_DUCTED),
        (loads.forward_force_kn, False, FORWARD),
        (loads.forward_force_kn, True, FORWARD),
        (torque, False, TORQUE_OPEN),
        (torque, True, TORQUE_DUCTED),
    ],
)
def test_loads_on_both_sides_of_each_limit_diameter(name, formula, ducted, table):
    limit_m, *expected = table[name]
    screws = [loads.Screw(4, limit_m * side, 0.3 * limit_m * side, 0.6, ducted) for side in (0.99, 1.01)]
    assert [formula(POLAR_CLASSES[name], screw) for screw in screws] == approx(expected, rel=1e-4)


@pytest.mark.parametrize(("depth_m", "factor"), [(3, 1.3), (4, 0.8), (5, 0.6), (6, 0.4), (8, 0.2), (9, 0.1), (20, 0.1)])
def test_immersion_factor_in_each_range(depth_m, factor):
    assert loads.immersion_factor(POLAR_CLASSES["PC5"], depth_m, 2.0) == approx(factor)


def test_load_cycles_by_class_and_position():
    by_class = [loads.load_cycles(ice, "centre", 1.0, 1.0, False) / 1e6 for ice in POLAR_CLASSES.values()]
    assert by_class == [21, 17, 15, 13, 11, 9, 6]
    assert loads.load_cycles(POLAR_CLASSES["PC7"], "pulling", 0.5, 2.0, True) == approx(54e6)


def test_load_cases():
    def forces(ducted, reversing):
        return {case.number: case.force_kn for case in loads.load_cases(800, 1000, ducted, reversing)}

    assert forces(False, True) == {1: 800, 2: 400, 3: 1000, 4: 500, 5: 600}
    assert list(forces(False, False)) == [1, 2, 3, 4]
    assert list(forces(True, True)) == [1, 3, 5]
    assert "0.5 chord" in loads.load_cases(800, 1000, True, False)[1].area


def test_thrusts_and_spindle_torques():
    kinds = [(True, False, True), (True, True, True), (False, False, False), (False, False, True), (False, True, True)]
    assert [loads.bollard_thrust_factor(*kind) for kind in kinds] == [1.25, 1.1, 1.0, 0.85, 0.75]
    assert (loads.design_thrust_kn(500, 100, 200), loads.design_thrust_kn(100, 100, 400)) == approx((720, 600))
    assert loads.least_spindle_torque_knm(800, 1.5) == approx(300)
    assert loads.failure_spindle_torque_knm(1000, 0.5, 1.0, 0.125) == approx(490)
    assert loads.failure_spindle_torque_knm(1000, 0.9, 1.0, 0.24) == approx(270)  # C_spex at its floor
    assert (joints.design_spindle_torque_knm(100, 120), joints.design_spindle_torque_knm(100, 140)) == approx(
        (130, 140)
    )


def test_blade_formulas():
    assert (blade.reference_stress_mpa(245, 590), blade.reference_stress_mpa(550, 750)) == approx((383, 525))
    assert [blade.waiver_strength_mpa(383, 2e7, duct) for duct in (False, True)] == approx([85.6397, 121.134], 1e-5)
    assert [blade.two_slope_factor(200, 50, 2e7, duct) for duct in (False, True)] == approx([0.0695758, 0.100737], 1e-5)
    assert blade.one_slope_factor(4.5, 2e7, 0.75) == approx(0.0700653, 1e-5)
    assert (blade.size_factor(0.1, 0.15), blade.mean_stress_factor(40, 590)) == approx((0.820824, 0.828998), 1e-5)
    names = ("Cu 1", "CU2", "Ni-Al bronze", "cu4", "12Cr 1Ni", "13Cr4Ni", "13cr6ni", "16Cr5Ni", "19Cr-10Ni")
    strengths = [blade.blade_material(name).fatigue_strength_mpa for name in names]
    assert strengths == [84, 84, 120, 113, 144, 156, 156, 168, 132]
    assert blade.blade_material("steel") is None


@pytest.mark.parametrize("shape", [0.75, 1.0])
@pytest.mark.parametrize("slope", [3.0, 4.5, 6.0])
@pytest.mark.parametrize("cycles", [5e6, 3e8])
def test_one_slope_factor_is_miners_sum_over_a_fine_spectrum(shape, slope, cycles):
    edges = np.linspace(0, 3, 300_001)  # the formula does not cut the spectrum off at the load that comes once
    counts = -cycles * np.diff(stats.weibull_min.sf(edges, shape, scale=math.log(cycles) ** (-1 / shape)))
    by_miner = (counts @ ((edges[1:] + edges[:-1]) / 2) ** slope / 1e8) ** (1 / slope)
    assert blade.one_slope_factor(slope, cycles, shape) == approx(by_miner, rel=1e-4)
    shares, counts = spectrum.load_blocks(cycles, shape, 20_000)
    assert blade.one_slope_factor(slope, cycles, shape) == approx((counts @ shares**slope / 1e8) ** (1 / slope), 0.005)


@pytest.mark.parametrize(("ducted", "shape"), [(False, 0.75), (True, 1.0)])
@pytest.mark.parametrize("cycles", [5e6, 2e7, 1e8])
def test_two_slope_miners_sum_meets_the_rules_regression_where_that_holds(ducted, shape, cycles):
    by_miner = blade.two_slope_factor_by_miner(cycles, shape)
    at_the_limit_mpa = 50 / 1.5 / by_miner
    assert by_miner == approx(blade.two_slope_factor(at_the_limit_mpa, 50, cycles, ducted), rel=0.08)


def test_spectrum():
    assert spectrum.load_share(np.array([1, 1e4, 1e8]), 1e8) == approx([1, 0.5, 0])
    assert spectrum.load_share(1e4, 1e8, 0.75) == approx(0.39685, 1e-5)
    shares, counts = spectrum.load_blocks(1e10, blocks=10)
    assert shares[[0, 1, 9]] == approx([1, 0.9, 0.1])
    assert [*counts[:3], counts.sum()] == approx([10, 90, 900, 1e10])


def test_weibull_fit_finds_a_known_distribution_above_a_threshold():
    drawn = stats.weibull_min.rvs(0.8, scale=50, size=200_000, random_state=0)
    peaks = drawn[drawn > 60]
    fit = spectrum.fit_weibull(peaks, np.ones(len(peaks)), 60)
    assert (fit.shape, fit.scale) == approx((0.8, 50), rel=0.04)
    assert fit.reached_once_in(100.0) == approx(np.quantile(peaks, 0.99), rel=0.02)
    assert spectrum.fit_weibull(peaks[:19], np.ones(19), 60) is None
    assert spectrum.fit_weibull(np.full(50, 80.0), np.ones(50), 60) is None


def test_shaft_formulas():
    assert [shafts.moment_share(spans) for spans in (0, 0.5, 1, 1.5, 2, 3)] == [1, 0.625, 0.25, 0.125, 0, 0]
    assert shafts.torsion_diameter_mm(2000, 1.2, 375, 0) == approx(420)
    assert shafts.torsion_diameter_mm(1500, 2.0, 400, 0.5) == approx(420)
    curve = shafts.shaft_curve(420, 700, 1.5, 30)
    assert (curve.low_mpa, curve.high_mpa, curve.long_mpa) == approx((193.99, 60.7001, 53.9557), 1e-5)
    assert curve.cycles_to_failure(np.array([193.99, 60.7001, 53.9557])) == approx([1e4, 3e6, 1e9], 1e-3)
    assert shafts.miner_sum(curve, 150, 2e8) == approx(0.113585, 1e-5)
    assert shafts.shaft_curve(600, 700, 1.5, 0).low_mpa == approx(226.32, 1e-4)  # 0.7 of the tensile strength governs
    assert shafts.shaft_curve(420, 700, 1.5, 2000) is None


def test_friction_and_accelerations():
    assert [joints.fit_friction(*kind) for kind in [(True, False), (False, False), (True, True)]] == [0.13, 0.15, 0.17]
    places = (0, 0.25, 0.5, 1)
    assert [accelerations.vertical_m_per_s2(4, 10, place, False) for place in places] == approx([0.4, 0.3, 0.2, 1.3])
    assert [accelerations.transverse_m_per_s2(1, 3, place, True) for place in places] == approx([1.5, 0.875, 0.25, 1.5])
    assert accelerations.longitudinal_m_per_s2(20, 10, 35, 10, 100) == approx(3.6)


def test_milling_torque_at_known_angles():
    def at(case, blades, *degrees):
        return [milling_torque_nm(milling_case(case, blades, 1000.0, 2.0), math.radians(angle)) for angle in degrees]

    assert at(1, 4, -5, 45, 405, 450, 1395, 1441) == approx([0, 93.75, 750, 0, 93.75, 0], abs=1e-6)
    assert at(2, 4, 472.5, 517.5) == approx([500 + 500, 1000])  # two blades in the ice, then one
    assert at(3, 4, 382.5, 427.5) == approx([500, 500])
    assert at(4, 4, 382.5, 427.5) == approx([500, 0])
    assert at(1, 6, 390) + at(4, 5, 378) + at(3, 3, 442.5) == approx([750, 500, 500])


@pytest.mark.parametrize("blades", TABLE_BLADES)
@pytest.mark.parametrize("case", CASES)
def test_the_rules_series_is_near_that_of_its_half_sines(case, blades):
    """The two tables were typed apart, so a gross slip in either shows here. The rule rounds freely."""
    series, milling = milling_series(case, blades), milling_case(case, blades, 1.0, 2.0)
    torques = [milling_torque_nm(milling, math.tau * (1 + step / 720)) for step in range(720)]
    exact = np.abs(np.fft.rfft(torques)) / 720
    assert series.mean == approx(exact[0], abs=0.09)
    assert (series.first, series.second) == approx(2 * exact[[series.order, 2 * series.order]], abs=0.125)
