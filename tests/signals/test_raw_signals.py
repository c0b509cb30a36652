"""Scales, signs, power, and which column is read unasked."""

from contextlib import suppress

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import shaftline as package
from shaftline.base.errors import InputError
from shaftline.signals.scale import read_scale

TIME_S = np.arange(200) / 100
TORQUE_KNM = 500 + 100 * np.sin(10 * np.pi * TIME_S)
PLAIN = {"Time [s]": TIME_S, "Speed [rpm]": 80.0}


@pytest.fixture
def analysed(shaftline, logged, tanker):
    def analyse(columns, *options, ship=tanker):
        return shaftline.json("analyze", logged(columns), "--ship", ship, "--damage-only", *options)

    return analyse


@pytest.fixture
def refusal(shaftline, logged, tanker):
    return lambda columns, *options: shaftline.error("analyze", logged(columns), "--ship", tanker, *options)


def is_clean(result):
    found = result["torque_knm"]["min"], result["torque_knm"]["max"], result["speed_rpm"]["mean"], result["cycle_count"]
    return found == pytest.approx((400, 600, 80, 10.5), rel=1e-6)


def said(result):
    return " ".join(result["warnings"])


@pytest.mark.parametrize(
    ("heading", "readings", "scale"),
    [
        ("CH1 [V]", TORQUE_KNM / 100, "100 kNm"),
        ("CH1 [V]", TORQUE_KNM / 100, "1e5Nm"),
        ("CH1 [V]", TORQUE_KNM / -100, "−100 kN·m"),
        ("CH1 [mV]", TORQUE_KNM * 10, "100 kNm/V"),
        ("CH1 [V]", 2.5 + TORQUE_KNM / 400, "400 kNm zero 2,5"),
        ("CH1 [V]", 2.5 + TORQUE_KNM / 400, "400 kNm/V, zero at 2500 mV"),
        ("CH1 [V]", TORQUE_KNM / 100, "-10..10 V = -1000..1000 kNm"),
        ("CH1 [mA]", 4 + TORQUE_KNM / 50, "4..20 mA = 0..800 kNm"),
        ("CH1 [mA]", 4 + TORQUE_KNM / 50, "4-20mA=0-800kNm"),
        ("CH1 [A]", 0.012 + TORQUE_KNM / 1e5, "4 to 20 mA = -800 to 800 kNm"),
        ("CH1", 4 + TORQUE_KNM / 50, "50 kNm zero 4"),
        ("CH1 [kNm]", -TORQUE_KNM, "-1"),
        ("CH1", -TORQUE_KNM, "-kNm"),
    ],
)
def test_a_scale_turns_any_column_into_torque(analysed, heading, readings, scale):
    assert is_clean(analysed(PLAIN | {heading: readings}, "--torque", f"CH1:{scale}"))


@pytest.mark.parametrize(
    ("scale", "cause"),
    [
        ("1,000 kNm", "decimal point"),
        ("0 kNm", "size of a factor"),
        ("1e999 kNm", "too large"),
        ("1 000 kNm", "not understood"),
        ("1.000.000 Nm", "not understood"),
        ("4-20 kNm", "not understood"),
        ("1/60 kNm", "not understood"),
        ("100", "no unit of torque"),
        ("100 kNm/mA", "is in V, not in mA"),
        ("4..4 = 0..800 kNm", "two different ends"),
    ],
)
def test_a_scale_that_could_be_misread_is_refused(refusal, scale, cause):
    assert cause in refusal(PLAIN | {"CH1 [V]": TORQUE_KNM / 100}, "--torque", f"CH1:{scale}")


def test_speed_time_and_any_channel_take_a_factor(analysed, shaftline, logged):
    columns = {"tick": np.arange(200), "T [kNm]": TORQUE_KNM, "n [mA]": 4 + 80 / 7.5}
    assert is_clean(analysed(columns, "--time", "tick:10 ms", "--speed", "n:4..20 = 0..120 rpm"))
    volts = logged({"CH1 [V]": 1 + TORQUE_KNM / 100})
    counted = shaftline.json("cycles", volts, "--channel", "CH1:100 kNm zero 1")
    assert (counted["unit"], counted["columns"]["load"]) == ("kNm", "CH1 [V]")
    assert (counted["cycles"][3]["range"], counted["cycles"][3]["mean"]) == pytest.approx((200, 500))
    (channel,) = shaftline.json("info", volts, "--torque", "CH1:100 kNm zero 1")["channels"]
    assert (channel["unit"], channel["max"]) == ("kNm", pytest.approx(600))


def test_a_broken_loop_is_a_gap_and_a_loop_without_its_zero_is_remarked(analysed):
    current = np.where((TIME_S >= 1) & (TIME_S < 1.1), 0.0, 4 + TORQUE_KNM / 50)
    result = analysed(PLAIN | {"CH1 [mA]": current}, "--torque", "CH1:4..20 = 0..800 kNm")
    assert (result["missing_samples"], result["torque_knm"]["min"]) == (10, pytest.approx(400))
    assert "broken loop" in said(result)
    assert "0 mA as its zero" in said(analysed(PLAIN | {"CH1 [mA]": current}, "--torque", "CH1:50 kNm"))


def test_a_span_at_rest_gives_the_zero_of_a_raw_signal(analysed):
    columns = {"Time [s]": TIME_S, "CH1 [mA]": np.where(TIME_S < 1, 4.2, 14.2)}
    result = analysed(columns, "--torque", "CH1:50 kNm", "--zero-span", "0:1")
    assert (result["torque_knm"]["min"], result["torque_knm"]["max"]) == pytest.approx((0, 500), abs=1e-9)
    assert "0 mA" not in said(result)


def test_advice_never_reads_volts_as_torque(refusal, analysed):
    volts = PLAIN | {"Torque [V]": TORQUE_KNM / 100}
    for message in (refusal(volts), refusal(volts, "--torque", "Torque")):
        assert '--torque "Torque [V]:FACTOR UNIT"' in message
        assert ":UNIT" not in message
    assert "4..20 mA" in refusal(PLAIN | {"Torque [mA]": 4 + TORQUE_KNM / 50})
    assert "the result is wrong" in said(analysed(volts, "--torque", "Torque:kNm"))
    ships = {"Time [s]": TIME_S, "T [kNm]": TORQUE_KNM, "SPEED_VG": 12.0, "WIND_SPEED": 9.0, "ME1_RPM_SHAFT": 80.0}
    assert '--speed "ME1_RPM_SHAFT:UNIT"' in said(result := analysed(ships))
    assert "SPEED_VG" not in said(result)


@pytest.mark.parametrize(
    ("others", "advice"),
    [
        ({"Shaft torque": TORQUE_KNM, "Rudder stock torque [kNm]": 9.0}, '--torque "Shaft torque:UNIT"'),
        ({"Shaft torque [V]": 5.0, "Motor torque [kNm]": 9.0}, '--torque "Shaft torque [V]:FACTOR UNIT"'),
        ({"Torque port [kNm]": 9.0, "Torque stbd": 9.0}, "more than one column"),
        ({"Shaft torque aft of bearing 2 [kNm]": 9.0, "Engine torque [kNm]": 9.0}, "more than one column"),
        ({"Winch_torque_kNm": 9.0}, "is not the shaft's"),
        ({"TorqueSetpoint [kNm]": 9.0}, "is not the shaft's"),
        ({"Generator power [kW]": 9.0}, "is not the shaft's"),
        ({"Torque": TORQUE_KNM, "Shaft power [kW]": 9.0}, '--torque "Torque:UNIT"'),
    ],
)
def test_no_load_is_chosen_while_another_could_be_meant(refusal, others, advice):
    assert advice in refusal(PLAIN | others)


def test_nor_is_a_speed(refusal, analysed):
    load = {"Time [s]": TIME_S, "Torque [kNm]": TORQUE_KNM}
    assert '--speed "Shaft speed:UNIT"' in refusal(load | {"Engine speed [rpm]": 750.0, "Shaft speed": 80.0})
    assert analysed(load | {"Turbocharger speed [rpm]": 9000.0})["speed_rpm"]["mean"] is None
    assert is_clean(analysed(load | {"Speed": 14.0, "RPM": 80.0, "T/C speed [rpm]": 9000.0}))


def test_nor_is_a_clock(refusal, analysed):
    load = {"Scan time [ms]": 5 + np.sin(TIME_S), "Torque [kNm]": TORQUE_KNM}
    assert analysed(PLAIN | load)["sample_rate_hz"] == 100
    assert '--time "Time:UNIT"' in refusal({"Time": TIME_S} | load)
    assert '--time "Time:UNIT"' in refusal({"Time": TIME_S, "Engine [h]": 900 + TIME_S, "T [kNm]": TORQUE_KNM})


@given(st.lists(st.sampled_from(["4", "20", "0", "1e3", "..", ".", ",", "-", "=", " ", "kNm", "mA", "/", "V", "zero"])))
def test_any_scale_is_read_or_refused(words):
    with suppress(InputError):
        scale = read_scale("".join(words), "V", "here")
        assert scale.factor
        assert np.isfinite([scale.factor, scale.zero or 0]).all()


@pytest.mark.parametrize("other", ["Rudder torque [kNm]", "Torque [V]", "Torque limit", "Gauge temp", "Power [kW]"])
def test_a_column_that_is_plainly_something_else_is_passed_over(analysed, other):
    assert is_clean(analysed(PLAIN | {other: 7.0, "Torque [kNm]": TORQUE_KNM}))


def test_torque_comes_from_power_and_speed(analysed, refusal):
    power_kw = TORQUE_KNM * 80 * np.pi / 30
    assert is_clean(analysed(PLAIN | {"Shaft power [kW]": power_kw}))
    assert is_clean(analysed(PLAIN | {"P": power_kw / 0.73549875}, "--power", "P:PS"))
    assert is_clean(analysed(PLAIN | {"P [V]": power_kw / 1000}, "--power", "P:1 MW"))
    assert "needs the shaft's speed" in refusal({"Time [s]": TIME_S, "Power [kW]": power_kw})
    stopping = {"Time [s]": np.arange(5), "rpm": [60, 0.1, 0, -60, -60], "Power [kW]": [2000, 900, 3, 1000, 1000]}
    result = analysed(stopping)
    assert (result["torque_knm"]["min"], result["torque_knm"]["max"]) == pytest.approx((-500 / np.pi, 1000 / np.pi))
    assert (result["samples"], result["missing_samples"]) == (4, 1)


def test_a_real_log_of_power(shaftline, measured, tanker):
    options = "--power", "ME1_SHAFT_POWER:kW", "--speed", "ME1_RPM_SHAFT:rpm"
    torque = shaftline.json("analyze", measured / "ship-power.csv", "--ship", tanker, *options)["torque_knm"]
    assert (torque["min"], torque["max"]) == pytest.approx((1329.67, 1370.36), abs=0.005)


def test_the_ship_file_keeps_a_loggers_scales(analysed, edited, tanker):
    ship = edited(tanker, add='[columns]\ntime = "t:ms"\ntorque = "Torque:100 kNm"\nspeed = "n:-1 rpm"')
    raw = {"t": TIME_S * 1000, "Torque [V]": TORQUE_KNM / 100, "n": -80.0}
    assert is_clean(analysed(raw, ship=ship))
    assert is_clean(analysed(raw, "--torque", "2", ship=ship))
    assert analysed(raw, "--torque", "2:10 kNm", ship=ship)["torque_knm"]["max"] == pytest.approx(60)
    assert is_clean(scaled := analysed(PLAIN | {"Torque [kNm]": TORQUE_KNM}, ship=ship))
    assert "columns.torque was not used" in said(scaled)


def test_inverted_turns_a_table_once_and_an_export_not_again(analysed, edited, tanker, shaftline, logged, tmp_path):
    ship = edited(tanker, {"[pickup]": "inverted = true\n[pickup]\ninverted = true"})
    mirrored = {"Time [s]": TIME_S, "Torque [kNm]": -TORQUE_KNM, "Speed [rpm]": -80.0}
    assert is_clean(analysed(mirrored, ship=ship))
    assert is_clean(analysed(mirrored, "--torque", "2:-1 kNm", "--speed", "3:-1 rpm", ship=ship))
    assert is_clean(analysed({"Time [s]": TIME_S, "Power [kW]": TORQUE_KNM * 8 * np.pi / 3, "rpm": -80.0}, ship=ship))
    shaftline.json("export", logged(mirrored), "--ship", ship, "--out", tmp_path / "upright.csv")
    assert is_clean(shaftline.json("analyze", tmp_path / "upright.csv", "--ship", ship))


def test_an_export_of_some_channels_is_not_turned_again(analysed, edited, tanker, shaftline, logged, tmp_path):
    ship = edited(tanker, {"[pickup]": "inverted = true\n[pickup]\ninverted = true"})
    mirrored = {"time [s]": TIME_S, "torque [kNm]": -TORQUE_KNM, "speed [rpm]": -80.0}
    assert is_clean(analysed(mirrored, ship=ship))
    for out in (tmp_path / "upright.csv", tmp_path / "upright.mat"):
        shaftline.json("export", logged(mirrored), "--ship", ship, "--channel=torque", "--channel=speed", "--out", out)
        assert is_clean(again := shaftline.json("analyze", out, "--ship", ship))
        assert "inverted in the ship file was not applied" in said(again)


@pytest.mark.parametrize(
    "other",
    ["Couple safran", "舵トルク", "타 토크", "Rormoment", "Tiller torque", "Biegemoment", "Torque amplitude"],
)
def test_what_is_not_the_shafts_torque_is_not_read_unasked(refusal, other):
    assert "is not the shaft's" in refusal(PLAIN | {f"{other} [kNm]": TORQUE_KNM})


def test_only_a_power_that_drives_the_shaft_gives_a_torque_unasked(refusal, analysed):
    assert "is not the shaft's" in refusal(PLAIN | {"Electric power [kW]": TORQUE_KNM})
    assert is_clean(analysed(PLAIN | {"M/E 1 power [kW]": TORQUE_KNM * 8 * np.pi / 3, "Bus power [kW]": 900.0}))


@pytest.mark.parametrize("name", ["Torque (gauge set A)", "Torque set 1", "Torque load cell", "Thrust shaft torque"])
def test_an_ordinary_name_is_the_shafts(analysed, name):
    assert is_clean(analysed(PLAIN | {f"{name} [kNm]": TORQUE_KNM}))


def test_a_signals_other_forms_are_no_rivals(analysed, refusal):
    asides = dict.fromkeys(["Torque filtered", "Torque %MCR", "Torque sensor temp", "Torque zero", "Speed"], 3.0)
    assert is_clean(analysed(PLAIN | {"Torque [kNm]": TORQUE_KNM} | asides))
    assert "more than one" in refusal(PLAIN | {"Torque [kNm]": TORQUE_KNM, "Torque 2 filtered": 3.0})


def test_a_pitch_is_named_on_the_command_line(shaftline, logged, tanker):
    time_s = np.arange(0, 120, 0.02)
    pitch = np.interp(time_s, [60, 80], [25, -15])
    columns = {"Time [s]": time_s, "Torque [kNm]": 80 + pitch**2 * 0.8, "Speed [rpm]": 80.0, "CH4 [V]": -pitch / 5}
    line = "analyze", logged(columns), "--ship", tanker
    assert not shaftline.json(*line)["manoeuvres"]
    result = shaftline.json(*line, "--pitch", "CH4:-5 deg")
    assert result["columns"]["pitch"] == "CH4 [V]"
    assert [manoeuvre["start_s"] for manoeuvre in result["manoeuvres"]] == pytest.approx([60], abs=3)


def test_python_takes_the_same_words(logged, tanker):
    path = logged({"Time [s]": TIME_S, "P": TORQUE_KNM * 8 * np.pi / 3, "A": 5 * (np.arange(200) % 25 < 5), "B": 1})
    assert is_clean(package.analyze(path, tanker, power="P:kW", pulses="A:3", direction="B", damage_only=True))


@pytest.mark.parametrize("later_hz", [50, 128, 1000])
def test_a_rate_that_changes_stops_at_its_line(refusal, shaftline, logged, later_hz):
    columns = {"Time [s]": np.append(TIME_S[:100], 1 + np.arange(100) / later_hz), "Torque [kNm]": TORQUE_KNM}
    assert f"line 102: the rate changes here, from 100 to {later_hz} samples" in refusal(columns)
    assert "--where line=1-101" in said(shaftline.json("info", logged(columns)))


def test_lost_samples_are_no_change_of_rate(analysed):
    kept = np.flatnonzero(np.random.default_rng(0).random(4000) > np.repeat([0.0, 0.4], 2000))
    result = analysed({"Time [s]": kept / 100, "Torque [kNm]": 500 + np.sin(kept)})
    assert result["missing_samples"] == kept[-1] + 1 - len(kept)


def test_seconds_since_1904_give_their_date(shaftline, logged):
    path = logged({"Time": 3824789400 + TIME_S, "Torque [kNm]": TORQUE_KNM})
    assert "since 1904, from 2025-03-14 09:30" in said(shaftline.json("info", path))


def test_an_hours_slowdown_is_no_spike_and_no_loss_of_speed(analysed):
    hours = np.arange(24)
    speed_rpm = np.where(hours == 12, 40, 80 + 0.1 * np.sin(hours))
    result = analysed({"Time [h]": hours, "Torque [kNm]": 0.09 * speed_rpm**2, "rpm": speed_rpm}, "--despike")
    assert (result["torque_knm"]["min"], result["spike_count"]) == (pytest.approx(144), 0)
    assert "--despike removed nothing" in said(result)
    assert "no speed" not in said(result)
