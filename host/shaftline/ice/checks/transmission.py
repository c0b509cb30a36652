"""Checks of splines, clutches, elastic couplings, gears and bearings, clause 306.5(4) to (9)."""

from dataclasses import dataclass

from ...ship.keys import KEYS, IceCouplingKeys
from ...ship.paths import Key
from ..rule.loads import Screw
from ..rule.spectrum import load_blocks, load_share
from .calculation import Calculation, Input, Known
from .line_torques import LineTorques

_FATIGUE_SAFETY = 1.5
_REPEATED, _VIBRATORY = (5e4, "5×10⁴"), (1e6, "10⁶")


@dataclass(frozen=True)
class LoadBlock:
    amplitude_knm: float
    torque_knm: float  # the greatest in the block
    cycles: float


@dataclass(frozen=True)
class GearSpectrum:
    """Of one tooth, at the gear's own speed: what an ISO 6336-6 calculation needs."""

    name: str
    peak_torque_knm: float
    mean_torque_knm: float
    blocks: list[LoadBlock]


def check_transmission(calc: Calculation, torques: LineTorques) -> None:
    for spline, name in calc.entries(KEYS.ice.spline, "Splines", "306.5(4)"):
        _carries(calc, f"{name}: torque", "306.5(4)", spline.max_torque_knm, 1.5, torques.peak(spline))
    for key, name in calc.entries(KEYS.ice.clutch, "Clutches", "306.5(6)"):
        _carries(calc, f"{name}: static torque", "306.5(6)", key.static_torque_knm, 1.3, torques.peak(key))
        with calc.check(f"{name}: dynamic torque", "306.5(6)") as line:
            dynamic_knm, static_knm = line.numbers(key.dynamic_torque_knm, key.static_torque_knm)
            line.compares(dynamic_knm, "≥", 2 / 3 * static_knm, "kN·m", "⅔ of the static torque")
    for coupling, name in calc.entries(KEYS.ice.coupling, "Elastic couplings", "306.5(7)"):
        _coupling(calc, torques, coupling, name)
    _bearings(calc)


def _carries(calc: Calculation, name: str, clause: str, key: Key[float], safety: float, peak: Known) -> None:
    with calc.check(name, clause) as line:
        capacity_knm, peak_knm = line.numbers(key, peak)
        line.compares(capacity_knm, "≥", safety * peak_knm, "kN·m", f"{safety:g}·Q_peak")


def _coupling(calc: Calculation, torques: LineTorques, key: IceCouplingKeys, name: str) -> None:
    """The rule prints Q_r against all three fatigue limits, though two are on vibration. Both readings are checked."""
    peak, amplitude = torques.peak(key), torques.amplitude(key)
    with calc.check(f"{name}: peak torque", "306.5(7)") as line:
        peak_knm, capacity_knm = line.numbers(peak, key.max_torque_knm)
        line.compares(peak_knm, "<", 0.8 * capacity_knm, "kN·m", "Q_peak against 0.8·T_kmax")
    readings = (
        ("repeated torque", key.repeated_torque_knm, "T_kmax1", _REPEATED, peak, 1, "Q_peak"),
        ("torque range, as printed", key.torque_range_knm, "ΔT_kmax", _REPEATED, peak, 1, "Q_peak"),
        ("torque range, from the amplitude", key.torque_range_knm, "ΔT_kmax", _REPEATED, amplitude, 2, "2·Q_Amax"),
        ("vibratory torque, as printed", key.vibratory_torque_knm, "T_kv", _VIBRATORY, peak, 1, "Q_peak"),
        ("vibratory torque, from the amplitude", key.vibratory_torque_knm, "T_kv", _VIBRATORY, amplitude, 1, "Q_Amax"),
    )
    for label, limit_key, limit_symbol, (cycles, cycles_text), load, factor, symbol in readings:
        with calc.check(f"{name}: {label}", "306.5(7)") as line:
            load_knm, total_cycles, limit_knm = line.numbers(load, calc["shaft_load_cycles"], limit_key)
            value_knm = _FATIGUE_SAFETY * factor * load_knm * float(load_share(cycles, total_cycles))
            formula = f"1.5·{symbol}·(1 − log {cycles_text}/log(Z·N_ice)) against {limit_symbol}"
            line.compares(value_knm, "<", limit_knm, "kN·m", formula)


def check_gears(calc: Calculation, screw: Screw, torques: LineTorques) -> list[GearSpectrum]:
    spectra = []
    for key, name in calc.entries(KEYS.ice.gear, "Gears", "306.5(5)"):
        for kind, safety_key, safety in (
            ("tooth fracture", key.root_safety, 1.5),
            ("pitting", key.pitting_safety, 1.2),
            ("scuffing", key.scuffing_safety, 1.2),
        ):
            label = f"{name}: safety against {kind}"
            if calc.particulars.has(safety_key):
                calc.check_key(label, "306.5(5)", safety_key, "≥", safety, "", stated=True)
            else:
                calc.leave(label, "306.5(5)", f"an ISO 6336 calculation with the load spectrum, as {safety_key}")
        calc.leave(f"{name}: shafts in bending, and subsurface fatigue", "306.5(5)", "the gear maker's calculation")
        with calc.check(f"{name}: load spectrum", "306.5(5)") as line:
            peak_knm, amplitude_knm, cycles = line.numbers(
                torques.peak(key), torques.amplitude(key), calc["shaft_load_cycles"]
            )
            meshes = calc.particulars.value(key.pinions) * (torques.speed_ratio(key) or 1.0) / screw.blades
            mean_knm, (shares, counts) = peak_knm - amplitude_knm, load_blocks(cycles)
            blocks = [
                LoadBlock(share * amplitude_knm, mean_knm + share * amplitude_knm, meshes * count)
                for share, count in zip(shares.tolist(), counts.tolist(), strict=True)
            ]
            spectra.append(GearSpectrum(name, peak_knm, mean_knm, blocks))
    return spectra


def _bearings(calc: Calculation) -> None:
    key = KEYS.ice.bearings.thrust_capacity_kn
    for label, load in (
        ("design thrust", calc["design_thrust_kn"]),
        ("blade failure", calc["failure_load_kn"]),
    ):
        with calc.check(f"Thrust bearing: {label}", "306.5(9)") as line:
            capacity_kn, load_kn = line.numbers(key, load)
            line.compares(capacity_kn, "≥", load_kn, "kN", f"1.0·{load.name}" if isinstance(load, Input) else "")
    key = KEYS.ice.bearings.rolling_life_hours
    calc.check_key("Rolling bearings, if any: life", "306.5(9)", key, "≥", 40_000, "h", stated=True)
    calc.leave(
        "The two aftmost bearings under blade failure", "306.5(9)", "their reactions under F_ex, and their strength"
    )
