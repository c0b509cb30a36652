"""A board's copper as shapes, and as paths from pad to pad."""

import math
from collections.abc import Container
from itertools import combinations, pairwise

import numpy as np
import shapely
from scipy.sparse import csgraph
from shapely import Geometry, affinity

from .board import Board, Pad, Point, Track

OHM_PER_SQUARE = {True: 0.5e-3, False: 1.15e-3}  # 35 µm outside, and 15 µm inside
_Spot = tuple[str, Point]  # a layer, and a place on it


def outline(board: Board) -> Geometry:
    return shapely.polygonize([shapely.LineString(np.round(edge, 4)) for edge in board.edges]).geoms[0]


def pad_shape(pad: Pad) -> Geometry:
    """An oval or a rounded pad is taken with its corners."""
    if pad.is_round:
        return shapely.Point(pad.at).buffer(pad.size[0] / 2)
    (x, y), (width, height) = pad.at, pad.size
    return affinity.rotate(shapely.box(x - width / 2, y - height / 2, x + width / 2, y + height / 2), -pad.angle_deg)


def track_shape(track: Track) -> Geometry:
    return shapely.LineString([track.start, track.end]).buffer(track.width_mm / 2)


def of_nets(board: Board, nets: Container[str]) -> Geometry:
    """Pads, tracks and vias of all layers, seen from above."""
    return shapely.union_all(
        [
            *(pad_shape(pad) for pad in board.pads if pad.net in nets),
            *(track_shape(track) for track in board.tracks if track.net in nets),
            *(shapely.Point(via.at).buffer(via.diameter_mm / 2) for via in board.vias if via.net in nets),
        ]
    )


def poured(board: Board, layer: str) -> Geometry:
    """KiCad saves a pour with a cut of no width to each of its holes; they are closed again here."""
    pieces = [shapely.make_valid(shapely.Polygon(pour.outline)) for pour in board.pours if pour.layer == layer]
    return shapely.union_all([piece.buffer(0.001) for piece in pieces])


def path(board: Board, start: Pad, end: Pad) -> list[Track]:
    """The shortest way along tracks, or nothing. Tracks join at their ends, at pads and at vias; pours do not count."""
    tracks = [track for track in board.tracks if track.net == start.net]
    spots: list[_Spot] = sorted({(track.layer, at) for track in tracks for at in (track.start, track.end)})
    lengths = np.zeros((len(spots) + 2, len(spots) + 2))
    steps: dict[tuple[int, int], Track] = {}
    for track in tracks:
        first, second = (spots.index((track.layer, at)) for at in (track.start, track.end))
        lengths[first, second] = track.length_mm
        steps[first, second] = track
        steps[second, first] = Track(track.net, track.layer, track.end, track.start, track.width_mm)

    def on_pad(pad: Pad) -> list[int]:
        reach = [n for n, (layer, at) in enumerate(spots) if pad.drill_mm or layer == "F.Cu"]
        return [n for n in reach if math.dist(spots[n][1], pad.at) < min(pad.size) / 2]

    joints = [on_pad(pad) for pad in board.pads if pad.net == start.net]
    for via in (via for via in board.vias if via.net == start.net):
        joints.append([n for n, (_, at) in enumerate(spots) if math.dist(at, via.at) < via.diameter_mm / 2])
    joints += [[-2, *on_pad(start)], [-1, *on_pad(end)]]
    for first, second in (pair for joint in joints for pair in combinations(joint, 2)):
        lengths[first, second] = lengths[first, second] or 1e-3
    _, before = csgraph.dijkstra(lengths, directed=False, indices=len(spots) + 1, return_predecessors=True)
    order = [len(spots)]
    while before[order[-1]] >= 0:
        order.append(int(before[order[-1]]))
    return [steps[pair] for pair in pairwise(order) if pair in steps]


def length_mm(tracks: list[Track]) -> float:
    return sum(track.length_mm for track in tracks) if tracks else math.inf


def resistance_ohm(tracks: list[Track]) -> float:
    return sum(OHM_PER_SQUARE[track.layer[0] != "I"] * track.length_mm / track.width_mm for track in tracks)
