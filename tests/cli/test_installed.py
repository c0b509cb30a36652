"""The product as a stranger gets it, away from the checkout."""

import json
import os
import shutil
import subprocess
import sys
import sysconfig

import pytest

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


@pytest.mark.parametrize("origin", ["wheel", "git"])
def test_an_installed_copy_runs_the_demo_and_carries_the_firmware(tmp_path, origin):
    source, site = tmp_path / "source", tmp_path / "site"
    left_out = shutil.ignore_patterns(".git", ".venv", ".*_cache", "__pycache__", "tests")
    shutil.copytree(ROOT, source, ignore=left_out)
    if origin == "wheel":
        run(sys.executable, "-m", "build", "--wheel", "--no-isolation", "--outdir", tmp_path, source)
        (target,) = tmp_path.glob("*.whl")
    else:
        for step in (["init"], ["add", "."], ["-c", "user.name=test", "-c", "user.email=", "commit", "-m", "Copy"]):
            run("git", *step, cwd=source)
        target = f"git+{source.as_uri()}"
    run(
        sys.executable,
        "-m",
        "pip",
        "install",
        "--no-index",
        "--no-deps",
        "--no-build-isolation",
        "--target",
        site,
        target,
    )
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
