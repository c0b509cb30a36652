"""Installs the released commit into a folder of its own, from this repository's history."""

import os
import shutil
import subprocess
import sys
import zipfile
from pathlib import Path

RELEASED = "decdaea"
ROOT = Path(__file__).parent.parent.parent


class NoHistoryError(Exception):
    pass


def install_released(site, work):
    """Unless `site` is there already. `work` is a folder to build in."""
    if site.exists():
        return site
    command = ["git", "archive", "--format=zip", "--output", work / "source.zip", RELEASED]
    if not shutil.which("git") or subprocess.run(command, cwd=ROOT, capture_output=True).returncode:
        raise NoHistoryError("there is no git history here")
    with zipfile.ZipFile(work / "source.zip") as archive:
        archive.extractall(work / "source")
    draft = site.with_name(f"draft-{os.getpid()}")
    pip = [sys.executable, "-m", "pip", "install", "--quiet", "--no-index", "--no-deps", "--no-build-isolation"]
    subprocess.run([*pip, "--target", draft, work / "source"], check=True)
    try:
        draft.rename(site)
    except OSError:
        shutil.rmtree(draft)  # another worker was first
    return site
