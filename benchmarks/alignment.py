"""The time to solve a line of 200 sections, beside anaStruct; and how well simulated slow turns weigh a bearing."""

import math
import sys
import tempfile
import time
from collections.abc import Callable
from importlib import resources
from pathlib import Path
from typing import TypeVar

import numpy as np
from anastruct.fem.system import SystemElements

from shaftline.alignment.design import solve_line
from shaftline.alignment.inputs.campaign import Campaign
from shaftline.alignment.result.design import design_json
from shaftline.base.arrays import Floats
from shaftline.ship.file import parse_ship
from shaftline.ship.particulars import Particulars
from shaftline.simulator.trial import simulate_trial

TARGET_MS = 20.0
_LENGTH_M = 0.25
_DIAMETERS_MM = np.random.default_rng(0).integers(500, 700, 200)
_BEARING_NODES = range(8, 200, 21)
_Result = TypeVar("_Result")


def _cpu_ms(work: Callable[[], _Result], repeats: int) -> tuple[float, _Result]:
    """The mean, since the CPU clock on Windows is too coarse for one run; and what the work gives."""
    result, start_s = work(), time.process_time()
    for _ in range(repeats):
        work()
    return 1e3 * (time.process_time() - start_s) / repeats, result


def _peer_reactions_kn() -> Floats:
    peer = SystemElements(mesh=8, invert_y_loads=False)
    for index, diameter_m in enumerate((_DIAMETERS_MM / 1e3).tolist()):
        ends = [[index * _LENGTH_M, 0], [(index + 1) * _LENGTH_M, 0]]
        peer.add_element(ends, EA=1e9, EI=206e6 * math.pi * diameter_m**4 / 64)
        peer.q_load(7.85 * 9.80665 * math.pi * diameter_m**2 / 4, index + 1, direction="y")
    for node in _BEARING_NODES:
        peer.add_support_hinged(node + 1)
    peer.solve()
    return np.abs([peer.reaction_forces[node + 1].Fy for node in _BEARING_NODES])


def speed() -> None:
    sections = ", ".join(f"{{ length_m = {_LENGTH_M}, outer_diameter_mm = {mm} }}" for mm in _DIAMETERS_MM)
    bearings = ", ".join(f'{{ name = "{node}", position_m = {node * _LENGTH_M} }}' for node in _BEARING_NODES)
    ship = parse_ship(f"[line]\nsection = [{sections}]\nbearing = [{bearings}]", "benchmark")
    ours_ms, result = _cpu_ms(lambda: design_json(solve_line(Particulars(ship)), with_diagrams=True), 50)
    peer_ms, peer_kn = _cpu_ms(_peer_reactions_kn, 3)
    difference = np.abs([bearing["reaction_kn"] for bearing in result["bearings"]] / peer_kn - 1).max()
    print(f"200 sections on {len(_BEARING_NODES)} bearings, CPU time")
    print(f"  shaftline  {ours_ms:7.1f} ms  (target {TARGET_MS:g} ms: {'met' if ours_ms < TARGET_MS else 'MISSED'})")
    print(f"  anaStruct  {peer_ms:7.1f} ms  (reactions differ by at most {difference:.1e} of their size)")


def slow_turns(count: int) -> None:
    text = (resources.files("shaftline") / "examples" / "vlcc-line.toml").read_text(encoding="utf-8")
    ship = parse_ship(f"{text}\n[simulator]\nsample_rate_hz = 500\n", "benchmark")
    truth_kn, condition, rows = solve_line(Particulars(ship)).solutions[0].reactions_kn[0], "dock", []
    for seed in range(count):
        with tempfile.TemporaryDirectory() as folder:
            simulate_trial(Particulars(ship), "slow-turn", path := Path(folder) / "t.shaft", duration_s=10, seed=seed)
            campaign = Campaign(Particulars(ship))
            campaign.add_turn(condition, path)
        if gauged := campaign.survey().conditions[0].gauged:
            found = gauged.reactions_kn
            rows.append((abs(found.values[0] - truth_kn), found.repeatabilities[0], found.uncertainties[0]))
    errors_kn, repeatabilities_kn, uncertainties_kn = np.array(rows).T
    print(f"{count} simulated slow turns of 10 s at 500 S/s: the aft bearing")
    print(f"  worst error {errors_kn.max():.3f} kN, {errors_kn.max() / truth_kn:.4%} (target 2 %)")
    for name, bounds_kn in (("repeatability", repeatabilities_kn), ("whole uncertainty", uncertainties_kn)):
        print(f"  {name} ±{bounds_kn.mean():.3f} kN covers the truth in {np.mean(errors_kn <= bounds_kn):.1%}")


def main(turns: int = 200) -> None:
    speed()
    slow_turns(turns)


if __name__ == "__main__":
    main(*map(int, sys.argv[1:2]))
