"""Gathers wheels for another system than this one."""

import base64
import email
import hashlib
import importlib.metadata
import shutil
import subprocess
import sys
import zipfile
from collections.abc import Iterable
from pathlib import Path

from packaging.requirements import Requirement

from ...base.errors import InputError
from ...base.files import new_hidden_folder
from .targets import Target

_CLONE = Path(__file__).parents[4]


def _pip(*words: object) -> None:
    command = [sys.executable, "-m", "pip", "--disable-pip-version-check", "--quiet", *map(str, words)]
    run = subprocess.run(command, stdin=subprocess.DEVNULL, capture_output=True, text=True, errors="replace")
    if run.returncode:
        errors = [line for line in run.stderr.splitlines() if line.startswith("ERROR")] or run.stderr.splitlines()
        raise InputError(f"pip failed ({' '.join(errors[-1:])[:300]}).")


def own_wheel(folder: Path) -> Path:
    """Built from the clone that is running, or else packed again from the installed files."""
    if (_CLONE / "pyproject.toml").exists() and (_CLONE / "host" / "shaftline").is_dir():
        _pip("wheel", "--no-deps", "--wheel-dir", folder, _CLONE)
        return next(folder.glob("shaftline-*.whl"))
    return repacked(importlib.metadata.distribution("shaftline"), folder)


def repacked(installed: importlib.metadata.Distribution, folder: Path) -> Path:
    path = folder / f"{installed.name}-{installed.version}-py3-none-any.whl"
    about, rows = f"{installed.name}-{installed.version}.dist-info", []
    added_by_pip = {f"{about}/{name}" for name in ("RECORD", "INSTALLER", "REQUESTED", "direct_url.json")}
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as wheel:
        for file in installed.files or ():
            if file.parts[0] != ".." and file.suffix != ".pyc" and file.as_posix() not in added_by_pip:
                wheel.writestr(file.as_posix(), content := file.read_binary())
                digest = base64.urlsafe_b64encode(hashlib.sha256(content).digest()).rstrip(b"=").decode()
                rows.append(f"{file.as_posix()},sha256={digest},{len(content)}\n")
        wheel.writestr(f"{about}/RECORD", "".join(rows) + f"{about}/RECORD,,\n")
    return path


def needs_of(wheels: Iterable[Path], markers: dict[str, str]) -> set[str]:
    """What these wheels require on the laptop, with the conditions taken off."""
    needs = set()
    for path in wheels:
        with zipfile.ZipFile(path) as wheel:
            name = next(one for one in wheel.namelist() if one.endswith(".dist-info/METADATA") and one.count("/") == 1)
            lines = email.message_from_bytes(wheel.read(name)).get_all("Requires-Dist", [])
        for need in map(Requirement, lines):
            if need.marker is None or need.marker.evaluate(markers):
                need.marker = None
                needs.add(str(need))
    return needs


def download(own: Path, target: Target, python: str) -> None:
    """Beside `own`. pip judges conditions by this computer, so it is told what the laptop needs until that is all."""
    options = ["--only-binary=:all:", "--python-version", python, *(f"--platform={tag}" for tag in target.platforms)]
    markers, draft = target.markers(python), new_hidden_folder(own.parent)
    asked, wanted = set[str](), needs_of([own], markers) | {"pip"}
    try:
        while not wanted <= asked:
            asked |= wanted
            _pip("download", *options, "--dest", draft, *sorted(asked))
            names = {Requirement(need).name.lower().replace("-", "_") for need in needs_of(draft.iterdir(), markers)}
            if not names <= {wheel.name.partition("-")[0].lower() for wheel in draft.iterdir()}:
                wanted |= needs_of(draft.iterdir(), markers)
        for wheel in draft.iterdir():
            wheel.replace(own.parent / wheel.name)
    finally:
        shutil.rmtree(draft, ignore_errors=True)
