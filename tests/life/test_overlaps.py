"""No sample is counted twice, and nothing new is taken for a copy."""

import shutil
import sqlite3
from contextlib import closing

import pytest

from shaftline.recording.notes import Calibration
from shaftline.recording.writer import RecordingWriter
from tests.life.signals import RATE_HZ, Signal
from tests.life.test_counting import same
from tests.recordings import Bench, as_format_1


def altered(path, copy, *statements):
    """A copy that passes for a real node's recording."""
    as_format_1(shutil.copy(path, copy))
    with closing(sqlite3.connect(copy)) as connection, connection:
        for statement in ("UPDATE streams SET simulated = 0", *statements):
            connection.execute(statement)
    return copy


def test_a_recording_counts_once_under_any_name_and_with_new_marks(shaftline, simulated, tanker, ledger, tmp_path):
    original = simulated("steady", 2)
    first = shaftline.json("life", "add", ledger, original, "--ship", tanker)
    with RecordingWriter(copy := shutil.copy(original, tmp_path / "copy.dat")) as writer:
        writer.add_mark(1.0, "later")
        writer.commit()
    before = ledger.read_bytes()
    again = shaftline.json("life", "add", ledger, original, copy, simulated("steady", 2), "--ship", tanker)
    assert (again["recordings"], again["damage"], len(again["already_held"])) == (1, first["damage"], 3)
    assert ledger.read_bytes() == before


def test_a_calibration_made_afterwards_is_taken_up_and_kept(shaftline, simulated, life_of, tmp_path):
    original = simulated("steady", 2)
    with RecordingWriter(calibrated := shutil.copy(original, tmp_path / "calibrated.shaft")) as writer:
        writer.add_calibration(Calibration("2026-01-01T00:00:00+00:00", "after", b"", "torque", "leads", 9.0))
        writer.commit()
    expected = shaftline.json("analyze", calibrated)["damage"]
    assert expected != same(shaftline.json("analyze", original)["damage"])
    for order in ([original, calibrated], [calibrated, original]):
        life = life_of(order)
        assert (life["recordings"], life["damage"]) == (1, same(expected))


def test_simulations_made_in_the_same_minute_all_count(simulated, life_of, tanker):
    paths = [simulated("steady", 2), simulated("steady", 2, tanker, "--seed", 1), simulated("crash-astern", 2)]
    life = life_of(paths)
    assert (life["recordings"], life["samples"], life["warnings"]) == (3, 12_000, [])


@pytest.mark.parametrize("time", ["restarted", "stamps"])
def test_overlapping_tables_give_the_damage_of_the_whole(shaftline, swelling, life_of, tanker, tmp_path, time):
    cuts = {"z": (0, 35), "y": (28, 60), "x": (10, 20)}
    parts = [swelling.write(tmp_path / f"{name}.csv", *cut, time=time) for name, cut in cuts.items()]
    life = life_of(parts)
    whole = shaftline.json("analyze", swelling.write(tmp_path / "whole.csv"), "--ship", tanker)
    assert (life["recordings"], life["samples"], life["damage"]) == (2, whole["samples"], same(whole["damage"]))
    assert life["entries"][2]["overlaps"] == [{"name": "z.csv", "duration_s": pytest.approx(7, abs=1e-4)}]
    assert "x.csv: It overlaps z.csv and adds nothing" in life["warnings"][0]
    assert life_of(parts[::-1]) == life


def test_a_row_repeated_at_the_cut_counts_once(swelling, life_of, tmp_path):
    life = life_of([swelling.write(tmp_path / "a.csv", 0, 30.01), swelling.write(tmp_path / "b.csv", 30)])
    assert life["samples"] == 60 * RATE_HZ


def test_a_table_saved_again_in_another_form_counts_once(swelling, life_of, tmp_path):
    original = swelling.write(tmp_path / "a.csv", 0, 10)
    (tmp_path / "b.txt").write_text(original.read_text().replace(",", ";").replace(".", ","), "utf-16")
    assert len(life_of([original, tmp_path / "b.txt"])["entries"]) == 1


def test_a_rounded_copy_is_pointed_out(swelling, life_of, tmp_path):
    rounded = Signal(swelling.stress_mpa.round(3), swelling.speed_rpm)
    life = life_of([swelling.write(tmp_path / "a.csv"), rounded.write(tmp_path / "b.csv")])
    assert any("looks like a copy" in warning for warning in life["warnings"])


def test_real_recordings_overlap_by_their_sample_numbers(shaftline, simulated, life_of, own_mean, tmp_path):
    whole = simulated("steady", 6, own_mean)
    early = altered(
        whole,
        tmp_path / "early.shaft",
        "DELETE FROM frames WHERE first_sample >= 8000",
        "UPDATE streams SET end_sample = 8000",
    )
    late = altered(
        whole,
        tmp_path / "late.shaft",
        "DELETE FROM frames WHERE first_sample < 5000",
        "UPDATE streams SET start_sample = 5000",
        "UPDATE clock SET host_time_s = host_time_s - 9999",
    )
    life = life_of([late, early], ship=own_mean)
    assert life["samples"] == 12_000 and "overlaps early.shaft for 1.5 s" in life["warnings"][0]
    assert life["damage"] == same(shaftline.json("analyze", whole)["damage"])
    assert life_of([early, late], ship=own_mean) == life


def test_another_recording_may_fill_a_gap(simulated, life_of, tmp_path):
    whole = simulated("steady", 6)
    holed = altered(whole, tmp_path / "holed.shaft", "DELETE FROM frames WHERE first_sample BETWEEN 4000 AND 7999")
    middle = altered(
        whole,
        tmp_path / "middle.shaft",
        "DELETE FROM frames WHERE first_sample NOT BETWEEN 3000 AND 8999",
        "UPDATE streams SET start_sample = 3000, end_sample = 9000",
    )
    life = life_of([holed, middle])
    assert (life["samples"], life["uncovered_hours"]) == (12_000, 0)


def test_a_recording_that_has_grown_replaces_its_beginning(shaftline, tanker, ledger, tmp_path):
    bench, path = Bench(tanker, step_s=0.1), tmp_path / "log.shaft"
    shaftline.json("life", "add", ledger, bench.record(path, 2), "--ship", tanker)
    life = shaftline.json("life", "add", ledger, bench.record(path, 4))
    assert (life["recordings"], life["damage"]) == (1, same(shaftline.json("analyze", path)["damage"]))


def test_two_instruments_at_one_time_count_once_until_a_clock_is_put_right(shaftline, tanker, ledger, tmp_path):
    first = Signal.swelling(0).write(tmp_path / "a.csv", time="stamps")
    second = Signal.swelling(1).write(tmp_path / "b.csv", time="epoch", date="2026-03-02T00:00:20+00:00")
    life = shaftline.json("life", "add", ledger, first, second, "--ship", tanker)
    assert life["samples"] == 100 * RATE_HZ and "By the clock it overlaps a.csv for 20 s" in life["warnings"][0]
    life = shaftline.json("life", "add", ledger, second, "--start", "2026-03-02T09:00:40")
    assert (life["samples"], life["uncovered_hours"]) == (120 * RATE_HZ, same(9))
    assert [warning[:25] for warning in life["warnings"]] == ["The recordings cover 0.4%"]


def test_one_node_cannot_overlap_itself_whatever_the_clock_says(simulated, life_of, tanker, tmp_path):
    paths = [
        altered(
            simulated("steady", 3, tanker, "--seed", seed),
            tmp_path / f"{seed}.shaft",
            "UPDATE clock SET host_time_s = 1.8e9 + sample / 2000.0",
        )
        for seed in (1, 2)
    ]
    life = life_of(paths)
    assert life["samples"] == 12_000 and "A clock was wrong" in life["warnings"][0]


def test_an_unclear_date_is_not_guessed(swelling, life_of, tmp_path):
    path = swelling.write(tmp_path / "a.csv", 0, 5, time="stamps")
    path.write_text(path.read_text().replace("2026-03-01", "01/03/2026"))
    unclear = life_of([path])
    assert unclear["entries"][0]["start_utc"] is None and "--date-order" in unclear["warnings"][0]
    assert life_of([path], "--date-order", "dmy")["entries"][0]["start_utc"] == "2026-03-01T23:59:40+00:00"
