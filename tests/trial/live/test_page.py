"""The live page in Chromium, served by the real commands."""

import http.client
import itertools
import json
import os
import re
import signal
import socket
import time
from contextlib import ExitStack, closing, contextmanager
from urllib.parse import urlsplit

import psutil
import pytest

from shaftline import analyze
from shaftline.node.link.keys import read_or_make_key
from shaftline.node.live.progress import Progress, recorder_alarms
from shaftline.trial import Feed, LiveServer, Status
from tests.model_board import free_port
from tests.processes import cable, served, started, wait_until
from tests.recordings import query

HOSTILE = "<img src=x onerror=alert(1)>"
posix_only = pytest.mark.skipif(os.name == "nt", reason="needs POSIX signals")


@contextmanager
def serving(*arguments, **options):
    with started(*arguments, **options) as process:
        lines = []
        while not (found := re.search(r"http://127\.0\.0\.1:\d+/", "".join(lines))):
            lines.append(process.stderr.readline())
            assert lines[-1], lines
        yield process, found[0]


@pytest.fixture
def record(tanker, tmp_path):
    files = "--key-file", tmp_path / "node.key", "--out", tmp_path / "a.shaft"
    return lambda url, *more, ship=tanker: ("record", "--ship", ship, "--node", url, *files, *more)


def ask(url, method, path, body=None, **headers):
    with closing(http.client.HTTPConnection(urlsplit(url).netloc, timeout=30)) as connection:
        connection.request(method, path, body, {name.replace("_", "-"): value for name, value in headers.items()})
        reply = connection.getresponse()
        return reply.status, reply.read().decode()


def number_in(page, name):
    return float(page.inner_text(f"#{name}").replace(",", "").replace("−", "-").removesuffix(" s"))


def wait_for(page, selector):
    page.wait_for_selector(selector, state="attached", timeout=60_000)


@posix_only
def test_values_move_marks_are_saved_and_a_dead_link_shows(tanker, edited, record, tmp_path, open_page):
    ship, url = edited(tanker, {'"50,000 DWT tanker"': f'"{HOSTILE}"'}), f"udp://127.0.0.1:{free_port()}"
    read_or_make_key(tmp_path / "node.key")
    with started(
        "simulate",
        "--ship",
        ship,
        "--scenario",
        "steady",
        "--duration",
        600,
        "--serve",
        url,
        "--key-file",
        tmp_path / "node.key",
    ) as node:
        node.stderr.readline()
        with (
            serving(*record(url, "--json", ship=ship)) as (recorder, address),
            open_page(address, allowed_errors=["net::ERR_"]) as page,  # its server ends while it is open
        ):
            wait_for(page, "[data-state=live] #speed:text-matches('^8[0-9]')")
            assert number_in(page, "torque") == pytest.approx(617, rel=0.1)
            assert re.fullmatch(r"continuous limit \d+", page.inner_text("#limit"))
            first = number_in(page, "clock"), page.locator("#torque-plot").screenshot()
            wait_until(lambda: number_in(page, "clock") > first[0] + 0.5)
            assert page.locator("#torque-plot").screenshot() != first[1]

            page.fill("#mark-name", HOSTILE)
            page.click("#mark")
            wait_for(page, "#marks:has-text('onerror')")
            page.keyboard.press("m")
            wait_for(page, "#marks:has-text('mark 2')")
            marks = query(tmp_path / "a.shaft", "SELECT name, time_s FROM marks")
            assert [name for name, _ in marks] == [HOSTILE, "mark 2"] and marks[0][1] > first[0]
            assert HOSTILE in page.inner_text("#ship") and not page.locator("img").count()

            node.send_signal(signal.SIGSTOP)
            wait_for(page, "[data-state=stale] #alarms:has-text('is silent')")
            assert [page.inner_text(f"#{name}") for name in ("state", "torque", "link")] == ["NO DATA", "–", "down"]
            assert page.inner_text("#ride-out").endswith("min") and page.inner_text("#battery-left").startswith("about")
            assert page.inner_text("#waiting").endswith("waiting")
            node.send_signal(signal.SIGCONT)
            wait_for(page, "[data-state=live]")

            (display,) = psutil.Process(recorder.pid).children()
            for process, state in ((psutil.Process(recorder.pid), "stale"), (display, "lost")):
                process.suspend()
                try:
                    wait_for(page, f"[data-state={state}] #torque:text-is('–')")
                finally:
                    process.resume()
            recorder.send_signal(signal.SIGINT)
            out, err = recorder.communicate(timeout=60)
    assert json.loads(out)["damage"] == analyze(tmp_path / "a.shaft")["damage"]
    assert re.search(r"LIVE \d+ s .*kN·m", err) and "No data for" in err


def test_a_replay_seeks_pauses_alarms_and_fits_a_phone(crash_astern, open_page):
    with (
        serving("replay", crash_astern.recording, "--from", 519) as (_, address),
        open_page(address, viewport={"width": 360, "height": 740}) as page,
    ):
        wait_for(page, "[data-state=replay] #alarms:has-text('continuous limit')")
        page.click("#pause")
        wait_for(page, "[data-state=paused]")
        assert page.evaluate("document.documentElement.scrollWidth") <= 360 and number_in(page, "speed") < -45

        page.locator("#seek").fill("60")
        wait_for(page, "[data-state=paused] #clock:text-is('60.0 s')")
        assert number_in(page, "speed") == pytest.approx(crash_astern.truth.speed_rpm[120_000], abs=1)
        assert number_in(page, "damage") == pytest.approx(analyze(crash_astern.recording, end=60)["damage"], rel=0.01)

        page.fill("#pace", "5000")
        page.click("#pause")
        wait_for(page, "[data-state=ended]")
        assert number_in(page, "damage") == pytest.approx(analyze(crash_astern.recording)["damage"], rel=0.01)


def test_a_view_that_lags_is_not_taken_for_a_dead_link():
    for recorded_s, state, level in ((40.0, "behind", "warning"), (30.0, "stale", "alarm")):
        status = Progress({1: 40.0}, recorded_s=recorded_s, taken_s=time.monotonic() + 1).status(30.0, has_ended=False)
        assert (status.state, [alarm.level for alarm in recorder_alarms(status, None)]) == (state, [level])


@pytest.mark.parametrize("name", ["Prøve 試運転.shaft", "not text \udce9.shaft"])
def test_any_file_s_name_reaches_the_page(name):
    feed = Feed("ship", name)
    feed.status = lambda: Status("waiting")
    server = LiveServer(feed, 0)
    server.server_close()
    assert json.loads(server.state(None, 0))["source"] == name


def test_the_names_of_marks_do_not_overlap(simulated, open_page):
    placing = """async () => {
        const { Plot } = await import("./live_plots.js");
        const canvas = document.getElementById("torque-plot");
        const marks = [0.1, 0.2, 10, 10.1, 10.1, 11, 29].map((time_s) => ({ time_s, name: `full astern ${time_s}` }));
        return new Plot(canvas, [0, 30], [0, 1]).marks(marks);
    }"""
    with serving("replay", simulated("steady", 5)) as (_, url), open_page(url) as page:
        placed = page.evaluate(placing)
    assert len(placed) >= 5 and min(one["start"] for one in placed) >= 0
    for one, other in itertools.permutations(placed, 2):
        assert one["top"] != other["top"] or not one["start"] <= other["start"] < one["start"] + one["width"]


def test_only_the_page_itself_can_post(simulated):
    path = simulated("steady", 30)
    with serving("replay", path) as (_, url):
        token = re.search(r'name="token" content="(\w+)"', ask(url, "GET", "/")[1])[1]
        own, mark = {"X_Shaftline_Token": token}, json.dumps({"name": "x"})
        for headers in (
            {},
            {"X_Shaftline_Token": "0" * 32},
            own | {"Origin": "http://other.example"},
            own | {"Origin": "null"},
            own | {"Sec_Fetch_Site": "cross-site"},
            own | {"Host": "other.example", "Origin": "http://other.example"},
        ):
            assert ask(url, "POST", "/mark", mark, **headers)[0] == 403
        assert ask(url, "GET", "/", Host="127.0.0.1.other.example")[0] == 403
        for body in ("{", "[]", '{"name": 1}', json.dumps({"name": "x" * 201}), "[" * 4000):
            assert ask(url, "POST", "/mark", body, **own)[0] == 400
        for body in ('{"pace": 0}', '{"pace": NaN}', '{"seek_s": []}'):
            assert ask(url, "POST", "/replay", body, **own)[0] == 400
        assert not query(path, "SELECT * FROM marks")
        assert ask(url, "POST", "/mark", mark, **own)[0] == 200
    assert query(path, "SELECT name FROM marks") == [("x",)]


def test_browsers_that_hang_cost_no_sample(tanker, record, tmp_path):
    with (
        served(tanker, tmp_path / "node.key") as node,
        serving(*record(node, "--duration", 4, "--json")) as (recorder, url),
        ExitStack() as stack,
    ):
        for index in range(40):
            browser = stack.enter_context(socket.create_connection(("127.0.0.1", urlsplit(url).port)))
            browser.sendall(b"GET /state HTTP/1.1\r\nHost: localhost\r\n\r\n" * 200 if index % 2 else b"GET /sta")
        result = json.loads(recorder.communicate(timeout=90)[0])
    assert (result["samples"], result["missing_samples"]) == (8000, 0)


@pytest.mark.parametrize("kind", ["udp", "serial"])
def test_a_typed_mark_and_the_ship_s_speed_are_recorded(tanker, record, tmp_path, kind):
    sentence, port, out = b"$GPVTG,213.66,T,,M,9.4,N,,K,A*1E", free_port(), tmp_path / "a.shaft"
    with (
        served(tanker, tmp_path / "node.key") as node,
        cable() as (keyboard, terminal),
        cable() as (talker, device),
        open(terminal) as stdin,
        socket.socket(socket.AF_INET, socket.SOCK_DGRAM) as sender,
    ):
        nmea = f"udp://127.0.0.1:{port}" if kind == "udp" else f"serial://{device}"

        def is_stored():
            sender.sendto(sentence + b"\r\n", ("127.0.0.1", port))
            os.write(talker.fileno(), b"noise\xff$GPVTG,1,T,,M,99,N,,K,A*00\r\n" + sentence + b"\r\n")
            return query(out, "SELECT DISTINCT sentence FROM nmea")

        with serving(*record(node, "--nmea", nmea), stdin=stdin):
            assert wait_until(is_stored) == [(sentence.decode(),)]
            os.write(keyboard.fileno(), b"full astern\n")
            assert wait_until(lambda: query(out, "SELECT name FROM marks")) == [("full astern",)]
