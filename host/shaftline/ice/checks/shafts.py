"""Checks of the shafts and their flanges, clause 306.5(1) to (4)."""

from ...base.errors import InputError
from ...ship.keys import KEYS, IceFlangeKeys, IcePinsKeys, IceShaftKeys
from ...ship.paths import Key
from ...signals.gauges.bridge import torque_knm
from ..rule import joints, shafts
from ..rule.loads import Screw
from ..rule.spectrum import BLOCKS
from .calculation import Calculation, Input, Known, Lacking, Line
from .hub import tightening_factor
from .line_torques import LineTorques

_AMPLITUDE_SAFETY = 1.5


def check_shafts(calc: Calculation, screw: Screw, torques: LineTorques) -> None:
    entries = calc.entries(KEYS.ice.shaft, "Shaft diameters and shaft fatigue", "306.5(2)", may_be_empty=False)
    for key, name in entries:
        with calc.check(f"{name}: diameter for torque", "306.5(2)") as line:
            formula = "210·∛(Q_peak·max(1.5, α_t)/(σ_0.2·(1 − bore⁴/outer⁴)))"
            least_mm = _for_torque_mm(line, key, torques)
            line.compares(_outer_mm(line, key), "≥", least_mm, "mm", formula)
        if _is_bent(calc, key, torques):
            with calc.check(f"{name}: diameter for blade failure", "306.5(2)") as line:
                formula = "160·∛(share·F_ex·D/(σ_0.2·(1 − bore⁴/outer⁴)))"
                least_mm = _for_bending_mm(line, calc, screw, key, torques)
                line.compares(_outer_mm(line, key), "≥", least_mm, "mm", formula)
        for label, safety in (("", 1.0), (f", amplitudes × {_AMPLITUDE_SAFETY:g}", _AMPLITUDE_SAFETY)):
            with calc.check(f"{name}: fatigue{label}", "306.5(2)") as line:
                _fatigue(line, calc, key, torques, safety)
    if entries and not any(shaft.spans_from_aft_bearing == 0 for shaft in calc.particulars.ship.ice.shaft or []):
        calc.leave("Propeller shaft at the aft bearing", "306.5(2)", "an [[ice.shaft]] with spans_from_aft_bearing = 0")
    shaft_keys = {name: key for key, name in entries}
    for flange, name in calc.entries(KEYS.ice.flange, "Flanges", "306.5(4)"):
        _flange(calc, screw, torques, flange, name, shaft_keys[calc.particulars.text(flange.shaft)])


def _outer_mm(line: Line, key: IceShaftKeys) -> float:
    return line.particulars.number(key.outer_diameter_mm)


def _section_keys(key: IceShaftKeys) -> list[Key[float]]:
    return [key.outer_diameter_mm, key.yield_strength_mpa]


def _bore_ratio(line: Line, key: IceShaftKeys) -> float:
    return line.note("bore/outer", line.particulars.value(key.inner_diameter_mm) / _outer_mm(line, key))


def _no_place(key: IceShaftKeys) -> Lacking:
    return Lacking((key.spans_from_aft_bearing,))


def _moment_share(calc: Calculation, key: IceShaftKeys, torques: LineTorques) -> Known:
    """A shaft on the far side of a gear feels no blade failure."""
    spans_key = key.spans_from_aft_bearing
    if calc.particulars.has(spans_key):
        return Input("share", shafts.moment_share(calc.particulars.number(spans_key)))
    return _no_place(key) if torques.speed_ratio(key) in (None, 1.0) else Input("share", 0.0)


def _is_bent(calc: Calculation, key: IceShaftKeys, torques: LineTorques) -> bool:
    return _moment_share(calc, key, torques) != Input("share", 0.0)


def _for_torque_mm(line: Line, key: IceShaftKeys, torques: LineTorques) -> float:
    line.require(*_section_keys(key), torques.peak(key))
    peak_knm, yield_mpa = line.numbers(torques.peak(key), key.yield_strength_mpa)
    concentration = line.note("α_t", line.particulars.value(key.stress_concentration))
    return shafts.torsion_diameter_mm(peak_knm, concentration, yield_mpa, _bore_ratio(line, key))


def _for_bending_mm(line: Line, calc: Calculation, screw: Screw, key: IceShaftKeys, torques: LineTorques) -> float:
    wanted = calc["failure_load_kn"], _moment_share(calc, key, torques)
    line.require(*_section_keys(key), *wanted)
    failure_kn, share, yield_mpa = line.numbers(*wanted, key.yield_strength_mpa)
    return shafts.bending_diameter_mm(failure_kn, share * screw.diameter_m, yield_mpa, _bore_ratio(line, key))


def _fatigue(line: Line, calc: Calculation, key: IceShaftKeys, torques: LineTorques, safety: float) -> None:
    loads = torques.peak(key), torques.amplitude(key), torques.at_mcr(key), calc["shaft_load_cycles"]
    keys = [*_section_keys(key), key.tensile_strength_mpa, key.high_cycle_influence]
    outer_mm, yield_mpa, tensile_mpa, influence, peak_knm, amplitude_knm, mcr_knm, cycles = line.numbers(*keys, *loads)
    knm_per_mpa = torque_knm(1.0, outer_mm, line.particulars.value(key.inner_diameter_mm))
    mean_mpa = line.note("τ_mean", max(peak_knm - amplitude_knm, mcr_knm) / knm_per_mpa, "MPa")
    amplitude_mpa = line.note("τ_Amax", safety * amplitude_knm / knm_per_mpa, "MPa")
    curve = shafts.shaft_curve(yield_mpa, tensile_mpa, influence, mean_mpa)
    if curve is None:
        line.require(Lacking((f"a stronger shaft: its mean stress, {mean_mpa:.0f} MPa, leaves no S-N curve",)))
        return
    for symbol, point_mpa in (("τ(10⁴)", curve.low_mpa), ("τ(3×10⁶)", curve.high_mpa), ("τ(10⁹)", curve.long_mpa)):
        line.note(symbol, point_mpa, "MPa")
    line.compares(shafts.miner_sum(curve, amplitude_mpa, cycles), "≤", 1.0, "", f"Miner's sum over {BLOCKS} blocks")


def _flange(
    calc: Calculation, screw: Screw, torques: LineTorques, key: IceFlangeKeys, name: str, shaft: IceShaftKeys
) -> None:
    particulars = calc.particulars
    at_propeller = particulars.value(key.propeller)
    clause, shares = ("306.5(1)", (0.25, 0.10)) if at_propeller else ("306.5(4)", (0.20, 0.08))
    if at_propeller and _moment_share(calc, shaft, torques) not in (Input("share", 1.0), _no_place(shaft)):
        raise InputError(
            f"{particulars.file.origin}: {key} is the propeller's flange, so its shaft must be the one with "
            "spans_from_aft_bearing = 0. Name that shaft."
        )
    sizes = {"thickness": key.thickness_mm, "fillet radius": key.fillet_radius_mm}
    for (part, size_key), share in zip(sizes.items(), shares, strict=True):
        with calc.check(f"{name}: {part}", clause) as line:
            line.require(size_key, *_section_keys(shaft), torques.peak(shaft))
            least_mm = _for_torque_mm(Line(particulars), shaft, torques)
            if _is_bent(calc, shaft, torques):
                least_mm = max(least_mm, _for_bending_mm(Line(particulars), calc, screw, shaft, torques))
            least_mm = share * line.note("required shaft diameter", least_mm, "mm")
            formula = f"{share:.0%} of the required shaft diameter"
            line.compares(particulars.number(size_key), "≥", least_mm, "mm", formula)

    def joint_keys(fasteners: IcePinsKeys) -> list[Key[float]]:
        return [key.pitch_circle_mm, fasteners.diameter_mm, fasteners.count, fasteners.yield_strength_mpa]

    reamed = particulars.value(key.bolts.reamed)
    in_shear: list[tuple[str, IcePinsKeys, float]] = [("reamed bolts", key.bolts, 1.9)] if reamed else []
    if not reamed or particulars.has(key.pins.count):
        in_shear.append(("pins", key.pins, 1.3 if at_propeller else 1.5))
    for label, fasteners, safety in in_shear:
        with calc.check(f"{name}: {label} for torque", clause) as line:
            circle_mm, diameter_mm, count, yield_mpa, peak_knm = line.numbers(
                *joint_keys(fasteners), torques.peak(shaft)
            )
            least_mm = joints.pin_diameter_mm(safety * peak_knm, circle_mm / 1e3, count, yield_mpa)
            line.compares(diameter_mm, "≥", least_mm, "mm", f"66·√({safety:g}·Q_peak/(PCD·count·σ_0.2))")
    if torques.speed_ratio(shaft) in (None, 1.0):
        with calc.check(f"{name}: bolts for blade failure", clause) as line:
            loads = calc["failure_load_kn"], _moment_share(calc, shaft, torques)
            circle_mm, diameter_mm, count, yield_mpa, failure_kn, share = line.numbers(*joint_keys(key.bolts), *loads)
            least_mm = joints.flange_bolt_diameter_mm(
                failure_kn,
                lever_m=share * screw.diameter_m,
                circle_m=circle_mm / 1e3,
                count=count,
                yield_mpa=yield_mpa,
                scatter=tightening_factor(line, key.bolts),
            )
            line.compares(diameter_mm, "≥", least_mm, "mm", "41·√(F_ex·(0.8·share·D/PCD + 1)·α/(σ_0.2·count))")
