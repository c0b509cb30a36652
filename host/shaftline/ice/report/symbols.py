"""Ship-file keys as the rule's formulas write them, for the working of a report."""

from ...ship.catalogue import split_unit

_SYMBOLS = {
    "yield_strength_mpa": ("σ_0.2", "MPa"),
    "proof_strength_mpa": ("σ_0.2", "MPa"),
    "tensile_strength_mpa": ("σ_u", "MPa"),
    "mean_stress_mpa": ("σ_mean", "MPa"),
    "sn_slope": ("m", ""),
    "thrust_kn": ("T_n", "kN"),
    "chord_07_m": ("c_0.7", "m"),
    "leading_chord_08_m": ("C_LE", "m"),
    "trailing_chord_08_m": ("C_TE", "m"),
    "backward_spindle_torque_knm": ("Q_sb", "kN·m"),
    "forward_spindle_torque_knm": ("Q_sf", "kN·m"),
    "pitch_circle_mm": ("PCD", "mm"),
    "arm_mm": ("l", "mm"),
    "height_mm": ("h", "mm"),
    "high_cycle_influence": ("K", ""),
    "pressure_mpa": ("P", "MPa"),
    "repeated_torque_knm": ("T_kmax1", "kN·m"),
    "torque_range_knm": ("ΔT_kmax", "kN·m"),
    "vibratory_torque_knm": ("T_kv", "kN·m"),
    "vertical_force_kn": ("F_IB", "kN"),
    "bow_force_kn": ("F_i", "kN"),
    "displacement_t": ("Δ", "t"),
    "stem_angle_deg": ("γ", "deg"),
    "height_m": ("H", "m"),
    "length_m": ("L", "m"),
}


def symbol_and_unit(key: str) -> tuple[str, str]:
    """A key with no symbol of its own is written as words."""
    words, unit = split_unit(key)
    return _SYMBOLS.get(key) or (words.replace("_", " "), unit)
