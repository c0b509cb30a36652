"""From a sample's instant to the screen, in Chromium; and the page's memory over an hour's data."""

import re
import shutil
import subprocess
import tempfile
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import numpy as np
from long_recording import TANKER, make_long_recording
from measuring import judge, shaftline
from playwright.sync_api import Browser, Frame, Page, sync_playwright
from recorder import busiest_ship, served

from shaftline.recording.reader import Recording

_PACE = 20
# The newest sample drawn, and the time of the frame after the one that painted it.
_WATCH = """() => {
    window.seen = [];
    new MutationObserver(() => {
        const newest = +document.body.dataset.drawn;
        requestAnimationFrame(() => requestAnimationFrame(() => window.seen.push([newest, Date.now() / 1000])));
    }).observe(document.body, { attributeFilter: ["data-drawn"] });
}"""


@contextmanager
def opened(browser: Browser, *arguments: object) -> Iterator[Page]:
    with subprocess.Popen(shaftline(*arguments, "--no-open"), stderr=subprocess.PIPE, stdin=subprocess.DEVNULL) as run:
        assert run.stderr
        page = browser.new_page(viewport={"width": 1366, "height": 768})
        try:
            page.goto(re.findall(r"http://\S+", run.stderr.readline().decode())[0])
            page.wait_for_selector("body[data-drawn]", timeout=120_000)
            yield page
        finally:
            page.close()
            run.kill()


def latency(browser: Browser, folder: Path) -> None:
    key_file = folder / "node.key"
    for ship, rate in ((TANKER, "1 × 2000"), (busiest_ship(folder), "3 × 4000")):
        out = folder / f"{ship.stem}.shaft"
        with (
            served(ship, key_file) as url,
            opened(browser, "record", "--ship", ship, "--node", url, "--key-file", key_file, "--out", out) as page,
        ):
            judge_latency(f"oldest new sample to screen, {rate} a second", page, out)


def judge_latency(what: str, page: Page | Frame, out: Path, watched_s: float = 30) -> None:
    """Of a live page that is showing the recording `out`."""
    page.wait_for_timeout(500 * watched_s)
    page.evaluate(_WATCH)
    page.wait_for_timeout(1000 * watched_s)
    newest_s, painted_s = np.array(page.evaluate("window.seen")).T
    with Recording(out) as recording:
        painted_s -= recording.start_utc_s()
    # The sample that waited longest is the one after the newest of the picture before.
    longest_ms = 1e3 * (painted_s[1:] - newest_s[:-1])[np.diff(newest_s) > 0]
    found = f"median {np.median(longest_ms):.0f} ms, worst {longest_ms.max():.0f} ms of {len(longest_ms)} pictures"
    judge(what, found, "250 ms", longest_ms.max() < 250)


def memory(browser: Browser, folder: Path) -> None:
    make_long_recording(folder / "hour.shaft", 3600)
    with opened(browser, "replay", folder / "hour.shaft", "--pace", _PACE) as page:
        session, heaps_mb, nodes = page.context.new_cdp_session(page), [], []
        session.send("Performance.enable")
        while page.get_attribute("body", "data-state") != "ended":
            time.sleep(600 / _PACE)
            session.send("HeapProfiler.collectGarbage")
            metrics = {entry["name"]: entry["value"] for entry in session.send("Performance.getMetrics")["metrics"]}
            heaps_mb.append(metrics["JSHeapUsedSize"] / 1e6)
            nodes.append(metrics["Nodes"])
    found = f"{', '.join(f'{heap_mb:.2f}' for heap_mb in heaps_mb)} MB; {min(nodes):.0f} to {max(nodes):.0f} nodes"
    judge(f"page's heap each ten minutes, at pace {_PACE}", found, "level", heaps_mb[-1] < 1.1 * heaps_mb[0])


@contextmanager
def chromium() -> Iterator[Browser]:
    program = next(filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome", "msedge"))), None)
    offline = ["--disable-background-networking", "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"]
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=program, args=offline)


def main() -> None:
    with tempfile.TemporaryDirectory() as name, chromium() as browser:
        latency(browser, Path(name))
        memory(browser, Path(name))


if __name__ == "__main__":
    main()
