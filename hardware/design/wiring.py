"""The wiring picture: all that plugs into the board."""

from .catalogue import CELL
from .gauges import ARMS
from .netlist import PART
from .sheet import BLUE, GREEN, GREY, INK, RED, STEEL, Point, Sheet

_EDGE = 6.5
_CORES = {"E+": (RED, "red"), "S+": (GREEN, "green"), "S−": ("#9a8a5a", "white"), "E−": (INK, "black")}


def wiring_sheet() -> Sheet:
    sheet = Sheet("Wiring", 25, 23)
    sheet.box((0.8, 1.3), (_EDGE, 21.2), fill="#e6f2e6")
    sheet.text((1.2, 20.5), "Node board", size=14)
    sheet.text(
        (1.2, 14.2),
        "J1 is the ship file's first\n[[channel]]. J2 and J3 are\nthe next, wired as J1 is.\nFill them in order.",
        size=11,
    )
    _bridge(sheet)
    _pickup(sheet)
    ends = _socket(sheet, "J5", 3.2)
    sheet.box((12, 1.9), (20, 3.7), fill=STEEL)
    sheet.text((16, 3.05), f"Protected Li-ion cell, {CELL.value}\nCheck the plug's polarity with a meter.", "center")
    for name, colour in (("+", RED), ("−", INK)):
        sheet.line(ends[name], (12, ends[name][1]), colour=colour, width=2)
    ends = _socket(sheet, "J6", 5.7)
    sheet.line(ends["1"], (12, 5.7), (13.2, 6.1), width=2)
    sheet.line(ends["2"], (13.2, 4.9), (13.2, 5.7), width=2)
    sheet.text((13.8, 5.5), "Power switch. Open: on. Closed: off.\nWith none plugged in, the node is on.")
    return sheet


def _socket(sheet: Sheet, reference: str, top: float) -> dict[str, Point]:
    part = PART[reference]
    ends = {pin.name: (_EDGE, top - 0.8 * (pin.number - 1)) for pin in part.pins}
    sheet.box((_EDGE - 2.3, top + 0.5), (_EDGE, top - 0.8 * len(ends) + 0.3), fill="white")
    sheet.text((_EDGE - 2.6, top), f"{reference}: {part.product.value}", "right")
    for pin in part.pins:
        sheet.text((_EDGE - 2.1, ends[pin.name][1]), f"{pin.number}: {pin.name}".removesuffix(f": {pin.number}"))
    return ends


def _bridge(sheet: Sheet) -> None:
    ends = _socket(sheet, "J1", 18.6)
    corners = {"E+": (19.0, 20.2), "S+": (16.0, 17.2), "S−": (22.0, 17.2), "E−": (19.0, 14.2)}
    bends: dict[str, tuple[Point, ...]] = {
        "E+": ((13, 18.6), (13, 20.2)),
        "S+": ((14.5, 17.8), (14.5, 17.2)),
        "S−": ((13.8, 17), (13.8, 13.2), (22, 13.2)),
        "E−": ((13, 16.2), (13, 14.2)),
    }
    for lead, (colour, core) in _CORES.items():
        sheet.line(ends[lead], *bends[lead], corners[lead], colour=colour, width=2)
        sheet.text((9, ends[lead][1] + 0.25), core, size=11, colour=colour)
        sheet.dot(corners[lead])
    for lead, (x, y) in {"E+": (0, 0.4), "S+": (-0.4, 0.4), "S−": (0.5, 0), "E−": (0, -0.45)}.items():
        sheet.text((corners[lead][0] + x, corners[lead][1] + y), lead, "center")
    for gauge, (first, second) in ARMS.items():
        sheet.symbol("ResistorIEC", corners[first], corners[second])
        x, y = ((corners[first][axis] + corners[second][axis]) / 2 for axis in (0, 1))
        sheet.text(
            (19 + 1.35 * (x - 19), 17.2 + 1.35 * (y - 17.2)), f"G{gauge}", "center", 13, RED if gauge % 2 else BLUE
        )
    sheet.text((19, 17.4), "G1, G3 stretched:\nreads positive", "center", 11)
    sheet.box((8, 15.8), (11.5, 19.3), dashed=True, colour=GREY)
    sheet.line(ends["screen"], (8.6, ends["screen"][1]), (8.6, 15.8), colour=GREY, width=2)
    sheet.text((7, 14.6), "Join the screen at this end only.\nNothing touches the shaft's metal.", size=11, colour=GREY)


def _pickup(sheet: Sheet) -> None:
    ends = _socket(sheet, "J4", 11.0)
    sheet.box((15, 7.9), (22, 11.7), fill="#e6f2e6")
    sheet.text((19.3, 10.2), "Pickup board\nsoldered at J8", "center")
    for pin, (colour, core) in zip(PART["J8"].pins, _CORES.values(), strict=True):
        y = ends[pin.name][1]
        sheet.line(ends[pin.name], (15, y), colour=colour, width=2)
        sheet.text((9, y + 0.25), core, size=11, colour=colour)
        sheet.text((15.2, y), f"{pin.number}: {pin.name}")
    sheet.box((8, 8.2), (11.5, 11.7), dashed=True, colour=GREY)
    sheet.line(ends["screen"], (8.6, ends["screen"][1]), (8.6, 8.2), colour=GREY, width=2)
