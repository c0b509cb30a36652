"""A chain of inertias and springs from the engine to the propeller, referred to the propeller's speed."""

from dataclasses import dataclass, replace

import numpy as np

from ..base.arrays import Floats
from ..ship.keys import KEYS
from ..ship.particulars import Particulars


@dataclass(frozen=True)
class MassElastic:
    """Spring n joins masses n and n + 1. A part geared to r times the propeller's speed counts r² times."""

    names: tuple[str, ...]
    inertias_kg_m2: Floats
    stiffnesses_nm_per_rad: Floats
    mass_damping_nm_s_per_rad: Floats
    spring_damping_nm_s_per_rad: Floats
    speed_ratios: Floats
    engine_shares: Floats  # of the engine's torque; they sum to 1
    gauge_spring: int
    damps_rotation: bool = True  # whether damping to the hull resists steady turning too

    @property
    def inertia_shares(self) -> Floats:
        """They weigh the masses' speeds into the line's mean speed, which does not vibrate."""
        shares: Floats = self.inertias_kg_m2 / self.inertias_kg_m2.sum()
        return shares

    @property
    def engine_mass(self) -> int:
        return int(np.argmax(self.engine_shares))

    def carried_shares(self) -> Floats:
        """The share of a steady engine torque that each spring carries."""
        return np.cumsum(self.engine_shares)[:-1]

    def engine_side_shares(self) -> Floats:
        """I/I_t: the share of the line's inertia on the engine's side of each spring."""
        return np.cumsum(self.inertia_shares)[:-1]

    def twist_matrix(self) -> Floats:
        """Turns the masses' angles into the springs' twists, positive when the engine drives ahead."""
        return -np.diff(np.eye(len(self.names)), axis=0)

    def stiffness_matrix(self) -> Floats:
        twist = self.twist_matrix()
        return twist.T @ (self.stiffnesses_nm_per_rad[:, None] * twist)

    def damping_matrix(self) -> Floats:
        twist = self.twist_matrix()
        between: Floats = twist.T @ (self.spring_damping_nm_s_per_rad[:, None] * twist)
        if self.damps_rotation:
            return between + np.diag(self.mass_damping_nm_s_per_rad)
        vibration = np.eye(len(self.names)) - self.inertia_shares
        to_hull: Floats = vibration.T @ (self.mass_damping_nm_s_per_rad[:, None] * vibration)
        return between + to_hull

    def damping_only_vibration(self) -> "MassElastic":
        """For a calculation that gives the mean torques itself: damping to the hull acts about the mean speed."""
        return replace(self, damps_rotation=False)

    def natural_frequencies_hz(self) -> Floats:
        """Undamped, lowest first, without the free rotation."""
        root = np.sqrt(self.inertias_kg_m2)
        squares = np.linalg.eigvalsh(self.stiffness_matrix() / np.outer(root, root))
        return np.sqrt(np.maximum(squares[1:], 0.0)) / (2 * np.pi)

    def with_damping_ratio(self, ratio: float) -> "MassElastic":
        """Add damping in proportion to stiffness, so that the first mode gains this ratio."""
        added = ratio / (np.pi * self.natural_frequencies_hz()[0]) * self.stiffnesses_nm_per_rad
        return replace(self, spring_damping_nm_s_per_rad=self.spring_damping_nm_s_per_rad + added)

    def state_space(self) -> tuple[Floats, Floats]:
        """Matrices A and B of dx/dt = A·x + B·u.

        The state x is the springs' twists (rad), then the masses' speeds (rad/s); u is the torque on each mass.
        """
        masses, twist = len(self.names), self.twist_matrix()
        springs, size = masses - 1, 2 * masses - 1
        per_inertia = 1 / self.inertias_kg_m2[:, None]
        free, forced = np.zeros((size, size)), np.zeros((size, masses))
        free[:springs, springs:] = twist
        free[springs:, :springs] = -per_inertia * twist.T * self.stiffnesses_nm_per_rad
        free[springs:, springs:] = -per_inertia * self.damping_matrix()
        forced[springs:] = per_inertia * np.eye(masses)
        return free, forced

    def stepper(self, step_s: float) -> tuple[Floats, Floats]:
        """Matrices A and B of x ← A·x + B·u: exact for torques u held over a step, however stiff the line."""
        from scipy.linalg import expm

        free, forced = self.state_space()
        size, masses = forced.shape
        stepped = expm(np.block([[free, forced], [np.zeros((masses, size + masses))]]) * step_s)
        return np.ascontiguousarray(stepped[:size, :size]), np.ascontiguousarray(stepped[:size, size:])


def mass_elastic(particulars: Particulars) -> MassElastic:
    """The ship file's [drivetrain]."""
    particulars.require(KEYS.drivetrain.mass)
    masses = particulars.ship.drivetrain.mass or []
    names = tuple(mass.name for mass in masses)
    ratios = np.array([mass.speed_ratio for mass in masses])
    driven = np.array([float(mass.driven) for mass in masses])
    if not driven.any():
        driven[0] = 1.0
    model = MassElastic(
        names=names,
        inertias_kg_m2=ratios**2 * [mass.inertia_kg_m2 for mass in masses],
        stiffnesses_nm_per_rad=ratios[:-1] ** 2 * [1e3 * (mass.stiffness_knm_per_rad or 0.0) for mass in masses[:-1]],
        mass_damping_nm_s_per_rad=ratios**2 * [mass.damping_nm_s_per_rad for mass in masses],
        spring_damping_nm_s_per_rad=ratios[:-1] ** 2 * [mass.spring_damping_nm_s_per_rad for mass in masses[:-1]],
        speed_ratios=ratios,
        engine_shares=driven / driven.sum(),
        gauge_spring=names.index(particulars.value_or(KEYS.drivetrain.gauges_after, names[-2])),
    )
    return model.with_damping_ratio(particulars.value(KEYS.drivetrain.damping_ratio))


def firing_order(particulars: Particulars) -> float:
    """Firings a turn of the crankshaft: the main order of a diesel's torque."""
    particulars.require(KEYS.engine.cylinders, KEYS.engine.strokes)
    return 2 * particulars.number(KEYS.engine.cylinders) / particulars.number(KEYS.engine.strokes)
