"""Who gets nowhere. Every request goes to an app that the test has started on loopback."""

import json
import shutil
import socket
from contextlib import suppress
from urllib.parse import quote, urlsplit

import psutil
import pytest

from shaftline.app import uploads
from tests.app.driving import app_thread, ask, token_of
from tests.processes import wait_until
from tests.recordings import query

SECRET = "what lies outside"


@pytest.fixture
def app(tmp_path, tanker):
    (tmp_path / "trials" / "one").mkdir(parents=True)
    (tmp_path / "outside.csv").write_text(SECRET)
    shutil.copy(tanker, tmp_path / "trials" / "one" / "ship.toml")
    with app_thread(tmp_path / "trials", "one") as client:
        yield client


def listening():
    return {one.laddr for one in psutil.Process().net_connections("tcp") if one.status == psutil.CONN_LISTEN}


def test_another_site_and_a_request_without_the_secret(app, tmp_path):
    assert ("127.0.0.1", urlsplit(app.url).port) in listening()
    files_at = app.url + app("about")["files_at"]
    strangers = [
        {"Origin": "http://other.example"},
        {"Origin": "null"},
        {"Sec_Fetch_Site": "cross-site"},
        {"Sec_Fetch_Site": "same-site"},
        {"Host": "other.example", "Origin": "http://other.example"},
        {"Host": "127.0.0.1.other.example"},
    ]
    for headers in ({}, {"X_Shaftline_Token": "0" * 32}, *(app.own | stranger for stranger in strangers)):
        for method, path in (
            ("POST", "api/new-trial"),
            ("POST", "api/trials"),
            ("PUT", "api/upload?trial=one&name=a.csv"),
            ("POST", "live/tx/mark"),
        ):
            assert ask(app.url + path, method, json.dumps({"name": "made"}), **headers)[0] == 403
    for stranger in strangers:
        assert ask(f"{files_at}?trial=one&name=ship.toml", **stranger)[0] == 403
        assert ask(f"{app.url}live/tx/state", **stranger)[0] == 403
    assert ask(app.url, Host="other.example")[0] == 403
    assert ask(f"{app.url}file/{'0' * 32}?trial=one&name=ship.toml")[0] == 403
    assert ask(f"{files_at}?trial=one&name=ship.toml")[0] == 200
    assert [path.name for path in (tmp_path / "trials").rglob("*")] == ["one", "ship.toml"]


def link_out(tmp_path):
    with suppress(OSError):
        (tmp_path / "trials" / "one" / "link.csv").symlink_to(tmp_path / "outside.csv")
        (tmp_path / "trials" / "linked").symlink_to(tmp_path, target_is_directory=True)
    if not (tmp_path / "trials" / "linked").is_symlink():
        pytest.skip("this user may not make links")
    return ["link.csv"], ["linked"]


@pytest.mark.parametrize("by_links", [False, True])
def test_no_path_leaves_the_folder(app, tmp_path, by_links):
    outside, files_at = tmp_path / "outside.csv", app.url + app("about")["files_at"]
    names = ["../../outside.csv", "..\\..\\outside.csv", str(outside), "..", "C:x", "a\0", "NUL"]
    names, trials = link_out(tmp_path) if by_links else (names, ["..", str(tmp_path), "one/../.."])
    before = sorted(tmp_path.rglob("*"))
    for name in names:
        assert ask(f"{files_at}?trial=one&name={quote(name)}")[0] == 400
        assert "refused" in ask(f"{app.url}api/upload?trial=one&name={quote(name)}", "PUT", "x", **app.own)[1]
        assert "refused" in app.start("a", "analyze", name)
        assert "refused" in app.start("a", "life show", name) or name == "link.csv"
        assert "refused" in app("save-ship", copy_of="one", file=name)
        for option in ("ship", "report", "out", "key_file", "ship_speed"):
            assert "refused" in app.start("a", "analyze", "ship.toml", **{option: name})
    for trial in trials:
        assert ask(f"{files_at}?trial={quote(trial)}&name=outside.csv")[0] == 400
        assert "refused" in app("trial", trial=trial)
    for path in ("../../outside.csv", "..%2f..%2fsite.py", "live/tx/../../../site.py", "..%5csite.py"):
        assert ask(app.url + path)[0] == 404
    for options in ({"shaft": f"a;input={outside}"}, {"force": True}, {"stop_file": "x"}, {"port": str(outside)}):
        assert "refused" in app.start("a", "analyze", "ship.toml", **options)
    assert "refused" in app.start("a", "fleet") and "refused" in app.start("../a", "criteria")
    assert [trial["name"] for trial in app("trials")["trials"]] == ["one"]
    assert [file["name"] for file in app("trial")["files"]] == ["ship.toml"]
    assert [path for path in sorted(tmp_path.rglob("*")) if ".shaftline-app" not in path.parts] == before
    assert outside.read_text() == SECRET


def test_uploads_have_a_limit_and_replace_nothing(app, tmp_path, monkeypatch):
    def put(name, body, **headers):
        return ask(f"{app.url}api/upload?trial=one&name={name}", "PUT", body, **app.own, **headers)

    monkeypatch.setattr(uploads, "MAX_UPLOAD_BYTES", 1000)
    assert put("a.csv", "x" * 1001)[0] == put("a.csv", iter([b"x"]))[0] == 413
    assert [json.loads(put("a.csv", text)[1])["name"] for text in "12"] == ["a.csv", "a-2.csv"]
    assert (tmp_path / "trials" / "one" / "a.csv").read_text() == "1"
    for body in ("{", "[]", "[" * 100_000):
        assert ask(f"{app.url}api/trial", "POST", body, **app.own)[0] == 400
    assert "refused" in app("start", step=[]) and "refused" in app("window", plot="..", from_s=0, to_s=1, columns=9)


def test_a_dropped_page_is_not_the_app_s_own(app, tmp_path, browser):
    script = "fetch('/').then(() => document.title = 'read', () => document.title = 'refused')"
    (tmp_path / "trials" / "one" / "a.html").write_text(f"<script>{script}</script>")
    with browser.new_page() as page:
        page.goto(f"{app.url}{app('about')['files_at']}?trial=one&name=a.html")
        assert wait_until(page.title) == "refused" and page.evaluate("origin") == "null"
    assert "not a shaftline report" in (app.start("pdf", "pdf", "a.html") and app.ended("pdf"))["error"]


TWIN_SCREWS = """
[[channel]]
name = "starboard"
shaft = "Starboard"
measures = "torque"
gauge_factor = 2.1
node = 2

[[channel]]
name = "thrust"
measures = "thrust"
gauge_factor = 2.1
"""


def test_a_phone_watches_every_bridge_and_marks_and_can_do_no_more(app, tmp_path, open_page):
    trial = tmp_path / "trials" / "one"
    ship = (trial / "ship.toml").read_text().replace('measures = "torque"', 'shaft = "Port"\nmeasures = "torque"')
    (trial / "ship.toml").write_text(ship + TWIN_SCREWS)
    before = listening()
    assert app("trial")["phone"] is None and "refused" in app("phone", address="0.0.0.0") and listening() == before
    app("phone", address="127.0.0.1")
    phone = app("trial")["phone"]["url"]
    root, secret = phone.rstrip("/").rsplit("/", 1)
    assert len(secret) >= 20 and len(listening() - before) == 1

    app.start("rehearse", "rehearse")
    wait_until(lambda: "at rest" in "".join(app.job("rehearse")["lines"]), 120)
    app("telegraph", order="ahead")
    app.start("trial.shaft.record", "record")
    assert "busy" in app.start("trial.shaft.selftest.1", "selftest")["refused"]
    with open_page(phone, viewport={"width": 360, "height": 740}) as page:
        page.wait_for_selector(r"#total-power:text-matches('\\d')", timeout=60_000)
        rows = page.locator("#bridges tr").evaluate_all("rows => rows.map(row => row.innerText.split('\\t'))")[1:]
        assert [row[0].strip() for row in rows] == ["Port: torque", "Starboard: starboard", "thrust", "All shafts"]
        port, starboard, total = (float(cell.replace(",", "")) for cell in (rows[0][3], rows[1][3], rows[3][1]))
        assert total == pytest.approx(port + starboard, rel=0.01)
        page.get_by_role("button", name="thrust").click()
        page.wait_for_selector("#torque-name:text-is('Bridge, mV/V')")
        page.click("#mark")
        page.wait_for_selector("#marks:has-text('mark 1')")
        assert page.evaluate("document.documentElement.scrollWidth") <= 360

    own, stop = {"X_Shaftline_Token": token_of(phone)}, json.dumps({"trial": "one", "slot": "trial.shaft.record"})
    for path in ("/", "/state", f"/{'A' * len(secret)}/", f"/{secret[:-1]}/state", f"/{secret}/app.html"):
        assert ask(root + path)[0] == 404
    for url in (f"{root}/api/stop", f"{phone}api/stop", f"{phone}../api/stop", f"{phone}stop", f"{phone}replay"):
        assert {ask(url, "POST", stop, **headers)[0] for headers in (own, app.own)} <= {403, 404, 405}
    assert ask(f"{app.url}api/stop", "POST", stop, **own)[0] == ask(f"{phone}mark", "POST", "{}")[0] == 403
    assert "Stop it first" in app.start("trial.shaft.record", "criteria")["refused"]
    assert app.job("trial.shaft.record")["state"] == "running" and not app.job("trial.shaft.record")["is_stopping"]

    app("phone")
    with pytest.raises(ConnectionError):
        socket.create_connection(("127.0.0.1", urlsplit(phone).port))
    app("stop", slot="trial.shaft.record")
    assert app.ended("trial.shaft.record")["result"]["missing_samples"] == 0
    assert query(trial / "trial.shaft", "SELECT name FROM marks") == [("mark 1",)]
