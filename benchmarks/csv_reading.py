"""Reads a CSV of 20 million simulated rows with shaftline, pyarrow, polars and pandas, each in a fresh process.

    python benchmarks/csv_reading.py [ROWS]

The time is that of reading every column, without imports; the memory is the whole process's peak (Linux, macOS).
shaftline does the work of `shaftline info`. `shaftline analyze` is shown for scale, and has no target here.
"""

import json
import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np
import pyarrow as pa  # type: ignore[import-untyped]
from pyarrow import csv

_ROWS_AT_ONCE = 500_000
_ROUNDS = 3
_READERS = {
    "pyarrow": ("import pyarrow.csv", "rows = pyarrow.csv.read_csv(path).num_rows"),
    "polars": ("import polars", "rows = polars.read_csv(path).height"),
    "pandas": ("import pandas", "rows = len(pandas.read_csv(path))"),
    "shaftline": (
        "import shaftline.formats.text.loggers; from shaftline.signals import opening, source",
        "with opening.open_source(Path(path)) as file:\n"
        "    rows = file.summary(source.EVERYTHING, lambda share: None)['channels'][1]['samples']",
    ),
    "shaftline analyze": (
        "from shaftline import analyze; from importlib.resources import files",
        "rows = analyze(path, files('shaftline') / 'examples' / 'tanker.toml')['samples']",
    ),
}
_MEASURE = """
import json, resource, sys, time
from pathlib import Path
{imports}
path, wall_s, cpu_s = sys.argv[1], time.perf_counter(), time.process_time()
{work}
peak_mb = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * (1e-6 if sys.platform == "darwin" else 1024e-6)
print(json.dumps([time.perf_counter() - wall_s, time.process_time() - cpu_s, peak_mb, rows]))
"""


def write_trial(path: Path, rows: int) -> None:
    random = np.random.default_rng(0)
    with path.open("wb") as file:
        file.write(b"Time [s],Torque [kNm],Speed [rpm]\n")
        for start in range(0, rows, _ROWS_AT_ONCE):
            time_s = np.arange(start, min(rows, start + _ROWS_AT_ONCE)) / 2000
            torque_knm = 550 + 300 * np.sin(50 * time_s) + random.normal(0, 2, len(time_s))
            columns = [time_s, torque_knm.round(3), (80.5 + np.sin(time_s / 50)).round(2)]
            csv.write_csv(pa.table(columns, names=list("abc")), file, csv.WriteOptions(include_header=False))


def measure(reader: str, path: Path, rows: int) -> list[float]:
    """Wall time, processor time and peak memory."""
    imports, work = _READERS[reader]
    command = [sys.executable, "-c", _MEASURE.format(imports=imports, work=work), str(path)]
    *figures, rows_read = json.loads(subprocess.run(command, check=True, capture_output=True).stdout)
    if rows_read != rows:
        raise RuntimeError(f"{reader} read {rows_read:,} of {rows:,} rows")
    return list(figures)


def main() -> None:
    rows = int(sys.argv[1]) if sys.argv[1:] else 20_000_000
    with tempfile.TemporaryDirectory() as folder:
        write_trial(path := Path(folder) / "trial.csv", rows)
        print(f"{rows:,} rows of 3 columns, {path.stat().st_size / 1e6:.0f} MB; the best of {_ROUNDS} rounds")
        rounds = np.array([[measure(reader, path, rows) for reader in _READERS] for _ in range(_ROUNDS)])
    best = dict(zip(_READERS, rounds.min(axis=0), strict=True))
    for reader, (wall_s, cpu_s, peak_mb) in best.items():
        print(f"{reader:18} {wall_s:6.2f} s wall {cpu_s:6.2f} s CPU {peak_mb:6.0f} MB")
    wall, cpu, _ = best["shaftline"] / np.min([best[peer] for peer in ("pyarrow", "polars", "pandas")], axis=0)
    is_met = wall <= 2 and best["shaftline"][2] < 400
    print(f"To the fastest: {wall:.2f} × wall, {cpu:.2f} × CPU. Target (2 ×, 400 MB): {'met' if is_met else 'MISSED'}")


if __name__ == "__main__":
    main()
