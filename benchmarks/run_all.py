"""Runs every benchmark, or those that are named, each in a process of its own."""

import os
import platform
import subprocess
import sys
from pathlib import Path

NAMES = (
    "counting",
    "long_record",
    "recorder",
    "live_page",
    "app",
    "csv_reading",
    "costly_files",
    "fleet",
    "alignment",
    "ice",
    "torsion",
    "blackout",
)


def main() -> None:
    if unknown := set(sys.argv[1:]) - set(NAMES):
        sys.exit(f"{', '.join(unknown)}: no such benchmark. Choose among: {', '.join(NAMES)}.")
    print(f"{platform.system()} {platform.machine()}, {os.cpu_count()} cores, Python {platform.python_version()}")
    folder, failed = Path(__file__).resolve().parent, False
    for name in sys.argv[1:] or NAMES:
        print(f"\n== {name}", flush=True)
        environment = {**os.environ, "PYTHONPATH": str(folder.parent)}  # for the tests' model of the board
        failed |= subprocess.run([sys.executable, folder / f"{name}.py"], env=environment).returncode != 0
    sys.exit(failed)


if __name__ == "__main__":
    main()
