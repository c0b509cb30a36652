"""What the benchmarks share."""

import subprocess
import sys
import tempfile
import time
from contextlib import suppress
from dataclasses import dataclass

import psutil


@dataclass(frozen=True)
class Usage:
    wall_s: float
    peak_mb: float
    output: str


def shaftline(*arguments: object) -> list[str]:
    return [sys.executable, "-m", "shaftline", *map(str, arguments)]


def measure(command: list[str], code: int = 0) -> Usage:
    """Memory is sampled a hundred times a second. `code` is what the command should exit with."""
    with tempfile.TemporaryFile("w+") as output:
        start_s, peak_bytes = time.perf_counter(), 0
        process = psutil.Popen(command, stdout=output, stderr=subprocess.DEVNULL)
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
