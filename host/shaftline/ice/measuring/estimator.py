"""From a stream of shaft torque and speed to the torque on the propeller, and the part of it that is ice."""

import copy
import math
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, fields

import numpy as np

from ...base.arrays import RAD_S_PER_RPM, Floats, Integers
from ...base.errors import InputError
from ...ship.keys import KEYS
from ...ship.particulars import Particulars
from ...ship.paths import Key
from ...signals.block import Block
from ...torsion import MassElastic, firing_order
from ..response.plant import line_model
from .errors import noise_by_turn_knm
from .frames import Frame, frames
from .impacts import LEAST_SPEED_SHARE, Impact, blade_peaks
from .inversion import MOST_GAIN, Inverse, sound_bandwidth_hz, without_orders
from .open_water import BASELINE_TURNS, OpenWater

_BANDWIDTH_BLADE_RATES = 4.5
_NEEDED_BLADE_RATES = 2.5  # the rule's own series has two blade orders
_THRESHOLD_SHARE = 0.2  # of MCR torque
_SETTLING_PERIODS, _SETTLING_TURNS = 4, 2
_SLOWEST_TURN_RATIO = 4
_MOST_BASELINE_SAMPLES = 500_000
_QUIET_SHARE = 0.25  # the other turns may hold a lone blow, or a manoeuvre
_NEAR_ORDERS = 0.75
_SPEEDING_SHARE = 0.03  # of MCR speed, gained in two turns


@dataclass(frozen=True)
class Estimate:
    """Unbroken samples, at the propeller's speed. The ice torque is positive where it resists the turning."""

    number: Integers
    time_s: Floats
    shaft_torque_knm: Floats
    speed_rpm: Floats
    propeller_torque_knm: Floats
    ice_torque_knm: Floats

    def __getitem__(self, which: slice) -> "Estimate":
        return Estimate(*(getattr(self, field.name)[which] for field in fields(Estimate)))


def estimator_keys(particulars: Particulars) -> list[Key[object]]:
    cylinders = [KEYS.engine.cylinders, KEYS.engine.strokes] if particulars.ship.engine.type == "diesel" else []
    return [KEYS.drivetrain.mass, KEYS.propeller.blades, KEYS.engine.mcr_speed_rpm, *cylinders]


class Estimator:
    """`magnets` is None for an encoder. With `reads_angle`, blocks hold a cumulative angle (rad) as speed."""

    def __init__(
        self,
        particulars: Particulars,
        sample_rate_hz: float,
        *,
        magnets: int | None,
        reads_angle: bool = False,
        bandwidth_hz: float | None = None,
        threshold_knm: float | None = None,
        tuned: MassElastic | None = None,
    ) -> None:
        particulars.require(*estimator_keys(particulars))
        self._particulars, self._rate_hz, self._reads_angle = particulars, sample_rate_hz, reads_angle
        self._model = model = tuned or line_model(particulars)
        if model.carried_shares()[model.gauge_spring] < 1 - 1e-9:
            raise InputError(
                f"{particulars.file.origin}: drivetrain.gauges_after puts the gauges before a driven mass. The ice "
                "torque can only be worked back from gauges between the engine and the propeller."
            )
        has_speed_mass = particulars.has(KEYS.drivetrain.speed_at)
        speed_mass = model.names.index(particulars.text(KEYS.drivetrain.speed_at)) if has_speed_mass else None
        self.torque_ratio = float(model.speed_ratios[model.gauge_spring])
        self.speed_ratio = self.torque_ratio if speed_mass is None else float(model.speed_ratios[speed_mass])
        self.has_encoder = magnets is None
        self.blades = int(particulars.number(KEYS.propeller.blades))
        self.mcr_speed_rpm = particulars.number(KEYS.engine.mcr_speed_rpm)
        self.turn_s = 60 / self.mcr_speed_rpm
        self.threshold_knm = threshold_knm or _THRESHOLD_SHARE * particulars.mcr_torque_knm()
        self._speed_mass, self._magnets = speed_mass, magnets
        self.widest_hz = self._bandwidth_hz(speed_mass, bandwidth_hz)
        self._tune(self.widest_hz)

    def narrowed(self, bandwidth_hz: float) -> "Estimator":
        narrower = copy.copy(self)
        narrower._tune(bandwidth_hz)
        return narrower

    def _tune(self, bandwidth_hz: float) -> None:
        self.bandwidth_hz = bandwidth_hz
        self.settling_s = max(
            _SETTLING_PERIODS / self.bandwidth_hz, 0 if self.has_encoder else _SETTLING_TURNS * self.turn_s
        )
        self.removed_orders, blade_like = ([], []) if self.has_encoder else self._engine_orders()
        self._steady_orders = sorted({self.blades, 2 * self.blades, *blade_like})
        self._inverse = Inverse(self._model, self._speed_mass, self._rate_hz, bandwidth_hz, self._magnets)

    def _bandwidth_hz(self, speed_mass: int | None, asked_hz: float | None) -> float:
        particulars, blade_hz, most_hz = self._particulars, self.blades / self.turn_s, self._rate_hz / 4
        least_rate_hz, most_rate_hz = 4 * blade_hz, _MOST_BASELINE_SAMPLES / BASELINE_TURNS / self.turn_s
        if not least_rate_hz <= self._rate_hz <= most_rate_hz:
            raise InputError(
                f"The input has {self._rate_hz:,.6g} samples a second. With {self.blades} blades at "
                f"{self.mcr_speed_rpm:g} rpm, finding impacts takes from {least_rate_hz:,.4g} to {most_rate_hz:,.0f}. "
                "Check the time's unit and engine.mcr_speed_rpm."
            )
        if asked_hz is not None and not 1 / self.turn_s <= asked_hz <= most_hz:
            raise InputError(f"--bandwidth is {asked_hz:g} Hz. Give from {1 / self.turn_s:.3g} to {most_hz:.4g} Hz.")
        wanted_hz = asked_hz or min(_BANDWIDTH_BLADE_RATES * blade_hz, most_hz)
        sound_hz = sound_bandwidth_hz(self._model, speed_mass, self.has_encoder, 1.5 * wanted_hz) / 1.5
        bandwidth_hz = asked_hz or float(f"{max(min(wanted_hz, sound_hz), 1 / self.turn_s):.3g}")
        if bandwidth_hz > 1.01 * sound_hz:
            particulars.warn(
                f"A bandwidth above {sound_hz:.3g} Hz lets through frequencies that this drivetrain all but hides "
                f"from the gauges. Noise and errors of the model are magnified over {MOST_GAIN:g} times there."
            )
        if asked_hz is None and bandwidth_hz < _NEEDED_BLADE_RATES * blade_hz:
            cure = "Sample faster." if sound_hz >= 0.99 * wanted_hz else "An encoder near the propeller would widen it."
            particulars.warn(
                f"The bandwidth is only {bandwidth_hz:.3g} Hz, where the blades pass at {blade_hz:.3g} Hz at MCR, so "
                f"short impacts read low. {cure}"
            )
        return bandwidth_hz

    def _engine_orders(self) -> tuple[list[float], list[float]]:
        """Those within the band that can be told from the ice, and those too near a blade order for that."""
        particulars = self._particulars
        if particulars.ship.engine.type != "diesel":
            return [], []
        ratio, firing = float(self._model.speed_ratios[self._model.engine_mass]), firing_order(particulars)
        given = [harmonic.order for harmonic in particulars.ship.ice.engine.harmonics or []]
        orders = [ratio * order for order in sorted({firing, 2 * firing, 3 * firing, *given})]
        orders = [order for order in orders if order >= 2 and order / self.turn_s < 3 * self.widest_hz]
        apart = [order for order in orders if abs(math.remainder(order, self.blades)) >= _NEAR_ORDERS]
        if ratio * firing in orders and ratio * firing not in apart:
            particulars.warn(
                "The engine fires at a blade order, so a pickup cannot tell its vibration from ice. Use an encoder."
            )
        else:
            particulars.warn(
                "A pickup cannot see the diesel's own vibration, so that was taken out by its orders. What is left of "
                "it moves the peaks by a tenth or so, and more near a critical speed. An encoder has no such error."
            )
        return apart, [order for order in orders if order not in apart]

    def at_propeller_speed(self, block: Block) -> Block:
        """A block as it was read, referred through any gear."""
        return block.with_values(block.values * self.torque_ratio).with_speed(block.speed_rpm / self.speed_ratio)

    def estimates(self, blocks: Iterable[Block]) -> Iterator[tuple[Estimate, list[tuple[Impact, bool]]]]:
        """From blocks of torque in kN·m. With each estimate go its peaks, and whether each came as a blow."""
        margin = 2 * BASELINE_TURNS * self.turn_samples
        settling = math.ceil(self.settling_s * self._rate_hz)
        for frame in frames(blocks, 4 * margin, margin):
            if max(frame.first, settling) + 2 < min(frame.end, len(frame.block) - settling):
                yield self._estimate(frame, settling)

    def noise_of(self, estimate: Estimate, quantile: float = _QUIET_SHARE) -> float | None:
        """In kN·m, at its peaks. None where the shaft does not turn, or the milling does not pause."""
        speed_rpm = np.abs(estimate.speed_rpm)
        noise_knm = noise_by_turn_knm(
            estimate.ice_torque_knm,
            self.blades * RAD_S_PER_RPM / self._rate_hz * np.cumsum(speed_rpm),
            speed_rpm >= LEAST_SPEED_SHARE * self.mcr_speed_rpm,
            turn_samples=self.turn_samples,
            threshold_knm=self.threshold_knm,
        )
        return float(np.quantile(noise_knm, quantile)) if len(noise_knm) else None

    def noise_in(self, stretch: Block) -> float | None:
        return next((self.noise_of(estimate) for estimate, _ in self.estimates([stretch])), None)

    @property
    def turn_samples(self) -> int:
        return round(self.turn_s * self._rate_hz)

    def _estimate(self, frame: Frame, settling: int) -> tuple[Estimate, list[tuple[Impact, bool]]]:
        from scipy.ndimage import uniform_filter1d

        block, turn = frame.block, self.turn_samples
        measured = (
            np.gradient(block.speed_rpm) * self._rate_hz if self._reads_angle else block.speed_rpm * RAD_S_PER_RPM
        )
        speed_rad_s, shaft_knm = measured / self.speed_ratio, block.values * self.torque_ratio
        usual_rad_s = max(float(np.median(np.abs(speed_rad_s))), math.tau / self.turn_s / _SLOWEST_TURN_RATIO)
        turn_s = math.tau / usual_rad_s / self.speed_ratio
        load_nm, swing_rad_s = (
            without_orders(signal, speed_rad_s, self._rate_hz, self.removed_orders)
            for signal in self._inverse.at_propeller(1e3 * shaft_knm, speed_rad_s, turn_s)
        )
        if self._model.mass_damping_nm_s_per_rad[-1]:  # the model has then allowed for the water's answer to it
            swing_rad_s = np.zeros(len(block))
        if self.has_encoder:
            speed_rad_s = uniform_filter1d(speed_rad_s, max(1, round(self._rate_hz / self.bandwidth_hz / 2)) | 1)

        settled = slice(settling, len(block) - settling)
        load_knm, speed_rad_s = load_nm[settled] / 1e3, speed_rad_s[settled]
        water = OpenWater(load_knm, speed_rad_s, swing_rad_s[settled], self._rate_hz, turn)
        ice_knm = water.ice_torque(self.threshold_knm, self._steady_orders)
        whole = Estimate(
            block.number[settled],
            block.time_s[settled],
            shaft_knm[settled],
            speed_rad_s / RAD_S_PER_RPM,
            load_knm,
            ice_knm,
        )
        first, end = max(0, frame.first - settling), frame.end - settling
        peaks = []
        for index in blade_peaks(ice_knm, speed_rad_s, self._rate_hz, self.blades, self.threshold_knm).tolist():
            if first <= index < end:
                columns = (whole.time_s, ice_knm, load_knm, whole.speed_rpm)
                peaks.append((Impact(*(float(column[index]) for column in columns)), self._is_blow(whole, index)))
        return whole[first:end], peaks

    def _is_blow(self, estimate: Estimate, index: int) -> bool:
        """The torque rose within a turn. Behind a pickup a start or a cut of fuel does that to the estimate too, but
        ice neither speeds the shaft up nor unloads it."""
        turn, way = self.turn_samples, math.copysign(1, estimate.speed_rpm[index])
        rising_knm = way * estimate.propeller_torque_knm[max(0, index - turn) : index + 1]
        if rising_knm[-1] - rising_knm.min() < self.threshold_knm:
            return False
        before, after = slice(max(0, index - 2 * turn), max(1, index - turn)), slice(index, index + turn)
        gained_rpm, gained_knm = (
            way * float(signal[after].mean() - signal[before].mean())
            for signal in (estimate.speed_rpm, estimate.shaft_torque_knm)
        )
        is_engine = gained_rpm > _SPEEDING_SHARE * self.mcr_speed_rpm or gained_knm < -self.threshold_knm / 2
        return self.has_encoder or not is_engine
