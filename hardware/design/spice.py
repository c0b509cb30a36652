"""The netlist as ngspice decks. Their results are kept in simulated.json, so that the pages' tables need no ngspice.

Resistors and capacitors are the netlist's. A regulator is a source that passes a fixed share of its input's ripple.
"""

import hashlib
import json
import math
import re
import subprocess
from collections.abc import Iterable
from pathlib import Path

from . import circuit, ratings
from .catalogue import Capacitor, Resistor
from .netlist import PARTS, Part

RESULTS = Path(__file__).with_name("simulated.json")
RIPPLE_HZ = (10, 100, 1000)
RIPPLE_CASES = {
    "ripple": f"{1e3 * ratings.LOGIC_RIPPLE_V:g} mV on 3V3",
    "dropout": "The same, with 3V3 too low for U7 to reject any",
    "card": f"{1e3 * ratings.CARD_BURST_A:g} mA drawn by the card",
}
_MISMATCH = {"C102": 1.05, "C103": 0.95, "R101": 1.001, "R102": 0.999}
_DRIVES = {"signal": {"S+": 0.5, "S−": -0.5}, "common": {"S+": 1.0, "S−": 1.0}}
_FULL_STRAIN = 3.5e-3  # a bridge near the end of its range passes most of the excitation's ripple


def _node(net: str) -> str:
    return "0" if net == "GND" else "n_" + net.replace("+", "_p").replace("−", "_m")


def _share(rejection_db: float) -> float:
    return math.pow(10, -rejection_db / 20)


def _passives(parts: Iterable[Part], scales: dict[str, float]) -> list[str]:
    return [
        f"{part.reference} {' '.join(_node(pin.net) for pin in part.pins)} {scales.get(part.reference, 1) * value:.9g}"
        for part in parts
        if isinstance(part.product, Resistor | Capacitor)
        for value in [part.product.ohm if isinstance(part.product, Resistor) else part.product.farad]
    ]


def _supplies(part: dict[str, Part], case: str) -> list[str]:
    ripple_v = ratings.LOGIC_RIPPLE_V if case in ("ripple", "dropout") else 0
    system, logic = (_node(part["U1"].pin(name).net) for name in ("VSYS", "3V3"))
    lines = [
        f"Vcell cell 0 {ratings.CELL_V}",
        f"Rcell cell {system} {ratings.CELL_PATH_OHM}",
        f"Icard {_node(part['U8'].pin('IN').net)} 0 dc 0 ac {ratings.CARD_BURST_A if case == 'card' else 0}",
        f"Epico pico 0 {system} cell {_share(ratings.LOGIC_LINE_REJECTION_DB):.6g}",
        f"Vpico switcher pico dc {ratings.LOGIC_V} ac {ripple_v}",
        f"Rpico switcher {logic} 0.1",
    ]
    for reference, volts, passed in (
        ("U3", ratings.EXCITATION_V, _share(ratings.EXCITATION_REJECTION_DB)),
        ("U7", ratings.ANALOG_V, 1 if case == "dropout" else _share(ratings.ANALOG_REJECTION_DB)),
    ):
        source, output = (_node(part[reference].pin(name).net) for name in ("IN", "OUT"))
        lines.append(f"B{reference} {output} 0 v = {volts} + {passed:.6g} * (v({source}) - {ratings.LOGIC_V})")
    return lines


def _deck(parts: tuple[Part, ...], case: str, *commands: str) -> str:
    """`reading` is channel 0's input, with what the converter lets through from its own supply."""
    part = {each.reference: each for each in parts}
    plus, minus, supply = (_node(part["U2"].pin(name).net) for name in ("AIN0P", "AIN0N", "AVDD"))
    strain = _FULL_STRAIN if case in RIPPLE_CASES else 0.0
    bridge = circuit.bridge_branches(circuit.Bridge(strains=(strain, -strain, strain, -strain)))
    lines = [case, ".options rshunt=1e13", *_passives(parts, _MISMATCH if case == "common" else {})]
    lines += _supplies(part, case)
    for number, (first, second, ohm) in enumerate(bridge):
        # A source in each signal lead stands for the strain, or for what the cable picks up.
        drive = _DRIVES.get(case, {}).get(second, 0.0)
        is_lead = number < len(circuit.LEADS)
        element = f"V{number} {{}} {{}} dc 0 ac {drive}" if is_lead else f"Rgauge{number} {{}} {{}} {ohm:.9g}"
        lines.append(element.format(_node(first), _node(second)))
    if case == "shunt":
        ends = " ".join(_node(part["U4"].pin(name).net) for name in ("S1", "D1"))
        lines.append(f"Rswitch {ends} {ratings.SWITCH_ON_OHM}")
    leak = _share(ratings.SUPPLY_REJECTION_DB) if case in RIPPLE_CASES else 0
    lines.append(f"Breading reading 0 v = v({plus}) - v({minus}) + {leak:.6g} * (v({supply}) - {ratings.ANALOG_V})")
    return "\n".join((*lines, ".control", "set numdgt=9", *commands, "quit", ".endc", ".end", ""))


def _at(tone_hz: float, name: str, expression: str = "mag(v(reading))") -> tuple[str, ...]:
    return f"ac lin 1 {tone_hz:g} {tone_hz:g}", f"let {name} = {expression}", f"print {name}"


def decks(parts: tuple[Part, ...] = PARTS) -> list[str]:
    def steady(name: str) -> tuple[str, ...]:
        return "op", f"let {name} = 1000 * v(reading) / v({_node('EXC')})", f"print {name}"

    loss = "-db(v(reading))"
    corner = ("ac dec 400 100 100k", "meas ac corner_hz when vdb(reading)=-3.0103")
    return [
        _deck(parts, "zero", *steady("zero_mv_per_v")),
        _deck(parts, "shunt", *steady("shunted_mv_per_v")),
        _deck(parts, "signal", *corner, *_at(4.096e6, "modulator_loss_db", loss)),
        _deck(parts, "common", *_at(60, "common_mode_60_hz_db", loss), *_at(1e6, "common_mode_1_mhz_db", loss)),
        *(
            _deck(parts, case, *(line for tone_hz in RIPPLE_HZ for line in _at(tone_hz, f"{case}_{tone_hz}_v")))
            for case in RIPPLE_CASES
        ),
    ]


def simulate(parts: tuple[Part, ...] = PARTS) -> dict[str, float]:
    found: dict[str, float] = {}
    for deck in decks(parts):
        printed = subprocess.run(["ngspice", "-b"], input=deck, capture_output=True, text=True, check=True, timeout=120)
        values = re.findall(r"^(\w+_(?:v|hz|db)) +=\s+(\S+)$", printed.stdout, re.MULTILINE)
        found |= {name: float(value) for name, value in values}
    found["shunt_step_mv_per_v"] = found.pop("shunted_mv_per_v") - found["zero_mv_per_v"]
    return {name: float(f"{value:.6g}") for name, value in found.items()}


def _digest() -> str:
    return hashlib.sha256("".join(decks()).encode()).hexdigest()[:16]


def store() -> None:
    RESULTS.write_text(json.dumps({"decks": _digest(), "results": simulate()}, indent=2) + "\n", newline="\n")


def stored() -> dict[str, float]:
    saved = json.loads(RESULTS.read_text())
    if saved["decks"] != _digest():
        raise ValueError("The circuit has changed since it was simulated: run python -m hardware simulate")
    return dict(saved["results"])
