"""A picture of the node on a shaft, from the solids and the board's own picture."""

from pathlib import Path

import numpy as np
from manifold3d import Manifold
from numpy.typing import NDArray
from PIL import Image, ImageColor, ImageDraw, ImageFont

from ..layout.board import Board
from ..layout.order import PIXELS_PER_MM
from . import contents, sizes, solids

_SHAFT_MM = 300
_ZOOM, _SIZE = 5.6, (2400, 1600)  # halved at the end, to smooth the edges
_PLASTIC, _STEEL, _BLACK = "#f0923c", "#d5d9de", "#3a3a3c"
_PARTS = {"JST": ("#f4f0e4", 7.0), "Pico": ("#2f9a58", 1.0), "microSD": (_STEEL, 1.8), "TSSOP": (_BLACK, 1.1)}
Floats = NDArray[np.float64]


def _axes(around_deg: float, above_deg: float) -> Floats:
    """Rightwards, downwards, and towards the eye."""
    around, above = np.radians([around_deg, above_deg])
    eye = np.array([np.sin(around) * np.cos(above), -np.cos(around) * np.cos(above), np.sin(above)])
    right = np.array([np.cos(around), np.sin(around), 0])
    return np.array([right, np.cross(right, eye), eye])


def _paint(corners: Floats, colour: Floats, depth: Floats, pixels: Floats) -> None:
    """One triangle, wherever it is nearer than what is there."""
    low = np.clip(np.floor(corners[:, :2].min(axis=0)), 0, _SIZE).astype(int)
    high = np.clip(np.ceil(corners[:, :2].max(axis=0)), 0, _SIZE).astype(int)
    plane = np.column_stack([corners[:, :2], np.ones(3)])
    if abs(np.linalg.det(plane)) < 1e-6:
        return
    window = np.s_[low[1] : high[1], low[0] : high[0]]
    rows, columns = np.ogrid[window]
    weights = np.array([a * columns + b * rows + c for a, b, c in np.linalg.inv(plane).T])
    nearness = np.tensordot(corners[:, 2], weights, 1)
    seen = (weights.min(axis=0) >= -1e-9) & (nearness > depth[window])
    depth[window][seen], pixels[window][seen] = nearness[seen], colour


def render(scene: list[tuple[Manifold, str]], board_face: Image.Image, view_deg: tuple[float, float]) -> Image.Image:
    """What is coloured "face" takes the board's picture."""
    axes, middle, centre = _axes(*view_deg) * _ZOOM, np.array([62, 30, 54]), np.array([*_SIZE, 0]) / 2
    light = np.array([-0.35, -0.5, 0.79])
    depth, pixels = np.full(_SIZE[::-1], -1e9), np.full((*_SIZE[::-1], 3), 255.0)
    for solid, colour in scene:
        corners = solids.triangles(solid)
        for triangle, normal in zip(corners, solids.normals(corners), strict=True):
            if normal @ axes[2] > 0:
                rgb = np.array((-1, -1, -1) if colour == "face" else ImageColor.getrgb(colour))
                _paint((triangle - middle) @ axes.T + centre, rgb * (0.66 + 0.38 * normal @ light), depth, pixels)
    rows, columns = np.nonzero(pixels[..., 0] < 0)
    x, y, _ = (
        np.linalg.solve(axes, (np.column_stack([columns, rows, depth[rows, columns]]) - centre).T) + middle[:, None]
    )
    face = np.asarray(board_face.convert("RGB"))
    scale = PIXELS_PER_MM
    spots = ((sizes.BOARD_EDGE_Y - y) * scale, x * scale)
    pixels[rows, columns] = face[
        tuple(np.clip(spot, 0, side - 1).astype(int) for spot, side in zip(spots, face.shape[:2], strict=True))
    ]
    steps = np.abs(np.diff(depth, 2, axis=0, prepend=0, append=0)) + np.abs(np.diff(depth, 2, prepend=0, append=0))
    pixels[1:-1, 1:-1][steps[1:-1, 1:-1] > 8] *= 0.45
    return Image.fromarray(pixels.clip(0, 255).astype(np.uint8)).reduce(2)


def scene(diameter_mm: float, node: Board, pickup: Board) -> list[tuple[Manifold, str]]:
    """With the lid lifted off and turned over, to show its ribs."""
    things = contents.everything(diameter_mm, node)
    colours = {"body": _PLASTIC, "cell": "#3f7fd6", "switch": _BLACK, "gland": _BLACK, "band": "#ffffff"}
    shown = [(solid, colours[kind]) for name, solid in things.items() if (kind := name.split()[0]) in colours]
    for footprint in node.footprints.values():
        for name, (colour, height_mm) in _PARTS.items():
            if footprint.name.startswith(name):
                shown.append((contents.room_for(footprint, height_mm), colour))
    head_x = (185, 0, 0)
    width, length = pickup.size_mm
    head_z = (sizes.HEAD_BOARD_Z, sizes.HEAD_BOARD_Z + sizes.BOARD_THICKNESS)
    return [
        *shown,
        (contents.laminate(node), "face"),
        (solids.groove(), "#b3261e"),
        (things["lid"].rotate((-125, 0, 0)).translate((0, 80, 95)), _PLASTIC),
        (solids.head(diameter_mm, pickup).translate(head_x), _PLASTIC),
        (solids.block((0, length), (-width / 2, width / 2), head_z).translate(head_x), "#23784a"),
        (contents.band(diameter_mm, solids.head_track(), sizes.HEAD_HALF_WIDTH).translate(head_x), "#ffffff"),
        (solids.shaft(diameter_mm, (-400, 500)), "#9aa3ad"),
    ]


def write(path: Path, node: Board, pickup: Board, board_picture: Path) -> None:
    with Image.open(board_picture) as face:
        picture = render(scene(_SHAFT_MM, node, pickup), face, view_deg=(-16, 58))
    caption = f"A drawing: none has been built. On a {_SHAFT_MM} mm shaft. The pickup, at the right, goes further away."
    draw = ImageDraw.Draw(picture)
    draw.rectangle((0, picture.height - 40, picture.width, picture.height), fill="white")
    draw.text((14, picture.height - 32), caption, fill="black", font=ImageFont.load_default(22))
    picture.quantize(128, dither=Image.Dither.NONE).save(path, optimize=True)
