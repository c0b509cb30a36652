"""What the node draws from its cell, and how long that lasts."""

from . import ratings
from .netlist import resistor

USABLE_CAPACITY = 0.8  # allows for age, cold and stopping before the protection trips


def excitation_a(bridges: int) -> float:
    divider_ohm = resistor("R10").ohm + resistor("R11").ohm
    return ratings.EXCITATION_V * (bridges / ratings.GAUGE_OHM + 1 / divider_ohm) + ratings.REGULATOR_OWN_A


def logic_loads_a(bridges: int) -> dict[str, float]:
    """On the Pico's 3.3 V output."""
    return {
        "Bridges, divider and regulator": excitation_a(bridges),
        "Converter": ratings.CONVERTER_ANALOG_A + ratings.CONVERTER_DIGITAL_A,
        "Oscillator": ratings.OSCILLATOR_A,
        "Hall switches, stopped on the magnet": 2 * (ratings.HALL_SUPPLY_A + ratings.LOGIC_V / resistor("R12").ohm),
        "Status LED, lit": (ratings.LOGIC_V - ratings.LED_DROP_V) / resistor("R1").ohm,
    }


def cell_loads_a(bridges: int, pico_a: float) -> dict[str, float]:
    vsys_v = ratings.CELL_V - pico_a * ratings.CELL_PATH_OHM
    cell_a_per_logic_a = ratings.LOGIC_V / (ratings.LOGIC_EFFICIENCY * vsys_v)
    return {
        "Pico 2 W, radio on": pico_a,
        **{name: load_a * cell_a_per_logic_a for name, load_a in logic_loads_a(bridges).items()},
        "Card, logging": ratings.CARD_MEAN_A,
        "Battery divider": ratings.CELL_V / (resistor("R5").ohm + resistor("R6").ohm),
    }


def life_h(load_a: float) -> float:
    return USABLE_CAPACITY * ratings.CELL_AH / load_a
