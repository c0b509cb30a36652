"""Each check of the self-test: what it saw, whether that passes, and what to look at if not."""

from collections.abc import Sequence
from dataclasses import dataclass
from statistics import median

from shaftline_node.budget import SHUNT_OHM
from shaftline_wire.messages import CONVERTER_ID_HIGH_BYTE, EDGE_AHEAD, EDGE_ASTERN

from ...recording import converter
from ...signals.gauges.bridge import shunt_mv_per_v
from ...signals.gauges.calibration import SHUNT_TOLERANCE
from ...signals.gauges.pickup import whole_passes
from ...signals.gauges.readings import Reading
from ..link.reserves import Reserves, battery_left_s, in_words

EXCITATION_RANGE_V = (2.4, 2.6)
_TEST_SIGNAL_SHARE = 2 / 15  # of full scale
_TEST_SIGNAL_TOLERANCE = 0.05
_NOISE_FACTOR = 2.0  # over the datasheet's typical figure
_BALANCE_LIMIT_MV_PER_V = 3.0
_LEAST_BATTERY_V = 3.6
_MOST_BATTERY_V = 4.35
_LEAST_ANSWERED = 0.6
_LEAST_SIGNAL_DBM = -80


@dataclass(frozen=True)
class Check:
    name: str
    passes: bool
    found: str
    advice: str | None  # what to check, if it fails

    @staticmethod
    def of(name: str, passes: bool, found: str, advice: str) -> "Check":
        return Check(name, bool(passes), found, None if passes else advice)


def not_tested(name: str, reason: str) -> Check:
    return Check(name, False, "not tested", reason)


def identity(converter_id: int) -> Check:
    advice = "Check that the part is an ADS131M04."
    if converter_id in (0, 0xFFFF):
        advice = "No sound answer. Check its 3.3 V, the 8.192 MHz oscillator, and CS, SCLK, DIN, DOUT and SYNC."
    return Check.of(
        "converter identity", converter_id >> 8 == CONVERTER_ID_HIGH_BYTE, f"ID 0x{converter_id:04X}", advice
    )


def sampling(has_samples: bool, faults: int, overruns: int) -> Check:
    advice = "The processor falls behind. Flash a lower --rate, and report it."
    if not has_samples:
        advice = "Check the DRDY wire and the oscillator. If the ID is right, a register may not read back."
    elif faults:
        advice = "Frames fail their CRC, or the chip resets. Shorten the SPI wires; check its supply and oscillator."
    found = f"{faults} converter faults, {overruns} overruns" if has_samples else "no samples"
    return Check.of("sampling", has_samples and not faults and not overruns, found, advice)


def test_signal(name: str, positive: Reading, negative: Reading, gain: int) -> Check:
    """Half the difference, so that the converter's offset drops out."""
    error = (positive.mean_v - negative.mean_v) / 2 / (_TEST_SIGNAL_SHARE * converter.REFERENCE_V / gain) - 1
    advice = "The converter's gain is wrong. Check its analog supply and the capacitor on CAP, or replace it."
    return Check.of(f"test signal, {name}", abs(error) <= _TEST_SIGNAL_TOLERANCE, f"{error:+.2%} from nominal", advice)


def noise(name: str, shorted: Reading, resting: Reading, sample_rate_hz: int, gain: int) -> Check:
    # Below gain 32 the noise at the input rises, at worst in proportion.
    limit_v = _NOISE_FACTOR * converter.NOISE_V_RMS[sample_rate_hz] * max(1.0, 32 / gain)
    found = f"{1e6 * shorted.deviation_v:.2f} µV rms with the input shorted; limit {1e6 * limit_v:.2f}"
    # Not judged: a ship's shaft is never quite still.
    found += f"; {1e6 * resting.deviation_v:.2f} with the bridge and its cable"
    advice = "Check the analog supply's decoupling and the ground, and keep the antenna away from the converter."
    if not shorted.deviation_v:
        advice = "A live converter always has some noise. Check that it converts."
    return Check.of(f"noise, {name}", 0 < shorted.deviation_v <= limit_v, found, advice)


def excitation(volts: float) -> Check:
    low_v, high_v = EXCITATION_RANGE_V
    advice = (
        "Check the 2.5 V regulator, the divider on the fourth channel, and the excitation leads for a short."
        if volts < low_v
        else "Check that the bridges are on 2.5 V, not 3.3 V, and the divider's lower resistor."
    )
    return Check.of("excitation", low_v <= volts <= high_v, f"{volts:.3f} V", advice)


def balance(name: str, resting: Reading) -> Check:
    passes = abs(resting.mv_per_v) <= _BALANCE_LIMIT_MV_PER_V and not resting.clipped_samples
    found = "beyond full scale" if resting.clipped_samples else f"{resting.mv_per_v:+.4f} mV/V"
    advice = (
        f"The limit is ±{_BALANCE_LIMIT_MV_PER_V:g} mV/V. Measure each arm; look for a lifted gauge or a poor joint."
    )
    return Check.of(f"balance, {name}", passes, found, advice)


def leads(name: str, resting: Reading, shunted: Reading, gauge_ohm: float) -> Check:
    """An open signal lead leaves an input to the bias resistors. Other faults show in the shunt's step."""
    if resting.clipped_samples or abs(resting.mv_per_v) > 10 * _BALANCE_LIMIT_MV_PER_V:
        advice = "A lead or an arm is open, or a signal lead touches a supply. Ring out all four leads."
        return Check(f"leads, {name}", False, "far off balance", advice)
    steps = abs(shunted.mv_per_v - resting.mv_per_v) / shunt_mv_per_v(gauge_ohm, SHUNT_OHM)
    if 1.8 < steps < 2.2:
        advice = "The positive excitation lead is open, or the gauges have twice the resistance given."
        return Check(f"leads, {name}", False, "twice the response to the shunt", advice)
    responds = steps > 0.1
    advice = "The signal leads are shorted together, the negative excitation lead is open, or the shunt switch is dead."
    return Check.of(f"leads, {name}", responds, "connected" if responds else "no response to the shunt", advice)


def shunt(name: str, step_mv_per_v: float, expected_mv_per_v: float) -> Check:
    error = step_mv_per_v / expected_mv_per_v - 1
    advice = (
        "Keep the shaft at rest. Check gauge_resistance_ohm and lead_resistance_ohm, the shunt resistor and its "
        "switch. A negative step means crossed signal leads at the switch."
    )
    found = f"{step_mv_per_v:+.4f} mV/V, {error:+.2%} from the calculated {expected_mv_per_v:.4f}"
    return Check.of(f"shunt, {name}", abs(error) <= SHUNT_TOLERANCE, found, advice)


def pickup(edge_codes: Sequence[int], levels: int) -> Check:
    if whole_passes(edge_codes):
        ahead = sum(bool(code & EDGE_AHEAD) - bool(code & EDGE_ASTERN) for code in edge_codes) > 0
        return Check("pickup", True, f"a magnet passed {'ahead' if ahead else 'astern'}", None)
    seen = {switch for switch, bit in (("A", 0b0101), ("B", 0b1010)) for code in edge_codes if 0 < code & bit < bit}
    if not seen:
        stuck = " A switch reads on: move the magnet off it, or check its wiring." if levels else ""
        advice = "Turn the shaft or pass a magnet during the test. Check the magnet's pole and its gap." + stuck
        return Check("pickup", False, "no edge", advice)
    if len(seen) == 1:
        silent = ({"A", "B"} - seen).pop()
        return Check("pickup", False, f"switch {silent} is silent", f"Check switch {silent}: its wires and its gap.")
    advice = "The pulses must overlap and not coincide, or the direction is unknown. Move a switch."
    return Check("pickup", False, "both switch, but not in sequence", advice)


def battery(battery_mv: int) -> Check:
    volts = battery_mv / 1000
    advice = "Charge or change the battery."
    if not 2.5 < volts < _LEAST_BATTERY_V:
        advice = "Check the battery, its switch and its divider."
    left_s = battery_left_s(volts)
    found = f"{volts:.2f} V" + ("" if left_s is None else f", for about {in_words(left_s)}")
    return Check.of("battery", _LEAST_BATTERY_V <= volts <= _MOST_BATTERY_V, found, advice)


def storage(reserves: Reserves) -> Check:
    """A node needs no card, but one that it has must work, and nothing may be left over in its flash."""
    waiting = f"{in_words(reserves.earlier_s)} waiting" if reserves.earlier_s else "nothing waiting"
    found = f"rides out a blackout of {in_words(reserves.ride_out_s)}; {waiting}; card: {reserves.card}"
    return Check.of("storage", not reserves.troubles, found, ". ".join(reserves.troubles.values()) + ".")


def link(polls: int, round_trips_s: Sequence[float], damaged_frames: int, signal_dbm: int) -> Check:
    """Stricter than the recorder needs: a link that is poor at rest will be worse on a turning shaft."""
    answered = min(1.0, len(round_trips_s) / max(1, polls - 1))
    found = f"{answered:.0%} of polls answered"
    found += f" in {1e3 * median(round_trips_s):.0f} ms" if round_trips_s else ""
    found += f", {damaged_frames} damaged frames" + (f", {signal_dbm} dBm" if signal_dbm else "")
    advice = "Bring the laptop or the access point nearer, in sight of the shaft. On a cable, try another."
    return Check.of("link", answered >= _LEAST_ANSWERED and signal_dbm >= _LEAST_SIGNAL_DBM, found, advice)
