"""The shipped firmware on the real littlefs and FAT, over models of the flash and a card, and the real recorder.

One erase in 50 takes its worst time, and one card write in 200 stalls for half a second.
"""

import random

import pytest

from shaftline.node.link.probe import Probe
from shaftline.node.stored.download import download_log
from shaftline.node.stored.logs import list_logs
from shaftline.ship.file import load_ship
from shaftline_node import budget
from tests.model_link import ModelLink, between, checked_spans
from tests.recordings import KEY, KEY_TEXT

FASTEST = {"rate_hz": 4000, "bridges": 3}


@pytest.fixture
def record(tanker, tmp_path):
    """Returns the stretches that the recording has, with every sample checked."""
    return lambda link, *more: checked_spans(link.record(tmp_path / "a.shaft", load_ship(tanker), *more))


def test_eight_minutes_with_no_card_lose_nothing_and_drain_twice_as_fast_as_they_grew(tmp_path, record):
    seen = {}
    with ModelLink(tmp_path, is_down=between(60, 540)) as link:

        def watch(_):
            seen[int(link.elapsed_s)] = link.erases, link.recorder.reserves().get("model node")

        assert record(link, 600, watch) == [(0, 600)]
    assert seen[59][0] == link.erases_at_start, "the flash is written only in a blackout"
    assert seen[59][1].ride_out_s >= budget.ride_out_s(2000, 1) >= 480
    assert (seen[300][1].waiting_s, seen[300][1].ride_out_s) == pytest.approx(
        (240, seen[59][1].ride_out_s - 240), abs=2
    )
    drained_s = min(at_s for at_s, (_, reserves) in seen.items() if at_s > 540 and not reserves.waiting_s) - 540
    assert 480 / drained_s >= 2 and max(seen) > 540 + drained_s + 5, "while the recording goes on"
    assert seen[max(seen)][1].ride_out_s >= 480 and not seen[max(seen)][1].troubles


def test_a_minute_at_the_fastest_setting_with_no_card_loses_nothing(tmp_path, record):
    with ModelLink(tmp_path, is_down=between(5, 65), **FASTEST) as link:
        assert record(link, 75) == [(0, 75)]


def test_a_full_flash_keeps_what_it_has_and_the_gap_is_what_was_foretold(tmp_path, record):
    with ModelLink(tmp_path, {"spare_kb": 350}, is_down=between(3, 28), **FASTEST) as link:
        with Probe(link, KEY) as probe:
            ride_out_s = probe.status.storage.ride_out_s
        (_, lost_s), (found_s, end_s) = record(link, 30)
    assert 8 < ride_out_s < 15 and end_s == 30
    assert 25 - ride_out_s - 7 < found_s - lost_s <= 25 - ride_out_s


def test_a_card_takes_the_blackout_and_spares_the_flash(tmp_path, record):
    with ModelLink(tmp_path, {"card": True}, is_down=between(5, 25), **FASTEST) as link:
        assert record(link, 30) == [(0, 30)]
        assert link.erases == link.erases_at_start and link.recorder.reserves()["model node"].ride_out_s > 8 * 3600


@pytest.mark.parametrize(("card", "seed"), [(False, 1), (False, 2), (False, 3), (False, 4), (True, 5), (True, 6)])
def test_a_power_cut_loses_only_what_was_in_memory_and_bends_no_time(tmp_path, record, card, seed):
    """The cut is put off until the next write is under way."""
    cut_s = random.Random(seed).uniform(10, 13)
    first = {"card": card, "seed": seed, "cut_writing_s": cut_s}
    with ModelLink(tmp_path, first, {"card": card}, is_down=between(4, 23), **FASTEST) as link:
        (_, lost_s), (found_s, end_s) = record(link, 24)
        log, boots_s = link.log(), link.boots_s
        # The model's samples say when they were taken.
        errors_s = link.time_errors_s(tmp_path / "a.shaft")
    assert "cut in a write" in log and log.count("flash formatted") == 1
    sampled_s = boots_s[1] - link.off_s - link.started_s
    assert 0 < sampled_s - lost_s <= (2.0 if card else budget.ride_out_s(4000, 3, stored_kb=0) + 2)
    assert found_s < boots_s[1] + 2.5 - link.started_s and end_s == 24, "the new boot carries on keeping"
    assert abs(errors_s[1] - errors_s[0]) < 0.05


def test_a_card_that_is_slow_just_after_a_restart_is_waited_for(tmp_path, record):
    second = {"card": True, "events": [[2, "slow_card", 3]]}
    with ModelLink(tmp_path, {"card": True, "power_cut_s": 10}, second, is_down=between(4, 16.5)) as link:
        (_, lost_s), _ = record(link, 18)
    assert lost_s > 10 - link.started_s - 2 and any("too slow" in notice for notice in link.notices)


@pytest.mark.parametrize(("mishap", "said"), [({"events": [[11, "stall", 9]]}, "watchdog"), ({"fault_s": 11}, "reset")])
def test_what_was_spilled_survives_a_watchdog_and_a_crash(tmp_path, tanker, mishap, said):
    with ModelLink(tmp_path, mishap, {}, is_down=between(3, 25), **FASTEST) as link:
        out = link.record(tmp_path / "a.shaft", load_ship(tanker), 26, allows_traceback=True)
        assert said in link.log()
    # A crash leaves time to store the memory too.
    assert checked_spans(out)[0][1] > 11 - link.started_s - (0.5 if said == "reset" else 5)


@pytest.mark.parametrize(
    ("script", "told"),
    [
        ({"events": [[6.3, "pull_card", 0]]}, "pulled or faulty"),
        ({"events": [[6.3, "pull_card", 0], [13, "insert_card", 0]]}, "pulled or faulty"),
        ({"events": [[6, "slow_card", 100]]}, "too slow"),
        ({"card_free_kb": 1200}, "full"),
        ({"card": "blank"}, "not FAT32"),
    ],
)
def test_a_card_in_trouble_is_reported_and_the_flash_takes_over(tmp_path, record, script, told):
    with ModelLink(tmp_path, {"card": True, **script}, is_down=between(11, 18), **FASTEST) as link:
        assert record(link, 20) == [(0, 20)]
    assert any(f"The card is {told}." in notice for notice in link.notices)


def test_a_log_from_power_on_is_downloaded_and_read_from_the_card_alike(tmp_path, monkeypatch):
    first = {"card": True, "power_cut_s": 20.4}
    with ModelLink(tmp_path, first, {"card": True, "seed": 2}, log=True) as link:
        link.idle(26)
        with Probe(link, KEY) as probe:
            earlier, present = list_logs(probe)
            download_log(probe, earlier, tmp_path / "a.shaft", None)
        card = link.card_files()
    assert (earlier.number, earlier.places, present.number) == (1, ["card"], 2)
    (tmp_path / "node.key").write_text(KEY_TEXT)
    ((start_s, end_s),) = checked_spans(tmp_path / "a.shaft")
    assert start_s == 0 and 20.4 - 4 < end_s == earlier.duration_s
    assert checked_spans(card / "shaftline" / earlier.name) == [(0, end_s)]
