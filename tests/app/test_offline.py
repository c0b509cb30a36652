"""The folder to carry aboard, made from a folder of tiny wheels in place of the internet."""

import importlib.metadata
import subprocess
import sys
import zipfile
from pathlib import Path

import pytest

from shaftline.app.offline import folder, wheels
from shaftline.app.offline.targets import TARGETS

PYTHON = "{}.{}".format(*sys.version_info)


def make_wheel(place, name, needs=(), tag="py3-none-any", files=None):
    about = f"{name}-1.0.dist-info"
    lines = ["Metadata-Version: 2.1", f"Name: {name}", "Version: 1.0", *(f"Requires-Dist: {need}" for need in needs)]
    files = {
        f"{about}/METADATA": "\n".join(lines),
        f"{about}/WHEEL": f"Wheel-Version: 1.0\nTag: {tag}",
        **(files or {}),
    }
    with zipfile.ZipFile(path := place / f"{name}-1.0-{tag}.whl", "w") as wheel:
        for inner, text in files.items():
            wheel.writestr(inner, text)
        wheel.writestr(f"{about}/RECORD", "".join(f"{inner},,\n" for inner in files))
    return path


@pytest.fixture
def index(tmp_path, monkeypatch):
    (place := tmp_path / "index").mkdir()
    for system, tag in {"win32": "win_amd64", "linux": "manylinux2014_x86_64", "darwin": "macosx_11_0_arm64"}.items():
        make_wheel(place, "compiled", [f"for_{system}; sys_platform == '{system}'"], f"py3-none-{tag}")
        make_wheel(place, f"for_{system}")
    make_wheel(place, "pip")
    monkeypatch.setenv("PIP_NO_INDEX", "1")
    monkeypatch.setenv("PIP_FIND_LINKS", str(place))
    monkeypatch.setattr(wheels, "READERS", ())
    monkeypatch.setattr(folder, "READERS", ())
    monkeypatch.setattr(folder, "own_wheel", lambda out: make_wheel(out, "shaftline", ["compiled"]))
    return place


@pytest.mark.parametrize(("system", "tag"), [("windows", "win_amd64"), ("macos", "macosx_11_0_arm64")])
def test_the_wheels_are_the_laptop_s_and_not_this_computer_s(shaftline, index, tmp_path, system, tag):
    result = shaftline.json("offline", "--for", system, "--python", "3.12", "--out", tmp_path / "out")
    names = {path.name for path in (tmp_path / "out" / "wheels").glob("*.whl")}
    assert {f"compiled-1.0-py3-none-{tag}.whl", f"for_{TARGETS[system].sys_platform}-1.0-py3-none-any.whl"} < names
    assert len(names) == 4 and b"start.py" in (tmp_path / "out" / result["start"]).read_bytes()
    assert "already exists" in shaftline.error("offline", "--for", system, "--out", tmp_path / "out")


def test_a_set_that_is_not_whole_leaves_no_folder(shaftline, index, tmp_path):
    assert "compiled" in shaftline.error("offline", "--for", "linux-arm", "--python", "3.12", "--out", tmp_path / "out")
    assert list(tmp_path.iterdir()) == [index]


def test_the_start_script_installs_with_nothing_but_python(tmp_path):
    (place := tmp_path / "wheels").mkdir()
    program = {"shaftline/__main__.py": "import sys; print(*sys.argv[1:])", "shaftline/__init__.py": ""}
    make_wheel(place, "shaftline", files=program)
    wheels.repacked(importlib.metadata.distribution("pip"), place)
    (place / "pythons.json").write_text(f'{{"{PYTHON}": []}}')
    (tmp_path / "start.py").write_bytes((Path(folder.__file__).parent / "start.py").read_bytes())
    run = subprocess.run([sys.executable, "-S", tmp_path / "start.py"], capture_output=True, text=True)
    assert run.stdout.strip() == f"app {tmp_path.resolve() / 'trials'}", run.stderr
