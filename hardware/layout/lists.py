"""The lists that go with a board: parts and placement for an assembly house, and the netlist for KiCad to import."""

import csv
import io
from collections.abc import Iterable, Sequence

from ..design.netlist import BOARDS, bought
from .board import Board

_ASCII = str.maketrans({"Ω": "ohm", "µ": "u", "°": "deg", "−": "-"})  # order forms garble the rest


def _csv(heads: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerows([heads, *rows])
    return text.getvalue().translate(_ASCII)


def parts_list(name: str) -> str:
    heads = ("Comment", "Designator", "Footprint", "LCSC Part #", "Quantity", "Manufacturer", "MPN", "Description")
    rows = (
        (each.value, ",".join(names), each.footprint, each.lcsc, len(names), each.maker, each.number, each.description)
        for each, names in bought(BOARDS[name]).items()
    )
    return _csv(heads, rows)


def placement(name: str, board: Board) -> str:
    """The middle of each part, from the bottom left corner as in the Gerbers."""

    def row(reference: str) -> tuple[str, ...]:
        footprint = board.footprints[reference]
        xs, ys = zip(*(pad.at for pad in board.pads if pad.reference == reference), strict=True)
        # A header's origin is its first pin.
        is_header = footprint.name.startswith("JST")
        x, y = ((min(xs) + max(xs)) / 2, (min(ys) + max(ys)) / 2) if is_header else footprint.at
        side = "Top" if footprint.on_top else "Bottom"
        return reference, f"{x:.3f}mm", f"{board.size_mm[1] - y:.3f}mm", side, f"{footprint.angle_deg % 360:g}"

    references = (reference for names in bought(BOARDS[name]).values() for reference in names)
    return _csv(("Designator", "Mid X", "Mid Y", "Layer", "Rotation"), map(row, references))


def kicad_netlist(name: str) -> str:
    parts = BOARDS[name]
    lines = ['(export (version "E")', "  (components"]
    for part in parts:
        footprint = f'(footprint "shaftline:{part.product.footprint}")'
        lines.append(f'    (comp (ref "{part.reference}") (value "{part.product.value}") {footprint})')
    lines += ["  )", "  (nets"]
    for code, net in enumerate(sorted({net for part in parts for net in part.nets}), 1):
        pins = ((part.reference, pin.number) for part in parts for pin in part.pins if pin.net == net)
        nodes = " ".join(f'(node (ref "{reference}") (pin "{number}"))' for reference, number in pins)
        lines.append(f'    (net (code "{code}") (name "{net.translate(_ASCII)}") {nodes})')
    return "\n".join((*lines, "  )", ")", ""))


def differences(name: str, board: Board) -> list[str]:
    """Where the board departs from the netlist. Holes have no pad number, and so are no parts."""
    wanted = {(part.reference, f"pin {pin.number}", pin.net) for part in BOARDS[name] for pin in part.pins}
    wanted |= {(part.reference, part.product.footprint, part.product.value) for part in BOARDS[name]}
    found = {(pad.reference, f"pin {pad.number}", pad.net) for pad in board.pads if pad.number}
    fitted = [board.footprints[reference] for reference, _, _ in found]
    found |= {(each.reference, each.name, each.value) for each in fitted}
    return [
        f"{' '.join(item)}: only {'listed' if item in wanted else 'on the board'}" for item in sorted(wanted ^ found)
    ]
