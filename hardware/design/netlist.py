"""The node's circuit: every part, and the net on each of its pins."""

from collections.abc import Iterable
from dataclasses import dataclass

from . import catalogue as buy
from .catalogue import Product, Resistor

BRIDGES = (1, 2, 3)  # bridge n is on the converter's channel n − 1
OPEN = ""  # left unconnected on purpose


@dataclass(frozen=True)
class Pin:
    number: int
    name: str
    net: str


@dataclass(frozen=True)
class Part:
    reference: str
    product: Product
    pins: tuple[Pin, ...]

    def pin(self, name: str) -> Pin:
        return next(pin for pin in self.pins if pin.name == name)

    @property
    def nets(self) -> set[str]:
        return {pin.net for pin in self.pins} - {OPEN}


def _part(reference: str, product: Product, pins: str) -> Part:
    """`pins` is NAME=NET for each pin from 1 up; a name alone is left open."""
    pairs = (word.partition("=") for word in pins.split())
    return Part(reference, product, tuple(Pin(number, name, net) for number, (name, _, net) in enumerate(pairs, 1)))


def _between(reference: str, product: Product, first_net: str, second_net: str) -> Part:
    return _part(reference, product, f"1={first_net} 2={second_net}")


_CONTROLLER = (
    _part(
        "U1",
        buy.PICO,
        """GP0 GP1=ADC_CS GND=GND GP2=ADC_SCLK GP3=ADC_DIN GP4=ADC_DOUT GP5=HALL_A GND=GND GP6=HALL_B GP7=ADC_DRDY
        GP8=ADC_SYNC GP9=SHUNT GND=GND GP10=CARD_SCK GP11=CARD_MOSI GP12=CARD_MISO GP13=CARD_CS GND=GND GP14
        GP15=STATUS_LED GP16 GP17 GND=GND GP18 GP19 GP20 GP21 GND=GND GP22 RUN
        GP26=BATTERY GP27 AGND=GND GP28 ADC_VREF 3V3=3V3 3V3_EN GND=GND VSYS=VSYS VBUS=VBUS""",
    ),
    _between("R1", buy.R_1K, "STATUS_LED", "LED"),
    _part("D2", buy.LED, "K=GND A=LED"),
    # These three hold the converter and the shunts at rest while the Pico starts.
    _between("R2", buy.R_10K, "3V3", "ADC_CS"),
    _between("R3", buy.R_10K, "3V3", "ADC_SYNC"),
    _between("R4", buy.R_4K7, "SHUNT", "GND"),  # low enough to overcome the RP2350's erratum E9
)

_POWER = (
    _part("J5", buy.CELL_SOCKET, "+=CELL −=GND"),
    _between("F1", buy.FUSE, "CELL", "FUSED"),
    # The switch closes to turn the node off, so a shaken contact or a broken wire cannot stop a recording.
    _part("J6", buy.SWITCH_SOCKET, "1=FUSED 2=OFF"),
    _part("Q1", buy.P_FET, "G=OFF S=FUSED D=VBAT"),
    _between("R18", buy.R_100K, "OFF", "GND"),
    _between("C14", buy.C_100N, "FUSED", "OFF"),
    # Q2 keeps USB's 5 V off the cell, and blocks a reversed cell. A diode's drop would starve the card's regulator.
    _part("Q2", buy.P_FET, "G=VBUS S=VSYS D=VBAT"),
    _between("R19", buy.R_1K, "VBUS", "GND"),  # outpulls the leakage of the Pico's own diode
    _between("C1", buy.C_10U, "VSYS", "GND"),
    _between("R5", buy.R_10K, "VBAT", "BATTERY"),
    _between("R6", buy.R_10K, "BATTERY", "GND"),
    _between("C2", buy.C_100N, "BATTERY", "GND"),
    # 3.2 V is the one stock voltage below the Pico's that keeps a bridge's 1.25 V within the converter's range.
    _between("R7", buy.R_4R7, "3V3", "AVDD_IN"),
    _between("C3", buy.C_10U, "AVDD_IN", "GND"),
    _part("U7", buy.ANALOG_REGULATOR, "IN=AVDD_IN GND=GND EN=AVDD_IN NC OUT=AVDD"),
    _between("C4", buy.C_1U, "AVDD", "GND"),
    # With a shorted bridge cable R8 takes the load, so the Pico stays up to report it.
    _between("R8", buy.R_15_POWER, "3V3", "EXC_IN"),
    _between("C5", buy.C_10U, "EXC_IN", "GND"),
    _part("U3", buy.EXCITER, "IN=EXC_IN GND=GND EN=EXC_IN NC OUT=EXC"),
    _between("C6", buy.C_1U, "EXC", "GND"),
)

_CONVERTER = (
    _part(
        "U2",
        buy.CONVERTER,
        """AVDD=AVDD AGND=GND AIN0P=AIN0P AIN0N=AIN0N AIN1N=AIN1N AIN1P=AIN1P AIN2P=AIN2P AIN2N=AIN2N AIN3N=GND
        AIN3P=EXC_SENSE SYNC=ADC_SYNC CS=ADC_CS DRDY=ADC_DRDY SCLK=ADC_SCLK DOUT=ADC_DOUT DIN=ADC_DIN CLKIN=CLOCK
        CAP=CAP DGND=GND DVDD=3V3""",
    ),
    _between("C7", buy.C_1U, "3V3", "GND"),
    _between("C8", buy.C_220N, "CAP", "GND"),
    _part("Y1", buy.OSCILLATOR, "OE=3V3 GND=GND OUT=OSC VDD=3V3"),
    _between("C9", buy.C_100N, "3V3", "GND"),
    _between("R9", buy.R_33, "OSC", "CLOCK"),
    # The divider is its own filter resistor: another in series would change the ratio.
    _between("R10", buy.R_2K_PRECISE, "EXC", "EXC_SENSE"),
    _between("R11", buy.R_1K_PRECISE, "EXC_SENSE", "GND"),
    _between("C10", buy.C_10N, "EXC_SENSE", "GND"),
    _part(
        "U4",
        buy.SWITCH,
        """SEL1=SHUNT D1=CAL1 S1=EXC NC GND=GND S4=GND D4=GND SEL4=GND
        SEL3=SHUNT D3=CAL3 S3=EXC NC VDD=3V3 S2=EXC D2=CAL2 SEL2=SHUNT""",
    ),
    _between("C11", buy.C_100N, "3V3", "GND"),
)

_PICKUP = (
    _part("J4", buy.PICKUP_SOCKET, "V+=PICKUP_V A=PICKUP_A B=PICKUP_B GND=GND screen=GND"),
    # Two, to share the heat of a shorted cable.
    _between("R14", buy.R_100, "3V3", "PICKUP_V"),
    _between("R15", buy.R_100, "3V3", "PICKUP_V"),
    _part("D3", buy.CLAMP, "IO1=PICKUP_A IO2=PICKUP_B GND=GND"),
    _between("R12", buy.R_4K7, "3V3", "PICKUP_A"),
    _between("R13", buy.R_4K7, "3V3", "PICKUP_B"),
    _between("R16", buy.R_1K, "PICKUP_A", "HALL_A"),
    _between("R17", buy.R_1K, "PICKUP_B", "HALL_B"),
    _between("C15", buy.C_1N, "HALL_A", "GND"),
    _between("C16", buy.C_1N, "HALL_B", "GND"),
)

_CARD = (
    # From VSYS, so that the card's bursts do not load the 3.3 V that feeds the converter.
    _part("U8", buy.CARD_REGULATOR, "IN=VSYS GND=GND EN=VSYS NC OUT=SD_3V3"),
    _between("C17", buy.C_10U, "SD_3V3", "GND"),
    _between("C18", buy.C_100N, "SD_3V3", "GND"),
    _part(
        "J7",
        buy.CARD_SOCKET,
        "DAT2=SD_DAT2 CS=CARD_CS CMD=SD_CMD VDD=SD_3V3 CLK=SD_CLK VSS=GND DAT0=CARD_MISO DAT1=SD_DAT1 shell=GND",
    ),
    _between("R20", buy.R_33, "CARD_SCK", "SD_CLK"),
    _between("R21", buy.R_33, "CARD_MOSI", "SD_CMD"),
    _between("R22", buy.R_47K, "SD_3V3", "SD_DAT2"),
    _between("R23", buy.R_47K, "SD_3V3", "CARD_CS"),
    _between("R24", buy.R_47K, "SD_3V3", "CARD_MISO"),
    _between("R25", buy.R_47K, "SD_3V3", "SD_DAT1"),
)

TEST_POINTS = tuple(
    _part(f"TP{number}", buy.TEST_POINT, f"1={net}")
    for number, net in enumerate(("GND", "VBAT", "3V3", "AVDD", "EXC", "EXC_SENSE", "CLOCK", "SD_3V3"), 1)
)

_HEAD = (
    _part("J8", buy.WIRE_PADS, "V+=PICKUP_V A=PICKUP_A B=PICKUP_B GND=GND"),
    _part("U5", buy.HALL, "VCC=PICKUP_V OUT=PICKUP_A GND=GND"),
    _part("U6", buy.HALL, "VCC=PICKUP_V OUT=PICKUP_B GND=GND"),
    _between("C12", buy.C_100N, "PICKUP_V", "GND"),
    _between("C13", buy.C_100N, "PICKUP_V", "GND"),
)


def _bridge_input(n: int) -> tuple[Part, ...]:
    plus, minus = f"S{n}+", f"S{n}−"
    input_plus, input_minus = f"AIN{n - 1}P", f"AIN{n - 1}N"
    return (
        _part(f"J{n}", buy.BRIDGE_SOCKET, f"E+=EXC S+={plus} S−={minus} E−=GND screen=GND"),
        _part(f"D{n}01", buy.CLAMP, f"IO1={plus} IO2={minus} GND=GND"),
        _between(f"R{n}01", buy.R_1K_FILTER, plus, input_plus),
        _between(f"R{n}02", buy.R_1K_FILTER, minus, input_minus),
        _between(f"C{n}01", buy.C_10N, input_plus, input_minus),
        # A hundredth of the one across, so that their mismatch turns little common mode into signal.
        _between(f"C{n}02", buy.C_100P, input_plus, "GND"),
        _between(f"C{n}03", buy.C_100P, input_minus, "GND"),
        # Either signal lead, or both, clips the reading negative when open. 1 MΩ could lose to the input's current.
        _between(f"R{n}03", buy.R_499K, plus, "GND"),
        _between(f"R{n}04", buy.R_499K, minus, "EXC"),
        _between(f"R{n}05", buy.R_549, f"CAL{n}", f"TRIM{n}"),
        _between(f"R{n}06", buy.R_86K6, f"TRIM{n}", plus),
    )


_INPUTS = tuple(part for n in BRIDGES for part in _bridge_input(n))
BOARDS = {"node": (*_CONTROLLER, *_POWER, *_CONVERTER, *_PICKUP, *_CARD, *_INPUTS, *TEST_POINTS), "pickup": _HEAD}
PARTS = tuple(part for parts in BOARDS.values() for part in parts)
PART = {part.reference: part for part in PARTS}


def bought(parts: Iterable[Part]) -> dict[Product, list[str]]:
    """The references that each product fills, in a parts list's order."""
    references: dict[Product, list[str]] = {}
    for part in sorted(parts, key=lambda part: (part.reference[0], len(part.reference), part.reference)):
        if part.product.number:
            references.setdefault(part.product, []).append(part.reference)
    return references


def resistor(reference: str) -> Resistor:
    product = PART[reference].product
    if not isinstance(product, Resistor):
        raise TypeError(f"{reference} is not a resistor")
    return product
