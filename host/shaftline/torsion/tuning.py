"""Changes a model as little as will give it the frequencies and the damping that were measured."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from ..base.arrays import RAD_S_PER_RPM, Floats
from ..base.errors import InputError
from ..ship.keys import KEYS
from ..ship.particulars import Particulars
from .model import MassElastic, mass_elastic

MOST_SHIFT = 0.15  # a frequency further from the model's is another mode's, or the model is not of this line
_STEPS = 30


@dataclass(frozen=True)
class MeasuredMode:
    mode: int  # from 0
    frequency_hz: float
    damping_ratio: float | None = None
    speed_rpm: float = 0.0  # at which it was met


def _strain_shares(model: MassElastic, modes: list[int]) -> Floats:
    energies = model.modes.torques_nm[modes] ** 2 * ~model.is_rigid / model.stiffnesses_nm_per_rad
    shares: Floats = energies / energies.sum(axis=1, keepdims=True)
    return shares


def _damping_parts(model: MassElastic, mode: int, speed_rpm: float) -> Floats:
    """What each mass, each spring's viscous damping, each loss factor and the water give to the mode's ratio."""
    angles, rad_s = model.modes.angles_rad[mode], 2 * np.pi * model.modes.frequencies_hz[mode]
    twists = (model.twist_matrix() @ angles) ** 2 * ~model.is_rigid
    across = model.spring_damping_nm_s_per_rad
    # A ring in oil follows its housing in part.
    ring = rad_s * model.inertias_kg_m2[:-1]
    across = np.where(model.is_slipping, across * ring**2 / (across**2 + ring**2), across)
    parts = (
        model.mass_damping_nm_s_per_rad * angles**2,
        across * twists,
        model.loss_factors * model.stiffnesses_nm_per_rad / rad_s * twists,
        [model.propeller_damping_nm_s2 * speed_rpm * RAD_S_PER_RPM * angles[-1] ** 2],
    )
    ratios: Floats = np.concatenate(parts) / (2 * rad_s * (model.inertias_kg_m2 @ angles**2))
    return ratios


def damping_ratio(model: MassElastic, mode: int, speed_rpm: float) -> float:
    """The energy that the mode loses in a radian, over twice what it holds."""
    return float(_damping_parts(model, mode, speed_rpm).sum())


def _least_change(shares: Floats, wanted_ratios: Floats) -> Floats:
    """Factors on the parts, as near 1 as can be, that change each row's whole by about the ratio wanted."""
    factors: Floats = np.exp(np.clip(np.linalg.pinv(shares, rcond=1e-3) @ np.log(wanted_ratios), -0.5, 0.5))
    return factors


def tuned(model: MassElastic, measured: Sequence[MeasuredMode]) -> MassElastic:
    """Each spring changes by its share of the mode's strain energy, and each damping by its share of the loss."""
    modes, wanted_hz = [each.mode for each in measured], np.array([each.frequency_hz for each in measured])
    for _ in range(_STEPS if measured else 0):
        factors = _least_change(_strain_shares(model, modes), (wanted_hz / model.natural_frequencies_hz()[modes]) ** 2)
        model = replace(model, stiffnesses_nm_per_rad=model.stiffnesses_nm_per_rad * factors)
    damped = [each for each in measured if each.damping_ratio]
    if not all(damping_ratio(model, each.mode, each.speed_rpm) for each in damped):
        model = model.with_damping_ratio(1e-3)  # something to scale
    for _ in range(_STEPS if damped else 0):
        parts = np.array([_damping_parts(model, each.mode, each.speed_rpm) for each in damped])
        ratios = parts.sum(axis=1)
        factors = _least_change(parts / ratios[:, None], np.array([each.damping_ratio for each in damped]) / ratios)
        of_masses, of_springs, of_losses, of_water = np.split(factors, 1 + len(model.joins) * np.arange(1, 4))
        model = replace(
            model,
            mass_damping_nm_s_per_rad=model.mass_damping_nm_s_per_rad * of_masses,
            spring_damping_nm_s_per_rad=model.spring_damping_nm_s_per_rad * of_springs,
            loss_factors=model.loss_factors * of_losses,
            propeller_damping_nm_s2=model.propeller_damping_nm_s2 * float(of_water[0]),
        )
    return model


def stated_modes(particulars: Particulars, model: MassElastic) -> list[MeasuredMode]:
    """What the ship file holds of an earlier measurement."""
    key, calculated_hz = KEYS.drivetrain.measured_frequencies_hz, model.natural_frequencies_hz()
    stated = [MeasuredMode(*each) for each in enumerate(particulars.ship.drivetrain.measured_frequencies_hz or [])]
    for each in stated:
        if each.mode >= len(calculated_hz) or abs(each.frequency_hz / calculated_hz[each.mode] - 1) > MOST_SHIFT:
            raise InputError(
                f"{particulars.file.origin}: {key} gives {each.frequency_hz:g} Hz for mode {each.mode + 1}, and the "
                f"model's modes are at {', '.join(f'{hz:.4g}' for hz in calculated_hz[:3])} Hz. Tuning reaches "
                f"{MOST_SHIFT:.0%}: check the unit, and the masses and springs."
            )
        particulars.note(f"{key}[{each.mode + 1}]", each.frequency_hz, "ship file")
    return stated


def measuring_model(particulars: Particulars, found: Sequence[MeasuredMode] = ()) -> MassElastic:
    """The model, tuned to the modes found in a record, and for the others to those that the ship file states."""
    model = mass_elastic(particulars)
    return tuned(model, list({each.mode: each for each in (*stated_modes(particulars, model), *found)}.values()))
