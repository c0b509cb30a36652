"""`shaftline torsion` against published lines, openTorsion and closed forms."""

import numpy as np
import opentorsion
import pytest
from pytest import approx

from shaftline.torsion.synthesis import half_range
from tests.torsion.lines import chain, harmonic, ship_text

LBF_IN_NM = 0.11298


def five_cylinders():
    inertias = [8730, 578, *[4920] * 5, 735, 8136, 82.095, 194.14, 21497]
    return chain(inertias, 1e6 * np.array([18, 1508, *[1344] * 4, 892, 509, 20, 62058, 19377]))


def by_flexibility(inertias, flexibilities):
    return chain(inertias, [1e10 / each if each else None for each in flexibilities])


def turbine():
    """Gunter and Chen (2001), example 8.1, in pounds and inches: name, inertia, stiffness, damping, ratio, joins."""
    rows = [
        ("LP", 1.509e4, 30.51e6, 108.77, 40.0424, "LP gear"),
        ("LP gear", 1.283e4, 203.94e6, 0, 9.4094, "bull gear"),
        ("HP", 2.612e2, 14.26e6, 42.738, 78.2365, "HP gear"),
        ("HP gear", 2.723e4, 24.17e6, 0, 9.4094, "bull gear"),
        ("bull gear", 0.826e6, 826e6, 0, 1, "propeller"),
    ]
    masses = [
        {"name": name, "inertia_kg_m2": j * LBF_IN_NM, "stiffness_knm_per_rad": k * LBF_IN_NM / 1e3}
        | {"damping_nm_s_per_rad": c * LBF_IN_NM, "speed_ratio": ratio, "joins": joins}
        for name, j, k, c, ratio, joins in rows
    ]
    water = {"damping_nm_s_per_rad": 3.86e6 * LBF_IN_NM}
    return [*masses, {"name": "propeller", "inertia_kg_m2": 2.454e6 * LBF_IN_NM} | water]


CONTAINER_SHIP = by_flexibility(
    [1.350, 1.540, 0.3436, 0.0282, 0.1344, 0.0133, 0.0481, 0.9918],
    [5434.78, 389105.06, 7677.54, 0, 62111.80, 60679.61, 456621.00],
)
PATROL_BOAT = by_flexibility(
    [3.16, 0.305, 1.2511, 0.0609, 0.0527, 0.018, 0.018, 0.0273, 0.0438, 0.6593],
    [5128.2051, 277777.7778, 7352.9412, 0, 1142.8571, 0, 0, 23596.0359, 621118.0124],
)


@pytest.mark.parametrize(
    ("masses", "per_minute"),
    [
        (five_cylinders(), [330.08, 502.10, 1872.20]),
        (CONTAINER_SHIP, 60 * np.array([18.53, 48.11, 229.9, 254.94, 552.2])),
        (PATROL_BOAT, [1285.1, 2137.6, 23004.22]),
        (turbine(), [177.7, 220.2, 1282.6]),
    ],
)
def test_published_frequencies(torsion, masses, per_minute):
    result = torsion(ship_text(masses))
    assert 60 * np.array(result["natural_frequencies_hz"][: len(per_minute)]) == approx(per_minute, rel=1e-3)
    assert result["verdict"] == "incomplete"


def test_a_uniform_chain_has_cosines_for_shapes(torsion):
    shapes = torsion(ship_text(chain([10] * 6, [1e5] * 5)))["mode_shapes"]
    for mode, shape in enumerate(shapes, 1):
        cosine = np.cos(mode * np.pi * (np.arange(6) + 0.5) / 6)
        assert np.array(shape) / shape[0] == approx(cosine / cosine[0], abs=1e-9)


def test_a_pinion_with_no_inertia_does_not_spoil_the_first_mode(torsion):
    first_hz = torsion(ship_text(chain([4e4, 1e-9, 2e4], [1e12, 2e7])))["natural_frequencies_hz"][0]
    assert 2 * np.pi * first_hz == approx(np.sqrt((1 / 4e4 + 1 / 2e4) / (1e-12 + 1 / 2e7)))


def test_the_five_cylinder_line_s_forced_response(torsion):
    masses = five_cylinders()
    masses[0]["spring_damping_nm_s_per_rad"], masses[-1]["damping_nm_s_per_rad"] = 2e5, 1.5e5
    for number in range(1, 6):
        masses[1 + number]["cylinder"] = number
    engine = "[engine]\nstrokes = 2\nfiring_order = [1, 4, 3, 2, 5]\n" + harmonic(5, 50)
    result = torsion(ship_text(masses, more=engine), "--rpm", "50,66,80,99")
    assert result["speeds_rpm"] == [50, 66, 80, 99] and result["sections"][8]["name"] == "m8"
    assert result["sections"][8]["torque_knm"] == approx([178.48, 440.04, 157.02, 97.28], rel=1e-4)


def test_the_branched_turbine_equals_opentorsion(torsion):
    speeds_rpm, mcr_nm = np.array([10, 30, 35.5, 44, 85]), 22.24e6 * LBF_IN_NM
    more = f"[engine]\nmcr_speed_rpm = 85\nmcr_torque_knm = {mcr_nm / 1e3}\n[propeller]\nblades = 5"
    text = ship_text(masses := turbine(), "damping_ratio = 0\nblade_order_percent = [10]", more)
    ours = torsion(text, "--rpm", ",".join(map(str, speeds_rpm)))["sections"]

    j, c = ([mass[key] for mass in masses] for key in ("inertia_kg_m2", "damping_nm_s_per_rad"))
    k = [1e3 * mass["stiffness_knm_per_rad"] for mass in masses[:-1]]
    gears = [bull := opentorsion.Gear(1, I=j[4], R=9.4094)]
    shafts, disks = [opentorsion.Shaft(0, 1, k=k[4])], [opentorsion.Disk(0, j[5], c=c[5])]
    for node, rotor, radius in ((2, 0, 40.0424), (6, 2, 78.2365)):
        gears += [
            opentorsion.Gear(node, I=0, R=1, parent=bull),
            wheel := opentorsion.Gear(node + 1, j[rotor + 1], radius),
        ]
        gears.append(opentorsion.Gear(node + 2, I=0, R=9.4094, parent=wheel))
        shafts += [opentorsion.Shaft(node, node + 1, k=k[rotor + 1]), opentorsion.Shaft(node + 2, node + 3, k=k[rotor])]
        disks.append(opentorsion.Disk(node + 3, j[rotor], c=c[rotor]))
    peer, loads_nm = opentorsion.Assembly(shafts, disks, gears), np.zeros((6, len(speeds_rpm)))
    loads_nm[0] = 0.1 * mcr_nm * (speeds_rpm / 85) ** 2
    angles = peer.ss_response(loads_nm, 5 * speeds_rpm * np.pi / 30)[0]
    by_node = peer.T(peer.E()) @ angles
    for section, shaft in zip(ours, (shafts[place] for place in (2, 1, 4, 3, 0)), strict=True):
        twists = by_node[shaft.nl] - by_node[shaft.nr]
        assert section["torque_knm"] == approx(np.abs(shaft.k * twists) / 1e3, rel=1e-6)


def test_two_four_strokes_a_damper_and_a_generator_with_every_misfire(torsion):
    """The matrices are written out here at each part's own speed, and the orders are summed point by point."""
    rows = [("ring", 4, 0, 900, 3, "a1")]
    for engine in "ab":
        rows += [(f"{engine}{n}", 6, 9e6, 0, 3, f"{engine}{n + 1}") for n in (1, 2)]
        rows.append((f"{engine}3", 60, 2e5, 150, 3, "wheel"))
    rows += [("generator", 12, 8e4, 40, 7, "wheel"), ("wheel", 150, 3e6, 0, 1, "propeller")]
    masses = [
        {"name": name, "inertia_kg_m2": j, "stiffness_knm_per_rad": k / 1e3, "spring_damping_nm_s_per_rad": c}
        | {"speed_ratio": ratio, "joins": joins}
        | ({"cylinder": int(name[1]), "crank_lag_deg": 50 * (name[0] == "b")} if name[1].isdigit() else {})
        for name, j, k, c, ratio, joins in rows
    ] + [{"name": "propeller", "inertia_kg_m2": 900}]
    masses[3]["relative_damping"] = 1.1
    loads = {0.5: (3, 40, 1), 1.5: (4, -20, 2), 3.0: (2, 75, 0.5)}
    more = "[engine]\nstrokes = 4\nfiring_order = [1, 3, 2]\nmcr_speed_rpm = 250\nmcr_torque_knm = 60\n" + "".join(
        harmonic(order, knm, f"phase_deg = {deg}\nmisfire_torque_knm = {unfired}")
        for order, (knm, deg, unfired) in loads.items()
    )
    result = torsion(ship_text(masses, "damping_ratio = 0\npropeller_damping_factor = 30", more), "--rpm", "170")

    names, ratios = [mass["name"] for mass in masses], np.array([row[4] for row in rows] + [1.0])
    twist = np.eye(10)[:9]
    for spring, row in enumerate(rows):
        twist[spring, names.index(row[5])] = -row[4] / ratios[names.index(row[5])]
    k, c = (np.array([row[at] for row in rows], complex) for at in (2, 3))
    inertia, crank_rad = np.diag([mass["inertia_kg_m2"] for mass in masses]), np.linspace(0, 4 * np.pi, 20_000)
    water = np.diag([0] * 9 + [30 * 60e3 * (170 / 250) ** 2 / 170])

    def amplitudes_knm(misfiring):
        waves = 0
        for order, (knm, deg, unfired) in loads.items():
            rad_s, pushed = order * 3 * 170 * np.pi / 30, np.zeros(10, complex)
            for place in range(1, 7):
                fires_deg = {"1": 0, "3": 240, "2": 480}[names[place][1]] + 50 * (place > 3)
                own = unfired if place == misfiring else knm * np.exp(1j * np.radians(deg))
                pushed[place] = own * np.exp(-1j * order * np.radians(fires_deg))
            springs = k * (1 + 1j * 1.1 / (2 * np.pi) * (np.arange(9) == 3)) + 1j * rad_s * c
            matrix = twist.T @ np.diag(springs) @ twist - rad_s**2 * inertia + 1j * rad_s * water
            torques = np.where(k == 0, springs, k) * (twist @ np.linalg.solve(matrix, pushed))
            waves = waves + np.outer(torques, np.exp(1j * order * crank_rad)).imag
        return np.ptp(waves, axis=1) / 2

    sections, misfires = result["sections"], np.array([amplitudes_knm(place) for place in range(1, 7)])
    assert [each["torque_knm"][0] for each in sections] == approx(amplitudes_knm(None), rel=3e-4)
    assert [each["misfiring"]["torque_knm"][0] for each in sections] == approx(misfires.max(axis=0), rel=3e-4)
    worst = [f"{place % 3 + 1} of engine {place // 3 + 1}" for place in misfires.argmax(axis=0)]
    assert [each["misfiring"]["cylinder"][0] for each in sections] == worst
    assert [each["mean_torque_knm"] for each in sections[-3:]] == approx([10, 0, 60])


def test_a_rigid_mesh_carries_what_a_very_stiff_one_does(torsion):
    def mesh_knm(stiffness):
        masses = chain([50, 3, 20, 80], [2e5, stiffness, 9e5])
        masses[0] |= {"cylinder": 1, "damping_nm_s_per_rad": 200}
        text = ship_text(masses, more="[engine]\nstrokes = 2\n" + harmonic(2, 1))
        return torsion(text, "--rpm", "100,300,700")["sections"][1]["torque_knm"]

    assert mesh_knm(None) == approx(mesh_knm(1e12), rel=1e-5)


def test_the_sum_of_orders_is_half_its_range():
    random, orders = np.random.default_rng(0), np.arange(1, 25) / 2
    phasors = random.normal(size=(60, 24)) + 1j * random.normal(size=(60, 24))
    phasors[:30, :-1] *= 1e-3
    waves = (phasors @ np.exp(1j * np.outer(orders, np.linspace(0, 4 * np.pi, 30_000)))).imag
    assert half_range(phasors, orders) == approx(np.ptp(waves, axis=1) / 2, rel=6e-4)


@pytest.mark.parametrize("strokes", [2, 4])
def test_a_pressure_curve_gives_the_torque_of_virtual_work(torsion, strokes):
    """Torque is pressure times dV/dα, less the rate of the piston's kinetic energy. A heavy load holds the crank."""
    r, rod, area, kg, rpm = 0.2, 0.9, np.pi * 0.16**2, 150, 300
    fine = np.linspace(-90 * strokes, 90 * strokes, 14_401)
    travel = r * (1 - np.cos(np.radians(fine))) + rod - np.sqrt(rod**2 - (r * np.sin(np.radians(fine))) ** 2)
    lever = np.gradient(travel, np.radians(fine))
    compression = 90 * np.exp(-((fine / 25) ** 2))
    fired = compression + 70 * np.exp(-(((fine - 30) / 12) ** 2)) * (fine > 0)
    moving = -kg * (rpm * np.pi / 30) ** 2 * lever * np.gradient(lever, np.radians(fine))
    step = len(fine) // (90 * strokes)
    engine = (
        f"[engine]\nstrokes = {strokes}\nbore_mm = 320\nstroke_mm = 400\nconnecting_rod_mm = 900\n"
        f"reciprocating_mass_kg = {kg}\n[[engine.pressure]]\nspeed_rpm = {rpm}\n"
        f"angle_deg = {fine[::step].tolist()}\npressure_bar = {fired[::step].tolist()}\n"
    )
    masses = chain([1e-3, 1e7], [1e12])
    masses[0]["cylinder"] = 1
    (section,) = torsion(ship_text(masses, more=engine), "--rpm", rpm)["sections"]
    for found, bar in ((section, fired), (section["misfiring"], compression)):
        assert found["torque_knm"][0] == approx(np.ptp(1e5 * bar * area * lever + moving) / 2e3, rel=3e-3)


def test_harmonics_by_mean_pressure_follow_the_propeller_s_curve(torsion):
    masses = chain([1e-3, 1e7], [1e12])
    masses[0]["cylinder"] = 1
    engine = "[engine]\nstrokes = 2\nmcr_speed_rpm = 100\nmcr_mean_pressure_bar = 20\n[[engine.harmonic]]\norder = 3\n"
    text = ship_text(masses, more=engine + "mean_pressure_bar = [5, 20]\ntorque_knm = [30, 80]")
    assert torsion(text, "--rpm", "50,100")["sections"][0]["torque_knm"] == approx([30, 80])
