"""A ship to simulate: what its ship file says, and typical proportions for all that it does not."""

import math
from dataclasses import dataclass, replace

import numpy as np

from ..base.arrays import RAD_S_PER_RPM, Floats
from ..ice import OPEN_WATER, Milling
from ..ship.keys import KEYS
from ..ship.particulars import Particulars
from ..torsion import MassElastic, firing_order, mass_elastic
from . import dynamics
from .cylinders import cylinders_of
from .dynamics import STEP_S, STEPS_PER_SECOND, Plant

_RUN_UP_S = 1.3  # for MCR torque to bring the line's inertia alone to MCR speed
_COASTING_S = 620.0  # the ship's momentum at full speed, over its resistance
_CRITICAL_SPEED_RATIO = 0.55
_ZERO_LIFT_PITCH_RATIO = 0.85
_ADVANCE_RATIO = 0.465
_INFLOW_SHARE = 0.65
_WAVE_INFLOW_SHARE = 0.006
_BLADE_ORDER_SHARE = 0.04
_SETTLING_S = 15


@dataclass(frozen=True)
class Motion:
    """The truth, at every step of the simulation."""

    torque_nm: Floats  # at the gauges
    speed_rad_s: Floats
    angle_rad: Floats
    thrust_n: Floats
    ship_speed_m_s: Floats


@dataclass(frozen=True)
class Order:
    """What the engine is told for the next stretch of time. Zero throughout is fuel off."""

    from_rpm: float
    to_rpm: float


class Vessel:
    def __init__(self, particulars: Particulars, start_rpm: float, seed: int) -> None:
        model = _line(particulars)
        self._plant = plant = _plant(particulars, model)
        self._steps = 0
        self._ice = OPEN_WATER, 0.0
        random = np.random.default_rng([seed, 0])
        self._wave_rad_s = 2 * np.pi / random.uniform(6, 12, 3)
        self._wave_phases_rad = random.uniform(0, 2 * np.pi, 3)

        # Every force goes with the square of speed, so the steady state is a scaled copy of that at MCR.
        speed_rad_s = start_rpm * RAD_S_PER_RPM
        ratio = speed_rad_s / plant.mcr_speed_rad_s
        twists_rad = model.carried_shares() * plant.mcr_torque_nm * ratio**2 / model.stiffnesses_nm_per_rad
        self._line = np.concatenate((twists_rad, np.full(len(model.names), speed_rad_s)))
        self._slow = np.zeros(6)
        self._slow[dynamics.SHIP_SPEED] = _ship_speed_m_s(plant.radius_m, speed_rad_s)
        self._slow[[dynamics.FUEL, dynamics.INTEGRAL]] = ratio**2 + plant.friction_share * dynamics.engine_friction(
            ratio
        )
        self._slow[dynamics.FILTERED_SPEED] = speed_rad_s
        self.advance(Order(start_rpm, start_rpm), _SETTLING_S * STEPS_PER_SECOND)

    @property
    def speed_rpm(self) -> float:
        """As the governor sees it, without the vibration."""
        return float(self._slow[dynamics.FILTERED_SPEED]) / RAD_S_PER_RPM

    def meet_ice(self, milling: Milling) -> None:
        """The propeller starts to mill now."""
        self._ice = milling, float(self._slow[dynamics.ANGLE])

    @property
    def is_milling(self) -> bool:
        milling, from_rad = self._ice
        return milling.blade_torque_nm > 0 and float(self._slow[dynamics.ANGLE]) < from_rad + milling.length_rad

    def advance(self, order: Order, steps: int) -> Motion:
        fractions = np.arange(steps) / steps
        ordered_rad_s = (order.from_rpm + (order.to_rpm - order.from_rpm) * fractions) * RAD_S_PER_RPM
        knots = np.linspace(0, 1, 2 + steps // 400)
        times_s = (self._steps + knots * steps) * STEP_S
        waves = np.sin(np.outer(times_s, self._wave_rad_s) + self._wave_phases_rad).sum(axis=1)
        wave_inflow = np.interp(fractions, knots, 1 + _WAVE_INFLOW_SHARE * waves)
        self._steps += steps
        direction = float(np.sign(order.from_rpm + order.to_rpm))
        return Motion(
            *dynamics.advance(self._plant, self._line, self._slow, ordered_rad_s, direction, wave_inflow, *self._ice)
        )


def _ship_speed_m_s(radius_m: float, speed_rad_s: float) -> float:
    return _ADVANCE_RATIO * speed_rad_s / (2 * math.pi) * (radius_m / 0.35) / _INFLOW_SHARE


def _is_diesel(particulars: Particulars) -> bool:
    return particulars.value(KEYS.engine.type) == "diesel"


def _line(particulars: Particulars) -> MassElastic:
    """The ship file's model, or three masses whose first mode meets the main order at the critical speed."""
    if particulars.has(KEYS.drivetrain.mass):
        # The simulated water damps the propeller, and engine friction is a torque of its own: neither counts twice.
        model = mass_elastic(particulars).damping_only_vibration()
        return replace(model, mass_damping_nm_s_per_rad=np.append(model.mass_damping_nm_s_per_rad[:-1], 0.0))
    mcr_rpm = particulars.number(KEYS.engine.mcr_speed_rpm)
    inertia_kg_m2 = _RUN_UP_S * 1e3 * particulars.mcr_torque_knm() / (mcr_rpm * RAD_S_PER_RPM)
    shape = MassElastic(
        names=("engine", "flywheel", "propeller"),
        inertias_kg_m2=inertia_kg_m2 * np.array([0.45, 0.12, 0.43]),
        stiffnesses_nm_per_rad=np.array([10.0, 1.0]),
        mass_damping_nm_s_per_rad=np.zeros(3),
        spring_damping_nm_s_per_rad=np.zeros(2),
        speed_ratios=np.ones(3),
        engine_shares=np.array([1.0, 0.0, 0.0]),
        gauge_spring=1,
        joins=np.array([1, 2]),
        is_rigid=np.zeros(2, np.bool_),
        loss_factors=np.zeros(2),
    )
    main_order = firing_order(particulars) if _is_diesel(particulars) else particulars.value(KEYS.propeller.blades)
    frequency_hz = (
        main_order
        * particulars.value_or(KEYS.simulator.critical_speed_rpm, round(_CRITICAL_SPEED_RATIO * mcr_rpm, 2))
        / 60
    )
    stiffnesses = shape.stiffnesses_nm_per_rad * (frequency_hz / shape.natural_frequencies_hz()[0]) ** 2
    return replace(shape, stiffnesses_nm_per_rad=stiffnesses).with_damping_ratio(KEYS.drivetrain.damping_ratio.default)


def _engine_orders(particulars: Particulars, speed_ratio: float) -> Floats:
    """Rows of order, unfired amplitude and fired amplitude, for an engine whose own loads are not given."""
    if not _is_diesel(particulars) or particulars.ship.engine.harmonic or particulars.ship.engine.pressure:
        return np.zeros((3, 0))
    main = firing_order(particulars)
    one_cylinder = main / particulars.number(KEYS.engine.cylinders)
    orders = speed_ratio * np.array([main, 2 * main, main / 2, one_cylinder])
    return np.array([orders, [0.12, 0.02, 0.0, 0.0], [0.35, 0.05, 0.02, 0.01]])


def _plant(particulars: Particulars, model: MassElastic) -> Plant:
    mcr_torque_nm = 1e3 * particulars.mcr_torque_knm()
    mcr_speed_rad_s = particulars.number(KEYS.engine.mcr_speed_rpm) * RAD_S_PER_RPM
    radius_m = 0.35 * particulars.value_or(KEYS.propeller.diameter_m, round(64 / mcr_speed_rad_s, 3))  # tips at 32 m/s
    pitch_angle_rad = math.atan(_ZERO_LIFT_PITCH_RATIO / (0.7 * math.pi))
    ship_speed_m_s = _ship_speed_m_s(radius_m, mcr_speed_rad_s)
    # The propeller is sized to take MCR torque at MCR speed, and the hull to take its thrust.
    thrust, side = dynamics.blade_section_loads(
        mcr_speed_rad_s * radius_m, _INFLOW_SHARE * ship_speed_m_s, pitch_angle_rad
    )
    blade_force_kg_per_m = mcr_torque_nm / (side * radius_m)
    thrust_n = blade_force_kg_per_m * thrust
    orders, unfired, fired = _engine_orders(particulars, model.speed_ratios[model.engine_mass])
    run_up_s = float(model.inertias_kg_m2.sum()) * mcr_speed_rad_s / mcr_torque_nm
    friction_share = 0.06 if _is_diesel(particulars) else 0.02
    percents = particulars.ship.drivetrain.blade_order_percent
    state_step, torque_step = model.stepper(STEP_S)
    return Plant(
        state_step=np.ascontiguousarray(state_step.T),
        torque_step=np.ascontiguousarray(torque_step.T),
        engine_shares=model.engine_shares,
        cylinders=cylinders_of(particulars, model, friction_share),
        engine_mass=model.engine_mass,
        gauge_spring=model.gauge_spring,
        gauge_joins=int(model.joins[model.gauge_spring]),
        gauge_stiffness_nm_per_rad=float(model.stiffnesses_nm_per_rad[model.gauge_spring]),
        mcr_torque_nm=mcr_torque_nm,
        mcr_speed_rad_s=mcr_speed_rad_s,
        friction_share=friction_share,
        orders=orders,
        unfired_amplitudes=unfired,
        fired_amplitudes=fired,
        governor_gain=1.5 * run_up_s,
        governor_reset_s=1.5,
        blades=float(particulars.value(KEYS.propeller.blades)),
        blade_order_shares=np.array([_BLADE_ORDER_SHARE]) if percents is None else np.array(percents) / 100,
        blade_phase_rad=math.radians(particulars.ship.drivetrain.blade_phase_deg),
        radius_m=radius_m,
        pitch_angle_rad=pitch_angle_rad,
        blade_force_kg_per_m=blade_force_kg_per_m,
        inflow_share=_INFLOW_SHARE,
        resistance_kg_per_m=thrust_n / ship_speed_m_s**2,
        ship_mass_kg=_COASTING_S * thrust_n / ship_speed_m_s,
    )
