"""The engine maker's region of permitted shear and moment."""

from dataclasses import dataclass

import numpy as np

from ..base.arrays import Floats

_ON_EDGE = 1e-9


def _cross(first: Floats, second: Floats) -> Floats:
    return first[..., 0] * second[..., 1] - first[..., 1] * second[..., 0]


@dataclass(frozen=True)
class Polygon:
    corners: Floats  # rows of x and y, in order round it either way

    @staticmethod
    def through(corners: Floats) -> "Polygon":
        """A corner given twice running, as the first often is at the end, counts once."""
        return Polygon(corners[(corners != np.roll(corners, -1, axis=0)).any(axis=1)])

    @property
    def is_simple(self) -> bool:
        """It has an area, and no two edges cross."""
        if len(self.corners) < 3 or not np.ptp(self.corners, axis=0).all():
            return False
        starts, edges = self._edges()
        sides = _cross(edges[:, None], starts[None] - starts[:, None])
        straddles = sides * np.roll(sides, -1, axis=1) < -_ON_EDGE
        return abs(_cross(starts, edges).sum()) > _ON_EDGE and not (straddles & straddles.T).any()

    @property
    def is_convex(self) -> bool:
        return all(self.depths(corner).min() > -_ON_EDGE for corner in self.corners)

    def depths(self, point: Floats) -> Floats:
        """How far the point lies on the inner side of each edge's line, in half-widths of the polygon."""
        starts, edges = self._edges()
        turning = np.sign(_cross(starts, edges).sum())
        depths: Floats = turning * _cross(edges, self._scaled(point) - starts) / np.hypot(*edges.T)
        return depths

    def clearance(self, point: Floats) -> float:
        """The distance to the outline, in half-widths of the polygon; negative outside."""
        starts, edges = self._edges()
        reaches = self._scaled(point) - starts
        along = np.clip((reaches * edges).sum(axis=1) / (edges**2).sum(axis=1), 0, 1)
        distance = float(np.hypot(*(reaches - along[:, None] * edges).T).min())
        following = np.roll(reaches, -1, axis=0)
        winding_rad = np.arctan2(_cross(reaches, following), (reaches * following).sum(axis=1)).sum()
        return distance if abs(winding_rad) > np.pi or distance < _ON_EDGE else -distance

    def _scaled(self, points: Floats) -> Floats:
        scaled: Floats = 2 * points / np.ptp(self.corners, axis=0)
        return scaled

    def _edges(self) -> tuple[Floats, Floats]:
        starts = self._scaled(self.corners)
        return starts, np.roll(starts, -1, axis=0) - starts
