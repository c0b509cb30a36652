"""Makes the folder: the wheels, the script that installs them, and a file to double-click."""

import json
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any

from ...base.errors import InputError
from ...base.files import whole_file
from .targets import PYTHONS, READERS, TARGETS
from .wheels import download, own_wheel

# Windows has a `python` that only opens its shop, so the launcher is tried first.
_ON_WINDOWS = """\
@echo off
set PYTHON=py -3
%PYTHON% -c pass >nul 2>nul
if errorlevel 1 set PYTHON=python
%PYTHON% "%~dp0start.py" %*
if errorlevel 1 if "%~1"=="" pause
"""
_ELSEWHERE = """\
#!/bin/sh
here=$(dirname "$0")
for version in {versions}; do
  command -v "python$version" >/dev/null && exec "python$version" "$here/start.py" "$@"
done
exec python3 "$here/start.py" "$@"
"""
_READ_ME = """\
shaftline, for a laptop with no internet

1. The laptop needs Python {pythons}, 64-bit.
2. Copy this folder to its disk.
3. Double-click "{start}". The first start installs into this folder, which takes a few minutes.

The app opens in the browser, and keeps its trials in the folder "trials" here.
For the commands, run the same file in a terminal with their words after it, such as: demo
"""


def make_offline_folder(system: str, out: Path, pythons: Sequence[str], tell: Callable[[str], None]) -> dict[str, Any]:
    """A version of Python that was asked for must have all its wheels. Of the usual ones, one is enough."""
    if not (target := TARGETS.get(system)):
        raise InputError(f"--for {system[:40]!r} is not known. Choose one of: {', '.join(TARGETS)}.")
    if wrong := [one for one in pythons if one[:2] != "3." or not one[2:].isdecimal() or int(one[2:]) < 11]:
        raise InputError(f"--python {wrong[0][:40]!r} is not understood. Give 3.11 or later, written like 3.12.")
    if out.exists():
        raise InputError(f"{out}: already exists. Choose another name with --out.")
    served, warnings = dict[str, list[str]](), []
    with whole_file(out) as draft:
        (draft / "wheels").mkdir(parents=True)
        try:
            own = own_wheel(draft / "wheels")
        except InputError as error:
            raise InputError(f"shaftline's own wheel could not be built: {error} Check the network.") from None
        for python in dict.fromkeys(pythons or PYTHONS):
            tell(f"Fetching the wheels for {system} with Python {python}.")
            try:
                served[python] = download(own, target, python)
            except InputError as error:
                warnings.append(f"There is no full set of wheels for Python {python}: {error}")
        if not served or (pythons and warnings):
            raise InputError(f"{warnings[0]} Check the network, or choose another --python.")
        for python, readers in served.items():
            if left_out := [reader for reader in READERS if reader not in readers]:
                warnings.append(f"With Python {python}, these readers have no wheels there: {', '.join(left_out)}.")
        script = (Path(__file__).parent / "start.py").read_text(encoding="utf-8")
        (draft / "start.py").write_text(script, encoding="utf-8")
        (draft / "wheels" / "pythons.json").write_text(json.dumps(served), encoding="ascii")
        newline = "\r\n" if system == "windows" else "\n"
        launcher = _ON_WINDOWS if system == "windows" else _ELSEWHERE.format(versions=" ".join(reversed(served)))
        (draft / target.start_file).write_text(launcher, encoding="ascii", newline=newline)
        (draft / target.start_file).chmod(0o755)
        read_me = _READ_ME.format(pythons=" or ".join(served), start=target.start_file)
        (draft / "Read me.txt").write_text(read_me, encoding="ascii", newline=newline)
    wheels = list((out / "wheels").glob("*.whl"))
    return {
        "out": str(out),
        "start": target.start_file,
        "pythons": list(served),
        "wheels": len(wheels),
        "size_mb": sum(wheel.stat().st_size for wheel in wheels) / 1e6,
        "warnings": warnings,
    }
