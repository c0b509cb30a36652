"""The firmware's pins and constants are the netlist's."""

import pytest

from hardware.design import circuit, ratings
from hardware.design.netlist import BRIDGES, PART, resistor
from shaftline_node import budget, pins


def test_every_pin_of_the_firmware_is_wired_and_no_other():
    wired = {pin.net: int(pin.name[2:]) for pin in PART["U1"].pins if pin.name.startswith("GP") and pin.net}
    named = {name: value for name, value in vars(pins).items() if name.isupper() and name != "BATTERY_DIVIDER"}
    assert wired == named


@pytest.mark.parametrize("name", ["CS", "SCLK", "DIN", "DOUT", "DRDY", "SYNC"])
def test_each_converter_pin_reaches_its_gpio(name):
    assert PART["U2"].pin(name).net == PART["U1"].pin(f"GP{getattr(pins, 'ADC_' + name)}").net


def test_hall_switches_reach_their_gpios_and_are_pulled_up():
    for switch, pull_up, series, gpio in (("U5", "R12", "R16", pins.HALL_A), ("U6", "R13", "R17", pins.HALL_B)):
        output = PART[switch].pin("OUT").net
        assert PART[series].nets == {output, PART["U1"].pin(f"GP{gpio}").net}
        assert PART[pull_up].nets == {output, "3V3"}


@pytest.mark.parametrize(("name", "contact"), [("CS", 2), ("MOSI", 3), ("SCK", 5), ("MISO", 7)])
def test_each_card_pin_reaches_the_contact_that_spi_mode_gives_it(name, contact):
    ends = {PART["U1"].pin(f"GP{getattr(pins, 'CARD_' + name)}").net, PART["J7"].pins[contact - 1].net}
    assert len(ends) == 1 or ends in (PART["R20"].nets, PART["R21"].nets)


def test_the_led_lights_when_its_gpio_is_high():
    assert PART["R1"].nets == {PART["U1"].pin(f"GP{pins.STATUS_LED}").net, PART["D2"].pin("A").net}
    assert PART["D2"].pin("K").net == "GND"


def test_excitation_divider():
    assert round(1e6 * circuit.divider_ratio()) == budget.DIVIDER_PPM


def test_battery_divider():
    volts = circuit.solve(circuit.board_branches(shunt=False), {"GND": 0.0, "VBAT": ratings.CELL_FULL_V})
    at_pin_v = volts[PART["U1"].pin(f"GP{pins.BATTERY}").net]
    assert at_pin_v * pins.BATTERY_DIVIDER == pytest.approx(ratings.CELL_FULL_V)
    assert at_pin_v < ratings.LOGIC_V * (1 - ratings.LOGIC_TOLERANCE)


@pytest.mark.parametrize("bridge", BRIDGES)
def test_shunt_with_its_switch(bridge):
    """No stock values make the figure exactly; even the worst switch is far inside the resistor's tolerance."""
    worst_ohm = circuit.shunt_ohm(bridge) - ratings.SWITCH_ON_OHM + ratings.SWITCH_ON_MAX_OHM
    allowed = resistor(f"R{bridge}06").tolerance / 5
    assert (circuit.shunt_ohm(bridge), worst_ohm) == pytest.approx((budget.SHUNT_OHM,) * 2, rel=allowed)


def test_there_is_an_input_for_each_bridge():
    assert len(BRIDGES) == budget.MAX_BRIDGES
