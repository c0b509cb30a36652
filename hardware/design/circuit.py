"""The netlist's steady voltages with a bridge plugged in, sound or faulty, by nodal analysis."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from . import ratings
from .catalogue import Resistor
from .gauges import ARMS
from .netlist import PART, PARTS, resistor

LEADS = ("E+", "S+", "S−", "E−")
_JOINED_OHM = 1e-4
_LEAK_OHM = 1e13  # gives a voltage to what is cut off altogether
Branch = tuple[str, str, float]


@dataclass(frozen=True)
class Bridge:
    """What is plugged in. `shorted` joins two leads at the gauges."""

    number: int = 1
    strains: tuple[float, ...] = (0.0, 0.0, 0.0, 0.0)
    lead_ohm: float = _JOINED_OHM
    open_leads: tuple[str, ...] = ()
    open_gauge: int | None = None
    shorted: tuple[str, str] | None = None


def solve(branches: Sequence[Branch], held_v: dict[str, float]) -> dict[str, float]:
    """Kirchhoff's current law at each net whose voltage is not held."""
    nets = sorted({net for branch in branches for net in branch[:2]} - set(held_v))
    conductance = np.eye(len(nets)) / _LEAK_OHM
    current = np.zeros(len(nets))
    for first, second, ohm in branches:
        for here, there in ((first, second), (second, first)):
            if here in held_v:
                continue
            row = nets.index(here)
            conductance[row, row] += 1 / ohm
            if there in held_v:
                current[row] += held_v[there] / ohm
            else:
                conductance[row, nets.index(there)] -= 1 / ohm
    return held_v | dict(zip(nets, np.linalg.solve(conductance, current).tolist(), strict=True))


def board_branches(shunt: bool) -> list[Branch]:
    branches = [
        (part.pins[0].net, part.pins[1].net, part.product.ohm) for part in PARTS if isinstance(part.product, Resistor)
    ]
    converter, switch = PART["U2"], PART["U4"]
    branches.append((converter.pin("AIN3P").net, converter.pin("AIN3N").net, ratings.GAIN_1_INPUT_OHM))
    for n in range(1, 5):
        if shunt and switch.pin(f"SEL{n}").net == "SHUNT":
            branches.append((switch.pin(f"S{n}").net, switch.pin(f"D{n}").net, ratings.SWITCH_ON_OHM))
    return branches


def bridge_branches(bridge: Bridge) -> list[Branch]:
    socket = PART[f"J{bridge.number}"]
    branches = [(socket.pin(lead).net, lead, bridge.lead_ohm) for lead in LEADS if lead not in bridge.open_leads]
    for (gauge, ends), strain in zip(ARMS.items(), bridge.strains, strict=True):
        if gauge != bridge.open_gauge:
            branches.append((*ends, ratings.GAUGE_OHM * (1 + ratings.GAUGE_FACTOR * strain)))
    if bridge.shorted:
        branches.append((*bridge.shorted, _JOINED_OHM))
    return branches


def inputs_v(channel: int, bridge: Bridge, shunt: bool = False) -> tuple[float, float]:
    """The converter's positive and negative pins. Channels 0 to 2 are taken to draw no current."""
    volts = solve(board_branches(shunt) + bridge_branches(bridge), {"GND": 0.0, "EXC": ratings.EXCITATION_V})
    return volts[PART["U2"].pin(f"AIN{channel}P").net], volts[PART["U2"].pin(f"AIN{channel}N").net]


def output_mv_per_v(bridge: Bridge, shunt: bool = False) -> float:
    plus_v, minus_v = inputs_v(bridge.number - 1, bridge, shunt)
    return 1e3 * (plus_v - minus_v) / ratings.EXCITATION_V


def shunt_step_mv_per_v(bridge: Bridge) -> float:
    return output_mv_per_v(bridge, shunt=True) - output_mv_per_v(bridge)


def divider_ratio() -> float:
    plus_v, minus_v = inputs_v(3, Bridge())
    return (plus_v - minus_v) / ratings.EXCITATION_V


def shunt_ohm(bridge_number: int) -> float:
    return resistor(f"R{bridge_number}05").ohm + resistor(f"R{bridge_number}06").ohm + ratings.SWITCH_ON_OHM


def full_scale_mv_per_v(gain: int) -> float:
    return 1e3 * ratings.REFERENCE_V / gain / ratings.EXCITATION_V


def highest_input_v() -> float:
    """At gain 8 or more, with the supply at its lowest."""
    fed_v = ratings.LOGIC_V * (1 - ratings.LOGIC_TOLERANCE) - ratings.CONVERTER_ANALOG_A * resistor("R7").ohm
    dropout_v = ratings.REGULATOR_DROPOUT_V * ratings.CONVERTER_ANALOG_A / 0.25
    supply_v = min(ratings.ANALOG_V * (1 - ratings.REGULATOR_TOLERANCE), fed_v - dropout_v)
    return supply_v - ratings.HIGH_GAIN_HEADROOM_V


FAULTS = {
    "None": Bridge(),
    "S+ open": Bridge(open_leads=("S+",)),
    "S− open": Bridge(open_leads=("S−",)),
    "Unplugged, or cable cut": Bridge(open_leads=LEADS),
    "E+ open": Bridge(open_leads=("E+",)),
    "E− open": Bridge(open_leads=("E−",)),
    "S+ shorted to S−": Bridge(shorted=("S+", "S−")),
    "S+ shorted to E+": Bridge(shorted=("S+", "E+")),
    "S− shorted to E− or screen": Bridge(shorted=("S−", "E−")),
    "S+ shorted to E− or screen": Bridge(shorted=("S+", "E−")),
    "S− shorted to E+": Bridge(shorted=("S−", "E+")),
    **{f"G{gauge} open": Bridge(open_gauge=gauge) for gauge in ARMS},
}
