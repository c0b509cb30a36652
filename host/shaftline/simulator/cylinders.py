"""The loads of the torsional calculation, laid out for the simulated engine."""

import numpy as np

from ..base.errors import InputError
from ..ship.keys import KEYS
from ..ship.particulars import Particulars
from ..torsion import MassElastic, engine_loads
from .dynamics import FUEL_LIMIT, Cylinders

_FUEL_STEPS = 240


def cylinders_of(particulars: Particulars, model: MassElastic, friction_share: float) -> Cylinders:
    """The maker's loads hold on the propeller's curve. Off it, a cylinder gives those of the speed with its fuel."""
    loads, number = engine_loads(particulars), particulars.ship.simulator.misfiring_cylinder
    if number and not (loads and str(number) in (name.split()[0] for name in loads.names)):
        raise InputError(
            f"{particulars.file.origin}: {KEYS.simulator.misfiring_cylinder} is {number}, and no such cylinder has "
            "loads. Give [[engine.harmonic]] or [[engine.pressure]], and number the cylinders in [[drivetrain.mass]]."
        )
    if loads is None:
        none, empty = np.empty(0, np.int64), np.empty((0, 0), np.complex128)
        return Cylinders(none, 1.0, none, empty, empty, empty, empty.ravel(), -1, 0.0)
    ratios = np.linspace(0, 1.2, 241)
    fuels = np.linspace(0, FUEL_LIMIT, _FUEL_STEPS + 1)
    speeds_rpm = particulars.number(KEYS.engine.mcr_speed_rpm) * np.interp(
        fuels, ratios**2 + friction_share * (1 + ratios) / 2, ratios
    )
    fired, unfired = (loads.gas_nm(speeds_rpm, fired=fired) for fired in (True, False))
    # With less fuel than turns the engine at all, the cylinders fade to mere compression.
    by_fuel_nm = unfired + (fired - unfired) * np.minimum(fuels / (friction_share / 2), 1)[:, None]
    misfiring = [name.split()[0] for name in loads.names].index(str(number)) if number else -1
    mass = loads.masses[misfiring]
    return Cylinders(
        half_orders=np.rint(2 * loads.orders).astype(np.int64),
        crank_ratio=float(loads.crank_ratio),
        masses=np.ascontiguousarray(loads.masses),
        lags=np.ascontiguousarray(loads.lags.T),
        by_fuel_nm=np.ascontiguousarray(by_fuel_nm),
        unfired_nm=np.ascontiguousarray(unfired),
        inertia_nm_s2=loads.inertia_nm_s2,
        misfiring=misfiring,
        misfiring_share=float(model.engine_shares[mass] / (loads.masses == mass).sum()),
    )
