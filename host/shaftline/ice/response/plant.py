"""The line, its engine and its governor, as the response to ice needs them. All is at the propeller's speed."""

from dataclasses import dataclass

import numpy as np

from ...base.arrays import RAD_S_PER_RPM, Floats
from ...base.errors import InputError
from ...ship.keys import KEYS
from ...ship.particulars import Particulars
from ...ship.paths import Key
from ...torsion import MassElastic, Phasors, firing_order, mass_elastic, resonant_speeds_rad_s
from ..installation import bollard_speed_rpm, is_fixed_on_diesel

MAX_MASSES = 60
OVERSPEED = 1.05
_FIXED_ON_DIESEL_TORQUE_SHARE = 0.75
_ENGINE = KEYS.ice.engine


@dataclass(frozen=True)
class Plant:
    model: MassElastic
    blades: int
    mcr_speed_rad_s: float
    mcr_torque_nm: float
    bollard_speed_rad_s: float
    curve_speeds_rad_s: Floats
    curve_torques_nm: Floats
    governor_gain: float  # share of MCR torque, per share of MCR speed lost
    governor_reset_s: float
    torque_lag_s: float
    firing_order: float | None  # per turn of the propeller, like `orders`
    crank_ratio: float
    orders: Floats
    harmonics_nm: Phasors  # a row for each order, a column for each mass

    def max_torque_nm(self, speed_rad_s: float) -> float:
        """Q_emax."""
        return float(np.interp(speed_rad_s, self.curve_speeds_rad_s, self.curve_torques_nm))

    def bollard_torque_nm(self) -> float:
        """All that the engine gives at bollard speed, within MCR power."""
        by_power_nm = self.mcr_torque_nm * self.mcr_speed_rad_s / self.bollard_speed_rad_s
        return min(self.max_torque_nm(self.bollard_speed_rad_s), by_power_nm)

    def blade_resonances_between(self, least_rad_s: float, most_rad_s: float) -> list[float]:
        speeds_rad_s: list[float] = resonant_speeds_rad_s(self.model, self.blades).tolist()
        return [speed for speed in speeds_rad_s if least_rad_s <= speed <= most_rad_s]

    def top_speed_rad_s(self) -> float:
        """MCR speed, or 105 % of it if a blade-order resonance lies just above. Source: 305.6(3)."""
        mcr_rad_s = self.mcr_speed_rad_s
        return OVERSPEED * mcr_rad_s if self.blade_resonances_between(mcr_rad_s, 1.2 * mcr_rad_s) else mcr_rad_s


def _is_diesel(particulars: Particulars) -> bool:
    return particulars.ship.engine.type == "diesel"


def plant_keys(particulars: Particulars) -> list[Key[object]]:
    keys: list[Key[object]] = [KEYS.drivetrain.mass, KEYS.engine.type]
    if not particulars.has(KEYS.engine.mcr_torque_knm):
        keys.append(KEYS.engine.mcr_power_kw)
    if particulars.ship.engine.type == "electric" and not particulars.has(_ENGINE.torque_curve):
        keys.append(_ENGINE.max_torque_knm)
    if _is_diesel(particulars):
        keys += [KEYS.engine.cylinders, KEYS.engine.strokes]
        if not particulars.ship.ice.coupling:  # only an elastic coupling excuses a diesel's harmonics
            keys.append(_ENGINE.harmonics)
    return keys


def line_model(particulars: Particulars) -> MassElastic:
    model = mass_elastic(particulars)
    if len(model.names) > MAX_MASSES:
        raise InputError(
            f"{particulars.file.origin}: [drivetrain] has {len(model.names)} masses, and the ice calculations take "
            f"up to {MAX_MASSES}. Join the small ones."
        )
    return model


def plant_of(particulars: Particulars) -> Plant:
    model = line_model(particulars)
    mcr_rad_s = particulars.number(KEYS.engine.mcr_speed_rpm) * RAD_S_PER_RPM
    mcr_torque_nm = 1e3 * particulars.mcr_torque_knm()
    if not 0.02 <= (run_up_s := model.inertias_kg_m2.sum() * mcr_rad_s / mcr_torque_nm) <= 200:
        raise InputError(
            f"{particulars.file.origin}: MCR torque would bring the inertia of [drivetrain] to MCR speed in "
            f"{run_up_s:.3g} s, where ships take from 0.5 to 10. Check inertia_kg_m2 and speed_ratio."
        )
    if not model.damping_matrix().any():
        raise InputError(
            f"{particulars.file.origin}: [drivetrain] has no damping, so its resonances have no peak. Give "
            "damping_ratio, or the damping of its masses and springs."
        )
    crank_ratio = float(model.speed_ratios[model.engine_mass])
    speeds_rpm, torques_knm = _torque_curve(particulars)
    lag_s = 0.1 if particulars.text(KEYS.engine.type) == "electric" else 0.3
    orders, harmonics_nm = _harmonics(particulars, model, crank_ratio)
    return Plant(
        model=model,
        blades=int(particulars.number(KEYS.propeller.blades)),
        mcr_speed_rad_s=mcr_rad_s,
        mcr_torque_nm=mcr_torque_nm,
        bollard_speed_rad_s=bollard_speed_rpm(particulars) * RAD_S_PER_RPM,
        curve_speeds_rad_s=RAD_S_PER_RPM * np.array(speeds_rpm),
        curve_torques_nm=1e3 * np.array(torques_knm),
        governor_gain=particulars.value(_ENGINE.governor_gain),
        governor_reset_s=particulars.value(_ENGINE.governor_reset_s),
        torque_lag_s=particulars.value_or(_ENGINE.torque_lag_s, lag_s),
        firing_order=crank_ratio * firing_order(particulars) if _is_diesel(particulars) else None,
        crank_ratio=crank_ratio,
        orders=orders,
        harmonics_nm=harmonics_nm,
    )


def _torque_curve(particulars: Particulars) -> tuple[list[float], list[float]]:
    """As given; otherwise Q_emax of table 2.17, level from standstill."""
    mcr_rpm, mcr_knm = particulars.number(KEYS.engine.mcr_speed_rpm), particulars.mcr_torque_knm()
    key: str = _ENGINE.max_torque_knm
    if curve := particulars.ship.ice.engine.torque_curve:
        key = _ENGINE.torque_curve
        speeds_rpm, torques_knm = [point.speed_rpm for point in curve], [point.torque_knm for point in curve]
    else:
        is_heavy = is_fixed_on_diesel(particulars)  # it cannot reach MCR speed at bollard, nor so MCR torque
        top_knm = particulars.value_or(
            _ENGINE.max_torque_knm, round((_FIXED_ON_DIESEL_TORQUE_SHARE if is_heavy else 1.0) * mcr_knm, 6)
        )
        speeds_rpm = [min(bollard_speed_rpm(particulars), 0.99 * mcr_rpm), mcr_rpm]
        torques_knm = [top_knm, max(top_knm, mcr_knm) if is_heavy else top_knm]
    at_mcr_knm, at_bollard_knm = np.interp([mcr_rpm, bollard_speed_rpm(particulars)], speeds_rpm, torques_knm)
    if at_mcr_knm < 0.97 * mcr_knm or at_bollard_knm < 0.3 * mcr_knm or max(torques_knm) > 5 * mcr_knm:
        raise InputError(
            f"{particulars.file.origin}: {key} gives {at_bollard_knm:.4g} kN·m at bollard speed, {at_mcr_knm:.4g} at "
            f"MCR speed and {max(torques_knm):.4g} at most, where MCR torque is {mcr_knm:.4g}. Give speeds and "
            "torques at the propeller shaft, in rpm and kN·m."
        )
    return speeds_rpm, torques_knm


def _harmonics(particulars: Particulars, model: MassElastic, crank_ratio: float) -> tuple[Floats, Phasors]:
    engine, driven = particulars.ship.ice.engine, np.flatnonzero(model.engine_shares)
    angles_rad = np.zeros(len(model.names))
    if engine.firing_angles_deg and len(engine.firing_angles_deg) != len(driven):
        raise InputError(
            f"{particulars.file.origin}: {_ENGINE}.firing_angles_deg has {len(engine.firing_angles_deg)} angles, and "
            f"[drivetrain] {len(driven)} driven masses. Give one for each, in their order."
        )
    if engine.firing_angles_deg:
        angles_rad[driven] = np.radians(engine.firing_angles_deg)
    harmonics = engine.harmonics or []
    main_order = firing_order(particulars) if _is_diesel(particulars) else 1.0
    if not engine.firing_angles_deg and any(harmonic.order % main_order for harmonic in harmonics):
        particulars.warn(
            "The engine's minor orders were taken to act in phase on all cylinders. Give a driven mass for each "
            f"cylinder and {_ENGINE}.firing_angles_deg, or give each minor order as its vector sum."
        )
    rows = [
        1e3
        * crank_ratio
        * harmonic.torque_knm
        * model.engine_shares
        * np.exp(1j * (np.radians(harmonic.phase_deg) - harmonic.order * angles_rad))
        for harmonic in harmonics
    ]
    orders = crank_ratio * np.array([harmonic.order for harmonic in harmonics])
    return orders, np.array(rows, np.complex128).reshape(len(rows), len(model.names))
