"""ngspice gives what the budgets quote, and agrees with closed forms."""

import math
from dataclasses import replace

import pytest

from hardware.design import catalogue, circuit, error_budget, ratings, spice
from hardware.design.netlist import PARTS
from shaftline.signals.gauges.bridge import shunt_mv_per_v
from shaftline_node.budget import SHUNT_OHM


@pytest.fixture(scope="module")
def found():
    return spice.simulate()


def with_part(reference, product):
    return spice.simulate(
        tuple(replace(part, product=product) if part.reference == reference else part for part in PARTS)
    )


def test_the_budgets_quote_what_it_gives(found):
    assert found == pytest.approx(spice.stored(), rel=1e-3)


def test_zero_and_shunt(found):
    assert found["zero_mv_per_v"] == pytest.approx(-1e3 * 175 / (499e3 + 175), rel=1e-3)
    assert found["zero_mv_per_v"] == pytest.approx(circuit.output_mv_per_v(circuit.Bridge()), rel=1e-4)
    assert found["shunt_step_mv_per_v"] == pytest.approx(shunt_mv_per_v(350, SHUNT_OHM), rel=5e-4)


def test_the_filter_is_one_pole(found):
    corner_hz = 1 / (2 * math.pi * (2000 + 350) * (10e-9 + 100e-12 / 2))
    assert found["corner_hz"] == pytest.approx(corner_hz, rel=2e-3)
    assert found["modulator_loss_db"] == pytest.approx(20 * math.log10(4.096e6 / corner_hz), abs=0.05)


def test_ripple_and_the_card_stay_under_a_quarter_of_the_least_noise(found):
    worst_v = max(found[f"{case}_{tone_hz}_v"] for case in ("ripple", "card") for tone_hz in spice.RIPPLE_HZ)
    assert 0 < worst_v < min(ratings.NOISE_V_BY_RATE_HZ.values()) / 4


def test_unregulated_ripple_is_the_datasheets_rejection(found):
    """10 mV, 75 dB down, is 0.34 µε."""
    assert error_budget.microstrain(found["dropout_10_v"]) == pytest.approx(0.34, abs=0.02)


def test_a_wrong_part_changes_the_result(found):
    assert with_part("C101", catalogue.C_100N)["corner_hz"] < found["corner_hz"] / 9
    assert with_part("R106", catalogue.R_100K)["shunt_step_mv_per_v"] < 0.9
    assert with_part("R104", catalogue.R_100K)["zero_mv_per_v"] < -1


def test_a_card_on_the_picos_supply_would_show(found):
    def moved(part):
        return replace(part, pins=tuple(replace(pin, net="3V3") if pin.net == "VSYS" else pin for pin in part.pins))

    planted = spice.simulate(tuple(moved(part) if part.reference == "U8" else part for part in PARTS))
    assert planted["card_10_v"] > 1.5 * found["card_10_v"]
