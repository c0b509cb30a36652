"""The room taken by all that goes in and on the housing. Heights are recalled from datasheets, and rounded up."""

from itertools import combinations

import numpy as np
from manifold3d import CrossSection, Manifold
from shapely import get_coordinates

from ..layout import copper
from ..layout.board import Board, Footprint
from . import sizes, solids
from .solids import block, post, rod

# By footprint. A header's includes its plug and the bend of its wires; a hole's, the screw's head.
HEIGHTS_MM = {"JST_XH": 18.0, "JST_PH": 15.0, "Pico_W": 4.0, "microSD": 2.0, "Hole_M3": 3.0, "CableTie": 7.0}
_SMALL_PART_MM, _UNDERSIDE_MM = 1.6, 2.5  # the second is for leads and ties
_CABLE_MM = 5.0
BOARD_TOP = sizes.BOARD_Z + sizes.BOARD_THICKNESS


def laminate(board: Board) -> Manifold:
    outline = [solids.from_board((x, y)) for x, y in get_coordinates(copper.outline(board))]
    plate = (CrossSection([outline]) + CrossSection([outline[::-1]])).extrude(sizes.BOARD_THICKNESS)
    return plate.translate((0, 0, sizes.BOARD_Z))


def room_for(footprint: Footprint, height_mm: float | None = None) -> Manifold:
    usual_mm = next((mm for name, mm in HEIGHTS_MM.items() if footprint.name.startswith(name)), _SMALL_PART_MM)
    xs, ys = zip(*map(solids.from_board, footprint.courtyard), strict=True)
    return block((min(xs), max(xs)), (min(ys), max(ys)), (BOARD_TOP, BOARD_TOP + (height_mm or usual_mm)))


def cell() -> Manifold:
    return rod((sizes.CELL_X, sizes.CELL_X + sizes.CELL_LENGTH), sizes.CELL_Y, sizes.CELL_Z, sizes.CELL_DIAMETER)


def gland(y: float) -> Manifold:
    """Its nut and body are taken across their corners."""
    wall = (sizes.AFT - sizes.WALL, sizes.AFT)
    spans = (((wall[1], wall[1] + 6), 18.0), (wall, 12.0), ((wall[0] - 22, wall[0]), 17.0))
    return solids.together(rod(x, y, sizes.GLAND_Z, diameter) for x, diameter in spans)


def cables() -> Manifold:
    """Each runs straight for 12 mm beyond its nut before it bends. The pickup's then goes on beside the cell."""
    ends = (rod((sizes.AFT + 6, sizes.AFT + 18), y, sizes.GLAND_Z, _CABLE_MM) for y in sizes.GLAND_Y)
    return solids.together([*ends, rod((sizes.AFT + 12, 38), sizes.BOARD_EDGE_Y - 0.5, sizes.GLAND_Z, _CABLE_MM)])


def switch() -> Manifold:
    y, z, wall, panel = sizes.SWITCH_Y, sizes.SWITCH_Z, sizes.FORWARD, sizes.FORWARD + sizes.SWITCH_PANEL
    case = block((wall - 18, wall), (y - 7, y + 7), (z - 4.5, z + 4.5))
    return case + rod((wall, panel), y, z, 6.35) + rod((panel, panel + 5), y, z, 12) + rod((panel, panel + 20), y, z, 7)


def band(diameter_mm: float, track: solids.Span, half_width: float) -> Manifold:
    radius = sizes.seat_radius(diameter_mm)
    round_shaft = CrossSection.circle(radius + 0.02, 4 * round(radius / 2)).translate((0, -radius))
    taut = CrossSection.batch_hull([round_shaft, solids.ear_section(diameter_mm, half_width)])
    middle, half = sum(track) / 2, sizes.BAND_WIDTH / 2
    return solids.along_shaft(taut.offset(sizes.BAND_THICKNESS) - taut, (middle - half, middle + half))


def usb_plug(board: Board) -> Manifold:
    """A straight one, which goes in only with the lid off."""
    x, y = solids.from_board(board.footprints["U1"].at)
    return block((x - 5.5, x + 5.5), (y + 27.3, y + 55), (BOARD_TOP - 1.7, BOARD_TOP + 6.3))


def everything(diameter_mm: float, board: Board) -> dict[str, Manifold]:
    leads = [pad for pad in board.pads if pad.drill_mm and board.footprints[pad.reference].name != "Hole_M3"]
    below = (sizes.BOARD_Z - _UNDERSIDE_MM, sizes.BOARD_Z)
    under = (post(solids.from_board(pad.at), max(pad.size), below) for pad in leads)
    half_width = sizes.saddle_half_width(diameter_mm)
    return {
        "body": solids.body(diameter_mm, board),
        "lid": solids.lid(board),
        "board": solids.together([laminate(board), *map(room_for, board.footprints.values()), *under]),
        "cell": cell(),
        "cables": cables(),
        "switch": switch(),
        "USB plug": usb_plug(board),
        **{f"gland {number}": gland(y) for number, y in enumerate(sizes.GLAND_Y, 1)},
        **{f"band {number}": band(diameter_mm, track, half_width) for number, track in enumerate(solids.tracks(), 1)},
    }


def clashes(things: dict[str, Manifold]) -> list[tuple[str, str]]:
    """Pairs that share more room than their facets explain."""
    return [(one, other) for one, other in combinations(things, 2) if (things[one] ^ things[other]).volume() > 0.5]


def centre_height_mm(solid: Manifold) -> float:
    corners = solids.triangles(solid)
    return float(np.average(corners[:, :, 2].sum(axis=1) / 4, weights=np.linalg.det(corners)))
