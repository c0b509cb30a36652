import json
import multiprocessing
import os
import shutil
import sqlite3
import sys
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from pathlib import Path

import pytest

from shaftline.life.fleet import local
from shaftline.life.fleet.job import Done, Job, ShipText
from shaftline.signals.source import EVERYTHING
from tests.life.signals import Signal
from tests.processes import started

SAMPLES = Path(__file__).parents[2] / "samples"
HOSTILE = "</script><img src=x onerror=alert(1)>"


def test_ships_are_ranked_and_each_has_its_ledgers_result(shaftline, owner, tmp_path):
    fleet = shaftline.json("fleet", owner)
    assert [(ship["rank"], ship["ship"]) for ship in fleet["ships"]] == [(1, "Ceres"), (2, "Brisa"), (3, "Alba")]
    for ship in fleet["ships"]:
        folder, ledger = owner / ship["ship"], tmp_path / ship["ship"]
        shaftline.json("life", "add", ledger, *folder.rglob("*.csv"), "--ship", folder / "ship.toml")
        assert ship == shaftline.json("life", "show", ledger) | {"rank": ship["rank"], "imo_number": None}
    assert [line.split()[1] for line in shaftline("fleet", owner).out.splitlines()[1:4]] == ["Ceres", "Brisa", "Alba"]


def test_a_bad_file_is_reported_and_the_rest_go_on(shaftline, owner, simulated):
    sound = shaftline.json("fleet", owner)["ships"]
    (owner / "Alba" / "cut.shaft").write_bytes(simulated("steady", 1).read_bytes()[:20_000])
    (owner / "Brisa" / "words.csv").write_text("no numbers")
    (owner / "Ceres" / "ship.toml").write_text("[shaft]\nouter_diametre_mm = 3")
    Signal.swelling(0, 1).write(owner / "stray.csv")
    (owner / "notes.docx").touch()
    fleet = shaftline.json("fleet", owner, owner / "absent")
    assert [ship["damage"] for ship in fleet["ships"]] == [ship["damage"] for ship in sound[1:]]
    causes = ["cut off", "no rows of numbers", *["outer_diameter_mm"] * 3, "no such file", "ship.toml"]
    for failure, cause in zip(fleet["failed"], causes, strict=True):
        assert cause in failure["error"] and failure["path"] in failure["error"]
    assert fleet["passed_over"] == [str(owner / "notes.docx")] and not fleet["passes"]
    assert all("may be short" in ship["warnings"][0] and not ship["passes"] for ship in fleet["ships"])
    assert shaftline("fleet", owner, "--strict").code == 1
    assert "No file could be read" in shaftline.error("fleet", owner / "Ceres")


def test_a_second_run_reads_only_what_is_new(shaftline, owner, monkeypatch):
    first, read, run_job = shaftline.json("fleet", owner), [], local.run_job
    monkeypatch.setattr(local, "run_job", lambda job: read.append(job.path) or run_job(job))
    second = shaftline.json("fleet", owner)
    assert (second["ships"], second["files_read"], second["files_from_cache"], read) == (first["ships"], 0, 9, [])

    new = Signal.swelling(20, 5).write(owner / "Alba" / "new.csv")
    changed = Signal.swelling(21, 2).write(owner / "Alba" / "2026" / "0.csv")
    assert shaftline.json("fleet", owner)["files_read"] == 2 and sorted(read) == [str(changed), str(new)]

    ship = owner / "Brisa" / "ship.toml"
    ship.write_text(ship.read_text().replace("yield_strength_mpa = 420", "yield_strength_mpa = 400"))
    corrected = shaftline.json("fleet", owner)
    assert corrected["files_read"] == 3 and corrected["ships"] == shaftline.json("fleet", owner, "--no-cache")["ships"]


def test_a_damaged_row_of_the_cache_is_not_believed(shaftline, owner):
    first = shaftline.json("fleet", owner / "Alba")
    with closing(sqlite3.connect("shaftline-fleet.cache")) as connection, connection:
        connection.execute("UPDATE results SET entry_json = replace(entry_json, '\"damage\":', '\"damage\":-')")
    assert shaftline.json("fleet", owner / "Alba") == first


def test_recordings_bring_their_own_ship(shaftline, simulated, tanker, edited, tmp_path):
    other = edited(tanker, {'"50,000 DWT tanker"': '"Other"'})
    paths = [simulated("steady", 2), simulated("steady", 2, other)]
    copy = shutil.copy(paths[0], tmp_path / "z.shaft")
    fleet = shaftline.json("fleet", tmp_path)
    assert (fleet["recordings"], fleet["copies"]) == (2, [{"path": str(copy), "of": str(paths[0])}])
    assert fleet["simulated"] and "Other (simulated)" in shaftline("fleet", tmp_path).out

    corrected = edited(other, {"gauge_factor = 2.1": "gauge_factor = 2.0"})
    damages = {ship["ship"]: ship["damage"] for ship in shaftline.json("fleet", *paths, "--ship", corrected)["ships"]}
    assert list(damages.items()) == [
        ("Other", pytest.approx(shaftline.json("analyze", paths[1], "--ship", corrected)["damage"], rel=1e-11, abs=0)),
        ("50,000 DWT tanker", fleet["ships"][0]["damage"]),
    ]


def test_spawned_workers_give_what_one_process_gives_without_dask(shaftline, owner, monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    assert "shaftline[cluster]" in shaftline.error("fleet", owner, "--scheduler", "tcp://127.0.0.1:1")
    for path in owner.rglob("2.csv"):
        path.unlink()
    one, two = (shaftline.json("fleet", owner, "--no-cache", "--workers", count) for count in (1, 2))
    assert one == two and two["files_read"] == 6


def test_a_process_with_another_thread_is_not_forked():
    with ThreadPoolExecutor(1) as pool:
        assert not pool.submit(local.can_fork).result()


def test_the_commands_own_workers_give_the_same_and_leave_no_unsealed_log(shaftline, owner, simulated, tmp_path):
    shutil.copy(simulated("steady", 2), owner)
    shutil.copytree(SAMPLES / "card-2", owner / "log")
    shutil.copy(SAMPLES / "node-1.key", owner / "log")
    shutil.copy(SAMPLES / "ship-1.toml", owner / "log" / "ship.toml")
    (scratch := tmp_path / "scratch").mkdir()
    environment = os.environ | {"TMPDIR": str(scratch), "PYTHONPROFILEIMPORTTIME": "1"}
    with started("fleet", owner, "--no-cache", "--json", "--workers", 2, env=environment) as process:
        printed, imports = process.communicate()
    expected = shaftline.json("fleet", owner, "--no-cache", "--workers", 1)
    assert json.loads(printed) == expected and expected["files_read"] == 11
    assert not list(scratch.iterdir())
    if sys.platform == "linux":  # where workers are forked: a spawned one would load it again
        assert imports.count(" shaftline.life.fleet.job\n") == 1


def test_a_nodes_log_is_not_dated_by_when_it_was_read(shaftline):
    """Or the logs of two nodes, read together, would seem to overlap, and one would be left out."""
    added = shaftline.json("life", "add", "a.ledger", SAMPLES / "card-2", "--ship", SAMPLES / "ship-1.toml")
    assert added["samples"] == 2000
    assert [entry["start_utc"] for entry in shaftline.json("life", "show", "a.ledger", "--list")["entries"]] == [None]


def test_a_local_worker_that_is_killed_loses_nothing(owner, tanker):
    ship = ShipText(tanker.read_text(), "tanker")
    jobs = [Job(str(path), "", ship, True, EVERYTHING) for path in sorted(owner.rglob("*.csv"))[:3]]
    outcomes = local.run_locally(jobs, 2)
    first = next(outcomes)
    workers = multiprocessing.active_children()
    assert len(workers) == 2
    workers[0].kill()
    done = dict([first, *outcomes])
    assert done == dict(local.run_locally(jobs, 1)) and all(isinstance(outcome, Done) for outcome in done.values())


def test_options_that_cannot_work_are_refused(shaftline, owner, tmp_path):
    assert "--workers" in shaftline.error("fleet", owner, "--workers", 0)
    assert "tcp://HOST:PORT" in shaftline.error("fleet", owner, "--scheduler", "")
    table = next(owner.rglob("*.csv"))
    before = table.read_bytes()
    assert "not a shaftline fleet cache" in shaftline.error("fleet", owner, "--cache", table)
    assert "one of the inputs" in shaftline.error("fleet", owner, "--report", table, "--force")
    assert table.read_bytes() == before
    (tmp_path / "empty").mkdir()
    assert "found no recordings" in shaftline.error("fleet", tmp_path / "empty")
    unkept = shaftline.json(
        "fleet", table, "--ship", owner / "Alba" / "ship.toml", "--cache", tmp_path / "no" / "cache"
    )
    assert unkept["recordings"] == 1 and "--cache" in unkept["warnings"][0]


def test_the_report(shaftline, owner, tmp_path, open_page):
    ship = owner / "Ceres" / "ship.toml"
    ship.write_text(ship.read_text().replace("Ceres", HOSTILE))
    (owner / "Alba" / "bad.csv").write_text("no numbers")
    fleet = shaftline.json("fleet", owner, "--report", tmp_path / "a.html")
    with open_page(tmp_path / "a.html") as page:
        assert page.locator("table").first.locator("td:nth-child(2)").all_inner_texts() == [HOSTILE, "Brisa", "Alba"]
        assert "bad.csv" in page.inner_text("body") and not page.locator("img").count()
        drawn = page.evaluate("document.querySelector('.plot').data[0].x")
        assert drawn == pytest.approx([ship["damage"] for ship in fleet["ships"]], rel=1e-5, abs=0)


@pytest.mark.parametrize(
    ("name", "sizes_mb", "can_fork", "workers"),
    [
        ("a.csv", [1000] * 9, False, 6),
        ("a.SHAFT", [1000] * 12, False, 3),
        ("a.shaft", [1000] * 12, True, 6),
        ("a.shaft", [1000] + [100] * 11, True, 3),
        ("a.csv", [1] * 9, True, 1),
    ],
)
def test_the_usual_workers_fill_the_cores(monkeypatch, name, sizes_mb, can_fork, workers):
    monkeypatch.setattr(local, "core_count", lambda: 6)
    monkeypatch.setattr(local, "can_fork", lambda: can_fork)
    assert local.usual_workers([Job(name, f"{mb * 10**6} 0", None, False, EVERYTHING) for mb in sizes_mb]) == workers
