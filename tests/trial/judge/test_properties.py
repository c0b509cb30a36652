"""What must hold of any signal. Each seed is a ship, a manoeuvre and a level of its own."""

import numpy as np
import pytest

from shaftline.ship.file import load_ship
from shaftline.ship.particulars import Particulars
from shaftline.signals.block import Block
from shaftline.trial.live.monitor import Monitor
from tests.trial.judge.plants import Plant, hump, noisy

SEEDS = range(12)
RANKS = {"pass": 0, "incomplete": 1, "fail": 2}


def drawn(seed):
    """A plant, its ship file, and its record at any level of vibration; 1 is about the continuous limit."""
    random = np.random.default_rng(seed)
    strokes, cylinders = [(2, random.integers(4, 9)), (4, random.choice([6, 8]))][seed % 3 == 2]
    mcr_rpm = round(random.uniform(70, 130) * (1 if strokes == 2 else 2.5))
    plant = Plant(
        mcr_rpm, int(cylinders), strokes, random.integers(200, 600), 15 * round(mcr_rpm * cylinders / 30 / strokes)
    )
    critical, seconds = random.uniform(0.45, 0.62), random.uniform(4, 25)
    steady = random.uniform(0.3, 1.03)
    limit_mpa = plant.continuous_mpa(critical)

    def record(level):
        makers = (
            lambda: plant.crash(level * limit_mpa, seconds, critical=critical),
            lambda: plant.steady(steady, level * plant.continuous_mpa(steady), 35 + seconds),
            lambda: plant.run([(0, 0.25), (3 * seconds, 1)], hump(level * limit_mpa, critical + 0.2)),
            lambda: plant.run(
                [(0, 0.2), (5, critical), (5 + 2 * seconds, critical), (70, 0.9)], hump(level * limit_mpa, critical)
            ),
        )
        return noisy(makers[seed % 4](), 0.1, seed)

    return plant, plant.toml(vibration="max_passage_s = 12" * (seed % 2)), record


@pytest.mark.parametrize("seed", SEEDS)
def test_more_amplitude_never_improves_a_verdict(judged, seed):
    plant, toml, record = drawn(seed)
    ranks = [RANKS[judged(plant, record(level), toml)["verdict"]] for level in (0.3, 0.95, 1.05, 1.4, 1.9, 30)]
    assert ranks == sorted(ranks) and (ranks[0], ranks[-1]) == (0, 2)


@pytest.mark.parametrize("seed", SEEDS)
def test_removing_a_channel_or_samples_never_turns_a_fail_into_a_pass(judged, seed):
    plant, toml, record = drawn(seed)
    columns = record(1.78)
    assert judged(plant, columns, toml)["verdict"] == "fail"
    places, random = np.arange(len(columns["time_s"])), np.random.default_rng(seed)
    is_quiet = np.abs(columns["stress_mpa"] - np.median(columns["stress_mpa"])) < 40
    is_quiet[[0, -1]] = True
    lessened = [
        {name: values[kept] for name, values in columns.items()}
        for kept in (is_quiet, random.random(len(places)) < 0.7, places % 2 == 0, places % 7 == 0, places % 400 == 0)
    ]
    lessened += [columns | {"speed_rpm": 0 * places}, {name: columns[name] for name in ("time_s", "stress_mpa")}]
    assert "pass" not in [judged(plant, less, toml)["verdict"] for less in lessened]


@pytest.mark.parametrize("seed", range(6))
def test_noise_or_a_doubled_rate_moves_a_crash_astern_s_damage_by_under_15_percent(judged, seed):
    random = np.random.default_rng(seed)
    peak_mpa, passage_s, mcr_rpm = random.uniform(50, 115), random.uniform(5, 20), random.uniform(75, 110)
    plant, doubled = (Plant(mcr_rpm, 5 + seed % 3, 2, 440, rate_hz) for rate_hz in (500, 1000))
    clean = judged(plant, plant.crash(peak_mpa, passage_s))
    faster = doubled.crash(peak_mpa, passage_s)
    for columns in (noisy(plant.crash(peak_mpa, passage_s), 0.2, seed), faster, noisy(faster, 0.2, seed)):
        result = judged(plant, columns)
        for key in ("damage", "damage_measured_mean"):
            assert result[key] == pytest.approx(clean[key], rel=0.15)
        assert result["overload_count"] == clean["overload_count"] == 0


@pytest.mark.parametrize("seed", SEEDS)
def test_a_mirrored_ship_gives_the_mirrored_result(judged, seed):
    plant, toml, record = drawn(seed)
    columns = record(0.7 + 0.1 * seed)
    mirrored = {name: values if name == "time_s" else -values for name, values in columns.items()}
    one, other = judged(plant, columns, toml), judged(plant, mirrored, toml)
    assert all(one[key] == other[key] for key in ("verdict", "damage", "barred_ranges", "power_kw"))
    assert all(
        same(*pair) for pair in zip(numbers(one["checks"]).values(), numbers(other["checks"]).values(), strict=True)
    )
    assert (one["stress_mpa"]["max"], one["speed_rpm"]["min"]) == (
        -other["stress_mpa"]["min"],
        -other["speed_rpm"]["max"],
    )
    assert [way["direction"] == "ahead" for way in one["passages"]] == [
        way["direction"] == "astern" for way in other["passages"]
    ]


def same(one, other):
    return np.allclose(np.array(one, float), np.array(other, float), rtol=1e-9, atol=0, equal_nan=True)


def numbers(checks):
    return {check["name"]: (check["value"], check["limit"], check["passes"]) for check in checks}


@pytest.mark.parametrize("seed", SEEDS)
def test_live_replayed_and_offline_agree_on_every_limit(shaftline, table, ship_of, seed):
    plant, toml, record = drawn(seed)
    columns, ship, random = record(0.8 + 0.1 * seed), ship_of(toml), np.random.default_rng(seed)
    count = len(columns["time_s"])
    if seed % 3 == 0:
        columns["speed_rpm"][5 * plant.rate_hz : 6 * plant.rate_hz] += 0.5 * plant.mcr_rpm
    block = Block(
        np.arange(count), columns["time_s"], columns["stress_mpa"], columns["speed_rpm"], np.zeros(count, bool)
    )
    monitor = Monitor(Particulars(load_ship(ship)), plant.rate_hz, has_speed=True, is_stress=True)
    for places in np.split(np.arange(count), np.sort(random.integers(0, count, 60))):
        monitor.show(block[places])
        monitor.count(block[places])
    monitor.finish()
    path = table(**columns)
    offline = shaftline.json("analyze", path, "--ship", ship)
    replayed = shaftline.json("replay", path, "--ship", ship, "--pace", "inf", "--no-live")
    live, expected = numbers(check.as_json() for check in monitor.findings.checks), numbers(offline["checks"])
    assert len(live) >= 6 and live.keys() == numbers(replayed["checks"]).keys()
    for name, found in [*live.items(), *numbers(replayed["checks"]).items()]:
        assert same(found, expected[name]), name
    assert monitor.findings.verdict == replayed["verdict"] == offline["verdict"]
    assert any(alarm.text.startswith("Failed") for alarm in monitor.alarms()) == (offline["verdict"] == "fail")
