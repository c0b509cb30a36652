"""Small files that could cost much, wide tables, and long UFF and MAT files, each through the command.

    python benchmarks/costly_files.py [SHARE]

SHARE, 1 unless given, scales every size.
"""

import io
import sys
import tempfile
import zipfile
from pathlib import Path

import numpy as np
import openpyxl
from measuring import Usage, judge, measure, shaftline
from scipy.io import savemat

_MOST_S, _MOST_MB = 5, 500


def write_wide(path: Path, columns: int) -> Path:
    values = np.column_stack([np.arange(20) / 100, np.random.default_rng(0).normal(500, 50, (20, columns - 1))])
    names = ["Time [s]", *(f"Gauge {place} [kNm]" for place in range(1, columns))]
    np.savetxt(path, values, "%.2f", ",", header=",".join(names), comments="")
    return path


def write_workbook(path: Path, rows: str) -> Path:
    book = openpyxl.Workbook()
    book.worksheets[0].append([1])
    book.save(plain := io.BytesIO())
    with zipfile.ZipFile(plain) as source, zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as target:
        for name in source.namelist():
            before, mark, rest = source.read(name).partition(b"<sheetData>")
            target.writestr(name, before + mark + rows.encode() + rest.partition(b"</row>")[2] if mark else before)
    return path


def write_uff(path: Path, samples: int) -> Path:
    axes = [(17, "Time", "s"), (1, "Torque", "kNm"), (0, "NONE", "NONE"), (0, "NONE", "NONE")]
    with path.open("w") as file:
        file.write("    -1\n    58\nTorque\n" + "NONE\n" * 4 + f"{1:5}{0:10}{0:5}{0:10} NONE\n")
        file.write(f"{2:10}{samples // 6 * 6:10}{1:10}{0:13.5E}{0.001:13.5E}{0:13.5E}\n")
        file.writelines(f"{kind:10}{0:5}{0:5}{0:5} {label:20} {unit:20}\n" for kind, label, unit in axes)
        np.savetxt(file, 500 + 100 * np.sin(np.arange(samples // 6 * 6)).reshape(-1, 6), "%13.5E", "")
        file.write("    -1\n")
    return path


def write_mat(path: Path, samples: int) -> Path:
    time_s = np.arange(samples) / 1000
    savemat(path, {"time_s": time_s, "torque_knm": 500 + 100 * np.sin(time_s), "speed_rpm": 80 + 0 * time_s})
    return path


def judge_cost(what: str, usage: Usage) -> None:
    is_met = usage.wall_s <= _MOST_S and usage.peak_mb <= _MOST_MB
    judge(what, f"{usage.wall_s:.1f} s, {usage.peak_mb:.0f} MB", f"{_MOST_S} s, {_MOST_MB} MB", is_met)


def main() -> None:
    share = float(sys.argv[1]) if sys.argv[1:] else 1.0
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "costly.mat"
        least = measure(shaftline("info", write_wide(path, 2)))
        print(f"2 columns: {least.wall_s:.1f} s, {least.peak_mb:.0f} MB")
        for columns in (int(share * count) for count in (500, 1000, 2000, 10_000)):
            usage = measure(shaftline("info", write_wide(path, columns)))
            more_ms = 1e3 * (usage.wall_s - least.wall_s) / columns
            judge_cost(f"20 rows of {columns:,} columns, {more_ms:.2f} ms a column", usage)

        row = '<row r="{0}"><c r="A{0}"><v>{0}</v></c><c r="XFD{0}" s="0"/></row>'
        rows = "".join(map(row.format, range(1, int(share * 20_000) + 1)))
        judge_cost("An empty cell in column XFD of each row", measure(shaftline("info", write_workbook(path, rows))))
        rows = f"<row>{'<c/>' * int(share * 4e6)}</row>"
        judge_cost("A row of empty cells, refused", measure(shaftline("info", write_workbook(path, rows)), code=2))
        path.write_text(".".join("a" * int(share * 40_000)) + " = 1")
        judge_cost("A key of many parts, refused", measure(shaftline("criteria", "--ship", path), code=2))

        for kind, write in (("UFF", write_uff), ("MAT", write_mat)):
            usage = measure(shaftline("info", write(path, int(share * 1e7))))
            judge_cost(f"{kind} of {int(share * 1e7):,} rows, {path.stat().st_size / 1e6:.0f} MB", usage)


if __name__ == "__main__":
    main()
