"""The steady vibration of every spring against speed, in normal firing and with each cylinder misfiring."""

from dataclasses import dataclass

import numpy as np

from ..base.arrays import RAD_S_PER_RPM, Floats, Integers
from .harmonic import Phasors, forced_torques_nm
from .loads import BladeLoads, EngineLoads
from .model import MassElastic
from .synthesis import half_range

_PHASORS_AT_ONCE = 500_000


@dataclass(frozen=True)
class Response:
    """Amplitudes at each spring's own speed. A row is a spring, a column a speed of the propeller."""

    speeds_rpm: Floats
    orders: Floats  # a turn of the propeller
    by_order_knm: Floats  # the third axis is the order
    total_knm: Floats  # half the range of all orders together
    misfiring_knm: Floats | None  # the same, with the cylinder that is worst at that spring and speed
    worst_cylinders: Integers | None  # places in `EngineLoads.names`


def shaft_orders(engine: EngineLoads | None, blades: BladeLoads | None) -> Floats:
    of_engine = engine.crank_ratio * engine.orders if engine else np.empty(0)
    return np.union1d(of_engine, blades.orders if blades else [])


@dataclass(frozen=True)
class _Loads:
    """Those that keep their phase to each other. A row is a speed, a column an order."""

    orders: Floats  # a turn of the propeller
    cycle_orders: Floats  # a turn of the shaft that makes them
    normal_nm: dict[int, Phasors]  # by mass
    misfires_nm: list[tuple[int, Phasors]]  # for each cylinder: its mass, and what its misfiring adds there


def forced_response(
    model: MassElastic, engine: EngineLoads | None, blades: BladeLoads | None, speeds_rpm: Floats
) -> Response:
    orders, springs, cases = shaft_orders(engine, blades), len(model.joins), 1 + len(engine.names if engine else ())
    by_order_nm, totals_nm = (
        np.zeros((springs, len(speeds_rpm), len(orders))),
        np.zeros((springs, cases, len(speeds_rpm))),
    )
    # Behind a gear the blades keep no phase with the cranks, so the two amplitudes add.
    is_geared = engine and engine.crank_ratio != 1
    for cranks, propeller in ((engine, None), (None, blades)) if is_geared else ((engine, blades),):
        if cranks or propeller:
            _add_response(
                model, _loads(springs, cranks, propeller, speeds_rpm), speeds_rpm, orders, by_order_nm, totals_nm
            )
    own_knm = 1e-3 / model.speed_ratios[:-1, None, None]
    normal_knm, misfiring_knm = np.split(own_knm * totals_nm, [1], axis=1)
    worst = (misfiring_knm.max(axis=1), misfiring_knm.argmax(axis=1)) if engine else (None, None)
    return Response(speeds_rpm, orders, own_knm * by_order_nm, normal_knm[:, 0], *worst)


def _add_response(
    model: MassElastic, loads: _Loads, speeds_rpm: Floats, orders: Floats, by_order_nm: Floats, totals_nm: Floats
) -> None:
    """Case 0 is normal firing; in case n, cylinder n misfires."""
    cases, columns = 1 + len(loads.misfires_nm), np.searchsorted(orders, loads.orders)
    at_once = max(1, _PHASORS_AT_ONCE // (len(model.names) * cases * len(columns)))
    for first in range(0, len(speeds_rpm), at_once):
        part = slice(first, first + at_once)
        speeds_rad_s = speeds_rpm[part, None] * RAD_S_PER_RPM
        loads_nm = {mass: np.tile(nm[part], (cases, 1, 1)) for mass, nm in loads.normal_nm.items()}
        for case, (mass, added_nm) in enumerate(loads.misfires_nm, 1):
            loads_nm[mass][case] += added_nm[part]
        torques_nm = forced_torques_nm(model, speeds_rad_s * loads.orders, loads_nm, speeds_rad_s)
        by_order_nm[:, part, columns] += np.abs(torques_nm[:, 0])
        totals_nm[:, :, part] += half_range(torques_nm, loads.cycle_orders)


def _loads(propeller: int, engine: EngineLoads | None, blades: BladeLoads | None, speeds_rpm: Floats) -> _Loads:
    orders = shaft_orders(engine, blades)
    loads = _Loads(orders, orders / (engine.crank_ratio if engine else 1), {}, [])

    def spread(phasors: Phasors, own_orders: Floats) -> Phasors:
        among_all = np.zeros((len(speeds_rpm), len(orders)), np.complex128)
        among_all[:, np.searchsorted(orders, own_orders)] = phasors
        return among_all

    if blades:
        loads.normal_nm[propeller] = spread(np.outer(speeds_rpm**2, blades.phasors_nm_per_rpm2), blades.orders)
    if engine:
        fired, unfired = (engine.cylinder_nm(speeds_rpm, fired=fired) for fired in (True, False))
        own_orders = engine.crank_ratio * engine.orders
        for mass, lag in zip(engine.masses.tolist(), engine.lags.T, strict=True):
            loads.normal_nm[mass] = loads.normal_nm.get(mass, 0) + spread(fired * lag, own_orders)
            loads.misfires_nm.append((mass, spread((unfired - fired) * lag, own_orders)))
    return loads
