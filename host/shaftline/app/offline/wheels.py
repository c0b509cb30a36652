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
from contextlib import suppress
from pathlib import Path

from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

from ...base.errors import InputError
from ...base.files import new_hidden_folder
from .targets import READERS, Target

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


def download(own: Path, target: Target, python: str) -> list[str]:
    """Beside `own`. Return the optional readers that came too: aboard, none could be added."""
    markers, draft = target.markers(python), new_hidden_folder(own.parent)
    options = ["--only-binary=:all:", "--python-version", python, *(f"--platform={tag}" for tag in target.platforms)]
    try:
        needs, readers = _fetch(needs_of([own], markers) | {"pip"}, options, markers, draft), []
        for reader in READERS:
            with suppress(InputError):
                needs = _fetch(needs | needs_of([own], markers | {"extra": reader}), options, markers, draft)
                readers.append(reader)
        for wheel in draft.iterdir():
            wheel.replace(own.parent / wheel.name)
    finally:
        shutil.rmtree(draft, ignore_errors=True)
    return readers


def _fetch(needs: set[str], options: list[str], markers: dict[str, str], folder: Path) -> set[str]:
    """pip judges conditions by this computer, so it is told what else the laptop needs, until that is all."""
    while True:
        _pip("download", *options, "--dest", folder, *sorted(needs))
        present = {canonicalize_name(wheel.name.partition("-")[0]) for wheel in folder.iterdir()}
        wanted = needs_of(folder.iterdir(), markers)
        if not (
            lacking := {need for need in wanted if canonicalize_name(Requirement(need).name) not in present} - needs
        ):
            return needs
        needs = needs | lacking
