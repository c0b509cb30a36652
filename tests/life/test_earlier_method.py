"""Entries that were counted before the overload rule was mended."""

import json
import sqlite3
import zlib
from contextlib import closing

import numpy as np
import pytest

from tests.life.signals import Signal


@pytest.fixture
def earlier(shaftline, tanker, ledger, tmp_path, swelling):
    """A ledger whose second entry is charged for noise as it then was, and its true damage."""
    peak = 120 * np.sin(np.linspace(0, np.pi, 2000)) + np.random.default_rng(0).normal(0, 0.2, 2000)
    paths = swelling.write(tmp_path / "calm.csv"), Signal(peak, 0 * peak).write(tmp_path / "peak.csv", has_speed=False)
    damage = shaftline.json("life", "add", ledger, *paths, "--ship", tanker)["damage"]
    with closing(sqlite3.connect(ledger)) as connection, connection:
        for identity, text, _ in connection.execute("SELECT * FROM entries").fetchall():
            entry = json.loads(text)
            del entry["count"]["method"]
            if entry["name"] == "peak.csv":
                entry["count"]["overloads"], entry["count"]["phases"][0]["damage"] = 300, 0.03
            text = json.dumps(entry)
            connection.execute("REPLACE INTO entries VALUES (?, ?, ?)", (identity, text, zlib.crc32(text.encode())))
    return damage


def test_they_are_marked_and_then_counted_again(shaftline, tanker, ledger, earlier):
    shown = shaftline.json("life", "show", ledger)
    assert shown["warnings"][0].startswith("peak.csv: counted by an earlier shaftline") and not shown["passes"]
    renewed = shaftline.json("life", "add", ledger, "--ship", tanker)
    assert (renewed["recounted"], renewed["damage"], renewed["overload_count"]) == (["peak.csv"], earlier, 0)


def test_one_that_is_lost_stays_marked_and_blocks_nothing(shaftline, ledger, earlier, tmp_path):
    (tmp_path / "peak.csv").unlink()
    added = shaftline.json("life", "add", ledger, Signal.swelling(1).write(tmp_path / "new.csv"))
    assert added["recordings"] == 3 and added["damage"] > earlier and "earlier shaftline" in added["warnings"][0]
