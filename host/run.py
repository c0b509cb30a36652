"""Runs shaftline from a checkout, with nothing installed but Python.

    python3 host/run.py demo     any shaftline command
    python3 host/run.py test     the tests; further arguments go to pytest
    python3 host/run.py bench    the benchmarks; further arguments name some of them

The first run makes `.venv` and installs what is needed into it. Later runs need no network.
"""

import hashlib
import os
import subprocess
import sys
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
ENVIRONMENT = ROOT / ".venv"
PYTHON = ENVIRONMENT / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
EXTRAS = {"test": ["-m", "pytest", "-n", "4", "--dist", "worksteal"], "bench": ["benchmarks/run_all.py"]}


def install(extra: str) -> None:
    """Do nothing if this pyproject.toml has been installed from this folder already."""
    stamp = ENVIRONMENT / f"installed-{extra or 'base'}"
    wanted = hashlib.sha256(os.fsencode(ROOT) + (ROOT / "pyproject.toml").read_bytes()).hexdigest()
    if PYTHON.exists() and stamp.exists() and stamp.read_text() == wanted:
        return
    print(f"Installing into {ENVIRONMENT}. This happens once, and needs the internet.", file=sys.stderr)
    pip = [str(PYTHON), "-m", "pip", "--disable-pip-version-check"]
    if not PYTHON.exists() or subprocess.run([*pip, "--version"], capture_output=True).returncode:
        try:
            venv.create(ENVIRONMENT, with_pip=True, symlinks=os.name != "nt")
        except (OSError, subprocess.CalledProcessError, SystemExit):
            sys.exit(f"Cannot make {ENVIRONMENT}. On Debian or Ubuntu, install python3-venv.")
    target = f".[{extra}]" if extra else "."
    if subprocess.run([*pip, "install", "--quiet", "--editable", target], cwd=ROOT, stdout=sys.stderr).returncode:
        sys.exit("The installation failed. Check the network, or see docs/installing.md for a laptop that is offline.")
    stamp.write_text(wanted)


def main() -> int:
    if sys.version_info < (3, 11):  # noqa: UP036
        sys.exit("shaftline needs Python 3.11 or later.")
    extra = next((name for name in EXTRAS if sys.argv[1:2] == [name]), "")
    install(extra)
    command = [*EXTRAS[extra], *sys.argv[2:]] if extra else ["-m", "shaftline", *sys.argv[1:]]
    process = subprocess.Popen([str(PYTHON), *command], cwd=ROOT if extra else None)
    while True:
        try:
            return process.wait()
        except KeyboardInterrupt:
            continue  # the child has had it too, and a recorder needs time to finish


if __name__ == "__main__":
    sys.exit(main())
