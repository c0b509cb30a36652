"""The rainflow matrix: cycles counted by their range and their mean."""

import math
from collections.abc import Callable, Iterable

import numpy as np

from ...base.arrays import Floats
from ...formats.writers.table import Batch, Grid


def round_edges(least: float, most: float, bins: int) -> Floats:
    """The edges of `bins` equal bins, of the smallest round width that holds both values."""
    needed = (most - least) / bins or abs(most) / bins or 1.0
    decade = math.floor(math.log10(needed))
    for digits in (10, 12, 15, 20, 25, 30, 40, 50, 60, 80, 100, 120, 150, 200, 250, 300, 400):
        width = float(f"{digits}e{decade - 1}")
        first = math.floor(least / width)
        edges = np.array([float(f"{(first + step) * digits}e{decade - 1}") for step in range(bins + 1)])
        if edges[0] <= least and edges[-1] >= most and (np.diff(edges) > 0).all():
            return edges
    return np.linspace(least, max(most, least + 1e-9 * bins * max(1.0, abs(least))), bins + 1)


def rainflow_matrix(cycles: Callable[[], Iterable[Batch]], bins: int, unit: str | None) -> Grid:
    """`cycles` gives batches that start with range, mean and count. A bin holds its lower edge; the last, both."""
    most_range, least_mean, most_mean = 0.0, math.inf, -math.inf
    for ranges, means, *_ in cycles():
        most_range = max(most_range, float(ranges.max()))
        least_mean, most_mean = min(least_mean, float(means.min())), max(most_mean, float(means.max()))
    if not most_range:
        least_mean = most_mean = 0.0
    edges = round_edges(0.0, most_range, bins), round_edges(least_mean, most_mean, bins)
    counts = np.zeros((bins, bins))
    for ranges, means, shares, *_ in cycles():
        counts += np.histogram2d(ranges, means, edges, weights=shares)[0]
    return Grid(*edges, counts, unit)


def cells_of(grid: Grid) -> Batch:
    """Each cell's edges and count, row by row."""
    rows, columns = (places.ravel() for places in np.indices(grid.counts.shape))
    ranges, means = grid.range_edges, grid.mean_edges
    return [ranges[rows], ranges[rows + 1], means[columns], means[columns + 1], grid.counts.ravel()]
