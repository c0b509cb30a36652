"""Checks of the blades, clause 306.3."""

import math
from dataclasses import dataclass

from ...base.errors import InputError
from ...ship.keys import KEYS, IceBladePointKeys, IceBladeSectionKeys
from ..rule import blade
from ..rule.loads import Screw
from .calculation import Calculation, Input, Known, Lacking, Line
from .design_loads import STRENGTH_KEYS, blade_forces_kn, force_ratios

_UNKNOWN_MEAN_STRESS_FACTOR = 0.75
_ONE_SLOPE = "= (Γ(1 + m/k)·N_ice/10⁸)^(1/m)·(ln N_ice)^(−1/k), k being 0.75 open and 1 ducted"
_TWO_SLOPES = "= C₁·σ_max^C₂·σ_fl^C₃·(log N_ice)^C₄, by table 2.19"


@dataclass(frozen=True)
class _Place:
    name: str
    key: IceBladeSectionKeys | IceBladePointKeys
    thickness_m: float
    stress_mpa: float
    amplitude_mpa: float
    how: str
    inputs: tuple[Input, ...] = ()


def check_blades(calc: Calculation, screw: Screw) -> None:
    tables = calc.particulars.ship.ice.blade
    places = [*_sections(calc, screw), *_points(calc, screw)]
    if not tables.section:
        calc.leave("Blade strength at the root", "306.3(2)", "[[ice.blade.section]]")
    if not tables.point:
        calc.leave(
            "Blade strength and fatigue beyond half the radius",
            "306.3(1)",
            "a finite-element model of the load cases, and its stresses as [[ice.blade.point]]",
        )
    for place in places:
        with calc.check(f"Blade strength, {place.name}", "306.3(2)") as line:
            reference_mpa = line.note("σ_ref2", _reference_mpa(line), "MPa")
            line.inputs += place.inputs
            safety = reference_mpa / line.note("σ_st", place.stress_mpa, "MPa")
            line.compares(safety, "≥", blade.STATIC_SAFETY, "", f"σ_ref2/σ_st; {place.how}")
    if _fatigue_is_waived(calc, screw):
        return
    if not places:
        calc.leave("Blade fatigue", "306.3(3)", "[[ice.blade.section]] or [[ice.blade.point]], and the material")
    for place in places:
        with calc.check(f"Blade fatigue, {place.name}", "306.3(3)") as line:
            _fatigue(calc, screw, place, line)


def _reference_mpa(line: Line) -> float:
    line.require(*STRENGTH_KEYS)
    return blade.reference_stress_mpa(*map(line.particulars.number, STRENGTH_KEYS))


def _sections(calc: Calculation, screw: Screw) -> list[_Place]:
    places = []
    for number, section in enumerate(calc.particulars.ship.ice.blade.section or [], 1):
        factor, thickness_m = calc.particulars.value(KEYS.ice.blade.stress_factor), section.thickness_mm / 1e3
        stresses_mpa = [
            blade.root_stress_mpa(force_kn, section.radius_m, screw.radius_m, section.chord_m, thickness_m, factor)
            for force_kn in blade_forces_kn(calc, screw)
        ]
        places.append(
            _Place(
                name=f"at {section.radius_m / screw.radius_m:.3g} R",
                key=KEYS.ice.blade.section.entry(number),
                thickness_m=thickness_m,
                stress_mpa=max(stresses_mpa),
                amplitude_mpa=sum(stresses_mpa) / 2,
                how="σ_st = C₁·(0.75 − r/R)·R·max(F_b, F_f)/(100·c·t²)",
                inputs=(
                    Input("C₁", factor),
                    Input("r", section.radius_m, "m"),
                    Input("c", section.chord_m, "m"),
                    Input("t", thickness_m, "m"),
                    Input("R", screw.radius_m, "m"),
                ),
            )
        )
    return places


def _points(calc: Calculation, screw: Screw) -> list[_Place]:
    """In another class the stresses go with the forces. The two principal stresses count by their size."""
    backward, forward = force_ratios(calc, screw)
    return [
        _Place(
            name=point.name,
            key=KEYS.ice.blade.point.entry(number),
            thickness_m=point.thickness_mm / 1e3,
            stress_mpa=max(backward, forward) * point.von_mises_mpa,
            amplitude_mpa=(forward * abs(point.forward_stress_mpa) + backward * abs(point.backward_stress_mpa)) / 2,
            how="σ_st is the finite-element model's",
        )
        for number, point in enumerate(calc.particulars.ship.ice.blade.point or [], 1)
    ]


def _material(calc: Calculation) -> tuple[Known, Known]:
    """σ_exp, and the slope a of the size effect."""
    particulars = calc.particulars
    material = (
        blade.blade_material(particulars.text(KEYS.propeller.material)) if particulars.ship.propeller.material else None
    )
    if particulars.has(KEYS.ice.blade.fatigue_strength_mpa):
        slope = material.size_slope if material else blade.BLADE_MATERIALS["CU1"].size_slope  # the steeper of the two
        return Input("σ_exp", particulars.number(KEYS.ice.blade.fatigue_strength_mpa), "MPa"), Input("a", slope)
    if material is None:
        grades = ", ".join(blade.BLADE_MATERIALS)
        lacking = Lacking((f"propeller.material (one of {grades}) or ice.blade.fatigue_strength_mpa",))
        return lacking, lacking
    strength_mpa = material.fatigue_strength_mpa
    if material.unprotected_loss_mpa and not particulars.value(KEYS.ice.blade.galvanic_protection):
        strength_mpa -= material.unprotected_loss_mpa
    return Input("σ_exp", strength_mpa, "MPa"), Input("a", material.size_slope)


def _fatigue_is_waived(calc: Calculation, screw: Screw) -> bool:
    """Missing the waiver is no failure: it only means that the calculation is needed."""
    particulars, (strength, _) = calc.particulars, _material(calc)
    if particulars.has(KEYS.ice.blade.sn_slope) or not isinstance(strength, Input):
        return False
    if not all(map(particulars.has, STRENGTH_KEYS)):
        return False
    reference_mpa = blade.reference_stress_mpa(*map(particulars.number, STRENGTH_KEYS))
    with calc.load("fatigue_waiver_mpa", "Fatigue strength that waives blade fatigue", "306.3(3)") as line:
        (cycles,) = line.numbers(calc["load_cycles"])
        needed_mpa = blade.waiver_strength_mpa(line.note("σ_ref2", reference_mpa, "MPa"), cycles, screw.ducted)
        line.gives("σ_waiver", needed_mpa, "MPa", "B₁·σ_ref2^B₂·(log N_ice)^B₃, by table 2.18")
    if float(strength.value) < needed_mpa:
        return False
    with calc.check("Blade fatigue, waived", "306.3(3)") as line:
        line.compares(float(strength.value), "≥", needed_mpa, "MPa", "σ_exp against σ_waiver")
    return True


def _mean_stress_factor(calc: Calculation, place: _Place, line: Line) -> float:
    key = place.key.mean_stress_mpa
    if not calc.particulars.has(key):
        return _UNKNOWN_MEAN_STRESS_FACTOR
    factor = blade.mean_stress_factor(*line.numbers(key, KEYS.propeller.tensile_strength_mpa))
    if factor <= 0:
        raise InputError(
            f"{calc.particulars.file.origin}: {key} leaves the blade no fatigue strength at all. Check it, and "
            "propeller.tensile_strength_mpa."
        )
    return factor


def _fatigue(calc: Calculation, screw: Screw, place: _Place, line: Line) -> None:
    particulars, shape = calc.particulars, blade.weibull_shape(screw.ducted)
    tested_mpa, size_slope, cycles = line.numbers(*_material(calc), calc["load_cycles"])
    reductions = [
        line.note("γ₁", particulars.value(KEYS.ice.blade.scatter_factor)),
        line.note("γ₂", blade.size_factor(size_slope, place.thickness_m)),
        line.note("γ_v", particulars.value(KEYS.ice.blade.variable_load_factor)),
        line.note("γ_m", _mean_stress_factor(calc, place, line)),
    ]
    strength_mpa = line.note("σ_fl", math.prod(reductions) * tested_mpa, "MPa")
    amplitude_mpa = line.note("σ_max", place.amplitude_mpa, "MPa")
    if particulars.has(KEYS.ice.blade.sn_slope):
        factor, how = blade.one_slope_factor(line.numbers(KEYS.ice.blade.sn_slope)[0], cycles, shape), _ONE_SLOPE
    elif blade.REGRESSION_CYCLES[0] <= cycles <= blade.REGRESSION_CYCLES[1]:
        factor, how = blade.two_slope_factor(amplitude_mpa, strength_mpa, cycles, screw.ducted), _TWO_SLOPES
    else:
        factor, how = blade.two_slope_factor_by_miner(cycles, shape), "by Miner's sum, N_ice being outside its formula"
    safety = strength_mpa / (line.note("ρ", factor) * amplitude_mpa)
    line.compares(safety, "≥", blade.FATIGUE_SAFETY, "", f"σ_fl/(ρ·σ_max); σ_fl = γ₁·γ₂·γ_v·γ_m·σ_exp; ρ {how}")
