"""The recorder's load with three bridges at 4000 samples a second."""

import json
import re
import subprocess
import tempfile
import time
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing, contextmanager, suppress
from http.client import HTTPConnection, HTTPException
from pathlib import Path
from typing import IO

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


def busiest_ship(folder: Path) -> Path:
    more = f"{_BRIDGE.format('second')}{_BRIDGE.format('third')}[simulator]\nsample_rate_hz = 4000\n"
    (ship := folder / "ship.toml").write_text(TANKER.read_text(encoding="utf-8") + more, encoding="utf-8")
    return ship


def _fetch_pictures(said: IO[str]) -> None:
    """As the live page does, but with no browser beside the recorder."""
    address = next(found[1] for line in said if (found := re.search(r"http://([\d.:]+)", line)))
    version = 0
    with suppress(OSError, HTTPException), closing(HTTPConnection(address)) as page:
        while True:
            page.request("GET", f"/state?after={version}")
            version = json.load(page.getresponse())["version"]


def load_percents(ship: Path, out: Path, option: str, *, is_watched: bool) -> list[float]:
    """Of a core: the recorder's, and then that of its live view, which is a process of its own."""
    key_file, duration_s = out.with_suffix(".key"), _SETTLING_S + _MEASURED_S + 2
    with served(ship, key_file) as url:
        arguments = "--ship", ship, "--node", url, "--key-file", key_file, "--out", out, "--duration", duration_s
        command = shaftline("record", *arguments, option, "--no-open", "--strict")
        said = subprocess.PIPE if is_watched else subprocess.DEVNULL
        recorder = psutil.Popen(command, stdout=subprocess.DEVNULL, stderr=said, text=True)
        with ThreadPoolExecutor() as pool:
            page = pool.submit(_fetch_pictures, recorder.stderr) if is_watched else None
            time.sleep(_SETTLING_S)
            both = [recorder, *recorder.children(recursive=True)]
            before_s = [sum(process.cpu_times()[:2]) for process in both]
            time.sleep(_MEASURED_S)
            after_s = [sum(process.cpu_times()[:2]) for process in both]
            if (page and page.done()) or recorder.wait():
                raise RuntimeError("the recorder or its page failed, or samples were lost")
    return [100 * (end_s - start_s) / _MEASURED_S for start_s, end_s in zip(before_s, after_s, strict=True)]


def recorder_load(folder: Path) -> None:
    ship = busiest_ship(folder)
    for number, (option, is_watched) in enumerate((("--no-live", False), ("--live", False), ("--live", True))):
        percents = load_percents(ship, folder / f"{number}.shaft", option, is_watched=is_watched)
        what = f"record {option}{', its page open' * is_watched}, 3 × 4000 a second"
        found = f"{sum(percents):.1f} % of a core, {percents[0]:.1f} in the recorder's own process"
        if is_watched:  # the target is for recording, and this adds the drawing of ten pictures a second
            print(f"        {what}: {found}", flush=True)
        else:
            judge(what, found, "10 %", sum(percents) < 10)


def main() -> None:
    with tempfile.TemporaryDirectory() as name:
        recorder_load(Path(name))


if __name__ == "__main__":
    main()
