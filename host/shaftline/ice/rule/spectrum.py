"""The rule's Weibull spectrum of ice loads, and a Weibull fit to measured ones."""

import math
from dataclasses import dataclass

import numpy as np

from ...base.arrays import Floats, Quantity

BLOCKS = 20  # the rule asks for ten or more
LEAST_PEAKS_TO_FIT = 20
_SHAPES = (0.2, 20.0)


def load_share(cycles: Quantity, total_cycles: float, shape: float = 1.0) -> Quantity:
    """(1 − log N/log N_total)^(1/k): the share of the greatest load that N cycles reach. Source: 305.3(8), 306.5."""
    share: Quantity = np.maximum(1 - np.log(cycles) / math.log(total_cycles), 0.0) ** (1 / shape)
    return share


def cycles_reaching(share: Quantity, total_cycles: float, shape: float = 1.0) -> Quantity:
    """The inverse of `load_share`."""
    cycles: Quantity = np.power(total_cycles, 1 - np.power(share, shape))
    return cycles


def load_blocks(total_cycles: float, shape: float = 1.0, blocks: int = BLOCKS) -> tuple[Floats, Floats]:
    """Each block's upper load as a share of the greatest, and its cycles. Source: 306.5."""
    edges = np.linspace(1, 0, blocks + 1)
    return edges[:-1], np.diff(cycles_reaching(edges[1:], total_cycles, shape), prepend=0.0)


@dataclass(frozen=True)
class Weibull:
    """Of the peaks above a threshold: the share that pass q is exp((threshold/scale)^k − (q/scale)^k)."""

    shape: float
    scale: float
    threshold: float

    def reached_once_in(self, peaks: Quantity) -> Quantity:
        load: Quantity = self.scale * ((self.threshold / self.scale) ** self.shape + np.log(peaks)) ** (1 / self.shape)
        return load


def fit_weibull(peaks: Floats, counts: Floats, threshold: float) -> Weibull | None:
    """By greatest likelihood, allowing for the peaks below the threshold that nobody saw.

    None if the peaks are too few, or are not of Weibull's kind at any likely shape.
    """
    from scipy.optimize import minimize_scalar

    if counts.sum() < LEAST_PEAKS_TO_FIT:
        return None
    ratios = np.maximum(peaks / threshold, 1 + 1e-6)
    mean_log = float(np.average(np.log(ratios), weights=counts))

    def mean_excess(shape: float) -> float:
        return float(np.average(ratios**shape - 1, weights=counts))

    def unlikeliness(shape: float) -> float:
        return math.log(mean_excess(shape) / shape) - shape * mean_log

    shape = float(minimize_scalar(unlikeliness, bounds=_SHAPES, method="bounded").x)
    if not 1.01 * _SHAPES[0] < shape < 0.99 * _SHAPES[1]:
        return None
    return Weibull(shape, threshold * math.pow(mean_excess(shape), 1 / shape), threshold)
