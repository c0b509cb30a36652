"""Puts a ship's design loads on the calculation, clause 305."""

from ...base.errors import InputError
from ...ship.keys import KEYS
from .. import installation
from ..rule import blade, joints, loads
from ..rule.loads import LoadCase, Screw
from .calculation import Calculation, Lacking

STRENGTH_KEYS = (KEYS.propeller.proof_strength_mpa, KEYS.propeller.tensile_strength_mpa)
_OUTERMOST_SECTION = 0.5  # of the radius


def add_loads(calc: Calculation, screw: Screw) -> None:
    _blade_forces(calc, screw)
    _ice_torque(calc, screw)
    _cycles(calc, screw)
    _thrusts(calc, screw)
    _failure(calc, screw)
    _spindle_torques(calc, screw)


def is_icebreaker(calc: Calculation) -> bool:
    return calc.particulars.value(KEYS.ice.icebreaker)


def blade_forces_kn(calc: Calculation, screw: Screw, *, stated: bool = False) -> tuple[float, float]:
    """F_b and F_f, in the calculation's class or in the one that the ship file states."""
    ice = calc.stated_class if stated else calc.polar_class
    backward_kn = loads.backward_force_kn(ice, screw, _force_speed_rps(calc), is_icebreaker(calc))
    return backward_kn, loads.forward_force_kn(ice, screw)


def force_ratios(calc: Calculation, screw: Screw) -> tuple[float, float]:
    """What a backward and a forward result worked out for the stated class must be multiplied by."""
    here, stated = blade_forces_kn(calc, screw), blade_forces_kn(calc, screw, stated=True)
    return here[0] / stated[0], here[1] / stated[1]


def load_cases(calc: Calculation, screw: Screw) -> list[LoadCase]:
    reversing = calc.particulars.value_or(KEYS.ice.reversing, not installation.is_controllable(calc.particulars))
    return loads.load_cases(*blade_forces_kn(calc, screw), screw.ducted, reversing)


def _force_speed_rps(calc: Calculation) -> float:
    share = 1.0 if installation.is_controllable(calc.particulars) else installation.FIXED_PITCH_SPEED_SHARE
    return share * calc.particulars.number(KEYS.engine.mcr_speed_rpm) / 60


def _blade_forces(calc: Calculation, screw: Screw) -> None:
    ice, (backward_kn, forward_kn) = calc.polar_class, blade_forces_kn(calc, screw)
    with calc.load("backward_blade_force_kn", "Backward blade force", f"305.3({4 if screw.ducted else 1})") as line:
        limit_m = line.note("D_limit", loads.backward_limit_m(ice, screw.ducted), "m")
        line.note("n", _force_speed_rps(calc), "1/s")
        small, large = ("9.5·D²", "66·H^1.4·D^0.6") if screw.ducted else ("27·D²", "23·H^1.4·D")
        size = (small if screw.diameter_m < limit_m else large) + " × 1.1" * is_icebreaker(calc)
        line.gives("F_b", backward_kn, "kN", f"S_ice·(n·D)^0.7·(EAR/Z)^0.3·{size}")
    with calc.load("forward_blade_force_kn", "Forward blade force", f"305.3({5 if screw.ducted else 2})") as line:
        is_small = screw.diameter_m < line.note("D_limit", loads.forward_limit_m(ice, screw), "m")
        line.gives("F_f", forward_kn, "kN", "250·(EAR/Z)·D²" if is_small else "500·H·(EAR/Z)·D/(1 − d/D)")


def _ice_torque(calc: Calculation, screw: Screw) -> None:
    particulars, ice = calc.particulars, calc.polar_class
    with calc.load("ice_torque_knm", "Ice torque on the propeller", f"305.6({2 if screw.ducted else 1})") as line:
        is_small = screw.diameter_m < line.note("D_limit", loads.torque_limit_m(ice), "m")
        line.note("k", loads.torque_factor(ice, screw.ducted))
        line.note("P_0.7", installation.bollard_pitch_m(particulars), "m")
        line.note("n", installation.bollard_speed_rpm(particulars) / 60, "1/s")
        formula = "k·(1 − d/D)·(P_0.7/D)^0.16·(n·D)^0.17·" + ("D³" if is_small else "1.9·H^1.1·D^1.9")
        line.gives("Q_max", installation.rule_torque_knm(particulars, ice), "kN·m", formula)


def _cycles(calc: Calculation, screw: Screw) -> None:
    particulars, ice = calc.particulars, calc.polar_class
    cycles = installation.rule_cycles(particulars, ice)
    with calc.load("load_cycles", "Ice loads on a blade in its life", "305.3(9)") as line:
        line.note("k₁", loads.POSITION_FACTORS[particulars.text(KEYS.propeller.position)])
        depth_m = line.note("h₀", installation.depth_m(particulars), "m")
        line.note("k₂", loads.immersion_factor(ice, depth_m, screw.radius_m))
        line.note("k₃", loads.propulsor_factor(particulars.value(KEYS.propeller.azimuthing)))
        line.note("N_class", ice.reference_cycles)
        line.note("n", particulars.number(KEYS.engine.mcr_speed_rpm) / 60, "1/s")
        line.gives("N_ice", cycles, "", "k₁·k₂·k₃·N_class·n" + " × 3" * is_icebreaker(calc))
    with calc.load("shaft_load_cycles", "Ice loads on the shaft line", "305.3(9)") as line:
        line.gives("Z·N_ice", screw.blades * cycles, "", "every blade's loads")


def _thrusts(calc: Calculation, screw: Screw) -> None:
    particulars = calc.particulars
    for way in ("forward", "backward"):
        with calc.load(f"{way}_ice_thrust_kn", f"{way.capitalize()} ice thrust", "305.5(1)") as line:
            (force_kn,) = line.numbers(calc[f"{way}_blade_force_kn"])
            line.gives(f"T_{way[0]}", loads.ice_thrust_kn(force_kn), "kN", f"1.1·F_{way[0]}")
    with calc.load("bollard_thrust_kn", "Bollard thrust", "305.5(2)") as line:
        if particulars.has(KEYS.ice.bollard_thrust_kn):
            line.gives("T", particulars.number(KEYS.ice.bollard_thrust_kn), "kN", "as given")
        else:
            (free_kn,) = line.numbers(KEYS.propeller.thrust_kn)
            if not free_kn:
                line.require(Lacking(("propeller.thrust_kn above zero, or ice.bollard_thrust_kn",)))
            kind = installation.is_controllable(particulars), screw.ducted, particulars.ship.engine.type == "diesel"
            factor = loads.bollard_thrust_factor(*kind)
            line.gives("T", factor * free_kn, "kN", f"{factor:g} × the free-running thrust")
    with calc.load("design_thrust_kn", "Design thrust", "305.5(2)") as line:
        thrusts_kn = line.numbers(*(calc[f"{kind}_thrust_kn"] for kind in ("bollard", "forward_ice", "backward_ice")))
        line.gives("T_r", loads.design_thrust_kn(*thrusts_kn), "kN", "the larger of T + 2.2·T_f and 1.5·T_b")


def _check_sections(calc: Calculation, screw: Screw) -> None:
    least_m, most_m = screw.hub_diameter_m / 2, _OUTERMOST_SECTION * screw.radius_m
    for number, section in enumerate(calc.particulars.ship.ice.blade.section or [], 1):
        if not least_m <= section.radius_m <= most_m * (1 + 1e-9):
            raise InputError(
                f"{calc.particulars.file.origin}: ice.blade.section[{number}].radius_m is {section.radius_m:g}, but "
                f"the rule's formulas hold from the hub ({least_m:g} m) to half the radius ({most_m:g} m). Give "
                "stresses further out as [[ice.blade.point]]."
            )
        if section.thickness_mm < 1e3 * screw.diameter_m / 500:
            raise InputError(
                f"{calc.particulars.file.origin}: ice.blade.section[{number}].thickness_mm is "
                f"{section.thickness_mm:g}, too thin for the root of this blade. Check its unit."
            )


def _failure(calc: Calculation, screw: Screw) -> None:
    _check_sections(calc, screw)
    with calc.load("failure_load_kn", "Blade failure load", "305.4(1)") as line:
        line.require(KEYS.ice.blade.section, *STRENGTH_KEYS)
        stress_mpa = line.note("σ_ref1", blade.failure_stress_mpa(*line.numbers(*STRENGTH_KEYS)), "MPa")
        sections = [
            (s.chord_m, s.thickness_mm / 1e3, s.radius_m) for s in calc.particulars.ship.ice.blade.section or []
        ]
        load_kn, weakest = min((loads.failure_load_kn(*each, screw.diameter_m, stress_mpa), each) for each in sections)
        for symbol, length_m in zip("ctr", weakest, strict=True):
            line.note(symbol, length_m, "m")
        line.gives("F_ex", load_kn, "kN", "300·c·t²·σ_ref1/(0.8·D − 2·r), at the weakest section given")
    if installation.is_controllable(calc.particulars) or calc.particulars.ship.ice.blade_bolts.model_fields_set:
        with calc.load("blade_bolt_moment_knm", "Moment on the blade bolts", "306.4(2)") as line:
            (failure_kn,) = line.numbers(calc["failure_load_kn"])
            radius_m = calc.particulars.value_or(KEYS.ice.blade_bolts.radius_m, screw.hub_diameter_m / 2)
            if radius_m >= 0.8 * screw.radius_m:
                raise InputError(
                    f"{calc.particulars.file.origin}: ice.blade_bolts.radius_m ({radius_m:g}) is beyond 0.8 R. Give "
                    "the distance from the shaft's axis to the plane of the bolts."
                )
            moment_knm = joints.blade_bolt_moment_knm(failure_kn, screw.diameter_m, line.note("r_bolt", radius_m, "m"))
            line.gives("M_bolt", moment_knm, "kN·m", "F_ex·(0.8·R − r_bolt)")


def _spindle_torques(calc: Calculation, screw: Screw) -> None:
    particulars, ratios = calc.particulars, force_ratios(calc, screw)
    case_keys = [KEYS.ice.blade.backward_spindle_torque_knm, KEYS.ice.blade.forward_spindle_torque_knm]
    with calc.load("spindle_torque_knm", "Spindle torque in ice", "305.3(7)") as line:
        (chord_m,) = line.numbers(KEYS.ice.blade.chord_07_m)
        force_kn = line.note("F", max(blade_forces_kn(calc, screw)), "kN")
        given_knm = [
            line.note(symbol, ratio * particulars.number(key), "kN·m")
            for symbol, ratio, key in zip(("Q_sb", "Q_sf"), ratios, case_keys, strict=True)
            if particulars.has(key)
        ]
        formula = "the load cases' torque, and at least " if given_knm else "the rule's least value, "
        torque_knm = max([loads.least_spindle_torque_knm(force_kn, chord_m), *given_knm])
        line.gives("Q_smax", torque_knm, "kN·m", f"{formula}0.25·F·c_0.7")
    with calc.load("spindle_amplitude_knm", "Amplitude of the spindle torque", "306.4(3)") as line:
        backward_knm, forward_knm = line.numbers(*case_keys)
        amplitude_knm = joints.spindle_amplitude_knm(ratios[0] * backward_knm, ratios[1] * forward_knm)
        line.gives("Q_samax", amplitude_knm, "kN·m", "(Q_sb + Q_sf)/2")
    with calc.load("failure_spindle_torque_knm", "Spindle torque at blade failure", "305.4(2)") as line:
        chord_keys = [KEYS.ice.blade.leading_chord_08_m, KEYS.ice.blade.trailing_chord_08_m]
        failure_kn, leading_m, trailing_m = line.numbers(calc["failure_load_kn"], *chord_keys)
        torque_knm = loads.failure_spindle_torque_knm(failure_kn, leading_m, trailing_m, screw.area_per_blade)
        line.gives("Q_sex", torque_knm, "kN·m", "max(C_LE, 0.8·C_TE)·max(0.3, 0.7·(1 − (4·EAR/Z)³))·F_ex")
    with calc.load("design_spindle_torque_knm", "Design spindle torque", "306.4(3)") as line:
        torques_knm = line.numbers(calc["spindle_torque_knm"], calc["failure_spindle_torque_knm"])
        line.gives("Q_s", joints.design_spindle_torque_knm(*torques_knm), "kN·m", "the larger of 1.3·Q_smax and Q_sex")
