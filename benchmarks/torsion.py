"""A sweep of 30 masses, 24 orders and 500 speeds with every misfire, beside openTorsion."""

import sys
import time

import numpy as np
import opentorsion  # type: ignore[import-untyped]
from measuring import judge

from shaftline.base.arrays import RAD_S_PER_RPM, Floats
from shaftline.ship.file import parse_ship
from shaftline.ship.particulars import Particulars
from shaftline.torsion.loads import engine_loads
from shaftline.torsion.model import mass_elastic
from shaftline.torsion.response import Response, forced_response
from shaftline.torsion.synthesis import half_range

_MASSES, _FIRST_CRANK = 30, 2
_FIRING = [1, 8, 12, 4, 2, 9, 10, 5, 3, 7, 11, 6]
_ORDERS = np.arange(1.0, 25)
_RANDOM = np.random.default_rng(0)
_INERTIAS_KG_M2 = np.append(_RANDOM.uniform(2e3, 2e4, _MASSES - 1), 1.5e5)
_STIFFNESSES_NM_PER_RAD = _RANDOM.uniform(1e9, 3e9, _MASSES - 1)
_TO_HULL, _ACROSS = 2e4, 1e5  # N·m·s/rad
_FIRED_KNM, _UNFIRED_KNM = 400 / _ORDERS, 100 / _ORDERS


def _ship() -> str:
    text = f"[engine]\nstrokes = 2\nfiring_order = {_FIRING}\n[drivetrain]\ndamping_ratio = 0\n"
    for order, fired, unfired in zip(_ORDERS, _FIRED_KNM, _UNFIRED_KNM, strict=True):
        text += f"[[engine.harmonic]]\norder = {order}\nspeed_rpm = [100]\ntorque_knm = [{fired}]\n"
        text += f"misfire_torque_knm = {unfired}\n"
    for mass, inertia in enumerate(_INERTIAS_KG_M2):
        text += f'[[drivetrain.mass]]\nname = "{mass}"\ninertia_kg_m2 = {inertia}\ndamping_nm_s_per_rad = {_TO_HULL}\n'
        if mass < _MASSES - 1:
            text += f"stiffness_knm_per_rad = {_STIFFNESSES_NM_PER_RAD[mass] / 1e3}\n"
            text += f"spring_damping_nm_s_per_rad = {_ACROSS}\n"
        if 0 <= mass - _FIRST_CRANK < len(_FIRING):
            text += f"cylinder = {mass - _FIRST_CRANK + 1}\n"
    return text


def _ours(speeds_rpm: Floats) -> Response:
    particulars = Particulars(parse_ship(_ship(), "benchmark"))
    return forced_response(mass_elastic(particulars), engine_loads(particulars), None, speeds_rpm)


def _peers_knm(speeds_rpm: Floats) -> tuple[Floats, float]:
    """By case, speed and spring; and the time that it took. It has no synthesis, so ours does that, untimed."""
    assembly = opentorsion.Assembly(
        [opentorsion.Shaft(node, node + 1, k=k, c=_ACROSS) for node, k in enumerate(_STIFFNESSES_NM_PER_RAD)],
        [opentorsion.Disk(node, inertia, c=_TO_HULL) for node, inertia in enumerate(_INERTIAS_KG_M2)],
    )
    lags = np.exp(-1j * np.outer(np.argsort(_FIRING) * 2 * np.pi / len(_FIRING), _ORDERS))
    rad_s, found, spent_s = np.outer(speeds_rpm * RAD_S_PER_RPM, _ORDERS).ravel(), [], 0.0
    for misfiring in range(-1, len(_FIRING)):
        loads_knm = np.zeros((_MASSES, len(_ORDERS)), np.complex128)
        for cylinder, lag in enumerate(lags):
            loads_knm[_FIRST_CRANK + cylinder] = lag * (_UNFIRED_KNM if cylinder == misfiring else _FIRED_KNM)
        start_s = time.perf_counter()
        angles = assembly.ss_response(np.tile(loads_knm, len(speeds_rpm)), rad_s)[0]
        spent_s += time.perf_counter() - start_s
        torques = -np.diff(angles, axis=0) * _STIFFNESSES_NM_PER_RAD[:, None]
        found.append(half_range(torques.reshape(_MASSES - 1, len(speeds_rpm), -1), _ORDERS))
    return np.array(found), spent_s


def main(speeds: int = 500) -> None:
    speeds_rpm = np.linspace(10, 120, speeds)
    _ours(speeds_rpm[:2])  # loads the compiled loop
    start_s = time.perf_counter()
    ours = _ours(speeds_rpm)
    ours_s = time.perf_counter() - start_s
    peers_knm, peer_s = _peers_knm(speeds_rpm)
    assert ours.misfiring_knm is not None
    pairs = (ours.total_knm, peers_knm[0]), (ours.misfiring_knm, peers_knm[1:].max(axis=0))
    difference = max(np.abs(one / other - 1).max() for one, other in pairs)
    print(f"{_MASSES} masses, {len(_ORDERS)} orders, {speeds} speeds; normal firing and {len(_FIRING)} misfires")
    judge("shaftline, with the sum of the orders", f"{ours_s:.2f} s", "under 2 s", ours_s < 2)
    ratio = peer_s / ours_s
    judge("openTorsion, without that sum", f"{peer_s:.1f} s, {ratio:.0f} times as long", "10 times", ratio >= 10)
    judge("The greatest difference", f"{difference:.1e}", "0.1 %", difference < 1e-3)


if __name__ == "__main__":
    main(*map(int, sys.argv[1:2]))
