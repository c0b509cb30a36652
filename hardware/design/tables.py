"""The calculated tables of the pages, in Markdown."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence

from shaftline.ship.keys import KEYS
from shaftline.signals.gauges.bridge import shear_stress_mpa
from shaftline_node.budget import DEFAULT_GAIN

from . import circuit, error_budget, mounting, pickup, power_budget, ratings
from .catalogue import OFF_BOARD, Product
from .netlist import PARTS

_MOUNTING_CASES = ((0.44, 95), (0.8, 80), (0.8, 150), (0.3, 250), (0.2, 500), (0.1, 1000), (0.8, 1000))


def _table(heads: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    lines = ["| " + " | ".join(row) + " |" for row in (heads, *rows)]
    return "\n".join((lines[0], "|" + "---|" * len(heads), *lines[1:]))


def _bold(*cells: str) -> list[str]:
    return [f"**{cell}**" for cell in cells]


def _product_cells(product: Product) -> tuple[str, ...]:
    return product.value, product.description, product.maker, product.number, product.checked.value


_PRODUCT_HEADS = ("value", "what", "maker", "number", "checked")


def board_parts() -> str:
    references: dict[Product, list[str]] = defaultdict(list)
    for part in sorted(PARTS, key=lambda part: (part.reference[0], int(part.reference[1:]))):
        references[part.product].append(part.reference)
    rows = ((", ".join(names), str(len(names)), *_product_cells(product)) for product, names in references.items())
    return _table(("reference", "count", *_PRODUCT_HEADS), rows)


def other_parts() -> str:
    rows = ((use, count, *_product_cells(product)) for count, product, use in OFF_BOARD)
    return _table(("for", "count", *_PRODUCT_HEADS), rows)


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
    return _table(("fault", "shunt off, mV/V", "shunt on, mV/V"), rows)


def scale_errors() -> str:
    node, installation = error_budget.node_scale_errors(), error_budget.installation_scale_errors()
    modulus = {"Shear modulus, with no test of the shaft's steel": error_budget.SHEAR_MODULUS_TOLERANCE}
    rows: list[Sequence[str]] = []
    so_far: dict[str, float] = {}
    for errors, total in ((node, "Node and cable"), (installation, "Torque, modulus known"), (modulus, "Torque")):
        so_far |= errors
        rows += [(name, f"{100 * error:.2f}") for name, error in errors.items()]
        rows.append(_bold(total, f"{100 * error_budget.combined(so_far):.2f}"))
    return _table(("source", "% of reading"), rows)


def offsets() -> str:
    rows = (
        (name, f"{1e3 * volts / ratings.EXCITATION_V:.2f}", f"{error_budget.microstrain(volts):.0f}")
        for name, volts in error_budget.offsets_v().items()
    )
    return _table(("source", "mV/V", "µε"), rows)


def _strain_cells(microstrain: float) -> tuple[str, str]:
    return f"{microstrain:.2f}", f"{shear_stress_mpa(1e-6 * microstrain, KEYS.shaft.shear_modulus_gpa.default):.3f}"


def zero_drift() -> str:
    drifts = error_budget.zero_drifts_microstrain()
    rows = [(name, *_strain_cells(drift)) for name, drift in drifts.items()]
    total = _bold("Together", *_strain_cells(error_budget.combined(drifts)))
    return _table(("source", "µε", "MPa of shear"), (*rows, total))


def noise() -> str:
    rows = (
        (str(rate_hz), f"{1e6 * volts:.2f}", *_strain_cells(error_budget.microstrain(volts)))
        for rate_hz, volts in ratings.NOISE_V_BY_RATE_HZ.items()
    )
    return _table(("S/s", "µV rms", "µε", "MPa of shear"), rows)


def power() -> str:
    low_a, high_a = ratings.PICO_FROM_CELL_A
    cases = [power_budget.cell_loads_a(bridges, pico_a) for pico_a in (low_a, high_a) for bridges in (1, 3)]
    totals_a = [sum(case.values()) for case in cases]
    rows = [(name, *(f"{1e3 * case[name]:.1f}" for case in cases)) for name in cases[0]]
    total = _bold("Total, mA", *(f"{1e3 * total_a:.0f}" for total_a in totals_a))
    life = _bold("Battery life, h", *(f"{power_budget.life_h(total_a):.0f}" for total_a in totals_a))
    heads = ("mA from the cell", "quiet radio, 1 bridge", "quiet, 3", "busy radio, 1 bridge", "busy, 3")
    return _table(heads, (*rows, total, life))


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
    return _table(("gap, mm", "peak field, mT", "A alone, mm", "both, mm", "B alone, mm", fastest), rows)


def loads() -> str:
    rows = (
        (
            f"{1e3 * diameter_m:.0f}",
            str(speed_rpm),
            f"{mounting.node_m_s2(diameter_m, speed_rpm) / mounting.STANDARD_GRAVITY_M_S2:.1f}",
            f"{mounting.pull_n(diameter_m, speed_rpm):.0f}",
            f"{mounting.band_tension_n(diameter_m, speed_rpm):.0f}",
            f"{1e-3 * mounting.SAFETY_FACTOR * mounting.band_tension_n(diameter_m, speed_rpm):.2f}",
        )
        for diameter_m, speed_rpm in _MOUNTING_CASES
    )
    rating = f"× {mounting.SAFETY_FACTOR}, kN"
    return _table(("shaft, mm", "rpm", "acceleration, g", "pull, N", "band tension, N", rating), rows)


TABLES: dict[str, Callable[[], str]] = {
    make.__name__: make
    for make in (board_parts, other_parts, faults, scale_errors, offsets, zero_drift, noise, power, pickup_gaps, loads)
}
