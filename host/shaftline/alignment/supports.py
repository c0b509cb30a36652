"""A beam on its supports: the reactions that balance it and bring it to their heights."""

from dataclasses import dataclass, replace

import numpy as np

from ..base.arrays import Flags, Floats
from .beam import Beam, Curves
from .model import Loading

_TOUCHING_MM = 1e-9


class TipsOverError(ValueError):
    """No set of upward reactions can balance the loads."""


@dataclass(frozen=True)
class Equilibrium:
    reactions_kn: Floats
    lifts_mm: Floats  # of the shaft above each support
    load_kn: float  # the net downward load
    curves: Curves


class Supports:
    def __init__(self, beam: Beam, positions_m: Floats, compliances_mm_per_kn: Floats) -> None:
        self.beam = beam
        self.stations = beam.stations(positions_m)
        self.unit_curves = beam.under_unit_forces(positions_m)
        count, at_m = len(positions_m), beam.x_m[self.stations]
        # Unknowns: the reactions, then the aft end's height and slope. Rows: the heights, then the two balances.
        self._matrix = np.zeros((count + 2, count + 2))
        self._matrix[:count, :count] = self.unit_curves.deflection_mm[self.stations] + np.diag(compliances_mm_per_kn)
        self._matrix[:count, count:] = np.column_stack((np.ones(count), at_m - beam.x_m[0]))
        self._matrix[count:, :count] = np.ones(count), beam.x_m[-1] - at_m

    def influence_kn_per_mm(self) -> Floats:
        """The change in the row's reaction when the column's support rises, with all in contact."""
        return np.asarray(np.linalg.inv(self._matrix)[:-2, :-2], np.float64)

    def carry(self, loading: Loading, offsets_mm: Floats | None = None, *, lift_off: bool = False) -> Equilibrium:
        """Without `lift_off` a support can pull, and the result is linear in loads and offsets."""
        free = self.beam.under(loading)
        heights_mm = (0.0 if offsets_mm is None else offsets_mm) - free.deflection_mm[self.stations]
        wanted = np.concatenate((heights_mm, [-free.shear_kn[-1], -free.moment_knm[-1]]))
        touching = np.ones(len(self.stations), np.bool_)
        unknowns = self._solve(wanted, touching)
        if lift_off and unknowns[:-2].min() < 0:
            unknowns, touching = self._settle(wanted)
        reactions_kn, (height_mm, slope_mrad) = unknowns[:-2], unknowns[-2:]
        curves = free.plus(self.unit_curves, reactions_kn)
        curves = replace(
            curves,
            slope_mrad=curves.slope_mrad + slope_mrad,
            deflection_mm=curves.deflection_mm + height_mm + slope_mrad * (self.beam.x_m - self.beam.x_m[0]),
        )
        return Equilibrium(reactions_kn, self._lifts_mm(unknowns, wanted, touching), float(wanted[-2]), curves)

    def _solve(self, wanted: Floats, touching: Flags) -> Floats:
        used = np.append(touching, [True, True])
        unknowns = np.zeros(len(wanted))
        unknowns[used] = np.linalg.solve(self._matrix[np.ix_(used, used)], wanted[used])
        return unknowns

    def _lifts_mm(self, unknowns: Floats, wanted: Floats, touching: Flags) -> Floats:
        return np.where(touching, 0.0, (self._matrix @ unknowns - wanted)[:-2])

    def _settle(self, wanted: Floats) -> tuple[Floats, Flags]:
        """An active-set search from the two outermost supports. One that was let go can be met again."""
        count = len(self.stations)
        touching = np.isin(np.arange(count), (self.stations.argmin(), self.stations.argmax()))
        unknowns = self._solve(wanted, touching)
        if unknowns[:-2].min() < -1e-12 * abs(wanted[-2]):
            raise TipsOverError
        for _ in range(20 * count**2):
            target = self._solve(wanted, touching)
            pulling = np.flatnonzero(target[:-2] < 0)
            if len(pulling) and touching.sum() > 2:
                shares = unknowns[pulling] / (unknowns[pulling] - target[pulling])
                unknowns = unknowns + shares.min() * (target - unknowns)
                touching[pulling[shares.argmin()]] = False
                continue
            unknowns = target
            unknowns[pulling] = 0.0
            lifts_mm = self._lifts_mm(unknowns, wanted, touching)
            if lifts_mm.min() > -_TOUCHING_MM * (1 + np.abs(wanted[:-2]).max()):
                return unknowns, touching
            touching[lifts_mm.argmin()] = True
        raise ArithmeticError("the search for the bearings in contact did not end")
