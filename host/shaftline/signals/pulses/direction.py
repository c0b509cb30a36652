"""Which way the shaft turned at each pulse: 1 ahead, −1 astern."""

import numpy as np

from ...base.arrays import Floats

_VOTERS = 5


def from_second_pickup(edges_s: Floats, second_s: Floats, step_s: float) -> Floats:
    """Ahead, the second pickup's nearest edge comes after the first's. 0 where it has none near, or at once."""
    if len(edges_s) < 2:
        return np.zeros(len(edges_s))
    bounded_s = np.concatenate(([-np.inf], second_s, [np.inf]))
    after = np.searchsorted(bounded_s, edges_s)
    since_s, until_s = edges_s - bounded_s[after - 1], bounded_s[after] - edges_s
    nearest_s = np.minimum(since_s, until_s)
    is_clear = (nearest_s > 0.05 * step_s) & (nearest_s < 0.45 * np.gradient(edges_s))
    return np.where(is_clear, np.where(until_s < since_s, 1.0, -1.0), 0.0)


def from_level(edges_s: Floats, changes_s: Floats, signs: Floats) -> Floats:
    """`signs` hold from each of `changes_s` on."""
    return signs[np.maximum(0, np.searchsorted(changes_s, edges_s, side="right") - 1)]


def by_majority(signs: Floats) -> Floats:
    """A shaft does not turn round for one or two pulses. Where a sign is 0, the last one holds."""
    known = np.flatnonzero(signs)
    if not len(known):
        return np.ones(len(signs))
    padded = np.pad(signs[known], _VOTERS // 2, mode="reflect")
    voted = np.sign(np.convolve(padded, np.ones(_VOTERS), "valid"))
    return voted[np.maximum(0, np.searchsorted(known, np.arange(len(signs)), side="right") - 1)]
