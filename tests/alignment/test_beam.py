"""The beam against closed forms and against anaStruct."""

import itertools
import math

import numpy as np
import pytest
from anastruct import SystemElements
from pytest import approx
from scipy.integrate import quad

from shaftline.alignment.supports import Supports

G, E_KPA = 9.80665, 206e6
ROUND = {"length_m": 12.0, "outer_diameter_mm": 400}
AREA_M2, EI_KNM2 = math.pi * 0.2**2, E_KPA * math.pi * 0.4**4 / 64
W_KN_PER_M = 7.85 * G * AREA_M2


def at(solver, curve, position_m):
    return curve[solver.beam.stations(position_m)]


def test_two_equal_spans(solved):
    solver, solution = solved(section=[ROUND], bearing=[0, 6, 12])
    assert solution.reactions_kn == approx(W_KN_PER_M * 6 * np.array([3, 10, 3]) / 8, rel=1e-10)
    assert at(solver, solution.curves.moment_knm, 6) == approx(-W_KN_PER_M * 36 / 8, rel=1e-10)


def test_one_span_has_its_deflection_slope_shear_and_stress(solved):
    solver, solution = solved(section=[ROUND], bearing=[0, 12])
    assert at(solver, solution.curves.deflection_mm, 6) == approx(-5e3 * W_KN_PER_M * 12**4 / (384 * EI_KNM2))
    assert solution.aft_slope_mrad == approx(-1e3 * W_KN_PER_M * 12**3 / (24 * EI_KNM2))
    diagrams = solver.diagrams(solution)
    assert diagrams["shear_kn"] == approx(W_KN_PER_M * (6 - diagrams["position_m"]), abs=1e-9)
    assert diagrams["stress_mpa"].max() == approx(1e-3 * W_KN_PER_M * 18 / (math.pi * 0.4**3 / 32))


def test_shear_deformation_adds_timoshenkos_term(solved):
    solver, solution = solved(section=[ROUND], bearing=[0, 12], shear_deformation=True)
    kappa = 6 * 1.25 / (7 + 6 * 0.25)
    sag_m = 5 * W_KN_PER_M * 12**4 / (384 * EI_KNM2) + W_KN_PER_M * 12**2 / (8 * kappa * 82.4e6 * AREA_M2)
    assert at(solver, solution.curves.deflection_mm, 6) == approx(-1e3 * sag_m, rel=1e-9)


def test_a_hollow_taper_against_quadrature(solved):
    taper = ROUND | {"forward_outer_diameter_mm": 700, "inner_diameter_mm": 100, "forward_inner_diameter_mm": 300}
    solver, solution = solved(section=[taper], bearing=[0, 12])

    def ring(x, power):
        return (0.4 + 0.3 * x / 12) ** power - (0.1 + 0.2 * x / 12) ** power

    def weight_moment(x):
        return quad(lambda s: 7.85 * G * math.pi / 4 * ring(s, 2) * (x - s), 0, x)[0]

    aft_kn = weight_moment(12) / 12
    sag_m = quad(
        lambda x: (aft_kn * x - weight_moment(x)) * min(x, 12 - x) / 2 / (E_KPA * math.pi / 64 * ring(x, 4)),
        0,
        12,
        points=[6],
    )[0]
    assert solution.reactions_kn[0] == approx(aft_kn, rel=1e-9)
    assert at(solver, solution.curves.deflection_mm, 6) == approx(-1e3 * sag_m, rel=1e-8)


def test_buoyancy_is_the_weight_of_what_is_displaced(solved):
    keys = {
        "section": [ROUND | {"immersed_in": "sea-water"}, ROUND | {"immersed_in": "oil", "inner_diameter_mm": 200}],
        "mass": [{"name": "p", "position_m": 1, "mass_kg": 7600, "density_kg_m3": 7600, "immersed_in": "sea-water"}],
        "bearing": [2, 22],
    }
    dry_kn, sea_kn = 21 * W_KN_PER_M + 7.6 * G, 1.025 * G * (12 * AREA_M2 + 1)
    oil_kn = 0.9 * G * 12 * AREA_M2
    assert solved(**keys)[1].reactions_kn.sum() == approx(dry_kn - oil_kn - sea_kn)
    half = solved(**keys, condition=[{"name": "half", "immersion": 0.5}])[1]
    assert half.reactions_kn.sum() == approx(dry_kn - oil_kn - sea_kn / 2)


def test_a_positive_moment_lifts_the_aft_end(solved):
    load = {"name": "thrust", "position_m": 3, "moment_knm": 24, "force_kn": -8}
    _, solution = solved(section=[ROUND], bearing=[0, 12], load=[load])
    assert solution.reactions_kn - 6 * W_KN_PER_M == approx([6 - 2, 2 + 2])


def test_a_bearing_that_would_pull_lifts_off(solved):
    _, solution = solved(section=[ROUND], bearing=[0, {"position_m": 6, "offset_mm": -20}, 12])
    assert solution.reactions_kn == approx([6 * W_KN_PER_M, 0, 6 * W_KN_PER_M])
    assert solution.lifts_mm == approx([0, 20 - 5e3 * W_KN_PER_M * 12**4 / (384 * EI_KNM2), 0])


def test_lift_off_finds_the_one_state_that_trying_every_set_of_bearings_finds(solved):
    random, lifted = np.random.default_rng(3), 0
    for _ in range(25):
        bearings = [{"position_m": x, "offset_mm": random.normal(0, 2)} for x in (1, 3, 5.5, 8, 11)]
        solver, solution = solved(section=[ROUND], bearing=bearings)
        found = []
        for touching in itertools.chain(*(itertools.combinations(range(5), size) for size in range(2, 6))):
            if (trial := _on_only(solver, solution, list(touching))) is not None:
                found.append(trial)
        assert len(found) == 1
        assert solution.reactions_kn == approx(found[0], abs=1e-6)
        lifted += (solution.lifts_mm > 0).sum() > 1
    assert lifted > 10


def _on_only(solver, solution, touching):

    supports = Supports(solver.beam, solver.line.bearing_positions_m[touching], np.zeros(len(touching)))
    state = supports.carry(solver.line.loading(solution.condition), solution.offsets_mm[touching])
    heights_mm = state.curves.deflection_mm[solver.supports.stations] - solution.offsets_mm
    reactions_kn = np.zeros(5)
    reactions_kn[touching] = state.reactions_kn
    return reactions_kn if reactions_kn.min() >= 0 and heights_mm.min() > -1e-9 else None


def test_a_hair_of_a_section_changes_nothing(solved):
    pieces = [ROUND | {"length_m": length_m} for length_m in (5.9999, 0.0001, 6)]
    assert solved(section=pieces, bearing=[0, 6, 12])[1].reactions_kn[1] == approx(7.5 * W_KN_PER_M, rel=1e-10)


@pytest.mark.parametrize("seed", range(20))
def test_random_lines_agree_with_anastruct(solved, seed):
    """The peer has no offsets, so a bearing is a spring whose foot is raised: a force of k × offset."""
    random = np.random.default_rng(seed)
    count = int(random.integers(6, 14))
    lengths_m, outer_mm = random.integers(4, 24, count) / 8, random.uniform(300, 800, count)
    inner_mm = outer_mm * random.choice([0, 0.3, 0.6], count)
    nodes_m = np.cumsum([0, *lengths_m])
    supported = np.sort(random.choice(count + 1, int(random.integers(2, 7)), replace=False))
    stiffnesses = random.choice([300.0, 3000.0, 1e6], len(supported))
    offsets_mm, masses_kg = random.normal(0, 0.5, len(supported)), random.uniform(0, 9000, count + 1)
    moment_knm, moment_node = random.normal(0, 50), int(random.integers(count + 1))

    keys = {
        "section": [
            {"length_m": length, "outer_diameter_mm": outer, "inner_diameter_mm": inner}
            for length, outer, inner in zip(lengths_m, outer_mm, inner_mm, strict=True)
        ],
        "bearing": [
            {"position_m": nodes_m[node], "offset_mm": offset, "stiffness_kn_per_mm": stiffness}
            for node, offset, stiffness in zip(supported, offsets_mm, stiffnesses, strict=True)
        ],
        "mass": [{"name": "m", "position_m": x, "mass_kg": kg} for x, kg in zip(nodes_m, masses_kg, strict=True)],
        "load": [{"name": "c", "position_m": nodes_m[moment_node], "moment_knm": moment_knm}],
    }
    solver, ours = solved(lift_off=False, **keys)

    peer, areas_m2 = SystemElements(mesh=8, invert_y_loads=False), math.pi / 4e6 * (outer_mm**2 - inner_mm**2)
    for index in range(count):
        bending = E_KPA * math.pi / 64e12 * (outer_mm[index] ** 4 - inner_mm[index] ** 4)
        peer.add_element([[nodes_m[index], 0], [nodes_m[index + 1], 0]], EA=1e9, EI=bending)
        peer.q_load(7.85 * G * areas_m2[index], index + 1, direction="y")
    down_kn = masses_kg * G / 1e3
    down_kn[supported] -= stiffnesses * offsets_mm
    for node, force_kn in enumerate(down_kn, 1):
        peer.point_load(node, Fy=force_kn)
    for node, stiffness in zip(supported, stiffnesses, strict=True):
        peer.add_support_spring(int(node) + 1, 2, 1e3 * stiffness)
    peer.moment_load(moment_node + 1, -moment_knm)
    peer.solve()
    heights_mm = -1e3 * peer.system_displacement_vector[1::3]
    reactions_kn = stiffnesses * (offsets_mm - heights_mm[supported])

    assert ours.reactions_kn == approx(reactions_kn, rel=1e-3)
    assert at(solver, ours.curves.deflection_mm, nodes_m) == approx(heights_mm, rel=1e-3, abs=1e-6)
    assert ours.reactions_kn.sum() == approx(7.85 * G * areas_m2 @ lengths_m + G * masses_kg.sum() / 1e3, rel=1e-10)
    influence = solver.supports.influence_kn_per_mm()
    assert influence == approx(influence.T, rel=1e-7, abs=1e-7)
    assert influence.sum(axis=1) == approx(0, abs=1e-7)
