"""Installs shaftline from the wheels beside this file, the first time, and runs it. With no words, it opens the app.

It needs nothing but Python: not the internet, nor pip, nor venv.
"""

import json
import os
import shutil
import subprocess
import sys
from pathlib import Path

HERE = Path(__file__).resolve().parent
WHEELS = HERE / "wheels"
VERSION = f"{sys.version_info[0]}.{sys.version_info[1]}"
INSTALLED = HERE / f"installed-{VERSION}"


def install() -> None:
    served = json.loads((WHEELS / "pythons.json").read_text())  # each version, with its optional readers
    if VERSION not in served:
        sys.exit(f"This is Python {VERSION}, and the folder has wheels for {' and '.join(served)}. Install one.")
    print("Installing shaftline into this folder. Only the first start waits for this.", file=sys.stderr, flush=True)
    draft = HERE / "installing"
    shutil.rmtree(draft, ignore_errors=True)
    try:
        draft.mkdir()
    except OSError:
        sys.exit(f"{HERE} cannot be written to. Copy it to this computer's disk, and start it there.")
    pip = [sys.executable, str(max(WHEELS.glob("pip-*.whl")) / "pip"), "--isolated", "--disable-pip-version-check"]
    options = ["--quiet", "--no-index", "--no-compile", "--find-links", str(WHEELS), "--target", str(draft)]
    wanted = f"shaftline[{','.join(served[VERSION])}]".removesuffix("[]")
    if subprocess.call([*pip, "install", *options, "--no-warn-conflicts", "--root-user-action=ignore", wanted]):
        sys.exit("The installation failed. Check that the folder was made for this system, and was copied whole.")
    draft.rename(INSTALLED)


def main() -> int:
    if not INSTALLED.exists():
        install()
    words = sys.argv[1:] or ["app", str(HERE / "trials")]
    variables = {**os.environ, "PYTHONPATH": str(INSTALLED), "PYTHONNOUSERSITE": "1"}
    process = subprocess.Popen([sys.executable, "-P", "-m", "shaftline", *words], env=variables)
    while True:
        try:
            return process.wait()
        except KeyboardInterrupt:
            continue  # the child has had it too, and a recorder needs time to finish


if __name__ == "__main__":
    sys.exit(main())
