"""The calculated tables of the pages, in Markdown."""

import math
from collections.abc import Callable, Iterable, Sequence

from shaftline.ship.keys import KEYS
from shaftline.signals.gauges.bridge import shear_stress_mpa
from shaftline_node.budget import DEFAULT_GAIN

from ..housing import strength
from . import circuit, error_budget, pickup, power_budget, ratings, spice
from .catalogue import OFF_BOARD
from .netlist import PARTS, bought

_SHAFTS_MM = (100, 150, 200, 300, 400, 500, 600, 800, 1000)


def table(heads: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    lines = ["| " + " | ".join(row) + " |" for row in (heads, *rows)]
    return "\n".join((lines[0], "|" + "---|" * len(heads), *lines[1:]))


def _bold(*cells: str) -> list[str]:
    return [f"**{cell}**" for cell in cells]


def board_parts() -> str:
    rows = (
        (", ".join(names), each.value, each.description, each.maker, each.number, each.number_source, each.pins_source)
        for each, names in bought(PARTS).items()
    )
    return table(("reference", "value", "what", "maker", "number", "number seen in", "pins agree with"), rows)


def other_parts() -> str:
    rows = (
        (use, count, each.value, each.description, each.maker, each.number, each.number_source)
        for count, each, use in OFF_BOARD
    )
    return table(("for", "count", "value", "what", "maker", "number", "number seen in"), rows)


def _reading(bridge: circuit.Bridge, shunt: bool) -> str:
    output = circuit.output_mv_per_v(bridge, shunt)
    if abs(output) >= circuit.full_scale_mv_per_v(DEFAULT_GAIN):
        text = "clips +" if output > 0 else "clips -"
    else:
        text = f"{output:+.2f}" if round(output, 2) else "0.00"
    beyond = max(circuit.inputs_v(bridge.number - 1, bridge, shunt)) > circuit.highest_input_v()
    return text.replace("-", "−") + (" ‡" if beyond else "")


def faults() -> str:
    rows = ((name, _reading(bridge, False), _reading(bridge, True)) for name, bridge in circuit.FAULTS.items())
    return table(("fault", "shunt off, mV/V", "shunt on, mV/V"), rows)


def scale_errors() -> str:
    node, installation = error_budget.node_scale_errors(), error_budget.installation_scale_errors()
    modulus = {"Shear modulus, with no test of the shaft's steel": error_budget.SHEAR_MODULUS_TOLERANCE}
    rows: list[Sequence[str]] = []
    so_far: dict[str, float] = {}
    for errors, total in ((node, "Node and cable"), (installation, "Torque, modulus known"), (modulus, "Torque")):
        so_far |= errors
        rows += [(name, f"{100 * error:.2f}") for name, error in errors.items()]
        rows.append(_bold(total, f"{100 * error_budget.combined(so_far):.2f}"))
    return table(("source", "% of reading"), rows)


def offsets() -> str:
    rows = (
        (name, f"{1e3 * volts / ratings.EXCITATION_V:.2f}", f"{error_budget.microstrain(volts):.0f}")
        for name, volts in error_budget.offsets_v().items()
    )
    return table(("source", "mV/V", "µε"), rows)


def _strain_cells(microstrain: float) -> tuple[str, str]:
    return f"{microstrain:.2f}", f"{shear_stress_mpa(1e-6 * microstrain, KEYS.shaft.shear_modulus_gpa.default):.3f}"


def zero_drift() -> str:
    drifts = error_budget.zero_drifts_microstrain()
    rows = [(name, *_strain_cells(drift)) for name, drift in drifts.items()]
    total = _bold("Together", *_strain_cells(error_budget.combined(drifts)))
    return table(("source", "µε", "MPa of shear"), (*rows, total))


def noise() -> str:
    rows = (
        (str(rate_hz), f"{1e6 * volts:.2f}", *_strain_cells(error_budget.microstrain(volts)))
        for rate_hz, volts in ratings.NOISE_V_BY_RATE_HZ.items()
    )
    return table(("S/s", "µV rms", "µε", "MPa of shear"), rows)


def power() -> str:
    low_a, high_a = ratings.PICO_FROM_CELL_A
    cases = [power_budget.cell_loads_a(bridges, pico_a) for pico_a in (low_a, high_a) for bridges in (1, 3)]
    totals_a = [sum(case.values()) for case in cases]
    rows = [(name, *(f"{1e3 * case[name]:.1f}" for case in cases)) for name in cases[0]]
    total = _bold("Total, mA", *(f"{1e3 * total_a:.0f}" for total_a in totals_a))
    life = _bold("Battery life, h", *(f"{power_budget.life_h(total_a):.0f}" for total_a in totals_a))
    heads = ("mA from the cell", "quiet radio, 1 bridge", "quiet, 3", "busy radio, 1 bridge", "busy, 3")
    return table(heads, (*rows, total, life))


def pickup_gaps() -> str:
    rates_hz = tuple(ratings.NOISE_V_BY_RATE_HZ)
    rows = (
        (
            f"{gap_mm:.0f}",
            f"{pickup.field_mt(0, gap_mm):.0f}",
            *(f"{state_mm:.0f}" for state_mm in pickup.shortest_states_mm(gap_mm)),
            " / ".join(f"{pickup.fastest_m_per_s(gap_mm, rate_hz):.0f}" for rate_hz in rates_hz),
        )
        for gap_mm in pickup.GAPS_MM
    )
    fastest = f"fastest, m/s, at {' / '.join(map(str, rates_hz))} S/s"
    return table(("gap, mm", "peak field, mT", "A alone, mm", "both, mm", "B alone, mm", fastest), rows)


def magnet_distance() -> str:
    rows = (
        (
            str(aside_mm),
            *(f"{error_budget.microstrain(pickup.induced_v(aside_mm, speed, loop_cm2=10)):.2f}" for speed in (2.4, 10)),
        )
        for aside_mm in (50, 100, 200, 300, 500)
    )
    return table(("along the shaft from the magnet, mm", "µε at 2.4 m/s", "µε at 10 m/s"), rows)


def droop() -> str:
    rows = (
        (
            str(rate_hz),
            *(f"{100 * (1 - error_budget.filter_gain(tone_hz, rate_hz)):.2f}" for tone_hz in (10, 30, 100, 200)),
            f"{-20 * math.log10(error_budget.filter_gain(0.8 * rate_hz, rate_hz)):.1f}",
        )
        for rate_hz in ratings.NOISE_V_BY_RATE_HZ
    )
    return table(("S/s", "% low at 10 Hz", "30 Hz", "100 Hz", "200 Hz", "dB down at 0.8 of the rate"), rows)


def simulated_input() -> str:
    found = spice.stored()
    rows = (
        ("Zero of a balanced bridge", f"{found['zero_mv_per_v']:.4f} mV/V".replace("-", "−")),
        ("Shunt's step", f"{found['shunt_step_mv_per_v']:.4f} mV/V"),
        ("Input filter, 3 dB down", f"{found['corner_hz']:.0f} Hz"),
        ("Input filter at the modulator's 4.096 MHz", f"{found['modulator_loss_db']:.0f} dB down"),
        ("Common mode made into signal at 60 Hz, worst parts", f"{found['common_mode_60_hz_db']:.0f} dB down"),
        ("The same at 1 MHz", f"{found['common_mode_1_mhz_db']:.0f} dB down"),
    )
    return table(("ngspice gives", "value"), rows)


def simulated_ripple() -> str:
    found = spice.stored()
    rows = (
        (name, *(f"{error_budget.microstrain(found[f'{case}_{tone_hz}_v']):.3f}" for tone_hz in spice.RIPPLE_HZ))
        for case, name in spice.RIPPLE_CASES.items()
    )
    return table(("µε at the input", *(f"{tone_hz} Hz" for tone_hz in spice.RIPPLE_HZ)), rows)


def strengths() -> str:
    shafts_mm = (100, 400, 1000)
    limits = [strength.limits_rpm(diameter_mm) for diameter_mm in shafts_mm]
    rows = ((name, *(f"{limit[name]:.0f}" for limit in limits)) for name in limits[0])
    return table(("rpm at which the margin is used up", *(f"{diameter} mm" for diameter in shafts_mm)), rows)


def safe_speeds() -> str:
    def row(diameter_mm: int) -> tuple[str, ...]:
        speed_rpm, limits = strength.safe_rpm(diameter_mm), strength.limits_rpm(diameter_mm)
        in_g = strength.outward_m_s2(diameter_mm, speed_rpm) / strength.GRAVITY_M_S2
        first = min(limits, key=limits.__getitem__)
        return (
            str(diameter_mm),
            f"**{speed_rpm}**",
            f"{in_g:.0f}",
            f"{strength.pull_n(diameter_mm, speed_rpm):.0f}",
            first,
        )

    return table(("shaft, mm", "greatest safe rpm", "g", "pull, N", "set by"), map(row, _SHAFTS_MM))


TABLES: dict[str, Callable[[], str]] = {
    make.__name__: make
    for make in (
        *(board_parts, other_parts, faults, scale_errors, offsets, zero_drift, noise, power, pickup_gaps),
        *(magnet_distance, droop, simulated_input, simulated_ripple, strengths, safe_speeds),
    )
}
