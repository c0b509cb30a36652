"""A tree of inertias and springs whose root is the propeller, referred to the propeller's speed."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from ..base.arrays import RAD_S_PER_RPM, Flags, Floats, Integers
from ..ship.keys import KEYS
from ..ship.particulars import Particulars

# Stepping in time needs a stiffness for every joint. Frequencies and steady responses take these joints exactly.
_RIGID_OVER_STIFFEST = 1e4
_SLIPPING_NM_PER_RAD = 1e-6
_PLAIN_FREQUENCY_RATIO = 1e4
_WIDEST_FREQUENCY_RATIO = 1e6  # a mode further above the first is lost in rounding


@dataclass(frozen=True)
class Modes:
    """Undamped, lowest first, without the free rotation. A row a mode, scaled to a largest angle of 1 rad."""

    frequencies_hz: Floats
    angles_rad: Floats
    torques_nm: Floats


@dataclass(frozen=True)
class MassElastic:
    """Spring n joins mass n to a later one. A part geared to r times the propeller's speed counts r² times."""

    names: tuple[str, ...]
    inertias_kg_m2: Floats
    stiffnesses_nm_per_rad: Floats
    mass_damping_nm_s_per_rad: Floats
    spring_damping_nm_s_per_rad: Floats
    speed_ratios: Floats
    engine_shares: Floats  # of the engine's torque; they sum to 1
    gauge_spring: int
    joins: Integers  # the mass that each spring leads to
    is_rigid: Flags
    loss_factors: Floats  # of each spring: damping that does not grow with frequency
    propeller_damping_nm_s2: float = 0.0  # N·m·s/rad for each rad/s of speed; only the steady response has it
    damps_rotation: bool = True  # whether damping to the hull resists steady turning too

    @property
    def inertia_shares(self) -> Floats:
        """They weigh the masses' speeds into the line's mean speed, which does not vibrate."""
        shares: Floats = self.inertias_kg_m2 / self.inertias_kg_m2.sum()
        return shares

    @property
    def engine_mass(self) -> int:
        return int(np.argmax(self.engine_shares))

    @property
    def is_slipping(self) -> Flags:
        """The springs that are only the oil of a viscous damper."""
        return self.stiffnesses_nm_per_rad <= _SLIPPING_NM_PER_RAD

    @cached_property
    def behind(self) -> Floats:
        """A row a spring: 1 for each mass on its side away from the propeller."""
        return self._summed_behind(np.eye(len(self.names)))

    def _summed_behind(self, of_masses: Floats) -> Floats:
        sums = of_masses.copy()
        for spring, joined in enumerate(self.joins):
            sums[joined] += sums[spring]
        return sums[:-1]

    def carried_shares(self) -> Floats:
        """The share of a steady engine torque that each spring carries."""
        return self._summed_behind(self.engine_shares)

    def engine_side_shares(self) -> Floats:
        """I/I_t: the share of the line's inertia on the engine's side of each spring."""
        return self._summed_behind(self.inertia_shares)

    def twist_matrix(self) -> Floats:
        """Turns the masses' angles into the springs' twists, positive when the engine drives ahead."""
        each = np.eye(len(self.names))
        return each[:-1] - each[self.joins]

    def damping_matrix(self) -> Floats:
        """A loss factor counts as the viscous damping that equals it at the first mode."""
        twist, first_rad_s = self.twist_matrix(), 2 * np.pi * self.natural_frequencies_hz()[0]
        across = self.spring_damping_nm_s_per_rad + self.loss_factors * self.stiffnesses_nm_per_rad / first_rad_s
        between: Floats = twist.T @ (across[:, None] * twist)
        if self.damps_rotation:
            return between + np.diag(self.mass_damping_nm_s_per_rad)
        vibration = np.eye(len(self.names)) - self.inertia_shares
        to_hull: Floats = vibration.T @ (self.mass_damping_nm_s_per_rad[:, None] * vibration)
        return between + to_hull

    def damping_only_vibration(self) -> "MassElastic":
        """For a calculation that gives the mean torques itself: damping to the hull acts about the mean speed."""
        return replace(self, damps_rotation=False)

    @cached_property
    def modes(self) -> Modes:
        """From the springs' flexibilities, which keeps the low modes exact beside rigid joints and tiny masses.

        The ring of a viscous damper is taken to stand still.
        """
        is_held = np.append(~self.is_slipping, True)
        inertias = self.inertias_kg_m2 * is_held
        roots = np.where(self.is_rigid | self.is_slipping, 0.0, self.stiffnesses_nm_per_rad**-0.5)
        # The masses' angles when one spring twists by 1 rad and the line as a whole stays at rest.
        swings = self.behind - (self.behind @ inertias / inertias.sum())[:, None]
        scaled = roots[:, None] * swings
        inverse_squares, vectors = np.linalg.eigh((scaled * inertias) @ scaled.T)
        kept = np.flatnonzero(inverse_squares > inverse_squares[-1] / _WIDEST_FREQUENCY_RATIO**2)[::-1]
        angles = vectors[:, kept].T @ scaled * is_held
        angles /= np.take_along_axis(angles, np.abs(angles).argmax(axis=1)[:, None], axis=1)
        torques = (angles * inertias) @ self.behind.T / inverse_squares[kept, None]
        squares = 1 / inverse_squares[kept]
        if len(kept) == len(roots) and squares[-1] < _PLAIN_FREQUENCY_RATIO**2 * squares[0]:
            # On a plain line the stiffnesses are as exact, and give the very digits that stored results have.
            twist, root = self.twist_matrix(), np.sqrt(inertias)
            stiffness = twist.T @ (self.stiffnesses_nm_per_rad[:, None] * twist)
            squares = np.linalg.eigvalsh(stiffness / np.outer(root, root))[1:]
        return Modes(np.sqrt(squares) / (2 * np.pi), angles, torques)

    def natural_frequencies_hz(self) -> Floats:
        return self.modes.frequencies_hz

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
    driven = np.array([float(len(mass.cylinders) or mass.driven) for mass in masses])
    if not driven.any():
        driven[next(place for place, mass in enumerate(masses) if mass.stiffness_knm_per_rad != 0)] = 1.0
    is_rigid = np.array([mass.rigid for mass in masses[:-1]])
    stiffnesses = ratios[:-1] ** 2 * [1e3 * (mass.stiffness_knm_per_rad or 0.0) for mass in masses[:-1]]
    stiffnesses[is_rigid] = _RIGID_OVER_STIFFEST * stiffnesses.max()
    model = MassElastic(
        names=names,
        inertias_kg_m2=ratios**2 * [mass.inertia_kg_m2 for mass in masses],
        stiffnesses_nm_per_rad=np.maximum(stiffnesses, _SLIPPING_NM_PER_RAD),
        mass_damping_nm_s_per_rad=ratios**2 * [mass.damping_nm_s_per_rad for mass in masses],
        spring_damping_nm_s_per_rad=ratios[:-1] ** 2 * [mass.spring_damping_nm_s_per_rad for mass in masses[:-1]],
        speed_ratios=ratios,
        engine_shares=driven / driven.sum(),
        gauge_spring=names.index(particulars.value_or(KEYS.drivetrain.gauges_after, names[-2])),
        joins=np.array([names.index(mass.joins or names[place + 1]) for place, mass in enumerate(masses[:-1])]),
        is_rigid=is_rigid,
        loss_factors=np.array([mass.relative_damping for mass in masses[:-1]]) / (2 * np.pi),
        propeller_damping_nm_s2=_archer_damping_nm_s2(particulars),
    )
    return model.with_damping_ratio(particulars.value(KEYS.drivetrain.damping_ratio))


def _archer_damping_nm_s2(particulars: Particulars) -> float:
    """c = a·Q/n, with Q in N·m and n in rpm. On the propeller's curve it grows in step with speed. Source: Archer."""
    if not particulars.has(KEYS.drivetrain.propeller_damping_factor):
        return 0.0
    mcr_rpm = particulars.number(KEYS.engine.mcr_speed_rpm)
    at_mcr = particulars.number(KEYS.drivetrain.propeller_damping_factor) * 1e3 * particulars.mcr_torque_knm() / mcr_rpm
    return at_mcr / (mcr_rpm * RAD_S_PER_RPM)


def firing_order(particulars: Particulars) -> float:
    """Firings a turn of the crankshaft: the main order of a diesel's torque."""
    particulars.require(KEYS.engine.cylinders, KEYS.engine.strokes)
    return 2 * particulars.number(KEYS.engine.cylinders) / particulars.number(KEYS.engine.strokes)
