"""The bench route's wiring: a Pico, TI's evaluation module, and the netlist's own parts on perfboard."""

from .circuit_sheet import CircuitSheet
from .netlist import PART
from .sheet import BLUE, GREY, Sheet

# The module's header J6, and the converter's pin on each way. Way 3 is its clock, which is left open.
MODULE_HEADER = {1: "SYNC", 2: "DIN", 4: "CS", 5: "SCLK", 6: "DRDY", 7: "DOUT", 8: "DGND"}


def jumpers() -> list[tuple[str, str]]:
    """From the Pico to the module."""
    ways = [(PART["U2"].pin(name).net, f"J6 way {way}: {name}") for way, name in MODULE_HEADER.items()]
    ways += [("3V3", "TP1: DVDD"), ("3V3", "TP2: AVDD")]
    pins = [next(pin for pin in PART["U1"].pins if pin.net == net) for net, _ in ways]
    return [(f"{pin.name}, pin {pin.number}", way) for pin, (_, way) in zip(pins, ways, strict=True)]


def bench_sheet() -> Sheet:
    drawn = CircuitSheet("On the bench, with TI's ADS131M04EVM", 30, 25)
    _modules(drawn)
    drawn.box((0.6, 1), (29.4, 14), dashed=True, colour=GREY)
    drawn.text(
        (1, 13.4),
        "On perfboard. Blue labels of one name are joined; all grounds meet at the module's J4 way 2.",
        colour=GREY,
    )
    drawn.column((2, 11.8), "3V3", "R8", "C5")
    drawn.dot((2, 10))
    drawn.label((4, 10), "EXC_IN")
    ends = drawn.block("U3", (6.5, 10.55), 2.6, [1, 3, 2], [5, 0, 4], wired=(1,))
    drawn.wire((2, 10), ends[1])
    drawn.column((12.5, 11.8), "EXC", "C6")
    drawn.column((16, 11.8), "EXC", "R10", "R11")
    drawn.dot((16, 10))
    drawn.wire((16, 10), (18.5, 10))
    drawn.column((18.5, 10), "EXC_SENSE", "C10")
    drawn.block("U4", (23.5, 12.4), 3.2, list(range(1, 9)), list(range(16, 8, -1)))
    drawn.block("J1", (1.2, 5.8), 1.7, [], [1, 2, 3, 4, 5])
    for x, net, *references in (
        *((6, "S1+", "R103"), (8.8, "S1−", "R104"), (11.8, "S1+", "R101"), (15, "S1−", "R102")),
        *((18.2, "AIN0P", "C101"), (21.6, "CAL1", "R105", "R106"), (25, "SHUNT", "R4"), (27.5, "3V3", "C11")),
    ):
        drawn.column((x, 5.8), net, *references)
    # A plain sheet: these parts are not to be traced a second time as the board's.
    sheet = Sheet(drawn.title, drawn.width, drawn.height)
    sheet.marks = drawn.marks
    return sheet


def _modules(sheet: CircuitSheet) -> None:
    for left, right, name in ((4, 9.5, "Pico 2 W, on USB"), (13.5, 25, "ADS131M04EVM, with no PHI board")):
        sheet.box((left, 14.8), (right, 23.2), fill="#e6f2e6")
        sheet.text(((left + right) / 2, 22.7), name, "center", 13)
    for row, (source, way) in enumerate(jumpers()):
        y = 21.8 - 0.8 * row
        sheet.text((9.3, y), source, "right", 11)
        sheet.line((9.5, y), (13.5, y), colour=BLUE, width=2)
        sheet.text((13.7, y), way, size=11)
    for row, net in enumerate(("3V3", "SHUNT")):
        pin, y = next(pin for pin in PART["U1"].pins if pin.net == net), 16.2 - 0.8 * row
        sheet.text((4.2, y), f"pin {pin.number}", size=11)
        sheet.wire((4, y), (3.2, y))
        sheet.label((3.2, y), net, "right")
    for row, (way, name) in enumerate(
        (("J1 way 1", "AIN0P"), ("J1 way 3", "AIN0N"), ("J4 way 1", "AIN3P"), ("J4 way 3", "AIN3N"))
    ):
        y = 21.8 - 0.8 * row
        sheet.text((24.8, y), f"{way}: {name}", "right", 11)
        sheet.wire((25, y), (25.8, y))
        sheet.label((25.8, y), PART["U2"].pin(name).net, "left")
