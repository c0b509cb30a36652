"""The app in Chromium: from a sample to the screen through its relay, and any zoom of a day's record.

`python benchmarks/app.py 0.2` takes a record of so many hours instead.
"""

import re
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import numpy as np
from live_page import chromium, judge_latency
from long_recording import make_long_recording
from measuring import judge, shaftline
from playwright.sync_api import Browser, Page

# From a key to the frame after the one that painted the new view. Null if the view could not change.
_ZOOM = """(key) => new Promise((resolve) => {
    const [plot, began] = [document.querySelector(".plot"), performance.now()];
    const before = plot.dataset.view;
    new MutationObserver((_, observer) => {
        observer.disconnect();
        const took = () => resolve(plot.dataset.view === before ? null : performance.now() - began);
        requestAnimationFrame(() => requestAnimationFrame(took));
    }).observe(plot, { attributeFilter: ["data-view"] });
    plot.dispatchEvent(new KeyboardEvent("keydown", { key }));
})"""
_LEVELS = 13  # each a quarter of the last, from a day to eight samples


@contextmanager
def opened(browser: Browser, folder: Path, place: str = "") -> Iterator[Page]:
    with subprocess.Popen(shaftline("app", folder, "--no-open"), stderr=subprocess.PIPE, text=True) as app:
        assert app.stderr
        page = browser.new_page(viewport={"width": 1366, "height": 768})
        page.set_default_timeout(900_000)
        try:
            page.goto(re.findall(r"http://\S+", app.stderr.readline())[0] + place)
            yield page
        finally:
            page.close()
            app.terminate()


def latency(browser: Browser, folder: Path, watched_s: float) -> None:
    with opened(browser, folder) as page:
        for name in ("Rehearse", "Ahead", "Record"):
            page.get_by_role("button", name=name, exact=True).click()
        page.frame_locator("iframe").locator("body[data-drawn]").wait_for()
        recording = folder / "Rehearsal" / "trial.shaft"
        judge_latency("oldest new sample to the app's screen", page.frames[1], recording, watched_s)
        for name in ("Stop recording", "Yes, stop", "End the rehearsal"):
            page.get_by_role("button", name=name, exact=True).click()
        page.get_by_role("button", name="Start the simulated ship").wait_for()


def zoom(browser: Browser, folder: Path, hours: float) -> None:
    folder.mkdir()
    samples = make_long_recording(folder / "day.shaft", round(3600 * hours))
    began_s = time.perf_counter()
    with opened(browser, folder, "#/analyse/") as page:
        page.wait_for_selector(".plot[data-view]")
        size_mb = sum(path.stat().st_size for path in folder.glob(".shaftline-app/plots/*/*")) / 1e6
        print(
            f"        {samples:,} samples: first plot in {time.perf_counter() - began_s:.1f} s, {size_mb:.0f} MB kept"
        )
        keys = ["+", "ArrowRight", "ArrowLeft", "ArrowLeft"] * _LEVELS
        times_ms = [page.evaluate(_ZOOM, key) for key in keys]
        assert "Every sample" in page.inner_text(".plot")
        times_ms += [page.evaluate(_ZOOM, key) for key in ["-"] * (_LEVELS // 2) + ["Home"]]
    took_ms = np.array([one for one in times_ms if one is not None])
    found = f"median {np.median(took_ms):.0f} ms, worst {took_ms.max():.0f} ms of {len(took_ms)} views"
    judge(f"zoom of {hours:g} h, from the key to the screen", found, "200 ms", took_ms.max() < 200)


def main() -> None:
    hours = float(sys.argv[1]) if sys.argv[1:] else 24.0
    with tempfile.TemporaryDirectory() as name, chromium() as browser:
        latency(browser, Path(name) / "live", 30 if hours >= 24 else 6)
        zoom(browser, Path(name) / "day", hours)


if __name__ == "__main__":
    main()
