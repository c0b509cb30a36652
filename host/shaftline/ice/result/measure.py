"""Finds the ice in one input, and gathers what it did to the shaft and the fit."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from pathlib import Path

from ...base.checks import Check
from ...base.errors import InputError
from ...base.progress import OnProgress, unwatched
from ...propeller import SlipWatch, has_fit, shaft_torque
from ...ship.file import load_ship
from ...ship.keys import KEYS
from ...ship.particulars import Particulars
from ...signals.block import Block
from ...signals.opening import open_source
from ...signals.recorded.source import RecordingSource
from ...signals.screening.faults import Faults
from ...signals.source import Calibrated, Selection
from ...trial import TunedModel, analyse_file, fatigue_method, tuned_to_torque
from ..inputs import IceSignal
from ..installation import load_keys, rule_cycles, rule_torque_knm, stated_class
from ..measuring.bandwidth import suited_to_noise
from ..measuring.estimator import Estimate, Estimator, estimator_keys
from ..measuring.tally import IceTally
from ..response.plant import line_model
from .record import IceRecord, RuleLoads

_NOISE_SHARE_OF_WORK, _ICE_SHARE_OF_WORK = 0.15, 0.7


def _rule_loads(particulars: Particulars, not_assessed: list[Check]) -> RuleLoads | None:
    if missing := [key for key in load_keys(particulars) if not particulars.has(key)]:
        not_assessed.append(Check(name="The rule's ice torque and spectrum", reason=", ".join(missing)))
        return None
    polar_class = stated_class(particulars)
    cycles = particulars.number(KEYS.propeller.blades) * rule_cycles(particulars, polar_class)
    return RuleLoads(polar_class.name, rule_torque_knm(particulars, polar_class), cycles)


def _can_rate_fatigue(particulars: Particulars, not_assessed: list[Check]) -> bool:
    keys = [KEYS.shaft.outer_diameter_mm, KEYS.shaft.yield_strength_mpa]
    keys += [] if particulars.has(KEYS.engine.mcr_torque_knm) else [KEYS.engine.mcr_power_kw]
    if not particulars.has(KEYS.fatigue.stress_concentration):
        keys += [KEYS.fatigue.low_cycle_influence, KEYS.fatigue.high_cycle_influence]
    if missing := [key for key in keys if not particulars.has(key)]:
        not_assessed.append(Check(name="Fatigue damage", reason=", ".join(missing)))
        return False
    fatigue_method(particulars, has_speed=True)  # a fault in its keys shows now, and its defaults are listed
    return True


def _tuned(own: IceSignal, particulars: Particulars, run_up: Path | None, selection: Selection) -> TunedModel:
    """The model, fitted to a resonance that was passed through in the run-up, or else in the record itself."""
    model = line_model(particulars)
    measured_at = particulars.ship.drivetrain.speed_at or model.names[model.gauge_spring]
    torque_ratio, speed_ratio = model.speed_ratios[[model.gauge_spring, model.names.index(measured_at)]]

    def fitted(torque: Calibrated) -> TunedModel:
        blocks = (
            block.with_values(block.values * torque_ratio).with_speed(block.speed_rpm / speed_ratio)
            for block in torque.blocks()
        )
        return tuned_to_torque(particulars, blocks, torque.signal.sample_rate_hz)

    if run_up is None:
        return fitted(own.torque)
    with open_source(run_up, particulars.file, selection.reading) as source:
        tuned = fitted(shaft_torque(source, replace(selection, start=None, end=None, zero_span_s=None), particulars))
    if not tuned.modes:
        raise InputError(
            f"{run_up}: no resonance near a mode of [drivetrain] could be fitted. Give a slow run through a critical "
            "speed, or leave out --run-up."
        )
    return tuned


def measure_file(
    path: Path,
    ship_path: Path | None,
    selection: Selection,
    *,
    sensor: str | None = None,
    bandwidth_hz: float | None = None,
    threshold_knm: float | None = None,
    run_up: Path | None = None,
    on_estimate: Callable[[Estimate, bool], None] | None = None,
    on_progress: OnProgress = unwatched,
) -> IceRecord:
    """`on_estimate` is also told whether the input is simulated."""
    if threshold_knm is not None and not 1e-6 <= threshold_knm <= 1e5:
        raise InputError(f"--threshold is {threshold_knm:g}. Give the least ice torque to count, in kN·m.")
    ship_file = load_ship(ship_path) if ship_path else None
    with open_source(path, ship_file, selection.reading) as source:
        if isinstance(source, RecordingSource):
            ship_file = source.ship_file
        if ship_file is None:
            raise InputError(f"{path}: only a recording carries its own ship file. Give one with --ship.")
        particulars, not_assessed = Particulars(ship_file), list[Check]()
        needs_power = threshold_knm is None and not particulars.has(KEYS.engine.mcr_torque_knm)
        particulars.require(*estimator_keys(particulars), *[KEYS.engine.mcr_power_kw] * needs_power)
        ice_signal = IceSignal(source, selection, particulars, sensor)
        signal = ice_signal.torque.signal
        tuned = _tuned(ice_signal, particulars, run_up, selection)
        estimator = Estimator(
            particulars,
            signal.sample_rate_hz,
            magnets=ice_signal.magnets,
            reads_angle=ice_signal.reads_angle,
            bandwidth_hz=bandwidth_hz,
            threshold_knm=threshold_knm,
            tuned=tuned.model,
        )
        start = 0.0
        if bandwidth_hz is None:
            start = _NOISE_SHARE_OF_WORK
            blocks = (block for _, block in ice_signal.blocks(lambda done: on_progress(start * done)))
            estimator = suited_to_noise(estimator, blocks, signal.length)
        rule, rates_fatigue = _rule_loads(particulars, not_assessed), _can_rate_fatigue(particulars, not_assessed)
        slip = SlipWatch(particulars) if has_fit(particulars) else None
        if slip is None and not any(flange.propeller for flange in particulars.ship.ice.flange or []):
            not_assessed.append(Check(name="Slip margin of a keyless fit", reason="[fit]"))
        tally = IceTally(estimator, signal.sample_rate_hz)
        faults = Faults(signal.sample_rate_hz, True, estimator.threshold_knm / estimator.torque_ratio)
        samples, share = 0, _ICE_SHARE_OF_WORK if rates_fatigue else 1.0

        def watched() -> Iterator[Block]:
            nonlocal samples
            for block, for_estimator in ice_signal.blocks(lambda done: on_progress(start + (share - start) * done)):
                samples += len(block)
                faults.feed(block)
                if slip:
                    slip.feed(estimator.at_propeller_speed(block))
                yield for_estimator

        for estimate, peaks in estimator.estimates(watched()):
            tally.add(estimate, peaks)
            if on_estimate:
                on_estimate(estimate, source.simulated)
        faults.finish()
        warnings = [*source.warnings, *signal.warnings]
        if not tally.speed_rpm.count:
            cure = " If the angle is not given at every sample, add --speed-sensor pickup." * ice_signal.reads_angle
            raise InputError(
                f"{path}: the estimate needs over {2 * estimator.settling_s:.2g} s without a gap, and the input has no "
                f"such stretch. Give a longer record.{cure} {' '.join(warnings)}".rstrip()
            )
    fatigue = None
    if rates_fatigue:  # a pass of its own, so that the damage is exactly that of `analyze`
        fatigue = analyse_file(
            path, ship_path, selection, on_progress=lambda done: on_progress(share + done * (1 - share))
        )
        particulars.value_or(KEYS.ship.design_life_years, fatigue.measured.design_life_years)
    return IceRecord(
        path=path,
        simulated=source.simulated,
        particulars=particulars,
        signal=ice_signal,
        estimator=estimator,
        tuned=tuned,
        tally=tally,
        samples=samples,
        faults=faults,
        rule=rule,
        fatigue=fatigue,
        slip=slip,
        not_assessed=not_assessed,
        input_warnings=warnings,
    )
