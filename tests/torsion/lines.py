"""Ship files from plain lists."""

import json


def ship_text(masses, drivetrain="damping_ratio = 0", more=""):
    entries = (
        "[[drivetrain.mass]]\n" + "".join(f"{key} = {json.dumps(value)}\n" for key, value in mass.items())
        for mass in masses
    )
    return f"{more}\n[drivetrain]\n{drivetrain}\n{''.join(entries)}"


def chain(inertias, stiffnesses_nm_per_rad):
    """A stiffness of None is a rigid joint."""
    masses = [{"name": f"m{place}", "inertia_kg_m2": float(inertia)} for place, inertia in enumerate(inertias)]
    for mass, stiffness in zip(masses, stiffnesses_nm_per_rad, strict=False):
        mass |= {"rigid": True} if stiffness is None else {"stiffness_knm_per_rad": float(stiffness) / 1e3}
    return masses


def harmonic(order, torque_knm, more=""):
    return f"[[engine.harmonic]]\norder = {order}\nspeed_rpm = [1, 5000]\ntorque_knm = {[torque_knm] * 2}\n{more}\n"
