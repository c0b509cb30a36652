"""One milling sequence, step by step. Source: 305.6(3) and 305.7(2)."""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ...base.arrays import Floats
from ...base.compiled import compiled
from ...torsion import Phasors, spring_torques_nm, steady_states
from ..rule.milling import Milling, milling_torque_nm
from .plant import Plant

# A shaft that takes this many times as long over the ice as it would at its starting speed has as good as stopped.
_CREEP_FACTOR = 20
_RINGING_PERIODS = 3
TRACE_TIME_S, TRACE_ICE_NM, TRACE_SPEED_RAD_S, TRACE_SPRINGS_NM = range(4)


class _Equations(NamedTuple):
    step_s: float
    steps: Floats  # row n is what state n adds to the next state; then a row for the torque on each mass
    stiffnesses_nm_per_rad: Floats
    inertia_shares: Floats
    engine_shares: Floats
    engine_mass: int
    speed_rad_s: float
    torque_nm: float
    curve_speeds_rad_s: Floats
    curve_torques_nm: Floats
    gain_nm_s_per_rad: float
    reset_s: float
    lag_share: float
    orders: Floats
    harmonics_nm: Phasors
    ringing_steps: int


@dataclass(frozen=True)
class Transient:
    most_nm: Floats  # in each spring
    least_nm: Floats
    least_speed_rad_s: float
    stalled: bool
    trace: Floats  # a row a step, if it was asked for


@compiled
def _mill(
    line: _Equations, state: Floats, ice: Milling, crank_rad: float, most_steps: int, trace: Floats
) -> tuple[Floats, Floats, float, bool, int]:
    """The governor and the water see the line's mean speed. Ice and firing follow their own masses' angles."""
    size, masses = len(state), len(line.engine_shares)
    springs, step_s = masses - 1, line.step_s
    now, following = np.zeros(size + masses), np.empty(size)
    now[:size] = state
    most_nm, least_nm = np.full(springs, -np.inf), np.full(springs, np.inf)
    angle_rad, least_rad_s, engine_nm, integral_nm = 0.0, line.speed_rad_s, line.torque_nm, line.torque_nm
    ringing = step = 0
    while ringing < line.ringing_steps:
        mean_rad_s = 0.0
        for mass in range(masses):
            mean_rad_s += line.inertia_shares[mass] * now[springs + mass]
        least_rad_s = min(least_rad_s, mean_rad_s)
        for spring in range(springs):
            torque_nm = line.stiffnesses_nm_per_rad[spring] * now[spring]
            most_nm[spring], least_nm[spring] = max(most_nm[spring], torque_nm), min(least_nm[spring], torque_nm)
        if mean_rad_s <= 0.0 or (step >= most_steps and not ringing):
            return most_nm, least_nm, 0.0, True, step

        limit_nm = _along(line.curve_speeds_rad_s, line.curve_torques_nm, mean_rad_s)
        push_nm = line.gain_nm_s_per_rad * (line.speed_rad_s - mean_rad_s)
        integral_nm = min(max(integral_nm + push_nm * step_s / line.reset_s, 0.0), limit_nm)
        engine_nm += (min(max(integral_nm + push_nm, 0.0), limit_nm) - engine_nm) * line.lag_share
        for mass in range(masses):
            now[size + mass] = line.engine_shares[mass] * engine_nm

        # Torques are held over the step, so they are taken at its middle.
        propeller_rad_s, crank_rad_s = now[size - 1], now[springs + line.engine_mass]
        for row in range(len(line.orders)):
            phase_rad = line.orders[row] * (crank_rad + 0.5 * step_s * crank_rad_s)
            turned = complex(math.cos(phase_rad), math.sin(phase_rad))
            for mass in range(masses):
                now[size + mass] += (line.harmonics_nm[row, mass] * turned).real
        ice_nm = milling_torque_nm(ice, angle_rad + 0.5 * step_s * propeller_rad_s)
        now[-1] -= ice_nm + line.torque_nm * (mean_rad_s / line.speed_rad_s) ** 2
        if step < len(trace):
            trace[step, TRACE_TIME_S], trace[step, TRACE_SPEED_RAD_S] = step * step_s, propeller_rad_s
            trace[step, TRACE_ICE_NM] = ice_nm
            for spring in range(springs):
                trace[step, TRACE_SPRINGS_NM + spring] = line.stiffnesses_nm_per_rad[spring] * now[spring]

        following[:] = 0.0
        for source in range(size + masses):
            amount, adds = now[source], line.steps[source]
            if amount != 0.0:
                for target in range(size):
                    following[target] += amount * adds[target]
        for target in range(size):
            now[target] = following[target]
        angle_rad += 0.5 * step_s * (propeller_rad_s + now[size - 1])
        crank_rad += 0.5 * step_s * (crank_rad_s + now[springs + line.engine_mass])
        ringing += 1 if ringing or angle_rad >= ice.length_rad else 0
        step += 1
    return most_nm, least_nm, least_rad_s, False, step


@compiled
def _along(xs: Floats, ys: Floats, x: float) -> float:
    """As numpy.interp, which under numba makes an array at every call."""
    if x <= xs[0]:
        return float(ys[0])
    for index in range(1, len(xs)):
        if x < xs[index]:
            return float(
                ys[index - 1] + (ys[index] - ys[index - 1]) * (x - xs[index - 1]) / (xs[index] - xs[index - 1])
            )
    return float(ys[-1])


class SteadyRunning:
    """The line in open water at one speed and torque, vibrating as its engine makes it, about to meet ice."""

    def __init__(self, plant: Plant, speed_rad_s: float, torque_nm: float, step_s: float) -> None:
        model = plant.model.damping_only_vibration()
        self.plant = plant
        self.step_s = step_s
        # After the ice the line rings on, and the governor drives it back to speed.
        ringing_s = max(_RINGING_PERIODS / model.natural_frequencies_hz()[0], math.tau / speed_rad_s)
        self._line = _Equations(
            step_s,
            np.ascontiguousarray(np.hstack(model.stepper(step_s)).T),
            model.stiffnesses_nm_per_rad,
            model.inertia_shares,
            model.engine_shares,
            model.engine_mass,
            speed_rad_s,
            torque_nm,
            plant.curve_speeds_rad_s,
            plant.curve_torques_nm,
            plant.governor_gain * plant.mcr_torque_nm / plant.mcr_speed_rad_s,
            plant.governor_reset_s,
            -math.expm1(-step_s / plant.torque_lag_s),
            plant.orders,
            plant.harmonics_nm,
            math.ceil(min(ringing_s, 20 * math.tau / speed_rad_s) / step_s),
        )
        twists_rad = torque_nm * model.carried_shares() / model.stiffnesses_nm_per_rad
        self._mean_state = np.concatenate((twists_rad, np.full(len(model.names), speed_rad_s)))
        vibration = [
            steady_states(model, np.array([order * speed_rad_s]), torques_nm)[0]
            for order, torques_nm in zip(plant.orders, plant.harmonics_nm, strict=True)
        ]
        self._vibration = np.array(vibration, np.complex128).reshape(len(vibration), len(self._mean_state))

    def strongest_order(self) -> float:
        """The engine's order that twists any spring most at this speed."""
        torques_nm = np.abs(spring_torques_nm(self.plant.model, self._vibration))
        return float(self.plant.orders[np.argmax(torques_nm.max(axis=1))])

    def mill(self, ice: Milling, crank_rad: float = 0.0, *, traced: bool = False) -> Transient:
        """`crank_rad` is the engine's angle at the first impact, referred to the propeller."""
        line = self._line
        state = self._mean_state + (np.exp(1j * line.orders * crank_rad) @ self._vibration).real
        most_steps = math.ceil(_CREEP_FACTOR * ice.length_rad / line.speed_rad_s / line.step_s)
        trace = np.empty((0, TRACE_SPRINGS_NM + len(line.stiffnesses_nm_per_rad)))
        most_nm, least_nm, least_rad_s, stalled, steps = _mill(line, state, ice, crank_rad, most_steps, trace)
        if traced:
            trace = np.empty((steps, trace.shape[1]))
            _mill(line, state, ice, crank_rad, most_steps, trace)
        return Transient(most_nm, least_nm, least_rad_s, stalled, trace)
