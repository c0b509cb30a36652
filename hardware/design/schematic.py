"""Where the netlist's parts sit on the schematic's three sheets."""

from .circuit_sheet import CircuitSheet
from .netlist import BRIDGES, PART, TEST_POINTS
from .sheet import GREY

_KEY = "Blue labels of one name are joined, across all sheets. × is left open."


def digital_sheet() -> CircuitSheet:
    sheet = CircuitSheet("Schematic 1 of 3: controller and power", 32, 26)
    sheet.text((0.5, 0.4), _KEY, size=10, colour=GREY)
    sheet.block("U1", (4, 23.5), 4.2, list(range(1, 21)), list(range(40, 20, -1)))
    _cell(sheet, 22.5)
    _regulator(sheet, 12.6, "R7", "C3", "U7", "C4")
    _regulator(sheet, 7.6, "R8", "C5", "U3", "C6")
    sheet.column((2, 9), "STATUS_LED", "R1", "D2")
    sheet.column((4.8, 9), "3V3", "R2")
    sheet.column((7.3, 9), "3V3", "R3")
    sheet.column((10, 9), "SHUNT", "R4")
    for place, point in enumerate(TEST_POINTS):
        sheet.block(point.reference, (0.9 + 3.9 * place, 2.8), 0.8, [], [1])
    return sheet


def _cell(sheet: CircuitSheet, y: float) -> None:
    ends = sheet.block("J5", (12.5, y + 0.55), 1.2, [], [1, 2], wired=(1,))
    sheet.two_pin("F1", ends[1], (18, y), "CELL")
    sheet.label((18, y), "FUSED")
    for reference, left in (("Q1", 20.0), ("Q2", 26.5)):
        source, drain = ([2, 1], [3]) if reference == "Q1" else ([3, 1], [2])
        ends = sheet.block(reference, (left, y + 0.55), 2, source, drain, wired=(2, 3))
        if reference == "Q1":
            sheet.wire((18, y), ends[2])
            sheet.wire(ends[3], (24, y))
        else:
            sheet.wire((24, y), ends[3])
            sheet.wire(ends[2], (30, y))
    sheet.label((24, y), "VBAT")
    sheet.column((30, y), "VSYS", "C1")
    y -= 3.6
    sheet.block("J6", (12.5, y), 1.2, [], [1, 2])
    sheet.text((12.3, y - 2.3), "closed: off\nopen: on", size=11, colour=GREY)
    sheet.column((17.5, y), "FUSED", "C14", "R18")
    sheet.dot((17.5, y - 1.8))
    sheet.wire((17.5, y - 1.8), (19.5, y - 1.8))
    sheet.label((19.5, y - 1.8), "OFF", "left")
    sheet.column((23, y), "VBAT", "R5", "R6")
    sheet.dot((23, y - 1.8))
    sheet.wire((23, y - 1.8), (25.5, y - 1.8))
    sheet.column((25.5, y - 1.8), "BATTERY", "C2")
    sheet.column((29, y), "VBUS", "R19")


def _regulator(sheet: CircuitSheet, y: float, feed: str, before: str, regulator: str, after: str) -> None:
    sheet.label((14.3, y), "3V3", "right")
    net = sheet.two_pin(feed, (14.3, y), (17.5, y), "3V3")
    sheet.label((17.5, y), net)
    sheet.column((17.5, y), net, before, named=False)
    ends = sheet.block(regulator, (22.6, y + 0.55), 2.6, [1, 3, 2], [5, 0, 4], wired=(1, 5))
    sheet.wire((17.5, y), ends[1])
    sheet.wire(ends[5], (28, y))
    sheet.column((28, y), PART[regulator].pin("OUT").net, after)


def pickup_and_card_sheet() -> CircuitSheet:
    sheet = CircuitSheet("Schematic 3 of 3: pickup and card", 32, 22)
    sheet.text((0.5, 0.4), _KEY, size=10, colour=GREY)
    sheet.block("J4", (0.8, 19.5), 1.7, [], [1, 2, 3, 4, 5])
    sheet.block("D3", (0.8, 14.6), 2.4, [], [1, 2, 3])
    for x, y, reference in ((7, 19.5, "R14"), (11, 19.5, "R15"), (7, 15, "R12"), (11, 15, "R13")):
        sheet.column((x, y), "3V3", reference)
    for y, way, series, capacitor in ((19.8, "A", "R16", "C15"), (14.8, "B", "R17", "C16")):
        sheet.column((15, y), f"PICKUP_{way}", series, capacitor)
        sheet.dot((15, y - 1.8))
        sheet.wire((15, y - 1.8), (16.8, y - 1.8))
        sheet.label((16.8, y - 1.8), f"HALL_{way}", "left")
    sheet.box((19.2, 9.8), (31.6, 20.9), dashed=True, colour=GREY)
    sheet.text((19.5, 20.4), "The pickup board, at the far end of J4's cable", size=11, colour=GREY)
    for switch, capacitor, top in (("U5", "C12", 19.2), ("U6", "C13", 16.0)):
        sheet.block(switch, (22.4, top), 2.4, [1, 0, 3], [0, 2])
        sheet.column((29, top - 0.2), "PICKUP_V", capacitor)
    sheet.block("J8", (22.4, 12.8), 1.5, [], [1, 2, 3, 4])
    sheet.block("U8", (2.8, 8.5), 2.6, [1, 3, 2], [5, 0, 4])
    for x, reference in ((2, "C17"), (5, "C18")):
        sheet.column((x, 4.4), "SD_3V3", reference)
    sheet.block("J7", (12, 8), 2, list(range(1, 10)), [])
    for x, y, net, reference in (
        *((17, 8, "CARD_SCK", "R20"), (17, 4.2, "CARD_MOSI", "R21"), (22, 8, "SD_3V3", "R22")),
        *((22, 4.2, "SD_3V3", "R23"), (27, 8, "SD_3V3", "R24"), (27, 4.2, "SD_3V3", "R25")),
    ):
        sheet.column((x, y), net, reference)
    return sheet


def analog_sheet() -> CircuitSheet:
    sheet = CircuitSheet("Schematic 2 of 3: bridge inputs, shunts and converter", 31, 28)
    sheet.text((0.5, 0.4), _KEY, size=10, colour=GREY)
    for n in BRIDGES:
        _bridge_input(sheet, n, 32.6 - 8.4 * n)
    sheet.block("U2", (21.8, 25.5), 4.2, list(range(1, 11)), list(range(20, 10, -1)))
    sheet.column((19.5, 18), "3V3", "C7")
    sheet.column((22, 18), "CAP", "C8")
    sheet.text(
        (24, 17.6), "At the pins: C7 for DVDD,\nC4 (sheet 1) for AVDD,\nC9 for Y1, C11 for U4.", size=11, colour=GREY
    )
    sheet.column((19.5, 14.4), "EXC", "R10", "R11")
    sheet.dot((19.5, 12.6))
    sheet.wire((19.5, 12.6), (22, 12.6))
    sheet.column((22, 12.6), "EXC_SENSE", "C10")
    sheet.column((25, 12.6), "3V3", "C9")
    sheet.column((28, 12.6), "3V3", "C11")
    ends = sheet.block("Y1", (21.8, 9.3), 2.6, [4, 1, 2], [3], wired=(3,))
    sheet.two_pin("R9", ends[3], (28, ends[3][1]), "OSC")
    sheet.label((28, ends[3][1]), "CLOCK", "left")
    sheet.block("U4", (21.8, 6), 3.2, list(range(1, 9)), list(range(16, 8, -1)))
    return sheet


def _bridge_input(sheet: CircuitSheet, n: int, y: float) -> None:
    plus, minus, low = f"S{n}+", f"S{n}−", y - 2.2
    ends = sheet.block(f"J{n}", (0.8, y + 1.1), 1.7, [], [1, 2, 0, 0, 0, 3, 4, 5], wired=(2, 3))
    sheet.wire(ends[2], (5.5, y), (8.5, y), (10.5, y))
    sheet.wire(ends[3], (5.5, low), (10.5, low))
    sheet.label((10.5, y), plus)
    sheet.label((10.5, low), minus)
    sheet.dot((5.5, y))
    sheet.two_pin(f"R{n}03", (5.5, y), (5.5, y - 1.6), plus)
    sheet.ground((5.5, y - 1.6))
    sheet.column((5.5, low), minus, f"R{n}04", named=False)
    sheet.dot((8.5, y))
    sheet.wire((8.5, y), (8.5, y + 1.8))
    trim = sheet.two_pin(f"R{n}06", (8.5, y + 1.8), (12, y + 1.8), plus)
    sheet.label((15.3, y + 1.8), sheet.two_pin(f"R{n}05", (12, y + 1.8), (15.3, y + 1.8), trim), "left")
    for leg, net, level in ((1, plus, y), (2, minus, low)):
        filtered = sheet.two_pin(f"R{n}0{leg}", (10.5, level), (14.2, level), net)
        sheet.dot((14.2, level))
        sheet.wire((14.2, level), (15.3, level))
        sheet.label((15.3, level), filtered, "left")
    sheet.two_pin(f"C{n}01", (14.2, y), (14.2, low), f"AIN{n - 1}P")
    sheet.block(f"D{n}01", (8.6, low - 1.4), 1.4, [1, 2], [3])
    sheet.column((13, low - 1.2), f"AIN{n - 1}P", f"C{n}02")
    sheet.column((15.8, low - 1.2), f"AIN{n - 1}N", f"C{n}03")
