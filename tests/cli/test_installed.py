"""The product as a stranger gets it, away from the checkout."""

import json
import os
import shutil
import subprocess
import sys
import sysconfig
import tomllib

import pytest
from packaging.requirements import Requirement

from tests.model_board import ROOT

CHECK = """
import pathlib, sys, tempfile
import shaftline, shaftline_node, shaftline_wire
from shaftline.cli.main import main
from shaftline.node.flashing import image
assert all(module.__file__.startswith(sys.argv[1]) for module in (shaftline, shaftline_node, shaftline_wire))
assert b"run()" in image.main_script()
image.compile_firmware(pathlib.Path(tempfile.mkdtemp(dir=".")), "armv7emsp")
main(["demo", "--json"])
"""


def run(*command, **options):
    done = subprocess.run(list(map(str, command)), capture_output=True, text=True, **options)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


def installed(target, site):
    """The files of the packages, by name."""
    pip = [sys.executable, "-m", "pip", "install", "--no-index", "--no-deps", "--no-build-isolation", "--no-compile"]
    run(*pip, "--target", site, target)
    files = [path for path in site.glob("shaftline*/**/*") if path.is_file() and ".dist-info" not in str(path)]
    return {path.relative_to(site): path.read_bytes().replace(b"\r\n", b"\n") for path in files}


@pytest.fixture(scope="module")
def built(tmp_path_factory):
    """A copy of the source, where its wheel is installed, and the files there."""
    folder = tmp_path_factory.mktemp("built")
    left_out = shutil.ignore_patterns(".git", ".venv", ".*_cache", "__pycache__", "tests")
    shutil.copytree(ROOT, folder / "source", ignore=left_out)
    run(sys.executable, "-m", "build", "--wheel", "--no-isolation", "--outdir", folder, folder / "source")
    (wheel,) = folder.glob("*.whl")
    return folder / "source", folder / "site", installed(wheel, folder / "site")


@pytest.mark.skipif(not shutil.which("git"), reason="Git is not on the PATH")
def test_a_copy_installed_from_git_is_the_wheel_s(built, tmp_path):
    source, _, files = built
    for step in (["init"], ["add", "."], ["-c", "user.name=test", "-c", "user.email=", "commit", "-m", "Copy"]):
        run("git", *step, cwd=source)
    assert installed(f"git+{source.as_uri()}", tmp_path / "from-git") == files


@pytest.mark.long
def test_a_copy_installed_from_a_wheel_runs_the_demo_and_carries_the_firmware(built, tmp_path):
    _, site, _ = built
    # -S leaves out the .pth file that points to the checkout; the dependencies are still found.
    paths = os.pathsep.join([str(site), sysconfig.get_path("purelib")])
    result = json.loads(
        run(sys.executable, "-S", "-c", CHECK, site, cwd=tmp_path, env={**os.environ, "PYTHONPATH": paths})
    )
    assert result["simulated"] and result["missing_samples"] == 0 and result["duration_s"] > 800
    assert result["report"].startswith(str(tmp_path)) and result["damage"] > 0
    assert (result["verdict"], result["weakest_section"]) == ("pass", "flange")


def test_help_loads_no_heavy_library():
    loaded = "import atexit, sys; atexit.register(lambda: print(*sys.modules)); import shaftline.__main__"
    assert not {"numpy", "numba", "scipy", "pydantic", "plotly", "pyarrow"} & set(
        run(sys.executable, "-c", loaded, "--help").split()
    )


@pytest.mark.parametrize(("machine", "is_wanted"), [("AMD64", True), ("ARM64", False)])
def test_windows_on_arm_is_not_asked_for_the_compiler_that_has_no_wheel_there(machine, is_wanted):
    needs = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]["dependencies"]
    (compiler,) = (need for need in map(Requirement, needs) if need.name == "mpy-cross")
    assert compiler.marker.evaluate({"sys_platform": "win32", "platform_machine": machine}) is is_wanted
