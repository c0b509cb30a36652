"""The product as a stranger gets it, away from the checkout."""

import json
import os
import shutil
import subprocess
import sys
import sysconfig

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


def test_a_copy_installed_from_a_wheel_or_from_git_runs_the_demo_and_carries_the_firmware(tmp_path):
    source, site = tmp_path / "source", tmp_path / "site"
    left_out = shutil.ignore_patterns(".git", ".venv", ".*_cache", "__pycache__", "tests")
    shutil.copytree(ROOT, source, ignore=left_out)
    for step in (["init"], ["add", "."], ["-c", "user.name=test", "-c", "user.email=", "commit", "-m", "Copy"]):
        run("git", *step, cwd=source)
    run(sys.executable, "-m", "build", "--wheel", "--no-isolation", "--outdir", tmp_path, source)
    (wheel,) = tmp_path.glob("*.whl")
    assert installed(wheel, site) == installed(f"git+{source.as_uri()}", tmp_path / "from-git")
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
