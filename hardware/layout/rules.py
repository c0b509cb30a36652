"""The analogue rules, measured on the node's copper. KiCad's own check knows none of them."""

import math
import re
from collections.abc import Callable
from dataclasses import dataclass
from itertools import combinations

import shapely

from ..design.netlist import BRIDGES, PART
from ..design.tables import table
from . import copper
from .board import Board, Track, turned

GROUND_LAYER = "In1.Cu"
INPUTS = {net for n in BRIDGES for leg in (1, 2) for net in PART[f"R{n}0{leg}"].nets}
_CARD = {net for reference in ("J7", "R20", "R21") for net in PART[reference].nets} - {"GND"}
_SPI = {PART["U2"].pin(name).net for name in ("CS", "SCLK", "DIN", "DOUT", "DRDY")}
_DECOUPLING = (
    *(("U2", "AVDD", "C4"), ("U2", "DVDD", "C7"), ("U2", "CAP", "C8"), ("U2", "AIN3P", "C10"), ("Y1", "VDD", "C9")),
    *(("U3", "IN", "C5"), ("U3", "OUT", "C6"), ("U7", "IN", "C3"), ("U7", "OUT", "C4"), ("U4", "VDD", "C11")),
    ("U8", "OUT", "C17"),
)
_ANTENNA = ((-7.1, 17), (7.1, 17), (7.1, 26), (-7.1, 26))  # from the Pico's middle: Raspberry Pi's 14 × 9 mm


def _between(board: Board, first: str, second: str, net: str) -> list[Track]:
    return copper.path(board, board.pad(first, net), board.pad(second, net))


def _legs(board: Board, n: int) -> list[list[Track]]:
    """From the socket through the filter's resistor to the converter, for S+ and for S−."""
    legs = []
    for resistor in (f"R{n}01", f"R{n}02"):
        outer, inner = (pin.net for pin in PART[resistor].pins)
        halves = _between(board, f"J{n}", resistor, outer), _between(board, resistor, "U2", inner)
        if not all(halves):
            raise ValueError(f"{resistor} is not joined to both J{n} and U2")
        legs.append(halves[0] + halves[1])
    return legs


def loop_mm2(board: Board) -> float:
    def area(n: int) -> float:
        plus, minus = ([at for track in leg for at in (track.start, track.end)] for leg in _legs(board, n))
        return float(shapely.make_valid(shapely.Polygon(plus + minus[::-1])).area)

    return max(map(area, BRIDGES))


def mismatch_mm(board: Board) -> float:
    return max(
        abs(copper.length_mm(plus) - copper.length_mm(minus)) for plus, minus in (_legs(board, n) for n in BRIDGES)
    )


def input_vias(board: Board) -> float:
    return sum(via.net in INPUTS for via in board.vias)


def tracks_in_ground(board: Board) -> float:
    return sum(track.layer == GROUND_LAYER for track in board.tracks)


def ground_share(board: Board) -> float:
    pieces = shapely.get_parts(copper.poured(board, GROUND_LAYER))
    is_ground = all(pour.net == "GND" for pour in board.pours if pour.layer == GROUND_LAYER)
    return float(100 * is_ground * max(shapely.area(pieces), default=0) / copper.outline(board).area)


def unguarded_mm(board: Board) -> float:
    """Apart from the clearing round the sockets' own pins."""
    lines = [(track.start, track.end) for track in board.tracks if track.net in {*INPUTS, "EXC_SENSE", "OSC", "CLOCK"}]
    pins = [copper.pad_shape(pad).buffer(0.4) for pad in board.pads if pad.net in INPUTS and pad.drill_mm]
    return float(
        (shapely.MultiLineString(lines) - shapely.union_all([copper.poured(board, GROUND_LAYER), *pins])).length
    )


def _spokes(board: Board) -> list[list[Track]]:
    return [_between(board, "U3", load, "EXC") for load in ("R10", *(f"J{n}" for n in BRIDGES))]


def shared_beyond_star_mm(board: Board) -> float:
    """Track that two of the divider and the bridges share, but not all four."""
    spokes = [set(spoke) for spoke in _spokes(board)]
    if not all(spokes):
        return math.inf
    trunk = set.intersection(*spokes)
    return max(sum(track.length_mm for track in (one & other) - trunk) for one, other in combinations(spokes, 2))


def unsensed_milliohm(board: Board) -> float:
    sense, *bridges = _spokes(board)
    return 1e3 * max(copper.resistance_ohm([track for track in spoke if track not in sense]) for spoke in bridges)


def decoupling_mm(board: Board) -> float:
    def length_mm(chip: str, name: str, capacitor: str) -> float:
        pin = PART[chip].pin(name)
        pad = next(pad for pad in board.pads if (pad.reference, pad.number) == (chip, str(pin.number)))
        return copper.length_mm(copper.path(board, pad, board.pad(capacitor, pin.net)))

    return max(length_mm(*each) for each in _DECOUPLING)


def ground_via_mm(board: Board) -> float:
    pads = [board.pad(capacitor, "GND") for _, _, capacitor in _DECOUPLING]
    return max(min(math.dist(pad.at, via.at) for via in board.vias if via.net == "GND") for pad in pads)


def _from_inputs_mm(nets: set[str]) -> Callable[[Board], float]:
    """The converter's own pins are where they are, so what lies under it is left out."""

    def measure(board: Board) -> float:
        converter = shapely.MultiPoint(board.footprints["U2"].courtyard).convex_hull
        return float((copper.of_nets(board, nets) - converter).distance(copper.of_nets(board, INPUTS) - converter))

    return measure


def copper_at_antenna_mm2(board: Board) -> float:
    pico = board.footprints["U1"]
    clearing = shapely.Polygon([turned(corner, pico.angle_deg, pico.at) for corner in _ANTENNA])
    nets = {item.net for items in (board.pads, board.tracks, board.vias) for item in items}
    metal = [copper.of_nets(board, nets), *(copper.poured(board, layer) for layer in board.layers)]
    return float(sum((shape & clearing).area for shape in metal))


@dataclass(frozen=True)
class Rule:
    what: str
    measure: Callable[[Board], float]
    least: float = -math.inf
    most: float = math.inf

    def holds(self, board: Board) -> bool:
        return self.least <= self.measure(board) <= self.most


RULES = {
    "loop": Rule("Area inside an input pair, socket to converter, mm²", loop_mm2, most=60),
    "mismatch": Rule("Difference in length within a pair, mm", mismatch_mm, most=2),
    "vias": Rule("Vias in the inputs", input_vias, most=0),
    "ground tracks": Rule("Tracks on the ground layer", tracks_in_ground, most=0),
    "ground": Rule("Ground layer's largest piece, % of the board", ground_share, least=85),
    "guard": Rule("Input, sense or clock track with no ground under it, mm", unguarded_mm, most=0.1),
    "star": Rule("Excitation track shared beyond the star, mm", shared_beyond_star_mm, most=0),
    "spoke": Rule("From the star to a bridge's socket, mΩ", unsensed_milliohm, most=100),
    "decoupling": Rule("Track from a pin to its capacitor, mm", decoupling_mm, most=3.5),
    "return": Rule("From that capacitor to a ground via, mm", ground_via_mm, most=2),
    "clock": Rule("Clock to inputs, mm", _from_inputs_mm({"OSC", "CLOCK"}), least=7),
    "spi": Rule("Converter's SPI to inputs, mm", _from_inputs_mm(_SPI), least=7),
    "card": Rule("Card's signals and supply to inputs, mm", _from_inputs_mm(_CARD), least=15),
    "antenna": Rule("Copper under the antenna, mm²", copper_at_antenna_mm2, most=0),
}


def with_fresh_table(page: str, board: Board) -> str:
    def row(rule: Rule) -> tuple[str, ...]:
        limit = f"at most {rule.most:g}" if rule.most < math.inf else f"at least {rule.least:g}"
        return rule.what, limit, f"{round(rule.measure(board), 1):g}"

    rows = table(("the worst of", "limit", f"revision {board.revision}"), map(row, RULES.values()))
    return re.sub(r"(<!-- measured -->\n).*?(<!-- end -->)", rf"\1\n{rows}\n\n\2", page, flags=re.DOTALL)
