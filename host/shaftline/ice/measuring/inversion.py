"""The torque on the propeller, worked back from the shaft's torque and speed through the drivetrain model.

Two torques are unknown, the engine's and the propeller's, and the two signals settle both. An encoder gives the
speed over the whole band. A pickup gives it only as a mean over each turn, so it settles only the slow part of the
engine's torque; the engine is taken to have no fast part but its orders, and those are taken out by their angle.
"""

import math
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from ...base.arrays import Floats
from ...torsion import MassElastic, Phasors, propeller_load, spring_torques_nm, steady_states

MOST_GAIN = 50.0  # beyond it the estimate would be mostly noise and errors of the model
_FILTER_ORDER = 4
_STOP_BAND_RATIO = 4.0  # the filter passes 1.5e-5 at this many times its bandwidth
_PICKUP_BAND_SHARE = 0.35  # of the rate of turning
_LEAST_HZ = 1e-4


@dataclass(frozen=True)
class Transfer:
    """The gauges' torque and the measured acceleration, per N·m of the engine and per N·m of load on the propeller."""

    torque_by_engine: Phasors
    torque_by_load: Phasors
    acceleration_by_engine: Phasors
    acceleration_by_load: Phasors
    swing_by_engine: Phasors  # the propeller's speed, less the line's mean speed
    swing_by_load: Phasors

    @property
    def determinant(self) -> Phasors:
        return self.torque_by_engine * self.acceleration_by_load - self.torque_by_load * self.acceleration_by_engine


def transfer_of(model: MassElastic, speed_mass: int | None, frequencies_hz: Floats) -> Transfer:
    """With no `speed_mass`, the speed is that of the middle of the gauges' spring."""
    model, springs = model.damping_only_vibration(), len(model.names) - 1
    masses = [model.gauge_spring, int(model.joins[model.gauge_spring])] if speed_mass is None else [speed_mass]
    rad_s = math.tau * np.maximum(frequencies_hz, _LEAST_HZ)
    states = [steady_states(model, rad_s, torques) for torques in (model.engine_shares, propeller_load(model))]
    torques = [spring_torques_nm(model, each)[:, model.gauge_spring] for each in states]
    accelerations = [1j * rad_s * each[:, springs:][:, masses].mean(axis=1) for each in states]
    swings = [each[:, -1] - each[:, springs:] @ model.inertia_shares for each in states]
    return Transfer(*torques, *accelerations, *swings)


def sound_bandwidth_hz(model: MassElastic, speed_mass: int | None, has_encoder: bool, most_hz: float) -> float:
    """Up to where the inversion magnifies the signals by less than `MOST_GAIN`."""
    frequencies_hz = np.linspace(0, most_hz, 1001)[1:]
    transfer = transfer_of(model, speed_mass, frequencies_hz)
    gains = np.abs(1 / transfer.torque_by_load)
    if has_encoder:
        by_torque, by_speed = transfer.acceleration_by_engine, transfer.torque_by_engine / model.inertias_kg_m2.sum()
        gains = np.maximum(np.abs(by_torque), np.abs(by_speed)) / np.abs(transfer.determinant)
    beyond = np.flatnonzero(gains > MOST_GAIN)
    return float(frequencies_hz[beyond[0]]) if len(beyond) else most_hz


def low_pass(frequencies_hz: Floats, bandwidth_hz: float, order: int = _FILTER_ORDER) -> Floats:
    """A Butterworth filter run forwards and backwards: no delay, and half the amplitude at the bandwidth."""
    return 1 / (1 + (frequencies_hz / bandwidth_hz) ** (2 * order))


class Inverse:
    """All signals are referred to the propeller's speed. `magnets` is None for an encoder."""

    def __init__(
        self,
        model: MassElastic,
        speed_mass: int | None,
        sample_rate_hz: float,
        bandwidth_hz: float,
        magnets: int | None,
    ) -> None:
        self._model = model
        self._speed_mass = speed_mass
        self._rate_hz = sample_rate_hz
        self._bandwidth_hz = bandwidth_hz
        self._magnets = magnets
        self._band = lru_cache(maxsize=8)(self._band_for)

    def _band_for(self, length: int) -> tuple[Floats, Transfer]:
        frequencies_hz = np.arange(length // 2 + 1) * self._rate_hz / length
        frequencies_hz = frequencies_hz[frequencies_hz <= _STOP_BAND_RATIO * self._bandwidth_hz]
        return frequencies_hz, transfer_of(self._model, self._speed_mass, frequencies_hz)

    def at_propeller(self, torque_nm: Floats, speed_rad_s: Floats, turn_s: float) -> tuple[Floats, Floats]:
        """Its torque (N·m) and the swing of its speed (rad/s), over an unbroken stretch, mirrored at its ends.

        `turn_s` is the usual time of a turn in the stretch.
        """
        count = len(torque_nm)
        length = 1 << math.ceil(math.log2(count + min(count, 16 * turn_s * self._rate_hz)))
        before = (length - count) // 2
        frequencies_hz, transfer = self._band(length)
        torque, acceleration = (
            np.fft.rfft(np.pad(signal, (before, length - count - before), "symmetric"))[: len(frequencies_hz)]
            for signal in (torque_nm, speed_rad_s)
        )
        acceleration *= 1j * math.tau * frequencies_hz
        # The torque is blurred as the speed was, so that the two tell of the same engine torque.
        blur, trust = np.ones(len(frequencies_hz)), np.ones(len(frequencies_hz))
        if self._magnets:
            blur = np.sinc(frequencies_hz * turn_s) * np.sinc(frequencies_hz * turn_s / self._magnets) ** 2
            trust = low_pass(frequencies_hz, _PICKUP_BAND_SHARE / turn_s, order=3)
        balance = transfer.acceleration_by_load * blur * torque - transfer.torque_by_load * acceleration
        engine = trust * balance / transfer.determinant
        load = (torque - transfer.torque_by_engine * engine) / transfer.torque_by_load
        swing = transfer.swing_by_engine * engine + transfer.swing_by_load * load
        both = np.fft.irfft(np.array([load, swing]) * low_pass(frequencies_hz, self._bandwidth_hz), length)
        return both[0, before : before + count], both[1, before : before + count]


def without_orders(values: Floats, speed_rad_s: Floats, sample_rate_hz: float, orders: list[float]) -> Floats:
    """Less what repeats at these orders, found over the turn before and the turn after each sample."""
    steps_rad = np.abs(speed_rad_s) / sample_rate_hz
    path_rad, angles_rad = np.cumsum(steps_rad), np.cumsum(speed_rad_s) / sample_rate_hz

    def mean_over_a_turn(signal: Phasors) -> Phasors:
        summed = np.cumsum(signal * steps_rad)
        ends = [np.interp(path_rad + half, path_rad, summed) for half in (math.pi, -math.pi)]
        mean: Phasors = (ends[0] - ends[1]) / math.tau
        return mean

    for order in orders:
        turning = np.exp(1j * order * angles_rad)
        values = values - 2 * (mean_over_a_turn(mean_over_a_turn(values / turning)) * turning).real
    return values
