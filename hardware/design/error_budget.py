"""The errors of a torque reading, by source. They are independent, so they add as a root sum of squares."""

import math
from collections.abc import Mapping

import numpy as np

from shaftline.signals.gauges.bridge import gauge_strain

from . import circuit, ratings
from .circuit import Bridge
from .netlist import resistor

# The case that is budgeted.
TEMPERATURE_CHANGE_C = 10.0
LEAD_OHM = 2 * 0.134  # 2 m of 26 AWG copper
DIAMETER_MM = 440.0
DIAMETER_ERROR_MM = 0.2
MISALIGNMENT_DEG = 2.0
GAUGE_FACTOR_TOLERANCE = 0.005
GAUGE_FACTOR_DRIFT_PER_C = 1e-4
SHEAR_MODULUS_TOLERANCE = 0.03
UNMATCHED_THERMAL_MICROSTRAIN_PER_C = 0.1
THERMOCOUPLE_V = 2e-6


def combined(errors: Mapping[str, float]) -> float:
    return math.hypot(*errors.values())


def microstrain(input_v: float) -> float:
    return 1e6 * gauge_strain(1e3 * input_v / ratings.EXCITATION_V, ratings.GAUGE_FACTOR)


def _source_ohm() -> float:
    return ratings.GAUGE_OHM + resistor("R101").ohm + resistor("R102").ohm


def lead_loss(lead_ohm: float) -> float:
    """The excitation is read on the board, so what the two supply leads drop is not seen."""
    return 2 * lead_ohm / (ratings.GAUGE_OHM + 2 * lead_ohm)


def node_scale_errors() -> dict[str, float]:
    """Fractions of the reading. The reference cancels, as signal and excitation share it."""
    upper, lower = resistor("R10"), resistor("R11")
    share = upper.ohm / (upper.ohm + lower.ohm)
    divider_drift_per_c = share * math.hypot(upper.drift_per_c, lower.drift_per_c)
    return {
        "Converter's gain, two channels": math.sqrt(2) * ratings.GAIN_ERROR,
        "Converter's input current in the filter and bridge": ratings.INPUT_A_PER_V * _source_ohm(),
        "Bias resistors' load": ratings.GAUGE_OHM / 2 / resistor("R103").ohm,
        "Divider's resistors": share * math.hypot(upper.tolerance, lower.tolerance),
        "Converter's load on the divider, ±20 %": 0.2 * share * lower.ohm / ratings.GAIN_1_INPUT_OHM,
        "Drift of divider and gain": TEMPERATURE_CHANGE_C * math.hypot(divider_drift_per_c, ratings.GAIN_DRIFT_PER_C),
        "Supply leads, 2 m of 26 AWG (reads low)": lead_loss(LEAD_OHM),
    }


def installation_scale_errors() -> dict[str, float]:
    return {
        "Gauge factor": GAUGE_FACTOR_TOLERANCE,
        "Gauge factor's drift": GAUGE_FACTOR_DRIFT_PER_C * TEMPERATURE_CHANGE_C,
        f"Gauges {MISALIGNMENT_DEG:g}° askew (reads low)": 1 - math.cos(math.radians(2 * MISALIGNMENT_DEG)),
        f"Diameter, {DIAMETER_ERROR_MM:g} mm in {DIAMETER_MM:g}": 3 * DIAMETER_ERROR_MM / DIAMETER_MM,
    }


def filter_gain(frequency_hz: float, rate_hz: int) -> float:
    """The converter's digital filter (SBAS890B, 8.3.7): sinc³ at 4000 S/s, then a plain average down to the rate."""
    fast = np.sinc(frequency_hz / 4000)
    return float(abs(fast**2 * np.sinc(frequency_hz / rate_hz)))


def offsets_v() -> dict[str, float]:
    """What taking a zero removes."""
    return {
        "Bias resistors (always negative)": -1e-3 * circuit.output_mv_per_v(Bridge()) * ratings.EXCITATION_V,
        "Converter's offset": ratings.OFFSET_V,
        "Converter's offset current in the filter and bridge": ratings.INPUT_OFFSET_A * _source_ohm(),
    }


def zero_drifts_microstrain() -> dict[str, float]:
    bias_v = offsets_v()["Bias resistors (always negative)"]
    return {
        "Converter's offset drift": microstrain(ratings.OFFSET_DRIFT_V_PER_C * TEMPERATURE_CHANGE_C),
        "Bias resistors' drift": microstrain(bias_v * resistor("R103").drift_per_c * TEMPERATURE_CHANGE_C),
        "ESD diodes' leakage, at most": microstrain(ratings.CLAMP_LEAKAGE_A * ratings.GAUGE_OHM / 2),
        "Unmatched gauges (assumed)": UNMATCHED_THERMAL_MICROSTRAIN_PER_C * TEMPERATURE_CHANGE_C,
        "Thermocouples at the joints (assumed)": microstrain(THERMOCOUPLE_V),
    }
