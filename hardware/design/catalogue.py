"""What is bought: each product with its maker's number, and what its pins and number were checked against."""

from dataclasses import dataclass

NOT_CHECKED = "not checked"
_KICAD, _STOCK, _LISTS, _TWO_ENDS = "KiCad", "JLCPCB", "parts lists", "either way round"


@dataclass(frozen=True)
class Product:
    maker: str
    number: str
    value: str
    description: str
    footprint: str = ""  # in boards/shaftline.pretty
    pins_source: str = NOT_CHECKED
    number_source: str = NOT_CHECKED
    lcsc: str = ""  # the stock number that some assembly houses ask for


@dataclass(frozen=True, kw_only=True)
class Resistor(Product):
    ohm: float
    tolerance: float
    drift_per_c: float


@dataclass(frozen=True, kw_only=True)
class Capacitor(Product):
    farad: float


def _resistor(
    maker: str, number: str, ohm: float, percent: float, ppm_per_c: int, source: str, lcsc: str = "", size: str = "0805"
) -> Resistor:
    value = f"{ohm / 1000:g} kΩ" if ohm >= 1000 else f"{ohm:g} Ω"
    what = f"Resistor, {percent:g} %, {ppm_per_c} ppm/°C, {size}"
    names = (maker, number, value, what, f"R_{size}", _TWO_ENDS, source, lcsc)
    return Resistor(*names, ohm=ohm, tolerance=percent / 100, drift_per_c=ppm_per_c * 1e-6)


def _capacitor(maker: str, number: str, value: str, kind: str, source: str, lcsc: str) -> Capacitor:
    amount, unit = value.split()
    names = (maker, number, value, f"Capacitor, {kind}, 0805", "C_0805", _TWO_ENDS, source, lcsc)
    return Capacitor(*names, farad=float(amount) * {"µF": 1e-6, "nF": 1e-9, "pF": 1e-12}[unit])


_TI, _UNI = "Texas Instruments", "Uni-Royal"
# fmt: off
PICO = Product("Raspberry Pi", "SC1633", "Pico 2 W", "Controller and radio, with no headers", "Pico_W", _KICAD)
CONVERTER = Product(_TI, "ADS131M04IPWR", "ADS131M04", "24-bit converter", "TSSOP-20", "SBAS890B", "SBAS890B")
EXCITER = Product(_TI, "LP5907MFX-2.5/NOPB", "LP5907-2.5", "2.5 V regulator", "SOT-23-5", _KICAD, _LISTS, "C165132")
ANALOG_REGULATOR = Product(_TI, "LP5907MFX-3.2/NOPB", "LP5907-3.2", "3.2 V regulator", "SOT-23-5", _KICAD, _KICAD)
CARD_REGULATOR = Product(_TI, "TLV75533PDBVR", "TLV75533", "3.3 V regulator, 500 mA", "SOT-23-5", _KICAD, _LISTS)
SWITCH = Product(_TI, "TMUX1112PWR", "TMUX1112", "Four switches, closed when high", "TSSOP-16", "agg-kicad", _LISTS)
HALL = Product(_TI, "DRV5023AJQDBZR", "DRV5023AJ", "Hall switch, open drain", "SOT-23", "SLIS151G")
CLAMP = Product(_TI, "TPD2E2U06DCKR", "TPD2E2U06", "Two ESD diodes, low leakage", "SC-70", _LISTS, _LISTS, "C1855726")
OSCILLATOR = Product("SiTime", "SiT8924BA-22-33E-8.192000", "8.192 MHz", "Oscillator, 3.3 V", "Oscillator_3225",
                     "its sibling SiT8008 in KiCad", _LISTS)
P_FET = Product("Alpha & Omega", "AO3401A", "AO3401A", "P-channel MOSFET", "SOT-23", _KICAD, _STOCK, "C15127")
LED = Product("NationStar", "NCD0805R1", "red", "LED", "LED_0805", NOT_CHECKED, _STOCK, "C84256")
FUSE = Product("Bourns", "MF-MSMF075-2", "0.75 A", "Resettable fuse", "Fuse_1812", _TWO_ENDS, _LISTS, "C84140")
CARD_SOCKET = Product("Molex", "47219-2001", "microSD", "Socket with a locking lid", "microSD_47219", _KICAD, _KICAD)
# The pickup takes another series than the bridges, and the switch than the cell, so their plugs cannot be swapped.
CELL_SOCKET = Product("JST", "B2B-PH-K-S", "cell", "Header, PH, 2 ways", "JST_PH_2", NOT_CHECKED, _KICAD)
SWITCH_SOCKET = Product("JST", "B2B-XH-A", "switch", "Header, XH, 2 ways", "JST_XH_2", _KICAD, _KICAD)
BRIDGE_SOCKET = Product("JST", "B5B-XH-A", "bridge", "Header, XH, 5 ways", "JST_XH_5", _KICAD, _KICAD)
PICKUP_SOCKET = Product("JST", "B5B-PH-K-S", "pickup", "Header, PH, 5 ways", "JST_PH_5", _KICAD, _KICAD)
# Bare copper: nothing to buy.
TEST_POINT = Product("", "", "test", "Test point", "TestPoint")
WIRE_PADS = Product("", "", "cable", "Holes for four wires", "Wires_4")

R_4R7 =        _resistor(_UNI,        "0805W8F470KT5E",       4.7, 1,    200, _STOCK, "C17675")
R_15_POWER =   _resistor(_UNI,        "25121WF150JT4E",        15, 1,    100, _LISTS, "C20087", size="2512")
R_33 =         _resistor(_UNI,        "0805W8F330JT5E",        33, 1,    200, _STOCK, "C17634")
R_100 =        _resistor(_UNI,        "0805W8F1000T5E",       100, 1,    100, _STOCK, "C17408")
R_1K =         _resistor(_UNI,        "0805W8F1001T5E",      1000, 1,    100, _STOCK, "C17513")
R_4K7 =        _resistor(_UNI,        "0805W8F4701T5E",      4700, 1,    100, _STOCK, "C17673")
R_10K =        _resistor(_UNI,        "0805W8F1002T5E",    10_000, 1,    100, _STOCK, "C17414")
R_47K =        _resistor(_UNI,        "0805W8F4702T5E",    47_000, 1,    100, _STOCK, "C17713")
R_100K =       _resistor(_UNI,        "0805W8F1003T5E",   100_000, 1,    100, _STOCK, "C149504")
R_549 =        _resistor("Panasonic", "ERA-6AEB5490V",        549, 0.1,   25, _LISTS, "C2087831")
R_1K_FILTER =  _resistor("Panasonic", "ERA-6AEB102V",        1000, 0.1,   25, _LISTS)
R_1K_PRECISE = _resistor("Panasonic", "ERA-6ARW102V",        1000, 0.05,  10, NOT_CHECKED)
R_2K_PRECISE = _resistor("Panasonic", "ERA-6ARW202V",        2000, 0.05,  10, NOT_CHECKED)
R_86K6 =       _resistor("Yageo",     "RT0805BRD0786K6L",  86_600, 0.1,   25, _LISTS)
R_499K =       _resistor("Panasonic", "ERA-6AEB4993V",    499_000, 0.1,   25, _LISTS)

# X7R is piezoelectric, so on a vibrating shaft the signal's capacitors must be C0G.
C_100P = _capacitor("Samsung", "CL21C101JBANNNC",    "100 pF", "C0G and no other, 5 %, 50 V", _STOCK, "C1790")
C_10N =  _capacitor("Murata",  "GRM2195C1H103JA01D", "10 nF",  "C0G and no other, 5 %, 50 V", _LISTS, "C97905")
C_1N =   _capacitor("Samsung", "CL21B102KBCNNNC",    "1 nF",   "X7R, 50 V",                   _STOCK, "C46653")
C_100N = _capacitor("Yageo",   "CC0805KRX7R9BB104",  "100 nF", "X7R, 50 V",                   _STOCK, "C49678")
C_220N = _capacitor("Samsung", "CL21B224KBFNNNE",    "220 nF", "X7R, 50 V",                   _STOCK, "C5378")
C_1U =   _capacitor("Samsung", "CL21B105KBFNNNE",    "1 µF",   "X7R, 50 V",                   _STOCK, "C28323")
C_10U =  _capacitor("Samsung", "CL21A106KAYNNNE",    "10 µF",  "X5R, 25 V",                   _STOCK, "C15850")
# fmt: on

CELL = Product("Adafruit", "1781", "2200 mAh", "One Li-ion 18650 cell with protection and a JST PH lead")
MAGNET = Product("Webcraft (supermagnete)", "Q-20-20-10-N", "20 × 20 × 10 mm", "Magnet, N42")
_GAUGE_MAKER = "Micro-Measurements"
TORQUE_GAUGE = Product(_GAUGE_MAKER, "CEA-06-187UV-350", "350 Ω", "Two grids at ±45°", number_source=_LISTS)
BENDING_GAUGE = Product(_GAUGE_MAKER, "CEA-06-250UW-350", "350 Ω", "One grid")
THRUST_GAUGE = Product(_GAUGE_MAKER, "CEA-06-250UT-350", "350 Ω", "Two grids at 0° and 90°", number_source=_LISTS)

# How many, of what, and what for.
OFF_BOARD: tuple[tuple[str, Product, str], ...] = (
    ("2", CELL, "power: one in use, one charging"),
    ("1", Product("NKK", "M2012SS1W01", "6.35 mm bush", "Toggle switch, with a sealing boot"), "power"),
    ("0 or 1", Product("any", "", "up to 32 GB", "microSD card, high endurance"), "logging"),
    ("1 or more", MAGNET, "pickup"),
    ("2", TORQUE_GAUGE, "a torque bridge"),
    ("4", BENDING_GAUGE, "a bending bridge"),
    ("2", THRUST_GAUGE, "a thrust bridge"),
    ("1", Product(_GAUGE_MAKER, "M-Bond 200", "kit", "Adhesive, for a trial of days"), "gauges"),
    ("1", Product(_GAUGE_MAKER, "M-Coat F", "kit", "Protective coating"), "gauges"),
    ("2 m each", Product(_GAUGE_MAKER, "426-BSV", "26 AWG", "Screened cable, 4 cores"), "bridges, pickup"),
    ("3", Product("JST", "XHP-5", "5 ways", "Plug"), "bridges"),
    ("1", Product("JST", "XHP-2", "2 ways", "Plug"), "switch"),
    ("17", Product("JST", "SXH-001T-P0.6", "22–28 AWG", "Crimp contact"), "XH plugs"),
    ("1", Product("JST", "PHR-5", "5 ways", "Plug"), "pickup"),
    ("5", Product("JST", "SPH-002T-P0.5S", "24–30 AWG", "Crimp contact"), "PH plug"),
    ("4", Product("Lapp", "53111000", "M12 × 1.5", "Cable gland, with nut and washer; blank any spare"), "housing"),
    ("0.5 m", Product("any", "", "2 mm", "Silicone cord"), "lid's seal"),
    ("6", Product("any", "", "M4 × 25", "Stainless screw, washer and square nut (DIN 557)"), "lid"),
    ("8", Product("any", "", "M3 × 6", "Screw, and heat-set insert for a 4 mm hole"), "boards"),
    ("5 rounds", Product("BAND-IT", "C20499", "12.7 × 0.76 mm", "Stainless band"), "node 4, pickup 1"),
    ("5", Product("BAND-IT", "C25499", "12.7 mm", "Buckle"), "bands"),
)
