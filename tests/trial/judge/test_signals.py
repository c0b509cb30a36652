"""Faulty data make a result incomplete, or are named; they do not fail the shaft."""

import re

import numpy as np
import pytest

from shaftline import analyze
from shaftline.ship.file import load_ship
from shaftline.ship.particulars import Particulars
from shaftline.signals.block import Block
from shaftline.trial.live.monitor import Monitor
from shaftline.trial.result.analyser import Analyser
from tests.trial.judge.plants import TANKER, added, check, hump, noisy, said


def test_a_clean_record_passes_in_silence(judged, plant):
    result = judged(plant, noisy(plant.steady(0.9, 20, 20)))
    assert (result["verdict"], result["passes"], result["warnings"]) == ("pass", True, [])
    assert all(check["passes"] or check["reason"] for check in result["checks"])


def test_with_no_speed_vibration_is_not_assessed(judged):
    columns = TANKER.steady(0.9, 20)
    del columns["speed_rpm"]
    result = judged(TANKER, columns)
    assert (result["verdict"], check(result, "Vibration, continuous")["passes"]) == ("incomplete", None)


@pytest.mark.parametrize(("from_s", "amplitude_mpa"), [(0, 30), (25, 30), (25, 0.1)])
def test_a_dead_tacho_never_passes(judged, plant, from_s, amplitude_mpa):
    columns = noisy(plant.steady(0.9, amplitude_mpa))
    columns["speed_rpm"][from_s * plant.rate_hz :] = 0
    result = judged(plant, columns)
    assert (result["verdict"], result["passes"], result["at_rest_knm"]) == ("incomplete", False, None)
    assert said(result, "speed reads zero") and check(result, "Vibration, continuous")["passes"] is None


@pytest.mark.parametrize("seconds", [0.1, 1, 5])
def test_means_over_too_long_give_only_a_lower_bound(judged, seconds):
    columns = {
        name: values.reshape(-1, round(250 * seconds)).mean(1) for name, values in TANKER.steady(0.55, 85, 200).items()
    }
    result = judged(TANKER, columns)
    assert result["verdict"] != "pass" and result["damage_is_lower_bound"] and "at least" in result["headline"]
    assert result["uncertainty"]["most_damage"] is None and check(result, "Fatigue")["passes"] is None


@pytest.mark.parametrize(("samples", "value_mpa"), [(1, 400), (200, -300)], ids=["a spike", "a dropout"])
def test_a_fault_of_the_sensor_does_not_fail_the_shaft(judged, samples, value_mpa):
    columns = noisy(TANKER.steady(0.9, 20))
    columns["stress_mpa"][5000 : 5000 + samples] = value_mpa
    result = judged(TANKER, columns)
    assert result["overload_count"] and (result["verdict"], result["passes"]) == ("incomplete", False)


@pytest.mark.parametrize("change", [{"speed_rpm": 8}, {"stress_mpa": 1e-3}])
def test_a_wrong_unit_is_incomplete(judged, change):
    columns = TANKER.steady(0.9, 30)
    assert judged(TANKER, columns | {key: columns[key] * by for key, by in change.items()})["verdict"] == "incomplete"


@pytest.mark.parametrize(("share", "duration_s"), [(0.91, 1), (0, 2.5), (9, 0.004)])
def test_a_tacho_s_glitch_is_flagged_and_judged_by_nothing(judged, plant, share, duration_s):
    clean = plant.run([(0, 0.6), (40, 0.66)], 45)
    is_glitch = (clean["time_s"] >= 20) & (clean["time_s"] < 20 + duration_s)
    result = judged(plant, clean | {"speed_rpm": np.where(is_glitch, share * plant.mcr_rpm, clean["speed_rpm"])})
    assert (result["verdict"], result["barred_ranges"]) == ("pass", []) and said(result, "glitch")
    assert [(span["start_s"], span["end_s"]) for span in result["tacho_glitches"]] == [
        (20, pytest.approx(20 + duration_s, abs=0.01))
    ]
    assert result["damage"] == pytest.approx(judged(plant, clean)["damage"], rel=1e-6)


@pytest.mark.parametrize(
    "knots",
    [([19, 20, 21], [0, 28, 0]), ([38.999, 39], [0, 28]), ([0.999, 1], [28, 0])],
    ids=["gentle", "at the end", "at the start"],
)
def test_so_is_an_interpolated_one_and_one_at_either_end(judged, knots):
    columns = TANKER.steady(0.64, 45)
    result = judged(TANKER, columns | {"speed_rpm": columns["speed_rpm"] + np.interp(columns["time_s"], *knots)})
    assert (result["verdict"], len(result["tacho_glitches"])) == ("pass", 1)


def test_the_rate_must_suit_a_geared_engine_s_firing(judged):
    columns = TANKER.steady(0.9, 20, 10)
    assert [judged(TANKER, columns, TANKER.toml(engine=f"gear_ratio = {n}"))["verdict"] for n in (2, 5)] == [
        "pass",
        "incomplete",
    ]


def test_a_long_glitch_is_a_dead_tacho(judged):
    columns = TANKER.steady(0.64, 45, 100)
    columns["speed_rpm"][10_000:11_500] = 85
    assert judged(TANKER, columns)["verdict"] == "incomplete"


def test_a_slow_tacho_or_a_narrow_filter_does_not_turn_a_fail_into_a_pass(judged):
    columns = TANKER.steady(0.94, 45)
    halved, filtered = (
        judged(TANKER, columns | {"speed_rpm": columns["speed_rpm"] / 2}),
        judged(TANKER, columns, lowpass=4),
    )
    assert [result["verdict"] for result in (judged(TANKER, columns), halved, filtered)] == [
        "fail",
        *["incomplete"] * 2,
    ]


def test_ripple_and_steps_of_the_speed_are_no_glitches(judged):
    columns = TANKER.crash(70)
    speed_rpm = columns["speed_rpm"]
    for read_rpm in (speed_rpm * (1 + 0.1 * np.cos(6 * TANKER.angle(columns))), np.repeat(speed_rpm[::250], 250)):
        assert judged(TANKER, columns | {"speed_rpm": read_rpm})["tacho_glitches"] == []


@pytest.mark.parametrize("scale", [1.01, 0.985])
def test_an_order_keeps_its_height_when_the_speed_s_scale_is_out(judged, plant, scale):
    columns = plant.steady(0.9, 25, 20)
    result = judged(plant, columns | {"speed_rpm": scale * columns["speed_rpm"]})
    assert result["orders"][0] == {"order": plant.order, "amplitude_mpa": pytest.approx(25, rel=0.01)}
    assert said(result, f"{abs(scale - 1):.1%} {'high' if scale > 1 else 'low'}")


@pytest.mark.parametrize("hertz", [50, 60.2, None])
def test_hum_and_crosstalk_are_named_with_their_share(judged, plant, hertz):
    clean = noisy(plant.steady(0.84, 22, 30), 0.05)
    result = judged(
        plant, added(clean, 7 * np.sin(2 * np.pi * hertz * clean["time_s"] if hertz else plant.angle(clean)))
    )
    (tone,) = result["tones"]
    assert (tone["frequency_hz"] or 0, tone["amplitude_mpa"]) == pytest.approx((hertz or 0, 7), rel=0.01)
    assert tone["damage_share"] == pytest.approx(1 - judged(plant, clean)["damage"] / result["damage"], abs=0.04)
    assert said(result, "Mains hum" if hertz else "crosstalk")
    assert {order["order"] for order in result["orders"]} <= {plant.order, 1}


def test_hum_does_not_fail_the_shaft_and_an_order_at_50_hz_is_no_hum(judged):
    columns = TANKER.steady(0.9, 33)
    assert judged(TANKER, added(columns, 8 * np.sin(100 * np.pi * columns["time_s"])))["verdict"] == "incomplete"
    fast = type(TANKER)(750, 8, 4, 175, 1000)
    assert judged(fast, fast.steady(1, 10, 10))["tones"] == []


def test_both_mean_stresses_are_in_the_headline_and_the_bounds(judged):
    result = judged(TANKER, TANKER.run([(0, 1, 5), (40, 1, 5)], 25))
    least, most = sorted((result["damage_speed_mean"], result["damage_measured_mean"]))
    assert most > 2 * least and "with the mean stress as measured" in result["headline"]
    assert result["uncertainty"]["least_damage"] < least and result["uncertainty"]["most_damage"] > most


def between_rests(plant):
    return noisy(plant.run([(0, 0), (12, 0), (20, 0.9), (50, 0.9), (58, 0), (70, 0)], 8), 0.05)


@pytest.mark.parametrize("offset_mpa", [7, -20])
def test_torque_at_rest_is_an_offset(judged, plant, offset_mpa):
    clean, off = between_rests(plant), added(between_rests(plant), offset_mpa)
    true, result, zeroed = judged(plant, clean), judged(plant, off), judged(plant, off, zero_span=(0, 10))
    assert (true["has_zero"], true["warnings"], zeroed["has_zero"], zeroed["warnings"]) == (True, [], True, [])
    assert said(result, "--zero-span 0:") and not result["has_zero"] and result["uncertainty"]["power_percent"] is None
    assert result["at_rest_knm"] == pytest.approx(offset_mpa * plant.knm_per_mpa, rel=0.01)
    assert zeroed["power_kw"]["mean"] == pytest.approx(true["power_kw"]["mean"], rel=1e-3)


def test_the_closing_rest_gives_the_drift(judged):
    columns = between_rests(TANKER)
    result = judged(TANKER, added(columns, np.interp(columns["time_s"], [12, 58], [7, 12])), zero_span=(0, 10))
    assert result["zero_drift_knm"] == pytest.approx(5 * TANKER.knm_per_mpa, rel=0.01) and said(result, "closing rest")
    assert result["uncertainty"]["power_percent"] == pytest.approx(100 * 5 / 47, rel=0.02)


def test_a_restless_zero_a_missing_shunt_check_and_the_example_ship_reach_the_report(
    shaftline, judged, simulated, tmp_path
):
    columns = between_rests(TANKER)
    restless = added(columns, 1.8 * np.sin(columns["time_s"]))
    assert said(judged(TANKER, restless, zero_span=(0, 10)), "restless")
    assert not judged(TANKER, TANKER.steady(0.9, 8))["has_zero"]
    shaftline("init", tmp_path / "ship.toml")
    shaftline.json("analyze", simulated("steady", 2), "--ship", tmp_path / "ship.toml", "--report", tmp_path / "a.html")
    text = (tmp_path / "a.html").read_text(encoding="utf-8")
    assert "no shunt check" in text and "still those of the example" in text


def test_a_node_s_orders_are_corrected_for_its_filter(ship_of):
    """The mean of eight samples at 4000 a second is what the converter gives at 500."""
    plant = type(TANKER)(750, 8, 2, 175, 4000)
    columns = {name: values.reshape(-1, 8).mean(1) for name, values in plant.steady(1, 10, 8).items()}
    block = Block(np.arange(4000), columns["time_s"], columns["stress_mpa"], columns["speed_rpm"], np.zeros(4000, bool))
    found = []
    for is_from_node in (False, True):
        particulars = Particulars(load_ship(ship_of(plant.toml())))
        analyser = Analyser(
            particulars, 500, True, for_plots=False, damage_only=False, start_s=0, is_from_node=is_from_node
        )
        analyser.feed_all(iter([block]))
        found.append(analyser.orders.spectrum_mpa().max())
    assert found == pytest.approx([9.36, 10], rel=0.01)


def test_an_hourly_log_has_a_profile_and_no_spikes(shaftline, table, ship_of):
    share = np.tile(np.repeat([0.9, 0.5, 0.9, 0.0], [30, 1, 30, 5]), 40)
    torque = 47 * share**2 * np.random.default_rng(0).normal(1, 0.005, len(share))
    path = table(time_s=3600.0 * np.arange(len(share)), stress_mpa=torque, speed_rpm=93.4 * share)
    arguments = "analyze", path, "--ship", ship_of(TANKER.toml())
    result = shaftline.json(*arguments)
    assert (result["verdict"], result["spikes"], result["flat_lines"], result["clipping"]) == ("incomplete", [], [], [])
    assert said(result, "unseen") and len(result["steady_runs"]) == 80 and not result["manoeuvres"]
    assert [band["duration_hours"] for band in result["operating_profile"]] == pytest.approx([200, 40, 2400])
    assert "The first 60 of 80 are listed" in shaftline(*arguments).out


@pytest.mark.parametrize(("amplitude", "verdict"), [(0.5, "pass"), (1.05, "incomplete")])
@pytest.mark.parametrize("fault", ["low", "stuck"])
def test_the_firing_belies_a_tacho_that_suits_the_torque(judged, plant, fault, amplitude, verdict):
    knots = [(0, 0.82), (10, 0.82), (15, 0.89), (30, 0.89)] if fault == "stuck" else [(0, 0.89), (30, 0.89)]
    columns = noisy(plant.run(knots, amplitude * plant.continuous_mpa(0.89)))
    assert not said(judged(plant, columns), "in doubt")
    result = judged(plant, columns | {"speed_rpm": np.full(30 * plant.rate_hz, 0.82 * plant.mcr_rpm)})
    (warning,) = (warning for warning in result["warnings"] if "in doubt" in warning)
    assert float(re.search(r"firing of ([\d.]+) rpm", warning)[1]) == pytest.approx(0.89 * plant.mcr_rpm, rel=0.003)
    assert result["verdict"] == verdict


def test_a_misread_speed_is_doubted_where_the_firing_was_not_heard(judged):
    columns = TANKER.run([(0, 0.6), (10, 0.6), (20, 0.88), (21, 0.88)], 1.05 * TANKER.continuous_mpa(0.88))
    assert judged(TANKER, columns | {"speed_rpm": 0.92 * columns["speed_rpm"]})["verdict"] == "incomplete"


def test_a_low_rate_makes_no_resonance_of_a_run_up_that_has_none(judged):
    plant = type(TANKER)(93.4, 7, 2, 440, 100)
    assert judged(plant, noisy(plant.run([(0, 0.6), (10, 0.6), (20, 0.88), (40, 0.88)], 35)))["resonances"] == []


def test_a_natural_frequency_beside_the_firing_belies_nothing(judged, plant):
    columns = plant.steady(0.85, 6)
    ringing_mpa = 12 * np.sin(0.69 * plant.order * plant.angle(columns))
    assert not said(judged(plant, added(columns, ringing_mpa)), "in doubt")


def test_a_speed_that_is_logged_late_has_no_wrong_scale(judged):
    columns = TANKER.run([(0, 0.3), (10, 0.3), (40, 0.85), (60, 0.85)], hump(60, 0.55))
    result = judged(TANKER, columns | {"speed_rpm": np.repeat(columns["speed_rpm"][::250], 250)})
    assert said(result, "logged late") and not said(result, "tacho's scale")


@pytest.mark.parametrize("share", [0.78, 1.04])
def test_a_tacho_s_noise_does_not_choose_the_limit(judged, plant, share):
    columns = plant.steady(share, 0.96 * plant.continuous_mpa(share))
    noise_rpm = np.random.default_rng(0).normal(0, 0.02 * plant.mcr_rpm, len(columns["time_s"]))
    result = judged(plant, columns | {"speed_rpm": columns["speed_rpm"] + noise_rpm})
    assert (result["verdict"], result["barred_ranges"]) == ("pass", [])


@pytest.mark.parametrize(("spike_mpa", "verdict"), [(400, "incomplete"), (0, "pass")])
def test_the_live_view_goes_on_judging_the_damage_after_a_spike(judged, ship_of, spike_mpa, verdict):
    columns = noisy(TANKER.steady(0.85, 20))
    columns["stress_mpa"][1000] += spike_mpa
    count, offline = len(columns["time_s"]), judged(TANKER, columns)
    block = Block(
        np.arange(count), columns["time_s"], columns["stress_mpa"], columns["speed_rpm"], np.zeros(count, bool)
    )
    monitor = Monitor(Particulars(load_ship(ship_of(TANKER.toml()))), TANKER.rate_hz, has_speed=True, is_stress=True)
    for first in range(0, count, 700):
        monitor.count(block[first : first + 700])
    monitor.finish()
    assert monitor.findings.checks[0].value == pytest.approx(check(offline, "Fatigue damage")["value"], rel=1e-9)
    assert monitor.findings.verdict == offline["verdict"] == verdict and not monitor.alarms()


def test_real_logs_raise_no_false_alarm(measured, examples, ship_of):
    bench = analyze(
        measured / "thruster-ice.csv", examples / "thruster-bench.toml", time="1:s", angle="6:deg", torque="8:Nm"
    )
    assert (bench["verdict"], bench["tacho_glitches"], bench["tones"]) == ("pass", [], [])
    ship = ship_of(type(TANKER)(88, 6, 2, 520, 1).toml())
    hourly = analyze(measured / "ship-hourly.csv", ship, time="1:s")
    power = analyze(measured / "ship-power.csv", ship, power="ME1_SHAFT_POWER:kW", speed="ME1_RPM_SHAFT:rpm")
    for result in (hourly, power):
        assert (result["verdict"], result["spike_count"], result["overload_count"]) == ("incomplete", 0, 0)
        assert not any(said(result, words) for words in ("offset", "reads zero", "inverted", "glitch", "flat"))
