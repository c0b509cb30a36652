"""The printed parts, as solids: the body with its saddle and ears, the lid, and the pickup's block."""

import struct
from collections.abc import Iterable

import numpy as np
from manifold3d import CrossSection, JoinType, Manifold, OpType
from numpy.typing import NDArray

from ..layout.board import Board, Point
from . import sizes

Span = tuple[float, float]
_FACETS = 24


def block(x: Span, y: Span, z: Span) -> Manifold:
    low, high = zip(*map(sorted, (x, y, z)), strict=True)
    return Manifold.cube(tuple(np.subtract(high, low))).translate(low)


def post(at: Point, diameter: float, z: Span) -> Manifold:
    return Manifold.cylinder(z[1] - z[0], diameter / 2, diameter / 2, _FACETS).translate((*at, z[0]))


def along_shaft(section: CrossSection, x: Span) -> Manifold:
    """The section is drawn in y and z."""
    return section.extrude(x[1] - x[0]).transform([[0, 0, 1, x[0]], [1, 0, 0, 0], [0, 1, 0, 0]])


def rod(x: Span, y: float, z: float, diameter: float) -> Manifold:
    return along_shaft(CrossSection.circle(diameter / 2, _FACETS).translate((y, z)), x)


def together(solids: Iterable[Manifold]) -> Manifold:
    return Manifold.batch_boolean(list(solids), OpType.Add)


def from_board(at: Point) -> Point:
    return at[0], sizes.BOARD_EDGE_Y - at[1]


def from_head_board(at: Point, board: Board) -> Point:
    """The switches lie in line round the shaft."""
    return at[1], at[0] - board.size_mm[0] / 2


def mounting_holes(board: Board) -> list[Point]:
    return sorted(each.at for each in board.footprints.values() if each.name == "Hole_M3")


def shaft(diameter_mm: float, x: Span) -> Manifold:
    """With its rubber. Facets of 3 mm stay within 0.03 mm of the circle."""
    radius = sizes.seat_radius(diameter_mm)
    return along_shaft(CrossSection.circle(radius, 4 * round(radius / 2)).translate((0, -radius)), x)


def _plan(outwards: float) -> CrossSection:
    """The inside of the box, grown."""
    radius = sizes.CORNER_RADIUS
    core = CrossSection.square((sizes.FORWARD - sizes.AFT - 2 * radius, 2 * (sizes.HALF_WIDTH - radius)))
    core = core.translate((sizes.AFT + radius, radius - sizes.HALF_WIDTH))
    return core.offset(radius + outwards, JoinType.Round, 2, _FACETS)


def _slab(plan: CrossSection, z: Span) -> Manifold:
    return plan.extrude(z[1] - z[0]).translate((0, 0, z[0]))


def screws() -> list[Point]:
    return [(x, side * sizes.SCREW_Y) for x in sizes.SCREW_X for side in (-1, 1)]


def _shell(z: Span) -> Manifold:
    return _slab(_plan(sizes.WALL), z) + together(post(at, 2 * sizes.LUG_RADIUS, z) for at in screws())


def inside() -> Manifold:
    return _slab(_plan(0), (sizes.FLOOR, sizes.RIM))


def groove() -> Manifold:
    outer, inner = (_plan((sizes.WALL + side * sizes.GROOVE_WIDTH) / 2 - 0.3) for side in (1, -1))
    return _slab(outer - inner, (sizes.RIM - sizes.GROOVE_DEPTH, sizes.RIM))


def _saddle_depth(diameter_mm: float, half_width: float) -> float:
    radius = sizes.seat_radius(diameter_mm)
    return radius - float(np.sqrt(radius**2 - half_width**2))


def ear_section(diameter_mm: float, half_width: float, raised: float = 0) -> CrossSection:
    """Flat on top, with round shoulders that do not kink the band."""
    radius, depth = sizes.EAR_RADIUS, _saddle_depth(diameter_mm, half_width)
    shoulder = CrossSection.circle(radius, 2 * _FACETS)
    shoulders = [shoulder.translate((side * (half_width - radius), sizes.EAR_HEIGHT - radius)) for side in (-1, 1)]
    foot = CrossSection.square((2 * half_width, depth)).translate((-half_width, -depth))
    return CrossSection.batch_hull([foot, *shoulders]).offset(raised, JoinType.Miter)


def tracks() -> list[Span]:
    """Where the bands lie."""
    steps = [band * (sizes.TRACK + sizes.LIP) for band in range(sizes.BANDS_PER_EAR)]
    starts = [
        x for step in steps for x in (sizes.FORWARD + sizes.WALL + step, sizes.AFT - sizes.WALL - step - sizes.TRACK)
    ]
    return [(start, start + sizes.TRACK) for start in sorted(starts)]


def _saddle(diameter_mm: float, half_width: float, x: Span, lips_x: Iterable[float]) -> Manifold:
    lip = ear_section(diameter_mm, half_width, sizes.LIP_HEIGHT)
    lips = together(along_shaft(lip, (start, start + sizes.LIP)) for start in lips_x)
    saddle = along_shaft(ear_section(diameter_mm, half_width), x) + lips
    return saddle.trim_by_plane((0, 0, 1), -_saddle_depth(diameter_mm, half_width))


def _cell_block(x: float, z: Span) -> Manifold:
    return block((x - sizes.RIB_WIDTH / 2, x + sizes.RIB_WIDTH / 2), (sizes.CELL_Y - 10.5, sizes.CELL_Y + 10.5), z)


def _cell_room(extra: float) -> Manifold:
    return rod(
        (sizes.CELL_X, sizes.CELL_X + sizes.CELL_LENGTH), sizes.CELL_Y, sizes.CELL_Z, sizes.CELL_DIAMETER + extra
    )


def _cradle() -> Manifold:
    """Two saddles for the cell, and a stop at each end that its lead passes over."""
    ends = (sizes.CELL_X - 0.5 - sizes.RIB_WIDTH / 2, sizes.CELL_X + sizes.CELL_LENGTH + 0.5)
    stops = (block((x, x + 3), (sizes.CELL_Y - 7, sizes.CELL_Y + 7), (0, 12)) for x in (ends[0] + 1, ends[1]))
    beds = together(_cell_block(x, (0, sizes.CELL_Z - 0.5)) for x in sizes.RIB_X)
    return beds - _cell_room(0.2) + together(stops)


def _openings(board: Board) -> Manifold:
    aft, forward = (sizes.AFT - sizes.WALL - 0.1, sizes.AFT + 1), (sizes.FORWARD - 1, sizes.FORWARD + sizes.WALL + 0.1)
    nut_z = (sizes.RIM - sizes.NUT_COVER - sizes.NUT_THICKNESS, sizes.RIM - sizes.NUT_COVER)
    half = sizes.NUT_SIDE / 2
    insert_z = (sizes.BOARD_Z - sizes.INSERT_DEPTH, sizes.BOARD_Z + 1)
    return together(
        [
            groove(),
            *(rod(aft, y, sizes.GLAND_Z, sizes.GLAND_HOLE) for y in sizes.GLAND_Y),
            rod(forward, sizes.SWITCH_Y, sizes.SWITCH_Z, sizes.SWITCH_HOLE),
            # A toggle's bush is too short for the whole wall.
            rod((sizes.FORWARD + sizes.SWITCH_PANEL, forward[1]), sizes.SWITCH_Y, sizes.SWITCH_Z, 17),
            *(post(at, sizes.SCREW_HOLE, (sizes.RIM - 17, sizes.RIM + 1)) for at in screws()),
            *(block((x - half, x + half), (y - np.sign(y) * half, 1.2 * y), nut_z) for x, y in screws()),
            *(post(from_board(at), sizes.INSERT_HOLE, insert_z) for at in mounting_holes(board)),
        ]
    )


def body(diameter_mm: float, board: Board) -> Manifold:
    x = (tracks()[0][0] - sizes.LIP, tracks()[-1][1] + sizes.LIP)
    lips_x = (start - sizes.LIP if start < 0 else end for start, end in tracks())
    half_width = sizes.saddle_half_width(diameter_mm)
    outside = _shell((0, sizes.RIM)) + _saddle(diameter_mm, half_width, x, lips_x)
    posts = (post(from_board(at), sizes.POST_DIAMETER, (0, sizes.BOARD_Z)) for at in mounting_holes(board))
    hollow = outside - inside() + _cradle() + together(posts)
    return hollow - _openings(board) - shaft(diameter_mm, (x[0] - 1, x[1] + 1))


def lid(board: Board) -> Manifold:
    """It is left thin over the LED, which shows through a pale plastic."""
    top = (sizes.RIM, sizes.RIM + sizes.LID)
    ribs = together(_cell_block(x, (sizes.CELL_Z + 4, top[1])) for x in sizes.RIB_X) - _cell_room(2 * sizes.CELL_PAD)
    window = post(from_board(board.footprints["D2"].at), 5, (top[0] - 1, top[1] - 1.2))
    return _shell(top) + ribs - window - together(post(at, sizes.SCREW_HOLE, top) for at in screws())


def head_track() -> Span:
    """On the side away from the cable."""
    return -2 - sizes.TRACK, -2.0


def head(diameter_mm: float, board: Board) -> Manifold:
    """The pickup's block. The board lies in a tray, to be filled with neutral-cure silicone."""
    half, top = sizes.HEAD_HALF_WIDTH, sizes.HEAD_BOARD_Z
    width, length = board.size_mm
    track = head_track()
    x = (track[0] - sizes.LIP, length + 2)
    solid = _saddle(diameter_mm, half, x, [x[0]]) + block((track[1], x[1]), (-half, half), (0, top + 4))
    holes = [from_head_board(at, board) for at in mounting_holes(board)]
    ledge = block((0, 3), (-half, half), (0, top)) + together(post(at, sizes.POST_DIAMETER, (0, top)) for at in holes)
    tray = block((-0.4, length + 0.4), (-width / 2 - 0.4, width / 2 + 0.4), (top - 3, top + 5)) - ledge
    cable = block((length, x[1] + 1), (-3, 3), (top + sizes.BOARD_THICKNESS, top + 5))
    inserts = together(post(at, sizes.INSERT_HOLE, (top - sizes.INSERT_DEPTH, top + 1)) for at in holes)
    return solid - tray - cable - inserts - shaft(diameter_mm, (x[0] - 1, x[1] + 1))


def triangles(solid: Manifold) -> NDArray[np.float64]:
    mesh = solid.to_mesh()
    return np.asarray(mesh.vert_properties, dtype=float)[np.asarray(mesh.tri_verts), :3]


def normals(corners: NDArray[np.float64]) -> NDArray[np.float64]:
    crossed = np.cross(corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0])
    return np.asarray(crossed / np.maximum(np.linalg.norm(crossed, axis=1, keepdims=True), 1e-12))


def stl(solid: Manifold) -> bytes:
    corners = triangles(solid.as_original().simplify(0.005))
    records = np.zeros(len(corners), dtype=[("normal", "<f4", 3), ("corners", "<f4", (3, 3)), ("spare", "<u2")])
    records["normal"], records["corners"] = normals(corners), corners
    return struct.pack("<80sI", b"shaftline, in millimetres", len(records)) + records.tobytes()


def for_shaft(diameter_mm: float, node: Board, pickup: Board) -> dict[str, Manifold]:
    """By file name. The lid is the same for every shaft, and is turned over to print."""
    return {
        f"body-{diameter_mm:g}.stl": body(diameter_mm, node),
        f"pickup-{diameter_mm:g}.stl": head(diameter_mm, pickup),
        "lid.stl": lid(node).rotate((180, 0, 0)),
    }
