"""Checks of materials, starting air, accelerations, sea inlets and steering: clauses 302, 303 and 307 to 313."""

from ...ship.keys import KEYS, IceEquipmentKeys, IceMaterialKeys
from ..rule import accelerations
from ..rule.loads import Screw
from .calculation import Calculation
from .design_loads import is_icebreaker

_SURVEYOR = "a surveyor's review"
_ARRANGEMENTS = (
    ("Draining, freeing a stuck propeller, and getting home with it damaged", "302.2", _SURVEYOR),
    ("Seals", "306.5(10)", "the maker's evidence and a contingency plan"),
    ("Azimuthing thrusters and pulling or bow propellers, if any", "306.6", "the loads on hub and body, case by case"),
    ("Starting and running at bollard and at full pitch", "307.1", _SURVEYOR),
    ("Cold starting of emergency power", "307.3", _SURVEYOR),
    ("Auxiliary systems against ice and snow", "309", _SURVEYOR),
    ("Arrangement, venting, heating and recirculation of the ice boxes", "310", _SURVEYOR),
    ("Ballast tanks against freezing", "311", _SURVEYOR),
    ("Ventilation intakes", "312", _SURVEYOR),
    ("Rudder stops and ice knife", "313.1", "the hull rule's design forces"),
)
_KW_PER_M3 = 750


def check_ship(calc: Calculation, screw: Screw) -> None:
    with calc.check("Propeller under water at the lower ice waterline", "302.2(4)") as line:
        (depth_m,) = line.numbers(KEYS.propeller.depth_m)
        line.compares(depth_m, "≥", screw.radius_m, "m", "the shaft's depth against R")
    for key, name in calc.entries(KEYS.ice.material, "Materials", "303", may_be_empty=False):
        _material(calc, key, name)
    _starting_air(calc)
    for equipment, name in calc.entries(
        KEYS.ice.equipment, "Accelerations of essential equipment", "308", may_be_empty=False
    ):
        _accelerations(calc, equipment, name)
    _sea_inlet(calc)
    _steering(calc)
    if calc.particulars.ship.engine.type == "diesel":
        calc.leave("Shaft fatigue from the engine's vibration in open water", "306.5(2)", "the torsional calculation")
        calc.leave("Crankshaft, with a large inertia at its free end", "306.5(8)", "the engine maker's review")
    for name, clause, needs in _ARRANGEMENTS:
        calc.leave(name, clause, needs)


def _material(calc: Calculation, key: IceMaterialKeys, name: str) -> None:
    kind, exposure = calc.particulars.text(key.kind), calc.particulars.text(key.exposure)
    clause = {"sea-water": "303.1", "sea-temperature": "303.2", "cold-air": "303.3"}[exposure]
    if exposure == "sea-water":
        calc.check_key(f"{name}: elongation", clause, key.elongation_percent, "≥", 15, "%")
    if kind in ("bronze", "austenitic-steel"):
        return
    if kind == "nodular-iron":
        calc.leave(f"{name}: nodular iron is ferritic, and is not used for bolts", "303", _SURVEYOR)
    calc.check_key(f"{name}: Charpy energy", clause, key.charpy_j, "≥", 10 if kind == "nodular-iron" else 20, "J")
    if exposure != "cold-air":
        calc.check_key(f"{name}: Charpy temperature", clause, key.charpy_temperature_c, "≤", -10, "°C")
        return
    with calc.check(f"{name}: Charpy temperature", clause) as line:
        tested_c, design_c = line.numbers(key.charpy_temperature_c, KEYS.ice.design_temperature_c)
        line.compares(tested_c, "≤", design_c - 10, "°C", "10 °C below the lowest design temperature")


def _starting_air(calc: Calculation) -> None:
    particulars, table = calc.particulars, KEYS.ice.starting_air
    if particulars.ship.engine.type not in (None, "diesel") and not particulars.ship.ice.starting_air.model_fields_set:
        return
    with calc.check("Starting air: starts", "307.2") as line:
        starts, reversible = line.numbers(table.starts, table.reversible)
        line.compares(starts, "≥", 12 if reversible else 6, "", "12 if the engine reverses, otherwise 6")
    with calc.check("Starting air: time to recharge", "307.2") as line:
        minutes, reversible = line.numbers(table.recharge_minutes, table.reversible)
        most_minutes = 30 if reversible and calc.polar_class.number <= 6 else 60
        line.compares(minutes, "≤", most_minutes, "min", "30 for a reversing engine in PC1 to PC6, otherwise 60")


def _accelerations(calc: Calculation, key: IceEquipmentKeys, name: str) -> None:
    hull = KEYS.ice.hull
    with calc.check(f"{name}: longitudinal acceleration", "308.2", for_stated_class=True) as line:
        keys = [hull.vertical_force_kn, hull.displacement_t, hull.stem_angle_deg]
        rated, *inputs = line.numbers(key.longitudinal_m_per_s2, *keys, key.height_m, hull.length_m)
        formula = "F_IB/Δ·(1.1·tan(γ + 10°) + 7·H/L)"
        line.compares(rated, "≥", accelerations.longitudinal_m_per_s2(*inputs), "m/s²", formula)
    for way, clause, rated_key, force_key, calculate, formula in (
        (
            "vertical",
            "308.3",
            key.vertical_m_per_s2,
            hull.vertical_force_kn,
            accelerations.vertical_m_per_s2,
            "2.5·F_IB/Δ·F_x",
        ),
        (
            "transverse",
            "308.4",
            key.transverse_m_per_s2,
            hull.bow_force_kn,
            accelerations.transverse_m_per_s2,
            "3·F_i/Δ·F_x",
        ),
    ):
        with calc.check(f"{name}: {way} acceleration", clause, for_stated_class=True) as line:
            rated, from_aft_m, force_kn, displacement_t, length_m = line.numbers(
                rated_key, key.from_aft_m, force_key, hull.displacement_t, hull.length_m
            )
            astern = calc.particulars.value(hull.breaks_ice_astern)
            place = from_aft_m / length_m
            line.note("F_x", accelerations.place_factor(way, place, astern))
            line.compares(rated, "≥", calculate(force_kn, displacement_t, place, astern), "m/s²", formula)


def _sea_inlet(calc: Calculation) -> None:
    table, is_year_round = KEYS.ice.sea_inlet, calc.polar_class.is_year_round
    calc.check_key("Ice boxes: number", "310.2", table.ice_boxes, "≥", 2 if is_year_round else 1, "")
    if is_year_round:
        with calc.check("Ice boxes: volume of each", "310.2") as line:
            volume_m3, power_kw = line.numbers(table.box_volume_m3, table.installed_power_kw)
            line.compares(volume_m3, "≥", power_kw / _KW_PER_M3, "m³", "1 m³ for each 750 kW installed")
    with calc.check("Ice boxes: area of the openings", "310.9") as line:
        opening_m2, pipe_m2 = line.numbers(table.opening_area_m2, table.pipe_area_m2)
        line.compares(opening_m2, "≥", 5 * pipe_m2, "m²", "5 × the inlet pipe's area")
    calc.check_key("Ice boxes: width of the openings", "310.9", table.opening_width_mm, "≥", 20, "mm")


def _steering(calc: Calculation) -> None:
    table, ice = KEYS.ice.steering, calc.polar_class
    with calc.check("Steering: holding torque", "313.2(1)") as line:
        holding_knm, open_knm = line.numbers(table.holding_torque_knm, table.open_water_torque_knm)
        formula = f"{ice.holding_torque_factor:g} × the open-water torque"
        line.compares(holding_knm, "≥", ice.holding_torque_factor * open_knm, "kN·m", formula)
    with calc.check("Steering: design pressure", "313.2(2)") as line:
        design_mpa, working_mpa = line.numbers(table.design_pressure_mpa, table.working_pressure_mpa)
        line.compares(design_mpa, "≥", 1.25 * working_mpa, "MPa", "1.25 × the working pressure at the holding torque")
    key = table.relief_speed_deg_per_s
    calc.check_key("Steering: relief speed", "313.3", key, "≥", ice.relief_speed_deg_per_s, "deg/s")
    if is_icebreaker(calc):
        key = table.fast_relief_speed_deg_per_s
        calc.check_key("Steering: fast relief speed", "313.4", key, "≥", ice.fast_relief_speed_deg_per_s, "deg/s")
        with calc.check("Steering: pressure in fast relief", "313.4") as line:
            pressure_mpa, setting_mpa = line.numbers(table.fast_relief_pressure_mpa, table.relief_setting_mpa)
            line.compares(pressure_mpa, "≤", 1.15 * setting_mpa, "MPa", "115 % of the relief valve's setting")
