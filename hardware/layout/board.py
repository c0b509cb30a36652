"""A KiCad board as plain data. It reads the files of KiCad 6 to 9, and needs none of them installed.

Lengths are millimetres from the outline's top left corner, with y downwards as in KiCad.
"""

import hashlib
import math
import re
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

FOLDER = Path(__file__).parent.parent / "boards"
Point = tuple[float, float]
Tree = list[Any]


@dataclass(frozen=True)
class Pad:
    reference: str
    number: str
    net: str
    at: Point
    size: Point
    angle_deg: float
    is_round: bool
    drill_mm: float  # 0 for a surface pad, which is on the top


@dataclass(frozen=True)
class Footprint:
    reference: str
    name: str
    value: str
    at: Point
    angle_deg: float
    on_top: bool
    courtyard: tuple[Point, ...]


@dataclass(frozen=True)
class Track:
    net: str
    layer: str
    start: Point
    end: Point
    width_mm: float

    @property
    def length_mm(self) -> float:
        return math.dist(self.start, self.end)


@dataclass(frozen=True)
class Via:
    net: str
    at: Point
    diameter_mm: float
    drill_mm: float


@dataclass(frozen=True)
class Pour:
    net: str
    layer: str
    outline: tuple[Point, ...]


@dataclass(frozen=True)
class Board:
    revision: str
    layers: tuple[str, ...]
    edges: tuple[tuple[Point, Point], ...]
    footprints: dict[str, Footprint]
    pads: tuple[Pad, ...]
    tracks: tuple[Track, ...]
    vias: tuple[Via, ...]
    pours: tuple[Pour, ...]

    @property
    def size_mm(self) -> Point:
        return max(x for edge in self.edges for x, _ in edge), max(y for edge in self.edges for _, y in edge)

    def pad(self, reference: str, net: str) -> Pad:
        return next(pad for pad in self.pads if (pad.reference, pad.net) == (reference, net))


def path_of(name: str) -> Path:
    return FOLDER / f"{name}.kicad_pcb"


def digest(name: str) -> str:
    return hashlib.sha256(path_of(name).read_text(encoding="utf-8").encode()).hexdigest()[:16]


def turned(offset: Point, angle_deg: float, about: Point) -> Point:
    """KiCad's angles run anticlockwise on the screen."""
    cos, sin = math.cos(math.radians(angle_deg)), math.sin(math.radians(angle_deg))
    return about[0] + offset[0] * cos + offset[1] * sin, about[1] - offset[0] * sin + offset[1] * cos


def _parse(text: str) -> Tree:
    stack: list[Tree] = [[]]
    for token in re.findall(r'"(?:[^"\\]|\\.)*"|[()]|[^\s()]+', text):
        if token == "(":
            stack.append([])
        elif token == ")":
            stack[-2].append(stack.pop())
        else:
            stack[-1].append(token.strip('"'))
    return list(stack[0][0])


def _each(tree: Tree, *heads: str) -> Iterator[Tree]:
    return (item for item in tree if isinstance(item, list) and item[0] in heads)


def _field(tree: Tree, head: str, *default: str) -> Tree:
    return next(_each(tree, head), [head, *default])[1:]


def _point(values: Tree, origin: Point = (0, 0)) -> Point:
    return float(values[0]) - origin[0], float(values[1]) - origin[1]


def _angle_deg(tree: Tree) -> float:
    return float([*_field(tree, "at"), 0][2])


def _ends(line: Tree, origin: Point = (0, 0)) -> tuple[Point, Point]:
    return _point(_field(line, "start"), origin), _point(_field(line, "end"), origin)


def _chords(item: Tree, origin: Point) -> list[tuple[Point, Point]]:
    """A line, or an arc as its two halves."""
    start, end = _ends(item, origin)
    if middle := _field(item, "mid"):
        return [(start, _point(middle, origin)), (_point(middle, origin), end)]
    return [(start, end)]


def _footprint(tree: Tree, origin: Point, nets: dict[str, str]) -> tuple[Footprint, list[Pad]]:
    texts = {item[1].lower(): item[2] for item in _each(tree, "fp_text", "property")}
    at, angle_deg = _point(_field(tree, "at"), origin), _angle_deg(tree)
    lines = [line for line in _each(tree, "fp_line", "fp_rect") if _field(line, "layer")[0].endswith("CrtYd")]
    footprint = Footprint(
        reference=texts["reference"],
        name=tree[1].rpartition(":")[2],
        value=texts["value"],
        at=at,
        angle_deg=angle_deg,
        on_top=_field(tree, "layer") == ["F.Cu"],
        courtyard=tuple(turned(end, angle_deg, at) for line in lines for end in _ends(line)),
    )
    pads = [
        Pad(
            reference=footprint.reference,
            number=pad[1],
            net=nets[_field(pad, "net", "0")[0]],
            at=turned(_point(_field(pad, "at")), angle_deg, at),
            size=_point(_field(pad, "size")),
            angle_deg=_angle_deg(pad),
            is_round=pad[3] == "circle",
            drill_mm=float(_field(pad, "drill", "0")[0]),
        )
        for pad in _each(tree, "pad")
    ]
    return footprint, pads


def read(name: str) -> Board:
    tree = _parse(path_of(name).read_text(encoding="utf-8"))
    nets = {number: re.sub("-$", "−", net) for _, number, net in _each(tree, "net")}  # KiCad pairs + with a hyphen
    outline = [item for item in _each(tree, "gr_line", "gr_arc") if _field(item, "layer") == ["Edge.Cuts"]]
    corners = [end for item in outline for end in _ends(item)]
    origin = min(x for x, _ in corners), min(y for _, y in corners)
    placed = [_footprint(item, origin, nets) for item in _each(tree, "footprint")]

    def net_of(item: Tree) -> str:
        return nets[_field(item, "net")[0]]

    def number(item: Tree, head: str) -> float:
        return float(_field(item, head)[0])

    return Board(
        revision=_field(_field(tree, "title_block"), "rev")[0],
        layers=tuple(layer[1] for layer in _field(tree, "layers") if layer[1].endswith(".Cu")),
        edges=tuple(chord for item in outline for chord in _chords(item, origin)),
        footprints={footprint.reference: footprint for footprint, _ in placed},
        pads=tuple(pad for _, pads in placed for pad in pads),
        tracks=tuple(
            Track(net_of(item), _field(item, "layer")[0], *chord, number(item, "width"))
            for item in _each(tree, "segment", "arc")
            for chord in _chords(item, origin)
        ),
        vias=tuple(
            Via(net_of(item), _point(_field(item, "at"), origin), number(item, "size"), number(item, "drill"))
            for item in _each(tree, "via")
        ),
        pours=tuple(
            Pour(net_of(zone), _field(fill, "layer")[0], tuple(_point(xy[1:], origin) for xy in _field(fill, "pts")))
            for zone in _each(tree, "zone")
            for fill in _each(zone, "filled_polygon")
        ),
    )
