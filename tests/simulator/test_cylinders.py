"""The simulator, stepping in time, against the steady calculation of the same loads."""

import numpy as np
import pytest

from shaftline.ship.file import load_ship
from shaftline.ship.particulars import Particulars
from shaftline.simulator.vessel import Order, Vessel
from shaftline.torsion.result.calculation import calculate


def orders_knm(particulars, rpm, orders):
    motion = Vessel(particulars, rpm, 0).advance(Order(rpm, rpm), 80_000)
    window = np.hanning(80_000)
    vibration = (motion.torque_nm - np.average(motion.torque_nm, weights=window)) * window / window.sum()
    return np.abs(np.exp(1j * np.outer(orders, motion.angle_rad)) @ vibration) / 500


def test_the_engine_s_loads_and_a_misfire(examples, edited):
    normal = Particulars(load_ship(examples / "tanker.toml"))
    calculated = calculate(normal, [70.0]).shown.by_order_knm[normal.ship.drivetrain.mass.index(gauged(normal)), 0]
    first, sixth = orders_knm(normal, 70, [1, 6])
    assert sixth == pytest.approx(calculated[5], rel=0.05) and first < 3

    misfiring = Particulars(load_ship(edited(examples / "tanker.toml", add="[simulator]\nmisfiring_cylinder = 3")))
    # The first order of one cylinder's combustion, about 150 kN·m, shared by the inertias; the others make up for it.
    assert 50 < orders_knm(misfiring, 70, [1])[0] < 90


def gauged(particulars):
    return next(mass for mass in particulars.ship.drivetrain.mass if mass.name == "turning wheel")


def test_a_misfire_needs_loads(shaftline, tanker, edited, tmp_path):
    ship = edited(tanker, add="[simulator]\nmisfiring_cylinder = 3")
    error = shaftline.error("simulate", "--ship", ship, "--scenario", "steady", "--out", tmp_path / "a.shaft")
    assert "engine.harmonic" in error
