"""Electrical sanity, and what sound and faulty bridges read."""

from collections import Counter

import pytest

from hardware.design import circuit, power_budget, ratings
from hardware.design.catalogue import CLAMP
from hardware.design.circuit import Bridge
from hardware.design.netlist import BRIDGES, PART, PARTS, resistor
from shaftline.signals.gauges.bridge import shunt_mv_per_v
from shaftline_node.budget import DEFAULT_GAIN, SHUNT_OHM

FULL_SCALE_MV_PER_V = circuit.full_scale_mv_per_v(DEFAULT_GAIN)
HIGHEST_EXCITATION = 1 + ratings.REGULATOR_TOLERANCE


def test_references_are_unique_and_no_part_is_shorted_out():
    assert len(PART) == len(PARTS)
    assert [part.reference for part in PARTS if len(part.nets) < min(2, len(part.pins))] == []


def test_no_pin_floats():
    parts_on_net = Counter(net for part in PARTS for net in part.nets)
    assert [net for net, count in parts_on_net.items() if count < 2] == []
    left_open = {pin.name for part in PARTS for pin in part.pins if not pin.net and not pin.name.startswith("GP")}
    assert left_open == {"NC", "RUN", "ADC_VREF", "3V3_EN"}  # the last three are tied on the Pico itself


def test_converter_pinout_is_the_datasheets():
    """SBAS890B, section 5, TSSOP. Channels 1 and 3 have their negative pin first."""
    numbers = {
        **{"AGND": 2, "AIN0N": 4, "AIN0P": 3, "AIN1N": 5, "AIN1P": 6, "AIN2N": 8, "AIN2P": 7, "AIN3N": 9},
        **{"AIN3P": 10, "AVDD": 1, "CAP": 18, "CLKIN": 17, "CS": 12, "DGND": 19, "DIN": 16, "DOUT": 15},
        **{"DRDY": 13, "DVDD": 20, "SCLK": 14, "SYNC": 11},
    }
    assert {pin.name: pin.number for pin in PART["U2"].pins} == numbers


@pytest.mark.parametrize(("pin", "value"), [("AVDD", "1 µF"), ("DVDD", "1 µF"), ("CAP", "220 nF")])
def test_converter_has_the_datasheets_capacitors(pin, value):
    assert any(part.nets == {PART["U2"].pin(pin).net, "GND"} and part.product.value == value for part in PARTS)


def test_usb_cannot_charge_the_cell():
    """A P-channel MOSFET's body diode conducts from drain to source, and USB holds its gate off."""
    assert [PART["Q2"].pin(name).net for name in "GSD"] == [PART["U1"].pin("VBUS").net, "VSYS", "VBAT"]
    assert {part.reference for part in PARTS if "VSYS" in part.nets} == {"U1", "Q2", "C1", "U8"}


@pytest.mark.parametrize(("closed", "gate_to_source_v"), [(False, -3.7), (True, 0)])
def test_the_node_is_on_unless_its_switch_is_closed(closed, gate_to_source_v):
    switch = [(*sorted(PART["J6"].nets), 0.1)] if closed else []
    volts = circuit.solve(circuit.board_branches(shunt=False) + switch, {"GND": 0.0, "FUSED": 3.7})
    gate, source = (volts[PART["Q1"].pin(name).net] for name in "GS")
    assert gate - source == pytest.approx(gate_to_source_v, abs=0.01)


def test_no_wire_of_the_pickups_cable_reaches_the_pico_bare():
    assert PART["J4"].nets & PART["U1"].nets == {"GND"}
    assert PART["J4"].pin("screen").net == "GND"


def test_the_pickups_feed_survives_a_short_and_leaves_the_switches_enough():
    feeds = [resistor(reference).ohm for reference in ("R14", "R15")]
    feed_ohm, highest_v = 1 / sum(1 / ohm for ohm in feeds), ratings.LOGIC_V * (1 + ratings.LOGIC_TOLERANCE)
    assert highest_v**2 / min(feeds) < 0.125
    assert highest_v / feed_ohm + sum(power_budget.logic_loads_a(3).values()) < 0.3
    lowest_v = ratings.LOGIC_V * (1 - ratings.LOGIC_TOLERANCE)
    assert lowest_v - 2 * 1.5 * ratings.HALL_SUPPLY_A * feed_ohm > ratings.HALL_LEAST_V


def test_every_signal_that_leaves_the_box_has_an_esd_diode():
    clamped = {net for part in PARTS if part.product is CLAMP for net in part.nets}
    outside = {net for reference in ("J1", "J2", "J3", "J4") for net in PART[reference].nets}
    assert outside - clamped == {"EXC", "PICKUP_V"}  # supplies, with capacitors


def test_the_card_is_not_fed_from_the_converters_supplies():
    assert PART["J7"].pin("VDD").net == PART["U8"].pin("OUT").net
    assert (PART["U8"].nets | PART["J7"].nets) & (PART["U2"].nets | PART["U7"].nets | PART["U3"].nets) == {"GND"}


@pytest.mark.parametrize("bridge", BRIDGES)
def test_inputs_stay_in_the_common_mode_range_at_full_scale(bridge):
    strain = 1e-3 * FULL_SCALE_MV_PER_V / ratings.GAUGE_FACTOR
    inputs_v = circuit.inputs_v(bridge - 1, Bridge(bridge, (strain, -strain, strain, -strain)), shunt=True)
    assert min(inputs_v) > 1.2
    assert max(inputs_v) * HIGHEST_EXCITATION < circuit.highest_input_v()


def test_divided_excitation_is_within_full_scale():
    assert 0.5 < circuit.divider_ratio() * ratings.EXCITATION_V * HIGHEST_EXCITATION / ratings.REFERENCE_V < 0.9


def test_regulator_has_headroom_with_three_bridges():
    input_v = ratings.LOGIC_V * (1 - ratings.LOGIC_TOLERANCE) - power_budget.excitation_a(3) * resistor("R8").ohm
    assert input_v > ratings.EXCITATION_V * HIGHEST_EXCITATION + ratings.REGULATOR_DROPOUT_V


def test_shorted_excitation_is_within_the_picos_300_ma_and_the_resistors_watt():
    short_a = ratings.LOGIC_V * (1 + ratings.LOGIC_TOLERANCE) / resistor("R8").ohm
    assert short_a + sum(power_budget.logic_loads_a(0).values()) < 0.3
    assert short_a**2 * resistor("R8").ohm < 1


@pytest.mark.parametrize("bridge", BRIDGES)
def test_shunt_step_is_positive_and_the_closed_forms(bridge):
    step = circuit.shunt_step_mv_per_v(Bridge(bridge))
    assert step == pytest.approx(shunt_mv_per_v(350, SHUNT_OHM), rel=5e-4)


def test_bias_moves_the_zero_by_the_figure_in_the_pages():
    assert circuit.output_mv_per_v(Bridge()) == pytest.approx(-0.35, abs=0.005)


@pytest.mark.parametrize("bridge", BRIDGES)
@pytest.mark.parametrize("leads", [("S+",), ("S−",), circuit.LEADS])
def test_an_open_signal_lead_clips_negative(bridge, leads):
    assert circuit.output_mv_per_v(Bridge(bridge, open_leads=leads)) < -10 * FULL_SCALE_MV_PER_V


@pytest.mark.parametrize("reference", [f"R{bridge}0{leg}" for bridge in BRIDGES for leg in (3, 4)])
def test_bias_outpulls_the_converters_input_current(reference):
    middle_v = ratings.EXCITATION_V / 2
    assert middle_v / resistor(reference).ohm > 1.5 * (ratings.INPUT_BIAS_A + ratings.INPUT_A_PER_V * middle_v)


@pytest.mark.parametrize("name", circuit.FAULTS)
def test_every_fault_clips_or_spoils_the_shunt_step(name):
    bridge = circuit.FAULTS[name]
    clips = abs(circuit.output_mv_per_v(bridge)) > FULL_SCALE_MV_PER_V
    assert (clips or abs(circuit.shunt_step_mv_per_v(bridge) - 1) > 0.5) == (name != "None")
