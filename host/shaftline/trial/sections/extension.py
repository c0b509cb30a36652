"""Carries a vibration on beyond the end of its samples, so that a filter meets no edge there."""

import numpy as np

from ...base.arrays import Floats
from ...base.compiled import compiled

_MOST_TERMS, _SAMPLES_USED = 40, 600
_NOISE_FLOOR = 1e-4  # of the power: without it, a signal with no noise leads to wild coefficients


@compiled
def _predicted(values: Floats, terms: int, count: int) -> Floats:
    """Linear prediction, with the coefficients of Burg's method, which never grow without bound."""
    forward, backward, weights = values.copy(), values.copy(), np.zeros(terms + 1)
    weights[0], floor = 1.0, _NOISE_FLOOR * np.sum(values * values)
    for term in range(1, terms + 1):
        cross, power = 0.0, floor
        for at in range(term, len(values)):
            cross += forward[at] * backward[at - 1]
            power += forward[at] ** 2 + backward[at - 1] ** 2
        reflection = -2 * cross / power if power > 0 else 0.0
        for at in range(len(values) - 1, term - 1, -1):
            forward[at], backward[at] = (
                forward[at] + reflection * backward[at - 1],
                backward[at - 1] + reflection * forward[at],
            )
        for at in range(term // 2 + 1):
            low, high = weights[at], weights[term - at]
            weights[at], weights[term - at] = low + reflection * high, high + reflection * low
    line = np.zeros(terms + count)
    for at in range(terms):
        line[at] = values[len(values) - terms + at]
    for at in range(terms, terms + count):
        for back in range(1, terms + 1):
            line[at] -= weights[back] * line[at - back]
    return line[terms:]


def extended(values: Floats, before: int, after: int) -> Floats:
    def beyond(known: Floats, count: int) -> Floats:
        mean = float(known.mean())
        return mean + _predicted(known - mean, min(_MOST_TERMS, len(known) // 3), count)

    start, end = values[:_SAMPLES_USED], values[-_SAMPLES_USED:]
    return np.concatenate((beyond(start[::-1], before)[::-1], values, beyond(end, after)))
