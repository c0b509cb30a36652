"""The recorder's load with three bridges at 4000 samples a second."""

import subprocess
import tempfile
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import psutil
from long_recording import TANKER
from measuring import judge, shaftline

_SETTLING_S, _MEASURED_S = 40, 20  # the live view may have to compile first
_BRIDGE = '[[channel]]\nname = "{0}"\nmeasures = "torque"\ngauge_factor = 2.1\n'


@contextmanager
def served(ship: Path, key_file: Path) -> Iterator[str]:
    """Yields the address of a simulated node."""
    arguments = "--scenario", "steady", "--duration", 3600, "--serve", "udp://127.0.0.1:0", "--key-file", key_file
    with subprocess.Popen(shaftline("simulate", "--ship", ship, *arguments), stderr=subprocess.PIPE, text=True) as node:
        assert node.stderr
        try:
            yield next(word for line in node.stderr for word in line.split() if "udp://" in word).rstrip(".")
        finally:
            node.kill()


def recorder_load(folder: Path) -> None:
    ship, key_file = folder / "ship.toml", folder / "node.key"
    more = f"{_BRIDGE.format('second')}{_BRIDGE.format('third')}[simulator]\nsample_rate_hz = 4000\n"
    ship.write_text(TANKER.read_text(encoding="utf-8") + more, encoding="utf-8")
    for option in ("--no-live", "--live"):
        with served(ship, key_file) as url:
            arguments = "--ship", ship, "--node", url, "--key-file", key_file, "--out", folder / f"a{option}.shaft"
            command = shaftline("record", *arguments, option, "--duration", _SETTLING_S + _MEASURED_S + 2, "--strict")
            recorder = psutil.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
            time.sleep(_SETTLING_S)
            both = [recorder, *recorder.children(recursive=True)]  # the live view is a process of its own
            before_s = sum(sum(process.cpu_times()[:2]) for process in both)
            time.sleep(_MEASURED_S)
            percent = 100 * (sum(sum(process.cpu_times()[:2]) for process in both) - before_s) / _MEASURED_S
            if recorder.wait():
                raise RuntimeError("the recorder failed, or lost samples")
        judge(f"record {option}, 3 × 4000 a second", f"{percent:.1f} % of a core", "10 %", percent < 10)


def main() -> None:
    with tempfile.TemporaryDirectory() as name:
        recorder_load(Path(name))


if __name__ == "__main__":
    main()
