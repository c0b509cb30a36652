"""Whether a record's rate, size and signs make sense for the shaft."""

import math

import numpy as np

from ..base.arrays import Extent, true_runs
from ..ship.model import Ship
from ..signals.screening import fault_flags
from ..signals.screening.fault_flags import Screen
from ..signals.screening.quality import is_slow_log
from .fatigue.method import MeanStressLaw
from .manoeuvres.log import TURNING, Ticks
from .vibration.firing import firing_order

LEAST_SAMPLES_PER_CYCLE = 10  # a sine's peak can then be missed by 4.9 %
FASTEST_PLAUSIBLE = 1.5  # of MCR speed
_USUAL_BLADES = 4
_UNIT_CURE = "Check the unit of the load and the shaft's diameters"


def missed_peak_share(samples_per_cycle: float) -> float:
    """1 − cos(π/N): the most by which N samples a cycle can miss a sine's peak."""
    return 1 - math.cos(math.pi / max(samples_per_cycle, 2))


def exciting_order(ship: Ship) -> float:
    """The higher of the firing order and the blades', counted a turn of the gauged shaft."""
    return max(firing_order(ship), ship.propeller.blades or 0) or _USUAL_BLADES


def is_too_slow(rate_hz: float, ship: Ship, speed_rpm: Extent | None) -> bool:
    """For what excites the shaft, which aliasing cannot hide."""
    return is_slow_log(rate_hz) or 1.01 * rate_hz < LEAST_SAMPLES_PER_CYCLE * _exciting_hz(ship, speed_rpm)


def _exciting_hz(ship: Ship, speed_rpm: Extent | None) -> float:
    top_rpm = max(-speed_rpm.min, speed_rpm.max) if speed_rpm else ship.engine.mcr_speed_rpm or 0
    return exciting_order(ship) * min(top_rpm, 1.2 * (ship.engine.mcr_speed_rpm or math.inf)) / 60


def filter_warning(cutoff_hz: float | None, ship: Ship, speed_rpm: Extent | None) -> str | None:
    """A Butterworth filter of order 4 takes 2 % off two thirds of its cut-off."""
    frequency_hz = _exciting_hz(ship, speed_rpm)
    if cutoff_hz is None or cutoff_hz >= 1.5 * frequency_hz:
        return None
    return (
        f"The filter at {cutoff_hz:g} Hz weakens the shaft's own vibration, at up to {frequency_hz:.3g} Hz, so the "
        f"limits were not checked. Give --lowpass {math.ceil(1.5 * frequency_hz)} or more."
    )


def share_missed_by_shape(screen: Screen, rate_hz: float) -> float:
    """Of the peaks of whatever makes the signal's large steps, which may be only noise."""
    frequency_hz = _frequency_of_large_steps_hz(screen, rate_hz)
    return missed_peak_share(rate_hz / frequency_hz) if LEAST_SAMPLES_PER_CYCLE * frequency_hz > 1.01 * rate_hz else 0.0


def rate_warning(screen: Screen, rate_hz: float, ship: Ship, speed_rpm: Extent | None) -> str | None:
    if is_slow_log(rate_hz):
        return (
            f"With a sample every {1 / rate_hz:,.6g} s, the rate is too low for vibration, which is unseen. Only slow "
            "changes of load were counted, so the damage is a lower bound."
        )
    if is_too_slow(rate_hz, ship, speed_rpm):
        frequency_hz = _exciting_hz(ship, speed_rpm)
        cause, effect = f"order {exciting_order(ship):g}, at {frequency_hz:.3g} Hz", "is only a lower bound"
    elif share_missed_by_shape(screen, rate_hz):
        frequency_hz = _frequency_of_large_steps_hz(screen, rate_hz)
        cause, effect = f"the signal's vibration or noise, near {frequency_hz:.3g} Hz", "far lower"
    else:
        return None
    return (
        f"The sample rate, {rate_hz:.4g} a second, is too low to catch the peaks of {cause}. They may read up to "
        f"{missed_peak_share(rate_hz / frequency_hz):.0%} low, and the damage {effect}. Record at "
        f"{math.ceil(LEAST_SAMPLES_PER_CYCLE * frequency_hz):,} a second or more."
    )


def _frequency_of_large_steps_hz(screen: Screen, rate_hz: float) -> float:
    """A sine's second differences are 2·sin(π·f/rate) times its first. 0 where the steps are few or small."""
    state = screen.state
    count, step_squares = state[fault_flags.BIG_STEPS], state[fault_flags.STEP_SQUARES]
    if count < 20 or math.sqrt(step_squares / count) <= 0.1 * (state[fault_flags.TOP] - state[fault_flags.BOTTOM]):
        return 0.0
    return rate_hz / math.pi * math.asin(min(1.0, math.sqrt(state[fault_flags.BEND_SQUARES] / step_squares) / 2))


def is_wrong_speed(law: MeanStressLaw | None, speed_rpm: Extent | None) -> bool:
    return bool(law and speed_rpm and max(-speed_rpm.min, speed_rpm.max) > FASTEST_PLAUSIBLE * law.mcr_speed_rpm)


def is_far_too_small(screen: Screen, law: MeanStressLaw | None, speed_rpm: Extent | None) -> bool:
    """Less than a propeller takes even at zero pitch."""
    largest_mpa = max(screen.state[fault_flags.TOP], -screen.state[fault_flags.BOTTOM])
    return bool(law and speed_rpm and largest_mpa < 0.02 * law.mean_mpa(max(-speed_rpm.min, speed_rpm.max)))


def size_warning(screen: Screen, yield_mpa: float, law: MeanStressLaw | None, speed_rpm: Extent | None) -> str | None:
    """A wrong unit is out by 10 or 1,000 times, either way."""
    largest_mpa = max(screen.state[fault_flags.TOP], -screen.state[fault_flags.BOTTOM])
    shear_yield_mpa = yield_mpa / math.sqrt(3)
    if largest_mpa > shear_yield_mpa:
        return (
            f"The stress is implausible: it reaches {largest_mpa:.4g} MPa, and this shaft yields in shear at "
            f"{shear_yield_mpa:.0f} MPa. {_UNIT_CURE}."
        )
    if law is None or speed_rpm is None:
        if 0 <= largest_mpa < 1e-3 * shear_yield_mpa:
            return (
                f"The stress is implausible for a shaft under load: it never passes {largest_mpa:.3g} MPa. "
                f"{_UNIT_CURE}."
            )
        return None
    top_rpm = max(-speed_rpm.min, speed_rpm.max)
    if is_wrong_speed(law, speed_rpm):
        return (
            f"The speed is implausible: it reaches {top_rpm:.4g} rpm, and MCR is {law.mcr_speed_rpm:g} rpm. Check "
            "its unit, and that it is this shaft's speed."
        )
    if top_rpm > 0.3 * law.mcr_speed_rpm and 0 <= largest_mpa < 0.15 * law.mean_mpa(top_rpm):
        return (
            f"The stress is implausible: it never passes {largest_mpa:.3g} MPa, where a propeller at {top_rpm:.3g} "
            f"rpm needs about {law.mean_mpa(top_rpm):.3g} MPa. {_UNIT_CURE}."
        )
    return None


def sign_warning(screen: Screen, law: MeanStressLaw | None, speed_rpm: Extent | None) -> str | None:
    """An unsigned speed falls to nothing, never below, and then shows the propeller driving the engine."""
    if law is None or speed_rpm is None or not -0.01 < speed_rpm.min / law.mcr_speed_rpm < 0.1:
        return None
    least_power, most_power = screen.state[[fault_flags.LEAST_POWER, fault_flags.MOST_POWER]]
    if -least_power < 0.04 * law.mcr_stress_mpa * law.mcr_speed_rpm or most_power < -0.1 * least_power:
        return None
    return (
        "The torque reverses, but the speed has no sign: it is never negative. Running astern therefore reads as "
        "ahead, with negative power. The damage does not depend on the sign. Give a signed speed, or --angle."
    )


def slow_tacho_warning(ticks: Ticks, law: MeanStressLaw, offset_mpa: float) -> str | None:
    """Even at the bollard or braking, a propeller takes only about twice the torque of its curve."""
    load_mpa = np.abs(ticks.smoothed(ticks.stress_mpa, 2.0) - offset_mpa)
    possible_mpa = np.maximum(2.8 * law.mean_mpa(ticks.speed_rpm) + 0.15 * law.mcr_stress_mpa, 0.5 * law.mcr_stress_mpa)
    firsts, lasts = true_runs((load_mpa > possible_mpa) & (np.abs(ticks.speed_rpm) > TURNING * law.mcr_speed_rpm))
    lasting = firsts[lasts - firsts + 1 >= min(ticks.count(20.0), max(len(ticks), ticks.count(5.0)))]
    if not len(lasting):
        return None
    return (
        f"From {ticks.time_s(int(lasting[0])):.0f} s the torque is far more than a propeller takes at the speed that "
        "was read. If the speed reads low, the vibration limits are too kind: check the tacho, its pulses a turn, and "
        "the torque's zero and unit."
    )


def hand_warning(ticks: Ticks, law: MeanStressLaw) -> str | None:
    """An engine drives its propeller, and a ship goes ahead faster than astern."""
    shares = ticks.speed_rpm[ticks.measured] / law.mcr_speed_rpm
    power = ticks.stress_times_speed[ticks.measured] / (law.mcr_speed_rpm * law.mcr_stress_mpa)
    turning = shares[np.abs(shares) > TURNING]
    if not len(turning):
        return None
    ahead, astern = turning.max(), -turning.min()
    is_whole_and_odd = ticks.start_s == 0 and (astern >= 0.75 or turning[0] < 0)  # a span may well lie astern
    is_backwards = astern > max(ahead, 0.3) and (astern >= 0.85 or is_whole_and_odd)
    load_cure = 'inverted = true in the ship file\'s [[channel]] (with name and measures = "torque")'
    speed_cure = "inverted = true under [pickup]"
    if -power[power < 0].sum() > max(3 * power[power > 0].sum(), 0.01 * len(turning)):
        return (
            "The power is negative, as if the propeller drove the engine: the sign of the "
            f"{'speed' if is_backwards else 'torque'} is reversed. Set {speed_cure if is_backwards else load_cure}."
        )
    if is_backwards:
        return (
            "The shaft turns fastest astern. If the ship was going ahead then, the shaft is left-handed and ahead and "
            f"astern are swapped: set {load_cure}, and {speed_cure}."
        )
    return None
