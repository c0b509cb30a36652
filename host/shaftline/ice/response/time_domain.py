"""Every milling case from every speed that the rule asks, each at the engine's worst phase. Source: 305.6(3)."""

import math
from dataclasses import dataclass

import numpy as np

from ...base.arrays import Floats
from ...base.progress import OnProgress, unwatched
from ...torsion import resonant_speeds_rad_s
from ..rule.milling import CASES, Milling, milling_case
from .plant import OVERSPEED, Plant
from .transient import SteadyRunning, Transient

STEP_TOLERANCE = 0.002
_MOST_HALVINGS = 3
_STEPS_PER_CONTACT, _STEPS_PER_ORDER, _STEPS_PER_FIRST_MODE = 45, 24, 100
_LEAST_STEP_RAD = math.radians(0.05)
_PHASES_PER_PERIOD, _MOST_PHASES = 8, 48
_LEAST_SPEED_SHARE = 0.05  # of MCR speed: no engine runs slower


@dataclass(frozen=True)
class Start:
    name: str
    speed_rad_s: float
    torque_nm: float


@dataclass(frozen=True)
class Run:
    """One case from one start. Each spring's peak and amplitude are those of its own worst phase."""

    start: Start
    case: int
    milling: Milling
    step_s: float
    peaks_nm: Floats
    amplitudes_nm: Floats
    worst_crank_rad: Floats  # for each spring's peak
    least_speed_rad_s: float
    stalled: bool
    step_change: float  # in any spring's peak or amplitude, as a share of the greatest peak, when the step is halved


def starts_of(plant: Plant) -> list[Start]:
    """Free running and bollard at MCR; then each first-order resonance, on the bollard's propeller curve."""
    mcr_rad_s, bollard_rad_s = plant.mcr_speed_rad_s, plant.bollard_speed_rad_s

    def loaded(name: str, speed_rad_s: float) -> Start:
        torque_nm = plant.bollard_torque_nm() * (speed_rad_s / bollard_rad_s) ** 2
        return Start(name, speed_rad_s, min(torque_nm, plant.max_torque_nm(speed_rad_s)))

    starts = [Start("MCR", mcr_rad_s, min(plant.mcr_torque_nm, plant.max_torque_nm(mcr_rad_s)))]
    if math.isclose(bollard_rad_s, mcr_rad_s):
        starts = [Start("MCR and bollard", mcr_rad_s, starts[0].torque_nm)]
    else:
        starts.append(loaded("bollard", bollard_rad_s))
    if plant.top_speed_rad_s() > mcr_rad_s:
        starts.append(loaded("105 % of MCR", plant.top_speed_rad_s()))
    for source, order in (("blade", plant.blades), ("engine", plant.firing_order)):
        speeds_rad_s = resonant_speeds_rad_s(plant.model, order).tolist() if order else []
        starts += [
            loaded(f"{source} order, mode {mode}", speed_rad_s)
            for mode, speed_rad_s in enumerate(speeds_rad_s, 1)
            if _LEAST_SPEED_SHARE <= speed_rad_s / mcr_rad_s <= OVERSPEED
        ]
    return starts


def usual_step_s(plant: Plant, speed_rad_s: float, milling: Milling) -> float:
    first_mode_rad = speed_rad_s / plant.model.natural_frequencies_hz()[0]
    angles_rad = [
        milling.contact_rad / _STEPS_PER_CONTACT,
        milling.spacing_rad / _STEPS_PER_CONTACT,
        first_mode_rad / _STEPS_PER_FIRST_MODE,
        *(math.tau / plant.orders / _STEPS_PER_ORDER),
    ]
    return float(max(min(angles_rad), _LEAST_STEP_RAD) / speed_rad_s)


def _extremes(transients: list[Transient]) -> tuple[Floats, Floats]:
    """Peaks and amplitudes: a row for each transient, a column for each spring."""
    most_nm, least_nm = np.array([(each.most_nm, each.least_nm) for each in transients]).transpose(1, 0, 2)
    return np.maximum(most_nm, -least_nm), (most_nm - least_nm) / 2


def _at_each_phase(running: SteadyRunning, milling: Milling) -> dict[float, Transient]:
    """An even sweep over the period of the engine's torque, then a closer one round each spring's worst."""
    plant = running.plant
    if not len(plant.orders):
        return {0.0: running.mill(milling)}
    half_orders = np.rint(2 * plant.orders / plant.crank_ratio).astype(np.int64)
    lowest_order = plant.crank_ratio * int(np.gcd.reduce(half_orders)) / 2
    periods = round(running.strongest_order() / lowest_order)
    count = min(_PHASES_PER_PERIOD * max(periods, 2), _MOST_PHASES)
    while count < _PHASES_PER_PERIOD * periods and math.gcd(count, periods) > 1:
        count += 1  # so that a thin sweep still meets the strongest order at a different phase each time
    spacing_rad = math.tau / lowest_order / count
    found = {spacing_rad * index: running.mill(milling, spacing_rad * index) for index in range(count)}
    peaks_nm, amplitudes_nm = _extremes(list(found.values()))
    nudge_rad = min(spacing_rad, math.tau / running.strongest_order() / _PHASES_PER_PERIOD) / 3
    for index in {*peaks_nm.argmax(axis=0).tolist(), *amplitudes_nm.argmax(axis=0).tolist()}:
        for crank_rad in (spacing_rad * index - nudge_rad, spacing_rad * index + nudge_rad):
            found[crank_rad] = running.mill(milling, crank_rad)
    return found


def _run(plant: Plant, start: Start, case: int, milling: Milling) -> Run:
    """The step is halved until doing so again changes little."""
    running = SteadyRunning(plant, start.speed_rad_s, start.torque_nm, usual_step_s(plant, start.speed_rad_s, milling))
    for _ in range(_MOST_HALVINGS + 1):
        found = _at_each_phase(running, milling)
        cranks_rad, transients = np.array(list(found)), list(found.values())
        peaks_nm, amplitudes_nm = _extremes(transients)
        worst = int(peaks_nm.max(axis=1).argmax())
        finer = SteadyRunning(plant, start.speed_rad_s, start.torque_nm, running.step_s / 2)
        both = np.array(_extremes([transients[worst], finer.mill(milling, float(cranks_rad[worst]))]))
        run = Run(
            start=start,
            case=case,
            milling=milling,
            step_s=running.step_s,
            peaks_nm=peaks_nm.max(axis=0),
            amplitudes_nm=amplitudes_nm.max(axis=0),
            worst_crank_rad=cranks_rad[peaks_nm.argmax(axis=0)],
            least_speed_rad_s=min(each.least_speed_rad_s for each in transients),
            stalled=any(each.stalled for each in transients),
            step_change=float(np.abs(np.diff(both, axis=1)).max() / both.max()),
        )
        if run.step_change < STEP_TOLERANCE:
            break
        running = finer
    return run


def sweep(plant: Plant, ice_torque_nm: float, ice_thickness_m: float, on_progress: OnProgress = unwatched) -> list[Run]:
    jobs = [(start, case) for start in starts_of(plant) for case in CASES]
    runs = []
    for start, case in jobs:
        runs.append(_run(plant, start, case, milling_case(case, plant.blades, ice_torque_nm, ice_thickness_m)))
        on_progress(len(runs) / len(jobs))
    return runs


def trace_of(plant: Plant, run: Run, spring: int) -> Floats:
    """The run again, at that spring's worst phase, with every step kept."""
    running = SteadyRunning(plant, run.start.speed_rad_s, run.start.torque_nm, run.step_s)
    return running.mill(run.milling, float(run.worst_crank_rad[spring]), traced=True).trace
