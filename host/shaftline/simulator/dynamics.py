"""The equations of motion: engine and governor, shaft line, propeller and hull."""

import math
from typing import NamedTuple

import numpy as np

from ..base.arrays import Floats
from ..base.compiled import compiled
from ..ice import Milling, milling_torque_nm

STEPS_PER_SECOND = 8000
STEP_S = 1 / STEPS_PER_SECOND

_FUEL_LIMIT = 1.2
_FUEL_LAG_S = 0.3
_SPEED_FILTER_S = 0.2
_BLADE_ORDER_SHARE = 0.04

# Places in the array of slow states.
ANGLE, ENGINE_ANGLE, SHIP_SPEED, FUEL, INTEGRAL, FILTERED_SPEED = range(6)
# Rows of the result.
OUT_TORQUE_NM, OUT_SPEED_RAD_S, OUT_ANGLE_RAD, OUT_THRUST_N, OUT_SHIP_SPEED_M_S = range(5)


class Plant(NamedTuple):
    """All that stays the same through a run. Torques and speeds are at the propeller's speed."""

    state_step: Floats
    torque_step: Floats
    engine_shares: Floats
    engine_mass: int
    gauge_spring: int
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
    springs = masses - 1
    torques_nm, stepped = np.empty(masses), np.empty(len(line))
    result = np.empty((5, len(ordered_rad_s)))
    for step in range(len(ordered_rad_s)):
        engine_rad_s, propeller_rad_s = line[springs + plant.engine_mass], line[-1]
        gauge_rad_s = 0.5 * (line[springs + plant.gauge_spring] + line[springs + plant.gauge_spring + 1])

        slow[FILTERED_SPEED] += (engine_rad_s - slow[FILTERED_SPEED]) * STEP_S / _SPEED_FILTER_S
        push = plant.governor_gain * direction * (ordered_rad_s[step] - slow[FILTERED_SPEED]) / plant.mcr_speed_rad_s
        integral = slow[INTEGRAL] + push * STEP_S / plant.governor_reset_s
        slow[INTEGRAL] = abs(direction) * min(max(integral, 0.0), _FUEL_LIMIT)
        rack = direction * min(max(slow[INTEGRAL] + push, 0.0), _FUEL_LIMIT)
        slow[FUEL] += (rack - slow[FUEL]) * STEP_S / _FUEL_LAG_S

        engine = slow[FUEL] - plant.friction_share * engine_friction(engine_rad_s / plant.mcr_speed_rad_s)
        for index in range(len(plant.orders)):
            amplitude = plant.unfired_amplitudes[index] + plant.fired_amplitudes[index] * abs(slow[FUEL])
            engine -= amplitude * math.sin(plant.orders[index] * slow[ENGINE_ANGLE])

        inflow_m_s = plant.inflow_share * slow[SHIP_SPEED] * wave_inflow[step]
        thrust, side = blade_section_loads(propeller_rad_s * plant.radius_m, inflow_m_s, plant.pitch_angle_rad)
        wake = 1 + _BLADE_ORDER_SHARE * math.sin(plant.blades * slow[ANGLE])
        thrust_n = plant.blade_force_kg_per_m * thrust * wake
        for mass in range(masses):
            torques_nm[mass] = plant.engine_shares[mass] * engine * plant.mcr_torque_nm
        torques_nm[-1] -= plant.blade_force_kg_per_m * side * wake * plant.radius_m
        torques_nm[-1] -= milling_torque_nm(ice, slow[ANGLE] - ice_from_rad)

        result[OUT_TORQUE_NM, step] = plant.gauge_stiffness_nm_per_rad * line[plant.gauge_spring]
        result[OUT_SPEED_RAD_S, step] = gauge_rad_s
        result[OUT_ANGLE_RAD, step] = slow[ANGLE]
        result[OUT_THRUST_N, step] = thrust_n
        result[OUT_SHIP_SPEED_M_S, step] = slow[SHIP_SPEED]

        for row in range(len(line)):
            total = 0.0
            for column in range(len(line)):
                total += plant.state_step[row, column] * line[column]
            for mass in range(masses):
                total += plant.torque_step[row, mass] * torques_nm[mass]
            stepped[row] = total
        for row in range(len(line)):
            line[row] = stepped[row]
        next_gauge_rad_s = 0.5 * (line[springs + plant.gauge_spring] + line[springs + plant.gauge_spring + 1])
        slow[ANGLE] += 0.5 * (gauge_rad_s + next_gauge_rad_s) * STEP_S
        slow[ENGINE_ANGLE] += 0.5 * (engine_rad_s + line[springs + plant.engine_mass]) * STEP_S
        resistance_n = plant.resistance_kg_per_m * slow[SHIP_SPEED] * abs(slow[SHIP_SPEED])
        slow[SHIP_SPEED] += (thrust_n - resistance_n) / plant.ship_mass_kg * STEP_S
    return result
