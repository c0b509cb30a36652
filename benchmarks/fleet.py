"""Runs `shaftline fleet` on one core, with one process and with two workers, and compares the results.

    python benchmarks/fleet.py [HOURS]

Eight ships each have one recording of HOURS (6 if not given) at 2000 samples a second.
The time is the whole command's, starting the workers included. As a peer, two plain one-process commands each take
half of the ships at the same time: that is as much as this machine's two cores can give.
"""

import json
import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from long_recording import PIECE_S, TANKER, make_long_recording
from measuring import on_cores

_SHIPS = 8
_ROUNDS = 3
_TARGET = 1.6


def write_fleet(folder: Path, duration_s: int) -> list[Path]:
    tanker = TANKER.read_text(encoding="utf-8")
    make_long_recording(original := folder / "steady.shaft", duration_s)
    ships = [folder / f"ship {number}" for number in range(_SHIPS)]
    for number, ship in enumerate(ships):
        ship.mkdir()
        os.link(original, ship / original.name)
        own = tanker.replace('"50,000 DWT tanker"', f'"{ship.name}"').replace("= 2.1 ", f"= {2 + number / 50} ")
        (ship / "ship.toml").write_text(own, encoding="utf-8")
    return ships


def timed(groups: Sequence[Sequence[Path]], *options: object, cores: int | None = None) -> tuple[float, list[Any]]:
    """One command a group, all at once. The wall time, and the ships in their results."""
    start_s = time.perf_counter()
    commands = [
        [sys.executable, "-m", "shaftline", "fleet", "--json", *map(str, (*group, *options))] for group in groups
    ]
    running = [
        subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, preexec_fn=on_cores(cores))
        for command in commands
    ]
    results = [json.loads(process.communicate()[0]) for process in running]
    if failed := [failure for result in results for failure in result["failed"]]:
        raise RuntimeError(failed[0]["error"])
    return time.perf_counter() - start_s, [ship for result in results for ship in result["ships"]]


def main() -> None:
    duration_s = max(PIECE_S, round(3600 * float(sys.argv[1]))) if sys.argv[1:] else 6 * 3600
    with tempfile.TemporaryDirectory() as folder:
        ships, cache = write_fleet(Path(folder), duration_s), Path(folder) / "cache"
        _, expected = timed([ships], "--cache", cache)  # also compiles, and warms the disk
        ways: dict[str, tuple[Any, ...]] = {
            "one core": ([ships], "--no-cache", "--workers", 1),
            "one process": ([ships], "--no-cache", "--workers", 1),
            "two workers": ([ships], "--no-cache", "--workers", 2),
            "two commands": ([ships[0::2], ships[1::2]], "--no-cache", "--workers", 1),
            "second run": ([ships], "--cache", cache),
        }
        rounds = [
            {way: timed(*arguments, cores=1 if way == "one core" else None) for way, arguments in ways.items()}
            for _ in range(_ROUNDS)
        ]
    samples = sum(ship["samples"] for ship in expected)
    print(f"{_SHIPS} ships, {samples / 1e6:,.0f} million simulated samples; the best of {_ROUNDS} rounds")
    best_s = {way: min(results[way][0] for results in rounds) for way in ways}
    for way, wall_s in best_s.items():
        print(f"{way:13} {wall_s:6.2f} s {best_s['one core'] / wall_s:6.2f} × one core")
    is_equal = all(results[way][1] == expected for results in rounds for way in ways if way != "two commands")
    gain = best_s["one core"] / best_s["two workers"]
    print(f"Results equal those of one process: {'yes' if is_equal else 'NO'}")
    print(f"Two workers: {gain:.2f} × as fast. Target ({_TARGET} ×): {'met' if gain >= _TARGET else 'MISSED'}")


if __name__ == "__main__":
    main()
