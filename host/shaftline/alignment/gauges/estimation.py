"""Generalised least squares that knows what its data cannot determine.

Errors are matrices with a row for each quantity and a column for each independent cause, sized so that the root
of a row's squares is a bound that holds 95 times in 100.
"""

from dataclasses import dataclass

import numpy as np
from scipy.special import chdtrc, stdtrit

from ...base.arrays import Flags, Floats

COVERAGE = 0.95
_COVERAGE_FACTOR = 1.959964
_RANK_SHARE = 1e-9
_DISAGREEMENT_CHANCE = 0.01


def bounds(errors: Floats) -> Floats:
    return np.asarray(np.linalg.norm(errors, axis=1), np.float64)


@dataclass(frozen=True)
class Estimator:
    operator: Floats  # from observations to unknowns
    unseen: Floats  # columns: the changes in the unknowns that no observation shows
    residuals: Floats  # the part of the observations that no values of the unknowns could explain
    widening: float  # over 1 where the observations disagree by more than their errors allow

    def determines(self, combinations: Floats) -> Flags:
        """Whether each row's combination of the unknowns can be told."""
        return np.asarray(bounds(combinations @ self.unseen) <= 1e-6 * bounds(combinations), np.bool_)


def least_squares(design: Floats, observed: Floats, errors: Floats, scale: float = 0.0) -> Estimator:
    """`scale` is the size of the terms that the design was summed from, by which rounding is told from signal."""
    left, sizes, right = np.linalg.svd(design)
    rank = int((sizes > _RANK_SHARE * sizes.max(initial=scale)).sum())
    floor = 1e-6 * (bounds(errors).max() + 1e-3)
    whitening = _COVERAGE_FACTOR * np.linalg.inv(np.linalg.cholesky(errors @ errors.T + floor**2 * np.eye(len(errors))))
    operator = (right[:rank].T / sizes[:rank]) @ np.linalg.pinv(whitening @ left[:, :rank]) @ whitening
    misfits = observed - design @ operator @ observed
    freedom, chi_squared = len(observed) - rank, float(((whitening @ misfits) ** 2).sum())
    widening = 1.0
    if freedom and chdtrc(freedom, chi_squared) < _DISAGREEMENT_CHANCE:
        # Birge's ratio; the scatter is then known from only `freedom` residuals.
        widening = float(np.sqrt(chi_squared / freedom) * stdtrit(max(freedom, 2), 0.975) / _COVERAGE_FACTOR)
    # Not the misfits: errors that all observations share would spread one's fault over the rest.
    residuals = left[:, rank:] @ left[:, rank:].T @ observed
    return Estimator(operator, right[rank:].T, residuals, widening)
