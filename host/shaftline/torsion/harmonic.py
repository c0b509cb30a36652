"""The steady vibration of the line under sinusoidal torques."""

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


def propeller_load(model: MassElastic) -> Floats:
    """The torque on each mass when 1 N·m brakes the propeller."""
    load: Floats = -np.eye(len(model.names))[-1]
    return load


def resonant_speeds_rad_s(model: MassElastic, order: float) -> Floats:
    """The propeller's speeds at which so many pulses a turn meet each natural frequency."""
    return 2 * np.pi * model.natural_frequencies_hz() / order
