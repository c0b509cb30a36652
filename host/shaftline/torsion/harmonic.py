"""The steady vibration of the line under sinusoidal torques."""

from collections.abc import Mapping

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ..base.arrays import Floats
from .model import MassElastic

Phasors = NDArray[np.complex128]
_NUMBERS_AT_ONCE = 500_000


def steady_states(model: MassElastic, frequencies_rad_s: Floats, torques_nm: ArrayLike) -> Phasors:
    """The state's phasors at each frequency above zero, for a phasor of torque on each mass."""
    free, forced = model.state_space()
    pushed = (forced @ np.asarray(torques_nm, np.complex128))[None, :, None]
    parts = np.array_split(frequencies_rad_s, 1 + len(frequencies_rad_s) * free.size // _NUMBERS_AT_ONCE)
    solved = [np.linalg.solve(1j * part[:, None, None] * np.eye(len(free)) - free, pushed) for part in parts]
    return np.concatenate(solved)[:, :, 0].astype(np.complex128)


def spring_torques_nm(model: MassElastic, states: Phasors) -> Phasors:
    return states[..., : len(model.names) - 1] * model.stiffnesses_nm_per_rad


def forced_torques_nm(
    model: MassElastic, frequencies_rad_s: Floats, loads_nm: Mapping[int, Phasors], speeds_rad_s: Floats | float = 0.0
) -> Phasors:
    """Each spring's torque, along the first axis, for loads on some of the masses. The other axes broadcast.

    Each branch is folded into the mass that it joins, as one dynamic stiffness and one load, and unfolded again
    from the propeller. The work grows only in step with the masses. The speed sets the propeller's damping.
    """
    turning = 1j * frequencies_rad_s
    held = [
        turning * (turning * inertia + damping)
        for inertia, damping in zip(model.inertias_kg_m2, model.mass_damping_nm_s_per_rad, strict=True)
    ]
    held[-1] = held[-1] + turning * model.propeller_damping_nm_s2 * np.abs(speeds_rad_s)
    passing, giving = [], []
    shape = np.broadcast_shapes(turning.shape, *(load.shape for load in loads_nm.values()))
    # One array holds first each branch's load, and then, from the propeller on, the torque that it passes.
    torques = np.zeros((len(model.names), *shape), np.complex128)
    for mass, load in loads_nm.items():
        torques[mass] = load
    for spring, joined in enumerate(model.joins):
        elastic = model.stiffnesses_nm_per_rad[spring] * (1 + 1j * model.loss_factors[spring])
        giving.append(~model.is_rigid[spring] / (elastic + turning * model.spring_damping_nm_s_per_rad[spring]))
        passing.append(1 / (1 + held[spring] * giving[spring]))
        held[joined] = held[joined] + passing[spring] * held[spring]
        torques[spring] *= passing[spring]
        torques[joined] += torques[spring]
    angles = {len(model.joins): torques[-1] / held[-1]}
    # What strains a spring is its twist. A rigid joint and a damper's oil have only the whole torque to show.
    is_elastic = ~(model.is_rigid | model.is_slipping)
    for spring, joined in reversed(list(enumerate(model.joins))):
        torques[spring] -= passing[spring] * held[spring] * angles[joined]
        angles[spring] = angles[joined] + torques[spring] * giving[spring]
        if is_elastic[spring]:
            torques[spring] *= giving[spring] * model.stiffnesses_nm_per_rad[spring]
        if spring == np.argmax(model.joins == joined):  # the last of those that join it
            del angles[joined]
    return torques[:-1]


def propeller_load(model: MassElastic) -> Floats:
    """The torque on each mass when 1 N·m brakes the propeller."""
    load: Floats = -np.eye(len(model.names))[-1]
    return load


def resonant_speeds_rad_s(model: MassElastic, order: float) -> Floats:
    """The propeller's speeds at which so many pulses a turn meet each natural frequency."""
    return 2 * np.pi * model.natural_frequencies_hz() / order
