"""The bridges and the Hall pair on a moving shaft.

These formulas run forwards and are written apart from `gauges`, so that a test through both can fail.
"""

import math
from dataclasses import dataclass

import numpy as np

from ..base.arrays import Floats
from ..ship.keys import KEYS
from ..ship.particulars import Particulars
from ..signals.gauges.calibration import channel_keys
from .vessel import Motion

_POISSON_RATIO = 0.29
_STEEL_WEIGHT_N_PER_M3 = 77_000.0
_SPAN_DIAMETERS = 15
_PULSE_RAD = math.radians(2.6)  # 10 mm of a 440 mm shaft
_LEVELS = (0, 1, 3, 2)
_FIRST_MAGNET_PITCHES = 0.4


@dataclass(frozen=True, kw_only=True)
class TurningGearMotion(Motion):
    gear_force_n: Floats  # of the pinion on the flywheel; it changes sign with the direction


def _pulse_rad(pitch_rad: float) -> float:
    return min(_PULSE_RAD, pitch_rad / 4)


def index_angle_rad(particulars: Particulars) -> float:
    """The shaft's angle when the Hall pair is centred on the magnet from which gauges' angles are counted."""
    pitch_rad = 2 * math.pi / (particulars.ship.pickup.magnets or 1)
    sign = -1.0 if particulars.ship.pickup.inverted else 1.0
    return sign * (_FIRST_MAGNET_PITCHES * pitch_rad + 0.75 * _pulse_rad(pitch_rad))


class _LineGauge:
    """A bending bridge at a gauge of the [line], which stands in its first condition."""

    def __init__(self, particulars: Particulars, index: int) -> None:
        from ..alignment import LineSolver, Loading, PointLoad, shaft_line

        line, gauge = shaft_line(particulars), particulars.ship.line.gauge[index]
        flywheels_m = [mass.position_m for mass in line.masses if "wheel" in mass.name.casefold()]
        gear_m = flywheels_m[0] if flywheels_m else float(line.bearing_positions_m[-2:] @ (0.2, 0.8))
        solver = LineSolver(line, [gear_m])
        station, place = solver.gauge_stations[index], solver.beam.pieces_at(gauge.position_m)
        radius_m, bore_radius_m = solver.beam.outer_m[place] / 2, solver.beam.inner_m[place] / 2
        stiffness_knm2 = solver.beam.youngs_modulus_kpa[place[0]] * math.pi / 4 * (radius_m**4 - bore_radius_m**4)
        pushed = solver.supports.carry(Loading((PointLoad(gear_m, 1e-3),)))
        self._sag = float(solver.solve(line.conditions[0]).curves.moment_knm[station] * radius_m / stiffness_knm2)
        self._gear_sag_per_n = float(pushed.curves.moment_knm[station] * radius_m / stiffness_knm2)
        self._top_rad = index_angle_rad(particulars) - math.radians(gauge.angle_deg or 0.0)

    def strain(self, motion: Motion) -> Floats:
        from_top_rad = motion.angle_rad - self._top_rad
        strain: Floats = -self._sag * np.cos(from_top_rad)
        if isinstance(motion, TurningGearMotion):  # the pinion pushes at 45°, so both planes feel it
            strain -= self._gear_sag_per_n * motion.gear_force_n * np.cos(from_top_rad - math.pi / 4)
        return strain


class Bridge:
    def __init__(self, particulars: Particulars, channel_index: int) -> None:
        channel = particulars.ship.channel[channel_index]
        self._measures = channel.measures
        self._gauge_factor = particulars.number(channel_keys(channel_index).gauge_factor)
        self._sign = -1.0 if channel.inverted else 1.0
        self._zero_v_per_v = 1e-3 * particulars.value_or(KEYS.simulator.zero_mv_per_v, channel.zero_mv_per_v or 0.0)
        self.resistance_ohm = channel.gauge_resistance_ohm or 350.0
        self._line_gauge = None
        gauges, name = [gauge.name.casefold() for gauge in particulars.ship.line.gauge], channel.name.casefold()
        if channel.measures == "bending" and name in gauges:
            self._line_gauge = _LineGauge(particulars, gauges.index(name))
            return
        if channel.measures == "bending" and gauges:
            particulars.warn(f"Channel {channel.name!r} is no gauge of the [line], so its bending is only typical.")
        self._radius_m = particulars.number(KEYS.shaft.outer_diameter_mm) / 2000
        bore_radius_m = particulars.value(KEYS.shaft.inner_diameter_mm) / 2000
        self._area_m2 = math.pi * (self._radius_m**2 - bore_radius_m**2)
        self._polar_moment_m4 = math.pi / 2 * (self._radius_m**4 - bore_radius_m**4)
        self._shear_modulus_pa = 1e9 * particulars.value(KEYS.shaft.shear_modulus_gpa)
        self._youngs_modulus_pa = 1e9 * (particulars.ship.shaft.youngs_modulus_gpa or 206.0)

    def output_v_per_v(self, motion: Motion) -> Floats:
        return self._sign * self._gauge_factor * self._strain(motion) + self._zero_v_per_v

    def _strain(self, motion: Motion) -> Floats:
        """The mean over the four gauges, each counted with its arm's sign."""
        if self._line_gauge:
            return self._line_gauge.strain(motion)
        if self._measures == "torque":
            return motion.torque_nm * (self._radius_m / (self._polar_moment_m4 * self._shear_modulus_pa) / 2)
        if self._measures == "thrust":
            return motion.thrust_n * ((1 + _POISSON_RATIO) / 2 / (self._area_m2 * self._youngs_modulus_pa))
        # The middle of a span that sags under its own weight.
        moment_nm = _STEEL_WEIGHT_N_PER_M3 * self._area_m2 * (2 * _SPAN_DIAMETERS * self._radius_m) ** 2 / 24
        return np.cos(motion.angle_rad) * (
            -moment_nm * self._radius_m / (self._polar_moment_m4 / 2 * self._youngs_modulus_pa)
        )


class HallPair:
    """Two switches, half a pulse apart, that ride the shaft past fixed magnets."""

    def __init__(self, particulars: Particulars, random: np.random.Generator) -> None:
        magnets = int(particulars.value(KEYS.pickup.magnets))
        self._sign = -1.0 if particulars.ship.pickup.inverted else 1.0
        pitch_rad = 2 * math.pi / magnets
        # Nobody places magnets exactly.
        errors = random.uniform(-0.02, 0.02, magnets)
        if particulars.ship.line.gauge:
            errors[0] = 0.0  # the gauges' angles are counted from this one, wherever it is
        places_rad = (np.arange(magnets) + _FIRST_MAGNET_PITCHES + errors) * pitch_rad
        self._boundaries_rad = np.add.outer(places_rad, _pulse_rad(pitch_rad) * np.arange(4) / 2).ravel()
        self._last_angle_rad: Floats = np.empty(0)
        self.levels = 0

    def edges(self, angles_rad: Floats) -> list[tuple[float, int, int]]:
        """For each edge: when, in steps after the first of these angles, and the levels before and after."""
        lead = len(self._last_angle_rad)
        angles_rad = np.concatenate((self._last_angle_rad, self._sign * angles_rad))
        self._last_angle_rad = angles_rad[-1:]
        per_turn = len(self._boundaries_rad)
        turns, within_rad = np.divmod(angles_rad, 2 * math.pi)
        passed = per_turn * turns.astype(np.int64) + np.searchsorted(self._boundaries_rad, within_rad, side="right")
        found = []
        for step in np.flatnonzero(np.diff(passed)).tolist():
            way = 1 if passed[step + 1] > passed[step] else -1
            for before in range(passed[step], passed[step + 1], way):
                turn, boundary = divmod(min(before, before + way), per_turn)
                at_rad = 2 * math.pi * turn + self._boundaries_rad[boundary]
                fraction = (at_rad - angles_rad[step]) / (angles_rad[step + 1] - angles_rad[step])
                found.append((step - lead + float(fraction), _LEVELS[before % 4], _LEVELS[(before + way) % 4]))
        self.levels = _LEVELS[passed[-1] % 4]
        return found
