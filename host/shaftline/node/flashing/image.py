"""The files that go on a board."""

import json
import subprocess
import sys
from dataclasses import asdict, dataclass
from importlib.util import find_spec
from pathlib import Path

from shaftline_node import budget

from ...base.errors import InputError

PACKAGES = ("shaftline_wire", "shaftline_node", "shaftline_board")
MAIN = "main.py"
_NOT_FOR_THE_BOARD = (MAIN, "interfaces.py", "packing_numpy.py")


@dataclass(frozen=True)
class Wifi:
    name: str
    password: str
    client: bool
    udp_port: int


@dataclass(frozen=True)
class NodeSettings:
    key: bytes
    sample_rate_hz: int
    bridges: int
    gain: int
    wifi: Wifi | None
    log: bool = False  # to the card, from power-on
    node_number: int = 1

    def as_file(self) -> str:
        stored = {"version": budget.SETTINGS_VERSION, **asdict(self), "key": self.key.hex()}
        return json.dumps(stored, ensure_ascii=False)


def _folder_of(package: str) -> Path:
    """Found without importing it: the drivers only import on a board."""
    spec = find_spec(package)
    assert spec and spec.origin
    return Path(spec.origin).parent


def require_compiler() -> None:
    if find_spec("mpy_cross") is None:
        raise InputError("mpy-cross has no build for this computer. Flash from another.")


def main_script() -> bytes:
    """A wheel carries it inside the drivers' package; a checkout, beside it."""
    drivers = _folder_of("shaftline_board")
    return next(path for path in (drivers / MAIN, drivers.parent / MAIN) if path.exists()).read_bytes()


def compile_firmware(folder: Path, architecture: str) -> None:
    """Write each package to `folder` as .mpy files. The board lacks the memory to compile them and run."""
    for package in PACKAGES:
        (folder / package).mkdir()
        for source in sorted(_folder_of(package).glob("*.py")):
            if source.name not in _NOT_FOR_THE_BOARD:
                target = folder / package / source.with_suffix(".mpy").name
                options = [f"-march={architecture}", "-s", source.name, "-o", str(target), str(source)]
                done = subprocess.run([sys.executable, "-m", "mpy_cross", *options], capture_output=True, text=True)
                if done.returncode or not target.exists():
                    cause = done.stderr.strip()[-200:]
                    raise InputError(f"mpy-cross cannot compile {source.name} ({cause}). Install shaftline again.")
