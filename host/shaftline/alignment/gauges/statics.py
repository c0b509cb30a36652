"""Reactions from the moments at gauges, by statics alone. Source: Kim et al. (2008), equations 1 to 6."""

import numpy as np

from ...base.arrays import Floats
from .estimation import bounds, least_squares

# A bearing's gain is the error in its reaction, times its span, for a unit error in every gauge's moment. Two
# gauges a seventh of a span apart reach this.
ILL_CONDITIONED_GAIN = 10.0


def arms_m(gauges_m: Floats, bearings_m: Floats) -> Floats:
    """S in M = Σ Rᵢ·Sᵢ + M̄: from each gauge back to each bearing aft of it."""
    return np.maximum(np.subtract.outer(gauges_m, bearings_m), 0.0)


def stern_tube_reactions(a: Floats, b: Floats, arms_a: Floats, arms_b: Floats) -> tuple[Floats, Floats]:
    """Equations 3 and 4. `a` and `b` are M − M̄ at two gauges forward of both bearings."""
    (s1, s2), (s3, s4) = arms_a, arms_b
    return (a * s4 - b * s2) / (s1 * s4 - s2 * s3), (b * s1 - a * s3) / (s1 * s4 - s2 * s3)


def next_reaction(c: Floats, first: Floats, second: Floats, arms_c: Floats) -> Floats:
    """Equation 6. `c` is M − M̄ at a gauge past the third bearing."""
    third: Floats = (c - first * arms_c[0] - second * arms_c[1]) / arms_c[2]
    return third


def paper_operator(gauges_m: Floats, bearings_m: Floats) -> Floats:
    """The paper's equations as a matrix on M − M̄, NaN where they do not reach. They use the widest-set gauges."""
    operator = np.full((len(bearings_m), len(gauges_m)), np.nan)
    arms, unit = arms_m(gauges_m, bearings_m), np.eye(len(gauges_m))
    order = np.argsort(gauges_m)
    past_two, past_three = (order[(arms[order] > 0).sum(axis=1) == count] for count in (2, 3))
    if len(past_two) < 2 or np.ptp(gauges_m[past_two]) < 1e-6:
        return operator
    a, b = past_two[0], past_two[-1]
    operator[:2] = stern_tube_reactions(unit[a], unit[b], arms[a, :2], arms[b, :2])
    if len(past_three):
        operator[2] = next_reaction(unit[past_three[-1]], operator[0], operator[1], arms[past_three[-1]])
    return operator


def gains(gauges_m: Floats, bearings_m: Floats) -> Floats:
    """One a bearing; NaN where the gauges cannot determine it."""
    if not len(gauges_m):
        return np.full(len(bearings_m), np.nan)
    estimator = least_squares(arms_m(gauges_m, bearings_m), np.zeros(len(gauges_m)), np.eye(len(gauges_m)))
    spans_m = np.diff(bearings_m)
    shorter_m = np.minimum(np.append(spans_m, np.inf), np.insert(spans_m, 0, np.inf))
    return np.where(estimator.determines(np.eye(len(bearings_m))), bounds(estimator.operator) * shorter_m, np.nan)
