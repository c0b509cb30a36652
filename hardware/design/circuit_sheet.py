"""A sheet that places the netlist's parts. It keeps its pins, wires and labels, so that it can be traced back."""

from dataclasses import dataclass, field

from .netlist import PART, Pin
from .sheet import BLUE, GREY, Align, Point, Sheet, rounded

PIN_PITCH = 0.55
_STUB = 0.7
_SYMBOLS = {"R": "ResistorIEC", "C": "Capacitor", "F": "Fuse", "D2": "LED"}


@dataclass
class CircuitSheet(Sheet):
    terminals: list[tuple[Point, str, Pin]] = field(default_factory=list)
    wires: list[tuple[Point, ...]] = field(default_factory=list)
    labels: list[tuple[Point, str]] = field(default_factory=list)

    def wire(self, *points: Point) -> None:
        self.wires.append(tuple(map(rounded, points)))
        self.line(*points)

    def label(self, at: Point, net: str, align: Align = "center") -> None:
        """Beside the end of a wire, or centred above it."""
        self.labels.append((rounded(at), net))
        x, y = {"left": (0.12, 0.0), "right": (-0.12, 0.0), "center": (0.0, 0.3)}[align]
        self.text((at[0] + x, at[1] + y), net, align, 11, BLUE)

    def ground(self, at: Point) -> None:
        self.labels.append((rounded(at), "GND"))
        for row, half in enumerate((0.28, 0.18, 0.07)):
            self.line((at[0] - half, at[1] - 0.11 * row), (at[0] + half, at[1] - 0.11 * row))

    def two_pin(self, reference: str, start: Point, end: Point, start_net: str) -> str:
        """Returns the net at `end`."""
        part = PART[reference]
        first, second = part.pins if part.pins[0].net == start_net else reversed(part.pins)
        self.terminals += [(rounded(start), reference, first), (rounded(end), reference, second)]
        kind = _SYMBOLS.get(reference) or _SYMBOLS[reference[0]]
        self.symbol(kind, *((end, start) if first.name == "K" else (start, end)))
        x, y = (start[0] + end[0]) / 2, (start[1] + end[1]) / 2
        if start[1] == end[1]:
            self.text((x, y + 0.5), f"{reference}: {part.product.value}", "center", 11)
        else:
            self.text((x + (0.95 if kind == "LED" else 0.38), y + 0.2), f"{reference}\n{part.product.value}", size=11)
        return second.net

    def column(self, top: Point, net: str, *references: str, named: bool = True) -> None:
        """Parts in series, downwards from `net` to ground or a label."""
        x, y = top
        if named:
            self.label(top, net)
        else:
            self.dot(top)
        for reference in references:
            net = self.two_pin(reference, (x, y), (x, y - 1.8), net)
            y -= 1.8
        if net == "GND":
            self.ground((x, y))
        else:
            self.wire((x, y), (x + 0.2, y))
            self.label((x + 0.2, y), net, "left")

    def block(
        self,
        reference: str,
        top_left: Point,
        width: float,
        left: list[int],
        right: list[int],
        wired: tuple[int, ...] = (),
    ) -> dict[int, Point]:
        """A box with these pins down its sides; 0 leaves a space. Those not `wired` get their net's label."""
        part, (x, top) = PART[reference], top_left
        self.box(top_left, (x + width, top - PIN_PITCH * (max(len(left), len(right)) + 1)), fill="#fbf7e6")
        self.text((x + width / 2, top + 0.3), f"{reference}: {part.product.value}", "center")
        ends = {}
        sides: tuple[tuple[list[int], float, int, Align, Align], ...] = (
            (left, x, -1, "left", "right"),
            (right, x + width, 1, "right", "left"),
        )
        for numbers, edge, outwards, inside, outside in sides:
            for row, number in enumerate(numbers, 1):
                if not number:
                    continue
                pin, y = part.pins[number - 1], top - PIN_PITCH * row
                end = ends[number] = (edge + outwards * _STUB, y)
                self.terminals.append((rounded(end), reference, pin))
                self.line((edge, y), end)
                self.text((edge - outwards * 0.12, y), pin.name, inside, 10)
                self.text((edge + outwards * 0.3, y + 0.17), str(number), "center", 9, GREY)
                if not pin.net:
                    for slope in (0.1, -0.1):
                        self.line((end[0] - 0.1, y - slope), (end[0] + 0.1, y + slope), colour=GREY)
                elif number not in wired:
                    self.label(end, pin.net, outside)
        return ends
