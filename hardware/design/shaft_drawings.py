"""What goes on the shaft: the gauges, the pickup and the node. All show a right-handed propeller's shaft."""

from . import pickup
from .gauges import ARMS, LAYOUTS
from .sheet import BLUE, GREEN, GREY, RED, STEEL, Point, Sheet, polar


def gauge_sheet(measures: str) -> Sheet:
    layout = LAYOUTS[measures]
    sheet = Sheet(f"Gauges for {measures}", 25, 12.5)
    for around_deg, left in ((0, 0.8), (180, 9.6)):
        _shaft_side(sheet, left, around_deg)
        here = [number for number, gauge in layout.gauges.items() if gauge.around_deg == around_deg]
        for number, y in zip(here, (8.2, 6.2), strict=True):
            _grid(sheet, (left + 4.2, y), number, layout.gauges[number].grid_deg)
    centre = (21.5, 7.2)
    _shaft_end(sheet, centre, 1.7)
    for around_deg, outwards in ((0, 1), (180, -1)):
        names = ", ".join(f"G{number}" for number, gauge in layout.gauges.items() if gauge.around_deg == around_deg)
        sheet.arc(centre, 1.76, 90 * outwards - 14, 90 * outwards + 14, width=4)
        sheet.text((centre[0], centre[1] + 2.3 * outwards), f"{around_deg}°: {names}", "center")
    sheet.text((0.8, 3.2), "\n".join(f"G{n} joins {first} and {second}" for n, (first, second) in ARMS.items()))
    sheet.text(
        (6.2, 3.2),
        f"Positive when {layout.positive}.\nThen the red grids are stretched and the blue ones shortened.\n"
        f"Output = {layout.output}. Angles are from the shaft's axis.\n"
        + ("Left-handed propeller: inverted = true." if measures == "torque" else "Either hand of propeller is alike."),
    )
    return sheet


def _shaft_side(sheet: Sheet, left: float, around_deg: int) -> None:
    sheet.text((left + 4, 10.4), f"The {around_deg}° side, seen from outside", "center", 13)
    sheet.box((left, 4.8), (left + 8, 9.6), fill=STEEL)
    sheet.line((left - 0.2, 7.2), (left + 8.2, 7.2), dashed=True, colour=GREY, width=0.8)
    sheet.text((left, 4.4), "aft: propeller")
    sheet.text((left + 8, 4.4), "forward: engine", "right")
    sheet.line((left + 0.5, 9.1), (left + 0.5, 7.5), arrow=True, colour=GREEN)
    sheet.text((left + 0.75, 8.8), "surface's\nmotion,\ngoing ahead", size=11, colour=GREEN)


def _grid(sheet: Sheet, centre: Point, number: int, grid_deg: int) -> None:
    """The surface moves down the page, so a positive angle is drawn clockwise."""
    colour = RED if number % 2 else BLUE
    points = []
    for strand in range(6):
        middle = polar(centre, 0.12 * (strand - 2.5), 90 - grid_deg)
        points += [polar(middle, along * (-1) ** strand, -grid_deg) for along in (-0.7, 0.7)]
    sheet.line(*points, colour=colour, width=1.5)
    sheet.text((centre[0] + 1.2, centre[1]), f"G{number}, {abs(grid_deg)}°", size=13, colour=colour)


def _shaft_end(sheet: Sheet, centre: Point, radius: float) -> None:
    sheet.arc(centre, radius, fill=STEEL)
    sheet.arc(centre, 0.75 * radius, 150, 30, arrow=True, colour=GREEN)
    sheet.text((centre[0], centre[1] + 0.4 * radius), "ahead", "center", colour=GREEN)
    sheet.text((centre[0], centre[1] - 0.2), "seen from astern", "center", 11)


def pickup_sheet() -> Sheet:
    sheet = Sheet("Hall pair and magnet", 25, 12.5)
    centre = (5.5, 4.3)
    _shaft_end(sheet, centre, 3)
    sheet.line(*(polar(centre, *at) for at in ((3, 112), (3.7, 108), (3.7, 72), (3, 68))), fill="#fbf7e6")
    for name, x in (("A", 6.1), ("B", 4.9)):
        sheet.box((x - 0.2, 7.85), (x + 0.2, 8.05), fill="black")
        sheet.text((x, 7.55), name, "center")
    for pole, y, colour in (("S", 9.0, "#b9d3f0"), ("N", 9.45, "#f0bdb9")):
        sheet.box((4.8, y), (6.2, y + 0.45), fill=colour)
        sheet.text((5.5, y + 0.22), pole, "center")
    sheet.box((4.2, 9.9), (6.8, 10.3), fill=GREY)
    least_mm, _, most_mm = pickup.GAPS_MM
    sheet.text((7.1, 10.1), "bracket on the hull", size=11)
    sheet.text((7.1, 8.55), f"gap {least_mm:g} to {most_mm:g} mm", size=11)
    sheet.text((0.6, 8.6), f"A to B: {pickup.PITCH_MM:g} mm,\nmarked faces out", size=11)
    for title, order, top in (("Ahead", "AB", 10.3), ("Astern", "BA", 5.6)):
        sheet.text((13, top), f"{title}: {order[0]} on, {order[1]} on, {order[0]} off, {order[1]} off", size=13)
        for name, high in (("A", top - 0.8), ("B", top - 2.2)):
            on = 15.5 + 2 * order.index(name)
            off, low = on + 4.5, high - 0.8
            sheet.text((13, high - 0.4), name)
            sheet.line((13.6, high), (on, high), (on, low), (off, low), (off, high), (24, high), colour=BLUE, width=2)
            sheet.text(((on + off) / 2, low + 0.3), "on: 0 V", "center", 11)
    sheet.line((13.6, 1.8), (24, 1.8), arrow=True)
    sheet.text((13.6, 1.4), "time", size=11)
    return sheet


def mounting_sheet() -> Sheet:
    sheet = Sheet("The node on the shaft", 25, 12.5)
    centre = (5.0, 5.0)
    sheet.box((3.8, 7.3), (6.2, 9.3), fill="#fbf7e6")
    _shaft_end(sheet, centre, 2.8)
    sheet.text((5, 8.8), "node", "center")
    band = [polar(centre, 2.87, 130 + 280 * step / 60) for step in range(61)]
    sheet.line((3.9, 8.1), *band, (6.1, 8.1), (3.9, 8.1), colour=RED, width=2)
    sheet.line((5, 9.5), (5, 10.8), arrow=True)
    sheet.text((5.3, 10.3), "pull = m·(ω²·r + g)")
    sheet.text((7.2, 8), "bands, over the\nsaddle's ears", colour=RED, size=11)
    sheet.box((10.5, 2.2), (24.5, 7.8), fill=STEEL)
    sheet.box((13.6, 7.8), (19.2, 8.1), fill="#fbf7e6")
    sheet.box((14.7, 8.1), (18.1, 9.3), fill="#fbf7e6")
    sheet.text((16.4, 8.7), "node", "center")
    sheet.box((23, 7.8), (24.2, 8.4), fill="#fbf7e6")
    sheet.text((23.6, 8.8), "pickup", "center", 11)
    for x in (13.9, 14.4, 18.4, 18.9, 23.2):
        sheet.line((x, 2.14), (x, 8.12), colour=RED, width=4)
    for start, end in ((21.0, 18.1), (21.0, 23.7)):
        sheet.line((start, 9.8), (end, 9.8), arrow=True)
    sheet.text((21, 10.3), "at least 200 mm to the magnet", "center", 11)
    sheet.box((11, 7.8), (12, 7.95), fill=BLUE)
    sheet.text((11.5, 8.4), "gauges", "center", 11)
    sheet.line((12, 7.87), (12.9, 7.87), (13.4, 8.7), (14.7, 8.7), colour=GREEN, width=2)
    sheet.text((10.8, 7.3), "cable, taped\ndown all along", size=11, colour=GREEN)
    sheet.text((17.5, 1.7), "Two bands on each ear: either must hold its end alone.", "center", 11, RED)
    return sheet
