"""The time of the rule's whole sweep on 20 masses, beside openTorsion; and how well simulated ice comes back."""

import math
import sys
import tempfile
import time
import tracemalloc
from importlib import resources
from itertools import takewhile
from pathlib import Path

import numpy as np
import opentorsion  # type: ignore[import-untyped]

from shaftline.ice.checks.assessment import assess
from shaftline.ice.response import transient
from shaftline.ice.response.methods import Response, stated_response
from shaftline.ice.response.time_domain import trace_of
from shaftline.ice.result.measure import measure_file
from shaftline.ice.result.record import IceRecord
from shaftline.ice.result.rule import response_json
from shaftline.ice.rule.milling import milling_torque_nm
from shaftline.ship.file import parse_ship
from shaftline.ship.particulars import Particulars
from shaftline.signals.source import Selection
from shaftline.simulator.scenarios.ice import encounters
from shaftline.simulator.trial import simulate_trial
from shaftline.torsion.model import mass_elastic

TARGET_S, TARGET_ERROR = 10.0, 0.05
_SEEDS = 5
_EVENT_S = 6.0
_DIESEL = """
[engine]
type = "diesel"
mcr_power_kw = 13000
mcr_speed_rpm = 105
cylinders = 6
strokes = 2
[propeller]
blades = 4
diameter_m = 6.4
hub_diameter_m = 1.5
expanded_area_ratio = 0.6
pitch = "fixed"
pitch_07_m = 4.9
position = "centre"
[ice]
polar_class = "PC5"
[ice.engine]
firing_angles_deg = [0, 240, 120, 180, 60, 300]
"""
_TANKER_LINE = [("engine", 47_000.0, 262_000.0), ("flywheel", 12_500.0, 26_200.0), ("propeller", 45_000.0, 0.0)]


def _masses(rows: list[tuple[str, float, float]]) -> str:
    return "".join(
        f'\n[[drivetrain.mass]]\nname = "{name}"\ninertia_kg_m2 = {inertia}\n'
        f"driven = {str(name.startswith(('cylinder', 'engine'))).lower()}\n"
        + f"stiffness_knm_per_rad = {stiffness}\n"
        * bool(stiffness)
        for name, inertia, stiffness in rows
    )


def _twenty_masses() -> Particulars:
    """A direct two-stroke with twelve harmonics, so that every case is also swept over the engine's phase."""
    harmonics = ", ".join(f"{{ order = {order}, torque_knm = {round(9000 / order**1.7)} }}" for order in range(1, 13))
    rows = [
        ("tuning wheel", 20_000.0, 2e6),
        *((f"cylinder {number}", 9000.0, 1.4e6) for number in range(1, 7)),
        ("chain drive", 4000.0, 2e6),
        ("flywheel", 12_000.0, 9e5),
        *((f"shaft {number}", 150.0, 7e5) for number in range(1, 11)),
        ("propeller", 62_000.0, 0.0),
    ]
    return Particulars(parse_ship(f"{_DIESEL}harmonics = [{harmonics}]\n{_masses(rows)}", "twenty masses"))


def _beside_peer(response: Response) -> None:
    """The peer is linear and is told the torques beforehand, so only the time of a step can be compared."""
    model, run = response.plant.model, response.worst_run(-1)
    trace = trace_of(response.plant, run, -1)
    running = transient.SteadyRunning(response.plant, run.start.speed_rad_s, run.start.torque_nm, run.step_s)
    start_s = time.process_time()
    for _ in range(20):
        running.mill(run.milling, float(run.worst_crank_rad[-1]))
    ours_s = (time.process_time() - start_s) / 20
    springs = zip(model.stiffnesses_nm_per_rad, model.spring_damping_nm_s_per_rad, strict=True)
    peer = opentorsion.Assembly(
        [opentorsion.Shaft(node, node + 1, k=k, c=c) for node, (k, c) in enumerate(springs)],
        [opentorsion.Disk(node, inertia) for node, inertia in enumerate(model.inertias_kg_m2)],
    )
    excitation = opentorsion.TransientExcitation(len(model.names), trace[:, transient.TRACE_TIME_S])
    excitation.add_transient(len(model.names) - 1, -trace[:, transient.TRACE_ICE_NM])
    start_s = time.process_time()
    for _ in range(20):
        peer.dsim(excitation)
    peer_s = (time.process_time() - start_s) / 20
    print(f"  one run of {len(trace):,} steps: {1e3 * ours_s:.1f} ms; openTorsion, ice alone, {1e3 * peer_s:.1f} ms")


def _sweep() -> bool:
    example = (resources.files("shaftline") / "examples" / "polar-vessel.toml").read_text(encoding="utf-8")
    response_json(stated_response(Particulars(parse_ship(example, "example"))))  # compiles
    start_s = time.process_time()
    response = stated_response(_twenty_masses())
    result = response_json(response)
    sweep_s = time.process_time() - start_s
    print(f"The whole sweep on {len(response.plant.model.names)} masses, in time and in frequency:")
    print(f"  {sweep_s:.2f} s of CPU for {len(response.runs)} cases and starts (target {TARGET_S:g} s)")
    print(f"  halving the step moves a torque by at most {result['step_change_percent']:.3f} % of the peak")
    _beside_peer(response)
    start_s = time.process_time()
    assess(_twenty_masses())
    print(f"  `ice check`, which sweeps all seven classes: {time.process_time() - start_s:.1f} s")
    return sweep_s < TARGET_S


def _simulated(text: str, scenario: str, seed: int, duration_s: float | None, folder: Path) -> tuple[IceRecord, float]:
    path = folder / f"{len(list(folder.iterdir()))}.shaft"
    simulate_trial(Particulars(parse_ship(text, "ship")), scenario, path, seed=seed, duration_s=duration_s)
    start_s = time.process_time()
    return measure_file(path, None, Selection()), time.process_time() - start_s


def _recovery(name: str, text: str, folder: Path) -> float:
    """Return the worst error of a record's peak."""
    of_records, of_events, missed = [], [], 0
    for seed in range(_SEEDS):
        record, _ = _simulated(text, "ice", seed, None, folder)
        truths_knm, coming = [], encounters(Particulars(parse_ship(text, "ship")), seed)
        for met in takewhile(lambda each: each.time_s < 120 - _EVENT_S, coming):
            angles_rad = np.linspace(0, met.milling.length_rad, 20_001)
            truths_knm.append(max(milling_torque_nm(met.milling, angle) for angle in angles_rad) / 1e3)
            found = [each for each in record.tally.log.events if -1 < each.start_s - met.time_s < _EVENT_S]
            of_events += [found[0].peak_ice_torque_knm / truths_knm[-1] - 1] if found else []
            missed += not found
        peak_knm = max(
            each.peak_ice_torque_knm for each in record.tally.log.events if each.start_s < met.time_s + _EVENT_S
        )
        of_records.append(peak_knm / max(truths_knm) - 1)
    false = [
        _simulated(text, each, 0, None, folder)[0].tally.log.impact_count
        for each in ("steady", "run-up", "crash-astern")
    ]
    print(f"{name}, simulated, {_SEEDS} seeds:")
    target = f"target ±{TARGET_ERROR:.0%}: {'met' if max(map(abs, of_records)) < TARGET_ERROR else 'MISSED'}"
    print(f"  a record's peak: {min(of_records):+.1%} to {max(of_records):+.1%} ({target})")
    print(f"  each of {len(of_events)} events: {min(of_events):+.1%} to {max(of_events):+.1%}; {missed} missed")
    print(f"  impacts in open water (steady, run-up, crash astern): {false}")
    return max(map(abs, of_records)) if not any(false) else math.inf


def _wrong_model(text: str, folder: Path) -> None:
    """The recoveries above invert the very model that was simulated. No real ship's is known so well."""

    def peaks_knm(record: IceRecord) -> list[float]:
        return [each.peak_ice_torque_knm for each in sorted(record.tally.log.events, key=lambda each: each.start_s)]

    right, _ = _simulated(text, "ice", 0, None, folder)
    run_up, _ = _simulated(text, "run-up", 0, None, folder)
    right_hz = mass_elastic(right.particulars).natural_frequencies_hz()[0]
    print("The polar vessel's events again, through a model whose propeller shaft has the wrong stiffness:")
    for stiffness in ("30000", "43000"):
        (folder / "wrong.toml").write_text(text.replace("= 36000", f"= {stiffness}"), encoding="utf-8")
        wrong = measure_file(right.path, folder / "wrong.toml", Selection())
        shift = mass_elastic(wrong.particulars).natural_frequencies_hz()[0] / right_hz - 1
        changes = np.divide(peaks_knm(wrong), peaks_knm(right)) - 1
        print(f"  first mode {shift:+.1%}: peaks {changes.min():+.1%} to {changes.max():+.1%}")
        fitted = measure_file(right.path, folder / "wrong.toml", Selection(), run_up=run_up.path)
        changes = np.divide(peaks_knm(fitted), peaks_knm(right)) - 1
        print(f"    fitted to a run-up: peaks {changes.min():+.1%} to {changes.max():+.1%}")


def _throughput(text: str, folder: Path) -> None:
    for duration_s in (600, 2400):
        record, cpu_s = _simulated(text, "ice", 0, duration_s, folder)
        tracemalloc.start()
        measure_file(record.path, None, Selection())
        peak_mb = tracemalloc.get_traced_memory()[1] / 1e6
        tracemalloc.stop()
        print(f"`ice measure` of {record.samples:,} samples: {cpu_s:.1f} s of CPU, {peak_mb:.0f} MB allocated at most")


def main() -> int:
    examples = resources.files("shaftline") / "examples"
    polar = (examples / "polar-vessel.toml").read_text(encoding="utf-8")
    plain = Path(__file__).parents[1] / "tests" / "ships" / "tanker.toml"
    tanker = plain.read_text(encoding="utf-8") + _masses(_TANKER_LINE)
    is_quick = _sweep()
    with tempfile.TemporaryDirectory() as folder:
        error = _recovery("The polar vessel (electric, four magnets)", polar, Path(folder))
        _recovery("The tanker (direct diesel, one magnet)", tanker, Path(folder))
        _wrong_model(polar, Path(folder))
        _throughput(polar, Path(folder))
    return 0 if is_quick and error < TARGET_ERROR else 1


if __name__ == "__main__":
    sys.exit(main())
