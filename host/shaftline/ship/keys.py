"""Every ship-file key, as an attribute of `KEYS`. Written by `generate.py` from the model: do not edit."""

from __future__ import annotations

from .model import Ship
from .paths import Key, Keys, ListKey


class GeneralKeys(Keys):
    name: Key[str]
    imo_number: Key[object]
    design_life_years: Key[float]
    rules: Key[str]


class EngineRatingKeys(Keys):
    type: Key[str]
    mcr_power_kw: Key[float]
    mcr_speed_rpm: Key[float]
    mcr_torque_knm: Key[float]
    ncr_speed_rpm: Key[float]
    cylinders: Key[int]
    strokes: Key[int]
    gear_ratio: Key[float]
    slip_coupling: Key[bool]


class CylinderHarmonicKeys(Keys):
    order: Key[float]
    speed_rpm: Key[list[float]]
    mean_pressure_bar: Key[list[float]]
    torque_knm: Key[list[float]]
    phase_deg: Key[object]
    misfire_torque_knm: Key[object]
    misfire_phase_deg: Key[object]


class PressureCurveKeys(Keys):
    speed_rpm: Key[float]
    pressure_bar: Key[list[float]]
    angle_deg: Key[list[float]]
    misfire_pressure_bar: Key[list[float]]


class EngineKeys(EngineRatingKeys):
    firing_order: Key[list[int]]
    firing_angles_deg: Key[list[float]]
    lowest_speed_rpm: Key[float]
    mcr_mean_pressure_bar: Key[float]
    bore_mm: Key[float]
    stroke_mm: Key[float]
    connecting_rod_mm: Key[float]
    reciprocating_mass_kg: Key[float]
    harmonic: ListKey[CylinderHarmonicKeys]
    pressure: ListKey[PressureCurveKeys]


class PropellerKeys(Keys):
    blades: Key[int]
    diameter_m: Key[float]
    hub_diameter_m: Key[float]
    expanded_area_ratio: Key[float]
    pitch: Key[str]
    pitch_07_m: Key[float]
    mean_pitch_m: Key[float]
    ship_speed_kn: Key[float]
    skew_deg: Key[float]
    ducted: Key[bool]
    position: Key[str]
    azimuthing: Key[bool]
    depth_m: Key[float]
    material: Key[str]
    proof_strength_mpa: Key[float]
    tensile_strength_mpa: Key[float]
    thrust_kn: Key[float]
    astern_thrust_kn: Key[float]


class ShaftKeys(Keys):
    outer_diameter_mm: Key[float]
    inner_diameter_mm: Key[float]
    tensile_strength_mpa: Key[float]
    yield_strength_mpa: Key[float]
    shear_modulus_gpa: Key[float]
    youngs_modulus_gpa: Key[float]
    design_feature_factor: Key[float]
    design_feature: Key[str]
    steel: Key[str]
    tensile_cap_mpa: Key[float]


class FatigueKeys(Keys):
    low_cycle_safety: Key[float]
    low_cycle_influence: Key[float]
    high_cycle_safety: Key[float]
    high_cycle_influence: Key[float]
    stress_concentration: Key[float]
    notch_radius_mm: Key[float]
    roughness_ra_um: Key[float]
    roughness_ry_um: Key[float]
    yield_cap: Key[float]
    mean_stress: Key[str]
    gate_mpa: Key[float]
    running_mean_s: Key[float]


class LimitPointKeys(Keys):
    speed_rpm: Key[float]
    stress_mpa: Key[float]


class VibrationKeys(Keys):
    continuous_limit: ListKey[LimitPointKeys]
    transient_limit: ListKey[LimitPointKeys]
    barred_range_rpm: Key[list[float]]
    max_passage_s: Key[float]


class TrialConditionsKeys(Keys):
    date: Key[object]
    place: Key[str]
    draught_fore_m: Key[float]
    draught_aft_m: Key[float]
    water_depth_m: Key[float]
    wind: Key[str]
    sea_state: Key[object]
    engineer: Key[str]
    surveyor: Key[str]
    notes: Key[str]


class UncertaintyKeys(Keys):
    instrument_percent: Key[float]
    gauge_factor_percent: Key[float]
    gauge_angle_deg: Key[float]
    shear_modulus_percent: Key[float]
    diameter_mm: Key[float]
    zero_microstrain: Key[float]
    speed_percent: Key[float]


class MassKeys(Keys):
    name: Key[str]
    inertia_kg_m2: Key[float]
    stiffness_knm_per_rad: Key[float]
    damping_nm_s_per_rad: Key[float]
    spring_damping_nm_s_per_rad: Key[float]
    speed_ratio: Key[float]
    driven: Key[bool]
    joins: Key[str]
    rigid: Key[bool]
    relative_damping: Key[float]
    cylinder: Key[object]
    crank_lag_deg: Key[float]
    spring_name: Key[str]
    vibratory_limit_knm: Key[float]
    outer_diameter_mm: Key[float]
    inner_diameter_mm: Key[float]
    stress_limit_mpa: Key[float]
    design_feature: Key[str]
    design_feature_factor: Key[float]
    keyed_propeller: Key[bool]
    tensile_strength_mpa: Key[float]
    yield_strength_mpa: Key[float]
    steel: Key[str]
    low_cycle_influence: Key[float]
    high_cycle_influence: Key[float]
    stress_concentration: Key[float]
    notch_radius_mm: Key[float]
    roughness_ra_um: Key[float]


class DrivetrainKeys(Keys):
    mass: ListKey[MassKeys]
    gauges_after: Key[str]
    speed_at: Key[str]
    damping_ratio: Key[float]
    propeller_damping_factor: Key[float]
    blade_order_percent: Key[list[float]]
    blade_phase_deg: Key[float]
    measured_frequencies_hz: Key[list[float]]


class LineShaftSectionKeys(Keys):
    length_m: Key[float]
    outer_diameter_mm: Key[float]
    inner_diameter_mm: Key[float]
    forward_outer_diameter_mm: Key[float]
    forward_inner_diameter_mm: Key[float]
    density_kg_m3: Key[float]
    youngs_modulus_gpa: Key[float]
    immersed_in: Key[str]


class LinePlacedKeys(Keys):
    name: Key[str]
    position_m: Key[float]


class LineBearingKeys(LinePlacedKeys):
    offset_mm: Key[float]
    stiffness_kn_per_mm: Key[float]
    length_mm: Key[float]
    material: Key[str]
    lubricant: Key[str]
    max_pressure_mpa: Key[float]
    min_reaction_kn: Key[float]
    max_reaction_kn: Key[float]
    mount: Key[str]
    min_offset_mm: Key[float]
    max_offset_mm: Key[float]
    jack_position_m: Key[float]


class LineMassKeys(LinePlacedKeys):
    mass_kg: Key[float]
    immersed_in: Key[str]
    density_kg_m3: Key[float]


class LineLoadKeys(LinePlacedKeys):
    force_kn: Key[float]
    moment_knm: Key[float]


class LineGaugeKeys(LinePlacedKeys):
    angle_deg: Key[float]


class LineConditionKeys(Keys):
    name: Key[str]
    immersion: Key[float]
    engine_rise_mm: Key[float]
    offset_change_mm: Key[object]
    bore_slope_change_mrad: Key[float]
    load: ListKey[LineLoadKeys]


class LineFlangeLoadKeys(Keys):
    shear_kn: Key[float]
    moment_knm: Key[float]


class LineFlangeKeys(Keys):
    position_m: Key[float]
    polygon: ListKey[LineFlangeLoadKeys]


class LineCouplingKeys(LinePlacedKeys):
    diameter_mm: Key[float]
    measured_gap_mm: Key[float]
    measured_sag_mm: Key[float]


class LineTemporarySupportKeys(LinePlacedKeys):
    offset_mm: Key[float]


class LineOpenLineKeys(Keys):
    coupling: ListKey[LineCouplingKeys]
    support: ListKey[LineTemporarySupportKeys]
    load: ListKey[LineLoadKeys]
    condition: Key[str]


class LineUncertaintyKeys(Keys):
    gauge_percent: Key[float]
    modulus_percent: Key[float]
    weight_percent: Key[float]
    gauge_position_mm: Key[float]
    aft_support_mm: Key[float]
    angle_deg: Key[float]
    strain_microstrain: Key[float]


class LineKeys(Keys):
    density_kg_m3: Key[float]
    oil_density_kg_m3: Key[float]
    sea_water_density_kg_m3: Key[float]
    shear_deformation: Key[bool]
    bore_slope_mrad: Key[float]
    max_slope_mrad: Key[float]
    rule_diameter_mm: Key[float]
    reaction_tolerance_percent: Key[float]
    engine_may_tilt: Key[bool]
    section: ListKey[LineShaftSectionKeys]
    bearing: ListKey[LineBearingKeys]
    mass: ListKey[LineMassKeys]
    load: ListKey[LineLoadKeys]
    gauge: ListKey[LineGaugeKeys]
    condition: ListKey[LineConditionKeys]
    flange: LineFlangeKeys
    open: LineOpenLineKeys
    uncertainty: LineUncertaintyKeys


class BladeStressKeys(Keys):
    mean_mpa: Key[float]
    amplitude_mpa: Key[float]


class BladePointKeys(BladeStressKeys):
    name: Key[str]
    radius_ratio: Key[float]
    thickness_mm: Key[float]


class BladeConditionKeys(Keys):
    name: Key[str]
    days_per_year: Key[float]
    speed_rpm: Key[float]
    mean_factor: Key[float]
    amplitude_factor: Key[float]


class BladeEnduranceLineKeys(Keys):
    name: Key[str]
    points: ListKey[BladeStressKeys]


class BladeKeys(Keys):
    cycles: Key[float]
    gate_mpa: Key[float]
    youngs_modulus_gpa: Key[float]
    point: ListKey[BladePointKeys]
    condition: ListKey[BladeConditionKeys]
    line: ListKey[BladeEnduranceLineKeys]


class DentKeys(Keys):
    depth_mm: Key[float]
    width_mm: Key[float]
    length_mm: Key[float]
    radius_m: Key[float]
    count: Key[int]


class CompressionPointKeys(Keys):
    shortening_mm: Key[float]
    stress_mpa: Key[float]


class EvidenceKeys(Keys):
    dent: ListKey[DentKeys]
    compression: ListKey[CompressionPointKeys]
    pin_diameter_mm: Key[float]
    pin_shear_strength_mpa: Key[float]
    nut_friction: Key[float]


class FitKeys(Keys):
    large_diameter_mm: Key[float]
    taper: Key[float]
    length_mm: Key[float]
    boss_diameter_mm: Key[float]
    bore_mm: Key[float]
    friction: Key[float]
    method: Key[str]
    contact_percent: Key[float]
    contact_bands: Key[bool]
    nut_secured: Key[bool]
    sleeve: Key[bool]
    drive: Key[str]
    drive_factor: Key[float]
    boss_modulus_gpa: Key[float]
    boss_poisson_ratio: Key[float]
    boss_expansion_per_k: Key[float]
    push_up_mm: Key[float]
    mounting_temperature_c: Key[float]
    sea_temperature_c: Key[float]
    evidence: EvidenceKeys


class IceTorquePointKeys(Keys):
    speed_rpm: Key[float]
    torque_knm: Key[float]


class IceHarmonicKeys(Keys):
    order: Key[float]
    torque_knm: Key[float]
    phase_deg: Key[float]


class IceEngineKeys(Keys):
    max_torque_knm: Key[float]
    torque_curve: ListKey[IceTorquePointKeys]
    governor_gain: Key[float]
    governor_reset_s: Key[float]
    torque_lag_s: Key[float]
    harmonics: ListKey[IceHarmonicKeys]
    firing_angles_deg: Key[list[float]]


class IceBladeSectionKeys(Keys):
    radius_m: Key[float]
    chord_m: Key[float]
    thickness_mm: Key[float]
    mean_stress_mpa: Key[float]


class IceBladePointKeys(Keys):
    name: Key[str]
    thickness_mm: Key[float]
    von_mises_mpa: Key[float]
    forward_stress_mpa: Key[float]
    backward_stress_mpa: Key[float]
    mean_stress_mpa: Key[float]


class IceBladeKeys(Keys):
    chord_07_m: Key[float]
    leading_chord_08_m: Key[float]
    trailing_chord_08_m: Key[float]
    backward_spindle_torque_knm: Key[float]
    forward_spindle_torque_knm: Key[float]
    stress_factor: Key[float]
    fatigue_strength_mpa: Key[float]
    galvanic_protection: Key[bool]
    sn_slope: Key[float]
    scatter_factor: Key[float]
    variable_load_factor: Key[float]
    section: ListKey[IceBladeSectionKeys]
    point: ListKey[IceBladePointKeys]


class IcePinsKeys(Keys):
    count: Key[int]
    diameter_mm: Key[float]
    yield_strength_mpa: Key[float]


class IceDowelPinsKeys(IcePinsKeys):
    pitch_circle_mm: Key[float]


class IceBladeBoltsKeys(IceDowelPinsKeys):
    tightening: Key[str]
    radius_m: Key[float]


class IceActuatingPinKeys(Keys):
    diameter_mm: Key[float]
    height_mm: Key[float]
    arm_mm: Key[float]
    yield_strength_mpa: Key[float]


class IceLinePartKeys(Keys):
    name: Key[str]
    after: Key[str]


class IceShaftKeys(IceLinePartKeys):
    outer_diameter_mm: Key[float]
    inner_diameter_mm: Key[float]
    yield_strength_mpa: Key[float]
    tensile_strength_mpa: Key[float]
    stress_concentration: Key[float]
    high_cycle_influence: Key[float]
    spans_from_aft_bearing: Key[float]


class IceFlangeBoltsKeys(IcePinsKeys):
    tightening: Key[str]
    reamed: Key[bool]


class IceFlangeKeys(Keys):
    name: Key[str]
    shaft: Key[str]
    propeller: Key[bool]
    thickness_mm: Key[float]
    fillet_radius_mm: Key[float]
    pitch_circle_mm: Key[float]
    pins: IcePinsKeys
    bolts: IceFlangeBoltsKeys


class IceShrinkFitKeys(IceLinePartKeys):
    gear_wheel: Key[bool]
    diameter_mm: Key[float]
    length_mm: Key[float]
    pressure_mpa: Key[float]
    glycerine: Key[bool]
    hub_diameter_mm: Key[float]
    yield_strength_mpa: Key[float]


class IceSplineKeys(IceLinePartKeys):
    max_torque_knm: Key[float]


class IceClutchKeys(IceLinePartKeys):
    static_torque_knm: Key[float]
    dynamic_torque_knm: Key[float]


class IceCouplingKeys(IceLinePartKeys):
    max_torque_knm: Key[float]
    repeated_torque_knm: Key[float]
    torque_range_knm: Key[float]
    vibratory_torque_knm: Key[float]


class IceGearKeys(IceLinePartKeys):
    pinions: Key[int]
    root_safety: Key[float]
    pitting_safety: Key[float]
    scuffing_safety: Key[float]


class IceBearingsKeys(Keys):
    thrust_capacity_kn: Key[float]
    rolling_life_hours: Key[float]


class IceMaterialKeys(Keys):
    name: Key[str]
    kind: Key[str]
    exposure: Key[str]
    elongation_percent: Key[float]
    charpy_j: Key[float]
    charpy_temperature_c: Key[float]


class IceStartingAirKeys(Keys):
    reversible: Key[bool]
    starts: Key[int]
    recharge_minutes: Key[float]


class IceHullKeys(Keys):
    displacement_t: Key[float]
    length_m: Key[float]
    stem_angle_deg: Key[float]
    vertical_force_kn: Key[float]
    bow_force_kn: Key[float]
    breaks_ice_astern: Key[bool]


class IceEquipmentKeys(Keys):
    name: Key[str]
    from_aft_m: Key[float]
    height_m: Key[float]
    longitudinal_m_per_s2: Key[float]
    vertical_m_per_s2: Key[float]
    transverse_m_per_s2: Key[float]


class IceSeaInletKeys(Keys):
    ice_boxes: Key[int]
    box_volume_m3: Key[float]
    installed_power_kw: Key[float]
    pipe_area_m2: Key[float]
    opening_area_m2: Key[float]
    opening_width_mm: Key[float]


class IceSteeringKeys(Keys):
    open_water_torque_knm: Key[float]
    holding_torque_knm: Key[float]
    working_pressure_mpa: Key[float]
    design_pressure_mpa: Key[float]
    relief_speed_deg_per_s: Key[float]
    fast_relief_speed_deg_per_s: Key[float]
    relief_setting_mpa: Key[float]
    fast_relief_pressure_mpa: Key[float]


class IceKeys(Keys):
    polar_class: Key[str]
    icebreaker: Key[bool]
    reversing: Key[bool]
    bollard_speed_rpm: Key[float]
    bollard_pitch_07_m: Key[float]
    bollard_thrust_kn: Key[float]
    design_torque: Key[str]
    keyed_connections: Key[int]
    glycerine: Key[bool]
    design_temperature_c: Key[float]
    engine: IceEngineKeys
    blade: IceBladeKeys
    blade_bolts: IceBladeBoltsKeys
    dowel_pins: IceDowelPinsKeys
    actuating_pin: IceActuatingPinKeys
    shaft: ListKey[IceShaftKeys]
    flange: ListKey[IceFlangeKeys]
    shrink_fit: ListKey[IceShrinkFitKeys]
    spline: ListKey[IceSplineKeys]
    clutch: ListKey[IceClutchKeys]
    coupling: ListKey[IceCouplingKeys]
    gear: ListKey[IceGearKeys]
    bearings: IceBearingsKeys
    material: ListKey[IceMaterialKeys]
    starting_air: IceStartingAirKeys
    hull: IceHullKeys
    equipment: ListKey[IceEquipmentKeys]
    sea_inlet: IceSeaInletKeys
    steering: IceSteeringKeys


class ChannelKeys(Keys):
    name: Key[str]
    measures: Key[str]
    node: Key[int]
    shaft: Key[str]
    position: Key[str]
    gauge_factor: Key[float]
    gauge_resistance_ohm: Key[float]
    lead_resistance_ohm: Key[float]
    zero_mv_per_v: Key[float]
    zero_span_s: Key[list[float]]
    inverted: Key[bool]


class PickupKeys(Keys):
    magnets: Key[int]
    inverted: Key[bool]
    node: Key[int]
    position: Key[str]


class ColumnsKeys(Keys):
    time: Key[str]
    torque: Key[str]
    stress: Key[str]
    strain: Key[str]
    bridge: Key[str]
    power: Key[str]
    speed: Key[str]
    angle: Key[str]
    pulses: Key[str]
    direction: Key[str]
    pitch: Key[str]


class SimulatorKeys(Keys):
    critical_speed_rpm: Key[float]
    misfiring_cylinder: Key[int]
    sample_rate_hz: Key[int]
    gain: Key[int]
    zero_mv_per_v: Key[float]


class ShipKeys(Keys):
    format_version: Key[int]
    ship: GeneralKeys
    engine: EngineKeys
    propeller: PropellerKeys
    shaft: ShaftKeys
    fatigue: FatigueKeys
    vibration: VibrationKeys
    trial: TrialConditionsKeys
    uncertainty: UncertaintyKeys
    drivetrain: DrivetrainKeys
    line: LineKeys
    blade: BladeKeys
    fit: FitKeys
    ice: IceKeys
    channel: ListKey[ChannelKeys]
    pickup: PickupKeys
    columns: ColumnsKeys
    simulator: SimulatorKeys


KEYS = ShipKeys("", Ship)
