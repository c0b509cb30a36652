"""Fixtures that every folder of tests shares."""

import json
import os
import shutil
from contextlib import contextmanager
from dataclasses import dataclass
from importlib import resources
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

from shaftline.cli.main import main

ROOT = Path(__file__).parent.parent
os.environ["WAKEPY_FAKE_SUCCESS"] = "1"  # a test has no business with the desktop

settings.register_profile(
    "seeded", derandomize=True, deadline=None, database=None, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport():
    report = yield
    if report.skipped and os.environ.get("CI"):
        report.outcome, report.longrepr = "failed", f"No test may skip in CI: {report.longrepr}"
    return report


def pytest_collection_modifyitems(items):
    """A long test that started last would leave the other workers idle."""
    items.sort(key=lambda item: item.get_closest_marker("long") is None)


@dataclass
class Outcome:
    code: int
    out: str
    err: str


class Command:
    """Runs `shaftline` in this process."""

    def __init__(self, capsys):
        self._capsys = capsys

    def __call__(self, *arguments):
        self._capsys.readouterr()
        with pytest.raises(SystemExit) as ending:
            main([str(argument) for argument in arguments])
        return Outcome(ending.value.code or 0, *self._capsys.readouterr())

    def json(self, *arguments):
        outcome = self(*arguments, "--json")
        assert outcome.code == 0, outcome.err
        return json.loads(outcome.out, parse_constant=lambda word: pytest.fail(f"{word} in JSON"))

    def error(self, *arguments):
        """The message of a command that must refuse its input."""
        outcome = self(*arguments)
        assert (outcome.code, outcome.out) == (2, ""), outcome
        return outcome.err


@pytest.fixture
def shaftline(capsys):
    return Command(capsys)


@pytest.fixture(scope="session")
def examples():
    return Path(str(resources.files("shaftline") / "examples"))


@pytest.fixture(scope="session")
def tanker():
    """The example's ship without its line, for tests that need only the gauged section or bring their own."""
    return ROOT / "tests" / "ships" / "tanker.toml"


@pytest.fixture
def edited(tmp_path):
    """A copy of a text file with some of its text replaced, and more added at its end."""

    def edit(path, replacements=None, add=""):
        text = path.read_text(encoding="utf-8")
        for old, new in (replacements or {}).items():
            assert old in text
            text = text.replace(old, new)
        copy = tmp_path / f"edited-{len(list(tmp_path.glob('edited-*')))}{path.suffix}"
        copy.write_text(f"{text}\n{add}\n", encoding="utf-8")
        return copy

    return edit


@pytest.fixture(scope="session")
def measured():
    folder = ROOT.parent / "shared" / "data" / "measured"
    if not folder.is_dir():
        pytest.skip("other people's measured files are not beside this checkout")
    return folder


@pytest.fixture(scope="session")
def browser():
    from playwright.sync_api import sync_playwright

    program = next(filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome", "msedge"))), None)
    if program is None:
        pytest.skip("Chromium is not on the PATH")
    offline = ["--disable-background-networking", "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"]
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=program, args=offline)


@pytest.fixture
def open_page(browser):
    """Opens a report's path or a URL; fails on any console error or any request beyond it."""

    @contextmanager
    def opened(target, *, allowed_errors=(), **page_options):
        url = target.as_uri() if isinstance(target, Path) else target
        page, problems = browser.new_page(**page_options), []
        page.on("console", lambda message: message.type == "error" and problems.append(message.text))
        page.on("pageerror", lambda error: problems.append(str(error)))
        page.on(
            "request", lambda request: request.url.startswith((url, "data:", "blob:")) or problems.append(request.url)
        )
        try:
            page.goto(url)
            page.wait_for_selector("body[data-drawn]", timeout=60_000)
            yield page
        finally:
            page.close()
        assert not [problem for problem in problems if not any(allowed in problem for allowed in allowed_errors)]

    return opened


@dataclass
class Trial:
    recording: Path
    truth: object  # the simulator's own time, torque, speed and ship's speed


@pytest.fixture(scope="session")
def crash_astern(tanker, tmp_path_factory):
    import numpy as np

    from shaftline.ship.file import load_ship
    from shaftline.ship.particulars import Particulars
    from shaftline.simulator.sampler import Truth
    from shaftline.simulator.trial import simulate_trial

    path, parts = tmp_path_factory.mktemp("trial") / "crash-astern.shaft", []
    simulate_trial(Particulars(load_ship(tanker)), "crash-astern", path, on_truth=parts.append)
    return Trial(path, Truth(*map(np.concatenate, zip(*(vars(part).values() for part in parts), strict=True))))


@pytest.fixture
def simulated(shaftline, tanker, tmp_path):
    """Makes a short recording."""

    def make(scenario="steady", duration_s=5, ship=tanker, *more):
        out = tmp_path / f"simulated-{len(list(tmp_path.glob('simulated-*.shaft')))}.shaft"
        shaftline.json(
            "simulate", "--ship", ship, "--scenario", scenario, "--duration", duration_s, "--out", out, *more
        )
        return out

    return make
