"""Correcting a ledger, and keeping it safe."""

import os
import shutil
import sqlite3
import subprocess
import sys
from contextlib import closing
from pathlib import Path

import pytest

from shaftline.life.ledger import update as keeping
from shaftline.ship.file import load_ship
from tests.life.signals import Signal
from tests.life.test_counting import same

SAMPLE = Path(__file__).parent.parent / "samples" / "ledger-1.ledger"
HOSTILE = "</script><img src=x onerror=alert(1)>'); DROP TABLE entries; --"
# Dies with the ledger's pages half written: a small cache makes SQLite spill them before the commit.
KILLED_IN_WRITING = """
import os, sqlite3, sys
from shaftline.cli.main import main
connect = sqlite3.connect
def doomed(*arguments, **options):
    connection = connect(*arguments, **options)
    connection.execute("PRAGMA cache_size = 1")
    connection.set_trace_callback(lambda statement: "INSERT INTO shaft" in statement and os.kill(os.getpid(), 9))
    return connection
sqlite3.connect = doomed
main(sys.argv[1:])
"""


@pytest.fixture
def corrected(tanker, edited):
    return edited(tanker, {"gauge_factor = 2.1": "gauge_factor = 2.0"})


@pytest.fixture
def two(shaftline, simulated, tanker, ledger):
    """Recordings that the ledger holds."""
    paths = [simulated("steady", 2, tanker, "--seed", seed) for seed in (1, 2)]
    shaftline.json("life", "add", ledger, *paths, "--ship", tanker, "--voyage", "First")
    return paths


def test_a_corrected_ship_file_recalculates_the_history(shaftline, two, ledger, corrected, life_of):
    before = shaftline.json("life", "show", ledger)["damage"]
    after = shaftline.json("life", "add", ledger, "--ship", corrected)
    assert after["damage"] == life_of(two, ship=corrected)["damage"] > 1.2 * before
    assert after["recounted"] == [path.name for path in two] and after["voyages"][0]["name"] == "First"
    assert shaftline.json("life", "show", ledger)["damage"] == after["damage"]


def test_a_recording_that_has_moved_stops_a_recalculation_until_it_is_named(
    shaftline, two, ledger, corrected, life_of, tmp_path
):
    expected, before = life_of(two, ship=corrected)["damage"], ledger.read_bytes()
    moved = two[1].rename(tmp_path / "moved.shaft")
    message = shaftline.error("life", "add", ledger, "--ship", corrected)
    assert f"{two[1]}: no such file" in message and "--keep-missing" in message
    shutil.copy(two[0], two[1])
    assert "no longer holds the samples" in shaftline.error("life", "add", ledger, "--ship", corrected)
    assert ledger.read_bytes() == before
    assert shaftline.json("life", "add", ledger, moved, "--ship", corrected)["damage"] == expected


def test_a_lost_recording_can_keep_its_damage_and_is_marked(shaftline, two, ledger, corrected, simulated, tmp_path):
    before = shaftline.json("life", "show", ledger)
    hidden = two[1].rename(tmp_path / "hidden")
    assert shaftline.json("life", "show", ledger) == before
    shaftline.json("life", "add", ledger, "--ship", corrected, "--keep-missing")
    kept = shaftline.json("life", "add", ledger, simulated("run-up", 2))
    assert kept["recordings"] == 3 and kept["damage"] > before["damage"] and not kept["passes"]
    assert kept["warnings"][0].startswith(f"{two[1].name}: counted with an earlier ship file")
    assert shaftline.json("life", "add", ledger, hidden)["passes"]


def test_a_ledger_and_its_recordings_can_move_together(shaftline, two, ledger, corrected, tmp_path):
    (ashore := tmp_path / "ashore").mkdir()
    for path in [*two, ledger]:
        path.rename(ashore / path.name)
    assert len(shaftline.json("life", "add", ashore / ledger.name, "--ship", corrected)["recounted"]) == 2


def test_a_change_that_leaves_the_damage_alone_needs_no_recording(shaftline, two, ledger, tanker, edited):
    before = shaftline.json("life", "show", ledger)
    for path in two:
        path.unlink()
    after = shaftline.json("life", "add", ledger, "--ship", edited(tanker, {"years = 30": "years = 15 # shorter"}))
    assert (after["damage"], after["life_used_hours"]) == (before["damage"], same(before["life_used_hours"] / 2))


def test_an_overlap_with_a_lost_file_is_refused(shaftline, swelling, tanker, ledger, tmp_path):
    shaftline.json("life", "add", ledger, swelling.write(tmp_path / "b.csv", 20), "--ship", tanker)
    (tmp_path / "b.csv").unlink()
    earlier = swelling.write(tmp_path / "a.csv", 0, 30)
    assert "an overlap has changed" in shaftline.error("life", "add", ledger, earlier, "--keep-missing")


def test_another_ships_file_is_refused(shaftline, two, ledger, tanker, edited):
    other = edited(tanker, {'50,000 DWT tanker"': 'Other"'})
    assert "--force" in shaftline.error("life", "add", ledger, "--ship", other)
    assert shaftline.json("life", "add", ledger, "--ship", other, "--force")["ship"] == "Other"


def test_removing_gives_back_what_was_overlapped(shaftline, swelling, life_of, tanker, ledger, tmp_path):
    first, second = swelling.write(tmp_path / "a.csv", 0, 30), swelling.write(tmp_path / "b.csv", 20)
    shaftline.json("life", "add", ledger, first, second, "--ship", tanker)
    assert "no recording is called" in shaftline.error("life", "remove", ledger, "c.csv")
    shaftline.json("life", "remove", ledger, "a.csv")
    left = shaftline.json("life", "show", ledger)
    assert left == life_of([second])
    assert shaftline.json("life", "remove", ledger, left["entries"][0]["id"])["damage"] == 0
    assert "holds no recordings" in shaftline("life", "show", ledger, "--report", tmp_path / "a.html").out


def test_a_bad_input_adds_nothing(shaftline, swelling, tanker, ledger, tmp_path):
    (bad := tmp_path / "bad.csv").write_text("no numbers here")
    message = shaftline.error("life", "add", ledger, swelling.write(tmp_path / "a.csv", 0, 2), bad, "--ship", tanker)
    assert "bad.csv" in message and not ledger.exists()


def test_a_killed_add_leaves_no_trace(shaftline, swelling, tanker, ledger, tmp_path):
    shaftline.json("life", "add", ledger, swelling.write(tmp_path / "a.csv", 0, 10), "--ship", tanker)
    more = [Signal.swelling(seed, 10).write(tmp_path / f"{seed}.csv") for seed in range(1, 6)]
    before, files = ledger.read_bytes(), sorted(tmp_path.iterdir())
    command = [sys.executable, "-c", KILLED_IN_WRITING, "life", "add", ledger, *more]
    ending = subprocess.run(command, capture_output=True, check=False)
    assert ending.returncode in (-9, 9) and ledger.read_bytes() != before
    assert shaftline.json("life", "show", ledger)["recordings"] == 1
    assert (ledger.read_bytes(), sorted(tmp_path.iterdir())) == (before, files)
    assert shaftline.json("life", "add", ledger, *more)["recordings"] == 6


def test_two_adds_at_once_lose_nothing(shaftline, tanker, ledger, tmp_path):
    slow, quick = (Signal.swelling(seed, 5).write(tmp_path / f"{seed}.csv") for seed in (1, 2))

    def meanwhile(_share):
        if not ledger.exists():
            shaftline.json("life", "add", ledger, quick, "--ship", tanker)

    keeping.add(ledger, keeping.Addition([slow], load_ship(tanker)), meanwhile)
    assert shaftline.json("life", "show", ledger)["recordings"] == 2


def test_what_is_not_a_ledger_is_left_alone(shaftline, simulated, swelling, tanker, ledger, tmp_path):
    recording, table = simulated("steady", 1), swelling.write(tmp_path / "a.csv", 0, 2)
    for path in (recording, table):
        before = path.read_bytes()
        assert "not a shaftline ledger" in shaftline.error("life", "add", path, recording, "--ship", tanker)
        assert path.read_bytes() == before
    assert "no such ledger" in shaftline.error("life", "show", ledger) and not ledger.exists()
    assert "--ship" in shaftline.error("life", "add", ledger, recording)
    assert "--start" in shaftline.error("life", "add", ledger, table, "--ship", tanker, "--start", "Tuesday")


@pytest.mark.parametrize(
    ("statement", "words"),
    [
        ("UPDATE entries SET entry_json = replace(entry_json, 'e-23', 'e-13')", "checksum"),
        ("DELETE FROM entries WHERE rowid = 1", "entries of"),
        ("DROP TABLE shaft", "damaged"),
        ("PRAGMA user_version = 2", "newer"),
    ],
)
def test_a_damaged_ledger_gives_no_total(shaftline, ledger, statement, words):
    with closing(sqlite3.connect(shutil.copy(SAMPLE, ledger))) as connection, connection:
        connection.execute(statement)
    assert words in shaftline.error("life", "show", ledger)


def test_a_ledger_that_is_cut_off_gives_no_total(shaftline, ledger):
    ledger.write_bytes(SAMPLE.read_bytes()[:-5000])
    assert "damaged" in shaftline.error("life", "show", ledger)


def test_the_frozen_ledger_still_knows_its_recordings(shaftline, tanker, ledger, tmp_path):
    """It holds the rows of ledger-1.csv, as two tables that overlap."""
    table = SAMPLE.with_suffix(".csv")
    life = shaftline.json("life", "show", shutil.copy(SAMPLE, ledger))
    assert (life["recordings"], [voyage["name"] for voyage in life["voyages"]]) == (2, ["Outward", "Home"])
    assert life["damage"] == same(shaftline.json("analyze", table, "--ship", tanker)["damage"])
    (tmp_path / "first.csv").write_text("\n".join(table.read_text().replace(",", ";").splitlines()[:201]) + "\n")
    assert shaftline.json("life", "add", ledger, tmp_path / "first.csv")["already_held"] == ["first.csv"]
    whole = shaftline.json("life", "add", ledger, table)
    assert (whole["recordings"], whole["damage"]) == (1, same(life["damage"]))


def test_names_of_any_kind_are_kept(shaftline, swelling, tanker, ledger, tmp_path):
    name = os.fsdecode(b"\xbd\xc3\xbf\xee.csv") if sys.platform == "linux" else "시운전.csv"
    shaftline.json("life", "add", ledger, swelling.write(tmp_path / name, 0, 2), "--ship", tanker, "--voyage", "울산")
    assert shaftline.json("life", "show", ledger)["entries"][0]["voyage"] == "울산"


def test_the_report(shaftline, two, ledger, tmp_path, open_page):
    shaftline.json("life", "add", ledger, two[1], "--voyage", HOSTILE)
    life = shaftline.json("life", "show", ledger, "--report", tmp_path / "a.html")
    with open_page(tmp_path / "a.html") as page:
        assert "Simulated data" in page.inner_text("header")
        assert HOSTILE in page.inner_text("body") and not page.locator("img").count()
        drawn = page.evaluate("document.querySelector('.plot').data[0].y")
        assert drawn == sorted(drawn) and drawn[-1] == pytest.approx(life["damage"], rel=1e-5, abs=0)
    assert "--force" in shaftline.error("life", "show", ledger, "--report", tmp_path / "a.html")
    assert "never replaced" in shaftline.error("life", "show", ledger, "--report", ledger, "--force")
    assert "(simulated data)" in shaftline("life", "show", ledger, "--list").out
