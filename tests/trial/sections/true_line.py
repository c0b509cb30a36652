"""A line integrated in time by SciPy. It shares no code with shaftline."""

from dataclasses import dataclass

import numpy as np
import rainflow
from scipy.signal import lsim

MCR_RPM, MCR_NM, RATE_HZ = 100.0, 600e3, 400
FIRING = [1, 4, 3, 2, 5]
# Name, inertia in kg·m², and the stiffness in N·m/rad and the diameter in mm of the shaft behind it.
ROWS = [
    *((f"cylinder {number}", 5000, 1.2e9, None) for number in range(1, 6)),
    ("chain drive", 1500, 4e8, 470),
    ("flywheel", 9000, 3.2e7, 400),
    ("coupling", 4000, 6e7, 460),
    ("propeller", 22_000, None, None),
]
THRUST, GAUGED, PROPELLER = 5, 6, 7
NOTCHES = {THRUST: (1.3, 1.8), GAUGED: (1.24, 1.63), PROPELLER: (1.6, 3.2)}  # K_L and K_H
INERTIAS, STIFFNESSES = np.array([row[1] for row in ROWS], float), np.array([row[2] for row in ROWS[:-1]])
TWIST = np.eye(8, 9) - np.eye(8, 9, 1)
K = TWIST.T @ np.diag(STIFFNESSES) @ TWIST


def first_mode(water_nm_s=9e4):
    """Its frequency and damping ratio."""
    roots = np.linalg.eigvals(_matrix(water_nm_s))
    root = min(roots[roots.imag > 1], key=abs)
    return abs(root) / (2 * np.pi), -root.real / abs(root)


def _matrix(water_nm_s):
    damping = 2e-4 * K + np.diag([0] * 8 + [water_nm_s])
    return np.block([[np.zeros((9, 9)), np.eye(9)], [-K / INERTIAS[:, None], -damping / INERTIAS[:, None]]])


@dataclass
class Run:
    time_s: np.ndarray
    speed_rpm: np.ndarray
    torques_nm: np.ndarray  # a column a spring

    def stress_mpa(self, spring):
        return self.torques_nm[:, spring] * 16e3 / (np.pi * ROWS[spring][3] ** 3)

    def cycles(self, spring):
        """Amplitudes, counts and speeds, by the rainflow package."""
        span, _, count, start, end = np.array(list(rainflow.extract_cycles(self.stress_mpa(spring)))).T
        return span / 2, count, np.maximum(self.speed_rpm[start.astype(int)], self.speed_rpm[end.astype(int)])

    def damage(self, spring):
        amplitude, count, rpm = self.cycles(spring)
        mean = MCR_NM * 16e3 / (np.pi * ROWS[spring][3] ** 3) * (rpm / MCR_RPM) ** 2
        low = 420 / (2 * 1.25 * NOTCHES[spring][0]) - mean
        high = (0.24 * 420 + 42 - 0.15 * mean) / (1.6 * NOTCHES[spring][1])
        return float(np.sum(count * (amplitude / high) ** (np.log(300) / np.log(low / high)) / 3e6))

    def table(self, path, noise_mpa=0.05, kept=slice(None)):
        stress = self.stress_mpa(GAUGED) + np.random.default_rng(0).normal(0, noise_mpa, len(self.time_s))
        rows = np.column_stack((self.time_s, stress, self.speed_rpm))[kept]
        np.savetxt(path, rows, "%.4f", ",", header="time [s],stress [MPa],speed [rpm]", comments="")
        return path


def run(from_rpm, to_rpm, duration_s, *, load=1.0, water_nm_s=9e4, orders=((5, 26e3), (10, 4e3), (2, 6e4), (3, 6e4))):
    """The vibration about a given speed, with the mean torque added. The first four seconds settle and are dropped."""
    time_s = np.arange(-4 * RATE_HZ, duration_s * RATE_HZ) / RATE_HZ
    speed_rpm = from_rpm + (to_rpm - from_rpm) * np.clip(time_s / duration_s, 0, 1)
    angle, share = np.cumsum(speed_rpm) * np.pi / 30 / RATE_HZ, (speed_rpm / MCR_RPM) ** 2
    loads = np.zeros((len(time_s), 9))
    for place, number in enumerate(FIRING):
        for order, nm in orders:
            loads[:, number - 1] += load * nm * (0.6 + share) * np.sin(order * (angle - place * 2 * np.pi / 5) + order)
    loads[:, -1] = 0.06 * MCR_NM * share * np.sin(4 * angle)
    loads *= np.clip((time_s + 4) / 2, 0, 1)[:, None]
    pushed = np.vstack((np.zeros((9, 9)), np.diag(1 / INERTIAS)))
    read = np.hstack((STIFFNESSES[:, None] * TWIST, np.zeros((8, 9))))
    torques = (
        lsim((_matrix(water_nm_s), pushed, read, np.zeros((8, 9))), loads, time_s + 4)[1] + MCR_NM * share[:, None]
    )
    return Run(*(column[4 * RATE_HZ :] for column in (time_s, speed_rpm, torques)))


def ship_text(stiffer=1.0, springs=range(8), drivetrain=""):
    """Its damping is the default, and far from the true one."""
    text = f"""[engine]
type = "diesel"
mcr_speed_rpm = {MCR_RPM}
mcr_torque_knm = {MCR_NM / 1e3}
cylinders = 5
strokes = 2
[propeller]
blades = 4
[shaft]
outer_diameter_mm = 400
tensile_strength_mpa = 600
yield_strength_mpa = 420
[fatigue]
low_cycle_influence = 1.24
high_cycle_influence = 1.63
[drivetrain]
gauges_after = "flywheel"
{drivetrain}
"""
    for place, (name, inertia, stiffness, diameter) in enumerate(ROWS):
        text += f'[[drivetrain.mass]]\nname = "{name}"\ninertia_kg_m2 = {inertia}\n' + f"cylinder = {place + 1}\n" * (
            place < 5
        )
        if stiffness:
            text += f"stiffness_knm_per_rad = {stiffness / 1e3 * (stiffer if place in springs else 1)}\n"
        if diameter:
            text += f"outer_diameter_mm = {diameter}\n"
        if diameter and place != GAUGED:
            text += "low_cycle_influence = {}\nhigh_cycle_influence = {}\n".format(*NOTCHES[place])
    return text
