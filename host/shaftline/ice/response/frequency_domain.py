"""The steady response to endless milling, and the rule's short estimate. Source: 305.6(3), 305.6(4) and 305.7(3)."""

from dataclasses import dataclass

import numpy as np

from ...base.arrays import Floats
from ...torsion import Phasors, propeller_load, resonant_speeds_rad_s, spring_torques_nm, steady_states
from ..rule.milling import CASES, Series, milling_series
from .plant import Plant

LEAST_SPEED_SHARE = 0.1  # of MCR speed
_SPEEDS = 200
_ANGLES = 180


@dataclass(frozen=True)
class SpeedSweep:
    """Peaks and amplitudes are indexed by case, speed and spring."""

    speeds_rad_s: Floats
    peaks_nm: Floats
    amplitudes_nm: Floats


def _speeds_rad_s(plant: Plant, least_rad_s: float, most_rad_s: float, orders: list[float]) -> Floats:
    """An even grid, and every resonance exactly, so that no sharp peak falls between."""
    exact = [resonant_speeds_rad_s(plant.model, order) for order in orders]
    named = [plant.mcr_speed_rad_s, plant.bollard_speed_rad_s]
    speeds = np.unique(np.concatenate((np.linspace(least_rad_s, most_rad_s, _SPEEDS), named, *exact)))
    return speeds[(speeds >= least_rad_s) & (speeds <= most_rad_s)]


def open_water_nm(plant: Plant, speeds_rad_s: Floats) -> Floats:
    """Q_opw at each speed in each spring: the amplitudes of the engine's orders, added without regard to phase."""
    total_nm = np.zeros((len(speeds_rad_s), len(plant.model.names) - 1))
    for order, torques_nm in zip(plant.orders, plant.harmonics_nm, strict=True):
        total_nm += np.abs(spring_torques_nm(plant.model, steady_states(plant.model, order * speeds_rad_s, torques_nm)))
    return total_nm


def _ice_response(plant: Plant, series: Series, by_order: dict[int, Phasors]) -> tuple[Floats, Floats]:
    """The greatest and the least torque, as shares of Q_max.

    With the engine at its limit, the mean part slows the line, and a spring carries the share I/I_t of it.
    """
    first = series.first * np.exp(1j * series.first_phase_rad) * by_order[series.order]
    second = series.second * np.exp(1j * series.second_phase_rad) * by_order[2 * series.order]
    most, least = np.full(first.shape, -np.inf), np.full(first.shape, np.inf)
    for turned in np.exp(2j * np.pi * np.arange(_ANGLES) / _ANGLES):
        torques = (first * turned + second * turned**2).imag
        most, least = np.maximum(most, torques), np.minimum(least, torques)
    mean = series.mean * plant.model.engine_side_shares()
    return mean + most, mean + least


def sweep(plant: Plant, ice_torque_nm: float) -> SpeedSweep:
    """Q_peak = Q_emax + Q_opw + Q_ice. The range that gives the amplitude reaches down to the torque before the ice."""
    model, ice_orders = plant.model, [plant.blades * multiple for multiple in (1, 2, 4)]
    least_rad_s = LEAST_SPEED_SHARE * plant.mcr_speed_rad_s
    speeds = _speeds_rad_s(plant, least_rad_s, plant.top_speed_rad_s(), [*ice_orders, *plant.orders])
    by_order = {
        order: spring_torques_nm(model, steady_states(model, order * speeds, propeller_load(model)))
        for order in ice_orders
    }
    engine_nm = np.outer([plant.max_torque_nm(speed) for speed in speeds], model.carried_shares())
    vibration_nm = open_water_nm(plant, speeds)
    extremes = [_ice_response(plant, milling_series(case, plant.blades), by_order) for case in CASES]
    most_nm, least_nm = ice_torque_nm * np.array(extremes).transpose(1, 0, 2, 3)
    return SpeedSweep(
        speeds, engine_nm + vibration_nm + most_nm, vibration_nm + (most_nm - np.minimum(least_nm, 0)) / 2
    )


def resonances_barring_estimate_rad_s(plant: Plant) -> list[float]:
    """Blade-order resonances from 80 % of bollard speed to 120 % of MCR speed."""
    return plant.blade_resonances_between(0.8 * plant.bollard_speed_rad_s, 1.2 * plant.mcr_speed_rad_s)


def estimate_nm(plant: Plant, ice_torque_nm: float) -> Floats | None:
    """Q_r = Q_emax + Q_vib + Q_max·I/I_t in each spring; None where a resonance forbids it.

    Q_emax is taken at bollard speed, and Q_vib is the greatest from there to MCR speed.
    """
    if resonances_barring_estimate_rad_s(plant):
        return None
    slower, faster = sorted((plant.bollard_speed_rad_s, plant.mcr_speed_rad_s))
    vibration_nm = open_water_nm(plant, _speeds_rad_s(plant, slower, faster, list(plant.orders))).max(axis=0)
    engine_nm = plant.max_torque_nm(plant.bollard_speed_rad_s) * plant.model.carried_shares()
    total_nm: Floats = engine_nm + vibration_nm + ice_torque_nm * plant.model.engine_side_shares()
    return total_nm
