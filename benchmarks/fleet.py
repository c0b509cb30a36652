"""Runs `shaftline fleet` as it comes, on one core and in one process, and compares the results.

    python benchmarks/fleet.py [HOURS]

Eight ships each have one recording of HOURS (6 if not given) at 2000 samples a second.
The time is the whole command's, starting the workers included. The peer is the released commit as it comes, on the
same samples and ships in its own format.
"""

import compileall
import json
import os
import sys
import tempfile
from pathlib import Path
from typing import Any

from long_recording import PIECE_S, TANKER, make_long_recording
from measuring import judge, judge_gain, measure, released, shaftline

from tests.released.installing import RELEASED, install_released

_SHIPS = 8
_ROUNDS = 9
_OVER_ONE_CORE, _OVER_RELEASED = 1.6, 2.5


def write_fleet(folder: Path, tanker: Path, duration_s: int, *, format_1: bool) -> Path:
    original = folder.with_suffix(".shaft")
    make_long_recording(original, duration_s, ship=tanker, format_1=format_1)
    for number in range(_SHIPS):
        (ship := folder / f"ship {number}").mkdir(parents=True)
        os.link(original, ship / "steady.shaft")
        own = tanker.read_text(encoding="utf-8").replace('"50,000 DWT tanker"', f'"{ship.name}"')
        (ship / "ship.toml").write_text(own.replace("= 2.1 ", f"= {2 + number / 50} "), encoding="utf-8")
    return folder


def timed(command: list[str], cores: int | None = None) -> tuple[float, list[Any]]:
    """The wall time, and the ships in the result."""
    usage = measure([*command, "--json"], cores=cores)
    result = json.loads(usage.output)
    if result["failed"]:
        raise RuntimeError(result["failed"][0]["error"])
    return usage.wall_s, result["ships"]


def run(folder: Path, duration_s: int) -> None:
    site = install_released(folder / RELEASED, folder)
    tanker = site / "shaftline" / "examples" / "tanker.toml"
    ships, old_ships = (write_fleet(folder / name, tanker, duration_s, format_1=name == "b") for name in "ab")
    peer = RELEASED
    ways = {
        peer: released(site, "fleet", old_ships, "--no-cache"),
        "one core": shaftline("fleet", ships, "--no-cache", "--workers", 1),
        "as it comes": shaftline("fleet", ships, "--no-cache"),
        "one process": shaftline("fleet", ships, "--no-cache", "--workers", 1),
        "second run": shaftline("fleet", ships, "--cache", folder / "cache"),
    }
    (_, expected), (_, old) = timed(ways["second run"]), timed(ways[peer])  # also compiles, and warms the disk
    rounds = [
        {way: timed(command, 1 if way == "one core" else None) for way, command in ways.items()} for _ in range(_ROUNDS)
    ]
    samples = sum(ship["samples"] for ship in expected)
    print(f"{_SHIPS} ships, {samples / 1e6:,.0f} million simulated samples; the best of {_ROUNDS} rounds")
    best_s = {way: min(results[way][0] for results in rounds) for way in ways}
    for way, wall_s in best_s.items():
        print(f"{way:22} {wall_s:6.2f} s {best_s[peer] / wall_s:6.2f} ×")
    is_same = all(results[way][1] == expected for results in rounds for way in ways if way != peer)
    judge("the results of each way", "the same" if is_same else "different", "the same", is_same)
    is_same = [ship["damage"] for ship in old] == [ship["damage"] for ship in expected]
    judge(f"the damages against {RELEASED}'s", "the same" if is_same else "different", "the same", is_same)
    for way, other, target in (
        ("as it comes", peer, _OVER_RELEASED),
        ("one process", peer, _OVER_RELEASED),
        ("as it comes", "one core", _OVER_ONE_CORE),
    ):
        slower_s, quicker_s = ([results[each][0] for results in rounds] for each in (other, way))
        judge_gain(f"{way}, against {other}", slower_s, quicker_s, target)


def main() -> None:
    compileall.compile_dir(TANKER.parent.parent, quiet=1)  # as installing a wheel does
    with tempfile.TemporaryDirectory() as name:
        run(Path(name), max(PIECE_S, round(3600 * float(sys.argv[1]))) if sys.argv[1:] else 6 * 3600)


if __name__ == "__main__":
    main()
