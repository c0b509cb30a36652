"""Checks of the blade bolts and the pitch mechanism, clause 306.4."""

from ...ship.keys import KEYS, IceBladeBoltsKeys, IceDowelPinsKeys, IceFlangeBoltsKeys
from ...ship.paths import Key
from ..installation import is_controllable
from ..rule import joints
from ..rule.loads import Screw
from .calculation import Calculation, Line


def _joint_keys(table: IceDowelPinsKeys) -> list[Key[float]]:
    return [table.diameter_mm, table.pitch_circle_mm, table.count, table.yield_strength_mpa]


def tightening_factor(line: Line, table: IceBladeBoltsKeys | IceFlangeBoltsKeys) -> float:
    """α. Tightening by torque scatters most, so it stands where the method is not given."""
    return line.note("α", joints.TIGHTENING_FACTORS[line.particulars.value(table.tightening)])


def check_hub(calc: Calculation, screw: Screw) -> None:
    ice, controllable = calc.particulars.ship.ice, is_controllable(calc.particulars)
    if controllable or ice.blade_bolts.model_fields_set or ice.dowel_pins.model_fields_set:
        _blade_fastening(calc, screw)
    else:
        calc.leave(
            "Blade bolts and pins, if the blades are bolted on", "306.4(2)", "[ice.blade_bolts], [ice.dowel_pins]"
        )
    if controllable:
        _actuating_pin(calc)
        calc.leave(
            "The rest of the pitch mechanism, and its fatigue",
            "306.4(3)",
            "the stresses in its parts under Q_s and Q_samax",
        )
        calc.leave("Servo pressure", "306.4(4)", "the pressure that Q_samax or Q_sex causes, and the relief setting")
    calc.leave("Stresses in the hub", "306.4(1)", "a finite-element model under F_b, F_f and F_ex")


def _blade_fastening(calc: Calculation, screw: Screw) -> None:
    with calc.check("Blade bolts, diameter", "306.4(2)") as line:
        keys = _joint_keys(KEYS.ice.blade_bolts)
        diameter_mm, circle_mm, count, yield_mpa, failure_kn = line.numbers(*keys, calc["failure_load_kn"])
        least_mm = joints.blade_bolt_diameter_mm(
            failure_kn=failure_kn,
            diameter_m=screw.diameter_m,
            hub_m=screw.hub_diameter_m,
            circle_m=circle_mm / 1e3,
            count=count,
            yield_mpa=yield_mpa,
            scatter=tightening_factor(line, KEYS.ice.blade_bolts),
        )
        line.compares(diameter_mm, "≥", least_mm, "mm", "41·√(F_ex·(0.8·D − d)·α/(σ_0.2·count·PCD))")
    with calc.check("Blade dowel pins, diameter", "306.4(3)") as line:
        keys = _joint_keys(KEYS.ice.dowel_pins)
        diameter_mm, circle_mm, count, yield_mpa, spindle_knm = line.numbers(*keys, calc["design_spindle_torque_knm"])
        carried_knm = (1 - joints.DOWEL_FRICTION_SHARE) * spindle_knm
        least_mm = joints.pin_diameter_mm(carried_knm, circle_mm / 1e3, count, yield_mpa)
        line.compares(diameter_mm, "≥", least_mm, "mm", "66·√((Q_s − 0.33·Q_s)/(PCD·count·σ_0.2))")


def _actuating_pin(calc: Calculation) -> None:
    keys = [
        KEYS.ice.actuating_pin.arm_mm,
        KEYS.ice.actuating_pin.height_mm,
        KEYS.ice.actuating_pin.diameter_mm,
        KEYS.ice.actuating_pin.yield_strength_mpa,
    ]
    for when, load, safety in (("in ice", "spindle_torque_knm", 1.5), ("under Q_s", "design_spindle_torque_knm", 1.0)):
        with calc.check(f"Actuating pin, stress {when}", "306.4(3)") as line:
            spindle_knm, arm_mm, height_mm, diameter_mm, yield_mpa = line.numbers(calc[load], *keys)
            stress_mpa = joints.actuating_pin_stress_mpa(spindle_knm, arm_mm, height_mm, diameter_mm)
            formula = f"von Mises of bending F·h/2 and mean shear, F = ⅔·Q/l, against σ_0.2/{safety:g}"
            line.compares(stress_mpa, "≤", yield_mpa / safety, "MPa", formula)
