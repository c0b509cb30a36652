"""The steady vibration of every spring against speed, in normal firing and with each cylinder misfiring."""

from dataclasses import dataclass

import numpy as np

from ..base.arrays import RAD_S_PER_RPM, Floats, Integers
from .harmonic import Phasors, forced_torques_nm
from .loads import BladeLoads, EngineLoads
from .model import MassElastic
from .synthesis import half_range

_PHASORS_AT_ONCE = 250_000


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


def forced_response(
    model: MassElastic,
    engine: EngineLoads | None,
    blades: BladeLoads | None,
    speeds_rpm: Floats,
    *,
    misfires: bool = True,
) -> Response:
    orders = shaft_orders(engine, blades)
    cases = 1 + (len(engine.names) if engine and misfires else 0)
    at_once = max(1, _PHASORS_AT_ONCE // (len(model.names) * cases * len(orders)))
    parts = [
        _at_speeds(model, engine, blades, speeds_rpm[first : first + at_once], cases)
        for first in range(0, len(speeds_rpm), at_once)
    ]
    own_knm = 1e-3 / model.speed_ratios[:-1, None, None]
    by_order_knm = own_knm * np.concatenate([part[0] for part in parts], axis=1)
    totals_knm = own_knm * np.concatenate([part[1] for part in parts], axis=2)
    if cases == 1:
        return Response(speeds_rpm, orders, by_order_knm, totals_knm[:, 0], None, None)
    misfiring_knm = totals_knm[:, 1:]
    return Response(
        speeds_rpm, orders, by_order_knm, totals_knm[:, 0], misfiring_knm.max(axis=1), misfiring_knm.argmax(axis=1)
    )


def _at_speeds(
    model: MassElastic, engine: EngineLoads | None, blades: BladeLoads | None, speeds_rpm: Floats, cases: int
) -> tuple[Floats, Floats]:
    """Amplitudes by spring, speed and order; and of their sum, by spring, case and speed."""
    orders, speeds_rad_s = shaft_orders(engine, blades), speeds_rpm[:, None] * RAD_S_PER_RPM
    by_order = np.zeros((len(model.joins), len(speeds_rpm), len(orders)))
    totals = np.zeros((len(model.joins), cases, len(speeds_rpm)))
    # Behind a gear the blades keep no phase with the cranks, so the two amplitudes add.
    is_geared = engine and engine.crank_ratio != 1
    for cranks, propeller in ((engine, None), (None, blades)) if is_geared else ((engine, blades),):
        if cranks or propeller:
            own = shaft_orders(cranks, propeller)
            loads_nm = _loads_nm(len(model.names), cranks, propeller, speeds_rpm, cases if cranks else 1)
            torques_nm = forced_torques_nm(model, speeds_rad_s * own, loads_nm, speeds_rad_s)
            by_order[:, :, np.searchsorted(orders, own)] += np.abs(torques_nm[:, 0])
            totals += half_range(torques_nm, own / (cranks.crank_ratio if cranks else 1))
    return by_order, totals


def _loads_nm(
    masses: int, engine: EngineLoads | None, blades: BladeLoads | None, speeds_rpm: Floats, cases: int
) -> Phasors:
    """By mass, case, speed and order. In case n, cylinder n misfires."""
    orders = shaft_orders(engine, blades)
    loads_nm = np.zeros((masses, cases, len(speeds_rpm), len(orders)), np.complex128)
    if engine:
        columns = np.searchsorted(orders, engine.crank_ratio * engine.orders)
        fired, unfired = np.zeros((2, len(speeds_rpm), len(orders)), np.complex128)
        fired[:, columns] = engine.cylinder_nm(speeds_rpm, fired=True)
        unfired[:, columns] = engine.cylinder_nm(speeds_rpm, fired=False)
        lags = np.zeros((len(engine.masses), len(orders)), np.complex128)
        lags[:, columns] = engine.lags.T
        for case, (mass, lag) in enumerate(zip(engine.masses, lags, strict=True), 1):
            loads_nm[mass] += fired * lag
            if case < cases:
                loads_nm[mass, case] += (unfired - fired) * lag
    if blades:
        loads_nm[-1][..., np.searchsorted(orders, blades.orders)] += np.outer(speeds_rpm**2, blades.phasors_nm_per_rpm2)
    return loads_nm
