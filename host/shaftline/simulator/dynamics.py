"""The equations of motion: engine and governor, shaft line, propeller and hull."""

import math
from typing import NamedTuple

import numpy as np

from ..base.arrays import Floats, Integers
from ..base.compiled import compiled
from ..ice import Milling, milling_torque_nm
from ..torsion import Phasors

STEPS_PER_SECOND = 8000
STEP_S = 1 / STEPS_PER_SECOND

FUEL_LIMIT = 1.2
_FUEL_LAG_S = 0.3
_SPEED_FILTER_S = 0.2

# Places in the array of slow states.
ANGLE, ENGINE_ANGLE, SHIP_SPEED, FUEL, INTEGRAL, FILTERED_SPEED = range(6)
# Rows of the result.
OUT_TORQUE_NM, OUT_SPEED_RAD_S, OUT_ANGLE_RAD, OUT_THRUST_N, OUT_SHIP_SPEED_M_S = range(5)


class Cylinders(NamedTuple):
    """The engine's own loads, as phasors of sines. With no orders, the plant's typical ones stand in."""

    half_orders: Integers  # twice each order, rising
    crank_ratio: float
    masses: Integers
    lags: Phasors  # a row a cylinder, a column an order
    by_fuel_nm: Phasors  # the gas torque: a row for each even step of fuel, from none to FUEL_LIMIT
    unfired_nm: Phasors  # likewise, of a cylinder that gets none of that fuel
    inertia_nm_s2: Phasors
    misfiring: int  # a place in `masses`, or −1
    misfiring_share: float  # of the engine's mean torque


class Plant(NamedTuple):
    """All that stays the same through a run. Torques and speeds are at the propeller's speed."""

    state_step: Floats  # both transposed, so that a step runs along their rows
    torque_step: Floats
    engine_shares: Floats
    cylinders: Cylinders
    engine_mass: int
    gauge_spring: int
    gauge_joins: int
    gauge_stiffness_nm_per_rad: float
    mcr_torque_nm: float
    mcr_speed_rad_s: float
    friction_share: float  # of MCR torque, at MCR speed
    orders: Floats
    unfired_amplitudes: Floats  # from compression and the moving parts, as shares of MCR torque
    fired_amplitudes: Floats  # added at full fuel
    governor_gain: float
    governor_reset_s: float
    blades: float
    blade_order_shares: Floats
    blade_phase_rad: float
    radius_m: float  # of the section that stands for the blade
    pitch_angle_rad: float
    blade_force_kg_per_m: float
    inflow_share: float  # of the ship's speed
    resistance_kg_per_m: float
    ship_mass_kg: float


@compiled
def blade_section_loads(tangential_m_s: float, axial_m_s: float, pitch_angle_rad: float) -> tuple[float, float]:
    """Thrust and tangential force of one blade section, per unit of ½·ρ·area, in all four quadrants.

    The pressure force stands normal to the chord. It grows with the sine of the angle of attack, less steeply
    once the section stalls; drag acts along the chord.
    """
    sine, cosine = math.sin(pitch_angle_rad), math.cos(pitch_angle_rad)
    across = tangential_m_s * sine - axial_m_s * cosine
    along = tangential_m_s * cosine + axial_m_s * sine
    squared = across * across + along * along
    if squared == 0.0:
        return 0.0, 0.0
    attached = 1 / (1 + across * across / (0.09 * squared))
    normal = math.sqrt(squared) * across * (0.55 + 0.45 * attached)
    drag = 0.015 * math.sqrt(squared) * along
    return normal * cosine - drag * sine, normal * sine + drag * cosine


@compiled
def engine_friction(speed_ratio: float) -> float:
    """As a share of its value at MCR speed: part dry, part viscous."""
    return 0.5 * math.tanh(speed_ratio / 0.005) + 0.5 * speed_ratio


@compiled
def _add_cylinders(cylinders: Cylinders, angle_rad: float, speed_rad_s: float, fuel: float, torques_nm: Floats) -> None:
    """Astern, each cylinder's torque is the mirror image of that ahead: its cosines change sign."""
    place = min(abs(fuel) / FUEL_LIMIT, 1 - 1e-9) * (len(cylinders.by_fuel_nm) - 1)
    level, half_rad = int(place), 0.5 * cylinders.crank_ratio * angle_rad
    half_turn, turned, reached = complex(math.cos(half_rad), math.sin(half_rad)), 1 + 0j, 0
    for index in range(len(cylinders.half_orders)):
        while reached < cylinders.half_orders[index]:
            turned, reached = turned * half_turn, reached + 1
        moving = cylinders.inertia_nm_s2[index] * speed_rad_s**2
        low, high = cylinders.by_fuel_nm[level, index], cylinders.by_fuel_nm[level + 1, index]
        fired, unfired = low + (high - low) * (place - level) + moving, cylinders.unfired_nm[level, index] + moving
        if speed_rad_s < 0:
            fired, unfired = fired.conjugate(), unfired.conjugate()
        fired, unfired = fired * turned, unfired * turned
        for cylinder in range(len(cylinders.masses)):
            phasor = unfired if cylinder == cylinders.misfiring else fired
            torques_nm[cylinders.masses[cylinder]] += (phasor * cylinders.lags[cylinder, index]).imag


@compiled
def advance(
    plant: Plant,
    line: Floats,
    slow: Floats,
    ordered_rad_s: Floats,
    direction: float,
    wave_inflow: Floats,
    ice: Milling,
    ice_from_rad: float,
) -> Floats:
    """Take one step for each ordered speed. `direction` is 1 ahead, −1 astern, and 0 with the fuel off."""
    masses = len(plant.engine_shares)
    springs, cylinders = masses - 1, plant.cylinders
    torques_nm, stepped = np.empty(masses), np.empty(len(line))
    result = np.empty((5, len(ordered_rad_s)))
    for step in range(len(ordered_rad_s)):
        engine_rad_s, propeller_rad_s = line[springs + plant.engine_mass], line[-1]
        gauge_rad_s = 0.5 * (line[springs + plant.gauge_spring] + line[springs + plant.gauge_joins])

        slow[FILTERED_SPEED] += (engine_rad_s - slow[FILTERED_SPEED]) * STEP_S / _SPEED_FILTER_S
        push = plant.governor_gain * direction * (ordered_rad_s[step] - slow[FILTERED_SPEED]) / plant.mcr_speed_rad_s
        integral = slow[INTEGRAL] + push * STEP_S / plant.governor_reset_s
        slow[INTEGRAL] = abs(direction) * min(max(integral, 0.0), FUEL_LIMIT)
        rack = direction * min(max(slow[INTEGRAL] + push, 0.0), FUEL_LIMIT)
        slow[FUEL] += (rack - slow[FUEL]) * STEP_S / _FUEL_LAG_S

        engine = slow[FUEL] - plant.friction_share * engine_friction(engine_rad_s / plant.mcr_speed_rad_s)
        for index in range(len(plant.orders)):
            amplitude = plant.unfired_amplitudes[index] + plant.fired_amplitudes[index] * abs(slow[FUEL])
            engine -= amplitude * math.sin(plant.orders[index] * slow[ENGINE_ANGLE])

        inflow_m_s = plant.inflow_share * slow[SHIP_SPEED] * wave_inflow[step]
        thrust, side = blade_section_loads(propeller_rad_s * plant.radius_m, inflow_m_s, plant.pitch_angle_rad)
        wake, blade_rad = 1.0, plant.blades * (slow[ANGLE] - plant.blade_phase_rad)
        for index in range(len(plant.blade_order_shares)):
            wake += plant.blade_order_shares[index] * math.sin((index + 1) * blade_rad)
        thrust_n = plant.blade_force_kg_per_m * thrust * wake
        for mass in range(masses):
            torques_nm[mass] = plant.engine_shares[mass] * engine * plant.mcr_torque_nm
        if len(cylinders.half_orders):
            _add_cylinders(cylinders, slow[ENGINE_ANGLE], engine_rad_s, slow[FUEL], torques_nm)
        if cylinders.misfiring >= 0:
            lost_nm = cylinders.misfiring_share * slow[FUEL] * plant.mcr_torque_nm
            torques_nm[cylinders.masses[cylinders.misfiring]] -= lost_nm
        torques_nm[-1] -= plant.blade_force_kg_per_m * side * wake * plant.radius_m
        torques_nm[-1] -= milling_torque_nm(ice, slow[ANGLE] - ice_from_rad)

        result[OUT_TORQUE_NM, step] = plant.gauge_stiffness_nm_per_rad * line[plant.gauge_spring]
        result[OUT_SPEED_RAD_S, step] = gauge_rad_s
        result[OUT_ANGLE_RAD, step] = slow[ANGLE]
        result[OUT_THRUST_N, step] = thrust_n
        result[OUT_SHIP_SPEED_M_S, step] = slow[SHIP_SPEED]

        stepped[:] = 0.0
        for column in range(len(line)):
            state = line[column]
            for row in range(len(line)):
                stepped[row] += plant.state_step[column, row] * state
        for mass in range(masses):
            torque_nm = torques_nm[mass]
            for row in range(len(line)):
                stepped[row] += plant.torque_step[mass, row] * torque_nm
        for row in range(len(line)):
            line[row] = stepped[row]
        next_gauge_rad_s = 0.5 * (line[springs + plant.gauge_spring] + line[springs + plant.gauge_joins])
        slow[ANGLE] += 0.5 * (gauge_rad_s + next_gauge_rad_s) * STEP_S
        slow[ENGINE_ANGLE] += 0.5 * (engine_rad_s + line[springs + plant.engine_mass]) * STEP_S
        resistance_n = plant.resistance_kg_per_m * slow[SHIP_SPEED] * abs(slow[SHIP_SPEED])
        slow[SHIP_SPEED] += (thrust_n - resistance_n) / plant.ship_mass_kg * STEP_S
    return result
