"""The one torsional model, against openTorsion."""

import numpy as np
import opentorsion
import pytest
from pytest import approx

from shaftline.base.errors import InputError
from shaftline.ship.file import parse_ship
from shaftline.ship.particulars import Particulars
from shaftline.torsion.harmonic import propeller_load, spring_torques_nm, steady_states
from shaftline.torsion.model import mass_elastic

GEARED = """
[drivetrain]
damping_ratio = 0
[[drivetrain.mass]]
name = "motor"
inertia_kg_m2 = 400
stiffness_knm_per_rad = 900
spring_damping_nm_s_per_rad = 700
speed_ratio = 4
[[drivetrain.mass]]
name = "gear"
inertia_kg_m2 = 1160
stiffness_knm_per_rad = 20000
[[drivetrain.mass]]
name = "propeller"
inertia_kg_m2 = 9000
damping_nm_s_per_rad = 40000
"""


@pytest.fixture
def model():
    return mass_elastic(Particulars(parse_ship(GEARED, "geared")))


@pytest.fixture
def peer():
    """The same line, with a pinion of 10 kg·m² and a wheel of 1000 in mesh."""
    pinion = opentorsion.Gear(1, 10, 1)
    return opentorsion.Assembly(
        [opentorsion.Shaft(0, 1, k=9e5, c=700), opentorsion.Shaft(2, 3, k=2e7)],
        [opentorsion.Disk(0, 400), opentorsion.Disk(3, 9000, c=40_000)],
        [pinion, opentorsion.Gear(2, 1000, 4, parent=pinion)],
    )


def test_natural_frequencies_of_a_geared_line(model, peer):
    squares = np.sort(np.linalg.eigvals(np.linalg.solve(peer.M, peer.K)).real)[1:]
    assert model.natural_frequencies_hz() == approx(np.sqrt(squares) / (2 * np.pi))


def test_steady_response_of_a_geared_line(model, peer):
    rad_s = np.array([3.0, 45.0, 170.0, 600.0])
    angles = peer.ss_response(np.outer([0, 0, 1], np.ones(len(rad_s))), rad_s)[0]
    ours = spring_torques_nm(model, steady_states(model, rad_s, propeller_load(model))) / model.speed_ratios[:-1]
    assert np.abs(ours[:, 0]) == approx(np.abs(9e5 * (angles[0] - angles[1])))
    assert np.abs(ours[:, 1]) == approx(np.abs(2e7 * (angles[1] / 4 + angles[2])))


def test_shares(model):
    assert model.engine_side_shares() == approx([6400 / 16560, 7560 / 16560])
    assert model.carried_shares() == approx([1, 1])


def test_damping_only_vibration_leaves_steady_turning_free(model):
    free = model.damping_only_vibration()
    assert (model.damping_matrix() @ np.ones(3))[-1] == approx(40_000)
    assert free.damping_matrix() @ np.ones(3) == approx(np.zeros(3), abs=1e-6)
    vibration = np.array([9000, 0, -6400])  # it carries no momentum
    assert vibration @ free.damping_matrix() @ vibration == approx(vibration @ model.damping_matrix() @ vibration)


def test_speed_at_must_name_a_mass():
    with pytest.raises(InputError, match="speed_at must be one of: motor, gear, propeller"):
        parse_ship(GEARED.replace("damping_ratio = 0", 'speed_at = "wheel"'), "geared")
