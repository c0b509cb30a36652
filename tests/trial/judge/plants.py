"""Made-up ships and signals, from closed forms. Nothing of the simulator or the analysis is in them."""

import math
from dataclasses import dataclass

import numpy as np


@dataclass(frozen=True)
class Plant:
    mcr_rpm: float
    cylinders: int
    strokes: int
    diameter_mm: float
    rate_hz: int
    mcr_mpa = 47.0

    @property
    def order(self):
        return 2 * self.cylinders / self.strokes

    def toml(self, more="", **sections):
        """Each keyword is more lines for the section of that name."""
        lines = {
            "ship": "",
            "engine": f"mcr_speed_rpm = {self.mcr_rpm}\ncylinders = {self.cylinders}\nstrokes = {self.strokes}\n"
            f"mcr_torque_knm = {self.mcr_mpa * self.knm_per_mpa}",
            "shaft": f"outer_diameter_mm = {self.diameter_mm}\ntensile_strength_mpa = 600\nyield_strength_mpa = 420",
            "fatigue": "low_cycle_influence = 1.1\nhigh_cycle_influence = 1.6",
            "vibration": "",
        }
        return "".join(f"[{name}]\n{text}\n{sections.get(name, '')}\n" for name, text in lines.items()) + more

    @property
    def knm_per_mpa(self):
        return math.pi * self.diameter_mm**3 / 16e6

    def continuous_mpa(self, share):
        return 760 / 18 * (0.35 + 0.93 * self.diameter_mm**-0.2) * (3 - 2 * min(share, 0.9) ** 2)

    def transient_mpa(self, share):
        return 1.7 * self.continuous_mpa(share)

    def run(self, knots, amplitude_mpa):
        """Knots are (s, share of MCR speed) or (s, share, mean MPa). The amplitude may be a function of the share."""
        at_s, shares, *means = zip(*knots, strict=True)
        time_s = np.arange(round(at_s[-1] * self.rate_hz)) / self.rate_hz
        share = np.interp(time_s, at_s, shares)
        mean_mpa = np.interp(time_s, at_s, means[0]) if means else self.mcr_mpa * share * np.abs(share)
        envelope = amplitude_mpa(share) if callable(amplitude_mpa) else amplitude_mpa * np.minimum(10 * abs(share), 1)
        columns = {"time_s": time_s, "speed_rpm": self.mcr_rpm * share}
        return columns | {"stress_mpa": mean_mpa + envelope * np.sin(self.order * self.angle(columns))}

    def angle(self, columns):
        return np.cumsum(columns["speed_rpm"]) * np.pi / 30 / self.rate_hz

    def steady(self, share, amplitude_mpa, duration_s=40):
        return self.run([(0, share), (duration_s, share)], amplitude_mpa)

    def crash(self, peak_mpa, passage_s=8, failed_starts=0, critical=0.55):
        knots = [(0, 0.88, 37), (15, 0.88, 37), (19, 0.37, -3), (40, 0.15, -2)]
        for _ in range(failed_starts):
            start_s = knots[-1][0]
            tried = [(3, 0, -12), (6, -0.15, -14), (12, -0.13, -10), (16, 0, -5), (20, 0.16, -2), (30, 0.15, -2)]
            knots += [(start_s + after_s, share, mean_mpa) for after_s, share, mean_mpa in tried]
        start_s = knots[-1][0] + 8
        knots += [(start_s - 4, 0, -12), (start_s, -0.32, -15), (start_s + passage_s, -0.75, -22)]
        return self.run([*knots, (knots[-1][0] + 10, -0.75, -22)], hump(peak_mpa, -critical))


def hump(peak_mpa, critical):
    return lambda share: (
        (4 + (peak_mpa - 4) * np.exp(-(((share - critical) / 0.065) ** 2))) * np.minimum(10 * abs(share), 1)
    )


def added(columns, stress_mpa):
    return columns | {"stress_mpa": columns["stress_mpa"] + stress_mpa}


def noisy(columns, deviation_mpa=0.2, seed=0):
    return added(columns, np.random.default_rng(seed).normal(0, deviation_mpa, len(columns["time_s"])))


def check(result, name):
    (found,) = (check for check in result["checks"] if check["name"].startswith(name))
    return found


def said(result, words):
    return any(words in warning for warning in result["warnings"])


TANKER = Plant(93.4, 6, 2, 440, 250)
PLANTS = [TANKER, Plant(127, 5, 2, 380, 400), Plant(514, 8, 4, 200, 1000)]
