"""Takes a node through its modes and judges each."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

from shaftline_wire import messages
from shaftline_wire.messages import Data

from ...recording.converter import LEAST_EXCITATION_V
from ...signals.gauges.pickup import whole_passes
from ...signals.gauges.readings import read_bridge, read_edges
from ..link.probe import Probe
from ..link.reserves import Reserves
from . import checks
from .checks import Check

_STAGE_S = 0.5


@dataclass(frozen=True)
class Bridge:
    name: str
    gauge_ohm: float
    shunt_mv_per_v: float


def run_selftest(probe: Probe, bridges: Sequence[Bridge], pickup_s: float, tell: Callable[[str], None]) -> list[Check]:
    """With no time for the pickup, the node is taken to have none."""
    health_before = probe.status.health
    tell("Testing the converter and the bridges.")
    resting = probe.frames(messages.MODE_MEASURE, _STAGE_S)
    results = _bridge_checks(probe, bridges, resting) if resting else []
    if not results:
        results.append(checks.not_tested("bridges and pickup", "They need samples: mend the converter first."))
    elif pickup_s:
        tell(f"Turn the shaft, or pass a magnet over the switches, within {pickup_s:g} s.")
        results.append(_pickup_check(probe, pickup_s))
    health = probe.status.health
    faults, overruns = (
        health.converter_faults - health_before.converter_faults,
        health.overruns - health_before.overruns,
    )
    return [
        checks.identity(probe.status.converter_id),
        checks.sampling(bool(resting), faults, overruns),
        *results,
        checks.battery(health.battery_mv),
        checks.storage(Reserves.of(probe.status)),
        checks.link(probe.count.polls, probe.count.round_trips_s, probe.damaged_frames, health.signal_dbm),
    ]


def _bridge_checks(probe: Probe, bridges: Sequence[Bridge], resting: list[Data]) -> list[Check]:
    settings = probe.status.settings
    # At rest before the shunt and after it, so that a drift drops out of the step.
    modes = (
        messages.MODE_SHUNT,
        messages.MODE_MEASURE,
        messages.MODE_SHORTED,
        messages.MODE_TEST_POSITIVE,
        messages.MODE_TEST_NEGATIVE,
    )
    stages = [resting, *(probe.frames(mode, _STAGE_S) for mode in modes)]
    if not all(stages):
        return []
    excitation_v = min(read_bridge(frames, 0).excitation_v for frames in stages)
    results = [checks.excitation(excitation_v)]
    for channel, bridge in enumerate(bridges):
        before, shunted, after, shorted, positive, negative = (read_bridge(frames, channel) for frames in stages)
        results += [
            checks.test_signal(bridge.name, positive, negative, settings.gain(channel)),
            checks.noise(bridge.name, shorted, before, settings.sample_rate_hz, settings.gain(channel)),
        ]
        if excitation_v < LEAST_EXCITATION_V:
            results.append(checks.not_tested(f"leads, balance and shunt, {bridge.name}", "Mend the excitation first."))
            continue
        step_mv_per_v = shunted.mv_per_v - (before.mv_per_v + after.mv_per_v) / 2
        results += [
            checks.leads(bridge.name, before, shunted, bridge.gauge_ohm),
            checks.balance(bridge.name, before),
            checks.shunt(bridge.name, step_mv_per_v, bridge.shunt_mv_per_v),
        ]
    return results


def _pickup_check(probe: Probe, duration_s: float) -> Check:
    codes: list[int] = []

    def has_seen_a_pass(data: Data) -> bool:
        codes.extend(read_edges([data])[1].tolist())
        return bool(whole_passes(codes))

    probe.frames(messages.MODE_MEASURE, duration_s, has_seen_a_pass)
    return checks.pickup(codes, probe.status.pickup_levels)
