"""What the benchmarks share."""

import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from statistics import median

import psutil


@dataclass(frozen=True)
class Usage:
    wall_s: float
    peak_mb: float
    output: str


def shaftline(*arguments: object) -> list[str]:
    return [sys.executable, "-m", "shaftline", *map(str, arguments)]


def released(site: Path, *arguments: object) -> list[str]:
    """The command of the copy that is installed there."""
    start = f"import sys; sys.path.insert(0, {str(site)!r}); import shaftline.__main__"
    return [sys.executable, "-c", start, *map(str, arguments)]


def on_cores(count: int | None) -> Callable[[], None] | None:
    """For `preexec_fn`, where the system lets a process be kept to some cores."""
    if count is None or not hasattr(os, "sched_setaffinity"):
        return None
    return lambda: os.sched_setaffinity(0, sorted(os.sched_getaffinity(0))[:count])


def measure(command: list[str], code: int = 0, cores: int | None = None) -> Usage:
    """Memory is sampled a hundred times a second. `code` is what the command should exit with."""
    with tempfile.TemporaryFile("w+") as output:
        start_s, peak_bytes = time.perf_counter(), 0
        process = psutil.Popen(command, stdout=output, stderr=subprocess.DEVNULL, preexec_fn=on_cores(cores))
        while process.poll() is None:
            with suppress(psutil.Error):
                peak_bytes = max(peak_bytes, process.memory_info().rss)
            time.sleep(0.01)
        wall_s = time.perf_counter() - start_s
        if process.wait() != code:
            raise RuntimeError(f"{' '.join(command)} failed")
        output.seek(0)
        return Usage(wall_s, peak_bytes / 1e6, output.read())


def judge(what: str, found: str, target: str, is_met: bool) -> None:
    print(f"{'met   ' if is_met else 'MISSED'}  {what}: {found} (target {target})", flush=True)


def judge_gain(what: str, slower_s: Sequence[float], quicker_s: Sequence[float], target: float) -> None:
    """By the middle ratio of runs that took turns. The two best times may be of a quiet minute and a busy one."""
    gains = sorted(slow_s / quick_s for slow_s, quick_s in zip(slower_s, quicker_s, strict=True))
    found = (
        f"{median(gains):.2f} times as fast, from {gains[0]:.2f} to {gains[-1]:.2f} in {len(gains)} rounds; "
        f"{min(slower_s) / min(quicker_s):.2f} by the best times, {min(quicker_s):.2f} s for {min(slower_s):.2f} s"
    )
    judge(what, found, f"{target}", median(gains) >= target)
