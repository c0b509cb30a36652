"""A simulated day at 2000 samples a second, from disk to verdict; and how soon the command answers.

    python benchmarks/long_record.py [HOURS]

Times are those of the whole command, with the file in the disk cache. The peers take turns with it in the same run: the
released commit, on the same samples and ship in its own format; and a script around npTDMS and pyLife.
"""

import compileall
import json
import os
import sys
import tempfile
from collections.abc import Mapping
from pathlib import Path

from long_recording import PIECE_S, TANKER, make_long_recording
from measuring import Usage, judge, judge_gain, measure, released, shaftline
from nptdms import ChannelObject, TdmsWriter  # type: ignore[import-untyped]

from shaftline.formats.table import AS_FOUND
from shaftline.signals.opening import open_with_ship
from shaftline.signals.source import EVERYTHING
from tests.released.installing import RELEASED, install_released
from tests.stored import as_format_1

_ROUNDS, _GAIN_ROUNDS = 5, 15
_TARGET = 2.5


def best_in_turn(commands: Mapping[str, list[str]]) -> dict[str, Usage]:
    rounds = [{name: measure(command) for name, command in commands.items()} for _ in range(_ROUNDS)]
    return {name: min((usages[name] for usages in rounds), key=lambda usage: usage.wall_s) for name in commands}


def write_tdms(recording: Path, out: Path) -> None:
    with open_with_ship(recording, None, AS_FOUND) as (source, particulars), TdmsWriter(out) as writer:
        for stress_mpa in source.stress(EVERYTHING, particulars).values():
            writer.write_segment([ChannelObject("shaft", "stress", stress_mpa)])


def run(folder: Path, duration_s: int) -> None:
    site = install_released(folder / RELEASED, folder)
    ship = site / "shaftline" / "examples" / "tanker.toml"

    def judge_in_turn(what: str, old: list[str], new: list[str]) -> None:
        times_s = []
        for command in [old, new] * _GAIN_ROUNDS:
            (folder / "a.ledger").unlink(missing_ok=True)
            times_s.append(measure(command).wall_s)
        judge_gain(f"{what} against {RELEASED}", times_s[0::2], times_s[1::2], _TARGET)

    day, old_day, tenth, small, old_small = (folder / f"{stem}.shaft" for stem in ("a", "b", "c", "d", "e"))
    samples = make_long_recording(day, duration_s, ship=ship)
    make_long_recording(old_day, duration_s, ship=ship, format_1=True)
    make_long_recording(tenth, duration_s // 10, ship=ship)
    write_tdms(day, folder / "day.tdms")
    for path in (small, old_small):
        measure(shaftline("simulate", "--ship", ship, "--scenario", "steady", "--duration", 10, "--out", path))
    as_format_1(old_small)
    for command in (
        released(site, "analyze", old_day),
        shaftline("analyze", tenth, "--report", folder / "compiled.html"),
    ):
        measure(command)

    usages = best_in_turn(
        {
            f"{RELEASED}, analyze": released(site, "analyze", old_day, "--json"),
            "analyze": shaftline("analyze", day, "--json"),
            "analyze --damage-only": shaftline("analyze", day, "--json", "--damage-only"),
            "analyze, from format 1": shaftline("analyze", old_day, "--json"),
            "analyze, with the line's other sections": shaftline("analyze", day, "--json", "--ship", TANKER),
            "npTDMS and pyLife, damage alone": [
                sys.executable,
                *map(str, (Path(__file__).with_name("scripted_day.py"), folder / "day.tdms")),
            ],
        }
    )
    old, new = usages[f"{RELEASED}, analyze"], usages["analyze"]
    print(f"{samples / 1e6:,.1f} million samples; the best of {_ROUNDS} rounds")
    for name, usage in usages.items():
        result = json.loads(usage.output)
        print(
            f"{name:40} {usage.wall_s:6.2f} s {old.wall_s / usage.wall_s:5.2f} × {usage.peak_mb:6,.0f} MB "
            f"{result['cycle_count']:13,.1f} cycles, damage {result['damage']:.4g}"
        )
    judge_in_turn("analyze", released(site, "analyze", old_day, "--json"), shaftline("analyze", day, "--json"))
    judge("its memory", f"{new.peak_mb:.0f} MB", "400 MB", new.peak_mb < 400)
    is_same = json.loads(old.output)["damage"] == json.loads(new.output)["damage"]
    judge(f"its damage against {RELEASED}'s", "the same" if is_same else "different", "the same", is_same)
    if hasattr(os, "sched_setaffinity"):
        alone = measure(shaftline("analyze", day, "--json"), cores=1)
        is_same = alone.output == new.output
        judge(
            "on one core", f"{alone.wall_s:.2f} s, {'the same' if is_same else 'another'} result", "the same", is_same
        )
    size = day.stat().st_size / samples
    judge("bytes a sample", f"{size:.2f}; format 1 takes {old_day.stat().st_size / samples:.2f}", "1.7", size <= 1.7)

    whole, part = (measure(shaftline("analyze", path, "--report", f"{path}.html")) for path in (day, tenth))
    judge("with the report", f"{whole.wall_s:.1f} s", "60 s", whole.wall_s < 60)
    judge("its memory", f"{whole.peak_mb:.0f} MB", "400 MB", whole.peak_mb < 400)
    growth = whole.peak_mb / part.peak_mb - 1
    judge("above that of a tenth", f"{growth:+.1%}", "10%", growth <= 0.1)

    adding = "life", "add", folder / "a.ledger", "--ship", ship
    judge_in_turn("life add", released(site, *adding, old_day), shaftline(*adding, day))

    old, new = best_in_turn({"old": released(site, "analyze", old_small), "new": shaftline("analyze", small)}).values()
    judge("analyze, ten seconds", f"{new.wall_s:.2f} s", f"{RELEASED}'s {old.wall_s:.2f} s", new.wall_s <= old.wall_s)
    quick = best_in_turn({"--help": shaftline("--help"), "demo": shaftline("demo", "--out", folder, "--no-open")})
    for (what, usage), target_s in zip(quick.items(), (0.3, 30.0), strict=True):
        judge(what, f"{usage.wall_s:.2f} s", f"{target_s:g} s", usage.wall_s < target_s)


def main() -> None:
    compileall.compile_dir(TANKER.parent.parent, quiet=1)  # as installing a wheel does
    with tempfile.TemporaryDirectory() as name:
        run(Path(name), max(PIECE_S, round(3600 * float(sys.argv[1]))) if sys.argv[1:] else 86_400)


if __name__ == "__main__":
    main()
