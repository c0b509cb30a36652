"""However a signal is cut up, and in whatever order it is added, the ledger gives the damage of the whole."""

import itertools
import math

import numpy as np
import pytest
import rainflow
from hypothesis import given
from hypothesis import strategies as st

from shaftline.life.open_cycles import SettledCounter, carried_cycles, unpack_reversals
from shaftline.node.link.recorder import Recorder
from shaftline.recording.series import SeriesWriter, later_names
from shaftline.recording.writer import RecordingWriter
from shaftline.signals.block import Block
from tests.life.signals import RATE_HZ, Signal
from tests.recordings import KEY, Bench


def same(damage):
    return pytest.approx(damage, rel=1e-11, abs=0)


def by_size(cycles):
    totals = {}
    for size, mean, count in cycles:
        totals[size, mean] = totals.get((size, mean), 0) + count
    return totals


@given(st.lists(st.lists(st.integers(-6, 6), min_size=1, max_size=40), min_size=1, max_size=5))
def test_parts_counted_alone_give_the_rainflow_packages_cycles_of_the_whole(parts):
    found, left_open = [], []
    for part in parts:
        counter, numbers = SettledCounter(), np.arange(len(part))
        found += counter.feed(Block.of(numbers, numbers * 1.0, np.array(part, float)))
        left_open.append(unpack_reversals(counter.open_reversals()))
    found.append(carried_cycles(left_open)[0])
    whole = [value for part in parts for value in part]
    expected = [cycle[:3] for cycle in rainflow.extract_cycles([*whole, whole[-1]]) if cycle[0]]
    ours = [row for cycles in found for row in zip(2 * cycles.amplitude, cycles.mean, cycles.count, strict=True)]
    assert by_size(ours) == by_size(expected)


def test_one_recording_gives_what_analyze_gives(shaftline, crash_astern, life_of):
    life, trial = life_of([crash_astern.recording]), shaftline.json("analyze", crash_astern.recording)
    assert (life["recordings"], life["simulated"], life["crash_astern_count"]) == (1, True, 1)
    for key in ("damage", "life_used_hours", "samples", "max_amplitude_mpa"):
        assert life[key] == same(trial[key])
    for phase in trial["phases"]:
        ours = next(manoeuvre for manoeuvre in life["manoeuvres"] if manoeuvre["name"] == phase["name"])
        assert ours["damage"] == same(phase["damage"])
        assert 3600 * ours["covered_hours"] == same(phase["end_s"] - phase["start_s"])
    worst_band = max(life["speed_bands"], key=lambda band: band["damage"])
    assert worst_band["from_rpm"] <= trial["worst_cycles"][0]["speed_rpm"] < worst_band["to_rpm"]


@pytest.mark.parametrize(
    ("fatigue", "options"),
    [("gate_mpa = 17", []), ('mean_stress = "measured"', []), ("", ["--lowpass", 4, "--from", 5, "--to", 50])],
)
def test_so_it_does_with_other_settings(shaftline, swelling, life_of, tanker, edited, tmp_path, fatigue, options):
    ship, path = edited(tanker, {"[fatigue]": f"[fatigue]\n{fatigue}\n"}), swelling.write(tmp_path / "a.csv")
    expected = shaftline.json("analyze", path, "--ship", ship, *options)["damage"]
    assert expected != same(shaftline.json("analyze", path, "--ship", tanker)["damage"])
    assert life_of([path], *options, ship=ship)["damage"] == same(expected)


@pytest.mark.parametrize("time", ["running", "stamps", "none"])
def test_a_signal_in_parts_gives_the_damage_of_the_whole(shaftline, swelling, life_of, tanker, tmp_path, time):
    options = ["--rate", RATE_HZ] * (time == "none")
    # Where the times give the order, the names contradict it.
    names = ["part 2", "part 9", "part 10"] if time == "none" else "cab"
    cuts = itertools.pairwise([0, 17.23, 41, 60])
    parts = [swelling.write(tmp_path / f"{name}.csv", *cut, time=time) for name, cut in zip(names, cuts, strict=True)]
    whole = shaftline.json("analyze", swelling.write(tmp_path / "whole.csv"), "--ship", tanker)["damage"]
    apart = sum(shaftline.json("analyze", part, "--ship", tanker, *options)["damage"] for part in parts)
    assert apart < 0.9 * whole

    life = life_of(parts, *options)
    assert life["damage"] == same(whole) and life["damage_across_recordings"] > 0.1 * whole
    assert (life["recordings"], life["uncovered_hours"]) == (3, 0)
    assert life_of([parts[2], parts[0], parts[1]], *options) == life


def test_a_steady_test_signal_is_not_taken_for_copies_of_itself(shaftline, life_of, tanker, tmp_path):
    time_s = np.arange(60 * RATE_HZ) / RATE_HZ
    sine = Signal((30 + 40 * np.sin(2 * np.pi * 5 * time_s)).round(4), np.full(len(time_s), 50.0))
    parts = [sine.write(tmp_path / f"{start}.csv", start, start + 20) for start in (0, 40, 20)]
    whole = shaftline.json("analyze", sine.write(tmp_path / "whole.csv"), "--ship", tanker)["damage"]
    assert life_of(parts)["damage"] == same(whole)
    overlapping = life_of([parts[0], sine.write(tmp_path / "rest.csv", 10, 60)])
    assert overlapping["damage"] == same(whole) and "overlaps" in overlapping["warnings"][0]


def test_endless_equal_swings_stay_exact_and_take_no_room(shaftline, tanker, ledger, tmp_path):
    count = 40_000
    swings = Signal(np.tile([-20.0, 0, 60, 0], count // 4), np.random.default_rng(1).uniform(40, 80, count).round(2))
    path = swings.write(tmp_path / "a.csv")
    added = shaftline.json("life", "add", ledger, path, "--ship", tanker)
    assert added["damage"] == same(shaftline.json("analyze", path, "--ship", tanker)["damage"])
    assert ledger.stat().st_size < 60_000


def test_a_run_that_the_recorder_split_gives_the_damage_of_one_file(shaftline, life_of, own_mean, tmp_path):
    whole = shaftline.json("analyze", Bench(own_mean, step_s=0.1).record(tmp_path / "whole.shaft", 12))
    bench, first = Bench(own_mean, step_s=0.1), tmp_path / "log.shaft"
    writer = RecordingWriter.create(first, bench.particulars.file)
    with SeriesWriter(writer, later_names(first), 4, None, bench.notices.append) as series:
        Recorder(series, bench.radio, [KEY], [1], duration_s=12).run()
    life = life_of(series.paths[::-1], ship=own_mean)
    assert [entry["name"] for entry in life["entries"]] == ["log.shaft", "log-0002.shaft", "log-0003.shaft"]
    assert (life["samples"], life["uncovered_hours"], life["warnings"]) == (whole["samples"], 0, [])
    assert life["damage"] == same(whole["damage"])


def test_braking_goes_on_into_the_next_file(life_of, tmp_path):
    time_s = np.arange(120 * RATE_HZ) / RATE_HZ
    speed_rpm = np.interp(time_s, [30, 60, 70], [80, 10, -60])
    mean_mpa = np.interp(time_s, [30, 32, 60, 70], [35, 0, 0, -25])
    crash = Signal((mean_mpa + 20 * np.sin(30 * time_s)).round(5), speed_rpm.round(3))
    whole = life_of([crash.write(tmp_path / "whole.csv")])
    parts = life_of([crash.write(tmp_path / "a.csv", 0, 90), crash.write(tmp_path / "b.csv", 90)])
    assert "braking" in [manoeuvre["name"] for manoeuvre in whole["manoeuvres"]]
    for ours, expected in zip(parts["manoeuvres"], whole["manoeuvres"], strict=True):
        assert ours == {key: value if key == "name" else same(value) for key, value in expected.items()}


def test_every_breakdown_adds_up(shaftline, simulated, swelling, tanker, ledger, tmp_path):
    inputs = {
        "Outward": [simulated("run-up", 20), simulated("steady", 3)],
        "Home": [swelling.write(tmp_path / "a.csv"), Signal.swelling(1).write(tmp_path / "b.csv", has_speed=False)],
    }
    for voyage, paths in inputs.items():
        shaftline.json("life", "add", ledger, *paths, "--ship", tanker, "--voyage", voyage)
    life = shaftline.json("life", "show", ledger)
    assert [voyage["name"] for voyage in life["voyages"]] == list(inputs)
    assert life["speed_bands"][-1]["from_rpm"] is None and life["speed_bands"][-1]["damage"] > 0
    assert 3600 * life["covered_hours"] == same(143)
    for breakdown, key in itertools.product(
        ("voyages", "manoeuvres", "speed_bands", "entries"), ("damage", "covered_hours")
    ):
        assert math.fsum(row[key] for row in life[breakdown]) == same(life[key])
    assert any("mixed" in warning for warning in life["warnings"])


def test_hours_not_covered_and_remaining_life(shaftline, tanker, ledger, tmp_path):
    dates = {"2024-01-01T00:00": 9, "2026-01-01T00:00": 1, "2026-01-01T11:00+01:00": 2}
    for date, seed in dates.items():
        path = Signal.swelling(seed).write(tmp_path / f"{seed}.csv")
        life = shaftline.json("life", "add", ledger, path, "--ship", tanker, "--start", date)
    assert life["uncovered_hours"] == same(731 * 24 + 10 - 2 / 60)
    assert life["life_used_hours"] == same(life["damage"] * 30 * 8766)
    last_year = sum(entry["damage"] for entry in life["entries"][1:])
    assert life["remaining_life_hours"] == same((1 - life["damage"]) / last_year * 2 / 60)


def test_faults_in_a_recording_stay_in_view(shaftline, swelling, tanker, ledger, tmp_path):
    stress_mpa = swelling.stress_mpa.copy()
    stress_mpa[3000], stress_mpa[5000:5200] = 400, np.nan
    path = Signal(stress_mpa, swelling.speed_rpm).write(tmp_path / "a.csv")
    shaftline.json("life", "add", ledger, path, "--ship", tanker)
    life, trial = shaftline.json("life", "show", ledger), shaftline.json("analyze", path, "--ship", tanker)
    assert life["overload_count"] == trial["overload_count"] > 0 and 3600 * life["uncovered_hours"] == same(2)
    assert all(words in " ".join(life["warnings"]) for words in ("overloads", "--despike", "200 samples are missing"))
    assert shaftline("life", "show", ledger, "--strict").code == 1

    mended = shaftline.json("life", "add", ledger, path, "--despike")
    assert (mended["recordings"], mended["recounted"]) == (1, ["a.csv"])
    assert mended["damage"] == same(shaftline.json("analyze", path, "--ship", tanker, "--despike")["damage"])
    assert shaftline.json("life", "add", ledger, path)["damage"] == mended["damage"]
